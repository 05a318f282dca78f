"""VM-20's scenario reserves, from projected assets and the set that they were projected on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from esg_xl.analysis.reserves import DISCOUNT_MULTIPLE, one_year_par, scenario_reserves
from esg_xl.core.errors import InputError
from esg_xl.core.tables import figure
from esg_xl.core.values import StrPath
from esg_xl.files.imports.results.assets import Assets
from esg_xl.files.imports.results.writing import write_reserves
from esg_xl.jobs.analysis.document import files_of
from esg_xl.jobs.valuation.matching import match_scenarios
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

METHOD = (
    "Discounted as in VM-20 section 5, at 105% of the 1-year rate at the start of each year. That "
    "rate is used as it stands, not converted from bond-equivalent, since the Manual does not say "
    "to. VM-21 and VM-22 discount otherwise."
)
_FROM_SPOT = (
    "The set holds spot rates, so the 1-year par yield is worked back from its 6-month and 1-year "
    "rates."
)
_CONTINUOUS = "The set's 1-year rate is nominal_1y, a continuous yield, and is used as it stands."


@dataclass(frozen=True)
class ScenarioReserves:
    numbers: Sequence[int]
    reserves: Floats
    years: Integers
    """When each scenario's discounted deficiency is greatest."""
    horizon: int
    warnings: Sequence[str]

    def to_json(self) -> dict[str, Any]:
        return {
            "scenarios": len(self.numbers),
            "years": self.horizon,
            "reserves": dict(zip(self.numbers, self.reserves.tolist(), strict=True)),
            "method": METHOD,
            "warnings": list(self.warnings),
        }

    def summary(self) -> str:
        count, worst = len(self.numbers), int(self.reserves.argmax())
        return (
            f"{count:,} scenario reserve{'s' * (count > 1)} from assets at years 0 to "
            f"{self.horizon}. The largest is {figure(self.reserves[worst], 'money')}, in scenario "
            f"{self.numbers[worst]}, set by year {self.years[worst]}."
        )


def reserves_of(assets: Assets, source: ScenarioSource) -> ScenarioReserves:
    amounts = assets.amounts
    values = np.column_stack(list(amounts.columns.values()))
    horizon = values.shape[1] - 1
    match = match_scenarios(amounts, source.info)
    _check_start(assets, source.info)
    rates, warnings = _one_year_rates(source, horizon, amounts.place)
    reserves, years = scenario_reserves(values, rates[list(match.positions)])
    warnings = [*amounts.warnings, *match.warnings, *warnings]
    if np.ptp(values[:, 0]) > 1e-9 * np.abs(values[:, 0]).max():
        warnings.append(
            f"The starting assets differ by scenario. Check that the first column of amounts in "
            f"{amounts.place} is year 0."
        )
    return ScenarioReserves(match.numbers, reserves, years, horizon, warnings)


def save_reserves(
    found: ScenarioReserves,
    out: StrPath,
    assets: Assets,
    source: ScenarioSource,
    overwrite: bool = False,
) -> Path:
    assets.amounts.refuse_as_output(out)
    path = Path(out).expanduser()
    if path.resolve() in files_of(source):
        raise InputError("out", f"{path.name} is part of the set. Name another file.")
    write_reserves(path, found.numbers, found.reserves.tolist(), overwrite)
    return path


def _check_start(assets: Assets, info: SetInfo) -> None:
    """A column headed with a calendar year must be year 0 by the set's own start."""
    if assets.first_year and info.start and assets.first_year != info.start.year:
        raise InputError(
            assets.amounts.place,
            f"begins with {assets.first_year}, but the set starts in {info.start}. The first "
            "column must be the assets at the set's start; head the columns 0, 1, 2 if it is.",
        )


def _one_year_rates(source: ScenarioSource, horizon: int, place: str) -> tuple[Floats, list[str]]:
    """At the start of each year, as par yields."""
    info = source.info
    months = range(0, 12 * horizon, 12)
    if months[-1] > info.months[-1]:
        raise InputError(
            "set",
            f"ends at month {info.months[-1]}, but {place} runs to year {horizon}, which needs the "
            f"1-year rate at month {months[-1]}. Give a longer set, and one column for each year.",
        )
    if lacking := [month for month in months if month not in info.months]:
        raise InputError("set", f"has no month {lacking[0]}. Give one with the start of each year.")
    if "nominal_1y" in info.names:
        names, notes = ["nominal_1y"], [_CONTINUOUS]
    elif info.rates == "spot":
        names, notes = ["UST_6m", "UST_1y"], [_FROM_SPOT]
    else:
        names, notes = ["UST_1y"], []
    if absent := [name for name in names if name not in info.names]:
        raise InputError(
            "set", f"has no {absent[0]}, which the 1-year par yield needs. Give the whole set."
        )
    held = source.only(names).load(months)
    rates = one_year_par(held["UST_6m"], held["UST_1y"]) if len(names) > 1 else held[names[0]]
    if DISCOUNT_MULTIPLE * rates.min() <= -1:
        raise InputError(
            "set", "has 1-year rates near -100% or below. Check that they are decimals."
        )
    return rates, [*held.warnings, *notes]

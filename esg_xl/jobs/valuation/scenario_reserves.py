"""VM-20's scenario reserves, from projected assets and the set that they were projected on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from esg_xl.analysis.reserves import (
    DISCOUNT_MULTIPLE,
    TEST_SCENARIOS,
    one_year_par,
    scenario_reserves,
)
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject
from esg_xl.core.notices import Notice, notes_among, warning, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import figure
from esg_xl.core.values import StrPath
from esg_xl.core.wording import counted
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
_FROM_SPOT = warning(
    "par-yield-from-spot",
    "The set holds spot rates, so the 1-year par yield is worked back from its 6-month and 1-year "
    "rates.",
)
_CONTINUOUS = warning(
    "continuous-yield-used",
    "The set's 1-year rate is nominal_1y, a continuous yield, and is used as it stands.",
)
_NOT_FOR_THE_EXCLUSION_TEST = (
    "Do not give these scenario reserves to the exclusion test. That test takes adjusted "
    "deterministic reserves, which come from your projection system (VM-20 6.A.2)."
)


@dataclass(frozen=True)
class ScenarioReserves(Result):
    """The reserve of each scenario, in the order of the rows of assets."""

    numbers: Sequence[int]
    reserves: Floats
    years: Integers
    """The year in which each scenario's discounted deficiency is greatest."""
    horizon: int
    """The last year of the assets."""
    set_info: SetInfo
    """The set whose rates did the discounting."""
    notices: Sequence[Notice]
    path: Path | None = None
    """The file that the reserves were saved to, if any."""

    def blocks(self) -> list[Block]:
        lines: list[Block] = [self.summary(), self.set_line(), METHOD]
        if self.path is not None:
            lines.append(f"The reserves are in {self.path}.")
        return lines

    def to_json(self) -> JsonObject:
        reserves = zip(self.numbers, self.reserves.tolist(), strict=True)
        saved: dict[str, Json] = {} if self.path is None else {"results": str(self.path)}
        return saved | {
            "scenarios": len(self.numbers),
            "years": self.horizon,
            "set": self.set_name,
            "start": self.start,
            "reserves": {str(number): reserve for number, reserve in reserves},
            "method": METHOD,
            "warnings": warnings_among(self.notices),
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    @property
    def set_name(self) -> str | None:
        """The name of the set's folder or file. None for a set in memory."""
        return self.set_info.read_from

    @property
    def start(self) -> str | None:
        """The month in which the set starts. None if its files do not say."""
        return None if self.set_info.start is None else str(self.set_info.start)

    def summary(self) -> str:
        """Return how many reserves there are, and which is the largest."""
        worst = int(self.reserves.argmax())
        return (
            f"{counted(len(self.numbers), 'scenario reserve')} from assets at years 0 to "
            f"{self.horizon}. The largest is {figure(self.reserves[worst], 'money')}, in scenario "
            f"{self.numbers[worst]}, set by year {self.years[worst]}."
        )

    def set_line(self) -> str:
        """Return the set's name and start, so that the wrong quarter's set is noticed."""
        name = "a set in memory" if self.set_name is None else f"the set {self.set_name}"
        if self.start is None:
            return f"The rates are from {name}, whose files do not state a start date."
        return f"The rates are from {name}, which starts in {self.start}."


def reserves_of(assets: Assets, source: ScenarioSource) -> ScenarioReserves:
    """Return each scenario's reserve. `source` is the set that the assets were projected on."""
    amounts = assets.amounts
    values = np.column_stack(list(amounts.columns.values()))
    horizon = values.shape[1] - 1
    match = match_scenarios(amounts, source.info)
    _check_calendar_year(assets, source.info)
    months = _starts_of_years(source.info, horizon, amounts.place)
    rates, rate_notices = _one_year_rates(source, months)
    reserves, years = scenario_reserves(values, rates[list(match.positions)])
    notices = [
        *amounts.notices,
        *match.notices,
        *rate_notices,
        *_doubts_about_assets(assets, source.info),
        *_exclusion_set_warning(source.info),
    ]
    return ScenarioReserves(match.numbers, reserves, years, horizon, source.info, notices)


def save_reserves(
    result: ScenarioReserves,
    out: StrPath,
    assets: Assets,
    source: ScenarioSource,
    overwrite: bool = False,
) -> ScenarioReserves:
    """Write the reserves as a results file, never over an input. Return them with its path."""
    assets.amounts.refuse_as_output(out)
    path = Path(out).expanduser()
    if path.resolve() in files_of(source):
        raise InputError(
            "out", f"{path.name} is part of the set. Name another file.", code="overwrites-input"
        )
    about = [f"The assets are from {assets.amounts.name}.", result.set_line(), METHOD]
    about += [notice.labelled() for notice in result.notices]
    write_reserves(path, result.numbers, result.reserves.tolist(), about, overwrite)
    return replace(result, path=path)


def _check_calendar_year(assets: Assets, info: SetInfo) -> None:
    """Refuse assets whose first column is headed with another year than the set starts in."""
    if assets.first_year and info.start and assets.first_year != info.start.year:
        raise InputError(
            assets.amounts.place,
            f"begins with {assets.first_year}, but the set starts in {info.start}. The first "
            "column must be the assets at the set's start; head the columns 0, 1, 2 if it is.",
            code="assets-start-differs",
        )


def _doubts_about_assets(assets: Assets, info: SetInfo) -> Iterator[Notice]:
    place = assets.amounts.place
    starting = assets.amounts.columns["0"]
    if assets.first_month and info.start and assets.first_month != info.start:
        yield warning(
            "assets-start-differs",
            f"The assets in {place} begin in {assets.first_month}, but the set starts in "
            f"{info.start}. Check that this is the set that they were projected on.",
        )
    advice = "Are the signs reversed? Give the assets, which are negative only in a deficiency."
    if (starting < 0).all():
        text = f"The starting assets in {place} are negative in every scenario. {advice}"
        yield warning("signs-may-be-reversed", text)
    elif any("deficienc" in title.lower() for title in assets.amounts.layout.titles()):
        text = f"The headings of {place} speak of deficiencies. {advice}"
        yield warning("signs-may-be-reversed", text)
    if np.ptp(starting) > 1e-9 * np.abs(starting).max():
        yield warning(
            "starting-assets-differ",
            f"The starting assets differ by scenario. Check that the first column of amounts in "
            f"{place} is year 0.",
        )


def _exclusion_set_warning(info: SetInfo) -> Iterator[Notice]:
    if info.run is not None and info.run.fixed_paths == "exclusion":
        finding = "The set holds exclusion test scenarios."
    elif info.run is None and len(info.numbers) == TEST_SCENARIOS:
        finding = f"The set has {TEST_SCENARIOS} scenarios, so they may be the exclusion test's."
    else:
        return
    yield warning("scenario-reserves-in-exclusion-test", f"{finding} {_NOT_FOR_THE_EXCLUSION_TEST}")


def _starts_of_years(info: SetInfo, horizon: int, place: str) -> range:
    """Return the month in which each year of the assets starts, if the set has them all."""
    months = range(0, 12 * horizon, 12)
    if months[-1] > info.months[-1]:
        raise InputError(
            "set",
            f"ends at month {info.months[-1]}, but {place} runs to year {horizon}, which needs the "
            f"1-year rate at month {months[-1]}. Give a longer set, and one column for each year.",
            code="set-too-short",
        )
    for month in months:
        if month not in info.months:
            problem = f"has no month {month}. Give one with the start of each year."
            raise InputError("set", problem, code="month-not-in-set")
    return months


def _one_year_rates(source: ScenarioSource, months: range) -> tuple[Floats, list[Notice]]:
    """Return each scenario's 1-year par yield in these months, and any notices about them."""
    info = source.info
    if "nominal_1y" in info.names:
        names = ["nominal_1y"]
        notices = [_CONTINUOUS]
    elif info.rates == "spot":
        names = ["UST_6m", "UST_1y"]
        notices = [_FROM_SPOT]
    else:
        names = ["UST_1y"]
        notices = []
    for name in names:
        if name not in info.names:
            problem = f"has no {name}, which the 1-year par yield needs. Give the whole set."
            raise InputError("set", problem, code="missing-series")
    held = source.only(names).load(months)
    rates = one_year_par(held["UST_6m"], held["UST_1y"]) if len(names) > 1 else held[names[0]]
    if DISCOUNT_MULTIPLE * rates.min() <= -1:
        problem = "has 1-year rates near -100% or below. Check that they are decimals."
        raise InputError("set", problem, code="out-of-range")
    return rates, [*held.info.all_notices(), *notices]

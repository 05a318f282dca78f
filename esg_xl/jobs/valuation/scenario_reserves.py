"""Scenario reserves from projected assets, under VM-20 section 5, VM-21 4.B or VM-22 4.B."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from esg_xl.analysis.reserves import TEST_SCENARIOS, reserves_at_earned_rates, scenario_reserves
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject
from esg_xl.core.money import parse_money
from esg_xl.core.notices import Notice, note, notes_among, warning, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import figure
from esg_xl.core.values import StrPath, UserValue, parse_choice
from esg_xl.core.wording import counted
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.files.imports.results.earned_rates import earned_rates_in
from esg_xl.files.imports.results.writing import write_reserves
from esg_xl.files.imports.results.years import YearlyAmounts
from esg_xl.files.tables.reading import CellTable
from esg_xl.jobs.analysis.document import files_of
from esg_xl.jobs.valuation.discounting import earned_rates_for, one_year_rates
from esg_xl.jobs.valuation.matching import match_scenarios
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

BASES = ("vm-20", "vm-21", "vm-22")
_METHOD_AT_ONE_YEAR_RATES = (
    "The reserves follow VM-20 section 5. Deficiencies are discounted at 105% of the 1-year rate "
    "at the start of each year. That rate is not converted from bond-equivalent, because the "
    "Valuation Manual does not say to convert it. You project the assets, take the CTE 70, and "
    "make any adjustments to it, such as for the PIMR."
)
_METHOD_AT_EARNED_RATES = (
    "The reserves follow {basis} 4.B (2026 edition). Each is the starting assets, less the PIMR of "
    "{pimr}, plus the greatest present value of the deficiencies from year 1. No reserve is less "
    "than the cash surrender value of {cash_value}. You supply the assets, the net asset earned "
    "rates on additional assets, the cash surrender value and the PIMR. You also take the CTE 70, "
    "and add any other amount that {basis} requires."
)
_NO_CASH_VALUE = warning(
    "no-cash-value",
    "No cash surrender value was given, so the reserves are floored at 0. If the contracts have a "
    "cash surrender value, the reserves may be too low. If they have none, enter 0.",
)
_NO_PIMR = note("no-pimr", "No PIMR was given, so none is subtracted.")
_NOT_FOR_THE_EXCLUSION_TEST = (
    "Do not use these scenario reserves in VM-20's exclusion test. That test takes adjusted "
    "deterministic reserves, which come from your projection system (VM-20 6.A.2)."
)


@dataclass(frozen=True)
class _EarnedRateInputs:
    """What VM-21 and VM-22 need beside the assets."""

    rates: Amounts
    cash_value: float
    pimr: float


@dataclass(frozen=True)
class ScenarioReserves(Result):
    """The reserve of each scenario, in the order of the rows of assets."""

    basis: str
    numbers: Sequence[int]
    reserves: Floats
    years: Integers
    """The year in which each scenario's discounted deficiency is greatest."""
    assets: YearlyAmounts
    set_info: SetInfo | None
    """The set that the assets were projected on, if it was given."""
    notices: Sequence[Notice]
    earned: _EarnedRateInputs | None = None
    """None under VM-20, which discounts at the set's rates."""
    path: Path | None = None
    """The file that the reserves were saved to, if any."""

    def blocks(self) -> list[Block]:
        lines: list[Block] = [self.summary(), self.set_line(), self.method]
        if self.path is not None:
            lines.append(f"The reserves are in {self.path}.")
        return lines

    def to_json(self) -> JsonObject:
        reserves = zip(self.numbers, self.reserves.tolist(), strict=True)
        saved: dict[str, Json] = {} if self.path is None else {"results": str(self.path)}
        return saved | {
            "scenarios": len(self.numbers),
            "years": self.assets.last_year,
            **self.facts(),
            "reserves": {str(number): reserve for number, reserve in reserves},
            "warnings": warnings_among(self.notices),
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    def facts(self) -> dict[str, Json]:
        """Return what the reserves rest on, under the names that programs use."""
        info = self.set_info
        facts: dict[str, Json] = {
            "basis": self.basis,
            "set": None if info is None else info.read_from,
            "start": None if info is None or info.start is None else str(info.start),
            "method": self.method,
        }
        if self.earned is not None:
            facts["earned_rates"] = self.earned.rates.name
            facts["cash_value"] = self.earned.cash_value
            facts["pimr"] = self.earned.pimr
            facts["at_cash_value"] = int(self._is_at_cash_value().sum())
        return facts

    @property
    def method(self) -> str:
        """The section of the Valuation Manual that is followed, and what is left to the user."""
        if self.earned is None:
            return _METHOD_AT_ONE_YEAR_RATES
        return _METHOD_AT_EARNED_RATES.format(
            basis=self.basis.upper(),
            pimr=figure(self.earned.pimr, "money"),
            cash_value=figure(self.earned.cash_value, "money"),
        )

    def summary(self) -> str:
        """Return how many reserves there are, and which is the largest."""
        worst = int(self.reserves.argmax())
        is_at_cash_value = self._is_at_cash_value()
        cause = f"greatest deficiency in year {self.years[worst]}"
        if is_at_cash_value[worst]:
            cause = "the cash surrender value"
        summary = (
            f"Calculated {counted(len(self.numbers), 'scenario reserve')} from the assets at years "
            f"0 to {self.assets.last_year}. Largest: {figure(self.reserves[worst], 'money')} "
            f"(scenario {self.numbers[worst]}; {cause})."
        )
        if floored := int(is_at_cash_value.sum()):
            summary += (
                f" The cash surrender value sets the reserve in {counted(floored, 'scenario')}."
            )
        return summary

    def set_line(self) -> str:
        """Return where the discount rates came from, so that the wrong quarter's are noticed."""
        if self.earned is None:
            return f"The rates are from {self._set_described()}."
        line = f"The earned rates are from {self.earned.rates.name}."
        if self.set_info is not None:
            line += f" The scenario numbers are from {self._set_described()}."
        return line

    def _set_described(self) -> str:
        info = self.set_info
        assert info is not None
        name = "a set in memory" if info.read_from is None else f"the set {info.read_from}"
        if info.start is None:
            return f"{name}, whose files do not state a start date"
        return f"{name}, which starts in {info.start}"

    def _is_at_cash_value(self) -> NDArray[np.bool_]:
        floor = -np.inf if self.earned is None else self.earned.cash_value
        return self.reserves <= floor


def reserves_of(
    assets: YearlyAmounts,
    source: ScenarioSource | None,
    *,
    basis: UserValue = "vm-20",
    earned_rates: CellTable | None = None,
    cash_value: UserValue = None,
    pimr: UserValue = None,
) -> ScenarioReserves:
    """Return each scenario's reserve. `source` is the set that the assets were projected on.

    VM-20 needs the set, and takes none of the other inputs. VM-21 and VM-22 need `earned_rates`.
    """
    checked_basis = parse_choice(basis, "basis", BASES)
    if checked_basis != "vm-20":
        if earned_rates is None:
            raise InputError(
                "earned_rates",
                f"is missing. {checked_basis.upper()} discounts at your net asset earned rates. "
                "Give a table with a row per scenario and a column per year from 1.",
                code="missing-input",
            )
        return _at_earned_rates(checked_basis, assets, source, earned_rates, cash_value, pimr)

    given = {"earned_rates": earned_rates, "cash_value": cash_value, "pimr": pimr}
    for field, value in given.items():
        if value is not None:
            raise InputError(
                field,
                "is not used in a VM-20 scenario reserve. Leave it out, or choose the basis vm-21 "
                "or vm-22.",
                code="not-for-this-basis",
            )
    if source is None:
        raise InputError(
            "set",
            "is missing. VM-20 discounts at each scenario's 1-year rates, so give the set that the "
            "assets were projected on.",
            code="missing-input",
        )
    return _at_one_year_rates(assets, source)


def _at_one_year_rates(assets: YearlyAmounts, source: ScenarioSource) -> ScenarioReserves:
    info = source.info
    match = match_scenarios(assets.amounts, info)
    start_notices = _check_start(assets, info)
    rates, rate_notices = one_year_rates(source, assets)
    reserves, years = scenario_reserves(assets.by_scenario(), rates[list(match.positions)])
    notices = [
        *assets.amounts.notices,
        *match.notices,
        *rate_notices,
        *start_notices,
        *_doubts_about_assets(assets.amounts),
        *_exclusion_set_warning(info),
    ]
    return ScenarioReserves("vm-20", match.numbers, reserves, years, assets, info, notices)


def _at_earned_rates(
    basis: str,
    assets: YearlyAmounts,
    source: ScenarioSource | None,
    table: CellTable,
    cash_value: UserValue,
    pimr: UserValue,
) -> ScenarioReserves:
    earned = earned_rates_in(table)
    inputs = _EarnedRateInputs(
        earned.amounts,
        cash_value=0.0 if cash_value is None else _parse_cash_value(cash_value),
        pimr=0.0 if pimr is None else parse_money(pimr, "pimr"),
    )
    amounts = assets.amounts
    rates, rate_notices = earned_rates_for(assets, earned)
    notices = [*amounts.notices, *rate_notices, *_doubts_about_assets(amounts)]
    if cash_value is None:
        notices.append(_NO_CASH_VALUE)
    if pimr is None:
        notices.append(_NO_PIMR)
    if amounts.scale and (inputs.cash_value or inputs.pimr):
        text = (
            f"The assets are marked {amounts.scale!r}. The cash surrender value and the PIMR must "
            "be in the same unit."
        )
        notices.append(warning("amounts-are-scaled", text))

    numbers: Sequence[int] = amounts.numbers or earned.amounts.numbers or range(1, len(amounts) + 1)
    if source is not None:
        match = match_scenarios(amounts, source.info)
        numbers = match.numbers
        notices += [*match.notices, *_check_start(assets, source.info)]
    reserves, years = reserves_at_earned_rates(
        assets.by_scenario(), rates, inputs.cash_value, inputs.pimr
    )
    info = None if source is None else source.info
    return ScenarioReserves(basis, numbers, reserves, years, assets, info, notices, inputs)


def _parse_cash_value(value: UserValue) -> float:
    amount = parse_money(value, "cash_value")
    if amount < 0:
        problem = f"{amount:,.2f} is negative. Give the cash surrender value as 0 or more."
        raise InputError("cash_value", problem, code="out-of-range")
    return amount


def save_reserves(
    result: ScenarioReserves, out: StrPath, source: ScenarioSource | None, overwrite: bool = False
) -> ScenarioReserves:
    """Write the reserves as a results file, never over an input. Return them with its path."""
    assets = result.assets.amounts
    assets.refuse_as_output(out)
    if result.earned is not None:
        result.earned.rates.refuse_as_output(out)
    path = Path(out).expanduser()
    if source is not None and path.resolve() in files_of(source):
        problem = f"{path.name} is part of the set. Choose another name for the output."
        raise InputError("out", problem, code="overwrites-input")
    about = [f"The assets are from {assets.name}.", result.set_line(), result.method]
    about += [notice.labelled() for notice in result.notices]
    write_reserves(path, result.numbers, result.reserves.tolist(), about, overwrite)
    return replace(result, path=path)


def _check_start(assets: YearlyAmounts, info: SetInfo) -> list[Notice]:
    """Refuse assets that start in another year than the set does, and warn of another month."""
    place = assets.amounts.place
    if assets.first_year and info.start and assets.first_year != info.start.year:
        raise InputError(
            place,
            f"begins with {assets.first_year}, but the set starts in {info.start}. The first "
            "amounts must be the assets at the set's start. If they are, number the years 0, 1, 2.",
            code="assets-start-differs",
        )
    if assets.first_month and info.start and assets.first_month != info.start:
        text = (
            f"The assets in {place} begin in {assets.first_month}, but the set starts in "
            f"{info.start}. Check that the assets were projected on this set."
        )
        return [warning("assets-start-differs", text)]
    return []


def _doubts_about_assets(assets: Amounts) -> Iterator[Notice]:
    place = assets.place
    starting = assets.columns["0"]
    advice = "Are the signs reversed? Give the assets, which are negative only in a deficiency."
    if (starting < 0).all():
        text = f"The starting assets in {place} are negative in every scenario. {advice}"
        yield warning("signs-may-be-reversed", text)
    elif any("deficienc" in title.lower() for title in assets.layout.titles()):
        text = f"The headings of {place} mention deficiencies. {advice}"
        yield warning("signs-may-be-reversed", text)
    if np.ptp(starting) > 1e-9 * np.abs(starting).max():
        yield warning(
            "starting-assets-differ",
            f"The starting assets differ by scenario. Check that the first amounts in {place} are "
            "the assets at the valuation date.",
        )


def _exclusion_set_warning(info: SetInfo) -> Iterator[Notice]:
    if info.run is not None and info.run.fixed_paths == "exclusion":
        finding = "The set holds exclusion test scenarios."
    elif info.run is None and len(info.numbers) == TEST_SCENARIOS:
        finding = f"The set has {TEST_SCENARIOS} scenarios, so they may be the exclusion test's."
    else:
        return
    yield warning("scenario-reserves-in-exclusion-test", f"{finding} {_NOT_FOR_THE_EXCLUSION_TEST}")

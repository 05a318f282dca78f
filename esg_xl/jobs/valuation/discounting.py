"""The rates at which scenario reserves are discounted: a set's for VM-20, or the user's own."""

from esg_xl.analysis.reserves import DISCOUNT_MULTIPLE, one_year_par
from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.wording import counted
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.files.imports.results.years import YearlyAmounts
from esg_xl.jobs.valuation.matching import count_from_1
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import SUBSET_SIZES
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

_FROM_SPOT = note(
    "par-yield-from-spot",
    "The set holds spot rates, so the 1-year par yield is calculated from its 6-month and 1-year "
    "spot rates.",
)
_CONTINUOUS = warning(
    "continuous-yield-used",
    "The set's 1-year rate, nominal_1y, is continuously compounded. It is used with no conversion.",
)


def one_year_rates(source: ScenarioSource, assets: YearlyAmounts) -> tuple[Floats, list[Notice]]:
    """Return each of a set's 1-year par yields at the start of each year, and any notices."""
    info = source.info
    months = _starts_of_years(info, assets.last_year, assets.amounts.place)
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
            problem = (
                f"has no {name}, which is needed for the 1-year par yield. Give the whole set."
            )
            raise InputError("set", problem, code="missing-series")
    held = source.only(names).load(months)
    rates = one_year_par(held["UST_6m"], held["UST_1y"]) if len(names) > 1 else held[names[0]]
    if DISCOUNT_MULTIPLE * rates.min() <= -1:
        problem = "has 1-year rates near -100% or below. Check that they are decimals."
        raise InputError("set", problem, code="out-of-range")
    return rates, [*held.info.all_notices(), *notices]


def _starts_of_years(info: SetInfo, horizon: int, place: str) -> range:
    """Return the month in which each year of the assets starts, if the set has them all."""
    months = range(0, 12 * horizon, 12)
    if months[-1] > info.months[-1]:
        raise InputError(
            "set",
            f"ends at month {info.months[-1]}, but {place} runs to year {horizon}, which needs the "
            f"1-year rate at month {months[-1]}. Give a longer set. If the assets are monthly or "
            "quarterly, head them Month 0, Month 1 or Quarter 0, Quarter 1.",
            code="set-too-short",
        )
    for month in months:
        if month not in info.months:
            problem = f"has no month {month}. Give a set that has the start of each year."
            raise InputError("set", problem, code="month-not-in-set")
    return months


def earned_rates_for(assets: YearlyAmounts, earned: YearlyAmounts) -> tuple[Floats, list[Notice]]:
    """Return the earned rates of each row and year of the assets, and any notices."""
    rates = earned.amounts
    if earned.last_year < assets.last_year:
        raise InputError(
            "earned_rates",
            f"{rates.place} ends at year {earned.last_year}, but the assets run to year "
            f"{assets.last_year}. Give an earned rate for every year.",
            code="earned-rates-too-short",
        )
    rows, row_notices = _rows_of_rates(assets.amounts, rates)
    notices = [*rates.notices, *row_notices, *_check_first_year(assets, earned)]
    if earned.last_year > assets.last_year:
        text = (
            f"The assets end at year {assets.last_year}, so the earned rates of later years, up to "
            f"year {earned.last_year}, are not used."
        )
        notices.append(note("later-rates-not-used", text))
    return earned.by_scenario()[rows, : assets.last_year], notices


def _check_first_year(assets: YearlyAmounts, earned: YearlyAmounts) -> list[Notice]:
    """Refuse rates by calendar year that do not begin in the year after the assets do."""
    if earned.first_year is None:
        return []
    place = earned.amounts.place
    if assets.first_year is None:
        text = f"The earned rates of {earned.first_year} in {place} are taken as those of year 1."
        return [warning("years-assumed", text)]
    if earned.first_year != assets.first_year + 1:
        raise InputError(
            "earned_rates",
            f"{place} begins with {earned.first_year}, but year 1 of the assets ends in "
            f"{assets.first_year + 1}. Begin the earned rates with that year.",
            code="earned-rates-start-differs",
        )
    return []


def _rows_of_rates(assets: Amounts, rates: Amounts) -> tuple[list[int], list[Notice]]:
    """Return the row of the earned rates that belongs to each row of the assets."""
    if assets.numbers is None or rates.numbers is None:
        return _rows_in_order(assets, rates)
    row_of = {number: row for row, number in enumerate(rates.numbers)}
    for number in assets.numbers:
        if number not in row_of:
            raise InputError(
                "earned_rates",
                f"{rates.place} has no rates for scenario {number}. Give the earned rates of every "
                "scenario, under the same scenario numbers as the assets.",
                code="earned-rates-missing",
            )
    notices = []
    if len(rates) > len(assets):
        counts = (
            f"{rates.place} has {len(rates):,} scenarios, but {assets.place} has {len(assets):,}"
        )
        if count_from_1(assets.numbers) and len(assets) in SUBSET_SIZES:
            raise InputError(
                "earned_rates",
                f"{counts}, whose numbers may only count the rows of a subset. Give the earned "
                "rates of just the scenarios that were run.",
                code="may-be-a-subset",
            )
        notices.append(warning("results-missing", f"{counts}. Check that no assets are missing."))
    return [row_of[number] for number in assets.numbers], notices


def _rows_in_order(assets: Amounts, rates: Amounts) -> tuple[list[int], list[Notice]]:
    """Pair the rows of two tables, of which at least one has no scenario numbers."""
    unnumbered = assets if assets.numbers is None else rates
    if len(rates) != len(assets):
        raise InputError(
            "earned_rates",
            f"{rates.place} has {counted(len(rates), 'row')}, but {assets.place} has "
            f"{len(assets):,}. Give a row of earned rates for each scenario.",
            code="wrong-number-of-rows",
        )
    for table in (assets, rates):
        table.refuse_unclear_order()
        if table.numbers is not None and list(table.numbers) != sorted(table.numbers):
            raise InputError(
                unnumbered.place,
                f"has no scenario numbers, and {table.place} is not in order of scenario. Add a "
                "column headed Scenario.",
                code="rows-out-of-order",
            )
    text = (
        f"{unnumbered.place} has no scenario numbers, so the assets and the earned rates are "
        "paired row by row."
    )
    return list(range(len(assets))), [warning("row-order-assumed", text)]

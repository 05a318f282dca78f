"""The functions of the Academy generator's scenarios."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from esg_xl.analysis.survey import year_ends
from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.values import parse_choice, parse_rate, parse_whole
from esg_xl.excel.functions.arguments import flat, line, shaped
from esg_xl.excel.functions.caller import Caller, Run
from esg_xl.excel.workbook.academy.form import rate_normals
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS, exclusion_shocks
from esg_xl.models.academy.picker import HORIZON, significance
from esg_xl.models.academy.settings import most_scenarios
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.source import HeldSet

Series = Annotated[object, 'A series, like "UST_20y" or "US"']
_Months = Annotated[object, "How many months; 360 if left out"]
_Start = Annotated[object, "The starting month, like 202512; an ESG workbook's own if left out"]


def ESG_SCENARIO(
    number: Annotated[object, "The scenario's number"],
    series: Series,
    years: Annotated[object, "How many years; the workbook's, or 30, if left out"] = None,
    step: Annotated[object, 'Like "annual"; the workbook\'s, or monthly, if left out'] = None,
    start: _Start = None,
    *,
    caller: Caller,
) -> Grid:
    """One scenario's path, across a row from month 0."""
    given = {} if step is None else {"step": step}
    if years is not None:
        given["years"] = parse_whole(years, "years", 1, MOST_YEARS)
    run = caller.run(start, **given)
    info = run.model.info
    highest = most_scenarios(info.settings["kind"], info.settings["rng"])
    return [list(_path(run, parse_whole(number, "number", 1, highest), info.series_name(series)))]


def ESG_DRAWS(number: Annotated[object, "1 to 10,000"], months: _Months = HORIZON) -> Grid:
    """A scenario's three uncorrelated rate normals, a row for each month."""
    return rate_normals(parse_whole(number, "number", 1, FULL_SET), _months(months))


def ESG_SIGNIFICANCE(
    long_rates: Annotated[object, "Monthly 20-year rates from month 0, as ESG_SCENARIO gives them"],
) -> float:
    """The picker's significance measure. The first rate is month 0's, which is not used."""
    rates = [parse_rate(rate, "long_rates", high=0.99) for rate in line(long_rates, "long_rates")]
    if len(rates) < 2:
        raise InputError("long_rates", "needs month 0 and at least one month more.")
    return float(significance(np.array([rates]))[0])


def ESG_SUBSET(
    size: Annotated[object, "1000, 500, 200 or 50"], start: _Start = None, *, caller: Caller
) -> Grid:
    """The scenario numbers that a subset run would use, down a column."""
    count = int(parse_choice(size, "size", map(str, SUBSET_SIZES)))
    return [[number] for number in caller.subset(start, count)]


def ESG_TEST_SHOCKS(number: Annotated[object, "1 to 16"], months: _Months = HORIZON) -> Grid:
    """An exclusion test scenario's LongInt, IntDiff and Equity shocks, a row for each month."""
    scenario = parse_whole(number, "number", 1, EXCLUSION_SCENARIOS)
    rows: Grid = exclusion_shocks(_months(months))[scenario - 1].T.tolist()
    return rows


def ESG_PERCENTILE(
    series: Series,
    month: Annotated[object, "A month of the run, like 120"],
    percentiles: Annotated[object, "From 0 to 1, like 5% or 0.95"],
    start: _Start = None,
    *,
    caller: Caller,
) -> Grid:
    """Percentiles across the run's scenarios, shaped like the percentiles."""
    shares = [parse_rate(share, "percentiles", 0, 1) for share in flat(percentiles)]
    wanted, run = parse_whole(month, "month", 0, 12 * MOST_YEARS), caller.run(start)
    return shaped(list(_percentiles(run, series, wanted, tuple(shares))), percentiles)


@lru_cache(4096)
def _path(run: Run, number: int, name: str) -> tuple[float, ...]:
    return tuple(run.model.chunk([number], [name]).series[name][0].tolist())


@lru_cache(4096)
def _percentiles(
    run: Run, series: object, month: int, shares: tuple[float, ...]
) -> tuple[float, ...]:
    name = run.model.info.series_name(series)
    run.model.info.column(month)  # Refused before any work, if the run has no such month.
    # One run serves every series at every year-end, which is what most tables ask for.
    held = _every_month(run, name) if month % 12 else _year_ends(run)
    return tuple(np.quantile(held[name][:, held.info.column(month)], shares).tolist())


@lru_cache(4)
def _year_ends(run: Run) -> HeldSet:
    return run.model.load(year_ends(run.model.info))


@lru_cache(10)
def _every_month(run: Run, name: str) -> HeldSet:
    return run.model.only(name).load()


def _months(months: object) -> int:
    return parse_whole(months, "months", 1, 12 * MOST_YEARS)

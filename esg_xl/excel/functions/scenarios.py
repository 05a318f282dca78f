"""The worksheet functions for the Academy generator's scenarios."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from esg_xl.analysis.survey import year_ends
from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.values import CellValue, parse_choice, parse_rate, parse_whole
from esg_xl.excel.functions.arguments import (
    CellOrRange,
    NumberRows,
    all_values,
    in_shape_of,
    row_or_column,
)
from esg_xl.excel.functions.caller import CachedRun, Caller
from esg_xl.excel.workbook.academy.form import rate_normals, settings_of
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS, exclusion_shocks
from esg_xl.models.academy.picker import HORIZON, significance
from esg_xl.models.academy.settings import most_scenarios
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.source import HeldSet

SeriesArgument = Annotated[
    CellValue, ('A series such as "UST_20y" or "US", or the name of a blend')
]
_Months = Annotated[CellValue, ("The number of months. The default is 360")]
_Start = Annotated[
    CellValue, ("The starting month, such as 202512. The default is the ESG workbook's own")
]
_HIGHEST_SCENARIO_RATE = 0.99  # A scenario may go far above any rate that a user would type.


def ESG_SCENARIO(
    number: Annotated[CellValue, "The scenario's number"],
    series: SeriesArgument,
    years: Annotated[
        CellValue, ("The number of years. The default is the ESG workbook's own, or else 30")
    ] = None,
    step: Annotated[
        CellValue,
        (
            'The time step, such as "annual". The default is that of the ESG workbook, or else '
            "monthly"
        ),
    ] = None,
    start: _Start = None,
    *,
    caller: Caller,
) -> NumberRows:
    """One scenario's path, across a row from month 0."""
    changes: dict[str, CellValue] = {}
    if step is not None:
        changes["step"] = step
    if years is not None:
        changes["years"] = parse_whole(years, "years", 1, MOST_YEARS)
    run = caller.run(start, **changes)
    settings = settings_of(run.model)
    scenario = parse_whole(number, "number", 1, most_scenarios(settings.kind, settings.rng))
    return [list(_path(run, scenario, run.model.info.series_name(series)))]


def ESG_DRAWS(number: Annotated[CellValue, "1 to 10,000"], months: _Months = HORIZON) -> NumberRows:
    """The three uncorrelated normal draws behind a scenario's rates, with a row for each month."""
    return rate_normals(parse_whole(number, "number", 1, FULL_SET), _parse_months(months))


def ESG_SIGNIFICANCE(
    long_rates: Annotated[
        CellOrRange, "Monthly 20-year rates from month 0, as ESG_SCENARIO gives them"
    ],
) -> float:
    """The significance of a path, which ranks it for subsets. Start the path at month 0."""
    rates = [
        parse_rate(rate, "long_rates", high=_HIGHEST_SCENARIO_RATE)
        for rate in row_or_column(long_rates, "long_rates")
    ]
    if len(rates) < 2:
        raise InputError(
            "long_rates", "needs month 0 and at least one month more.", code="too-few-values"
        )
    return float(significance(np.array([rates]))[0])


def ESG_SUBSET(
    size: Annotated[CellValue, "1000, 500, 200 or 50"], start: _Start = None, *, caller: Caller
) -> NumberRows:
    """The scenario numbers that a subset run would use, down a column."""
    count = int(parse_choice(size, "size", map(str, SUBSET_SIZES)))
    return [[number] for number in caller.subset(start, count)]


def ESG_TEST_SHOCKS(
    number: Annotated[CellValue, "1 to 16"], months: _Months = HORIZON
) -> NumberRows:
    """An exclusion test scenario's LongInt, IntDiff and Equity shocks, a row for each month."""
    scenario = parse_whole(number, "number", 1, EXCLUSION_SCENARIOS)
    rows: NumberRows = exclusion_shocks(_parse_months(months))[scenario - 1].T.tolist()
    return rows


def ESG_PERCENTILE(
    series: SeriesArgument,
    month: Annotated[CellValue, ("A month of the run, such as 120")],
    percentiles: Annotated[CellOrRange, ("Values from 0 to 1, such as 5% or 0.95")],
    start: _Start = None,
    *,
    caller: Caller,
) -> NumberRows:
    """Percentiles of one series at one month, across all the scenarios of the run."""
    shares = tuple(parse_rate(share, "percentiles", 0, 1) for share in all_values(percentiles))
    month_number = parse_whole(month, "month", 0, 12 * MOST_YEARS)
    return in_shape_of(percentiles, _percentiles(caller.run(start), series, month_number, shares))


def _parse_months(months: CellValue) -> int:
    return parse_whole(months, "months", 1, 12 * MOST_YEARS)


@lru_cache(4096)
def _path(run: CachedRun, number: int, name: str) -> tuple[float, ...]:
    return tuple(run.model.chunk([number], [name]).series[name][0].tolist())


@lru_cache(4096)
def _percentiles(
    run: CachedRun, series: CellValue, month: int, shares: tuple[float, ...]
) -> tuple[float, ...]:
    name = run.model.info.series_name(series)
    run.model.info.column(month)  # This refuses a month that the run lacks, before any work.
    # One simulation serves every series at every year-end, which is what most tables ask for.
    is_year_end = month % 12 == 0
    scenarios = _year_ends(run) if is_year_end else _every_month(run, name)
    values = scenarios[name][:, scenarios.info.column(month)]
    return tuple(np.quantile(values, shares).tolist())


@lru_cache(4)
def _year_ends(run: CachedRun) -> HeldSet:
    return run.model.load(year_ends(run.model.info))


@lru_cache(10)
def _every_month(run: CachedRun, name: str) -> HeldSet:
    return run.model.only(name).load()

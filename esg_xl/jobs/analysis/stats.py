"""The statistics of any set's series, and the correlations between them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.analysis.correlations import Correlations
from esg_xl.analysis.statistics import (
    BELOW,
    SHAPE,
    SPREAD_OF,
    Statistics,
    has_spread,
    statistics,
    usual_months,
)
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.notices import Notice, warning
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import (
    HIGHEST_RATE,
    UserValue,
    parse_list,
    parse_number,
    parse_rate,
    parse_switch,
    parse_whole,
    percent,
)
from esg_xl.numerics.parallel import Progress, worker_count
from esg_xl.scenarios.series import HEADLINE_SERIES, SPREAD
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

TOO_FEW_SERIES = warning(
    "too-few-series",
    "Correlations need two series or more. Name them with --series, like UST_1y,UST_20y.",
)


@dataclass(frozen=True)
class StatisticsChoice:
    """Which statistics the user wants. The values are not yet checked."""

    series: UserValue = None
    """The series' names. The default is all of them, and the spread."""
    month: UserValue = None
    """The months. The default is the ends of years 1, 5, 10, 20 and 30, and the last month."""
    below: UserValue = None
    """A value. The share of scenarios that are below it is added to the statistics."""


@dataclass(frozen=True)
class SetStatistics(Result):
    """The statistics of some of a set's series at some of its months."""

    figures: Statistics
    info: SetInfo
    notices: Sequence[Notice]
    fund_correlations: Correlations | None = None
    """The correlations between the chosen funds, if they were wanted and there are several."""

    def blocks(self) -> Sequence[Block]:
        table = statistics_table(self.figures, self.info)
        if self.fund_correlations is None:
            return [table]
        return [table, "", correlation_table(self.fund_correlations)]

    def to_json(self) -> Json:
        return statistics_json(self.figures)

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


def set_statistics(
    source: ScenarioSource,
    choice: StatisticsChoice,
    *,
    with_correlations: bool = False,
    workers: UserValue = None,
    progress: Progress | None = None,
) -> SetStatistics:
    """Calculate a set's statistics. Only the chosen series are read, and the chosen months held."""
    info = source.info
    names = all_series(info) if choice.series is None else _parse_series(info, choice.series)
    months = usual_months(info.months) if choice.month is None else _parse_months(choice.month)
    rates = [name for name in names if info.is_rate(name)]
    below = _parse_below(choice.below, only_rates=len(rates) == len(names))

    funds = [name for name in names if info.is_fund(name)]
    correlations = Correlations(info, funds) if with_correlations and len(funds) > 1 else None
    watchers = [] if correlations is None else [correlations]
    held = _narrowed(source, names).load(months, worker_count(workers), progress, watchers)

    notices = list(held.info.all_notices())
    if below is not None and abs(below) > HIGHEST_RATE and rates:
        text = (
            f"below is read as {percent(below)} for the interest rates. If you meant {below:g}%, "
            "add the percent sign."
        )
        notices.append(warning("percent-sign-missing", text))
    return SetStatistics(statistics(held, names, months, below), held.info, notices, correlations)


def all_series(info: SetInfo) -> list[str]:
    """Return a set's series, and the spread if it can be calculated from them."""
    if has_spread(info.names):
        return [*info.names, SPREAD]
    return list(info.names)


def headline(info: SetInfo) -> list[str]:
    """Return the few series that a short summary of a set shows, most important first."""
    names = [name for name in HEADLINE_SERIES if name in info.names]
    return names if names else list(info.names[:3])


def statistic_cell(info: SetInfo, series: str, statistic: str, value: float) -> Cell:
    """Return a statistic as a table shows it, which is in percent if it is itself a rate."""
    if statistic == BELOW:
        return figure(value, "share")
    if info.is_rate(series) and statistic not in SHAPE:
        return figure(value, "rate")
    return figure(value, "number")


def statistics_table(figures: Statistics, info: SetInfo) -> Table:
    """Return a table with a row for each series and month, and a column for each statistic."""
    headings: list[str] = []
    rows: list[list[Cell]] = []
    for name, by_month in figures.items():
        for month, values in by_month.items():
            headings = ["Series", "Month", *values]
            cells = [statistic_cell(info, name, key, value) for key, value in values.items()]
            rows.append([name, figure(month, "label"), *cells])
    return Table("Statistics", headings, rows)


def statistics_json(figures: Statistics) -> Json:
    """Return statistics by series, month and name. JSON's keys are text, so the months are too."""
    return {
        name: {str(month): values for month, values in by_month.items()}
        for name, by_month in figures.items()
    }


@dataclass(frozen=True)
class SetCorrelations(Result):
    """The correlations between some of a set's series."""

    correlations: Correlations
    notices: Sequence[Notice]

    def blocks(self) -> Sequence[Block]:
        return [correlation_table(self.correlations)]

    def to_json(self) -> Json:
        names = self.correlations.names
        rows = zip(names, self.correlations.matrix().tolist(), strict=True)
        return {name: dict(zip(names, row, strict=True)) for name, row in rows}

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


def set_correlations(
    source: ScenarioSource,
    series: UserValue = None,
    month: UserValue = None,
    changes: UserValue = False,
    progress: Progress | None = None,
) -> SetCorrelations:
    """Correlate the named series, or else the funds: at one month, or pooled over all months."""
    info = source.info
    of_changes = parse_switch(changes, "changes")
    names = info.funds if series is None else _parse_series(info, series)
    months = [] if month is None else _parse_months(month)
    only_month = months[0] if len(months) == 1 else None
    if of_changes and only_month == info.months[0]:
        problem = f"the set has no month before {only_month}. Give a later one."
        raise InputError("month", problem, code="no-earlier-month")
    correlations = Correlations(info, names, only_month, of_changes)
    if len(names) < 2:
        return SetCorrelations(correlations, [*info.all_notices(), TOO_FEW_SERIES])

    passed = _narrowed(source, names).load((), progress=progress, watch=[correlations])
    notices = list(passed.info.all_notices())
    if len(months) > 1:
        text = (
            "You gave several months, so the correlations are pooled over all months. For the "
            "correlations at one month, give only that month."
        )
        notices.append(warning("input-not-used", text))
    diagonal = correlations.matrix().diagonal()
    constant = [name for name, value in zip(names, diagonal, strict=True) if np.isnan(value)]
    if constant:
        text = f"These series do not vary, so they have no correlations: {', '.join(constant)}."
        notices.append(warning("series-does-not-vary", text))
    return SetCorrelations(correlations, notices)


def correlation_table(correlations: Correlations, row_title: Callable[[str], str] = str) -> Table:
    """Return the correlations as a table. `row_title` turns a series' name into its row's label."""
    rows: list[list[Cell]] = []
    for name, values in zip(correlations.names, correlations.matrix().tolist(), strict=True):
        rows.append([row_title(name), *(figure(value, "number") for value in values)])
    return Table(_correlation_title(correlations), ["Series", *correlations.names], rows)


def _correlation_title(correlations: Correlations) -> str:
    """Say what was correlated, since levels and changes give very different figures."""
    period = "monthly" if correlations.step == 1 else f"{correlations.step}-month"
    returns = f"{period} returns"
    others = f"{period} changes" if correlations.changes else "levels"
    if not correlations.by_return:
        subject = others
    elif len(correlations.by_return) == len(correlations.names):
        subject = returns
    else:
        subject = f"the funds' {returns} and the other series' {others}"
    if correlations.month is None:
        return f"Correlations of {subject}, pooled over all months"
    return f"Correlations of {subject}, at month {correlations.month}"


def _narrowed(source: ScenarioSource, names: Sequence[str]) -> ScenarioSource:
    """Return the source with only the series that these names need. The spread needs two."""
    needed: list[str] = []
    for name in names:
        needed += [name] if name in source.info.names else SPREAD_OF
    return source.only(needed)


def _parse_series(info: SetInfo, series: UserValue) -> list[str]:
    """Return the set's own spelling of each series that the user named, once each."""
    names = []
    for typed in parse_list(series):
        if str(typed).strip().lower() == SPREAD and has_spread(info.names):
            names.append(SPREAD)
        else:
            names.append(info.series_name(typed))
    return list(dict.fromkeys(names))


def _parse_months(month: UserValue) -> list[int]:
    months = {parse_whole(typed, "month", 0, 12 * MOST_YEARS) for typed in parse_list(month)}
    if not months:
        raise InputError("month", "is empty. Give a month, like 120.", code="empty")
    return sorted(months)


def _parse_below(below: UserValue, only_rates: bool) -> float | None:
    if below is None:
        return None
    if only_rates:
        return parse_rate(below, BELOW, low=-HIGHEST_RATE)
    return parse_number(below, BELOW)

"""The figures on the Results tab. `tabs.results_tab` lays the tab out.

In every function, `charted` is the series that the tab has charts for, and `description` is the
sentence at the top of the tab that says what the results are of.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from esg_xl.analysis.charts import funnel, histogram
from esg_xl.analysis.statistics import statistics, usual_months
from esg_xl.analysis.survey import Survey
from esg_xl.core.tables import Cell, Chart
from esg_xl.excel.workbook.contents import Content, Rows
from esg_xl.excel.workbook.fields import (
    FINDINGS,
    RESULTS_OF,
    STATISTICS,
    Filling,
    funnel_data,
    histogram_data,
)
from esg_xl.jobs.analysis.check import Check
from esg_xl.jobs.analysis.stats import all_series, headline, statistics_table
from esg_xl.scenarios.series import SPREAD, SeriesKind, kind_by_name
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.titles import series_title

if TYPE_CHECKING:  # This module loads every reader, which the Generate button does not need.
    from esg_xl.jobs.analysis.compare import Comparison

FINDINGS_ROWS = 60
FINDINGS_COLUMNS = 10
VERDICT_COLUMN = 8
"""The column of the findings that holds a row's last text, which can run on to the right."""

_MOST_UNCHARTED_SERIES = 3
_COMPARISON_FIGURE_COLUMNS = 5


def no_results(charted: Sequence[str], description: str) -> Filling:
    """Return an empty tab, so that nothing of an earlier set stays beside a new one."""
    filling: Filling = {STATISTICS: [], FINDINGS: [], RESULTS_OF: [[description]]}
    for series in charted:
        filling[funnel_data(series)] = [[f"{series_title(series)}: no results"]]
        filling[histogram_data(series)] = [[f"{series_title(series)}: no results"]]
    return filling


def new_survey(info: SetInfo, charted: Sequence[str]) -> Survey:
    """Return a survey that gathers all that the tab shows, as a set's chunks go by."""
    return Survey(info, _tabulated_series(info, charted))


def _series_by_chart(info: SetInfo, charted: Sequence[str]) -> dict[str, str]:
    """Return the series that each chart shows. A fund's chart can show any other fund."""
    shown = {}
    for usual in charted:
        if usual in info.names:
            shown[usual] = usual
        elif kind_by_name(usual) is SeriesKind.WEALTH and info.funds:
            shown[usual] = info.funds[0]
    return shown


def _tabulated_series(info: SetInfo, charted: Sequence[str]) -> list[str]:
    """Return the series that the table of statistics shows: the charts', or else a few others."""
    if any(series in info.names for series in charted):
        return list(_series_by_chart(info, charted).values())
    others = headline(info)[:_MOST_UNCHARTED_SERIES]
    return list(dict.fromkeys([*_series_by_chart(info, charted).values(), *others]))[: len(charted)]


def survey_results(
    survey: Survey, charted: Sequence[str], check: Check | None, description: str
) -> Filling:
    """Return the tab for one set: its statistics, its charts, and its criteria if it has any."""
    year_ends = survey.yearly()
    names = _tabulated_series(survey.info, charted)
    if SPREAD in all_series(year_ends.info):
        names.append(SPREAD)
    filling = no_results(charted, description)
    figures = statistics(year_ends, names, usual_months(survey.info.months))
    filling[STATISTICS] = statistics_table(figures, survey.info).rows
    for usual, series in _series_by_chart(survey.info, charted).items():
        filling[funnel_data(usual)] = _chart_rows(funnel(year_ends, series))
        filling[histogram_data(usual)] = _chart_rows(histogram(year_ends, series))
    if check is not None:
        table = check.table()
        filling[RESULTS_OF] = [[f"{description} {check.verdict()}"]]
        filling[FINDINGS] = [_finding(row[:-1], row[-1]) for row in (table.headings, *table.rows)]
    return filling


def comparison_results(
    comparison: "Comparison", charted: Sequence[str], description: str
) -> Filling:
    """Return the tab for two sets. Series that differ come first, in case not all of them fit."""
    table = comparison.table()
    differing: list[Sequence[Cell]] = []
    agreeing: list[Sequence[Cell]] = []
    for series, row in zip(comparison.series, table.rows, strict=True):
        if series.beyond:
            differing.append(row)
        else:
            agreeing.append(row)
    rows = [table.headings, *differing, *agreeing][:FINDINGS_ROWS]
    return no_results(charted, description) | {FINDINGS: [_difference(row) for row in rows]}


def _difference(row: Sequence[Cell]) -> list[Content]:
    """Return a row of a comparison. Its two texts are long, so they share the last column."""
    texts = [str(cell) for cell in row[_COMPARISON_FIGURE_COLUMNS:] if str(cell)]
    return _finding(row[:_COMPARISON_FIGURE_COLUMNS], "; ".join(texts))


def _finding(cells: Sequence[Cell], verdict: Cell) -> list[Content]:
    gap = [None] * (VERDICT_COLUMN - len(cells))
    return [*cells, *gap, verdict]


def _chart_rows(chart: Chart) -> Rows:
    """Return the cells that a chart is drawn from: its title, its headings, and its points."""
    points = zip(chart.x, *chart.lines.values(), strict=True)
    return [[chart.title], [chart.x_title, *chart.lines], *points]

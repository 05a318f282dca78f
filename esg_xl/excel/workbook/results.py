"""What the Results tab shows."""

from collections.abc import Sequence

from esg_xl.analysis.charts import funnel, histogram
from esg_xl.analysis.statistics import statistics, usual_months
from esg_xl.analysis.survey import Survey
from esg_xl.core.tables import Chart, Table
from esg_xl.excel.workbook.fields import (
    RESULTS_OF,
    STATISTICS,
    TESTS,
    Name,
    chart_data,
)
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.analysis.check import Check, check_survey
from esg_xl.jobs.analysis.compare import Comparison
from esg_xl.jobs.analysis.stats import all_series, headline, statistics_table
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.series import SPREAD
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

TEST_ROWS, TEST_COLUMNS = 60, 10


def no_results(charted: Sequence[str], described: str) -> dict[Name, Grid]:
    """An empty tab, so that nothing of an earlier set stays beside a new one."""
    titles: dict[Name, Grid] = {
        chart_data(kind, name): [[f"{name}: {kind.lower()}"]]
        for kind in ("Funnel", "Histogram")
        for name in charted
    }
    return titles | {STATISTICS: [], TESTS: [], RESULTS_OF: [[described]]}


def new_survey(info: SetInfo, charted: Sequence[str]) -> Survey:
    """Gathers all that the tab shows as the set's chunks go by."""
    return Survey(info, _shown_series(info, charted))


def examine(
    source: ScenarioSource, charted: Sequence[str], described: str, progress: Progress
) -> tuple[dict[Name, Grid], list[str]]:
    """The tab for a set that has yet to be read, and the verdict with its warnings."""
    survey = new_survey(source.info, charted).read(source, progress)
    check = check_survey(survey, progress=progress)
    verdict = check.verdict() if check else "No calibration criterion applies to this set."
    warnings = [f"Warning: {text}" for text in (check or survey.info).warnings]
    return survey_results(survey, charted, check, described), [verdict, *warnings]


def _shown_series(info: SetInfo, charted: Sequence[str]) -> list[str]:
    return [name for name in charted if name in info.names] or headline(info)[:3]


def survey_results(
    survey: Survey, charted: Sequence[str], check: Check | None, described: str
) -> dict[Name, Grid]:
    names, yearly = _shown_series(survey.info, charted), survey.yearly()
    names += [SPREAD] * (SPREAD in all_series(yearly.info))
    figures = statistics(yearly, names, usual_months(survey.info.months))
    shown = no_results(charted, f"{described} {check.verdict() if check else ''}".strip())
    shown[STATISTICS] = _rows(statistics_table(figures))[1:]
    shown[TESTS] = [[*row[:-1], None, row[-1]] for row in _rows(check.table())] if check else []
    for name in (name for name in charted if name in names):
        shown[chart_data("Funnel", name)] = _points(funnel(yearly, name))
        shown[chart_data("Histogram", name)] = _points(histogram(yearly, name))
    return shown


def comparison_results(
    comparison: Comparison, charted: Sequence[str], described: str
) -> dict[Name, Grid]:
    """The series that differ most come first, in case not all fit."""
    table = _rows(comparison.table())
    worst = sorted(range(len(comparison.series)), key=lambda i: not comparison.series[i].beyond)
    rows = [table[0], *(table[i + 1] for i in worst)][:TEST_ROWS]
    # The two texts are long, so they share the last place, where they can run on.
    rows = [
        [*row[:5], None, None, None, "; ".join(filter(None, map(str, row[5:])))] for row in rows
    ]
    return no_results(charted, described) | {TESTS: rows}


def _rows(table: Table) -> Grid:
    return [[*row] for row in (table.headings, *table.rows)]


def _points(chart: Chart) -> Grid:
    """Its title, then headings, then a row per point."""
    points: Grid = [list(row) for row in zip(chart.x, *chart.lines.values(), strict=True)]
    return [[chart.title], [chart.x_title, *chart.lines], *points]

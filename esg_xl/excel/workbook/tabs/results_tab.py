"""The layout of the Results tab. `workbook.results` gives the figures that fill it."""

from collections.abc import Sequence

from esg_xl.analysis.charts import BINS, FUNNEL
from esg_xl.analysis.statistics import PERCENTILES, SHAPE
from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook import button_table, fields
from esg_xl.excel.workbook.results import FINDINGS_COLUMNS, FINDINGS_ROWS, VERDICT_COLUMN
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Area, column_letters
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.scenarios.series import SeriesKind, kind_by_name
from esg_xl.scenarios.titles import series_title

_STATISTICS = [*PERCENTILES, "mean", "stdev", *SHAPE]
_TABLE_COLUMNS = 2 + len(_STATISTICS)  # The series and the month come first.
_TABLE_WIDTHS = [176, 60, 100, *[78] * (len(_STATISTICS) - 1)]
_STATISTICS_ROWS_PER_SERIES = 6

_FIRST_CHART_ROW = 11
_ROWS_PER_CHART = 13
_CHART_ROW_HEIGHT = 21
# The charts' figures stand to the right of the tables, beyond a narrow column.
_FIRST_DATA_COLUMN = _TABLE_COLUMNS + 1
_DATA_COLUMNS_PER_SERIES = 12
_HISTOGRAM_OFFSET = 9
_NO_RESULTS_YET = (
    "There are no results yet. Run the generator, or check a stored set, to fill this tab."
)
_EMPTY_CHART_YEARS = 30
_EMPTY_HISTOGRAM_TOP = 0.1


def results_tab(plan: Plan, charted: Sequence[str]) -> Tab:
    """Lay out the Results tab. From the top, it has buttons, charts, statistics and findings."""
    note = "Each run fills this tab. The buttons work on any scenario set, whichever tool made it."
    data_widths = [80] * (_DATA_COLUMNS_PER_SERIES * len(charted))
    tab = Tab(plan, fields.RESULTS_TAB, [*_TABLE_WIDTHS, 30, *data_widths], note=note)
    _folders_and_buttons(tab)
    _charts(tab, charted)
    statistics = _statistics(tab, series_count=len(charted) + 1)  # The spread is shown too.
    findings = _findings(tab, statistics.cell(statistics.rows + 1))
    tab.sheet.print_area(0, 0, findings.row + findings.rows, _TABLE_COLUMNS - 1)
    return tab


def _folders_and_buttons(tab: Tab) -> None:
    tab.labelled_inputs("A3", [fields.EARLIER_SET, fields.CURRENT_SET], "middle", columns=6)
    tab.button("H3:I3", button_table.SELECT_EARLIER_SET, height=22)
    tab.button("J3:M3", button_table.COMPARE_SETS, height=22)
    tab.button("H4:I4", button_table.SELECT_CURRENT_SET, height=22)
    tab.button("J4:M4", button_table.CHECK_SET, height=22)
    tab.button("N4:Q4", button_table.SAVE_REPORT, height=22)
    tab.labelled_inputs("A5", [fields.SET_STEP], columns=2)
    tab.message(fields.RESULTS_OF, "A7:Q9", _NO_RESULTS_YET)


def _charts(tab: Tab, charted: Sequence[str]) -> None:
    """Lay out a row of funnels and a row of histograms, with the cells that they are drawn from."""
    width = sum(_TABLE_WIDTHS) // len(charted)
    size = (width, _ROWS_PER_CHART * _CHART_ROW_HEIGHT)
    for row in range(_FIRST_CHART_ROW, _FIRST_CHART_ROW + 2 * _ROWS_PER_CHART + 1):
        tab.set_height(row, _CHART_ROW_HEIGHT)  # Fixed, so that the charts cover no table.
    tab.put("A10", "The histograms show year 10, or the last year of a shorter set.", "note")
    for position, series in enumerate(charted):
        column = _FIRST_DATA_COLUMN + position * _DATA_COLUMNS_PER_SERIES
        data = Area(tab.name, _FIRST_CHART_ROW - 1, column)
        _funnel(tab, series, data, size, position * width)
        _histogram(tab, series, data.cell(0, _HISTOGRAM_OFFSET), size, position * width)


def _funnel(tab: Tab, series: str, title: Area, size: tuple[int, int], x_offset: int) -> None:
    """Lay out a series' funnel. Under its title are headings, and then a row for each year."""
    kind = kind_by_name(series)
    points = title.block(1, 0, MOST_YEARS + 2, len(FUNNEL) + 1)
    styles = ["number", *[_number_style(kind)] * len(FUNNEL)]
    tab.output(fields.funnel_data(series), _with_title_row(points), styles)
    # LibreOffice keeps a chart's first title, so this one must suit a filled chart too.
    tab.put(title, f"{series_title(series)}: funnel", "bold")
    tab.row(points.cell(), ["Year", *FUNNEL], "right")
    chart = native_chart(
        tab.plan.book,
        points,
        "funnel",
        title=title,
        x_title="Year",
        in_percent=kind is SeriesKind.RATE,
        size=size,
        log_scale=kind is SeriesKind.WEALTH,
        legend={"delete_series": [len(FUNNEL)]},
    )
    low, high = (1, 10) if kind is SeriesKind.WEALTH else (0, 0.08)
    corners = _axis_holder(tab, points, [(0, low), (_EMPTY_CHART_YEARS, high)])
    chart.add_series(_unseen_series(corners) | {"line": {"none": True}})
    tab.chart(f"A{_FIRST_CHART_ROW}", chart, x_offset)


def _histogram(tab: Tab, series: str, title: Area, size: tuple[int, int], x_offset: int) -> None:
    """Lay out a series' histogram. Under its title are headings, and then a row for each bin."""
    kind = kind_by_name(series)
    points = title.block(1, 0, BINS + 1, 2)
    styles = [_number_style(kind), "rate"]
    tab.output(fields.histogram_data(series), _with_title_row(points), styles)
    tab.put(title, f"{series_title(series)}: histogram", "bold")
    chart = native_chart(
        tab.plan.book,
        points,
        "histogram",
        title=title,
        x_title="",
        in_percent=kind is SeriesKind.RATE,
        size=size,
    )
    corner = _axis_holder(tab, points, [(0, _EMPTY_HISTOGRAM_TOP)])
    chart.add_series(_unseen_series(corner) | {"fill": {"none": True}, "overlap": 100})
    tab.chart(f"A{_FIRST_CHART_ROW + _ROWS_PER_CHART}", chart, x_offset)


def _axis_holder(tab: Tab, points: Area, corners: Sequence[tuple[float, float]]) -> Area:
    """Lay out and return the points of an unseen series that gives an empty chart sensible axes.

    Left to itself, an empty chart's axis runs to 120% or more. Once the chart has figures, each of
    these points repeats its first point, and so leaves the axes alone.
    """
    holder = Area(tab.name, 3, points.column, len(corners), 2)
    tab.put(holder.cell(-1), "For an empty chart's axes", "note")
    for down, corner in enumerate(corners):
        for across, number in enumerate(corner):
            first = points.cell(1, across).address()
            tab.formula(
                holder.cell(down, across), f"IF(ISNUMBER({first}),{first},{number})", "note"
            )
    return holder


def _unseen_series(points: Area) -> dict[str, str]:
    x = points.block(0, 0, points.rows, 1)
    y = points.block(0, 1, points.rows, 1)
    return {"categories": f"={x.reference}", "values": f"={y.reference}"}


def _number_style(kind: SeriesKind) -> str:
    return "rate" if kind is SeriesKind.RATE else "short"


def _with_title_row(points: Area) -> Area:
    return points.block(-1, 0, points.rows + 1, points.columns)


def _statistics(tab: Tab, series_count: int) -> Area:
    """Lay out the table of statistics, and return the cells under its headings."""
    tab.band("A38:Q38", "Statistics")
    tab.put("A39", "Series", "heading")
    tab.row("B39", ["Month", *_STATISTICS], "heading right")
    body = tab.at("A40").block(0, 0, _STATISTICS_ROWS_PER_SERIES * series_count, _TABLE_COLUMNS)
    tab.output(fields.STATISTICS, body, "")
    return body


def _findings(tab: Tab, top: Area) -> Area:
    """Lay out and return the table of criteria or differences. A button writes its headings too."""
    tab.band(top.block(0, 0, 1, _TABLE_COLUMNS), "Findings")
    table = top.block(1, 0, FINDINGS_ROWS, FINDINGS_COLUMNS)
    # These columns hold text. A long text in the second of them runs on to the right.
    text_columns = (0, VERDICT_COLUMN)
    styles = ["" if across in text_columns else "right" for across in range(FINDINGS_COLUMNS)]
    tab.output(fields.FINDINGS, table, styles)
    first_row = table.row + 1
    tab.set_height(first_row, 38)
    tab.row(table, [None] * _TABLE_COLUMNS, "bold right underlined wrap bottom")
    for across in text_columns:
        tab.put(table.cell(0, across), None, "bold underlined wrap bottom")
    tab.highlight(table, f'${column_letters(VERDICT_COLUMN)}{first_row}="fail"')
    return table

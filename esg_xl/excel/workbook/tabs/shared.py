"""The tabs, and parts of tabs, that both workbooks have."""

from collections.abc import Mapping, Sequence

from esg_xl.analysis.charts import BINS, FUNNEL
from esg_xl.analysis.statistics import PERCENTILES, SHAPE
from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, Month, parse_month
from esg_xl.core.parameters import correlation_name
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.fields import Field, Formula, RunFields
from esg_xl.excel.workbook.history_cells import COLUMNS, FIRST_RATE_COLUMN
from esg_xl.excel.workbook.results import TEST_COLUMNS, TEST_ROWS
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.scenarios.series import WEALTH_SERIES, is_rate
from esg_xl.scenarios.titles import series_title
from esg_xl.treasury.curves import LABELS

_LAST_PREPARED = Month(2045, 12)


def history_months(plan: Plan) -> list[Month]:
    return min(plan.history.rows).through(max(_LAST_PREPARED, *plan.history.rows))


def history_tab(plan: Plan) -> None:
    note = (
        "Month-end Treasury par yields. To 2019: the Academy's table, via pyesg. Since: Treasury."
    )
    tab = Tab(plan, fields.HISTORY_TAB, [56, 56, 56, *[68] * len(LABELS), 20, 380], note=note)
    tab.button("A3:C3", "Import rates", "ImportRates")
    tab.put("E3:H3", fields.IMPORT_REPLACES.label, "right middle")
    tab.input(fields.IMPORT_REPLACES, "I3", "center middle")
    tab.row("A4", ["Year", "Month", "Curve", *LABELS], "heading right")
    tab.sheet.freeze_panes(4, 0, max(4, len(plan.history.rows) - 10), 0)
    tab.sheet.repeat_rows(3)
    months = history_months(plan)
    area = tab.define(fields.HISTORY, tab.at("A5").block(0, 0, len(months), COLUMNS))
    for row, month in enumerate(months):
        tab.row(area.cell(row), [month.year, month.month, row + 1], "whole")
        rates = plan.history.rows.get(month, (None,) * len(LABELS))
        tab.row(area.cell(row, FIRST_RATE_COLUMN), rates, "rate input")
    rule = Field("", tab.name, "A rate", "rate", None, -0.05, 0.3)
    tab.validate(rule, area.block(0, FIRST_RATE_COLUMN, area.rows, len(LABELS)))
    for column, name in enumerate(("HistoryYears", "HistoryMonths")):
        tab.define(name, area.block(0, column, area.rows, 1))
    tab.message(
        fields.LAST_IMPORT, "O1:O4", "The last import's report appears here.", "box wrap note"
    )


def history_rate(point: int, year: str, month: str) -> str:
    """A formula for one rate of one month, wherever its row is; "" if it is missing or 4.25."""
    column = f"INDEX(History,0,{FIRST_RATE_COLUMN + point + 1})"
    row = f"HistoryYears,{year},HistoryMonths,{month}"
    return f'IF(COUNTIFS({row},{column},"<=0.3")=1,SUMIFS({column},{row}),"")'


def curve_block(tab: Tab, corner: str, run: RunFields, labels: Sequence[str], alert: str) -> None:
    """Ten rows of maturity, starting rate and the history's rate, and an alert if they differ."""
    top, plan = tab.at(corner), tab.plan
    curve, known = (top.block(0, across, len(labels), 1) for across in (1, 2))
    tab.input(run.curve, curve, "inset")
    start = _start_month(plan, run)
    for point, label in enumerate(labels):
        tab.put(top.cell(point), label)
        rate = plan.history.rows[start][point] if start and start in plan.history.rows else None
        formula = history_rate(point, "StartYear", "StartMonth")
        tab.formula(known.cell(point), formula, "rate grey inset", "" if rate is None else rate)
    tab.highlight(curve, f"{curve.cell().address()}<>{known.cell().address()}")
    same = ",".join(f"{rate.cell(0, -1).address()}={rate.address()}" for rate in known.each())
    differs = "The starting curve is not the history's."
    tab.formula(alert, f'IF(AND({same}),"","{differs}")', "alert wrap")


def _start_month(plan: Plan, run: RunFields) -> Month | None:
    """Other formulas need the start's year and month apart. They stand on the hidden tab."""
    try:
        start: Month | None = parse_month(cell_at(plan.contents[run.start.name], 0, 0))
    except InputError:
        start = None
    typed = "=IF(ISNUMBER(StartDate),IF(StartDate>190000,{},{}(StartDate)),0)"
    parts = {
        "StartYear": (typed.format("INT(StartDate/100)", "YEAR"), start.year if start else 0),
        "StartMonth": (typed.format("MOD(StartDate,100)", "MONTH"), start.month if start else 0),
    }
    sheet = plan.book.get_worksheet_by_name(fields.SYSTEM_TAB)
    for row, (name, (formula, value)) in enumerate(parts.items()):
        plan.names[name] = Area(fields.SYSTEM_TAB, row, 4)
        plan.put(sheet, plan.names[name].cell(0, -1), name, "", None)
        plan.put(sheet, plan.names[name], Formula(formula), "whole", value)
    return start


def parameter_cells(tab: Tab, field: Field, value: Area, default: Area, style: str = "") -> None:
    """A parameter beside its default, highlighted if they differ."""
    style = style or {"rate": "fine_rate", "choice": "right"}.get(field.kind, "")
    tab.input(field, value, style)
    tab.put(default, field.default, f"right {style} grey")
    differs = f"{value.address()}<>{default.address()}"
    tab.highlight(value, differs)


def correlation_block(
    tab: Tab, corner: str, title: str, shocks: Sequence[str], parameters: Mapping[str, Field]
) -> list[tuple[Area, Area]]:
    """The lower triangle, with its defaults below it. Returns each value's and default's cell."""
    size = len(shocks)
    tops = tab.at(corner), tab.at(corner).cell(size + 3)
    for top, words in zip(tops, (title, f"{title}: defaults"), strict=True):
        tab.band(top.block(0, 0, 1, size + 1), words)
        tab.row(top.cell(1), [None, *shocks], "heading right")
        for i, shock in enumerate(shocks):
            tab.put(top.cell(2 + i), shock)
            tab.put(top.cell(2 + i, 1 + i), 1, "short grey")
    pairs = []
    for i, row in enumerate(shocks):
        for j, column in enumerate(shocks[:i]):
            value, default = (top.cell(2 + i, 1 + j) for top in tops)
            parameter_cells(tab, parameters[correlation_name(row, column)], value, default, "short")
            pairs.append((value, default))
    return pairs


def results_tab(plan: Plan, charted: Sequence[str]) -> Tab:
    """Text, then charts, then statistics and tests; the charts' figures stand at the far right."""
    statistics = [*PERCENTILES, "mean", "stdev", *SHAPE]
    widths = [176, 60, 100, *[78] * (len(statistics) - 1), 30]
    data = len(widths)
    note = "Fills after each run. The buttons work on any scenario set, whichever tool made it."
    tab = Tab(plan, fields.RESULTS_TAB, widths + [80] * (12 * len(charted)), note=note)
    for row, (field, which) in enumerate(
        ((fields.FIRST_SET, "first"), (fields.SECOND_SET, "second")), 2
    ):
        tab.put(tab.at("A1").cell(row), field.label, "middle")
        tab.input(field, tab.at("B1").block(row, 0, 1, 6), "middle", merged=True)
        tab.button(
            tab.at("H1").block(row, 0, 1, 2),
            f"Choose {which}",
            f"Select{which.title()}Set",
            height=22,
        )
    tab.button("J3:K3", "Check a folder", "CheckFolder", height=22)
    tab.button("L3:M3", "Save its report", "SaveReport", height=22)
    tab.button("J4:M4", "Compare two folders", "CompareFolders", height=22)
    tab.put("A5", fields.SET_STEP.label)
    tab.input(fields.SET_STEP, "B5:C5", merged=True)
    tab.message(fields.RESULTS_OF, "A7:Q9", "There are no results yet.")

    size = (sum(widths[:-1]) // len(charted), 13 * 21)
    for row in range(10, 37):
        tab.sheet.set_row_pixels(row, 21)  # Fixed, so that the charts cover no table.
    tab.put("A10", "The histograms are of year 10, or of the last year of a shorter set.", "note")
    for i, name in enumerate(charted):
        top = tab.at("A1").cell(10, data + 12 * i)
        shapes = {"Funnel": (0, MOST_YEARS + 1, len(FUNNEL) + 1), "Histogram": (9, BINS, 2)}
        for row, (kind, (across, rows, columns)) in enumerate(shapes.items()):
            area = top.block(0, across, rows + 2, columns)
            figures = "rate" if is_rate(name) else "short"
            styles = ["number", *[figures] * len(FUNNEL)] if kind == "Funnel" else [figures, "rate"]
            tab.output(fields.chart_data(kind, name), area, styles)
            tab.put(area.cell(), f"{series_title(name)}: {kind.lower()}", "bold")
            if kind == "Funnel":
                tab.row(area.cell(1), ["Year", *FUNNEL], "right")
            points = area.block(1, 0, rows + 1, columns)
            x_title = "Year" if kind == "Funnel" else ""
            chart = native_chart(
                plan.book,
                points,
                kind.lower(),
                area.cell(),
                x_title,
                is_rate(name),
                size,
                log_scale=kind == "Funnel" and name in WEALTH_SERIES,
            )
            tab.chart(f"A{11 + 13 * row}", chart, x_offset=i * size[0])

    tab.band("A38:Q38", "Statistics")
    tab.put("A39", "Series", "heading")
    tab.row("B39", ["Month", *statistics], "heading right")
    rows = 6 * (len(charted) + 1)
    tab.output(fields.STATISTICS, tab.at("A40").block(0, 0, rows, len(statistics) + 2), "")
    top = tab.at("A41").cell(rows)
    tab.band(top.block(0, 0, 1, len(statistics) + 2), "Findings")
    tests = top.block(1, 0, TEST_ROWS, TEST_COLUMNS)
    # The ninth column takes long texts too, which run on to the right.
    tab.output(fields.TESTS, tests, ["", *["right"] * 7, "", "right"])
    tab.sheet.set_row_pixels(tests.row, 38)
    tab.row(tests, [None] * (len(statistics) + 2), "bold right underlined wrap bottom")
    for across in (0, 8):
        tab.put(tests.cell(0, across), None, "bold underlined wrap bottom")
    tab.highlight(tests, f'$I{tests.row + 1}="fail"')
    tab.sheet.print_area(0, 0, tests.row + TEST_ROWS, data - 2)
    return tab


def help_tab(plan: Plan, steps: Sequence[str]) -> Tab:
    tab = Tab(plan, "Help", [14, 450, 430, 220], note="The manual is in the docs folder of esg-xl.")
    tab.band("B4:D4", "A first run")
    if not plan.macros:
        steps = [
            steps[0],
            "For another month's curve, copy the History column and paste its values over the "
            "rates.",
            steps[2],
            "This copy has no buttons. Save it, then in a command window run: esg-xl run FILE",
            "Each quarter, add the new months' rates on the Historical Curves tab.",
        ]
    for row, step in enumerate(steps):
        tab.put(tab.at("B5").cell(row), f"{row + 1}. {step}")
    tab.band("B11:D11", "If something does not work")
    tab.button("B12", "Self-test", "SelfTest")
    tab.put(
        "C12", "If no button responds, run esg-xl doctor FILE in a command window.", "middle indent"
    )
    return tab

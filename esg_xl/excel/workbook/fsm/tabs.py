"""The Financial Scenario Model workbook's tabs in their order, and the layout of the small ones.

The tabs are named as in the model's user guide.
"""

from collections.abc import Sequence
from dataclasses import replace

from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.fields import HELP_TAB, HISTORY_TAB, RESULTS_TAB, Field, Name
from esg_xl.excel.workbook.fsm import fields, path
from esg_xl.excel.workbook.fsm.form import FORM
from esg_xl.excel.workbook.fsm.input_tab import input_tab
from esg_xl.excel.workbook.fsm.processes_tab import processes_tab
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, Tabs
from esg_xl.excel.workbook.tabs.help_tab import FirstRun, help_tab
from esg_xl.excel.workbook.tabs.history_tab import history_tab
from esg_xl.excel.workbook.tabs.input_blocks import correlation_block
from esg_xl.excel.workbook.tabs.results_tab import results_tab
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.jobs.fsm.starting_curve import POOR_FIT
from esg_xl.models.fsm.parameters import CORRELATIONS, SHOCKS
from esg_xl.scenarios.series import FSM_OTHERS, FSM_TERMS, FSM_YIELDS, SeriesKind, kind_by_name

_CHART_TAB = "IntRateChart"
_FIRST_RUN = FirstRun(
    "On the ModelInput tab, enter today's inflation as q0. You may change any yellow cell.",
    "To start from today's rates, get or type the Treasury curve, and set its switch to Yes.",
    "If you wish, fix rates, inflation or equity returns on the Scenarios tab.",
    "Press Run. The Results tab fills, and the output tabs show one path.",
)


def _correlations_tab(plan: Plan) -> None:
    note = "These are the correlations of the monthly shocks. The matrix must be positive definite."
    tab = Tab(plan, fields.CORRELATIONS_TAB, [14, 110, *[104] * len(SHOCKS)], note=note)
    correlation_block(tab, "B4", CORRELATIONS, SHOCKS, fields.PARAMETER_FIELDS)


def _scenarios_tab(plan: Plan) -> None:
    note = (
        "To fix a path, choose it in row 4 and fill in its years. Everything else stays stochastic."
    )
    tab = Tab(plan, fields.SCENARIOS_TAB, [14, 80, 200, 200, 200], note=note)
    tab.put("B3", None, "band")
    tab.put("B6", fields.LATE_EQUITY.label, "right")
    tab.row("C6", [("The last value continues in later years.")] * 2, "note right")
    tab.input(fields.LATE_EQUITY, "E6")
    tab.put("B7", "Year", "heading right")
    years = tab.define(fields.YEAR_LABELS, tab.at("B8").block(0, 0, fields.SCENARIO_YEARS, 1))
    tab.column(years, range(1, fields.SCENARIO_YEARS + 1), "whole")
    rate_hint = "Shifts from the implied starting curve"
    equity_hint = "A year that is left blank is stochastic."
    _fixed_path(tab, "C", fields.RATE_SCENARIO, fields.RATE_SHIFTS, rate_hint)
    _fixed_path(tab, "D", fields.INFLATION_SCENARIO, fields.INFLATION_RATES, "From year 1.")
    _fixed_path(tab, "E", fields.EQUITY_SCENARIO, fields.EQUITY_RETURNS, equity_hint)
    tab.grey_unused(fields.CONDITIONS)
    tab.sheet.freeze_panes(7, 0)


def _fixed_path(tab: Tab, column: str, choice: Field, yearly_values: Field, hint: str) -> None:
    """Lay out a column of the Scenarios tab: whether to fix a path, and its value in each year."""
    tab.put(f"{column}3", choice.label, "band")
    tab.input(choice, f"{column}4")
    tab.put(f"{column}5", hint, "note")
    tab.put(f"{column}7", yearly_values.label, "heading right")
    tab.input(yearly_values, tab.at(f"{column}8").block(0, 0, fields.SCENARIO_YEARS, 1))


def _series_tab(plan: Plan, name: Name, series: Sequence[str]) -> None:
    """Lay out a tab that shows one path of some series, with a row for each month."""
    widths = [max(76, 8 * len(heading) + 10) for heading in series]
    tab = Tab(plan, name.tab, [56, *widths])
    tab.formula("A2:F2", fields.PATH_OF.name, "note")
    tab.button("A3:B3", button_table.FSM_REFRESH, 22)
    tab.row("A4", ["Month", *series], "heading right")
    table = tab.at(path.MONTH_0_CELL).block(0, 0, 12 * MOST_YEARS + 1, len(series) + 1)
    tab.output(name, table, ["whole", *map(_number_style, series)])
    tab.sheet.freeze_panes(4, 1)


def _number_style(series: str) -> str:
    return "fine_rate" if kind_by_name(series) is SeriesKind.RATE else "decimal"


def _term_structure_tab(plan: Plan) -> None:
    note = (
        "These are continuous zero-coupon yields at the last Run or Refresh. The Actual column "
        "comes from the Treasury curve."
    )
    tab = Tab(plan, fields.TERM_STRUCTURE.tab, [80, *[110] * 6], note=note)
    tab.button("A3:B3", button_table.FSM_REFRESH, 22)
    headings = ["Maturity", "Years", "Inflation", "Real", "Implied nominal", "Actual", "Difference"]
    tab.row("A4", headings, "heading right")
    tab.column("A5", FSM_TERMS, "right")
    table = tab.at("B5").block(0, 0, len(FSM_TERMS), 6)
    tab.output(fields.TERM_STRUCTURE, table, ["short", *["fine_rate"] * 5])
    tab.highlight(tab.at("G5").block(0, 0, len(FSM_TERMS), 1), f"ABS(G5)>{POOR_FIT}")
    footnote = f"A difference of more than {POOR_FIT:.2%} is marked. Only r0 and l0 are fitted."
    tab.put(tab.at("A6").cell(len(FSM_TERMS)), footnote, "note")


def _chart_tab(plan: Plan) -> None:
    figures_tab = fields.TERM_STRUCTURE.tab
    tab = Tab(plan, _CHART_TAB, [14, 800], note=f"The figures are on the {figures_tab} tab.")
    chart = native_chart(
        plan.book,
        replace(tab.at("B4").block(0, 0, len(FSM_TERMS) + 1, 5), sheet=figures_tab),
        "lines",
        title="Starting term structure",
        x_title="Years to maturity",
        in_percent=True,
        size=(790, 420),
        x_range=(0, 20),
    )
    tab.chart("B4", chart)


TABS: Tabs = {
    fields.CORRELATIONS_TAB: _correlations_tab,
    fields.SCENARIOS_TAB: _scenarios_tab,
    fields.INPUT_TAB: input_tab,
    fields.PROCESSES_TAB: processes_tab,
    fields.YIELDS.tab: lambda plan: _series_tab(plan, fields.YIELDS, FSM_YIELDS),
    fields.OTHER_SERIES.tab: lambda plan: _series_tab(plan, fields.OTHER_SERIES, FSM_OTHERS),
    _CHART_TAB: _chart_tab,
    fields.TERM_STRUCTURE.tab: _term_structure_tab,
    RESULTS_TAB: lambda plan: results_tab(plan, FORM.charted),
    HISTORY_TAB: history_tab,
    HELP_TAB: lambda plan: help_tab(plan, _FIRST_RUN),
}

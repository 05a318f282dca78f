"""The Financial Scenario Model workbook's tabs, named as in the model's user guide."""

from collections.abc import Sequence
from dataclasses import replace

from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook.fields import HISTORY_TAB, RESULTS_TAB, Name
from esg_xl.excel.workbook.fsm import fields, form, path
from esg_xl.excel.workbook.fsm.input_tab import input_tab
from esg_xl.excel.workbook.fsm.processes_tab import processes_tab
from esg_xl.excel.workbook.tabs import shared
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.jobs.fsm.starting_curve import POOR_FIT
from esg_xl.models.fsm.parameters import CORRELATIONS, SHOCKS
from esg_xl.scenarios.series import FSM_OTHERS, FSM_TERMS, FSM_YIELDS, is_rate

_CHART_TAB = "IntRateChart"
_STEPS = (
    "On the ModelInput tab, enter today's inflation as q0. The yellow cells are yours to change.",
    "To start from today's rates, get or type the Treasury curve, and set its switch to Yes.",
    "If you wish, fix rates, inflation or equity returns on the Scenarios tab.",
    "Press Run. The Results tab fills, and the output tabs show one path.",
    "Each quarter, download Treasury's daily rates and add them on the Historical Curves tab.",
)


def _correlations_tab(plan: Plan) -> None:
    note = "Of the monthly shocks. A matrix that is not positive definite is refused."
    tab = Tab(plan, fields.CORRELATIONS_TAB, [14, 110, *[104] * len(SHOCKS)], note=note)
    shared.correlation_block(tab, "B4", CORRELATIONS, SHOCKS, fields.PARAMETER_FIELDS)


def _scenarios_tab(plan: Plan) -> None:
    note = (
        "To fix a path, choose it in row 4 and fill in its years. Everything else stays stochastic."
    )
    tab = Tab(plan, fields.SCENARIOS_TAB, [14, 80, 200, 200, 200], note=note)
    columns = (
        (
            fields.RATE_SCENARIO,
            fields.RATE_SHIFTS,
            "From the implied starting curve.",
        ),
        (fields.INFLATION_SCENARIO, fields.INFLATION_RATES, "From year 1."),
        (
            fields.EQUITY_SCENARIO,
            fields.EQUITY_RETURNS,
            "For the year. A blank year is stochastic.",
        ),
    )
    tab.put("B3", None, "band")
    tab.put("B6", fields.LATE_EQUITY.label, "right")
    tab.row("C6", ["The last one filled in continues."] * 2, "note right")
    tab.input(fields.LATE_EQUITY, "E6")
    tab.put("B7", "Year", "heading right")
    years = tab.define(fields.SCENARIO_YEAR, tab.at("B8").block(0, 0, fields.SCENARIO_YEARS, 1))
    for year, cell in enumerate(years.each(), 1):
        tab.put(cell, year, "whole")
    for across, (chosen, yearly, hint) in enumerate(columns):
        top = tab.at("C3").cell(0, across)
        tab.put(top, chosen.label, "band")
        tab.input(chosen, top.cell(1))
        tab.put(top.cell(2), hint, "note")
        tab.put(top.cell(4), yearly.label, "heading right")
        tab.input(yearly, top.block(5, 0, fields.SCENARIO_YEARS, 1))
    tab.grey_unused(fields.CONDITIONS)
    tab.sheet.freeze_panes(7, 0)


def _series_tab(plan: Plan, name: Name, series: Sequence[str]) -> None:
    tab = Tab(plan, name.tab, [56, *(max(76, 8 * len(heading) + 10) for heading in series)])
    tab.formula("A2:F2", path.PATH_OF.name, "note")
    tab.button("A3:B3", "Refresh", "RefreshPath", 22)
    tab.row("A4", ["Month", *series], "heading right")
    area = tab.at(path.FIRST_MONTH).block(0, 0, 12 * MOST_YEARS + 1, len(series) + 1)
    tab.output(name, area, ["whole", *("fine_rate" if is_rate(n) else "decimal" for n in series)])
    tab.sheet.freeze_panes(4, 1)


def _term_structure_tab(plan: Plan) -> None:
    note = "Continuous zero-coupon yields as of the last Run or Refresh. Actual is Treasury's."
    tab = Tab(plan, path.TERM_STRUCTURE.tab, [80, *[110] * 6], note=note)
    tab.button("A3:B3", "Refresh", "RefreshPath", 22)
    headings = ["Maturity", "Years", "Inflation", "Real", "Implied nominal", "Actual", "Difference"]
    tab.row("A4", headings, "heading right")
    for row, label in enumerate(FSM_TERMS):
        tab.put(tab.at("A5").cell(row), label, "right")
    tab.output(
        path.TERM_STRUCTURE,
        tab.at("B5").block(0, 0, len(FSM_TERMS), 6),
        ["short"] + ["fine_rate"] * 5,
    )
    tab.highlight(tab.at("G5").block(0, 0, len(FSM_TERMS), 1), f"ABS(G5)>{POOR_FIT}")
    poor = f"A difference of more than {POOR_FIT:.2%} is marked. Only r0 and l0 are fitted."
    tab.put(tab.at("A6").cell(len(FSM_TERMS)), poor, "note")


def _chart_tab(plan: Plan) -> None:
    tab = Tab(
        plan, _CHART_TAB, [14, 800], note=f"The figures are on the {path.TERM_STRUCTURE.tab} tab."
    )
    data = replace(tab.at("B4").block(0, 0, len(FSM_TERMS) + 1, 5), sheet=path.TERM_STRUCTURE.tab)
    title = "Starting term structure"
    tab.chart(
        "B4",
        native_chart(
            plan.book, data, "lines", title, "Years to maturity", True, (790, 420), (0, 20)
        ),
    )


TABS = {
    fields.CORRELATIONS_TAB: _correlations_tab,
    fields.SCENARIOS_TAB: _scenarios_tab,
    fields.INPUT_TAB: input_tab,
    path.PROCESSES_TAB: processes_tab,
    path.YIELDS.tab: lambda plan: _series_tab(plan, path.YIELDS, FSM_YIELDS),
    path.OTHERS.tab: lambda plan: _series_tab(plan, path.OTHERS, FSM_OTHERS),
    _CHART_TAB: _chart_tab,
    path.TERM_STRUCTURE.tab: _term_structure_tab,
    RESULTS_TAB: lambda plan: shared.results_tab(plan, form.FORM.charted),
    HISTORY_TAB: shared.history_tab,
    "Help": lambda plan: shared.help_tab(plan, _STEPS),
}

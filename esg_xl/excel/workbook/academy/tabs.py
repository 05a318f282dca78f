"""The Academy workbook's tabs in their order, and the layout of the small ones."""

from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.academy.generator_tab import generator_tab
from esg_xl.excel.workbook.academy.mrp_tab import mrp_tab
from esg_xl.excel.workbook.academy.parameters_tab import parameters_tab
from esg_xl.excel.workbook.academy.reserves_tab import reserves_tab
from esg_xl.excel.workbook.academy.runs_tab import runs_tab
from esg_xl.excel.workbook.academy.single_scenario_tab import single_scenario_tab
from esg_xl.excel.workbook.fields import HELP_TAB, HISTORY_TAB, RESULTS_TAB
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, Tabs
from esg_xl.excel.workbook.tabs.help_tab import FirstRun, help_tab
from esg_xl.excel.workbook.tabs.history_tab import history_tab
from esg_xl.excel.workbook.tabs.results_tab import results_tab
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS, SHOCK_NAMES
from esg_xl.models.academy.picker import HORIZON

_FIRST_RUN = FirstRun(
    "On the Scenario Generator tab, type the starting date, like 202512.",
    "Press Get starting curve from historical curves, or type the ten rates.",
    "Choose the scenarios, the files and the folder. The yellow cells are yours to change.",
    "Press Generate Scenarios. The Results tab fills when the files are written.",
)
_VALUATION_ADVICE = (
    "From 2026, VM-20, VM-21 and VM-22 prescribe the NAIC's generator, GOES. This workbook makes "
    "the Academy's scenarios.",
    "A run that starts in 2026 or later reminds you of that in a note.",
    "The exclusion ratio on the Reserves tab takes adjusted deterministic reserves from your "
    "projection system. It is passed if it is under 6%.",
    "Do not give it scenario reserves. They give another ratio, which can turn a pass into a fail "
    "or a fail into a pass.",
)


def _subsets_tab(plan: Plan) -> None:
    note = (
        "A subset is picked afresh for each run's own inputs, unless you choose to use these lists."
    )
    tab = Tab(plan, fields.SUBSETS_TAB, [14, *[100] * 4, 30, 150, 20, 200], note=note)
    tab.button("B3:C3", button_table.LOAD_SUBSETS)
    tab.put("D3", fields.USE_LISTS.label, "right middle inset")
    tab.input(fields.USE_LISTS, "E3", "center middle")
    tab.set_height(4, 36)
    tab.message(fields.SUBSETS_OF, "B4:I4", styles="wrap note middle")
    for across, (size, field) in enumerate(fields.SUBSETS.items()):
        tab.put(tab.at("B5").cell(0, across), size, "heading right")
        tab.input(field, tab.at("B6").block(0, across, size, 1))
    tab.put("G5", fields.CUSTOM_LIST.label, "heading right")
    tab.input(fields.CUSTOM_LIST, "G6:G2005", "right")
    tab.grey_unused(fields.CONDITIONS)
    tab.sheet.freeze_panes(5, 0)


def _shocks_tab(plan: Plan) -> None:
    note = "The shocks that define the 16 stochastic exclusion test scenarios."
    per_scenario = len(SHOCK_NAMES)
    columns = EXCLUSION_SCENARIOS * per_scenario
    tab = Tab(plan, fields.SHOCKS_TAB, [56, *[68] * columns], note=note)
    tab.button("B3:C3", button_table.SHOW_SHOCKS)
    tab.button("D3:E3", button_table.CLEAR_SHOCKS)
    tab.put("A4", None, "band")
    tab.row("A5", ["Month", *SHOCK_NAMES * EXCLUSION_SCENARIOS], "heading right")
    for position in range(EXCLUSION_SCENARIOS):
        band = tab.at("B4").block(0, per_scenario * position, 1, per_scenario)
        tab.put(band, f"Scenario {position + 1}", "band center")
    table = tab.at("A6").block(0, 0, HORIZON, columns + 1)
    tab.output(fields.SHOCKS, table, ["whole", *["decimal"] * columns])
    tab.sheet.freeze_panes(5, 1)
    tab.sheet.fit_to_pages(4, 0)


def _results_tab(plan: Plan) -> None:
    tab = results_tab(plan, FORM.charted)
    tab.button("N4:Q4", button_table.EXPLAIN_MOVEMENT, height=22)
    direction = "The movement is from the second set, the earlier one, to the first."
    tab.put("J5:Q5", direction, "note right")


def _help_tab(plan: Plan) -> Tab:
    """Lay out and return the top of the Help tab. The builder adds the worksheet functions."""
    tab = help_tab(plan, _FIRST_RUN)
    tab.band("B14:D14", "Before you use the scenarios in a valuation")
    tab.column("B15", _VALUATION_ADVICE)
    return tab


TABS: Tabs = {
    fields.GENERATOR_TAB: generator_tab,
    fields.SINGLE_TAB: single_scenario_tab,
    fields.SUBSETS_TAB: _subsets_tab,
    fields.PARAMETERS_TAB: parameters_tab,
    fields.MRP_TAB: mrp_tab,
    HISTORY_TAB: history_tab,
    fields.SHOCKS_TAB: _shocks_tab,
    fields.RUNS_TAB: runs_tab,
    RESULTS_TAB: _results_tab,
    fields.RESERVES_TAB: reserves_tab,
    HELP_TAB: _help_tab,
}

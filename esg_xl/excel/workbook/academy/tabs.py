"""The Academy workbook's tabs in their order, and the layout of the small ones."""

from esg_xl.excel.workbook import button_table, tab_names
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.blends_tab import blends_tab
from esg_xl.excel.workbook.academy.convert_tab import convert_tab
from esg_xl.excel.workbook.academy.exclusion_tab import exclusion_tab
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.academy.generator_tab import generator_tab
from esg_xl.excel.workbook.academy.mrp_tab import mrp_tab
from esg_xl.excel.workbook.academy.parameters_tab import parameters_tab
from esg_xl.excel.workbook.academy.phase_in_tab import phase_in_tab
from esg_xl.excel.workbook.academy.reserves_tab import reserves_tab
from esg_xl.excel.workbook.academy.runs_tab import runs_tab
from esg_xl.excel.workbook.academy.scenario_reserves_tabs import (
    assets_tab,
    earned_rates_tab,
    scenario_reserves_tab,
)
from esg_xl.excel.workbook.academy.single_scenario_tab import single_scenario_tab
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, Tabs
from esg_xl.excel.workbook.tabs.help_tab import FirstRun, help_tab
from esg_xl.excel.workbook.tabs.history_tab import history_tab
from esg_xl.excel.workbook.tabs.results_tab import results_tab
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS, SHOCK_NAMES
from esg_xl.models.academy.picker import HORIZON

_FIRST_RUN = FirstRun(
    "On the Scenario Generator tab, type the starting date. For 31 December 2025, type 202512.",
    "Press Get starting curve from historical curves, or type the ten rates.",
    "Choose the scenarios, the files and the folder. You may change any yellow cell.",
    "Press Generate Scenarios. When the files are written, the Results tab shows their statistics.",
)
_QUARTER_END = {
    tab_names.HISTORY: "Import the latest Treasury rates.",
    tab_names.BLENDS: "Define your company's own funds as blends of the prescribed funds.",
    tab_names.CONVERT: "Turn the NAIC's GOES file into files for your projection system.",
    tab_names.RUNS: "Generate the Academy's scenarios for a base run and its sensitivities.",
    tab_names.RESULTS: "Check a scenario set, and explain its movement from an earlier set.",
    tab_names.EXCLUSION: "Calculate the stochastic exclusion ratio of VM-20 or VM-22.",
    f"{tab_names.ASSETS}, and {tab_names.EARNED_RATES}": (
        "Paste or select what your projection system has projected."
    ),
    tab_names.SCENARIO_RESERVES: "Calculate each scenario's reserve under VM-20, VM-21 or VM-22.",
    tab_names.RESERVES: "Paste the results, and read CTE 70, CTE 98 and their movement.",
    tab_names.PHASE_IN: "Spread the effect of the change to GOES over 36 months.",
}
_VALUATION_ADVICE = (
    "From 2026, VM-20, VM-21 and VM-22 prescribe the NAIC's generator, GOES. This workbook "
    "generates the Academy's scenarios, and can convert GOES files.",
    "A run that starts in 2026 or later reminds you of that in a note.",
    "VM-20's exclusion ratio takes adjusted deterministic reserves from your projection system.",
    "Do not use scenario reserves for that ratio. They can turn a pass into a fail, or a fail into "
    "a pass.",
)
FIRST_FREE_HELP_ROW = 32


def _subsets_tab(plan: Plan) -> None:
    note = "Each run picks its own subset, unless you set 'Use these lists' to Yes."
    tab = Tab(plan, fields.SUBSETS_TAB, [14, *[100] * 4, 30, 150, 20, 200], note=note)
    tab.button("B3:C3", button_table.LOAD_SUBSETS)
    tab.put("D3", fields.USE_LISTS.label, "right middle padded")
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
    note = "These shocks define the Academy's 16 scenarios for the stochastic exclusion test."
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
    tab.button("N3:Q3", button_table.EXPLAIN_MOVEMENT, height=22)


def _help_tab(plan: Plan) -> Tab:
    """Lay out and return the top of the Help tab. The builder adds the worksheet functions."""
    tab = help_tab(plan, _FIRST_RUN)
    tab.band("B14:D14", "A quarter-end, tab by tab")
    tab.column("B15", _QUARTER_END, "bold")
    tab.column("C15", _QUARTER_END.values())
    tab.band("B26:D26", "Before you use the scenarios in a valuation")
    tab.column("B27", _VALUATION_ADVICE)
    return tab


TABS: Tabs = {
    tab_names.GENERATOR: generator_tab,
    tab_names.SINGLE: single_scenario_tab,
    tab_names.SUBSETS: _subsets_tab,
    tab_names.PARAMETERS: parameters_tab,
    tab_names.MRP: mrp_tab,
    tab_names.HISTORY: history_tab,
    tab_names.SHOCKS: _shocks_tab,
    tab_names.BLENDS: blends_tab,
    tab_names.CONVERT: convert_tab,
    tab_names.RUNS: runs_tab,
    tab_names.RESULTS: _results_tab,
    tab_names.EXCLUSION: exclusion_tab,
    tab_names.ASSETS: assets_tab,
    tab_names.EARNED_RATES: earned_rates_tab,
    tab_names.SCENARIO_RESERVES: scenario_reserves_tab,
    tab_names.RESERVES: reserves_tab,
    tab_names.PHASE_IN: phase_in_tab,
    tab_names.HELP: _help_tab,
}

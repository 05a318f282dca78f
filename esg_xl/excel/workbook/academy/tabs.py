"""The Academy workbook's tabs, but for the two that are all formulas."""

from dataclasses import replace

from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.academy.generator_tab import generator_tab
from esg_xl.excel.workbook.academy.mrp_tab import mrp_tab
from esg_xl.excel.workbook.academy.reserves_tab import reserves_tab
from esg_xl.excel.workbook.academy.runs_tab import runs_tab
from esg_xl.excel.workbook.academy.single_scenario_tab import single_scenario_tab
from esg_xl.excel.workbook.fields import HISTORY_TAB, RESULTS_TAB
from esg_xl.excel.workbook.tabs import shared
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.unused import Need
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.academy.inputs import AcademyInputs, academy_source
from esg_xl.jobs.academy.unused import why_unused
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS, SHOCK_NAMES
from esg_xl.models.academy.parameters import BOND_FIELDS, EQUITY_FIELDS, FUND_SHOCKS, RATE_FIELDS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.scenarios.series import BONDS, EQUITIES, FUNDS
from esg_xl.treasury.curves import UST_SERIES

_PARAMETERS = FORM.parameters
_STEPS = (
    "On the Scenario Generator tab, type the starting date, like 202512.",
    "Press Get starting curve from historical curves, or type the ten rates.",
    "Choose the scenarios, the files and the folder. The yellow cells are yours to change.",
    "Press Generate Scenarios. The Results tab fills when the files are written.",
    "Each quarter, download Treasury's daily rates and add them on the Historical Curves tab.",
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
    tab.button("B3:C3", "Load subsets from a saved file", "LoadSubsets")
    tab.put("D3", fields.USE_LISTS.label, "right middle inset")
    tab.input(fields.USE_LISTS, "E3", "center middle")
    tab.sheet.set_row_pixels(3, 36)
    tab.message(fields.SUBSETS_OF, "B4:I4", styles="wrap note middle")
    for across, (size, field) in enumerate(fields.SUBSETS.items()):
        tab.put(tab.at("B5").cell(0, across), size, "heading right")
        tab.input(field, tab.at("B6").block(0, across, size, 1))
    tab.put("G5", fields.CUSTOM_LIST.label, "heading right")
    tab.input(fields.CUSTOM_LIST, "G6:G2005", "right")
    tab.grey_unused(fields.CONDITIONS)
    tab.sheet.freeze_panes(5, 0)


def _parameters_tab(plan: Plan) -> None:
    tab = Tab(plan, fields.PARAMETERS_TAB, [105, 350, 80, 80, 14, 120, 14, 120, *[76] * 11])
    tab.button("C1:D1", "Restore defaults", "RestoreDefaults", 24)
    tab.band("A2:D2", "Interest rates")
    tab.row("A3", ["Name", "Meaning"], "heading")
    tab.row("C3", ["Value", "Default"], "heading right")
    tab.band("F2", "Tau1")
    for place, field in (("F3", fields.MRP_OVERRIDE), ("F5", fields.MRP_FORMULA)):
        tab.put(place, field.label, "heading")
        tab.input(field, tab.at(place).cell(1))
        tab.highlight(tab.at(place).cell(1), f'{field.name}<>"{field.default}"')
    tab.row("A4", [fields.TAU1.label, fields.TAU1.hint])
    tab.input(replace(fields.TAU1, default=fields.TAU1_DEFAULT), "C4", "fine_rate")
    tab.formula("D4", "MrpByFormula", "fine_rate grey")
    tab.highlight("C4", "C4<>D4")

    pairs: list[tuple[Area, Area]] = []

    def parameter(name: str, value: Area, default: Area) -> None:
        shared.parameter_cells(tab, _PARAMETERS[name], value, default)
        pairs.append((value, default))

    def listed(top: Area, names: list[str]) -> None:
        for row, name in enumerate(names):
            tab.row(top.cell(row), [name, _PARAMETERS[name].hint])
            parameter(name, top.cell(row, 2), top.cell(row, 3))

    listed(tab.at("A5"), list(RATE_FIELDS[1:]))
    tab.band("A27:D27", "Blended funds")
    listed(tab.at("A28"), ["FIXED.INTGOV", "BALANCED.US"])
    blocks = (
        ("H2", "Bond funds", BONDS, BOND_FIELDS),
        ("H10", "Equity funds", EQUITIES, EQUITY_FIELDS),
    )
    for corner, title, funds, names in blocks:
        top = tab.at(corner)
        tab.band(top.block(0, 0, 1, 12), title)
        headings = [heading for fund in funds for heading in (fund, "default")]
        tab.row(top.cell(1), [None, *headings, *[None] * (11 - len(headings))], "heading right")
        for row, name in enumerate(names, 2):
            tab.put(top.cell(row), name)
            for i, fund in enumerate(funds):
                parameter(f"{fund}.{name}", top.cell(row, 1 + 2 * i), top.cell(row, 2 + 2 * i))
            tab.put(
                top.cell(row, 1 + len(headings)), _PARAMETERS[f"{fund}.{name}"].hint, "note indent"
            )
    pairs += shared.correlation_block(tab, "H25", "Fund correlations", FUND_SHOCKS, _PARAMETERS)

    tests = [f"({value.address()}<>{default.address()})" for value, default in pairs]
    tests += [f'({f.name}<>"{f.default}")' for f in (fields.MRP_OVERRIDE, fields.MRP_FORMULA)]
    sums = [f"({'+'.join(tests[i : i + 16])})" for i in range(0, len(tests), 16)]
    tab.put("B31", "Values that differ from their defaults", "bold")
    tab.formula(tab.define("ParametersChanged", "C31"), "+".join(sums), "whole bold")
    tab.grey_unused(fields.CONDITIONS)
    _grey_for_the_chosen_run(tab)
    tab.sheet.freeze_panes(1, 0)


def _grey_for_the_chosen_run(tab: Tab) -> None:
    """By the rule that a run's warnings follow, with every parameter switched into use."""
    settings = academy_source(AcademyInputs(set={"Rule2008": True, "Correl13": 0.1})).settings
    by_kind = {"exclusion": [*fields.EXCLUSION], "new-york": [fields.NEW_YORK]}
    others = [e for e in fields.SELECTION.choices if not any(e in v for v in by_kind.values())]
    for name, field in _PARAMETERS.items():
        using = [
            entry
            for kind, entries in (by_kind | {"stochastic": others}).items()
            if not why_unused(name, replace(settings, kind=kind), (*UST_SERIES, *FUNDS))
            for entry in entries
        ]
        ignoring = Need(fields.SELECTION, *(e for e in fields.SELECTION.choices if e not in using))
        tab.grey(
            tab.plan.names[field.name], f"AND({fields.CHOOSES.formula()},{ignoring.formula()})"
        )


def _shocks_tab(plan: Plan) -> None:
    note = "The shocks that define the 16 stochastic exclusion test scenarios."
    columns = EXCLUSION_SCENARIOS * len(SHOCK_NAMES)
    tab = Tab(plan, fields.SHOCKS_TAB, [56, *[68] * columns], note=note)
    tab.button("B3:C3", "Show Shocks", "ShowShocks")
    tab.button("D3:E3", "Clear Shocks", "ClearShocks")
    tab.put("A4", None, "band")
    tab.row("A5", ["Month", *SHOCK_NAMES * EXCLUSION_SCENARIOS], "heading right")
    for i in range(EXCLUSION_SCENARIOS):
        tab.put(tab.at("B4").block(0, 3 * i, 1, 3), f"Scenario {i + 1}", "band center")
    tab.output(
        fields.SHOCKS,
        tab.at("A6").block(0, 0, HORIZON, columns + 1),
        ["whole"] + ["decimal"] * columns,
    )
    tab.sheet.freeze_panes(5, 1)
    tab.sheet.fit_to_pages(4, 0)


def _results_tab(plan: Plan) -> None:
    tab = shared.results_tab(plan, FORM.charted)
    tab.button("N4:Q4", "Explain the movement", "ExplainMovement", height=22)
    tab.put(
        "J5:Q5", "The movement is from the second set, the earlier one, to the first.", "note right"
    )


def _help_tab(plan: Plan) -> Tab:
    tab = shared.help_tab(plan, _STEPS)
    tab.band("B14:D14", "Before you use the scenarios in a valuation")
    for row, sentence in enumerate(_VALUATION_ADVICE):
        tab.put(tab.at("B15").cell(row), sentence)
    return tab


TABS = {
    fields.GENERATOR_TAB: generator_tab,
    fields.SINGLE_TAB: single_scenario_tab,
    fields.SUBSETS_TAB: _subsets_tab,
    fields.PARAMETERS_TAB: _parameters_tab,
    fields.MRP_TAB: mrp_tab,
    HISTORY_TAB: shared.history_tab,
    fields.SHOCKS_TAB: _shocks_tab,
    fields.RUNS_TAB: runs_tab,
    RESULTS_TAB: _results_tab,
    fields.RESERVES_TAB: reserves_tab,
    "Help": _help_tab,
}

"""The Exclusion Test tab. Its ratio is plain formulas, so it needs no Python.

The formulas follow analysis/reserves.py. Whatever that would refuse gives #N/A here, with the
reason beside it.
"""

from typing import NamedTuple

from esg_xl.analysis.reserves import BASELINE, TEST_SCENARIOS
from esg_xl.excel.workbook import button_table, tab_names
from esg_xl.excel.workbook.academy import reserve_fields as fields
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.files.tables.xlsx.cells import Area

_WIDTHS = [14, 190, 160, 160, 160, 22, 270, 130]
_HEADING_ROW = 11
_A = "H12"
_B = "H13"
_RATIO = "H16"
_PROBLEM = "G18"
_WHICH_RESERVES = {
    fields.VM_20: (
        "VM-20 6.A.2 takes 16 adjusted deterministic reserves from your projection system. Do not "
        "enter the reserves from the Scenario Reserves tab, because they give another ratio."
    ),
    fields.VM_22: (
        "VM-22 7.C takes 48 adjusted scenario reserves from your projection system. Run the 16 "
        "scenarios with future mortality improvement unchanged, lowered by 1% and raised by 1%."
    ),
}
_WHICH_SCENARIOS = (
    "The test is passed if the ratio is under the limit. From 2026, the 16 scenarios are the "
    "NAIC's. They are not the 16 scenarios that this workbook generates."
)


class _Figure(NamedTuple):
    """One line of the answer."""

    label: str
    formula: str
    style: str


def exclusion_tab(plan: Plan) -> None:
    """Lay out the exclusion ratio, (b - a) / c, over the reserves that the user types."""
    note = "Do this test first. If it is passed, you may not need a stochastic reserve."
    tab = Tab(plan, tab_names.EXCLUSION, _WIDTHS, "Step 1: the stochastic exclusion test", note)
    _inputs(tab)
    reserves = _reserves(tab)
    _answer(tab, reserves)
    tab.grey_unused([fields.TEST_CONDITION])
    tab.sheet.set_selection(f"C{_HEADING_ROW + 1}")


def _inputs(tab: Tab) -> None:
    tab.band("B4:E4", "Inputs")
    for row, field, style in (
        (5, fields.TEST_BASIS, "right"),
        (6, fields.BENEFITS, "money"),
        (7, fields.RATIO_LIMIT, ""),
    ):
        tab.put(f"B{row}", field.label)
        tab.input(field, f"C{row}", style)
    tab.put("D6:E6", "In scenario 9, net of reinsurance", "note left_padded")
    tab.set_height(8, 8)
    tab.set_height(9, 38)
    vm_20, vm_22 = _WHICH_RESERVES.values()
    tab.formula("B9:E9", f'IF({fields.HAS_48_RUNS.formula()},"{vm_22}","{vm_20}")', "note wrap")


def _reserves(tab: Tab) -> Area:
    """Lay out the scenario numbers and three columns of reserves, and return those columns."""
    tab.band(f"B{_HEADING_ROW - 1}:E{_HEADING_ROW - 1}", "Reserves from your projection system")
    tab.set_height(_HEADING_ROW, 40)
    headings = ["Scenario", None, "Improvement lowered by 1%", "Improvement raised by 1%"]
    tab.row(f"B{_HEADING_ROW}", headings, "heading right")
    first_heading = (
        f'IF({fields.HAS_48_RUNS.formula()},"Improvement unchanged",'
        '"Adjusted deterministic reserve")'
    )
    tab.formula(f"C{_HEADING_ROW}", first_heading, "heading right")
    numbers = tab.at(f"B{_HEADING_ROW + 1}").block(0, 0, TEST_SCENARIOS, 1)
    tab.column(tab.define(fields.TEST_NUMBERS, numbers), range(1, TEST_SCENARIOS + 1), "whole")
    for across, column in enumerate(fields.TEST_COLUMNS, 1):
        tab.input(column, numbers.block(0, across, TEST_SCENARIOS, 1), "money")
    return numbers.block(0, 1, TEST_SCENARIOS, len(fields.TEST_COLUMNS))


def _answer(tab: Tab, reserves: Area) -> None:
    tab.band(f"G{_HEADING_ROW - 1}:H{_HEADING_ROW - 1}", "The exclusion ratio")
    is_empty = f"COUNTA({reserves.address()})=0"
    for down, figure in enumerate(_figures(reserves)):
        cell = tab.at(_A).cell(down)
        tab.put(cell.cell(0, -1), figure.label, "bold" if "bold" in figure.style.split() else "")
        guarded = f'IF({is_empty},"",IF({_PROBLEM}="",{figure.formula},NA()))'
        tab.formula(cell, guarded, f"{figure.style} box")
    tab.formula(f"{_PROBLEM}:H19", _problem(reserves), "alert wrap small")
    tab.put("G20:H22", _WHICH_SCENARIOS, "note wrap")
    tab.button("G4:H5", button_table.SAVE_EXCLUSION_REPORT, 36)


def _figures(reserves: Area) -> list[_Figure]:
    """Return the lines of the answer. On VM-20, the last two columns of reserves are empty."""
    before = reserves.block(0, 0, BASELINE - 1, 1).address()
    after = reserves.block(BASELINE, 0, TEST_SCENARIOS - BASELINE, 1).address()
    lowered = reserves.block(0, 1, TEST_SCENARIOS, 1).address()
    raised = reserves.block(0, 2, TEST_SCENARIOS, 1).address()
    scenario_of_b = first_that_holds(
        {
            f"MAX({before})={_B}": f"MATCH({_B},{before},0)",
            f"MAX({after})={_B}": f"{BASELINE}+MATCH({_B},{after},0)",
            f"MAX({lowered})={_B}": f"MATCH({_B},{lowered},0)",
        },
        f"MATCH({_B},{raised},0)",
    )
    improvement_of_b = first_that_holds(
        {f"MAX({before},{after})={_B}": '"Unchanged"', f"MAX({lowered})={_B}": '"Lowered"'},
        '"Raised"',
    )
    # Rounded, so that float error cannot take a ratio that is at the limit under it.
    verdict = f'IF(ROUND({_RATIO},12)<{fields.RATIO_LIMIT.name},"Passes","Fails")'
    return [
        _Figure(
            f"a: reserve of scenario {BASELINE}", reserves.cell(BASELINE - 1).address(), "money"
        ),
        _Figure(
            "b: largest of the other reserves", f"MAX({before},{after},{lowered},{raised})", "money"
        ),
        _Figure("The scenario that gave b", scenario_of_b, "whole"),
        _Figure("The mortality improvement that gave b", improvement_of_b, "right"),
        _Figure("Ratio: (b - a) / c", f"({_B}-{_A})/{fields.BENEFITS.name}", "fine_rate bold"),
        _Figure("Result", verdict, "right bold"),
    ]


def _problem(reserves: Area) -> str:
    """Return a formula that says what is wrong with the test's inputs, or gives ""."""
    every = reserves.address()
    unchanged = reserves.block(0, 0, TEST_SCENARIOS, 1).address()
    others = reserves.block(0, 1, TEST_SCENARIOS, 2).address()
    is_vm_22 = fields.HAS_48_RUNS.formula()
    benefits = fields.BENEFITS.name
    limit = fields.RATIO_LIMIT.name
    problems = {
        f"COUNTA({every})=0": "",
        f'NOT(OR({is_vm_22},{fields.TEST_BASIS.name}="{fields.VM_20}"))': (
            "Choose VM-20 or VM-22 as the basis."
        ),
        f"OR(COUNT({unchanged})<>{TEST_SCENARIOS},ROWS({unchanged})<>{TEST_SCENARIOS})": (
            f"Enter a number for each of the {TEST_SCENARIOS} scenarios."
        ),
        f"AND({is_vm_22},COUNT({others})<>{2 * TEST_SCENARIOS})": (
            "VM-22 needs a number for each scenario in all three columns."
        ),
        f"AND(NOT({is_vm_22}),COUNTA({others})>0)": (
            "VM-20 uses only the first column. Clear the other two columns, or choose VM-22."
        ),
        f"NOT(IF(ISNUMBER({benefits}),{benefits}>0,FALSE))": (
            "Enter c, the present value of benefits, as an amount above zero."
        ),
        f"NOT(IF(ISNUMBER({limit}),AND({limit}>0,{limit}<1),FALSE))": (
            "Enter the limit as a percentage, such as 6%."
        ),
    }
    return first_that_holds({test: f'"{words}"' for test, words in problems.items()}, '""')

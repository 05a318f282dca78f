"""The Reserves tab. Its CTE and exclusion ratio are plain formulas, so they need no Python.

The formulas follow analysis/tail.py and analysis/reserves.py. Whatever those would refuse gives
#N/A here, with the reason in row 14.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from esg_xl.analysis.reserves import BASELINE, TEST_SCENARIOS, exclusion_ratio
from esg_xl.analysis.tail import tail
from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.contents import Content, Rows
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.files.tables.xlsx.cells import EXCEL_ROWS, Area, cell_at
from esg_xl.scenarios.numbering import FULL_SET

_WIDTHS = [14, 150, 122, 122, 122, 22, 190, 122, 22, 150, 130, 22, 76, *[96] * (MOST_YEARS + 1)]
_FIRST_FIGURE_ROW = 9
_PROBLEM_ROW = 14
_HEADING_ROW = 16
_RESULT_HEADINGS = ["Scenario", "Reserve", "Second result", "Third result"]
_ASSET_HEADINGS: list[Content] = ["Scenario", *range(31)]
_CTE_LABELS = ("Results", "Of them in the tail", "CTE", "Standard error", "Value at risk")
_LARGER_IS_WORSE = f'{fields.SMALLER_IS_WORSE.name}="Larger"'

_STANDARD_ERROR_CAVEAT = (
    "The standard error assumes independent scenarios. A picked subset's are not, so there it does "
    "not measure the gap from the whole set."
)
_EXCLUSION_INPUTS = (
    "Enter adjusted deterministic reserves from your projection system (VM-20 6.A.2). Do not enter "
    "scenario reserves, such as those on the right: they give another ratio. The test is passed "
    "if the ratio is under the limit."
)
_HOW_TO_PASTE_ASSETS = (
    "Paste a row for each scenario, with the assets at the end of each year from 0. They are "
    "discounted as in VM-20 section 5, on the set in row 3. Scenario reserves are for the CTE. "
    "They are not the inputs of the exclusion ratio."
)


class _Calculated(NamedTuple):
    """One of the figures in rows 9 to 13."""

    formula: str
    style: str


def reserves_tab(plan: Plan) -> None:
    """Lay out the Reserves tab: the CTE, the exclusion ratio and the scenario reserves."""
    note = "Paste your projection system's results, as values, under the headings in row 16."
    tab = Tab(plan, fields.RESERVES_TAB, _WIDTHS, note=note)
    tab.put("B3", fields.RESERVES_SET.label, "middle")
    tab.input(fields.RESERVES_SET, "C3:G3", "left middle", merged=True)
    tab.button("H3", button_table.SELECT_RESERVES_SET, 22)
    tab.set_height(4, 9)
    tab.set_height(_PROBLEM_ROW, 34)
    tab.set_height(15, 66)
    tab.set_height(_HEADING_ROW, 38)
    _pasted_results(tab)
    _exclusion_test(tab)
    _scenario_reserves(tab)
    _pasted_assets(tab)
    tab.sheet.print_area(0, 0, _HEADING_ROW + 2 * TEST_SCENARIOS, 10)
    tab.sheet.set_selection(f"C{_HEADING_ROW + 1}")


def _pasted_results(tab: Tab) -> None:
    """Lay out three columns to paste results into, each with its CTE above it."""
    tab.band("B5:E5", "Conditional tail expectation")
    tab.labelled_inputs("B6", [fields.CTE_LEVEL, fields.SMALLER_IS_WORSE])
    tab.button("D6:E7", button_table.SAVE_TAIL_REPORT, 40)
    table = tab.at(f"B{_HEADING_ROW}").block(0, 0, FULL_SET + 1, len(_RESULT_HEADINGS))
    rows: Rows = tab.plan.contents.get(fields.RESULTS.name) or [_RESULT_HEADINGS]
    tab.put("B15:E15", _STANDARD_ERROR_CAVEAT, "note wrap")
    scenarios = table.block(1, 0, FULL_SET, 1)
    for across in range(1, table.columns):
        carried = [cell_at(rows, down, across) for down in range(1, len(rows))]
        _cte_above(tab, table.block(1, across, FULL_SET, 1), scenarios, carried)
    _cte_labels(tab, "B")
    tab.paste_area(fields.RESULTS, table, rows)


def _cte_labels(tab: Tab, column: str) -> None:
    for row, label in enumerate(_CTE_LABELS, _FIRST_FIGURE_ROW):
        tab.put(f"{column}{row}", label, "bold" if label == "CTE" else "")


def _cte_above(tab: Tab, results: Area, scenarios: Area, carried: Sequence[Content]) -> None:
    """Lay out the CTE of a column of results, with its heading above and any problem below."""
    top = Area(tab.name, _FIRST_FIGURE_ROW - 1, results.column)
    problem = Area(tab.name, _PROBLEM_ROW - 1, results.column)
    is_empty = f"COUNTA({results.address('$')})=0"
    values = _cte_values(tab.plan, carried)
    for down, figure in enumerate(_cte_formulas(results, top)):
        guarded = f'IF({is_empty},"",IF({problem.address()}="",{figure.formula},NA()))'
        tab.formula(top.cell(down), guarded, f"{figure.style} box", values[down])
    heading = results.cell(-1).address()
    tab.formula(top.cell(-1), f'IF({is_empty},"",{heading})', "bold right")
    tab.formula(problem, _problem_with_results(results, scenarios), "alert wrap small", "")


def _cte_formulas(results: Area, top: Area) -> list[_Calculated]:
    """Return the formula for each of _CTE_LABELS. They stand one under another from `top`.

    With k = N (1 - level) results in the tail:

        CTE = VaR + (sum over the results beyond VaR of (result - VaR)) / k
        standard error = sqrt((variance of the tail + level (CTE - VaR)^2) / k)
    """
    count, k, cte, _standard_error, var = (top.cell(down).address() for down in range(5))
    values = results.address("$")
    level = fields.CTE_LEVEL.name
    sign_of_worse = f"(2*({_LARGER_IS_WORSE})-1)"
    is_beyond = f"ISNUMBER({values})*({sign_of_worse}*({values}-{var})>0)"
    squares = f"SUMPRODUCT({is_beyond}*({values}-{var})^2)"
    variance = f"MAX({squares}-{k}*({cte}-{var})^2,0)/({k}-1)"
    rank = f"ROUNDUP({k},0)"
    return [
        _Calculated(f"COUNT({values})", "count"),
        _Calculated(f"ROUND({count}*(1-{level}),9)", "number"),
        _Calculated(f"{var}+SUMPRODUCT({is_beyond}*({values}-{var}))/{k}", "money bold"),
        _Calculated(f"IF({k}>1,SQRT(({variance}+{level}*({cte}-{var})^2)/{k}),NA())", "money"),
        _Calculated(
            f"IF({_LARGER_IS_WORSE},LARGE({values},{rank}),SMALL({values},{rank}))", "money"
        ),
    ]


def _problem_with_results(results: Area, scenarios: Area) -> str:
    """Return a formula that says what is wrong with a column of results, or gives ""."""
    values = results.address("$")
    numbers = scenarios.address("$")
    heading = results.cell(-1).address()
    level = fields.CTE_LEVEL.name

    # A row with a number is pushed past the sheet's end, so the least is the first without one.
    first_gap = f"SUMPRODUCT(MIN(ROW({values})+ISNUMBER({values})*{EXCEL_ROWS}))"
    has_a_gap = f"{first_gap}<ROW({heading})+1+MAX(COUNTA({values}),COUNTA({numbers}))"
    below = results.block(FULL_SET, 0, EXCEL_ROWS - results.row - FULL_SET, 1).address("$")
    lacks_a_number = f"AND(COUNTA({numbers})>0,COUNT({numbers})<COUNT({values}))"
    last = f"INDEX({values},COUNT({values}))"
    ends_in_a_total = (
        f"AND(COUNT({numbers})=0,COUNT({values})>5,{last}<>0,"
        f"ABS(SUM({values})-2*{last})<ABS({last})/10^9)"
    )
    distinct_numbers = f"SUMPRODUCT(--(FREQUENCY({numbers},{numbers})>0))"
    repeats_a_number = f"IF(COUNT({numbers})=0,FALSE,{distinct_numbers}<COUNT({numbers}))"
    bad_level = f"OR(NOT(ISNUMBER({level})),{level}<0,{level}>=1)"
    bad_direction = f'NOT(OR({_LARGER_IS_WORSE},{fields.SMALLER_IS_WORSE.name}="Smaller"))'
    problems = {
        f"COUNTA({values})=0": '""',
        f"ISNUMBER({heading})": '"The heading is a number. Paste a row lower."',
        has_a_gap: f'"Row "&{first_gap}&" is blank or not a number."',
        f"COUNTA({below})>0": '"Over 10,000 rows: use esg-xl cte."',
        lacks_a_number: '"A row has no scenario number."',
        ends_in_a_total: '"The last row is a total. Delete it."',
        repeats_a_number: '"A scenario is repeated."',
        bad_level: '"The level must be like 70%."',
        bad_direction: '"Choose Larger or Smaller."',
    }
    return first_that_holds(problems, '""')


def _exclusion_test(tab: Tab) -> None:
    """Lay out the exclusion ratio, (b - a) / c, over the 16 reserves that the user types."""
    tab.band("G5:H5", "Stochastic exclusion ratio")
    tab.put("G6", fields.BENEFITS.label)
    tab.input(fields.BENEFITS, "H6", "money")
    tab.put("G7", fields.RATIO_LIMIT.label)
    tab.input(fields.RATIO_LIMIT, "H7")
    tab.put("G15:H15", _EXCLUSION_INPUTS, "note wrap")
    headings = ["Exclusion test scenario", "Adj. deterministic reserve"]
    tab.row(f"G{_HEADING_ROW}", headings, "heading right")
    reserves = tab.at(f"H{_HEADING_ROW + 1}").block(0, 0, TEST_SCENARIOS, 1)
    numbers = tab.define(fields.TEST_NUMBERS, reserves.block(0, -1, reserves.rows, 1))
    tab.column(numbers, range(1, TEST_SCENARIOS + 1), "whole")
    tab.input(fields.TEST_RESERVES, reserves, "money")

    values = _ratio_values(tab.plan)
    is_empty = f"COUNTA({reserves.address()})=0"
    for down, (label, figure) in enumerate(_ratio_formulas(reserves).items()):
        row = _FIRST_FIGURE_ROW + down
        tab.put(f"G{row}", label, "bold" if "bold" in figure.style.split() else "")
        guarded = f'IF({is_empty},"",IF(G{_PROBLEM_ROW}="",{figure.formula},NA()))'
        tab.formula(f"H{row}", guarded, f"{figure.style} box", values[down])
    tab.formula("G14:H14", _problem_with_test(reserves), "alert wrap small", "")


def _ratio_formulas(reserves: Area) -> dict[str, _Calculated]:
    """Return the formulas of H9 to H13, by their labels."""
    a, b, ratio = "H9", "H10", "H11"
    before = reserves.block(0, 0, BASELINE - 1, 1).address()
    after = reserves.block(BASELINE, 0, TEST_SCENARIOS - BASELINE, 1).address()
    scenario_of_b = f"IF(MAX({before})={b},MATCH({b},{before},0),{BASELINE}+MATCH({b},{after},0))"
    # Rounded, so that float error cannot take a ratio that is at the limit under it.
    verdict = f'IF(ROUND({ratio},12)<{fields.RATIO_LIMIT.name},"Passes","Fails")'
    baseline = reserves.cell(BASELINE - 1).address()
    return {
        f"a: reserve of scenario {BASELINE}": _Calculated(baseline, "money"),
        "b: largest of the others": _Calculated(f"MAX({before},{after})", "money"),
        "Ratio, (b - a) / c": _Calculated(f"({b}-{a})/{fields.BENEFITS.name}", "fine_rate bold"),
        "The scenario that gave b": _Calculated(scenario_of_b, "whole"),
        "Result": _Calculated(verdict, "right bold"),
    }


def _problem_with_test(reserves: Area) -> str:
    """Return a formula that says what is wrong with the exclusion test's inputs, or gives ""."""
    values = reserves.address()
    benefits = fields.BENEFITS.name
    limit = fields.RATIO_LIMIT.name
    incomplete = f"OR(COUNT({values})<>{TEST_SCENARIOS},ROWS({values})<>{TEST_SCENARIOS})"
    problems = {
        f"COUNTA({values})=0": '""',
        incomplete: f'"Give a number for each of the {TEST_SCENARIOS} scenarios."',
        f"NOT(AND(ISNUMBER({benefits}),{benefits}>0))": '"Give c as an amount above zero."',
        f"NOT(AND(ISNUMBER({limit}),{limit}>0,{limit}<1))": '"The limit must be like 6%."',
    }
    return first_that_holds(problems, '""')


def _scenario_reserves(tab: Tab) -> None:
    """Lay out the column of scenario reserves that a button fills, with its CTE above it."""
    tab.band("J5:K5", "Scenario reserves")
    tab.button("J6:K7", button_table.CALCULATE_RESERVES, 40)
    table = tab.at(f"J{_HEADING_ROW + 1}").block(0, 0, FULL_SET, 2)
    tab.define(fields.SCENARIO_RESERVES, table)
    tab.row(table.cell(-1), ["Scenario", "Scenario reserve"], "heading right")
    _cte_labels(tab, "J")
    scenarios = table.block(0, 0, FULL_SET, 1)
    reserves = table.block(0, 1, FULL_SET, 1)
    _cte_above(tab, reserves, scenarios, carried=[])
    money = tab.plan.cell_format("money")
    tab.sheet.set_column_pixels(reserves.column, reserves.column, _WIDTHS[reserves.column], money)


def _pasted_assets(tab: Tab) -> None:
    """Lay out the table to paste assets into, and an alert for when they have changed."""
    table = tab.at(f"M{_HEADING_ROW}").block(0, 0, FULL_SET + 1, MOST_YEARS + 2)
    tab.band("M5:R5", "Projected assets, for the scenario reserves")
    tab.put("M6:R7", _HOW_TO_PASTE_ASSETS, "note wrap")
    tab.message(fields.RESERVES_OF, "M9:R14", fields.NOTHING_WORKED_OUT, "box wrap small")
    tab.put("M15:P15", "Check sum of the table that was last used", "note right")
    tab.output(fields.ASSETS_SUM, "Q15", "count note")
    body = table.block(1, 0, FULL_SET, table.columns).address()
    # Excel may add the same numbers in another order, so the two sums need only be close.
    has_changed = f"IF(ISNUMBER(Q15),ABS(SUM({body})-Q15)>SQRT(SUMSQ({body}))/10^10,FALSE)"
    alert = "The assets have changed. Work these out again."
    tab.formula("J15:K15", f'IF({has_changed},"{alert}","")', "alert wrap small", "")
    rows: Rows = tab.plan.contents.get(fields.ASSETS.name) or [_ASSET_HEADINGS]
    tab.paste_area(fields.ASSETS, table, rows)


# A preview shows the values that are stored with the formulas, until Excel calculates them. The
# functions below give those values for whatever was carried over from an older workbook.


def _cte_values(plan: Plan, carried: Sequence[Content]) -> list[Content]:
    results = _all_numbers(carried)
    level = plan.first_value(fields.CTE_LEVEL)
    if not results or not isinstance(level, int | float) or not 0 <= level < 1:
        return [""] * len(_CTE_LABELS)
    smaller_is_worse = plan.first_value(fields.SMALLER_IS_WORSE) == "Smaller"
    worst = tail(np.array(results), level, smaller_is_worse=smaller_is_worse)
    standard_error = "#N/A" if math.isnan(worst.standard_error) else worst.standard_error
    return [len(results), worst.size, worst.cte, standard_error, worst.var]


def _ratio_values(plan: Plan) -> list[Content]:
    blank: list[Content] = [""] * (_PROBLEM_ROW - _FIRST_FIGURE_ROW)
    reserves = _all_numbers([row[0] for row in plan.contents.get(fields.TEST_RESERVES.name, [])])
    benefits = plan.first_value(fields.BENEFITS)
    limit = plan.first_value(fields.RATIO_LIMIT)
    if not (isinstance(benefits, int | float) and isinstance(limit, int | float)):
        return blank
    try:
        test = exclusion_ratio(np.array(reserves), benefits, limit)
    except InputError:
        return blank
    verdict = "Passes" if test.passes else "Fails"
    return [test.baseline, test.largest, test.ratio, test.scenario, verdict]


def _all_numbers(column: Sequence[Content]) -> list[float]:
    """Return a column's numbers, or none at all if it has a gap or any text."""
    cells = list(column)
    while cells and cells[-1] is None:
        cells.pop()
    numbers = [float(cell) for cell in cells if isinstance(cell, int | float)]
    return numbers if len(numbers) == len(cells) else []

"""The Reserves tab. Its CTE and exclusion ratio are plain formulas, so they need no Python.

They follow analysis/tail.py and analysis/reserves.py. What those refuse gives #N/A and a reason.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress

import numpy as np

from esg_xl.analysis.reserves import BASELINE, TEST_SCENARIOS, exclusion_ratio
from esg_xl.analysis.tail import tail
from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.files.tables.xlsx.cells import EXCEL_ROWS, Area, Grid, cell_at
from esg_xl.scenarios.numbering import FULL_SET

_TOP = 16  # The row of the tables' headings.
_RESULT_HEADINGS: Grid = [["Scenario", "Reserve", "Second result", "Third result"]]
_CTE_LABELS = ("Results", "Of them in the tail", "CTE", "Standard error", "Value at risk")
_CAVEAT = (
    "The standard error assumes independent scenarios. A picked subset's are not, so there it does "
    "not measure the gap from the whole set."
)
_EXCLUSION_INPUTS = (
    "Enter adjusted deterministic reserves from your projection system (VM-20 6.A.2). Do not enter "
    "scenario reserves, such as those on the right: they give another ratio. The test is passed "
    "if the ratio is under the limit."
)
_WIDTHS = [14, 150, 122, 122, 122, 22, 190, 122, 22, 150, 130, 22, 76, *[96] * (MOST_YEARS + 1)]


def reserves_tab(plan: Plan) -> None:
    note = "Paste your projection system's results, as values, under the headings in row 16."
    tab = Tab(plan, fields.RESERVES_TAB, _WIDTHS, note=note)
    tab.put("B3", fields.RESERVES_SET.label, "middle")
    tab.input(fields.RESERVES_SET, "C3:G3", "left middle", merged=True)
    tab.button("H3", "Select that set", "SelectReservesSet", 22)
    for row, pixels in ((3, 9), (13, 34), (14, 66), (15, 38)):
        tab.sheet.set_row_pixels(row, pixels)
    _results(tab)
    _exclusion(tab)
    _scenario_reserves(tab)
    tab.sheet.print_area(0, 0, _TOP + 2 * TEST_SCENARIOS, 10)
    tab.sheet.set_selection(f"C{_TOP + 1}")


def _results(tab: Tab) -> None:
    tab.band("B5:E5", "Conditional tail expectation")
    tab.ask("B6", [fields.CTE_LEVEL, fields.WORSE], "")
    tab.button("D6:E7", "Save a report on the tail", "SaveTailReport", 40)
    area = tab.at(f"B{_TOP}").block(0, 0, FULL_SET + 1, len(_RESULT_HEADINGS[0]))
    grid = tab.plan.contents.get(fields.RESULTS.name) or _RESULT_HEADINGS
    tab.put("B15:E15", _CAVEAT, "note wrap")
    scenarios = area.block(1, 0, FULL_SET, 1)
    for across in range(1, area.columns):
        values = [cell_at(grid, row, across) for row in range(1, len(grid))]
        _cte(tab, area.block(1, across, FULL_SET, 1), scenarios, values)
    for down, label in enumerate(_CTE_LABELS):
        tab.put(tab.at("B9").cell(down), label, "bold" if label == "CTE" else "")
    tab.paste_area(fields.RESULTS, area, grid)


def _cte(tab: Tab, column: Area, scenarios: Area, carried: Sequence[object]) -> None:
    """Rows 9 to 13 over a column of results, and in row 14 what is wrong with it."""
    top = Area(tab.name, 8, column.column)
    count, k, cte, _, var, problem = (top.cell(down).address() for down in range(6))
    v, numbers, level = column.address("$"), scenarios.address("$"), fields.CTE_LEVEL.name
    larger = f'{fields.WORSE.name}="Larger"'
    beyond = f"ISNUMBER({v})*((2*({larger})-1)*({v}-{var})>0)"
    variance = f"MAX(SUMPRODUCT({beyond}*({v}-{var})^2)-{k}*({cte}-{var})^2,0)/({k}-1)"
    formulas = (
        f"COUNT({v})",
        f"ROUND({count}*(1-{level}),9)",
        f"{var}+SUMPRODUCT({beyond}*({v}-{var}))/{k}",
        f"IF({k}>1,SQRT(({variance}+{level}*({cte}-{var})^2)/{k}),NA())",
        f"IF({larger},LARGE({v},ROUNDUP({k},0)),SMALL({v},ROUNDUP({k},0)))",
    )
    styles = "count", "number", "money bold", "money", "money"
    shown = _stored_cte(tab.plan.contents, carried)
    for down, (formula, style, value) in enumerate(zip(formulas, styles, shown, strict=True)):
        guarded = f'IF(COUNTA({v})=0,"",IF({problem}="",{formula},NA()))'
        tab.formula(top.cell(down), guarded, f"{style} box", value)
    tab.formula(top.cell(-1), f'IF(COUNTA({v})=0,"",{column.cell(-1).address()})', "bold right")

    first_gap = f"SUMPRODUCT(MIN(ROW({v})+ISNUMBER({v})*{EXCEL_ROWS}))"
    below = column.block(FULL_SET, 0, EXCEL_ROWS - column.row - FULL_SET, 1).address("$")
    rows = f"MAX(COUNTA({v}),COUNTA({numbers}))"
    last = f"INDEX({v},COUNT({v}))"
    checks = {
        f"COUNTA({v})=0": '""',
        f"ISNUMBER({column.cell(-1).address()})": '"The heading is a number. Paste a row lower."',
        f"{first_gap}<ROW({column.cell(-1).address()})+1+{rows}": (
            f'"Row "&{first_gap}&" is blank or not a number."'
        ),
        f"COUNTA({below})>0": '"Over 10,000 rows: use esg-xl cte."',
        f"AND(COUNTA({numbers})>0,COUNT({numbers})<COUNT({v}))": '"A row has no scenario number."',
        f"AND(COUNT({numbers})=0,COUNT({v})>5,{last}<>0,ABS(SUM({v})-2*{last})<ABS({last})/10^9)": (
            '"The last row is a total. Delete it."'
        ),
        f"IF(COUNT({numbers})=0,FALSE,"
        f"SUMPRODUCT(--(FREQUENCY({numbers},{numbers})>0))<COUNT({numbers}))": (
            '"A scenario is repeated."'
        ),
        f"OR(NOT(ISNUMBER({level})),{level}<0,{level}>=1)": '"The level must be like 70%."',
        f'NOT(OR({larger},{fields.WORSE.name}="Smaller"))': '"Choose Larger or Smaller."',
    }
    tab.formula(top.cell(5), first_that_holds(checks, '""'), "alert wrap small", "")


def _exclusion(tab: Tab) -> None:
    tab.band("G5:H5", "Stochastic exclusion ratio")
    tab.put("G6", fields.BENEFITS.label)
    tab.input(fields.BENEFITS, "H6", "money")
    tab.put("G7", fields.RATIO_LIMIT.label)
    tab.input(fields.RATIO_LIMIT, "H7")
    tab.put("G15:H15", _EXCLUSION_INPUTS, "note wrap")
    tab.row(f"G{_TOP}", ["Exclusion test scenario", "Adj. deterministic reserve"], "heading right")
    area = tab.at(f"H{_TOP + 1}").block(0, 0, TEST_SCENARIOS, 1)
    labels = tab.define(fields.TEST_NUMBERS, area.block(0, -1, area.rows, 1))
    for number, cell in enumerate(labels.each(), 1):
        tab.put(cell, number, "whole")
    tab.input(fields.TEST_RESERVES, area, "money")

    every, benefits, limit = area.address(), fields.BENEFITS.name, fields.RATIO_LIMIT.name
    before = area.block(0, 0, BASELINE - 1, 1).address()
    after = area.block(BASELINE, 0, TEST_SCENARIOS - BASELINE, 1).address()
    steps = {
        f"a: reserve of scenario {BASELINE}": (area.cell(BASELINE - 1).address(), "money"),
        "b: largest of the others": (f"MAX({before},{after})", "money"),
        "Ratio, (b - a) / c": (f"(H10-H9)/{benefits}", "fine_rate bold"),
        "The scenario that gave b": (
            f"IF(MAX({before})=H10,MATCH(H10,{before},0),{BASELINE}+MATCH(H10,{after},0))",
            "whole",
        ),
        "Result": (f'IF(ROUND(H11,12)<{limit},"Passes","Fails")', "right bold"),
    }
    shown = _stored_ratio(tab.plan.contents)
    for down, (label, (formula, style)) in enumerate(steps.items()):
        tab.put(tab.at("G9").cell(down), label, "bold" if "bold" in style else "")
        guarded = f'IF(COUNTA({every})=0,"",IF(G14="",{formula},NA()))'
        tab.formula(tab.at("H9").cell(down), guarded, f"{style} box", shown[down])
    checks = {
        f"COUNTA({every})=0": '""',
        f"OR(COUNT({every})<>{TEST_SCENARIOS},ROWS({every})<>{TEST_SCENARIOS})": (
            f'"Give a number for each of the {TEST_SCENARIOS} scenarios."'
        ),
        f"NOT(AND(ISNUMBER({benefits}),{benefits}>0))": '"Give c as an amount above zero."',
        f"NOT(AND(ISNUMBER({limit}),{limit}>0,{limit}<1))": '"The limit must be like 6%."',
    }
    tab.formula("G14:H14", first_that_holds(checks, '""'), "alert wrap small", "")


def _scenario_reserves(tab: Tab) -> None:
    tab.band("J5:K5", "Scenario reserves")
    tab.button("J6:K7", "Work them out from the assets", "WorkOutReserves", 40)
    area = tab.at(f"J{_TOP + 1}").block(0, 0, FULL_SET, 2)
    tab.define(fields.SCENARIO_RESERVES, area)
    tab.row(area.cell(-1), ["Scenario", "Scenario reserve"], "heading right")
    for down, label in enumerate(_CTE_LABELS):
        tab.put(tab.at("J9").cell(down), label, "bold" if label == "CTE" else "")
    _cte(tab, area.block(0, 1, FULL_SET, 1), area.block(0, 0, FULL_SET, 1), [])
    tab.sheet.set_column_pixels(area.column + 1, area.column + 1, 130, tab.plan.look("money"))

    assets = tab.at(f"M{_TOP}").block(0, 0, FULL_SET + 1, MOST_YEARS + 2)
    tab.band("M5:R5", "Projected assets, for the scenario reserves")
    how = (
        "Paste a row for each scenario, with the assets at the end of each year from 0. They are "
        "discounted as in VM-20 section 5, on the set in row 3. Scenario reserves are for the CTE. "
        "They are not the inputs of the exclusion ratio."
    )
    tab.put("M6:R7", how, "note wrap")
    tab.message(fields.RESERVES_OF, "M9:R14", "Nothing has been worked out yet.", "box wrap small")
    tab.put("M15:P15", "Check sum of the table that was last used", "note right")
    tab.output(fields.ASSETS_SUM, "Q15", "count note")
    body = assets.block(1, 0, FULL_SET, assets.columns).address()
    grid = tab.plan.contents.get(fields.ASSETS.name) or [["Scenario", *range(31)]]
    stale = "The assets have changed. Work these out again."
    # The allowance is for adding in another order.
    test = f"IF(ISNUMBER(Q15),ABS(SUM({body})-Q15)>SQRT(SUMSQ({body}))/10^10,FALSE)"
    tab.formula("J15:K15", f'IF({test},"{stale}","")', "alert wrap small", "")
    tab.paste_area(fields.ASSETS, assets, grid)


def _typed(contents: Mapping[str, Grid], field: Field) -> object:
    return contents.get(field.name, [[field.default]])[0][0]


def _numbers(cells: Sequence[object]) -> list[float]:
    """All of them up to the last that is filled, or none if any of those is not a number."""
    filled = max((i + 1 for i, cell in enumerate(cells) if cell is not None), default=0)
    numbers = [float(cell) for cell in cells[:filled] if isinstance(cell, int | float)]
    return numbers if len(numbers) == filled else []


def _stored_cte(contents: Mapping[str, Grid], carried: Sequence[object]) -> list[object]:
    """What a preview shows of carried results, until Excel works the formulas out."""
    values, level = _numbers(carried), _typed(contents, fields.CTE_LEVEL)
    if not (values and isinstance(level, int | float) and 0 <= level < 1):
        return [""] * len(_CTE_LABELS)
    smaller = _typed(contents, fields.WORSE) == "Smaller"
    found = tail(np.array(values), level, smaller_is_worse=smaller)
    error = "#N/A" if math.isnan(found.standard_error) else found.standard_error
    return [len(values), found.size, found.cte, error, found.var]


def _stored_ratio(contents: Mapping[str, Grid]) -> list[object]:
    reserves = _numbers([row[0] for row in contents.get(fields.TEST_RESERVES.name, [])])
    terms = _numbers([_typed(contents, fields.BENEFITS), _typed(contents, fields.RATIO_LIMIT)])
    with suppress(InputError):
        if len(terms) == 2:
            found = exclusion_ratio(np.array(reserves), *terms)
            verdict = "Passes" if found.passes else "Fails"
            return [found.baseline, found.largest, found.ratio, found.scenario, verdict]
    return [""] * 5

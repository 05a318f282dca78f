"""The formulas for the CTE of a column of results, which two tabs have. They need no Python.

The formulas follow analysis/tail.py. Whatever that would refuse gives #N/A here, with the reason
under the figures.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from esg_xl.analysis.tail import tail
from esg_xl.excel.workbook.academy import reserve_fields as fields
from esg_xl.excel.workbook.contents import Content
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.files.tables.xlsx.cells import EXCEL_ROWS, Area

LEVELS = (fields.CTE_LEVEL, fields.SECOND_LEVEL)
STANDARD_ERROR_CAVEAT = (
    "The standard error assumes independent scenarios, so it is not valid for a picked subset."
)

_LARGER_IS_WORSE = f'{fields.SMALLER_IS_WORSE.name}="Larger"'


class CteRows(NamedTuple):
    """The rows, as Excel numbers them, of the figures above a table of results."""

    results: int
    """The row that counts the results."""
    ctes: Sequence[int]
    """The row of the CTE at each of LEVELS."""
    details: Sequence[int]
    """For each of LEVELS, the first of three rows: standard error, value at risk, tail's size."""
    problem: int


class _TailCells(NamedTuple):
    """The cells of one column's figures at one level."""

    cte: str
    standard_error: str
    var: str
    size: str


def cte_labels(tab: Tab, column: str, rows: CteRows) -> None:
    """Lay out the labels of the figures. A CTE's label follows its level."""
    tab.put(f"{column}{rows.results}", "Number of results")
    for level, cte_row, details_row in zip(LEVELS, rows.ctes, rows.details, strict=True):
        name = level.name
        label = f'IF(ISNUMBER({name}),"CTE "&ROUND(100*{name},2),"CTE")'
        typed = tab.plan.initial_value(level)
        shown = f"CTE {round(100 * typed, 2):g}" if isinstance(typed, int | float) else "CTE"
        tab.formula(f"{column}{cte_row}", label, "bold", shown)
        details = ["Standard error", "Value at risk", "Results in the tail"]
        tab.column(f"{column}{details_row}", details, "left_padded")


def cte_figures(
    tab: Tab, rows: CteRows, results: Area, scenarios: Area, carried: Sequence[Content]
) -> None:
    """Lay out the figures above one column of results, which starts with what is `carried`."""

    def cell(row: int) -> str:
        return Area(tab.name, row - 1, results.column).address()

    values = results.address("$")
    count = cell(rows.results)
    problem = cell(rows.problem)
    numbers = _all_numbers(carried)
    counted = f'IF(COUNTA({values})=0,"",IF({problem}="",COUNT({values}),NA()))'
    tab.formula(count, counted, "count box", len(numbers) or "")
    tab.formula(problem, _problem_with_results(results, scenarios), "alert wrap small", "")
    for level, cte_row, details_row in zip(LEVELS, rows.ctes, rows.details, strict=True):
        cells = _TailCells(cell(cte_row), *(cell(details_row + down) for down in range(3)))
        formulas = _tail_formulas(values, count, level, cells)
        previews = _tail_values(tab.plan, level, numbers)
        styles = ("money bold", "money", "money", "number")
        is_unwanted = f'OR(COUNTA({values})=0,{level.name}="")'
        for place, formula, style, preview in zip(cells, formulas, styles, previews, strict=True):
            guarded = f'IF({is_unwanted},"",IF({problem}="",{formula},NA()))'
            tab.formula(place, guarded, f"{style} box", preview)


def _tail_formulas(values: str, count: str, level_field: Field, cells: _TailCells) -> list[str]:
    """Return the formula for each of `cells`.

    With k = N (1 - level) results in the tail:

        CTE = VaR + (sum over the results beyond VaR of (result - VaR)) / k
        standard error = sqrt((variance of the tail + level (CTE - VaR)^2) / k)
    """
    cte, var, k = cells.cte, cells.var, cells.size
    level = level_field.name
    sign_of_worse = f"(2*({_LARGER_IS_WORSE})-1)"
    is_beyond = f"ISNUMBER({values})*({sign_of_worse}*({values}-{var})>0)"
    squares = f"SUMPRODUCT({is_beyond}*({values}-{var})^2)"
    variance = f"MAX({squares}-{k}*({cte}-{var})^2,0)/({k}-1)"
    rank = f"ROUNDUP({k},0)"
    return [
        f"{var}+SUMPRODUCT({is_beyond}*({values}-{var}))/{k}",
        f"IF({k}>1,SQRT(({variance}+{level}*({cte}-{var})^2)/{k}),NA())",
        f"IF({_LARGER_IS_WORSE},LARGE({values},{rank}),SMALL({values},{rank}))",
        f"ROUND({count}*(1-{level}),9)",
    ]


def _problem_with_results(results: Area, scenarios: Area) -> str:
    """Return a formula that says what is wrong with a column of results, or gives ""."""
    values = results.address("$")
    numbers = scenarios.address("$")
    heading = results.cell(-1).address()

    # A row with a number is pushed past the sheet's end, so the least is the first without one.
    first_gap = f"SUMPRODUCT(MIN(ROW({values})+ISNUMBER({values})*{EXCEL_ROWS}))"
    has_a_gap = f"{first_gap}<ROW({heading})+1+MAX(COUNTA({values}),COUNTA({numbers}))"
    below = results.block(results.rows, 0, EXCEL_ROWS - results.row - results.rows, 1).address("$")
    lacks_a_number = f"AND(COUNTA({numbers})>0,COUNT({numbers})<COUNT({values}))"
    last = f"INDEX({values},COUNT({values}))"
    ends_in_a_total = (
        f"AND(COUNT({numbers})=0,COUNT({values})>5,{last}<>0,"
        f"ABS(SUM({values})-2*{last})<ABS({last})/10^9)"
    )
    distinct_numbers = f"SUMPRODUCT(--(FREQUENCY({numbers},{numbers})>0))"
    repeats_a_number = f"IF(COUNT({numbers})=0,FALSE,{distinct_numbers}<COUNT({numbers}))"
    first, second = (level.name for level in LEVELS)
    bad_level = f'OR({_is_no_level(first)},AND({second}<>"",{_is_no_level(second)}))'
    bad_direction = f'NOT(OR({_LARGER_IS_WORSE},{fields.SMALLER_IS_WORSE.name}="Smaller"))'
    problems = {
        f"COUNTA({values})=0": '""',
        f"ISNUMBER({heading})": '"The heading is a number. Paste one row lower."',
        has_a_gap: f'"Row "&{first_gap}&" is blank or not a number."',
        f"COUNTA({below})>0": '"This tab takes at most 10,000 rows."',
        lacks_a_number: '"A row has no scenario number."',
        ends_in_a_total: '"The last row is a total. Delete it."',
        repeats_a_number: '"A scenario number is repeated."',
        bad_level: '"Enter each CTE level as a percentage, such as 70%."',
        bad_direction: '"Choose Larger or Smaller."',
    }
    return first_that_holds(problems, '""')


def _is_no_level(level: str) -> str:
    return f"OR(NOT(ISNUMBER({level})),{level}<0,{level}>=1)"


def _tail_values(plan: Plan, level_field: Field, results: Sequence[float]) -> list[Content]:
    """Return what a preview shows for results that were carried over, until Excel calculates."""
    level = plan.initial_value(level_field)
    if not results or not isinstance(level, int | float) or not 0 <= level < 1:
        return [""] * len(_TailCells._fields)
    smaller_is_worse = plan.initial_value(fields.SMALLER_IS_WORSE) == "Smaller"
    worst = tail(np.array(results), level, smaller_is_worse=smaller_is_worse)
    standard_error = "#N/A" if math.isnan(worst.standard_error) else worst.standard_error
    return [worst.cte, standard_error, worst.var, worst.size]


def _all_numbers(column: Sequence[Content]) -> list[float]:
    """Return a column's numbers, or none at all if it has a gap or any text."""
    cells = list(column)
    while cells and cells[-1] is None:
        cells.pop()
    numbers = [float(cell) for cell in cells if isinstance(cell, int | float)]
    return numbers if len(numbers) == len(cells) else []

"""Reads the scenario numbers of one subset from a user's file."""

import re

from esg_xl.core.errors import InputError
from esg_xl.core.money import as_money
from esg_xl.core.values import CellValue, is_blank, parse_whole
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.cells.scenario_labels import scenario_number
from esg_xl.files.imports.results.layout import cell_text, heads_scenarios
from esg_xl.files.imports.results.scenario_column import heads_a_counter
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import cell_at
from esg_xl.scenarios.numbering import MOST_SCENARIOS, SUBSET_SIZES, parse_numbers

_SPAN = re.compile(r"\d+ *- *\d+")


def has_sizes_on_top(table: CellTable) -> bool:
    """Return whether a text file is a run's subsets file, whose lists are headed by their sizes."""
    if table.tab:
        return False
    for row in table.head():
        cells = [cell_text(cell) for cell in row if not is_blank(cell)]
        if any(map(heads_scenarios, cells)):
            return False
        if any(cell.lower().startswith("subset of") for cell in cells):
            return True
        if any(map(is_amount, cells)):
            return all(map(_is_subset_size, cells))
    return False


def _is_subset_size(cell: str) -> bool:
    return as_money(cell) in SUBSET_SIZES or as_money(cell, decimal_comma=True) in SUBSET_SIZES


def scenarios_listed_in(table: CellTable) -> tuple[int, ...]:
    """Return the numbers in one row, in one column, or in a table's column headed Scenario."""
    numbers: list[int] = []
    for row, column in _listed_cells(table):
        numbers += _numbers_in(cell_at(table.rows, row, column), table.place_of(row, column))
    return tuple(parse_numbers(numbers, table.place))  # This refuses a repeat, and an empty list.


def _listed_cells(table: CellTable) -> list[tuple[int, int]]:
    """Return the row and column of each cell that should hold a scenario number."""
    filled = [
        (row, column)
        for row, cells in enumerate(table.rows)
        for column, cell in enumerate(cells)
        if not is_blank(cell)
    ]
    rows = sorted({row for row, _ in filled})
    is_one_list = len(rows) == 1 or len({column for _, column in filled}) == 1
    for position, (row, column) in enumerate(filled):
        cell = table.rows[row][column]
        if heads_scenarios(cell) or (is_one_list and heads_a_counter(cell_text(cell))):
            if is_one_list:
                return filled[position + 1 :]
            if not any(map(is_amount, table.rows[row])):
                return [(below, column) for below in rows if below > row]
    if is_one_list:
        return filled
    raise InputError(
        table.place,
        "has several columns, and none is headed Scenario. Give one column of scenario numbers, "
        "or a run's ScenarioSubsets file.",
        code="no-heading",
    )


def _numbers_in(cell: CellValue, place: str) -> list[int]:
    if isinstance(cell, str) and _SPAN.fullmatch(cell):
        return list(parse_numbers(cell, place))
    number = scenario_number(cell)
    return [parse_whole(cell if number is None else number, place, 1, MOST_SCENARIOS)]

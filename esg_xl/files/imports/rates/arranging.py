"""Turns the ways in which people arrange rates into tables that have one date in each row."""

from dataclasses import dataclass, replace
from itertools import pairwise, zip_longest

from esg_xl.core.values import is_blank
from esg_xl.files.cells.maturities import MATURITY_WORDS, maturity
from esg_xl.files.cells.numbers import is_number
from esg_xl.files.cells.words import words
from esg_xl.files.imports.rates.headings import (
    date_columns,
    first_filled_row,
    is_heading,
    names_date_or_time,
    names_rate,
    rate_columns,
    rows_below,
)
from esg_xl.files.imports.rates.kinds import Cell
from esg_xl.files.imports.rates.quotes import RateTable
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import clauses, names_date
from esg_xl.files.tables.maturities import maturity_columns
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.xlsx.cells import Grid, cell_at

ROWS_SEARCHED_FOR_HEADING = 200

# The headings of a stacked table, which has a row for each date and maturity.
_SERIES_WORDS = {"series", "symbol", "variable", "name", "ticker", *MATURITY_WORDS}
_RATE_WORDS = {"value", "rate", "yield", "price"}
_MOST_STACKED_SERIES = 100


def as_rows_by_date(table: RateTable) -> list[RateTable]:
    """Rearrange a table into tables with one date in each row. With no heading there are none."""
    for index, row in enumerate(table.grid[:ROWS_SEARCHED_FOR_HEADING]):
        below = rows_below(table.grid, index)
        if _has_dates_across(row, below):
            return [_transposed(table, index)]
        if is_heading(row, below):
            return _split_side_by_side(_with_heading_over_row_numbers(table, index), index)
        if columns := _stacked_columns(row):
            return _unstacked(table, index, columns)
    return []


def _without_closing_blanks(cells: Row) -> list[Cell]:
    kept = list(cells)
    while kept and is_blank(kept[-1]):
        kept.pop()
    return kept


def _has_dates_across(row: Row, below: Grid) -> bool:
    """Return whether a row is all dates after its first cell, above a maturity and its rates."""
    first_row = first_filled_row(below)
    if not first_row or not names_rate(first_row[0]) or not any(map(is_number, first_row[1:])):
        return False
    cells = [cell for cell in row[1:] if not is_blank(cell)]
    return bool(cells) and all(map(is_date, cells))


def _transposed(table: RateTable, heading_index: int) -> RateTable:
    """Turn a table that has a column for each date."""
    corner = table.grid[heading_index][0]
    body = table.grid[heading_index:]
    full_rows = [row for row in body if len(row) > 1]
    remarks = [row for row in body if len(row) == 1]
    rows = [_without_closing_blanks(column) for column in zip_longest(*full_rows)]
    if not names_date_or_time(corner):
        rows[0][0] = "Date"
    # The corner may give the maturities' unit, as "Term (months)" does, so it is kept as a title.
    titles = [*table.grid[:heading_index], [corner], *remarks]
    return replace(
        table,
        place=f"{table.place} (with its columns as rows)",
        grid=[*titles, *rows],
        first_row=1 - len(titles),
    )


def _with_heading_over_row_numbers(table: RateTable, heading_index: int) -> RateTable:
    """Mend a table from R's write.table, whose row numbers have no heading.

    Without one, each other heading stands a column too early.
    """
    heading = table.grid[heading_index]
    first_row = first_filled_row(rows_below(table.grid, heading_index))
    has_extra_cell = len(first_row) == len(heading) + 1
    if has_extra_cell and names_date(heading[0]) and first_row[0] == "1" and is_date(first_row[1]):
        grid = list(table.grid)
        grid[heading_index] = ["", *heading]
        return replace(table, grid=grid)
    return table


def _split_side_by_side(table: RateTable, heading_index: int) -> list[RateTable]:
    """Split downloads that were pasted beside each other, each with its own dates."""
    starts = _starts_of_later_downloads(table.grid, heading_index)
    if not starts:
        return [table]
    tables = []
    for start, end in zip([0, *starts], [*starts, None], strict=True):
        grid: Grid = []
        for index, row in enumerate(table.grid):
            if index < heading_index and _is_title_in_first_column(row):
                grid.append(row)  # It speaks of every download.
            else:
                # Blanks keep each cell in its own column, so that a message can name it.
                blanks = [None] * start
                grid.append(_without_closing_blanks([*blanks, *row[start:end]]))
        tables.append(replace(table, grid=grid))
    return tables


def _starts_of_later_downloads(grid: Grid, heading_index: int) -> list[int]:
    """Return the first column of each download after the first."""
    heading = grid[heading_index]
    dates = date_columns(heading, rows_below(grid, heading_index))
    rates = rate_columns(heading)
    # If the first download has its dates on the left, so do the others.
    if dates[0] < rates[0]:
        leading, trailing = dates, rates
    else:
        leading, trailing = rates, dates
    return [
        column
        for column_before, column in pairwise(sorted([*dates, *rates]))
        if column_before in trailing and column in leading and column < max(trailing)
    ]


def _is_title_in_first_column(row: Row) -> bool:
    return bool(row) and not is_blank(row[0]) and all(map(is_blank, row[1:]))


@dataclass(frozen=True)
class _StackedColumns:
    """The columns of a table that has a row for each date and maturity."""

    series: int
    """The column that names each row's maturity."""
    rate: int


def _stacked_columns(row: Row) -> _StackedColumns | None:
    """Return the columns of a stacked table, if this row is the heading of one."""
    if not any(map(names_date_or_time, row)):
        return None
    series_columns = _columns_headed_with(_SERIES_WORDS, row)
    value_columns = _columns_headed_with(_RATE_WORDS, row)
    if len(series_columns) == len(value_columns) == 1 and series_columns != value_columns:
        return _StackedColumns(series_columns[0], value_columns[0])
    return None


def _columns_headed_with(known_words: set[str], row: Row) -> list[int]:
    return [
        column
        for column, cell in enumerate(row)
        if known_words.intersection(words(cell)) and not names_date(cell)
    ]


def _unstacked(table: RateTable, heading_index: int, columns: _StackedColumns) -> list[RateTable]:
    """Split a stacked table into a table for each maturity."""
    titles = table.grid[:heading_index]
    heading = table.grid[heading_index]
    body = table.grid[heading_index + 1 :]
    row_labels = [cell_at(body, index, columns.series) for index in range(len(body))]
    labels = [label for label in dict.fromkeys(row_labels) if names_rate(label)]

    # The unit of bare numbers shows only when they are seen together.
    bare_labels = {
        i: label for i, label in enumerate(labels) if is_number(label) and maturity(label)
    }
    unit_clauses = clauses([*titles, [heading[columns.series]]])
    months_of_bare_labels = maturity_columns(bare_labels, unit_clauses, table.place)

    tables = []
    for index, label in enumerate(labels[:_MOST_STACKED_SERIES]):
        own_heading = list(heading)
        own_heading[columns.series] = "Series"
        own_heading[columns.rate] = label
        if index in months_of_bare_labels:
            own_heading[columns.rate] = f"{months_of_bare_labels[index]:g} months"
        # The rows of other maturities become blank, so that every row keeps its number.
        own_rows = [
            row if row_label == label else []
            for row, row_label in zip(body, row_labels, strict=True)
        ]
        # The old heading of the rates may name their unit, so it is kept as a title.
        grid = [*titles, [heading[columns.rate]], own_heading, *own_rows]
        tables.append(replace(table, grid=grid, first_row=table.first_row - 1))
    return tables

"""Merged cells, read as a person reads them.

A file holds a merged cell's value in its top left corner, and leaves the rest blank. On screen, the
value stands for every row and column of the table that the cell covers. But people also merge cells
only to make room, for a title or for a tall row or wide column, and those must not be repeated.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from esg_xl.core.values import CellValue, is_blank
from esg_xl.files.tables.xlsx.cells import Area, cell_at

# A table's heading is among its first rows, so later rows need not be remembered.
_ROWS_THAT_SHOW_THE_COLUMNS = 200


@dataclass(frozen=True)
class _MergedCell:
    area: Area
    value: CellValue


def fill_merged_cells(
    rows: Iterable[list[CellValue]], merged_areas: Sequence[Area]
) -> Iterator[list[CellValue]]:
    """Yield a tab's rows, with each merged cell's value in the table's cells that it covers.

    The value goes down into each row that has a value of its own. It goes across only in a row
    that holds something else too, and only into columns that an earlier row fills separately.

    >>> rows = [["Title"], ["name", "start"], ["base", 202412], ["up"]]
    >>> list(fill_merged_cells(rows, [Area.parse("A1:B1"), Area.parse("B3:B4")]))
    [['Title'], ['name', 'start'], ['base', 202412], ['up', 202412]]
    """
    if not merged_areas:
        yield from rows
        return
    areas_by_top_row = defaultdict(list)
    for area in merged_areas:
        areas_by_top_row[area.row].append(area)

    covering: list[_MergedCell] = []
    earlier_rows: set[frozenset[int]] = set()  # The columns in which each had values of its own.
    for row, cells in enumerate(rows):
        covering = [merged for merged in covering if row < merged.area.row + merged.area.rows]
        for area in areas_by_top_row.get(row, ()):
            covering.append(_MergedCell(area, cell_at([cells], 0, area.column)))
        for merged in covering:
            _clear_hidden_cells(cells, row, merged.area)
        own_columns = frozenset(j for j, cell in enumerate(cells) if not is_blank(cell))
        if own_columns:
            for merged in covering:
                for column in _columns_to_fill(merged.area, own_columns, earlier_rows):
                    cells.extend([None] * (column + 1 - len(cells)))
                    cells[column] = merged.value
        if len(earlier_rows) < _ROWS_THAT_SHOW_THE_COLUMNS:
            earlier_rows.add(own_columns)
        yield cells


def _clear_hidden_cells(cells: list[CellValue], row: int, area: Area) -> None:
    """Clear any old values that lie unseen under a merged cell."""
    for column in range(area.column, min(area.column + area.columns, len(cells))):
        if (row, column) != (area.row, area.column):
            cells[column] = None


def _columns_to_fill(
    area: Area, own_columns: frozenset[int], earlier_rows: Iterable[frozenset[int]]
) -> set[int]:
    """Return the columns of one row in which a merged cell's value counts."""
    columns = {area.column}
    is_title = own_columns == {area.column}
    if area.columns > 1 and not is_title:
        covered = range(area.column, area.column + area.columns)
        for filled in earlier_rows:
            separate = [column for column in filled if column in covered]
            if len(separate) > 1:
                columns.update(separate)
    return columns

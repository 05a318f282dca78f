"""A block of a workbook as a table for the readers of files, so that both take the same things."""

from dataclasses import dataclass, replace
from decimal import Decimal

from esg_xl.core.values import CellValue
from esg_xl.excel.workbook.book import Book, checked_value
from esg_xl.excel.workbook.contents import Grid
from esg_xl.excel.workbook.fields import Name
from esg_xl.files.imports.results.layout import HeadedTable
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.merged import fill_merged_cells


@dataclass(frozen=True, kw_only=True)
class PastedTable(HeadedTable):
    """A table in a workbook, whose errors name cells as Excel does."""

    area: Area

    def place_of(self, row: int, column: int | None = None) -> str:
        if column is None:
            return str(self.area.block(row, 0, 1, self.area.columns))
        return str(self.area.cell(row, column))


def pasted_table(book: Book, name: Name, title: str, rows: Grid) -> PastedTable:
    """Return rows that were read from a name's cells as a table. Messages call it `title`."""
    area = book.area(name)
    return PastedTable(
        title,
        lambda: (list(row) for row in rows),
        area.sheet,
        dates_from_1904=book.dates_from_1904,
        area=area,
    )


def rows_of_inputs(book: Book, name: Name) -> Grid:
    """Return a block's checked rows, with a merged cell's value in each row that it covers."""
    area = book.area(name)
    rows: Grid = []
    for down, row in enumerate(book.table(name)):
        rows.append([checked_value(value, area.cell(down, i)) for i, value in enumerate(row)])
    merged_areas = [
        replace(merged, row=merged.row - area.row, column=merged.column - area.column)
        for merged in book.merged_areas(area.block(0, 0, max(len(rows), 1), area.columns))
    ]
    return list(fill_merged_cells((list(row) for row in rows), merged_areas))


def rows_of_amounts(book: Book, name: Name) -> Grid:
    """Return the checked rows of a block that holds amounts of money."""
    area = book.area(name)
    rows: Grid = []
    for down, row in enumerate(book.table(name)):
        rows.append([_amount(value, area, down, across) for across, value in enumerate(row)])
    return rows


def _amount(value: CellValue | Decimal, area: Area, down: int, across: int) -> CellValue:
    # Excel cuts a cell that is formatted as currency to four places, which does money no harm.
    if isinstance(value, float | Decimal):
        return float(value)
    return checked_value(value, area.cell(down, across))

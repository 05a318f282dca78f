"""A block of a workbook as a table for the readers of files, so that both take the same things."""

from dataclasses import dataclass, replace
from decimal import Decimal

from esg_xl.core.errors import InputError
from esg_xl.core.values import CellValue, is_blank
from esg_xl.excel.workbook.book import Book, checked_value
from esg_xl.excel.workbook.contents import Grid
from esg_xl.excel.workbook.fields import Field, Name
from esg_xl.files.imports.results.layout import HeadedTable
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.merged import fill_merged_cells


@dataclass(frozen=True, kw_only=True)
class PastedTable(HeadedTable):
    """A table in a workbook, whose errors name cells as Excel does."""

    area: Area

    def place_of(self, row: int, column: int | None = None) -> str:
        if column is None:
            return str(self.area.block(row, 0, 1, self.area.columns))
        return str(self.area.cell(row, column))


def pasted_table(book: Book, area: Area, title: str, rows: Grid) -> PastedTable:
    """Return rows that were read from an area as a table. Messages call the table `title`."""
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


def pasted_amounts(book: Book, name: Name, title: str) -> PastedTable:
    """Return a table that the user has pasted under ready-made headings. It must not be empty."""
    area = book.area(name)
    rows = rows_of_amounts(book, name)
    if len(rows) < 2:
        raise InputError(
            str(area.cell(1, 0)),
            "is empty. Paste a row for each scenario, starting in this cell.",
            code="no-rows",
        )
    row_below = area.block(area.rows, 0, 1, area.columns)
    if not all(map(is_blank, book.read(row_below)[0])):
        raise InputError(
            str(row_below.cell()),
            f"is past the end of the table, which takes {area.rows - 1:,} rows. For a longer "
            "table, keep it in a file of its own.",
            code="too-large",
        )
    return pasted_table(book, area, title, without_unused_headings(rows))


def without_unused_headings(rows: Grid) -> Grid:
    """Return a table's rows, without any ready-made heading that has nothing under it."""
    typed_headings, *body = rows
    headings = []
    for across, heading in enumerate(typed_headings):
        is_unused = all(is_blank(cell_at(body, down, across)) for down in range(len(body)))
        headings.append(None if is_unused else heading)
    while headings and is_blank(headings[-1]):
        headings.pop()
    return [headings, *body]


def amount_in(book: Book, field: Field, down: int = 0, required: bool = True) -> CellValue:
    """Return the amount of money in a field's cell, which may be formatted as currency."""
    area = book.area(field)
    amount = _amount(book.read(area)[down][0], area, down, 0)
    if not is_blank(amount):
        return amount
    if required:
        place = f"{area.cell(down)} ({field.label})"
        raise InputError(place, "is empty. Enter an amount.", code="empty")
    return None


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

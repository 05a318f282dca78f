"""A block of a workbook as a table for the readers of files, so that both take the same things."""

from dataclasses import dataclass
from decimal import Decimal

from esg_xl.excel.workbook.book import Book, strict
from esg_xl.excel.workbook.fields import Name
from esg_xl.files.imports.results.layout import HeadedTable
from esg_xl.files.tables.xlsx.cells import Area, Grid


@dataclass(frozen=True, kw_only=True)
class PastedTable(HeadedTable):
    area: Area

    def place_of(self, row: int, column: int | None = None) -> str:
        if column is None:
            return str(self.area.block(row, 0, 1, self.area.columns))
        return str(self.area.cell(row, column))


def pasted_table(book: Book, name: Name, title: str, money: bool = False) -> PastedTable:
    """Excel cuts a cell formatted as currency to four places, which does `money` no harm."""
    area = book.area(name)
    rows = [
        [
            float(value)
            if money and isinstance(value, float | Decimal)
            else strict(value, area.cell(down, across))
            for across, value in enumerate(cells)
        ]
        for down, cells in enumerate(book.table(name))
    ]
    return table_of(rows, area, title, book.date1904)


def table_of(rows: Grid, area: Area, title: str, date1904: bool = False) -> PastedTable:
    return PastedTable(title, lambda: iter(rows), area.sheet, dates_from_1904=date1904, area=area)

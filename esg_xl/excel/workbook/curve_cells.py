"""The starting curve's ten cells."""

from esg_xl.core.errors import InputError
from esg_xl.core.values import is_blank
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import Name
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.treasury.curves import LABELS


def curve_cells(book: Book, name: Name) -> list[tuple[Area, object]]:
    """The ten cells of a curve, even with a blank row inserted among them."""
    cells, area = book.cells(name), book.area(name)
    if len(cells) > len(LABELS):
        cells = [(cell, value) for cell, value in cells if not is_blank(value)]
    if len(cells) != len(LABELS):
        raise InputError(f"{area} (starting curve)", "must hold ten rates, 3 months to 30 years.")
    return cells

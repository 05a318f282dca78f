"""Reading the Blends tab, for the Generate button, the Runs tab, the functions and Convert."""

from typing import TYPE_CHECKING

from esg_xl.excel.workbook.academy.fields import BLENDS
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import Field

if TYPE_CHECKING:
    from esg_xl.files.tables.reading import CellTable


def blends_on_tab(book: Book, switch: Field) -> "CellTable | None":
    """Return the tab's blends as a table, or None if it has none or `switch` is No."""
    if not (book.has(BLENDS) and book.value(switch)):
        return None
    if len(book.table(BLENDS)) < 2:
        return None
    # The readers of tables take time to load, and most runs have no blend.
    from esg_xl.excel.workbook.pasted import pasted_table, rows_of_inputs, without_unused_headings

    rows = rows_of_inputs(book, BLENDS)
    has_a_weight = any(len(row) > 1 for row in rows[1:])
    if has_a_weight:
        # A converted file need not have a fund that no blend uses.
        rows = without_unused_headings(rows)
    area = book.area(BLENDS)
    return pasted_table(book, area, f"{area.sheet} tab", rows)

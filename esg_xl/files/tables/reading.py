"""Any user's table as rows of cells: delimited text or a workbook, zipped or not."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import PurePath

from esg_xl.core.errors import InputError
from esg_xl.core.values import UNSAVED, StrPath, is_blank
from esg_xl.files.tables.text.decoding import LARGEST_FILE, decode, read_bytes
from esg_xl.files.tables.text.delimited import records, sniff_delimiter, split_cells
from esg_xl.files.tables.text.guards import (
    GZIP_MAGIC,
    ZIP_MAGIC,
    archive_files,
    refuse_web_page,
    unpacking,
)
from esg_xl.files.tables.xlsx.cells import Grid, column_letters
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook, is_workbook

_TABLES = (".csv", ".tsv", ".txt", ".xml", ".xlsx", ".xlsm", ".xls")


@dataclass(frozen=True)
class CellTable:
    """A text file or a tab. Blank rows are kept, as [], so `rows[i]` is Excel's row i + 1.

    Cells of text files are stripped text; a workbook's may also be numbers, dates or None.
    No row ends in a blank cell.
    """

    place: str
    each_row: Callable[[], Iterator[list[object]]]
    tab: str = ""
    delimiter: str = ""
    """Empty for a tab. With any but the comma, a comma in a number may be its decimal mark."""
    ends_in_mid_line: bool = False
    dates_from_1904: bool = False

    @cached_property
    def rows(self) -> Grid:
        return list(self.each_row())

    def head(self, count: int = 200) -> Grid:
        """The first rows alone, so that a large wrong file is refused quickly."""
        return list(islice(self.each_row(), count))

    def place_of(self, row: int, column: int | None = None) -> str:
        """For a message. Both count from 0."""
        across = "" if column is None else f", column {column_letters(column)}"
        return f"{self.place}, row {row + 1}{across}"


def read_tables(path: StrPath) -> list[CellTable]:
    """A table for a text file, each tab that holds anything, and each such file in a zip."""
    tables = []
    for place, content in contents(path):
        if is_workbook(content):
            tables += tab_tables(SavedWorkbook(place, content))
        else:
            tables.append(text_table(decode(content, place), place))
    tables = [table for table in tables if any(table.each_row())]
    if not tables:
        raise InputError(str(path), "is empty. Check that it is the right file.")
    return tables


def contents(path: StrPath) -> list[tuple[str, bytes]]:
    """The place and bytes of the file, or of each file in it that could hold a table."""
    place, content = str(path), read_bytes(path)
    with unpacking(place):
        if content.startswith(GZIP_MAGIC):
            found = [(place, gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE + 1))]
        elif content.startswith(ZIP_MAGIC) and not is_workbook(content):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                found = [
                    (f"{place}, file {name}", archive.read(name))
                    for name in archive_files(archive, place, LARGEST_FILE)
                    if name.lower().endswith(_TABLES) and PurePath(name).stem.lower() != "readme"
                ]
        else:
            return [(place, content)]
    if not found:
        raise InputError(place, "holds no CSV file or workbook. Check that it is the right file.")
    if len(found[0][1]) > LARGEST_FILE:
        raise InputError(place, "unpacks to more than the limit. Check that it is the right file.")
    return found


def text_table(text: str, place: str) -> CellTable:
    refuse_web_page(text, place)
    delimiter = sniff_delimiter(list(islice(records(text), 200)))

    def each_row() -> Iterator[list[object]]:
        for line in records(text):
            is_for_excel = re.fullmatch(r'"?sep=."?', line)
            yield [] if is_for_excel else _trimmed([*split_cells(line, delimiter, place)])

    return CellTable(place, each_row, delimiter=delimiter, ends_in_mid_line=text[-1:] != "\n")


def tab_tables(book: SavedWorkbook) -> list[CellTable]:
    return [
        CellTable(
            f"{book.place}, tab {tab}",
            partial(_tab_rows, book, tab),
            tab,
            dates_from_1904=book.dates_from_1904,
        )
        for tab in book.sheets
    ]


def _tab_rows(book: SavedWorkbook, tab: str) -> Iterator[list[object]]:
    for i, cells in enumerate(book.rows(tab)):
        if None in cells and (unsaved := book.unsaved_formulas(tab)):
            cells = [UNSAVED if (i, j) in unsaved else cell for j, cell in enumerate(cells)]
        yield _trimmed(cells)


def _trimmed(cells: list[object]) -> list[object]:
    while cells and is_blank(cells[-1]):
        cells.pop()
    return cells

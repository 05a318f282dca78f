"""Open any user's table as rows of cells: delimited text or a workbook, zipped or not."""

import gzip
import io
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.values import CellValue, StrPath, is_blank
from esg_xl.files.tables.text.decoding import LARGEST_FILE, decode, read_bytes
from esg_xl.files.tables.text.delimited import (
    declares_delimiter,
    records,
    sniff_delimiter,
    split_cells,
)
from esg_xl.files.tables.text.guards import (
    GZIP_MAGIC,
    ZIP_MAGIC,
    archive_files,
    refuse_web_page,
    unpacking,
)
from esg_xl.files.tables.xlsx.cells import Grid, column_letters
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook, is_workbook

_TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".xml", ".xlsx", ".xlsm", ".xls")
_FIRST_ROWS = 200


@dataclass(frozen=True)
class CellTable:
    """The rows of a text file or of a workbook's tab.

    A blank row is kept as [], so that `rows[i]` is Excel's row i + 1. No row ends in a blank cell.
    A text file's cells are stripped text. A workbook's may also be numbers, dates or None.
    """

    place: str
    """The file and tab, for messages."""
    each_row: Callable[[], Iterator[list[CellValue]]]
    """Reads the rows afresh, one at a time."""
    tab: str = ""
    delimiter: str = ""
    """Empty for a tab. With any but the comma, a comma in a number may be its decimal mark."""
    ends_in_mid_line: bool = False
    """True if the last line has no line end, so that the file may be cut off."""
    dates_from_1904: bool = False

    @cached_property
    def rows(self) -> Grid:
        """All the rows."""
        return list(self.each_row())

    def head(self, count: int = _FIRST_ROWS) -> Grid:
        """Return the first rows alone, so that a large wrong file can be refused quickly."""
        return list(islice(self.each_row(), count))

    def place_of(self, row: int, column: int | None = None) -> str:
        """Return the place of a row or cell, for a message. Both indexes count from 0."""
        place = f"{self.place}, row {row + 1}"
        if column is None:
            return place
        return f"{place}, column {column_letters(column)}"


class FileContent(NamedTuple):
    """The bytes of a file, or of one file in a zip."""

    place: str
    content: bytes


def read_tables(path: StrPath) -> list[CellTable]:
    """Return the tables that hold anything: a text file, each tab, or each of those in a zip."""
    tables = []
    for place, content in contents(path):
        if is_workbook(content):
            tables += tab_tables(SavedWorkbook(place, content))
        else:
            tables.append(text_table(decode(content, place), place))
    tables = [table for table in tables if any(table.each_row())]
    if not tables:
        raise InputError(str(path), "is empty. Check that it is the right file.", code="empty")
    return tables


def contents(path: StrPath) -> list[FileContent]:
    """Return a file's bytes. If it is zipped, return each file in it that could hold a table."""
    place = str(path)
    content = read_bytes(path)
    if content.startswith(GZIP_MAGIC):
        return [FileContent(place, _gunzipped(content, place))]
    with unpacking(place):
        if content.startswith(ZIP_MAGIC) and not is_workbook(content):
            return _tables_in_zip(content, place)
    return [FileContent(place, content)]


def _gunzipped(content: bytes, place: str) -> bytes:
    with unpacking(place):
        unzipped = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LARGEST_FILE + 1)
    if len(unzipped) > LARGEST_FILE:
        raise InputError(
            place,
            "is too large once it is unzipped. Check that it is the right file.",
            code="too-large",
        )
    return unzipped


def _tables_in_zip(content: bytes, place: str) -> list[FileContent]:
    files = []
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for name in archive_files(archive, place, LARGEST_FILE):
            is_readme = PurePath(name).stem.lower() == "readme"
            if name.lower().endswith(_TABLE_EXTENSIONS) and not is_readme:
                files.append(FileContent(f"{place}, file {name}", archive.read(name)))
    if not files:
        raise InputError(
            place,
            "holds no CSV file or workbook. Check that it is the right file.",
            code="no-table-in-zip",
        )
    return files


def text_table(text: str, place: str) -> CellTable:
    """Return delimited text as a table, with the delimiter that its first lines show."""
    refuse_web_page(text, place)
    delimiter = sniff_delimiter(list(islice(records(text), _FIRST_ROWS)))

    def each_row() -> Iterator[list[CellValue]]:
        for line in records(text):
            if declares_delimiter(line):
                yield []
            else:
                yield _without_closing_blanks([*split_cells(line, delimiter, place)])

    return CellTable(place, each_row, delimiter=delimiter, ends_in_mid_line=not text.endswith("\n"))


def tab_tables(book: SavedWorkbook) -> list[CellTable]:
    """Return a table for each of a workbook's tabs. No cell is read yet."""
    return [
        CellTable(
            place=f"{book.place}, tab {tab}",
            each_row=partial(_tab_rows, book, tab),
            tab=tab,
            dates_from_1904=book.dates_from_1904,
        )
        for tab in book.sheets
    ]


def _tab_rows(book: SavedWorkbook, tab: str) -> Iterator[list[CellValue]]:
    for cells in book.rows(tab):
        yield _without_closing_blanks(cells)


def _without_closing_blanks(cells: list[CellValue]) -> list[CellValue]:
    while cells and is_blank(cells[-1]):
        cells.pop()
    return cells

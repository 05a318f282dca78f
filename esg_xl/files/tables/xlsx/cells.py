"""Spreadsheet cells: their addresses, and what an error cell reads as."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from esg_xl.core.values import CellValue

EXCEL_ROWS = 1_048_576
OUR_AUTHOR = "esg-xl"
"""The author that every workbook of ours names in its properties."""

ERROR_VALUES = {
    2000: "#NULL!",
    2007: "#DIV/0!",
    2015: "#VALUE!",
    2023: "#REF!",
    2029: "#NAME?",
    2036: "#NUM!",
    2042: "#N/A",
    2045: "#SPILL!",
    2050: "#CALC!",
}
"""The text of each error value, by the number that VBA's CVErr takes."""

_SHEET = r"(?:'((?:[^']|'')+)'|([\w.]+))!"
_CELL = r"\$?([A-Z]{1,3})\$?(\d+)"
REFERENCE = re.compile(rf"(?:{_SHEET})?{_CELL}(?::{_CELL})?")
"""A reference to a cell or a block, with or without its sheet."""

Grid = list[list[CellValue]]
"""Rows of values. Rows may differ in length, and an error cell holds its text, such as "#N/A"."""

_Value = TypeVar("_Value")
_LETTERS = 26


def column_letters(column: int) -> str:
    """Return the letters of a column that is counted from 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    last_letter = chr(ord("A") + column % _LETTERS)
    if column < _LETTERS:
        return last_letter
    return column_letters(column // _LETTERS - 1) + last_letter


def _column_of(letters: str) -> int:
    """Return the column, counted from 0, that has these letters."""
    number = 0
    for letter in letters:
        number = number * _LETTERS + ord(letter) - ord("A") + 1
    return number - 1


def cell_at(grid: Sequence[Sequence[_Value]], row: int, column: int) -> _Value | None:
    """Return a cell's value, or None if the cell lies outside the grid."""
    if 0 <= row < len(grid) and 0 <= column < len(grid[row]):
        return grid[row][column]
    return None


@dataclass(frozen=True)
class Area:
    """A block of cells on a sheet. Its first row and column count from 0."""

    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @classmethod
    def parse(cls, reference: str, sheet: str = "") -> "Area | None":
        """Return the block that a reference points at, or None if the text is no reference.

        `sheet` is used if the reference names none.

        >>> str(Area.parse("='Q''4'!$B$2:$C$9")), Area.parse("=#REF!$A$1")
        ("Q'4!B2:C9", None)
        """
        match = REFERENCE.fullmatch(reference.removeprefix("="))
        if not match:
            return None
        quoted_sheet, plain_sheet, left, top, right, bottom = match.groups()
        if quoted_sheet:
            sheet = quoted_sheet.replace("''", "'")
        elif plain_sheet:
            sheet = plain_sheet
        rows = int(bottom or top) - int(top) + 1
        columns = _column_of(right or left) - _column_of(left) + 1
        return cls(sheet, int(top) - 1, _column_of(left), rows, columns)

    def cell(self, down: int = 0, across: int = 0) -> "Area":
        """Return the one cell that lies so far from this block's top left corner."""
        return self.block(down, across, 1, 1)

    def block(self, down: int, across: int, rows: int, columns: int) -> "Area":
        """Return a block that starts so far from this block's top left corner."""
        return Area(self.sheet, self.row + down, self.column + across, rows, columns)

    def each(self) -> Iterator["Area"]:
        """Yield the block's cells, row by row."""
        for down in range(self.rows):
            for across in range(self.columns):
                yield self.cell(down, across)

    def within(self, grid: Sequence[Sequence[_Value]]) -> list[list[_Value | None]]:
        """Return the block's values, given those of the whole sheet."""
        rows = range(self.row, self.row + self.rows)
        columns = range(self.column, self.column + self.columns)
        return [[cell_at(grid, row, column) for column in columns] for row in rows]

    def address(self, lock: str = "") -> str:
        """Return the block's address without its sheet. A `lock` of "$" makes it absolute.

        >>> Area("MRP", 4, 1, 2, 1).address("$")
        '$B$5:$B$6'
        """
        first = f"{lock}{column_letters(self.column)}{lock}{self.row + 1}"
        if self.rows == 1 and self.columns == 1:
            return first
        last_column = column_letters(self.column + self.columns - 1)
        return f"{first}:{lock}{last_column}{lock}{self.row + self.rows}"

    @property
    def reference(self) -> str:
        """The block's address as a formula on any sheet would write it."""
        return f"'{self.sheet}'!{self.address('$')}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address()}"

"""Spreadsheet cells: their addresses, and what an error cell reads as."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

EXCEL_ROWS = 1_048_576
# By the number that VBA's CVErr takes.
ERROR_VALUES = {2000: "#NULL!", 2007: "#DIV/0!", 2015: "#VALUE!", 2023: "#REF!", 2029: "#NAME?"}
ERROR_VALUES |= {2036: "#NUM!", 2042: "#N/A", 2045: "#SPILL!", 2050: "#CALC!"}

_CELL = r"\$?([A-Z]{1,3})\$?(\d+)"
REFERENCE = re.compile(rf"(?:(?:'((?:[^']|'')+)'|([\w.]+))!)?{_CELL}(?::{_CELL})?")

# Rows of values. Rows may differ in length, and an error cell holds its text, such as "#N/A".
Grid = list[list[object]]


def column_letters(column: int) -> str:
    """From 0.

    >>> column_letters(0), column_letters(27)
    ('A', 'AB')
    """
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def cell_at(grid: Grid, row: int, column: int) -> object:
    return grid[row][column] if 0 <= row < len(grid) and 0 <= column < len(grid[row]) else None


@dataclass(frozen=True)
class Area:
    """A block of cells; row and column count from 0."""

    sheet: str
    row: int
    column: int
    rows: int = 1
    columns: int = 1

    @classmethod
    def parse(cls, reference: str, sheet: str = "") -> "Area | None":
        """
        >>> str(Area.parse("='Q''4'!$B$2:$C$9")), Area.parse("=#REF!$A$1")
        ("Q'4!B2:C9", None)
        """
        found = REFERENCE.fullmatch(reference.removeprefix("="))
        if not found:
            return None
        quoted, plain, left, top, right, bottom = found.groups()
        first, last = (
            sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))
            for letters in (left, right or left)
        )
        rows = int(bottom or top) - int(top) + 1
        sheet = quoted.replace("''", "'") if quoted else plain or sheet
        return cls(sheet, int(top) - 1, first - 1, rows, last - first + 1)

    def cell(self, down: int = 0, across: int = 0) -> "Area":
        return self.block(down, across, 1, 1)

    def block(self, down: int, across: int, rows: int, columns: int) -> "Area":
        return Area(self.sheet, self.row + down, self.column + across, rows, columns)

    def each(self) -> Iterator["Area"]:
        """Its cells, row by row."""
        return (self.cell(i, j) for i in range(self.rows) for j in range(self.columns))

    def within(self, grid: Grid) -> Grid:
        """Its values, from those of the whole sheet."""
        columns = range(self.column, self.column + self.columns)
        return [[cell_at(grid, self.row + i, j) for j in columns] for i in range(self.rows)]

    def address(self, lock: str = "") -> str:
        """
        >>> Area("MRP", 4, 1, 2, 1).address("$")
        '$B$5:$B$6'
        """
        corners = [(0, 0), (self.rows - 1, self.columns - 1)]
        return ":".join(
            f"{lock}{column_letters(self.column + across)}{lock}{self.row + down + 1}"
            for down, across in dict.fromkeys(corners)
        )

    @property
    def reference(self) -> str:
        """As a formula on any sheet would write it."""
        return f"'{self.sheet}'!{self.address('$')}"

    def __str__(self) -> str:
        return f"{self.sheet}!{self.address()}"

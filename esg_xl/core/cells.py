"""Spreadsheet cells: their addresses, and what an error cell reads as."""

from dataclasses import dataclass

EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
ERROR_VALUES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!")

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

    def cell(self, down: int = 0, across: int = 0) -> "Area":
        return Area(self.sheet, self.row + down, self.column + across)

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

"""A worksheet function's arguments, which come as single values or as a range's rows of values."""

from collections.abc import Sequence
from typing import TypeAlias

from esg_xl.core.errors import InputError
from esg_xl.core.values import CellValue, is_blank
from esg_xl.excel.workbook.book import checked_value

CellOrRange: TypeAlias = CellValue | tuple["CellOrRange", ...]
"""An argument as COM delivers it. A range is a tuple of rows. An array may be one flat tuple."""

NumberRows = Sequence[Sequence[float]]
Answer = float | NumberRows

_ARGUMENTS_THAT_TAKE_A_RANGE = (
    "maturities",
    "par_curve",
    "long_rates",
    "percentiles",
    "values",
    "reserves",
)


def checked_argument(sent: CellOrRange, name: str) -> CellOrRange:
    """Return an argument as its function takes it, or None if it is left out or empty."""
    if isinstance(sent, tuple) and name not in _ARGUMENTS_THAT_TAKE_A_RANGE:
        values = all_values(sent)
        if len(values) > 1:
            raise InputError(
                name,
                f"takes one value, but was given {len(values):,}. Refer to a single cell.",
                code="wrong-shape",
            )
        sent = values[0]  # A function such as ROW() gives an array of one value.
    return None if is_blank(sent) else _checked(sent, name)


def _checked(sent: CellOrRange, name: str) -> CellOrRange:
    if isinstance(sent, tuple):
        return tuple(_checked(item, name) for item in sent)
    return checked_value(sent, name)


def all_values(cells: CellOrRange) -> list[CellValue]:
    """Return a range's values row by row, with None for each blank."""
    if isinstance(cells, tuple):
        return [value for row in cells for value in all_values(row)]
    return [None if is_blank(cells) else cells]


def row_or_column(cells: CellOrRange, name: str) -> list[CellValue]:
    """Return the values of one row or one column.

    A block is refused. It holds several lists, and to run them together would mislead.
    """
    values = all_values(cells)
    if 1 < _width(cells) < len(values):
        raise InputError(
            name,
            "has several rows and several columns. Give one row or one column.",
            code="wrong-shape",
        )
    return values


def in_shape_of(cells: CellOrRange, numbers: Sequence[float]) -> NumberRows:
    """Return a number for each of a range's cells, in rows of that range's width."""
    width = _width(cells)
    return [list(numbers[first : first + width]) for first in range(0, len(numbers), width)]


def _width(cells: CellOrRange) -> int:
    if isinstance(cells, tuple) and isinstance(cells[0], tuple):
        return len(cells[0])
    return len(all_values(cells))

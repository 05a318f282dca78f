"""Numbers with decimal and thousands marks.

A *figure* is a rate or a fund's wealth. It seldom runs to thousands, so a lone comma in it is a
decimal mark. An *amount* is money, where a lone comma may be either mark. One amount is read by
`core.money`, since amounts are also typed as flags and arguments.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import SWAP_MARKS, as_money
from esg_xl.core.values import CellValue, parse_number
from esg_xl.files.cells.missing import stands_for_a_number

_SIGN = r"[-+\N{MINUS SIGN}]?"
_NUMBER = re.compile(rf"{_SIGN}(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{{1,3}})? ?%?", re.IGNORECASE)
# A number that has both marks, such as 1,080.00 or 1.080,00, shows for itself which is which.
_GROUPED_WITH_POINT = re.compile(rf"{_SIGN}[1-9]\d{{0,2}}(,\d{{3}})+\.\d+")
_GROUPED_WITH_COMMA = re.compile(rf"{_SIGN}[1-9]\d{{0,2}}(\.\d{{3}})+,\d+")
_ONE_DECIMAL_COMMA = re.compile(rf"{_SIGN}\d*,\d+(e[-+]?\d+)? ?(%|bps?)?", re.IGNORECASE)
_BEFORE_THOUSANDS_COMMA = re.compile(r"[-+($ ]*[1-9]\d{0,2}(,\d{3})*")
_AFTER_THOUSANDS_COMMA = re.compile(r"\d{3}(\.\d*)?[-) ]*")


def is_number(cell: CellValue) -> bool:
    """Return whether a cell holds a figure, with either decimal mark and perhaps a percent sign."""
    text = str(cell).strip()
    if _NUMBER.fullmatch(text):
        return True
    return bool(_GROUPED_WITH_POINT.fullmatch(text) or _GROUPED_WITH_COMMA.fullmatch(text))


def is_meant_as_number(cell: CellValue) -> bool:
    """Return whether a cell holds a figure, or something like N/A or #REF! in a figure's place."""
    return is_number(cell) or stands_for_a_number(cell)


def is_amount(cell: CellValue) -> bool:
    """Return whether a cell holds an amount of money, with either decimal mark."""
    return as_money(cell) is not None or as_money(cell, decimal_comma=True) is not None


def with_decimal_point(cell: CellValue) -> CellValue:
    """Return a figure such as "4,25" or "12,5 bp" with a decimal point. Other cells are unchanged.

    >>> with_decimal_point("4,25%"), with_decimal_point("1,2,3"), with_decimal_point(4.25)
    ('4.25%', '1,2,3', 4.25)
    """
    if isinstance(cell, str) and _ONE_DECIMAL_COMMA.fullmatch(cell.strip()):
        return cell.replace(",", ".")
    return cell


def figures_have_decimal_comma(cells: Sequence[str]) -> bool:
    """Return whether the comma is the decimal mark of a table of figures."""
    with_comma = [cell for cell in cells if "," in cell and is_number(cell)]
    if not with_comma:
        return False
    if any(map(_GROUPED_WITH_COMMA.fullmatch, with_comma)):
        return True
    return not any("." in cell and is_number(cell) for cell in cells)


def parse_figure(cell: str, place: str, *, decimal_comma: bool = False) -> float:
    """Return the figure in a cell of a table whose decimal mark is known.

    The other mark is taken to separate thousands only if the cell has decimals too.

    >>> parse_figure("1,080.00", "A1"), parse_figure("4,79%", "A1", decimal_comma=True)
    (1080.0, 0.0479)
    """
    if decimal_comma:
        cell = cell.translate(SWAP_MARKS)
    if _GROUPED_WITH_POINT.fullmatch(cell):
        cell = cell.replace(",", "")
    return parse_number(cell, place)


@dataclass(frozen=True)
class AmountMarks:
    """What a table's amounts show of their decimal mark."""

    is_decimal_comma: bool = False
    first_unclear: int | None = None
    """If no amount shows the mark, the index of the first one that depends on it, like 1,234."""


def find_amount_marks(cells: Iterable[CellValue]) -> AmountMarks:
    """Return the decimal mark of amounts. It is the comma only if some can be read no other way.

    >>> find_amount_marks(["1.234", "12,5"]).is_decimal_comma
    True
    >>> find_amount_marks(["12", "1,234"])
    AmountMarks(is_decimal_comma=False, first_unclear=1)
    """
    is_decimal_comma = False
    first_unclear = None
    for index, cell in enumerate(cells):
        with_point = as_money(cell)
        with_comma = as_money(cell, decimal_comma=True)
        if with_point == with_comma:
            continue
        if with_comma is None:
            return AmountMarks()
        if with_point is None:
            is_decimal_comma = True
        elif first_unclear is None:
            first_unclear = index
    if is_decimal_comma:
        return AmountMarks(is_decimal_comma=True)
    return AmountMarks(first_unclear=first_unclear)


def may_be_split_amount(left: CellValue, right: CellValue) -> bool:
    """Return whether two neighbouring cells could be one amount, split at a thousands comma.

    Only a file with commas between its cells can have this fault.

    >>> may_be_split_amount("1", "980.00"), may_be_split_amount("1", "98.00")
    (True, False)
    """
    return bool(
        _BEFORE_THOUSANDS_COMMA.fullmatch(str(left))
        and _AFTER_THOUSANDS_COMMA.fullmatch(str(right))
    )


def is_surely_split_amount(left: CellValue, right: CellValue) -> bool:
    """Return whether two cells are such as "1" and "080.00": no number is written with that 0."""
    return may_be_split_amount(left, right) and str(right).startswith("0")


def with_amounts_joined(cells: Sequence[CellValue]) -> list[str]:
    """Return a row's cells, with each run of cells that could be one amount joined up again.

    >>> with_amounts_joined(["1", "000.00", "940.00", "2", "010", "500.25"])
    ['1,000.00', '940.00', '2,010,500.25']
    """
    joined: list[str] = []
    for cell in cells:
        if joined and may_be_split_amount(joined[-1], cell):
            joined[-1] += f",{cell}"
        else:
            joined.append(str(cell))
    return joined


def split_amount_error(place: str, amount: str) -> InputError:
    """Return the refusal of a row in which this amount, such as "1,980.00", has no quotes."""
    return InputError(
        place,
        f"amounts seem to be split at a thousands comma, as in {shown(amount)}. Put quotes round "
        "each amount that has a comma, or save the amounts without thousands separators.",
        code="split-at-thousands",
    )

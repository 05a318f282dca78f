"""A function's arguments come as single values, or as a range's rows of them."""

from esg_xl.core.errors import InputError
from esg_xl.core.values import is_blank
from esg_xl.excel.workbook.book import strict
from esg_xl.files.tables.xlsx.cells import Grid

_TAKE_A_RANGE = ("maturities", "par_curve", "long_rates", "percentiles", "values", "reserves")


def taken(sent: object, argument: str) -> object:
    """What the function is given; None if the argument is left out or empty."""
    if isinstance(sent, tuple) and argument not in _TAKE_A_RANGE:
        cells = flat(sent)
        if len(cells) > 1:
            raise InputError(argument, f"takes one value, not {len(cells):,}. Name a single cell.")
        sent = cells[0]  # Such as ROW(), which gives an array of one.
    return None if is_blank(sent) else _strict(sent, argument)


def _strict(sent: object, argument: str) -> object:
    if isinstance(sent, tuple):
        return tuple(_strict(item, argument) for item in sent)
    return strict(sent, argument)


def flat(cells: object) -> list[object]:
    if isinstance(cells, list | tuple):
        return [value for row in cells for value in flat(row)]
    return [None if is_blank(cells) else cells]


def line(cells: object, field: str) -> list[object]:
    """One row or one column. A block is several lists, and to run them together would mislead."""
    if 1 < _width(cells) < len(flat(cells)):
        raise InputError(field, "has several rows and several columns. Give one row or one column.")
    return flat(cells)


def shaped(values: list[float], like: object) -> Grid:
    width = _width(like)
    return [list(values[i : i + width]) for i in range(0, len(values), width)]


def _width(cells: object) -> int:
    if isinstance(cells, list | tuple) and isinstance(cells[0], list | tuple):
        return len(cells[0])
    return len(flat(cells))

"""The Historical Curves tab as a History."""

from collections.abc import Iterator

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.values import is_blank, parse_rate, parse_whole
from esg_xl.excel.workbook.book import Book, strict
from esg_xl.excel.workbook.fields import HISTORY, HISTORY_TAB
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.history import History, HistoryRow

FIRST_RATE_COLUMN = 3
COLUMNS = FIRST_RATE_COLUMN + len(LABELS)
_YEARS, _MONTHS = range(1900, 2200), range(1, 13)


def history_rows(book: Book) -> Iterator[tuple[Month, Area, HistoryRow]]:
    """Each month that has a row, filled in or not, with the cells of its ten rates.

    A plain number in range is taken at once: naming its cell would cost more than reading it.
    """
    area = book.area(HISTORY)
    if area.columns != COLUMNS:
        raise InputError(
            str(area), "a column was added or removed, so the maturities are unsure. Undo that."
        )
    seen: dict[tuple[int, int], Area] = {}
    for row, (year, month, _, *typed) in enumerate(book.read(area)):
        if is_blank(month) and all(map(is_blank, typed)):
            continue  # A blank row, or a note in column A.
        cells = area.block(row, FIRST_RATE_COLUMN, 1, len(LABELS))
        when = _whole(year, cells, 0, _YEARS), _whole(month, cells, 1, _MONTHS)
        if (first := seen.setdefault(when, cells)) is not cells:
            raise InputError(
                str(cells), f"{Month(*when)} is also in {first}. Delete one of the rows."
            )
        rates = [
            value
            if value is None or (type(value) is float and 0 <= value < 0.2)
            else _rate(value, cells, point)
            for point, value in enumerate(typed)
        ]
        yield Month(*when), cells, tuple(rates)


def _whole(value: object, cells: Area, column: int, allowed: range) -> int:
    if (type(value) is float or type(value) is int) and value % 1 == 0 and int(value) in allowed:
        return int(value)
    place = f"{cells.cell(0, column - FIRST_RATE_COLUMN)} ({('year', 'month')[column]})"
    return parse_whole(value, place, allowed[0], allowed[-1])


def _rate(value: object, cells: Area, point: int) -> float | None:
    if is_blank(value):
        return None
    place = f"{cells.cell(0, point)} ({LABELS[point]} rate)"
    return parse_rate(strict(value, place), place)


def read_history(book: Book) -> History:
    rows = {m: row for m, _, row in history_rows(book) if row.count(None) < len(row)}
    return History(rows, f"the workbook's {HISTORY_TAB} tab")

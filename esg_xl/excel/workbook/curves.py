"""Reading a workbook's Treasury curves: the starting curve, and the Historical Curves tab."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import CellValue, is_blank, parse_rate, parse_whole
from esg_xl.excel.workbook.book import Book, ReadCell, checked_value
from esg_xl.excel.workbook.fields import HISTORY, HISTORY_TAB, Name, RunFields
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.treasury.curves import LABELS, Curve, parse_curve
from esg_xl.treasury.history import History, HistoryRow, same_rate

# A row of the history has its year, its month and a row number, and then the ten rates.
_YEAR_COLUMN = 0
_MONTH_COLUMN = 1
FIRST_RATE_COLUMN = 3
HISTORY_COLUMNS = FIRST_RATE_COLUMN + len(LABELS)

_YEARS = range(1900, 2200)
_MONTHS = range(1, 13)
_HIGHEST_PLAIN_RATE = 0.2


class MonthRow(NamedTuple):
    """A row of the Historical Curves tab."""

    month: Month
    cells: Area
    """The cells of its ten rates."""
    rates: HistoryRow

    def is_empty(self) -> bool:
        """Return whether the row is prepared for its month, but holds no rate yet."""
        return self.rates.count(None) == len(self.rates)


def curve_cells(book: Book, name: Name) -> list[ReadCell]:
    """Return the ten cells of a curve, even if the user has inserted a blank row among them."""
    cells = book.cells(name)
    if len(cells) > len(LABELS):
        cells = [cell for cell in cells if not is_blank(cell.value)]
    if len(cells) != len(LABELS):
        raise InputError(
            f"{book.area(name)} (starting curve)",
            "must hold ten rates, from 3 months to 30 years.",
            code="not-ten-rates",
        )
    return cells


def read_history(book: Book) -> History:
    """Return the months of the Historical Curves tab that have any rate."""
    rows = {row.month: row.rates for row in history_rows(book) if not row.is_empty()}
    return History(rows, f"the workbook's {HISTORY_TAB} tab")


def history_rows(book: Book) -> Iterator[MonthRow]:
    """Yield the row of each month on the Historical Curves tab, whether it has rates or not."""
    area = book.area(HISTORY)
    if area.columns != HISTORY_COLUMNS:
        raise InputError(
            str(area),
            "a column has been added or removed, so it is unclear which maturity each column "
            "holds. Undo that change.",
            code="history-columns-changed",
        )
    cells_by_month: dict[Month, Area] = {}
    for down, row in enumerate(book.read(area)):
        typed_rates = row[FIRST_RATE_COLUMN:]
        if is_blank(row[_MONTH_COLUMN]) and all(map(is_blank, typed_rates)):
            continue  # A blank row, or a user's remark in column A.
        cells = area.block(down, FIRST_RATE_COLUMN, 1, len(LABELS))
        month = _month_of_row(row, area, down)
        if month in cells_by_month:
            raise InputError(
                str(cells),
                f"{month} is also in {cells_by_month[month]}. Delete one of the rows.",
                code="repeated-date",
            )
        cells_by_month[month] = cells
        yield MonthRow(month, cells, _rates_of_row(typed_rates, cells))


# The tab has some 11,000 cells, and every press reads them. Naming a cell for an error costs more
# than reading it, so the next functions take a plain number in the usual range at once.


def _month_of_row(row: Sequence[CellValue], area: Area, down: int) -> Month:
    year = _plain_whole(row[_YEAR_COLUMN], _YEARS)
    if year is None:
        place = f"{area.cell(down, _YEAR_COLUMN)} (year)"
        year = parse_whole(row[_YEAR_COLUMN], place, _YEARS[0], _YEARS[-1])
    month = _plain_whole(row[_MONTH_COLUMN], _MONTHS)
    if month is None:
        place = f"{area.cell(down, _MONTH_COLUMN)} (month)"
        month = parse_whole(row[_MONTH_COLUMN], place, _MONTHS[0], _MONTHS[-1])
    return Month(year, month)


def _plain_whole(value: CellValue, allowed: range) -> int | None:
    """Return a value that is a whole number in range, or None if it needs a closer look."""
    if type(value) is float and value.is_integer():
        value = int(value)
    if type(value) is int and value in allowed:
        return value
    return None


def _rates_of_row(typed_rates: Sequence[CellValue], cells: Area) -> HistoryRow:
    rates: list[float | None] = []
    for point, value in enumerate(typed_rates):
        if type(value) is float and 0 <= value < _HIGHEST_PLAIN_RATE:
            rates.append(value)
        elif is_blank(value):
            rates.append(None)
        else:
            place = f"{cells.cell(0, point)} ({LABELS[point]} rate)"
            rates.append(parse_rate(checked_value(value, place), place))
    return tuple(rates)


def other_months_curve(book: Book, run: RunFields, history: History) -> Notice | None:
    """Return a warning if the starting curve is the history's curve for another month.

    That happens when the user changes the starting date and forgets the curve.
    """
    try:
        start = parse_month(book.value(run.start))
        curve = parse_curve([cell.value for cell in curve_cells(book, run.curve)])
    except InputError:
        return None  # A run that uses these cells says what is wrong with them.
    if _is_curve_of(start, curve, history):
        return None
    months = [month for month in history.rows if _is_curve_of(month, curve, history)]
    if not months:
        return None  # It is the user's own curve, which the run lists as a departure.
    advice = (
        "press Get starting curve from historical curves. If the workbook has no buttons, use "
        "the panel's button, or paste the values of the History column over the curve."
    )
    if not history.has_curve(start):
        advice = f"add its rates on the {HISTORY_TAB} tab, and {advice}"
    return warning(
        "other-months-curve",
        f"This run starts at {start}, but it uses the curve of {max(months)}, which is still in "
        f"{book.area(run.curve)}. To use the curve of {start}, {advice}",
    )


def _is_curve_of(month: Month, curve: Curve, history: History) -> bool:
    return history.has_curve(month) and all(map(same_rate, curve, history.curve(month)))

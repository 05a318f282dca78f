"""A row or column of dates. Whether the day or the month comes first is decided for all of them."""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import When, date_text, full_year, parse_when
from esg_xl.core.values import NO_SAVED_VALUE, UNSAVED, CellValue

_THREE_NUMBERS = re.compile(r"(\d{1,2})[-/. ]+(\d{1,2})[-/. ]+(\d{4}|\d\d)")
_SATURDAY = 5


class _NumericDate(NamedTuple):
    """A date such as 03/04/2025, whose day may be its first or its second number."""

    first: int
    second: int
    year: str


def is_date(cell: CellValue) -> bool:
    """Return whether a cell holds a day, a month or a quarter, in any spelling."""
    try:
        if _numeric_date(cell) is None:
            parse_when(cell, "")
    except InputError:
        return False
    return True


def read_dates(cells: Sequence[CellValue], place: Callable[[int], str], table: str) -> list[When]:
    """Return the date in each cell. For messages, `place` names a cell by its index."""
    numeric = {index: date for index, cell in enumerate(cells) if (date := _numeric_date(cell))}
    day_first_at = _date_that_shows_day_first(numeric, cells, place, table)
    is_day_first = day_first_at is not None

    dates = []
    for index, cell in enumerate(cells):
        try:
            if index in numeric:
                dates.append(_as_day(numeric[index], is_day_first))
            else:
                dates.append(parse_when(cell, ""))
        except ValueError:
            raise _not_a_date(cell, place(index)) from None

    with_short_year = [dates[index] for index, date in numeric.items() if len(date.year) == 2]
    if day_first_at is not None and any(map(_is_mid_month_weekend, with_short_year)):
        # 22-01-31 may have its year first. No rate is quoted on a weekend, so it probably has.
        raise InputError(
            table,
            f"in dates like {shown(cells[day_first_at])} the day and year could be swapped. "
            "Write the dates like 2025-12-31.",
            code="ambiguous-date",
        )
    return dates


def _numeric_date(cell: CellValue) -> _NumericDate | None:
    match = _THREE_NUMBERS.fullmatch(date_text(cell))
    if match is None:
        return None
    return _NumericDate(int(match[1]), int(match[2]), match[3])


def _date_that_shows_day_first(
    numeric: Mapping[int, _NumericDate],
    cells: Sequence[CellValue],
    place: Callable[[int], str],
    table: str,
) -> int | None:
    """Return the index of a date which shows that days come first, or None if months do."""
    day_first = [index for index, date in numeric.items() if date.first > 12]
    month_first = [index for index, date in numeric.items() if date.second > 12]
    if day_first and month_first:
        fewer, more = sorted((day_first, month_first), key=len)
        raise InputError(
            place(fewer[0]),
            f"{shown(cells[fewer[0]])} and {shown(cells[more[0]])} have the day and month in "
            "different orders. Write all dates like 2025-12-31.",
            code="mixed-date-orders",
        )
    if day_first:
        return day_first[0]
    if month_first:
        return None

    # Several dates that share a 1 are the 1st of their months, not the first days of January.
    if len(numeric) > 2:
        if all(date.first == 1 for date in numeric.values()):
            return min(numeric)
        if all(date.second == 1 for date in numeric.values()):
            return None
    if any(date.first != date.second for date in numeric.values()):
        raise InputError(
            table,
            f"in dates like {shown(cells[min(numeric)])} the day and month could be swapped. "
            "Write the dates like 2025-12-31, or include the month's last days.",
            code="ambiguous-date",
        )
    return None


def _as_day(date: _NumericDate, is_day_first: bool) -> When:
    year = full_year(date.year)
    if is_day_first:
        return When.on(dt.date(year, month=date.second, day=date.first))
    return When.on(dt.date(year, month=date.first, day=date.second))


def _not_a_date(cell: CellValue, place: str) -> InputError:
    if cell == UNSAVED:
        return InputError(place, NO_SAVED_VALUE, code="formula-not-calculated")
    return InputError(
        place, f"{shown(cell)} is not a date. Write it like 2025-12-31.", code="not-a-date"
    )


def _is_mid_month_weekend(when: When) -> bool:
    day = when.day
    if day is None:
        return False
    return day.weekday() >= _SATURDAY and day.day > 1 and day < when.month.last_business_day

"""The date of each row. All of a table's date columns count, and they must agree."""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import Month, When, month_by_name
from esg_xl.core.values import parse_whole
from esg_xl.files.imports.rates.headings import Heading
from esg_xl.files.tables.dates import read_dates
from esg_xl.files.tables.headings import names_date, time_unit, words

Column = Sequence[object]
Place = Callable[[int], str]

_YEAR, _QUARTER, _MONTH, _DAY = "year", "quarter", "month", "day"
_RANGES = {_YEAR: (1900, 2199), _QUARTER: (1, 4), _MONTH: (1, 12), _DAY: (1, 31)}


def read_days(
    heading: Heading, columns: Mapping[int, Column], place: Place, table: str
) -> tuple[list[dt.date], bool]:
    """The days, and whether the table is by month. A month stands for its last business day."""
    parts: dict[str, list[int]] = {}
    readings: list[tuple[object, list[When]]] = []
    for column, cells in columns.items():
        head = heading.dates[column]
        if part := _part_of_a_date(head, cells[0]):
            parts[part] = [_whole(c, part, f"{place(i)}, {part}") for i, c in enumerate(cells)]
        else:
            readings.append((head, _dates(head, cells, heading.says_month_end, place, table)))
    by_month = all(_is_by_month(head) for head, _ in readings) and _DAY not in parts
    if _YEAR in parts and ({_MONTH, _QUARTER} & parts.keys() or not readings):
        readings.append(("year and month", _joined(parts, heading, place, table)))
    if not readings:
        raise InputError(table, "has no column of years. Add one, or write months like 2025-12.")
    days = []
    for i, (first, *others) in enumerate(zip(*(dates for _, dates in readings), strict=True)):
        month = first.month
        own = {_YEAR: month.year, _MONTH: month.month}
        differing = [head for (head, dates) in readings if dates[i].month != month]
        differing += [part for part in own.keys() & parts if parts[part][i] != own[part]]
        if differing:
            raise InputError(
                place(i),
                f"its {shown(readings[0][0])} is in {month}, but its {shown(differing[0])} is not. "
                "Keep only the column that dates the rates.",
            )
        named = [when.day for when in (first, *others) if when.day]
        days.append(min(named, default=month.last_business_day))
    return days, by_month


def _is_by_month(head: object) -> bool:
    is_month = time_unit(head) in (1, 3) and not names_date(head)
    return is_month or words(head) == ("yyyymm",)


def _part_of_a_date(head: object, cell: object) -> str | None:
    text = str(cell).strip().lower()
    part = {12: _YEAR, 3: _QUARTER, 1: _MONTH}.get(time_unit(head) or 0)
    part = _DAY if words(head) == ("day",) else part
    pattern = r"\d{1,4}(\.0)?" if part == _YEAR else r"q?\d\d?(\.0)?|[a-z]+"
    return part if re.fullmatch(pattern, text) else None


def _whole(cell: object, part: str, place: str) -> int:
    text = str(cell).strip().lower()
    if part == _MONTH and (named := month_by_name(text)):
        return named
    return parse_whole(text.lstrip("q") if part == _QUARTER else cell, place, *_RANGES[part])


def _dates(head: object, cells: Column, at_end: bool, place: Place, table: str) -> list[When]:
    dates = read_dates(cells, place, table)
    if _is_by_month(head) or at_end:
        # Excel and FRED date a month on its 1st.
        on_the_1st = all(when.day is None or when.day.day == 1 for when in dates)
        return [When(when.month) for when in dates] if on_the_1st else dates
    if (bare := next((i for i, when in enumerate(dates) if when.day is None), None)) is not None:
        raise InputError(
            place(bare),
            f"{shown(cells[bare])} has no day, so its rates may be monthly averages. Download the "
            "daily series, or head the column 'month' if they are month-end rates.",
        )
    return dates


def _joined(
    parts: Mapping[str, list[int]], heading: Heading, place: Place, table: str
) -> list[When]:
    years = parts[_YEAR]
    months = parts.get(_MONTH) or [3 * quarter for quarter in parts.get(_QUARTER, ())]
    if not months and not any("end" in words(head) for head in heading.dates.values()):
        raise InputError(
            table,
            "has years but no months, so its rates may be yearly averages. Add a column of months, "
            "or head it 'Year end'.",
        )
    dates = [When(Month(*pair)) for pair in zip(years, months or [12] * len(years), strict=True)]
    for i, day in enumerate(parts.get(_DAY, ())):
        try:
            dates[i] = When.on(dt.date(years[i], dates[i].month.month, day))
        except ValueError:
            raise InputError(place(i), f"{dates[i].month} has no day {day}. Mend it.") from None
    return dates

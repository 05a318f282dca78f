"""Calendar months, the ways people write them, and time steps."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real

from esg_xl.core.errors import InputError, shown

STEPS = {"monthly": 1, "quarterly": 3, "semiannual": 6, "annual": 12}
MOST_YEARS = 150
MONTH_NAMES = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
EXCEL_EPOCH = dt.date(1899, 12, 30)

# Smaller serials (before 1958) could as well be a YYYYMM with a digit dropped, such as 20251.
_SERIALS = range(21_186, 109_574)
_HOW = "Write it like 202512, 2025-12, 12/31/2025 or Dec 2025."


@dataclass(frozen=True, order=True)
class Month:
    """
    >>> str(Month(2025, 12) + 1), Month(2025, 12).yyyymm
    ('2026-01', 202512)
    """

    year: int
    month: int

    @property
    def ordinal(self) -> int:
        return self.year * 12 + self.month - 1

    @property
    def yyyymm(self) -> int:
        return self.year * 100 + self.month

    def __add__(self, months: int) -> "Month":
        year, month = divmod(self.ordinal + months, 12)
        return Month(year, month + 1)

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02d}"

    def through(self, last: "Month") -> list["Month"]:
        return [self + step for step in range(last.ordinal - self.ordinal + 1)]


def parse_month(value: object, field: str = "start") -> Month:
    """A month from text, a date, YYYYMM or an Excel date serial.

    >>> {str(parse_month(v)) for v in (202512.0, "Dec 2025", "12/31/2025", 46022)}
    {'2025-12'}
    """
    if isinstance(value, Month):
        return value
    try:
        day = _as_date(value, field)
    except InputError:
        raise
    except (ValueError, OverflowError):
        day = None
    if day is None or not 1900 <= day.year <= 2199:
        raise InputError(field, f"{shown(value)} is not a month. {_HOW}")
    return Month(day.year, day.month)


def describe_months(months: Iterable[Month], most: int = 6) -> str:
    """
    >>> describe_months([Month(2025, 1), Month(2025, 2), Month(2025, 7)])
    '2025-01 to 2025-02, 2025-07'
    """
    runs: list[list[Month]] = []
    for month in sorted(set(months)):
        if runs and runs[-1][-1] + 1 == month:
            runs[-1].append(month)
        else:
            runs.append([month])
    words = [f"{run[0]} to {run[-1]}" if run[1:] else str(run[0]) for run in runs[:most]]
    more = sum(map(len, runs[most:]))
    return ", ".join(words) + (f" and {more} more" if more else "")


def _as_date(value: object, field: str) -> dt.date | None:
    if isinstance(value, dt.date):
        return value
    if isinstance(value, Real):
        return date_from_number(float(value))
    text = re.sub(r"[T ]\d{1,2}:\d\d.*", "", str(value).strip()).lower()
    if re.fullmatch(r"\d{5,8}(\.0*)?", text):
        return date_from_number(float(text))
    # 2025.1 may be October, as a number shows it; Q4 and the like are not months.
    if re.fullmatch(r"\d+\.\d", text) or not re.fullmatch(r"[a-z0-9]+([-/., ]+[a-z0-9]+)*", text):
        return None
    if short := re.fullmatch(r"(\d\d?/(?:1[3-9]|[23]\d)/)(\d\d)", text):  # 12/31/25
        text = f"{short[1]}{full_year(short[2])}"
    numbers = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]+", text)
    years = [part for part in numbers if len(part) == 4]
    rest = [int(part) for part in numbers if len(part) != 4]
    if len(years) != 1 or len(words) > 1:
        return None
    if words:
        rest.insert(0, month_by_name(words[0]))
    elif len(rest) == 2 and numbers[0] != years[0]:
        if rest[0] != rest[1] and min(rest) >= 1 and max(rest) <= 12:
            raise InputError(
                field,
                f"in {shown(value)} the day and month could be swapped. "
                f"Write {years[0]}-{rest[0]:02d} or {years[0]}-{rest[1]:02d}.",
            )
        rest.sort()
    if len(rest) not in (1, 2):
        return None
    return dt.date(int(years[0]), rest[0], rest[1] if rest[1:] else 1)


def full_year(digits: str) -> int:
    """Two digits stand for 1953, when the history begins, to 2052."""
    return int(digits) if len(digits) == 4 else (int(digits) - 1953) % 100 + 1953


def month_by_name(word: str) -> int:
    """1 to 12 from three or more lower-case letters of a month's name; otherwise 0."""
    named = [i for i, name in enumerate(MONTH_NAMES, 1) if name.startswith(word)]
    return named[0] if named and len(word) >= 3 else 0


def date_from_number(number: float) -> dt.date:
    """From an Excel serial, YYYYMM or YYYYMMDD; a ValueError for anything else."""
    whole = int(number)
    if whole in _SERIALS:
        return EXCEL_EPOCH + dt.timedelta(days=whole)
    if whole != number or whole < 100_000:
        raise ValueError(number)
    if whole < 1_000_000:
        return dt.date(whole // 100, whole % 100, 1)
    return dt.date(whole // 10_000, whole // 100 % 100, whole % 100)

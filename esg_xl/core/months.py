"""Calendar months, the ways people write them, and time steps."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import Any, NamedTuple

from esg_xl.core.business_days import last_business_day
from esg_xl.core.clock import today
from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import warning

STEPS = {"monthly": 1, "quarterly": 3, "semiannual": 6, "annual": 12}
STEP_NAMES = {months: name for name, months in STEPS.items()}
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
_DAYS_TO_1904 = 1462
_HOW = "Write it like 202512, 2025-12, 12/31/2025, Dec 2025 or 2025Q4."
_BESIDE_THE_DATE = re.compile(
    r"[t ]\d{1,2}:\d\d.*|^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+|(?<=\d)(st|nd|rd|th)\b"
)
_YEAR = r"[-/ ']*(?P<year>\d{4}|\d\d)"
_QUARTERS = (
    re.compile(r"(?P<year>\d{4}|\d\d)[-/: ]*q(?P<quarter>[1-4])"),
    re.compile(r"q(?P<quarter>[1-4])" + _YEAR),
    re.compile(r"(?P<quarter>[1-4])q" + _YEAR),
)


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

    @property
    def last_business_day(self) -> dt.date:
        return last_business_day(self.year, self.month)

    def has_ended(self) -> bool:
        """Return whether the month's last business day is today or earlier."""
        return self.last_business_day <= today()

    def __add__(self, months: int) -> "Month":
        year, month = divmod(self.ordinal + months, 12)
        return Month(year, month + 1)

    def __str__(self) -> str:
        return f"{self.year}-{self.month:02d}"

    def through(self, last: "Month") -> list["Month"]:
        return [self + step for step in range(last.ordinal - self.ordinal + 1)]


class When(NamedTuple):
    """A month, and its day if one was given."""

    month: Month
    day: dt.date | None = None

    @classmethod
    def on(cls, day: dt.date) -> "When":
        return cls(Month(day.year, day.month), dt.date(day.year, day.month, day.day))


def parse_month(value: object, field: str = "start") -> Month:
    """A month from text, a date, YYYYMM or an Excel date serial. A quarter is its last month.

    >>> {str(parse_month(v)) for v in (202512.0, "Dec-25", "12/31/2025", 46022, "2025Q4")}
    {'2025-12'}
    """
    return parse_when(value, field).month


def parse_when(value: object, field: str) -> When:
    try:
        when = _as_when(value, field)
    except InputError:
        raise
    except (ValueError, OverflowError, TypeError):
        when = None
    if when is None or not (1900 <= when.month.year <= 2199 and 1 <= when.month.month <= 12):
        raise InputError(field, f"{shown(value)} is not a month. {_HOW}")
    return when


def day_warnings(value: object, field: str = "start") -> list[Any]:
    """A sentence if `value` names a day before its month's last business day; otherwise none.

    A date or serial on the 1st passes, since that is what Excel and pandas make of "Dec 2025".

    >>> day_warnings("2026-09-15")[0]
    'start: 2026-09-15 is not a month-end, so it is taken as the end of that month, 2026-09-30.'
    >>> day_warnings("2026-10-30"), day_warnings(dt.date(2026, 9, 1)), day_warnings(None)
    ([], [], [])
    """
    try:
        month, day = parse_when(value, field)
    except InputError:
        return []
    if day is None or day >= month.last_business_day:
        return []
    if day.day == 1 and (not isinstance(value, str) or re.fullmatch(r"\d{5}(\.0*)?", value)):
        return []
    before = f" For the month-end before it, write {month + -1}." if day.day < 8 else ""
    text = (
        f"{field}: {day} is not a month-end, so it is taken as the end of that month, "
        f"{month.last_business_day}.{before}"
    )
    return [warning("not-a-month-end", text)]


def from_1904(value: object) -> object:
    """A date serial of a workbook that counts days from 1904, as a date. Anything else as it is.

    >>> from_1904(44833), from_1904(202609)
    (datetime.date(2026, 9, 30), 202609)
    """
    if isinstance(value, int | float) and _SERIALS[0] <= value + _DAYS_TO_1904 <= _SERIALS[-1]:
        return EXCEL_EPOCH + dt.timedelta(days=int(value) + _DAYS_TO_1904)
    return value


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


def date_text(value: object) -> str:
    """In lower case, with no weekday or time of day."""
    return _BESIDE_THE_DATE.sub("", " ".join(str(value).lower().split()))


def _as_when(value: object, field: str) -> When | None:
    if isinstance(value, Month):
        return When(value)
    if isinstance(value, dt.date):
        return When.on(value)
    if isinstance(value, Real):
        return _from_number(float(value))
    text = date_text(value).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    if re.fullmatch(r"\d{5,8}(\.\d*)?", text):
        return _from_number(float(text))
    for spelling in _QUARTERS:
        if found := spelling.fullmatch(text):
            return When(Month(full_year(found["year"]), 3 * int(found["quarter"])))
    text = re.sub(r"^(\d{4})m(\d\d?)$", r"\1-\2", text)  # 2025m12, from SAS and Stata
    # 2025.1 may be October, as a number shows it.
    if re.fullmatch(r"\d+\.\d", text) or not re.fullmatch(
        r"[a-z0-9]([-/.,' a-z0-9]*\d|.*[a-z])", text
    ):
        return None
    numbers, words = re.findall(r"\d+", text), re.findall(r"[a-z]+", text)
    # A year of two digits comes last. "Dec 25" and "25-Dec" are more likely days.
    short = r"\d\d?/(1[3-9]|[23]\d)/\d\d|(\d\d?\W*[a-z]+\W*|[a-z]+( \d\d?,? |[-/]| ?')?)\d\d"
    if re.fullmatch(short, text):
        numbers[-1] = str(full_year(numbers[-1]))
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
    if len(rest) == 1:
        return When(Month(int(years[0]), rest[0]))
    return When.on(dt.date(int(years[0]), *rest)) if len(rest) == 2 else None


def full_year(digits: str) -> int:
    """Two digits stand for 1953, when the history begins, to 2052."""
    return int(digits) if len(digits) == 4 else (int(digits) - 1953) % 100 + 1953


def month_by_name(word: str) -> int:
    """1 to 12 from three or more lower-case letters of a month's name; otherwise 0."""
    named = [i for i, name in enumerate(MONTH_NAMES, 1) if name.startswith(word)]
    return named[0] if named and len(word) >= 3 else 0


def _from_number(number: float) -> When | None:
    """From an Excel serial, YYYYMM or YYYYMMDD."""
    whole = int(number)
    if whole in _SERIALS:
        return When.on(EXCEL_EPOCH + dt.timedelta(days=whole))
    if whole != number or whole < 100_000:
        return None
    if whole < 1_000_000:
        return When(Month(whole // 100, whole % 100))
    return When.on(dt.date(whole // 10_000, whole // 100 % 100, whole % 100))

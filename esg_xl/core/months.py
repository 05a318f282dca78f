"""Calendar months, the ways people write them, and time steps."""

import datetime as dt
import re
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple, TypeVar

from esg_xl.core.business_days import last_business_day
from esg_xl.core.clock import today
from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import Notice, warning

_Value = TypeVar("_Value")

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
_YEARS = range(1900, 2200)
_FIRST_TWO_DIGIT_YEAR = 1953  # The history begins then.
_HOW_TO_WRITE = "Write it like 202512, 2025-12, 12/31/2025, Dec 2025 or 2025Q4."

# The patterns below match text in lower case.
_TIME_OF_DAY = r"[t ]\d{1,2}:\d\d.*"
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*[,. ]+"
_ORDINAL_ENDING = r"(?<=\d)(st|nd|rd|th)\b"
_BESIDE_THE_DATE = re.compile(f"{_TIME_OF_DAY}|{_WEEKDAY}|{_ORDINAL_ENDING}")
_YEAR = r"[-/ ']*(?P<year>\d{4}|\d\d)"
_QUARTERS = (
    re.compile(r"(?P<year>\d{4}|\d\d)[-/: ]*q(?P<quarter>[1-4])"),
    re.compile(r"q(?P<quarter>[1-4])" + _YEAR),
    re.compile(r"(?P<quarter>[1-4])q" + _YEAR),
)
_DATE_AS_A_NUMBER = re.compile(r"\d{5,8}(\.\d*)?")
_SERIAL_AS_TEXT = re.compile(r"\d{5}(\.0*)?")
_SAS_MONTH = re.compile(r"^(\d{4})m(\d\d?)$")  # 2025m12
_ONE_DECIMAL = re.compile(r"\d+\.\d")  # 2025.1 may be January, or October as a number shows it.
_DATE_CHARACTERS = re.compile(r"[a-z0-9]([-/.,' a-z0-9]*\d|.*[a-z])")
# Spellings that end in a year of two digits. "Dec 25" and "25-Dec" are more likely days.
_ENDS_IN_SHORT_YEAR = re.compile(
    r"\d\d?/(1[3-9]|[23]\d)/\d\d"  # 12/31/25
    r"|\d\d?\W*[a-z]+\W*\d\d"  # 31-dec-25
    r"|[a-z]+( \d\d?,? |[-/]| ?')?\d\d"  # dec 31, 25 and dec-25 and dec '25
)


@dataclass(frozen=True, order=True)
class Month:
    """A calendar month. Adding a number moves it by that many months.

    >>> str(Month(2025, 12) + 1), Month(2025, 12).yyyymm
    ('2026-01', 202512)
    """

    year: int
    month: int

    @property
    def ordinal(self) -> int:
        """The count of months since year 0, so that neighbouring months differ by 1."""
        return self.year * 12 + self.month - 1

    @property
    def yyyymm(self) -> int:
        """The month as a number like 202512."""
        return self.year * 100 + self.month

    @property
    def last_business_day(self) -> dt.date:
        """The day of the month's last Treasury curve."""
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
        """Return every month from this one to `last`, with both ends."""
        return [self + step for step in range(last.ordinal - self.ordinal + 1)]


class When(NamedTuple):
    """A month, and its day if one was given."""

    month: Month
    day: dt.date | None = None

    @classmethod
    def on(cls, day: dt.date) -> "When":
        """Return a date's month and day. Any time of day is dropped."""
        return cls(Month(day.year, day.month), dt.date(day.year, day.month, day.day))


def parse_month(value: object, field: str = "start") -> Month:
    """Return the month of text, a date, YYYYMM or a date serial. A quarter is its last month.

    >>> {str(parse_month(v)) for v in (202512.0, "Dec-25", "12/31/2025", 46022, "2025Q4")}
    {'2025-12'}
    """
    return parse_when(value, field).month


def parse_when(value: object, field: str) -> When:
    """Return the month that a value names, and its day if it names one."""
    try:
        when = _as_when(value, field)
    except InputError:
        raise  # It is a ValueError too, and has a better message than the one below.
    except (ValueError, OverflowError, TypeError):
        when = None
    if when is None or when.month.year not in _YEARS or not 1 <= when.month.month <= 12:
        problem = f"{shown(value)} is not a month. {_HOW_TO_WRITE}"
        raise InputError(field, problem, code="not-a-month")
    return when


def day_warnings(value: object, field: str = "start") -> list[Notice]:
    """Return a warning if `value` names a day before its month's last business day.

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
    is_typed_date = isinstance(value, str) and not _SERIAL_AS_TEXT.fullmatch(value)
    if day.day == 1 and not is_typed_date:
        return []
    text = (
        f"{field}: {day} is not a month-end, so it is taken as the end of that month, "
        f"{month.last_business_day}."
    )
    if day.day <= 7:  # Early in a month, the user may well have meant the month before.
        text += f" For the month-end before it, write {month + -1}."
    return [warning("not-a-month-end", text)]


def from_1904(value: _Value) -> _Value | dt.date:
    """Return the date of a serial that counts days from 1904. Any other value is unchanged.

    >>> from_1904(44833), from_1904(202609)
    (datetime.date(2026, 9, 30), 202609)
    """
    if isinstance(value, int | float) and _SERIALS[0] <= value + _DAYS_TO_1904 <= _SERIALS[-1]:
        return EXCEL_EPOCH + dt.timedelta(days=int(value) + _DAYS_TO_1904)
    return value


def describe_months(months: Iterable[Month], most: int = 6) -> str:
    """Return months as text, in at most `most` unbroken spans.

    >>> describe_months([Month(2025, 1), Month(2025, 2), Month(2025, 7)])
    '2025-01 to 2025-02, 2025-07'
    """
    spans: list[list[Month]] = []
    for month in sorted(set(months)):
        if spans and spans[-1][-1] + 1 == month:
            spans[-1].append(month)
        else:
            spans.append([month])
    text = ", ".join(
        f"{span[0]} to {span[-1]}" if len(span) > 1 else str(span[0]) for span in spans[:most]
    )
    unlisted = sum(len(span) for span in spans[most:])
    if unlisted > 0:
        text += f" and {unlisted} more"
    return text


def date_text(value: object) -> str:
    """Return a date as text in lower case, with no weekday or time of day."""
    return _BESIDE_THE_DATE.sub("", " ".join(str(value).lower().split()))


def full_year(digits: str) -> int:
    """Return the year of two or four digits. Two digits stand for 1953 to 2052."""
    if len(digits) == 4:
        return int(digits)
    return (int(digits) - _FIRST_TWO_DIGIT_YEAR) % 100 + _FIRST_TWO_DIGIT_YEAR


def month_by_name(word: str) -> int:
    """Return 1 to 12 for three or more lower-case letters of a month's name, and otherwise 0."""
    if len(word) >= 3:
        for number, name in enumerate(MONTH_NAMES, 1):
            if name.startswith(word):
                return number
    return 0


def _as_when(value: object, field: str) -> When | None:
    if isinstance(value, Month):
        return When(value)
    if isinstance(value, dt.date):
        return When.on(value)
    if isinstance(value, Real):
        return _from_number(float(value))
    text = date_text(value).replace("\N{RIGHT SINGLE QUOTATION MARK}", "'")
    if _DATE_AS_A_NUMBER.fullmatch(text):
        return _from_number(float(text))
    for spelling in _QUARTERS:
        if quarter := spelling.fullmatch(text):
            return When(Month(full_year(quarter["year"]), 3 * int(quarter["quarter"])))
    text = _SAS_MONTH.sub(r"\1-\2", text)
    if _ONE_DECIMAL.fullmatch(text) or not _DATE_CHARACTERS.fullmatch(text):
        return None
    return _from_text(text, field, shown(value))


def _from_text(text: str, field: str, quoted: str) -> When | None:
    """Read a year, a month and perhaps a day, in any order. The month may be a name."""
    numbers = re.findall(r"\d+", text)
    words = re.findall(r"[a-z]+", text)
    if _ENDS_IN_SHORT_YEAR.fullmatch(text):
        numbers[-1] = str(full_year(numbers[-1]))
    years = [digits for digits in numbers if len(digits) == 4]
    if len(years) != 1 or len(words) > 1:
        return None
    year = int(years[0])
    month_and_day = [int(digits) for digits in numbers if len(digits) != 4]
    starts_with_year = numbers[0] == years[0]
    if words:
        month_and_day.insert(0, month_by_name(words[0]))
    elif len(month_and_day) == 2 and not starts_with_year:
        first, second = month_and_day
        if first != second and 1 <= first <= 12 and 1 <= second <= 12:
            raise InputError(
                field,
                f"in {quoted} the day and month could be swapped. "
                f"Write {years[0]}-{first:02d} or {years[0]}-{second:02d}.",
                code="ambiguous-date",
            )
        month_and_day.sort()  # Only the day can be over 12.
    if len(month_and_day) == 1:
        return When(Month(year, month_and_day[0]))
    if len(month_and_day) == 2:
        return When.on(dt.date(year, *month_and_day))
    return None


def _from_number(number: float) -> When | None:
    """Read an Excel date serial, YYYYMM or YYYYMMDD."""
    whole = int(number)
    if whole in _SERIALS:
        return When.on(EXCEL_EPOCH + dt.timedelta(days=whole))
    if whole != number or whole < 100_000:
        return None
    if whole < 1_000_000:
        return When(Month(whole // 100, whole % 100))
    return When.on(dt.date(whole // 10_000, whole // 100 % 100, whole % 100))

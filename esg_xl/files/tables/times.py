"""The times that a heading or a column of labels lists, as months of the projection."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import MOST_YEARS, Month, parse_month
from esg_xl.core.values import CellValue
from esg_xl.files.cells.words import (
    MONTHS_IN_INITIAL,
    NumberedLabel,
    bare_number,
    numbered,
    time_unit,
    words,
)
from esg_xl.files.tables.dates import is_date, read_dates
from esg_xl.files.tables.headings import names_time, step_in_titles, time_unit_in_titles
from esg_xl.files.tables.shape import Shape

# R and pandas name columns V1, V2 or "Unnamed: 1". Those count columns, whatever a title says.
_WORDS_THAT_COUNT_COLUMNS = ("v", "col", "column", "unnamed")
# R also puts X before a heading that is a number.
NEUTRAL_WORDS = ("", "x", *_WORDS_THAT_COUNT_COLUMNS)
"""Words before a number that leave open whether it is a time or a scenario."""

_WORDS_FOR_TIME_0 = {"start", "initial", "now", "today", "opening"}
_WORDS_BEFORE_THE_START_DATE = {"valuation", "start", "starting", "as", "from"}
_UNITS_UNDER_A_MONTH = {"week", "weeks", "day", "days"}
_CALENDAR_YEARS_FROM = 1900
_NEAR_A_WHOLE_MONTH = 0.1


@dataclass(frozen=True)
class Times:
    """A table's times, as far as the table itself shows them."""

    counts: Sequence[int]
    """Each time, in months or in steps."""
    unit: int | None = None
    """The months in one count. None if nothing in the table says."""
    is_relative: bool = True
    """True if they are counted from the first time, which may not be month 0."""
    start: Month | None = None
    """The month that a count of 0 stands for, if the times are dates."""
    is_from_title: bool = False
    """True if only a title gives the unit."""

    def months(self, unit: int) -> list[int]:
        """Return the times in months, if one count is so many months."""
        return [count * unit for count in self.counts]

    def agree(self, other: "Times") -> bool:
        """Return whether two lists could be the same times. A count with no unit is a month."""
        ours = self.months(self.unit or 1)
        theirs = other.months(other.unit or 1)
        if self.start and other.start and self.start + ours[0] != other.start + theirs[0]:
            return False
        if self.is_relative or other.is_relative:
            shift = ours[0] - theirs[0]
            theirs = [month + shift for month in theirs]
        return ours == theirs


class TimeLabels(NamedTuple):
    """A row or column of cells that lists a table's times."""

    heading: CellValue
    cells: Sequence[CellValue]
    place: Callable[[int], str]
    """Names a cell by its index, for a message."""


def read_times(lists: Sequence[TimeLabels], count: int, shape: Shape, table: str) -> Times:
    """Return the times on which all of a table's lists agree, such as Month beside Date.

    A list that cannot be read, as a Year that repeats cannot, is left out if another has a unit.
    If there is no list, the table's `count` times are steps, whose length a title may give.
    """
    if not lists:
        titles = shape.title_clauses
        step = step_in_titles(titles) or time_unit_in_titles(titles)
        return Times(range(count), step, is_from_title=step is not None)

    readings = []
    errors = []
    headed_first = sorted(lists, key=lambda labels: not labels.heading)
    for labels in (*_calendar_dates(lists), *headed_first):
        try:
            readings.append(_read_list(labels, shape, table))
        except InputError as error:
            errors.append(error)

    with_unit = [times for times in readings if times.unit]
    if with_unit:
        return _agreed(with_unit, table)
    if not errors:
        return readings[0]
    # A bare count, such as pandas' index, must not stand in for times that cannot be read.
    within_years = _times_within_years(lists, table)
    if within_years is None:
        raise errors[0]
    return within_years


def are_dates(cells: Sequence[CellValue]) -> bool:
    """Return whether a list of labels holds dates."""
    # Several are tried, since 2026.08 alone may be a month or a fraction of a year.
    return all(is_date(_without_x(cell)) for cell in (*cells[:2], cells[-1]))


def is_time_word(text: str) -> bool:
    """Return whether these words, in lower case, may stand before the number of a time."""
    return text in NEUTRAL_WORDS or text in MONTHS_IN_INITIAL or names_time(text)


def start_in_titles(shape: Shape) -> Month | None:
    """Return the start that a title such as "Valuation date, 12/31/2025" gives."""
    for row in shape.titles:
        pieces = " ".join(map(str, row)).replace(":", " ").split()
        for first in range(1, len(pieces)):
            two_before = " ".join(pieces[max(0, first - 2) : first])
            if _WORDS_BEFORE_THE_START_DATE.isdisjoint(words(two_before)):
                continue
            try:
                return parse_month(" ".join(pieces[first:]))
            except InputError:
                continue
    return None


def _agreed(readings: Sequence[Times], table: str) -> Times:
    """Return the reading that says most, with the start date that any of them gives."""
    best = min(readings, key=lambda times: times.is_relative)
    if not all(map(best.agree, readings)):
        raise InputError(
            table,
            "has two lists of times, and they disagree. Delete the list that is wrong.",
            code="times-disagree",
        )
    for times in readings:
        if times.start and not best.start:
            best = replace(best, start=times.start + (times.counts[0] - best.counts[0]))
    return best


def _read_list(labels: TimeLabels, shape: Shape, table: str) -> Times:
    if are_dates(labels.cells):
        return _read_dates(labels, shape, table)

    prefix, numbers = _prefix_and_numbers(labels)
    if _UNITS_UNDER_A_MONTH & {*words(labels.heading), *prefix.split()}:
        raise InputError(
            table,
            "counts time in days or weeks. Keep only the month-ends, and label them in months.",
            code="not-whole-months",
        )
    unit = time_unit(prefix) or time_unit(labels.heading)
    unit_from_title = None
    if unit is None and prefix not in _WORDS_THAT_COUNT_COLUMNS:
        unit = unit_from_title = time_unit_in_titles(shape.title_clauses)

    if numbers[0] > _CALENDAR_YEARS_FROM:
        return Times(
            _whole_counts(numbers, numbers[0], 12, labels),
            unit=1,
            is_from_title=unit_from_title is not None,
        )
    unit = unit or _unit_shown_by(numbers)
    if unit is not None:
        return Times(
            _whole_counts(numbers, 0, unit, labels),
            unit=1,
            is_relative=False,
            is_from_title=unit_from_title is not None,
        )

    # Steps. A list from 1 may only count the columns, unless it skips some, as 1, 5, 10 does.
    is_relative = numbers[0] == 0 or (numbers[0] == 1 and numbers[-1] == len(numbers))
    counts = _whole_counts(numbers, numbers[0] if is_relative else 0, 1, labels)
    step = step_in_titles(shape.title_clauses)
    return Times(counts, step, is_relative, is_from_title=step is not None)


def _prefix_and_numbers(labels: TimeLabels) -> tuple[str, list[float]]:
    """Return the words that labels such as "Year 1", "Year 2" share, and their numbers."""
    parsed = [_numbered_time(cell) for cell in labels.cells]
    prefixes = [label.text for label in parsed if label and label.number != 0]
    prefix = mode(prefixes) if prefixes else ""
    numbers = []
    for index, label in enumerate(parsed):
        has_other_words = label is not None and label.number != 0 and label.text != prefix
        if label is None or has_other_words or not is_time_word(label.text):
            raise InputError(
                labels.place(index),
                f"{shown(labels.cells[index])} is not a time of the projection. Write the times "
                "like 0, 1, 2 or as dates, and delete rows or columns that hold anything else.",
                code="not-a-time",
            )
        numbers.append(label.number)
    return prefix, numbers


def _numbered_time(cell: CellValue) -> NumberedLabel | None:
    if _WORDS_FOR_TIME_0.isdisjoint(words(cell)):
        return numbered(cell)
    return NumberedLabel("", 0.0)


def _unit_shown_by(numbers: Sequence[float]) -> int | None:
    """Return 12 for years such as 0, 0.25, 0.5, and 1 for months such as 0, 12, 24."""
    if not all(number.is_integer() for number in numbers):
        return 12
    if all(number % 3 == 0 for number in numbers):
        return 1
    return None


def _whole_counts(
    numbers: Sequence[float], origin: float, unit: int, labels: TimeLabels
) -> list[int]:
    """Return (number - origin) * unit for each label. Each must be whole, and they must rise."""
    counts = []
    for index, number in enumerate(numbers):
        exact = (number - origin) * unit
        if abs(exact - round(exact)) > _NEAR_A_WHOLE_MONTH:
            raise InputError(
                labels.place(index),
                f"{shown(labels.cells[index])} is not a whole number of months. Keep only the "
                "times that fall on whole months.",
                code="not-whole-months",
            )
        counts.append(round(exact))
    _check_rising(counts, labels)
    return counts


def _check_rising(counts: Sequence[int], labels: TimeLabels) -> None:
    for index, (before, count) in enumerate(pairwise([-1, *counts])):
        if not before < count <= 12 * MOST_YEARS:
            raise InputError(
                labels.place(index),
                f"{shown(labels.cells[index])} is out of order, or is too late. Times must rise "
                f"by whole months, to at most {MOST_YEARS} years. Sort the table by scenario, "
                "and then by time.",
                code="times-out-of-order",
            )


def _read_dates(labels: TimeLabels, shape: Shape, table: str) -> Times:
    """Return dates as months from a title's start date, or else from the first of them."""
    labels = labels._replace(cells=[_without_x(cell) for cell in labels.cells])
    months = [when.month for when in read_dates(labels.cells, labels.place, table)]
    start = start_in_titles(shape)
    is_relative = False
    if start is None or not start <= months[0] <= start + 12:
        start = months[0]
        is_relative = True
    counts = [month.ordinal - start.ordinal for month in months]
    _check_rising(counts, labels)
    return Times(counts, 1, is_relative, start)


def _without_x(cell: CellValue) -> CellValue:
    """Return a heading without the X that R puts before a digit."""
    return cell.removeprefix("X") if isinstance(cell, str) else cell


class _YearsAndPeriods(NamedTuple):
    """A list of years beside a list of the months or quarters within them."""

    years: TimeLabels
    periods: TimeLabels
    months_in_period: int

    @property
    def are_calendar_years(self) -> bool:
        first_year = str(self.years.cells[0])
        return first_year.isdecimal() and len(first_year) == 4


def _years_and_periods(lists: Sequence[TimeLabels]) -> _YearsAndPeriods | None:
    by_unit = {time_unit(labels.heading): labels for labels in lists}
    for months_in_period in (1, 3):
        if 12 in by_unit and months_in_period in by_unit:
            return _YearsAndPeriods(by_unit[12], by_unit[months_in_period], months_in_period)
    return None


def _calendar_dates(lists: Sequence[TimeLabels]) -> list[TimeLabels]:
    """Return a calendar Year beside Month or Quarter as one list of dates, if there are such."""
    pair = _years_and_periods(lists)
    if pair is None or not pair.are_calendar_years:
        return []
    mark = "-" if pair.months_in_period == 1 else "Q"
    dates = [
        f"{year}{mark}{str(period).lstrip('Qq')}"
        for year, period in zip(pair.years.cells, pair.periods.cells, strict=False)
    ]
    return [TimeLabels("Date", dates, pair.periods.place)]


def _times_within_years(lists: Sequence[TimeLabels], table: str) -> Times | None:
    """Return the times of a projection Year beside the Month or Quarter within that year.

    The first year may be numbered 0 or 1. Return None if the table has no such pair of lists.
    """
    pair = _years_and_periods(lists)
    if pair is None or pair.are_calendar_years:
        return None
    years_and_months = []
    for year_cell, period_cell in zip(pair.years.cells, pair.periods.cells, strict=False):
        year = bare_number(year_cell)
        period = bare_number(str(period_cell).lstrip("QqMm"))
        if year is None or period is None or not 0 <= period * pair.months_in_period <= 12:
            return None
        years_and_months.append((year, period * pair.months_in_period))

    for first_year in (0, 1):
        months = [12 * (year - first_year) + month for year, month in years_and_months]
        if years_and_months[0] == (0, 0):
            months[0] = 0  # The start is written 0, 0 even if the first year is year 1.
        if _are_even_steps_from_the_start(months):
            return Times([round(month) for month in months], unit=1, is_relative=False)
    raise InputError(
        table,
        f"the columns {shown(pair.years.heading)} and {shown(pair.periods.heading)} do not give "
        "evenly spaced times from the start. Sort the table by scenario and time, or replace "
        "the two columns with one that counts the months from 0.",
        code="year-and-month-unclear",
    )


def _are_even_steps_from_the_start(months: Sequence[float]) -> bool:
    steps = {after - before for before, after in pairwise(months)}
    if len(steps) != 1 or months[-1] > 12 * MOST_YEARS:
        return False
    step = steps.pop()
    return step >= 1 and step % 1 == 0 and months[0] in (0, step)

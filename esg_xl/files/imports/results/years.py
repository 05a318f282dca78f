"""Reads a table of any shape as a column for each year. Assets and earned rates are such tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import CellValue, is_blank
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.cells.words import numbered, only_value, time_unit
from esg_xl.files.imports.results.amounts import Amounts, matching_name, read_amounts, read_gathered
from esg_xl.files.imports.results.gathering import (
    Gathered,
    GatheredColumn,
    gather_across,
    gather_rows,
    layout_across,
    left_out_warning,
)
from esg_xl.files.imports.results.layout import (
    CALENDAR_YEARS,
    AmountsLayout,
    Row,
    cell_text,
    find_layout,
)
from esg_xl.files.imports.results.rows import checked_labels
from esg_xl.files.tables.headings import (
    clauses,
    corner,
    names_time,
    names_time_or_date,
    step_in_titles,
    time_unit_in_titles,
)
from esg_xl.files.tables.reading import CellTable
from esg_xl.numerics.arrays import Floats

_LOOKS_LIKE_A_DATE = re.compile(r"\d[-/q]|[a-z]{3}[ -]\d\d|\d{6}|q\d \d", re.IGNORECASE)
_MONTHS_IN_YEAR = 12
_ROUNDING_OF_A_MONTH = 0.05  # In years to two decimals, month 1 is 0.08, or 0.96 of a month.
_MOST_YEARS = 150


@dataclass(frozen=True)
class Quantity:
    """What a yearly table holds, and the rules that follow from that."""

    noun: str
    first_year: int
    is_balance: bool
    """A balance may be added over segments, and taken at the year-ends of a shorter step."""
    heading: re.Pattern[str]
    """Picks its column, in a long table that has several columns of figures."""
    advice: str
    error_code: str


@dataclass(frozen=True)
class YearlyAmounts:
    """One amount for each scenario and year."""

    amounts: Amounts
    """Its columns are the years in order, each named by its number."""
    first_year: int | None = None
    """The calendar year of the first column, if the table gives one."""
    first_month: Month | None = None
    """The month of the first column, if the table's times are dates."""

    @property
    def last_year(self) -> int:
        """The number of the last year."""
        return int(list(self.amounts.columns)[-1])

    def by_scenario(self) -> Floats:
        """Return the amounts with a row per scenario and a column per year."""
        return np.column_stack(list(self.amounts.columns.values()))


@dataclass(frozen=True)
class _Time:
    """A time, as a table gives it."""

    label: str
    months: float
    """The months from the valuation date. For a calendar time, only differences mean anything."""
    calendar_year: int | None = None
    date: Month | None = None


def yearly_amounts(
    table: CellTable, quantity: Quantity, column: str | None = None
) -> YearlyAmounts:
    """Return a table's figures by year. `column` names the figures of a table in long form."""
    if across := layout_across(table):
        gathered = gather_across(across)
        # Beside labels like "Case 1", a heading of 1, 2, 3 counts the years.
        if _has_times(gathered):
            return _YearReader(across, quantity).from_gathered(gathered, column)
    layout = find_layout(table, _lists_times)
    reader = _YearReader(layout, quantity)
    if stacked := gather_rows(layout):
        return reader.from_gathered(stacked, column)
    return reader.from_row_per_scenario(column)


def _has_times(gathered: Gathered) -> bool:
    first_label = gathered.columns[0].label
    label = numbered(first_label)
    names_a_unit = label is not None and (names_time(label.text) or bool(time_unit(label.text)))
    return names_time_or_date(gathered.label_heading) or names_a_unit or bool(_date(first_label))


class _YearReader:
    def __init__(self, layout: AmountsLayout, quantity: Quantity) -> None:
        self._layout = layout
        self._place = layout.table.place
        self._quantity = quantity
        self._notices: list[Notice] = []
        top = layout.body[0] if layout.heading_row is None else layout.heading_row
        self._titles = clauses(layout.table.rows[:top])

    def from_row_per_scenario(self, column: str | None) -> YearlyAmounts:
        layout = self._layout
        self._refuse_named_column(column)
        has_heading = layout.heading_row is not None
        first_is_label = has_heading and _time(layout.heading(layout.columns[0])) is None
        labels = checked_labels(layout, first_is_label)
        columns = [column for column in layout.columns if column not in labels.columns]
        if has_heading:
            columns = self._without_text_columns(columns)
            times = self._times_in_heading([layout.heading(column) for column in columns])
        else:
            times = self._counted_times(len(columns))
        positions = self._year_ends(times, layout.cells(columns[0]) if columns else [])
        chosen = {name: columns[position] for name, position in positions.items()}
        amounts = read_amounts(layout, labels, chosen, self._notices)
        return _with_calendar(amounts, times[next(iter(positions.values()))])

    def from_gathered(self, gathered: Gathered, column: str | None) -> YearlyAmounts:
        if len(gathered.segments) > 1 and not self._quantity.is_balance:
            raise self._refusal(f"has several segments, and {self._quantity.noun} cannot be added.")
        if gathered.columns[0].label:
            columns = self._columns_of_quantity(gathered.columns, column)
            times = self._times_in_column([each.label for each in columns], gathered.label_heading)
        else:
            self._refuse_named_column(column)
            columns = list(gathered.columns)
            times = self._times_in_heading([each.heading for each in columns])
        positions = self._year_ends(times, gathered.cells(columns[0]))
        chosen = {name: columns[position] for name, position in positions.items()}
        amounts = read_gathered(gathered, chosen, self._notices)
        return _with_calendar(amounts, times[next(iter(positions.values()))])

    def _refusal(self, problem: str) -> InputError:
        quantity = self._quantity
        return InputError(self._place, f"{problem} {quantity.advice}", code=quantity.error_code)

    def _refuse_named_column(self, column: str | None) -> None:
        if column is not None:
            problem = f"applies only to a table in long form, which {self._place} is not."
            raise InputError("column", f"{problem} Leave it out.", code="needs-other-input")

    def _columns_of_quantity(
        self, columns: Sequence[GatheredColumn], typed: str | None
    ) -> list[GatheredColumn]:
        """Return each time's cells in the one column of a long table that holds the quantity."""
        noun = self._quantity.noun
        headings = list(dict.fromkeys(column.heading for column in columns))
        likely = [heading for heading in headings if self._quantity.heading.search(heading)]
        if headings == [""]:
            self._refuse_named_column(typed)
        if typed is not None:
            heading = matching_name(typed, headings, self._place)
        elif len(headings) == 1:
            [heading] = headings
        elif len(likely) == 1:
            [heading] = likely
            text = f"The {noun} are read from the column {heading} of {self._place}."
            self._notices.append(note("column-chosen", text))
        else:
            raise InputError(
                self._place,
                f"has several columns that could be the {noun}: {', '.join(likely or headings)}. "
                "Keep only one of them.",
                code="several-columns",
            )
        return [column for column in columns if column.heading == heading]

    def _without_text_columns(self, columns: Sequence[int]) -> list[int]:
        layout = self._layout
        kept = []
        left_out = []
        for column in columns:
            heading = layout.heading(column)
            if _time(heading) is not None or any(map(is_amount, layout.cells(column))):
                kept.append(column)
            else:
                left_out.append(heading or "one with no heading")
        if left_out:
            self._notices.append(left_out_warning(left_out))
        return kept

    def _counted_times(self, count: int) -> list[_Time]:
        """Return the years of a table that has no heading."""
        if (step_in_titles(self._titles) or time_unit_in_titles(self._titles)) not in (None, 12):
            raise self._unclear_unit("says that its times are not in years.")
        first = self._quantity.first_year
        text = f"{self._place} has no heading, so its columns are read as years from year {first}."
        self._notices.append(warning("years-assumed", text))
        return [_Time(str(year), _MONTHS_IN_YEAR * year) for year in range(first, first + count)]

    def _times_in_heading(self, headings: Sequence[str]) -> list[_Time]:
        """Return the times of columns. Bare numbers are years, unless the table says otherwise."""
        if not any(map(is_amount, headings)):
            return self._times(headings, _MONTHS_IN_YEAR)
        corner_cell = self._layout.heading(self._layout.columns[0])
        units = [time_unit(half) for half in corner(corner_cell) if names_time(half)]
        unit = only_value(units) or self._unit_in_titles()
        hints = [step_in_titles(self._titles)]
        if _time(corner_cell) is None:
            hints.append(time_unit(corner_cell))
        if unit is None and any(hint not in (None, _MONTHS_IN_YEAR) for hint in hints):
            raise self._unclear_unit("suggests that its times are not in years.")
        return self._times(headings, unit or _MONTHS_IN_YEAR)

    def _unit_in_titles(self) -> int | None:
        """Return the months in the unit that a title gives. A title like Quarter may mislead."""
        unit = time_unit_in_titles(self._titles)
        if unit not in (None, _MONTHS_IN_YEAR):
            text = (
                f"Going by its title, the times in {self._place} are read as "
                f"{'months' if unit == 1 else f'steps of {unit} months'}. To confirm that, put the "
                "unit in the headings."
            )
            self._notices.append(warning("time-unit-assumed", text))
        return unit

    def _times_in_column(self, labels: Sequence[str], heading: str) -> list[_Time]:
        """Return the times of rows. Under a heading like Time, bare numbers could be any unit."""
        unit = time_unit(heading) or self._unit_in_titles()
        times = self._times(labels, unit or _MONTHS_IN_YEAR)
        are_counted = all(label.isdigit() for label in labels) and times[0].calendar_year is None
        if unit is None and are_counted:
            raise InputError(
                self._place,
                f"does not say whether the column {heading} counts years, quarters or months. "
                "Change its heading to Year, Quarter or Month.",
                code="unclear-time-unit",
            )
        return times

    def _unclear_unit(self, problem: str) -> InputError:
        advice = "Put the unit in each heading, such as Month 12, Quarter 4 or Year 1."
        return InputError(self._place, f"{problem} {advice}", code=self._quantity.error_code)

    def _times(self, labels: Sequence[str], months_in_unit: int) -> list[_Time]:
        times: dict[float, _Time] = {}
        for label in labels:
            time = _time(label, months_in_unit)
            if time is None:
                raise self._refusal(f"{shown(label)} is not a year, quarter, month or date.")
            if time.months in times:
                problem = f"has the time {shown(label)} twice. Keep one."
                raise InputError(self._place, problem, code="repeated-column")
            times[time.months] = time
        return list(times.values())

    def _year_ends(self, times: Sequence[_Time], first_cells: Row) -> dict[str, int]:
        """Return each year's position among the times, and refuse a table that lacks any year.

        `first_cells` are the cells of the first of the times.
        """
        quantity = self._quantity
        order = sorted(range(len(times)), key=lambda position: times[position].months)
        # A system that writes rates beside balances leaves the rates empty at time 0.
        starts_empty = all(is_blank(cell) or as_money(cell) == 0 for cell in first_cells)
        if order and quantity.first_year > 0 and times[0].months == 0 and starts_empty:
            del order[0]
        if not order:
            raise self._refusal("has no column headed with a year.")
        first = times[order[0]]
        if first.calendar_year is None and first.months != _MONTHS_IN_YEAR * quantity.first_year:
            raise self._refusal(
                f"begins at {shown(first.label)}, but must begin at year {quantity.first_year}."
            )

        positions: dict[str, int] = {}
        for position in order:
            time = times[position]
            year = quantity.first_year + len(positions)
            months_to_go = first.months + _MONTHS_IN_YEAR * len(positions) - time.months
            if months_to_go == 0:
                positions[str(year)] = position
            elif months_to_go < 0 or not quantity.is_balance:
                raise self._refusal(f"has {shown(time.label)} where year {year} should be.")
        last_year = quantity.first_year + len(positions) - 1
        if last_year < 1:
            raise self._refusal(f"has no {quantity.noun} at the end of year 1.")
        if last_year > _MOST_YEARS:
            raise self._unclear_unit(f"would run to year {last_year}.")
        if len(positions) < len(order):
            self._note_unused_times(times[order[-1]], times[positions[str(last_year)]], last_year)
        return positions

    def _note_unused_times(self, last: _Time, last_used: _Time, last_year: int) -> None:
        text = f"Only the year-ends of {self._place} are used, from year 0 to year {last_year}."
        self._notices.append(note("year-ends-used", text))
        if last != last_used:
            text = (
                f"{self._place} ends at {shown(last.label)}, which is not a year-end. Any "
                f"deficiency after year {last_year} is left out."
            )
            self._notices.append(warning("ends-within-a-year", text))


def _with_calendar(amounts: Amounts, first: _Time) -> YearlyAmounts:
    return YearlyAmounts(amounts, first.calendar_year, first.date)


def _date(label: str) -> Month | None:
    """Return the month in a label that is a date, or None for any other label."""
    if not _LOOKS_LIKE_A_DATE.search(label):
        return None
    try:
        return parse_month(label.removesuffix(" 00:00:00"))
    except InputError:
        return None


def _time(cell: CellValue, months_in_unit: int = _MONTHS_IN_YEAR) -> _Time | None:
    """Return the time that a heading or label gives. `months_in_unit` is for a bare number.

    >>> [_time(text).months for text in ("3", "Year 3", "A(3)", "Month 36", "Q12")]
    [36, 36, 36, 36, 36]
    """
    text = cell_text(cell)
    if date := _date(text):
        return _Time(text, date.ordinal, date.year, date)
    number = as_money(text)
    if number is None:
        label = numbered(text)
        if label is None or not label.text:
            return None
        number = label.number
        months_in_unit = time_unit(label.text) or months_in_unit
    if number < 0:
        return None
    months = number * months_in_unit
    if abs(months - round(months)) < _ROUNDING_OF_A_MONTH:
        months = round(months)
    is_calendar = months_in_unit == _MONTHS_IN_YEAR and int(number) in CALENDAR_YEARS
    return _Time(text, months, int(number) if is_calendar else None)


def _lists_times(row: Row) -> bool:
    """Return whether a row holds evenly spaced times, after at most one label.

    The times must start at 0, at 1 or in a calendar year, so that amounts from 100 do not pass.
    """
    parsed = [_time(cell) for cell in row if cell_text(cell)]
    if parsed[0] is None:
        del parsed[0]
    times = [time for time in parsed if time is not None]
    if len(times) < 2 or len(times) < len(parsed):
        return False
    first = times[0]
    step = times[1].months - first.months
    if step <= 0 or any(time.months != first.months + step * i for i, time in enumerate(times)):
        return False
    if first.months == 0 or (first.date is not None and step <= _MONTHS_IN_YEAR):
        return True
    return step == _MONTHS_IN_YEAR and (first.months == step or first.calendar_year is not None)

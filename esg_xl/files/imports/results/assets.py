"""Projected assets: a row per scenario, and a column per year from 0."""

import re
from dataclasses import dataclass

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import warning
from esg_xl.core.values import CellValue
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.cells.words import numbered, time_unit
from esg_xl.files.imports.results.amounts import (
    Amounts,
    has_decimal_comma,
    left_out_warning,
    read_amounts,
)
from esg_xl.files.imports.results.layout import AmountsLayout, Row, cell_text, find_layout
from esg_xl.files.imports.results.rows import checked_labels
from esg_xl.files.tables.headings import clauses, step_in_titles, time_unit_in_titles
from esg_xl.files.tables.reading import CellTable

_LOOKS_LIKE_A_DATE = re.compile(r"\d[-/q]|[a-z]{3}[ -]\d\d|\d{6}|q\d \d", re.IGNORECASE)
_CALENDAR_YEARS = range(1900, 2300)
_ADVICE = "Give a row per scenario, and a column for each year from 0, the starting assets."


@dataclass(frozen=True)
class Assets:
    """The assets of each scenario at the end of each year."""

    amounts: Amounts
    """Its columns are years 0, 1, 2 and so on, in order."""
    first_year: int | None = None
    """The calendar year over the first column, if the headings give one."""
    first_month: Month | None = None
    """The month over the first column, if the headings are dates."""


def assets_in(table: CellTable) -> Assets:
    """Return the assets in a table, with its columns put in order of year."""
    layout = find_layout(table, _lists_years)
    _refuse_other_steps(layout)
    decimal_comma = has_decimal_comma(layout)
    has_heading = layout.heading_row is not None
    first_is_label = has_heading and _year(layout.heading(layout.columns[0])) is None
    labels = checked_labels(layout, decimal_comma, first_is_label)
    columns = [column for column in layout.columns if column not in labels.columns]

    notices = []
    first_year = None
    if has_heading:
        column_of_year = _columns_by_year(layout, columns)
        in_order = _in_order_of_year(layout, column_of_year)
        left_out = [layout.heading(column) for column in columns if column not in in_order]
        if left_out:
            notices.append(left_out_warning([name or "one with no heading" for name in left_out]))
        if min(column_of_year) >= _CALENDAR_YEARS[0]:
            first_year = int(min(column_of_year))
        columns = in_order
    else:
        text = f"No heading is in {table.place}, so its amounts are taken from year 0."
        notices.append(warning("years-assumed", text))
    if len(columns) < 2:
        raise _wrong_years(layout, "has no assets beyond year 0.")
    chosen = {str(year): column for year, column in enumerate(columns)}
    amounts = read_amounts(layout, labels, chosen, decimal_comma, notices)
    return Assets(amounts, first_year, _date(layout.heading(columns[0])))


def _wrong_years(layout: AmountsLayout, problem: str) -> InputError:
    return InputError(layout.table.place, f"{problem} {_ADVICE}", code="not-yearly-assets")


def _refuse_other_steps(layout: AmountsLayout) -> None:
    """Refuse columns that are merely counted, if a title or the corner says they are not years."""
    top = layout.body[0] if layout.heading_row is None else layout.heading_row
    titles = clauses(layout.table.rows[:top])
    headings = [layout.heading(column) for column in layout.columns[:2]]
    months_in_step = step_in_titles(titles) or time_unit_in_titles(titles)
    if not months_in_step and _year(headings[0]) is None:
        months_in_step = time_unit(headings[0])
    is_merely_counted = not headings[-1] or is_amount(headings[-1])
    if months_in_step and months_in_step != 12 and is_merely_counted:
        raise InputError(
            layout.table.place,
            f"says that its times are not in years. {_ADVICE} Head them 0, 1, 2.",
            code="not-yearly-assets",
        )


def _date(heading: str) -> Month | None:
    """Return the month in a heading that is a date, or None for any other heading."""
    if not _LOOKS_LIKE_A_DATE.search(heading):
        return None
    try:
        return parse_month(heading.removesuffix(" 00:00:00"))
    except InputError:
        return None


def _year(heading: CellValue) -> float | None:
    """Return the years from the start, or the calendar year, that a heading gives.

    A date's month is the fraction, so that only dates whole years apart differ by whole numbers.

    >>> [_year(text) for text in ("3", "Year 3", "A(3)", "Month 36", "12/31/2028", "Total")]
    [3.0, 3.0, 3.0, 3.0, 2028.0, None]
    """
    text = cell_text(heading)
    month = _date(text)
    if month is not None:
        return month.year + month.month % 12 / 16  # Sixteenths subtract exactly.
    number = as_money(text)
    if number is not None:
        return number if number >= 0 else None
    label = numbered(text)
    if label is None or not label.text:
        return None
    months_in_unit = time_unit(label.text) or 12
    return label.number * months_in_unit / 12


def _lists_years(row: Row) -> bool:
    """Return whether a row holds evenly spaced times, after at most one label.

    The times must start at 0, at 1 or in a calendar year, so that amounts from 100 do not pass.
    """
    years = [_year(cell) for cell in row if cell_text(cell)]
    if years[0] is None:
        del years[0]
    if len(years) < 2 or years[0] is None or years[1] is None:
        return False
    first = years[0]
    step = years[1] - first
    if step <= 0 or years != [first + step * count for count in range(len(years))]:
        return False
    return first == 0 or (step == 1 and (int(first) == 1 or int(first) in _CALENDAR_YEARS))


def _columns_by_year(layout: AmountsLayout, columns: list[int]) -> dict[float, int]:
    """Return the column of each year. A column of text is passed over."""
    column_of_year: dict[float, int] = {}
    for column in columns:
        heading = layout.heading(column)
        year = _year(heading)
        if year is None:
            if any(map(is_amount, layout.cells(column))):
                raise _wrong_years(layout, f"the column headed {shown(heading)} is no year.")
        elif year in column_of_year:
            raise InputError(
                layout.table.place,
                f"has two columns for {shown(heading)}. Keep one.",
                code="repeated-column",
            )
        else:
            column_of_year[year] = column
    if not column_of_year:
        raise _wrong_years(layout, "has no column headed with a year.")
    return column_of_year


def _in_order_of_year(layout: AmountsLayout, column_of_year: dict[float, int]) -> list[int]:
    """Return the columns from year 0 on, and refuse a table that lacks any year."""
    years = sorted(column_of_year)
    columns = [column_of_year[year] for year in years]
    if 0 < years[0] < _CALENDAR_YEARS[0]:
        heading = shown(layout.heading(columns[0]))
        raise _wrong_years(layout, f"begins at {heading}, and has no year 0.")
    for count, year in enumerate(years):
        if year != years[0] + count:
            heading = shown(layout.heading(columns[count]))
            raise _wrong_years(layout, f"has {heading} where year {count} should be.")
    return columns

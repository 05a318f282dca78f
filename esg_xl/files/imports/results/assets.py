"""Projected assets: a row per scenario, and a column per year from 0."""

import re
from contextlib import suppress
from dataclasses import dataclass

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.months import parse_month
from esg_xl.files.imports.results.amounts import Amounts, amounts_of, has_decimal_comma
from esg_xl.files.imports.results.layout import Layout, Row, cell_text, find_layout, is_amount
from esg_xl.files.imports.results.rows import checked_labels
from esg_xl.files.tables.headings import clauses, numbered, said_step, said_unit, time_unit
from esg_xl.files.tables.reading import CellTable

_DATE = re.compile(r"\d[-/q]|[a-z]{3}[ -]\d\d|\d{6}|q\d \d", re.IGNORECASE)
_CALENDAR = range(1900, 2300)
_WANTED = "Give a row per scenario, and a column for each year from 0, the starting assets."


@dataclass(frozen=True)
class Assets:
    amounts: Amounts
    """Its columns are years 0, 1, 2 and so on, in order."""
    first_year: int | None
    """The calendar year over the first column, if the headings give one."""


def assets_in(table: CellTable) -> Assets:
    layout = find_layout(table, _lists_years)
    _refuse_other_steps(layout)
    decimal_comma, first = has_decimal_comma(layout), layout.columns[0]
    corner = layout.heading_row is not None and _year(layout.heading(first)) is None
    labels = checked_labels(layout, decimal_comma, corner)
    columns = [j for j in layout.columns if j not in labels.columns]
    warnings, first_year = [], None
    if layout.heading_row is None:
        warnings.append(f"No heading is in {table.place}, so its amounts are taken from year 0.")
    else:
        years, left_out = _years(layout, columns)
        columns = [years[year] for year in sorted(years)]
        first_year = int(min(years)) if min(years) >= _CALENDAR[0] else None
        if left_out:
            warnings.append(f"Left out, as they hold no amounts: {', '.join(left_out)}.")
    if len(columns) < 2:
        raise InputError(table.place, f"has no assets beyond year 0. {_WANTED}")
    chosen = {str(year): column for year, column in enumerate(columns)}
    return Assets(amounts_of(layout, labels, chosen, decimal_comma, warnings), first_year)


def _refuse_other_steps(layout: Layout) -> None:
    """Columns that are merely counted are not years if a title or the corner says otherwise."""
    top = layout.body[0] if layout.heading_row is None else layout.heading_row
    said = clauses(layout.table.rows[:top])
    first, second = (layout.heading(column) for column in (layout.columns * 2)[:2])
    months = said_step(said) or said_unit(said) or (_year(first) is None and time_unit(first))
    if months and months != 12 and (not second or is_amount(second)):
        raise InputError(
            layout.table.place,
            f"says that its times are not in years. {_WANTED} Head them 0, 1, 2.",
        )


def _year(heading: object) -> float | None:
    """Years from the start, or a calendar year; a date's month is the fraction.

    >>> [_year(text) for text in ("3", "Year 3", "A(3)", "Month 36", "12/31/2028", "Total")]
    [3.0, 3.0, 3.0, 3.0, 2028.0, None]
    """
    text = cell_text(heading)
    if _DATE.search(text):
        with suppress(InputError):
            month = parse_month(text.removesuffix(" 00:00:00"))
            return month.year + month.month % 12 / 16  # Sixteenths subtract exactly.
    if (number := as_money(text)) is not None:
        return number if number >= 0 else None
    if not (found := numbered(text)) or not found[0]:
        return None
    label, count = found
    return count * (time_unit(label) or 12) / 12


def _lists_years(row: Row) -> bool:
    """Evenly spaced times, after at most one label. Amounts that start at 100 are not."""
    cells = [cell for cell in row if cell_text(cell)]
    years = [_year(cell) for cell in cells[_year(cells[0]) is None :]]
    if len(years) < 2 or years[0] is None or years[1] is None or years[1] <= years[0]:
        return False
    step = years[1] - years[0]
    even = years == [years[0] + step * i for i in range(len(years))]
    return even and (years[0] == 0 or (step == 1 and int(years[0]) in (1, *_CALENDAR)))


def _years(layout: Layout, columns: list[int]) -> tuple[dict[float, int], list[str]]:
    """Each year's column, and the headings of the columns of text."""
    place, years, left_out = layout.table.place, dict[float, int](), []
    for column in columns:
        heading = layout.heading(column)
        year = _year(heading)
        if year is None and not any(map(is_amount, layout.cells(column))):
            left_out.append(heading or "one with no heading")
        elif year is None:
            raise InputError(place, f"the column headed {shown(heading)} is no year. {_WANTED}")
        elif years.setdefault(year, column) != column:
            raise InputError(place, f"has two columns for {shown(heading)}. Keep one.")
    if not years:
        raise InputError(place, f"has no column headed with a year. {_WANTED}")
    first = min(years)
    if 0 < first < _CALENDAR[0]:
        heading = layout.heading(years[first])
        raise InputError(place, f"begins at {shown(heading)}, and has no year 0. {_WANTED}")
    for count, year in enumerate(sorted(years)):
        if year != first + count:
            heading = layout.heading(years[year])
            raise InputError(place, f"has {shown(heading)} where year {count} should be. {_WANTED}")
    return years, left_out

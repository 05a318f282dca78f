"""Finds which columns of a table hold dates and rates. Rates go by maturity, never by position."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import is_blank
from esg_xl.files.cells.maturities import (
    are_treasury_terms,
    is_code_of_averages,
    maturity,
    why_not_a_maturity,
)
from esg_xl.files.cells.numbers import is_number
from esg_xl.files.cells.scenario_labels import names_scenario
from esg_xl.files.cells.units import Unit, unit_named
from esg_xl.files.cells.words import phrase
from esg_xl.files.imports.rates.kinds import Cell, WrongKind, WrongKindError, kind_named
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import clauses, names_date, names_time
from esg_xl.files.tables.maturities import maturity_columns
from esg_xl.files.tables.shape import Row, Shape, over
from esg_xl.files.tables.xlsx.cells import Grid, cell_at

SCENARIO_FILE = "scenario-file"

# The codes that FRED, the Federal Reserve and Treasury's feed give to nominal par yields.
_NOMINAL_CODE = re.compile(r"dgs\d|riflgfc|bc_\d", re.IGNORECASE)
# Words that head a column of dates other than the rates' own, such as "Download date".
_BOOKKEEPING = re.compile(
    r"download|update|realtime|retriev|publish|load|vintage|creat|modif|\brun|"
    r"extract|print|releas|maturity|issue"
)
_MONTH_END = re.compile(r"\b((month|quarter|period) end|end of (month|quarter|period)|eom)")
_LETTER = re.compile(r"[^\W\d_]")
_DIGITS_AND_MARKS = re.compile(r"[1-9][\d\s.,]*")
_DIGIT = re.compile(r"\d")
_FEWEST_BARE_MATURITIES = 3
_ROWS_LOOKED_AHEAD = 4


@dataclass(frozen=True)
class RateHeading:
    """What the heading and titles of a table of rates say. Columns are counted from 0."""

    maturities: Mapping[int, float]
    """The months to maturity of every Treasury column, including those beyond our ten."""
    dates: Mapping[int, Cell]
    """The heading of each column that holds the date, or a piece of it such as the year."""
    width: int
    unit: Unit | None = None
    says_nominal: bool = False
    says_month_end: bool = False
    notices: tuple[Notice, ...] = ()
    """Warnings of columns that look like Treasury rates and are not read."""


def scenario_file_error(place: str) -> InputError:
    """Return the refusal of a file of scenarios that was given in place of rate history."""
    return InputError(
        place,
        "is a scenario file, not rate history. Name a file of Treasury rates by date.",
        code=SCENARIO_FILE,
    )


def rows_below(grid: Grid, index: int) -> Grid:
    """Return the few rows under a row, which help to show whether that row is a heading."""
    return grid[index + 1 : index + 1 + _ROWS_LOOKED_AHEAD]


def first_filled_row(rows: Grid) -> Row:
    """Return the first row that holds anything, or an empty row."""
    return next((row for row in rows if row), [])


def names_date_or_time(cell: Cell) -> bool:
    """Return whether a heading is one such as Date, Month or Year."""
    return names_date(cell) or names_time(cell)


def names_rate(cell: Cell) -> bool:
    """Return whether a heading names a maturity, of Treasury par yields or of any other rates."""
    return bool(maturity(cell) or (kind_named(cell) and _DIGIT.search(str(cell))))


def rate_columns(row: Row) -> list[int]:
    """Return the columns whose headings name a maturity, of any kind of rate."""
    return [column for column, cell in enumerate(row) if names_rate(cell)]


def date_columns(row: Row, below: Grid) -> list[int]:
    """Return the columns that date the rates.

    A column is found by its heading. It is also found by holding a date, if its heading is blank or
    if no heading names a date.
    """
    named = [column for column, cell in enumerate(row) if names_date_or_time(cell)]
    of_the_rates = [column for column in named if not _BOOKKEEPING.search(phrase(row[column]))]
    columns = set(of_the_rates or named)

    first_row = first_filled_row(below)
    for column, cell in enumerate(row):
        may_hold_dates = (is_blank(cell) or not named) and not names_rate(cell)
        if may_hold_dates and is_date(cell_at([first_row], 0, column)):
            columns.add(column)
    return sorted(columns)


def is_heading(row: Row, below: Grid) -> bool:
    """Return whether a row is the heading of a table that has a row per date."""
    has_words = any(isinstance(cell, str) and _LETTER.search(cell) for cell in row)
    has_blank_corner = bool(row) and is_blank(row[0])
    if not has_words and not has_blank_corner:
        return False
    rate_headings = [cell for cell in row if names_rate(cell)]
    if not rate_headings:
        return False
    if any(map(names_date_or_time, row)):
        return True
    if any(map(is_date, row)):
        return False
    # A row of rates is bare numbers too, so these must be maturities that Treasury quotes.
    if all(map(is_number, rate_headings)) and not _are_bare_maturities(rate_headings):
        return False
    return bool(date_columns(row, below))


def _are_bare_maturities(cells: Row) -> bool:
    numbers = [term.number for term in map(maturity, cells) if term]
    return len(set(numbers)) >= _FEWEST_BARE_MATURITIES and are_treasury_terms(numbers)


def read_heading(row: Row, shape: Shape, below: Grid, place: str) -> RateHeading:
    """Read a heading row, with the titles and other heading rows that `shape` found around it.

    Columns of other rates are left out. A table that has no par yields is refused.
    """
    if any(map(names_scenario, row)):
        raise scenario_file_error(place)
    dates = date_columns(row, below)
    other_headings = [heading for heading in shape.headings if heading is not row]
    titles = _titles(row, shape.titles, other_headings, below)
    par_headings = _par_yield_headings(row, other_headings, titles, place)

    title_clauses = clauses(titles)
    maturities = _maturities(par_headings, row, other_headings, title_clauses, place)
    labels = [
        [over(heading, column)] for heading in (row, *other_headings) for column in par_headings
    ]
    all_clauses = [*title_clauses, *clauses(labels)]
    has_nominal_code = any(_NOMINAL_CODE.search(str(cell)) for cell in par_headings.values())
    return RateHeading(
        maturities=maturities,
        dates={column: row[column] for column in dates},
        width=len(row),
        unit=unit_named(all_clauses),
        says_nominal=has_nominal_code or any("nominal" in clause for clause in all_clauses),
        says_month_end=any(map(_MONTH_END.search, all_clauses)),
        notices=_unread_column_warnings(row, dates, place),
    )


def _titles(row: Row, title_rows: Grid, other_headings: Grid, below: Grid) -> Grid:
    """Return all the text that speaks of the whole table, and not of one column, as rows."""
    rates = rate_columns(row)
    dates = date_columns(row, below)
    titles = list(title_rows)
    if 0 not in rates:
        titles += [[heading[0]] for heading in other_headings]
    titles.append([row[dates[0]]])

    # A column that repeats one word, such as Real or Average, speaks as a title does.
    rows_of_figures = [cells for cells in below if any(map(is_number, cells))]
    for column, cells in enumerate(zip(*rows_of_figures, strict=False)):
        is_other_column = column not in rates and column not in dates
        if is_other_column and len(set(cells)) == 1 and kind_named(cells[0]):
            titles.append([cells[0]])
    return titles


def _par_yield_headings(
    row: Row, other_headings: Grid, titles: Grid, place: str
) -> dict[int, Cell]:
    """Return the heading of each column of par yields. Refuse a table that has none."""
    title_lines = [" ".join(str(cell) for cell in title if not is_blank(cell)) for title in titles]
    kind_in_titles = kind_named(*title_lines)
    par_headings = {}
    wrong_kinds = []
    for column in rate_columns(row):
        labels_above = [over(heading, column) for heading in other_headings]
        if kind := _wrong_kind_of(row[column], labels_above, kind_in_titles):
            wrong_kinds.append(kind)
        else:
            par_headings[column] = row[column]
    if par_headings:
        return par_headings

    kind = WrongKind.AVERAGES if WrongKind.AVERAGES in wrong_kinds else wrong_kinds[0]
    problem = kind.problem
    if telling_title := next(filter(kind_named, title_lines), None):
        problem += f" If it does not, reword {shown(telling_title)}."
    raise WrongKindError(place, problem, code=kind.code)


def _wrong_kind_of(
    heading: Cell, labels_above: Row, kind_in_titles: WrongKind | None
) -> WrongKind | None:
    """Return what one column holds in place of month-end par yields, if anything."""
    if is_code_of_averages(heading):
        return WrongKind.AVERAGES
    kind = kind_named(heading, *labels_above) or kind_in_titles
    # A series code says which rates they are, but not whether someone has averaged them.
    is_nominal_by_code = _NOMINAL_CODE.search(str(heading)) and not kind_named(heading)
    if is_nominal_by_code and kind is not WrongKind.AVERAGES:
        return None
    return kind


def _maturities(
    par_headings: Mapping[int, Cell],
    row: Row,
    other_headings: Grid,
    title_clauses: Sequence[str],
    place: str,
) -> dict[int, float]:
    """Return the months to maturity of each column of par yields."""
    # This table counts no time, so a title that is only a unit gives the unit of the maturities.
    unit_clauses = [
        f"term in {clause}" if clause in ("days", "months", "years") else clause
        for clause in title_clauses
    ]
    unit_clauses += clauses([cell] for cell in row)
    maturities = maturity_columns(par_headings, unit_clauses, place, other_headings)
    if len(set(maturities.values())) < len(maturities):
        raise InputError(
            place, "has two columns for the same maturity. Keep one.", code="repeated-column"
        )
    return maturities


def _unread_column_warnings(row: Row, dates: Sequence[int], place: str) -> tuple[Notice, ...]:
    notices = []
    for column, cell in enumerate(row):
        if column in dates or names_rate(cell):
            continue
        reason = why_not_a_maturity(cell)
        if reason is None and _DIGITS_AND_MARKS.fullmatch(str(cell)):
            reason = f"{shown(cell)} is not a Treasury maturity. Write it like 3m or 20y."
        if reason:
            notices.append(warning("column-not-read", f"A column of {place} is not read. {reason}"))
    return tuple(notices)

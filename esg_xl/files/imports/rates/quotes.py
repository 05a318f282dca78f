"""Reads the rows of a table as quotes: a date, and rates as decimals."""

import datetime as dt
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import groupby

from esg_xl.core.errors import InputError
from esg_xl.core.months import from_1904
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import UNSAVED, is_blank, is_percent, parse_number, parse_rate
from esg_xl.core.wording import plural
from esg_xl.files.cells.missing import is_missing
from esg_xl.files.cells.numbers import is_number, with_decimal_point
from esg_xl.files.cells.units import Unit, is_too_large_for
from esg_xl.files.imports.rates.dates import read_row_dates
from esg_xl.files.imports.rates.headings import RateHeading, is_heading, read_heading, rows_below
from esg_xl.files.imports.rates.kinds import Cell, WrongKindError, kind_named
from esg_xl.files.tables.shape import Row, find_shape
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.xlsx.cells import Grid, cell_at, column_letters
from esg_xl.treasury.history import without_single_precision_noise

TABLE_NOT_READ = "table-not-read"

# Yields of this maturity and longer have never been as low as 0.3%, though shorter ones have.
_NEVER_TINY_MONTHS = 84
_MOST_ROWS_LISTED = 12


@dataclass(frozen=True)
class RateTable:
    """Cells that may hold rates by date."""

    place: str
    grid: Grid
    heading: RateHeading | None = None
    """A heading to assume until the grid shows one of its own."""
    first_row: int = 1
    """The row number, in the user's file, of the grid's first row."""
    tab: str = ""
    dates_from_1904: bool = False


@dataclass(frozen=True)
class Quote:
    """One row's date and rates."""

    row: int
    day: dt.date
    stands_for_month: bool
    """Whether the row is from a table by month, and not from a table of daily rates."""
    rates: dict[float, float]
    """Decimals, by months to maturity. A missing rate is left out."""
    heading: RateHeading
    ends_blank: bool
    """Whether the row's cell under the heading's last column is blank."""
    overruns: bool
    """Whether the row has a further number after its last rate, beyond the heading."""


@dataclass(frozen=True)
class Quotes:
    """All the rows of rates in a table."""

    rows: list[Quote]
    notices: list[Notice]
    """Warnings of rows and columns that were not read, and of footnotes that cast doubt."""


@dataclass(frozen=True)
class _RateRow:
    """A row of rates whose cells are not yet parsed."""

    number: int
    heading: RateHeading
    cells: Row
    rate_cells: Mapping[int, Cell]
    """The cells that hold rates, by column. A missing rate is left out."""

    def cell(self, column: int) -> Cell:
        return cell_at([self.cells], 0, column)


def read_quotes(table: RateTable) -> Quotes | None:
    """Return the quotes in a table, or None if the table has no heading of rates."""
    rows, notices = _find_rate_rows(table)
    if not rows:
        has_own_heading = any(_is_heading_at(table, index) for index in range(len(table.grid)))
        return Quotes([], notices) if table.heading or has_own_heading else None

    dates = list(_dates_of(table, rows))
    unit = _unit_of(table, rows)
    quotes = []
    for row, (day, stands_for_month) in zip(rows, dates, strict=True):
        heading = row.heading
        rates = {
            heading.maturities[column]: _parse_rate(cell, unit, _cell_place(table, row, column))
            for column, cell in row.rate_cells.items()
        }
        last_column = heading.width - 1
        quotes.append(
            Quote(
                row=row.number,
                day=day,
                stands_for_month=stands_for_month,
                rates=rates,
                heading=heading,
                ends_blank=is_blank(row.cell(last_column)),
                overruns=last_column in heading.maturities and is_number(row.cell(last_column + 1)),
            )
        )
    return Quotes(quotes, notices)


def _cell_place(table: RateTable, row: _RateRow, column: int) -> str:
    return f"{table.place}, row {row.number}, column {column_letters(column)}"


def _is_heading_at(table: RateTable, index: int) -> bool:
    return is_heading(table.grid[index], rows_below(table.grid, index)[:3])


def _find_rate_rows(table: RateTable) -> tuple[list[_RateRow], list[Notice]]:
    """Return the rows that hold par yields, and warnings about the other rows.

    A further heading begins a further download, which was pasted under the first. If a heading is
    one of other rates, the rows under it are passed over.
    """
    rows: list[_RateRow] = []
    notices: list[Notice] = []
    refusals: dict[int, WrongKindError] = {}
    heading = table.heading
    titles: Grid = []
    rows_since_figures: Grid = []  # Titles if a heading comes next, and footnotes if none does.

    for index, cells in enumerate(table.grid):
        row_number = table.first_row + index
        if _is_heading_at(table, index):
            # A download with no title of its own comes under the title of the one before.
            titles = [row for row in rows_since_figures if row] or titles
            try:
                heading = _read_heading_at(table, index, titles)
                notices += heading.notices
            except WrongKindError as refusal:
                heading = None
                refusals[row_number] = refusal
            rows_since_figures.append(cells)
        elif heading and (rate_cells := _rate_cells(cells, heading)):
            rows.append(_RateRow(row_number, heading, cells, rate_cells))
            rows_since_figures = []
        elif refusals and not heading and any(map(is_number, cells)):
            rows_since_figures = []
        else:
            rows_since_figures.append(cells)

    if refusals and not rows:
        raise refusals[min(refusals)]
    for row_number, error in refusals.items():
        text = f"{table.place}, from row {row_number}: {error.problem}"
        notices.append(warning(TABLE_NOT_READ, text))
    if rows:
        notices += _footnote_warnings(rows_since_figures, table.place)
    return rows, notices


def _read_heading_at(table: RateTable, index: int, titles: Grid) -> RateHeading:
    cells = table.grid[index]
    # The tab's name counts as a title, and two rows of units may follow the heading.
    surroundings: Grid = [[table.tab], *titles, *table.grid[index : index + 3]]
    shape = find_shape(surroundings, partial(operator.eq, cells))
    assert shape is not None
    return read_heading(cells, shape, rows_below(table.grid, index), table.place)


def _footnote_warnings(rows_after_figures: Grid, place: str) -> list[Notice]:
    """Return a warning of the first footnote that speaks of averages or of other rates."""
    for row in rows_after_figures:
        footnote = " ".join(map(str, row))
        if not any(map(is_number, row)) and kind_named(footnote):
            text = f"{place}: check that these are month-end par yields; it says {footnote!r}."
            return [warning("doubtful-footnote", text)]
    return []


def _rate_cells(cells: Row, heading: RateHeading) -> dict[int, Cell]:
    """Return a row's rates that are not missing, by column. A row of text has none."""
    if not cells or COMMENT.match(str(cells[0])):
        return {}
    rate_cells = {
        column: with_decimal_point(cells[column])
        for column in heading.maturities
        if column < len(cells) and not is_missing(cells[column])
    }
    # A dated row is data even if its rates are not numbers, so that it is refused and not skipped.
    date_text = "".join(str(cells[column]) for column in heading.dates if column < len(cells))
    is_dated = any(character.isdecimal() for character in date_text)
    has_a_figure = any(is_number(cell) or cell == UNSAVED for cell in rate_cells.values())
    return rate_cells if is_dated or has_a_figure else {}


def _dates_of(table: RateTable, rows: Sequence[_RateRow]) -> Iterator[tuple[dt.date, bool]]:
    """Yield each row's date, and whether the row stands for a month.

    Rows with the same date headings are read together, since any one of them may show whether the
    day or the month comes first.
    """
    for _, rows_alike in groupby(rows, lambda row: (row.heading.dates, row.heading.says_month_end)):
        group = list(rows_alike)
        heading = group[0].heading
        columns = {}
        for column in heading.dates:
            cells = [row.cell(column) for row in group]
            columns[column] = list(map(from_1904, cells)) if table.dates_from_1904 else cells
        row_places = [f"{table.place}, row {row.number}" for row in group]
        dates = read_row_dates(heading, columns, row_places, table.place)
        for day in dates.days:
            yield day, dates.are_months


def _parse_rate(cell: Cell, unit: Unit, place: str) -> float:
    """Return a cell's rate as a decimal. A percent sign in the cell overrides the table's unit."""
    if unit is not Unit.DECIMAL and not is_percent(cell):
        # By way of decimal text, so that 4.79 in percent is the very same float as 0.0479.
        in_percent = Decimal(repr(parse_number(cell, place))) * 100 / unit.value
        cell = f"{in_percent}%"
    return without_single_precision_noise(parse_rate(cell, place))


@dataclass(frozen=True)
class _BareRate:
    """A rate that is written with no percent sign, so that its unit is in question."""

    row: int
    maturity_months: float
    figure: float

    @property
    def must_be_percent(self) -> bool:
        return is_too_large_for(Unit.DECIMAL, self.figure)

    @property
    def must_be_decimal(self) -> bool:
        """Whether the figure is small, and cannot be a tiny percentage such as 0.09."""
        if self.figure == 0 or self.must_be_percent:
            return False
        return self.maturity_months >= _NEVER_TINY_MONTHS or not self.is_rounded_to(3)

    def is_rounded_to(self, decimals: int) -> bool:
        return abs(self.figure - round(self.figure, decimals)) < 1e-9


def _unit_of(table: RateTable, rows: Sequence[_RateRow]) -> Unit:
    """Return the one unit of a table's rates, and refuse a mixture.

    The figures count for more than the headings, since a cell that shows 4.79% holds 0.0479.
    """
    rates = list(_bare_rates(table, rows))
    named_units = {row.heading.unit for row in rows}
    named_unit = named_units.pop() if len(named_units) == 1 else None
    too_large_for_percent = any(is_too_large_for(Unit.PERCENT, rate.figure) for rate in rates)
    if named_unit is Unit.BASIS_POINTS and too_large_for_percent:
        return Unit.BASIS_POINTS

    in_percent = [rate for rate in rates if rate.must_be_percent]
    in_decimals = [rate for rate in rates if rate.must_be_decimal]
    if in_percent and in_decimals:
        raise _mixed_units_error(in_percent, in_decimals, table.place)
    if in_decimals:
        return Unit.DECIMAL
    if in_percent:
        if named_unit not in (None, Unit.PERCENT):
            raise InputError(
                table.place,
                "its rates look like percent, but its heading names another unit. Correct the "
                "heading.",
                code="unit-contradicts-figures",
            )
        return Unit.PERCENT

    # Only tiny figures at short maturities are left. On a tab, "%" may be just their cell format.
    may_name_a_cell_format = bool(table.tab) and named_unit is Unit.PERCENT
    if named_unit is not None and not may_name_a_cell_format:
        return named_unit
    if all(rate.is_rounded_to(2) for rate in rates):
        return Unit.PERCENT  # Published percentages have two decimals, so 0.09 is 0.09%.
    raise InputError(
        table.place,
        "its rates could be percent or decimals. Add percent signs to them.",
        code="unclear-unit",
    )


def _bare_rates(table: RateTable, rows: Sequence[_RateRow]) -> Iterator[_BareRate]:
    for row in rows:
        for column, cell in row.rate_cells.items():
            if not is_percent(cell):
                figure = parse_number(cell, _cell_place(table, row, column))
                months = row.heading.maturities[column]
                yield _BareRate(row.number, months, without_single_precision_noise(figure))


def _mixed_units_error(
    in_percent: Sequence[_BareRate], in_decimals: Sequence[_BareRate], place: str
) -> InputError:
    """Return the refusal of a table with both units. It names the rows in the rarer one."""
    if len(in_percent) <= len(in_decimals):
        odd_rates = in_percent
        mismatch = "looks like percent, but the other rates are in decimals"
        meant = odd_rates[0].figure / 100
    else:
        odd_rates = in_decimals
        mismatch = "looks like decimals, but the other rates are in percent"
        meant = odd_rates[0].figure * 100
    rows = sorted({rate.row for rate in odd_rates})
    listed = ", ".join(map(str, rows[:_MOST_ROWS_LISTED]))
    if len(rows) > _MOST_ROWS_LISTED:
        listed += " and more"
    return InputError(
        f"{place}, {plural(len(rows), 'row')} {listed}",
        f"{odd_rates[0].figure:g} {mismatch}. Write all in one unit; did you mean {meant:g}?",
        code="mixed-units",
    )

"""From a table's cells to dated rates, as decimals."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from esg_xl.core.months import from_1904
from esg_xl.core.values import UNSAVED, is_blank, is_percent, parse_number, parse_rate
from esg_xl.files.imports.rates.days import read_days
from esg_xl.files.imports.rates.headings import Heading, is_heading, read_heading
from esg_xl.files.imports.rates.kinds import OtherRates, kind_named
from esg_xl.files.imports.rates.units import BareRate, rate_scale
from esg_xl.files.tables.shape import Row, find_shape, is_number
from esg_xl.files.tables.text.delimited import COMMENT, with_decimal_point
from esg_xl.files.tables.xlsx.cells import Grid, cell_at, column_letters

_MISSING = {"n/a", "na", "#n/a", "nd", "nc", ".", "-", "--", "\N{EN DASH}", "null", "nan"}


@dataclass(frozen=True)
class Table:
    place: str
    grid: Grid
    heading: Heading | None = None
    """Assumed until the table shows one of its own."""
    first_row: int = 1
    tab: str = ""
    dates_from_1904: bool = False


@dataclass(frozen=True)
class Quote:
    """One row. A month-end table's rows are dated on the month's last business day."""

    row: int
    day: dt.date
    by_month: bool
    rates: dict[float, float]
    """By months to maturity; a missing rate is left out."""
    heading: Heading
    ends_blank: bool
    overruns: bool


@dataclass
class Quotes:
    rows: list[Quote] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """Of rows that were passed over, and of footnotes that cast doubt."""


@dataclass(frozen=True)
class _Line:
    row: int
    heading: Heading
    cells: Row
    typed: dict[int, object]


def read_quotes(table: Table) -> Quotes | None:
    """None if the table has no heading of rates."""

    def place(row: int, column: int) -> str:
        return f"{table.place}, row {row}, column {column_letters(column)}"

    quotes = Quotes()
    lines = list(_lines(table, quotes.notes))
    if not lines:
        has_heading = table.heading or any(_is_heading(table, i) for i in range(len(table.grid)))
        return quotes if has_heading else None
    days = list(_days(table, lines))
    bare = [
        BareRate(line.row, line.heading.maturities[c], parse_number(cell, place(line.row, c)))
        for line in lines
        for c, cell in line.typed.items()
        if not is_percent(cell)
    ]
    said = {line.heading.scale for line in lines}
    scale = rate_scale(bare, said.pop() if len(said) == 1 else None, bool(table.tab), table.place)
    for line, (day, by_month) in zip(lines, days, strict=True):
        heading = line.heading
        rates = {
            heading.maturities[column]: _rate(cell, scale, place(line.row, column))
            for column, cell in line.typed.items()
        }
        last, beyond = (cell_at([[*line.cells]], 0, heading.width + i) for i in (-1, 0))
        overruns = heading.width - 1 in heading.maturities and is_number(beyond)
        quotes.rows.append(Quote(line.row, day, by_month, rates, heading, is_blank(last), overruns))
    return quotes


def _rate(cell: object, scale: int, place: str) -> float:
    if scale == 1 or is_percent(cell):
        return parse_rate(cell, place)
    return parse_rate(f"{Decimal(repr(parse_number(cell, place))) * 100 / scale}%", place)


def _is_heading(table: Table, index: int) -> bool:
    return is_heading(table.grid[index], table.grid[index + 1 : index + 4])


def _lines(table: Table, notes: list[str]) -> Iterator[_Line]:
    """The rows of rates. A second heading is a second download, pasted under the first."""
    heading, refused, any_read = table.heading, [], False
    above: Grid = []
    titles: Grid = []
    for i, cells in enumerate(table.grid):
        if _is_heading(table, i):
            # With no title of its own, a table goes on under the one before.
            titles = [row for row in above if row] or titles
            rows: Grid = [[table.tab], *titles, *table.grid[i : i + 3]]
            shape = find_shape(rows, cells.__eq__)
            assert shape is not None
            try:
                heading = read_heading(cells, shape, table.grid[i + 1 : i + 5], table.place)
            except OtherRates as error:
                heading = None
                refused.append((i + table.first_row, error))
        elif heading and (typed := _typed(cells, heading)):
            yield _Line(i + table.first_row, heading, cells, typed)
            above, any_read = [], True
            continue
        elif refused and not heading and any(map(is_number, cells)):
            above = []
            continue
        above.append(cells)
    if refused and not any_read:
        raise refused[0][1]
    notes += [f"{table.place}, from row {row}: {error.problem}" for row, error in refused]
    footnotes = [
        " ".join(map(str, row)) for row in above if any_read and not any(map(is_number, row))
    ]
    if doubted := next(filter(kind_named, footnotes), None):
        notes.append(
            f"{table.place}: check that these are month-end par yields; it says {doubted!r}."
        )


def _typed(cells: Row, heading: Heading) -> dict[int, object]:
    """The rates that are not missing; none for a note."""
    if not cells or COMMENT.match(str(cells[0])):
        return {}
    typed = {c: with_decimal_point(cells[c]) for c in heading.maturities if c < len(cells)}
    typed = {c: cell for c, cell in typed.items() if not _is_missing(cell)}
    dates = "".join(str(cells[column]) for column in heading.dates if column < len(cells))
    is_meant = any(map(str.isdecimal, dates)) or any(
        is_number(c) or c == UNSAVED for c in typed.values()
    )
    return typed if is_meant else {}


def _days(table: Table, lines: list[_Line]) -> Iterator[tuple[dt.date, bool]]:
    """Rows under like headings are read together, since any of them may show the dates' order."""
    for _, group in groupby(
        lines, key=lambda line: (line.heading.dates, line.heading.says_month_end)
    ):
        alike = list(group)
        heading = alike[0].heading
        columns = {c: [cell_at([[*line.cells]], 0, c) for line in alike] for c in heading.dates}
        if table.dates_from_1904:
            columns = {c: list(map(from_1904, cells)) for c, cells in columns.items()}
        places = [f"{table.place}, row {line.row}" for line in alike]
        days, by_month = read_days(heading, columns, places.__getitem__, table.place)
        yield from ((day, by_month) for day in days)


def _is_missing(cell: object) -> bool:
    return is_blank(cell) or str(cell).strip().lower() in _MISSING

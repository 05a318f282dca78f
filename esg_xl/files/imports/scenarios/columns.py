"""What each column holds, in a table with a row per scenario and time."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import CellValue, is_blank, is_percent
from esg_xl.files.cells.maturities import (
    MATURITY_WORDS,
    OtherRate,
    maturity,
    other_rates,
    why_not_a_maturity,
)
from esg_xl.files.cells.numbers import is_meant_as_number
from esg_xl.files.cells.units import unit_named, without_unit
from esg_xl.files.cells.words import bare_number, words
from esg_xl.files.imports.scenarios.goes import FundColumns, GoesColumns, goes_columns
from esg_xl.files.imports.scenarios.naming import known_series, yield_series
from esg_xl.files.imports.scenarios.units import StatedUnits
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import names_label, names_time_or_date, scenario_column
from esg_xl.files.tables.maturities import maturity_columns
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row, is_whole_months, over
from esg_xl.scenarios.series import SeriesKind, kind_by_name

# The words of the headings that pandas, R and people give to a count of the rows.
_INDEX_HEADINGS = {(), ("index",), ("x",), ("unnamed", "0"), ("id",), ("row",)}
_WORDS_FOR_A_COLUMN_OF_NAMES = {"series", "variable", "name", "fund", *MATURITY_WORDS}
_SERIES_NAME = re.compile(r"[^\W\d][\w.]*")


@dataclass
class Columns:
    """The role of each column of a table. Columns count from 0."""

    scenario: int | None
    times: list[int]
    series: dict[str, int] = field(default_factory=dict)
    """The column of each series that stands in the table as it is."""
    funds: dict[str, FundColumns] = field(default_factory=dict)
    """The columns of each GOES fund, whose wealth is calculated from its returns."""
    remarks: list[str] = field(default_factory=list)
    """The headings of the columns that hold only words, which are not read."""
    goes: GoesColumns | None = None
    are_spot_rates: bool = False
    """True if the headings of a user's own table say that its Treasury rates are spot rates."""


def find_columns(heading: Row, table: NumberTable, file_series: str, rates: str | None) -> Columns:
    """Return the role of each column under this heading.

    A lone column with a heading such as Value holds `file_series`, the series that the file's name
    stands for. If `rates` is "spot", a GOES file's spot rates are read and not its coupon yields.
    """
    named_as_times = [column for column, cell in enumerate(heading) if names_time_or_date(cell)]
    times = [column for column in named_as_times if not _holds_figures(table, column)]
    columns = Columns(scenario_column(heading), times or named_as_times)
    if columns.scenario is None and not columns.times:
        columns.times = [column for column in range(table.shape.labels) if table.sample[0][column]]

    headings = {}
    for column, cell in enumerate(heading):
        is_index = column < 2 and words(cell) in _INDEX_HEADINGS
        if is_index or column == columns.scenario or column in columns.times:
            continue
        if not names_label(cell) or _holds_figures(table, column):
            headings[column] = cell

    columns.goes = goes_columns(headings, table.place)
    if columns.goes is None:
        _add_series(columns, headings, heading, table, file_series)
    else:
        columns.series = columns.goes.spot_rates if rates == "spot" else columns.goes.coupon_yields
        columns.funds = columns.goes.funds
    return columns


def stated_units(columns: Columns, heading: Row, table: NumberTable) -> StatedUnits:
    """Return the units that the titles, each series' own headings and its first cell name."""
    rows = [heading, *table.shape.headings]
    first_row = table.sample[0]
    in_headings = {}
    with_percent_signs = set()
    for name, column in columns.series.items():
        if unit := unit_named(row[column] for row in rows if column < len(row)):
            in_headings[name] = unit
        if column < len(first_row) and is_percent(first_row[column]):
            with_percent_signs.add(name)

    # The corner speaks of the whole table. So does a label such as "Yields (%)" over a group.
    titles: list[CellValue] = [*table.shape.title_clauses]
    titles += [cell for row in rows for cell in row[: table.shape.labels]]
    for row in table.shape.headings:
        for column in columns.series.values():
            is_in_a_group = column >= len(row) or is_blank(row[column])
            if is_in_a_group and without_unit(str(over(row, column))):
                titles.append(over(row, column))
    return StatedUnits(unit_named(titles), in_headings, frozenset(with_percent_signs))


def _holds_figures(table: NumberTable, column: int) -> bool:
    """Return whether a column headed like Target_Date holds numbers that no label would be."""
    for cell in table.sample_column(column):
        number = bare_number(cell)
        if number is not None and not is_whole_months(number) and not is_date(cell):
            # Times in fractions of a year start from 0, or are calendar years.
            first = bare_number(table.sample_column(column)[0])
            return first is not None and first != 0 and number < 1900
    return False


def _holds_words(table: NumberTable, column: int) -> bool:
    cells = [cell for cell in table.sample_column(column) if cell]
    return bool(cells) and not any(map(is_meant_as_number, cells))


def _add_series(
    columns: Columns,
    headings: Mapping[int, CellValue],
    heading_row: Row,
    table: NumberTable,
    file_series: str,
) -> None:
    """Add the series and the remarks that stand under these headings of a user's own table."""
    of_series = {}
    for column, cell in headings.items():
        if words(cell) and set(words(cell)) <= _WORDS_FOR_A_COLUMN_OF_NAMES:
            raise InputError(
                table.heading_place(column),
                f"the column {shown(cell)} shows that each series has its own rows. Give each "
                "series a column of its own instead.",
                code="row-per-series",
            )
        if known_series(str(cell)) or maturity(cell) or not _holds_words(table, column):
            of_series[column] = cell
        else:
            columns.remarks.append(str(cell))

    other_rows = [row for row in table.shape.headings if row is not heading_row]
    maturities = maturity_columns(of_series, table.shape.title_clauses, table.place, other_rows)
    for column, cell in of_series.items():
        if len(of_series) == 1 and column not in maturities:
            name = _name_of_only_series(str(cell), file_series)
        else:
            name = _series_name(str(cell), maturities.get(column), table.heading_place(column))
        if name in columns.series:
            raise InputError(
                table.place,
                f"has two columns for {name}. Delete one of them.",
                code="repeated-column",
            )
        columns.series[name] = column

    says_spot = ["spot" in words(of_series[column]) for column in maturities]
    columns.are_spot_rates = any(says_spot)
    if any(says_spot) and not all(says_spot):
        raise InputError(
            table.place,
            "has both spot rates and other yields. Delete the columns of one kind.",
            code="mixed-rate-kinds",
        )


def _name_of_only_series(heading: str, file_series: str) -> str:
    """Return the name of a table's only series. A name that we know comes first."""
    known = known_series(heading) or known_series(file_series)
    if known:
        return known
    return heading if heading.isidentifier() else file_series


def _series_name(heading: str, months: float | None, place: str) -> str:
    """Return the series under a heading. `months` is the maturity that it names, if any."""
    if name := known_series(heading):
        return name
    if months is not None and other_rates(heading) in (None, OtherRate.SPOT):
        return yield_series(months)

    name = without_unit(heading)
    name = known_series(name) or name
    # "US (%)" is more likely returns than the fund's wealth.
    if _SERIES_NAME.fullmatch(name) and kind_by_name(name) is not SeriesKind.WEALTH:
        return name
    problem = why_not_a_maturity(heading) or (
        f"{shown(heading)} is neither a Treasury maturity nor a series' name. Write it like 3m, "
        "20y or Small_Cap, or delete the column."
    )
    raise InputError(place, problem, code="unknown-heading")

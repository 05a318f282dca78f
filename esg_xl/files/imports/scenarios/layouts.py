"""Decide how each table of scenarios is laid out, and make its reader.

What a table says in its headings and labels comes first. Otherwise its figures decide: every
scenario of a run starts alike, so the starting values show which way time runs.
"""

from collections.abc import Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.notices import warning
from esg_xl.files.cells.maturities import are_treasury_terms, maturity
from esg_xl.files.cells.scenario_labels import names_scenario, spelled_scenario_number
from esg_xl.files.cells.words import numbered
from esg_xl.files.imports.scenarios.columns import find_columns
from esg_xl.files.imports.scenarios.goes_table import GoesTable
from esg_xl.files.imports.scenarios.naming import ALL_CURVES, known_series
from esg_xl.files.imports.scenarios.one_series import ColumnPerScenario, OneSeries, RowPerScenario
from esg_xl.files.imports.scenarios.row_per_time import RowPerTime
from esg_xl.files.imports.scenarios.table_reader import AssumedStep, TableReader
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import corner, names_label, names_time_or_date, scenario_column
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.times import NEUTRAL_WORDS, are_dates, is_time_word
from esg_xl.treasury.curves import MATURITIES

# The counts of monthly times that make whole years from month 0: 13, 25, 37 and so on.
_TIMES_IN_WHOLE_YEARS = range(13, 12 * MOST_YEARS + 2, 12)
_DAYS_IN_SHORTEST_MONTH = 28


class _TimeRuns(Enum):
    """Which way time runs in a table of one series."""

    DOWN = "down"
    ACROSS = "across"


class _Holds(Enum):
    """What a row or column of labels lists."""

    TIMES = "times"
    SCENARIOS = "scenarios"


class _EqualStarts(NamedTuple):
    """Which edges of a table's figures hold one value throughout, as month 0 does."""

    first_row: bool
    first_column: bool

    @property
    def direction(self) -> _TimeRuns | None:
        """Which way time runs, if just one edge looks like month 0."""
        if self.first_row == self.first_column:
            return None
        return _TimeRuns.DOWN if self.first_row else _TimeRuns.ACROSS


def table_readers(tables: Mapping[str, NumberTable], rates: str | None) -> list[TableReader]:
    """Return a reader for each table of one set.

    Each table is given under the series that its file's or tab's name stands for. `rates` is the
    kind of rate that the user asks for, which chooses among a GOES file's columns.
    """
    readers: dict[str, TableReader] = {}
    undecided: dict[str, NumberTable] = {}
    for series, table in tables.items():
        if heading := _heading_that_lists_series(table, series):
            _group_by_scenario_if_sorted_by_time(table, heading)
            readers[series] = _row_per_time(table, heading, series, rates)
        elif _has_scenarios_and_times_but_no_heading(table):
            readers[series] = _curves_without_heading(table, series, rates)
        elif direction := _direction_by_labels(table):
            readers[series] = _one_series(table, series, direction)
        else:
            undecided[series] = table

    if undecided:
        direction = _direction_by_figures(list(undecided.values()))
        for series, table in undecided.items():
            readers[series] = _one_series(table, series, direction)
        if direction is _TimeRuns.DOWN:
            first = readers[next(iter(undecided))]
            text = (
                f"{first.name} is read with a row for each time and a column for each scenario. "
                "That is because its first row holds one value throughout, as month 0 does."
            )
            first.notify(warning("time-assumed-down", text))
    return [readers[series] for series in tables]


def _one_series(table: NumberTable, series: str, direction: _TimeRuns) -> OneSeries:
    if direction is _TimeRuns.DOWN:
        return ColumnPerScenario(table, series)
    return RowPerScenario(table, series)


# Tables with a column per series


def _row_per_time(table: NumberTable, heading: Row, series: str, rates: str | None) -> RowPerTime:
    columns = find_columns(heading, table, series, rates)
    if columns.goes is not None:
        return GoesTable(table, heading, columns, wants_spot_rates=rates == "spot")
    return RowPerTime(table, heading, columns)


def _heading_that_lists_series(table: NumberTable, series: str) -> Row | None:
    """Return the table's heading if it has a column per series, or else None."""
    headings = table.shape.headings[::-1]
    for row in headings:
        if any(map(names_time_or_date, row)) and any(map(names_scenario, row)):
            return row
    for row in headings:
        if not _lists_series(table, row, series):
            continue
        if any(map(names_scenario, row)):
            raise InputError(
                table.place,
                "has a column for each series, but no column of times. Add a column headed Month.",
                code="missing-column",
            )
        return row
    return None


def _lists_series(table: NumberTable, heading: Row, series: str) -> bool:
    """Return whether a heading names series or maturities, and not times or scenarios."""
    cells = heading[table.shape.labels :]
    names = [known_series(str(cell)) for cell in cells]
    if any(names):
        # pandas' pivot repeats the name of its one series over every column.
        return len(names) == 1 or set(names) != {series}

    terms = [term for term in map(maturity, cells) if term is not None]
    if not cells or len(terms) < len(cells):
        return False
    if str(cells[0]).lower().startswith(("m", "y")):
        return False  # M1 and Y1 are times, where 1M and 1Y are maturities.
    numbers = [term.number for term in terms]
    is_evenly_spaced = numbers == [numbers[0] * count for count in range(1, len(numbers) + 1)]
    is_named_as_one_series = known_series(series) is not None

    if terms[0].unit is not None:
        if not is_evenly_spaced:
            return True
        # 1y, 2y, 3y are times, unless another column holds the times.
        has_time_column = any(map(names_time_or_date, heading))
        return has_time_column and not (is_named_as_one_series and len(cells) > 1)

    # Bare numbers may as well be scenarios or times.
    if is_evenly_spaced or is_named_as_one_series or any(map(names_scenario, heading)):
        return False
    if not are_treasury_terms(numbers) or _equal_starts(table).first_row:
        return False
    first_label = _first_label(table)
    if not first_label:
        return numbers[0] < 1
    return first_label == "0" or is_date(first_label)


def _group_by_scenario_if_sorted_by_time(table: NumberTable, heading: Row) -> None:
    """Regroup a table whose first two rows are different scenarios at the same time."""
    if len(table.sample) < 2:
        return
    columns = zip(heading, table.sample[0], table.sample[1], strict=False)
    changing_labels = [
        column
        for column, (name, first, second) in enumerate(columns)
        if names_label(name) and first != second
    ]
    if changing_labels == [scenario_column(heading)]:
        table.group_rows_by(changing_labels[0])


def _has_scenarios_and_times_but_no_heading(table: NumberTable) -> bool:
    """Return whether a scenario number repeats beside a time that rises, under no heading."""
    if table.is_as_written or table.shape.headings or table.width < 3 or len(table.sample) < 2:
        return False
    first, second = (row[:2] for row in table.sample[:2])
    if not all(cell.isdecimal() for cell in (*first, *second)):
        return False
    return first[0] == second[0] and int(first[1]) < int(second[1])


def _curves_without_heading(table: NumberTable, series: str, rates: str | None) -> RowPerTime:
    """Return the reader of a UST.csv that has lost its heading. Refuse any other such table."""
    usual_heading: Row = ["Scenario", "Step", *MATURITIES]
    if series != ALL_CURVES or table.width != len(usual_heading):
        raise InputError(
            table.place,
            "has a row per scenario and time, but no heading to name its columns. Add one like "
            "Scenario,Month,1y,20y.",
            code="no-heading",
        )
    reader = _row_per_time(table, usual_heading, series, rates)
    reader.likely_step = AssumedStep(1, "that is usual in a UST.csv")
    text = (
        f"{reader.name} has no headings. Its columns are assumed to be the scenario, the time "
        "and the ten Treasury maturities."
    )
    reader.notify(warning("heading-assumed", text))
    return reader


# Tables of one series


def _direction_by_labels(table: NumberTable) -> _TimeRuns | None:
    """Return which way time runs if the table's corner, heading or labels show it."""
    left = table.shape.labels
    corner_cells = table.last_heading[:left]
    for cell in corner_cells:
        halves = corner(cell)
        if len(halves) == 2:
            return _TimeRuns.ACROSS if names_scenario(halves[0]) else _TimeRuns.DOWN

    if direction := _direction_by_lists(table):
        return direction
    if table.is_as_written:
        return _TimeRuns.ACROSS
    if table.width - left == 1:
        return _TimeRuns.DOWN
    # One word in the corner may name either the rows or the columns.
    if any(map(names_scenario, corner_cells)):
        return _direction_under_scenario(table)
    if any(map(names_time_or_date, corner_cells)):
        return _direction_under_time(table)
    return None


def _direction_by_lists(table: NumberTable) -> _TimeRuns | None:
    """Return which way time runs if the heading or a label column plainly lists times or scenarios.

    Whole numbers such as 2001 or 30001 may look like years or dates, and yet be scenario numbers.
    They are if the corner and the starting values both say so.
    """
    left = table.shape.labels
    heading = table.last_heading
    by_figures = _equal_starts(table).direction

    across = _what_labels_list(heading[left:])
    if across is _Holds.SCENARIOS:
        return _TimeRuns.DOWN
    if across is _Holds.TIMES:
        starts_down = _first_label(table) == "0" and any(map(names_time_or_date, heading[:left]))
        if starts_down and by_figures is _TimeRuns.DOWN and _are_all_digits(heading[left:]):
            return _TimeRuns.DOWN
        return _TimeRuns.ACROSS

    for column in range(left):
        labels = table.sample_column(column)
        down = _what_labels_list(labels)
        if down is _Holds.SCENARIOS:
            return _TimeRuns.ACROSS
        if down is _Holds.TIMES:
            is_headed_scenario = names_scenario(heading[column]) and _are_all_digits(labels)
            if is_headed_scenario and by_figures is _TimeRuns.ACROSS:
                return _TimeRuns.ACROSS
            return _TimeRuns.DOWN
    return None


def _what_labels_list(cells: Row) -> _Holds | None:
    """Return whether labels are times or scenarios, or None if they could be either."""
    if not cells:
        return None
    if spelled_scenario_number(cells[-1]) is not None:
        return _Holds.SCENARIOS
    first = numbered(cells[0])
    last = numbered(cells[-1])
    if last is not None and last.text not in NEUTRAL_WORDS and is_time_word(last.text):
        return _Holds.TIMES

    if first and last and first.text in NEUTRAL_WORDS and last.text in NEUTRAL_WORDS:
        numbers = [label.number for label in map(numbered, cells) if label is not None]
        if _are_plainly_times(numbers):
            return _Holds.TIMES
        if _are_serials_of_nearby_days(numbers):
            return None
    return _Holds.TIMES if are_dates(cells) else None


def _are_plainly_times(numbers: Sequence[float]) -> bool:
    """Return whether numbers are calendar years, fractions, or a list such as 0, 12, 24."""
    are_calendar_years = 1950 < numbers[0] < 2100 and 0 < numbers[-1] - numbers[0] < len(numbers)
    skips_from_0 = len(numbers) > 1 and numbers[0] == 0 and numbers[1] > 1
    has_fractions = not all(number.is_integer() for number in numbers)
    return are_calendar_years or skips_from_0 or has_fractions


def _are_serials_of_nearby_days(numbers: Sequence[float]) -> bool:
    """Return whether numbers, taken for Excel's date serials, would be less than a month apart."""
    has_five_digits = 10_000 <= numbers[0] < 100_000
    if not has_five_digits or len(numbers) < 2:
        return False
    # Month-ends that are business days may be a few days closer than the shortest month.
    return abs(numbers[1] - numbers[0]) < _DAYS_IN_SHORTEST_MONTH - 4


def _are_all_digits(cells: Row) -> bool:
    return all(str(cell).isdecimal() for cell in cells)


def _direction_under_scenario(table: NumberTable) -> _TimeRuns:
    """Return which way time runs if the corner says Scenario. Usually that names the rows."""
    counts_down_from_0 = _first_label(table) == "0" and _first_heading(table) == "1"
    if counts_down_from_0 and _equal_starts(table).direction is _TimeRuns.DOWN:
        return _TimeRuns.DOWN
    return _TimeRuns.ACROSS


def _direction_under_time(table: NumberTable) -> _TimeRuns:
    """Return which way time runs if the corner says Month, Year or Date."""
    starts = _equal_starts(table)
    if starts.direction is not None:
        return starts.direction
    rows_count_from_0 = _first_label(table) == "0"
    columns_count_from_0 = _first_heading(table) == "0"

    if columns_count_from_0 and not starts.first_column:
        # A first column that varies is no month 0, so the 0 above it may be pandas' index.
        whole_years_across = table.width - table.shape.labels in _TIMES_IN_WHOLE_YEARS
        whole_years_down = table.row_count % 12 == 0
        if whole_years_down and not whole_years_across:
            return _TimeRuns.DOWN
        if whole_years_across and not whole_years_down and not rows_count_from_0:
            return _TimeRuns.ACROSS
    if rows_count_from_0:
        return _TimeRuns.DOWN
    if columns_count_from_0 and starts.first_column:
        return _TimeRuns.ACROSS
    raise InputError(
        table.place,
        "does not show whether time runs down the rows or across the columns. Head the first "
        "column 'Month \\ Scenario' if time runs down, or 'Scenario \\ Month' if it runs across.",
        code="unclear-direction",
    )


def _direction_by_figures(tables: Sequence[NumberTable]) -> _TimeRuns:
    """Return which way time runs in tables whose labels do not say. The usual way is across."""
    starts = [_equal_starts(table) for table in tables]
    if not all(start.first_row for start in starts):
        return _TimeRuns.ACROSS
    if not all(start.first_column for start in starts):
        return _TimeRuns.DOWN

    # A level first scenario hides the direction. The counts may still speak against the usual one.
    table = tables[0]
    steps_across = table.width - table.shape.labels - 1
    is_round_across = steps_across % 5 == 0 or steps_across % 12 == 0
    if not is_round_across and table.row_count in _TIMES_IN_WHOLE_YEARS:
        raise InputError(
            table.place,
            "could have a row for each scenario or a column for each scenario, and its figures "
            "do not show which. If each row is a month, add a column of months and headings "
            "such as Month,1,2,3. If each row is a scenario, add a column of scenario numbers "
            "and headings such as Scenario,0,1,2.",
            code="unclear-direction",
        )
    return _TimeRuns.ACROSS


def _equal_starts(table: NumberTable) -> _EqualStarts:
    left = table.shape.labels
    return _EqualStarts(
        first_row=_hold_one_number(table.sample[0][left:]),
        first_column=_hold_one_number(table.sample_column(left)),
    )


def _hold_one_number(cells: Sequence[str]) -> bool:
    distinct = {numbered(cell) for cell in cells}
    return len(distinct) == 1 and None not in distinct


def _first_label(table: NumberTable) -> str:
    """Return the label beside the first row of figures, or "" if there is none."""
    left = table.shape.labels
    return table.sample[0][left - 1] if left > 0 else ""


def _first_heading(table: NumberTable) -> str:
    """Return the label above the first column of figures, or "" if there is none."""
    return str(table.last_heading[table.shape.labels])

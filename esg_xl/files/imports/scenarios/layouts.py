"""Which way a table of scenarios is laid out: by what it says, or else how its figures start."""

from collections.abc import Mapping

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.files.imports.scenarios.naming import ALL_CURVES, known_series
from esg_xl.files.imports.scenarios.one_series import ColumnPerScenario, RowPerScenario
from esg_xl.files.imports.scenarios.row_per_time import RowPerTime
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import (
    corner,
    names_date,
    names_label,
    names_scenario,
    names_time,
    numbered,
    scenario_column,
)
from esg_xl.files.tables.maturities import are_treasury_terms, maturity
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.regrouped import Regrouped
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.times import COLUMN_WORDS, are_dates, is_time_word
from esg_xl.treasury.curves import MATURITIES

_WHOLE_YEARS = range(13, 12 * MOST_YEARS + 2, 12)


def table_parts(tables: Mapping[str, NumberTable], rates: str | None) -> dict[str, TableReader]:
    """The tables of one set, each by the name of the series that it holds if it names none."""
    parts: dict[str, TableReader] = {}
    unsaid: dict[str, NumberTable] = {}
    for name, table in tables.items():
        if heading := _heading_of_series(table, name):
            parts[name] = RowPerTime(_by_scenario(table, heading), heading, name, rates)
        elif _has_bare_labels(table):
            if name != ALL_CURVES or table.width != 2 + len(MATURITIES):
                raise InputError(
                    table.place,
                    "has a row per scenario and time, but no heading to name its columns. Add one "
                    "like Scenario,Month,1y,20y.",
                )
            parts[name] = RowPerTime(table, ["Scenario", "Step", *MATURITIES], name, rates)
            parts[name].likely_step = 1, "that is usual in a UST.csv"
            parts[name].warn(f"{parts[name].name} has no heading, so the usual one is assumed.")
        elif (runs_down := _time_runs_down(table)) is not None:
            parts[name] = (ColumnPerScenario if runs_down else RowPerScenario)(table, name)
        else:
            unsaid[name] = table
    runs_down = bool(unsaid) and _all_start_in_the_first_row(list(unsaid.values()))
    for name, table in unsaid.items():
        parts[name] = (ColumnPerScenario if runs_down else RowPerScenario)(table, name)
    if runs_down:
        first = parts[next(iter(unsaid))]
        first.warn(
            f"{first.name} is read with time down and a column per scenario, since its first row "
            "is the same throughout and its first column is not."
        )
    return {name: parts[name] for name in tables}


def _by_scenario(table: NumberTable, heading: Row) -> NumberTable:
    """Regrouped, if its first rows are different scenarios at one time."""
    rows = zip(heading, *table.sample[:2], strict=False)
    differs = [len(set(cells)) > 1 for _, *cells in rows]
    changed = [i for i, does in enumerate(differs) if does and names_label(heading[i])]
    if changed == [scenario_column(heading)]:
        return Regrouped(table, changed[0])
    return table


def _has_bare_labels(table: NumberTable) -> bool:
    """A scenario number that repeats beside a time that rises, under no heading."""
    labels = [row[:2] for row in table.sample[:2]]
    if table.is_as_written or table.shape.headings or table.width < 3 or len(labels) < 2:
        return False
    if not all(cell.isdecimal() for row in labels for cell in row):
        return False
    return labels[0][0] == labels[1][0] and int(labels[0][1]) < int(labels[1][1])


def _heading_of_series(table: NumberTable, name: str) -> Row | None:
    """The heading, if the table has a column per series."""
    roles = [
        (row, any(names_time(c) or names_date(c) for c in row), any(map(names_scenario, row)))
        for row in reversed(table.shape.headings)
    ]
    for row, has_times, has_scenarios in sorted(roles, key=lambda role: not all(role[1:])):
        if has_times and has_scenarios:
            return row
        if _lists_series(table, row[table.shape.labels :], name, has_times, has_scenarios):
            if has_scenarios:
                raise InputError(
                    table.place, "has a column per series, but none of times. Add one headed Month."
                )
            return row
    return None


def _lists_series(
    table: NumberTable, cells: Row, name: str, has_times: bool, has_scenarios: bool
) -> bool:
    if any(known := [known_series(str(cell)) for cell in cells]):
        # pandas' pivot repeats the one series' name over every column.
        return len(known) == 1 or set(known) != {name}
    terms = [term for cell in cells if (term := maturity(cell))]
    # M1 and Y1 are times, where 1M and 1Y are maturities.
    if len(terms) < max(1, len(cells)) or str(cells[0]).lower().startswith(("m", "y")):
        return False
    numbers = [number for number, _ in terms]
    is_even = numbers == [numbers[0] * step for step in range(1, len(numbers) + 1)]
    if terms[0][1]:
        return not is_even or (has_times and not (known_series(name) and cells[1:]))
    # Bare numbers may as well be scenarios or times, but then the figures would start alike.
    if is_even or not are_treasury_terms(numbers) or has_scenarios or known_series(name):
        return False
    first_time = "".join(table.sample[0][: table.shape.labels][-1:])
    is_listed = first_time == "0" or is_date(first_time)
    return (is_listed or (numbers[0] < 1 and not first_time)) and not _starts(table)[1]


def _time_runs_down(table: NumberTable) -> bool | None:
    """What its corner, heading or labels say, if anything."""
    left = table.shape.labels
    heading = table.last_heading
    for cell in heading[:left]:
        down, *across = corner(cell)
        if across:
            return not names_scenario(down)
    lists: list[tuple[bool, Row]] = [(False, heading[left:])]
    lists += [(True, [row[i] for row in table.sample if row[i:]]) for i in range(left)]
    for is_down, cells in lists:
        if (are_times := _are_times(cells)) is not None:
            return are_times == is_down
    if table.is_as_written or table.width - left == 1:
        return not table.is_as_written
    column_alike, row_alike = _starts(table)
    first_head, first_label = str(heading[left]), "".join(table.sample[0][left - 1 : left])
    if any(map(names_scenario, heading[:left])):
        return row_alike and not column_alike and (first_label, first_head) == ("0", "1")
    if any(names_time(cell) or names_date(cell) for cell in heading[:left]):
        if column_alike != row_alike:
            return row_alike
        # A first column that varies is no month 0, so a 0 above it may as well be an index.
        years_across = table.width - left in _WHOLE_YEARS
        if first_head == "0" and not column_alike and years_across != (table.count % 12 == 0):
            return first_label == "0" or not years_across
        if first_label != "0" and not (first_head == "0" and column_alike):
            raise InputError(
                table.place,
                "does not show whether time runs down or across. Head its first column like "
                "'Month \\ Scenario' if down, or 'Scenario \\ Month' if across.",
            )
        return first_label == "0"
    return None


def _are_times(cells: Row) -> bool | None:
    """False if they are scenarios; None if they could be either."""
    if not cells:
        return None
    last = numbered(cells[-1])
    if last and (names_scenario(last[0]) or last[0] == "s"):
        return False
    if last and last[0] not in COLUMN_WORDS and is_time_word(last[0]):
        return True
    first = numbered(cells[0])
    if first and first[0] in COLUMN_WORDS and last and last[0] in COLUMN_WORDS:
        numbers = [found[1] for cell in cells if (found := numbered(cell))]
        are_years = 1950 < numbers[0] < 2100 and 0 < numbers[-1] - numbers[0] < len(numbers)
        from_0_in_steps = numbers[0] == 0 and numbers[1:2] > [1]
        if are_years or from_0_in_steps or not all(number.is_integer() for number in numbers):
            return True
    return are_dates(cells) or None


def _starts(table: NumberTable) -> tuple[bool, bool]:
    """Whether the first column of figures is the same throughout, and whether the first row is."""
    left = table.shape.labels
    column = [row[left] for row in table.sample if row[left:]]
    firsts = ({numbered(cell) for cell in cells} for cells in (column, table.sample[0][left:]))
    column_alike, row_alike = (len(found) == 1 and None not in found for found in firsts)
    return column_alike, row_alike


def _all_start_in_the_first_row(tables: list[NumberTable]) -> bool:
    """Every scenario starts alike, so the starting values show which way time runs."""
    starts = list(map(_starts, tables))
    if not all(row_alike for _, row_alike in starts):
        return False
    if not all(column_alike for column_alike, _ in starts):
        return True
    # A level first scenario hides it. The counts may still speak against the usual way.
    table = tables[0]
    columns = table.width - table.shape.labels
    if (columns - 1) % 5 and (columns - 1) % 12 and table.count in _WHOLE_YEARS:
        raise InputError(
            table.place,
            "may have a row or a column per scenario; its figures do not show which. Add a heading "
            "such as Month,1,2,3 above a column of months, or Scenario,0,1,2 above their numbers.",
        )
    return False

"""A table of results as checked amounts. What is not one scenario's amount is refused by row."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.money import as_money
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import StrPath
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.cells.words import words
from esg_xl.files.imports.results.gathering import (
    Gathered,
    GatheredColumn,
    gather_across,
    gather_rows,
    layout_across,
    left_out_warning,
    no_amounts_error,
)
from esg_xl.files.imports.results.layout import (
    AmountsLayout,
    HeadedTable,
    Row,
    cell_text,
    counts_rows,
    find_layout,
)
from esg_xl.files.imports.results.plain_file import TextFileTable, plain_columns
from esg_xl.files.imports.results.rows import (
    check_end_rows,
    check_split_amounts,
    checked_labels,
    refuse_unlabelled_scenarios_across,
)
from esg_xl.files.imports.results.scenario_column import RowLabels
from esg_xl.files.tables.headings import names_time_or_date
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.numerics.arrays import Floats

_SCALE = re.compile(
    r"thousands|[mb]illions|\$ ?'?000s?|'000|\b000'?s|\$ ?(?:mm?|k)\b", re.IGNORECASE
)
_WEIGHTS = re.compile(r"(?:scenario.?)?(?:weight|prob)\w*", re.IGNORECASE)


@dataclass(frozen=True)
class Amounts:
    """One or more named columns, each with one amount for each scenario."""

    layout: AmountsLayout
    labels: RowLabels
    columns: Mapping[str, Floats]
    notices: Sequence[Notice]
    place_of: Callable[[int], str]
    """Returns where the scenario at a position stands in the table, for a message."""

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    @property
    def numbers(self) -> tuple[int, ...] | None:
        """Each row's scenario number, if the table shows them."""
        return self.labels.numbers

    @property
    def is_out_of_order(self) -> bool:
        """Whether the rows have no scenario numbers, and are known not to be in scenario order."""
        return self.labels.reordered or self.labels.unclear_column is not None

    @property
    def scale(self) -> str:
        """What the titles say of the unit, such as "thousands", or "" if they say nothing."""
        scale = _SCALE.search(" ".join(chain(self.layout.titles(), self.columns)))
        return scale[0] if scale else ""

    @property
    def place(self) -> str:
        """The file and tab, for a message."""
        return self.layout.table.place

    @property
    def name(self) -> str:
        """The file and tab without the folder, for a title."""
        return Path(self.place).name

    def refuse_unclear_order(self) -> None:
        """Refuse to count the rows as scenarios, if anything shows them to be in another order."""
        if self.labels.unclear_column is not None:
            raise InputError(
                self.place,
                f"column {self.labels.unclear_column} holds numbers that are not in row order, so "
                "it is not clear which scenario each row is. Add a column headed Scenario, with "
                "each row's scenario number.",
                code="unclear-scenario-labels",
            )
        if self.labels.reordered:
            raise InputError(
                self.place,
                "has no scenario numbers, and its index shows that the rows were sorted. Put the "
                "rows back in their first order, or add a column headed Scenario.",
                code="rows-out-of-order",
            )

    def refuse_as_output(self, out: StrPath) -> None:
        """Refuse to write over the file that these amounts came from."""
        file = Path(self.place.removesuffix(f", tab {self.layout.table.tab}"))
        if Path(out).expanduser().resolve() == file.resolve():
            problem = f"{file.name} is one of the input files. Choose another name for the output."
            raise InputError("out", problem, code="overwrites-input")


def results_in(table: CellTable, columns: Sequence[str] = ()) -> Amounts:
    """Return every column of results in a table of any shape, or only the named columns."""
    if across := layout_across(table):
        return _gathered_results(gather_across(across), columns)
    if isinstance(table, TextFileTable) and (quick := _plain_results(table, columns)):
        return quick
    layout = find_layout(table, _is_pandas_heading)
    if gathered := gather_rows(layout):
        return _gathered_results(gathered, columns)
    return read_amounts(layout, *_choose_columns(layout, columns))


def read_amounts(
    layout: AmountsLayout, labels: RowLabels, chosen: Mapping[str, int], notices: Sequence[Notice]
) -> Amounts:
    """Return the `chosen` columns of a table that has a row per scenario."""
    table = layout.table
    if not chosen:
        raise no_amounts_error(table.place)
    split_notices = check_split_amounts(layout, labels)
    values = np.array([layout.amounts_in(column) for column in chosen.values()])
    notices = [*labels.notices, *notices, *split_notices, *check_end_rows(layout, labels, values)]
    starts_with_empty_rows = layout.body[0] > 0 and not any(layout.titles())
    if starts_with_empty_rows and labels.numbers is None:
        text = f"{table.place_of(0)} is empty. Check that no result is missing there."
        notices.append(warning("first-row-empty", text))
    return Amounts(
        layout,
        labels,
        dict(zip(chosen, values, strict=True)),
        [*notices, *_table_notices(layout)],
        place_of=lambda position: table.place_of(layout.body[position]),
    )


def read_gathered(
    gathered: Gathered, chosen: Mapping[str, GatheredColumn], notices: Sequence[Notice]
) -> Amounts:
    """Return the `chosen` columns of a table in long form, by segment or with scenarios across."""
    values = gathered.read(list(chosen.values()))
    return Amounts(
        gathered.layout,
        RowLabels(numbers=gathered.numbers),
        dict(zip(chosen, values, strict=True)),
        [*gathered.notices, *notices, *_table_notices(gathered.layout)],
        place_of=gathered.place_of,
    )


def matching_name(typed: str, names: Sequence[str], place: str) -> str:
    """Return the heading that a user means, in any letter case."""
    wanted = cell_text(typed)
    if wanted in names:
        return wanted
    matches = [name for name in names if name.lower() == wanted.lower()]
    if len(matches) > 1:
        raise _repeated_heading(place, wanted)
    if not matches:
        raise InputError(
            "column",
            f"{place} has no column headed {shown(typed)}.{suggestion(wanted, names)} Its columns "
            f"are {', '.join(names)}.",
            code="no-such-column",
        )
    return matches[0]


def _table_notices(layout: AmountsLayout) -> list[Notice]:
    table = layout.table
    notices = list(table.notices) if isinstance(table, HeadedTable) else []
    if layout.has_decimal_comma and table.delimiter != ";":
        text = f"The comma in the amounts of {table.place} is read as the decimal mark."
        notices.append(warning("decimal-comma-assumed", text))
    return notices


def _gathered_results(gathered: Gathered, columns: Sequence[str]) -> Amounts:
    """Return a column of results for each heading, time or sensitivity of a gathered table."""
    place = gathered.layout.table.place
    headings = dict.fromkeys(column.heading for column in gathered.columns)
    weights = [heading for heading in headings if _WEIGHTS.fullmatch(heading)]
    notices = [_weights_warning(name) for name in weights]
    is_by_time = names_time_or_date(gathered.label_heading)
    available: dict[str, GatheredColumn] = {}
    for column in gathered.columns:
        if column.heading in weights:
            continue
        label = column.label
        if is_by_time and is_amount(label):
            label = f"{gathered.label_heading} {label}"
        needs_heading = not label or len(headings) - len(weights) > 1
        name = f"{column.heading} {label}".strip() if needs_heading else label
        if name in available:
            raise _repeated_heading(place, name)
        available[name or "value"] = column
    if not available:
        raise no_amounts_error(place)
    if columns:
        names = [matching_name(typed, list(available), place) for typed in columns]
        available = {name: available[name] for name in names}
    elif is_by_time:
        text = (
            f"{place} has amounts at several times, and each time is taken as a column of results. "
            "If these are projected assets, calculate the scenario reserves first."
        )
        notices.append(note("column-for-each-time", text))
    return read_gathered(gathered, available, notices)


def _plain_results(table: TextFileTable, columns: Sequence[str]) -> Amounts | None:
    """Read a long file of plain numbers quickly. Return None if it needs the full checks.

    The first rows go through the usual reader, which so decides what each column is.
    """
    try:
        layout = find_layout(table.first_rows(), _is_pandas_heading)
        labels, chosen, notices = _choose_columns(layout, columns)
    except InputError:
        return None  # The usual reader gives the refusal, having seen the whole file.
    if notices or labels.notices or not chosen:
        return None
    plain = plain_columns(table, layout, labels)
    if plain is None:
        return None
    return Amounts(
        layout,
        replace(labels, numbers=plain.numbers),
        {name: plain.by_column[column] for name, column in chosen.items()},
        notices=[],
        place_of=lambda position: table.place_of(layout.body[0] + position),
    )


def _choose_columns(
    layout: AmountsLayout, columns: Sequence[str]
) -> tuple[RowLabels, dict[str, int], list[Notice]]:
    """Return the labels of a table with a row per scenario, its columns to read, and any doubts."""
    refuse_unlabelled_scenarios_across(layout)
    labels = checked_labels(layout)
    available = _columns_by_name(layout, labels)
    weights = [name for name in available if _WEIGHTS.fullmatch(name)]
    notices = [_weights_warning(name) for name in weights]
    if labels.numbers is None and len(available) > 1:
        counters = {name: j for name, j in available.items() if counts_rows(layout.cells(j))}
        notices += map(_unused_counter_warning, counters)
        labels = _with_unclear_counter(labels, layout, counters)

    if columns:
        names = [matching_name(typed, list(available), layout.table.place) for typed in columns]
    else:
        names = [
            name
            for name, column in available.items()
            if name not in weights and any(map(is_amount, layout.cells(column)))
        ]
        if not names:
            names = list(available)  # So that the first cell of text is refused by its row.
        left_out = [name for name in available if name not in names and name not in weights]
        if left_out:
            notices.append(left_out_warning(left_out))
    return labels, {name: available[name] for name in names}, notices


def _is_pandas_heading(row: Row) -> bool:
    """Return whether a row has nothing over the index, and unnamed columns counted from 0."""
    unnamed_columns = [str(column) for column in range(len(row) - 1)]
    return len(row) > 1 and [cell_text(cell) for cell in row] == ["", *unnamed_columns]


def _columns_by_name(layout: AmountsLayout, labels: RowLabels) -> dict[str, int]:
    """Return the columns that may hold results, each under its heading or a name made for it."""
    columns = [column for column in layout.columns if column not in labels.columns]
    by_name: dict[str, int] = {}
    for column in columns:
        default_name = "value" if len(columns) == 1 else f"column {column_letters(column)}"
        name = layout.heading(column) or default_name
        if name in by_name:
            raise _repeated_heading(layout.table.place, name)
        by_name[name] = column
    return by_name


def _repeated_heading(place: str, name: str) -> InputError:
    problem = f"has two columns headed {name}. Rename one of them."
    return InputError(place, problem, code="repeated-column")


def _weights_warning(name: str) -> Notice:
    text = f"The column {name} is not used. Every scenario has the same weight."
    return warning("weights-not-used", text)


def _unused_counter_warning(name: str) -> Notice:
    return warning(
        "may-be-scenario-column",
        f"The column {name} counts from 1, but it is not read as scenario numbers. If it holds "
        "scenario numbers, change its heading to Scenario.",
    )


def _with_unclear_counter(
    labels: RowLabels, layout: AmountsLayout, counters: Mapping[str, int]
) -> RowLabels:
    """Record any column that numbers the rows in another order. A rank says nothing of order."""
    in_order = list(range(1, len(layout.body) + 1))
    for name, column in counters.items():
        numbers = [as_money(cell) for cell in layout.cells(column)]
        if numbers != in_order and "rank" not in words(name):
            return replace(labels, unclear_column=name)
    return labels

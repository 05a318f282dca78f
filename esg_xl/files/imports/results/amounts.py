"""A table of results as checked amounts. What is not one scenario's amount is refused by row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.money import as_money, parse_money
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import StrPath
from esg_xl.files.cells.numbers import find_amount_marks, is_amount
from esg_xl.files.cells.words import words
from esg_xl.files.imports.results.layout import (
    AmountsLayout,
    HeadedTable,
    Row,
    cell_text,
    counts_rows,
    find_layout,
)
from esg_xl.files.imports.results.rows import (
    check_end_rows,
    check_split_amounts,
    checked_labels,
    refuse_scenarios_across,
)
from esg_xl.files.imports.results.scenario_column import RowLabels
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.numerics.arrays import Floats

_SCALE = re.compile(
    r"thousands|[mb]illions|\$ ?'?000s?|'000|\b000'?s|\$ ?(?:mm?|k)\b", re.IGNORECASE
)
_WEIGHTS = re.compile(r"(?:scenario.?)?(?:weight|prob)\w*", re.IGNORECASE)


@dataclass(frozen=True)
class Amounts:
    """One or more named columns of amounts, with a row per scenario."""

    layout: AmountsLayout
    labels: RowLabels
    columns: Mapping[str, Floats]
    notices: Sequence[Notice]

    def __len__(self) -> int:
        return len(self.layout.body)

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
        scale = _SCALE.search(" ".join(self.layout.titles()))
        return scale[0] if scale else ""

    @property
    def place(self) -> str:
        """The file and tab, for a message."""
        return self.layout.table.place

    @property
    def name(self) -> str:
        """The file and tab without the folder, for a title."""
        return Path(self.place).name

    def place_of(self, position: int) -> str:
        """Return the row of one scenario's amounts, for a message."""
        return self.layout.table.place_of(self.layout.body[position])

    def refuse_unclear_order(self) -> None:
        """Refuse to count the rows as scenarios, if their labels hold numbers in another order."""
        if self.labels.unclear_column is not None:
            raise InputError(
                self.place,
                f"column {self.labels.unclear_column} holds numbers that are not in row order, so "
                "it is not clear which scenario each row is. Add a column headed Scenario, with "
                "each row's scenario number.",
                code="unclear-scenario-labels",
            )

    def refuse_as_output(self, out: StrPath) -> None:
        """Refuse to write over the file that these amounts came from."""
        file = Path(self.place.removesuffix(f", tab {self.layout.table.tab}"))
        if Path(out).expanduser().resolve() == file.resolve():
            raise InputError(
                "out", f"{file.name} is the file being read. Name another.", code="overwrites-input"
            )


def results_in(table: CellTable, columns: Sequence[str] = ()) -> Amounts:
    """Return every column of amounts in a table, or just the columns that are named."""
    layout = find_layout(table, _is_pandas_heading)
    refuse_scenarios_across(layout)
    decimal_comma = has_decimal_comma(layout)
    labels = checked_labels(layout, decimal_comma)
    available = _columns_by_name(layout, labels)
    weights = [name for name in available if _WEIGHTS.fullmatch(name)]
    notices = [
        warning(
            "weights-not-used",
            f"Every scenario counts alike: the column {name} is not used as weights.",
        )
        for name in weights
    ]
    if labels.numbers is None and len(available) > 1:
        counters = {name: j for name, j in available.items() if counts_rows(layout.cells(j))}
        notices += map(_unused_counter_warning, counters)
        labels = _with_unclear_counter(labels, layout, counters)

    if columns:
        names = [_matching_name(typed, list(available), table.place) for typed in columns]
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
    chosen = {name: available[name] for name in names}
    return read_amounts(layout, labels, chosen, decimal_comma, notices)


def read_amounts(
    layout: AmountsLayout,
    labels: RowLabels,
    chosen: Mapping[str, int],
    decimal_comma: bool,
    notices: Sequence[Notice],
) -> Amounts:
    """Return the amounts in the `chosen` columns, with these notices and any further ones."""
    table = layout.table
    if not chosen:
        raise InputError(
            table.place,
            "has scenario numbers, and no column of amounts beside them.",
            code="no-amounts",
        )
    split_notices = check_split_amounts(layout, labels)
    values = np.array([_read_column(layout, column, decimal_comma) for column in chosen.values()])
    notices = [*labels.notices, *notices, *split_notices, *check_end_rows(layout, labels, values)]
    if isinstance(table, HeadedTable):
        notices += table.notices
    starts_with_empty_rows = layout.body[0] > 0 and not any(layout.titles())
    if starts_with_empty_rows and labels.numbers is None:
        text = f"{table.place_of(0)} is empty. Check that no result is missing there."
        notices.append(warning("first-row-empty", text))
    if decimal_comma and table.delimiter != ";":
        text = f"The comma in {table.place} is taken as the decimal mark."
        notices.append(warning("decimal-comma-assumed", text))
    return Amounts(layout, labels, dict(zip(chosen, values, strict=True)), notices)


def has_decimal_comma(layout: AmountsLayout) -> bool:
    """Return whether a table's amounts use the comma as their decimal mark.

    They can only in a text file whose cells are not separated by commas.
    """
    table = layout.table
    if table.delimiter in ("", ","):
        return False
    marks = find_amount_marks(cell for row in layout.body for cell in table.rows[row])
    # Semicolons suggest a decimal comma, so there the point cannot be assumed.
    if marks.first_unclear is not None and table.delimiter == ";":
        row, column = _position_of_cell(layout, marks.first_unclear)
        raise InputError(
            table.place_of(row, column),
            f"the mark in {shown(table.rows[row][column])} could part thousands or decimals. Save "
            "the amounts with two decimals, or as .xlsx.",
            code="unclear-decimal-mark",
        )
    return marks.is_decimal_comma


def left_out_warning(names: Sequence[str]) -> Notice:
    """Return the warning that some columns hold only text, and were not read."""
    return warning("columns-left-out", f"Left out, as they hold no amounts: {', '.join(names)}.")


def _position_of_cell(layout: AmountsLayout, index: int) -> tuple[int, int]:
    """Return the row and column of a cell, given its index among all the cells of data."""
    for row in layout.body:
        if index < len(layout.table.rows[row]):
            break
        index -= len(layout.table.rows[row])
    return row, index


def _read_column(layout: AmountsLayout, column: int, decimal_comma: bool) -> Floats:
    amounts = []
    for row, cell in zip(layout.body, layout.cells(column), strict=True):
        amount = as_money(cell, decimal_comma=decimal_comma)
        if amount is None:
            # This raises the error. It is not called for every cell, since naming one is slow.
            place = layout.table.place_of(row, column)
            amount = parse_money(cell, place, decimal_comma=decimal_comma)
        amounts.append(amount)
    return np.array(amounts)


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
    return InputError(place, f"has two columns headed {name}. Rename one.", code="repeated-column")


def _unused_counter_warning(name: str) -> Notice:
    return warning(
        "may-be-scenario-column",
        f"The column {name} counts from 1, and is not taken as scenario numbers. If it is, head "
        "it Scenario.",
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


def _matching_name(typed: str, names: Sequence[str], place: str) -> str:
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
            f"{place} has no results headed {shown(typed)}.{suggestion(wanted, names)} It has "
            f"{', '.join(names)}.",
            code="no-such-column",
        )
    return matches[0]

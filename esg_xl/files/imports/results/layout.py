"""Finds where a table of amounts begins, below any titles.

This is stricter than `tables.shape`, which passes over a row of units. Here a first row of data
that holds text must not pass for part of the heading, or a scenario's result would vanish.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money, parse_money
from esg_xl.core.notices import Notice
from esg_xl.core.values import NO_SAVED_VALUE, UNSAVED, CellValue, is_blank
from esg_xl.files.cells.missing import stands_for_a_number
from esg_xl.files.cells.numbers import find_amount_marks, is_amount
from esg_xl.files.cells.scenario_labels import names_run, names_scenario
from esg_xl.files.tables.headings import corner
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import cell_at, column_letters
from esg_xl.numerics.arrays import Floats

Row = Sequence[CellValue]

SAMPLE_ROWS = 200
"""The heading is looked for in this many rows at the top."""
CALENDAR_YEARS = range(1900, 2300)

_RESULT_WORD = re.compile(r"reserve|result|value|amount|loss|surplus|asset|pv|year", re.IGNORECASE)
_SPOILT_AMOUNT = re.compile(
    r"true|false|[-*?.]+"
    r"|not? \w+"  # "no value"
    r"|[-+($€£ ]*\d[\d,. ]*\w?[\d,.%) ]*"  # "12O4", "6%" or "€5"
    r"|\D*[\d,]+[.\uff0e]\d\d+[^\d%]*",  # "about 34.37"
    re.IGNORECASE,
)


@dataclass(frozen=True)
class HeadedTable(CellTable):
    """A table whose first row is known to be its heading, such as a DataFrame."""

    notices: tuple[Notice, ...] = field(default=(), kw_only=True)
    """What the user should know about where the table came from."""


@dataclass(frozen=True)
class AmountsLayout:
    """A table, with the places of its heading and its data. Rows and columns count from 0."""

    table: CellTable
    heading_row: int | None
    body: Sequence[int]
    """The rows of data that hold anything."""

    @cached_property
    def columns(self) -> list[int]:
        """The columns that have a heading or any data."""
        rows = [self.table.rows[row] for row in self.body]
        if self.heading_row is not None:
            rows.insert(0, self.table.rows[self.heading_row])
        columns: set[int] = set()
        for cells in rows:
            for column, cell in enumerate(cells):
                if column not in columns and not is_blank(cell):
                    columns.add(column)
        return sorted(columns)

    def heading(self, column: int) -> str:
        """Return a column's heading, or "" if it has none."""
        if self.heading_row is None:
            return ""
        # numpy writes "# " before a heading row.
        return cell_text(cell_at(self.table.rows, self.heading_row, column)).removeprefix("# ")

    def column_name(self, column: int) -> str:
        """Return a column's heading for a message, or its letter if it has none."""
        return self.heading(column) or column_letters(column)

    def cells(self, column: int) -> list[CellValue]:
        """Return a column's cell in each row of data."""
        rows = self.table.rows
        return [rows[row][column] if column < len(rows[row]) else None for row in self.body]

    def amounts_in(self, column: int) -> Floats:
        """Return a column's amount in each row of data, and refuse a cell that holds none."""
        return self.amounts_at(self.body, [column] * len(self.body))

    def amounts_at(self, rows: Sequence[int], columns: Sequence[int]) -> Floats:
        """Return the amount in each of these cells, and refuse a cell that holds none."""
        grid = self.table.rows
        decimal_comma = self.has_decimal_comma
        amounts = []
        for row, column in zip(rows, columns, strict=True):
            cell = cell_at(grid, row, column)
            amount = as_money(cell, decimal_comma=decimal_comma)
            if amount is None:
                # This raises the error. It is not called for every cell, since naming one is slow.
                place = self.table.place_of(row, column)
                amount = parse_money(cell, place, decimal_comma=decimal_comma)
            amounts.append(amount)
        return np.array(amounts)

    @cached_property
    def has_decimal_comma(self) -> bool:
        """Whether the amounts use the comma as their decimal mark.

        They can only in a text file whose cells are not separated by commas.
        """
        table = self.table
        if table.delimiter in ("", ","):
            return False
        marks = find_amount_marks(cell for row in self.body for cell in table.rows[row])
        # Semicolons suggest a decimal comma, so there the point cannot be assumed.
        if marks.first_unclear is not None and table.delimiter == ";":
            row, column = self._position_of_cell(marks.first_unclear)
            raise InputError(
                table.place_of(row, column),
                f"the mark in {shown(table.rows[row][column])} could be a thousands separator or "
                "a decimal mark. Save the amounts with two decimals, or save the file as .xlsx.",
                code="unclear-decimal-mark",
            )
        return marks.is_decimal_comma

    def _position_of_cell(self, index: int) -> tuple[int, int]:
        """Return the row and column of a cell, given its index among all the cells of data."""
        for row in self.body:
            if index < len(self.table.rows[row]):
                break
            index -= len(self.table.rows[row])
        return row, index

    def titles(self) -> list[str]:
        """Return the text of every cell above the data, including the heading."""
        return [cell_text(cell) for row in self.table.rows[: self.body[0]] for cell in row]


def cell_text(cell: CellValue) -> str:
    """Return a cell as tidy text. A workbook's 2025.0 is "2025"."""
    if is_blank(cell):
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return f"{cell:.0f}"
    return " ".join(str(cell).split())


def heads_scenarios(cell: CellValue) -> bool:
    """Return whether a heading says that its column numbers the scenarios.

    Beside results, Run is as likely to number the whole run, so that column's values must decide.
    """
    if not isinstance(cell, str) or names_run(cell):
        return False
    return any(map(names_scenario, corner(cell)))


def counts_rows(cells: Row) -> bool:
    """Return whether these are the numbers from 1, each once, in any order."""
    first = as_money(cells[0]) if cells else None
    if first is None or not first.is_integer():
        return False
    return {as_money(cell) for cell in cells} == set(range(1, len(cells) + 1))


def find_layout(table: CellTable, is_numeric_heading: Callable[[Row], bool]) -> AmountsLayout:
    """Return where a table's heading and data are.

    `is_numeric_heading` recognises a heading that is made of numbers, such as years.
    """
    if isinstance(table, HeadedTable):
        return AmountsLayout(table, 0, range(1, len(table.rows)))
    top = _TopRows(table)
    heading = top.marked_heading(is_numeric_heading)
    if heading is None:
        heading = top.unmarked_heading()
    start = top.start_without_heading() if heading is None else heading + 1
    for row in top.complete:
        if row < start and row != heading and all(map(is_amount, _filled(top.rows[row]))):
            raise InputError(
                table.place_of(row),
                "has amounts above the heading. Keep only one table in the file or tab.",
                code="several-tables",
            )
    return _layout_from(table, heading, start)


def layout_under(table: CellTable, heading_row: int) -> AmountsLayout:
    """Return the layout of a table whose heading row is known."""
    return _layout_from(table, heading_row, heading_row + 1)


def _layout_from(table: CellTable, heading: int | None, start: int) -> AmountsLayout:
    body = [row for row in range(start, len(table.rows)) if not _is_empty(table.rows[row])]
    if not body:
        raise InputError(
            table.place,
            "has a heading, but no rows under it. Add a row for each scenario.",
            code="no-rows",
        )
    return AmountsLayout(table, heading, body)


class _TopRows:
    """The first rows of a table, among which its heading is looked for."""

    def __init__(self, table: CellTable) -> None:
        self._table = table
        self.rows = table.head(SAMPLE_ROWS)
        self._filled = [row for row, cells in enumerate(self.rows) if not _is_empty(cells)]
        self._amount_columns = self._find_amount_columns()
        self.complete = [row for row in self._filled if self._is_complete(row)]
        """The rows that have an amount in every column of amounts."""
        self._first_amounts = next(
            row for row in self.complete or self._filled if any(map(is_amount, self.rows[row]))
        )

    def marked_heading(self, is_numeric_heading: Callable[[Row], bool]) -> int | None:
        """Return the heading row, if a word like Scenario or a run of years marks one."""
        marked = []
        for row in self._filled:
            cells = self.rows[row]
            has_scenario_word = len(_filled(cells)) > 1 and any(map(heads_scenarios, cells))
            if has_scenario_word or (row <= self._first_amounts and is_numeric_heading(cells)):
                marked.append(row)
        if not marked:
            return None
        # Of several, take the one on top of the data. Those above are titles like "Scenario, Base".
        data_rows = [row for row in self.complete if row > marked[0] and row not in marked]
        first_data = min(data_rows, default=len(self.rows))
        return max(row for row in marked if row < first_data)

    def unmarked_heading(self) -> int | None:
        """Return the last row of words above the data, unless that row is a title."""
        heading = self._last_row_of_words()
        if heading is None:
            return None
        names = _filled(self.rows[heading])
        is_one_word_over_several_columns = (
            len(names) == 1
            and len(_filled(self.rows[self._first_amounts])) > 1
            and len(self.rows[heading]) <= min(self._amount_columns) + 1
        )
        if is_one_word_over_several_columns:
            return heading if self._may_head_split_amounts(heading) else None
        if self._may_be_spoilt_data(heading):
            raise InputError(
                self._table.place_of(heading),
                f"{shown(names[-1])} is not an amount. If this row is the heading, leave an empty "
                "row above it.",
                code="unclear-heading",
            )
        return heading

    def start_without_heading(self) -> int:
        """Return the first row after any titles."""
        last_title = self._last_row_of_words()
        return 0 if last_title is None else last_title + 1

    def _find_amount_columns(self) -> list[int]:
        """Return the columns that have amounts in most of the later rows, where no title is."""
        rows = [self.rows[row] for row in self._filled]
        for sample in (rows[len(rows) // 2 :], rows):
            counts: Counter[int] = Counter()
            for cells in sample:
                counts.update(column for column, cell in enumerate(cells) if is_amount(cell))
            if counts:
                most = max(counts.values())
                return [column for column, count in counts.items() if 2 * count > most]
        raise self._no_amounts()

    def _no_amounts(self) -> InputError:
        for row, cells in enumerate(self.rows):
            if UNSAVED in cells:
                place = self._table.place_of(row, cells.index(UNSAVED))
                return InputError(place, NO_SAVED_VALUE, code="formula-not-calculated")
        last_cell = _filled(self.rows[self._filled[-1]])[-1] if self._filled else ""
        return InputError(
            self._table.place,
            f"holds no amounts, only text such as {shown(last_cell)}. Give a row per scenario, "
            "with amounts like 1234.5, $1,234.50 or (1,234).",
            code="no-amounts",
        )

    def _is_complete(self, row: int) -> bool:
        return all(is_amount(cell_at(self.rows, row, column)) for column in self._amount_columns)

    def _last_row_of_words(self) -> int | None:
        """Return the last row above the amounts that cannot be a row of data."""
        for row in reversed(self._filled):
            if row < self._first_amounts and not any(map(_is_meant_as_amount, self.rows[row])):
                return row
        return None

    def _may_head_split_amounts(self, row: int) -> bool:
        """Return whether a lone word may head amounts that commas have cut into several cells."""
        rows = self._table.rows
        if self._table.delimiter != "," or _is_empty(rows[row + 1]):
            return False
        data = [cells for cells in rows[self._first_amounts :] if not _is_empty(cells)]
        return not counts_rows([_filled(cells)[0] for cells in data])

    def _may_be_spoilt_data(self, row: int) -> bool:
        """Return whether a row's words may stand where amounts should, under the true heading."""
        names = _filled(self.rows[row])
        names_above = _filled(self.rows[row - 1]) if row > 0 else []
        if len(names_above) != len(names):
            return False
        if not _RESULT_WORD.search(str(names)):
            return True
        # Both rows could be the heading. The upper one is a title only if it is a longer phrase.
        is_short_above = len(str(names_above[0]).split()) < 3
        return is_short_above and bool(_RESULT_WORD.search(str(names_above)))


def _filled(cells: Row) -> list[CellValue]:
    return [cell for cell in cells if not is_blank(cell)]


def _is_empty(cells: Row) -> bool:
    return all(map(is_blank, cells))


def _is_meant_as_amount(cell: CellValue) -> bool:
    """Return whether a cell holds an amount, or what stands where an amount has failed."""
    if is_amount(cell) or stands_for_a_number(cell):
        return True
    return bool(_SPOILT_AMOUNT.fullmatch(cell_text(cell)))

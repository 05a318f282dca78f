"""The quick way through a long CSV file of results that holds nothing but plain numbers.

Checking a million rows cell by cell takes many seconds. Here numpy reads them at once. This module
never refuses a file and never warns. At the least doubt it gives up, and the usual reader then
checks every cell, so the two ways cannot differ in what they accept.
"""

import io
import re
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from esg_xl.core.money import LARGEST_AMOUNT
from esg_xl.files.imports.results.layout import SAMPLE_ROWS, AmountsLayout, heads_scenarios
from esg_xl.files.imports.results.rows import ROWS_THAT_SHOW_THE_DECIMALS, may_be_total_or_mean
from esg_xl.files.imports.results.scenario_column import RowLabels, heads_a_counter
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.text.delimited import ends_short, records
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import MOST_SCENARIOS

_PLAIN_CHARACTERS = b"0123456789.,+-eE\n"
# numpy reads 1e0005, and `core.money` does not.
_LONG_EXPONENT = re.compile(rb"e[-+]?\d{4}")
# Two cells that could be one amount, split at a thousands comma.
_HALVES = rb"[-+]?[1-9]\d{0,2},\d{3}(?!\d)"
_HALVES_AFTER_A_CELL = re.compile(b"," + _HALVES)
_HALVES_AT_LINE_START = re.compile(b"\n" + _HALVES)


@dataclass(frozen=True)
class TextFileTable(CellTable):
    """A text file's table, which also keeps the file's text."""

    text: str = field(default="", kw_only=True, repr=False)

    def first_rows(self) -> CellTable:
        """Return the rows in which the heading is looked for, as a table of their own."""
        rows = self.head(SAMPLE_ROWS)
        return CellTable(self.place, lambda: iter(rows), delimiter=self.delimiter)


@dataclass(frozen=True)
class PlainColumns:
    """All the rows of a plain file."""

    numbers: tuple[int, ...] | None
    """Each row's scenario number, if the file has them."""
    by_column: Floats


def plain_columns(
    table: TextFileTable, top: AmountsLayout, labels: RowLabels
) -> PlainColumns | None:
    """Return every column of a plain file, or None if the file needs the usual checks.

    `top` and `labels` are what the usual reader found in the file's first rows.
    """
    is_short = len(top.table.rows) < SAMPLE_ROWS
    if is_short or table.delimiter != "," or top.heading_row != top.body[0] - 1:
        return None
    body = _text_from_row(table.text, top.body[0])
    by_column = _read_numbers(body)
    if by_column is None or top.columns != list(range(len(by_column))):
        return None
    amount_columns = [column for column in top.columns if column not in labels.columns]
    if not all(map(top.heading, amount_columns)):
        return None
    if len(amount_columns) > 1 and _may_hold_split_amounts(body, 0 in amount_columns):
        return None
    if table.ends_in_mid_line and _may_be_cut_off(body):
        return None

    # A column that the first rows did not show to be labels may turn out to be, if it is whole.
    may_be_labels = [column for column in top.columns if _is_mostly_whole(by_column[column])]
    headed = [column for column in top.columns if heads_scenarios(top.heading(column))]
    if not headed:
        has_labels = bool(labels.columns) or (len(by_column) > 1 and bool(may_be_labels))
        if has_labels or any(map(may_be_total_or_mean, by_column)):
            return None
        return PlainColumns(None, by_column)
    if len(headed) > 1 or not set(labels.columns) <= set(may_be_labels):
        return None
    if any(heads_a_counter(top.heading(column)) for column in amount_columns):
        return None
    numbers = _scenario_numbers(by_column[headed[0]])
    return None if numbers is None else PlainColumns(numbers, by_column)


def _text_from_row(text: str, row: int) -> bytes:
    start = sum(len(line) + 1 for line in islice(records(text), row))
    return text[start:].rstrip("\n").encode("ascii", errors="replace")


def _read_numbers(body: bytes) -> Floats | None:
    """Return the columns of rows that are all alike, and hold only amounts written plainly."""
    if body.translate(None, _PLAIN_CHARACTERS) or b"\n\n" in body:
        return None
    if (b"e" in body or b"E" in body) and _LONG_EXPONENT.search(body.lower()):
        return None
    try:
        rows = np.loadtxt(io.StringIO(body.decode()), delimiter=",", comments=None, ndmin=2)
    except ValueError:
        return None
    if not np.abs(rows).max() <= LARGEST_AMOUNT:
        return None
    return np.ascontiguousarray(rows.T) + 0.0  # Adding zero turns -0 into 0.


def _may_hold_split_amounts(body: bytes, starts_with_an_amount: bool) -> bool:
    if starts_with_an_amount and _HALVES_AT_LINE_START.search(b"\n" + body):
        return True
    return bool(_HALVES_AFTER_A_CELL.search(body))


def _may_be_cut_off(body: bytes) -> bool:
    last_lines = body.rsplit(b"\n", ROWS_THAT_SHOW_THE_DECIMALS)[-ROWS_THAT_SHOW_THE_DECIMALS:]
    return ends_short([line.rpartition(b",")[2].decode() for line in last_lines])


def _is_mostly_whole(values: Floats) -> bool:
    """Return whether most of a column's values could be scenario numbers."""
    could_be = (values == np.floor(values)) & (values >= 0) & (values <= MOST_SCENARIOS)
    return bool(2 * np.count_nonzero(could_be) > len(values))


def _scenario_numbers(values: Floats) -> tuple[int, ...] | None:
    """Return a column as scenario numbers, or None unless each is whole, in range and different."""
    if values.min() < 1 or values.max() > MOST_SCENARIOS or (values != np.floor(values)).any():
        return None
    numbers = values.astype(np.int64)
    if (np.diff(np.sort(numbers, kind="stable")) == 0).any():
        return None
    return tuple(numbers.tolist())

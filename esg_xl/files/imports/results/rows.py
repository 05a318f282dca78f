"""That each row is one scenario's: no total, no gap, and no amount cut apart or cut off."""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.files.imports.results.layout import Layout, cell_text, is_amount
from esg_xl.files.imports.results.scenario_column import Labels, find_labels
from esg_xl.files.tables.text.delimited import ends_short
from esg_xl.numerics.arrays import Floats

_SUMMARY = re.compile(
    r"(?:grand |sub-?)?totals?\b.*|(?:sum|mean|average|avg|median|min|max|minimum|maximum|count"
    r"|std|stdev|var|cte)[ _(]*[\d.%]*\)?:?",
    re.IGNORECASE,
)
_PERIOD = re.compile(r"20[2-4]\d(0[1-9]|1[0-2])?")
_FEWEST_IN_A_TOTAL = 5  # Among fewer, one amount may be the sum of the others by chance.


def checked_labels(layout: Layout, decimal_comma: bool, corner: bool = False) -> Labels:
    """The rows' labels, once every row is known to be a scenario's."""
    _refuse_summaries(layout)
    _refuse_unheaded(layout)
    labels = find_labels(layout, decimal_comma, corner)
    if labels.numbers is None:
        _refuse_gaps(layout)
    return labels


def refuse_across(layout: Layout) -> None:
    after_first = [layout.heading(j) for j in layout.columns[1:]]
    numbered = len(after_first) > 2 and all(h.removesuffix(".0").isdigit() for h in after_first)
    lone = layout.heading_row is None and len(layout.body) == 1 and len(layout.columns) > 2
    if lone or (numbered and not any(map(is_amount, layout.cells(layout.columns[0])))):
        raise InputError(
            layout.table.place,
            "has its scenarios across a row. Give a row for each: in Excel, use Paste Special, "
            "Transpose.",
        )


def _refuse_summaries(layout: Layout) -> None:
    for column in layout.columns:
        found = [
            (row, cell)
            for row, cell in zip(layout.body, layout.cells(column), strict=True)
            if isinstance(cell, str) and cell[:1].isalpha() and _SUMMARY.fullmatch(cell.strip())
        ]
        # On every row, "Total company" names the block of business.
        if 0 < len(found) < len(layout.body):
            row, cell = found[0]
            raise InputError(
                layout.table.place_of(row),
                f"{shown(cell)} is a summary, not a scenario. Remove it.",
            )


def _refuse_unheaded(layout: Layout) -> None:
    if layout.heading_row is None:
        return
    for column in layout.columns[1:]:
        if not layout.heading(column):
            for row, cell in zip(layout.body, layout.cells(column), strict=True):
                if is_amount(cell):
                    quotes = ", or put any amount with a comma in quotes"
                    raise InputError(
                        layout.table.place_of(row, column),
                        f"{shown(cell)} stands under no heading. Head the column or clear it"
                        f"{quotes * (layout.table.delimiter == ',')}.",
                    )


def _refuse_gaps(layout: Layout) -> None:
    """With no scenario numbers, an empty row is a missing value, unless all rows are spaced."""
    rows = [*([] if layout.heading_row is None else [layout.heading_row]), *layout.body]
    gaps = [(row + 1, later - row) for row, later in pairwise(rows)]
    if len(gaps) < 3 or {size for _, size in gaps} != {2}:
        for row, size in gaps:
            if size > 1:
                raise InputError(
                    layout.table.place_of(row), "is empty. Enter its amount, or remove the row."
                )


def end_row_doubts(layout: Layout, labels: Labels, values: Floats) -> Iterator[str]:
    """A total with no label is refused. A mean might be a true result, so it is only named."""
    table, place = layout.table, layout.table.place_of(layout.body[-1])
    for column in values if labels.numbers is None else ():
        others, last = column[:-1], column[-1]
        if last == 0 or np.count_nonzero(others) < _FEWEST_IN_A_TOTAL:
            continue
        total = math.fsum(others)
        # Each amount may have been saved rounded, to the dollar or the cent.
        unit = 1 if (column == column.round()).all() else 0.01
        slack = min(unit * math.sqrt(len(column)), 1e-4 * abs(last))
        if abs(last - total) <= slack and abs(last) > np.abs(others).max():
            raise InputError(
                place,
                "is the total of the rows above. Remove it, or add a Scenario column if it is a "
                "scenario's result.",
            )
        if abs(last - total / len(others)) <= min(unit / 2, slack) and last not in others:
            yield f"{place} equals the mean of the rows above. Remove it if it is no scenario's."
    first = [cell_text(cell) for cell in table.rows[layout.body[0]]]
    if layout.heading_row is None and all(_PERIOD.fullmatch(cell) for cell in first if cell):
        yield (
            f"{table.place_of(layout.body[0])} is read as a result, though {first[-1]} could be a "
            "heading. If it is, add a word to it."
        )
    last_cells = [cell_text(table.rows[row][-1]) for row in layout.body[-30:]]
    if table.ends_in_mid_line and len(last_cells) == 30 and ends_short(last_cells):
        yield f"{place} ends in fewer decimals than the rest. Check that the file is not cut off."

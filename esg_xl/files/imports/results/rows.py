"""Checks that each row is one scenario's: no total, no gap, and no amount cut apart or cut off."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import CellValue, is_blank
from esg_xl.files.cells.numbers import (
    is_amount,
    is_number,
    is_surely_split_amount,
    may_be_split_amount,
    split_amount_error,
)
from esg_xl.files.cells.summaries import is_summary, summary_error
from esg_xl.files.cells.words import words
from esg_xl.files.imports.results.layout import AmountsLayout, Row, cell_text, heads_scenarios
from esg_xl.files.imports.results.scenario_column import RowLabels, find_labels
from esg_xl.files.tables.text.delimited import ends_short
from esg_xl.numerics.arrays import Floats

_YEAR_OR_MONTH = re.compile(r"20[2-4]\d(0[1-9]|1[0-2])?")
_WORDY = re.compile(r"[^\W\d_]|%")  # A letter or a percent sign, which a summary's label must have.
_HEADS_TEXT = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "status"}
_HEADS_A_CODE = {"code", "id", "no", "number", "plan", "segment", "year", "month", "time", "age"}
_FEWEST_IN_A_TOTAL = 5  # Among fewer, one amount may be the sum of the others by chance.
ROWS_THAT_SHOW_THE_DECIMALS = 30


def checked_labels(layout: AmountsLayout, first_is_label: bool = False) -> RowLabels:
    """Return the rows' labels, once every row is known to be a scenario's."""
    decimal_comma = layout.has_decimal_comma
    _refuse_summaries(layout)
    refuse_unheaded_amounts(layout)
    labels = find_labels(layout, decimal_comma, first_is_label)
    if labels.numbers is None:
        _refuse_gaps(layout)
    return labels


def refuse_unlabelled_scenarios_across(layout: AmountsLayout) -> None:
    """Refuse results that seem to have a column per scenario, but do not say so."""
    first, *others = layout.columns
    is_one_bare_row = layout.heading_row is None and len(layout.body) == 1 and len(others) > 1
    has_numbers_on_top = (
        len(others) > 2
        and all(layout.heading(column).removesuffix(".0").isdigit() for column in others)
        and not any(map(is_amount, layout.cells(first)))
    )
    if is_one_bare_row or has_numbers_on_top:
        raise InputError(
            layout.table.place,
            "seems to have its scenarios across a row. Put a row like Scenario,1,2,3 on top, and "
            "start each row of results with its name.",
            code="scenarios-across",
        )


def _refuse_summaries(layout: AmountsLayout) -> None:
    """Refuse a row that is labelled as a total, a mean or another statistic."""
    numbered = [column for column in layout.columns if heads_scenarios(layout.heading(column))]
    for column in layout.columns:
        cells = layout.cells(column)
        summaries = _summary_labels(cells)
        if numbered and column not in numbered and cells[-1] not in summaries:
            continue  # In a numbered row, "Average" describes the scenario, unless the row is last.
        for row, cell in zip(layout.body, cells, strict=True):
            if cell in summaries:
                raise summary_error(layout.table.place_of(row), cell)


def _summary_labels(cells: Row) -> set[str]:
    """Return those of a column's labels that mark a summary row."""
    counts = Counter(cell for cell in cells if isinstance(cell, str) and _WORDY.search(cell))
    figure_count = sum(count for label, count in counts.items() if is_number(label))
    if 2 * (len(cells) - counts.total() + figure_count) > len(cells):
        # In a column of figures, "95%" is a figure and not a percentile.
        summaries = {label for label in counts if not is_number(label) and is_summary(label)}
    else:
        summaries = {label for label in counts if is_summary(label)}
    if sum(counts[label] for label in summaries) < len(cells):
        return summaries
    # On row after row, "Total company" names the block of business.
    return {label for label in summaries if counts[label] == 1 and len(cells) > 1}


def refuse_unheaded_amounts(layout: AmountsLayout) -> None:
    """Refuse an amount that stands beyond the headings, or between them."""
    if layout.heading_row is None:
        return
    advice = "Give the column a heading, or clear it"
    if layout.table.delimiter == ",":
        advice += ". If an amount has a comma in it, put that amount in quotes"
    for column in layout.columns[1:]:
        if layout.heading(column):
            continue
        for row, cell in zip(layout.body, layout.cells(column), strict=True):
            if is_amount(cell):
                raise InputError(
                    layout.table.place_of(row, column),
                    f"{shown(cell)} stands under no heading. {advice}.",
                    code="value-without-heading",
                )


def _refuse_gaps(layout: AmountsLayout) -> None:
    """Refuse an empty row, which is a missing result where no scenario numbers show otherwise."""
    rows = list(layout.body)
    if layout.heading_row is not None:
        rows.insert(0, layout.heading_row)
    is_double_spaced = len(rows) > 3 and all(later - row == 2 for row, later in pairwise(rows))
    if is_double_spaced:
        return
    for row, later in pairwise(rows):
        if later > row + 1:
            raise InputError(
                layout.table.place_of(row + 1),
                "is empty. Enter its amount, or remove the row.",
                code="empty",
            )


# Amounts that were split at a thousands comma


def check_split_amounts(layout: AmountsLayout, labels: RowLabels) -> list[Notice]:
    """Refuse a CSV file in which amounts like 1,980.00 have no quotes, and so fill two cells.

    Two such cells can also be two true amounts. If nothing settles that, return a warning.
    """
    table = layout.table
    if table.delimiter != ",":
        return []
    amount_columns = [column for column in layout.columns if column not in labels.columns]
    pairs = [left for left, right in pairwise(amount_columns) if right == left + 1]
    if not pairs or _has_quoted_amounts(layout):
        return []
    notices = []
    for column in pairs:
        halves = list(zip(layout.cells(column), layout.cells(column + 1), strict=True))
        split = [position for position, pair in enumerate(halves) if may_be_split_amount(*pair)]
        if not split:
            continue
        left, right = halves[split[0]]
        place = table.place_of(layout.body[split[0]], column)
        if _is_surely_split(layout, column, halves, split):
            raise split_amount_error(place, f"{left},{right}")
        is_code = not _HEADS_A_CODE.isdisjoint(words(layout.heading(column)))
        if len(split) == len(halves) and "." in str(right) and not is_code:
            notices.append(
                warning(
                    "split-at-thousands",
                    f"{place}: {left} and {right} are read as two amounts. If they are the one "
                    f"amount {left},{right}, put each amount that has a comma in quotes.",
                )
            )
    return notices[:1]


def _has_quoted_amounts(layout: AmountsLayout) -> bool:
    """Return whether the file's writer is seen to put quotes round amounts with a comma."""
    for row in layout.body:
        for cell in layout.table.rows[row]:
            if "," in str(cell) and as_money(cell) is not None:
                return True
    return False


def _is_surely_split(
    layout: AmountsLayout, column: int, halves: list[tuple[CellValue, CellValue]], split: list[int]
) -> bool:
    """Return whether anything shows that two neighbouring columns hold the halves of amounts.

    `split` lists the positions in `halves` of the pairs that could be one amount.
    """
    right_heading = set(words(layout.heading(column + 1)))
    if right_heading & _HEADS_TEXT:
        return True
    if right_heading & _HEADS_A_CODE:
        return False  # A code may be written with zeros in front.
    if any(is_surely_split_amount(*halves[position]) for position in split):
        return True
    if layout.heading_row is None:
        return False
    rows = layout.table.rows
    heading_width = len(rows[layout.heading_row])
    if all(len(rows[layout.body[position]]) > heading_width for position in split):
        return True
    # Amounts under 1,000 stay whole, so their rows have nothing in the second column.
    whole_amounts = [left for left, right in halves if is_blank(right)]
    has_decimals = "." in str(halves[split[0]][1])
    return len(whole_amounts) == len(halves) - len(split) > 0 and all(
        ("." in str(amount)) == has_decimals for amount in whole_amounts
    )


# The first and last rows


def check_end_rows(layout: AmountsLayout, labels: RowLabels, columns: Floats) -> Iterator[Notice]:
    """Refuse a last row that is an unlabelled total, and warn of other doubts about the ends."""
    table = layout.table
    last_place = table.place_of(layout.body[-1])
    if labels.numbers is None:
        for amounts in columns:
            yield from _check_last_amount(amounts, last_place)

    first_row = [cell_text(cell) for cell in table.rows[layout.body[0]]]
    may_be_heading = all(_YEAR_OR_MONTH.fullmatch(cell) for cell in first_row if cell)
    if layout.heading_row is None and may_be_heading:
        yield warning(
            "first-row-may-be-heading",
            f"{table.place_of(layout.body[0])} is read as a result, though {first_row[-1]} could "
            "be a heading. If it is a heading, add a word to it, such as Reserve.",
        )
    yield from check_cut_off(layout)


def check_cut_off(layout: AmountsLayout) -> Iterator[Notice]:
    """Warn if a text file seems to end in the middle of its last amount."""
    table = layout.table
    last_place = table.place_of(layout.body[-1])
    if table.ends_in_mid_line and len(layout.body) >= ROWS_THAT_SHOW_THE_DECIMALS:
        last_rows = layout.body[-ROWS_THAT_SHOW_THE_DECIMALS:]
        if ends_short([cell_text(table.rows[row][-1]) for row in last_rows]):
            yield warning(
                "may-be-cut-off",
                f"{last_place} has fewer decimals than the rows above. Check that the file is not "
                "cut off.",
            )


def may_be_total_or_mean(amounts: Floats) -> bool:
    """Return whether the last of some amounts is the total or the mean of the others."""
    return _is_total_of_others(amounts) or _is_mean_of_others(amounts)


def _check_last_amount(amounts: Floats, place: str) -> Iterator[Notice]:
    """Refuse the total of the other amounts. Their mean might be a true result, so only warn."""
    if _is_total_of_others(amounts):
        raise InputError(
            place,
            "is the total of the rows above. Remove the row. If it is a scenario's result, add a "
            "column headed Scenario.",
            code="summary-row",
        )
    if _is_mean_of_others(amounts):
        yield warning(
            "last-row-is-mean",
            f"{place} equals the mean of the rows above. Remove the row if it is not a scenario.",
        )


def _is_total_of_others(amounts: Floats) -> bool:
    others, last = amounts[:-1], amounts[-1]
    if not _can_be_judged(amounts) or abs(last) <= np.abs(others).max():
        return False
    return bool(abs(last - math.fsum(others.tolist())) <= _tolerance(amounts))


def _is_mean_of_others(amounts: Floats) -> bool:
    others, last = amounts[:-1], amounts[-1]
    if not _can_be_judged(amounts) or last in others:
        return False
    mean = math.fsum(others.tolist()) / len(others)
    return bool(abs(last - mean) <= min(_rounding(amounts) / 2, _tolerance(amounts)))


def _can_be_judged(amounts: Floats) -> bool:
    return bool(amounts[-1] != 0 and np.count_nonzero(amounts[:-1]) >= _FEWEST_IN_A_TOTAL)


def _rounding(amounts: Floats) -> float:
    """Return the unit to which the amounts may have been rounded: the dollar or the cent."""
    return 1 if (amounts == amounts.round()).all() else 0.01


def _tolerance(amounts: Floats) -> float:
    """Return how far rounding may have moved the last amount from the sum of the others."""
    return min(_rounding(amounts) * math.sqrt(len(amounts)), 1e-4 * abs(float(amounts[-1])))

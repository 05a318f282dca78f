"""Reads the tables in which a scenario's amounts are not all on one row.

    Long form               By segment                  Scenarios across
    Scenario,Year,Assets    Scenario,Segment,Reserve    Year,1,2
    1,0,100                 1,Term,70                   0,100,100
    1,1,60                  1,UL,30                     1,60,80

The shapes may be mixed. Each becomes a `Gathered` table, whose columns have one amount for each
scenario, added over the segments. Every scenario must have every segment at every time.
"""

import math
import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import CellValue, is_blank
from esg_xl.core.wording import counted
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.cells.scenario_labels import names_run, scenario_number, spelled_scenario_number
from esg_xl.files.cells.summaries import is_summary, summary_error
from esg_xl.files.cells.words import says_only, words
from esg_xl.files.imports.results.layout import (
    CALENDAR_YEARS,
    SAMPLE_ROWS,
    AmountsLayout,
    HeadedTable,
    Row,
    cell_text,
    heads_scenarios,
    layout_under,
)
from esg_xl.files.imports.results.rows import (
    check_cut_off,
    check_split_amounts,
    refuse_unheaded_amounts,
)
from esg_xl.files.imports.results.scenario_column import RowLabels, not_a_scenario
from esg_xl.files.tables.headings import corner, names_time_or_date
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import cell_at
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.numbering import MOST_SCENARIOS

# Amounts are added over these. Any other heading might mark alternatives, which must not be added.
_SEGMENT_WORDS = {"segment", "seg", "block", "product", "portfolio", "lob", "business"}
_BESIDE_A_SEGMENT_WORD = {"line", "code", "group", "type"}
# Each value under one of these becomes a column of its own.
_CASE_WORDS = {"sensitivity", "mortality", "improvement", "shock", "stress", "variable", "measure"}
_MOST_SEGMENTS_NAMED = 6
_ROUNDING_OF_A_TOTAL = 1e-4


@dataclass(frozen=True)
class GatheredColumn:
    """The cells that hold one quantity, with a row per segment and a column per scenario."""

    label: str
    """Its time or sensitivity, as the table writes it, or "" if the table has neither."""
    heading: str
    """The heading over its cells, or "" if the scenarios are across."""
    rows: Integers
    columns: Integers


@dataclass(frozen=True)
class Gathered:
    """A table of another shape, seen as columns that have one amount for each scenario."""

    layout: AmountsLayout
    numbers: tuple[int, ...]
    segments: Sequence[str]
    label_heading: str
    """The heading over the times or sensitivities, such as Month, or "" if there is none."""
    columns: Sequence[GatheredColumn]
    notices: Sequence[Notice]

    def read(self, columns: Sequence[GatheredColumn]) -> list[Floats]:
        """Return each of these columns' amounts, added over the segments."""
        by_segment = np.array([self._read_cells(column) for column in columns])
        self._refuse_total_among_segments(by_segment)
        return list(by_segment.sum(axis=1))

    def cells(self, column: GatheredColumn) -> list[CellValue]:
        """Return a column's cells as they stand, segment after segment."""
        rows = self.layout.table.rows
        places = zip(column.rows.ravel().tolist(), column.columns.ravel().tolist(), strict=True)
        return [cell_at(rows, row, across) for row, across in places]

    def place_of(self, position: int) -> str:
        """Return the first cell of one scenario, for a message."""
        first = self.columns[0]
        return self.layout.table.place_of(first.rows[0, position], first.columns[0, position])

    def _read_cells(self, column: GatheredColumn) -> Floats:
        rows = column.rows.ravel().tolist()
        amounts = self.layout.amounts_at(rows, column.columns.ravel().tolist())
        return amounts.reshape(column.rows.shape)

    def _refuse_total_among_segments(self, by_segment: Floats) -> None:
        """Refuse a segment such as "Company" that is the sum of the others, and would double."""
        filled = [by_segment[:, index].any() for index in range(len(self.segments))]
        if sum(filled) < 3:
            return  # Two equal segments are not a total and its part.
        half_of_all = by_segment.sum(axis=1) / 2
        tolerance = _ROUNDING_OF_A_TOTAL * np.abs(half_of_all).max()
        for index, segment in enumerate(self.segments):
            if np.abs(by_segment[:, index] - half_of_all).max() < tolerance:
                raise InputError(
                    self.layout.table.place,
                    f"the segment {shown(segment)} is the total of the other segments, so it "
                    "would be counted twice. Remove its rows.",
                    code="summary-row",
                )


def names_segment(heading: CellValue) -> bool:
    """Return whether a heading is that of the segments of business, whose amounts are added.

    >>> [names_segment(cell) for cell in ("Model segment", "Line of business", "Group")]
    [True, True, False]
    """
    has_the_word = not _SEGMENT_WORDS.isdisjoint(words(heading))
    return has_the_word and says_only(heading, _SEGMENT_WORDS | _BESIDE_A_SEGMENT_WORD)


# Long form, and segments


def gather_rows(layout: AmountsLayout) -> Gathered | None:
    """Gather a table that has several rows for each scenario. Return None for any other table."""
    headings = {column: layout.heading(column) for column in layout.columns}
    numbered = [column for column, heading in headings.items() if heads_scenarios(heading)]
    segments = [column for column, heading in headings.items() if names_segment(heading)]
    labelled = [
        column
        for column, heading in headings.items()
        if names_time_or_date(heading) or says_only(heading, _CASE_WORDS)
    ]
    if not numbered or not (segments or labelled):
        return None
    scenario_column = max(numbered, key=lambda column: _count_of_labels(layout, column))
    if _count_of_labels(layout, scenario_column) == len(layout.body):
        return None  # No scenario is repeated, so those columns only describe the rows.

    refuse_unheaded_amounts(layout)
    scenarios = _Key.of("scenario", _scenarios_of_rows(layout, scenario_column))
    # Of Year and Month, the finer one tells the rows apart. A valuation date tells none apart.
    label_column = max(labelled, key=lambda column: _count_of_labels(layout, column), default=None)
    if label_column is not None and _count_of_labels(layout, label_column) == 1:
        label_column = None
    segment_key = _segment_key(layout, segments)
    label_key = _label_key(layout, label_column)
    rows = _rows_by_key(layout, label_key, segment_key, scenarios)

    keys = [*numbered, *segments, *labelled]
    others = [column for column, heading in headings.items() if heading and column not in keys]
    with_amounts = [column for column in others if any(map(is_amount, layout.cells(column)))]
    if not with_amounts:
        raise no_amounts_error(layout.table.place)
    columns = [
        GatheredColumn(str(label), headings[column], at_label, np.full_like(at_label, column))
        for column in with_amounts
        for label, at_label in zip(label_key.labels, rows, strict=True)
    ]
    notices = _notices(layout, keys, segment_key)
    if left_out := [headings[column] for column in others if column not in with_amounts]:
        notices.append(left_out_warning(left_out))
    numbers = tuple(int(str(number)) for number in scenarios.labels)
    segment_names = [str(label) for label in segment_key.labels]
    return Gathered(layout, numbers, segment_names, label_key.noun, columns, notices)


def no_amounts_error(place: str) -> InputError:
    """Return the refusal of a table that has nothing but labels."""
    problem = "has scenario numbers, but no column of amounts beside them. Add that column."
    return InputError(place, problem, code="no-amounts")


def left_out_warning(names: Sequence[str]) -> Notice:
    """Return the warning that some columns hold only text, and were not read."""
    text = f"These columns hold no amounts, so they are left out: {', '.join(names)}."
    return warning("columns-left-out", text)


def _count_of_labels(layout: AmountsLayout, column: int) -> int:
    return len(set(layout.cells(column)))


def _scenarios_of_rows(layout: AmountsLayout, column: int) -> list[int]:
    cells = layout.cells(column)
    number_of: dict[CellValue, int] = {}
    for row, cell in zip(layout.body, cells, strict=True):
        if cell not in number_of:
            number_of[cell] = _checked_scenario(layout, row, column)
    return [number_of[cell] for cell in cells]


def _checked_scenario(layout: AmountsLayout, row: int, column: int) -> int:
    table = layout.table
    cell = cell_at(table.rows, row, column)
    number = scenario_number(cell)
    if number is not None and 1 <= number <= MOST_SCENARIOS:
        return number
    if is_summary(cell):
        raise summary_error(table.place_of(row, column), cell)
    raise not_a_scenario(table.place_of(row, column), cell)


# Scenarios across


def layout_across(table: CellTable) -> AmountsLayout | None:
    """Return the layout of a table whose heading lists scenarios, or None for any other table."""
    rows = table.head(SAMPLE_ROWS)
    widths = Counter(len(cells) for cells in rows if cells)
    if not widths:
        return None
    usual_width = max(widths, key=lambda width: (widths[width], width))
    heading_row = next(row for row, cells in enumerate(rows) if len(cells) >= usual_width)
    if isinstance(table, HeadedTable):
        heading_row = 0
    body = [cells for cells in rows[heading_row + 1 :] if cells]
    if body and _lists_scenarios(rows[heading_row], body):
        return layout_under(table, heading_row)
    return None


def _count_of_corner_cells(heading: Row) -> int:
    """Return how many cells of a heading come before its first scenario number."""
    return len(list(takewhile(lambda cell: scenario_number(cell) is None, heading)))


def _lists_scenarios(heading: Row, body: Sequence[Row]) -> bool:
    """Return whether a heading holds scenario numbers, and not years or the names of results."""
    corner_cells = heading[: _count_of_corner_cells(heading)]
    labels = [cell for cell in heading[len(corner_cells) :] if not is_blank(cell)]
    numbers = [number for number in map(scenario_number, labels) if number is not None]
    if len(numbers) < 2 or 2 * len(numbers) <= len(labels) or any(map(names_run, labels)):
        return False
    is_spelled = spelled_scenario_number(labels[0]) is not None
    if not is_spelled and (numbers[0] == 0 or numbers[0] in CALENDAR_YEARS):
        return False
    counts_from_1 = len(numbers) > 2 and numbers == list(range(1, len(numbers) + 1))
    has_labels = False
    for column, cell in enumerate(corner_cells):
        first_label = cell_at(body, 0, column)
        if names_segment(cell) or names_time_or_date(corner(cell)[0]):
            has_labels = True
        elif is_blank(cell) and (is_blank(first_label) or is_amount(first_label)):
            continue  # This is an empty margin, or pandas' index.
        elif is_amount(first_label) or scenario_number(first_label) is not None:
            return False
        elif is_spelled or counts_from_1 or _may_head_names(cell):
            has_labels = True
        else:
            return False
    return has_labels or (len(body) == 1 and is_spelled)


def _may_head_names(cell: CellValue) -> bool:
    """Return whether a corner cell could stand over the names of results, and is not one itself."""
    return is_blank(cell) or heads_scenarios(cell) or says_only(cell, _CASE_WORDS)


def gather_across(layout: AmountsLayout) -> Gathered:
    """Gather a table that has a column for each scenario."""
    table = layout.table
    assert layout.heading_row is not None
    first_scenario = _count_of_corner_cells(table.rows[layout.heading_row])
    keys = [column for column in layout.columns if column < first_scenario]
    refuse_unheaded_amounts(layout)
    column_of: dict[int, int] = {}
    for column in layout.columns[len(keys) :]:
        number = _checked_scenario(layout, layout.heading_row, column)
        if number in column_of:
            raise InputError(
                table.place_of(layout.heading_row, column),
                f"scenario {number} is repeated. Keep one column for each scenario.",
                code="repeated-scenario",
            )
        column_of[number] = column

    segments = [column for column in keys if names_segment(layout.heading(column))]
    labelled = [
        column
        for column in keys
        if column not in segments
        and (layout.heading(column) or not is_amount(layout.cells(column)[0]))
    ]
    label_column = max(labelled, key=lambda column: _count_of_labels(layout, column), default=None)
    segment_key = _segment_key(layout, segments)
    label_key = _label_key(layout, label_column)
    one_row_for_all = _Key.of("", [""] * len(layout.body))
    columns = []
    rows_by_label = _rows_by_key(layout, label_key, segment_key, one_row_for_all)
    for label, at_label in zip(label_key.labels, rows_by_label, strict=True):
        rows, across = np.broadcast_arrays(at_label, np.array(list(column_of.values())))
        columns.append(GatheredColumn(str(label), "", rows, across))
    text = f"{table.place} is read with a column for each of its {len(column_of):,} scenarios."
    notices = [note("scenarios-across", text), *_notices(layout, keys, segment_key)]
    segment_names = [str(label) for label in segment_key.labels]
    return Gathered(layout, tuple(column_of), segment_names, label_key.noun, columns, notices)


# What tells the rows apart


@dataclass(frozen=True)
class _Key:
    """One of the things that tell rows apart: the scenario, the segment, or the time."""

    noun: str
    labels: Sequence[Hashable]
    """Each different label once, in the table's order. It is [""] if the table lacks this key."""
    positions: Integers
    """For each row of data, the position of its label."""

    @classmethod
    def of(cls, noun: str, label_of_row: Sequence[Hashable]) -> "_Key":
        position_of = {label: i for i, label in enumerate(dict.fromkeys(label_of_row))}
        positions = np.array([position_of[label] for label in label_of_row])
        return cls(noun, list(position_of), positions)


def _labels_of_rows(layout: AmountsLayout, column: int) -> list[str]:
    """Return a column's cells as text, and refuse an empty one. "TERM" is the same as "Term"."""
    cells = layout.cells(column)
    first_spelling: dict[str, str] = {}
    text_of = {}
    for cell in dict.fromkeys(cells):
        text = unicodedata.normalize("NFC", cell_text(cell))
        text_of[cell] = first_spelling.setdefault(text.casefold(), text)
    labels = [text_of[cell] for cell in cells]
    if "" in labels:
        raise InputError(
            layout.table.place_of(layout.body[labels.index("")], column),
            f"is empty. Fill in the column {layout.column_name(column)} on every row.",
            code="empty",
        )
    return labels


def _label_key(layout: AmountsLayout, column: int | None) -> _Key:
    if column is None:
        return _Key.of("", [""] * len(layout.body))
    noun = corner(layout.heading(column))[0]
    return _Key.of("" if heads_scenarios(noun) else noun, _labels_of_rows(layout, column))


def _segment_key(layout: AmountsLayout, columns: Sequence[int]) -> _Key:
    """Return each row's segment, and refuse one that is labelled as a total."""
    if not columns:
        return _Key.of("", [""] * len(layout.body))
    by_column = [_labels_of_rows(layout, column) for column in columns]
    for column, labels in zip(columns, by_column, strict=True):
        different = list(dict.fromkeys(labels))
        for label in different:
            if len(different) > 1 and is_summary(label):
                raise InputError(
                    layout.table.place_of(layout.body[labels.index(label)], column),
                    f"{shown(label)} is a summary of the segments, so it would be counted twice. "
                    "Remove its rows.",
                    code="summary-row",
                )
    return _Key.of("segment", [" / ".join(parts) for parts in zip(*by_column, strict=True)])


def _rows_by_key(layout: AmountsLayout, label: _Key, segment: _Key, scenario: _Key) -> Integers:
    """Return the table's row for each label, segment and scenario. Refuse a repeat or a gap."""
    table = layout.table
    keys = (label, segment, scenario)
    shape = tuple(len(key.labels) for key in keys)
    slots = np.ravel_multi_index([key.positions for key in keys], shape)
    order = np.argsort(slots, kind="stable")
    rows: Integers = np.array(layout.body)[order]
    slots = slots[order]

    def described(slot: int) -> str:
        positions = map(int, np.unravel_index(slot, shape))
        parts = [f"{key.noun} {key.labels[i]}" for key, i in zip(keys, positions, strict=True)]
        return ", ".join(part.strip() for part in reversed(parts) if part.strip()) or "this row"

    repeats = np.flatnonzero(slots[1:] == slots[:-1])
    if len(repeats) > 0:
        first = repeats[rows[repeats + 1].argmin()]
        earlier = table.place_of(rows[first]).removeprefix(f"{table.place}, ")
        raise InputError(
            table.place_of(rows[first + 1]),
            f"{described(slots[first])} is repeated from {earlier}. Remove one of the two rows. "
            "If they are parts of the business, name each part in a column headed Segment.",
            code="repeated-scenario",
        )
    if len(slots) < math.prod(shape):
        gaps = np.flatnonzero(slots != np.arange(len(slots)))
        missing = gaps[0] if len(gaps) > 0 else len(slots)
        raise InputError(
            table.place,
            f"has no row for {described(missing)}. Every scenario needs the same rows. Correct any "
            "misspelled label, or add the row, with 0 if it has no amount.",
            code="row-missing",
        )
    return rows.reshape(shape)


def _notices(layout: AmountsLayout, key_columns: Sequence[int], segments: _Key) -> list[Notice]:
    """Check the file for cut amounts, and say that the segments are added."""
    notices = [*check_split_amounts(layout, RowLabels(key_columns)), *check_cut_off(layout)]
    if len(segments.labels) > 1:
        names = [str(label) for label in segments.labels]
        if len(names) > _MOST_SEGMENTS_NAMED:
            names[_MOST_SEGMENTS_NAMED:] = ["..."]
        text = (
            f"{layout.table.place} has {counted(len(segments.labels), 'segment')}: "
            f"{', '.join(names)}. Their amounts are added within each scenario, before any "
            "maximum or CTE is taken."
        )
        notices.append(note("segments-added", text))
    return notices

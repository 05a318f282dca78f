"""Where a table's titles, headings, label columns and figures are.

Yields in percent               a title speaks of the whole table
Scenario    0      1      2     a heading speaks of each column
1           4.79   4.81   4.75  labels on the left, and then figures
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

from esg_xl.core.values import CellValue, is_blank
from esg_xl.files.cells.numbers import is_meant_as_number, is_number
from esg_xl.files.cells.scenario_labels import names_scenario
from esg_xl.files.cells.words import bare_number
from esg_xl.files.tables.headings import clauses, names_label
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.xlsx.cells import Grid, cell_at

Row = Sequence[CellValue]

_MOST_LABEL_COLUMNS = 4
_MOST_ROWS_OF_UNITS = 2
_CELLS_THAT_SHOW_A_ROW = 40
_DIGIT_OR_ERROR = re.compile(r"[\d#]")


@dataclass(frozen=True)
class Shape:
    """How the first rows of a table are arranged."""

    titles: Grid
    """The rows above the figures that speak of the whole table."""
    headings: Grid
    """The rows above the figures that speak of each column."""
    top: int
    """The index of the first row of figures."""
    labels: int = 0
    """How many columns on the left hold labels, or nothing."""

    @cached_property
    def title_clauses(self) -> list[str]:
        """The phrases of the titles, in lower case."""
        return clauses(self.titles)


def find_shape(rows: Grid, is_heading: Callable[[Row], bool] | None = None) -> Shape | None:
    """Return the shape that a table's first rows show, or None if they hold no table.

    A reader that knows its heading when it sees it passes `is_heading`. Otherwise the table is
    taken to be a block of numbers, which may have numbers for headings and labels too.

    >>> shape = find_shape([["Rates", "3"], ["", "0", "12"], [1, 0.04, 0.05], [2, 0.04, 0.03]])
    >>> shape.titles, shape.headings, shape.top, shape.labels
    ([['Rates', '3']], [['', '0', '12']], 2, 1)
    """
    if is_heading is None:
        return _shape_of_numbers(rows)
    return _shape_under_heading(rows, is_heading)


def over(heading: Row, column: int) -> CellValue:
    """Return the label over a column. A label for a group of columns is in the first of them."""
    for cell in reversed(heading[1 : column + 1]):
        if not is_blank(cell):
            return cell
    return ""


def _shape_under_heading(rows: Grid, is_heading: Callable[[Row], bool]) -> Shape | None:
    heading_row = next((index for index, row in enumerate(rows) if is_heading(row)), None)
    if heading_row is None:
        return None
    top = heading_row + 1
    for row in rows[top : top + _MOST_ROWS_OF_UNITS]:
        if _DIGIT_OR_ERROR.search(str(row)):
            break
        top += 1
    titles, headings = _titles_and_headings(rows[:top], len(rows[heading_row]))
    return Shape(titles, headings, top)


def _shape_of_numbers(rows: Grid) -> Shape | None:
    with_numbers = [index for index, row in enumerate(rows) if _is_mostly_numbers(row)]
    if not with_numbers:
        return None
    # The last rows are the least likely to be titles.
    last_widths = Counter(len(rows[index]) for index in reversed(with_numbers[-5:]))
    width = last_widths.most_common(1)[0][0]
    top = next((index for index in with_numbers if _begins_the_figures(rows, index, width)), None)
    if top is None:
        return None

    width = max(width, len(rows[top]))
    titles, headings = _titles_and_headings(rows[:top], width)
    body = [rows[index] for index in with_numbers if index >= top]
    most_labels = min(_MOST_LABEL_COLUMNS, width - 1)
    labels = 0
    while labels < most_labels and _holds_labels(body, labels, headings, width):
        labels += 1
    if labels > 0:
        # R leaves out the heading of its row names.
        headings = [["", *row] if len(row) == width - 1 else row for row in headings]
    return Shape(titles, headings, top, labels)


def _titles_and_headings(rows: Grid, width: int) -> tuple[Grid, Grid]:
    """Sort the rows above the figures of a table this wide into titles and headings."""
    titles: Grid = []
    headings: Grid = []
    margin = min((_indent(row) for row in rows if len(row) >= width), default=0)
    for row in rows:
        if not row:
            continue
        if _speaks_of_columns(row, width, margin):
            headings.append(row)
        else:
            titles.append(row)
    return titles, headings


def _speaks_of_columns(row: Row, width: int, margin: int) -> bool:
    filled = sum(not is_blank(cell) for cell in row)
    heads_the_only_figures = is_blank(row[0]) and len(row) == width == 2
    if filled < 2 and not heads_the_only_figures:
        return False
    is_wide = len(row) >= width or filled >= max(3, width - 1)
    # Labels over groups of columns begin further in than the heading, or leave gaps.
    has_gaps = is_blank(row[0]) and filled + _indent(row) < len(row)
    return is_wide or _indent(row) > margin or has_gaps


def _indent(row: Row) -> int:
    """Return how many blank cells begin a row."""
    return len(list(takewhile(is_blank, row)))


def _after_text_labels(row: Row) -> Row:
    """Return the cells that follow any words or dates on the left of a row."""
    labels = list(takewhile(lambda cell: not is_meant_as_number(cell), row[:_MOST_LABEL_COLUMNS]))
    return row[len(labels) :]


def _is_mostly_numbers(row: Row) -> bool:
    """Return whether a row is meant as numbers. One with bad cells must be refused, not skipped."""
    if len(row) < 2 or COMMENT.match(str(row[0])):
        return False
    cells = _after_text_labels(row)[:_CELLS_THAT_SHOW_A_ROW]
    meant_as_numbers = sum(is_meant_as_number(cell) or is_blank(cell) for cell in cells)
    return bool(cells) and 2 * meant_as_numbers >= len(cells)


def _begins_the_figures(rows: Grid, index: int, width: int) -> bool:
    """Return whether a row of numbers is data, and neither a title nor a heading of numbers."""
    row = rows[index]
    numbers = _after_text_labels(row)
    text_labels = row[: len(row) - len(numbers)]
    next_row = next(filter(_is_mostly_numbers, rows[index + 1 :]), None)

    if any(map(names_label, text_labels)):
        return False
    if text_labels and next_row is not None:
        is_a_fact = len(row) < width or (width == 2 and is_number(next_row[0]))
        if is_a_fact:  # Such as "Seed,3".
            return False
    if any(map(_heads_scenarios_and_times, rows[:index])):
        return True

    if next_row is None:
        if len(numbers) < 3:
            return True
    elif all(map(_is_digits, _after_text_labels(next_row))):
        # The figures are whole numbers too, so a heading shows only if another heading follows.
        next_counts = _after_text_labels(next_row)[1:]
        return not (_counts_scenarios_or_time(numbers) and _counts_scenarios_or_time(next_counts))
    counts_after_a_corner = len(numbers) > 4 and _counts_scenarios_or_time(numbers[1:])
    return not (_counts_scenarios_or_time(numbers) or counts_after_a_corner)


def _heads_scenarios_and_times(row: Row) -> bool:
    """Return whether a row is a heading such as Scenario, Month, US."""
    return any(map(names_scenario, row)) and sum(map(names_label, row)) > 1


def _counts_scenarios_or_time(cells: Row) -> bool:
    """Return whether cells hold distinct numbers that no path of rates or wealth would hold."""
    numbers = [number for number in map(bare_number, cells) if number is not None]
    if len(numbers) < 2 or len(numbers) < len(cells):
        return False
    if len(set(numbers)) < len(numbers) or min(numbers) < 0:
        return False
    if all(number.is_integer() for number in numbers):
        # Two whole numbers could also be wealth that doubles: 1.0, 2.0.
        return len(numbers) > 2 or (numbers == sorted(numbers) and all(map(_is_digits, cells)))
    return _are_fractions_of_years(numbers)


def _are_fractions_of_years(numbers: Sequence[float]) -> bool:
    """Return whether numbers are times such as 0, 0.25, 0.5 or 2025.92, 2026.0, 2026.08."""
    gaps = [after - before for before, after in pairwise(numbers)]
    if len(numbers) < 3 or min(gaps) <= 0:
        return False
    if numbers[0] > 1900:
        return numbers[-1] < 2200
    if all(map(is_whole_months, numbers)) and min(gaps) > 0.07:  # A month is 0.083 years.
        return numbers[0] < 1
    is_evenly_spaced = max(gaps) < 1.2 * min(gaps)
    return numbers[0] == 0 and numbers[-1] >= 1 and is_evenly_spaced


def is_whole_months(years: float) -> bool:
    """Return whether a number of years is whole months, even if it is rounded, as 0.08 is."""
    return abs(12 * years - round(12 * years)) < 0.06


def _is_digits(cell: CellValue) -> bool:
    return str(cell).isdecimal()


def _holds_labels(body: Grid, column: int, headings: Grid, width: int) -> bool:
    """Return whether a column holds scenario numbers, times or names, and not figures."""
    heads = [row[column] for row in headings if len(row) >= width]
    if heads and (all(map(is_blank, heads)) or any(map(names_label, heads))):
        return True
    cells = [cell_at(body, row, column) for row in range(len(body))]
    is_mostly_text = 2 * sum(map(is_meant_as_number, cells)) < len(cells)
    if is_mostly_text:
        return True
    if len(cells) == 1:
        if heads or width <= 2 or not _is_digits(cells[0]):
            return False
        # Wealth starts at 1 too. But a 1 is a label if the columns after it make whole years.
        return int(str(cells[0])) > 1 or width % 12 == 2
    are_distinct_counts = all(map(_is_digits, cells)) and len(set(cells)) == len(cells)
    return are_distinct_counts or _counts_scenarios_or_time(cells)

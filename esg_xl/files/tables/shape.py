"""Where a table's titles, headings, label columns and figures are. Every reader asks here."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, takewhile

from esg_xl.core.values import is_blank
from esg_xl.files.cells.numbers import is_meant_as_number
from esg_xl.files.cells.numbers import is_number as is_number
from esg_xl.files.tables.headings import clauses, names_label, names_scenario, numbered
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.xlsx.cells import Grid, cell_at

Row = Sequence[object]

_MOST_LABELS = 4


@dataclass(frozen=True)
class Shape:
    titles: Grid
    """The rows above the figures that speak of the whole table."""
    headings: Grid
    """Those that speak of each column."""
    top: int
    """The index of the first row below them all."""
    labels: int = 0
    """How many columns on the left hold labels, or nothing."""

    @cached_property
    def said(self) -> list[str]:
        """The titles' phrases, in lower case."""
        return clauses(self.titles)


def find_shape(rows: Grid, is_heading: Callable[[Row], bool] | None = None) -> Shape | None:
    """From a table's first rows. None if they hold no table.

    A reader that knows its heading when it sees it passes `is_heading`. Otherwise the table is
    taken to be a block of numbers, which may have numbers for headings and labels too.

    >>> shape = find_shape([["Rates", "3"], ["", "0", "12"], [1, 0.04, 0.05], [2, 0.04, 0.03]])
    >>> shape.titles, shape.headings, shape.top, shape.labels
    ([['Rates', '3']], [['', '0', '12']], 2, 1)
    """
    if is_heading is not None:
        at = next((i for i, row in enumerate(rows) if is_heading(row)), None)
        if at is None:
            return None
        # Rows of units may follow the heading.
        below = takewhile(lambda row: not re.search(r"[\d#]", str(row)), rows[at + 1 : at + 3])
        top = at + 1 + len(list(below))
        return Shape(*_above(rows[:top], len(rows[at])), top)
    figures = [i for i, row in enumerate(rows) if _has_figures(row)]
    if not figures:
        return None
    width = Counter(len(rows[i]) for i in reversed(figures[-5:])).most_common(1)[0][0]
    first = next((i for i in figures if _begins_the_figures(rows, i, width)), None)
    if first is None:
        return None
    width = max(width, len(rows[first]))
    titles, headings = _above(rows[:first], width)
    body = [rows[i] for i in figures if i >= first]
    labels = 0
    while labels < min(_MOST_LABELS, width - 1) and _holds_labels(body, labels, headings, width):
        labels += 1
    # R leaves out the heading of its row names.
    headings = [[""] * (labels > 0 and len(row) == width - 1) + row for row in headings]
    return Shape(titles, headings, first, labels)


def over(heading: Row, column: int) -> object:
    """A label over a group of columns stands in the first of them."""
    return next((cell for cell in reversed(heading[1 : column + 1]) if not is_blank(cell)), "")


def _above(rows: Grid, width: int) -> tuple[Grid, Grid]:
    titles: Grid = []
    headings: Grid = []
    margin = min((_indent(row) for row in rows if len(row) >= width), default=0)
    for row in filter(None, rows):
        filled = [cell for cell in row if not is_blank(cell)]
        # Labels over groups of columns begin further in than the heading, or leave gaps.
        is_grouped = _indent(row) > margin or (
            is_blank(row[0]) and len(filled) + _indent(row) < len(row)
        )
        is_wide = len(row) >= width or len(filled) >= max(3, width - 1)
        is_alone = len(filled) < 2 and not (is_blank(row[0]) and len(row) == width == 2)
        (headings if (is_wide or is_grouped) and not is_alone else titles).append(row)
    return titles, headings


def _indent(row: Row) -> int:
    return len(list(takewhile(is_blank, row)))


def _figures(row: Row) -> Row:
    """The cells after any words or dates on the left."""
    lead = takewhile(lambda c: not is_meant_as_number(c), row)
    return row[min(len(list(lead)), _MOST_LABELS) :]


def _has_figures(row: Row) -> bool:
    """Mostly meant as numbers: a row with bad cells is data, and must be refused, not skipped."""
    if not row or COMMENT.match(str(row[0])):
        return False
    cells = _figures(row)[:40]
    meant = sum(is_meant_as_number(cell) or is_blank(cell) for cell in cells)
    return len(row) > 1 and bool(cells) and 2 * meant >= len(cells)


def _begins_the_figures(rows: Grid, index: int, width: int) -> bool:
    row, figures = rows[index], _figures(rows[index])
    lead = row[: len(row) - len(figures)]
    following = next((row for row in rows[index + 1 :] if _has_figures(row)), [])
    if any(map(names_label, lead)):
        return False
    if lead and following and (len(row) < width or (width == 2 and is_number(following[0]))):
        return False  # A fact, such as "Scenarios,3".
    if any(any(map(names_scenario, r)) and sum(map(names_label, r)) > 1 for r in rows[:index]):
        return True
    if not following and len(figures) < 3:
        return True
    if following and all(re.fullmatch(r"\d+", str(cell)) for cell in _figures(following)):
        return not (is_axis(figures) and is_axis(_figures(following)[1:]))
    return not (is_axis(figures) or (len(figures) > 4 and is_axis(figures[1:])))


def is_axis(cells: Row) -> bool:
    """Whether these numbers count scenarios or time, as no path of rates or wealth does."""
    numbers = [found[1] for cell in cells if (found := numbered(cell)) and not found[0]]
    if len(numbers) < max(2, len(cells)) or len(set(numbers)) < len(numbers) or min(numbers) < 0:
        return False
    if all(number.is_integer() for number in numbers):
        return len(numbers) > 2 or (numbers == sorted(numbers) and all(map(_is_digits, cells)))
    gaps = [after - before for before, after in pairwise(numbers)]
    if len(numbers) < 3 or min(gaps) <= 0:
        return False
    if numbers[0] > 1900:
        return numbers[-1] < 2200
    if all(abs(12 * number - round(12 * number)) < 0.06 for number in numbers) and min(gaps) > 0.07:
        return numbers[0] < 1
    return numbers[0] == 0 and numbers[-1] >= 1 and max(gaps) < 1.2 * min(gaps)


def _is_digits(cell: object) -> bool:
    return str(cell).isdecimal()


def _holds_labels(body: Grid, column: int, headings: Grid, width: int) -> bool:
    heads = [cell_at([row], 0, column) for row in headings if len(row) >= width]
    if heads and (all(map(is_blank, heads)) or any(map(names_label, heads))):
        return True
    cells = [cell_at([row], 0, column) for row in body]
    if 2 * sum(len(_figures([cell])) for cell in cells) < len(cells):
        return True
    if len(cells) == 1:
        # Wealth starts at 1 too, but then the count of columns makes whole years without it.
        is_label = _is_digits(cells[0]) and (int(str(cells[0])) > 1 or width % 12 == 2)
        return width > 2 and is_label and not heads
    return is_axis(cells) or (all(map(_is_digits, cells)) and len(set(cells)) == len(cells))

"""Results as people read them. A terminal, a report and a worksheet all show the same tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

# Each style's format in Python and in Excel.
STYLES = {
    "rate": (".2%", "0.00%"),
    "ratio": (".4%", "0.0000%"),
    "change": ("+,.1f", "+#,##0.0;-#,##0.0;0.0"),
    "money": (",.2f", "#,##0.00"),
    "share": (".1%", "0.0%"),
    "number": (",.3f", "#,##0.000"),
    "count": (",.0f", "#,##0"),
    "label": (".0f", "0"),
    "exact": (".10g", "General"),
}

# One palette for pages and workbooks.
BLUE, ORANGE, GREEN, GREY = LINE_COLORS = ("#1F4E79", "#C55A11", "#548235", "#7F7F7F")
PATH_COLORS = (ORANGE, GREEN, "#7030A0", "#000000")
GRID_COLOR = "#E3E3E3"


class Figure(NamedTuple):
    """A number with the style that it is shown in, which is a key of STYLES."""

    value: float
    style: str

    def __str__(self) -> str:
        python_format, _ = STYLES[self.style]
        # "z" keeps a tiny negative number from being shown as -0.0.
        text = format(self.value, "z" + python_format.removeprefix("+"))
        rounds_to_zero = not text.strip("0.")
        if python_format.startswith("+") and self.value > 0 and not rounds_to_zero:
            return f"+{text}"
        return text


Cell = Figure | str


def figure(value: float | None, style: str) -> Cell:
    """Return a cell that shows a number in a style. It is blank if the number is not defined."""
    return "" if value is None or math.isnan(value) else Figure(value, style)


def rate(value: float | None) -> Cell:
    """Return a cell that shows a rate in percent."""
    return figure(value, "rate")


@dataclass(frozen=True)
class Table:
    """A titled table of figures and text, with an optional note under it."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def holds_figures(self, column: int) -> bool:
        """Return whether a column has any number, and so is aligned on the right."""
        return any(isinstance(row[column], Figure) for row in self.rows)

    def __str__(self) -> str:
        padded_columns = []
        for index, column in enumerate(zip(self.headings, *self.rows, strict=True)):
            texts = [str(cell) for cell in column]
            width = max(map(len, texts))
            pad = str.rjust if self.holds_figures(index) else str.ljust
            padded_columns.append([pad(text, width) for text in texts])
        lines = ["  ".join(row).rstrip() for row in zip(*padded_columns, strict=True)]
        return "\n".join(line for line in (self.title, *lines, self.note) if line)


@dataclass(frozen=True)
class Chart:
    """A chart that a page or a worksheet can draw. What `lines` holds depends on the kind.

    - funnel: an odd number of percentiles, from low to high.
    - lines: any paths over x.
    - histogram: one line of shares.
    - curves: rates by maturity, evenly spaced under `x_labels`.
    - waterfall: one line with the first level, each step's change, and the last level.
    """

    title: str
    kind: Literal["funnel", "lines", "histogram", "curves", "waterfall"]
    x_title: str
    x: Sequence[float]
    lines: Mapping[str, Sequence[float]]
    in_percent: bool
    paths: Mapping[str, Sequence[float]] = field(default_factory=dict)
    """Single scenarios to draw over a funnel. More than four share one colour and one name."""
    paths_title: str = "Scenarios"
    """The name that the paths share, if they are too many to name one by one."""
    x_labels: Sequence[str] = ()
    y_range: tuple[float, float] | None = None
    log_scale: bool = False

    def extent(self) -> tuple[float, float]:
        """Return the lowest and the highest value that the chart draws."""
        values = [value for line in (*self.lines.values(), *self.paths.values()) for value in line]
        return min(values), max(values)

    def bars(self) -> list[tuple[float, float]]:
        """Return where each bar of a waterfall starts and ends. The levels start at the axis."""
        first, *changes, last = next(iter(self.lines.values()))
        levels = list(accumulate(changes, initial=first))
        low, high = self.y_range or (0, 0)
        axis = min(max(low, 0), high)
        return [(axis, first), *pairwise(levels), (axis, last)]

    def bar_figures(self) -> list[str]:
        """Return the label of each bar of a waterfall."""
        first, *changes, last = next(iter(self.lines.values()))
        if not self.in_percent:
            return [str(Figure(value, "number")) for value in (first, *changes, last)]
        steps = [f"{Figure(10_000 * change, 'change')} bp" for change in changes]
        return [str(rate(first)), *steps, str(rate(last))]

    def bar_colors(self) -> list[str]:
        """Return the colour of each bar of a waterfall: a level, a rise or a fall."""
        changes = next(iter(self.lines.values()))[1:-1]
        return [BLUE, *(GREEN if change >= 0 else ORANGE for change in changes), BLUE]

    @property
    def names_paths(self) -> bool:
        """Whether there are few enough paths to give each its own colour and name."""
        return len(self.paths) <= len(PATH_COLORS)

"""Results as people read them. A terminal, a report and a worksheet all show the same tables."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

# Each style's format in Python and in Excel.
STYLES = {
    "rate": (".2%", "0.00%"),
    "share": (".1%", "0.0%"),
    "number": (",.3f", "#,##0.000"),
    "count": (",.0f", "#,##0"),
    "label": (".0f", "0"),
    "exact": (".10g", "General"),
}


class Figure(NamedTuple):
    value: float
    style: str

    def __str__(self) -> str:
        return format(self.value, "z" + STYLES[self.style][0])


Cell = Figure | str


def figure(value: float | None, style: str) -> Cell:
    """A blank for what is not defined."""
    return "" if value is None or math.isnan(value) else Figure(value, style)


def rate(value: float | None) -> Cell:
    return figure(value, "rate")


@dataclass(frozen=True)
class Table:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    def holds_figures(self, column: int) -> bool:
        return any(isinstance(row[column], Figure) for row in self.rows)

    def __str__(self) -> str:
        texts = [list(self.headings), *([str(cell) for cell in row] for row in self.rows)]
        columns = [
            ((str.rjust if self.holds_figures(i) else str.ljust), max(map(len, column)))
            for i, column in enumerate(zip(*texts, strict=True))
        ]
        lines = [
            "  ".join(pad(text, width) for text, (pad, width) in zip(row, columns, strict=True))
            for row in texts
        ]
        return "\n".join(filter(None, [self.title, *map(str.rstrip, lines), self.note]))


@dataclass(frozen=True)
class Chart:
    """A funnel's lines are percentiles from low to high, an odd number of them."""

    title: str
    kind: Literal["funnel", "lines", "histogram"]
    x_title: str
    x: Sequence[float]
    lines: Mapping[str, Sequence[float]]
    in_percent: bool

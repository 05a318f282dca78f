"""Native Excel charts over a block of cells: x in its first column, a heading row on top."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

from esg_xl.core.tables import BLUE, GRID_COLOR, LINE_COLORS, ORANGE, PATH_COLORS, Chart
from esg_xl.files.tables.xlsx.cells import Area

_FUNNEL_SHADES = (BLUE, "#4A86C0", "#86AFD8", "#B0CBE6")  # From the median outward.
_TYPES = {
    "histogram": {"type": "column"},
    "waterfall": {"type": "column", "subtype": "stacked"},
    "curves": {"type": "line"},
}
_MOST_SERIES = 255  # Excel's limit for one chart.

Options = dict[str, Any]


def native_chart(
    book: Any,
    data: Area,
    kind: str,
    title: str | Area,
    x_title: str,
    in_percent: bool,
    size: tuple[int, int] = (520, 300),
    x_range: tuple[float, float] | None = None,
    x: Area | None = None,
    *,
    log_scale: bool = False,
    y_range: tuple[float, float] | None = None,
    looks: Sequence[Options] = (),
    legend: Options | None = None,
) -> Any:
    """`kind` is a Chart's. The title may be a cell. With `x`, `data` has no x column.

    `looks` and `legend` replace the kind's usual XlsxWriter options for the series and the legend.
    """
    chart = book.add_chart(_TYPES.get(kind, {"type": "scatter", "subtype": "straight"}))
    if x is None:
        x, data = data.block(1, 0, data.rows - 1, 1), data.block(0, 1, data.rows, data.columns - 1)
    for line, look in enumerate(looks or _looks(kind, data.columns)):
        chart.add_series(
            {
                "name": f"={data.cell(0, line).reference}",
                "categories": f"={x.reference}",
                "values": f"={data.block(1, line, data.rows - 1, 1).reference}",
            }
            | look
        )
    bars = kind == "histogram"
    values = "#,##0.0" if not in_percent else "0.00%" if kind in ("waterfall", "curves") else "0.0%"
    font = {"size": 9}
    name = title if isinstance(title, str) else [title.sheet, title.row, title.column]
    chart.set_title({"name": name, "name_font": {"size": 11, "bold": True}, "none": not title})
    axis = {"num_font": font, "name_font": font | {"bold": False}, "label_position": "low"}
    across: Options = {"name": x_title, "num_format": values if bars else "0"}
    across |= {"num_font": font | {"rotation": -45}} if bars else {}
    chart.set_x_axis(axis | _limits(x_range) | across)
    grid = {"visible": True, "line": {"color": GRID_COLOR}}
    up: Options = {"num_format": "0%" if bars else values, "major_gridlines": grid}
    if log_scale:
        up |= {"log_base": 10, "num_format": "General", "name": "Log scale", "crossing": "min"}
    chart.set_y_axis(axis | _limits(y_range) | up)
    none = kind in ("histogram", "waterfall")
    chart.set_legend({"none": none, "position": "bottom", "font": font} | (legend or {}))
    chart.set_size({"width": size[0], "height": size[1]})
    chart.show_hidden_data()
    chart.show_blanks_as("span")
    return chart


def chart_columns(chart: Chart) -> list[tuple[str, Sequence[object]]]:
    """The headed columns that `chart_over` draws from."""
    if chart.kind == "waterfall":
        # Each bar floats on an unseen one, and is split at zero, since each side stacks alone.
        labels = [f"{a} {b}" for a, b in zip(chart.x_labels, chart.bar_figures(), strict=True)]
        spans = [sorted(bar) for bar in chart.bars()]
        return [
            ("Step", labels),
            ("Unseen", [max(low, 0) + min(high, 0) for low, high in spans]),
            ("Above zero", [max(high, 0) - max(low, 0) for low, high in spans]),
            ("Below zero", [min(low, 0) - min(high, 0) for low, high in spans]),
            *chart.lines.items(),
        ]
    paths = list(chart.paths.items())
    if not chart.names_paths:  # The legend shows the first alone.
        paths[0] = (f"{chart.paths_title} (first: {paths[0][0]})", paths[0][1])
    return [(chart.x_title, chart.x_labels or chart.x), *chart.lines.items(), *paths]


def chart_over(book: Any, data: Area, chart: Chart) -> Any:
    """`data` holds its `chart_columns`, and the cell above them its title.

    Titles come from cells: XlsxWriter takes text like "A!B1" for a formula.
    """
    looks, legend = _looks(chart.kind, len(chart.lines)), {}
    if chart.kind == "waterfall":
        seen = {"points": [{"fill": {"color": color}} for color in chart.bar_colors()], "gap": 60}
        looks = [{"fill": {"none": True}}, seen, seen]
    elif chart.names_paths:
        looks += [_line(color, 1.5) for color in PATH_COLORS[: len(chart.paths)]]
    else:
        looks = [*looks, *[_line(ORANGE, 0.5)] * len(chart.paths)][:_MOST_SERIES]
        legend = {"delete_series": list(range(len(chart.lines) + 1, len(looks)))}
    over_time = chart.kind in ("funnel", "lines")
    return native_chart(
        book,
        data,
        chart.kind,
        data.cell(-1),
        chart.x_title if over_time or chart.kind == "curves" else "",
        chart.in_percent,
        x_range=(chart.x[0], chart.x[-1]) if over_time else None,
        log_scale=chart.log_scale,
        y_range=_decades(*chart.y_range or chart.extent()) if chart.log_scale else chart.y_range,
        looks=looks,
        legend=legend,
    )


def _looks(kind: str, count: int) -> list[Options]:
    if kind == "histogram":
        return [{"fill": {"color": BLUE}, "gap": 10}]
    if kind == "funnel":
        steps = [abs(line - count // 2) for line in range(count)]
        return [_line(_FUNNEL_SHADES[step], 1.25 if step else 2.25) for step in steps]
    return [_line(color, 1.25) for _, color in zip(range(count), cycle(LINE_COLORS))]


def _line(color: str, width: float) -> Options:
    return {"line": {"color": color, "width": width}}


def _decades(low: float, high: float) -> tuple[float, float]:
    """Excel counts a log scale's ticks from its lower end."""
    return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.floor(math.log10(high) + 1)


def _limits(ends: tuple[float, float] | None) -> Options:
    return dict(zip(("min", "max"), ends or (), strict=False))

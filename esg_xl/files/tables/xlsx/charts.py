"""Native Excel charts over a block of cells: x in its first column, a heading row on top."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

from esg_xl.core.json_types import Json
from esg_xl.core.tables import BLUE, GRID_COLOR, LINE_COLORS, ORANGE, PATH_COLORS, Chart
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.writing import NewWorkbook

NativeChart: TypeAlias = Any  # XlsxWriter has no type annotations.
ChartOptions = dict[str, Json]
"""Options for one element of a chart, under XlsxWriter's names."""
ChartColumn = tuple[str, Sequence[float] | Sequence[str]]
"""A heading, and the values under it."""

_FUNNEL_SHADES = (BLUE, "#4A86C0", "#86AFD8", "#B0CBE6")  # From the median outward.
_CHART_TYPES = {
    "histogram": {"type": "column"},
    "waterfall": {"type": "column", "subtype": "stacked"},
    "curves": {"type": "line"},
}
_SCATTER = {"type": "scatter", "subtype": "straight"}
_MOST_SERIES = 255  # Excel's limit for one chart.
_FONT: ChartOptions = {"size": 9}
_TITLE_FONT: ChartOptions = {"size": 11, "bold": True}


def native_chart(
    book: NewWorkbook,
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
    looks: Sequence[ChartOptions] = (),
    legend: ChartOptions | None = None,
) -> NativeChart:
    """Return a chart of a block of cells, ready to be placed on a sheet.

    `kind` is one of `Chart`'s kinds, and the title may be a cell. If `x` is given, `data` has no
    x column. `looks` replaces the kind's usual options for each series, and `legend` adds to those
    of the legend.
    """
    chart = book.add_chart(_CHART_TYPES.get(kind, _SCATTER))
    if x is None:
        x = data.block(1, 0, data.rows - 1, 1)
        data = data.block(0, 1, data.rows, data.columns - 1)
    for column, look in enumerate(looks or _usual_looks(kind, data.columns)):
        cells: ChartOptions = {
            "name": f"={data.cell(0, column).reference}",
            "categories": f"={x.reference}",
            "values": f"={data.block(1, column, data.rows - 1, 1).reference}",
        }
        chart.add_series(cells | look)

    name = title if isinstance(title, str) else [title.sheet, title.row, title.column]
    chart.set_title({"name": name, "name_font": _TITLE_FONT, "none": not title})
    number_format = _number_format(kind, in_percent)
    chart.set_x_axis(_x_axis(kind, x_title, number_format, x_range))
    chart.set_y_axis(_y_axis(kind, number_format, y_range, log_scale))
    has_no_legend = kind in ("histogram", "waterfall")
    usual_legend: ChartOptions = {"none": has_no_legend, "position": "bottom", "font": _FONT}
    chart.set_legend(usual_legend | (legend or {}))
    width, height = size
    chart.set_size({"width": width, "height": height})
    chart.show_hidden_data()
    chart.show_blanks_as("span")
    return chart


def chart_columns(chart: Chart) -> list[ChartColumn]:
    """Return the columns that must be written to a sheet for `chart_over` to draw from."""
    if chart.kind == "waterfall":
        return _waterfall_columns(chart)
    paths = list(chart.paths.items())
    if not chart.names_paths:
        # The legend shows the first path alone, so its heading must stand for them all.
        first_name, first_path = paths[0]
        paths[0] = (f"{chart.paths_title} (first: {first_name})", first_path)
    return [(chart.x_title, chart.x_labels or chart.x), *chart.lines.items(), *paths]


def chart_over(book: NewWorkbook, data: Area, chart: Chart) -> NativeChart:
    """Return a `Chart` as a native one, drawn from the `chart_columns` that `data` holds.

    The title is taken from the cell above `data`, because XlsxWriter would take a title like
    "A!B1" for a formula.
    """
    looks = _usual_looks(chart.kind, len(chart.lines))
    legend: ChartOptions = {}
    if chart.kind == "waterfall":
        colors = [{"fill": {"color": color}} for color in chart.bar_colors()]
        visible: ChartOptions = {"points": colors, "gap": 60}
        looks = [{"fill": {"none": True}}, visible, visible]
    elif chart.names_paths:
        looks += [_line(color, 1.5) for color in PATH_COLORS[: len(chart.paths)]]
    else:
        looks += [_line(ORANGE, 0.5) for _ in chart.paths]
        del looks[_MOST_SERIES:]
        legend = {"delete_series": list(range(len(chart.lines) + 1, len(looks)))}

    is_over_time = chart.kind in ("funnel", "lines")
    has_x_title = is_over_time or chart.kind == "curves"
    y_range = chart.y_range
    if chart.log_scale:
        y_range = _whole_decades(*(y_range or chart.extent()))
    return native_chart(
        book,
        data,
        chart.kind,
        data.cell(-1),
        chart.x_title if has_x_title else "",
        chart.in_percent,
        x_range=(chart.x[0], chart.x[-1]) if is_over_time else None,
        log_scale=chart.log_scale,
        y_range=y_range,
        looks=looks,
        legend=legend,
    )


def _waterfall_columns(chart: Chart) -> list[ChartColumn]:
    """Return a waterfall as stacked bars, each of which floats on an unseen one.

    Each bar is split at zero, because Excel stacks the two sides of zero separately.
    """
    labelled = zip(chart.x_labels, chart.bar_figures(), strict=True)
    spans = [sorted(bar) for bar in chart.bars()]
    return [
        ("Step", [f"{label} {figure}" for label, figure in labelled]),
        ("Unseen", [max(low, 0) + min(high, 0) for low, high in spans]),
        ("Above zero", [max(high, 0) - max(low, 0) for low, high in spans]),
        ("Below zero", [min(low, 0) - min(high, 0) for low, high in spans]),
        *chart.lines.items(),
    ]


def _number_format(kind: str, in_percent: bool) -> str:
    if not in_percent:
        return "#,##0.0"
    if kind in ("waterfall", "curves"):
        return "0.00%"
    return "0.0%"


def _axis(limits: tuple[float, float] | None) -> ChartOptions:
    """Return the options that both axes share."""
    axis: ChartOptions = {
        "num_font": _FONT,
        "name_font": _FONT | {"bold": False},
        "label_position": "low",
    }
    if limits is not None:
        axis["min"], axis["max"] = limits
    return axis


def _x_axis(
    kind: str, title: str, number_format: str, limits: tuple[float, float] | None
) -> ChartOptions:
    axis = _axis(limits) | {"name": title, "num_format": "0"}
    if kind == "histogram":
        # A histogram has the series' values along the bottom.
        axis["num_format"] = number_format
        axis["num_font"] = _FONT | {"rotation": -45}
    return axis


def _y_axis(
    kind: str, number_format: str, limits: tuple[float, float] | None, log_scale: bool
) -> ChartOptions:
    axis = _axis(limits)
    axis["num_format"] = "0%" if kind == "histogram" else number_format
    axis["major_gridlines"] = {"visible": True, "line": {"color": GRID_COLOR}}
    if log_scale:
        axis |= {"log_base": 10, "num_format": "General", "name": "Log scale", "crossing": "min"}
    return axis


def _usual_looks(kind: str, count: int) -> list[ChartOptions]:
    """Return the colour and width of each of a chart's series."""
    if kind == "histogram":
        return [{"fill": {"color": BLUE}, "gap": 10}]
    if kind == "funnel":
        distances = [abs(line - count // 2) for line in range(count)]  # From the median.
        return [_line(_FUNNEL_SHADES[away], 2.25 if away == 0 else 1.25) for away in distances]
    return [_line(LINE_COLORS[line % len(LINE_COLORS)], 1.25) for line in range(count)]


def _line(color: str, width: float) -> ChartOptions:
    return {"line": {"color": color, "width": width}}


def _whole_decades(low: float, high: float) -> tuple[float, float]:
    """Widen a range to powers of 10, since Excel counts a log scale's ticks from its lower end."""
    return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.floor(math.log10(high) + 1)

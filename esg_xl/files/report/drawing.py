"""Draw any Chart on matplotlib axes."""

import math
from itertools import cycle

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from esg_xl.core.tables import BLUE, GREY, GRID_COLOR, LINE_COLORS, ORANGE, PATH_COLORS, Chart

_BAND_COLORS = ("#dbe7f3", "#b0cbe6", "#78a5d1")  # From the outside of a funnel inwards.
_LEGEND_COLUMNS = 4
_ROUND_STEPS = (1, 2, 5, 10)
_BAR_WIDTH = 0.6


def draw(chart: Chart, axes: Axes) -> None:
    """Draw a chart with its title, legend and axes."""
    if chart.kind == "funnel":
        _draw_funnel(chart, axes)
    elif chart.kind == "histogram":
        _draw_histogram(chart, axes)
    elif chart.kind == "waterfall":
        _draw_waterfall(chart, axes)
    else:
        _draw_lines(chart, axes)
    _set_y_axis(chart, axes)
    _set_x_axis(chart, axes)
    has_legend = chart.kind not in ("histogram", "waterfall")
    legend_rows = _add_legend(axes) if has_legend else 1
    axes.set_title(chart.title, y=1, pad=6 + 13 * legend_rows, parse_math=False)
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)
    axes.grid(axis="y", color=GRID_COLOR)


def _add_legend(axes: Axes) -> int:
    """Put the legend between the title and the plot, and return how many rows it has."""
    handles, labels = axes.get_legend_handles_labels()
    # matplotlib fills a legend by column, and people read it by row.
    order = sorted(range(len(labels)), key=lambda i: i % _LEGEND_COLUMNS)
    axes.legend(
        [handles[i] for i in order],
        [labels[i] for i in order],
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=_LEGEND_COLUMNS,
        columnspacing=1,
        handlelength=1.2,
        borderaxespad=0,
        fontsize=8,
        frameon=False,
    )
    return math.ceil(len(labels) / _LEGEND_COLUMNS)


def _set_x_axis(chart: Chart, axes: Axes) -> None:
    if chart.in_percent and chart.kind == "histogram":
        axes.xaxis.set_major_formatter(FuncFormatter(_as_percent))
    if chart.x_labels:
        axes.set_xticks(chart.x, chart.x_labels, parse_math=False)
        if chart.kind == "waterfall":
            axes.tick_params(axis="x", labelsize="small")
    else:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=_ROUND_STEPS))
    axes.set_xlabel(chart.x_title, parse_math=False)


def _set_y_axis(chart: Chart, axes: Axes) -> None:
    if chart.log_scale:
        axes.set_yscale("log")
        axes.set_ylabel("Log scale")
    if chart.y_range:
        axes.set_ylim(*chart.y_range)
    low, high = axes.get_ylim()
    if chart.log_scale and high > 10 * low:
        ticks_per_decade = (1, 2, 5) if high < 1000 * low else (1,)
        axes.yaxis.set_major_locator(LogLocator(subs=ticks_per_decade))
    else:
        axes.yaxis.set_major_locator(MaxNLocator(8, steps=_ROUND_STEPS))
    axes.yaxis.set_minor_locator(NullLocator())
    is_percent = chart.in_percent or chart.kind == "histogram"
    axes.yaxis.set_major_formatter(FuncFormatter(_as_percent if is_percent else _as_number))


def _as_percent(value: float, _position: int) -> str:
    return f"{round(100 * value, 6):zg}%"


def _as_number(value: float, _position: int) -> str:
    return f"{value:z,.8g}"


def _draw_funnel(chart: Chart, axes: Axes) -> None:
    """Shade a band between each pair of percentiles, then draw the median and any paths."""
    labels = list(chart.lines)
    lines = list(chart.lines.values())
    middle = len(lines) // 2
    for i, color in zip(range(middle), _BAND_COLORS, strict=False):
        label = f"{labels[i]} to {labels[-1 - i]}"
        axes.fill_between(chart.x, lines[i], lines[-1 - i], color=color, lw=0, label=label)
    axes.plot(chart.x, lines[middle], color=BLUE, label=labels[middle], zorder=3)
    if chart.names_paths:
        for (label, path), color in zip(chart.paths.items(), PATH_COLORS, strict=False):
            axes.plot(chart.x, path, color=color, lw=1, label=label)
    else:
        by_time = list(zip(*chart.paths.values(), strict=True))
        drawn = axes.plot(chart.x, by_time, color=ORANGE, lw=0.6, alpha=0.7)
        drawn[0].set_label(chart.paths_title)
    axes.margins(x=0)


def _draw_lines(chart: Chart, axes: Axes) -> None:
    marker = "o" if chart.kind == "curves" else ""
    for (label, line), color in zip(chart.lines.items(), cycle(LINE_COLORS)):
        axes.plot(chart.x, line, color=color, lw=1.1, marker=marker, ms=3, label=label)
    axes.margins(x=0.03 if marker else 0)


def _draw_histogram(chart: Chart, axes: Axes) -> None:
    [(label, shares)] = chart.lines.items()
    width = chart.x[1] - chart.x[0]
    edges = [chart.x[0] + (i - 0.5) * width for i in range(len(chart.x) + 1)]
    axes.stairs(shares, edges, fill=True, color=BLUE)
    axes.set_ylabel(label)


def _draw_waterfall(chart: Chart, axes: Axes) -> None:
    """Draw each bar with its figure above it, and a thin line to the next bar."""
    bars = chart.bars()
    starts = [start for start, _ in bars]
    heights = [end - start for start, end in bars]
    axes.bar(chart.x, heights, _BAR_WIDTH, starts, color=chart.bar_colors())
    for x, (start, end), text in zip(chart.x, bars, chart.bar_figures(), strict=True):
        top = (x, max(start, end))
        axes.annotate(text, top, (0, 3), textcoords="offset points", ha="center")
        if x != chart.x[-1]:
            axes.plot([x - 0.3, x + 1.3], [end, end], color=GREY, lw=0.6)

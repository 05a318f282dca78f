"""One self-contained HTML file: no script, no outside request, and users' text escaped."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2
import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from esg_xl.core.tables import Chart
from esg_xl.files.report import Section

_BLUE, _ORANGE = "#1f4e79", "#c55a11"
_LOOK: Any = {
    "font.size": 9,
    "svg.fonttype": "none",
    "svg.hashsalt": "esg-xl",
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titley": 1.08,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "font.sans-serif": ["Arial", "Helvetica", "DejaVu Sans"],
}


def write(path: Path, title: str, sections: Sequence[Section]) -> None:
    template = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    with mpl.rc_context(_LOOK):
        page = environment.from_string(template).render(title=title, sections=sections, draw=_draw)
    path.write_bytes(page.encode("utf-8", "replace"))


def _draw(chart: Chart) -> str:
    """The chart as a data address."""
    figure = Figure(figsize=(4.8, 3))
    axes = figure.add_axes((0.13, 0.15, 0.84, 0.7))
    labels, lines = list(chart.lines), list(chart.lines.values())
    percentage = FuncFormatter(lambda value, _: f"{round(100 * value, 6):zg}%")
    if chart.kind == "histogram":
        width = chart.x[1] - chart.x[0]
        edges = [chart.x[0] + (i - 0.5) * width for i in range(len(chart.x) + 1)]
        axes.stairs(lines[0], edges, fill=True, color=_BLUE)
        axes.set_ylabel(labels[0])
        axes.yaxis.set_major_formatter(percentage)
    elif chart.kind == "funnel":
        middle = len(lines) // 2
        for i in range(middle):
            label, shade = f"{labels[i]} to {labels[-1 - i]}", ("#dbe7f3", "#b0cbe6", "#78a5d1")[i]
            axes.fill_between(chart.x, lines[i], lines[-1 - i], color=shade, lw=0, label=label)
        axes.plot(chart.x, lines[middle], color=_BLUE, label=labels[middle])
    else:
        for label, line, color in zip(labels, lines, (_BLUE, _ORANGE), strict=False):
            axes.plot(chart.x, line, color=color, lw=1.1, label=label)
    if chart.kind != "histogram":
        axes.margins(x=0)
        spacing: Any = {"columnspacing": 1, "handlelength": 1.2, "borderaxespad": 0}
        axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=4, **spacing)
    if chart.in_percent:
        (axes.xaxis if chart.kind == "histogram" else axes.yaxis).set_major_formatter(percentage)
    axes.set(title=chart.title, xlabel=chart.x_title, axisbelow=True)
    axes.locator_params(nbins=6)
    axes.grid(axis="y", color="#e3e3e3")
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()

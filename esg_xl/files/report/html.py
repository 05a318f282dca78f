"""Write a report as one HTML file, with no script, no outside request, and users' text escaped."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path

import jinja2
import matplotlib as mpl
from matplotlib.figure import Figure

from esg_xl.core.tables import Cell, Chart, Table
from esg_xl.files.report import Alert, Section
from esg_xl.files.report.drawing import draw

_PICTURE_INCHES = (4.8, 3)


def write(path: Path, title: str, sections: Sequence[Section]) -> None:
    """Write the sections as a page that holds its own charts."""
    template = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    pictures = _pictures(sections)
    page = environment.from_string(template).render(
        title=title,
        sections=sections,
        picture_of=lambda chart: pictures[id(chart)],
        column_classes=_column_classes,
        is_alert=_is_alert,
    )
    path.write_bytes(page.encode("utf-8", "replace"))


def _column_classes(table: Table) -> list[str]:
    """Return each column's CSS class, which aligns figures to the right."""
    columns = range(len(table.headings))
    return ["figure" if table.holds_figures(column) else "text" for column in columns]


def _is_alert(cell: Cell) -> bool:
    return isinstance(cell, Alert)


def _pictures(sections: Sequence[Section]) -> dict[int, str]:
    """Return each chart's picture by the chart's id. A chart in two sections is drawn once."""
    charts = {id(chart): chart for section in sections for chart in section.charts}
    with mpl.rc_context(
        {
            "font.size": 9,
            "svg.fonttype": "none",
            "svg.hashsalt": "esg-xl",  # So that the same chart always gives the same bytes.
            "text.parse_math": False,
            "axes.titlesize": 10,
            "axes.titleweight": "bold",
            "font.sans-serif": ["Arial", "Helvetica", "DejaVu Sans"],
        }
    ):
        return {key: _picture(chart) for key, chart in charts.items()}


def _picture(chart: Chart) -> str:
    """Return a chart as an SVG picture inside a data address."""
    figure = Figure(figsize=_PICTURE_INCHES)
    height = 0.66 if chart.paths else 0.7  # Paths need a second row in the legend.
    draw(chart, figure.add_axes((0.155, 0.15, 0.815, height)))
    picture = io.BytesIO()
    figure.savefig(picture, format="svg", metadata={"Date": None})
    return "data:image/svg+xml;base64," + base64.b64encode(picture.getvalue()).decode()

"""The report as a workbook: a sheet per section, with native charts."""

import textwrap
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

from esg_xl.core.tables import BLUE, STYLES, Chart, Figure, Table
from esg_xl.files.report import BAD_CELLS, WARNING, Section
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.charts import chart_columns, chart_over
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook, write_cell

_DATA = "Chart data"
# In pixels. Two charts fill the width of a page, and Excel's default font is about 7 a character.
_CHART_WIDTH, _CHART_HEIGHT, _LINE, _CHARACTER = 520, 310, 20, 7
_PAGE_WIDTH = 2 * _CHART_WIDTH + 10
_WIDEST_COLUMN = 520
_MOST_LINES = 26  # Excel's rows stop at 545 pixels.

_TEXT = {"text_wrap": True, "valign": "top"}
_HEADING = {"bold": True, "bg_color": "#DBE7F3"}
_LOOKS = {name: {"num_format": excel, "valign": "top"} for name, (_, excel) in STYLES.items()} | {
    "title": {"bold": True, "font_size": 14, "font_color": BLUE},
    "bold": {"bold": True, "valign": "top"},
    "paragraph": _TEXT,
    "lead": _TEXT | _HEADING,
    "warning": _TEXT | {"bg_color": "#FFF2CC"},
    "text": _TEXT | {"indent": 1, "align": "left"},
    "bad": {"indent": 1, "bold": True, "bg_color": "#F8CBAD"},
    "heading": _HEADING | {"indent": 1, "text_wrap": True},
    "figures": _HEADING | {"align": "right", "text_wrap": True},
}


def write(path: Path, title: str, sections: Sequence[Section]) -> None:
    book = new_workbook(path, title)
    looks = {name: book.add_format(look) for name, look in _LOOKS.items()}
    pages = [_Page(book.add_worksheet(section.title), section, looks) for section in sections]
    data = book.add_worksheet(_DATA) if any(section.charts for section in sections) else None
    column = 0
    for page, section in zip(pages, sections, strict=True):
        page.heading(f"{title}: {section.title}")
        page.paragraph(section.lead, "lead")
        for label, line in section.facts:
            page.paragraph(line, label=label)
        for line in section.text:
            page.paragraph(line, "warning" if line.startswith(WARNING) else "paragraph")
        for i, chart in enumerate(section.charts):
            area = _write_data(data, column, chart, looks)
            column += area.columns + 1
            page.chart(chart_over(book, area, chart), beside=i % 2 == 1)
        for table in section.tables:
            page.table(table)
    close_workbook(book)


class _Page:
    """A sheet, filled from the top. Excel does not fit a merged row to its text, so we do."""

    def __init__(self, sheet: Any, section: Section, looks: dict[str, Any]) -> None:
        self._sheet, self._looks, self._row = sheet, looks, 0
        self._widths = _column_widths(section)
        sheet.hide_gridlines(2)
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(self._widths):
            sheet.set_column_pixels(column, column, width)

    def heading(self, text: str) -> None:
        write_cell(self._sheet, self._row, 0, text, self._looks["title"])
        self._row += 2

    def paragraph(self, text: str, look: str = "paragraph", label: str | None = None) -> None:
        if not text:
            return
        first = 0 if label is None else 1
        edges = enumerate(accumulate(self._widths))
        last = max(next(i for i, edge in edges if edge >= _PAGE_WIDTH), first + 1)
        lines = _wrapped(text, sum(self._widths[first : last + 1]))
        write_cell(self._sheet, self._row, 0, label, self._looks["bold"])
        lines, rest = lines[:_MOST_LINES], lines[_MOST_LINES:]
        text = " ".join(lines) if rest else text
        self._sheet.merge_range(self._row, first, self._row, last, "", self._looks[look])
        write_cell(self._sheet, self._row, first, text, self._looks[look])
        self._sheet.set_row_pixels(self._row, _LINE * len(lines) + 4)
        self._row += 1
        self.paragraph(" ".join(rest), look, label and "")

    def chart(self, chart: Any, beside: bool) -> None:
        """A pair has a tall row to itself, so that no page breaks through it."""
        if not beside:
            self._sheet.set_row_pixels(self._row, _CHART_HEIGHT)
            self._row += 1
        place = {"x_offset": beside * (_CHART_WIDTH + 5), "y_offset": 5}
        self._sheet.insert_chart(self._row - 1, 0, chart, place)

    def table(self, table: Table) -> None:
        sheet, looks, top = self._sheet, self._looks, self._row + 1
        write_cell(sheet, top, 0, table.title, looks["bold"])
        for column, heading in enumerate(table.headings):
            look = looks["figures" if table.holds_figures(column) else "heading"]
            write_cell(sheet, top + 1, column, heading, look)
        deepest = max(map(len, map(_wrapped, table.headings, self._widths)))
        sheet.set_row_pixels(top + 1, _LINE * max(deepest, 1) + 1)
        for row, cells in enumerate(table.rows, top + 2):
            lines = 1
            for column, cell in enumerate(cells):
                if isinstance(cell, Figure):
                    write_cell(sheet, row, column, cell.value, looks[cell.style])
                else:
                    write_cell(
                        sheet, row, column, cell, looks["bad" if cell in BAD_CELLS else "text"]
                    )
                    lines = max(lines, len(_wrapped(cell, self._widths[column])))
            sheet.set_row_pixels(row, _LINE * min(lines, _MOST_LINES) + 1)
        self._row = top + 2 + len(table.rows)
        self.paragraph(table.note)


def _column_widths(section: Section) -> list[int]:
    """Wide enough for the tables and the facts' labels, and together at least a page."""
    longest = {0: max((len(label) for label, _ in section.facts), default=0)}
    for table in section.tables:
        # A heading may wrap, but not within a word.
        words = [max(heading.split(), key=len, default="") for heading in table.headings]
        for row in (words, *table.rows):
            for column, cell in enumerate(row):
                longest[column] = max(longest.get(column, 0), len(str(cell)))
    widths = [
        min(max(64, round(1.1 * _CHARACTER * n) + 24), _WIDEST_COLUMN) for n in longest.values()
    ]
    return [*widths, max(_PAGE_WIDTH - sum(widths), 10), 10]


def _wrapped(text: str, width: int) -> list[str]:
    return [line for part in text.splitlines() for line in textwrap.wrap(part, width // _CHARACTER)]


def _write_data(sheet: Any, column: int, chart: Chart, looks: dict[str, Any]) -> Area:
    sheet.freeze_panes(2, 0)
    write_cell(sheet, 0, column, chart.title, looks["bold"])
    columns = chart_columns(chart)
    sheet.set_column(column, column + len(columns) - 1, 18)
    for at, (heading, values) in enumerate(columns, column):
        write_cell(sheet, 1, at, heading, looks["figures"])
        for row, value in enumerate(values, 2):
            write_cell(sheet, row, at, value)
    return Area(_DATA, 1, column, len(chart.x) + 1, len(columns))

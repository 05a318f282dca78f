"""Write a report as a workbook, with a sheet for each section and Excel's own charts."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path

from esg_xl.core.tables import BLUE, STYLES, Cell, Chart, Figure, Table
from esg_xl.files.report import Alert, Section
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.charts import NativeChart, chart_columns, chart_over
from esg_xl.files.tables.xlsx.writing import (
    CellFormat,
    NewSheet,
    close_workbook,
    new_workbook,
    write_cell,
)

_Formats = Mapping[str, CellFormat]

_DATA_SHEET = "Chart data"
_ON_SCREEN_AND_PAPER = 2  # XlsxWriter's code for where gridlines are hidden.
# Sizes are in pixels. Two charts fill the width of a page.
_CHART_WIDTH = 520
_CHART_HEIGHT = 310
_CHART_GAP = 5
_CHARTS_PER_ROW = 2
_PAGE_WIDTH = _CHARTS_PER_ROW * (_CHART_WIDTH + _CHART_GAP)
_LINE_HEIGHT = 20
_CHARACTER_WIDTH = 7  # In Excel's default font, on average.
_NARROWEST_COLUMN = 64
_WIDEST_COLUMN = 520
_CELL_PADDING = 24
_PARAGRAPH_GAP = 4
_FILLER_COLUMN = 10
_WIDE_CHARACTER_WIDTH = 1.1 * _CHARACTER_WIDTH  # Allows for bold text and capitals.
_DATA_COLUMN_CHARACTERS = 18
_DATA_HEADING_ROWS = 2  # A chart's title, and its columns' headings.
_MOST_LINES = 26  # Excel's rows stop at 545 pixels.

_TEXT = {"text_wrap": True, "valign": "top"}
_HEADING = {"bold": True, "bg_color": "#DBE7F3"}
_FIGURE_FORMATS = {
    style: {"num_format": excel_format, "valign": "top"}
    for style, (_, excel_format) in STYLES.items()
}
_TEXT_FORMATS = {
    "title": {"bold": True, "font_size": 14, "font_color": BLUE},
    "bold": {"bold": True, "valign": "top"},
    "paragraph": _TEXT,
    "lead": _TEXT | _HEADING,
    "warning": _TEXT | {"bg_color": "#FFF2CC"},
    "text": _TEXT | {"indent": 1, "align": "left"},
    "text among figures": _TEXT | {"align": "right"},
    "alert": {"indent": 1, "bold": True, "bg_color": "#F8CBAD"},
    "text heading": _HEADING | {"indent": 1, "text_wrap": True},
    "figure heading": _HEADING | {"align": "right", "text_wrap": True},
}


def write(path: Path, title: str, sections: Sequence[Section]) -> None:
    """Write the sections as sheets. A last sheet holds the figures that the charts plot."""
    book = new_workbook(path, title)
    formats = {
        name: book.add_format(properties)
        for name, properties in (_FIGURE_FORMATS | _TEXT_FORMATS).items()
    }
    pages = [_Page(book.add_worksheet(section.title), section, formats) for section in sections]
    has_charts = any(section.charts for section in sections)
    data_sheet = book.add_worksheet(_DATA_SHEET) if has_charts else None
    data_column = 0
    for page, section in zip(pages, sections, strict=True):
        page.add_heading(f"{title}: {section.title}")
        page.add_paragraph(section.lead, "lead")
        for label, line in section.facts:
            page.add_paragraph(line, label=label)
        for paragraph in section.paragraphs():
            page.add_paragraph(paragraph.text, "warning" if paragraph.is_warning else "paragraph")
        native_charts = []
        for chart in section.charts:
            area = _write_chart_data(data_sheet, data_column, chart, formats)
            data_column += area.columns + 1
            native_charts.append(chart_over(book, area, chart))
        for first in range(0, len(native_charts), _CHARTS_PER_ROW):
            page.add_chart_row(native_charts[first : first + _CHARTS_PER_ROW])
        for table in section.tables:
            page.add_table(table)
    close_workbook(book)


class _Page:
    """One section's sheet, which is filled from the top.

    Excel does not fit the height of a merged row to its text, so every row's height is set here.
    """

    def __init__(self, sheet: NewSheet, section: Section, formats: _Formats) -> None:
        self._sheet = sheet
        self._formats = formats
        self._row = 0
        self._widths = _column_widths(section)
        sheet.hide_gridlines(_ON_SCREEN_AND_PAPER)
        sheet.fit_to_pages(1, 0)
        for column, width in enumerate(self._widths):
            sheet.set_column_pixels(column, column, width)

    def add_heading(self, text: str) -> None:
        """Add the sheet's title and a blank row."""
        self._write(0, text, "title")
        self._row += 2

    def add_paragraph(self, text: str, style: str = "paragraph", label: str | None = None) -> None:
        """Add text across the page, after its label if it has one. Long text takes several rows."""
        if not text and not label:
            return
        first_column = 0 if label is None else 1
        right_edges = enumerate(accumulate(self._widths))
        last_on_page = next(column for column, edge in right_edges if edge >= _PAGE_WIDTH)
        last_column = max(last_on_page, first_column + 1)  # Excel cannot merge a single cell.
        lines = _wrapped(text, sum(self._widths[first_column : last_column + 1]))
        self._write(0, label, "bold")
        for first_line in range(0, len(lines), _MOST_LINES):
            part = lines[first_line : first_line + _MOST_LINES]
            row = self._row
            self._sheet.merge_range(row, first_column, row, last_column, "", self._formats[style])
            self._write(first_column, "".join(part).removesuffix("\n"), style)
            self._end_row(_LINE_HEIGHT * len(part) + _PARAGRAPH_GAP)

    def add_chart_row(self, charts: Sequence[NativeChart]) -> None:
        """Add charts side by side in one tall row, so that no printed page breaks through them."""
        for position, chart in enumerate(charts):
            offsets = {"x_offset": position * (_CHART_WIDTH + _CHART_GAP), "y_offset": _CHART_GAP}
            self._sheet.insert_chart(self._row, 0, chart, offsets)
        self._end_row(_CHART_HEIGHT)

    def add_table(self, table: Table) -> None:
        """Add a blank row, then a table with its title and its note."""
        self._row += 1
        self._write(0, table.title, "bold")
        self._row += 1
        holds_figures = [table.holds_figures(column) for column in range(len(table.headings))]
        lines = 1
        for column, heading in enumerate(table.headings):
            style = "figure heading" if holds_figures[column] else "text heading"
            self._write(column, heading, style)
            lines = max(lines, len(_wrapped(heading, self._widths[column])))
        self._end_row(_LINE_HEIGHT * lines + 1)
        for cells in table.rows:
            self._add_table_row(cells, holds_figures)
        self.add_paragraph(table.note)

    def _add_table_row(self, cells: Sequence[Cell], holds_figures: Sequence[bool]) -> None:
        lines = 1
        for column, cell in enumerate(cells):
            if isinstance(cell, Figure):
                self._write(column, cell.value, cell.style)
                continue
            if isinstance(cell, Alert):
                self._write(column, str(cell), "alert")
            elif cell and holds_figures[column]:
                self._write(column, cell, "text among figures")
            else:
                self._write(column, cell, "text")
            lines = max(lines, len(_wrapped(cell, self._widths[column])))
        self._end_row(_LINE_HEIGHT * min(lines, _MOST_LINES) + 1)

    def _write(self, column: int, value: str | float | None, style: str) -> None:
        write_cell(self._sheet, self._row, column, value, self._formats[style])

    def _end_row(self, height: int) -> None:
        self._sheet.set_row_pixels(self._row, height)
        self._row += 1


def _column_widths(section: Section) -> list[int]:
    """Return widths that fit a section's tables and labels, and together fill a page."""
    longest = {0: max((len(label) for label, _ in section.facts), default=0)}
    for table in section.tables:
        # A heading may wrap, but not within a word.
        longest_words = [max(heading.split(), key=len, default="") for heading in table.headings]
        for row in (longest_words, *table.rows):
            for column, cell in enumerate(row):
                longest[column] = max(longest.get(column, 0), len(str(cell)))
    widths = []
    for characters in longest.values():
        width = round(_WIDE_CHARACTER_WIDTH * characters) + _CELL_PADDING
        widths.append(min(max(width, _NARROWEST_COLUMN), _WIDEST_COLUMN))
    # Two more columns fill the page, and give a paragraph something to merge with.
    return [*widths, max(_PAGE_WIDTH - sum(widths), _FILLER_COLUMN), _FILLER_COLUMN]


def _wrapped(text: str, width: int) -> list[str]:
    """Return about the lines that Excel will break text into, in a cell of this many pixels.

    The lines keep their spaces and line breaks, so that joining them gives the text back.

    >>> _wrapped("one two\\n\\nthree", width=5 * _CHARACTER_WIDTH)
    ['one ', 'two\\n', '\\n', 'three']
    """
    wrapper = textwrap.TextWrapper(
        width // _CHARACTER_WIDTH, expand_tabs=False, drop_whitespace=False
    )
    lines: list[str] = []
    for typed_line in text.split("\n"):
        if lines:
            lines[-1] += "\n"
        lines += wrapper.wrap(typed_line) or [""]
    return lines


def _write_chart_data(sheet: NewSheet, first: int, chart: Chart, formats: _Formats) -> Area:
    """Write a chart's figures from the column `first`, and return their area with its headings."""
    sheet.freeze_panes(_DATA_HEADING_ROWS, 0)
    write_cell(sheet, 0, first, chart.title, formats["bold"])
    columns = chart_columns(chart)
    sheet.set_column(first, first + len(columns) - 1, _DATA_COLUMN_CHARACTERS)
    for column, (heading, values) in enumerate(columns, first):
        write_cell(sheet, 1, column, heading, formats["figure heading"])
        for row, value in enumerate(values, _DATA_HEADING_ROWS):
            write_cell(sheet, row, column, value)
    return Area(_DATA_SHEET, 1, first, len(chart.x) + 1, len(columns))

"""The tools that lay out a tab: one look for every input, a name for each, and live formulas.

A `Plan` is a workbook that is being built, and a `Tab` writes to one of its sheets. A place is an
`Area` or an address like "F23". Styles are words from STYLES with spaces between, like "rate bold".
Sizes are in pixels.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from esg_xl.core.values import percent
from esg_xl.excel.workbook.button_table import Button
from esg_xl.excel.workbook.conditions import Condition
from esg_xl.excel.workbook.contents import Content, Formula, Rows
from esg_xl.excel.workbook.fields import Field, Name
from esg_xl.excel.workbook.tabs.calculation import Calculation
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.charts import NativeChart
from esg_xl.files.tables.xlsx.writing import CellFormat, NewSheet, NewWorkbook, write_cell
from esg_xl.treasury.history import History

_Style = dict[str, str | int]
"""XlsxWriter's properties of a cell format."""

_BLUE = "#1F4E79"
_RIGHT: _Style = {"align": "right"}
STYLES: dict[str, _Style] = {
    "title": {"bold": True, "font_size": 15, "font_color": _BLUE},
    "note": {"font_color": "#595959", "font_size": 9},
    "wrap": {"text_wrap": True, "valign": "top"},
    "band": {"bold": True, "font_color": "#FFFFFF", "bg_color": _BLUE},
    "white_gap_on_left": {"left": 5, "left_color": "#FFFFFF", "align": "left", "indent": 2},
    "padded": {"indent": 1},
    "heading": {"bold": True, "bg_color": "#DBE7F3", "text_wrap": True, "valign": "vcenter"},
    "bold": {"bold": True},
    "small": {"font_size": 9},
    "bottom": {"valign": "bottom"},
    "top": {"valign": "top"},
    "middle": {"valign": "vcenter"},
    "underlined": {"bottom": 1},
    "right": _RIGHT,
    "left": {"align": "left"},
    "center": {"align": "center"},
    "left_padded": {"align": "left", "indent": 1},
    "box": {"border": 1, "border_color": "#BFBFBF", "bg_color": "#F7F7F7"},
    "grey": {"font_color": "#737373"},
    "alert": {"bold": True, "font_color": "#C00000"},
    "input": {
        "locked": False,
        "font_color": "#0000FF",
        "bg_color": "#FFFBE6",
        "border": 1,
        "border_color": "#BFBFBF",
    },
    # Number formats. Each Field.kind must be a key here.
    "rate": {"num_format": "0.00%", **_RIGHT},
    "fine_rate": {"num_format": "0.000%", **_RIGHT},
    "finest_rate": {"num_format": "0.0000%", **_RIGHT},
    "decimal": {"num_format": "0.00000", **_RIGHT},
    "short": {"num_format": "0.000", **_RIGHT},
    "whole": {"num_format": "0", **_RIGHT},
    "month": {"num_format": "0", **_RIGHT},
    "count": {"num_format": "#,##0", **_RIGHT},
    "money": {"num_format": "#,##0.00", **_RIGHT},
    "change": {"num_format": "+#,##0.00;-#,##0.00;0.00", **_RIGHT},
    "number": _RIGHT,
    "text": {"num_format": "@"},
    "choice": {},
}
_HIGHLIGHTED: _Style = {"bg_color": "#F8CBAD", "bold": True}
_GREYED: _Style = {"bg_color": "#EDEDED", "font_color": "#8C8C8C"}

_HIDE_ON_SCREEN_AND_PAPER = 2  # XlsxWriter's code for the gridlines.
_NEITHER_MOVE_NOR_SIZE = 3  # XlsxWriter's code for a chart that ignores the cells under it.
_WIDEST_MARGIN = 30  # A first column that is narrower is only a margin.
_TITLE_HEIGHT = 30
_BUTTON_MARGIN = 3


def first_that_holds(results: Mapping[str, str], otherwise: str) -> str:
    """Return nested IFs that give the result of the first true test. Older Excels have no IFS.

    >>> first_that_holds({"A1>0": "1", "A1<0": "-1"}, "0")
    'IF(A1>0,1,IF(A1<0,-1,0))'
    """
    formula = otherwise
    for test, result in reversed(list(results.items())):
        formula = f"IF({test},{result},{formula})"
    return formula


class _WaitingFormula(NamedTuple):
    sheet: NewSheet
    cell: Area
    formula: Formula
    cell_format: CellFormat


@dataclass
class Plan:
    """A workbook that is being built. Its formulas are written last, once they have values."""

    book: NewWorkbook
    has_macros: bool
    history: History
    contents: Mapping[str, Rows]
    """What named cells start with in place of their defaults, by defined name."""
    names: dict[str, Area] = field(default_factory=dict)
    _cells: dict[Area, Content] = field(default_factory=dict)
    _formulas: list[_WaitingFormula] = field(default_factory=list)
    _formats: dict[str, CellFormat] = field(default_factory=dict)

    def initial_value(self, input_field: Field) -> Content:
        """Return what a single cell of input starts with."""
        return cell_at(self.contents.get(input_field.name, [[input_field.default]]), 0, 0)

    def cell_format(self, styles: str) -> CellFormat:
        """Return the format that has all of these styles. A later style overrides an earlier."""
        if styles not in self._formats:
            properties: _Style = {}
            for style in styles.split():
                properties |= STYLES[style]
            self._formats[styles] = self.book.add_format(properties)
        return self._formats[styles]

    def put(
        self, cell: Area, content: Content, styles: str = "", cached_result: Content = None
    ) -> None:
        """Write one cell. Give `cached_result` for a formula that `Calculation` cannot do."""
        sheet = self.book.get_worksheet_by_name(cell.sheet)
        self._cells[cell] = content if cached_result is None else cached_result
        if isinstance(content, Formula):
            self._formulas.append(_WaitingFormula(sheet, cell, content, self.cell_format(styles)))
        else:
            write_cell(sheet, cell.row, cell.column, content, self.cell_format(styles))

    def finish(self) -> None:
        """Write every formula with its value, and every defined name."""
        calculation = Calculation(self._cells, self.names)
        for sheet, cell, formula, cell_format in self._formulas:
            value = calculation.value(cell)
            sheet.write_formula(cell.row, cell.column, formula, cell_format, value)
        for name, area in self.names.items():
            self.book.define_name(name, f"={area.reference}")


class Tab:
    """One protected sheet of a plan, with its title in row 1 and a line of advice in row 2."""

    def __init__(
        self, plan: Plan, name: str, widths: Sequence[int], title: str = "", note: str = ""
    ) -> None:
        self.plan = plan
        self.name = name
        self._widths = list(widths)
        self._inputs: dict[str, Area] = {}
        self._written: set[Area] = set()
        self.sheet = plan.book.get_worksheet_by_name(name)
        self.sheet.hide_gridlines(_HIDE_ON_SCREEN_AND_PAPER)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.protect("", {"format_columns": True, "format_rows": True})
        for column, width in enumerate(widths):
            self.sheet.set_column_pixels(column, column, width)
        title_cell = self.at("B1" if widths[0] < _WIDEST_MARGIN else "A1")
        self.set_height(1, _TITLE_HEIGHT)
        self.put(title_cell, title or name, "title")
        self.put(title_cell.cell(1), note, "note")

    def at(self, place: Area | str) -> Area:
        """Return a place on this tab as an Area."""
        area = Area.parse(place, self.name) if isinstance(place, str) else place
        assert area is not None
        return area

    def set_height(self, row: int, pixels: int) -> None:
        """Fix the height of a row, which is numbered as Excel shows it."""
        self.sheet.set_row_pixels(row - 1, pixels)

    def put(
        self, place: Area | str, content: Content, styles: str = "", cached_result: Content = None
    ) -> None:
        """Write one cell, or merge a block and write that. See also `Plan.put`."""
        area = self.at(place)
        self._written.update(area.each())
        if area.rows * area.columns > 1:
            self.sheet.merge_range(area.address(), None, self.plan.cell_format(styles))
        self.plan.put(area.cell(), content, styles, cached_result)

    def formula(
        self, place: Area | str, text: str, styles: str = "", cached_result: Content = None
    ) -> None:
        """Write a formula, which is given without its equals sign."""
        self.put(place, Formula(f"={text}"), styles, cached_result)

    def row(self, place: Area | str, contents: Sequence[Content], styles: str = "") -> None:
        """Write cells from this one rightwards."""
        for across, content in enumerate(contents):
            self.put(self.at(place).cell(0, across), content, styles)

    def column(self, place: Area | str, contents: Iterable[Content], styles: str = "") -> None:
        """Write cells from this one downwards."""
        for down, content in enumerate(contents):
            self.put(self.at(place).cell(down), content, styles)

    def band(self, place: Area | str, title: str, styles: str = "") -> None:
        """Write a section's title on a blue band."""
        self.row(place, [None] * self.at(place).columns, "band")
        self.put(self.at(place).cell(), title, f"band {styles}")

    def define(self, name: Name | str, place: Area | str) -> Area:
        """Give cells a defined name, and return them.

        Pass a str for a name that only formulas use, and a Name if Python uses it.
        """
        if isinstance(name, Name):
            assert name.tab == self.name
            name = name.name
        self.plan.names[name] = self.at(place)
        return self.at(place)

    def output(self, name: Name, place: Area | str, styles: str | Sequence[str]) -> None:
        """Lay out cells that a button fills, with one style for all or a style for each column."""
        area = self.define(name, place)
        contents = self.plan.contents.get(name.name, [])
        if isinstance(styles, str):
            styles = [styles] * area.columns
        for down in range(area.rows):
            for across in range(area.columns):
                self.put(area.cell(down, across), cell_at(contents, down, across), styles[across])

    def message(
        self, name: Name, place: Area | str, default: str = "", styles: str = "box wrap"
    ) -> None:
        """Lay out a box of text that a button fills."""
        self.define(name, self.at(place).cell())
        carried = cell_at(self.plan.contents.get(name.name, []), 0, 0)
        self.put(place, carried or default, styles)

    def input(
        self, field: Field, place: Area | str, styles: str = "", merged: bool = False
    ) -> None:
        """Lay out a field: one cell, a column of cells, or a block `merged` into one cell."""
        area = self.at(place)
        contents = self.plan.contents.get(field.name, [[field.default]])
        self.define(field, area.cell() if merged else area)
        cells = [area] if merged else area.each()
        for down, cell in enumerate(cells):
            self.put(cell, cell_at(contents, down, 0), f"{field.kind} {styles} input")
        self.validate(field, area)
        self._inputs[field.name] = area

    def labelled_inputs(
        self, place: Area | str, fields: Sequence[Field], label_styles: str = "", columns: int = 1
    ) -> None:
        """Lay out labels down a column, each with its input in the `columns` to its right."""
        top = self.at(place)
        for down, labelled in enumerate(fields):
            self.put(top.cell(down), labelled.label, label_styles)
            self.input(labelled, top.block(down, 1, 1, columns), "left", merged=True)

    def paste_area(self, name: Name, area: Area, headings: Sequence[Content], style: str) -> None:
        """Lay out a table to paste into: headings, over scenario numbers and figures in `style`.

        Whole columns get the look of an input, since a format for each cell would make the file
        huge. So lay out whatever stands above the table first.
        """
        rows = self.plan.contents.get(name.name) or [headings]
        width = max([area.columns, *map(len, rows)])
        self.define(name, area.block(0, 0, area.rows, width))
        for across in range(width):
            heading = area.cell(0, across)
            styles = "whole input" if across == 0 else f"{style} input"
            self._format_from_here_down(heading, styles)
            self.put(heading, cell_at(rows, 0, across), "input bold right")
            for down, row in enumerate(rows[1:], 1):
                if across < len(row):
                    self.put(heading.cell(down), row[across], styles)

    def _format_from_here_down(self, top: Area, styles: str) -> None:
        """Format a whole column, and keep the empty cells above `top` plain and locked."""
        width = self._widths[min(top.column, len(self._widths) - 1)]
        self.sheet.set_column_pixels(top.column, top.column, width, self.plan.cell_format(styles))
        for row in range(top.row):
            above = Area(self.name, row, top.column)
            if above not in self._written:
                self.put(above, None, "left")

    def validate(self, field: Field, area: Area) -> None:
        """Have Excel show a field's hint and drop-down list, and check what is typed."""
        rule: dict[str, str | float | list[str]]
        if field.choices:
            rule = {"validate": "list", "source": list(field.choices)}
        elif field.kind != "text":
            rule = {
                "validate": "integer" if field.kind in ("whole", "month") else "decimal",
                "criteria": "between",
                "minimum": field.low,
                "maximum": field.high,
                "error_message": f"{field.label} must be from {_range_of(field)}. {field.hint}",
            }
        elif field.hint:
            rule = {"validate": "any"}
        else:
            return
        self.sheet.data_validation(area.address(), rule | {"input_message": field.hint})

    def highlight(self, place: Area | str, condition: str) -> None:
        """Mark cells in orange while a formula is true."""
        self._format_while(place, condition, _HIGHLIGHTED)

    def grey(self, place: Area | str, condition: str) -> None:
        """Turn cells grey while a formula is true."""
        self._format_while(place, condition, _GREYED)

    def _format_while(self, place: Area | str, condition: str, style: _Style) -> None:
        cell_format = self.plan.book.add_format(style)
        rule = {"type": "formula", "criteria": f"={condition}", "format": cell_format}
        self.sheet.conditional_format(self.at(place).address(), rule)

    def grey_unused(self, conditions: Iterable[Condition]) -> None:
        """Grey each input while the run ignores it. Call this after laying out the inputs."""
        for condition in conditions:
            for conditional in condition.fields:
                if conditional.name in self._inputs:
                    self.grey(self._inputs[conditional.name], condition.unused_formula())

    def button(self, place: Area | str, button: Button, height: int = 28) -> None:
        """Cover these cells, which must be empty, with a button if the workbook has macros.

        The rows' heights are set in either case, so that both kinds of workbook look alike.
        """
        area = self.at(place)
        for row in range(area.row, area.row + area.rows):
            self.sheet.set_row_pixels(row, (height + 2 * _BUTTON_MARGIN) // area.rows)
        if not self.plan.has_macros:
            return
        cells_width = sum(self._widths[area.column : area.column + area.columns])
        options = {
            "macro": button.macro,
            "caption": button.label,
            "width": cells_width - 2 * (_BUTTON_MARGIN + 1),
            "height": height,
            "x_offset": _BUTTON_MARGIN,
            "y_offset": _BUTTON_MARGIN,
        }
        self.sheet.insert_button(area.row, area.column, options)

    def chart(self, place: str, chart: NativeChart, x_offset: int = 0) -> None:
        """Put a chart's top left corner at this cell, or `x_offset` pixels to its right."""
        options = {"x_offset": x_offset, "object_position": _NEITHER_MOVE_NOR_SIZE}
        self.sheet.insert_chart(place, chart, options)


def _range_of(field: Field) -> str:
    if field.kind == "rate":
        return f"{percent(field.low)} to {percent(field.high)}"
    return f"{field.low:.15g} to {field.high:.15g}"


Tabs = Mapping[str, Callable[[Plan], Tab | None]]
"""A workbook's tabs in their order, each with the function that lays it out."""

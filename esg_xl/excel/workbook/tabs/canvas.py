"""Laying out tabs: one look for every input, a name for each, and formulas with their values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from esg_xl.core.values import percent
from esg_xl.excel.workbook.fields import Field, Formula, Name
from esg_xl.excel.workbook.tabs.calculation import Calculation
from esg_xl.excel.workbook.unused import Condition
from esg_xl.files.tables.xlsx.cells import Area, Grid, cell_at
from esg_xl.files.tables.xlsx.writing import write_cell
from esg_xl.treasury.history import History

_BLUE = "#1F4E79"
_RIGHT: dict[str, Any] = {"align": "right"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 15, "font_color": _BLUE},
    "note": {"font_color": "#595959", "font_size": 9},
    "wrap": {"text_wrap": True, "valign": "top"},
    "band": {"bold": True, "font_color": "#FFFFFF", "bg_color": _BLUE},
    "apart": {"left": 5, "left_color": "#FFFFFF", "align": "left", "indent": 2},
    "inset": {"indent": 1},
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
    "indent": {"align": "left", "indent": 1},
    "box": {"border": 1, "border_color": "#BFBFBF", "bg_color": "#F7F7F7"},
    "grey": {"font_color": "#737373"},
    "alert": {"bold": True, "font_color": "#C00000"},
    "input": {"locked": False, "font_color": "#0000FF", "bg_color": "#FFFBE6", "border": 1}
    | {"border_color": "#BFBFBF"},
    "rate": {"num_format": "0.00%"} | _RIGHT,
    "fine_rate": {"num_format": "0.000%"} | _RIGHT,
    "finest_rate": {"num_format": "0.0000%"} | _RIGHT,
    "decimal": {"num_format": "0.00000"} | _RIGHT,
    "short": {"num_format": "0.000"} | _RIGHT,
    "whole": {"num_format": "0"} | _RIGHT,
    "month": {"num_format": "0"} | _RIGHT,
    "count": {"num_format": "#,##0"} | _RIGHT,
    "money": {"num_format": "#,##0.00"} | _RIGHT,
    "number": _RIGHT,
    "text": {"num_format": "@"},
    "choice": {},
}


def first_that_holds(results: Mapping[str, str], otherwise: str) -> str:
    """Nested IFs, from each test's formula to its result's. Older Excels have no IFS."""
    for test, result in reversed(list(results.items())):
        otherwise = f"IF({test},{result},{otherwise})"
    return otherwise


@dataclass
class Plan:
    """A workbook in the making."""

    book: Any
    macros: bool
    history: History
    contents: Mapping[str, Grid]
    """What named cells start with, in place of their defaults."""
    cells: dict[Area, object] = field(default_factory=dict)
    names: dict[str, Area] = field(default_factory=dict)
    _formulas: list[tuple[Any, Area, Formula, Any]] = field(default_factory=list)
    _looks: dict[str, Any] = field(default_factory=dict)

    def look(self, styles: str) -> Any:
        if styles not in self._looks:
            merged = {key: v for style in styles.split() for key, v in STYLES[style].items()}
            self._looks[styles] = self.book.add_format(merged)
        return self._looks[styles]

    def put(self, sheet: Any, cell: Area, content: object, styles: str, value: object) -> None:
        self.cells[cell] = content if value is None else value
        if isinstance(content, Formula):
            self._formulas.append((sheet, cell, content, self.look(styles)))
        else:
            write_cell(sheet, cell.row, cell.column, content, self.look(styles))

    def finish(self) -> None:
        calculation = Calculation(self.cells, self.names)
        for sheet, cell, formula, look in self._formulas:
            sheet.write_formula(cell.row, cell.column, formula, look, calculation.value(cell))
        for name, area in self.names.items():
            self.book.define_name(name, f"={area.reference}")


class Tab:
    """Places are Areas or addresses like "F23"; styles are words from STYLES."""

    def __init__(
        self, plan: Plan, name: str, widths: Sequence[float], title: str = "", note: str = ""
    ) -> None:
        self.plan, self.name = plan, name
        self.sheet = plan.book.get_worksheet_by_name(name)
        self.sheet.hide_gridlines(2)
        self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 0)
        self.sheet.protect("", {"format_columns": True, "format_rows": True})
        self._widths = list(widths)
        self._inputs: dict[str, Area] = {}
        self._written: set[Area] = set()
        for column, width in enumerate(widths):
            self.sheet.set_column_pixels(column, column, width)
        margin = self.at("A1").cell(0, int(widths[0] < 30))
        self.sheet.set_row_pixels(0, 30)
        self.put(margin, title or name, "title")
        self.put(margin.cell(1), note, "note")

    def at(self, place: Area | str) -> Area:
        area = Area.parse(place, self.name) if isinstance(place, str) else place
        assert area is not None
        return area

    def put(
        self, place: Area | str, content: object, styles: str = "", value: object = None
    ) -> None:
        """A block is merged. `value` is for a formula that Calculation cannot work out."""
        area = self.at(place)
        self._written.update(area.each())
        if area.rows * area.columns > 1:
            self.sheet.merge_range(area.address(), None, self.plan.look(styles))
        self.plan.put(self.sheet, area.cell(), content, styles, value)

    def formula(self, place: Area | str, text: str, styles: str = "", value: object = None) -> None:
        self.put(place, Formula(f"={text}"), styles, value)

    def row(self, place: Area | str, contents: Sequence[object], styles: str = "") -> None:
        for across, content in enumerate(contents):
            self.put(self.at(place).cell(0, across), content, styles)

    def band(self, place: Area | str, title: str, styles: str = "") -> None:
        self.row(place, [None] * self.at(place).columns, "band")
        self.put(self.at(place).cell(), title, f"band {styles}")

    def define(self, name: Name | str, place: Area | str) -> Area:
        assert isinstance(name, str) or name.tab == self.name
        self.plan.names[name if isinstance(name, str) else name.name] = self.at(place)
        return self.at(place)

    def output(self, name: Name, place: Area | str, styles: str | Sequence[str]) -> None:
        """Cells that a button fills; one style, or one for each column."""
        area, contents = self.define(name, place), self.plan.contents.get(name.name, [])
        for cell in area.each():
            across = cell.column - area.column
            style = styles if isinstance(styles, str) else styles[across]
            self.put(cell, cell_at(contents, cell.row - area.row, across), style)

    def message(self, name: Name, place: Area | str, default: str = "", styles: str = "") -> None:
        """A box of text that a button fills."""
        self.define(name, self.at(place).cell())
        text = cell_at(self.plan.contents.get(name.name, []), 0, 0) or default
        self.put(place, text, styles or "box wrap")

    def input(
        self, field: Field, place: Area | str, styles: str = "", merged: bool = False
    ) -> None:
        area = self.at(place)
        self.define(field, area.cell() if merged else area)
        contents = self.plan.contents.get(field.name, [[field.default]])
        for i, cell in enumerate([area] if merged else area.each()):
            self.put(cell, cell_at(contents, i, 0), f"{field.kind} {styles} input")
        self.validate(field, area)
        self._inputs[field.name] = area

    def paste_area(self, name: Name, area: Area, grid: Grid) -> None:
        """Headings, then a column of scenario numbers and columns of amounts.

        Its look is its columns', since a cell for each would make the file huge. So lay out what
        stands above it first.
        """
        self.define(name, area.block(0, 0, area.rows, max([area.columns, *map(len, grid)])))
        for across in range(self.plan.names[name.name].columns):
            top, style = area.cell(0, across), "money input" if across else "whole input"
            width = self._widths[min(top.column, len(self._widths) - 1)]
            self.sheet.set_column_pixels(top.column, top.column, width, self.plan.look(style))
            for above in top.block(-top.row, 0, top.row, 1).each():
                if above not in self._written:
                    self.put(above, None, "left")
            self.put(top, cell_at(grid, 0, across), "input bold right")
            for down, row in enumerate(grid[1:], 1):
                if across < len(row):
                    self.put(top.cell(down), row[across], style)

    def ask(
        self, place: Area | str, fields: Sequence[Field], label: str = "apart", wide: int = 1
    ) -> None:
        """Labels down a column, each with its input on the right, `wide` columns across."""
        for down, asked in enumerate(fields):
            self.put(self.at(place).cell(down), asked.label, label)
            self.input(asked, self.at(place).block(down, 1, 1, wide), "left", merged=True)

    def validate(self, field: Field, area: Area) -> None:
        rule: dict[str, object] = {"validate": "any"}
        if field.choices:
            rule = {"validate": "list", "source": list(field.choices)}
        elif field.kind != "text":
            low, high = (
                percent(v) if field.kind == "rate" else f"{v:.15g}" for v in (field.low, field.high)
            )
            rule = {
                "validate": "integer" if field.kind in ("whole", "month") else "decimal",
                "criteria": "between",
                "minimum": field.low,
                "maximum": field.high,
                "error_message": f"{field.label} must be from {low} to {high}. {field.hint}",
            }
        if field.hint or rule["validate"] != "any":
            self.sheet.data_validation(area.address(), rule | {"input_message": field.hint})

    def highlight(self, place: Area | str, condition: str) -> None:
        look = self.plan.book.add_format({"bg_color": "#F8CBAD", "bold": True})
        rule = {"type": "formula", "criteria": f"={condition}", "format": look}
        self.sheet.conditional_format(self.at(place).address(), rule)

    def grey(self, place: Area | str, condition: str) -> None:
        look = self.plan.book.add_format({"bg_color": "#EDEDED", "font_color": "#8C8C8C"})
        rule = {"type": "formula", "criteria": f"={condition}", "format": look}
        self.sheet.conditional_format(self.at(place).address(), rule)

    def grey_unused(self, conditions: Iterable[Condition]) -> None:
        """Of the inputs that are on this tab so far."""
        for condition in conditions:
            for asked in condition.fields:
                if asked.name in self._inputs:
                    self.grey(self._inputs[asked.name], condition.unused_formula())

    def button(self, place: Area | str, caption: str, macro: str, height: int = 28) -> None:
        """It fills these cells, which must hold nothing else."""
        area = self.at(place)
        for row in range(area.row, area.row + area.rows):
            self.sheet.set_row_pixels(row, (height + 6) // area.rows)
        if self.plan.macros:
            width = sum(self._widths[area.column : area.column + area.columns])
            size = {"width": width - 8, "height": height, "x_offset": 3, "y_offset": 3}
            self.sheet.insert_button(
                area.row, area.column, {"macro": macro, "caption": caption} | size
            )

    def chart(self, place: str, chart: Any, x_offset: int = 0) -> None:
        self.sheet.insert_chart(place, chart, {"x_offset": x_offset, "object_position": 3})

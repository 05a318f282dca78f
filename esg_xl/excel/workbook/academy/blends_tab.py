"""The layout of the Blends tab, which has a row for each of a company's own funds."""

from esg_xl.excel.workbook import tab_names
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.scenarios.blends import WEIGHTS_TOLERANCE
from esg_xl.scenarios.series import FUNDS

_HEADING_ROW = 8
_FEWEST_BLENDS = 90
_SPARE_COLUMNS = 8  # GOES has 17 funds.
_HOW_TO = (
    "For example, type Growth as the name, and then 70% under US and 30% under INTGOV. The weights "
    "must add to 100%, and a blank is 0%. A blend is rebalanced monthly, and is written as one "
    "more fund."
)
_SPARE_HINT = "For the Convert tab: type the name of another fund that the source file has."


def blends_tab(plan: Plan) -> None:
    """Lay out the Blends tab, with an older workbook's blends or else with none."""
    rows = plan.contents.get(fields.BLENDS.name) or [["Name", *FUNDS]]
    column_count = max([1 + len(FUNDS) + _SPARE_COLUMNS, *map(len, rows)])
    note = "Give each of your company's funds a row, with its weight in each of the set's funds."
    tab = Tab(plan, tab_names.BLENDS, [14, 76, 190, *[84] * (column_count - 1)], note=note)
    for row, switch in enumerate((fields.BLENDS_GENERATED, fields.BLENDS_CONVERTED), 3):
        tab.put(f"B{row}:C{row}", switch.label)
        tab.input(switch, f"D{row}", "left")
    tab.put("B6:L6", _HOW_TO, "note wrap")
    tab.set_height(5, 8)
    tab.set_height(6, 34)
    tab.set_height(_HEADING_ROW, 40)

    row_count = max(_FEWEST_BLENDS + 1, len(rows))
    table = tab.at(f"C{_HEADING_ROW}").block(0, 0, row_count, column_count)
    tab.define(fields.BLENDS, table)
    _headings(tab, table, rows)
    _blends(tab, table, rows)
    _totals(tab, table)
    tab.sheet.freeze_panes(_HEADING_ROW, 3)


def _headings(tab: Tab, table: Area, rows: Rows) -> None:
    """Lay out the headings. They are inputs, so that a table can be pasted with its own."""
    tab.put(table.cell(), cell_at(rows, 0, 0), "bold input wrap middle")
    for across in range(1, table.columns):
        tab.put(table.cell(0, across), cell_at(rows, 0, across), "bold right input wrap middle")
    tab.put(table.cell(-1, 1), "The Academy's funds", "note")
    spare = table.block(0, 1 + len(FUNDS), 1, table.columns - 1 - len(FUNDS))
    tab.put(spare.cell(-1), "Other funds of a file that you convert", "note")
    tab.validate(Field("", tab.name, "", "text", hint=_SPARE_HINT), spare)


def _blends(tab: Tab, table: Area, rows: Rows) -> None:
    for down in range(1, table.rows):
        tab.put(table.cell(down), cell_at(rows, down, 0), "text input")
        weights = [cell_at(rows, down, across) for across in range(1, table.columns)]
        tab.row(table.cell(down, 1), weights, "rate input")
    any_weight = Field("", tab.name, "A weight", "rate", high=1)
    tab.validate(any_weight, table.block(1, 1, table.rows - 1, table.columns - 1))


def _totals(tab: Tab, table: Area) -> None:
    """Lay out each row's total to the left of its name, and mark a total that is not 100%."""
    tab.put(table.cell(0, -1), "Total", "heading right padded")
    for down in range(1, table.rows):
        row = table.block(down, 0, 1, table.columns).address()
        weights = table.block(down, 1, 1, table.columns - 1).address()
        tab.formula(table.cell(down, -1), f'IF(COUNTA({row})=0,"",SUM({weights}))', "rate padded")
    totals = table.block(1, -1, table.rows - 1, 1)
    first = totals.cell().address()
    tab.highlight(totals, f"IF(ISNUMBER({first}),ABS({first}-1)>{WEIGHTS_TOLERANCE:.12f},FALSE)")

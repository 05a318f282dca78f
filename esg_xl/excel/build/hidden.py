"""The two hidden tabs: what the VBA and Python pass to each other, and xlwings' settings."""

import importlib.metadata
from collections.abc import Mapping

from esg_xl.core.places import workbook_interpreters
from esg_xl.core.version import VERSION
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.contents import Content
from esg_xl.excel.workbook.fields import Name
from esg_xl.excel.workbook.tabs.canvas import Plan
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.writing import write_cell

# Every key is here, even if it is blank. For a missing key, xlwings would search the disk and take
# the user's own xlwings.conf file. Its switches cannot be blank.
_XLWINGS_SETTINGS: Mapping[str, Content] = {
    "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    "USE UDF SERVER": False,
    "DEBUG UDFS": False,
    "SHOW CONSOLE": False,
    "SHOW_ERROR_POPUPS": "True",
    "TEMP DIR": "%TEMP%",
    "PYTHONPATH": None,
    "CONDA PATH": None,
    "CONDA ENV": None,
    "LICENSE_KEY": None,
    "ONEDRIVE_CONSUMER_WIN": None,
    "ONEDRIVE_CONSUMER_MAC": None,
    "ONEDRIVE_COMMERCIAL_WIN": None,
    "ONEDRIVE_COMMERCIAL_MAC": None,
    "SHAREPOINT_WIN": None,
    "SHAREPOINT_MAC": None,
}
_COLUMN_WIDTH = 34


def system_tab(plan: Plan, model: str | None) -> None:
    """Write and name the cells of the hidden esg-xl tab. The add-in has no model."""
    values: dict[Name, Content] = {
        fields.FORMAT: fields.FORMAT_VERSION,
        fields.MODEL: model,
        fields.BUILT_WITH: VERSION,
        fields.XLWINGS: importlib.metadata.version("xlwings") if plan.has_macros else None,
        fields.REPLY: None,
        fields.CANCEL: None,
        fields.CHOSEN: None,
        fields.FOLDER: None,
        fields.SERVER: None,
        fields.LISTS_CHECKSUM: cell_at(plan.contents.get(fields.LISTS_CHECKSUM.name, []), 0, 0),
    }
    if plan.has_macros:
        values[fields.LISTED_NAMES] = None
        values[fields.TO_OPEN] = None
    values[fields.SCENARIO_SHEETS] = None
    for row, name in enumerate(values):
        plan.names[name.name] = Area(fields.SYSTEM_TAB, row, 1)
    _write_hidden(plan, fields.SYSTEM_TAB, {name.name: value for name, value in values.items()})


def config_tab(plan: Plan) -> None:
    """Write the hidden tab from which xlwings learns which Python to start, and how."""
    windows, mac = workbook_interpreters()
    interpreters = {"INTERPRETER_WIN": windows, "INTERPRETER_MAC": mac}
    _write_hidden(plan, fields.CONFIG_TAB, {**interpreters, **_XLWINGS_SETTINGS})


def _write_hidden(plan: Plan, tab: str, values: Mapping[str, Content]) -> None:
    """Hide a tab, and write each key in column A with its value beside it."""
    sheet = plan.book.get_worksheet_by_name(tab)
    sheet.hide()
    sheet.set_column(0, 1, _COLUMN_WIDTH)
    for row, (key, value) in enumerate(values.items()):
        # The server's version is text, so that Excel does not turn 1.10 into 1.1.
        style = "text" if key == fields.SERVER.name else ""
        write_cell(sheet, row, 0, key)
        write_cell(sheet, row, 1, value, plan.cell_format(style))

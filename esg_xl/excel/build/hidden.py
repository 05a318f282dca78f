"""The two hidden tabs: what VBA and Python pass to each other, and xlwings' settings."""

import importlib.metadata
from collections.abc import Mapping, Sequence

from esg_xl.core.places import workbook_interpreters
from esg_xl.core.version import VERSION
from esg_xl.excel.bridge.live import LISTED_NAMES, TO_OPEN
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.tabs.canvas import Plan
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.writing import write_cell

_CLOUDS = ("ONEDRIVE_CONSUMER", "ONEDRIVE_COMMERCIAL", "SHAREPOINT")
# For a key that is not here, xlwings searches the disk and takes the user's own xlwings.conf file.
# Its switches cannot be blank.
_SETTINGS = {
    "ADD_WORKBOOK_TO_PYTHONPATH": "false",
    "USE UDF SERVER": False,
    "DEBUG UDFS": False,
    "SHOW CONSOLE": False,
    "SHOW_ERROR_POPUPS": "True",
    "TEMP DIR": "%TEMP%",
    **dict.fromkeys(("PYTHONPATH", "CONDA PATH", "CONDA ENV", "LICENSE_KEY")),
    **dict.fromkeys(f"{cloud}_{system}" for cloud in _CLOUDS for system in ("WIN", "MAC")),
}


def system_tab(plan: Plan, contents: Mapping[fields.Name, object]) -> None:
    known = {
        fields.FORMAT: fields.FORMAT_VERSION,
        fields.BUILT_WITH: VERSION,
        fields.XLWINGS: importlib.metadata.version("xlwings") if plan.macros else None,
        **contents,
    }
    names = [*fields.SYSTEM_NAMES, *[LISTED_NAMES, TO_OPEN] * plan.macros]
    for row, name in enumerate(names):
        plan.names[name.name] = Area(fields.SYSTEM_TAB, row, 1)
    _write(plan, fields.SYSTEM_TAB, [(name.name, known.get(name)) for name in names])


def config_tab(plan: Plan) -> None:
    windows, mac = workbook_interpreters()
    interpreters = [("INTERPRETER_WIN", windows), ("INTERPRETER_MAC", mac)]
    _write(plan, fields.CONFIG_TAB, [*interpreters, *_SETTINGS.items()])


def _write(plan: Plan, tab: str, rows: Sequence[tuple[str, object]]) -> None:
    sheet = plan.book.get_worksheet_by_name(tab)
    sheet.hide()
    sheet.set_column(0, 1, 34)
    for row, (key, value) in enumerate(rows):
        write_cell(sheet, row, 0, key)
        # As text, so that a version like 1.10 stays what it is.
        write_cell(sheet, row, 1, value, plan.look("text" if key == fields.SERVER.name else ""))

"""Building esg-xl.xlam, which holds the worksheet functions and the ESG ribbon tab."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

from esg_xl.core.version import VERSION
from esg_xl.excel.build.function_help import list_functions
from esg_xl.excel.build.hidden import config_tab, system_tab
from esg_xl.excel.build.vba import SHIM, add_macros
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook
from esg_xl.treasury.history import builtin_history

_RIBBON_FILE = "customUI/customUI14.xml"
_RIBBON_LINK = (
    f'<Relationship Id="ribbon" Target="{_RIBBON_FILE}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)
# XlsxWriter cannot write an add-in. So in each of these files of its zip, one text becomes another.
_EDITS = {
    "[Content_Types].xml": ("sheet.macroEnabled.main", "addin.macroEnabled.main"),
    "_rels/.rels": ("</Relationships>", f"{_RIBBON_LINK}</Relationships>"),
}
_HELP = (
    "New workbook makes the scenario generator's workbook, with its buttons.",
    "Import rates adds month-end rates from Treasury, FRED or the Federal Reserve to your history.",
    "Self-test checks the installation, and says how to fix any problem.",
    "In the generator's workbook, the functions use that workbook's inputs and history.",
    "In other workbooks they use the prescribed defaults, your history and their start argument.",
    "The functions need Excel for Windows. An argument in [brackets] may be left out.",
)


def write_addin(path: Path, stand_ins: Mapping[str, str]) -> None:
    """Write the add-in. `stand_ins` replace VBA modules, for tests."""
    book = new_workbook(path, "esg-xl")
    for name in (fields.HELP_TAB, fields.SYSTEM_TAB, fields.CONFIG_TAB):
        book.add_worksheet(name)
    plan = Plan(book, has_macros=True, history=builtin_history(), contents={})
    _help_tab(plan)
    system_tab(plan, model=None)
    config_tab(plan)
    plan.finish()
    add_macros(book, stand_ins, is_addin=True)
    close_workbook(book)
    _turn_into_an_addin(path)


def _help_tab(plan: Plan) -> None:
    tab = Tab(plan, fields.HELP_TAB, [16, 300, 400, 430], "The ESG add-in", f"esg-xl {VERSION}")
    tab.column("B4", _HELP)
    list_functions(tab, tab.at("B4").cell(len(_HELP) + 1))


def _turn_into_an_addin(path: Path) -> None:
    """Mark a macro workbook as an add-in, and give it the ribbon."""
    with zipfile.ZipFile(path) as archive:
        files = [(entry, archive.read(entry)) for entry in archive.infolist()]
    with zipfile.ZipFile(path, "w") as archive:
        for entry, content in files:
            if entry.filename in _EDITS:
                old, new = _EDITS[entry.filename]
                assert old.encode() in content
                content = content.replace(old.encode(), new.encode())
            archive.writestr(entry, content)
        archive.writestr(zipfile.ZipInfo(_RIBBON_FILE), (SHIM / "ribbon.xml").read_bytes())

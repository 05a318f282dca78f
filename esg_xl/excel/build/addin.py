"""esg-xl.xlam: the worksheet functions for every workbook, and the ribbon tab."""

import zipfile
from collections.abc import Mapping
from pathlib import Path

from esg_xl.core.version import VERSION
from esg_xl.excel.build.function_help import function_list
from esg_xl.excel.build.hidden import config_tab, system_tab
from esg_xl.excel.build.vba import SHIM, add_macros
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook
from esg_xl.treasury.history import builtin_history

_RIBBON = "customUI/customUI14.xml"
_RIBBON_LINK = (
    f'<Relationship Id="ribbon" Target="{_RIBBON}" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility"/>'
)
# What XlsxWriter cannot say: in which part, what to replace, and with what.
_EDITS = {
    "[Content_Types].xml": ("sheet.macroEnabled.main", "addin.macroEnabled.main"),
    "_rels/.rels": ("</Relationships>", f"{_RIBBON_LINK}</Relationships>"),
}
_HELP = (
    "New workbook makes the scenario generator's workbook, with its buttons.",
    "Import rates adds month-ends from Treasury, FRED or the Federal Reserve to your history.",
    "Self-test checks the installation, and says how to mend what is wrong.",
    "In the generator's workbook the functions use its inputs and its Historical Curves tab.",
    "Elsewhere they use the prescribed defaults, your history, and the start that you give them.",
    "The functions need Excel for Windows. An argument in [brackets] may be left out.",
)


def write_addin(path: Path, stand_ins: Mapping[str, str]) -> None:
    book = new_workbook(path, "esg-xl")
    for name in ("Help", fields.SYSTEM_TAB, fields.CONFIG_TAB):
        book.add_worksheet(name)
    plan = Plan(book, True, builtin_history(), {})
    _help_tab(plan)
    system_tab(plan, {})
    config_tab(plan)
    plan.finish()
    add_macros(book, stand_ins, is_addin=True)
    close_workbook(book)
    _make_it_an_addin(path)


def _help_tab(plan: Plan) -> None:
    tab = Tab(plan, "Help", [16, 300, 400, 430], "The ESG add-in", f"esg-xl {VERSION}")
    for down, sentence in enumerate(_HELP):
        tab.put(tab.at("B4").cell(down), sentence)
    function_list(tab, f"B{5 + len(_HELP)}")


def _make_it_an_addin(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = [(entry, archive.read(entry)) for entry in archive.infolist()]
    with zipfile.ZipFile(path, "w") as archive:
        for entry, content in parts:
            if entry.filename in _EDITS:
                old, new = _EDITS[entry.filename]
                assert old.encode() in content
                content = content.replace(old.encode(), new.encode())
            archive.writestr(entry, content)
        archive.writestr(zipfile.ZipInfo(_RIBBON), (SHIM / "ribbon.xml").read_bytes())

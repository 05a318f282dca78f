"""The VBA project: vba_shim's modules, xlwings' own, and wrappers for the worksheet functions."""

import importlib.util
import io
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pyopenvba import ExcelFile, VBAModuleKind

from esg_xl.core.places import EACH_USERS_OWN
from esg_xl.core.version import VERSION
from esg_xl.excel.build.wrappers import functions_module, quoted, wizard_entries
from esg_xl.excel.workbook.academy.fields import SINGLE_TAB
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook

_PACKAGE = Path(__file__).parents[2]
# Beside the package in a checkout, inside it in a wheel.
SHIM = next(p for p in (_PACKAGE / "vba_shim", _PACKAGE.parent / "vba_shim") if p.is_dir())


def add_macros(book: Any, stand_ins: Mapping[str, str], is_addin: bool = False) -> None:
    """To an XlsxWriter workbook with all of its tabs. `stand_ins` replace modules, for tests."""
    tabs = [sheet.name for sheet in book.worksheets()]
    book.set_vba_name("ThisWorkbook")
    for sheet in book.worksheets():
        sheet.set_vba_name(code_name(sheet.name))
    sources = {**modules(tabs, is_addin), **stand_ins}
    book.add_vba_project(io.BytesIO(project(tabs, sources)), is_stream=True)


def code_name(tab: str) -> str:
    return "Tab" + "".join(filter(str.isalnum, tab.title()))


def modules(tabs: Sequence[str], is_addin: bool = False) -> dict[str, str]:
    """By file name."""
    sources = {f"{code_name(tab)}.cls": "Option Explicit\n" for tab in tabs}
    left_out = "EsgButtons.bas" if is_addin else "EsgRibbon.bas"
    ours = [path for path in sorted(SHIM.glob("Esg*.bas")) if path.name != left_out]
    ours += [path for name in (*sources, "ThisWorkbook.cls") if (path := SHIM / name).exists()]
    sources |= _xlwings_modules() | {path.name: path.read_text("ascii") for path in ours}
    with_functions = is_addin or SINGLE_TAB in tabs
    if with_functions:
        sources["EsgFunctions.bas"] = functions_module()
    return sources | {"EsgBuild.bas": _build_module(is_addin, with_functions)}


def _xlwings_modules() -> dict[str, str]:
    """From the installed package, whose DLL they must match."""
    spec = importlib.util.find_spec("xlwings")
    assert spec is not None and spec.origin is not None
    folder = Path(spec.origin).parent
    name, rest = (folder / "xlwings.bas").read_text("latin-1").split("\n", 1)
    # Its bare Range() is the active sheet's, which for an add-in is another file's, or a chart.
    rest = rest.replace("In Range(sht.", "In sht.Range(sht.")
    return {
        # Private, or its helpers would be offered as worksheet functions in every workbook.
        "xlwings.bas": f"{name}\nOption Private Module\n{rest}",
        "Dictionary.cls": (folder / "addin/Dictionary.cls").read_text("latin-1"),
    }


def _build_module(is_addin: bool, with_functions: bool) -> str:
    lines = [
        'Attribute VB_Name = "EsgBuild"\nOption Explicit\nOption Private Module',
        "' Made when this file is built.\n",
        f"Public Const ESG_VERSION As String = {quoted(VERSION)}",
        f"Public Const ESG_IS_ADDIN As Boolean = {is_addin}",
        f"Public Const ESG_USERS_PYTHON As String = {quoted(EACH_USERS_OWN.windows)}",
        "\nPublic Sub EsgDescribeFunctions()",
        *(wizard_entries() if with_functions else ()),
        "End Sub\n",
    ]
    return "\n".join(lines)


def project(tabs: Sequence[str], sources: Mapping[str, str]) -> bytes:
    """vbaProject.bin, by way of an empty workbook whose tabs have the same code names."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "skeleton.xlsm")
        skeleton = new_workbook(path, "")
        skeleton.set_vba_name("ThisWorkbook")
        for tab in tabs:
            skeleton.add_worksheet(tab).set_vba_name(code_name(tab))
        close_workbook(skeleton)
        with ExcelFile(path) as file:
            vba = file.add_vba_project()
            for filename, source in sources.items():
                name, _, extension = filename.partition(".")
                text = source.replace("\n", "\r\n")
                if name in file.module_names():
                    file.set_module(name, text)
                else:
                    kind = VBAModuleKind.standard if extension == "bas" else VBAModuleKind.other
                    vba.add_module(name, text, kind=kind)
            file.save()
        with ExcelFile(path) as file:
            return bytes(file.vba_project_bytes())

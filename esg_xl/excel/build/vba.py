"""Building the VBA project from vba_shim's modules, xlwings' own, and the functions' wrappers."""

import importlib.util
import io
import re
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind

from esg_xl.core.places import EACH_USERS_OWN
from esg_xl.core.version import VERSION
from esg_xl.excel.build.wrappers import functions_module, vba_string, wizard_entries
from esg_xl.excel.workbook.academy.fields import SINGLE_TAB
from esg_xl.files.tables.xlsx.writing import NewWorkbook, close_workbook, new_workbook


def _shim_folder() -> Path:
    """Return vba_shim, which is inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[2]
    inside = package / "vba_shim"
    return inside if inside.is_dir() else package.parent / "vba_shim"


SHIM = _shim_folder()

_CALLED_FROM_PYTHON = "CleanUp"  # On a Mac, xlwings' Python runs this macro as it ends.
_PROCEDURE = re.compile(
    r"^(?:Public |Private )?(?P<kind>Sub|Function) (?P<name>\w+)\(.*?^End (?P=kind)\b",
    re.MULTILINE | re.DOTALL,
)
# Some of xlwings' procedures have one first line for Excel, and another for Word and the rest.
_TWO_HEADINGS = re.compile(
    r'#If App = "Microsoft Excel" Then\n(?P<for_excel>Function .*\n)#Else\nFunction .*\n#End If\n'
)
_STRING_OR_COMMENT = re.compile(r""" "[^"\n]*" | '.* """, re.VERBOSE)


def add_macros(book: NewWorkbook, stand_ins: Mapping[str, str], is_addin: bool = False) -> None:
    """Give a workbook its VBA, once it has all its tabs. `stand_ins` replace modules, for tests."""
    _set_code_names(book)
    tabs = [sheet.name for sheet in book.worksheets()]
    sources = {**module_sources(tabs, is_addin), **stand_ins}
    book.add_vba_project(io.BytesIO(_project_bytes(tabs, sources)), is_stream=True)


def _set_code_names(book: NewWorkbook) -> None:
    book.set_vba_name("ThisWorkbook")
    for sheet in book.worksheets():
        sheet.set_vba_name(code_name(sheet.name))


def code_name(tab: str) -> str:
    """Return the name by which VBA knows a tab.

    >>> code_name("Single Scenario")
    'TabSingleScenario'
    """
    return "Tab" + "".join(filter(str.isalnum, tab.title()))


def module_sources(tabs: Sequence[str], is_addin: bool = False) -> dict[str, str]:
    """Return the text of each VBA module that a workbook with these tabs needs, by file name."""
    # The functions and the Single Scenario tab are the Academy model's, so the other has neither.
    has_single_scenario = SINGLE_TAB in tabs
    has_functions = is_addin or has_single_scenario
    left_out = "EsgButtons.bas" if is_addin else "EsgRibbon.bas"
    file_names = sorted(path.name for path in SHIM.glob("Esg*.bas") if path.name != left_out)
    if has_single_scenario:
        file_names.append("ThisWorkbook.cls")
    ours = {name: (SHIM / name).read_text("ascii") for name in file_names}
    if has_functions:
        ours["EsgFunctions.bas"] = functions_module()
    ours["EsgBuild.bas"] = _build_module(is_addin, has_functions)
    empty_tabs = {f"{code_name(tab)}.cls": "Option Explicit\n" for tab in tabs}
    return empty_tabs | _xlwings_modules("\n".join(ours.values())) | ours


def _xlwings_modules(our_code: str) -> dict[str, str]:
    """Return xlwings' own modules from the installed package, whose DLL they must match."""
    spec = importlib.util.find_spec("xlwings")
    assert spec is not None and spec.origin is not None
    folder = Path(spec.origin).parent
    name_line, code = (folder / "xlwings.bas").read_text("latin-1").split("\n", 1)
    # Its bare Range() is the active sheet's, which for an add-in is another file's, or a chart.
    code = code.replace("In Range(sht.", "In sht.Range(sht.")
    code = _without_unused_procedures(code, f"{our_code}\n{_CALLED_FROM_PYTHON}")
    return {
        # It is made private, or its helpers would be offered as functions in every workbook.
        "xlwings.bas": f"{name_line}\nOption Private Module\n{code}",
        "Dictionary.cls": (folder / "addin/Dictionary.cls").read_text("latin-1"),
    }


def _without_unused_procedures(module: str, calling_code: str) -> str:
    """Return a module with only the procedures that some code calls, directly or through others.

    xlwings' other procedures write files and edit the VBA project, which alarms virus scanners.
    """
    module = _TWO_HEADINGS.sub(r"\g<for_excel>", module)
    unused = {match["name"].lower(): match[0] for match in _PROCEDURE.finditer(module)}
    callers = [calling_code]
    while callers:
        for name in _names_in(callers.pop()) & unused.keys():
            callers.append(unused.pop(name))
    return _PROCEDURE.sub(lambda match: "" if match["name"].lower() in unused else match[0], module)


def _names_in(code: str) -> set[str]:
    """Return the words of VBA code in lower case, leaving out its strings and comments."""
    return set(re.findall(r"\w+", _STRING_OR_COMMENT.sub(" ", code).lower()))


def _build_module(is_addin: bool, has_functions: bool) -> str:
    """Return the module that tells the rest of the VBA what it was built as."""
    lines = [
        'Attribute VB_Name = "EsgBuild"',
        "Option Explicit",
        "Option Private Module",
        "' Made when this file is built.",
        "",
        f"Public Const ESG_VERSION As String = {vba_string(VERSION)}",
        f"Public Const ESG_IS_ADDIN As Boolean = {is_addin}",
        f"Public Const ESG_USERS_PYTHON As String = {vba_string(EACH_USERS_OWN.windows)}",
        "",
        "Public Sub EsgDescribeFunctions()",
    ]
    if has_functions:
        lines += wizard_entries()
    return "\n".join([*lines, "End Sub", ""])


def _project_bytes(tabs: Sequence[str], sources: Mapping[str, str]) -> bytes:
    """Return vbaProject.bin.

    pyOpenVBA can only add a project to a workbook, so it is given an empty one with the same tabs.
    """
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "skeleton.xlsm")
        skeleton = new_workbook(path, "")
        for tab in tabs:
            skeleton.add_worksheet(tab)
        _set_code_names(skeleton)
        close_workbook(skeleton)
        _add_project(path, sources)
        with ExcelFile(path) as file:
            return bytes(file.vba_project_bytes())


def _add_project(path: Path, sources: Mapping[str, str]) -> None:
    with ExcelFile(path) as file:
        project = file.add_vba_project()
        for file_name, source in sources.items():
            name, _, extension = file_name.partition(".")
            text = source.replace("\n", "\r\n")
            if name in file.module_names():  # The workbook and each tab have a module already.
                file.set_module(name, text)
            else:
                kind = VBAModuleKind.standard if extension == "bas" else VBAModuleKind.other
                project.add_module(name, text, kind=kind)
        file.save()

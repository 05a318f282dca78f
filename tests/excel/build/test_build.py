import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest
from lxml import etree
from oletools.olevba import VBA_Parser

from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.build.vba import SHIM
from esg_xl.excel.functions import FUNCTIONS
from esg_xl.excel.workbook.button_table import (
    BUTTONS,
    CANCEL,
    Confirm,
    PickFile,
    PickFiles,
    PickFolder,
)
from esg_xl.files.tables.xlsx.cells import REFERENCE
from esg_xl.treasury.history import builtin_history
from tests.releases.record import RELEASES
from tests.support import ROOT

TABS = {
    "academy": "Scenario Generator,Single Scenario,Scenario Subsets,Parameters,MRP,"
    "Historical Curves,Test Shocks,Blends,Convert,Runs,Results,Exclusion Test,Assets,Earned Rates,"
    "Scenario Reserves,Reserves,Phase-in,Help",
    "fsm": "Correlations,Scenarios,ModelInput,StochProcs,OutputIntRates,OtherOutput,IntRateChart,"
    "InitTermStructure,Results,Historical Curves,Help",
}
XLWINGS_CALLS = (
    "RunPython|RunFrozenPython|GetConfig|FileExists|ParentFolder|ExpandEnvironmentStrings"
)
INTERPRETER = "INTERPRETER_WIN" if sys.platform == "win32" else "INTERPRETER_MAC"


def vba_of(path):
    """Read back by a library that had no part in writing it."""
    return {name: code for *_, name, code in VBA_Parser(str(path)).extract_all_macros()}


@pytest.mark.parametrize("model", TABS)
def test_tabs_buttons_and_names(built, model):
    path = built(f"{model}.xlsm")
    book, archive = openpyxl.load_workbook(path), zipfile.ZipFile(path)
    visible = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert [sheet.title for sheet in visible] == TABS[model].split(",")
    assert all(sheet.protection.sheet and not sheet.protection.password for sheet in visible)
    assert not [name for name in book.defined_names if REFERENCE.fullmatch(name.upper())]
    assert dict(book["xlwings.conf"].values)[INTERPRETER] == sys.executable

    code, placed = "\n".join(vba_of(path).values()), set()
    for number, sheet in enumerate(book, 1):
        links = f"xl/worksheets/_rels/sheet{number}.xml.rels"
        found = links in archive.namelist() and re.search(
            r"vmlDrawing\d+", archive.read(links).decode()
        )
        drawing = etree.fromstring(archive.read(f"xl/drawings/{found[0]}.vml")) if found else []
        for button in drawing.iterfind(".//{*}ClientData") if found else ():
            macro = button.findtext("{*}FmlaMacro").split("!")[-1]
            assert f"Public Sub {macro}()" in code
            left, _, top, _, right, _, bottom, _ = map(int, button.findtext("{*}Anchor").split(","))
            under = sheet.iter_rows(top + 1, bottom + 1, left + 1, right + 1)
            assert all(c.value is None and c.protection.locked for row in under for c in row)
            placed.add((sheet.title, macro))
    assert {(button.tab, button.macro) for button in BUTTONS[model]} <= placed
    assert {macro for _, macro in placed} == {b.macro for b in (*BUTTONS[model], CANCEL)}


def test_each_macro_does_what_the_table_of_buttons_says():
    source = (SHIM / "EsgButtons.bas").read_text()
    macros = dict(re.findall(r"(?s)Public Sub (\w+)\(\)(.*?)End Sub", source))
    listed = [button for buttons in BUTTONS.values() for button in buttons]
    assert macros.keys() == {button.macro for button in (*listed, CANCEL)}
    for button in listed:
        code, asks = macros[button.macro], button.asks
        assert re.findall(r"; (\w+)\(\)", code) == ([button.action] if button.action else [])
        if isinstance(asks, Confirm):
            assert f'EsgConfirm("{asks.question}")' in code
        elif isinstance(asks, PickFiles):
            assert f'"EsgChosen", EsgPickFiles("{asks.prompt}", {asks.several})' in code
        elif isinstance(asks, PickFile):
            assert f'"{asks.cell}", EsgPickFiles("{asks.prompt}", False)' in code
        elif isinstance(asks, PickFolder):
            assert f'"{asks.cell}", EsgPickFolder("{asks.prompt}")' in code
        else:
            assert "EsgPick" not in code
            assert "EsgConfirm" not in code


def test_the_names_of_the_last_release_keep_their_shapes(built):
    old, new = SavedBook(RELEASES / "0.2.0/academy.xlsx"), SavedBook(built("academy.xlsx"))
    for name in old.defined_names():
        before, after = old.locate(name), new.locate(name)
        assert (after.rows, after.columns) == (before.rows, before.columns), name


def test_the_tabs_open_on_something_worth_seeing(built):
    book = openpyxl.load_workbook(built("academy.xlsx"), data_only=True)
    assert [cell.value for cell in book["Test Shocks"][6][:4]] == [1, 1.282, -1.282, 1.282]
    top_row = book["MRP"][book["MRP"].sheet_view.pane.topLeftCell]
    assert top_row.value >= builtin_history().latest().year - 2
    assert not book["Single Scenario"].sheet_view.pane.ySplit
    assert [book["Runs"][cell].value for cell in ("C8", "E8")] == ["Starting date", "Based on"]
    assert [book["Results"][cell].value for cell in ("A3", "A4")] == ["Earlier set", "Current set"]
    help_tabs = {cell.value for cell in book["Help"]["B"]}
    assert {"Blends", "Convert", "Runs", "Reserves", "Phase-in"} <= help_tabs


def test_the_cells_that_the_academys_users_know(built):
    names = openpyxl.load_workbook(built("academy.xlsx"), read_only=True).defined_names
    for name, place in {
        "Suffix": "'Scenario Generator'!$F$23",
        "ScenarioNumber": "'Single Scenario'!$F$16",
        "p_Tau1": "'Parameters'!$C$4",
    }.items():
        assert names[name].attr_text == place


def test_every_python_command_imports_and_every_function_has_a_wrapper(built):
    modules = vba_of(built("academy.xlsm"))
    commands = re.findall(r'EsgPress "(.*); (\w+)\(\)"', modules["EsgButtons.bas"])
    assert len(commands) == modules["EsgButtons.bas"].count("EsgPress") >= 13
    for statement, function in commands:
        scope = {}
        exec(statement, scope)
        assert callable(scope[function])
    assert len(FUNCTIONS) == 14
    for name in FUNCTIONS:
        assert f"Public Function {name}(" in modules["EsgFunctions.bas"]
    # VBA allows a line 1,023 characters, and the function wizard a description 255.
    assert max(len(line) for code in modules.values() for line in code.splitlines()) < 1000
    assert max(len(function.__doc__) for function in FUNCTIONS.values()) <= 255
    assert all(file.read_bytes().isascii() for file in SHIM.iterdir())


def test_the_addin(built, cli, tmp_path):
    archive = zipfile.ZipFile(built("addin.xlam"))
    assert b"vnd.ms-excel.addin.macroEnabled.main+xml" in archive.read("[Content_Types].xml")
    links = etree.fromstring(archive.read("_rels/.rels"))
    (target,) = links.xpath("*[contains(@Type, 'ui/extensibility')]/@Target")
    actions = {
        b.get("label"): b.get("onAction")
        for b in etree.fromstring(archive.read(target)).iter("{*}button")
    }
    assert list(actions) == ["New workbook", "Import rates", "Self-test", "Help"]
    addin, workbook = ("\n".join(vba_of(built(n)).values()) for n in ("addin.xlam", "academy.xlsm"))
    assert all(f"Sub {macro}(" in addin and macro not in workbook for macro in actions.values())
    assert "GenerateScenarios" not in addin

    assert "esg-xl install" in cli("workbook", tmp_path / "again.xlam").out
    error = cli("workbook", tmp_path / "a.xlam", "--model", "fsm", code=2).error
    assert (error.code, error.field) == ("conflicting-inputs", "model")


@pytest.mark.parametrize("name", ["academy.xlsm", "fsm.xlsm", "addin.xlam"])
def test_the_vba_passes_both_static_checkers(built, tmp_path, name):
    scripts, path = Path(sys.executable).parent, built(name)
    modules = vba_of(path)
    ours = [module for module in modules if not module.startswith(("xlwings", "Dictionary"))]
    only = [word for module in ours for word in ("--only", Path(module).stem)]
    analysis = subprocess.run(
        [scripts / "pyvbaanalysis", *only, path], capture_output=True, text=True
    )
    assert analysis.returncode == 0, analysis.stdout

    for module in ours:
        (tmp_path / module).write_text(modules[module], newline="")
    # xlwings' own module does not pass, so only its declarations are taken.
    declarations = re.findall(
        rf"(?m)^(?:Public )?(Function (?:{XLWINGS_CALLS})\(.*?)\r?$", modules["xlwings.bas"]
    )
    (tmp_path / "xlwings.bas").write_text(
        'Attribute VB_Name = "xlwings"\nOption Explicit\n'
        'Public Const XLWINGS_VERSION As String = ""\n'
        "Function XLPyDLLActivateAuto(result, ByVal launch As String, ByVal mode As Long) As Long\n"
        + "".join(f"End Function\n{line}\n" for line in declarations)
        + "End Function\n"
    )
    command = [scripts / "vbalidator", "--host", "excel", "."]
    validation = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert validation.returncode == 0, validation.stdout


def test_the_committed_workbook_is_a_fresh_build(built):
    """If not: esg-xl workbook workbook/ESG.xlsx --overwrite"""
    committed, fresh = (
        openpyxl.load_workbook(path, read_only=True)
        for path in (ROOT / "workbook/ESG.xlsx", built("academy.xlsx"))
    )
    assert committed.sheetnames == fresh.sheetnames
    assert committed.defined_names == fresh.defined_names
    for sheet in fresh:
        ours, theirs = (
            [(cell.value, cell.number_format) for row in tab.rows for cell in row]
            for tab in (sheet, committed[sheet.title])
        )
        assert ours == theirs, sheet.title
    assert "xl/vbaProject.bin" not in zipfile.ZipFile(ROOT / "workbook/ESG.xlsx").namelist()


def test_the_exclusion_ratio_asks_for_the_right_reserves_and_reads_no_others(built):
    book = openpyxl.load_workbook(built("academy.xlsx"), read_only=True)
    block = [cell.value for row in book["Exclusion Test"]["B4:H27"] for cell in row if cell.value]
    assert any("adjusted deterministic reserves" in str(value) for value in block)
    formulas = " ".join(value for value in block if str(value).startswith("="))
    assert set(re.findall(r"\b([A-Z])\$?\d+", formulas)) == set("CDEGH")
    assert "ScenarioReserves" not in formulas
    help_text = " ".join(str(value) for row in book["Help"].values for value in row)
    assert "takes adjusted deterministic reserves" in help_text
    assert "GOES" in help_text
    assert "adjusted deterministic" in FUNCTIONS["ESG_EXCLUSION_RATIO"].__doc__

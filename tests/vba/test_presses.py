"""Each button and ribbon action, up to the command that Windows is given, and back."""

import re
import zipfile

import pytest
from lxml import etree
from pyopenvba.interpreter._values import error

from esg_xl.core.version import VERSION
from tests.vba.excel import AUTOMATIC, MANUAL, OWN_DLL, OWN_PYTHON, USER

pytestmark = pytest.mark.xdist_group("vba")
FILES = ["academy.xlsm", "fsm.xlsm", "addin.xlam"]
PRESS = {"academy.xlsm": "GenerateScenarios", "fsm.xlsm": "GenerateScenarios"}
PRESS["addin.xlam"] = "EsgRibbonImportRates"
CHOSEN = r"""C:\Q4 "réserves" & 100%\it's"""
COMMAND = re.compile(
    r'cmd\.exe /C C: & cd "" & "(?P<python>[^"]+)" -I -c "(?P<code>[\w .;()]+)" +'
    r'--wb="(?P<book>[^"]+)" --from_xl=1 --app="[^"]+" --hwnd="132456" 2> "(?P<log>[^"]+)" '
)


def bound_macros(path):
    with zipfile.ZipFile(path) as archive:
        parts = {n: archive.read(n) for n in archive.namelist() if "vml" in n or "customUI" in n}
    found = [
        etree.fromstring(part).xpath("//*[local-name() = 'FmlaMacro']/text() | //@onAction")
        for part in parts.values()
    ]
    return sorted({macro.rpartition("!")[2] for macros in found for macro in macros})


@pytest.mark.parametrize(("name", "at_least"), list(zip(FILES, (15, 12, 4), strict=True)))
def test_every_button_starts_a_real_function_or_does_its_own_work(excel, name, at_least):
    book = excel(name).replying()
    macros = bound_macros(book.path)
    assert len(macros) >= at_least
    for macro in macros:
        book.windows.commands.clear()
        book.app.answer_dialogs(1)
        names = [n for n in book.book.names_.entries if ":" not in n.refers_to]
        before = {n.name: book[n.name] for n in names}
        book.run(macro, choosing=[CHOSEN])
        changed = {n: book[n] for n, value in before.items() if book[n] != value}
        for place in changed:
            book[place] = before[place]
        if macro == "EsgRibbonHelp":
            assert book.app.sheet("Help").value("B1") == "The ESG add-in"
            assert book.app.workbook is not book.book
        elif macro == "CancelRun":
            assert changed == {"EsgCancel": "Yes"}
        elif macro.startswith("Select"):
            assert list(changed.values()) == [CHOSEN]
        else:
            (command,) = book.windows.commands
            parts = COMMAND.fullmatch(command)
            assert (parts["python"], parts["book"]) == (OWN_PYTHON, name)
            assert parts["log"].startswith(rf"{USER}\AppData\Local\Temp")
            statement, call = parts["code"].split("; ")
            scope = {}
            exec(statement, scope)
            assert callable(scope[call.removesuffix("()")])
            assert changed.get("EsgChosen", CHOSEN) == CHOSEN


@pytest.mark.parametrize("name", FILES)
class TestEachFile:
    def press(self, book):
        return book.run(PRESS[book.path.name], choosing=[CHOSEN])

    def test_the_reply_is_shown_and_calculation_restored(self, excel, name):
        book, seen = excel(name), {}

        def python(command):
            seen.update(mode=book.app.application.calculation, names=book["EsgNames"])
            book["EsgReply"] = "Wrote 19 files."
            return 0

        book.windows.python = python
        assert self.press(book) == "Wrote 19 files."
        assert (seen["mode"], book.app.application.calculation) == (MANUAL, AUTOMATIC)
        assert "\nEsgReply\n='esg-xl'!$B$5\n" in seen["names"]
        assert (book["EsgNames"], book["EsgFolder"]) == (None, book.folder)
        assert all(path.endswith(("python", "python.exe")) for path in book.windows.probed)
        assert self.press(book.replying("Done")) == ""

    def test_a_colleague_with_no_copy_is_told_what_to_do(self, excel, name):
        book = excel(name)
        book.windows.files.clear()
        said = self.press(book)
        assert f"version {VERSION} or later, and double-click install.bat" in said
        assert not book.windows.commands

    def test_a_crash_shows_its_log_and_no_earlier_reply(self, excel, name):
        book = excel(name)
        book["EsgReply"] = "Wrote 19 files."
        book.windows.python, book.windows.error_log = lambda _: 1, "ImportError: DLL load failed"
        assert "Python did not finish" in self.press(book)
        assert "DLL load failed" in book.windows.popups[0]

    def test_a_policy_against_starting_programs(self, excel, name):
        def refuse(command):
            raise error(70)

        book = excel(name)
        book.windows.python = refuse
        said = self.press(book)
        assert "Permission denied" in said
        assert "esg-xl panel" in said
        assert book.app.application.calculation == AUTOMATIC
        assert self.press(book.replying("Again.")) == "Again."


@pytest.mark.parametrize(
    ("built_with", "begins"),
    [
        (r"D:\esg clone\.venv\Scripts\python.exe", 'cmd.exe /C D: & cd "" & '),
        (r"\\srv\act share\.venv\Scripts\python.exe", 'cmd.exe /C pushd "" & '),
    ],
)
def test_a_clones_python_is_used_where_it_is_and_else_the_users_own(excel, built_with, begins):
    book = excel().replying()
    usual, book["xlwings.conf!B1"] = book["xlwings.conf!B1"], built_with
    book.run("GetStartingCurve")
    book.windows.files.add(built_with)
    book.run("GetStartingCurve")
    book["xlwings.conf!B1"] = usual
    colleagues, builders = book.windows.commands
    assert f'"{OWN_PYTHON}" -I' in colleagues
    assert builders.startswith(f'{begins}"{built_with}" -I')


def test_a_onedrive_address_goes_in_a_cell_and_not_in_the_command(excel):
    book = excel().replying()
    book.book.folder = "https://example-my.sharepoint.com/personal/a/Documents/Q4;réserves"
    assert book.run("GenerateScenarios") == ""
    assert book["EsgFolder"] == book.book.folder
    assert "sharepoint" not in book.windows.commands[0]


def test_a_cancelled_dialog_or_a_second_press_starts_nothing(excel):
    for name, macro in (("academy.xlsm", "ImportRates"), ("addin.xlam", "EsgRibbonNewWorkbook")):
        book = excel(name)
        assert (book.run(macro), book.windows.commands) == ("", [])
    book = excel()
    book.windows.python = lambda _: book.app.run("GenerateScenarios") or 0
    book.run("GenerateScenarios")
    assert len(book.windows.commands) == 1


def test_another_macros_filter_does_not_hide_a_download(excel):
    book = excel("addin.xlam")
    book.run("EsgRibbonImportRates")
    assert book.windows.filters == []


def test_in_manual_mode_only_this_workbook_is_calculated(excel):
    book = excel().replying()
    book.app.application.calculation = MANUAL
    book.run("GenerateScenarios")
    assert set(book.app.application.calculated) == {sheet.name for sheet in book.book.sheets_}
    assert book.app.application.calculation == MANUAL


def test_the_ribbon_opens_the_new_workbook_and_works_with_none_open(excel, tmp_path):
    import openpyxl

    openpyxl.Workbook().save(made := tmp_path / "New.xlsx")
    book = excel("addin.xlam")

    def python(command):
        assert book.app.application.active_book is not None
        book["EsgOpen"], book["EsgReply"] = book["EsgChosen"], "Done"
        return 0

    book.windows.python, book.app.application.active_book = python, None
    assert book.run("EsgRibbonNewWorkbook", choosing=[str(made)]) == ""
    assert (book.app.workbook.name, book["EsgOpen"]) == ("New.xlsx", None)
    said = book.run("EsgRibbonNewWorkbook", choosing=[str(tmp_path / "gone.xlsx")])
    assert "but Excel did not open it" in said


@pytest.mark.parametrize(
    ("name", "macro"), [("academy.xlsm", "SelfTest"), ("addin.xlam", "EsgRibbonSelfTest")]
)
def test_self_test_tries_the_server_afresh(excel, name, macro):
    book = excel(name).replying()
    book.windows.files.remove(OWN_DLL)
    book.run(macro)
    assert "has no xlwings 0.37.8" in book["EsgServer"]
    book.windows.files.add(OWN_DLL)
    book.run(macro)
    assert book["EsgServer"] == VERSION


def test_only_the_scenario_number_on_its_own_tab_refills_the_normals(excel):
    book = excel().replying()
    for place, presses in (("Help!F16", 0), ("Single Scenario!F17", 0), ("ScenarioNumber", 1)):
        cell = book.cells(place)
        arguments = [cell.vba_get("Worksheet"), cell]
        book.app.interpreter.run("Workbook_SheetChange", arguments, module="ThisWorkbook")
        assert len(book.windows.commands) == presses
    assert "refill_normals()" in book.windows.commands[0]

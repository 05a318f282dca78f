"""The real window on a virtual screen, over xlwings' Windows engine and the stand-in for Excel."""

import shutil
import sys
import threading
from types import SimpleNamespace

import pytest

import esg_xl
from esg_xl.excel.actions.run import RunRequest
from esg_xl.excel.panel import workbooks, worker
from esg_xl.excel.workbook.button_table import BUTTONS, PickFile
from tests.excel.panel.screen import Panel, virtual_screen
from tests.excel.windows_engine.excel import MANUAL, Excel
from tests.files.imports.rates.samples import NOVEMBER, text, treasury
from tests.support import ROOT, python

tkinter = pytest.importorskip("tkinter")
window = pytest.importorskip("esg_xl.excel.panel.window")

FIRST_TAB = "Scenario Generator"
GET_CURVE = (FIRST_TAB, "Get starting curve from historical curves")
SMALL_RUN = {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1}
ALWAYS = ["Look again", "New workbook"]


@pytest.fixture(scope="module")
def display():
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    with virtual_screen() as name:
        yield name


@pytest.fixture
def start_panel(display, excel, monkeypatch):
    """Opens the panel as the Start menu does, with no standard streams."""
    started = []
    # In a test's process, a full collection after each task would take long.
    monkeypatch.setattr(worker, "gc", SimpleNamespace(collect=lambda: None))

    def start():
        monkeypatch.setattr(sys, "stdout", None)
        monkeypatch.setattr(sys, "stderr", None)
        started.append(Panel(display))
        return started[-1]

    yield start
    excel.server.is_busy = lambda _: False
    for panel in started:
        if not panel.window._is_closing:
            panel.window.close()


@pytest.fixture
def book(excel, built, tmp_path):
    return excel.open(built("academy.xlsx"), tmp_path)


@pytest.fixture
def answer(monkeypatch):
    """Gives the answer of one of the system's dialogs."""

    def give(dialog, value):
        module = window.messagebox if dialog == "askokcancel" else window.filedialog
        monkeypatch.setattr(module, dialog, lambda *_, **__: value)

    return give


@pytest.fixture
def held_run(monkeypatch):
    """Holds a run at its first progress, until the event that is returned is set."""
    go_on, write_files = threading.Event(), RunRequest.write_files

    def held(request, progress, watch):
        progress(1, 4)
        while not go_on.wait(0.01):
            progress(1, 4)
        return write_files(request, progress, watch=watch)

    monkeypatch.setattr(RunRequest, "write_files", held)
    yield go_on
    go_on.set()


def start_the_run(panel):
    panel.click("Generate Scenarios")
    panel.wait_until(lambda: "1 of 4" in panel.status)


def test_a_quarter_end_with_no_macros(excel, book, start_panel, answer, tmp_path):
    panel, protection = start_panel(), book.protection()
    excel.keep_clicking()
    assert panel.message == window.READY

    (tmp_path / "rates.csv").write_text(text(treasury()))
    answer("askopenfilenames", (str(tmp_path / "rates.csv"),))
    assert "2026-11" in panel.press("Historical Curves", "Import rates")
    book.type_in({"StartDate": 202611, **SMALL_RUN})
    assert panel.press(*GET_CURVE).endswith("done.")
    answer("askdirectory", str(tmp_path / "Q4 réserves"))
    assert "Q4 réserves" in panel.press(FIRST_TAB, "Select folder")
    assert panel.press(FIRST_TAB, "Generate Scenarios") == book["LastRun"]

    assert esg_xl.read(tmp_path / "Q4 réserves")["UST_30y"][:, 0].tolist() == [NOVEMBER[-1]] * 3
    assert (book.protection(), excel.StatusBar, panel.status) == (protection, False, "")
    book["Years"] = 0
    assert "Scenario Generator!C19" in panel.press(FIRST_TAB, "Generate Scenarios").replace("'", "")


@pytest.mark.parametrize("model", BUTTONS)
def test_every_button_is_there_under_its_tab(excel, built, start_panel, tmp_path, model):
    excel.open(built(f"{model}.xlsm"), tmp_path)
    panel, shown = start_panel(), []
    for tab in panel.tabs:
        panel.choose_tab(tab)
        shown += [(tab, label) for label in panel.enabled_buttons if label not in ALWAYS]
    assert shown == [(button.tab, button.label) for button in BUTTONS[model]]


def test_backing_out_of_a_dialog_changes_nothing(book, start_panel, answer):
    panel, default = start_panel(), book["p_Beta1"]
    book["p_Beta1"] = 0.1
    for dialog, nothing, tab, label in (
        ("askokcancel", False, "Parameters", "Restore defaults"),
        ("askdirectory", (), FIRST_TAB, "Select folder"),
        ("askopenfilenames", "", "Historical Curves", "Import rates"),
        ("askopenfilename", "", "Scenario Subsets", "Load subsets from a saved file"),
    ):
        answer(dialog, nothing)
        assert panel.press(tab, label) == window.READY
    assert (book["p_Beta1"], book["OutputFolder"]) == (0.1, "scenarios")
    answer("askokcancel", True)
    panel.press("Parameters", "Restore defaults")
    assert book["p_Beta1"] == default


def test_a_chosen_file_goes_into_its_cell(book, start_panel, answer, tmp_path):
    button = next(button for button in BUTTONS["academy"] if isinstance(button.asks, PickFile))
    answer("askopenfilename", str(tmp_path / "GOES's file.csv"))
    start_panel().press(button.tab, button.label)
    assert book[button.asks.cell] == str(tmp_path / "GOES's file.csv")


def test_progress_shows_and_cancel_leaves_no_files(book, start_panel, held_run, tmp_path):
    panel = start_panel()
    start_the_run(panel)
    assert (panel.only("TProgressbar")["value"], panel.enabled_buttons) == (0.25, ["Cancel"])
    panel.click("Cancel")
    assert "Cancelled" in panel.wait_for_the_reply()
    assert not list(tmp_path.iterdir())
    assert "Generate Scenarios" in panel.enabled_buttons


def test_closing_the_window_cancels_the_run_and_waits_for_it(book, start_panel, held_run):
    panel, closed = start_panel(), []
    panel.root.bind("<Destroy>", closed.append)
    start_the_run(panel)
    panel.root.tk.call(panel.root.protocol("WM_DELETE_WINDOW"))
    assert not closed
    panel.wait_until(lambda: closed)
    assert "Cancelled" in book["LastRun"]


def test_cells_that_move_during_a_run_are_found_again(book, start_panel, held_run):
    book.type_in(SMALL_RUN)
    panel = start_panel()
    start_the_run(panel)
    book.names["ResultsOf"].RefersTo = "=Results!$AZ$2"
    held_run.set()
    panel.wait_for_the_reply()
    assert "3 scenarios" in book["Results!AZ2"]


def test_the_window_answers_while_a_cell_is_being_edited(excel, book, start_panel, monkeypatch):
    monkeypatch.setattr(worker, "_SECONDS_OF_A_CLICK", 0)
    panel = start_panel()
    book["StartDate"] = 202412
    excel.server.is_busy = lambda _: threading.Event().wait(0.01) or True
    panel.click(GET_CURVE[1])
    panel.wait_until(lambda: panel.status == window.EXCEL_IS_BUSY)
    excel.server.is_busy = lambda _: False
    panel.wait_for_the_reply()
    assert book["StartingCurve"][-1] == (0.0478,)


def test_with_no_workbook_it_says_what_to_do_and_can_make_one(
    excel, built, start_panel, answer, tmp_path
):
    panel = start_panel()
    assert (panel.message, panel.tabs, panel.enabled_buttons) == (window.NONE_IS_OPEN, [], ALWAYS)
    (tmp_path / "Mine.xlsx").write_text("kept")
    answer("asksaveasfilename", str(tmp_path / "Mine.xlsx"))
    panel.click("New workbook")
    assert "exists already" in panel.wait_for_the_reply()
    assert (tmp_path / "Mine.xlsx").read_text() == "kept"

    answer("asksaveasfilename", str(tmp_path / "Q4"))
    panel.click("New workbook")
    assert "Q4.xlsx" in panel.wait_for_the_reply()
    assert (tmp_path / "Q4.xlsx").exists()
    excel.open(built("academy.xlsx"), tmp_path)
    panel.come_back_from_excel()
    assert (panel.message, panel.tabs[0]) == (window.READY, FIRST_TAB)


def test_with_several_the_user_chooses(book, built, start_panel, tmp_path):
    panel = start_panel()
    other = Excel().open(built("academy.xlsx"), tmp_path / "other")
    panel.come_back_from_excel()
    assert (panel.message, panel.enabled_buttons) == (window.SEVERAL_ARE_OPEN, ALWAYS)

    book["StartDate"] = other["StartDate"] = 202412
    panel.choose_workbook(f"academy.xlsx in {tmp_path / 'other'}")
    reply = panel.press(*GET_CURVE)
    assert other["StartingCurve"][-1] == (0.0478,) != book["StartingCurve"][-1]
    panel.come_back_from_excel()
    assert panel.message == reply

    other.Path = str(tmp_path / "saved elsewhere")
    assert "has been closed" in panel.press(*GET_CURVE)


def test_what_cannot_be_read_is_named(excel, book, built, start_panel, tmp_path, monkeypatch):
    monkeypatch.setattr(workbooks, "_SECONDS_TO_WAIT_IN_A_SEARCH", 0)
    excel.open(built("fsm.xlsm"), tmp_path).names["EsgModel"].RefersTo = "=#REF!"
    excel.open(built("academy.xlsm"), tmp_path).Names.items.clear()  # Somebody else's workbook.
    Excel().server.is_busy = lambda _: True
    Excel().is_in_protected_view = True
    panel = start_panel()
    assert list(panel.only("TCombobox")["values"]) == [f"academy.xlsx in {tmp_path}"]
    for words in (window.EXCEL_IS_BUSY, "fsm.xlsm cannot be used", "could not be reached"):
        assert words in panel.message


def test_a_fault_of_ours_is_shown_in_the_window(book, start_panel, monkeypatch):
    monkeypatch.setattr(workbooks, "run_action", lambda *_: 1 / 0)
    panel = start_panel()
    assert "ZeroDivisionError" in panel.press(*GET_CURVE)
    assert GET_CURVE[1] in panel.enabled_buttons


def test_manual_calculation_and_a_macros_leftovers(excel, built, start_panel, tmp_path):
    book = excel.open(built("academy.xlsm"), tmp_path)
    book.type_in({"EsgNames": "names\nStartDate\n=Help!$A$1", "EsgCancel": "Yes", **SMALL_RUN})
    excel.Calculation = MANUAL
    start_panel().press(FIRST_TAB, "Generate Scenarios")
    assert len(esg_xl.read(tmp_path / "scenarios").numbers) == 3
    assert (excel.Calculation, {sheet.calculations for sheet in book.sheets}) == (MANUAL, {4})


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_an_earlier_releases_workbook(excel, start_panel, tmp_path, release):
    book = excel.open(ROOT / "tests/releases/fixtures" / release / "academy.xlsx", tmp_path)
    book.type_in({**SMALL_RUN, "OutputFolder": "out", "WriteTo": "Files"})
    panel = start_panel()
    assert set(panel.tabs) <= {sheet.Name for sheet in book.sheets}
    panel.press(FIRST_TAB, "Generate Scenarios")
    assert len(esg_xl.read(tmp_path / "out").numbers) == 3


AS_THE_START_MENU_DOES = """
import sys, tkinter
from esg_xl.cli import main

def look(root):
    boxes = [root]
    while boxes[0].winfo_class() != "Text":
        boxes = boxes[1:] + boxes[0].winfo_children()
    message = boxes[0].get("1.0", "end")
    if message.startswith("Looking"):
        return root.after(20, look, root)
    print(message, file=sys.__stdout__)
    root.tk.call(root.protocol("WM_DELETE_WINDOW"))

mainloop = tkinter.Tk.mainloop
tkinter.Tk.mainloop = lambda root: (look(root), mainloop(root))
sys.stdin = sys.stdout = sys.stderr = None
main()
"""


def test_the_command_opens_the_window_with_no_console(display, monkeypatch):
    monkeypatch.setenv("DISPLAY", display)
    printed = python(AS_THE_START_MENU_DOES, "panel").stdout
    assert window.NONE_IS_OPEN in printed
    assert "needs Excel for Windows or macOS" in printed


def test_with_no_desktop_or_no_tkinter_it_says_what_to_do(cli, monkeypatch):
    def no_desktop():
        raise tkinter.TclError("no display name")

    monkeypatch.setattr(tkinter, "Tk", no_desktop)
    assert cli("panel", code=2).error.code == "no-window"
    monkeypatch.setitem(sys.modules, "tkinter", None)
    error = cli("panel", code=2).error
    assert (error.code, "python.org" in str(error)) == ("no-tkinter", True)

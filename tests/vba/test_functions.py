"""The worksheet functions, from their VBA through the real server and back to a cell."""

import openpyxl
import pytest
from pyopenvba.interpreter._values import VBAErrorValue, error

from esg_xl.excel import server
from esg_xl.excel.functions import FUNCTIONS
from tests.support import REFERENCE
from tests.vba.excel import OWN_DLL, OWN_PYTHON, Windows, modules_of

pytestmark = pytest.mark.xdist_group("vba")
VALUE_ERROR = VBAErrorValue(2015)


class Sheet:
    """A user's own new workbook, beside the add-in."""

    def __init__(self, excel):
        self.excel, self.book = excel, excel.app.add_workbook()

    def __getitem__(self, address):
        return self.excel.cells(f"Sheet1!{address}", self.book)

    def __setitem__(self, address, value):
        self.excel.type_in(self[address], value)

    def formula(self, address, function, *arguments):
        return self.excel.formula(self[address], function, *arguments)

    def why(self, address):
        return self.formula("Z1", "ESG_WHY", self[address])


@pytest.fixture
def sheet(excel):
    return Sheet(excel("addin.xlam"))


def test_the_addins_functions_in_a_workbook_with_no_inputs(sheet):
    sheet["A1:A10"] = [[10 * n] for n in range(1, 11)]
    sheet["A1:A10"].vba_set("NumberFormat", "$#,##0.00")
    sheet["A10"] = 100.00003
    sheet.book.vba_get("Names").vba_get("Add", ["Years", "=Sheet1!$A$1"])
    assert sheet.formula("B1", "ESG_MRP", 202512) == 0.04
    assert sheet.formula("B1", "ESG_CTE", sheet["A1:A10"]) == pytest.approx(90.00001, abs=1e-9)
    ((*_, last),) = sheet.formula("B1", "ESG_SCENARIO", 10_000, "UST_20y", "", "annual", 202512)
    assert last == pytest.approx(REFERENCE["scenarios"]["10000"]["UST_20y"][-1])
    assert sheet.formula("B1", "ESG_SCENARIO", 1, "US") == VALUE_ERROR
    assert "start: is needed" in sheet.why("B1")
    assert sheet.excel.windows.launches == [
        f'"{OWN_PYTHON}" -I -c "from esg_xl.excel.server import serve; serve(\'$(CLSID)\')"'
    ]


def test_each_error_cell_keeps_its_own_reason(sheet):
    other = Sheet(sheet.excel)
    sheet["C1"] = VBAErrorValue(2042)
    assert sheet.formula("A1", "ESG_MRP", "soon") == VALUE_ERROR
    assert sheet.formula("A2", "ESG_DRAWS", sheet["C1"]) == VALUE_ERROR
    assert other.formula("A1", "ESG_CTE", other["B1:B2"]) == VALUE_ERROR
    assert "'soon' is not a month" in sheet.why("A1")
    assert "#N/A" in sheet.why("A2")
    assert "cell 1: is empty" in other.why("A1") == sheet.formula("Z1", "ESG_WHY")
    assert "No ESG function has failed there" in sheet.why("C1")
    assert "Name the cell" in sheet.formula("Z1", "ESG_WHY", "A1")
    assert sheet.formula("A1", "ESG_MRP", 202512) == 0.04
    assert sheet.why("A1") == ""


def test_an_inner_functions_reason_is_the_one_given(sheet):
    inner = sheet.formula("A1", "ESG_SCENARIO", 1, "UST_21y", "", "", 202512)
    assert sheet.formula("A1", "ESG_SIGNIFICANCE", inner) == VALUE_ERROR
    assert "'UST_21y' is not in this set" in sheet.why("A1")


def test_two_blocks_are_refused_and_not_cut_to_one(sheet):
    sheet["A1:A5"] = 1
    assert sheet.formula("B1", "ESG_CTE", sheet["A1:A2,A4:A5"]) == VALUE_ERROR


@pytest.mark.parametrize(
    ("fault", "words", "starts"),
    [
        ({"why_no_server": "Python process exited.\nCommand: ..."}, "Python process exited.", 1),
        ({"files": {OWN_PYTHON}}, "has no xlwings 0.37.8", 0),
        ({"refused": {OWN_DLL}}, f"refused to load {OWN_DLL} (Windows error 1260)", 0),
        ({"files": set()}, "double-click install.bat", 0),
    ],
)
def test_a_server_that_cannot_start_is_tried_once_for_all_cells(sheet, fault, words, starts):
    vars(sheet.excel.windows).update(fault)
    for row in 1, 2, 3:
        assert sheet.formula(f"A{row}", "ESG_MRP", 202512) == VALUE_ERROR
        assert words in sheet.why(f"A{row}")
        assert "Self-test" in sheet.why(f"A{row}")
    assert len(sheet.excel.windows.launches) == starts


def test_a_server_that_has_died_is_replaced_and_told_again(sheet, monkeypatch):
    assert sheet.formula("A1", "ESG_MRP", 202512) == 0.04
    windows, call = sheet.excel.windows, Windows._vba_members["calludf"]
    alive = call.getter

    def dead(*_):
        call.getter = alive
        raise error(462)

    monkeypatch.setattr(call, "getter", dead)
    monkeypatch.setattr(server, "_books_by_ticket", {})
    windows.probed.clear()
    assert sheet.formula("A1", "ESG_MRP", 202512) == 0.04
    assert (len(windows.launches), windows.calls.count("hold")) == (2, 2)


def test_on_a_mac_they_say_that_they_need_windows(sheet):
    sheet.excel.app.application.system = "Macintosh (Intel) Version 15"
    assert sheet.formula("A1", "ESG_MRP", 202512) == VALUE_ERROR
    assert "need Excel for Windows" in sheet.why("A1")


def test_the_history_goes_once_and_again_after_every_kind_of_edit(excel):
    book = excel()
    cell = book.cells("Help!Z1")
    row = 5 + next(i for i, month in enumerate(book["History"]) if month[:2] == (2024, 12))
    place = f"Historical Curves!L{row}"
    known = book[place]
    assert book.formula(cell, "ESG_MRP", 202512) == 0.04
    book.windows.probed.clear()
    assert book.formula(cell, "ESG_MRP", 200809, "academy") == 0.055
    assert (book.windows.calls, book.windows.probed) == (["hold", "evaluate", "evaluate"], [])
    edits = [(0.2, 0.0425), (VBAErrorValue(2042), "#N/A"), (VBAErrorValue(2007), "#DIV/0!")]
    for typed, expected in [*edits, (0, 0.04), (None, "lacks"), (known, 0.04)]:
        book[place] = typed
        found = book.formula(cell, "ESG_MRP", 202512)
        assert found == expected or expected in book.formula(book.cells("Help!Z2"), "ESG_WHY", cell)


def test_the_addin_goes_by_the_workbook_that_calls_it(sheet, built, tmp_path):
    saved = openpyxl.load_workbook(built("academy.xlsx"), data_only=True)
    tab, address = next(saved.defined_names["Years"].destinations)
    saved[tab][address] = 2
    saved["Help"].defined_names.add(
        openpyxl.workbook.defined_name.DefinedName("Years", attr_text="Help!$Z$9")
    )
    saved.active = saved["Help"]
    saved.save(tmp_path / "ours.xlsx")
    excel = sheet.excel
    ours = excel.app.open_workbook(tmp_path / "ours.xlsx")
    (plain,) = sheet.formula("A1", "ESG_SCENARIO", 1, "US", "", "", 202512)
    (its_own,) = excel.formula(excel.cells("Help!Z1", ours), "ESG_SCENARIO", 1, "US")
    assert (len(plain), len(its_own)) == (361, 25)


@pytest.mark.parametrize(
    ("name", "macro"), [("academy.xlsm", "ClearShocks"), ("addin.xlam", "EsgRibbonHelp")]
)
def test_a_button_fills_the_wizard_for_this_file_alone(excel, name, macro):
    book = excel(name).replying()
    book.book.vba_set("Saved", True)
    book.run(macro)
    wizard = book.app.application.wizard
    assert list(wizard) == [f"'{name}'!{function}" for function in (*FUNCTIONS, "ESG_WHY")]
    assert len(wizard[f"'{name}'!ESG_SCENARIO"][1]) == 5
    assert max(len(text) for about, hints in wizard.values() for text in (about, *hints)) <= 255
    if name == "addin.xlam":
        assert (book.book.is_addin, book.book.vba_get("Saved")) == (True, True)


def test_the_addin_offers_other_workbooks_nothing_but_the_functions(built):
    modules = modules_of(built("addin.xlam"))
    public = [n for n, plain, text in modules if plain and "Option Private Module" not in text]
    assert public == ["EsgFunctions"]

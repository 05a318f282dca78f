"""The add-in's actions, and what any press says of versions, on a stand-in workbook."""

from functools import cache

import numpy as np
import pytest

import esg_xl
from esg_xl.core.places import rates_file
from esg_xl.core.version import VERSION
from esg_xl.excel import buttons, ribbon, server
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.workbook.curves import read_history
from tests.excel.office.memory import Memory, snapshot
from tests.files.imports.rates.samples import NOVEMBER, text, treasury

snapshot = cache(snapshot)


@pytest.fixture
def press(built, tmp_path, monkeypatch):
    monkeypatch.setenv("ESG_XL_HOME", str(tmp_path / "home"))

    def press_in(name, action, **cells):
        book = Memory(snapshot(built(name)), tmp_path)
        for cell, value in cells.items():
            book[cell] = value
        book.make_the_caller()
        action()
        return book

    return press_in


@pytest.fixture
def import_rates(press, tmp_path):
    def from_text(rates):
        (tmp_path / "daily réserves.csv").write_text(rates)
        chosen = str(tmp_path / "daily réserves.csv")
        return press("addin.xlam", ribbon.import_rates, EsgChosen=chosen)["EsgReply"]

    return from_text


def curve_in_any_workbook(month):
    return server.evaluate("ESG_CURVE", (month,), (("@folder", "", ""),))


def test_imported_rates_serve_every_workbook_but_not_the_command_line(import_rates, press):
    assert "Press Import rates on the ribbon's ESG tab" in curve_in_any_workbook(202611)
    assert "now runs to 2026-11" in import_rates(text(treasury()))
    assert curve_in_any_workbook(202611) == [list(NOVEMBER)]
    assert len(rates_file().read_text().splitlines()) == 3

    book = press("academy.xlsm", buttons.get_starting_curve, StartDate=202611)
    assert "that you imported: 2026-10 to 2026-11" in book["EsgReply"]
    assert tuple(rate for (rate,) in book.grid("StartingCurve")) == NOVEMBER

    with pytest.raises(esg_xl.InputError, match="no rates for 2026-11"):
        esg_xl.curve(202611)
    assert tuple(esg_xl.curve(202611, history=rates_file()).values()) == NOVEMBER


def test_an_import_never_replaces_and_a_month_can_be_corrected(import_rates):
    import_rates(text(treasury()))
    kept, revised = rates_file().read_text(), text(treasury()).replace("5.34", "5.44")
    assert "delete its row in that file" in import_rates(revised)
    assert "no heading row" in import_rates("a,b\n1,2\n")
    assert rates_file().read_text() == kept
    rates_file().write_text(kept.splitlines()[0])
    assert "no rates for 2026-11" in curve_in_any_workbook(202611)
    import_rates(revised)
    assert curve_in_any_workbook(202611)[0][8] == 0.0544


def test_a_new_workbook_has_the_imported_months_and_replaces_nothing(import_rates, press, tmp_path):
    import_rates(text(treasury()))
    addin = press("addin.xlam", ribbon.new_workbook, EsgChosen=str(tmp_path / "Q4 v1.2"))
    assert (addin["EsgReply"], addin["EsgOpen"]) == ("Done", str(tmp_path / "Q4 v1.2.xlsm"))
    made = SavedBook(addin["EsgOpen"])
    assert read_history(made).curve(read_history(made).latest()) == NOVEMBER
    assert made.read(made.locate("StartDate")) == [[202611]]
    addin = press("addin.xlam", ribbon.new_workbook, EsgChosen=addin["EsgOpen"])
    assert ("exists already" in addin["EsgReply"], addin["EsgOpen"]) == (True, None)


def test_self_test(press):
    said = press("addin.xlam", ribbon.self_test, EsgServer=VERSION)["EsgReply"]
    assert "OK: The worksheet functions work" in said
    rates_file().parent.mkdir()
    rates_file().write_text("spoilt\nby hand\n")
    said = press("addin.xlam", ribbon.self_test, EsgServer="Python did not answer.")["EsgReply"]
    assert said.count("PROBLEM") == 2
    assert "rates.csv" in curve_in_any_workbook(202512)


def test_a_colleague_with_another_version_is_told_what_to_do(press, tmp_path):
    small = {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1}
    said = press("academy.xlsm", buttons.generate, EsgVersion="0.10.0", **small)["EsgReply"]
    assert f"built with esg-xl 0.10.0, but you have {VERSION}" in said
    assert "install.bat" in said
    assert not (tmp_path / "scenarios").exists()
    said = press("academy.xlsm", buttons.generate, EsgVersion="0.0.9", **small)["EsgReply"]
    assert "3 scenarios" in said
    assert "is from esg-xl 0.0.9" in said


def test_a_press_labels_its_notes_and_names_a_stale_curve(press):
    small = {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1, "ReplaceSet": "Yes"}
    reply = press("academy.xlsm", buttons.generate, **small)["EsgReply"]
    assert reply.count("GOES") == reply.count("Note: ") == 1
    assert "Warning" not in reply
    reply = press("academy.xlsm", buttons.generate, StartDate=202512, **small)["EsgReply"]
    assert "Warning: This run starts at 2025-12, but it uses the curve of 2026-09" in reply
    assert "GOES" not in reply


def test_a_month_that_has_not_ended_is_never_imported_but_may_be_typed(
    press, tmp_path, monkeypatch
):
    monkeypatch.setenv("ESG_XL_TODAY", "2026-11-15")
    (tmp_path / "daily.csv").write_text(text(treasury()))
    book = press("academy.xlsm", buttons.import_rates, EsgChosen=str(tmp_path / "daily.csv"))
    rows = book.grid("History")
    assert [row[:2] for row in rows if row[3] is not None][-1] == [2026, 10]

    next(row for row in rows if row[:2] == [2026, 11])[3:] = NOVEMBER
    book = press("academy.xlsm", buttons.get_starting_curve, StartDate=202611, History=rows)
    assert book["EsgReply"].startswith("Warning: The history holds rates for 2026-11")
    assert tuple(rate for (rate,) in book.grid("StartingCurve")) == NOVEMBER


def test_a_users_own_fund_is_a_fund_on_the_results_tab_and_in_a_formula(press, tmp_path):
    esg_xl.generate(202512, years=10, scenarios=20, series="UST_20y,US").write(tmp_path / "set")
    (tmp_path / "own").mkdir()
    (tmp_path / "set/UST_20y.csv").rename(tmp_path / "own/UST_20y.csv")
    (tmp_path / "set/US.csv").rename(tmp_path / "own/Growth.csv")
    wealth = np.loadtxt(tmp_path / "own/Growth.csv", delimiter=",")

    book = press("academy.xlsm", buttons.check_folder, FirstSet="own")
    assert "Choose the time step in Results!B5" in book["EsgReply"]
    book = press("academy.xlsm", buttons.check_folder, FirstSet="own", SetStep="Monthly")
    title, _, *years = book.grid("Funnel_US")
    assert title[0] == "Growth: wealth percentiles"
    assert years[10][4] == pytest.approx(np.median(wealth[:, 120]))
    assert "Growth" in [row[0] for row in book.grid("ResultStatistics")]
    cells = (("@folder", "", str(tmp_path)),)
    assert server.evaluate("ESG_READ", ("own", "growth"), cells) == wealth.tolist()


def test_the_vbas_list_of_names_spares_the_calls_to_excel(press):
    listed = press("academy.xlsm", buttons.get_starting_curve, StartDate=200809)
    asked = press("academy.xlsm", buttons.get_starting_curve, StartDate=200809, EsgNames=None)
    assert listed.calls < 20 < 200 < asked.calls
    assert listed.grid("StartingCurve") == asked.grid("StartingCurve")
    assert listed.grid("StartingCurve")[8] == [0.0443]

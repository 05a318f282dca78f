"""What a press does when Excel refuses a call, for a while or for good."""

import itertools
import random

import pytest

from esg_xl.excel import buttons
from esg_xl.excel.bridge import link
from esg_xl.excel.bridge.busy import PatientObject
from tests.excel.windows_engine.com import ComError, Dispatch
from tests.support import refused


@pytest.fixture
def book(excel, built, tmp_path):
    return excel.open(built("academy.xlsm"), tmp_path)


def gets_the_curve_of_2024(book):
    protection = book.protection()
    book.type_in({"StartDate": 202412, "StartingCurve": [[0.01]] * 10})
    assert book.press(buttons.get_starting_curve) == "Done"
    assert (book["StartingCurve"][-1], book.protection()) == ((0.0478,), protection)


@pytest.mark.parametrize("seed", range(3))
def test_clicks_of_any_length_at_any_moment(excel, book, seed):
    chance = random.Random(seed)
    excel.server.is_busy = lambda _: chance.random() < 0.7
    gets_the_curve_of_2024(book)


@pytest.mark.parametrize(
    "member", ["Worksheet.Unprotect()", "Worksheet.Protect()", "Worksheet.Protect", "Range.Value"]
)
def test_a_long_edit_is_waited_for(excel, book, member):
    refusals = itertools.count()
    excel.server.is_busy = lambda asked: asked == member and next(refusals) < 300
    gets_the_curve_of_2024(book)
    assert excel.server.refused == [member] * 300


def test_the_stand_in_breaks_a_press_that_is_not_patient(excel, book, monkeypatch):
    monkeypatch.setattr(link, "PatientObject", lambda unwrapped: unwrapped)
    excel.keep_clicking()
    with pytest.raises((ComError, AttributeError)):
        gets_the_curve_of_2024(book)


def test_a_real_password_is_named_and_kept(excel, book):
    tab = book.tab("Scenario Generator")
    tab.password = "ours"
    excel.keep_clicking()
    assert "Scenario Generator tab is protected with a password" in book.press(
        buttons.get_starting_curve
    )
    assert (tab.is_protected, tab.password) == (True, "ours")


def test_a_refusal_that_waiting_cannot_cure_leaves_the_tab_protected(book):
    shocks = book.range("Shocks")
    shocks.tab.merges.append((shocks.Row - 1, shocks.Column, shocks.Row, shocks.Column))
    with pytest.raises(ComError, match="merged cell"):
        book.press(buttons.clear_shocks)
    assert shocks.tab.is_protected


def test_an_excel_that_is_closed_meanwhile_is_not_waited_for(excel, book):
    def close_before_unprotect(member):
        excel.server.has_ended = member == "Worksheet.Unprotect"

    excel.server.is_busy = close_before_unprotect
    with refused("workbook-closed"):
        book.press(buttons.clear_shocks)


def test_a_member_that_excel_lacks_is_missing_at_once(excel):
    excel.keep_clicking()
    application = PatientObject(Dispatch(excel, excel.server))
    assert not hasattr(application, "NoSuchMember")
    assert application.Hwnd == excel.Hwnd

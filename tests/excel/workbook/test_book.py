"""Finding and checking a workbook's named cells."""

import datetime as dt
from copy import copy
from decimal import Decimal

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName

from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.build.carry import starting_point
from esg_xl.excel.workbook.book import checked_value
from tests.excel.saved import edited
from tests.support import refused

SMALL = {"ScenarioChoice": "First N", "FirstN": 7, "Years": 2}


@pytest.mark.parametrize(
    ("value", "code", "words"),
    [
        (Decimal("0.0425"), "currency-cell", "four decimal places"),
        (-2146826243, "error-cell", "#SPILL!"),
    ],
)
def test_currency_cells_and_errors_that_xlwings_does_not_know(value, code, words):
    with refused(code, "A1", words):
        checked_value(value, "A1")


def copied_first_tab(book):
    """As Excel does, the copy gets its own twin of each name."""
    for name in book.defined_names.values():
        if "Scenario Generator" in name.attr_text:
            book["Help"].defined_names.add(copy(name))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (
            lambda book: book.defined_names.pop("Years"),
            "Scenario Generator tab: the defined name Years",
        ),
        (
            lambda book: setattr(book["Parameters"], "title", "Mine"),
            "Parameters tab: the defined name",
        ),
        (copied_first_tab, "Help tab: looks like a copy of the Scenario Generator"),
    ],
)
def test_a_lost_name_or_tab(cli, built, tmp_path, damage, words):
    path = edited(built("academy.xlsx"), tmp_path / "a.xlsx", then=damage)
    assert words in cli("run", path, code=2).err


def test_a_users_tab_with_its_own_names_and_serials_from_1904(built, tmp_path):
    def change(book):
        own = book.create_sheet("My notes")
        for name in ("Years", "StartDate", "Suffix", "Comment", "Digits"):
            own.defined_names.add(DefinedName(name, attr_text="'My notes'!$A$1"))
        own["A1"], book.epoch = 9, CALENDAR_MAC_1904

    serial = (dt.date(2025, 12, 31) - dt.date(1904, 1, 1)).days
    typed = SMALL | {"StartDate": serial}
    path = edited(built("academy.xlsx"), tmp_path / "a.xlsx", typed, change)
    info = read_request(SavedBook(path)).source.info
    assert (str(info.start), info.months[-1], len(info.numbers)) == ("2025-12", 24, 7)
    carried = starting_point(None, path)
    assert carried.contents["StartDate"] == [[202512]]
    assert carried.notes[-1].startswith("These tabs were not carried over: My notes.")


def test_a_formula_with_no_saved_value_is_never_taken_for_a_blank(built, tmp_path):
    path = edited(built("academy.xlsx"), tmp_path / "a.xlsx", {"Suffix": '="_Q"&3'})
    with refused("formula-not-calculated", "Generator!F23"):
        read_request(SavedBook(path))
    notes = [n for n in starting_point(None, path).notes if n.code == "formula-not-calculated"]
    assert [note.split()[1] for note in notes] == ["Generator!F23"]

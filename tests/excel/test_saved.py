"""esg-xl run, workbook --from and doctor, with no spreadsheet program at all."""

import datetime as dt
from copy import copy
from decimal import Decimal

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName

import esg_xl
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.build.carry import starting_point
from esg_xl.excel.workbook.book import checked_value
from esg_xl.jobs.models import generator_for, model_kind
from tests.excel.saved import Overlaid, edited
from tests.support import contents

SMALL = {"ScenarioChoice": "First N", "FirstN": 7, "Years": 2}


@pytest.fixture(scope="module")
def request_with(built):
    books = {model: Overlaid(built(f"{model}.xlsx")) for model in ("academy", "fsm")}

    def read(changes, model="academy"):
        return read_request(books[model].having(changes))

    return read


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"Years": "thirty"}, "Generator!C19 .*not a number"),
        ({"Years": 151}, "Generator!C19 .*1 to 150"),
        ({"Years": True}, "Generator!C19"),
        ({"StartDate": None}, "Generator!C3 .*empty"),
        ({"StartDate": 202513}, "Generator!C3 .*not a month"),
        ({"StartDate": 203001}, "Generator!C3 .*2026-10 to 2029-12"),
        ({"Digits": "#N/A"}, "Generator!I19: shows the error #N/A"),
        ({"Suffix": "a/b"}, "Generator!F23 .*'/'"),
        ({"Suffix": dt.datetime(2025, 12, 1)}, "Generator!F23 .*date"),
        ({"OutputFolder": None}, "Generator!C21 .*empty"),
        ({"OutputFolder": "https://example.invalid/x"}, "Generator!C21: is a web address"),
        ({"TimeStep": "Weekly"}, "Generator!F26 .*Quarterly"),
        ({"WriteSeparate": "No"}, "Generator!C26 .*none is chosen"),
        ({"Scenario Generator!C9": None}, "Generator!C9 .*empty"),
        ({"Scenario Generator!C9": 4.25}, r"Generator!C9 .*did you mean 4\.25%"),
        ({"p_Tau2": 4.25}, "Parameters!C7 .*did you mean"),
        ({"p_US_B": None}, "Parameters!I16 .*empty"),
        ({"p_Correl12": 1}, "Parameters!C13 .*positive definite"),
        ({"p_Correl_SMALL_US": -0.9}, "Parameters!I28.*SMALL"),
        ({"MrpOverride": "Yes", "p_Tau1": 5.5}, "Parameters!C4 .*did you mean"),
        ({"Historical Curves!L800": 4.25}, "Curves!L800 .*did you mean"),
        ({"Historical Curves!L800": "#REF!"}, "Curves!L800 .*error"),
        ({"Historical Curves!L800": None}, "20-year rates of 2019-07"),
        ({"Historical Curves!B800": 8}, "2019-08 is also in"),
        ({"ScenarioChoice": "Custom list"}, "Subsets!G6:G2005.*empty"),
        ({"ScenarioChoice": "Custom list", "Scenario Subsets!G9": "x"}, "Subsets!G9"),
        ({"ScenarioChoice": "Subset of 50", "UseTheseLists": "Yes", "Subset_50": None}, "49"),
        ({"FileLayout": "ours"}, "Generator!G33 .*Academy, esg-xl"),
        ({"CurveShift": "100"}, "Generator!C37 .*did you mean 100bp"),
        ({"ScenarioChoice": "Subset of 50", "PickAt": 203001}, "Generator!C36 .*2030"),
        ({"LikeSet": "nowhere"}, "Generator!C38 .*there is no .*nowhere"),
        ({"WriteEconsml": "Yes", "EconsmlTime": "noon"}, "Generator!J34 .*not a time"),
        ({"EsgFormat": 3}, "newer"),
    ],
)
def test_bad_input_names_its_place(request_with, changes, words):
    with pytest.raises(esg_xl.InputError, match=words):
        request_with(changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"p_large_p_low_high": 2}, r"ModelInput!C\d+ .*0 to 1"),
        ({"p_Correl_real_level_real_rate": 1}, "Correlations!C7.*positive definite"),
        ({"RateScenario": "Custom shifts"}, "Scenarios!C8:C57.*empty"),
        ({"RateScenario": "Custom shifts", "Scenarios!C9": 0.01}, "Scenarios!C8 .*empty"),
        ({"EquityScenario": "Large stocks only", "Scenarios!E9": -50}, "Scenarios!E9 .*-50%"),
    ],
)
def test_bad_input_in_the_other_workbook(request_with, changes, words):
    with pytest.raises(esg_xl.InputError, match=words):
        request_with(changes, "fsm")


@pytest.mark.parametrize("value", [Decimal("0.0425"), -2146826243])
def test_currency_cells_and_errors_that_xlwings_does_not_know(value):
    with pytest.raises(esg_xl.InputError, match=r"A1: .*(currency|#SPILL!)"):
        checked_value(value, "A1")


def test_a_typed_subset_list_that_is_not_used_is_flagged(request_with):
    subset = {"ScenarioChoice": "Subset of 50", "Years": 1}
    assert not request_with(subset).source.info.warnings
    assert "are not used" in request_with(subset | {"Subset_50": 1}).source.info.warnings[0]


def test_the_other_workbook_flags_a_stale_curve_and_unused_values(request_with):
    changes = {"FitToCurve": "Yes", "StartDate": 202512, "Scenarios!E9": -0.5}
    info = request_with(changes, "fsm").source.info
    assert "The starting curve is not the history's 2025-12." in info.departures
    assert "Scenarios!E8:E57 are not used" in info.warnings[-1]


def test_params_from_our_own_workbook(cli, built, tmp_path):
    typed = {"p_Rule2008": "Yes", "p_FIXED_INTGOV": 0.5, "MrpOverride": "Yes", "p_Tau1": 0.05}
    path = edited(built("academy.xlsx"), tmp_path / "a.xlsx", typed)
    values = cli("params", "--from", path, "--json").json
    assert (values["Rule2008"], values["FIXED.INTGOV"], values["Tau1"]) == (True, 0.5, 0.05)


def test_values_as_people_type_them(request_with):
    typed = {"StartDate": dt.datetime(2025, 12, 31), "Years": " 5 ", "Suffix": 2025.0}
    typed |= {"ScenarioChoice": "custom list", "CustomList": "7-9", "Scenario Subsets!G9": 2.0}
    request = request_with(typed | {"Scenario Generator!C6": "3.67%", "p_Tau1": 0.06})
    info = request.source.info
    assert (str(info.start), info.numbers, request.output.suffix) == (
        "2025-12",
        (7, 8, 9, 2),
        "2025",
    )
    assert "6m is 4.33%, not 3.59%" in info.departures[0]
    assert "Parameters!C4 holds 6.00%, which is not used" in info.warnings[0]


@pytest.mark.parametrize("model", ["academy", "fsm"])
def test_a_new_workbook_starts_on_the_command_lines_defaults(request_with, model):
    ours = request_with({}, model).source.info
    theirs = generator_for(model_kind(model).inputs()).info
    assert {**ours.run.to_json(), "origins": 0} == {**theirs.run.to_json(), "origins": 0}
    assert not ours.departures
    assert all("date and curve" in warning and model == "fsm" for warning in ours.warnings)


def test_run_leaves_the_workbook_alone_and_puts_sheets_in_a_file(cli, built, tmp_path):
    path = edited(built("academy.xlsx"), tmp_path / "a.xlsx", SMALL | {"WriteTo": "Sheets"})
    before = path.read_bytes()
    cli("run", path)
    assert set(contents(tmp_path / "scenarios")) == {"scenarios.xlsx", "manifest.json"}
    assert path.read_bytes() == before
    cli("run", path, code=2)
    cli("run", path, "--overwrite")


def copied_first_tab(book):
    """As Excel does, the copy gets its own twin of each name."""
    for name in book.defined_names.values():
        if "Scenario Generator" in name.attr_text:
            book["Help"].defined_names.add(copy(name))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda book: book.defined_names.pop("Years"), "Scenario Generator tab: the name Years"),
        (lambda book: setattr(book["Parameters"], "title", "Mine"), "Parameters tab: the name"),
        (copied_first_tab, "Help tab: is a copy of Scenario Generator"),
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
    assert carried.notes[-1].startswith("Left behind in the old workbook: My notes.")


def test_a_formula_with_no_saved_value_is_never_taken_for_a_blank(built, tmp_path):
    path = edited(built("academy.xlsx"), tmp_path / "a.xlsx", {"Suffix": '="_Q"&3'})
    with pytest.raises(esg_xl.InputError, match=r"F23: is a formula with no saved value"):
        read_request(SavedBook(path))
    said = [note for note in starting_point(None, path).notes if "no saved value" in note]
    assert [note.split()[1] for note in said] == ["Generator!F23"]


def test_workbook_from_carries_everything_and_overwrites_nothing(cli, built, tmp_path):
    typed = SMALL | {"Suffix": "x", "p_Beta1": 0.006, "MrpOverride": "Yes", "p_Tau1": 0.05}
    typed |= {"Historical Curves!L800": 0.03, "Historical Curves!L887": 0.0532}
    old = edited(built("academy.xlsx"), tmp_path / "old.xlsx", typed | {"Scenario Subsets!G9": 5})
    assert "--overwrite" in cli("workbook", old, code=2).err
    assert "name a new one" in cli("workbook", old, "--from", old, "--overwrite", code=2).err
    cli("workbook", tmp_path / "new.xlsm", "--from", old)
    for name in ("old.xlsx", "new.xlsm"):
        cli("run", tmp_path / name, "--out", tmp_path / name[:3])
    assert contents(tmp_path / "new") == contents(tmp_path / "old")
    new = openpyxl.load_workbook(tmp_path / "new.xlsm", data_only=True, read_only=True)
    assert (new["Historical Curves"]["L887"].value, new["Scenario Subsets"]["G6"].value) == (
        0.0532,
        5,
    )
    assert new["Scenario Generator"]["C17"].value == 0.05


def test_workbook_from_keeps_the_years_of_a_user_scenario(cli, built, tmp_path):
    typed = {"EquityScenario": "Large stocks only", "Scenarios!E17": -0.5, "Years": "not yet"}
    cli(
        "workbook",
        tmp_path / "new.xlsx",
        "--from",
        edited(built("fsm.xlsx"), tmp_path / "old.xlsx", typed),
    )
    new = openpyxl.load_workbook(tmp_path / "new.xlsx", read_only=True)
    assert (new["Scenarios"]["E17"].value, new["ModelInput"]["F9"].value) == (-0.5, "not yet")

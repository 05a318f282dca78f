import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

import esg_xl
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.build.carry import starting_point
from esg_xl.models.academy.parameters import PARAMETERS
from tests.excel.saved import Overlaid
from tests.excel.workbook.academy.original_samples import CHANGES, CURVE, LISTS, academy_workbook
from tests.files.imports.rates.samples import OCTOBER


@pytest.mark.parametrize(
    ("name", "layout"), [("a.xls", {}), ("a.xlsm", {"down": 3}), ("a.xlsm", {"labels": False})]
)
def test_parameters_and_history_come_over(cli, tmp_path, name, layout):
    path = academy_workbook(tmp_path / name, **layout)
    result = cli("params", "--from", path, "--json")
    assert result.json == PARAMETERS.defaults() | CHANGES
    assert result.err.count("Differs:") == len(CHANGES)
    assert tuple(esg_xl.curve(202610, history=path).values()) == OCTOBER

    (tmp_path / "p.toml").write_text(cli("params", "--from", path).out)
    s = esg_xl.generate(years=1, exclusion_test=True, params=tmp_path / "p.toml")
    assert s["US"][8, 12] == pytest.approx(1.0775)


def test_an_unlabelled_block_that_has_moved_is_not_guessed_at(cli, tmp_path):
    path = academy_workbook(tmp_path / "a.xlsm", labels=False, down=1)
    result = cli("params", "--from", path, "--json")
    assert result.json["SMALL.B"] == 0.67
    assert "Not found, so left at the default: Kappa, US.Tau" in result.err


def test_a_defined_name_wins_and_a_bad_value_names_its_cell(cli, tmp_path):
    book = openpyxl.load_workbook(academy_workbook(tmp_path / "a.xlsx"))
    book["Parameters"]["Z1"] = "high"
    book.defined_names["_Tau2"] = DefinedName("_Tau2", attr_text="Parameters!$Z$1")
    book.save(tmp_path / "a.xlsx")
    assert "Parameters!Z1 (Tau2)" in cli("params", "--from", tmp_path / "a.xlsx", code=2).err


def test_moving_in(cli, tmp_path):
    old = academy_workbook(tmp_path / "AIRG.xls")
    assert cli("run", old, code=2).error.code == "not-our-workbook"
    out = cli("workbook", tmp_path / "new.xlsx", "--from", old).out
    for words in (
        "Differs: SMALL.B is 0.5",
        "Added: 1 month (2026-10)",
        "version 7.1.201406, from before April 2016, so set Rule2014",
        "Not taken: the check boxes",
    ):
        assert words in out
    book = Overlaid(tmp_path / "new.xlsx").having({"ScenarioChoice": "Subset of 200"})
    request = read_request(book, tmp_path)
    settings, output = request.source.settings, request.output
    assert (str(settings.start), settings.curve, settings.years) == ("2013-12", CURVE, 40)
    assert (output.digits, output.suffix, output.layout) == (6, "_Q4", "academy")
    assert list(settings.numbers) == LISTS[200]
    assert settings.parameters.items() >= CHANGES.items()


@pytest.mark.parametrize("layout", [{"down": 2}, {"labels": False}])
def test_the_first_tab_is_found_by_labels_or_else_by_address(tmp_path, layout):
    start = starting_point(None, academy_workbook(tmp_path / "a.xlsx", **layout))
    expected = {"StartDate": 201312, "Years": 40, "Digits": 6, "Suffix": "_Q4"}
    expected |= {"OutputFolder": "C:\\Valuation\\2013", "UseTheseLists": "Yes"}
    assert {name: start.contents[name][0][0] for name in expected} == expected
    assert start.contents["StartingCurve"] == [[rate] for rate in CURVE]
    assert start.contents["Subset_1000"] == [[number] for number in LISTS[1000]]
    assert "MrpOverride" not in start.contents
    assert "not carried over: Our notes." in start.notes[-1]


def test_an_override_is_kept_and_what_makes_no_sense_is_named(tmp_path):
    cells = {(16, 2): 0.055, (18, 2): 400, (13, 2): 3.72, (0, 1): "Version 7.1.202205"}
    start = starting_point(None, academy_workbook(tmp_path / "a.xlsx", first_tab=cells))
    notes = "\n".join(start.notes)
    assert (start.contents["p_Tau1"], start.contents["MrpOverride"]) == ([[0.055]], [["Yes"]])
    assert "Not taken: Years to project, in Scenario Generator!C19" in notes
    assert "The new workbook has the historical curve. Scenario Generator!C14" in notes
    assert start.contents["StartingCurve"] == [[rate] for rate in CURVE]  # The history's 2013-12.
    assert "Rule2014" not in notes


def test_an_unreadable_date_is_left_blank_so_that_no_run_guesses_it(cli, tmp_path):
    old = academy_workbook(tmp_path / "a.xlsx", first_tab={(2, 2): "year end"})
    assert "Not taken: Starting date" in cli("workbook", tmp_path / "new.xlsx", "--from", old).out
    assert "Generator!C3" in cli("run", tmp_path / "new.xlsx", "--out", tmp_path, code=2).err

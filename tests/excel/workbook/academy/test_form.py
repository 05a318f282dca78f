"""The first tab's inputs, from a saved workbook."""

import openpyxl
import pytest

import esg_xl
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.workbook import fields
from esg_xl.treasury.yield_curve import FACTORIES
from tests.support import python

SMALL = {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1}


def test_each_input_is_where_the_academys_users_look_and_ours_are_below(new_book, built):
    places = {"StartDate": "C3", "StartingCurve": "C6:C15", "MrpInUse": "C17", "Years": "C19"}
    places |= {"Digits": "I19", "OutputFolder": "C21", "Suffix": "F23", "ScenarioChoice": "I5"}
    places |= {"WriteSeparate": "C26", "TimeStep": "F26", "RateKind": "I26"}
    assert {name: new_book.locate(name).address() for name in places} == places
    for name in ("FirstN", "WriteTo", "FileLayout", "PickAt", "CurveShift", "LikeSet", "Comment"):
        assert new_book.locate(name).row > 30
    tab = openpyxl.load_workbook(built("academy.xlsx"), read_only=True)["Scenario Generator"]
    assert [tab[cell].value for cell in ("B6", "B15", "B31")] == [
        "3 Month",
        "30 Years",
        "Only in esg-xl",
    ]


def test_the_academys_own_file_comes_from_the_workbook(new_book, tmp_path):
    """The hash is of US.csv from version 7.1.201406, in the repository chris-b1/scen201312."""
    typed = {"StartDate": 201312, "ScenarioChoice": "Subset of 200", "PickAt": 201403}
    typed |= {"p_Rule2014": "Yes", "StartingCurve": [[r] for r in esg_xl.curve(201312).values()]}
    request = read_request(new_book.having(typed), tmp_path)
    assert request.write_files(None).manifest.files["US.csv"].sha256 == (
        "229a0f00223272b4eab6201723795c57f48a4cdc8d72575825d92ff706d0b2e7"
    )
    shown = {n.name: g for n, g in request.form.shown_after_run(new_book, request.source).items()}
    assert shown["Subset_50"][:3] == [[17], [253], [590]]
    assert shown["SubsetsOf"][0][0].startswith("Picked for 2014-03: 30 years")


def test_a_sensitivity_keeps_the_bases_scenarios_and_nothing_else_of_it(new_book, tmp_path):
    base = esg_xl.generate(years=2, subset=50, shift="50bp", set={"Psi": 0.3})
    base.write(tmp_path / "base")
    typed = {"ScenarioChoice": "Subset of 50", "Years": 1, "p_Beta1": 0.006}
    afresh = read_request(new_book.having(typed)).source.info
    assert "as 'Base set, for its scenario numbers' on the" in afresh.warnings[0]

    typed["LikeSet"] = str(tmp_path / "base")
    source = read_request(new_book.having(typed)).source
    assert list(source.info.numbers) == base.numbers.tolist() != list(afresh.numbers)
    assert source.settings.years == 1
    assert [warning.code for warning in source.info.warnings] == ["shift-replaced"]
    changed_parameter, other_list = source.info.departures
    assert changed_parameter == "Beta1 is 0.006; the default is 0.00509."
    assert "(the subset of 50 in base) are not the subset that the picker gives" in other_list
    shifted = read_request(new_book.having(typed | {"CurveShift": "-25bp"})).source
    assert shifted.settings.curve == pytest.approx([r - 0.0025 for r in source.settings.curve])


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        (
            {"ScenarioChoice": "All 10000"},
            "C33 (Number of scenarios, for First N) is not used, because 'Scenarios'",
        ),
        ({"NewYorkFloor": "Proportionate"}, "C34 (Floor, for the New York seven) is not used"),
        ({"PickAt": 201403}, "C36 (Pick subsets at (YYYYMM)) is not used"),
        ({"Scenario Subsets!G9": 4}, "(Custom list) is not used"),
        ({"EconsmlCreator": "Me"}, "is not used, because 'EconSML file' is No"),
        ({"WriteTo": "Sheets", "WriteSingle": "Yes"}, "UST.csv) is not used, because 'Write to'"),
        ({"WriteTo": "Sheets", "Suffix": "_a"}, "F23 (File name suffix) is not used"),
        ({"p_Kappa": 0.3}, "Kappa is not used"),
    ],
)
def test_an_ignored_input_is_named(new_book, typed, words):
    (warning,) = read_request(new_book.having(SMALL | typed)).source.info.warnings
    assert words in warning


def test_the_econsml_choices_reach_the_file(new_book):
    typed = {"WriteEconsml": "Yes", "EconsmlCreator": "A & B", "EconsmlTime": "2026-01-15T09:30"}
    typed |= {"EconsmlParameters": "Yes", "EconsmlFactory": "NSInterp"}
    chosen = read_request(new_book.having(SMALL | typed)).output.econsml
    assert [*vars(chosen).values()] == ["A & B", "2026-01-15T09:30:00", True, "NSInterp"]
    assert fields.CURVE_FACTORIES == FACTORIES


def test_getting_the_curve_loads_no_model():
    code = "import sys, esg_xl.excel.buttons, esg_xl.excel.actions.history; print(*sys.modules)"
    loaded = python(code).stdout.split()
    assert not {"numpy", "openpyxl", "esg_xl.excel.workbook.form", "esg_xl.jobs"} & {*loaded}

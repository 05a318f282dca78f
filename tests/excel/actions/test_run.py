"""The run that a saved workbook asks for, with no spreadsheet program at all."""

import datetime as dt
import importlib

import pytest

import esg_xl
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.forms import form_named
from esg_xl.jobs.conversion.options import ConvertInputs, PickInputs
from esg_xl.jobs.models import generator_for, model_kind
from esg_xl.jobs.output import OutputInputs
from tests.excel.saved import Overlaid, edited
from tests.support import codes, contents, refused

SMALL = {"ScenarioChoice": "First N", "FirstN": 7, "Years": 2}
CURVE_OF_200809 = [[rate] for rate in esg_xl.curve(200809).values()]


@pytest.fixture(scope="module")
def request_with(built):
    books = {model: Overlaid(built(f"{model}.xlsx")) for model in ("academy", "fsm")}

    def read(changes, model="academy"):
        return read_request(books[model].having(changes))

    return read


@pytest.mark.parametrize(
    ("changes", "words", "code"),
    [
        ({"Years": "thirty"}, "Generator!C19 .*not a number", "not-a-number"),
        ({"Years": 151}, "Generator!C19 .*1 to 150", "out-of-range"),
        ({"Years": True}, "Generator!C19", "not-a-number"),
        ({"StartDate": None}, "Generator!C3 .*empty", "empty"),
        ({"StartDate": 202513}, "Generator!C3 .*not a month", "not-a-month"),
        ({"StartDate": 203001}, "Generator!C3 .*2026-10 to 2029-12", "missing-history"),
        ({"Digits": "#N/A"}, "Generator!I19: shows the error #N/A", "error-cell"),
        ({"Suffix": "a/b"}, "Generator!F23 .*'/'", "illegal-name"),
        ({"Suffix": dt.datetime(2025, 12, 1)}, "Generator!F23 .*date", "date-for-text"),
        ({"OutputFolder": None}, "Generator!C21 .*empty", "empty"),
        (
            {"OutputFolder": "https://example.invalid/x"},
            "Generator!C21: is a web address",
            "web-address",
        ),
        ({"TimeStep": "Weekly"}, "Generator!F26 .*Quarterly", "not-a-choice"),
        ({"WriteSeparate": "No"}, "Generator!C26 .*no kind of file is chosen", "empty"),
        ({"Scenario Generator!C9": None}, "Generator!C9 .*empty", "empty"),
        (
            {"Scenario Generator!C9": 4.25},
            r"Generator!C9 .*did you mean 4\.25%",
            "percent-sign-missing",
        ),
        ({"p_Tau2": 4.25}, "Parameters!C7 .*did you mean", "percent-sign-missing"),
        ({"p_US_B": None}, "Parameters!I16 .*empty", "empty"),
        ({"p_Correl12": 1}, "Parameters!C13 .*positive definite", "impossible-correlations"),
        ({"p_Correl_SMALL_US": -0.9}, "Parameters!I28.*SMALL", "impossible-correlations"),
        (
            {"MrpOverride": "Yes", "p_Tau1": 5.5},
            "Parameters!C4 .*did you mean",
            "percent-sign-missing",
        ),
        ({"Historical Curves!L800": 4.25}, "Curves!L800 .*did you mean", "percent-sign-missing"),
        ({"Historical Curves!L800": "#REF!"}, "Curves!L800 .*error", "error-cell"),
        ({"Historical Curves!L800": None}, "20-year rates of 2019-07", "missing-history"),
        ({"Historical Curves!B800": 8}, "2019-08 is also in", "repeated-date"),
        ({"ScenarioChoice": "Custom list"}, "Subsets!G6:G2005.*empty", "empty"),
        (
            {"ScenarioChoice": "Custom list", "Scenario Subsets!G9": "x"},
            "Subsets!G9",
            "not-a-number",
        ),
        (
            {"ScenarioChoice": "Subset of 50", "UseTheseLists": "Yes", "Subset_50": None},
            "49",
            "wrong-subset-size",
        ),
        ({"FileLayout": "ours"}, "Generator!G33 .*Academy, esg-xl", "not-a-choice"),
        ({"CurveShift": "100"}, "Generator!C37 .*did you mean 100bp", "percent-sign-missing"),
        (
            {"ScenarioChoice": "Subset of 50", "PickAt": 203001},
            "Generator!C36 .*2030",
            "missing-history",
        ),
        ({"LikeSet": "nowhere"}, "Generator!C39 .*there is no .*nowhere", "no-such-file"),
        (
            {"WriteEconsml": "Yes", "EconsmlTime": "noon"},
            "Generator!J34 .*not a time",
            "not-a-time",
        ),
        ({"EsgFormat": 4}, "newer", "newer-format"),
    ],
)
def test_bad_input_names_its_place(request_with, changes, words, code):
    with refused(code, match=words):
        request_with(changes)


@pytest.mark.parametrize(
    ("changes", "words", "code"),
    [
        ({"p_large_p_low_high": 2}, r"ModelInput!C\d+ .*0 to 1", "out-of-range"),
        (
            {"p_Correl_real_level_real_rate": 1},
            "Correlations!C7.*positive definite",
            "impossible-correlations",
        ),
        ({"RateScenario": "Custom shifts"}, "Scenarios!C8:C57.*empty", "empty"),
        ({"RateScenario": "Custom shifts", "Scenarios!C9": 0.01}, "Scenarios!C8 .*empty", "empty"),
        (
            {"EquityScenario": "Large stocks only", "Scenarios!E9": -50},
            "Scenarios!E9 .*-50%",
            "percent-sign-missing",
        ),
    ],
)
def test_bad_input_in_the_other_workbook(request_with, changes, words, code):
    with refused(code, match=words):
        request_with(changes, "fsm")


def test_a_typed_subset_list_that_is_not_used_is_flagged(request_with):
    subset = {"ScenarioChoice": "Subset of 50", "Years": 1}
    assert not request_with(subset).source.info.warnings
    assert codes(request_with(subset | {"Subset_50": 1}).source.info.warnings) == ["unused-input"]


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


def test_a_new_date_with_the_old_curve_says_which_month_is_used(cli, built, tmp_path):
    typed = {"StartDate": 202512, "ScenarioChoice": "Subset of 50", "Years": 1}
    result = cli("run", edited(built("academy.xlsx"), tmp_path / "a.xlsx", typed))
    assert result.codes[0] == "other-months-curve"
    assert result.err.startswith(
        "Warning: This run starts at 2025-12, but it uses the curve of 2026-09, which is still in "
        "Scenario Generator!C6:C15. To use the curve of 2025-12, press Get starting curve"
    )


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [
        ("academy", {"StartDate": 202611}, "curve of 2026-11, add its rates on the Historical"),
        ("academy", {"StartingCurve": CURVE_OF_200809}, "uses the curve of 2008-09"),
        ("academy", {"StartDate": 202512, "CurveShift": "50bp"}, "uses the curve of 2026-09"),
        (
            "fsm",
            {"StartDate": 202512, "FitToCurve": "Yes"},
            "2026-09, which is still in ModelInput",
        ),
        ("academy", {"StartDate": 200809, "StartingCurve": CURVE_OF_200809}, None),
        ("academy", {"StartingCurve": [[0.03]] * 10}, None),
        ("fsm", {"StartDate": 202512}, None),
    ],
)
def test_only_another_months_curve_gets_that_warning(request_with, model, changes, words):
    warnings = request_with(changes, model).source.info.warnings
    about_the_curve = [warning for warning in warnings if warning.code == "other-months-curve"]
    assert [words in warning for warning in about_the_curve] == ([True] if words else [])


def test_a_run_from_2026_notes_goes_once_and_does_not_warn(cli, built, tmp_path):
    result = cli("run", edited(built("academy.xlsx"), tmp_path / "a.xlsx", SMALL))
    assert result.codes == ["goes-is-prescribed"]
    assert result.err.startswith("Note: ")


@pytest.mark.parametrize("model", ["academy", "fsm"])
def test_every_field_is_listed_and_names_a_real_option(model):
    """A field that is left out of the lists would be neither read nor carried over."""
    form = form_named(model)
    listed = [*form.generate_fields, *form.other_fields]
    modules = ["fields", "convert_fields", "reserve_fields"] if model == "academy" else ["fields"]
    for name in modules:
        module = importlib.import_module(f"esg_xl.excel.workbook.{model}.{name}")
        assert all(value in listed for value in vars(module).values() if isinstance(value, Field))
    assert len({field.name for field in listed}) == len(listed)
    options = [field.option for field in form.generate_fields if field.option]
    assert len(set(options)) == len(options)
    assert set(options) <= {*form.options.names(), *OutputInputs.names()}
    of_convert = {*ConvertInputs.names(), *PickInputs.names(), *OutputInputs.names()}
    for field in form.other_fields:
        assert not field.option or (field.tab == "Convert" and field.option in of_convert)

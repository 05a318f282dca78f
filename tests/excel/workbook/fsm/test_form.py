"""The Financial Scenario Model's workbook: its formulas in LibreOffice, and its inputs."""

import zipfile

import numpy as np
import pytest
from lxml import etree
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.workbook.fsm.form import FORM
from esg_xl.models.fsm.generator import NORMALS, STATES
from tests.support import ROOT

COLUMNS = {"W": "large_stocks", "X": "large_stocks_total", "AA": "small_stocks"}
COLUMNS |= {"AB": "small_stocks_total", "AC": "dividend_yield", "AD": "real_estate"}
COLUMNS |= {"AE": "unemployment"}
ALERT = "StochProcs!H3"


def assert_equals_the_engine(book, **flags):
    s = esg_xl.fsm.generate(iterations=9, years=22, series=list(COLUMNS.values()), **flags)
    book.recalculate()
    for column, name in COLUMNS.items():
        shown = np.ravel(book.grid(f"StochProcs!{column}6:{column}270"))
        assert_allclose(shown, s[name][3], rtol=1e-10, atol=1e-13, err_msg=name)
    engine = s.origin.chunk([4], [*STATES, NORMALS]).series
    expected = np.vstack([s.months, *(engine[name] for name in STATES), engine[NORMALS][0]]).T
    processes = book.grid("Processes")
    assert_allclose(processes[:265], expected, atol=1e-12)
    assert set(processes[265]) == {""}


def test_stochprocs_follows_every_input_and_equals_the_engine(opened):
    book = opened("twin-fsm.xlsm")
    book["Iterations"], book["Years"], book["PathShown"] = 9, 22, 4
    assert "Press Refresh" in book[ALERT]
    book.press("StochProcs", "Refresh")
    assert_equals_the_engine(book)
    assert book[ALERT] == ""

    # From here to the fit, with no Refresh: the formulas alone must follow.
    changes = {"bound_q": "Yes", "min_q": 0.02, "bound_r": "Yes", "min_r": 0.01, "kappa_y": 0.5}
    changes |= {"mu_y": 0.03, "sigma_u": 0.05, "large.p_low_high": 0.3, "small.sigma_high": 0.9}
    changes |= {"Correl.unemployment.inflation": -0.4, "Correl.large_return.real_rate": 0.2}
    for name, value in changes.items():
        book[f"p_{name.replace('.', '_')}"] = value
    assert_equals_the_engine(book, set=changes)
    assert "Press Refresh" in book[ALERT]

    changes["no_negative_nominal"] = book["p_no_negative_nominal"] = "Yes"
    book["RateScenario"], book["InflationScenario"] = "Custom shifts", "As listed"
    book["Scenarios!C8"] = [[0.01, 0.03], [-0.06, 0.01], [0.02, 0.05]]
    book["Scenarios!E10"], book["LateEquityReturn"] = -0.5, 0.07
    flags = {"inflation_scenario": "3%,1%,5%", "equity_scenario": "3=-50%,20+=7%", "set": changes}
    book["EquityScenario"] = "Large stocks only"
    assert_equals_the_engine(book, rate_scenario="1%,-6%,2%", **flags)

    book["EquityScenario"], book["FitToCurve"] = "Large and small stocks", "Yes"
    book["StartDate"], book["p_q0"] = 202112, 0.07
    book["ModelInput!C7"] = [[rate] for rate in esg_xl.curve(202112).values()]
    assert "93 basis points" in book.press("StochProcs", "Refresh")
    assert book[ALERT] == ""
    flags |= {"start": 202112, "inflation": "7%", "small_stocks_too": True}
    for label in ("NY 2 rising", "NY 4 pop up", "NY 6 down then up"):
        book["RateScenario"] = label
        assert_equals_the_engine(book, rate_scenario=f"ny{label[3]}", **flags)


@pytest.fixture(scope="module")
def saved(built):
    return SavedBook(built("fsm.xlsx"))


class Typed(SavedBook):
    """The saved workbook, with other values in some single cells."""

    def __init__(self, book, **cells):
        vars(self).update(vars(book), warnings=[])
        self.cells_typed = {book.locate(name).cell(): value for name, value in cells.items()}

    def read(self, area):
        grid = super().read(area)
        return [
            [self.cells_typed.get(area.cell(i, j), value) for j, value in enumerate(row)]
            for i, row in enumerate(grid)
        ]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (
            {"StartDate": 202512},
            "date and curve in ModelInput!F7 and ModelInput!C7:C16 are not used",
        ),
        ({"p_min_q": 0}, "min_q is ignored, since bound_q is off"),
        ({"p_sigma_u": 0.01, "Write_unemployment": "No"}, "sigma_u is ignored"),
        ({"LateEquityReturn": 0.05}, "Scenarios!E6 are not used"),
        ({"FitToCurve": "Yes", "p_q0": 0.2}, "misses the market's"),
    ],
)
def test_a_run_warns(saved, cells, words):
    assert words in " ".join(read_request(Typed(saved, **cells)).source.info.warnings)


def test_a_new_workbooks_unused_curve_is_mentioned_but_not_recorded(saved):
    info = read_request(Typed(saved)).source.info
    assert "are not used" in info.notices[0]
    assert not info.warnings


def test_years_20_on_draws_and_dividends(saved):
    cells = {"EquityScenario": "Large stocks only", "LateEquityReturn": 0.05, "WriteDraws": "Yes"}
    request = read_request(Typed(saved, **cells, Write_large_stocks_total="Yes"))
    assert request.source.settings.scenarios.equity_scenario == {"20+": 0.05}
    assert request.output.files == ("separate", "draws")
    assert request.source.info.names[-1] == "large_stocks_total"
    with pytest.raises(esg_xl.InputError, match=r"Scenarios!E6 .*after the end of the run"):
        read_request(Typed(saved, **cells, Years=10))


def test_a_path_beyond_the_run_is_refused_before_any_work(saved):
    with pytest.raises(esg_xl.InputError, match=r"Path shown.*1 to 9"):
        read_request(Typed(saved, Iterations=9, PathShown=10))


def test_unused_inputs_are_greyed(built):
    with zipfile.ZipFile(built("fsm.xlsx")) as package:
        sheet = etree.fromstring(package.read("xl/worksheets/sheet3.xml"))
    found = sheet.iterfind("{*}conditionalFormatting")
    rules = {cells.get("sqref"): " ".join(cells.itertext()) for cells in found}
    assert 'FitToCurve="Yes"' in rules["F7"]
    assert 'p_bound_q="Yes"' in rules["C33"]


def test_the_first_releases_workbook_is_filled_with_values_and_asked_for_no_new_name():
    book = SavedBook(ROOT / "tests/releases/fixtures/0.1.0/fsm.xlsx")
    shown = {
        name.name: grid for name, grid in FORM.shown_after_run(book, FORM.source(book)).items()
    }
    assert shown.keys() == {"Processes", "Yields", "OtherSeries", "TermStructure", "PathOf"}
    assert shown["Processes"][0][:4] == [0, 0.025, 0.01, 0.025]

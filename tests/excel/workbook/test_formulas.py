"""Formulas and worksheet functions after a real recalculation in LibreOffice."""

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, cell_at
from esg_xl.models.academy.picker import significance
from esg_xl.treasury.curves import UST_SERIES
from tests.support import REFERENCE


@pytest.mark.parametrize("name", ["academy.xlsx", "twin-academy.xlsm", "fsm.xlsx"])
def test_no_cell_shows_an_error_and_the_stored_values_are_the_real_ones(opened, built, name):
    book = opened(name)
    book.recalculate()
    for sheet in openpyxl.load_workbook(built(name), data_only=True, read_only=True):
        shown = book.get(sheet.title, "")
        assert not {cell for row in shown for cell in row} & {*ERROR_VALUES.values()}
        for i, row in enumerate(sheet.values):
            for j, stored in enumerate(row):
                real = cell_at(shown, i, j)
                if isinstance(real, float):
                    assert abs(real - stored) < 1e-12 * max(1, abs(stored)), (sheet.title, i, j)
                else:
                    assert (real or None) == (stored or None), (sheet.title, i, j)


def test_single_scenario_equals_the_engine(opened):
    book = opened()
    changes = {"Theta": 0.9, "Correl13": 0.2, "Correl23": -0.1, "Threshold2008": 0.03}
    changes |= {"Rule2008": "Yes", "Maxr1": 0.055, "Minr1": 0.05, "Phi": 0.01}
    book["StartingCurve"] = [[0.0], [0.00005], [-0.001]]  # Under the floor, which the gap ignores.
    curve = [rate for (rate,) in book.grid("StartingCurve")]
    cases = (1, 30, {}), (9934, 30, {}), (77, 12, changes), (77, 30, changes | {"Rule2014": "Yes"})
    for number, years, changed in cases:
        for name, value in changed.items():
            book[f"p_{name}"] = value
        book["Years"] = years
        book["ScenarioNumber"] = number
        if book["NormalsOf"] != number:
            assert "Press Refill normals" in book["Single Scenario!B13"]
            book.press("Single Scenario", "Refill normals")
        book.recalculate()
        s = esg_xl.generate(numbers=number, curve=curve, set=changed)
        expected = np.array([s[name][0] for name in UST_SERIES]).T
        assert_allclose(book.grid("Single Scenario!Q18:Z378"), expected, rtol=0, atol=1e-10)
        measure = significance(s["UST_20y"][:, : 12 * years + 1])[0]
        assert book["Significance"] == pytest.approx(measure, abs=1e-10)


def test_changing_the_scenario_number_refills_the_normals(opened):
    book = opened()
    book.type_in("Single Scenario", "F16", "10000")
    assert (book["NormalsOf"], book["Single Scenario!B13"]) == (10_000, "")


def test_the_mrp_tab_equals_the_engine(opened):
    book = opened()
    book.recalculate()
    rows = {(int(row[0]), int(row[1])): row for row in book.grid("MRP!A6:K1118")}
    for year, expected in REFERENCE["naic_mrp_by_start_year"].items():
        assert {rows[int(year), month][9] for month in range(1, 13)} == {expected}
    for year in range(1954, 2026):
        assert rows[year, 9][9:] == [esg_xl.mrp(f"{year}-09", f) for f in ("naic", "academy")]
    assert rows[2027, 1][9] == ""
    for mistake in ("", 4.25):
        book["Historical Curves!L800"] = mistake
        assert book["MrpInUse"] == "No history"


def test_worksheet_functions_in_cells(opened):
    book = opened()
    book.add_sheet("Mine")
    book["Mine!A1"] = "=ESG_MRP(DATE(2025;12;31))"
    assert book["Mine!A1"] == 0.04
    # 2024's twelve months go from about 4.5% to 12%: 90 points x (0.3/120 + 0.5/36) adds 1.5.
    book["Historical Curves!L854"] = [[0.12]] * 12
    book.recalculate()
    assert book["Mine!A1"] == 0.055

    book["Mine!A1"] = '=ESG_MRP("next year")'
    book["Mine!A2"] = "=ESG_WHY()"  # LibreOffice does not tell a function its cell.
    assert book["Mine!A1"] in ("#VALUE!", "Error 2015")  # LibreOffice 7 spells a CVErr out.
    assert "val_date: 'next year' is not a month" in book["Mine!A2"]
    book.set_array_formula("Mine", "A4:J4", '=ESG_CURVE("Dec 2025")')
    assert book.grid("Mine!A4:J4") == [list(esg_xl.curve(202512).values())]


def test_the_help_tabs_live_examples(opened):
    book = opened()
    book["LiveExamples"] = "Yes"
    shown = [value for (value,) in book.grid("Help!D34:D43")]
    assert all(isinstance(value, float) for value in shown), shown
    assert shown[:2] == [0.04, 0.0479]
    assert shown[4] == pytest.approx(esg_xl.generate(scenarios=1)["UST_20y"][0, 1], abs=1e-14)


def test_statistics_equal_libreoffices_own(opened):
    book, s = opened("academy.xlsx"), esg_xl.generate(scenarios=333, years=10)
    book.add_sheet("Mine")
    formulas = {f"p{p}": f"PERCENTILE(@;{p / 100})" for p in (1, 5, 10, 15, 90, 95, 99)}
    formulas |= {
        name: f"{name.upper()}(@)" for name in ("min", "max", "median", "stdev", "skew", "kurt")
    }
    formulas["mean"] = "AVERAGE(@)"
    book["Mine!B1"] = [[f"={formula.replace('@', 'A1:A333')}"] for formula in formulas.values()]
    for name in ("UST_1y", "AGGR"):
        book["Mine!A1"] = s[name][:, 120:].tolist()
        ours = esg_xl.stats(s, name, 120).iloc[0][list(formulas)]
        assert_allclose(np.ravel(book.grid("Mine!B1:B14")), ours, rtol=1e-11)

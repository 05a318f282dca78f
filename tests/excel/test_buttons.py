"""Each button, from its macro in LibreOffice through a new Python and back to the cells."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from tests.files.imports.rates.samples import NOVEMBER, text, treasury
from tests.support import REFERENCE, contents

TAB = "Scenario Generator"


def generate(book):
    return book.press(TAB, "Generate Scenarios")


def small(book):
    book["ScenarioChoice"], book["FirstN"], book["Years"] = "First N", 7, 2
    return book


def scenario_files(folder):
    return {name: data for name, data in contents(folder).items() if name != "manifest.json"}


def filled(book, name):
    return [row for row in book.grid(name) if any(cell != "" for cell in row)]


def test_a_new_workbook_generates_as_it_stands(opened):
    book = opened()
    said = generate(book)
    assert "10,000 scenarios" in said
    assert "defaults: none" in book["LastRun"]
    assert esg_xl.verify(book.home / "scenarios").files == 20
    assert " 0 failed" in book["ResultsOf"]
    assert len(filled(book, "ResultTests")) == 41
    medians = [row[4] for row in filled(book, "Funnel_UST_20y")[2:]]
    paths = esg_xl.read(book.home / "scenarios", "UST_20y")["UST_20y"]
    assert_allclose(medians, np.median(paths[:, ::12], axis=0), atol=1e-5)
    assert all(book.protection(sheet) for sheet in (TAB, "Results"))
    assert "already holds a scenario set" in generate(book)


def test_the_button_run_and_generate_write_the_same_files(opened, cli, tmp_path):
    book = opened()
    book["StartDate"] = 202512
    assert book.press(TAB, "Get starting curve from historical curves") == ""
    book.press(TAB, "Select folder", choosing=[tmp_path / "button"])
    inputs = {"ScenarioChoice": "Subset of 50", "Years": 3, "TimeStep": "Quarterly", "Digits": 7}
    inputs |= {"RateKind": "Spot rates", "Suffix": "'=Q4", "WriteSingle": "Yes", "p_US_B": 0.5}
    for name, value in (inputs | {"MrpOverride": "Yes", "p_Tau1": 0.055}).items():
        book[name] = value
    assert "US.B is 0.5" in generate(book)
    book.save((tmp_path / "saved.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    cli("run", tmp_path / "saved.xlsx", "--out", tmp_path / "run")
    flags = "--start 202512 --subset 50 --years 3 --step quarterly --digits 7 --rates spot"
    flags += " --suffix =Q4 --files separate,single --set US.B=0.5 --mrp 5.5% --layout academy"
    cli("generate", *flags.split(), "--out", tmp_path / "generate")
    assert contents(tmp_path / "button") == contents(tmp_path / "run")
    assert scenario_files(tmp_path / "button") == scenario_files(tmp_path / "generate")
    picked = esg_xl.read(tmp_path / "button").numbers.tolist()
    assert [number for (number,) in book.grid("Subset_50")] == picked


def test_sheets_their_cap_and_a_users_own_tab(opened):
    book = opened()
    book["WriteTo"] = "Files and sheets"
    assert "290 scenarios fit" in generate(book)
    assert not (book.home / "scenarios").exists()

    small(book)["WriteTo"] = "Sheets"
    assert "Each of the 19 series" in generate(book)
    expected = esg_xl.generate(years=2, scenarios=7)["US"].round(5)
    assert_allclose(book.grid("US!A2:Z8"), np.column_stack([range(1, 8), expected]))
    book["ScenarioChoice"] = "New York seven"
    book.rename("AGGR", "AGGR to keep")
    generate(book)
    assert book["AGGR to keep!B2"] == 1
    assert book["US!B2"] == ""
    assert book["UST_20y!C5"] == pytest.approx(book["UST_20y!B5"] + 0.03)
    book["UST_1y!A1"] = "mine"
    assert "needs a sheet named UST_1y" in generate(book)
    assert not (book.home / "scenarios").exists()


def test_bad_input_names_its_cell_and_inserted_rows_do_no_harm(opened, cli, tmp_path):
    book = small(opened())
    for place, bad, words in (
        ("Years", "=1/0", "Scenario Generator!C19: shows the error #DIV/0!"),
        (f"{TAB}!C14", 4.25, "Scenario Generator!C14 (curve 20y): 4.25 would be"),
    ):
        good, book[place] = book[place], bad
        assert words in generate(book)
        book[place] = good
    assert not (book.home / "scenarios").exists()

    for sheet, row in ((TAB, 10), ("Parameters", 6), ("Historical Curves", 700), ("MRP", 800)):
        book.protection(sheet, False)
        book.insert_row(sheet, row)
    book.rename("Parameters", "Mine")
    assert "The Parameters tab has been renamed Mine" in generate(book)
    cli(
        "generate",
        "--years",
        2,
        "--scenarios",
        7,
        "--layout=academy",
        "--out",
        tmp_path / "generate",
    )
    assert scenario_files(book.home / "scenarios") == scenario_files(tmp_path / "generate")
    book.recalculate()
    assert book["MrpInUse"] == 0.0425
    book.delete_name("Digits")
    assert "Scenario Generator tab: the defined name Digits is missing" in generate(book)


def test_a_missing_python_is_explained_and_cancel_is_stored(opened):
    book = opened()
    (book.folder / "no-python").touch()
    try:
        assert "esg-xl doctor" in generate(book)
    finally:
        (book.folder / "no-python").unlink()
    book.press(TAB, "Cancel")
    assert book["EsgCancel"] == "Yes"


def test_shocks_defaults_and_subsets(opened, tmp_path):
    book = small(opened())
    book.press("Test Shocks", "Show Shocks")
    assert book.grid("Shocks")[0][:4] == [1, 1.282, -1.282, 1.282]
    book.press("Test Shocks", "Clear Shocks")
    assert not filled(book, "Shocks")

    book["p_Beta1"], book["p_Tau1"], book["MrpOverride"], book["p_Rule2008"] = (
        0.1,
        0.07,
        "Yes",
        "Yes",
    )
    assert (book["ParametersChanged"], book["MrpInUse"]) == (3, 0.07)
    book.press("Parameters", "Restore defaults")
    assert (book["ParametersChanged"], book["p_Beta1"], book["p_Tau1"]) == (0, 0.00509, 0.0425)

    listed = "\n".join(map(str, REFERENCE["subset_50"]))
    (tmp_path / "lists.txt").write_text(f"50\n{listed}\n")
    book.press("Scenario Subsets", "Load subsets from a saved file", [tmp_path / "lists.txt"])
    book["ScenarioChoice"] = "Subset of 50"
    assert "not the subset that the picker gives" in generate(book)
    assert esg_xl.read(book.home / "scenarios").numbers.tolist() == REFERENCE["subset_50"]


def test_importing_rates(opened, tmp_path):
    book = opened()
    (tmp_path / "daily rates.csv").write_text(text(treasury()))
    book["StartDate"] = 202611
    assert "no rates for 2026-11" in book.press(TAB, "Get starting curve from historical curves")
    said = book.press("Historical Curves", "Import rates", [tmp_path / "daily rates.csv"])
    assert "Added: 2 months" in said
    assert "Skipped: 2026-12" in book["LastImport"]
    book.press(TAB, "Get starting curve from historical curves")
    assert tuple(rate for (rate,) in book.grid("StartingCurve")) == NOVEMBER


def test_checking_comparing_and_reporting(opened, cli, tmp_path):
    book = opened()
    for name, mrp in (("a", "4.25%"), ("b", "15%")):
        cli("generate", "--years", 10, "--subset", 200, "--mrp", mrp, "--out", tmp_path / name)
    book.macro(book.buttons("Results")["Select the current set"], [tmp_path / "b"])
    book.macro(book.buttons("Results")["Select the earlier set"], [tmp_path / "a"])
    assert " 0 failed" not in book.press("Results", "Check the current set")
    assert "fail" in [row[8] for row in book.grid("ResultTests")]
    assert "do not agree" in book.press("Results", "Compare the two sets")
    assert not filled(book, "ResultStatistics")
    assert "scenario" in book.grid("ResultTests")[1][8]
    assert "report.html" in book.press("Results", "Save a report on the current set")
    assert (tmp_path / "b/report.html").stat().st_size > 10_000


def test_self_test(opened):
    book = opened()
    assert "OK: The worksheet functions work" in book.press("Help", "Self-test")
    book["EsgXlwings"] = "'0.30.0"
    assert "PROBLEM: The workbook was built for xlwings 0.30.0" in book.press("Help", "Self-test")


def test_the_financial_scenario_models_workbook(opened, cli, tmp_path):
    book = opened("twin-fsm.xlsm")
    inputs = {"Iterations": 40, "Years": 12, "StartDate": 202512, "FitToCurve": "Yes"}
    inputs |= {"p_q0": 0.027, "RateScenario": "NY 4 pop up", "Write_real_1m": "No", "PathShown": 3}
    for name, value in (inputs | {"EquityScenario": "Large stocks only"}).items():
        book[name] = value
    book["Scenarios!E17"] = -0.5
    book.press("ModelInput", "Get starting curve from historical curves")
    assert "40 scenarios" in book.press("ModelInput", "Run")

    flags = {
        "start": 202512,
        "inflation": 0.027,
        "rate_scenario": "ny4",
        "equity_scenario": "10=-50%",
    }
    expected = esg_xl.fsm.generate(iterations=40, years=12, **flags)
    frame = esg_xl.compare(book.home / "scenarios", expected)
    assert (frame.attrs["mismatches"], frame.beyond.sum()) == (
        ["Only the second set has real_1m."],
        0,
    )
    assert_allclose([row[1] for row in filled(book, "OtherSeries")], expected["large_stocks"][2])
    assert book.grid("TermStructure")[-1][4] == pytest.approx(np.log1p(0.0513053831649))
    assert sum(row[1] for row in filled(book, "Histogram_large_stocks")[2:]) == pytest.approx(1)
    book.save((tmp_path / "saved.xlsx").as_uri(), "Calc MS Excel 2007 XML")
    cli("run", tmp_path / "saved.xlsx", "--out", tmp_path / "run")
    assert contents(tmp_path / "run") == contents(book.home / "scenarios")

    book["PathShown"] = 4
    book.press("StochProcs", "Refresh")
    assert book.grid("Yields")[1][1] == expected["inflation_1m"][3, 1]

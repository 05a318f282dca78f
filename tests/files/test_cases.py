"""Small made-up files that were once misread, or refused for the wrong reason."""

from pathlib import Path

import numpy as np
import pytest

import esg_xl
from esg_xl.core.months import Month
from esg_xl.files.imports.rates.tables import read_rate_file
from esg_xl.files.tables.reading import CellTable
from esg_xl.treasury.curves import LABELS
from tests.support import refused

CASES = Path(__file__).with_name("fixtures")


@pytest.mark.parametrize(
    ("file", "step", "series", "scenarios", "last", "month", "mean"),
    [
        (
            "file-name-taken-for-fund/interest_rates.csv",
            "monthly",
            "interest_rates",
            3,
            12,
            12,
            0.04,
        ),
        (
            "file-name-taken-for-fund/US_Treasury_20y.csv",
            "monthly",
            "US_Treasury_20y",
            3,
            12,
            12,
            0.04,
        ),
        ("heading-read-as-scenario/US.csv", "monthly", "US", 3, 12, 12, 1.12),
        ("heading-read-as-scenario/UST_20y.csv", None, "UST_20y", 3, 12, 12, 0.04),
        ("heading-read-as-scenario/UST_1y.csv", None, "UST_1y", 3, 12, 12, 0.04),
        ("maturities-in-months/paths.csv", None, "UST_3y", 2, 12, 12, 0.034),
        ("no-month-0-or-transposed/UST_20y.csv", "monthly", "UST_20y", 3, 120, 120, 0.04),
        ("no-month-0-or-transposed/UST_1y.csv", "monthly", "UST_1y", 10, 24, 1, 0.04035),
        ("scenario-layouts-refused/UST20y.csv", "monthly", "UST_20y", 3, 12, 12, 0.04),
        ("scenario-layouts-refused/UST_20y.csv", "monthly", "UST_20y", 3, 12, 12, 0.04),
        ("scenario-layouts-refused/UST_1y.csv", "monthly", "UST_1y", 3, 12, 12, 0.04),
        ("scenario-layouts-refused/UST_2y.csv", "monthly", "UST_2y", 3, 12, 12, 0.04),
        ("scenario-layouts-refused/yearly.csv", "annual", "UST_20y", 2, 12, 12, 0.04),
        ("scenario-layouts-refused/paths.xlsm", None, "UST_20y", 3, 12, 12, 0.041),
        ("strict-xlsx/scenarios.xlsx", None, "UST_20y", 3, 12, 12, 0.041),
        ("years-read-as-months/paths.csv", "annual", "UST_20y", 3, 144, 12, 0.041),
        ("years-read-as-months/paths.xlsx", None, "UST_20y", 3, 144, 144, 0.052),
    ],
)
def test_scenarios(file, step, series, scenarios, last, month, mean):
    s = esg_xl.read(CASES / file, step=step)
    assert (len(s.numbers), s.months[-1]) == (scenarios, last)
    assert np.mean(s[series][:, s.info.column(month)]) == pytest.approx(mean)


@pytest.mark.parametrize(
    ("file", "series", "month", "median"),
    [
        ("one-percent-heading-scales-all/paths.csv", "UST_20y", 12, 0.0504),
        ("one-percent-heading-scales-all/paths.csv", "UST_1y", 12, 0.0404),
        ("one-percent-heading-scales-all/paths.csv", "My_Blend", 12, 1.139),
        ("fund-named-target-date/paths.csv", "Target_Date", 12, 1.068),
        ("percent-name-taken-for-summary/UST_20y.csv", "UST_20y", 12, 0.0404),
        ("scenario-numbers-taken-for-dates/UST_20y.csv", "UST_20y", 12, 0.0404),
        ("vendor-headings-refused/paths.csv", "UST_1y", 12, 0.0404),
        ("year-beside-month-of-year/paths.csv", "UST_1y", 24, 0.0424),
    ],
)
def test_medians_of_three_scenarios(file, series, month, median):
    s = esg_xl.read(CASES / file, step="monthly")
    assert len(s.numbers) == 3
    # The expected values have three or four significant digits.
    assert np.median(s[series][:, month]) == pytest.approx(median, rel=1.2e-3)


def test_a_copy_of_a_fund_is_correlated_by_its_returns():
    s = esg_xl.read(CASES / "own-fund-correlated-by-level/set", step="monthly")
    assert esg_xl.correlations(s).loc["US", "MyBlend"] == pytest.approx(1)


def test_scenarios_refused():
    with refused("set-in-parts", match="paths_part1.csv, paths_part2.csv. Join"):
        esg_xl.read(CASES / "set-in-part-files/set")
    with refused("split-at-thousands", "line 2", match="'1,000.00'. Put quotes"):
        esg_xl.read(CASES / "unquoted-thousands/US.csv")


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("no-month-0-or-transposed/UST_20y.csv", "Month 0 may be missing.*--set-step"),
        ("no-month-0-or-transposed/UST_1y.csv", "run down its rows.*--set-step"),
        ("years-read-as-months/paths.csv", "--set-step"),
    ],
)
def test_a_step_that_nothing_shows_is_asked_for(file, words):
    with refused("unknown-step", match=words):
        esg_xl.read(CASES / file)


def test_rates_with_no_month_0_are_not_taken_for_a_start(cli, tmp_path):
    file = CASES / "no-month-0-or-transposed/UST_20y.csv"
    for command in (["check"], ["convert", "--out", tmp_path]):
        assert cli(*command, file, "--set-step", "monthly", code=2).error.code == "no-month-0"


@pytest.mark.parametrize(
    ("file", "month", "rates"),
    [
        ("maturities-in-months/rates.csv", Month(2026, 10), {"3m": 0.0415, "3y": 0.0459}),
        ("maturities-in-months/mine.csv", Month(2025, 12), {"3m": 0.0367, "3y": 0.0355}),
        ("month-spellings/mine.csv", Month(2026, 10), {"20y": 0.0524}),
        ("month-spellings/mine.csv", Month(2026, 11), {"20y": 0.0521}),
        ("rate-downloads-refused/fredgraph.zip", Month(2026, 10), {"20y": 0.0524}),
        ("rate-downloads-refused/yield.xml", Month(2026, 10), {"3m": 0.0415, "20y": 0.0524}),
        ("rate-downloads-refused/own.csv", Month(2026, 10), {"20y": 0.0524}),
        ("strict-xlsx/rates.xlsx", Month(2026, 10), {"20y": 0.0524}),
    ],
)
def test_rates(file, month, rates):
    (table,) = read_rate_file(CASES / file)
    assert rates.items() <= dict(zip(LABELS, table.rows[month], strict=True)).items()
    assert not (table.doubts or table.notices)


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("averages-taken/monthly.csv", "averages"),
        ("rate-downloads-refused/error-page.csv", "web page"),
        ("rate-downloads-refused/bills.csv", "bill rates"),
        ("rate-downloads-refused/real.csv", "real (TIPS)"),
        ("real-yields-taken/titled.csv", "real (TIPS)"),
        ("real-yields-taken/labelled.csv", "real (TIPS)"),
        ("real-yields-taken/four.csv", "real (TIPS)"),
        ("years-read-as-months/paths.csv", "scenario file"),
        ("years-read-as-months/paths.xlsx", "scenario file"),
        ("no-month-0-or-transposed/UST_20y.csv", "scenario file"),
    ],
)
def test_rates_refused(cli, tmp_path, file, words):
    assert words in cli("history", "import", CASES / file, "--out", tmp_path / "h.csv", code=2).err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("month", ["Dec-25", "31-Dec-25", "2025Q4"])
def test_month_spellings(cli, month):
    assert cli("curve", month, "--json").json["20y"] == 0.0479


@pytest.mark.parametrize("heading", ['"// Scenario","Month",0.25,0.5,20', "a,b,c,d,e", ""])
def test_a_large_wrong_file_is_refused_from_its_first_rows(tmp_path, monkeypatch, heading):
    monkeypatch.setattr(CellTable, "rows", property(lambda _: pytest.fail("read to its end")))
    (tmp_path / "UST.csv").write_text(heading + "\n1,0,0.0367,0.0359,0.0479" * 1000)
    with pytest.raises(esg_xl.InputError, match="scenario file" if "//" in heading else "heading"):
        read_rate_file(tmp_path / "UST.csv")


def test_a_long_list_of_numbers_is_refused_before_it_is_spelled_out(cli, tmp_path):
    numbers = ("--numbers", "1-99999999,100000000", "--out", tmp_path / "o")
    assert "free" in cli("generate", "--rng", "philox", *numbers, code=2).err
    file = CASES / "strict-xlsx/scenarios.xlsx"
    assert "no scenario 4" in cli("convert", file, *numbers, code=2).err

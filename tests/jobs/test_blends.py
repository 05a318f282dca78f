"""A company's own funds. Expected values are plain loops over the funds' growth factors."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.scenarios.blends import Blend
from tests.support import codes, contents, make_set, refused

RUN = {"start": 202512, "years": 3, "scenarios": 4}
FLAGS = ("--start", 202512, "--years", 3, "--scenarios", 4)
GROWTH = {"US": 0.7, "SMALL": 0.2, "INTGOV": 0.1}
TABLE = "Name,US,SMALL,INTGOV\nGrowth,70%,20%,10%\nSafe,,0,1\n"


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "blends.csv").write_text(TABLE)


def rebalanced(funds, weights):
    rows = []
    for row in range(len(funds[next(iter(weights))])):
        path = [1.0]
        for time in range(1, len(funds[next(iter(weights))][row])):
            factors = {
                name: funds[name][row][time] / funds[name][row][time - 1] for name in weights
            }
            path.append(path[-1] * sum(weights[name] * factors[name] for name in weights))
        rows.append(path)
    return np.array(rows)


def test_the_worked_example():
    # 60% with factors 1.10 and 0.90, and 40% with 1.00 and 1.01: 1.06 x 0.944.
    make_set({"US": [[1, 1.1, 0.99]], "MONEY": [[1, 1, 1.01]]}).write("set")
    mixed = esg_xl.read("set", blends={"Mix": {"US": "60%", "MONEY": 0.4}})
    assert_allclose(mixed["Mix"], [[1, 1.06, 1.00064]])


def test_the_academys_own_blends_are_reproduced():
    blends = {"F": {"INTGOV": 0.65, "LTCORP": 0.35}, "B": {"US": 0.6, "FIXED": 0.4}}
    s = esg_xl.generate(**RUN, blends=blends)
    assert_allclose(s["F"], s["FIXED"], rtol=1e-13)
    assert_allclose(s["B"], s["BALANCED"], rtol=1e-13)


@given(st.lists(st.floats(0.5, 1.5), min_size=6, max_size=6), st.floats(0.01, 0.99))
def test_a_blends_growth_lies_between_its_funds(factors, share):
    growth = np.array(factors).reshape(2, 1, 3)
    wealth = np.cumprod(np.pad(growth, ((0, 0), (0, 0), (1, 0)), constant_values=1), axis=2)
    blend = Blend("Mix", {"A": share, "B": 1 - share}).wealth({"A": wealth[0], "B": wealth[1]})
    own = blend[:, 1:] / blend[:, :-1]
    assert (growth.min(axis=0) - 1e-12 <= own).all()
    assert (own <= growth.max(axis=0) + 1e-12).all()


def test_blends_follow_the_funds_and_are_made_before_thinning():
    monthly = esg_xl.generate(**RUN)
    annual = esg_xl.generate(**RUN, step="annual", blends="blends.csv")
    assert annual.names == (*monthly.names, "Growth", "Safe")
    assert_allclose(annual["Growth"], rebalanced(monthly, GROWTH)[:, ::12])
    assert (annual.departures, annual.warnings) == ((), ())
    monthly.write("monthly", digits=12)
    converted = esg_xl.convert("monthly", "annual", step="annual", blends="blends.csv")
    assert converted.attrs["warnings"] == []
    assert_allclose(esg_xl.read("annual")["Growth"], annual["Growth"], atol=1e-9)


def test_a_set_with_no_monthly_values_is_rebalanced_at_its_own_step():
    annual = esg_xl.generate(**RUN, step="annual")
    annual.write("annual", digits=12)
    blended = esg_xl.read("annual", blends="blends.csv")
    assert_allclose(blended["Growth"], rebalanced(annual, GROWTH))
    assert codes(blended.warnings) == ["not-rebalanced-monthly"]


@pytest.mark.parametrize("files", ["separate", "single", "econsml", "parquet", "xlsx"])
def test_a_blend_is_a_fund_in_every_format_with_or_without_its_manifest(files, tmp_path):
    s = esg_xl.generate(**RUN, blends="blends.csv")
    s.write("set", files=files, digits=8)
    assert esg_xl.verify("set", regenerate=True).problems == ()
    (tmp_path / "set/manifest.json").unlink()
    stored = esg_xl.read("set")
    assert_allclose(stored["Growth"], s["Growth"], atol=1e-8)
    assert stored.info.is_fund("Growth")
    assert esg_xl.correlations(stored).loc["Safe", "INTGOV"] == pytest.approx(1)


def test_like_and_regenerate_need_no_other_file(cli, tmp_path):
    run = cli("generate", *FLAGS, "--blends", "blends.csv", "--equity-shock", "-20%", "--out", "a")
    assert "Growth = 70% US + 20% SMALL + 10% INTGOV" in run.out
    (tmp_path / "blends.csv").unlink()
    cli("verify", "a", "--regenerate")
    cli("generate", "--like", "a", "--out", "again")
    assert contents(tmp_path / "again") == contents(tmp_path / "a")
    shifted = esg_xl.generate(like="a", shift="1%")
    assert_allclose(shifted["US"], esg_xl.read("a")["US"], atol=5e-6)
    assert_allclose(shifted["Growth"], rebalanced(shifted, GROWTH))
    other = esg_xl.generate(like="a", blends={"Other": {"INT": 1}}, equity_shock=0)
    assert (other.names[-2:], other.departures) == (("BALANCED", "Other"), ())


def test_like_keeps_the_blends_of_a_conversion():
    esg_xl.generate(**RUN).write("plain")
    esg_xl.convert("plain", "blended", blends="blends.csv")
    shifted = esg_xl.generate(like="blended", shift="1%")
    assert_allclose(shifted["Growth"], rebalanced(shifted, GROWTH))


def test_edited_weights_are_caught(cli, tmp_path):
    cli("generate", *FLAGS, "--blends", "blends.csv", "--out", "a")
    manifest = json.loads((tmp_path / "a/manifest.json").read_text())
    manifest["settings"]["blends"]["Growth"].update(US=0.6, SMALL=0.3)
    (tmp_path / "a/manifest.json").write_text(json.dumps(manifest))
    assert "Growth.csv" in cli("verify", "a", "--regenerate", code=1).out


def test_a_runs_table_finds_its_blends_beside_it(cli, tmp_path):
    (tmp_path / "q").mkdir()
    shutil.move("blends.csv", "q/own.csv")
    rows = "name,start,years,scenarios,blends,like,equity shock\nbase,202512,1,2,own.csv\n"
    (tmp_path / "q/runs.csv").write_text(rows + "down,,,,,base,-20%\n")
    cli("batch", "q/runs.csv", "--out", "sets")
    down = esg_xl.read("sets/down")
    assert_allclose(down["Growth"], rebalanced(down, GROWTH), atol=1e-4)
    assert codes(down.departures) == ["equity-shock"]


@pytest.mark.parametrize(
    ("series", "names"), [("US", ("US", "Growth", "Safe")), ("safe", ("Safe",))]
)
def test_blends_are_written_unless_some_are_named(series, names):
    assert esg_xl.generate(**RUN, series=series, blends="blends.csv").names == names
    esg_xl.generate(**RUN).write("set")
    assert esg_xl.read("set", series, blends="blends.csv").names == names


@pytest.mark.parametrize(
    "text",
    [
        "Our funds, 2026\n\nFund,us,Small,intgov,Total,Notes\n Growth ,0.7,.2,10 %,100%,any\n",
        "Name;US;SMALL;INTGOV\nGrowth;0,7;20,0%;0,1\n",
        "Name,US (%),SMALL (%),INTGOV %\nGrowth,70,20,10\n",
        ",US,SMALL,INTGOV,MONEY\nGrowth,70%,20%,10%,\n",
    ],
)
def test_a_table_as_people_save_it(text, tmp_path):
    (tmp_path / "b.csv").write_text(text, encoding="utf-16")
    assert esg_xl.generate(**RUN, blends="b.csv").info.blends == (Blend("Growth", GROWTH),)


def test_a_workbook_and_a_frame():
    with xlsxwriter.Workbook("b.xlsx") as book:
        book.add_worksheet("Read me").write("A1", "Words")
        tab = book.add_worksheet("Blends")
        tab.write_row("A1", ["Name", *GROWTH])
        tab.write_row("A2", [2045, *GROWTH.values()])
    for table in ("b.xlsx", pd.DataFrame([GROWTH], index=["2045"])):
        assert esg_xl.generate(**RUN, blends=table).info.blends == (Blend("2045", GROWTH),)


@pytest.mark.parametrize(
    ("rows", "code", "cell"),
    [
        ("Name,US,SMALL\nA,70%,20%", "weights-not-100", "row 2, column A"),
        ("Name,US,SMALL\nA", "weights-not-100", "row 2, column A"),
        ("Name,US,SMALL\nA,70,30", "percent-sign-missing", "row 2, column B"),
        ("Name,US,SMALL\nA,-10%,110%", "out-of-range", "row 2, column B"),
        ("Name,US,SMALL\nA,1,N/A", "not-a-number", "row 2, column C"),
        ("Name,US\nA,0,7", "no-heading", "row 2, column C"),
        ("Name,US,SMAL\nA,1,0", "unknown-fund", "row 1, column C"),
        ("Name,US,UST_1y\nA,1,0", "unknown-fund", "row 1, column C"),
        ("Name,US,us\nA,1,0", "given-twice", "row 1, column C"),
        ("US,SMALL\n0.7,0.3", "no-heading", "row 1, column A"),
        ("Growth,0.7,0.3", "no-heading", "b.csv"),
        ("Name,US", "empty", "b.csv"),
        ("Name,US\n,1", "empty", "row 2, column A"),
        ("Name,US\nA,1\na,1", "name-taken", "row 3, column A"),
        ("Name,US\nfixed,1", "name-taken", "row 2, column A"),
        ("Name,US\nUST_1y,1", "name-taken", "row 2, column A"),
        ("Name,US\nspread,1", "name-taken", "row 2, column A"),
        ("Name,US\nCON,1", "name-taken", "row 2, column A"),
        ("Name,US\n60/40,1", "illegal-name", "row 2, column A"),
        ("Name,US\n=A1,1", "illegal-name", "row 2, column A"),
    ],
)
def test_bad_blends_are_refused_by_cell(cli, rows, code, cell, tmp_path):
    (tmp_path / "b.csv").write_text(rows + "\n")
    cli("generate", *FLAGS, "--out", "set")
    for command in (("generate", *FLAGS), ("convert", "set"), ("pick", "set", "--size", 2)):
        error = cli(*command, "--blends", "b.csv", "--out", "out", code=2).error
        assert error.code == code
        assert error.field.endswith(cell)
        assert not (tmp_path / "out").exists()


def test_bad_blends_from_python_name_the_blend_and_fund():
    with refused("out-of-range", "blends, Mix, INT"):
        esg_xl.generate(**RUN, blends={"Mix": {"US": 1, "INT": -1}})
    with refused("wrong-type", "blends"):
        esg_xl.generate(**RUN, blends=[0.7, 0.3])


def test_a_fund_at_zero_is_not_blended_into_a_number():
    make_set({"US": [[1, 0, 0]], "MONEY": [[1, 1, 1]]}).write("set")
    with refused("fund-at-zero", "Mix"):
        esg_xl.read("set", blends={"Mix": {"US": 0.5, "MONEY": 0.5}})


@pytest.mark.parametrize("choice", [{"scenarios": 4}, {"exclusion_test": True}, {"subset": 50}])
def test_an_equity_shock_scales_the_first_growth_factor(choice):
    run = {"start": 202512, "years": 2, "blends": "blends.csv", **choice}
    base, shocked = esg_xl.generate(**run), esg_xl.generate(**run, equity_shock="-20%")
    assert shocked.numbers.tolist() == base.numbers.tolist()
    for name in ("US", "INT", "SMALL", "AGGR"):
        assert (shocked[name][:, 0] == 1).all()
        assert_allclose(shocked[name][:, 1:], 0.8 * base[name][:, 1:])
    for name in ("UST_20y", "MONEY", "FIXED", "Safe"):
        assert (shocked[name] == base[name]).all()
    assert_allclose(shocked["BALANCED"], rebalanced(shocked, {"US": 0.6, "FIXED": 0.4}))
    assert_allclose(shocked["Growth"], rebalanced(shocked, GROWTH))
    assert shocked.departures == ("The equity funds are shocked by -20% at the start.",)
    assert shocked.warnings == ()


def test_an_equity_shock_that_cannot_apply():
    with refused("percent-sign-missing", "equity_shock"):
        esg_xl.generate(**RUN, equity_shock=-20)
    with refused("conflicting-inputs", "equity_shock"):
        esg_xl.generate(202512, new_york=True, equity_shock="-20%")
    rates_alone = esg_xl.generate(**RUN, series="UST_1y", equity_shock="-20%")
    assert codes(rates_alone.warnings) == ["input-not-used"]

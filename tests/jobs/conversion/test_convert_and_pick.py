"""From a made-up GOES file to the Academy's 19 files."""

import hashlib
import json
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from tests.made_up_goes import FUNDS, made_up_goes
from tests.support import codes, refused

MAPPING = {
    "US": "Large Cap",
    "INT": "International Diversified Equity",
    "SMALL": "Small Cap",
    "AGGR": "Aggressive Equity",
    "MONEY": "Money Market",
    "INTGOV": "Int Govt Bonds",
    "LTCORP": "Long Inv Corp Bonds",
    "FIXED": "Diversified Fixed Income",
    "BALANCED": "Diversified Balanced Allocation",
}
NINETEEN = (*(f"UST_{t}" for t in esg_xl.curve(202512)), *MAPPING)
SCENARIOS = 10
GOES = made_up_goes(SCENARIOS, years=3)
RETURNS = {fund: GOES.returns(fund) for fund in FUNDS}
LONG_RATES = GOES.coupon("20 Year")


def wealth(returns):
    return np.hstack([np.ones((SCENARIOS, 1)), np.cumprod(1 + returns, axis=1)])


@pytest.fixture(autouse=True)
def goes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return GOES.write(tmp_path / "goes.csv")


def test_one_command_gives_the_19_files_and_says_where_they_came_from(cli, goes, tmp_path):
    with zipfile.ZipFile("goes.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(goes, "goes.csv")
    result = cli(
        "convert",
        "goes.zip",
        "--series",
        "academy",
        "--years",
        2,
        "--step",
        "quarterly",
        "--out",
        "out",
    )
    written = esg_xl.read("out")
    assert written.names == NINETEEN
    assert written.months.tolist() == list(range(0, 25, 3))
    assert_allclose(written["UST_20y"], LONG_RATES[:, :25:3])
    for fund, goes_name in MAPPING.items():
        assert_allclose(written[fund], wealth(RETURNS[goes_name])[:, :25:3], atol=5.1e-6)
        assert f"{fund:<9} {goes_name}" in result.out
    digest = hashlib.sha256((tmp_path / "goes.zip").read_bytes()).hexdigest()
    assert f"Source: goes.zip\n  SHA-256 {digest}" in result.out
    manifest = json.loads((tmp_path / "out/manifest.json").read_text())
    assert manifest["set"]["attributes"]["fund_mapping"] == MAPPING
    assert manifest["source_files"]["goes.zip"]["sha256"] == digest
    cli("verify", "out")


def test_the_two_blended_funds_stand_in_with_a_note(goes):
    GOES.write(goes, without=[MAPPING["FIXED"], MAPPING["BALANCED"]])
    s = esg_xl.read(goes, "academy")
    fixed = 0.65 * RETURNS["Int Govt Bonds"] + 0.35 * RETURNS["Long Inv Corp Bonds"]
    assert_allclose(s["FIXED"], wealth(fixed))
    assert_allclose(s["BALANCED"], wealth(0.6 * RETURNS["Large Cap"] + 0.4 * fixed))
    assert codes(s.notes).count("fund-blended") == 2
    assert s.info.attributes.fund_mapping["FIXED"] == "65% INTGOV + 35% LTCORP"


def test_a_missing_fund_is_refused_until_a_blend_defines_it(goes):
    GOES.write(goes, without=["Aggressive Equity", MAPPING["BALANCED"]])
    with refused("academy-fund-missing", "series", match="row named AGGR"):
        esg_xl.read(goes, "academy")
    blends = {
        "Own": {"AGGR": 0.5, "Mid Cap": 0.5},
        "aggr": {"Aggressive US Equity": 0.8, "SMALL": 0.2},
        "US": {"Large Cap": 0.9, "Mid Cap": 0.1},
    }
    s = esg_xl.read(goes, "academy", blends=blends)
    assert s.names == (*NINETEEN, "Own")
    aggressive = 0.8 * RETURNS["Aggressive US Equity"] + 0.2 * RETURNS["Small Cap"]
    us = 0.9 * RETURNS["Large Cap"] + 0.1 * RETURNS["Mid Cap"]
    assert_allclose(s["AGGR"], wealth(aggressive))
    assert_allclose(s["US"], wealth(us))
    assert_allclose(s["Own"], wealth(0.5 * aggressive + 0.5 * RETURNS["Mid Cap"]))
    assert_allclose(s["BALANCED"], wealth(0.6 * us + 0.4 * RETURNS[MAPPING["FIXED"]]))


def test_blends_of_each_other_are_refused(goes):
    with refused("circular-blends", "blends"):
        esg_xl.read(goes, "academy", blends={"INT": {"SMALL": 1}, "SMALL": {"INT": 1}})


def test_any_stored_set_can_be_cut_down(cli):
    base = esg_xl.generate(202512, years=3, scenarios=3)
    base.write("base", digits=7)
    flags = ("--series", "academy", "--years", 2, "--step", "annual", "--json")
    summary = cli("convert", "base", *flags, "--out", "out").json
    assert (summary["fund_mapping"], len(summary["source_files"])) == ({}, 19)
    assert (esg_xl.read("out")["INT"] == base["INT"][:, :25:12].round(7)).all()


@pytest.mark.parametrize(
    ("flags", "field"),
    [("--years 4", "years"), ("--step monthly", "step"), ("--years 1 --step quarterly", "step")],
)
def test_times_that_the_set_lacks_are_refused(cli, flags, field):
    esg_xl.generate(202512, years=3, scenarios=1, step="semiannual").write("base")
    error = cli("convert", "base", *flags.split(), "--out", "out", code=2).error
    assert (error.code, error.field) == ("month-not-in-set", field)


def test_a_set_from_memory_is_recorded_as_converted():
    esg_xl.convert(esg_xl.generate(202512, years=2, scenarios=1), "out", years=1)
    with refused("cannot-remake"):
        esg_xl.verify("out", regenerate=True)


def test_pick_ranks_on_the_whole_set_and_writes_as_convert_does(cli, tmp_path):
    (tmp_path / "b.csv").write_text("Name,US,Mid Cap\nOwn,50%,50%\n")
    flags = ("--series", "academy", "--years", 1, "--step", "annual", "--blends", "b.csv")
    numbers = cli("pick", "goes.csv", "--size", 5, "--json").json["numbers"]
    assert (
        cli("pick", "goes.csv", "--size", 5, *flags, "--json", "--out", "a").json["numbers"]
        == numbers
    )
    cli("convert", "goes.csv", "--numbers", ",".join(map(str, numbers)), *flags, "--out", "b")
    assert esg_xl.compare("a", "b", tolerance=0).attrs["ok"]
    assert esg_xl.read("a").names == (*NINETEEN, "Own")


RESULTS = {1: 50, 2: 90, 3: 10, 4: 70, 5: 70, 6: 30, 7: 100, 8: 20, 9: 60, 10: 40}


def test_pick_by_results_takes_the_middle_of_each_stratum(cli, tmp_path):
    # From high to low, ties by number: 7 2 (4) 5 9 | 1 10 (6) 8 3.
    rows = "".join(f"{number},{value},{-value}\n" for number, value in reversed(RESULTS.items()))
    (tmp_path / "r.csv").write_text("Scenario,Reserve,Other\n" + rows)
    pick = ("pick", "goes.csv", "--size", 2, "--by-results", "r.csv")
    assert cli(*pick, code=2).error.code == "several-columns"
    assert cli(*pick, "--by", "equity", code=2).error.code == "conflicting-inputs"
    result = cli(*pick, "--column", "Reserve", "--series", "US", "--out", "out")
    assert result.out == "4,6\n"
    assert "Picked: 2 of 10, ranked on the user's Reserve" in result.err
    assert esg_xl.read("out").numbers.tolist() == [4, 6]
    assert (
        cli(
            "pick",
            "goes.csv",
            "--size",
            1,
            "--by-results",
            "r.csv",
            "--column",
            "Reserve",
            "--numbers",
            "1-3",
        ).out
        == "1\n"
    )


def test_every_scenario_needs_a_result(tmp_path):
    (tmp_path / "r.csv").write_text("Scenario,Reserve\n1,5\n2,6\n4,7\n")
    with refused("result-missing", "r.csv", match="scenario 3"):
        esg_xl.pick("goes.csv", 2, by_results="r.csv")


def test_flags_that_need_out_are_not_ignored_in_silence(cli):
    result = cli("pick", "goes.csv", "--size", 2, "--years", 1, "--digits", 3)
    ignored = [notice.split()[0] for notice in result.notices if notice.code == "input-not-used"]
    assert ignored == ["--years", "--digits"]

"""Comparing sets whose rows stand in different orders, or have no scenario numbers."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import esg_xl
from esg_xl.scenarios.attributes import SetAttributes
from tests.support import ROOT, SMALL_RUN, make_set

PATHS = np.random.default_rng(0).uniform(0, 0.1, (41, 25))
RANK_ORDER = [31, 4, 40, 17, 9]


def scenarios(numbers, bare=False, paths=PATHS):
    known = {"attributes": SetAttributes(is_numbered=False)} if bare else {"numbers": numbers}
    return make_set({"UST_20y": paths[numbers], "US": 1 + PATHS[numbers]}, **known)


def both_ways(a, b):
    first, second = esg_xl.compare(a, b), esg_xl.compare(b, a)
    assert first.attrs["ok"] == second.attrs["ok"]
    assert first.beyond.tolist() == second.beyond.tolist()
    return first


@pytest.mark.parametrize("files", ["separate", "single", "econsml"])
def test_the_academys_layouts_with_no_manifest(cli, tmp_path, files):
    run = ("generate", "--start", 202512, "--years", 2, "--numbers", "17,204,9001", "--out")
    cli(*run, tmp_path / "ours")
    cli(*run, tmp_path / "theirs", "--layout", "academy", "--files", files)
    (tmp_path / "theirs/manifest.json").unlink()
    compare = ("compare", tmp_path / "theirs", tmp_path / "ours", "--set-step", "monthly")
    result = cli(*compare)
    assert "in their order" in result.err
    assert ("drift of rounded returns" in result.out) == (files == "econsml")
    assert ("FIXED, BALANCED" in result.err) == (files == "econsml")
    cli(*run, tmp_path / "ours", "--set", "US.A=0.06", "--overwrite")
    assert "scenario 17, month" in cli(*compare, code=1).out


@pytest.mark.parametrize("bare", [False, True])
def test_a_subset_in_rank_order_agrees_with_one_listed_by_number(bare):
    frame = both_ways(scenarios(RANK_ORDER), scenarios(sorted(RANK_ORDER), bare))
    assert frame.attrs["ok"]
    assert "order" in frame.attrs["warnings"][0]


def test_a_difference_is_placed_at_its_scenario_whatever_the_order():
    paths = PATHS.copy()
    paths[17, 24] += 0.01
    for order in (RANK_ORDER, sorted(RANK_ORDER)):
        frame = both_ways(scenarios(order, True, paths), scenarios(RANK_ORDER))
        assert frame.beyond.tolist() == [1, 0]
        assert frame.loc["UST_20y", ["first_scenario", "first_month"]].tolist() == [17, 24]


@settings(max_examples=15)
@given(st.permutations(RANK_ORDER).filter(lambda order: order != sorted(order)))
def test_bare_rows_in_any_other_order_are_found_but_do_not_agree(order):
    frame = both_ways(scenarios(order, bare=True), scenarios(sorted(order)))
    assert (frame.attrs["ok"], frame.differing.sum()) == (False, 0)
    assert "5 of 5 were found" in frame.attrs["mismatches"][0]


def test_a_bare_subset_is_found_in_its_full_set():
    frame = both_ways(scenarios(RANK_ORDER, bare=True), scenarios(list(range(1, 41))))
    assert (frame.attrs["ok"], frame.differing.sum(), frame.cells["US"]) == (False, 0, 5 * 25)


def test_other_scenarios_never_agree():
    assert not both_ways(scenarios([1, 2, 3], bare=True), scenarios([4, 5, 6])).attrs["ok"]
    assert "0 are in both" in both_ways(scenarios([1]), scenarios([2])).attrs["mismatches"][0]


def test_a_set_beside_itself_or_beside_an_earlier_releases_is_explained():
    old = ROOT / "tests/releases/fixtures/0.1.0/academy"
    assert "one and the same" in esg_xl.compare(old, old).attrs["warnings"][-1]
    warnings = esg_xl.compare(old, esg_xl.generate(202512, years=1, scenarios=1)).attrs["warnings"]
    assert "Corrected since the first set was made. The bond funds' Beta0" in " ".join(warnings)


def test_rates_with_no_month_0_are_compared_and_described_at_their_own_months(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--series", "UST_20y", "--out", tmp_path / "ours")
    rates = esg_xl.read(tmp_path / "ours")["UST_20y"]
    late = tmp_path / "UST_20y.csv"
    np.savetxt(late, rates[:, 1:], "%.5f", ",")
    found = cli("stats", late, "--set-step", "monthly", "--month", 12, "--json").json
    assert found["UST_20y"]["12"]["max"] == rates[:, 12].max()
    out = cli("compare", late, tmp_path / "ours", "--set-step", "monthly", code=1).out
    assert "of 168 values compared, 0 differ" in out


def test_picks_output_flags_need_out(cli, tmp_path):
    scenarios(RANK_ORDER).write(tmp_path)
    assert "--digits is ignored without" in cli("pick", tmp_path, "--size", 2, "--digits", 3).err

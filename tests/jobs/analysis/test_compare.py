import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import esg_xl
from esg_xl.jobs.analysis.compare import compare_sets
from esg_xl.scenarios.attributes import SetAttributes
from tests.support import REFERENCE, ROOT, SMALL_RUN, codes, make_set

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


def test_one_changed_digit_among_68_million(cli, tmp_path):
    cli("generate", "--start", 202512, "--out", tmp_path / "a")
    shutil.copytree(tmp_path / "a", tmp_path / "b")
    path = tmp_path / "b/SMALL.csv"
    path.write_bytes(path.read_bytes().removesuffix(b"4.88056\r\n") + b"4.88058\r\n")
    out = cli("compare", tmp_path / "a", tmp_path / "b", code=1).out
    assert "scenario 10000, month 360: 4.88056 v 4.88058" in out
    assert "of 68,590,000 values compared, 1 differ" in out
    assert cli("pick", tmp_path / "a", "--size", 50, "--json").json == {
        "numbers": REFERENCE["subset_50"]
    }
    shutil.rmtree(tmp_path)


def test_one_unit_is_within_the_tolerance_but_still_located(tmp_path):
    for name, value in (("a", 0.04730), ("b", 0.04731)):
        make_set({"UST_1y": [[0, 0], [0, value]]}).write(tmp_path / name)
    frame = esg_xl.compare(tmp_path / "a", tmp_path / "b")
    assert frame.attrs["ok"]
    assert frame.loc["UST_1y", ["differing", "largest_scenario", "largest_month"]].tolist() == [
        1,
        2,
        1,
    ]
    assert not esg_xl.compare(tmp_path / "a", tmp_path / "b", tolerance=0).attrs["ok"]


@pytest.mark.parametrize("files", ["single", "econsml", "parquet", "xlsx"])
def test_agreement_across_formats_and_digits(cli, tmp_path, files):
    cli("generate", *SMALL_RUN, "--digits", 3, "--out", tmp_path / "a")
    cli("generate", *SMALL_RUN, "--digits", 8, "--files", files, "--out", tmp_path / "b")
    assert cli("compare", tmp_path / "a", tmp_path / "b", "--json").json["tolerance"] == 0.001
    cli("compare", tmp_path / "a", tmp_path / "b", "--tolerance", "0.0001", code=1)


@pytest.mark.parametrize(
    ("flags", "words", "cells"),
    [
        ({"numbers": "5,2,90"}, "2 are in both", 2 * 25),
        ({"scenarios": 100}, "7 are in both", 7 * 25),
        ({"scenarios": 7, "step": "annual"}, "3 dates to month 24", 7 * 3),
        ({"scenarios": 7, "series": "US"}, "Only the first set has UST_3m", 7 * 25),
        ({"scenarios": 7, "rates": "spot"}, "spot", 7 * 25),
    ],
)
def test_other_shapes_are_reported_and_the_rest_compared(flags, words, cells):
    frame = esg_xl.compare(esg_xl.generate(years=2, scenarios=7), esg_xl.generate(years=2, **flags))
    assert not frame.attrs["ok"]
    assert words in frame.attrs["mismatches"][0]
    assert frame.loc["US", ["cells", "differing"]].tolist() == [cells, 0]


def test_a_bare_subset_is_compared_row_by_row(cli, tmp_path):
    for name in "ab":
        cli("generate", "--years", 1, "--subset", 50, "--out", tmp_path / name)
    (tmp_path / "b/manifest.json").unlink()
    result = cli("compare", tmp_path / "a", tmp_path / "b", "--set-step", "monthly")
    assert "paired-by-row" in result.codes


def test_a_difference_just_beyond_the_tolerance_is_not_shown_as_within_it():
    a, b = (make_set({"US": [[1, value]]}) for value in (1, 1.00100004))
    comparison = compare_sets(a, b, tolerance=0.001)
    assert not comparison.ok
    assert str(comparison.table().rows[0][4]) == "0.00100004"


@pytest.mark.parametrize("files", ["separate", "single", "econsml"])
def test_the_academys_layouts_with_no_manifest(cli, tmp_path, files):
    run = ("generate", "--start", 202512, "--years", 2, "--numbers", "17,204,9001", "--out")
    cli(*run, tmp_path / "ours")
    cli(*run, tmp_path / "theirs", "--layout", "academy", "--files", files)
    (tmp_path / "theirs/manifest.json").unlink()
    compare = ("compare", tmp_path / "theirs", tmp_path / "ours", "--set-step", "monthly")
    result = cli(*compare)
    assert "paired-by-row" in result.codes
    assert ("allowed for rounded returns" in result.out) == (files == "econsml")
    assert ("FIXED, BALANCED" in result.err) == (files == "econsml")
    cli(*run, tmp_path / "ours", "--set", "US.A=0.06", "--overwrite")
    assert "scenario 17, month" in cli(*compare, code=1).out


@pytest.mark.parametrize("bare", [False, True])
def test_a_subset_in_rank_order_agrees_with_one_listed_by_number(bare):
    frame = both_ways(scenarios(RANK_ORDER), scenarios(sorted(RANK_ORDER), bare))
    assert frame.attrs["ok"]
    assert codes(frame.attrs["warnings" if bare else "notes"]) == [
        "paired-ascending" if bare else "paired-by-number"
    ]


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
    assert "Of the 5 rows, 5 were matched" in frame.attrs["mismatches"][0]


def test_a_bare_subset_is_found_in_its_full_set():
    frame = both_ways(scenarios(RANK_ORDER, bare=True), scenarios(list(range(1, 41))))
    assert (frame.attrs["ok"], frame.differing.sum(), frame.cells["US"]) == (False, 0, 5 * 25)


def test_other_scenarios_never_agree():
    assert not both_ways(scenarios([1, 2, 3], bare=True), scenarios([4, 5, 6])).attrs["ok"]
    assert "0 are in both" in both_ways(scenarios([1]), scenarios([2])).attrs["mismatches"][0]


def test_a_set_beside_itself_or_beside_an_earlier_releases_is_explained():
    old = ROOT / "tests/releases/fixtures/0.1.0/academy"
    assert esg_xl.compare(old, old).attrs["warnings"][-1].code == "same-set"
    warnings = esg_xl.compare(old, esg_xl.generate(202512, years=1, scenarios=1)).attrs["warnings"]
    assert "first set was made before a correction to esg-xl. The bond funds' Beta0" in " ".join(
        warnings
    )


def test_rates_with_no_month_0_are_compared_and_described_at_their_own_months(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--series", "UST_20y", "--out", tmp_path / "ours")
    rates = esg_xl.read(tmp_path / "ours")["UST_20y"]
    late = tmp_path / "UST_20y.csv"
    np.savetxt(late, rates[:, 1:], "%.5f", ",")
    found = cli("stats", late, "--set-step", "monthly", "--month", 12, "--json").json
    assert found["UST_20y"]["12"]["max"] == rates[:, 12].max()
    out = cli("compare", late, tmp_path / "ours", "--set-step", "monthly", code=1).out
    assert "of 168 values compared, 0 differ" in out

import json
import re
import shutil

import numpy as np
import openpyxl
import pytest

import esg_xl
from esg_xl.cli import run
from tests.support import ROOT, codes, make_set, refused

STEPS = ["curve", "mrp", "parameters", "scenarios"]
SMALL = {"years": 10, "scenarios": 40}


def made(start=202512, **flags):
    return esg_xl.generate(start=start, **{k: v for k, v in (SMALL | flags).items() if v})


def figures(scenarios):
    """In the order of explain's rows."""
    return np.array(
        [
            [values.mean(), *np.percentile(values, [5, 50, 95])]
            for name in ("UST_20y", "UST_1y", "US")
            for values in scenarios[name][:, [12, 60, 120]].T
        ]
    ).ravel()


def moved(frame):
    return [step for step in STEPS if frame[step].any()]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets")
    for name, start in (("old", "202412"), ("new", "202512")):
        flags = ["--start", start, "--years", "10", "--scenarios", "40"]
        assert run(["generate", *flags, "--out", str(folder / name)]) == 0
    return folder


def test_each_effect_is_the_gap_between_two_runs_made_apart():
    curve, beta = esg_xl.curve(202512), {"Beta1": 0.008}
    runs = [
        made(202412),
        made(202412, curve=curve),
        made(202412, curve=curve, mrp="4%"),
        made(202412, curve=curve, mrp="4%", set=beta),
        made(202512, set=beta, scenarios=None, numbers="21-70"),
    ]
    frame = esg_xl.explain(runs[0], runs[-1])
    levels = np.array([figures(scenarios) for scenarios in runs])
    assert list(frame.columns) == ["old", *STEPS, "new"]
    np.testing.assert_allclose(frame[STEPS].T, np.diff(levels, axis=0), atol=1e-14)
    np.testing.assert_allclose(frame[["old", "new"]].T, levels[[0, -1]], atol=1e-15)
    assert frame.attrs["inputs"]["Beta1"] == {"old": 0.00509, "new": 0.008}
    assert frame.attrs["inputs"]["mrp"] == {"old": 0.0375, "new": 0.04}
    assert "40 scenarios and the new set has 50, with 20 in common" in " ".join(
        frame.attrs["summary"]
    )


@pytest.mark.parametrize(
    ("flags", "steps", "named"),
    [
        ({}, [], None),
        ({"shift": "100bp"}, ["curve"], "curve 20y"),
        ({"mrp": "5%"}, ["mrp"], "mrp"),
        ({"set": {"Sigma3": 0.2}}, ["parameters"], "Sigma3"),
        ({"set": {"US.B": 0.5}}, ["parameters"], "US.B"),
        ({"set": {"INT.B": 0.5}}, ["parameters"], "INT.B"),
        ({"rng": "philox"}, ["scenarios"], "rng"),
        ({"scenarios": None, "exclusion_test": True}, ["scenarios"], "kind"),
        ({"scenarios": None, "numbers": list(range(40, 0, -1))}, [], None),
        ({"years": 12}, [], "years"),
        ({"step": "annual"}, [], "step"),
        ({"rates": "spot"}, [], "rates"),
    ],
)
def test_only_what_changed_has_an_effect(flags, steps, named):
    frame = esg_xl.explain(made(), made(**flags))
    assert moved(frame) == steps
    assert named in frame.attrs["inputs"] if named else not frame.attrs["inputs"]
    assert ("shown-as-par-yields" in codes(frame.attrs["notes"])) == (named == "rates")


def test_stored_sets_start_and_end_at_what_their_files_hold(cli, folder):
    found = cli("explain", folder / "old", folder / "new", "--json").json
    assert found["order"] == STEPS
    rows = [row for s in found["effects"].values() for m in s.values() for row in m.values()]
    assert list(found["effects"]["UST_1y"]) == ["12", "60", "120"]
    for side in ("old", "new"):
        stored = {
            name: np.loadtxt(folder / side / f"{name}.csv", delimiter=",")
            for name in ("UST_20y", "UST_1y", "US")
        }
        np.testing.assert_allclose([row[side] for row in rows], figures(stored), atol=1e-15)
    for row in rows:
        assert row["old"] + sum(row[step] for step in STEPS) == pytest.approx(row["new"], abs=1e-14)
        assert row["parameters"] == row["scenarios"] == 0


def test_the_words(cli, folder):
    text = cli("explain", folder / "old", folder / "new").out
    assert "The starting 20-year Treasury fell 7 basis points, from 4.86% to 4.79%." in text
    assert "61 basis points steeper. In this model, that pulls the 20-year rate down" in text
    assert "The mean reversion point rose 25 basis points, from 3.75% to 4.00%." in text
    assert "Both sets use the same 40 scenarios." in text
    assert "in this order: the starting curve, the mean reversion point, the parameters and" in text


@pytest.mark.parametrize("harm", ["no manifest", "edited rates", "edited settings"])
def test_no_walk_is_given_that_the_files_do_not_bear_out(cli, folder, tmp_path, harm):
    new = shutil.copytree(folder / "new", tmp_path / "new")
    manifests = list(new.glob("manifest*.json"))
    if harm == "edited rates":
        shutil.copy(folder / "old/UST_20y.csv", new)
    for path in manifests:
        if harm == "no manifest":
            path.unlink()
        elif harm == "edited settings":
            stored = json.loads(path.read_text())
            stored["settings"]["parameters"]["Beta1"] = 0.01
            path.write_text(json.dumps(stored))
    result = cli("explain", folder / "old", new, "--json", "--out", tmp_path / "page.xlsx")
    row = result.json["effects"]["UST_20y"]["12"]["mean"]
    held = np.loadtxt(new / "UST_20y.csv", delimiter=",")[:, 12].mean()
    assert (list(row), row["new"]) == (["old", "new"], pytest.approx(held))
    assert "The new set" in result.err
    assert "no split by cause" in result.err


def test_sets_in_one_folder_converted_or_kept_as_a_manifest_alone(cli, folder, tmp_path):
    expected = esg_xl.explain(folder / "old", folder / "new")
    cli("convert", folder / "old", "--out", tmp_path, "--suffix", "_A", "--files", "parquet")
    cli("convert", folder / "new", "--out", tmp_path, "--suffix", "_B", "--layout", "academy")
    frame = esg_xl.explain(tmp_path / "manifest_A.json", tmp_path / "manifest_B.json")
    np.testing.assert_allclose(frame, expected, atol=1e-15)

    (tmp_path / "kept").mkdir()
    frame = esg_xl.explain(
        shutil.copy(folder / "old/manifest.json", tmp_path / "kept"), folder / "new"
    )
    np.testing.assert_allclose(frame, expected, atol=1e-5)
    assert (codes(frame.attrs["notes"]), frame.attrs["warnings"]) == (["remade-from-manifest"], [])


def test_a_set_of_the_first_release_is_walked_under_its_own_rules():
    old = ROOT / "tests/releases/fixtures/0.1.0/academy"
    frame = esg_xl.explain(old, made())
    assert frame.attrs["inputs"]["rules"] == {"old": "0.1.0", "new": "0.2.0"}
    assert list(frame.columns) == ["old", *STEPS, "new"]


def test_the_financial_scenario_model_is_walked_and_set_beside_the_academys():
    def fsm(**changes):
        return esg_xl.fsm.generate(iterations=30, years=5, set=changes)

    for name, step in (("r0", "curve"), ("mu_q", "mrp"), ("sigma_l", "parameters")):
        assert moved(esg_xl.explain(fsm(), fsm(**{name: 0.02}))) == [step]
    frame = esg_xl.explain(made(), fsm())
    assert frame.loc[("UST_1y", 60, "mean"), "new"] == pytest.approx(
        fsm()["nominal_1y"][:, 60].mean()
    )
    assert list(frame.columns) == ["old", "new"]
    assert "continuous" in " ".join(frame.attrs["warnings"])


def test_the_new_york_seven():
    old, new = (made(start, scenarios=None, new_york=True) for start in (202412, 202512))
    assert moved(esg_xl.explain(old, new)) == ["curve"]
    assert list(esg_xl.explain(old, made()).columns) == ["old", "new"]


def test_sets_with_nothing_to_compare_are_refused():
    with refused("no-shared-series", "sets"):
        esg_xl.explain(made(), make_set({"INT": np.ones((2, 13))}))
    with refused("no-shared-months", "sets"):
        esg_xl.explain(made(), make_set({"UST_1y": np.zeros((2, 6))}))


def test_the_pages(cli, folder, tmp_path):
    sets, page, book = (folder / "old", folder / "new"), tmp_path / "a.html", tmp_path / "a.xlsx"
    cli("explain", *sets, "--out", page, "--title", "<b>Q4</b>")
    text = page.read_text("utf-8")
    assert "&lt;b&gt;Q4" in text
    assert {
        "Starting curves",
        "20-year Treasury: December 2024",
        "20-year Treasury: December 2025",
        "Mean 20-year Treasury at year 10",
    } <= set(re.findall(r'alt="(.*?)"', text))
    assert "exists already" in cli("explain", *sets, "--out", page, code=2).err
    cli("explain", *sets, "--out", book)
    assert openpyxl.load_workbook(book).sheetnames[:2] == ["Summary", "20-year Treasury"]


def test_an_old_set_that_is_the_later_one_is_pointed_out(cli, folder):
    result = cli("explain", folder / "new", folder / "old")
    assert result.codes == ["old-set-is-later"]
    assert "2025-12, which is later than the new set's 2024-12" in result.err
    assert cli("explain", folder / "old", folder / "new").codes == []


@pytest.mark.parametrize("start", [202412, 202512])
def test_the_market_moves_only_between_two_dates(start):
    text = " ".join(esg_xl.explain(made(start), made(shift="100bp")).attrs["summary"])
    assert "new curve is shifted by +100bp" in text
    assert ("market" in text) == (start == 202412)


def test_rates_that_did_not_move_get_no_tables_of_zeros(cli, folder, tmp_path):
    cli("generate", "--like", folder / "new", "--set", "US.B=0.5", "--out", tmp_path / "equity")
    sets = (folder / "new", tmp_path / "equity")
    text = cli("explain", *sets, "--out", tmp_path / "a.xlsx").out
    assert text.startswith("At year 10 the mean wealth of US equity fell")
    assert "That is due to the parameters. Both sets have the same mean and percentiles" in text
    assert "US.B from 0.56 to 0.5." in text
    assert "changes in basis points" not in text
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").sheetnames[:3] == [
        "Summary",
        "US equity",
        "Inputs",
    ]

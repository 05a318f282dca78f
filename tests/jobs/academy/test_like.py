"""A sensitivity runs on its base's scenarios."""

import json
import shutil

import pytest
from numpy.testing import assert_allclose

import esg_xl
from tests.files.imports.rates.samples import text, treasury
from tests.support import contents

SUBSET = {"years": 2, "subset": 50}
CURVE = esg_xl.curve(202512)
HIGHER = {label: round(rate + 0.0001, 6) for label, rate in CURVE.items()}


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def base():
    scenarios = esg_xl.generate(202512, **SUBSET, step="quarterly", set={"US.B": 0.5})
    scenarios.write("base", files="single", digits=7, suffix="_A", layout="academy")
    return scenarios


def test_a_shift_keeps_the_scenarios_and_the_mean_reversion_point():
    plain, up = (esg_xl.generate(202512, **SUBSET, shift=by) for by in (None, "1bp"))
    assert up.numbers.tolist() == plain.numbers.tolist()
    assert (up.curve, up.mrp) == (HIGHER, plain.mrp)
    assert (up["US"] == plain["US"]).all()
    assert up.departures == ("The starting curve is shifted by +1bp.",)
    assert not up.warnings


def test_a_shift_by_maturity_is_linear_between_and_level_beyond():
    s = esg_xl.generate(202512, years=1, scenarios=1, shift="20y=-0.25%,1y=50bp")
    between = [50 - 75 * (years - 1) / 19 for years in (2, 3, 5, 7, 10)]
    moved = [10_000 * (s.curve[label] - rate) for label, rate in CURVE.items()]
    assert_allclose(moved, [50, 50, 50, *between, -25, -25], atol=1e-7)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--shift 100", "did you mean 100bp"),
        ("--shift 0.25", "did you mean 0.25%"),
        ("--shift 1%,2%", "lacks a maturity"),
        ("--shift 40y=1%", "3m to 30y"),
        ("--shift 1y=1%,12m=2%", "only once"),
        ("--shift -950bp", "too far"),
        ("--pick-at 201403", "--subset"),
        ("--subset 50 --pick-at 203001", "pick_at"),
        ("--like nowhere", "there is no"),
        ("--like .", "no manifest"),
    ],
)
def test_bad_input(cli, flags, words):
    assert words in cli("generate", *flags.split(), "--out", "out", code=2).err


@pytest.mark.parametrize("typed", [{"curve": HIGHER}, {"mrp": "5%"}, {"set": {"Beta1": 0.05}}])
def test_a_typed_input_picks_other_scenarios_unless_it_is_like_the_base(base, typed):
    (warning,) = esg_xl.generate(202512, **SUBSET, **typed).warnings
    assert warning.code == "picked-for-own-inputs"
    assert "--like" in warning
    for again in ({}, {"subset": 50}):
        liked = esg_xl.generate(like="base", **typed, **again)
        assert liked.numbers.tolist() == base.numbers.tolist()
        assert (liked["US"] == base["US"]).all()
        assert (liked["UST_20y"] != base["UST_20y"]).any()
        assert not liked.warnings


def test_inputs_that_do_not_move_the_ranking_give_no_such_warning(base):
    assert not base.warnings
    assert not esg_xl.generate(202512, **SUBSET, curve=CURVE, mrp="4%").warnings


def test_a_subset_of_a_full_base_is_picked_as_the_base_would_pick_it(base):
    esg_xl.generate(202512, years=2, series="US", step="annual").write("full")
    liked = esg_xl.generate(like="full", subset=50, mrp="9%")
    assert (liked.numbers.tolist(), liked.names) == (base.numbers.tolist(), ("US",))


def test_rates_that_the_model_lifts_are_named_with_the_size():
    (warning,) = esg_xl.generate(202007, years=1, scenarios=1, shift="-50bp").warnings
    assert "3m is -0.41%, lifted by 42bp" in warning  # 0.09% then.
    assert "20y is 0.48%, 67bp under Minr1" in warning  # 0.98% then.


def test_the_manifest_alone_remakes_the_set(cli, base, tmp_path):
    shutil.copy("base/manifest.json", "sent to the auditor.json")
    result = cli("generate", "--like", "sent to the auditor.json", "--out", "again")
    assert "Reproduced: all 11 files" in result.out
    assert contents(tmp_path / "again") == contents(tmp_path / "base")
    esg_xl.generate(like="base").write("python")
    assert contents(tmp_path / "python") == contents(tmp_path / "base")
    assert "--like" in cli("verify", "sent to the auditor.json", code=1).err


def test_a_remake_that_differs_fails(cli, base, tmp_path):
    manifest = json.loads((tmp_path / "base/manifest.json").read_text())
    manifest["settings"]["parameters"]["INT.B"] = 0.4
    (tmp_path / "edited.json").write_text(json.dumps(manifest))
    result = cli("generate", "--like", "edited.json", "--out", "again", code=1)
    assert ": INT_A.csv." in result.out


def test_other_flags_override_and_the_result_remakes(cli, base):
    cli("generate", "--like", "base", "--shift", "-1%", "--digits", 4, "--out", "down")
    cli("generate", "--like", "down", "--years", 1, "--files", "separate", "--out", "short")
    short = esg_xl.read("short")
    assert short.months.tolist() == [0, 3, 6, 9, 12]
    assert short["UST_20y"][0, 0] == 0.0379
    assert short.numbers.tolist() == base.numbers.tolist()
    assert esg_xl.verify("short", suffix="_A", regenerate=True).problems == ()
    up = esg_xl.generate(like="down", shift="1%")
    assert up.curve["20y"] == 0.0579
    assert up.warnings[0].code == "shift-replaced"
    assert "-100bp" in up.warnings[0]


def test_a_new_start_moves_what_came_from_the_history_and_keeps_what_was_typed(base):
    rolled = esg_xl.generate(202603, like="base")
    assert (rolled.curve, rolled.mrp) == (esg_xl.curve(202603), 0.0425)
    assert rolled.numbers.tolist() == base.numbers.tolist()
    for roll in (rolled, esg_xl.generate(202603, like="base", subset=200)):
        assert (roll.warnings, roll.notes[0].code) == ((), "subset-from-other-start")
        assert "--pick-at 202603" in roll.notes[0]
    assert not esg_xl.generate(202603, like="base", pick_at=202603).warnings
    esg_xl.generate(202512, years=1, scenarios=1, curve=HIGHER, mrp="5%").write("typed")
    rolled = esg_xl.generate(202603, like="typed")
    assert (rolled.curve, rolled.mrp) == (HIGHER, 0.05)


def test_it_needs_no_history_file_again(tmp_path):
    (tmp_path / "rates.csv").write_text(text(treasury()))
    esg_xl.generate(202610, years=1, scenarios=1, history="rates.csv").write("base")
    (tmp_path / "rates.csv").unlink()
    up = esg_xl.generate(like="base", shift="1bp")
    assert up.departures == ("The starting curve is shifted by +1bp.",)


@pytest.mark.parametrize(
    "chosen",
    [
        {"deterministic": True},
        {"new_york": True, "new_york_floor": "proportionate"},
        {"numbers": "20000,4", "rng": "philox", "seed": 5},
    ],
)
def test_every_kind_of_set_can_be_shifted(chosen):
    esg_xl.generate(202512, years=1, **chosen).write("base")
    liked = esg_xl.generate(like="base", shift="-2%")
    direct = esg_xl.generate(202512, years=1, shift="-2%", **chosen)
    assert liked.numbers.tolist() == direct.numbers.tolist()
    assert all((liked[name] == direct[name]).all() for name in direct)


def test_like_takes_a_set_in_memory(base):
    for held in (base, esg_xl.read("base")):
        assert esg_xl.generate(like=held, mrp="9%").numbers.tolist() == base.numbers.tolist()


@pytest.mark.parametrize("shift", ["10y=1%", {"10y": 0.01}])
def test_one_maturity_is_not_taken_for_a_key_rate_in_silence(shift):
    (warning,) = esg_xl.generate(202512, years=1, scenarios=1, shift=shift).warnings
    assert "every maturity moves" in warning


def test_explain_does_not_take_a_shift_for_the_markets_move(cli, base):
    cli("generate", "--like", "base", "--start", 202509, "--shift", "1%", "--out", "up")
    shown = cli("explain", "base", "up").out
    assert "not the market's move alone: the new curve is shifted by +100bp" in shown
    assert "Shift of the starting curve" in shown


def test_a_converted_subset_keeps_its_subsets_file(cli, base, tmp_path):
    cli("convert", "base", "--layout", "academy", "--suffix", "_A", "--out", "converted")
    assert "only 7 decimals" in cli("convert", "base", "--digits", 9, "--out", "finer").err
    name = "ScenarioSubsets_ 202512_A.txt"
    assert contents(tmp_path / "converted")[name] == contents(tmp_path / "base")[name]

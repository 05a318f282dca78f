"""Warnings of inputs that do nothing or mislead, and runs like a stored one."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.models.fsm.parameters import CORRELATIONS, PARAMETERS
from tests.support import ROOT, refused


def tiny(**flags):
    return esg_xl.fsm.generate(**{"iterations": 4, "years": 1, "workers": 1} | flags)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--set min_q=0", "min_q is ignored, since bound_q is off"),
        ("--set min_q=-2%", "min_q is ignored"),
        ("--set min_r=0", "min_r is ignored, since bound_r is off"),
        ("--set mu_y=3%", "mu_y is ignored, since kappa_y is 0"),
        ("--inflation-scenario 4% --set bound_q=yes", "bound_q is ignored, since the inflation"),
        ("--inflation-scenario 4% --set sigma_q=0.08", "sigma_q shapes only the yield curves"),
        ("--rate-scenario ny2 --set sigma_l=0.03", "sigma_l shapes only the starting curve"),
        (
            "--rate-scenario ny2 --set Correl.real_rate.real_level=0",
            "real_level shock has no effect",
        ),
        ("--rate-scenario 1%,2%,3%", "rate_scenario is ignored after year 2"),
        ("--equity-scenario 1+=5% --set large.mean_low=0", "equity scenario fixes every year"),
        ("--equity-scenario 1=5% --series real_1y", "equity_scenario is ignored"),
        ("--equity-scenario 1=5% --small-stocks-too --series large_stocks", "small_stocks_too is"),
        ("--rate-scenario ny2 --series inflation_1y", "rate_scenario is ignored"),
        ("--inflation-scenario 4% --series real_1y", "inflation_scenario is ignored"),
        ("--rate-scenario ny2 --series nominal_1y --seed 3", "seed is ignored"),
        ("--start 202512 --series unemployment", "The starting curve is ignored"),
        ("--start 202512 --set r0=1%", "r0 is ignored, since it is fitted"),
        ("--inflation 3% --set q0=2.5%", "q0 is ignored"),
        (f"--curve {'4%,' * 9}4% --history none.csv", "history is ignored"),
        (f"--curve {'4%,' * 9}4% --start 202512", "30-year rate is ignored"),
        ("--start 2026-09-15", "2026-09-30|month-end|end of"),
        ("--start 202112 --inflation 7%", "20-year yield misses the market's by 93 basis points"),
    ],
)
def test_the_command_and_the_manifest_warn(cli, tmp_path, flags, words):
    said = cli("fsm", "--iterations", 2, "--years", 2, *flags.split(), "--out", tmp_path).err
    assert re.search(words, " ".join(said.split()))
    assert re.search(words, " ".join(esg_xl.read(tmp_path).warnings))


def test_sound_runs_have_no_warning():
    assert not tiny(start=202512, inflation="2.7%").warnings
    assert not tiny(set={"min_q": 0, "bound_q": True}).warnings
    assert not tiny(set=PARAMETERS.defaults(), series="unemployment").warnings
    assert not tiny(set={"y0": 0.03}, series="small_stocks_total").warnings


# Bounds that bite, regimes that switch often, and rates that go negative within the year.
LIVELY = {"min_q": 0.03, "min_r": 0.02, "mu_y": 0.03, "re0": 0.01, "q0": -0.02, "r0": -0.03}
LIVELY |= {
    f"{size}.p_{way}": 0.4 for size in ("large", "small") for way in ("low_high", "high_low")
}
PROCESS_PARAMETERS = [p for p in PARAMETERS if p.group != CORRELATIONS]


@pytest.mark.parametrize(
    ("flags", "changes"),
    [
        ({}, {}),
        ({"series": "real_1y,dividend_yield"}, {"kappa_y": 1, "bound_r": True}),
        ({"series": "real_1m"}, {"no_negative_nominal": True}),
        ({"series": "inflation_1y,real_estate"}, {"bound_q": True, "kappa_re": 0}),
        ({"series": "unemployment", "inflation_scenario": "4%"}, {"phi_u": 1}),
        ({"series": "unemployment"}, {"alpha_u": 0}),
        ({"series": "nominal_1y", "rate_scenario": "1%"}, {"bound_r": True}),
        ({"series": "real_1y", "rate_scenario": "ny5"}, {}),
        ({"series": "large_stocks", "rate_scenario": "1%"}, {"large.p_low_high": 0}),
        ({"series": "small_stocks", "inflation_scenario": "1%"}, {"small.p_high_low": 0}),
        ({"series": "large_stocks_total", "equity_scenario": "1+=5%"}, {}),
    ],
)
def test_a_parameter_is_called_ignored_just_when_it_changes_no_value(flags, changes):
    values = PARAMETERS.defaults() | LIVELY | changes
    base = tiny(**flags, params=values)
    for p in PROCESS_PARAMETERS:
        value = values[p.name]
        other = not value if p.kind == "switch" else value * 0.5 or 0.3
        s = tiny(**flags, params=values, set={p.name: other})
        same = all(np.allclose(s[name], base[name], rtol=0, atol=1e-14) for name in s)
        warned = any(warning.startswith(f"{p.name} is ignored") for warning in s.warnings)
        assert warned == same, p.name


def test_draws_are_the_normals_that_made_the_paths(cli, tmp_path):
    flags = ("--iterations", 3, "--years", 2, "--step", "annual", "--digits", 12)
    cli("fsm", *flags, "--files", "separate,draws", "--out", tmp_path)
    lines = (tmp_path / "NormalDraws.csv").read_text().splitlines()
    assert lines[1].startswith('"// Scenario","Month","inflation","real_rate"')
    draws = np.loadtxt(lines[2:], delimiter=",").reshape(3, 25, 12)
    assert (draws[..., 1] == np.arange(25)).all()
    walked = 0.015 * np.exp(0.13 / np.sqrt(12) * draws[:, 1:, 9].cumsum(axis=1))
    assert_allclose(esg_xl.read(tmp_path)["dividend_yield"][:, 1:], walked[:, 11::12], atol=1e-11)
    cli("verify", tmp_path, "--regenerate")


def test_stocks_with_dividends_come_on_request(cli, tmp_path):
    assert "large_stocks_total" not in tiny().names
    names = "large_stocks,large_stocks_total,small_stocks,small_stocks_total,dividend_yield"
    s = tiny(series=names, equity_scenario="2=10%", years=3)
    for price in ("large_stocks", "small_stocks"):
        before, total = (s[n][:, 1:] / s[n][:, :-1] for n in (price, f"{price}_total"))
        assert_allclose(total - before, s["dividend_yield"][:, :-1] / 12, atol=1e-14)
    s.write(tmp_path)
    cli("verify", tmp_path, "--regenerate")
    assert "large_stocks_total" in esg_xl.read(tmp_path).info.funds


def test_like_alone_remakes_a_set_even_of_the_first_release(cli, tmp_path):
    stored = ROOT / "tests/releases/fixtures/0.1.0/fsm/manifest.json"
    assert "Reproduced: all" in cli("fsm", "--like", stored, "--out", tmp_path).out


@pytest.mark.parametrize(
    "change",
    [
        {"set": {"mu_q": 0.03, "sigma_u": 0.01}},
        {"inflation": "3%"},
        {"start": 202412},
        {"years": 2, "series": "real_1y"},
        {"equity_scenario": "", "small_stocks_too": False},
        {"curve": [0.04] * 10},
    ],
)
def test_like_changes_only_what_is_given(tmp_path, change):
    flags = {"iterations": 5, "years": 1, "seed": 8, "start": 202512, "inflation": "2.7%"}
    flags |= {"equity_scenario": "1=150%", "small_stocks_too": True, "set": {"sigma_u": 0.01}}
    esg_xl.fsm.generate(**flags).write(tmp_path)
    liked, direct = esg_xl.fsm.generate(like=tmp_path, **change), tiny(**flags | change)
    assert (liked.names, liked.departures) == (direct.names, direct.departures)
    assert all((liked[name] == direct[name]).all() for name in direct)


def test_like_says_when_the_draws_are_others(tmp_path):
    tiny(start=202512).write(tmp_path)
    assert "not those of" in esg_xl.fsm.generate(like=tmp_path, iterations=5).warnings[0]
    unfitted = esg_xl.fsm.generate(like=tmp_path, set={"r0": 0.02})
    assert unfitted.info.run.parameters["r0"] == 0.02


def test_like_keeps_a_typed_curve_or_asks(tmp_path):
    tiny(start=202512, curve=[0.04] * 10).write(tmp_path)
    assert "history's 2025-12" in esg_xl.fsm.generate(like=tmp_path, years=2).departures[-1]
    with refused("conflicting-inputs", "like"):
        esg_xl.fsm.generate(like=tmp_path, start=202412)

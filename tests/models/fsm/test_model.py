import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import ndtr

import esg_xl
from esg_xl.fsm import generate
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.sampling import LatinHypercube
from esg_xl.models.fsm.yields import term
from esg_xl.scenarios.series import FSM_TERMS
from tests.support import contents

DEFAULTS = PARAMETERS.defaults()
# Exact mean and standard deviation in percent, by month.
MOMENTS = {
    "inflation_1y": {12: (3.52, 2.77), 21: (3.85, 3.24), 120: (4.75, 3.72)},
    "inflation_10y": {12: (4.11, 0.83), 21: (4.21, 0.96), 120: (4.47, 1.11)},
    "real_1y": {12: (2.19, 1.19), 120: (2.68, 3.33)},
    "real_10y": {12: (2.38, 1.02), 120: (2.54, 2.36)},
}


def small(**flags):
    return generate(**{"iterations": 200, "years": 25} | flags)


@pytest.mark.parametrize("sampling", ["latin", "monte-carlo"])
def test_the_exact_moments(sampling):
    s = generate(iterations=40_000, years=10, step="quarterly", sampling=sampling)
    for name, by_month in MOMENTS.items():
        for month, (mean, deviation) in by_month.items():
            values = 100 * s[name][:, month // 3]
            assert values.mean() == pytest.approx(mean, abs=0.005 + 3 * deviation / 200)
            assert values.std() == pytest.approx(deviation, abs=0.005 + 3 * deviation / 283)


@pytest.mark.parametrize("changes", [{}, {"kappa_r": 0.3, "kappa_l": 0.3, "sigma_l": 0.03}])
def test_yields_against_a_monte_carlo_bond_price(changes):
    p, random, dt = DEFAULTS | changes, np.random.default_rng(5), 1 / 50
    q, r, level = (np.full(60_000, p[name]) for name in ("q0", "r0", "l0"))
    integral = np.zeros(60_000)
    for _ in range(500):
        e = random.standard_normal((3, 30_000)) * np.sqrt(dt)
        e = np.hstack([e, -e])
        integral += (q + r) * dt / 2
        q = q + p["kappa_q"] * (p["mu_q"] - q) * dt + p["sigma_q"] * e[0]
        r = r + p["kappa_r"] * (level - r) * dt + p["sigma_r"] * e[1]
        level = level + p["kappa_l"] * (p["mu_l"] - level) * dt + p["sigma_l"] * e[2]
        integral += (q + r) * dt / 2
    priced = -np.log(np.exp(-integral).mean()) / 10
    assert small(set=changes)["nominal_10y"][0, 0] == pytest.approx(priced, abs=0.0002)


@given(st.floats(0.01, 12), st.floats(0.01, 12), st.sampled_from([1 / 12, 1, 20]))
def test_yields_against_the_closed_form_and_quadrature(one, other, t):
    def b(kappa, t):
        return (1 - np.exp(-kappa * t)) / kappa

    def b2(t):
        return one * (b(one + other, t) - b(one, t)) / -other

    found = term(DEFAULTS | {"kappa_q": one, "kappa_r": one, "kappa_l": one + other}, t)
    inflation = (0.048 - 0.04**2 / (2 * one**2)) * (1 - b(one, t) / t)
    inflation += 0.04**2 * b(one, t) ** 2 / (4 * one * t) + 0.02 * b(one, t) / t
    variance = quad(lambda s: (0.01 * b(one, s)) ** 2 + (0.0165 * b2(s)) ** 2, 0, t)[0]
    real = 0.028 + ((0.01 - 0.028) * b(one, t) + (0.02 - 0.028) * b2(t) - variance / 2) / t
    assert_allclose([found.inflation(0.02), found.real(0.01, 0.02)], [inflation, real], atol=1e-8)


def test_equal_speeds_are_the_limit_of_unequal_ones():
    lower, equal, higher = (term(DEFAULTS | {"kappa_l": 1 + d}, 10) for d in (-1e-4, 0, 1e-4))
    assert_allclose(equal, np.add(lower, higher) / 2, atol=1e-8)


def test_with_no_volatility_every_path_is_the_expected_one():
    s = small(set={name: 0 for name in DEFAULTS if "sigma" in name} | {"large.p_low_high": 0})
    q = 0.048 + (0.025 - 0.048) * (1 - 0.4 / 12) ** np.arange(301)
    assert_allclose(
        s["inflation_1y"], np.tile(0.048 + (q - 0.048) * (1 - np.exp(-0.4)) / 0.4, (200, 1))
    )
    assert_allclose(s["large_stocks"][:, 1], 1 + 0.035 / 12 + 0.008)
    assert_allclose(s["unemployment"][:, 1], 0.061 - 0.72 * (q[1] - q[0]))
    assert_allclose(s["dividend_yield"], 0.015)
    assert_allclose(s["real_estate"], 0.023)


def test_the_papers_year_ten_percentiles_and_the_real_estate_gap():
    s = generate(years=10)
    tails = {name: np.percentile(s[name][:, 120], [1, 99]) for name in s}
    assert_allclose(tails["dividend_yield"], [0.006, 0.039], rtol=0.06)
    assert_allclose(tails["unemployment"], [0.035, 0.087], atol=0.0015)
    # The process's own stationary range; the paper has 3.0% to 16.1% a year.
    deviation = 0.013 / np.sqrt(12 * (1 - 0.9**2))
    assert_allclose(
        tails["real_estate"], 0.023 + np.array([-2.326, 2.326]) * deviation, atol=0.0012
    )


@settings(max_examples=20)
@given(st.integers(1, 3000), st.integers(0, 10**15))
def test_latin_hypercube_has_one_draw_in_each_stratum(paths, seed):
    uniforms = LatinHypercube(paths, 3, 5, seed).uniforms(np.arange(1, paths + 1))
    assert (np.arange(paths) == np.sort((uniforms * paths).astype(int), axis=0).T).all()


def test_the_strata_show_in_the_first_months_inflation():
    s = small(set={"q0": 0.048})
    weight = (1 - np.exp(-0.4)) / 0.4
    shocks = (s["inflation_1y"][:, 1] - s["inflation_1y"][:, 0]) / weight / (0.04 / np.sqrt(12))
    assert sorted((200 * ndtr(shocks)).astype(int)) == list(range(200))


@pytest.mark.parametrize("sampling", ["latin", "monte-carlo"])
def test_the_seed_alone_decides_the_draws(sampling):
    s = small(sampling=sampling, seed=4)
    shorter = small(sampling=sampling, seed=4, years=3, step="annual", workers=1)
    assert all((shorter[name] == s[name][:, :37:12]).all() for name in s)
    assert (small(sampling=sampling, seed=5)["real_1y"][:, 1:] != s["real_1y"][:, 1:]).all()


def changed(**flags):
    base, s = small(), small(**flags)
    return s, {name.partition("_")[0] for name in s if (s[name] != base[name]).any()}


def test_a_rate_scenario_is_hit_by_way_of_the_real_rate():
    s, moved = changed(rate_scenario="1%,-2%,3%")
    assert moved == {"nominal", "real", "large", "small"}
    for label in FSM_TERMS:
        nominal = s[f"nominal_{label}"]
        assert_allclose(
            nominal - nominal[0, 0], [[0] + [0.01] * 12 + [-0.02] * 12 + [0.03] * 276] * 200
        )
        assert_allclose(s[f"real_{label}"] + s[f"inflation_{label}"], nominal, atol=1e-15)


def test_new_york_rate_scenarios():
    rising, falling = (small(rate_scenario=name)["nominal_5y"][7] for name in ("NY2", "ny5"))
    assert_allclose(rising[[1, 12, 13, 120, 300]] - rising[0], [0.005, 0.005, 0.01, 0.05, 0.05])
    assert falling[-1] == pytest.approx(falling[0] / 2)


def test_an_inflation_scenario():
    s, moved = changed(inflation_scenario=["10%", 0.09])
    assert moved == {"inflation", "nominal", "large", "small", "unemployment"}
    weight = (1 - np.exp(-0.4)) / 0.4
    q = 0.025 + (s["inflation_1y"] - s["inflation_1y"][0, 0]) / weight
    assert_allclose(q, [[0.025] + [0.1] * 12 + [0.09] * 288] * 200)
    assert "expect inflation to return to mu_q" in s.warnings[0]
    assert not small(inflation_scenario="5%").warnings


@pytest.mark.parametrize("both", [False, True])
def test_an_equity_scenario_leaves_the_other_years_alone(both):
    s, moved = changed(equity_scenario="10=-50%,20+=120%", small_stocks_too=both)
    assert moved == ({"large", "small"} if both else {"large"})
    ours, base = (x["large_stocks"][:, 12::12] / x["large_stocks"][:, :-1:12] for x in (s, small()))
    base[:, 9], base[:, 19:] = 0.5, 2.2
    assert_allclose(ours, base)


def test_bounds_and_the_ban_on_negative_nominal_rates():
    s, moved = changed(set={"no_negative_nominal": True})
    assert moved == {"nominal", "real", "large", "small"}
    for label in FSM_TERMS:
        assert (s[f"nominal_{label}"] == np.maximum(small()[f"nominal_{label}"], 0)).all()
    bounded = small(set={"bound_q": True, "bound_r": "yes", "min_r": 0})
    assert bounded["inflation_1m"].min() == pytest.approx(-0.02, abs=0.0012)
    assert bounded["real_1m"].min() == pytest.approx(0, abs=0.005)


def test_starting_from_a_history_month(cli, tmp_path):
    flags = ("--start", 202512, "--inflation", "2.7%", "--iterations", 9, "--years", 1)
    assert "Implied nominal  Actual" in cli("fsm", *flags, "--out", tmp_path).out
    s = esg_xl.read(tmp_path)
    assert s["inflation_1m"][0, 0] == pytest.approx(0.027, abs=0.0005)
    for label, spot in (("3m", 0.0370), ("5y", 0.0378), ("20y", 0.0513)):
        assert s[f"nominal_{label}"][0, 0] == pytest.approx(np.log1p(spot), abs=0.002)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (
            "--set Correl.inflation.real_rate=0.9 --set Correl.inflation.real_level=-0.9",
            "real_level",
        ),
        ("--set large.p_low_high=1.1", "large.p_low_high"),
        ("--set small.p_low_high=0 --set small.p_high_low=0", "small.p_high_low"),
        ("--rate-scenario ny8", "ny1 to ny7"),
        ("--rate-scenario 1%,3", "rate_scenario year 2"),
        ("--inflation-scenario 3%,,4%", "inflation_scenario year 2"),
        ("--equity-scenario 10=-50", "did you mean -50%"),
        ("--equity-scenario 10=-100%", "year 10"),
        ("--equity-scenario 51=5%", "1 to 50"),
        ("--equity-scenario 5+=5%,7=1%", "overlaps"),
        ("--small-stocks-too", "needs an equity scenario"),
        ("--iterations 1000000", "monte-carlo"),
        ("--series US", "not in this set"),
        ("--files single", "separate"),
    ],
)
def test_bad_input_is_refused_by_name(cli, tmp_path, flags, words):
    assert words in cli("fsm", *flags.split(), "--out", tmp_path / "out", code=2).err
    assert not list(tmp_path.iterdir())


def test_the_shared_writers_manifest_and_analysis(cli, tmp_path):
    flags = "--iterations 30 --years 11 --rate-scenario ny3 --equity-scenario 2=150% --start 202512"
    flags += " --series nominal_1y,large_stocks --files separate,parquet,econsml --workers"
    for workers in (1, 3):
        cli("fsm", *flags.split(), workers, "--out", tmp_path / str(workers))
    assert contents(tmp_path / "1") == contents(tmp_path / "3")
    cli("verify", tmp_path / "1", "--regenerate")
    cli("compare", tmp_path / "1", tmp_path / "3/AAA scenarios.xml")
    cli("report", tmp_path / "1", "--out", tmp_path / "report.html")
    assert "1-year nominal" in (tmp_path / "report.html").read_text()
    varied = ("--model", "fsm", "--vary", "mu_q=4.8%,3%", "--years", 1, "--below", 0, "--json")
    cases = [case["inflation_1y"]["12"] for case in cli("sensitivity", *varied).json.values()]
    assert cases[0]["mean"] - cases[1]["mean"] == pytest.approx(0.0081, abs=0.0002)
    assert cases[0]["below"] == pytest.approx(ndtr(-3.52 / 2.77), abs=0.015)

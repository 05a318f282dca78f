from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.special import ndtri

import esg_xl
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.models import generator_for
from esg_xl.models.academy.generator import FUND_DRAWS, RATE_DRAWS
from esg_xl.models.academy.parameters import FUND_SHOCKS, PARAMETERS
from esg_xl.models.academy.picker import pick
from esg_xl.models.academy.uniforms import FUND_STREAM, RATE_STREAM, academy_uniforms
from esg_xl.numerics.normals import inverse_normal
from esg_xl.numerics.philox import philox_uniforms
from esg_xl.treasury.curves import UST_SERIES
from tests.models.academy import plain_model


@given(st.integers(1, 10_000))
def test_uniforms_follow_the_recipe(number):
    drawn = academy_uniforms(np.array([number]), FUND_STREAM, 100)[0].T.ravel()
    assert drawn.tolist() == list(islice(plain_model.uniforms(number + 10_199), 1100))


@pytest.mark.parametrize("stream", [RATE_STREAM, FUND_STREAM])
def test_every_uniform_of_150_years_has_a_finite_normal(stream):
    for numbers in np.arange(1, 10_001).reshape(-1, 50):
        drawn = academy_uniforms(numbers, stream, 1800)
        assert 0 < drawn.min() <= drawn.max() < 1


def test_inverse_normal_is_within_acklams_stated_error():
    p = np.concatenate([np.linspace(1e-6, 1 - 1e-6, 10_000), [2**-53, 0.02425, 0.97575]])
    assert_allclose(inverse_normal(p[None])[0], ndtri(p), rtol=1.2e-9)


def test_philox_is_numpys_keyed_by_seed_and_scenario():
    drawn = philox_uniforms(np.array([5, 99_999_999]), 11, 12, seed=7, stream=1)
    generator = np.random.Generator(np.random.Philox(counter=[0, 0, 0, 1], key=[7, 99_999_999]))
    assert_allclose(drawn[1].T, generator.random((12, 11)), rtol=0, atol=2**-52)


@given(
    st.integers(0, 2**32),
    st.sampled_from([201509, 198109, 202003, 202512]),
    st.booleans(),
    st.booleans(),
)
def test_every_parameter_acts_as_the_equations_say(seed, start, rule_2008, rule_2014):
    random = np.random.default_rng(seed)
    values = {
        name: (default or 0.1) * random.uniform(0.97, 1.0)
        for name, default in PARAMETERS.defaults().items()
    }
    values |= {"Tau1": 0.03, "Rule2008": rule_2008, "MONEY.Maturity": random.uniform(0.25, 30)}
    values["Rule2014"] = rule_2014
    values |= {"Maxr1": 0.06, "Minr2": 0.002, "US.SigmaMax": 0.14, "INT.SigmaMin": 0.12}
    number = int(random.integers(1, 10_001))
    source = generator_for(AcademyInputs(start=start, years=3, numbers=number, set=values))
    made = source.chunk([number], [*source.info.names, RATE_DRAWS, FUND_DRAWS]).series

    fund_matrix = [
        [1 if a == b else values[PARAMETERS[f"Correl.{a}.{b}"].name] for a in FUND_SHOCKS]
        for b in FUND_SHOCKS
    ]
    r12, r13, r23 = (values[f"Correl{pair}"] for pair in (12, 13, 23))
    rate_matrix = [[1, r12, r13], [r12, 1, r23], [r13, r23, 1]]
    for extra, offset, matrix in ((RATE_DRAWS, 199, rate_matrix), (FUND_DRAWS, 10199, fund_matrix)):
        z = ndtri(list(islice(plain_model.uniforms(number + offset), 36 * len(matrix))))
        expected = z.reshape(36, -1) @ np.linalg.cholesky(matrix).T
        assert_allclose(made[extra][0].T, expected, atol=2e-8)

    yields = plain_model.curves(values, source.settings.curve, made[RATE_DRAWS][0].T)
    assert_allclose([made[name][0] for name in UST_SERIES], yields.T, atol=1e-13)
    for fund, expected in plain_model.wealth(values, yields, made[FUND_DRAWS][0].T).items():
        assert_allclose(made[fund][0], expected, rtol=1e-11)


@pytest.mark.parametrize("rng", [{}, {"rng": "philox", "seed": 3}])
def test_a_scenario_depends_on_its_number_alone(rng):
    full = esg_xl.generate(202512, years=5, **rng)
    subset = esg_xl.generate(202512, years=5, subset=200, **rng)
    shorter = esg_xl.generate(202512, years=3, numbers="9,3", step="quarterly", **rng)
    for name in full:
        assert (subset[name] == full[name][subset.numbers - 1]).all()
        assert (shorter[name] == full[name][[8, 2], :37:3]).all()


def test_spot_rates_leave_the_funds_alone_and_count_held_curves():
    par = esg_xl.generate(202512, scenarios=2000, series=["LTCORP"])
    spot = esg_xl.generate(202512, scenarios=2000, series=["LTCORP", "UST_30y"], rates="spot")
    assert (par["LTCORP"] == spot["LTCORP"]).all()
    assert np.isfinite(spot["UST_30y"]).all()
    assert "last valid spot rate" in spot.warnings[0]


def test_held_spot_rates_are_named_by_scenario_with_the_most_extreme():
    run = {"start": 202512, "numbers": "4001-5000", "series": UST_SERIES}
    par, spot = (esg_xl.generate(**run, rates=kind) for kind in ("bond", "spot"))
    curves = np.array([par[name] for name in UST_SERIES])
    to_half_years = [np.interp(np.arange(1, 61) / 2, plain_model.MATURITIES, w) for w in np.eye(10)]
    annuity, held = 0, False
    for coupon in np.tensordot(np.transpose(to_half_years), curves, 1) / 2:
        price = (1 - coupon * annuity) / (1 + coupon)
        annuity, held = annuity + price, held | (price <= 0)
    scenarios = ", ".join(map(str, par.numbers[held.any(axis=1)]))
    worst = np.argmax(np.where(held, spot["UST_30y"] - par["UST_30y"], 0))
    rates = spot["UST_30y"].flat[worst], par["UST_30y"].flat[worst]
    for words in (
        f"On {held.sum()} curves",
        f" {scenarios}. ",
        "{:.1%} against a par yield of {:.1%}".format(*rates),
    ):
        assert words in spot.warnings[0]


def test_picker_takes_the_middle_ranks_with_ties_by_number():
    numbers = np.arange(10_000, 0, -1)
    assert pick(numbers, np.zeros(10_000), 1000).tolist() == list(range(5, 10_000, 10))
    assert pick(np.arange(1, 10), np.arange(9.0), 3).tolist() == [2, 5, 8]
    assert pick(np.arange(1, 21), np.arange(20.0), 2).tolist() == [6, 16]  # Ranks 15 and 5.


@pytest.mark.parametrize(
    "changes", [{"Sigma3": 5, "Beta3": 0}, {"AGGR.B": 100, "AGGR.C": 100}, {"Theta": 5, "Tau3": 1}]
)
def test_wild_parameters_give_an_error_or_finite_numbers(changes):
    try:
        s = esg_xl.generate(202512, years=150, scenarios=50, set=changes)
    except esg_xl.InputError as error:
        assert "overflow" in str(error)
    else:
        assert all(np.isfinite(s[name]).all() for name in s)

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import esg_xl
from esg_xl import YieldCurve, convert_curve
from esg_xl.treasury.curves import MATURITY_MONTHS
from tests.support import REFERENCE, refused


def published_formula(t, b0, b1, b2, k):
    return b0 + (b1 + b2 / k) * (1 - np.exp(-k * t)) / (k * t) - b2 / k * np.exp(-k * t)


def test_nelson_siegel():
    curve = YieldCurve("Nelson-Siegel", {"b0": 0.05, "b1": -0.02, "b2": 0.01, "k": 0.3})
    expected = published_formula(np.arange(1, 361) / 12, 0.05, -0.02, 0.01, 0.3)
    assert_allclose(curve.spot(), [0.03, *expected])


@pytest.mark.parametrize(("months", "b2"), [((240, 12), 0), ((3, 60, 360), 0.01)])
def test_ns_interp_recovers_a_curve_with_k_of_a_half(months, b2):
    points = {f"d{m:03d}": published_formula(m / 12, 0.05, -0.02, b2, 0.5) for m in months}
    assert_allclose(
        YieldCurve("NSInterp", points).spot([84]), published_formula(7, 0.05, -0.02, b2, 0.5)
    )


def test_linear_interp_and_bond_data_give_the_reference_spot_rates():
    rates = esg_xl.curve(202512).values()
    ten = YieldCurve(
        "LinearInterp", {f"d{m:03d}": r for m, r in zip(MATURITY_MONTHS, rates, strict=True)}
    )
    every = YieldCurve("BondData", {f"d{m:03d}": rate for m, rate in enumerate(ten.par())})
    for curve in (ten, every):
        assert_allclose(curve.spot(MATURITY_MONTHS), REFERENCE["spot_of_starting_curve"], atol=1e-9)
    assert ten.par([0]) == pytest.approx(0.0375)


@settings(max_examples=10)
@given(st.floats(0.001, 0.1), st.floats(-0.03, 0.03), st.floats(-0.01, 0.01))
def test_each_conversion_undoes_the_other(b0, b1, b2):
    curve = YieldCurve("Nelson-Siegel", {"b0": b0, "b1": b1, "b2": b2, "k": 0.5})
    for one, other in permutations(("par", "spot", "forward"), 2):
        converted = convert_curve(getattr(curve, one)(), one, other)
        assert_allclose(converted, getattr(curve, other)(), atol=1e-10)
    assert np.prod((1 + curve.forward(range(1, 25))) ** (1 / 24)) == pytest.approx(
        1 + curve.spot([24])
    )


@pytest.mark.parametrize(
    ("factory", "values"),
    [
        ("Spline", {}),
        ("BondData", {"d012": 1}),
        ("NSInterp", {"d012": 1}),
        ("LinearInterp", {"d999": 1}),
    ],
)
def test_a_factory_takes_only_its_own_values(factory, values):
    with pytest.raises(esg_xl.InputError):
        YieldCurve(factory, values)


@pytest.mark.parametrize(
    ("factory", "values"),
    [
        ("LinearInterp", {"d012": 3, "d120": 4}),
        ("LinearInterp", {"d012": 0.03, "d024": 0.03, "d120": 4}),
        ("LinearInterp", {"d012": 0.5}),
        ("LinearInterp", {"d012": 0.09, "d120": 0.93}),
        ("NSInterp", {"d012": [0.03, 3], "d120": 0.04}),
        ("NSInterp", {"d012": "3", "d120": "4%"}),
        ("Nelson-Siegel", {"b0": 5, "b1": -2, "b2": 1, "k": 0.4}),
        ("Nelson-Siegel", {"b0": 0.05, "b1": -2, "b2": 0, "k": 0.4}),
    ],
)
def test_percent_without_its_sign_is_refused(factory, values):
    with refused("percent-sign-missing", match=r"did you mean [\d.]+%"):
        YieldCurve(factory, values)


@pytest.mark.parametrize("kind", ["par", "spot", "forward"])
@pytest.mark.parametrize("rates", [[3] * 13, [0.04, 4, 0.04], [[0.5, 0.6]]])
def test_convert_curve_refuses_percent_too(kind, rates):
    with refused("percent-sign-missing", "rates"):
        convert_curve(rates, kind, "spot")


def test_high_rates_that_are_plainly_meant():
    assert YieldCurve("LinearInterp", {"d012": "45%", "d024": "150%"}).par([18]) == [0.975]
    assert YieldCurve("NSInterp", {"d012": 0.15, "d120": 0.17, "d360": 0.43}).spot([360]) > 0.42
    assert YieldCurve("Nelson-Siegel", {"b0": 0.05, "b1": 0, "b2": 0, "k": 2}).spot([9]) == [0.05]


@pytest.mark.parametrize("value", [np.nan, "high", None, [], True, [[0.01], [0.01, 0.02]]])
def test_what_is_no_rate_is_refused_by_name(value):
    with pytest.raises(esg_xl.InputError, match="d012"):
        YieldCurve("LinearInterp", {"d012": value})

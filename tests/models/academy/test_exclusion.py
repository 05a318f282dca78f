"""The cumulative shocks as VM-20 Appendix 1 describes them."""

import numpy as np
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.models.academy.exclusion import exclusion_shocks

SHOCKS = exclusion_shocks(360)
MONTH = np.arange(1, 361)
# The cumulative shock in standard deviations, by scenario, kind and month.
LEVEL = SHOCKS.cumsum(axis=2) / np.sqrt(MONTH)


def test_pops_hold_the_90th_or_10th_percentile():
    for scenario, (rates, equity) in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)]):
        assert_allclose(LEVEL[scenario, 0], 1.282 * rates)
        assert_allclose(LEVEL[scenario, 2], 1.282 * equity)
        assert_allclose(LEVEL[scenario + 4, 2], 1.282 * equity)


def test_waves_reach_the_percentile_in_five_years_and_return():
    assert_allclose(LEVEL[4:8, 0, 59], [1.282, 1.282, -1.282, -1.282])
    assert_allclose(LEVEL[4:8, 0, 119::120], 0, atol=1e-12)


def test_baseline_inverted_curve_and_volatile_equity():
    assert not SHOCKS[8].any()
    assert not SHOCKS[9, [0, 2]].any()
    assert (np.sign(SHOCKS[9, 1, :108]) == np.repeat([-1, 1, -1], 36)).all()
    assert (np.sign(SHOCKS[10, 2, :72]) == np.repeat([-1, 1, -1], 24)).all()


def test_the_deterministic_scenario_is_one_deviation_down_at_twenty_years():
    assert_allclose(LEVEL[11, [0, 2], 239], -1)
    assert not SHOCKS[11, :, 240:].any()


def test_delayed_pops_catch_up_by_year_twenty():
    assert not SHOCKS[12:, :, :120].any()
    assert_allclose(LEVEL[12:, 0, 239:], LEVEL[:4, 0, 239:], atol=3e-4)  # 1.414 for root two
    assert_allclose(LEVEL[12:, 2, 239:], LEVEL[:4, 2, 239:], atol=3e-4)


def test_equity_follows_the_median():
    s = esg_xl.generate(202512, years=10, exclusion_test=True)
    assert_allclose(s["US"][8, 120], 1.0754**10)
    assert_allclose(s["AGGR"][0, 1], 1.0818 ** (1 / 12) + 1.282 * 0.2508 / 12**0.5)
    assert not s.warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.models.academy.picker import significance
from esg_xl.models.academy.uniforms import FUND_STREAM, RATE_STREAM, academy_uniforms
from esg_xl.numerics.normals import inverse_normal
from esg_xl.treasury.curves import UST_SERIES
from tests.support import REFERENCE

START, MONTHS = REFERENCE["start"], REFERENCE["months"]


def close(actual, expected):
    assert_allclose(actual, expected, rtol=0, atol=1e-9)


@pytest.mark.parametrize(("seed", "stream"), [("200", RATE_STREAM), ("10200", FUND_STREAM)])
def test_random_numbers(seed, stream):
    drawn = academy_uniforms(np.array([1]), stream, 360)[0].T.ravel()
    close(drawn[:5], REFERENCE["first_uniforms"][seed])
    close(drawn[999], REFERENCE["uniform_number_1000"][seed])
    close(inverse_normal(drawn[None, :5])[0], REFERENCE["first_normals"][seed])


def test_mean_reversion_points():
    for year, expected in REFERENCE["naic_mrp_by_start_year"].items():
        assert esg_xl.mrp(f"{year}-01") == esg_xl.mrp(f"{year}-12") == expected


@pytest.mark.parametrize("number", REFERENCE["scenarios"])
def test_scenarios_and_significance(number):
    s = esg_xl.generate(START, numbers=number)
    assert set(s.names) == set(REFERENCE["scenarios"][number])
    for name, expected in REFERENCE["scenarios"][number].items():
        close(s[name][0, MONTHS], expected)
    close(significance(s["UST_20y"]), REFERENCE["significance"][number])


def test_subset():
    assert esg_xl.generate(START, subset=50).numbers.tolist() == REFERENCE["subset_50"]


def test_spot_rates():
    s = esg_xl.generate(START, years=1, scenarios=1, rates="spot")
    close([s[name][0, 0] for name in UST_SERIES], REFERENCE["spot_of_starting_curve"])


def test_exclusion_scenarios():
    s = esg_xl.generate(START, exclusion_test=True)
    for number, series in REFERENCE["exclusion"].items():
        for name, expected in series.items():
            close(s[name][int(number) - 1, MONTHS], expected)
    alone = esg_xl.generate(START, deterministic=True)
    assert alone.numbers.tolist() == [12]
    assert all((alone[name][0] == s[name][11]).all() for name in s)


def test_the_gap_is_taken_before_the_floor():
    expected = REFERENCE["UST_3m_from_201509_scenario_2"]
    close(esg_xl.generate(201509, numbers=2)["UST_3m"][0, MONTHS], expected)

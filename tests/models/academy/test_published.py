"""Figures that the American Academy of Actuaries published."""

import numpy as np
import pytest

import esg_xl


# "AAA Economic Scenario Generator: Supporting Statistics and Sensitivity Analysis", 2009.
@pytest.mark.parametrize(
    ("mrp", "long", "short"),
    [("5.5%", 17.75, 17.80), ("6.5%", 17.92, 18.28), ("4.5%", 17.52, 17.18)],
)
def test_the_six_maxima(mrp, long, short):
    s = esg_xl.generate(200812, years=10, mrp=mrp, series=["UST_20y", "UST_1y"])
    for name, published in (("UST_20y", long), ("UST_1y", short)):
        assert round(100 * s[name][:, 120].max(), 2) == published
        assert s.numbers[s[name][:, 120].argmax()] == 9934


def test_the_2008_mean_reversion_point():
    assert esg_xl.mrp(200809, formula="academy") == 0.055


# The March 2005 supplement: mean and standard deviation of wealth after 1, 5, 10 and 20 years.
WEALTH = {
    "US": [(1.089, 0.166), (1.525, 0.520), (2.321, 1.147), (5.385, 4.065)],
    "INT": [(1.095, 0.185), (1.563, 0.606), (2.445, 1.401), (5.946, 5.301)],
    "SMALL": [(1.103, 0.226), (1.626, 0.760), (2.634, 1.823), (6.933, 7.687)],
    "AGGR": [(1.117, 0.275), (1.737, 1.005), (2.958, 2.599), (8.782, 12.479)],
}


def test_fund_statistics_within_sampling_error():
    s = esg_xl.generate(202512, years=20, step="annual", series=list(WEALTH))
    for fund, rows in WEALTH.items():
        for year, (mean, deviation) in zip((1, 5, 10, 20), rows, strict=True):
            wealth = s[fund][:, year]
            # Three standard errors of the difference of two samples of 10,000.
            scale = 3 * np.sqrt(2 / len(wealth))
            assert abs(wealth.mean() - mean) < scale * deviation
            squares = (wealth - wealth.mean()) ** 2
            assert abs(wealth.std() - deviation) < scale * squares.std() / (2 * deviation)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import esg_xl
from esg_xl.analysis.statistics import percentiles
from tests.analysis.published_2009 import REVERSION_OFF, REVERSION_OFF_DISPERSION, side_by_side
from tests.support import SMALL_RUN, make_set


@given(st.integers(4, 300), st.integers(0, 2**32))
def test_against_scipy(count, seed):
    values = np.random.default_rng(seed).lognormal(size=(count, 2))
    found = esg_xl.stats(make_set({"US": values}), month=1, below=1).loc["US", 1]
    x = values[:, 1]
    expected = [stats.tstd(x), stats.skew(x, bias=False), stats.kurtosis(x, bias=False)]
    assert_allclose(found[["stdev", "skew", "kurt"]], expected, atol=1e-10)
    assert found["below"] == pytest.approx(stats.percentileofscore(x, 1, "strict") / 100)


@given(st.integers(1, 60), st.floats(0, 100), st.integers(0, 2**32))
def test_percentiles_are_numpys(count, point, seed):
    values = np.random.default_rng(seed).normal(size=(count, 3))
    points = [0, point, 100]
    assert_allclose(percentiles(values, points), np.percentile(values, points, axis=0), atol=1e-12)


def test_the_command(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path)
    assert "Correlations of monthly returns" in cli("stats", tmp_path).out
    assert list(cli("stats", tmp_path, "--json").json["US"]) == ["12", "24"]
    found = cli("stats", tmp_path, "--series", "spread", "--month", 0, "--json").json
    assert found["spread"]["0"]["mean"] == pytest.approx(0.0479 - 0.0348)
    assert (found["spread"]["0"]["stdev"], found["spread"]["0"]["skew"]) == (0, None)
    assert "200.00% for the interest rates" in cli("stats", tmp_path, "--below", 2).err
    assert "month: 120 is not in this set" in cli("stats", tmp_path, "--month", 120, code=2).err


def test_sensitivity_gives_the_academys_2009_tables():
    for _, statistic, published, ours in side_by_side():
        assert_allclose(ours, published, atol=0.005 if statistic == "max" else 0.15, rtol=0)


def test_the_2009_columns_with_mean_reversion_off_to_the_printed_digit():
    # The wider caps are not published. The upper one is inferred from the maximum.
    frame = esg_xl.sensitivity(
        case=["base", "Minr1=0.5%,Maxr1=36%"],
        start=200809,
        years=10,
        month=120,
        mrp="5.5%",
        series="UST_1y,UST_20y",
        set={"Rule2008": True, "Beta1": 0},
    ).droplevel("month")
    columns = [frame.iloc[:, 0]["UST_1y"], frame.iloc[:, 0]["UST_20y"], frame.iloc[:, 1]["UST_20y"]]
    differing = {}
    for statistic, printed in REVERSION_OFF.items():
        for i, (column, theirs) in enumerate(zip(columns, printed, strict=True)):
            value = column[statistic]
            ours = f"{value:.3f}" if statistic in ("skew", "kurt") else f"{100 * value:.2f}"
            if ours != theirs:
                differing[i, statistic] = ours
    assert differing == {(0, "min"): "0.27", (2, "kurt"): "16.639"}
    for long in columns[1:]:  # The Academy divides by the median.
        assert f"{(long.p95 - long.p5) / long['median']:.3f}" == REVERSION_OFF_DISPERSION

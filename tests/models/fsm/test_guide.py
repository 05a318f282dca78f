import numpy as np
import pytest

import esg_xl
from tests.models.fsm import guide

# 336 figures are compared. Were each to pass by chance, the worst would be this many standard
# errors out in fewer than one such guide in twenty (Bonferroni).
ALLOWED = 3.8
BASE = {(row["series"], row["year"]): row for row in guide.ROWS if not row["changes"]}
# This 95th percentile repeats the ten-year rate's, and lies under one deviation above its mean.
MISPRINT = ("sigma_r=0.02", "nominal_1y", "1", "p95")


def test_every_table_within_its_sampling_error():
    outside = []
    for row in guide.ROWS:
        published, ours, error = guide.compared(row)
        far = np.array(guide.FIGURES)[np.abs(published - ours) > ALLOWED * error]
        outside += [(row["changes"], row["series"], row["year"], name) for name in far]
    assert len(guide.ROWS) == 84
    assert outside == [MISPRINT]


def test_shifts_that_do_not_depend_on_the_draws():
    rows = [row for row in guide.ROWS if row["changes"].startswith("mu_")]
    assert len(rows) == 16
    for row in rows:
        (published, ours, _), base = guide.compared(row), BASE[row["series"], row["year"]]
        shifts = (published - guide.compared(base)[0])[0], (ours - guide.compared(base)[1])[0]
        assert shifts[0] == pytest.approx(shifts[1], abs=0.02), row


def test_month_120_would_not_give_the_guides_tenth_year_inflation():
    shift = guide.run("mu_q=0.03")["inflation_1y"][2] - guide.run("")["inflation_1y"][2]
    assert 100 * shift.mean() == pytest.approx(-1.77, abs=0.02)  # The guide has -1.08.


@pytest.mark.parametrize(("correlation", "published"), guide.RATE_CORRELATIONS.items())
def test_the_rate_correlation_table(correlation, published):
    error = (1 - published**2) / np.sqrt(guide.GUIDE_PATHS)
    assert guide.rate_correlation(correlation, 60) == pytest.approx(published, abs=2 * error)


@pytest.mark.parametrize(("correlations", "published"), guide.STOCK_CORRELATIONS.items())
def test_the_stock_correlation_table(correlations, published):
    assert guide.stock_correlation(*correlations) == pytest.approx(published, abs=0.02)


def test_the_case_that_moves_two_parameters_together():
    case = "kappa_q=0.8 sigma_q=0.08"
    rows = [row for row in guide.ROWS if row["changes"] == case]
    flags = {"model": "fsm", "iterations": 4000, "years": 2, "month": [12, 21]}
    cases = ["base", {"kappa_q": 0.8, "sigma_q": 0.08}]
    found = 100 * esg_xl.sensitivity(case=cases, series="inflation_1y,inflation_10y", **flags)
    found = found.sort_index()
    assert len(rows) == 4
    for row in rows:
        published, _, error = guide.compared(row)
        ours = found.loc[row["series"], 12 if row["year"] == "1" else 21].loc[list(guide.FIGURES)]
        assert (np.abs(published - ours.iloc[:, 1]) < ALLOWED * error).all(), row
        # The guide's two runs share their draws, so the ratio of their deviations is far surer.
        ratio = float(row["stdev"]) / float(BASE[row["series"], row["year"]]["stdev"])
        assert ours.loc["stdev"].iloc[1] / ours.loc["stdev"].iloc[0] == pytest.approx(
            ratio, abs=0.03
        )


def test_unemployment_hardly_persists():
    u = esg_xl.fsm.generate(iterations=500, years=10, series="unemployment")["unemployment"]
    assert np.corrcoef(u[:, 1:-1].ravel(), u[:, 2:].ravel())[0, 1] == pytest.approx(0.13, abs=0.03)

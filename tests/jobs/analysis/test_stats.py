import numpy as np
import pytest

import esg_xl
from esg_xl.analysis.charts import funnel
from esg_xl.jobs.analysis.stats import StatisticsChoice, set_statistics
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind
from tests.support import SMALL_RUN, make_set, refused


@pytest.fixture(scope="module")
def s():
    return esg_xl.generate(202512, years=30, scenarios=150)


def expected(a, b):
    return pytest.approx(np.corrcoef(a.ravel(), b.ravel())[0, 1])


def returns(wealth):
    return wealth[:, 1:] / wealth[:, :-1] - 1


def test_by_default_of_the_funds_monthly_returns(s):
    found = esg_xl.correlations(s)
    assert found.shape == (9, 9)
    assert found.loc["US", "LTCORP"] == expected(returns(s["US"]), returns(s["LTCORP"]))


def test_levels_changes_and_one_month(s):
    long, bonds = s["UST_20y"], s["LTCORP"]

    def found(other="LTCORP", **flags):
        return esg_xl.correlations(s, series=["ust_20y", other], **flags).loc["UST_20y", other]

    assert found() == expected(long[:, 1:], returns(bonds))
    assert found(changes=True) == expected(np.diff(long), returns(bonds))
    assert found(month=60) == expected(long[:, 60], bonds[:, 60])
    assert found(month=60, changes=True) == expected(np.diff(long)[:, 59], returns(bonds)[:, 59])
    assert found("spread", month=360) == expected(long[:, 360], (long - s["UST_1y"])[:, 360])


def test_what_does_not_vary_has_none(s):
    found = esg_xl.correlations(s, series="UST_1y,US", month=0)
    assert found.isna().all(axis=None)
    assert "UST_1y, US" in found.attrs["warnings"][0]


def test_the_command(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path)
    run, s = ("stats", tmp_path, "--correlations", "--series"), esg_xl.read(tmp_path)
    found = cli(*run, "UST_1y,US", "--month", 24, "--json").json
    assert found["US"]["UST_1y"] == expected(s["US"][:, 24], s["UST_1y"][:, 24])
    assert "returns and the other series' levels, pooled" in cli(*run, "UST_1y,US").out
    assert "--below is ignored" in cli(*run, "UST_1y,US", "--below", "1%").err
    assert "--changes is ignored" in cli("stats", tmp_path, "--changes").err
    assert "two series" in cli(*run, "US", code=2).err
    assert cli(*run, "US,INT", "--month", 12, "--month", 24).codes == ["input-not-used"]
    refusal = cli(*run, "US,INT", "--month", 0, "--changes", code=2).error
    assert (refusal.code, refusal.field) == ("no-earlier-month", "month")


def test_repeated_months_and_series_are_all_shown(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path)
    flags = ("--series", "US", "--series", "spread,INT", "--month", 24, "--month", "1,12")
    figures = cli("stats", tmp_path, *flags, "--json").json
    assert list(figures) == ["US", "spread", "INT"]
    assert [list(by_month) for by_month in figures.values()] == [["1", "12", "24"]] * 3


def test_a_users_own_fund_and_rate_are_treated_as_the_academys_are(s):
    kinds = SetAttributes(kinds={"Mine": SeriesKind.WEALTH, "Credit": SeriesKind.RATE})
    own = make_set({"US": s["US"], "Mine": s["US"], "Credit": s["UST_1y"]}, attributes=kinds)
    assert esg_xl.correlations(own).loc["US", "Mine"] == pytest.approx(1)
    assert esg_xl.correlations(own, changes=True).loc["US", "Mine"] == pytest.approx(1)
    table = set_statistics(own, StatisticsChoice(month=0)).blocks()[0]
    assert [str(row[2]) for row in table.rows] == ["1.000", "1.000", "3.48%"]
    assert funnel(own, "Mine").log_scale
    assert funnel(own, "Credit").in_percent
    with refused("percent-sign-missing", "below"):
        esg_xl.stats(own, "Credit", below=2)

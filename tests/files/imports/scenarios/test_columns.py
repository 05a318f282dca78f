"""Which columns of a table with a row per scenario and time are its times, and which are series."""

import pytest

import esg_xl
from tests.files.imports.scenarios.test_layouts import RATES, TIMES, WEALTH, long
from tests.files.table_files import save
from tests.support import refused


@pytest.mark.parametrize(
    "name", ["Target_Date", "TargetDate2040", "Mandate", "Horizon", "Duration", "Path"]
)
def test_a_fund_whose_name_sounds_like_a_label(tmp_path, name):
    rows = [[n, time, 0.04, path[time]] for n, path in enumerate(WEALTH, 1) for time in TIMES]
    s = esg_xl.read(save([["Scenario", "Month", "20y", name], *rows], tmp_path, "paths"))
    assert (s.info.funds, s[name].tolist()) == ([name], WEALTH)


@pytest.mark.parametrize(
    ("period", "times", "step"),
    [
        ("Month", [(0, 0), *((1 + n // 4, 3 * (n % 4 + 1)) for n in range(12))], 3),
        ("Month", [(0, 12), *((1, month) for month in range(1, 13))], 1),
        ("Month", [divmod(month, 12) for month in TIMES], 1),
        ("Month", [(1 + month // 12, month % 12) for month in TIMES], 1),
        ("Quarter", [(0, 0), *((1 + n // 4, f"Q{n % 4 + 1}") for n in range(12))], 3),
    ],
)
def test_a_projection_year_beside_the_period_within_it(tmp_path, period, times, step):
    s = esg_xl.read(save(long(["Year", period], times), tmp_path, "paths"))
    assert (s.months.tolist(), s["UST_20y"].tolist()) == ([step * n for n in TIMES], RATES)


def test_a_projection_year_beside_a_calendar_month_is_refused(tmp_path):
    times = [((n + 11) // 12, (8 + n) % 12 + 1) for n in TIMES]
    with refused("year-and-month-unclear", match="'Year' and 'Month'"):
        esg_xl.read(save(long(["Year", "Month"], times), tmp_path, "paths"))

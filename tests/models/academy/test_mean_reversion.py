import pytest

from esg_xl.core.months import Month
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.treasury.history import MISSING_HISTORY, History, builtin_history
from tests.support import refused


def flat(rate):
    return History(dict.fromkeys(builtin_history().rows, (rate,) * 10), "test")


@pytest.mark.parametrize("eighths", range(1, 80, 2))
def test_halves_round_up_despite_float_error(eighths):
    point = mean_reversion(flat(eighths * 0.125 / 100), Month(2025, 6))
    assert point.mrp == (eighths + 1) / 800


def test_2024_is_just_over_the_half():
    point = mean_reversion(builtin_history(), Month(2024, 1))
    assert (round(point.unrounded, 7), point.mrp) == (0.0362503, 0.0375)


def test_an_early_start_uses_what_there_is_and_says_so():
    point = mean_reversion(builtin_history(), Month(1954, 1))
    assert "9 months" in point.warnings[0]
    assert not mean_reversion(builtin_history(), Month(2004, 1)).warnings


@pytest.mark.parametrize("gone", [Month(1975, 1), Month(2024, 12)])
def test_a_missing_month_is_named(gone):
    rows = {month: row for month, row in builtin_history().rows.items() if month != gone}
    with refused(MISSING_HISTORY, "start", match=str(gone)):
        mean_reversion(History(rows, "test"), Month(2025, 12))

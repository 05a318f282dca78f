import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, day_warnings, parse_month
from esg_xl.core.values import parse_rate, parse_whole
from esg_xl.scenarios.numbering import describe_numbers, parse_numbers
from tests.support import refused


@pytest.mark.parametrize(
    "typed",
    [
        *(202512, 202512.0, np.int64(202512), 46022, 46022.75, 20251231),
        *("202512", " 2025-12 ", "2025/12", "12/2025", "12/31/2025", "31.12.2025", "12/12/2025"),
        *(
            "12/31/25",
            "Dec-25",
            "31-Dec-25",
            "31 Dec 25",
            "Dec '25",
            "DEC25",
            "31DEC2025",
            "2025m12",
        ),
        *("2025Q4", "Q4 2025", "2025-Q4", "4Q25", "4Q 2025", "q4-25", "Q4'25", "2025 Dec"),
        *("Wednesday, December 31st, 2025", "Dec 31, 25", "Dec. 2025"),
        *("Dec 2025", "december 31, 2025", "31-Dec-2025", "2025-12-01", "2025-12-31T00:00:00"),
        *(dt.date(2025, 12, 1), dt.datetime(2025, 12, 31, 23, 59), np.datetime64("2025-12-31")),
    ],
)
def test_months_as_people_write_them(typed):
    assert parse_month(typed) == Month(2025, 12)


@pytest.mark.parametrize(
    "typed",
    [
        *(202513, 202500, 2025, 20251, 202512.5, True, None, float("nan"), float("inf"), -202512),
        *("", "2025-13", "Dec 25", "03/04/2025", "2/30/2025", "Ma 2025", "Q5 2025", "2025.1"),
        *("25-Dec", "12/25", "Q4", "31-Nov-25", "Dez-25", "2025Q", "Dec 2025 or so"),
    ],
)
def test_what_is_not_plainly_a_month_is_refused(typed):
    with pytest.raises(InputError, match="start"):
        parse_month(typed)


@given(st.integers(-500, 3000))
def test_a_percentage_is_the_same_float_as_its_decimal(points):
    assert parse_rate(f"{points / 100:.2f} %", "rate") == float(f"{points}e-4")


@pytest.mark.parametrize("typed", [5.5, "5.5"])
def test_a_bare_percentage_is_questioned(typed):
    with pytest.raises(InputError, match=r"did you mean 5\.5%\?"):
        parse_rate(typed, "rate")


@pytest.mark.parametrize("typed", ["nan", "inf", "1e999", "0_1", "5,5%", "", None, True, 10**400])
def test_what_is_not_a_rate_is_refused(typed):
    with pytest.raises(InputError, match="rate"):
        parse_rate(typed, "rate")


def test_whole_numbers():
    assert {parse_whole(typed, "n", 1, 10**6) for typed in (1000, 1000.0, "1,000", "1e3")} == {1000}
    for typed in (1.5, "100%", True, 0, "1,00"):
        with pytest.raises(InputError):
            parse_whole(typed, "n", 1, 10**6)


@given(st.lists(st.integers(1, 60), min_size=1, unique=True))
def test_scenario_numbers_round_trip(numbers):
    assert list(parse_numbers(describe_numbers(numbers))) == numbers


def test_long_lists_of_numbers_are_not_spelled_out():
    numbers = parse_numbers("100000000,5-99999999,1-3")
    assert (len(numbers), numbers[:3], numbers[-1]) == (99_999_999, (100_000_000, 5, 6), 3)
    assert (4 in numbers, describe_numbers(numbers)) == (False, "100000000,5-99999999,1-3")
    with refused("given-twice", "numbers", match="scenario 70"):
        parse_numbers("1-99999999,70")


@pytest.mark.parametrize(
    ("typed", "warned"),
    [
        *((t, True) for t in ("2026-09-15", "9/29/2026")),
        *((t, True) for t in ("20260901", "2026-09-01", "15-Sep-26", dt.date(2026, 9, 15), 46280)),
        # Friday 30 October 2026 and Thursday 28 March 2024 are their months' last business days.
        *((t, False) for t in ("2026-10-30", "2026-10-31", "2024-03-28", 202609, "2026Q3")),
        *((t, False) for t in (dt.datetime(2026, 9, 1), 46266.0, "Sep-26", None, "nonsense")),
    ],
)
def test_a_day_that_is_not_a_month_end_is_pointed_out(typed, warned):
    assert len(day_warnings(typed)) == warned


@pytest.mark.parametrize("command", ["mrp", "curve"])
def test_the_look_ups_say_which_day_they_use(cli, command):
    assert "end of that month, 2026-09-30" in cli(command, "2026-09-15").err
    assert not cli(command, "2026-09-30").err

"""The edges of the cell rules, which the table in test_every_reader.py does not reach."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from esg_xl.files.cells.maturities import maturity, months_of_bare_numbers
from esg_xl.files.cells.numbers import may_be_split_amount, parse_figure, with_amounts_joined
from esg_xl.files.cells.scenario_labels import numbers_in_labels
from esg_xl.files.cells.summaries import is_summary
from esg_xl.files.cells.units import unit_named
from tests.support import refused


@pytest.mark.parametrize(
    ("numbers", "months"),
    [
        ([91, 182, 365, 730, 1095, 1825, 2555, 3650], [3, 6, 12, 24, 36, 60, 84, 120]),
        ([30, 90, 180, 360, 720, 10800], [1, 3, 6, 12, 24, 360]),
        ([60, 120, 180, 360], [60, 120, 180, 360]),
        ([1, 5, 20], [12, 60, 240]),
        (list(range(1, 361)), list(range(1, 361))),
    ],
)
def test_bare_maturities_share_one_unit(numbers, months):
    assert months_of_bare_numbers(numbers, "table") == months


@pytest.mark.parametrize("numbers", [[30, 90, 180, 360], [91, 182, 500], [4, 8, 16]])
def test_bare_maturities_of_no_clear_unit(numbers):
    with refused("unclear-maturities", "table"):
        months_of_bare_numbers(numbers, "table")


@pytest.mark.parametrize(
    "labels",
    [
        ["Down 100", "Base", "Up 100"],
        ["Up 100", "Up 200", "Up 300"],
        ["-100", "Base", "+100bp"],
        ["2025-12 run", "2025-09 run"],
        ["2025Q4", "2025Q3"],
        ["Rates 1%", "Rates 2%"],
        ["Plan 2025 low", "Plan 2025 high"],
    ],
)
def test_a_date_or_the_size_of_a_shock_is_no_scenario_number(labels):
    assert numbers_in_labels(labels) is None


def test_labels_with_two_sets_of_numbers_give_neither():
    found = numbers_in_labels(["Block 1 case 3", "Block 2 case 1", "Block 3 case 2"])
    assert not found.is_complete
    assert not found.follows_row_order


@given(st.permutations(range(1, 17)), st.sampled_from(["SERT Scenario {}", "Q4 test {}", "{}_a"]))
def test_any_order_of_labels_is_recovered(numbers, pattern):
    found = numbers_in_labels([pattern.format(number) for number in numbers])
    assert list(found.numbers) == numbers
    assert found.follows_row_order == (numbers == sorted(numbers))


@given(st.integers(100_000, 10**12))
def test_an_amount_is_joined_up_as_it_was_split(cents):
    amount = f"{cents // 100:,}.{cents % 100:02}"
    assert may_be_split_amount(*amount.split(",")[:2])
    assert with_amounts_joined(["a", *amount.split(",")]) == ["a", amount]
    assert parse_figure(amount, "cell") == cents / 100


@pytest.mark.parametrize(("cell", "decimal_comma"), [("1,025", False), ("1.025", True)])
def test_a_lone_mark_in_a_figure_is_never_taken_for_thousands(cell, decimal_comma):
    with refused("not-a-number"):
        parse_figure(cell, "cell", decimal_comma=decimal_comma)


@given(st.text("0123456789 .,%()-_#dymsScenariotP\N{SUPERSCRIPT TWO}", max_size=24))
def test_no_text_breaks_a_rule(text):
    term = maturity(text)
    assert term is None or term.number > 0
    assert is_summary(text) in (True, False)
    assert unit_named([text, text]) is unit_named([text])
    assert numbers_in_labels([text, text, text]) is None

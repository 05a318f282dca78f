"""Finds which of a set's scenarios each row of results belongs to.

A projection system often numbers its rows 1 to k, as the Academy's own files do, while a subset's
scenarios keep their numbers out of the 10,000. Nothing here is matched without saying how.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, describe_numbers
from esg_xl.scenarios.set_info import SetInfo

_MOST_RANGES_LISTED = 5


@dataclass(frozen=True)
class ScenarioMatch:
    """The scenario of each row of results."""

    positions: Sequence[int]
    """For each row of the results, its row in the set."""
    numbers: Sequence[int]
    """For each row of the results, its true scenario number."""
    notices: Sequence[Notice]


def match_scenarios(results: Amounts, info: SetInfo) -> ScenarioMatch:
    """Return each row's scenario in the set that was run, or refuse results that do not fit it."""
    numbers = results.numbers
    if numbers is None:
        return _in_the_sets_order(results, info)
    has_a_row_for_each = len(numbers) == len(info.numbers)
    if has_a_row_for_each and not info.attributes.is_numbered and not count_from_1(numbers):
        return _to_unnumbered_set(results, numbers)
    position_of = {number: position for position, number in enumerate(info.numbers)}
    strangers = [row for row, number in enumerate(numbers) if number not in position_of]
    if not strangers:
        _refuse_possible_subset(results, numbers, info)
        positions = [position_of[number] for number in numbers]
        return ScenarioMatch(positions, numbers, _doubts(results, numbers, info))
    if has_a_row_for_each and count_from_1(numbers):
        return _as_count_of_rows(results, numbers, info)
    row = strangers[0]
    raise InputError(
        results.place_of(row),
        f"the set has no scenario {numbers[row]}. The set's {len(info.numbers):,} scenarios are "
        f"{first_few(info.numbers)}, and there are {len(numbers):,} results. Give the set that "
        "was run.",
        code="scenario-not-in-set",
    )


def count_from_1(numbers: Sequence[int]) -> bool:
    """Return whether distinct numbers are 1 to k, in any order."""
    return max(numbers) == len(numbers)


def _in_the_sets_order(results: Amounts, info: SetInfo) -> ScenarioMatch:
    """Match results that have no scenario numbers."""
    if len(results) != len(info.numbers):
        raise InputError(
            results.place,
            f"has {len(results):,} rows and no scenario numbers, but the set has "
            f"{len(info.numbers):,}. Add a Scenario column, or give the set that was run.",
            code="wrong-number-of-rows",
        )
    results.refuse_unclear_order()
    text = f"{results.place} has no scenario numbers, so its rows are taken in the set's order."
    return ScenarioMatch(range(len(results)), info.numbers, [warning("row-order-assumed", text)])


def _to_unnumbered_set(results: Amounts, numbers: Sequence[int]) -> ScenarioMatch:
    """Match results that have scenario numbers to a set whose files have none."""
    if list(numbers) != sorted(numbers):
        raise InputError(
            results.place,
            "is not in order of scenario, and the set's files hold no scenario numbers. Give a set "
            "with its manifest, or put the rows in the set's order and remove their numbers.",
            code="rows-out-of-order",
        )
    notice = warning(
        "set-numbers-assumed",
        "The set's files hold no scenario numbers, so its rows are taken to be scenarios "
        f"{first_few(numbers)}, as in {results.place}.",
    )
    return ScenarioMatch(range(len(numbers)), numbers, [notice])


def _as_count_of_rows(results: Amounts, numbers: Sequence[int], info: SetInfo) -> ScenarioMatch:
    """Match results numbered 1 to k to a set whose k scenarios have other numbers."""
    notice = warning(
        "numbers-count-rows",
        f"The rows of {results.place} are numbered 1 to {len(numbers):,}, but the set's scenarios "
        f"are {first_few(info.numbers)}. The rows are matched to the set in order, so row "
        f"{len(numbers):,} is scenario {info.numbers[-1]}.",
    )
    positions = [number - 1 for number in numbers]
    return ScenarioMatch(positions, [info.numbers[position] for position in positions], [notice])


def _refuse_possible_subset(results: Amounts, numbers: Sequence[int], info: SetInfo) -> None:
    count = len(numbers)
    if count_from_1(numbers) and count in SUBSET_SIZES and len(info.numbers) == FULL_SET:
        raise InputError(
            results.place,
            f"has scenarios numbered 1 to {count:,}, but the set has all {FULL_SET:,}. The numbers "
            "may only count the rows of a subset. Give the set that was run, which has just "
            f"{count:,} scenarios.",
            code="may-be-a-subset",
        )


def _doubts(results: Amounts, numbers: Sequence[int], info: SetInfo) -> list[Notice]:
    """Return the warnings about results whose scenario numbers are all in the set."""
    notices = []
    missing = sorted(set(info.numbers) - set(numbers))
    if missing:
        text = (
            f"Only {len(numbers):,} of the set's {len(info.numbers):,} scenarios are in "
            f"{results.place}. These are missing: {first_few(missing)}."
        )
        notices.append(warning("results-missing", text))
    if count_from_1(numbers) and list(info.numbers[: len(numbers)]) != sorted(numbers):
        text = (
            f"The numbers in {results.place} are taken as scenario numbers, not as a count of the "
            f"set's rows, which run {first_few(info.numbers)}."
        )
        notices.append(warning("numbers-are-scenarios", text))
    return notices


def first_few(numbers: Sequence[int]) -> str:
    """Return scenario numbers in a few words, such as "3, 7 to 9, 15, 21, ..., 9990"."""
    ranges = describe_numbers(numbers).split(",")
    if len(ranges) > _MOST_RANGES_LISTED:
        ranges = [*ranges[: _MOST_RANGES_LISTED - 1], "...", ranges[-1]]
    return ", ".join(ranges).replace("-", " to ")

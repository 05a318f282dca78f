"""Which of a set's scenarios each row of results belongs to.

A projection system often numbers its rows 1 to k, as the Academy's own files do, while a subset's
scenarios keep their numbers out of the 10,000. Nothing here is matched without saying how.
"""

from collections.abc import Sequence
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, describe_numbers
from esg_xl.scenarios.set_info import SetInfo


class Match(NamedTuple):
    positions: Sequence[int]
    """For each row of the results, its row in the set."""
    numbers: Sequence[int]
    """For each row of the results, its true scenario number."""
    warnings: Sequence[str]


def match_scenarios(results: Amounts, info: SetInfo) -> Match:
    count, numbers = len(results), results.numbers
    if numbers is None:
        return _in_order(results, info)
    from_one = max(numbers) == count
    if not info.attributes.is_numbered and count == len(info.numbers) and not from_one:
        return _to_bare_rows(results, numbers)
    positions = {number: row for row, number in enumerate(info.numbers)}
    if all(number in positions for number in numbers):
        warnings = _doubts(results, numbers, info)
        return Match([positions[number] for number in numbers], numbers, warnings)
    if from_one and count == len(info.numbers):
        warning = (
            f"The rows of {results.place} are numbered 1 to {count:,}, but the set's scenarios are "
            f"{_first_few(info.numbers)}. They are taken as a count of the set's rows, so 1 is "
            f"scenario {info.numbers[0]}."
        )
        return Match([n - 1 for n in numbers], [info.numbers[n - 1] for n in numbers], [warning])
    row = next(row for row, number in enumerate(numbers) if number not in positions)
    raise InputError(
        results.place_of(row),
        f"the set has no scenario {numbers[row]}. Its {len(info.numbers):,} scenarios are "
        f"{_first_few(info.numbers)}, and there are {count:,} rows. Give the set that was run.",
    )


def _in_order(results: Amounts, info: SetInfo) -> Match:
    if len(results) != len(info.numbers):
        raise InputError(
            results.place,
            f"has {len(results):,} rows and no scenario numbers, but the set has "
            f"{len(info.numbers):,}. Add a Scenario column, or give the set that was run.",
        )
    if results.reordered:
        raise InputError(
            results.place,
            "has no scenario numbers, and its index shows that the rows were sorted. Put them back "
            "in the set's order, or add a Scenario column.",
        )
    warning = (
        f"No scenario numbers are in {results.place}, so its rows are taken in the set's order."
    )
    return Match(range(len(results)), info.numbers, [warning])


def _to_bare_rows(results: Amounts, numbers: Sequence[int]) -> Match:
    """The results know their scenarios, and the set's files do not."""
    if list(numbers) != sorted(numbers):
        raise InputError(
            results.place,
            "is not in order of scenario, and the set's files hold no scenario numbers. Give a set "
            "with its manifest, or put the rows in the set's order and remove their numbers.",
        )
    warning = (
        "The set's files hold no scenario numbers, so its rows are taken to be scenarios "
        f"{_first_few(numbers)}, as in {results.place}."
    )
    return Match(range(len(numbers)), numbers, [warning])


def _doubts(results: Amounts, numbers: Sequence[int], info: SetInfo) -> list[str]:
    """Of rows whose numbers are all in the set."""
    count, from_one = len(numbers), max(numbers) == len(numbers)
    if from_one and count in SUBSET_SIZES and len(info.numbers) == FULL_SET:
        raise InputError(
            results.place,
            f"has rows numbered 1 to {count:,}, which may be a count of a subset's rows, and the "
            f"set has all {FULL_SET:,}. Give the set that was run, made with --subset {count} or "
            f"--scenarios {count}.",
        )
    doubts = []
    if missing := sorted(set(info.numbers) - set(numbers)):
        doubts.append(
            f"Only {count:,} of the set's {len(info.numbers):,} scenarios are in {results.place}. "
            f"It lacks {_first_few(missing)}."
        )
    if from_one and list(info.numbers[:count]) != sorted(numbers):
        doubts.append(
            f"The numbers in {results.place} are taken as scenario numbers, not as a count of the "
            f"set's rows, which run {_first_few(info.numbers)}."
        )
    return doubts


def _first_few(numbers: Sequence[int]) -> str:
    runs = describe_numbers(numbers).split(",")
    return ", ".join(runs if len(runs) <= 5 else [*runs[:4], "...", runs[-1]]).replace("-", " to ")

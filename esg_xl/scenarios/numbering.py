"""Lists of scenario numbers, written like 1,5,20-29."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.values import parse_choice, parse_list, parse_whole

MOST_SCENARIOS = 100_000_000
# The Academy's whole set, beyond which its rate seeds would run into its fund seeds.
FULL_SET = 10_000
SUBSET_SIZES = (1000, 500, 200, 50)


@dataclass(frozen=True)
class _Runs(Sequence[int]):
    """Several long runs of numbers, which listed one by one would fill the memory."""

    runs: tuple[range, ...]

    @cached_property
    def _starts(self) -> list[int]:
        return list(accumulate(map(len, self.runs), initial=0))

    def __len__(self) -> int:
        return self._starts[-1]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.runs)

    def __contains__(self, number: object) -> bool:
        return any(number in run for run in self.runs)

    def __getitem__(self, index: Any) -> Any:
        place = range(len(self))[index]
        if isinstance(place, range):
            return tuple(self[i] for i in place)
        run = bisect_right(self._starts, place) - 1
        return self.runs[run][place - self._starts[run]]


def parse_numbers(
    value: object, field: str = "numbers", highest: int = MOST_SCENARIOS
) -> Sequence[int]:
    """Distinct scenario numbers in the order given. Long runs take no memory.

    >>> parse_numbers("7,1-3")
    (7, 1, 2, 3)
    """
    runs = []
    for item in parse_list(value):
        span = re.fullmatch(r"(\d+) *- *(\d+)", item) if isinstance(item, str) else None
        ends = span.groups() if span else (item, item)
        first, last = (parse_whole(end, field, 1, highest) for end in ends)
        if last < first:
            raise InputError(field, f"{item} runs backwards. Write {last}-{first}.")
        runs.append(range(first, last + 1))
    if not runs:
        raise InputError(field, "is empty. List scenarios like 1,5,20-29.")
    if len(runs) == 1:
        return runs[0]
    for before, after in pairwise(sorted(runs, key=lambda run: run.start)):
        if after.start < before.stop:
            raise InputError(field, f"scenario {after.start} is listed twice. List each once.")
    numbers = _Runs(tuple(runs))
    return numbers if len(numbers) > max(FULL_SET, 2 * len(runs)) else tuple(numbers)


def parse_subset_size(value: object) -> int:
    """Return the size of one of the standard subsets."""
    size = parse_whole(value, "subset", 1, MOST_SCENARIOS)
    return int(parse_choice(size, "subset", map(str, SUBSET_SIZES)))


def describe_numbers(numbers: Sequence[int]) -> str:
    """
    >>> describe_numbers([7, 1, 2, 3])
    '7,1-3'
    """
    if isinstance(numbers, _Runs):
        spans = [(run[0], run[-1]) for run in numbers.runs]
    elif isinstance(numbers, range) and numbers.step == 1:
        spans = [(numbers[0], numbers[-1])]
    else:
        spans = [(number, number) for number in numbers]
    runs: list[list[int]] = []
    for first, last in spans:
        if runs and runs[-1][1] + 1 == first:
            runs[-1][1] = last
        else:
            runs.append([first, last])
    return ",".join(f"{first}-{last}" if last > first else str(first) for first, last in runs)

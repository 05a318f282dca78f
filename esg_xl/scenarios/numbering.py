"""Lists of scenario numbers, written like 1,5,20-29."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import overload

from esg_xl.core.errors import InputError
from esg_xl.core.values import UserValue, parse_choice, parse_list, parse_whole

MOST_SCENARIOS = 100_000_000
# The Academy's whole set, beyond which its rate seeds would run into its fund seeds.
FULL_SET = 10_000
SUBSET_SIZES = (1000, 500, 200, 50)


_SPAN = re.compile(r"(\d+) *- *(\d+)")


@dataclass(frozen=True)
class _Spans(Sequence[int]):
    """Several long spans of numbers, which would fill the memory if listed one by one."""

    spans: tuple[range, ...]

    @cached_property
    def _first_positions(self) -> list[int]:
        """The position at which each span begins, and then the length of the whole."""
        return list(accumulate(map(len, self.spans), initial=0))

    def __len__(self) -> int:
        return self._first_positions[-1]

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable(self.spans)

    def __contains__(self, number: object) -> bool:
        return any(number in span for span in self.spans)

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[int]: ...
    def __getitem__(self, index: int | slice) -> int | Sequence[int]:
        positions = range(len(self))  # Indexing this handles negative indexes and bounds.
        if isinstance(index, slice):
            return tuple(self[position] for position in positions[index])
        position = positions[index]
        span = bisect_right(self._first_positions, position) - 1
        return self.spans[span][position - self._first_positions[span]]


def parse_numbers(
    value: UserValue, field: str = "numbers", highest: int = MOST_SCENARIOS
) -> Sequence[int]:
    """Return distinct scenario numbers in the order given. Long spans take no memory.

    >>> parse_numbers("7,1-3")
    (7, 1, 2, 3)
    """
    spans = [_parse_span(item, field, highest) for item in parse_list(value)]
    if not spans:
        raise InputError(field, "is empty. List scenarios like 1,5,20-29.", code="empty")
    if len(spans) == 1:
        return spans[0]
    for before, after in pairwise(sorted(spans, key=lambda span: span.start)):
        if after.start < before.stop:
            problem = f"scenario {after.start} is listed twice. List each once."
            raise InputError(field, problem, code="given-twice")
    numbers = _Spans(tuple(spans))
    saves_memory = len(numbers) > max(FULL_SET, 2 * len(spans))
    return numbers if saves_memory else tuple(numbers)


def _parse_span(item: UserValue, field: str, highest: int) -> range:
    """Return the numbers of one item of a list, such as 5 or "20-29"."""
    span = _SPAN.fullmatch(item) if isinstance(item, str) else None
    first = parse_whole(span[1] if span else item, field, 1, highest)
    last = parse_whole(span[2], field, 1, highest) if span else first
    if last < first:
        problem = f"{item} runs backwards. Write {last}-{first}."
        raise InputError(field, problem, code="backwards-span")
    return range(first, last + 1)


def parse_subset_size(value: UserValue) -> int:
    """Return the size of one of the standard subsets."""
    size = parse_whole(value, "subset", 1, MOST_SCENARIOS)
    return int(parse_choice(size, "subset", map(str, SUBSET_SIZES)))


def describe_numbers(numbers: Sequence[int]) -> str:
    """Return scenario numbers as the text that `parse_numbers` reads.

    >>> describe_numbers([7, 1, 2, 3])
    '7,1-3'
    """
    joined: list[range] = []
    for span in _spans_of(numbers):
        if joined and joined[-1].stop == span.start:
            joined[-1] = range(joined[-1].start, span.stop)
        else:
            joined.append(span)
    return ",".join(f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in joined)


def _spans_of(numbers: Sequence[int]) -> Sequence[range]:
    """Return numbers as spans, without going through a long span one number at a time."""
    if isinstance(numbers, _Spans):
        return numbers.spans
    if isinstance(numbers, range) and numbers.step == 1:
        return [numbers]
    return [range(number, number + 1) for number in numbers]

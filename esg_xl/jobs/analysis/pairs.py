"""Which scenario of one set is compared with which of the other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from esg_xl.analysis.pairing import find_rows, rows_alike
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

# Enough points of a path to tell it from any other.
_TELLING_MONTHS = 12
_IN_ORDER = "One set has no scenario numbers, so rows are compared in their order."
_ASCENDING = (
    "One set has no scenario numbers. Its rows are compared with the other's scenarios in "
    "ascending order, as the Academy lists a subset, not in that set's own order."
)


@dataclass(frozen=True)
class Pairs:
    """Each set's scenarios in the order compared; None if both are taken as they stand."""

    numbers: tuple[Sequence[int], Sequence[int]] | None = None
    mismatch: str = ""
    note: str = ""


def pair_scenarios(
    a: ScenarioSource, b: ScenarioSource, name: str, months: Sequence[int], tolerance: float
) -> Pairs:
    """By number. Where a set has none, the values of the series `name` show how its rows stand."""
    bare = [not source.info.attributes.is_numbered for source in (a, b)]
    if not any(bare):
        return _by_number(a.info, b.info)
    counts = len(a.info.numbers), len(b.info.numbers)
    if counts[0] < counts[1] or (counts[0] == counts[1] and bare[0]):
        pairs = _by_row(a, b, name, months, tolerance)
    else:
        pairs = _by_row(b, a, name, months, tolerance)
        pairs = replace(pairs, numbers=pairs.numbers and pairs.numbers[::-1])
    sizes = f"{_sizes(a.info, b.info)}." if counts[0] != counts[1] else ""
    return replace(pairs, mismatch=f"{sizes} {pairs.mismatch}".strip())


def _by_number(a: SetInfo, b: SetInfo) -> Pairs:
    lined_up = all(x == y for x, y in zip(a.numbers, b.numbers, strict=False))
    if lined_up and len(a.numbers) == len(b.numbers):
        return Pairs()
    theirs = b.numbers if isinstance(b.numbers, range) else set(b.numbers)
    shared = [number for number in a.numbers if number in theirs]
    numbers = None if lined_up else (shared, shared)
    if len(shared) < max(len(a.numbers), len(b.numbers)):
        return Pairs(numbers, f"{_sizes(a, b)}; {len(shared):,} are in both.")
    return Pairs(numbers, note="The sets list their scenarios in different orders; numbers decide.")


def _by_row(
    part: ScenarioSource, whole: ScenarioSource, name: str, months: Sequence[int], tolerance: float
) -> Pairs:
    """`part` is the smaller set, or of two equal ones the one with no numbers."""
    telling = months[:: -max(len(months) // _TELLING_MONTHS, 1)][::-1]
    ours, theirs = (source.only([name]).load(telling)[name] for source in (part, whole))
    rows, numbers = part.info.numbers, np.array(whole.info.numbers)
    as_listed = rows_alike(ours, theirs, tolerance)
    counted = all(np.array_equal(n, np.arange(len(n)) + 1) for n in (rows, numbers))
    in_order = Pairs(note="" if counted else _IN_ORDER)
    if as_listed == len(rows):
        return in_order
    found = find_rows(ours, theirs, tolerance)
    matched = int((found >= 0).sum())
    ascending = np.argsort(numbers)
    by_number = rows_alike(ours, theirs[ascending], tolerance) if len(rows) == len(numbers) else 0
    if by_number > as_listed and by_number >= matched:
        return Pairs((rows, numbers[ascending].tolist()), note=_ASCENDING)
    if matched <= max(as_listed, len(rows) // 2):
        return in_order
    if len(rows) == len(numbers):
        found[found < 0] = np.setdiff1d(np.arange(len(numbers)), found)
    paired = np.array(rows)[found >= 0].tolist(), numbers[found[found >= 0]].tolist()
    return Pairs(
        paired,
        f"The rows do not line up, and there are no scenario numbers to go by: {matched:,} of "
        f"{len(rows):,} were found by their {name} paths, and compared where they were found.",
    )


def _sizes(a: SetInfo, b: SetInfo) -> str:
    return f"The first set has {len(a.numbers):,} scenarios and the second {len(b.numbers):,}"

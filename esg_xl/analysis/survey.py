"""Gather what statistics, charts and criteria need of a set, in one pass over its chunks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from esg_xl.analysis.criteria import EQUITY_SERIES
from esg_xl.analysis.statistics import LONG_RATE, SHORT_RATE, SPREAD_OF
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, HeldSet, ScenarioSource

CRITERIA_SERIES = (*SPREAD_OF, EQUITY_SERIES)
POOLED_MONTHS = 360
"""The criteria pool the spread over months 1 to 360."""


def year_ends(info: SetInfo) -> list[int]:
    """Return a set's months that end a year, and its last month."""
    return [month for month in info.months if month % 12 == 0 or month == info.months[-1]]


def pooled_months(*sets: SetInfo) -> list[int]:
    """Return the months from 1 to 360 that all these sets hold.

    The list is empty unless every set has a spread as far as month 360.
    """
    months = set(range(1, POOLED_MONTHS + 1))
    for info in sets:
        if POOLED_MONTHS not in info.months or not set(SPREAD_OF) <= set(info.names):
            return []
        months &= set(info.months)
    return sorted(months)


class Survey:
    """Keeps a set's year-end values and the tails of its pooled spread, as its chunks go by.

    Call it with each chunk in order, or call `read`. It keeps those of `names` that the set has,
    and the series that the criteria test. `pooled` lists the months to pool the spread over.
    """

    def __init__(
        self, info: SetInfo, names: Iterable[str] = (), pooled: Sequence[int] | None = None
    ) -> None:
        self.info = info
        wanted = {*names, *CRITERIA_SERIES}
        self.names = tuple(name for name in info.names if name in wanted)
        self.pooled = pooled_months(info) if pooled is None else pooled
        count = len(info.numbers)
        self.spread = PooledSpread(count, info.months, self.pooled) if self.pooled else None
        self._months = year_ends(info)
        self._columns = _columns(info.months, self._months)
        self._values = {name: np.empty((count, len(self._months))) for name in self.names}
        self._done = 0

    def __call__(self, chunk: Chunk) -> None:
        rows = slice(self._done, self._done + len(chunk.numbers))
        for name, values in self._values.items():
            values[rows] = chunk.series[name][:, self._columns]
        self._done = rows.stop
        if self.spread:
            self.spread(chunk)

    def read(
        self,
        source: ScenarioSource,
        progress: Progress | None = None,
        watch: Sequence[Callable[[Chunk], None]] = (),
    ) -> Self:
        """Pass over a set that nothing else is reading, and take up the warnings of that pass.

        Each function in `watch` also sees every chunk.
        """
        passed = source.only(self.names).load((), progress=progress, watch=[self, *watch])
        self.take_notices(passed.info)
        return self

    def take_notices(self, passed: SetInfo) -> None:
        """Take up the notes and warnings that a set has once all its chunks have been read."""
        self.info = replace(self.info, warnings=passed.warnings, notices=passed.notices)

    def yearly(self) -> HeldSet:
        """Return the year-end values as a set, once every chunk has gone by."""
        if self._done != len(self.info.numbers):
            raise RuntimeError(
                f"The survey saw {self._done} of {len(self.info.numbers)} scenarios."
            )
        return HeldSet(replace(self.info, names=self.names, months=self._months), self._values)


class PooledSpread:
    """Finds the spread's 5th and 95th percentiles over many months, holding only its two tails."""

    def __init__(self, scenarios: int, months: Sequence[int], pooled: Sequence[int]) -> None:
        self._columns = _columns(months, pooled)
        rank = 0.05 * (scenarios * len(pooled) - 1)
        self._low = _ValueAtRank(rank)
        self._high = _ValueAtRank(rank)  # It is given the spreads with their signs reversed.

    def __call__(self, chunk: Chunk) -> None:
        long = chunk.series[LONG_RATE][:, self._columns]
        short = chunk.series[SHORT_RATE][:, self._columns]
        spread = (long - short).ravel()
        self._low.add(spread)
        self._high.add(-spread)

    def percentiles(self) -> dict[int, float]:
        """Return the 5th and 95th percentiles, under the keys 5 and 95."""
        return {5: self._low.value(), 95: -self._high.value()}


class _ValueAtRank:
    """Finds the value at a rank, counted from 0 upwards, and drops values that are too high."""

    def __init__(self, rank: float) -> None:
        self._rank = rank
        self._last_needed = int(rank) + 1  # A rank that is not whole lies between two values.
        self._held: list[Floats] = []
        self._held_count = 0
        self._limit = np.inf

    def add(self, values: Floats) -> None:
        """Take in more values."""
        low_enough = values.compress(values < self._limit)
        self._held.append(low_enough)
        self._held_count += len(low_enough)
        if self._held_count > 2 * self._last_needed:
            self._trim()

    def value(self) -> float:
        """Return the value at the rank, interpolated as PERCENTILE.INC does."""
        lowest = self._trim()
        if len(lowest) == 1:
            return float(lowest[0])
        below = lowest[:-1].max()
        above = lowest[-1]
        return float(below + (above - below) * (self._rank % 1))

    def _trim(self) -> Floats:
        """Keep and return only the values that are needed, with the highest of them last."""
        values = np.concatenate(self._held)
        last = min(self._last_needed, len(values) - 1)
        values.partition(last)
        kept = values[: last + 1]
        self._held = [kept]
        self._held_count = len(kept)
        self._limit = values[last]
        return kept


def _columns(months: Sequence[int], kept: Sequence[int]) -> slice | list[int]:
    """Return the columns of the kept months: a slice if they allow it, which copies nothing."""
    column_of = {month: column for column, month in enumerate(months)}
    columns = [column_of[month] for month in kept]
    step = columns[1] - columns[0] if len(columns) > 1 else 1
    evenly_spaced = range(columns[0], columns[-1] + 1, step)
    if list(evenly_spaced) == columns:
        return slice(evenly_spaced.start, evenly_spaced.stop, step)
    return columns

"""Scenario sets: streamed from a generator or a file, or held in memory.

Every writer and every analysis takes a `ScenarioSource`, so each serves both models and any file.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from copy import copy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Protocol, Self

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.notices import Notice, warnings_among
from esg_xl.core.values import UserValue, parse_list
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.findings import Findings, Tallies
from esg_xl.scenarios.set_info import SetInfo

# Values per series in a chunk. Fewer would stay in the processor's cache better, but each chunk
# also costs Python's time, which threads cannot share.
_CHUNK_VALUES = 80_000


@dataclass(frozen=True)
class Chunk:
    """Consecutive scenarios of a set. Each array has a row per scenario."""

    numbers: Integers
    series: Mapping[str, Floats]
    counts: Tallies = field(default_factory=dict)
    """How often this chunk has each thing that the set's warnings count."""
    notices: tuple[Notice, ...] = ()
    """Warnings that hold for the whole set, such as that one of its files was edited."""


@dataclass(frozen=True)
class Draws:
    """Random numbers that a source can give beside its series, scenario by shock by month."""

    extra: str
    """The name to ask a chunk for."""
    file: str
    """The name of their file, without its suffix and ending."""
    title: str
    shocks: Sequence[str]
    first_month: int = 1
    file_per_shock: str = ""
    """If the shocks can also be written apart, what their files' names begin with."""


ChunkTask = Callable[[], Chunk]


class Watcher(Protocol):
    """Sees each chunk once, in order, as a set is written. It needs the series that it names."""

    @property
    def names(self) -> Sequence[str]: ...

    def __call__(self, chunk: Chunk) -> None: ...


class ScenarioSource(ABC):
    """Scenarios on demand, a chunk at a time."""

    info: SetInfo

    extras: tuple[str, ...] = ()
    """Arrays that may be asked for by name but are not series, such as the random draws."""
    draws: tuple[Draws, ...] = ()
    on_request: tuple[str, ...] = ()
    """Series that `only` can name, though the set lacks them by default."""

    @abstractmethod
    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        """Yield a task for each `size` scenarios, in order. Its chunk has the named arrays.

        The iterator runs on one thread, and the tasks on any. Only the last chunk may be short.
        """

    def chunk_size(self) -> int:
        """Return how many scenarios make a chunk of the size that is quickest to work on."""
        return max(1, _CHUNK_VALUES // (self.info.months[-1] + 1))

    def chunks(
        self, names: Sequence[str], workers: int | None = None, size: int | None = None
    ) -> Generator[Chunk, None, None]:
        """Yield the set's chunks in order, calculated or read on several threads."""
        return in_order(self.tasks(names, size or self.chunk_size()), worker_count(workers))

    @property
    def possible_series(self) -> tuple[str, ...]:
        """The names of the set's series, and of any that it gives only on request."""
        return tuple(dict.fromkeys((*self.info.names, *self.on_request)))

    def add_notices(self, notices: Iterable[Notice]) -> None:
        """Add notes or warnings about this occasion, which no manifest keeps."""
        self.info = replace(self.info, notices=(*self.info.notices, *notices))

    def only(self, series: UserValue) -> Self:
        """Return this source with only some series: a name, a list or "a,b". None keeps all."""
        if series is None:
            return self
        known = replace(self.info, names=self.possible_series)
        names = tuple(dict.fromkeys(map(known.series_name, parse_list(series))))
        if not names:
            problem = f"none is named. Choose from {', '.join(self.info.names)}."
            raise InputError("series", problem, code="empty")
        narrowed = copy(self)
        narrowed.info = replace(self.info, names=names)
        return narrowed

    def starting(self, start: UserValue) -> Self:
        """Return this source with the start month that its files do not state. None adds none."""
        if start is None:
            return self
        month = parse_month(start)
        if self.info.start not in (None, month):
            raise InputError(
                "start",
                f"the set's own files say that it starts at {self.info.start}. Leave this input "
                "out.",
                code="conflicting-inputs",
            )
        dated = copy(self)
        dated.info = replace(self.info, start=month)
        return dated

    def shortened(self, times: int) -> "ScenarioSource | None":
        """Return this source with only its first times, if it can skip the work on the others."""
        return None

    def select(self, numbers: Sequence[int], progress: Progress | None = None) -> "HeldSet":
        """Hold just these scenarios in memory, in this order."""
        info = self.info
        rows_to_fill = {number: row for row, number in enumerate(numbers)}
        series = {name: np.empty((len(numbers), len(info.months))) for name in info.names}
        findings = Findings()
        done = 0
        with closing(self.chunks(info.names)) as chunks:
            for chunk in chunks:
                done += len(chunk.numbers)
                if progress:
                    progress(done, len(info.numbers))
                # The counts are of the whole set, and would be wrong for a selection from it.
                findings.add({}, chunk.notices)
                for row, number in enumerate(chunk.numbers.tolist()):
                    if (target := rows_to_fill.pop(number, None)) is not None:
                        for name, values in series.items():
                            values[target] = chunk.series[name][row]
        if rows_to_fill:
            raise InputError(
                "numbers",
                f"the set has no scenario {min(rows_to_fill)}. Leave it out.",
                code="no-such-scenario",
            )
        return HeldSet(replace(with_findings(info, findings), numbers=numbers), series)

    def load(
        self,
        months: Sequence[int] | None = None,
        workers: int | None = None,
        progress: Progress | None = None,
        watch: Sequence[Callable[[Chunk], None]] = (),
    ) -> "HeldSet":
        """Hold the set in memory, or only these `months`. `watch` sees each whole chunk go by."""
        info = self.info
        columns: slice | list[int] = slice(None)
        if months is not None:
            columns = [info.column(month) for month in months]
            info = replace(info, months=tuple(months))
        try:
            series = {name: np.empty((len(info.numbers), len(info.months))) for name in info.names}
        except MemoryError:
            raise InputError(
                "scenarios",
                f"{len(info.numbers):,} scenarios do not fit in memory. Write them to files, or "
                "ask for fewer series.",
                code="out-of-memory",
            ) from None
        findings = Findings()
        done = 0
        with closing(self.chunks(info.names, workers)) as chunks:
            for chunk in chunks:
                for name, values in series.items():
                    values[done : done + len(chunk.numbers)] = chunk.series[name][:, columns]
                done += len(chunk.numbers)
                findings.add(chunk.counts, chunk.notices)
                for watcher in watch:
                    watcher(chunk)
                if progress:
                    progress(done, len(info.numbers))
        is_whole_run = months is None and info.read_from is None
        return HeldSet(with_findings(info, findings), series, self if is_whole_run else None)


class Model(ScenarioSource):
    """A source that can compute any scenario from its number."""

    @abstractmethod
    def chunk(self, scenarios: Sequence[int], names: Sequence[str]) -> Chunk:
        """Calculate these scenarios, only as far as the named arrays need."""

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        return (partial(self.chunk, numbers, names) for numbers in self.info.batches(size))

    def numbered(self, numbers: Sequence[int]) -> Self:
        """Return the same model for other scenario numbers."""
        other = copy(self)
        other.info = replace(self.info, numbers=numbers)
        return other


def with_findings(info: SetInfo, findings: Findings) -> SetInfo:
    """Return a set's description with the warnings that its chunks gave."""
    return replace(info, warnings=findings.added_to(info.warnings))


class HeldSet(ScenarioSource):
    """Scenarios in memory. `s[name]` is a numpy array, scenario by time.

    The arrays are read-only, so that what a manifest records of their making stays true.
    """

    def __init__(
        self, info: SetInfo, series: Mapping[str, Floats], origin: ScenarioSource | None = None
    ) -> None:
        self.info = info
        self._series = {name: np.ascontiguousarray(series[name]).view() for name in info.names}
        for values in self._series.values():
            values.flags.writeable = False
        self.origin = origin
        """The model that generated the whole set, if one did."""

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the series."""
        return self.info.names

    @property
    def numbers(self) -> Integers:
        """The scenario number of each row."""
        return np.array(self.info.numbers, dtype=np.int64)

    @property
    def months(self) -> Integers:
        """The month of each column."""
        return np.array(self.info.months, dtype=np.int64)

    @property
    def warnings(self) -> tuple[str, ...]:
        """A sentence for each reason why the set may be wrong for the user's purpose."""
        return tuple(warnings_among(self.info.all_notices()))

    def __getitem__(self, name: str) -> Floats:
        return self._series[self.info.series_name(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        numbers = self.numbers
        for first in range(0, len(numbers), size):
            rows = slice(first, first + size)
            yield partial(Chunk, numbers[rows], {name: self._series[name][rows] for name in names})

"""One stored piece of a scenario set, and the set that such pieces make together."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from esg_xl.core.arrays import Floats
from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.numbering import MOST_SCENARIOS
from esg_xl.core.parallel import in_order, worker_count
from esg_xl.core.scenarios import Chunk, ChunkTask, ScenarioSet, ScenarioSource
from esg_xl.core.set_info import SetInfo
from esg_xl.core.values import HIGHEST_RATE
from esg_xl.files.manifest import Manifest
from esg_xl.files.writer import FileRecord

CHANGED = "{} has changed since its manifest was written."

Series = Mapping[str, Floats]
Blocks = Generator[Callable[[], Series], None, None]


class Part(ABC):
    paths: Sequence[Path]
    names: tuple[str, ...]
    numbers: Sequence[int] | None = None
    months: Sequence[int] | None = None
    """These two are None where the file does not say."""
    digits: int | None = None
    described: Mapping[str, Any] = {}
    """Further fields of SetInfo that the file gives."""

    @property
    def place(self) -> str:
        return str(self.paths[0])

    def scan(self) -> None:  # noqa: B027
        """Learn what the file itself says of its scenarios and months; no manifest does."""

    @abstractmethod
    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        """A task per `size` scenarios. An InputError if the file is not shaped as `info` says."""

    def fetch(self, names: Sequence[str], numbers: Sequence[int]) -> Series | None:
        """These scenarios without reading the others, if the format allows that."""
        return None


class StoredSet(ScenarioSource):
    def __init__(self, info: SetInfo, parts: Sequence[Part], manifest: Manifest | None) -> None:
        self.info = replace(info, read_paths=tuple(path for part in parts for path in part.paths))
        self.parts = parts
        self.manifest = manifest
        self._records: dict[Path, FileRecord] = {}

    def records(self, names: Sequence[str] | None = None) -> dict[str, FileRecord]:
        """Of the files that hold these series, by default all of this source's."""
        wanted = set(self.info.names if names is None else names)
        paths = [path for part in self.parts if wanted & set(part.names) for path in part.paths]
        new = [path for path in paths if path not in self._records]
        try:
            hashed = list(in_order((partial(FileRecord.of, path) for path in new), worker_count()))
        except OSError as error:
            raise InputError(str(error.filename), f"cannot be read ({error.strerror}).") from None
        self._records.update(zip(new, hashed, strict=True))
        return {path.name: self._records[path] for path in paths}

    def changed_files(self, names: Sequence[str] | None = None) -> list[str]:
        """Those that are not as the manifest says, if there is one."""
        if self.manifest is None:
            return []
        return [
            name for name, now in self.records(names).items() if now != self.manifest.files[name]
        ]

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        # An edited file must not pass on its manifest's word, least of all into a new manifest.
        counts = {CHANGED.format(name): 1 for name in self.changed_files(names)}
        with ExitStack() as stack:
            streams = [
                stack.enter_context(closing(part.blocks(wanted, size, self.info)))
                for part in self.parts
                if (wanted := [name for name in names if name in part.names])
            ]
            for numbers in self.info.batches(size):
                yield partial(self._join, numbers, [next(stream) for stream in streams], counts)
            for stream in streams:
                next(stream, None)  # Lets it check that nothing follows.

    def _join(
        self, numbers: Sequence[int], blocks: Sequence[Callable[[], Series]], counts: dict[str, int]
    ) -> Chunk:
        series = {name: values for block in blocks for name, values in block().items()}
        for name, values in series.items() if self.manifest is None else ():
            if (
                name.startswith("UST_")
                and max(abs(values[0, 0]), values[0].mean()) > 2 * HIGHEST_RATE
            ):
                raise InputError(
                    f"{self.info.read_from}, {name}",
                    "its rates look like percent. Scenario files hold decimals, like 0.0479.",
                )
        return Chunk(np.array(numbers, dtype=np.int64), series, counts)

    def select(self, numbers: Sequence[int]) -> ScenarioSet:
        series = self.parts[0].fetch(self.info.names, numbers) if len(self.parts) == 1 else None
        if series is None:
            return super().select(numbers)
        return ScenarioSet(replace(self.info, numbers=numbers), series)


def wrong_length(place: str, info: SetInfo, too_short: bool) -> InputError:
    has = "is cut off before the last" if too_short else "holds more than all"
    return InputError(
        place, f"{has} of the set's {len(info.numbers):,} scenarios. Get a whole copy of the set."
    )


def checked_axes(
    numbers: Iterable[float], months: Iterable[float], place: str
) -> tuple[Sequence[int], Sequence[int]]:
    """Scenario numbers and months as a file lists them."""
    listed, times = np.fromiter(numbers, float), np.fromiter(months, float)
    if not len(listed) or not len(times):
        raise InputError(place, "holds no scenarios. Check that it is the right file.")
    whole = (listed == listed.round()) & (listed >= 1) & (listed <= MOST_SCENARIOS)
    if not whole.all() or len(np.unique(listed)) < len(listed):
        raise InputError(
            place,
            "its scenario numbers must be whole numbers from 1, each in one run of rows. "
            "Sort it by scenario, then by month.",
        )
    rising = (times == times.round()).all() and (np.diff(times) > 0).all()
    if not (rising and times[0] == 0 and times[-1] <= 12 * MOST_YEARS):
        raise InputError(
            place,
            f"its months must be whole numbers that rise from 0 to at most {12 * MOST_YEARS}. "
            "Sort it by scenario, then by month.",
        )
    return _compact(listed), _compact(times)


def _compact(values: Floats) -> Sequence[int]:
    first, last = int(values[0]), int(values[-1])
    steps = np.diff(values)
    if len(steps) and steps[0] > 0 and (steps == steps[0]).all():
        return range(first, last + 1, int(steps[0]))
    return tuple(values.astype(int).tolist())


def scan_labels(labels: Iterable[Floats], place: str) -> tuple[Sequence[int], Sequence[int]]:
    """The axes of a file with a row per scenario and month, from blocks of those two columns."""
    numbers: list[float] = []
    months: list[float] = []
    for block in labels:
        scenario = block[:, 0]
        starts = scenario != np.concatenate([numbers[-1:] or [np.nan], scenario[:-1]])
        months += block[starts.cumsum() + len(numbers) == 1, 1].tolist()
        numbers += scenario[starts].tolist()
    return checked_axes(numbers, months, place)


def check_labels(
    labels: Floats, numbers: Sequence[int], months: Sequence[int], place: Callable[[int], str]
) -> None:
    """Each scenario must have the months of the first. `place` names a row of `labels`."""
    expected = np.column_stack((np.repeat(numbers, len(months)), np.tile(months, len(numbers))))
    wrong = np.flatnonzero((labels != expected[: len(labels)]).any(axis=1))
    if len(wrong):
        (scenario, month), due = labels[wrong[0]], expected[wrong[0]]
        raise InputError(
            place(int(wrong[0])),
            f"has scenario {scenario:g}, month {month:g} where scenario {due[0]}, month {due[1]} "
            "is due. A row is missing, repeated or out of order.",
        )

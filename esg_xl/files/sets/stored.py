"""The scenario set that stored parts make together."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.values import HIGHEST_RATE
from esg_xl.files.formats.reader import Reader, Series
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.sets.manifest import Manifest
from esg_xl.files.sets.unpacked import Unpacked
from esg_xl.numerics.parallel import in_order, worker_count
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ChunkTask, HeldSet, ScenarioSource

CHANGED = "{} has changed since its manifest was written."
_PERCENT = (
    "its rates look like percent, not decimals like 0.0479. If they are, put a title line 'Rates "
    "in percent' above them."
)
_WEALTH = (
    "its values start at 1, so they are wealth or discount factors, or look like percent. Rename "
    "the series, or give its rates as decimals like 0.0479."
)


class StoredSet(ScenarioSource):
    unpacked: Unpacked | None = None
    """Keeps the files of a zipped folder in being."""

    def __init__(self, info: SetInfo, parts: Sequence[Reader], manifest: Manifest | None) -> None:
        for part in parts:
            info = part.annotate(info)
        self.info = replace(info, read_paths=tuple(path for part in parts for path in part.paths))
        self.parts = parts
        self.manifest = manifest
        self._records: dict[Path, FileRecord] = {}
        self._hashing = threading.Lock()

    def records(self, names: Sequence[str] | None = None) -> dict[str, FileRecord]:
        """Of the files that hold these series, by default all of this source's."""
        wanted = set(self.info.names if names is None else names)
        paths = [path for part in self.parts if wanted & set(part.names) for path in part.paths]
        with self._hashing:  # A report reads on several threads, and each would hash every file.
            new = [path for path in paths if path not in self._records]
            try:
                hashed = list(
                    in_order((partial(FileRecord.of, path) for path in new), worker_count())
                )
            except OSError as error:
                raise InputError(
                    str(error.filename), f"cannot be read ({error.strerror})."
                ) from None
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
        with self._naming(), ExitStack() as stack:
            streams = [
                stack.enter_context(closing(part.blocks(wanted, size, self.info)))
                for part in self.parts
                if (wanted := [name for name in names if name in part.names])
            ]
            for numbers in self.info.batches(size):
                yield partial(self._join, numbers, [next(stream) for stream in streams], counts)
            for stream in streams:
                next(stream, None)  # Lets it check that nothing follows.

    def _naming(self) -> AbstractContextManager[None]:
        return self.unpacked.naming_the_zip() if self.unpacked else nullcontext()

    def _join(
        self, numbers: Sequence[int], blocks: Sequence[Callable[[], Series]], counts: dict[str, int]
    ) -> Chunk:
        with self._naming():
            series = {name: values for block in blocks for name, values in block().items()}
        for name, values in series.items() if self.manifest is None else ():
            if (
                name.startswith("UST_")
                and max(abs(values[0, 0]), values[0].mean()) > 2 * HIGHEST_RATE
            ):
                problem = _WEALTH if (values[:, 0] == 1).all() else _PERCENT
                raise InputError(f"{self.info.read_from}, {name}", problem)
        return Chunk(np.array(numbers, dtype=np.int64), series, counts)

    def select(self, numbers: Sequence[int]) -> HeldSet:
        if len(numbers) > len(self.info.numbers):  # Before memory is set aside for them.
            held = set(self.info.numbers)
            if lacking := next((number for number in numbers if number not in held), None):
                raise InputError("numbers", f"the set has no scenario {lacking}. Leave it out.")
        series = (
            self.parts[0].fetch(self.info.names, numbers, self.info)
            if len(self.parts) == 1
            else None
        )
        if series is None:
            return super().select(numbers)
        return HeldSet(replace(self.info, numbers=numbers), series)

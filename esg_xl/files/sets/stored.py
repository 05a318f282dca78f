"""A scenario set that is read from files, and the check of those files against their manifest."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, closing, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import HIGHEST_RATE
from esg_xl.files.formats.reader import Reader, SeriesValues
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.sets.finding import folder_files, is_offsets_file
from esg_xl.files.sets.manifest import Manifest
from esg_xl.files.sets.unpacked import UnpackedZip
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.series import is_treasury
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ChunkTask, HeldSet, ScenarioSource

FILE_CHANGED = "file-changed"
"""The code of the warning that a file is not the one that its manifest describes."""


def file_changed(file_name: str) -> Notice:
    """Return the warning that a file is not the one that its manifest describes."""
    return warning(FILE_CHANGED, f"{file_name} has changed since its manifest was written.")


def listed_record(manifest: Manifest, path: Path) -> FileRecord | None:
    """Return a manifest's record of a file, whatever the letter case of its name is now."""
    for name, record in manifest.files.items():
        if name.lower() == path.name.lower():
            return record
    return None


class StoredSet(ScenarioSource):
    """Scenarios that are read from files as they are needed.

    Values from a file that has changed always come with the warning `file_changed`. Any set that
    is written from them keeps that warning in its manifest.
    """

    unpacked: UnpackedZip | None = None
    """Holds a zipped set's temporary folder, so that it is not deleted while the set is open."""

    def __init__(self, info: SetInfo, readers: Sequence[Reader], manifest: Manifest | None) -> None:
        for reader in readers:
            info = reader.annotate(info)
        paths = tuple(path for reader in readers for path in reader.paths)
        self.info = replace(info, read_paths=paths)
        self.readers = readers
        self.manifest = manifest
        self._records: dict[Path, FileRecord] = {}
        # A report reads on several threads, and without the lock each would hash every file.
        self._hashing = threading.Lock()

    def records(self, names: Sequence[str] | None = None) -> dict[str, FileRecord]:
        """Return the size and SHA-256 of the files that hold these series, by default all."""
        records = self._hashed(self._paths_of(names))
        return {path.name: record for path, record in records.items()}

    def delivered_files(self, names: Sequence[str]) -> dict[str, FileRecord]:
        """Return the records of the files that the user has: a zip, or those of these series."""
        if self.unpacked is None:
            return self.records(names)
        zip_path = self.unpacked.path
        return {zip_path.name: self._hashed([zip_path])[zip_path]}

    def changed_files(self, names: Sequence[str] | None = None) -> list[str]:
        """Return the files of these series that are not as the manifest says, if there is one."""
        manifest = self.manifest
        if manifest is None:
            return []
        paths = self._paths_of(names)
        if paths and paths[0].suffix.lower() == ".xml":
            # EconSML's offsets file says which bytes are read for a scenario.
            offsets = filter(is_offsets_file, folder_files(paths[0].parent))
            paths += [path for path in offsets if listed_record(manifest, path)]
        records = self._hashed(paths)
        return [path.name for path in records if records[path] != listed_record(manifest, path)]

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        changed = tuple(map(file_changed, self.changed_files(names)))
        with self._naming_the_zip(), ExitStack() as open_streams:
            streams = []
            for reader in self.readers:
                if wanted := [name for name in names if name in reader.names]:
                    blocks = reader.blocks(wanted, size, self.info)
                    streams.append(open_streams.enter_context(closing(blocks)))
            for numbers in self.info.batches(size):
                yield partial(self._chunk, numbers, [next(stream) for stream in streams], changed)
            for stream in streams:
                next(stream, None)  # This lets the reader check that nothing follows.

    def select(self, numbers: Sequence[int], progress: Progress | None = None) -> HeldSet:
        if len(numbers) > len(self.info.numbers):
            self.refuse_numbers_not_held(numbers)  # Before memory is set aside for them.
        series = None
        if len(self.readers) == 1:
            with self._naming_the_zip():
                series = self.readers[0].fetch(self.info.names, numbers, self.info)
        if series is None:
            return super().select(numbers, progress)
        changed = map(file_changed, self.changed_files())
        warnings = tuple(dict.fromkeys([*self.info.warnings, *changed]))
        return HeldSet(replace(self.info, numbers=numbers, warnings=warnings), series)

    def refuse_numbers_not_held(self, numbers: Sequence[int]) -> None:
        """Refuse the first of these scenario numbers that the set does not have."""
        held = set(self.info.numbers)
        for number in numbers:
            if number not in held:
                raise InputError(
                    "numbers",
                    f"the set has no scenario {number}. Take that number out of the list.",
                    code="no-such-scenario",
                )

    def _paths_of(self, names: Sequence[str] | None) -> list[Path]:
        """Return the files that hold these series, by default all of this source's."""
        wanted = set(self.info.names if names is None else names)
        readers = [reader for reader in self.readers if not wanted.isdisjoint(reader.names)]
        return list(dict.fromkeys(path for reader in readers for path in reader.paths))

    def _hashed(self, paths: Sequence[Path]) -> dict[Path, FileRecord]:
        """Return the size and SHA-256 of these files. Each file is hashed only once."""
        with self._hashing:
            new_paths = [path for path in paths if path not in self._records]
            tasks = (partial(FileRecord.of, path) for path in new_paths)
            try:
                new_records = list(in_order(tasks, worker_count()))
            except OSError as error:
                raise InputError(
                    str(error.filename),
                    f"cannot be read ({error.strerror}). Close the file in other programs.",
                    code="cannot-read",
                ) from None
            self._records.update(zip(new_paths, new_records, strict=True))
        return {path: self._records[path] for path in paths}

    def _naming_the_zip(self) -> AbstractContextManager[None]:
        if self.unpacked is None:
            return nullcontext()
        return self.unpacked.naming_the_zip()

    def _chunk(
        self,
        numbers: Sequence[int],
        blocks: Sequence[Callable[[], SeriesValues]],
        notices: tuple[Notice, ...],
    ) -> Chunk:
        """Read one block from each reader, and join them into a chunk."""
        series: dict[str, Floats] = {}
        with self._naming_the_zip():
            for read_block in blocks:
                series.update(read_block())
        if self.manifest is None:
            for name in filter(is_treasury, series):
                _refuse_unless_decimals(series[name], f"{self.info.read_from}, {name}")
        return Chunk(np.array(numbers, dtype=np.int64), series, notices=notices)


def _refuse_unless_decimals(rates: Floats, place: str) -> None:
    """Refuse Treasury rates whose first scenario is far too high to be in decimals."""
    if max(abs(rates[0, 0]), rates[0].mean()) <= 2 * HIGHEST_RATE:
        return
    if (rates[:, 0] == 1).all():
        raise InputError(
            place,
            "the values start at 1, so they seem to be wealth, discount factors or rates in "
            "percent. Rename the series, or give its rates as decimals like 0.0479.",
            code="rates-start-at-1",
        )
    raise InputError(
        place,
        "the rates look like percent, but decimals such as 0.0479 are expected. If they are in "
        "percent, put the line 'Rates in percent' above them.",
        code="percent-sign-missing",
    )

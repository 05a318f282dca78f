"""A GOES file as a scenario set, read with as few passes through its 11 GB as a job allows.

Only a pass through the file shows which scenarios it holds. So the set opens with an estimate of
its scenario numbers, and the first pass, whatever it is for, finds the true ones and the checksum.
"""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Self

from esg_xl.core.errors import InputError
from esg_xl.core.notices import without_repeats
from esg_xl.files.formats.reader import checked_numbers
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.imports.scenarios.goes_checks import count_warnings
from esg_xl.files.imports.scenarios.goes_table import GoesTable
from esg_xl.files.imports.scenarios.table_reader import ScenarioBatch
from esg_xl.files.sets.spooled import SpooledSet
from esg_xl.files.sets.stored import StoredSet
from esg_xl.files.tables.text.unzipping import Checksum
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ChunkTask, HeldSet

# Each core holds two or three chunks, so this keeps 16 cores well under 500 MB.
_TEXT_BYTES_PER_CHUNK = 6_000_000


class GoesSet(StoredSet):
    """The scenarios of one GOES file. Until `is_counted`, `info.numbers` is only an estimate."""

    def __init__(self, info: SetInfo, table: GoesTable) -> None:
        super().__init__(info, [table], manifest=None)
        self._table = table

    @property
    def is_counted(self) -> bool:
        """Whether a pass has found the scenario numbers. `counted` then returns at once."""
        return self._table.numbers is not None

    def counted(self, progress: Progress | None = None) -> Self:
        """Return this set with its true scenario numbers. That may take a pass through the file."""
        counted = copy(self)
        if not self.is_counted:
            with closing(self._batches(self.chunk_size(), progress)) as batches:
                for _ in batches:
                    pass
        counted.info = self._with_true_numbers(self.info)
        return counted

    def chunk_size(self) -> int:
        return max(1, _TEXT_BYTES_PER_CHUNK // self._table.bytes_per_scenario)

    def shortened(self, times: int) -> Self:
        shorter = copy(self)
        shorter.info = replace(self.info, months=self.info.months[:times])
        return shorter

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        with closing(self._batches(size)) as batches:
            for batch in batches:
                yield partial(self._parsed, names, batch)
        self.info = self._with_true_numbers(self.info)

    def select(self, numbers: Sequence[int], progress: Progress | None = None) -> HeldSet:
        extract = self.extract(numbers, progress)
        self.counted().refuse_numbers_not_held(numbers)
        return extract.load()

    def extract(self, numbers: Sequence[int] | None, progress: Progress | None) -> SpooledSet:
        """Set aside those of these scenarios that the file has, in this order. None takes all.

        This takes one pass, in which the other scenarios' figures are not parsed.
        """
        wanted = None if numbers is None else set(numbers)
        extract = SpooledSet(self.info, self.chunk_size())
        with closing(self._batches(self.chunk_size(), progress)) as batches:
            narrowed = (batch if wanted is None else batch.only(wanted) for batch in batches)
            tasks = (
                partial(self._parsed, self.info.names, batch) for batch in narrowed if batch.numbers
            )
            with closing(in_order(tasks, worker_count())) as chunks:
                for chunk in chunks:
                    extract.add(chunk)
        info = self._with_true_numbers(self.info)
        if numbers is not None:
            held = set(info.numbers)
            info = replace(info, numbers=[number for number in numbers if number in held])
        extract.info = info
        return extract

    def _parsed(self, names: Sequence[str], batch: ScenarioBatch) -> Chunk:
        values = partial(self._table.parse, names, batch, len(self.info.months))
        return self._chunk(batch.numbers, [values], notices=())

    def _batches(
        self, size: int, progress: Progress | None = None
    ) -> Generator[ScenarioBatch, None, None]:
        """Go through the file once. The first whole pass records its numbers and checksum."""
        path = self._table.paths[0]
        known_numbers = self._table.numbers
        checksum = None if path in self._records else Checksum()
        numbers: list[int] = []
        with self._naming_the_zip(), closing(self._table.batches(size, checksum)) as batches:
            for batch in batches:
                if known_numbers is not None:
                    due = known_numbers[len(numbers) : len(numbers) + size]
                    self._refuse_unless_same(batch.numbers, due)
                numbers += batch.numbers
                if progress:
                    progress(
                        len(numbers), max(len(numbers), len(known_numbers or self.info.numbers))
                    )
                yield batch
            if known_numbers is not None:
                self._refuse_unless_same(numbers, known_numbers)
            self._table.numbers = checked_numbers(numbers, self._table.place)
        if checksum is not None and checksum.size == path.stat().st_size:
            self._records[path] = FileRecord(checksum.hexdigest(), checksum.size)

    def _refuse_unless_same(self, numbers: Sequence[int], due: Sequence[int]) -> None:
        if list(numbers) != list(due):
            raise InputError(
                self._table.place,
                "has changed while it was being read. If it is still being downloaded or copied, "
                "wait until that has finished, and try again.",
                code="other-scenarios",
            )

    def _with_true_numbers(self, info: SetInfo) -> SetInfo:
        numbers = self._table.numbers
        assert numbers is not None
        doubts = count_warnings(len(numbers), self._table.table.file_names)
        warnings = tuple(without_repeats([*info.warnings, *doubts]))
        return replace(info, numbers=numbers, warnings=warnings)

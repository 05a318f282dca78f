"""Scenarios that are set aside for a while: in memory if they are few, else in a temporary file."""

import tempfile
import weakref
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from esg_xl.core.errors import EsgError
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ChunkTask, ScenarioSource

_MOST_BYTES_IN_MEMORY = 64_000_000


class SpooledSet(ScenarioSource):
    """Takes scenarios in any order, and gives them back in the order of `info.numbers`."""

    def __init__(self, info: SetInfo, chunk_size: int) -> None:
        self.info = info
        self._chunk_size = chunk_size
        self._row_of_series = {name: row for row, name in enumerate(info.names)}
        self._place_of_scenario: dict[int, int] = {}
        self._file = tempfile.SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY, prefix="esg-xl-")  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def add(self, chunk: Chunk) -> None:
        """Set aside a chunk's scenarios. All must be added before any is read."""
        scenarios = np.stack([chunk.series[name] for name in self._row_of_series], axis=1)
        try:
            for number, values in zip(chunk.numbers.tolist(), scenarios, strict=True):
                self._place_of_scenario[number] = self._file.tell()
                self._file.write(values.tobytes())
        except OSError as error:
            raise EsgError(
                f"The chosen scenarios cannot be kept in the folder {tempfile.gettempdir()} "
                f"({error.strerror}). Free some space there, or choose fewer series or years.",
                code="cannot-write",
            ) from None

    def chunk_size(self) -> int:
        return self._chunk_size

    def tasks(self, names: Sequence[str], size: int) -> Iterator[ChunkTask]:
        for numbers in self.info.batches(size):
            scenarios = np.empty((len(numbers), len(self._row_of_series), len(self.info.months)))
            for number, values in zip(numbers, scenarios, strict=True):
                self._file.seek(self._place_of_scenario[number])
                values[:] = np.frombuffer(self._file.read(values.nbytes)).reshape(values.shape)
            series = {name: scenarios[:, self._row_of_series[name]].copy() for name in names}
            yield partial(Chunk, np.array(numbers, dtype=np.int64), series)

"""scenarios.parquet: the columns scenario and month, then one per series, unrounded."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import StoredJson
from esg_xl.core.months import parse_month
from esg_xl.files.formats.reader import (
    Blocks,
    Reader,
    Series,
    StatedFacts,
    check_labels,
    scan_labels,
    wrong_length,
)
from esg_xl.files.formats.writer import ChunkWriter, FileRecord, Output, Writer
from esg_xl.files.tables.maturities import maturity
from esg_xl.files.tables.parquet_table import unreadable
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.decimals import require_finite
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ScenarioSource

_LABELS = ("scenario", "month")
_KEY = b"esg_xl"
# Fixed, so that the bytes do not depend on the chunks that the rows arrive in.
_GROUP_ROWS = 65_536


def parquet_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    return [ParquetWriter(source.info, output.file_name("scenarios.parquet"))]


class ParquetWriter(ChunkWriter[Any]):
    _file: Any = None

    def __init__(self, info: SetInfo, name: str) -> None:
        if taken := {series.lower() for series in info.names} & {*_LABELS}:
            raise InputError("files", f"Parquet cannot hold a series named {taken.pop()}.")
        self.file_names, self.needs = (name,), info.names
        self.expected_bytes = 8 * len(info.numbers) * len(info.months) * len(info.names)
        self._months = np.array(info.months, dtype=np.int64)
        described = {
            "start": str(info.start) if info.start else None,
            "rates": info.rates,
            "digits": info.digits,
            "attributes": info.attributes.to_json(),
        }
        fields = [(name, pa.int64()) for name in _LABELS]
        fields += [(name, pa.float64()) for name in info.names]
        self._schema = pa.schema(fields, metadata={_KEY: json.dumps(described)})
        self._waiting = self._schema.empty_table()

    def open(self, folder: Path) -> None:
        self._path = folder / self.file_names[0]
        # Unrounded floats do not compress, so only the labels are worth a dictionary.
        self._file = pq.ParquetWriter(
            self._path, self._schema, compression="none", use_dictionary=list(_LABELS)
        )

    def encode(self, chunk: Chunk) -> Any:
        scenarios = chunk.numbers.repeat(len(self._months))
        columns: list[Any] = [scenarios, np.tile(self._months, len(chunk.numbers))]
        for name in self.needs:
            require_finite(chunk.series[name])
            columns.append(chunk.series[name].ravel())
        return pa.Table.from_arrays(columns, schema=self._schema)

    def append(self, encoded: Any) -> None:
        self._waiting = pa.concat_tables([self._waiting, encoded])
        while len(self._waiting) >= _GROUP_ROWS:
            self._write_group()

    def _write_group(self) -> None:
        self._file.write_table(self._waiting.slice(0, _GROUP_ROWS).combine_chunks())
        self._waiting = self._waiting.slice(min(_GROUP_ROWS, len(self._waiting)))

    def finish(self) -> dict[str, FileRecord]:
        if len(self._waiting):
            self._write_group()
        self.close()
        return {self.file_names[0]: FileRecord.of(self._path)}

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def is_in_our_layout(path: Path) -> bool:
    """Ours, or laid out just so. Any other is read as a user's table, which is slower."""
    try:
        with pq.ParquetFile(path, pre_buffer=False) as file:
            schema = file.schema_arrow
            if _KEY in (schema.metadata or {}):
                return True
            labels = [name for label in _LABELS for name in schema.names if name.lower() == label]
            is_numbered = [pa.types.is_integer(schema.field(name).type) for name in labels]
            is_unnamed = any(maturity(n) and not n.startswith("UST_") for n in schema.names)
            if is_numbered != [True, True] or is_unnamed:
                return False
            first = next(file.iter_batches(2, columns=labels), None)
    except (pa.ArrowException, OSError, ValueError) as error:
        raise unreadable(path, error) from None
    scenarios, months = first.to_pydict().values() if first else ([], [])
    return len(set(scenarios)) == 1 and 0 not in scenarios and months[0] == 0


class ParquetFiles(Reader):
    """One file, or the parts that a cluster wrote, in order."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = paths
        try:
            schema = pq.read_schema(paths[0])
            stored = json.loads((schema.metadata or {}).get(_KEY, b"{}"))
        except (pa.ArrowException, OSError, ValueError) as error:
            raise unreadable(paths[0], error) from None
        by_lower = {name.lower(): name for name in schema.names}
        self._labels = [by_lower.get(label, "") for label in _LABELS]
        self.names = tuple(
            field.name
            for field in schema
            if field.name not in self._labels and pa.types.is_floating(field.type)
        )
        if not (all(self._labels) and self.names):
            raise InputError(self.place, "needs the columns scenario and month, and a series.")
        if stored:
            self.digits = stored["digits"]
            start = stored["start"] and parse_month(stored["start"], self.place)
            attributes = SetAttributes.from_json(StoredJson(stored["attributes"]))
            self.stated = StatedFacts(start, stored["rates"], attributes)

    def scan(self) -> None:
        numbered = [f".part-{i:05d}." in path.name for i, path in enumerate(self.paths, 1)]
        if len(numbered) > 1 and not all(numbered):
            raise InputError(self.place, "one of its numbered parts is missing. Get a whole copy.")
        labels = (block.T for block in self._column_blocks(self._labels))
        self.numbers, self.months = scan_labels(labels, self.place)

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        stream = self._column_blocks([*self._labels, *names])
        waiting, row = np.empty((2 + len(names), 0)), 1
        for numbers in info.batches(size):
            rows = len(numbers) * len(info.months)
            while waiting.shape[1] < rows:
                if (block := next(stream, None)) is None:
                    raise wrong_length(self.place, info, too_short=True)
                waiting = np.concatenate([waiting, block], axis=1)
            yield partial(self._series, names, numbers, info.months, waiting[:, :rows], row)
            waiting, row = waiting[:, rows:], row + rows
        if waiting.size or next(stream, None) is not None:
            raise wrong_length(self.place, info, too_short=False)

    def _series(
        self,
        names: Sequence[str],
        numbers: Sequence[int],
        months: Sequence[int],
        columns: Floats,
        first_row: int,
    ) -> Series:
        check_labels(columns[:2].T, numbers, months, lambda i: f"{self.place}, row {first_row + i}")
        if not np.isfinite(columns).all():
            column, row = np.argwhere(~np.isfinite(columns))[0]
            raise InputError(
                f"{self.place}, row {first_row + row}",
                f"{names[column - 2]} is empty or not a number. Get a whole copy.",
            )
        return {n: c.reshape(len(numbers), -1) for n, c in zip(names, columns[2:], strict=True)}

    def _column_blocks(self, names: Sequence[str]) -> Iterator[Floats]:
        for path in self.paths:
            try:
                with pq.ParquetFile(path, pre_buffer=False) as file:
                    for batch in file.iter_batches(32_768, columns=list(names)):
                        columns = [batch[name].to_numpy(zero_copy_only=False) for name in names]
                        yield np.array(columns, dtype=float)
            except (pa.ArrowException, OSError, ValueError, KeyError) as error:
                raise unreadable(path, error) from None

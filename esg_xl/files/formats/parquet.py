"""Writes and reads scenarios.parquet: the columns scenario and month, then each series."""

import json
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import StoredJson
from esg_xl.core.months import parse_month
from esg_xl.files.cells.maturities import maturity
from esg_xl.files.formats.reader import (
    Blocks,
    Reader,
    StatedFacts,
    check_labels,
    scan_labels,
    wrong_length,
)
from esg_xl.files.formats.writer import ChunkWriter, FileRecord, Output, Writer, cannot_hold
from esg_xl.files.tables.parquet_table import unreadable
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.decimals import require_finite
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import is_treasury
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ScenarioSource

# pyarrow has no type annotations.
ArrowTable: TypeAlias = Any
ArrowSchema: TypeAlias = Any
ArrowFileWriter: TypeAlias = Any

_LABEL_COLUMNS = ("scenario", "month")
_METADATA_KEY = b"esg_xl"
# This is fixed, so that the file's bytes do not depend on the chunks that the rows arrive in.
_ROWS_PER_GROUP = 65_536
_ROWS_PER_READ = 32_768
_BYTES_PER_VALUE = 8
_READ_ERRORS = (pa.ArrowException, OSError, ValueError)


def parquet_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writer of "parquet"."""
    return [ParquetWriter(source.info, output.file_name("scenarios.parquet"))]


class ParquetWriter(ChunkWriter[ArrowTable]):
    """Writes a Parquet file of unrounded values, with a row for each scenario and month."""

    _file: ArrowFileWriter | None = None

    def __init__(self, info: SetInfo, name: str) -> None:
        for series in info.names:
            if series.lower() in _LABEL_COLUMNS:
                raise cannot_hold(
                    f"Parquet cannot hold a series named {series.lower()}. Choose another format."
                )
        self.file_names = (name,)
        self.needs = info.names
        value_count = len(info.numbers) * len(info.months) * len(info.names)
        self.expected_bytes = _BYTES_PER_VALUE * value_count
        self._months = np.array(info.months, dtype=np.int64)
        self._schema = _schema_for(info)
        self._waiting_rows = self._schema.empty_table()

    def open(self, folder: Path) -> None:
        self._path = folder / self.file_names[0]
        # Unrounded floats do not compress, so only the labels are worth a dictionary.
        self._file = pq.ParquetWriter(
            self._path, self._schema, compression="none", use_dictionary=list(_LABEL_COLUMNS)
        )

    def encode(self, chunk: Chunk) -> ArrowTable:
        scenario_column = chunk.numbers.repeat(len(self._months))
        month_column = np.tile(self._months, len(chunk.numbers))
        series_columns = []
        for name in self.needs:
            require_finite(chunk.series[name])
            series_columns.append(chunk.series[name].ravel())
        columns = [scenario_column, month_column, *series_columns]
        return pa.Table.from_arrays(columns, schema=self._schema)

    def append(self, encoded: ArrowTable) -> None:
        self._waiting_rows = pa.concat_tables([self._waiting_rows, encoded])
        while len(self._waiting_rows) >= _ROWS_PER_GROUP:
            self._write_row_group()

    def _write_row_group(self) -> None:
        assert self._file is not None
        count = min(_ROWS_PER_GROUP, len(self._waiting_rows))
        self._file.write_table(self._waiting_rows.slice(0, count).combine_chunks())
        self._waiting_rows = self._waiting_rows.slice(count)

    def finish(self) -> dict[str, FileRecord]:
        if len(self._waiting_rows) > 0:
            self._write_row_group()
        self.close()
        return {self.file_names[0]: FileRecord.of(self._path)}

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def _schema_for(info: SetInfo) -> ArrowSchema:
    """Return the columns, with the facts that let the file be read without its manifest."""
    facts = {
        "start": str(info.start) if info.start else None,
        "rates": info.rates,
        "digits": info.digits,
        "attributes": info.attributes.to_json(),
    }
    fields = [(name, pa.int64()) for name in _LABEL_COLUMNS]
    fields += [(name, pa.float64()) for name in info.names]
    return pa.schema(fields, metadata={_METADATA_KEY: json.dumps(facts)})


def is_in_our_layout(path: Path) -> bool:
    """Return whether a Parquet file is ours, or is arranged exactly as ours are.

    Any other Parquet file is read as a user's table, which is slower.
    """
    try:
        with pq.ParquetFile(path, pre_buffer=False) as file:
            schema = file.schema_arrow
            if _METADATA_KEY in (schema.metadata or {}):
                return True
            labels = _label_columns(schema)
            if not _has_our_columns(schema, labels):
                return False
            first_rows = next(file.iter_batches(2, columns=labels), None)
    except _READ_ERRORS as error:
        raise unreadable(path, error) from None
    if not first_rows:
        return False
    scenarios, months = first_rows.to_pydict().values()
    is_sorted_by_scenario = len(set(scenarios)) == 1
    return is_sorted_by_scenario and 0 not in scenarios and months[0] == 0


def _label_columns(schema: ArrowSchema) -> list[str]:
    """Return the file's own spelling of "scenario" and then of "month", if it has them."""
    return [name for label in _LABEL_COLUMNS for name in schema.names if name.lower() == label]


def _has_our_columns(schema: ArrowSchema, labels: Sequence[str]) -> bool:
    if len(labels) != len(_LABEL_COLUMNS):
        return False
    are_whole_numbers = all(pa.types.is_integer(schema.field(name).type) for name in labels)
    # A column such as "20y" must be renamed UST_20y, which the reader of users' tables does.
    needs_renaming = any(maturity(name) and not is_treasury(name) for name in schema.names)
    return are_whole_numbers and not needs_renaming


class ParquetFiles(Reader):
    """Reads one Parquet file, or the numbered files that a cluster wrote, in order."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths = paths
        try:
            schema = pq.read_schema(paths[0])
            facts = json.loads((schema.metadata or {}).get(_METADATA_KEY, b"{}"))
        except _READ_ERRORS as error:
            raise unreadable(paths[0], error) from None
        self._labels = _label_columns(schema)
        self.names = tuple(
            field.name
            for field in schema
            if field.name not in self._labels and pa.types.is_floating(field.type)
        )
        has_labels = tuple(label.lower() for label in self._labels) == _LABEL_COLUMNS
        if not has_labels or not self.names:
            raise InputError(
                self.place, "needs the columns scenario and month, and a series.", code="no-heading"
            )
        if facts:
            self.digits = facts["digits"]
            start = parse_month(facts["start"], self.place) if facts["start"] else None
            attributes = SetAttributes.from_json(StoredJson(facts["attributes"]))
            self.stated = StatedFacts(start, facts["rates"], attributes)

    def scan(self) -> None:
        are_numbered_in_order = all(
            f".part-{number:05d}." in path.name for number, path in enumerate(self.paths, 1)
        )
        if len(self.paths) > 1 and not are_numbered_in_order:
            raise InputError(
                self.place,
                "one of its numbered parts is missing. Get a whole copy.",
                code="file-missing",
            )
        label_rows = (block.T for block in self._column_blocks(self._labels))
        self.numbers, self.months = scan_labels(label_rows, self.place)

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        column_names = [*self._labels, *names]
        file_blocks = self._column_blocks(column_names)
        waiting = np.empty((len(column_names), 0))  # What has been read and not yet handed on.
        first_row = 1
        for numbers in info.batches(size):
            row_count = len(numbers) * len(info.months)
            while waiting.shape[1] < row_count:
                block = next(file_blocks, None)
                if block is None:
                    raise wrong_length(self.place, info, too_short=True)
                waiting = np.concatenate([waiting, block], axis=1)
            columns = waiting[:, :row_count]
            yield partial(self._checked_series, names, numbers, info.months, columns, first_row)
            waiting = waiting[:, row_count:]
            first_row += row_count
        if waiting.size or next(file_blocks, None) is not None:
            raise wrong_length(self.place, info, too_short=False)

    def _checked_series(
        self,
        names: Sequence[str],
        numbers: Sequence[int],
        months: Sequence[int],
        columns: Floats,
        first_row: int,
    ) -> dict[str, Floats]:
        """Return each series with a row per scenario. `columns` has the labels, then the series."""

        def place_of(row: int) -> str:
            return f"{self.place}, row {first_row + row}"

        labels = columns[: len(_LABEL_COLUMNS)]
        values = columns[len(_LABEL_COLUMNS) :]
        check_labels(labels.T, numbers, months, place_of)
        if not np.isfinite(values).all():
            column, row = np.argwhere(~np.isfinite(values))[0]
            raise InputError(
                place_of(row),
                f"{names[column]} is empty or not a number. Get a whole copy.",
                code="not-a-number",
            )
        return {
            name: column.reshape(len(numbers), -1)
            for name, column in zip(names, values, strict=True)
        }

    def _column_blocks(self, names: Sequence[str]) -> Iterator[Floats]:
        """Yield the named columns of all the files, some rows at a time, with column first."""
        for path in self.paths:
            try:
                with pq.ParquetFile(path, pre_buffer=False) as file:
                    for batch in file.iter_batches(_ROWS_PER_READ, columns=list(names)):
                        columns = [batch[name].to_numpy(zero_copy_only=False) for name in names]
                        yield np.array(columns, dtype=float)
            except (*_READ_ERRORS, KeyError) as error:
                raise unreadable(path, error) from None

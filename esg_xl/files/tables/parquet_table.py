"""A user's own Parquet file as the lines of a CSV file, so that one reader serves both."""

import io
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from esg_xl.core.errors import InputError
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.unzipping import ByteBlocks

_CELLS_AT_ONCE = 100_000
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


def unreadable(path: Path, error: Exception) -> InputError:
    """Return the refusal of a file that pyarrow could not read."""
    return InputError(
        str(path),
        f"is cut off, or is not a Parquet file ({error}). Get a complete copy of the file.",
        code="damaged-parquet",
    )


class ParquetTable(NumberTable):
    """A Parquet file in any layout. Its column names are the heading."""

    def line_place(self, number: int) -> str:
        return f"{self.place}, row {number - 1}"  # The heading is not a row of the file.

    def _text_blocks(self) -> ByteBlocks:
        try:
            with pq.ParquetFile(self.path, pre_buffer=False) as file:
                yield from _file_as_csv(file)
        except (pa.ArrowException, OSError, ValueError, KeyError) as error:
            raise unreadable(self.path, error) from None


def _file_as_csv(file: pq.ParquetFile) -> ByteBlocks:
    """Yield the heading and then the rows, with pandas' index on the left."""
    schema = file.schema_arrow
    # pandas stores its index as the last columns, or as just a range if it counts evenly.
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    names = sorted(schema.names, key=lambda name: name not in index)
    ranges = {
        str(level["name"]): range(level["start"], level["stop"], level["step"])
        for level in index
        if isinstance(level, dict) and level["name"] is not None
    }
    heading = [*ranges, *(_UNNAMED_INDEX.sub("", name) for name in names)]
    yield _columns_as_csv([pa.array([cell]) for cell in heading])

    done = 0
    rows_at_once = max(1, _CELLS_AT_ONCE // max(1, len(names)))
    for batch in file.iter_batches(rows_at_once):
        counted = [pa.array(level[done : done + len(batch)]) for level in ranges.values()]
        done += len(batch)
        yield _columns_as_csv([*counted, *(batch[name] for name in names)])


def _columns_as_csv(columns: list[pa.Array]) -> bytes:
    text = io.BytesIO()
    table = pa.table(columns, names=[""] * len(columns))
    pyarrow.csv.write_csv(table, text, pyarrow.csv.WriteOptions(include_header=False))
    return text.getvalue()

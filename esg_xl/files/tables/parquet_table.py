"""A user's own Parquet file as the lines of a CSV file, so that one reader serves both."""

import io
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq

from esg_xl.core.errors import InputError
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.lines import Blocks

_CELLS_AT_ONCE = 100_000
_UNNAMED_INDEX = re.compile(r"__index_level_\d+__")


def unreadable(path: Path, error: Exception) -> InputError:
    return InputError(str(path), f"is cut off or is not Parquet ({error}). Get a whole copy.")


class ParquetTable(NumberTable):
    def line(self, number: int) -> str:
        return f"{self.place}, row {number - 1}"

    def _text_blocks(self) -> Blocks:
        try:
            with pq.ParquetFile(self.path, pre_buffer=False) as file:
                schema = file.schema_arrow
                # pandas stores its index last, or as a mere range if it counts evenly.
                index = (schema.pandas_metadata or {}).get("index_columns", [])
                names = sorted(schema.names, key=lambda name: name not in index)
                ranges = [i for i in index if isinstance(i, dict) and i["name"] is not None]
                heading = [str(counted["name"]) for counted in ranges]
                heading += [_UNNAMED_INDEX.sub("", name) for name in names]
                yield _as_csv([pa.array([cell]) for cell in heading])
                done = 0
                for batch in file.iter_batches(max(1, _CELLS_AT_ONCE // max(1, len(names)))):
                    rows = slice(done, done := done + len(batch))
                    counts = [
                        pa.array(range(i["start"], i["stop"], i["step"])[rows]) for i in ranges
                    ]
                    yield _as_csv([*counts, *(batch[name] for name in names)])
        except (pa.ArrowException, OSError, ValueError, KeyError) as error:
            raise unreadable(self.path, error) from None


def _as_csv(columns: list[pa.Array]) -> bytes:
    text = io.BytesIO()
    table = pa.table(columns, names=[""] * len(columns))
    pyarrow.csv.write_csv(table, text, pyarrow.csv.WriteOptions(include_header=False))
    return text.getvalue()

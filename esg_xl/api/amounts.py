"""Arrays, Series and DataFrames as tables of cells, so that they are checked as files are."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from esg_xl.api.values import StrPath
from esg_xl.core.errors import InputError
from esg_xl.files.imports.results.layout import HeadedTable, open_table
from esg_xl.files.tables.reading import CellTable

Results = StrPath | pd.DataFrame | Mapping[Any, Any] | Iterable[Any]
"""A file, or a value or row per scenario. An index that does not hold 0 gives the scenarios."""


class _FrameTable(HeadedTable):
    def place_of(self, row: int, column: int | None = None) -> str:
        across = "" if column is None else f", column {self.rows[0][column]}"
        return f"{self.place}, position {row - 1}{across}"


def table_of(given: Results, place: str, tab: str | None) -> CellTable:
    if isinstance(given, str | os.PathLike):
        return open_table(given, tab)
    if tab is not None:
        raise InputError(
            "tab", f"applies to a workbook, and the {place} are no file. Leave it out."
        )
    frame = _frame(given, place)
    if frame.empty:
        raise InputError(place, "are empty. Give a row for each scenario.")
    cells = frame.astype(object).where(frame.notna(), None)
    rows: list[list[object]] = [[*frame.index.names, *map(str, frame.columns)]]
    labels = [label if isinstance(label, tuple) else (label,) for label in frame.index]
    rows += [[*label, *row] for label, row in zip(labels, cells.to_numpy().tolist(), strict=True)]
    return _FrameTable(place, lambda: iter(rows))


def _frame(given: Any, place: str) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, pd.Series):
        return given.to_frame("value" if given.name is None else given.name)
    try:
        items = given if isinstance(given, Mapping | np.ndarray) else list(given)
        values = items.values() if isinstance(items, Mapping) else items
        if all(np.ndim(value) == 0 for value in values):
            return pd.Series(items, dtype=object).to_frame("value")
        return pd.DataFrame(items)
    except (TypeError, ValueError):
        raise InputError(
            place, "must be a file, a DataFrame, or a list with a value or row per scenario."
        ) from None

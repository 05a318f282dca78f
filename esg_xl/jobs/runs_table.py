"""A table of runs: a row for each, with its name and any of `generate`'s flags as columns."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.months import from_1904
from esg_xl.core.values import UNSAVED, StrPath, is_blank, parse_switch
from esg_xl.files.tables.reading import CellTable, read_tables
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, Grid
from esg_xl.jobs.academy.flags import AcademyInputs
from esg_xl.jobs.batch import Run
from esg_xl.jobs.output import OUTPUT_FLAGS
from esg_xl.jobs.parameters import assignments
from esg_xl.models.academy.parameters import PARAMETERS

COLUMNS = ("name", *(field.name for field in fields(AcademyInputs)), *OUTPUT_FLAGS)

_SWITCHES = ("exclusion_test", "deterministic", "new_york", "econsml_parameters")
_TEXTS = ("name", "like", "suffix", "comment", "new_york_variant")
FILE_FLAGS = ("like", "params", "subsets_file", "history")
_NO_HEADING = "has no heading row with a name. Head the columns like name,start,shift,like."
_NOTES = re.compile(r"notes?|description|remarks?")
_ONE_NUMBER = re.compile(r"[-+]?\d*,\d+ ?(%|bps?)?")


def read_runs(path: StrPath) -> list[Run]:
    """The files that it names are looked for beside it."""
    tables = read_tables(Path(path).expanduser())
    if any(table.tab == "esg-xl" for table in tables):
        raise InputError(
            str(path),
            "is an esg-xl workbook, whose runs use its other tabs too. Use `esg-xl run --runs`.",
        )
    tables = [table for table in tables if _heading_row(table) is not None]
    tables = [table for table in tables if table.tab.strip().lower() == "runs"] or tables
    if len(tables) != 1:
        problem = (
            f"has runs on {len(tables)} tabs. Name the one to use Runs." if tables else _NO_HEADING
        )
        raise InputError(str(path), problem)
    return _with_files_from(Path(path).expanduser().parent, runs_in(tables[0]))


def runs_in(table: CellTable) -> list[Run]:
    if (top := _heading_row(table)) is None:
        raise InputError(table.place, _NO_HEADING)
    columns = _columns(table.rows[top], partial(table.place_of, top))
    if 0 not in columns and _has_index(table.rows[top + 1 :]):
        columns[0] = ""
    runs: list[Run] = []
    for row, cells in enumerate(table.rows[top + 1 :], top + 1):
        if not cells or COMMENT.match(str(cells[0])):
            continue
        for column, cell in enumerate(cells):
            if not is_blank(cell) and column not in columns:
                raise InputError(
                    table.place_of(row, column),
                    f"{shown(cell)} stands under no heading. Put quotes round a value that holds a "
                    "comma, or give the column a heading.",
                )
        values = {
            columns[c]: _as_typed(columns[c], cell, table)
            for c, cell in enumerate(cells)
            if c in columns
        }
        place = partial(_place, table, row, {name: c for c, name in columns.items()})
        runs.append(_run(values, place))
    if not runs:
        raise InputError(table.place, "has a heading and no runs. Give each run a row.")
    return runs


def _has_index(rows: Grid) -> bool:
    """Whether the first column only counts the rows, as pandas and R write it."""
    counts = [str(cells[0]) for cells in rows if cells]
    return any(counts == [str(first + i) for i in range(len(counts))] for first in (0, 1))


def runs_from_rows(rows: Iterable[Mapping[str, Any]]) -> list[Run]:
    runs = []
    for number, row in enumerate(rows, 1):
        place = partial("run {}".format, number)
        names = _columns(list(row), place).values()
        runs.append(_run(dict(zip(names, row.values(), strict=True)), place))
    return runs


def _word(heading: object) -> str:
    return re.sub(r"[-\s]+", "_", str(heading).strip().lstrip("-").lower())


def _heading_row(table: CellTable) -> int | None:
    for row, cells in enumerate(table.head(50)):
        if {"name", "run", "run_name"} & {*map(_word, cells)}:
            return row
    return None


def _columns(headings: Sequence[object], place: Callable[[int], str]) -> dict[int, str]:
    """A flag or a parameter for each heading; "" for a column of notes."""
    columns: dict[int, str] = {}
    for column, heading in enumerate(headings):
        word = re.sub(r"^run(_name)?$", "name", _word(heading))
        if is_blank(heading):
            continue
        if word not in COLUMNS and word in PARAMETERS:
            word = PARAMETERS[word].name
        elif _NOTES.fullmatch(word):
            word = ""
        elif word not in COLUMNS:
            hint = suggestion(word, COLUMNS) or " `esg-xl generate --help` lists them."
            if word in ("out", "overwrite", "scheduler", "json"):
                hint = " It is for the whole batch, not for a run. Delete the column."
            raise InputError(
                place(column), f"{shown(heading)} is not a flag that a run takes.{hint}"
            )
        if word and word in columns.values():
            raise InputError(place(column), f"{shown(heading)} heads two columns. Keep one.")
        columns[column] = word
    return columns


def _place(table: CellTable, row: int, columns: Mapping[str, int], field: str) -> str:
    flag = field if field in columns else field.split()[0].rstrip(",")
    fallback = columns.get("set") if flag in PARAMETERS else None
    return table.place_of(row, columns.get(flag, fallback))


def _as_typed(column: str, cell: object, table: CellTable) -> object:
    if column in ("start", "pick_at") and table.dates_from_1904:
        return from_1904(cell)
    is_rate = column in ("shift", "mrp") or column in PARAMETERS
    if is_rate and table.delimiter not in ("", ",") and _ONE_NUMBER.fullmatch(str(cell)):
        return str(cell).replace(",", ".")
    return cell


def _run(values: Mapping[str, Any], place: Callable[[str], str]) -> Run:
    flags: dict[str, Any] = {}
    changes: list[tuple[str, object]] = []
    for column, value in values.items():
        if not column or is_blank(value):
            continue
        try:
            if value is UNSAVED or (isinstance(value, str) and value in ERROR_VALUES.values()):
                raise InputError(
                    column, f"holds {value}. Mend its formula, save it in Excel, or type a value."
                )
            if column == "set":
                changes += assignments(_several(value, r"[;,]\s*(?=[A-Za-z])|\s+(?=[\w.]+\s*=)"))
            elif column not in COLUMNS:
                changes.append((column, value))
            else:
                flags[column] = _flag(column, value)
        except InputError as error:
            raise InputError(f"{place(column)} ({column})", error.problem) from None
    if changes:
        flags["set"] = [f"{name}={value}" for name, value in changes]
    return Run(flags.pop("name", ""), flags, place)


def _flag(column: str, value: object) -> object:
    if column in _SWITCHES:
        return parse_switch(value, column)
    if column == "history":
        return _several(value, r"\s*;\s*")
    if column not in _TEXTS or isinstance(value, str | Path):
        return value
    if isinstance(value, dt.date | dt.time):
        raise InputError(column, "Excel took this for a date. Type ' before it.")
    return str(value).removesuffix(".0")  # A name like 202512 comes from a cell as a number.


def _several(value: Any, between: str) -> Any:
    return re.split(between, value.strip()) if isinstance(value, str) else value


def _with_files_from(home: Path, runs: Sequence[Run]) -> list[Run]:
    """A file that is not beside the table may be in the current folder."""
    names = {run.name.lower() for run in runs}

    def located(flag: str, typed: Any) -> Any:
        if isinstance(typed, list):
            return [located(flag, item) for item in typed]
        if flag not in FILE_FLAGS or (flag == "like" and typed.strip().lower() in names):
            return typed
        path = Path(str(typed)).expanduser()
        return home / path if (home / path).exists() or not path.exists() else path

    return [
        run._replace(flags={flag: located(flag, value) for flag, value in run.flags.items()})
        for run in runs
    ]

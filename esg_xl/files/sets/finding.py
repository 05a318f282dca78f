"""The parts of a set that has no manifest: which files and tabs they are, and in what format."""

import re
import zipfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.formats.reader import Reader
from esg_xl.files.imports.scenarios.layouts import table_parts
from esg_xl.files.imports.scenarios.naming import (
    ALL_CURVES,
    holds_draws,
    known_series,
    series_files,
    series_named,
    stem,
)
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.guards import archive_files, unpacking
from esg_xl.scenarios.series import WEALTH_SERIES

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
# Formats that hold a whole set in one file, the most exact first.
_WHOLE_SET = ((".parquet",), (".xml",), WORKBOOKS)
_TEXT = (".csv", ".txt", ".tsv", ".gz", ".zip")
NOT_SCENARIOS = "holds random draws or lists, not scenarios. Name another."


def file_parts(paths: Sequence[Path], options: ReadOptions) -> list[Reader]:
    """Of a file that holds a whole set. Only Parquet comes in several."""
    path = paths[0]
    if path.suffix.lower() == ".parquet":
        from esg_xl.files.formats.parquet import ParquetFiles, is_in_our_layout
        from esg_xl.files.tables.parquet_table import ParquetTable

        if paths[1:] or is_in_our_layout(path):
            return [ParquetFiles(paths)]
        return _lone_part(ParquetTable(path), stem(path), options)
    if path.suffix.lower() == ".xml":
        from esg_xl.files.formats.econsml.opening import open_econsml

        return [open_econsml(path)]
    if path.suffix.lower() in WORKBOOKS:
        return _workbook_parts(path, options)
    if holds_draws(path) or _lists_subsets(path):
        raise InputError(str(path), NOT_SCENARIOS)
    return _lone_part(NumberTable(path), stem(Path(only_member(path) or path)), options)


def only_member(path: Path) -> str | None:
    """The name of the CSV file in a zip that holds no other table or manifest."""
    if path.suffix.lower() != ".zip":
        return None
    with unpacking(str(path)), zipfile.ZipFile(path) as archive:
        names = archive_files(archive, str(path), limit=float("inf"))
    names = [name for name in names if name.lower().endswith((".csv", ".json"))]
    return names[0] if len(names) == 1 and names[0].lower().endswith(".csv") else None


def _lone_part(table: NumberTable, label: str, options: ReadOptions) -> list[Reader]:
    name, ending = series_named(label, table)
    (part,) = table_parts({name: table}, options.rates).values()
    if name in WEALTH_SERIES and part.names == (name,) and re.search("[a-z]{3}", ending):
        part.warn(f"{part.name} is taken for the fund {name}, with which its name begins.")
    return [part]


def _workbook_parts(path: Path, options: ReadOptions) -> list[Reader]:
    from esg_xl.files.formats.xlsx import ScenarioWorkbook

    book = ScenarioWorkbook(path, known_series)
    if len(book.tables) == 1 and not book.is_ours:
        ((tab, table),) = book.tables.items()
        is_unnamed = re.fullmatch(r"(sheet|tabelle|feuil|hoja) ?\d*|data", tab.lower())
        parts = _lone_part(table, stem(path) if is_unnamed else tab, options)
    else:
        tables = book.tables if book.is_ours else _series_tabs(book.tables, book.notes, str(path))
        parts = [*table_parts(tables, options.rates).values()]
    for part in parts:
        part.digits, part.stated = book.digits, book.stated.filled_from(part.stated)
    parts[0].warn(*left_out([f"the tab {tab}" for tab in book.notes]))
    return parts


def _series_tabs(
    tabs: Mapping[str, NumberTable], notes: list[str], place: str
) -> dict[str, NumberTable]:
    """By series. A tab of another shape than theirs joins the `notes`."""
    named = {tab: series_named(tab.strip(), table)[0] for tab, table in tabs.items()}
    known = [tab for tab, name in named.items() if known_series(name)]
    model = tabs[known[0]] if known else max(tabs.values(), key=lambda table: table.width)
    found: dict[str, str] = {}
    for tab, name in named.items():
        if tab not in known and not _shaped_alike(tabs[tab], model):
            notes.append(tab)
        elif found.setdefault(name, tab) != tab:
            raise InputError(place, f"the tabs {found[name]} and {tab} both hold {name}. Keep one.")
    return {name: tabs[tab] for name, tab in found.items()}


def _shaped_alike(table: NumberTable, model: NumberTable) -> bool:
    return table is model or (table.width == model.width and table.count == model.count)


def left_out(names: Sequence[str]) -> list[str]:
    return [f"Not read, as no series of this set: {', '.join(names)}."] if names else []


def whole_sets(paths: Sequence[Path]) -> list[list[Path]]:
    """The files of each set in the most exact format there is. Parquet parts make one set."""
    for extensions in _WHOLE_SET:
        sets: dict[str, list[Path]] = {}
        for path in paths:
            if path.suffix.lower() in extensions and "offsets" not in path.name.lower():
                sets.setdefault(path.name.partition(".part-")[0], []).append(path)
        if sets:
            return list(sets.values())
    return []


def folder_files(folder: Path) -> list[Path]:
    return sorted(p for p in folder.iterdir() if p.is_file() and not p.name.startswith((".", "~$")))


def _lists_subsets(path: Path) -> bool:
    return path.name.lower().startswith("scenariosubsets")


def subsets_files(folder: Path) -> list[Path]:
    return list(filter(_lists_subsets, folder_files(folder)))


def has_suffix(path: Path, suffix: str) -> bool:
    return path.name.partition(".")[0].lower().endswith(suffix.lower())


def folder_parts(folder: Path, options: ReadOptions) -> list[Reader] | Path:
    """The parts; or the one file that holds the whole set."""
    paths = [path for path in folder_files(folder) if not _lists_subsets(path)]
    for extensions in (_TEXT[:1], _TEXT[1:], WORKBOOKS):
        tables = [path for path in paths if path.suffix.lower() in extensions]
        files, suffix, strangers = series_files(folder, tables, options.suffix, _is_named_rightly)
        if len(files) > 1 or (files and extensions == _TEXT[:1]):
            return _series_parts(files, suffix, strangers, options)
    if options.suffix is not None:
        paths = [path for path in paths if has_suffix(path, options.suffix)]
    texts = [path for path in paths if path.suffix.lower() in _TEXT and not holds_draws(path)]
    texts = [path for path in texts if path.suffix.lower() != ".txt"] or texts
    sets = whole_sets(paths) or [[path] for path in texts]
    if not sets and options.suffix is not None:
        raise InputError("suffix", f"no scenario file in {folder} ends in {options.suffix!r}.")
    if not sets:
        raise InputError(str(folder), "holds no scenario files. Name the set's own folder.")
    if sets[1:]:
        listed = ", ".join(files[0].name for files in sets[:4]) + ", ..." * bool(sets[4:])
        raise InputError(
            str(folder), f"holds several files that could be a set: {listed}. Name one of them."
        )
    return file_parts(sets[0], options) if sets[0][1:] else sets[0][0]


def _table(path: Path) -> NumberTable:
    if path.suffix.lower() not in WORKBOOKS:
        return NumberTable(path)
    from esg_xl.files.formats.xlsx import ScenarioWorkbook

    table, *others = ScenarioWorkbook(path, known_series).tables.values()
    if others:
        raise InputError(str(path), "has several tabs of figures. Name it alone, or keep one tab.")
    return table


def _is_named_rightly(path: Path) -> bool:
    if known_series(stem(path)):
        return True
    with suppress(InputError):
        return series_named(stem(path), _table(path))[1] != ""
    return False


def _series_parts(
    files: Mapping[str, Path], suffix: str, strangers: Sequence[Path], options: ReadOptions
) -> list[Reader]:
    tables = {name: _table(path) for name, path in files.items()}
    model = next((table for name, table in tables.items() if name != ALL_CURVES), None)
    others = []
    for path in strangers:
        name = stem(path)[: len(stem(path)) - len(suffix)]
        with suppress(InputError):
            is_new = model and name and has_suffix(path, suffix) and not known_series(name)
            if model and is_new and _shaped_alike(table := _table(path), model):
                tables[name] = table
                continue
        others.append(path.name)
    parts: list[Reader] = [*table_parts(tables, options.rates).values()]
    parts[0].warn(*left_out(others))
    return parts

"""Find the files and tabs of a set that has no manifest, and make a reader for each.

The readers of Parquet, EconSML and workbooks are imported only when such a file is found, since
their libraries are slow to load.
"""

import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note, warning
from esg_xl.files.cells.units import unit_named
from esg_xl.files.formats.reader import Reader
from esg_xl.files.imports.scenarios.layouts import table_readers
from esg_xl.files.imports.scenarios.naming import (
    ALL_CURVES,
    holds_draws,
    known_series,
    readings,
    series_of_table,
    series_order,
    stem,
)
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.files.tables.headings import scenario_column
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.guards import archive_files, unpacking
from esg_xl.scenarios.series import SeriesKind, kind_by_name

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")
_CSV = (".csv",)
_OTHER_TEXT = (".txt", ".tsv", ".gz", ".zip")
# The formats that hold a whole set in one file, the most exact first.
_WHOLE_SET_FORMATS = ((".parquet",), (".xml",), _WORKBOOKS)
_MOST_FILES_LISTED = 4

_DEFAULT_TAB_NAME = re.compile(r"(sheet|tabelle|feuil|hoja) ?\d*|data", re.IGNORECASE)
_WORD = re.compile("[a-z]{3}")
_NAME_OF_A_PART = re.compile(
    r"(?<![a-z])(part|pt|chunk|batch|block|piece|split)[ _.-]*\d|\d[ _-]?of[ _-]?\d", re.IGNORECASE
)


# One file


def file_readers(paths: Sequence[Path], options: ReadOptions) -> list[Reader]:
    """Return the readers of a file that holds a whole set. Only Parquet comes in several files."""
    path = paths[0]
    extension = path.suffix.lower()
    if extension == ".parquet":
        return [_parquet_reader(paths, options)]
    if extension == ".xml":
        from esg_xl.files.formats.econsml.opening import open_econsml

        return [open_econsml(path)]
    if extension in _WORKBOOKS:
        return _workbook_readers(path, options)
    if holds_draws(path) or _lists_subsets(path):
        raise not_scenarios(path)
    unzipped = Path(only_csv_in_zip(path) or path)
    return [_lone_table_reader(NumberTable(path), stem(unzipped), options)]


def not_scenarios(path: Path) -> InputError:
    """Return the refusal of a set's file of random draws or of subsets."""
    return InputError(
        str(path),
        "holds random numbers or lists of subsets, and no scenarios. Name the set's folder, or "
        "one of its scenario files.",
        code="no-scenarios",
    )


def only_csv_in_zip(path: Path) -> str | None:
    """Return the name of the CSV file in a zip that holds no other, and no manifest."""
    if path.suffix.lower() != ".zip":
        return None
    with unpacking(str(path)), zipfile.ZipFile(path) as archive:
        names = archive_files(archive, str(path), limit=float("inf"))
    names = [name for name in names if name.lower().endswith((".csv", ".json"))]
    if len(names) == 1 and names[0].lower().endswith(".csv"):
        return names[0]
    return None


def _parquet_reader(paths: Sequence[Path], options: ReadOptions) -> Reader:
    from esg_xl.files.formats.parquet import ParquetFiles, is_in_our_layout
    from esg_xl.files.tables.parquet_table import ParquetTable

    if len(paths) > 1:
        return ParquetFiles(paths)
    if is_in_our_layout(paths[0]):
        reader = ParquetFiles(paths)
        # Only the reader of tables knows what a user's heading such as "Inflation (%)" means.
        is_ours = reader.stated.attributes is not None
        if is_ours or not any(unit_named([name]) for name in reader.names):
            return reader
    return _lone_table_reader(ParquetTable(paths[0]), stem(paths[0]), options)


def _lone_table_reader(table: NumberTable, name: str, options: ReadOptions) -> Reader:
    """Return the reader of a table that is a set by itself. `name` is its file's or tab's."""
    series, suffix = series_of_table(name, table)
    (reader,) = table_readers({series: table}, options.rates)
    is_a_fund = kind_by_name(series) is SeriesKind.WEALTH and reader.names == (series,)
    if is_a_fund and _WORD.search(suffix):
        text = f"{reader.name} is read as the fund {series}, because its name begins with {series}."
        reader.notify(warning("fund-assumed-from-name", text))
    return reader


def _workbook_readers(path: Path, options: ReadOptions) -> list[Reader]:
    from esg_xl.files.formats.xlsx import ScenarioWorkbook

    book = ScenarioWorkbook(path, known_series)
    unread_tabs = list(book.other_tabs)
    readers: list[Reader]
    if book.is_ours:
        readers = [*table_readers(book.tables, options.rates)]
    elif len(book.tables) == 1:
        ((tab, table),) = book.tables.items()
        name = stem(path) if _DEFAULT_TAB_NAME.fullmatch(tab) else tab
        readers = [_lone_table_reader(table, name, options)]
    else:
        tab_of_series = _tabs_by_series(book.tables, str(path))
        unread_tabs += [tab for tab in book.tables if tab not in tab_of_series.values()]
        tables = {series: book.tables[tab] for series, tab in tab_of_series.items()}
        readers = [*table_readers(tables, options.rates)]

    for reader in readers:
        reader.digits = book.digits
        reader.stated = book.stated.filled_from(reader.stated)
    readers[0].notify(*_not_read([f"the tab {tab}" for tab in unread_tabs]))
    return readers


def _tabs_by_series(tables: Mapping[str, NumberTable], place: str) -> dict[str, str]:
    """Return the tab of each series. A tab with an unknown name must be shaped like the others."""
    series_of = {tab: series_of_table(tab.strip(), table).series for tab, table in tables.items()}
    known_tabs = [tab for tab in tables if known_series(series_of[tab])]
    if known_tabs:
        pattern = tables[known_tabs[0]]
    else:
        pattern = max(tables.values(), key=lambda table: table.width)

    tab_of: dict[str, str] = {}
    for tab, series in series_of.items():
        if tab not in known_tabs and not _are_shaped_alike(tables[tab], pattern):
            continue
        if series in tab_of:
            raise InputError(
                place,
                f"the tabs {tab_of[series]} and {tab} both hold {series}. Delete or rename one "
                "of them.",
                code="repeated-series",
            )
        tab_of[series] = tab
    return tab_of


def _are_shaped_alike(table: NumberTable, other: NumberTable) -> bool:
    return table is other or (table.width == other.width and table.row_count == other.row_count)


def _not_read(names: Sequence[str]) -> list[Notice]:
    """Return a note that names the files or tabs that are left out, if there are any."""
    if not names:
        return []
    return [
        note(
            "files-not-read",
            "These files or tabs are not read, because they hold no series of this set: "
            f"{', '.join(names)}.",
        )
    ]


# A folder


def folder_files(folder: Path) -> list[Path]:
    """Return a folder's files, without hidden ones and the lock files of open workbooks."""
    files = [path for path in folder.iterdir() if path.is_file()]
    return sorted(path for path in files if not path.name.startswith((".", "~$")))


def subsets_files(folder: Path) -> list[Path]:
    """Return the files in a folder that list the scenario numbers of subsets."""
    return [path for path in folder_files(folder) if _lists_subsets(path)]


def _lists_subsets(path: Path) -> bool:
    return path.name.lower().startswith("scenariosubsets")


def has_suffix(path: Path, suffix: str) -> bool:
    """Return whether a file's name ends in a set's suffix, in any letter case."""
    return path.name.partition(".")[0].lower().endswith(suffix.lower())


def whole_sets(paths: Sequence[Path]) -> list[list[Path]]:
    """Return the files of each whole set, in the most exact format among them.

    Each set has one file, unless it is the numbered Parquet parts that a cluster wrote.
    """
    for extensions in _WHOLE_SET_FORMATS:
        sets: dict[str, list[Path]] = {}
        for path in paths:
            if path.suffix.lower() in extensions and not is_offsets_file(path):
                sets.setdefault(path.name.partition(".part-")[0], []).append(path)
        if sets:
            return list(sets.values())
    return []


def is_offsets_file(path: Path) -> bool:
    """Return whether a file is the index of where each scenario begins in an EconSML file."""
    return "offsets" in path.name.lower()


def whole_set_in(folder: Path, suffix: str | None) -> list[Path]:
    """Return the one file that holds a folder's set, or its Parquet parts."""
    paths = [path for path in folder_files(folder) if not _lists_subsets(path)]
    if suffix is not None:
        paths = [path for path in paths if has_suffix(path, suffix)]
    texts = [p for p in paths if p.suffix.lower() in (*_CSV, *_OTHER_TEXT) and not holds_draws(p)]
    # Beside other tables, a .txt file is probably a read-me.
    tables = [path for path in texts if path.suffix.lower() != ".txt"] or texts
    sets = whole_sets(paths) or [[path] for path in tables]

    if len(sets) == 1:
        return sets[0]
    if sets:
        first_files = [files[0] for files in sets]
        _refuse_parts(folder, first_files)
        raise InputError(
            str(folder),
            f"holds several files that could be a set: {_listed(first_files)}. Name one of them.",
            code="several-sets",
        )
    if suffix is not None:
        raise InputError(
            "suffix", f"no scenario file in {folder} ends in {suffix!r}.", code="no-such-set"
        )
    raise InputError(
        str(folder), "holds no scenario files. Name the set's own folder.", code="no-scenarios"
    )


def _listed(paths: Sequence[Path]) -> str:
    names = [path.name for path in paths[:_MOST_FILES_LISTED]]
    if len(paths) > _MOST_FILES_LISTED:
        names.append("...")
    return ", ".join(names)


def _refuse_parts(folder: Path, paths: Sequence[Path]) -> None:
    """Refuse files that look like parts of one set. Any one of them would pass for the whole."""
    are_named_as_parts = all(_NAME_OF_A_PART.search(path.stem) for path in paths)
    if are_named_as_parts or _hold_different_scenarios_under_one_heading(paths):
        raise InputError(
            str(folder),
            f"holds files that look like parts of one set: {_listed(paths)}. Join the parts into "
            "one file, with the heading once at the top. If they are separate sets, name one of "
            "them or move the others out.",
            code="set-in-parts",
        )


def _hold_different_scenarios_under_one_heading(paths: Sequence[Path]) -> bool:
    """Return whether tables have the same heading, and each begins at another scenario."""
    try:
        tables = [_open_table(path) for path in paths[:_MOST_FILES_LISTED]]
    except InputError:
        return False
    heading = tables[0].last_heading
    column = scenario_column(heading)
    if column is None or column >= tables[0].width:
        return False
    if any(table.last_heading != heading for table in tables):
        return False
    return len({table.sample_column(column)[0] for table in tables}) == len(tables)


# A folder with a file per series


@dataclass
class _Candidate:
    """The files that would make a set, if this were its suffix."""

    suffix: str
    files: list[tuple[str, Path]] = field(default_factory=list)
    """Each file with the series that it would hold."""

    @property
    def paths(self) -> list[Path]:
        return [path for _, path in self.files]


def series_file_readers(folder: Path, options: ReadOptions) -> list[Reader] | None:
    """Return the readers of a folder's set that has a file per series, or None if it has none."""
    all_paths = [path for path in folder_files(folder) if not _lists_subsets(path)]
    for extensions in (_CSV, _OTHER_TEXT, _WORKBOOKS):
        paths = [path for path in all_paths if path.suffix.lower() in extensions]
        candidates = _candidates(paths)
        chosen = _chosen_candidate(folder, candidates, options.suffix)
        if chosen is None:
            continue
        files = _file_of_each_series(folder, chosen)
        # One workbook or zip that is named like a series may well hold a whole set.
        if len(files) > 1 or extensions == _CSV:
            in_sets = {path for other in candidates if len(other.files) > 1 for path in other.paths}
            in_sets.update(chosen.paths)
            others = [path for path in paths if path not in in_sets and not holds_draws(path)]
            return _readers_with_own_series(files, chosen.suffix, others, options)
    return None


def _candidates(paths: Sequence[Path]) -> list[_Candidate]:
    """Group files by suffix. INTGOV.csv is in two groups, as it could be INT with suffix GOV."""
    by_suffix: dict[str, _Candidate] = {}
    for path in paths:
        for series, suffix in readings(path):
            by_suffix.setdefault(suffix, _Candidate(suffix)).files.append((series, path))
    return list(by_suffix.values())


def _chosen_candidate(
    folder: Path, candidates: Sequence[_Candidate], suffix: str | None
) -> _Candidate | None:
    """Return the set with the user's suffix, or else the folder's only set."""
    if suffix is not None:
        return next((c for c in candidates if c.suffix == suffix.lower()), None)
    plausible = [c for c in candidates if len(c.files) > 1 or _lone_file_bears_out_its_name(c)]
    if not plausible:
        return None

    largest, *smaller = sorted(plausible, key=lambda c: (-len(c.files), len(c.suffix)))
    sets = [largest]
    taken = set(largest.paths)
    for candidate in smaller:
        # One stray file does not make a second set, beside a set of several files.
        new_paths = set(candidate.paths) - taken
        if len(new_paths) >= min(2, len(largest.files)):
            sets.append(candidate)
            taken |= new_paths
    if len(sets) > 1:
        _refuse_parts(folder, [candidate.paths[0] for candidate in sets])
        suffixes = ", ".join(repr(_suffix_as_spelled(candidate)) for candidate in sets)
        raise InputError(
            str(folder),
            f"holds several sets, with the suffixes {suffixes}.",
            code="several-sets",
            advice="Choose one with --set-suffix, or move the others to another folder.",
        )
    return largest


def _suffix_as_spelled(candidate: _Candidate) -> str:
    name = stem(candidate.paths[0])
    return name[len(name) - len(candidate.suffix) :]


def _lone_file_bears_out_its_name(candidate: _Candidate) -> bool:
    """Return whether a file whose suffix no other shares holds the series in its name."""
    path = candidate.paths[0]
    if readings(path)[0].suffix != candidate.suffix:
        return False
    if known_series(stem(path)):
        return True
    try:
        return series_of_table(stem(path), _open_table(path)).suffix != ""
    except InputError:
        return False


def _file_of_each_series(folder: Path, candidate: _Candidate) -> dict[str, Path]:
    files: dict[str, Path] = {}
    for series, path in sorted(candidate.files, key=lambda file: series_order(file[0])):
        if series in files:
            raise InputError(
                str(folder),
                f"{files[series].name} and {path.name} both hold {series}. Move one of them to "
                "another folder.",
                code="repeated-series",
            )
        files[series] = path
    return files


def _readers_with_own_series(
    files: Mapping[str, Path], suffix: str, others: Sequence[Path], options: ReadOptions
) -> list[Reader]:
    """Return the readers of these files, and of those `others` that hold a user's own series."""
    tables = {series: _open_table(path) for series, path in files.items()}
    pattern = next((table for series, table in tables.items() if series != ALL_CURVES), None)
    unread = []
    for path in others:
        series = stem(path)[: len(stem(path)) - len(suffix)]
        is_named_for_it = bool(series) and has_suffix(path, suffix) and not known_series(series)
        if pattern and is_named_for_it and (table := _table_shaped_like(pattern, path)):
            tables[series] = table
        else:
            unread.append(path.name)
    readers: list[Reader] = [*table_readers(tables, options.rates)]
    readers[0].notify(*_not_read(unread))
    return readers


def _table_shaped_like(pattern: NumberTable, path: Path) -> NumberTable | None:
    """Return the table in a file if it has the pattern's rows and columns, or else None."""
    try:
        table = _open_table(path)
        return table if _are_shaped_alike(table, pattern) else None
    except InputError:
        return None


def _open_table(path: Path) -> NumberTable:
    """Return the table in a text file, or on the one tab of a workbook that has figures."""
    if path.suffix.lower() not in _WORKBOOKS:
        return NumberTable(path)
    from esg_xl.files.formats.xlsx import ScenarioWorkbook

    table, *others = ScenarioWorkbook(path, known_series).tables.values()
    if others:
        raise InputError(
            str(path),
            "has several tabs of figures. Name this workbook itself as the set, or keep only "
            "one tab in it.",
            code="several-tables",
        )
    return table

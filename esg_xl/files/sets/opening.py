"""Open a scenario set in any format, with its manifest or without.

A manifest says which files make the set and how to read them. Without one, `finding` looks for the
files, and `describing` works out the rest. Either way the result is a `StoredSet`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning, warnings_among
from esg_xl.files.formats.reader import Reader
from esg_xl.files.imports.scenarios.goes import unconverted_spot_warnings
from esg_xl.files.imports.scenarios.goes_checks import starting_curve_notice
from esg_xl.files.imports.scenarios.goes_table import GoesTable
from esg_xl.files.imports.scenarios.layouts import table_readers
from esg_xl.files.imports.scenarios.naming import ALL_CURVES, readings, stem
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.files.sets.describing import describe, readers_of_values, with_own_funds
from esg_xl.files.sets.finding import (
    file_readers,
    folder_files,
    has_suffix,
    not_scenarios,
    only_csv_in_zip,
    series_file_readers,
    whole_set_in,
    whole_sets,
)
from esg_xl.files.sets.folder import recover
from esg_xl.files.sets.goes_set import GoesSet
from esg_xl.files.sets.goes_zip import find_goes_in_zip
from esg_xl.files.sets.manifest import MANIFEST, Manifest, read_manifest
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.files.sets.stored import StoredSet, file_changed, listed_record
from esg_xl.files.sets.suffixes import find_manifest, is_manifest, other_sets, sets_in
from esg_xl.files.sets.unpacked import UnpackedZip
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import UST_SERIES
from esg_xl.treasury.history import builtin_history

_FIRST_FORMAT_WITH_GOES_CONVERTED = 3


def open_set(path: Path, options: ReadOptions) -> StoredSet:
    """Open the set that a folder, a file, a manifest or a zip stands for.

    A GOES file gives a `GoesSet` whose scenarios are yet to be counted.
    """
    if not path.exists():
        raise InputError(
            str(path), "there is no such file or folder. Check the name.", code="no-such-file"
        )
    if path.is_dir():
        return _open_folder(path, options)
    if path.suffix.lower() == ".zip":
        return _open_zip(path, options)
    return _open_file(path, options)


def _open_zip(path: Path, options: ReadOptions) -> StoredSet:
    if goes := find_goes_in_zip(path, options.suffix):
        (reader,) = table_readers({stem(path): goes.table}, options.rates)
        return _open_without_manifest(path, [reader], goes.notices, options)
    if only_csv_in_zip(path):
        return _open_file(path, options)
    return _open_zipped_folder(path, options)


def _open_zipped_folder(path: Path, options: ReadOptions) -> StoredSet:
    unpacked = UnpackedZip(path)
    with unpacked.naming_the_zip():
        stored = open_set(unpacked.folder, options)
    if stored.unpacked is None:  # A zip inside the zip has its own copy, which is the one read.
        stored.unpacked = unpacked
    return stored


def _open_folder(folder: Path, options: ReadOptions) -> StoredSet:
    recover(folder)
    if manifest := find_manifest(folder, options.suffix):
        warnings = other_sets(folder, manifest) if options.suffix is None else []
        return _open_with_manifest(folder, manifest, warnings, options)
    if manifest := _only_set_despite_suffix(folder, options.suffix):
        text = (
            f"The suffix that you gave is not used for {folder.name}, because the folder holds "
            "only one set."
        )
        return _open_with_manifest(folder, manifest, [warning("input-not-used", text)], options)

    readers = series_file_readers(folder, options)
    if readers is None:
        files = whole_set_in(folder, options.suffix)
        if len(files) == 1:
            return open_set(files[0], replace(options, suffix=None))
        readers = file_readers(files, options)
    # The files may yet have a manifest, such as one whose name is now in capitals.
    if manifest := _manifest_that_lists(readers[0].paths[0]):
        return _open_with_manifest(folder, manifest, [], options)
    return _open_without_manifest(folder, readers, [], options)


def _only_set_despite_suffix(folder: Path, suffix: str | None) -> Manifest | None:
    """Return the manifest of a folder's only set, if no file there has the suffix asked for.

    `compare` gives one suffix for both its sets, and only one of the folders may need it.
    """
    if suffix is None:
        return None
    manifests = list(sets_in(folder).values())
    suffixes = {reading.suffix for path in folder.iterdir() for reading in readings(path)}
    if len(manifests) == 1 and suffix.lower() not in suffixes:
        return manifests[0]
    return None


def _open_file(path: Path, options: ReadOptions) -> StoredSet:
    recover(path.parent)
    manifest = read_manifest(path) if is_manifest(path) else _manifest_that_lists(path)
    warnings = []
    if options.suffix and not has_suffix(path, options.suffix):
        suffix_in_manifest = manifest.output.suffix if manifest else ""
        if suffix_in_manifest.lower() != options.suffix.lower():
            text = (
                f"The suffix that you gave is not used for {path.name}, because it is a file and "
                "not a folder."
            )
            warnings.append(warning("input-not-used", text))
    if manifest is None:
        return _open_without_manifest(path, file_readers([path], options), warnings, options)
    file_or_folder = path.parent if is_manifest(path) else path
    return _open_with_manifest(file_or_folder, manifest, warnings, options)


def _manifest_that_lists(path: Path) -> Manifest | None:
    """Return the manifest in a file's folder that lists the file.

    Letter case does not count. Windows opens us.csv when the file is US.csv, and a copy to another
    system may change the case of every name. An edited file must not escape its manifest that way.
    """
    manifests = list(sets_in(path.parent).values())
    if not manifests:
        renamed = [file for file in folder_files(path.parent) if file.name.lower() == MANIFEST]
        manifests = [read_manifest(file) for file in renamed]
    return next((manifest for manifest in manifests if listed_record(manifest, path)), None)


def _open_without_manifest(
    path: Path, readers: Sequence[Reader], notices: Sequence[Notice], options: ReadOptions
) -> StoredSet:
    info = describe(path, readers, options)
    info = replace(info, notices=(*notices, *info.notices))
    readers = readers_of_values(readers)
    if len(readers) == 1 and isinstance(readers[0], GoesTable):
        return _open_goes_file(info, readers[0])
    return StoredSet(info, readers, manifest=None)


def _open_goes_file(info: SetInfo, table: GoesTable) -> StoredSet:
    """Return a GOES file's set, with a warning if it does not start from its date's curve."""
    curve_check = starting_curve_notice(
        table.starting_yields(), info.start, builtin_history(), table.paths[0].name
    )
    info = replace(info, warnings=(*info.warnings, *warnings_among([curve_check])))
    if table.is_read_in_one_pass:
        return GoesSet(info, table)
    return StoredSet(info, [table], manifest=None)


def _open_with_manifest(
    path: Path, manifest: Manifest, notices: Sequence[Notice], options: ReadOptions
) -> StoredSet:
    """Open the set that a manifest describes. `path` is its folder, or the one file to read."""
    listed = _listed_files(path, manifest)
    csv_files = _csv_file_of_each_series(manifest, listed)
    files = list(csv_files.values())
    if not files:
        files = [file for whole_set in whole_sets(list(listed.values())) for file in whole_set]
    if not files:
        raise not_scenarios(path)
    # The size shows most edits at once. The rest show in the SHA-256, as each file is read.
    resized = [file for file in files if _has_another_size(file, manifest)]

    readers: list[Reader]
    if csv_files:
        tables = {
            series: NumberTable(file, is_as_written=series != ALL_CURVES and file not in resized)
            for series, file in csv_files.items()
        }
        readers = [*table_readers(tables, manifest.info.rates)]
    else:
        readers = file_readers(files, ReadOptions())
    for reader in readers:
        _check_months(reader, manifest.info)

    info = with_own_funds(_info_of_files_read(path, manifest, readers), readers)
    all_warnings = [*info.warnings, *(file_changed(file.name) for file in resized)]
    if manifest.format_version < _FIRST_FORMAT_WITH_GOES_CONVERTED:
        all_warnings += unconverted_spot_warnings(manifest.info)
    # What the user gave concerns this one command, so a set that is written from it keeps none.
    all_notices = (*info.notices, *notices, *options.unused(info, "its manifest"))
    info = replace(info, warnings=tuple(all_warnings), notices=all_notices)
    return StoredSet(info, readers, manifest)


def _listed_files(path: Path, manifest: Manifest) -> dict[str, Path]:
    """Return the files at `path` by their names in the manifest, whatever their letter case now."""
    if not path.is_dir():
        return {name: path for name in manifest.files if name.lower() == path.name.lower()}
    by_lower_case = {file.name.lower(): file for file in folder_files(path)}
    files = {}
    for name in manifest.files:
        files[name] = path / name
        if not files[name].is_file() and name.lower() in by_lower_case:
            files[name] = by_lower_case[name.lower()]
    return files


def _csv_file_of_each_series(manifest: Manifest, listed: Mapping[str, Path]) -> dict[str, Path]:
    """Return the CSV files to read. UST.csv is one of them only if the ten files are not there."""

    def file_name(series: str) -> str:
        return manifest.output.file_name(f"{series}.csv")

    names = list(manifest.info.names)
    if UST_SERIES[0] in names and file_name(UST_SERIES[0]) not in listed:
        names.insert(0, ALL_CURVES)
    return {series: listed[file_name(series)] for series in names if file_name(series) in listed}


def _has_another_size(file: Path, manifest: Manifest) -> bool:
    """Return whether a file's size is not the manifest's. Refuse a file that is missing."""
    if not file.is_file():
        raise InputError(
            str(file),
            "is listed in the manifest, but is not in the folder. Get a complete copy of the set.",
            code="file-missing",
        )
    record = listed_record(manifest, file)
    return record is None or record.bytes != file.stat().st_size


def _check_months(reader: Reader, info: SetInfo) -> None:
    """Refuse a file that lists other months than its manifest does."""
    months = reader.months
    if isinstance(reader, TableReader) and reader.times.unit:
        months = reader.times.months(reader.times.unit)
    if months is not None and list(months) != list(info.months):
        raise InputError(
            reader.place,
            "does not have the months that the manifest lists. Get a complete copy of the set.",
            code="other-times",
        )


def _info_of_files_read(path: Path, manifest: Manifest, readers: Sequence[Reader]) -> SetInfo:
    """Return the manifest's description, cut down to the series and decimals that are read."""
    info = manifest.info
    output = manifest.output
    held = {name for reader in readers for name in reader.names}
    digits = info.digits
    if readers[0].paths[0].suffix.lower() != ".parquet":  # Parquet does not round.
        digits = min(digits, output.digits) if digits else output.digits
    return replace(
        info,
        names=tuple(name for name in info.names if name in held),
        read_from=path.resolve().name,
        digits=digits,
        attributes=replace(info.attributes, comment=output.comment or info.attributes.comment),
    )

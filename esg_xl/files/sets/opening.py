"""Open a scenario set in any format, with its manifest or without."""

from dataclasses import replace
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.formats.reader import Reader
from esg_xl.files.imports.scenarios.layouts import table_parts
from esg_xl.files.imports.scenarios.naming import ALL_CURVES, readings
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.files.sets.finding import (
    NOT_SCENARIOS,
    file_parts,
    folder_parts,
    has_suffix,
    only_member,
    whole_sets,
)
from esg_xl.files.sets.folder import recover
from esg_xl.files.sets.manifest import Manifest
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.files.sets.settling import settle
from esg_xl.files.sets.stored import CHANGED, StoredSet
from esg_xl.files.sets.suffixes import find_manifest, is_manifest, other_sets, sets_in
from esg_xl.files.sets.unpacked import Unpacked
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.treasury.curves import UST_SERIES


def open_set(path: Path, options: ReadOptions) -> StoredSet:
    if not path.exists():
        raise InputError(str(path), "there is no such file or folder. Check the name.")
    if path.is_file() and path.suffix.lower() == ".zip" and not only_member(path):
        unpacked = Unpacked(path)
        with unpacked.naming_the_zip():
            stored = open_set(unpacked.folder, options)
        stored.unpacked = stored.unpacked or unpacked
        return stored
    folder = path if path.is_dir() else path.parent
    recover(folder)
    manifest, notes = find_manifest(path, options.suffix), []
    if manifest and path.is_dir() and options.suffix is None:
        notes = other_sets(folder, manifest)
    elif not manifest and path.is_dir() and options.suffix is not None:
        # `compare` gives one suffix for both its sets, and only one folder may need it.
        only, endings = sets_in(folder), {e for file in folder.iterdir() for _, e in readings(file)}
        if len(only) == 1 and options.suffix.lower() not in endings:
            (manifest,) = only.values()
            notes = [f"{path.name} holds one set, which is read though its suffix is another."]
    elif options.suffix and not path.is_dir() and not has_suffix(path, options.suffix):
        is_its_own = manifest and manifest.output.suffix.lower() == options.suffix.lower()
        unused = f"--set-suffix is not used for {path.name}: a file is named, not a folder."
        notes = [] if is_its_own else [unused]
    if manifest:
        return _with_manifest(folder if is_manifest(path) else path, manifest, notes, options)
    found = folder_parts(path, options) if path.is_dir() else file_parts([path], options)
    if isinstance(found, Path):
        return open_set(found, replace(options, suffix=None))
    info, parts = settle(path, found, options)
    return StoredSet(replace(info, warnings=(*notes, *info.warnings)), parts, None)


def _with_manifest(
    path: Path, manifest: Manifest, warnings: list[str], options: ReadOptions
) -> StoredSet:
    folder = path if path.is_dir() else path.parent
    info, output = manifest.info, manifest.output
    listed = [folder / name for name in manifest.files if path.is_dir() or name == path.name]
    by_series = {name: folder / output.file_name(f"{name}.csv") for name in info.names}
    if UST_SERIES[0] in by_series and by_series[UST_SERIES[0]] not in listed:
        by_series = {ALL_CURVES: folder / output.file_name(f"{ALL_CURVES}.csv")} | by_series
    tables = {name: file for name, file in by_series.items() if file in listed}
    files = list(tables.values()) or [file for files in whole_sets(listed) for file in files]
    if not files:
        raise InputError(str(path), NOT_SCENARIOS)
    for file in files:
        if not file.is_file():
            raise InputError(str(file), "is in the manifest but missing. Get a whole copy.")
    changed = [file for file in files if file.stat().st_size != manifest.files[file.name].bytes]
    warnings += [CHANGED.format(file.name) for file in changed]
    parts: list[Reader] = []
    if tables:
        opened = {
            name: NumberTable(file, is_as_written=name != ALL_CURVES and file not in changed)
            for name, file in tables.items()
        }
        parts += table_parts(opened, info.rates).values()
    else:
        parts += file_parts(files, ReadOptions())
    for part in parts:
        months = part.months
        if isinstance(part, TableReader) and part.times.unit:
            months = part.times.months(part.times.unit)
        if months is not None and list(months) != list(info.months):
            raise InputError(part.place, "has other months than its manifest. Get a whole copy.")
    held = {name for part in parts for name in part.names}
    unrounded = parts[0].paths[0].suffix == ".parquet"
    info = replace(
        info,
        names=tuple(name for name in info.names if name in held),
        read_from=path.resolve().name,
        digits=info.digits if unrounded else min(output.digits, info.digits or output.digits),
        attributes=replace(info.attributes, comment=output.comment or info.attributes.comment),
    )
    warnings += options.unused(info, "its manifest")
    return StoredSet(replace(info, warnings=(*info.warnings, *warnings)), parts, manifest)

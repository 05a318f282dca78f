"""Check a set against its manifest, and against what the manifest's settings produce."""

import tempfile
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.sets.folder import recover
from esg_xl.files.sets.manifest import MANIFEST, Manifest
from esg_xl.files.sets.suffixes import find_manifest, other_sets
from esg_xl.files.tables.xlsx.package import same_content
from esg_xl.jobs.generate import write_run
from esg_xl.jobs.like import command_of
from esg_xl.jobs.models import model_kind, source_from_settings
from esg_xl.jobs.output import output_flags, parse_output
from esg_xl.jobs.write import WrittenSet
from esg_xl.models.academy.settings import RULES_SINCE
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.set_info import SetInfo


@dataclass(frozen=True)
class Verification:
    """True if nothing is wrong."""

    files: int
    regenerated: bool
    problems: tuple[str, ...]
    corrections: tuple[str, ...] = ()
    """Those made since the release that wrote the set, if they touch it."""
    notes: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.problems

    def __bool__(self) -> bool:
        return self.ok


def verify_set(
    folder: StrPath,
    *,
    suffix: str | None = None,
    regenerate: bool = False,
    out: StrPath | None = None,
    workers: object = None,
    progress: Progress | None = None,
) -> Verification:
    """`folder` may also be a manifest, or one of the set's files."""
    named = Path(folder).expanduser()
    path = named.parent if named.is_file() else named
    recover(path)
    manifest = find_manifest(named, suffix) if named.exists() else None
    if manifest is None:
        lacking = MANIFEST if suffix is None else f"set with the suffix {suffix!r}"
        raise InputError(str(folder), f"has no {lacking}. Name the folder that esg-xl wrote it to.")
    notes = other_sets(path, manifest) if named.is_dir() and suffix is None else []
    if out is not None and not regenerate:
        raise InputError("out", "is the folder for a remade set. Add --regenerate.")
    if out is not None and any(Path(out).expanduser().glob("*")):
        raise InputError("out", f"{out} is not empty. Name a new folder for the remade set.")
    checks = (partial(_check, path / name, record) for name, record in manifest.files.items())
    found = dict(zip(manifest.files, in_order(checks, worker_count(workers)), strict=True))
    if regenerate:
        with tempfile.TemporaryDirectory(prefix="esg-xl-") as scratch:
            remade = _remake(manifest, out or scratch, workers, progress)
            _compare(path, manifest, remade, found)
    problems = tuple(f"{name} {problem}" for name, problem in found.items() if problem)
    if not any((path / name).exists() for name in manifest.files):
        notes.append(
            "Only the manifest is here. To remake the set from it and check each file's hash, run "
            f'esg-xl {command_of(manifest.info.model)} --like "{folder}" --out NEW'
        )
    corrections = (
        model_kind(manifest.info.model).corrections(manifest.info) if manifest.info.model else []
    )
    return Verification(len(manifest.files), regenerate, problems, tuple(corrections), tuple(notes))


def _check(path: Path, expected: FileRecord) -> str:
    try:
        return "" if FileRecord.of(path) == expected else "has changed since it was written."
    except FileNotFoundError:
        return "is missing."
    except OSError as error:
        return f"cannot be read ({error.strerror})."


def _remake(
    manifest: Manifest, out: StrPath, workers: object, progress: Progress | None
) -> WrittenSet:
    info, chosen = manifest.info, manifest.output
    if info.read_from is not None or info.model is None:
        raise InputError(
            "regenerate",
            f"this set was converted or picked from {info.read_from or 'other data'}, so its "
            "manifest cannot remake it. Verify it without --regenerate.",
        )
    source = source_from_settings(info.model, info.settings).only(info.names)
    source.info = replace(source.info, departures=info.departures, warnings=info.warnings)
    output = parse_output(**output_flags(chosen))
    output = replace(output, part_scenarios=chosen.part_scenarios)
    return write_run(source, out, output, workers=workers, progress=progress)


def _compare(folder: Path, manifest: Manifest, remade: WrittenSet, found: dict[str, str]) -> None:
    """Add to `found` what the remade set shows."""
    versions = ""
    if manifest.version != VERSION:
        versions = f" It was made by esg-xl {manifest.version}, and this is {VERSION}."
    for name, record in remade.manifest.files.items():
        if name not in manifest.files:
            found[name] = "is missing from the manifest."
        elif record != manifest.files[name] and not _same_sheets(name, folder, remade, found):
            found[name] = f"is not what the manifest's settings produce.{versions}"
        if found[name] and name.endswith((".csv", ".txt")) and (folder / name).is_file():
            found[name] += _first_difference(folder / name, remade.folder / name)
    for name in manifest.files.keys() - remade.manifest.files.keys():
        found[name] = "is not a file that the manifest's settings produce."
    stored, again = manifest.to_json()["set"], remade.manifest.to_json()["set"]
    edited = [key for key in stored if stored[key] != again[key]] + _misstated(
        manifest, remade.manifest.info
    )
    if edited:
        found[MANIFEST] = f"describes the set's {', '.join(edited)} otherwise than its settings do."


def _same_sheets(name: str, folder: Path, remade: WrittenSet, found: dict[str, str]) -> bool:
    """An .xlsx that 0.1.0 wrote on another system differs in line ends and zip attributes alone."""
    is_whole_xlsx = name.endswith(".xlsx") and not found[name]
    return is_whole_xlsx and same_content(folder / name, remade.folder / name)


def _misstated(manifest: Manifest, remade: SetInfo) -> list[str]:
    """What the manifest says of itself that its own settings contradict."""
    settings, listed = manifest.info.settings, manifest.info.departures
    due = model_kind(remade.model).departures(settings)
    if manifest.version != VERSION or settings.get("rules", RULES_SINCE) != RULES_SINCE:
        # Another release words them otherwise, but begins a parameter's with its name.
        due = [d.split()[0] for d in due if d.split()[0] in remade.settings["parameters"]]
        listed = tuple(departure.partition(" ")[0] for departure in listed)
    tau1 = remade.settings["parameters"].get("Tau1")
    points = {settings.get("mrp"), settings["origins"].get("mrp", {}).get("mrp", tau1)}
    return ["departures"] * bool({*due} - {*listed}) + ["mean reversion point"] * (points != {tau1})


def _first_difference(path: Path, remade: Path) -> str:
    with path.open("rb") as ours, remade.open("rb") as right:
        for line, pair in enumerate(zip_longest(ours, right, fillvalue=b""), 1):
            if pair[0] != pair[1]:
                cells = zip_longest(*(text.split(b",") for text in pair), fillvalue=b"")
                column, differing = next((i, c) for i, c in enumerate(cells, 1) if c[0] != c[1])
                has, should = (cell.decode("ascii", "replace").strip()[:40] for cell in differing)
                return f" Line {line}, column {column} has {has!r}; remade, it is {should!r}."
    return ""

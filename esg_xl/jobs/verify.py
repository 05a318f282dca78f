"""Check a set against its manifest, and against what the manifest's settings produce."""

import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.parameters import changed_parameter_code
from esg_xl.core.result import Block, Result
from esg_xl.core.values import StrPath, UserValue
from esg_xl.core.version import VERSION
from esg_xl.core.wording import counted
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.sets.folder import recover
from esg_xl.files.sets.manifest import FIRST_FORMAT_WITH_CODES, MANIFEST, Manifest, describe_set
from esg_xl.files.sets.stored import FILE_CHANGED
from esg_xl.files.sets.suffixes import find_manifest, other_sets, sets_in
from esg_xl.files.tables.xlsx.package import same_content
from esg_xl.jobs.generate import write_run
from esg_xl.jobs.like import command_of
from esg_xl.jobs.models import corrections_of, departures_of, remake
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import WrittenSet
from esg_xl.models.academy.release_0_1 import LIST_NOT_PICKED
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.run_settings import RunSettings

FILE_MISSING = "file-missing"

_LONGEST_QUOTED_CELL = 40


@dataclass(frozen=True)
class Verification(Result):
    """What `verify` found. It is true if nothing is wrong."""

    files: int
    """How many files the manifests list."""
    regenerated: bool
    problems: tuple[Notice, ...]
    corrections: tuple[Notice, ...] = ()
    """The corrections that affect the set, among those since the release that wrote it."""
    notes: tuple[Notice, ...] = ()
    """What else the user should know. None of it fails the verification."""
    sets: tuple[str, ...] = ()
    """The names of the sets, if the folder is a batch's and holds a folder for each."""

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.ok

    def has_failed(self) -> bool:
        return not self.ok

    def all_notices(self) -> tuple[Notice, ...]:
        return self.notes

    def to_json(self) -> JsonObject:
        return {
            "ok": self.ok,
            "files": self.files,
            "regenerated": self.regenerated,
            "problems": self.problems,
            "corrections": self.corrections,
            "notes": self.notes,
            "sets": self.sets,
        }

    def blocks(self) -> list[Block]:
        lines: list[Block] = []
        if self.sets:
            lines.append(f"Checked {counted(len(self.sets), 'set')}: {', '.join(self.sets)}.")
        if self.ok:
            lines.append(self._success_line())
        else:
            lines.append("Verification failed:")
            lines += [f"  {problem}" for problem in self.problems]
        if self.corrections:
            lines.append("These corrections to esg-xl 0.1.0 affect this set:")
            lines += [f"  {correction}" for correction in self.corrections]
        return lines

    def _success_line(self) -> str:
        manifests = "their manifests" if self.sets else "the manifest"
        line = f"Verified: all {self.files} files match {manifests}."
        if self.regenerated:
            line += " Generating the scenarios again gave the same files."
        return line


@dataclass(frozen=True)
class _Request:
    """How the user asked for a set to be verified."""

    regenerate: bool
    out: Path | None
    """The folder that keeps the remade set, if it is to be kept."""
    workers: UserValue
    progress: Progress | None


def verify_set(
    folder: StrPath,
    *,
    suffix: str | None = None,
    regenerate: bool = False,
    out: StrPath | None = None,
    workers: UserValue = None,
    progress: Progress | None = None,
) -> Verification:
    """Verify a set, named by its folder, its manifest or one of its files.

    Given a batch's folder, verify the set in each of the folders inside it.
    """
    named = Path(folder).expanduser()
    set_folder = named.parent if named.is_file() else named
    recover(set_folder)
    manifest = find_manifest(named, suffix) if named.exists() else None
    if manifest is None and not (named.is_dir() and _is_batch_folder(named)):
        raise _no_manifest_error(folder, suffix)
    request = _Request(regenerate, _folder_for_remade_set(out, regenerate), workers, progress)
    if manifest is None:
        return _verify_batch(named, suffix, request)
    verification = _verify_one(set_folder, manifest, request, str(folder))
    if named.is_dir() and suffix is None:
        return replace(verification, notes=(*other_sets(named, manifest), *verification.notes))
    return verification


def _no_manifest_error(folder: StrPath, suffix: str | None) -> InputError:
    lacking = MANIFEST if suffix is None else f"set with the suffix {suffix!r}"
    problem = f"has no {lacking}. Name the folder that esg-xl wrote it to."
    return InputError(str(folder), problem, code="no-manifest")


def _folder_for_remade_set(out: StrPath | None, regenerate: bool) -> Path | None:
    if out is None:
        return None
    if not regenerate:
        problem = (
            "is the folder in which --regenerate keeps the new files. Add --regenerate, or leave "
            "this out."
        )
        raise InputError("out", problem, code="needs-other-input")
    folder = Path(out).expanduser()
    if any(folder.glob("*")):
        problem = f"{out} is not empty. Name a new folder for the files that are generated again."
        raise InputError("out", problem, code="folder-not-empty")
    return folder


def _is_batch_folder(folder: Path) -> bool:
    return any(folder.glob("*/manifest*.json"))


def _verify_batch(folder: Path, suffix: str | None, request: _Request) -> Verification:
    """Verify each set in the folders inside a folder, and name the set in each finding."""
    by_set: dict[str, Verification] = {}
    notes = []
    for run_folder in sorted(path for path in folder.iterdir() if path.is_dir()):
        if run_folder.name.startswith("."):
            continue
        in_folder = _verify_run_folder(run_folder, suffix, request)
        if not in_folder and suffix is None:
            text = f"{run_folder.name} has no {MANIFEST}, so it is not verified."
            notes.append(warning("no-manifest", text))
        by_set |= in_folder
    if not by_set:
        raise _no_manifest_error(folder, suffix)
    problems = []
    corrections = []
    for name, result in by_set.items():
        problems += [problem.reworded(f"{name}: {problem}") for problem in result.problems]
        corrections += [text.reworded(f"{name}: {text}") for text in result.corrections]
        notes += [notice.reworded(f"{name}: {notice}") for notice in result.notes]
    return Verification(
        files=sum(result.files for result in by_set.values()),
        regenerated=request.regenerate,
        problems=tuple(problems),
        corrections=tuple(corrections),
        notes=tuple(notes),
        sets=tuple(by_set),
    )


def _verify_run_folder(
    folder: Path, suffix: str | None, request: _Request
) -> dict[str, Verification]:
    """Verify every set in one folder of a batch. A set that cannot be verified is a problem."""
    by_set = {}
    try:
        recover(folder)
        for own_suffix, manifest in sets_in(folder).items():
            if suffix is None or own_suffix == suffix.lower():
                name = folder.name + manifest.output.suffix
                out = None if request.out is None else request.out / name
                by_set[name] = _verify_one(folder, manifest, replace(request, out=out), str(folder))
    except InputError as error:
        by_set[folder.name] = Verification(0, False, (warning(error.code, str(error)),))
    return by_set


def _verify_one(folder: Path, manifest: Manifest, request: _Request, typed: str) -> Verification:
    """Verify one set. `typed` is the set as the user named it, for a command in a message."""
    checks = (partial(_check_file, folder, name, record) for name, record in manifest.files.items())
    results = in_order(checks, worker_count(request.workers))
    problems = dict(zip(manifest.files, results, strict=True))
    if request.regenerate:
        with tempfile.TemporaryDirectory(prefix="esg-xl-") as scratch:
            remade = _write_again(manifest, request.out or Path(scratch), request)
            problems = _compared_with_remade(problems, folder, manifest, remade)

    # The files are as they were written, but their values may come from a file that was edited.
    notes = [
        notice.reworded(f"This set was made from an edited set. {notice}")
        for notice in manifest.info.all_notices()
        if notice.code == FILE_CHANGED
    ]
    if not any((folder / name).exists() for name in manifest.files):
        text = (
            "Only the manifest is here. To generate the set again and check each hash, run "
            f'esg-xl {command_of(manifest.info.model)} --like "{typed}" --out NEW'
        )
        notes.append(note("manifest-alone", text))
    return Verification(
        files=len(manifest.files),
        regenerated=request.regenerate,
        problems=tuple(problem for problem in problems.values() if problem is not None),
        corrections=tuple(corrections_of(manifest.info)),
        notes=tuple(notes),
    )


def _check_file(folder: Path, name: str, expected: FileRecord) -> Notice | None:
    """Return what is wrong with a file, or None if it has the size and hash that are expected."""
    try:
        actual = FileRecord.of(folder / name)
    except FileNotFoundError:
        return warning(FILE_MISSING, f"{name} is missing.")
    except OSError as error:
        return warning("cannot-read", f"{name} cannot be read ({error.strerror}).")
    if actual != expected:
        return warning(FILE_CHANGED, f"{name} has changed since it was written.")
    return None


def _write_again(manifest: Manifest, out: Path, request: _Request) -> WrittenSet:
    info = manifest.info
    if info.read_from is not None or info.run is None:
        raise InputError(
            "regenerate",
            f"this set was converted or picked from {info.read_from or 'other data'}, so it "
            "cannot be generated again from its manifest. Verify it without --regenerate.",
            code="cannot-remake",
        )
    output = OutputInputs.of(manifest.output).checked()
    output = replace(output, part_scenarios=manifest.output.part_scenarios)
    return write_run(remake(info), out, output, workers=request.workers, progress=request.progress)


def _compared_with_remade(
    hash_problems: Mapping[str, Notice | None], folder: Path, manifest: Manifest, remade: WrittenSet
) -> dict[str, Notice | None]:
    """Return each file's problem, once the remade set has been compared with the manifest too."""
    problems = dict(hash_problems)
    for name, record in remade.manifest.files.items():
        if name not in manifest.files:
            problems[name] = warning("file-not-listed", f"{name} is missing from the manifest.")
        elif record != manifest.files[name]:
            is_intact = hash_problems[name] is None
            if not (is_intact and _is_same_workbook(folder / name, remade.folder / name)):
                problems[name] = _not_reproduced(name, manifest.version)
        problem = problems[name]
        if problem is not None:
            where = _first_difference(folder / name, remade.folder / name)
            problems[name] = problem.reworded(problem + where)
    for name in manifest.files.keys() - remade.manifest.files.keys():
        text = f"{name} is not a file that the manifest's settings produce."
        problems[name] = warning("file-not-reproduced", text)
    if misstated := _misstated_facts(manifest, remade.manifest):
        text = (
            f"{MANIFEST} has been edited. What it says of the set's {', '.join(misstated)} does "
            "not match its settings."
        )
        problems[MANIFEST] = warning("manifest-inconsistent", text)
    return problems


def _not_reproduced(name: str, made_by: str) -> Notice:
    text = f"{name} is not what the manifest's settings produce."
    if made_by != VERSION:
        text += f" It was made by esg-xl {made_by}, and this is {VERSION}."
    return warning("file-not-reproduced", text)


def _is_same_workbook(path: Path, remade: Path) -> bool:
    """Allow for an .xlsx that 0.1.0 wrote on another system, with other line ends in its zip."""
    return path.suffix == ".xlsx" and same_content(path, remade)


def _misstated_facts(manifest: Manifest, remade: Manifest) -> list[str]:
    """Name the things that a manifest says of its set, and that its own settings contradict."""
    run = manifest.info.run
    assert run is not None
    stated = describe_set(manifest.info)
    actual = describe_set(remade.info)
    misstated = [key for key in stated if stated[key] != actual[key]]
    if isinstance(run, AcademySettings):
        has_other_numbers = describe_numbers(run.numbers) != stated["numbers"]
        # With the right files, other numbers only mean that a selection of the run was written.
        if has_other_numbers and manifest.files != remade.files:
            misstated.insert(0, "numbers")
    if _leaves_out_a_departure(manifest, run):
        misstated.append("departures")
    if isinstance(run, AcademySettings):
        calculated = run.mrp if run.origins.mrp is None else run.origins.mrp.mrp
        if manifest.stated_mrp != run.mrp or calculated != run.mrp:
            misstated.append("mean reversion point")
    return misstated


def _leaves_out_a_departure(manifest: Manifest, run: RunSettings) -> bool:
    """Return whether the settings have a departure that the manifest does not list."""
    due = departures_of(run)
    listed = manifest.info.departures
    has_codes = manifest.format_version >= FIRST_FORMAT_WITH_CODES
    if has_codes and manifest.version == VERSION and run.has_current_rules:
        return not set(due) <= set(listed)
    # Another release has other words for its departures, so only their codes can be compared.
    due_codes = {departure.code for departure in due}
    if not run.has_current_rules:
        due_codes &= {changed_parameter_code(name) for name in run.parameters}
    if not has_codes and isinstance(run, AcademySettings) and run.origins.like is not None:
        due_codes.discard(LIST_NOT_PICKED)  # 0.2.0 did not list it for a run with --like.
    return not due_codes <= {departure.code for departure in listed}


def _first_difference(path: Path, remade: Path) -> str:
    """Return a sentence on where a text file first differs from the remade one, if it does."""
    if path.suffix not in (".csv", ".txt") or not path.is_file():
        return ""
    with path.open("rb") as stored_lines, remade.open("rb") as remade_lines:
        line_pairs = zip_longest(stored_lines, remade_lines, fillvalue=b"")
        for line, (stored_line, remade_line) in enumerate(line_pairs, 1):
            if stored_line == remade_line:
                continue
            cell_pairs = zip_longest(
                stored_line.split(b","), remade_line.split(b","), fillvalue=b""
            )
            for column, (stored_cell, remade_cell) in enumerate(cell_pairs, 1):
                if stored_cell != remade_cell:
                    return (
                        f" Line {line}, column {column} has {_quoted(stored_cell)}, where the "
                        f"settings give {_quoted(remade_cell)}."
                    )
    return ""


def _quoted(cell: bytes) -> str:
    return repr(cell.decode("ascii", "replace").strip()[:_LONGEST_QUOTED_CELL])

"""Write any scenario set into a folder with its manifest, and say what was written."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.json_types import JsonObject
from esg_xl.core.notices import Notice, note, notes_among, warning, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.values import StrPath, UserValue, is_blank
from esg_xl.files.formats.choices import writers_for
from esg_xl.files.formats.layouts import DEFAULT_LAYOUT
from esg_xl.files.formats.writer import FileRecord, Output, Writer
from esg_xl.files.sets.folder import check_room, whole_set
from esg_xl.files.sets.manifest import MANIFEST, Manifest, is_plain_name
from esg_xl.files.sets.pipeline import stream
from esg_xl.jobs.academy.subsets_file import subsets_writer
from esg_xl.jobs.summary import departure_lines, fund_lines, held_blends, run_lines
from esg_xl.numerics.parallel import Progress, worker_count
from esg_xl.scenarios.blends import blends_to_json
from esg_xl.scenarios.set_info import require_month_0
from esg_xl.scenarios.source import ScenarioSource, Watcher, with_findings

_MOST_FILES_LISTED = 4


@dataclass(frozen=True)
class WrittenSet(Result):
    """A set that is now in its folder."""

    folder: Path
    manifest: Manifest

    @property
    def paths(self) -> list[Path]:
        """The set's files, and then its manifest."""
        return [self.folder / name for name in (*self.manifest.files, MANIFEST)]

    @property
    def warnings(self) -> list[Notice]:
        """The warnings among `all_notices`."""
        return warnings_among(self.all_notices())

    def all_notices(self) -> list[Notice]:
        return [
            *self.manifest.info.all_notices(),
            *self._unused_choice_notices(),
            *self._stray_file_warnings(),
        ]

    def blocks(self) -> list[Block]:
        info = self.manifest.info
        return [
            *run_lines(info),
            *fund_lines(info),
            *self.source_lines(),
            *self.file_lines(),
            *departure_lines(info),
        ]

    def to_json(self) -> JsonObject:
        info = self.manifest.info
        notices = self.all_notices()
        return {
            "folder": str(self.folder),
            "start": None if info.start is None else str(info.start),
            "mrp": None if info.run is None else info.run.mrp,
            "scenarios": len(info.numbers),
            "files": [path.name for path in self.paths],
            "fund_mapping": info.attributes.fund_mapping,
            "blends": blends_to_json(held_blends(info)),
            "source_files": {
                name: record.sha256 for name, record in self.manifest.source_files.items()
            },
            "departures": list(info.departures),
            "warnings": warnings_among(notices),
            "notes": notes_among(notices),
        }

    def source_lines(self) -> list[str]:
        """Return the summary's lines on the files that the set was converted from, if any."""
        sources = self.manifest.source_files
        if len(sources) == 1:
            ((name, record),) = sources.items()
            return [f"Source: {name}", f"  SHA-256 {record.sha256}"]
        if sources:
            place = self.manifest.info.read_from
            return [f"Source: {len(sources)} files in {place}. The manifest has the hash of each."]
        return []

    def file_lines(self) -> list[str]:
        """Return the summary's lines on the files: how many, how large and where."""
        names = list(self.manifest.files)
        megabytes = sum(record.bytes for record in self.manifest.files.values()) / 1e6
        listed = names if len(names) <= _MOST_FILES_LISTED else [*names[:2], "...", names[-1]]
        return [
            f"Files: {len(names)} and the manifest, {megabytes:,.1f} MB, in {self.folder}",
            f"  {', '.join(listed)}",
        ]

    def _stray_file_warnings(self) -> Iterator[Notice]:
        """Warn of other files in the folder that a reader might take for this set's."""
        strays = [
            path.name
            for path in sorted(self.folder.glob("*.[cC][sS][vV]"))
            if path.name not in self.manifest.files
            and _has_suffix(path, self.manifest.output.suffix)
        ]
        strays += sorted(path.name for path in self.folder.glob("report*.html"))
        if strays:
            text = (
                f"The folder also holds {', '.join(strays)}. Your projection system or a reader "
                "could take that for part of this set."
            )
            yield warning("stray-files", text)

    def _unused_choice_notices(self) -> Iterator[Notice]:
        """Tell of each output choice that had no effect on the files."""
        info = self.manifest.info
        output = self.manifest.output
        is_parquet_alone = output.files == ("parquet",)
        if is_parquet_alone and output.digits not in (Output.digits, info.digits):
            text = "The digits are not used: Parquet holds the values unrounded."
            yield note("digits-not-used", text)
        endings = {Path(name).suffix for name in self.manifest.files}
        if output.file_layout is not DEFAULT_LAYOUT and endings <= {".parquet", ".xlsx"}:
            text = f"The {output.layout} layout is not used: it shapes CSV and EconSML files alone."
            yield note("layout-not-used", text)
        if info.digits and output.digits > info.digits and not is_parquet_alone:
            text = (
                f"The set that was read holds only {info.digits} decimals, so the further "
                "decimals are zeros."
            )
            yield note("digits-padded", text)
        if output.files == ("draws",) and self._has_choices_that_draws_ignore():
            yield warning(
                "only-draws-written",
                "You asked only for the random draws, which are always monthly. They do not "
                "depend on the time step, on any rate, or on any parameter but the correlations. "
                "The academy layout does not round them.",
            )

    def _has_choices_that_draws_ignore(self) -> bool:
        info = self.manifest.info
        output = self.manifest.output
        has_longer_step = info.months[1] != 1
        has_unused_digits = output.digits != Output.digits and not output.file_layout.rounds_draws
        return has_longer_step or has_unused_digits or info.rates == "spot" or bool(info.departures)


def _has_suffix(path: Path, suffix: str) -> bool:
    """Return whether a file's name could be that of a series with this suffix."""
    from esg_xl.files.imports.scenarios.naming import readings  # Few runs need the readers.

    return suffix.lower() in (ending for _, ending in readings(path))


def parse_folder(out: StrPath) -> Path:
    """Return the folder that the user named for a set's files."""
    if out is not None and not isinstance(out, str | PathLike):
        problem = f"{shown(out)} is not a folder's name. Name the folder for the scenario files."
        raise InputError("out", problem, code="wrong-type")
    if is_blank(out) or "\0" in str(out):
        raise InputError("out", "is empty. Name the folder for the scenario files.", code="empty")
    return Path(out).expanduser()


def checked_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writers of a set's files, or refuse a set that the formats cannot hold.

    No file is touched.
    """
    require_month_0(source.info)
    writers = writers_for(source, output)
    if subsets := subsets_writer(source, output):
        writers.append(subsets)
    _check_file_names([name for writer in writers for name in writer.file_names])
    return writers


def check_can_write(source: ScenarioSource, out: StrPath, output: Output, overwrite: bool) -> None:
    """Raise now any error that `write_set` would raise before it reads a scenario."""
    writers = checked_writers(source, output)
    names = [name for writer in writers for name in writer.file_names]
    size = sum(writer.expected_bytes for writer in writers)
    check_room(parse_folder(out), output.suffix, names, size, overwrite, source.info.read_paths)


def write_set(
    source: ScenarioSource,
    out: StrPath,
    output: Output,
    *,
    overwrite: bool = False,
    workers: UserValue = None,
    progress: Progress | None = None,
    chunk_size: int | None = None,
    watch: Sequence[Watcher] = (),
    source_files: Callable[[], Mapping[str, FileRecord]] = dict,
) -> WrittenSet:
    """Write a set and its manifest, whole or not at all.

    `watch` sees each chunk go by. `source_files` gives the files that a stored set is read from.
    """
    folder = parse_folder(out)
    threads = worker_count(workers)
    writers = checked_writers(source, output)
    names = [name for writer in writers for name in writer.file_names]
    size = sum(writer.expected_bytes for writer in writers)
    with whole_set(folder, output.suffix, names, size, overwrite, source.info.read_paths) as aside:
        records, findings = stream(source, writers, aside, threads, progress, chunk_size, watch)
        for writer in writers:
            findings.add({}, writer.warnings())
        manifest = Manifest(
            with_findings(source.info, findings), output, records, source_files=source_files()
        )
        manifest.write(aside)
    return WrittenSet(folder, manifest)


def _check_file_names(names: Sequence[str]) -> None:
    """Refuse names that cannot be files. A series that was read may be called anything."""
    taken = {MANIFEST}
    for name in names:
        if not is_plain_name(name) or name.lower() in taken:
            raise InputError(
                "files",
                f"a series would be written as {shown(name)}, which is not a usable file name or "
                "is taken. Choose a format that holds all series in one file.",
                code="illegal-name",
            )
        taken.add(name.lower())

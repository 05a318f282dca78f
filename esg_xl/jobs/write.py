"""Write any scenario set into a folder, with its manifest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import StrPath, is_blank
from esg_xl.files.formats.choices import writers_for
from esg_xl.files.formats.writer import OWN_LAYOUT, Output, Writer
from esg_xl.files.sets.folder import whole_set
from esg_xl.files.sets.manifest import MANIFEST, Manifest, is_plain_name
from esg_xl.files.sets.pipeline import stream
from esg_xl.jobs.academy.subsets_file import subsets_writers
from esg_xl.jobs.output import parse_output as parse_output
from esg_xl.numerics.parallel import Progress, worker_count
from esg_xl.scenarios.set_info import require_month_0
from esg_xl.scenarios.source import ScenarioSource, Watcher, with_counts


@dataclass(frozen=True)
class WrittenSet:
    folder: Path
    manifest: Manifest

    @property
    def paths(self) -> list[Path]:
        return [self.folder / name for name in (*self.manifest.files, MANIFEST)]

    @property
    def warnings(self) -> list[str]:
        """The manifest's, and one of other files that a projection system might load for ours."""
        others = [
            path.name
            for path in sorted(self.folder.glob("*.[cC][sS][vV]"))
            if path.name not in self.manifest.files
            and _has_suffix(path, self.manifest.output.suffix)
        ]
        others += sorted(path.name for path in self.folder.glob("report*.html"))
        stray = f"The folder also holds {', '.join(others)}, which are not part of this set."
        info = self.manifest.info
        return [*info.warnings, *info.notices, *self._unused(), *[stray] * bool(others)]

    def _unused(self) -> Iterator[str]:
        info, output = self.manifest.info, self.manifest.output
        endings = {Path(name).suffix for name in self.manifest.files}
        if output.files == ("parquet",) and output.digits not in (Output.digits, info.digits):
            yield "The digits are not used: Parquet holds the values unrounded."
        if output.layout != OWN_LAYOUT and endings <= {".parquet", ".xlsx"}:
            yield f"The {output.layout} layout is not used: it shapes CSV and EconSML files alone."
        if info.digits and output.digits > info.digits and output.files != ("parquet",):
            yield f"The set that was read holds only {info.digits} decimals, so the rest are zeros."
        if output.files == ("draws",) and (
            info.months[1] != 1
            or info.departures
            or info.rates == "spot"
            or (output.layout != OWN_LAYOUT and output.digits != Output.digits)
        ):
            yield (
                "Only the monthly draws are written, so the time step is not used, nor any rate or "
                "parameter but the correlations. The academy layout does not round them."
            )


def _has_suffix(path: Path, suffix: str) -> bool:
    from esg_xl.files.imports.scenarios.naming import readings  # Few runs need the readers.

    return suffix.lower() in (ending for _, ending in readings(path))


def parse_folder(out: StrPath) -> Path:
    if is_blank(out) or "\0" in str(out):
        raise InputError("out", "is empty. Name the folder for the scenario files.")
    return Path(out).expanduser()


def checked_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Refuses what the formats cannot hold, and touches no file."""
    require_month_0(source.info)
    writers = [*writers_for(source, output), *subsets_writers(source, output)]
    _check_names([name for writer in writers for name in writer.file_names])
    return writers


def write_set(
    source: ScenarioSource,
    out: StrPath,
    output: Output,
    *,
    overwrite: bool = False,
    workers: object = None,
    progress: Progress | None = None,
    chunk_size: int | None = None,
    watch: Sequence[Watcher] = (),
) -> WrittenSet:
    folder, threads = parse_folder(out), worker_count(workers)
    writers = checked_writers(source, output)
    names = [name for writer in writers for name in writer.file_names]
    size = sum(writer.expected_bytes for writer in writers)
    with whole_set(folder, output.suffix, names, size, overwrite, source.info.read_paths) as aside:
        records, counts = stream(source, writers, aside, threads, progress, chunk_size, watch)
        counts.add({warning: 1 for writer in writers for warning in writer.warnings()})
        manifest = Manifest(with_counts(source.info, counts), output, records)
        manifest.write(aside)
    return WrittenSet(folder, manifest)


def _check_names(names: list[str]) -> None:
    """Series read from a file name our files, and that file's author could call them anything."""
    seen = {MANIFEST}
    for name in names:
        if not is_plain_name(name) or name.lower() in seen:
            raise InputError(
                "files",
                f"a series would be written as {shown(name)}, which is not a usable file name or "
                "is taken. Choose a format that holds all series in one file.",
            )
        seen.add(name.lower())

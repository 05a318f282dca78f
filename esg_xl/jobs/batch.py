"""Several Academy runs, each into a folder of its name. All are checked before any is made."""

import json
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from esg_xl.core.errors import Cancelled, EsgError, InputError, OutputError, SetExistsError, shown
from esg_xl.core.tables import Cell, Table, figure, rate
from esg_xl.core.values import StrPath
from esg_xl.files.formats.writer import Output
from esg_xl.files.sets.folder import check_room
from esg_xl.files.sets.manifest import Manifest, is_plain_name
from esg_xl.files.sets.suffixes import sets_in
from esg_xl.jobs.generate import write_run
from esg_xl.jobs.like import BaseSet, inherited_output
from esg_xl.jobs.models import model_kind
from esg_xl.jobs.output import OUTPUT_FLAGS
from esg_xl.jobs.summary import summary_json
from esg_xl.jobs.verify import verify_set
from esg_xl.jobs.write import WrittenSet, checked_writers, parse_folder
from esg_xl.numerics.parallel import Progress, worker_count
from esg_xl.scenarios.source import Model

_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_NAME = 60


class Run(NamedTuple):
    name: str
    flags: Mapping[str, Any]
    """Any of `generate`'s but `out`. `like` may be the name of an earlier run."""
    place: Callable[[str], str]
    """Where the user gave a field of this run, such as "name" or "shift"."""


@dataclass(frozen=True)
class _Checked:
    name: str
    folder: Path
    source: Model
    output: Output
    workers: int
    overwrite: bool
    kept: Manifest | None
    """The set that is there already, whole and from the same inputs."""


@dataclass(frozen=True)
class BatchResult:
    folder: Path
    sets: Mapping[str, WrittenSet]
    skipped: Sequence[str]

    @property
    def warnings(self) -> list[str]:
        return _by_sentence({name: written.warnings for name, written in self.sets.items()})

    def table(self) -> Table:
        rows: list[list[Cell]] = []
        for name, written in self.sets.items():
            info = written.manifest.info
            count = figure(len(info.numbers), "count")
            which, point = info.settings["origins"]["numbers"], rate(info.settings["mrp"])
            result = "skipped: already there" if name in self.skipped else "written"
            rows.append([name, str(info.start), point, count, which, result])
        return Table("", ["Run", "Start", "MRP", "Scenarios", "Which", "Result"], rows)

    def headline(self) -> str:
        made = len(self.sets) - len(self.skipped)
        kept = f", and {len(self.skipped)} skipped as already there" * bool(self.skipped)
        return f"{made} set{'s' * (made != 1)} written{kept}, in {self.folder}"

    def departures(self) -> list[str]:
        found = _by_sentence({n: s.manifest.info.departures for n, s in self.sets.items()})
        title = "Departures from the prescribed defaults:"
        return [title, *(f"  {line}" for line in found)] if found else [f"{title} none"]

    def records(self) -> list[dict[str, Any]]:
        return [
            {"name": name, "skipped": name in self.skipped} | summary_json(written)
            for name, written in self.sets.items()
        ]


def _by_sentence(said: Mapping[str, Sequence[str]]) -> list[str]:
    """Each sentence once, after the runs that it holds for."""
    runs: dict[str, list[str]] = {}
    for name, sentences in said.items():
        for sentence in sentences:
            runs.setdefault(sentence, []).append(name)
    return [f"{', '.join(names)}: {sentence}" for sentence, names in runs.items()]


@dataclass(frozen=True)
class Batch:
    folder: Path
    runs: Sequence[_Checked]

    def run(self, progress: Progress | None = None) -> BatchResult:
        """Each set is in place as soon as it is finished, so a stop loses none."""
        total = sum(len(run.source.info.numbers) for run in self.runs if not run.kept)
        sets: dict[str, WrittenSet] = {}
        before = 0

        def overall(done: int, _: int) -> None:
            if progress:
                progress(before + done, total)

        for run in self.runs:
            if run.kept:
                sets[run.name] = WrittenSet(run.folder, run.kept)
                continue
            how: dict[str, Any] = {"overwrite": run.overwrite, "workers": run.workers}
            try:
                sets[run.name] = write_run(
                    run.source, run.folder, run.output, progress=overall, **how
                )
            except (Cancelled, KeyboardInterrupt):
                raise Cancelled(f"Stopped in the run {run.name}. {_finished(sets)}") from None
            except EsgError as error:
                raise OutputError(
                    f"The run {run.name} failed: {error} {_finished(sets)}"
                ) from error
            before += len(run.source.info.numbers)
        return BatchResult(self.folder, sets, [run.name for run in self.runs if run.kept])


def _finished(sets: Mapping[str, WrittenSet]) -> str:
    if not sets:
        return "No set was finished."
    return f"Finished and kept: {', '.join(sets)}. Running the batch again skips those."


def check_runs(
    runs: Sequence[Run], out: StrPath, overwrite: bool = False, workers: object = None
) -> Batch:
    """Writes nothing. `overwrite` lets a run replace a set that was made from other inputs."""
    folder = parse_folder(out)
    if not runs:
        raise InputError("runs", "there are none. Give each a row, with at least its name.")
    _check_names(runs)
    checked: dict[str, _Checked] = {}
    needed = 0
    for run in runs:
        with _placed(run):
            flags = dict(run.flags)
            given = {name: flags.pop(name) for name in OUTPUT_FLAGS if name in flags}
            if "like" in flags:
                flags["like"] = _liked(flags["like"], checked, runs)
            source = model_kind("academy").source(flags)
            _refuse_undone_choice(flags, source)
            output = inherited_output({k: v for k, v in given.items() if v is not None}, flags)
            threads = worker_count(flags.get("workers") or workers)
            writers, target = checked_writers(source, output), folder / run.name
            kept, may_replace = _earlier(target, source, output, overwrite)
            if not kept:
                names = [name for writer in writers for name in writer.file_names]
                needed += sum(writer.expected_bytes for writer in writers)
                check_room(target, output.suffix, names, needed, may_replace)
        checked[run.name.lower()] = _Checked(
            run.name, target, source, output, threads, may_replace, kept
        )
    return Batch(folder, list(checked.values()))


@contextmanager
def _placed(run: Run) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{run.place(error.field)} ({error.field})", error.problem) from None
    except OutputError as error:
        raise type(error)(f"{run.place('name')} ({run.name}): {error}") from None


def _check_names(runs: Sequence[Run]) -> None:
    seen: dict[str, Run] = {}
    for run in runs:
        name = run.name
        with _placed(run):
            if not name.strip():
                raise InputError("name", "is empty. Give the run a name, which its folder takes.")
            is_legal = is_plain_name(name) and name == name.strip(". ")
            if not is_legal or _DEVICES.fullmatch(name) or len(name) > _LONGEST_NAME:
                raise InputError(
                    "name",
                    f"{shown(name)} cannot name a folder on Windows. Use up to {_LONGEST_NAME} "
                    "letters, digits, - or _.",
                )
            if (first := seen.setdefault(name.lower(), run)) is not run:
                raise InputError(
                    "name", f"{shown(name)} is also in {first.place('name')}. Change one."
                )


def _liked(like: object, earlier: Mapping[str, _Checked], runs: Sequence[Run]) -> object:
    """An earlier run as its manifest will describe it; anything else is a stored set."""
    name = like.strip().lower() if isinstance(like, str) else ""
    if name in earlier:
        base = earlier[name]
        return BaseSet(base.name + base.output.suffix, Manifest(base.source.info, base.output, {}))
    if name in (run.name.lower() for run in runs):
        raise InputError("like", f"{shown(like)} is not an earlier row. Put that run first.")
    return like


def _refuse_undone_choice(flags: Mapping[str, Any], source: Model) -> None:
    """A No does not say which scenarios to run in place of those that `like` gives."""
    for switch, kind in (("exclusion_test", "exclusion"), ("new_york", "new-york")):
        said_no = flags.get(switch) is False and not flags.get("deterministic")
        if said_no and source.info.settings["kind"] == kind:
            raise InputError(
                switch,
                "is No, but the run is like one that has it. Give scenarios or a subset too.",
            )


def _earlier(
    folder: Path, source: Model, output: Output, overwrite: bool
) -> tuple[Manifest | None, bool]:
    """The same set if it is there whole; and whether what is there may be replaced."""
    stored = sets_in(folder).get(output.suffix.lower()) if folder.is_dir() else None
    if stored is None:
        return None, overwrite
    if stored.info.read_from or _inputs(stored) != _inputs(Manifest(source.info, output, {})):
        lost = ["It was made from other inputs."]
    elif problems := verify_set(folder, suffix=output.suffix).problems:
        lost = [problem for problem in problems if not problem.endswith("is missing.")]
    else:
        return stored, False
    if lost and not overwrite:
        raise SetExistsError(
            f"{folder} already holds a set. {lost[0]} Rename the run, or add --overwrite."
        )
    return None, True


def _inputs(manifest: Manifest) -> object:
    output = replace(manifest.output, econsml=replace(manifest.output.econsml, time=""))
    settings = json.loads(json.dumps(dict(manifest.info.settings)))
    return settings, manifest.info.names, output

"""Several Academy runs, each into a folder of its name. All are checked before any is made."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from esg_xl.core.errors import Cancelled, EsgError, InputError, OutputError, SetExistsError, shown
from esg_xl.core.json_types import JsonObject
from esg_xl.core.notices import Notice
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure, rate
from esg_xl.core.values import StrPath, UserValue
from esg_xl.core.wording import counted
from esg_xl.files.formats.writer import Output
from esg_xl.files.sets.folder import check_room
from esg_xl.files.sets.manifest import Manifest, is_plain_name
from esg_xl.files.sets.suffixes import sets_in
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.generate import write_run
from esg_xl.jobs.like import output_for
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.options import BaseSet, OptionValue
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.verify import FILE_MISSING, verify_set
from esg_xl.jobs.write import WrittenSet, checked_writers, parse_folder
from esg_xl.models.academy.settings import EXCLUSION, NEW_YORK, AcademySettings
from esg_xl.numerics.parallel import Progress, worker_count
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model

MOST_RUNS = 5_000

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_LONGEST_NAME = 60


class Run(NamedTuple):
    """One row of a runs table, not yet checked."""

    name: str
    flags: Mapping[str, OptionValue]
    """Any of `generate`'s flags but `out`. `like` may be the name of an earlier run."""
    place: Callable[[str], str]
    """Returns where the user gave one input of this run, such as "name" or "shift"."""


class RunExistsError(SetExistsError):
    """A run's folder holds another set. `place` is the run's row and name."""

    def __init__(self, place: str, problem: str) -> None:
        super().__init__(place, problem)
        self.place = place
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.place}: {self.problem}"


@dataclass(frozen=True)
class CheckedRun:
    """A run that is ready to be made."""

    name: str
    folder: Path
    source: Model
    output: Output
    workers: int
    overwrite: bool = False
    existing: Manifest | None = None
    """The set that is there already, whole and from the same inputs. The run is then skipped."""


@dataclass(frozen=True)
class BatchResult(Result):
    """The sets of a finished batch, by the names of their runs."""

    folder: Path
    sets: Mapping[str, WrittenSet]
    skipped: Collection[str]
    """The names of the runs whose sets were there already."""

    def blocks(self) -> list[Block]:
        return [self._table(), self.headline(), *self.departures()]

    def to_json(self) -> JsonObject:
        return {"folder": str(self.folder), "runs": self.records()}

    def all_notices(self) -> list[Notice]:
        return _once_each({name: written.all_notices() for name, written in self.sets.items()})

    def headline(self) -> str:
        """Return how many sets were written and skipped, and where they are."""
        text = f"{counted(len(self.sets) - len(self.skipped), 'set')} written"
        if self.skipped:
            text += f", and {len(self.skipped)} already there and skipped"
        return f"{text}, in {self.folder}"

    def departures(self) -> list[str]:
        """Return the lines that list the runs' departures from the defaults."""
        by_run = {name: written.manifest.info.departures for name, written in self.sets.items()}
        departures = _once_each(by_run)
        title = "Departures from the prescribed defaults:"
        if not departures:
            return [f"{title} none"]
        return [title, *(f"  {departure}" for departure in departures)]

    def records(self) -> list[JsonObject]:
        """Return the summary of each run, for programs."""
        return [
            {"name": name, "skipped": name in self.skipped, **written.to_json()}
            for name, written in self.sets.items()
        ]

    def _table(self) -> Table:
        rows: list[list[Cell]] = []
        for name, written in self.sets.items():
            info = written.manifest.info
            settings = _settings_of(info)
            count = figure(len(info.numbers), "count")
            which = settings.origins.numbers
            result = "skipped: already there" if name in self.skipped else "written"
            rows.append([name, str(info.start), rate(settings.mrp), count, which, result])
        return Table("", ["Run", "Start", "MRP", "Scenarios", "Which", "Result"], rows)


def _once_each(notices_by_run: Mapping[str, Sequence[Notice]]) -> list[Notice]:
    """Return each notice once, with the names of the runs that it holds for in front."""
    runs_by_notice: dict[Notice, list[str]] = {}
    for name, notices in notices_by_run.items():
        for notice in notices:
            runs_by_notice.setdefault(notice, []).append(name)
    return [
        notice.reworded(f"{', '.join(names)}: {notice}") for notice, names in runs_by_notice.items()
    ]


def _settings_of(info: SetInfo) -> AcademySettings:
    assert isinstance(info.run, AcademySettings)  # A batch runs no other model.
    return info.run


@dataclass(frozen=True)
class Batch:
    """Checked runs, of which nothing has been written yet."""

    folder: Path
    runs: Sequence[CheckedRun]

    def run(self, progress: Progress | None = None) -> BatchResult:
        """Make the sets. Each is in place as soon as it is finished, so a stop loses none."""
        total = sum(len(run.source.info.numbers) for run in self.runs if run.existing is None)
        scenarios_done = 0
        sets: dict[str, WrittenSet] = {}

        def report_progress(done_in_run: int, _total_in_run: int) -> None:
            if progress is not None:
                progress(scenarios_done + done_in_run, total)

        for run in self.runs:
            if run.existing is not None:
                sets[run.name] = WrittenSet(run.folder, run.existing)
                continue
            try:
                sets[run.name] = write_run(
                    run.source,
                    run.folder,
                    run.output,
                    overwrite=run.overwrite,
                    workers=run.workers,
                    progress=report_progress,
                )
            except (Cancelled, KeyboardInterrupt):
                raise Cancelled(
                    f"The batch was stopped during the run {run.name}. {_what_is_kept(sets)}"
                ) from None
            except EsgError as error:
                message = f"The run {run.name} failed: {error} {_what_is_kept(sets)}"
                raise OutputError(message, code="run-failed") from error
            scenarios_done += len(run.source.info.numbers)
        skipped = {run.name for run in self.runs if run.existing is not None}
        return BatchResult(self.folder, sets, skipped)


def _what_is_kept(finished: Collection[str]) -> str:
    if not finished:
        return "No set was finished."
    return (
        f"These runs finished and are kept: {', '.join(finished)}. "
        "They will be skipped when you run the batch again."
    )


def too_many_runs(place: str) -> InputError:
    """Return the refusal of a table that is past the limit."""
    return InputError(
        place,
        f"has more than {MOST_RUNS:,} runs, which is the limit for one batch. Check that it is the "
        "right table, or split it into smaller ones.",
        code="too-large",
    )


def check_runs(
    runs: Sequence[Run], out: StrPath, overwrite: bool = False, workers: UserValue = None
) -> Batch:
    """Check every run, and return them as a batch. Nothing is written.

    `overwrite` lets a run replace a set that was made from other inputs.
    """
    folder = parse_folder(out)
    if not runs:
        raise InputError(
            "runs",
            "the table has no runs. Give each run a row, with at least its name.",
            code="no-rows",
        )
    _check_names(runs)
    all_names = {run.name.lower() for run in runs}
    checked: dict[str, CheckedRun] = {}
    bytes_needed = 0
    for run in runs:
        with _naming_the_row(run):
            flags = dict(run.flags)
            if isinstance(flags.get("like"), str):
                flags["like"] = _base_set(flags["like"], checked, all_names)
            ready = _check_inputs(run.name, folder / run.name, flags, workers)
            writers = checked_writers(ready.source, ready.output)
            ready = _allowing_for_stored_set(ready, overwrite)
            if ready.existing is None:
                file_names = [name for writer in writers for name in writer.file_names]
                bytes_needed += sum(writer.expected_bytes for writer in writers)
                suffix = ready.output.suffix
                check_room(ready.folder, suffix, file_names, bytes_needed, ready.overwrite)
        checked[run.name.lower()] = ready
    return Batch(folder, list(checked.values()))


@contextmanager
def _naming_the_row(run: Run) -> Iterator[None]:
    """Make any error about a run say where in the table the run is."""
    try:
        yield
    except InputError as error:
        raise error.at(f"{run.place(error.field)} ({error.field})") from None
    except OutputError as error:
        place = f"{run.place('name')} ({run.name})"
        if isinstance(error, SetExistsError):
            raise RunExistsError(place, str(error)) from None
        raise OutputError(f"{place}: {error}", code=error.code) from None


def _check_names(runs: Sequence[Run]) -> None:
    """Refuse a name that cannot be a folder's on Windows, or that two runs share."""
    earlier: dict[str, Run] = {}
    for run in runs:
        with _naming_the_row(run):
            if not run.name.strip():
                problem = "is empty. Give the run a name. Its folder will have the same name."
                raise InputError("name", problem, code="empty")
            if not _can_name_a_folder(run.name):
                raise InputError(
                    "name",
                    f"{shown(run.name)} cannot name a folder on Windows. Use up to {_LONGEST_NAME} "
                    "letters, digits, - or _.",
                    code="illegal-name",
                )
            if run.name.lower() in earlier:
                first_place = earlier[run.name.lower()].place("name")
                problem = f"{shown(run.name)} is also in {first_place}. Rename one of the runs."
                raise InputError("name", problem, code="repeated-name")
        earlier[run.name.lower()] = run


def _can_name_a_folder(name: str) -> bool:
    return (
        is_plain_name(name)
        and name == name.strip(". ")
        and len(name) <= _LONGEST_NAME
        and not _WINDOWS_DEVICE.fullmatch(name)
    )


def _base_set(
    like: str, earlier: Mapping[str, CheckedRun], all_names: Collection[str]
) -> BaseSet | str:
    """Return the earlier run that `like` names, as its manifest will describe it.

    Any other text is returned as it is, since it names a stored set.
    """
    name = like.strip().lower()
    if name in earlier:
        base = earlier[name]
        return BaseSet(base.name + base.output.suffix, Manifest(base.source.info, base.output, {}))
    if name in all_names:
        problem = f"{shown(like)} is not an earlier row. Move that run above this one."
        raise InputError("like", problem, code="base-run-is-later")
    return like


def _check_inputs(
    name: str, folder: Path, flags: Mapping[str, OptionValue], workers: UserValue
) -> CheckedRun:
    output_names = OutputInputs.names()
    inputs = AcademyInputs.from_flags({k: v for k, v in flags.items() if k not in output_names})
    output_inputs = OutputInputs.from_flags({k: v for k, v in flags.items() if k in output_names})
    source = generator_for(inputs)
    _refuse_switch_that_does_nothing(inputs, _settings_of(source.info))
    output = output_for(output_inputs, inputs)
    return CheckedRun(name, folder, source, output, worker_count(inputs.workers or workers))


def _refuse_switch_that_does_nothing(inputs: AcademyInputs, settings: AcademySettings) -> None:
    """Refuse a No that does not say which scenarios to run in place of the base set's."""
    if inputs.deterministic:
        return
    if inputs.exclusion_test is False and settings.kind == EXCLUSION:
        switch = "exclusion_test"
    elif inputs.new_york is False and settings.kind == NEW_YORK:
        switch = "new_york"
    else:
        return
    raise InputError(
        switch,
        "is No, but the run that this one is based on has Yes. Say which scenarios to run instead, "
        "by giving a number of scenarios or a subset size.",
        code="conflicting-inputs",
    )


def _allowing_for_stored_set(run: CheckedRun, overwrite: bool) -> CheckedRun:
    """Decide what becomes of any set that is in a run's folder already.

    The same set, if whole, is kept. If it only lacks some files, it is made again. Anything else
    would be lost by replacing it, so that needs `overwrite`.
    """
    stored = sets_in(run.folder).get(run.output.suffix.lower()) if run.folder.is_dir() else None
    if stored is None:
        return replace(run, overwrite=overwrite)
    if _has_same_inputs(stored, run):
        problems = verify_set(run.folder, suffix=run.output.suffix).problems
        if not problems:
            return replace(run, existing=stored)
        reasons = [problem.text for problem in problems if problem.code != FILE_MISSING]
    else:
        reasons = ["The run's inputs have changed since that set was made."]
    if reasons and not overwrite:
        raise SetExistsError(
            f"{run.folder} already holds a set. {reasons[0]} To keep that set, rename the run. To "
            "overwrite it, add --overwrite."
        )
    return replace(run, overwrite=True)


def _has_same_inputs(stored: Manifest, run: CheckedRun) -> bool:
    if stored.info.read_from or stored.info.run is None:
        return False
    return (
        stored.info.run.to_json() == _settings_of(run.source.info).to_json()
        and stored.info.names == run.source.info.names
        and _without_time(stored.output) == _without_time(run.output)
    )


def _without_time(output: Output) -> Output:
    """Leave out EconSML's time of making, since "now" is different at every run."""
    return replace(output, econsml=replace(output.econsml, time=""))

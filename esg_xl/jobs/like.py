"""The base set of a run: the stored set that --like names. Its manifest alone is enough."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import StrPath
from esg_xl.files.formats.writer import Output
from esg_xl.files.sets.folder import recover
from esg_xl.files.sets.manifest import Manifest
from esg_xl.files.sets.suffixes import find_manifest, other_sets
from esg_xl.jobs.options import AnyBaseSet, BaseSet, Kept, ModelInputs
from esg_xl.jobs.output import OutputInputs, parse_files
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.source import ScenarioSource

SomeInputs = TypeVar("SomeInputs", bound=ModelInputs)


def open_base_set(like: AnyBaseSet, model: str | None = None) -> BaseSet:
    """Return the set that `like` stands for. If `model` is given, the set must come from it."""
    if isinstance(like, BaseSet):
        base = like
    elif isinstance(like, ScenarioSource):
        base = BaseSet(like.info.read_from or "a set in memory", Manifest(like.info, Output(), {}))
    elif isinstance(like, str | PathLike):
        base = _read_base_set(like)
    else:
        problem = f"{shown(like)} is not a scenario set. Name a set's folder or its manifest."
        raise InputError("like", problem, code="wrong-type")
    made_by = base.manifest.info.model
    if made_by is None:
        problem = f"{base.name} was converted from files that do not say how they were made."
        raise InputError("like", problem, code="settings-unknown")
    if model is not None and model != made_by:
        problem = f"{base.name} is from another model. Use `esg-xl {command_of(made_by)}`."
        raise InputError("like", problem, code="other-model")
    return base


def command_of(model: str | None) -> str:
    """Return the command that runs a model."""
    return "fsm" if model == "fsm" else "generate"


def _read_base_set(like: StrPath) -> BaseSet:
    path = Path(like).expanduser()
    if not str(like).strip() or not path.exists():
        problem = f"there is no {like}. Name a set's folder or its manifest."
        raise InputError("like", problem, code="no-such-file")
    folder = path if path.is_dir() else path.parent
    recover(folder)
    manifest = find_manifest(path)
    if manifest is None:
        raise InputError(
            "like",
            f"{like} has no manifest, so its inputs are unknown. To run a list of scenarios, use "
            "--subsets-file or --numbers.",
            code="no-manifest",
        )
    notices = other_sets(folder, manifest) if path.is_dir() else []
    return BaseSet(folder.resolve().name + manifest.output.suffix, manifest, tuple(notices))


def inputs_kept_as_stored(table: type[SomeInputs], settings: RunSettings) -> SomeInputs:
    """Return the base set's value of each option that is simply kept.

    That is the default for a new option, so --like cannot forget one.
    """
    stored = settings.to_json()
    kept = [option.name for option in table.options() if option.kept is Kept.AS_STORED]
    return table.from_flags({name: stored[name] for name in kept})


def output_for(given: OutputInputs, inputs: ModelInputs | None) -> Output:
    """Return a run's output choices: those given, and for the rest those of its base set."""
    if inputs is None or inputs.like is None:
        return given.checked()
    base_output = open_base_set(inputs.like).manifest.output
    files = base_output.files if given.files is None else parse_files(given.files)
    if "econsml" not in files:
        base_output = replace(base_output, econsml=Output.econsml)
    kept = OutputInputs.of(base_output)
    if inputs.changes_the_base_set():
        kept = replace(kept, econsml_time=None)  # That is when the base set was made.
    output = replace(given, files=files).filled_from(kept).checked()
    if output.files == base_output.files:
        return replace(output, part_scenarios=base_output.part_scenarios)
    return output

"""The stored set that --like names. Its manifest alone is enough."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.files.formats.writer import Output
from esg_xl.files.sets.folder import recover
from esg_xl.files.sets.manifest import Manifest
from esg_xl.files.sets.suffixes import find_manifest, other_sets
from esg_xl.jobs.output import output_flags, parse_output


class BaseSet(NamedTuple):
    name: str
    manifest: Manifest
    notes: tuple[str, ...] = ()


def open_base_set(like: StrPath | BaseSet, model: str | None = None) -> BaseSet:
    """`model` is the one that the set must come from."""
    liked = like if isinstance(like, BaseSet) else _stored(like)
    found = liked.manifest.info.model
    if found is None:
        raise InputError(
            "like", f"{liked.name} was converted from files that do not say how they were made."
        )
    if model not in (None, found):
        raise InputError(
            "like", f"{liked.name} is from another model. Use `esg-xl {command_of(found)}`."
        )
    return liked


def command_of(model: str | None) -> str:
    return "fsm" if model == "fsm" else "generate"


def _stored(like: StrPath) -> BaseSet:
    path = Path(like).expanduser()
    if not (str(like).strip() and path.exists()):
        raise InputError("like", f"there is no {like}. Name a set's folder or its manifest.")
    folder = path if path.is_dir() else path.parent
    recover(folder)
    manifest = find_manifest(path)
    if manifest is None:
        raise InputError(
            "like",
            f"{like} has no manifest, so its inputs are unknown. To run a list of scenarios, use "
            "--subsets-file or --numbers.",
        )
    notes = other_sets(folder, manifest) if path.is_dir() else []
    name = folder.resolve().name + manifest.output.suffix
    return BaseSet(name, manifest, tuple(notes))


def changes_nothing(inputs: Mapping[str, object]) -> bool:
    """Whether these inputs ask for the liked set's own values, and so remake it."""
    return all(
        value is None or value is False or name in ("like", "series", "workers")
        for name, value in inputs.items()
    )


@contextmanager
def damaged_settings() -> Iterator[None]:
    """Round the reading of a manifest's settings, which anyone can edit."""
    try:
        yield
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(
            "manifest", f"its settings are damaged at {error}. Restore it from a copy."
        ) from None


def inherited_output(given: Mapping[str, Any], inputs: Mapping[str, Any]) -> Output:
    """The output choices that are `given`, and for the rest those of the set that a run is like."""
    if inputs.get("like") is None:
        return parse_output(**given)
    stored = open_base_set(inputs["like"]).manifest.output
    flags = output_flags(stored)
    if not changes_nothing(inputs):
        del flags["econsml_time"]  # It is when the other set was made.
    if "econsml" not in parse_output(given.get("files", stored.files)).files:
        flags = {name: value for name, value in flags.items() if not name.startswith("econsml_")}
    output = parse_output(**flags | dict(given))
    return replace(
        output, part_scenarios=stored.part_scenarios if output.files == stored.files else None
    )


def remake_verdict(inputs: Mapping[str, Any], made: Manifest) -> tuple[bool, str] | None:
    """If a run only remakes a stored set: whether its files are that set's, and a sentence."""
    if inputs.get("like") is None or not changes_nothing(inputs):
        return None
    name, stored, _ = open_base_set(inputs["like"])
    if stored.info.read_from or (stored.output, stored.info.names) != (
        made.output,
        made.info.names,
    ):
        return None
    names = dict.fromkeys((*stored.files, *made.files))
    if others := [n for n in names if stored.files.get(n) != made.files.get(n)]:
        return False, (
            f"Not as the manifest of {name} says: {', '.join(others)}. It was edited, or another "
            "version of a library wrote its Parquet or .xlsx."
        )
    return True, f"Remade: all {len(names)} files have the SHA-256 in the manifest of {name}."

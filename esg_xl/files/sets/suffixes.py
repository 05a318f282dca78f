"""Several sets in one folder, told apart by their suffixes.

manifest.json describes the set written last. Once a folder holds more than one, each also has a
manifest of its own, such as manifest_A.json.
"""

from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning
from esg_xl.files.sets.manifest import MANIFEST, Manifest, read_manifest


def own_manifest(suffix: str) -> str:
    """Return the name of a set's own manifest, in a folder that holds several sets.

    >>> own_manifest("_A"), own_manifest("")
    ('manifest_A.json', 'manifest-no-suffix.json')
    """
    return f"manifest{suffix or '-no-suffix'}.json"


def is_manifest(path: Path) -> bool:
    """Return whether a path may be a manifest. One that is sent to an auditor is often renamed."""
    return path.suffix.lower() == ".json" and not path.is_dir()


def sets_in(folder: Path) -> dict[str, Manifest]:
    """Return the manifest of each set in a folder, starting with the set written last.

    The keys are the suffixes in lower case, because Windows and macOS ignore case in names.
    """
    manifests = [read_manifest(folder / MANIFEST)] if (folder / MANIFEST).is_file() else []
    for path in sorted(folder.glob("manifest?*.json")):
        with suppress(InputError):  # Another program's file, or a user's spare copy.
            manifest = read_manifest(path)
            if path.name.lower() == own_manifest(manifest.output.suffix).lower():
                manifests.append(manifest)
    sets: dict[str, Manifest] = {}
    for manifest in manifests:
        sets.setdefault(manifest.output.suffix.lower(), manifest)
    return sets


def find_manifest(path: Path, suffix: str | None = None) -> Manifest | None:
    """Return the manifest of the set that a folder or a file stands for, or None if it has none."""
    if is_manifest(path):
        return read_manifest(path)
    if not path.is_dir():
        return _manifest_that_lists(path)
    sets = sets_in(path)
    if suffix is None:
        if len(sets) > 1 and not (path / MANIFEST).is_file():
            raise InputError(
                str(path),
                f"holds the sets {_listed(sets.values())}, and no {MANIFEST} says which was "
                "written last. Choose one with --set-suffix.",
                code="several-sets",
            )
        return next(iter(sets.values()), None)
    if suffix.lower() not in sets and (damaged := path / own_manifest(suffix)).is_file():
        read_manifest(damaged)  # `sets_in` passed over it, and this says why.
    return sets.get(suffix.lower())


def _manifest_that_lists(file: Path) -> Manifest | None:
    for manifest in sets_in(file.parent).values():
        # Windows and macOS open a file by its name in any letter case.
        if file.name.lower() in (name.lower() for name in manifest.files):
            return manifest
    return None


def other_sets(folder: Path, chosen: Manifest) -> list[Notice]:
    """Return a warning that names the folder's other sets, if it has any."""
    others = sets_in(folder)
    others.pop(chosen.output.suffix.lower(), None)
    if not others:
        return []
    example = own_manifest(next(iter(others.values())).output.suffix)
    text = (
        f"{folder.resolve().name} holds several sets, and the one written last is used: "
        f"{_listed([chosen])}. It also holds {_listed(others.values())}. To use another, name its "
        f"manifest in place of the folder, such as {example}."
    )
    return [warning("several-sets", text)]


def _listed(sets: Iterable[Manifest]) -> str:
    return " and ".join(manifest.output.suffix or "the set with no suffix" for manifest in sets)

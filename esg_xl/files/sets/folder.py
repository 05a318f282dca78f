"""A set enters its folder whole or not at all.

Files are written aside. Then the earlier set with the same suffix moves out, its manifest first,
and the new one moves in, its manifest last. So a manifest in the folder always describes the files
beside it. A list of the incoming names is stored before the first move: with it, `recover` undoes
a swap that was killed halfway.
"""

import json
import shutil
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from esg_xl.core.errors import InputError, OutputError, SetExistsError
from esg_xl.files.atomic import move, write_error
from esg_xl.files.sets.lock import folder_lock
from esg_xl.files.sets.manifest import MANIFEST, Manifest, is_plain_name, read_manifest
from esg_xl.files.sets.suffixes import own_manifest, sets_in

WORK = ".esg-xl-work"
"""The hidden folder, inside a set's folder, that holds the three things below."""
_INCOMING = "new"
_OUTGOING = "earlier"
_PLAN = "plan.json"


@contextmanager
def whole_set(
    folder: Path,
    suffix: str,
    names: Sequence[str],
    expected_bytes: int,
    overwrite: bool,
    sources: Sequence[Path] = (),
) -> Iterator[Path]:
    """Yield a folder to write `names` and the manifest in. They move to `folder` if all goes well.

    `sources` are the files that the set is being read from, which must not be overwritten.
    """
    _check_is_folder(folder)
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with folder_lock(folder):
            _clean_up(folder)
            if (folder / WORK).exists():
                raise OutputError(
                    f"{folder / WORK} is left from an earlier run. Delete it.",
                    code="work-folder-left",
                )
            outgoing = _files_to_replace(folder, suffix, names, overwrite, sources)
            has_other_sets = bool(sets_in(folder).keys() - {suffix.lower()})
            _check_space(folder, expected_bytes)
            try:
                (folder / WORK / _OUTGOING).mkdir(parents=True)
                (folder / WORK / _INCOMING).mkdir()
                yield folder / WORK / _INCOMING
                own_manifests = _own_manifests(folder, suffix) if has_other_sets else []
                _swap(folder, names, own_manifests, outgoing)
            finally:
                _clean_up(folder)
    except OSError as error:
        raise write_error(error, folder) from error
    finally:
        for path in created:
            with suppress(OSError):  # Only an empty folder goes, which a finished run's is not.
                path.rmdir()


def check_room(
    folder: Path,
    suffix: str,
    names: Sequence[str],
    expected_bytes: int,
    overwrite: bool,
    sources: Sequence[Path] = (),
) -> None:
    """Raise now any error that `whole_set` would raise before it writes, and change nothing."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        _check_is_folder(existing)
        if existing == folder:
            recover(folder)
            _files_to_replace(folder, suffix, names, overwrite, sources)
        _check_space(existing, expected_bytes)
    except OSError as error:
        raise write_error(error, folder) from error


def recover(folder: Path) -> None:
    """Put the earlier set back if a run was killed in mid-swap. Call it before reading a folder."""
    if (folder / WORK / _PLAN).exists():
        try:
            with folder_lock(folder):
                _clean_up(folder)
        except OSError as error:
            raise _unrecovered(folder) from error


def _check_is_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise InputError("out", f"{folder} is a file. Name a folder.", code="not-a-folder")


def _files_to_replace(
    folder: Path, suffix: str, names: Sequence[str], overwrite: bool, sources: Sequence[Path]
) -> list[str]:
    """Return the files that must make way for a new set, or refuse the set if they may not."""
    sets = sets_in(folder)
    replaced = sets.pop(suffix.lower(), None)
    _check_others(folder, names, list(sets.values()))
    return _earlier_set(folder, suffix, names, replaced, overwrite, sources)


def _check_others(folder: Path, names: Sequence[str], others: Sequence[Manifest]) -> None:
    """Refuse a file name that another set in the folder has.

    For example, INT with the suffix GOV would be the INTGOV of the set with no suffix.
    """
    taken = {name.lower() for manifest in others for name in manifest.files}
    for name in names:
        if name.lower() in taken:
            raise InputError(
                "suffix",
                f"would give a file the name {name}, which another set in {folder} already uses. "
                "Choose another suffix.",
                code="name-taken",
            )


def _own_manifests(folder: Path, suffix: str) -> list[str]:
    """Copy the new set's manifest, and the one that it displaces, to names of their own."""
    incoming = folder / WORK / _INCOMING
    copies = {own_manifest(suffix): incoming / MANIFEST}
    if (folder / MANIFEST).is_file():
        displaced = read_manifest(folder / MANIFEST).output.suffix
        if displaced.lower() != suffix.lower():
            copies[own_manifest(displaced)] = folder / MANIFEST
    for name, manifest in copies.items():
        if (folder / name).exists():
            read_manifest(folder / name)  # Refuses another program's, which must not be replaced.
        shutil.copyfile(manifest, incoming / name)
    return list(copies)


def _earlier_set(
    folder: Path,
    suffix: str,
    names: Sequence[str],
    replaced: Manifest | None,
    overwrite: bool,
    sources: Sequence[Path],
) -> list[str]:
    """Return the earlier set's files and any with a new file's name, with the manifests first."""
    listed = [own_manifest(suffix), *replaced.files] if replaced else []
    # By lower case, since Windows and macOS take US.csv and us.csv for one file.
    taken = {name.lower() for name in (*listed, *names)}
    present = [path for path in sorted(folder.iterdir()) if path.name.lower() in taken]
    for path in present:
        if path.is_dir():
            raise OutputError(
                f"{path} is a folder with a scenario file's name. Move it away.", code="name-taken"
            )
    if {path.resolve() for path in present} & {path.resolve() for path in sources}:
        raise InputError(
            "out",
            f"{folder} holds the set that is being read. Name another folder.",
            code="overwrites-input",
        )
    if (present or replaced) and not overwrite:
        example = f" ({len(present)} files, such as {present[0].name})" if present else ""
        raise SetExistsError(
            f"{folder} already holds a scenario set{example}. Choose another folder or suffix, or "
            "add --overwrite to overwrite that set."
        )
    return sorted((path.name for path in present), key=lambda name: not name.endswith(".json"))


def _check_space(folder: Path, expected_bytes: int) -> None:
    free = shutil.disk_usage(folder).free
    if expected_bytes > free:
        raise OutputError(
            f"This set needs about {expected_bytes / 1e6:,.0f} MB and {folder} has "
            f"{free / 1e6:,.0f} MB free. Free some space, choose another drive, or write less.",
            code="disk-full",
        )


def _swap(
    folder: Path, names: Sequence[str], own_manifests: Sequence[str], replaced: Sequence[str]
) -> None:
    """Move the replaced files out, their manifests first, and the new files in, theirs last."""
    manifests = [name for name in (MANIFEST, *own_manifests) if (folder / name).exists()]
    outgoing = list(dict.fromkeys([*manifests, *replaced]))
    incoming = [*names, *own_manifests, MANIFEST]
    work = folder / WORK
    (work / "plan.tmp").write_text(json.dumps(incoming), encoding="ascii")
    move(work / "plan.tmp", work / _PLAN)
    for name in outgoing:
        move(folder / name, work / _OUTGOING / name)
    for name in incoming:
        move(work / _INCOMING / name, folder / name)


def _clean_up(folder: Path) -> None:
    """Undo an unfinished swap and clear the work folder. Safe to kill and to repeat."""
    work = folder / WORK
    if (work / _PLAN).exists():
        try:
            if (work / _INCOMING / MANIFEST).exists():
                _undo(folder)
            (work / _PLAN).unlink()
        except (OSError, ValueError) as error:
            raise _unrecovered(folder) from error
    shutil.rmtree(work, ignore_errors=True)
    if work.exists():  # Windows moves a read-only file, but does not delete it.
        for path in (work, *work.rglob("*")):
            with suppress(OSError):
                if not path.is_symlink():
                    path.chmod(stat.S_IRWXU)
        shutil.rmtree(work, ignore_errors=True)


def _undo(folder: Path) -> None:
    """Take back the new files that had moved in, and put back the earlier set."""
    work = folder / WORK
    for name in filter(is_plain_name, json.loads((work / _PLAN).read_text(encoding="ascii"))):
        if not (work / _INCOMING / name).exists() and (folder / name).exists():
            move(folder / name, work / _INCOMING / name)
    for path in sorted((work / _OUTGOING).iterdir(), key=lambda path: path.suffix == ".json"):
        move(path, folder / path.name)


def _unrecovered(folder: Path) -> OutputError:
    return OutputError(
        f"A run into {folder} was interrupted, and some of the earlier set's files are still in "
        f"{Path(WORK, _OUTGOING)} there. Close those files in other programs. Then run `esg-xl "
        "verify` on the folder, which puts them back.",
        code="interrupted-run",
    )

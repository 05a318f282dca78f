"""Excel names a synced file or folder by its web address. This finds it on the disk.

xlwings' own mapping takes no folder, and falls back on any workbook of the same name.
"""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

from esg_xl.core.errors import InputError

# A user's own OneDrive: its address, the variable that names its folder, and that folder on a Mac.
_OWN_DRIVES = (
    (r"https://d\.docs\.live\.net/[^/]+", "OneDriveConsumer", "OneDrive-Personal"),
    (
        r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+",
        "OneDriveCommercial",
        "OneDrive-*",
    ),
)


def local_path(place: str, field: str) -> Path:
    """`place` as it stands if it is a path, or the synced copy of a web address."""
    found = synced_path(place) if "://" in place else Path(place)
    if found is None:
        raise InputError(
            field,
            "is a web address, with no synced copy on this computer. Choose a place on a drive; "
            "it may be one that OneDrive syncs.",
        )
    return found


def workbook_folder(place: str) -> Path | None:
    """From VBA's Workbook.Path. None if it was never saved, or is only on the web."""
    return synced_path(place) if "://" in place else Path(place) if place else None


def synced_path(address: str) -> Path | None:
    """None unless exactly one place that exists answers to the address."""
    libraries = list(_libraries())
    for spelling in dict.fromkeys((address, unquote(address))):
        found = {path for path in _candidates(spelling.rstrip("/"), libraries) if path.exists()}
        if found:
            return found.pop() if len(found) == 1 else None
    return None


def _candidates(address: str, libraries: list[tuple[str, Path]]) -> Iterator[Path]:
    for root, folder in libraries:
        if (parts := _below(re.escape(root.rstrip("/")), address)) is not None:
            # Where one folder of a library is synced, its copy is named "Site - Folder".
            for depth, part in enumerate(parts, 1):
                if folder.name == part or folder.name.endswith(f" - {part}"):
                    yield folder.joinpath(*parts[depth:])
            if parts or sum(other == root for other, _ in libraries) == 1:
                yield folder.joinpath(*parts)
    for root, variable, on_mac in _OWN_DRIVES:
        # Windows' list tells a colleague's OneDrive from the user's own, so it has the last word.
        if any(re.match(root, known) and "sharepoint" in known for known, _ in libraries):
            continue
        if (parts := _below(root, address)) is not None:
            named = [Path(os.environ[variable])] if os.environ.get(variable) else []
            for folder in named or (Path.home() / "Library/CloudStorage").glob(on_mac):
                yield folder.joinpath(*parts)


def _below(root: str, address: str) -> list[str] | None:
    found = re.fullmatch(f"{root}(/.*)?", address, re.IGNORECASE)
    return (found[1] or "").split("/")[1:] if found else None


def _libraries() -> Iterator[tuple[str, Path]]:
    """The address and folder of each library that OneDrive syncs on Windows."""
    if sys.platform == "win32":
        import winreg

        listed = r"Software\SyncEngines\Providers\OneDrive"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, listed) as libraries:
            for index in range(winreg.QueryInfoKey(libraries)[0]):
                name = winreg.EnumKey(libraries, index)
                with suppress(OSError), winreg.OpenKey(libraries, name) as library:
                    root, folder = (
                        winreg.QueryValueEx(library, key)[0]
                        for key in ("UrlNamespace", "MountPoint")
                    )
                    yield unquote(root), Path(folder)
    yield from ()

"""Finding a OneDrive or SharePoint file on the disk, when Excel names it by its web address.

xlwings has a mapping of its own. It takes no folder, and falls back on any workbook of the same
name, so we do not use it.
"""

import os
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from esg_xl.core.errors import InputError


class SyncedLibrary(NamedTuple):
    """A document library that OneDrive syncs, wholly or in part, to a folder on Windows."""

    address: str
    folder: Path


class _OwnDrive(NamedTuple):
    """A kind of OneDrive that belongs to one user."""

    address_pattern: str
    variable: str
    """The environment variable that names its folder."""
    folder_on_a_mac: str


_OWN_DRIVES = (
    _OwnDrive(r"https://d\.docs\.live\.net/[^/]+", "OneDriveConsumer", "OneDrive-Personal"),
    _OwnDrive(
        r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+",
        "OneDriveCommercial",
        "OneDrive-*",
    ),
)
_LIBRARIES_KEY = r"Software\SyncEngines\Providers\OneDrive"


def is_web_address(place: str) -> bool:
    """Return whether a place is a web address, and not a path."""
    return "://" in place


def local_path(place: str, field: str) -> Path:
    """Return a path as it stands, or the synced copy of a web address. An error names `field`."""
    if not is_web_address(place):
        return Path(place)
    path = _synced_path(place)
    if path is None:
        raise InputError(
            field,
            "is a web address, with no synced copy on this computer. Choose a place on a drive; "
            "it may be one that OneDrive syncs.",
            code="web-address",
        )
    return path


def workbook_folder(place: str) -> Path | None:
    """Return the folder for VBA's Workbook.Path; None if it was never saved, or is not synced."""
    if not place:
        return None
    if is_web_address(place):
        return _synced_path(place)
    return Path(place)


def _synced_path(address: str) -> Path | None:
    """Return the synced copy of a web address, or None unless there is exactly one."""
    libraries = _synced_libraries()
    # Excel may or may not write a space as %20, and a folder's name may really hold a %.
    for spelling in (address.rstrip("/"), unquote(address).rstrip("/")):
        candidates = [*_in_libraries(spelling, libraries), *_in_own_drives(spelling, libraries)]
        existing = {path for path in candidates if path.exists()}
        if len(existing) == 1:
            return existing.pop()
        if existing:
            return None
    return None


def _in_libraries(address: str, libraries: Sequence[SyncedLibrary]) -> Iterator[Path]:
    """Yield the paths at which the synced libraries could hold an address."""
    library_addresses = [library.address for library in libraries]
    for library_address, folder in libraries:
        names = _names_below(re.escape(library_address.rstrip("/")), address)
        if names is None:
            continue
        # Where one folder of a library is synced, its copy is named "Site - Folder".
        for depth, name in enumerate(names, 1):
            if folder.name == name or folder.name.endswith(f" - {name}"):
                yield folder.joinpath(*names[depth:])
        # Where several folders of one library are synced, none stands for the library's top.
        if names or library_addresses.count(library_address) == 1:
            yield folder.joinpath(*names)


def _in_own_drives(address: str, libraries: Sequence[SyncedLibrary]) -> Iterator[Path]:
    """Yield the paths at which the user's own OneDrives could hold an address."""
    for drive in _OWN_DRIVES:
        # Only Windows' list of libraries can tell a colleague's OneDrive from the user's own.
        is_listed = any(
            re.match(drive.address_pattern, library.address) and "sharepoint" in library.address
            for library in libraries
        )
        names = _names_below(drive.address_pattern, address)
        if names is not None and not is_listed:
            for folder in _folders_of(drive):
                yield folder.joinpath(*names)


def _folders_of(drive: _OwnDrive) -> list[Path]:
    folder = os.environ.get(drive.variable)
    if folder:
        return [Path(folder)]
    return list((Path.home() / "Library/CloudStorage").glob(drive.folder_on_a_mac))


def _names_below(root_pattern: str, address: str) -> list[str] | None:
    """Return the names of the folders that lead from a root to an address, or None if none do."""
    match = re.fullmatch(f"{root_pattern}(/.*)?", address, re.IGNORECASE)
    if match is None:
        return None
    if match[1] is None:
        return []
    return match[1].removeprefix("/").split("/")


def _synced_libraries() -> list[SyncedLibrary]:
    """Return the libraries that Windows' registry lists as synced. Other systems have no list."""
    libraries: list[SyncedLibrary] = []
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _LIBRARIES_KEY) as listing:
            library_count, _, _ = winreg.QueryInfoKey(listing)
            for index in range(library_count):
                name = winreg.EnumKey(listing, index)
                with suppress(OSError), winreg.OpenKey(listing, name) as library:
                    address, _ = winreg.QueryValueEx(library, "UrlNamespace")
                    folder, _ = winreg.QueryValueEx(library, "MountPoint")
                    libraries.append(SyncedLibrary(unquote(address), Path(folder)))
    return libraries

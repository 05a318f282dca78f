"""Finding a OneDrive or SharePoint file on the disk, when Excel names it by its web address.

xlwings has a mapping of its own. It takes no folder, and falls back on any workbook of the same
name, so we do not use it.
"""

import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from esg_xl.core.errors import InputError


class SyncedLibrary(NamedTuple):
    """A document library, or one folder of a library, that OneDrive syncs on Windows."""

    address: str
    """The web address that `folder` is the copy of."""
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
_Entry = Mapping[str, str]
"""The values of one synced folder under that key of the registry, by name."""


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
            "is a web address, and esg-xl cannot find its synced copy on this computer. Choose a "
            "folder on a drive. A folder that OneDrive syncs will do.",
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
    for library_address, folder in libraries:
        names = _names_below(re.escape(library_address.rstrip("/")), address)
        if names is not None:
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
    """Return what OneDrive syncs, leaving out any folder whose web address is not known."""
    entries = _registry_entries()
    libraries = []
    for entry in entries:
        address = _address_of(entry, entries)
        if address and entry.get("MountPoint"):
            libraries.append(SyncedLibrary(unquote(address), Path(entry["MountPoint"])))
    return libraries


def _address_of(entry: _Entry, entries: Sequence[_Entry]) -> str | None:
    """Return the web address of a synced folder, or None if the registry does not give it.

    UrlNamespace is the address of the whole library, even if only one of its folders is synced.
    The local folder's name is no guide to which one, because folders at any depth may share a name.
    """
    if entry.get("FullRemotePath"):
        # The address has been reported with one slash after "https:".
        return re.sub(r"^https:/+", "https://", entry["FullRemotePath"])
    library = entry.get("UrlNamespace")
    copies = [other for other in entries if other.get("UrlNamespace") == library]
    is_one_folder = entry.get("IsFolderScope") == "1" or len(copies) > 1
    is_own_drive = entry.get("LibraryType") == "mysite"
    return library if is_own_drive or not is_one_folder else None


def _registry_entries() -> list[_Entry]:
    """Return the registry's values for each folder that OneDrive syncs. Only Windows has them."""
    entries: list[_Entry] = []
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _LIBRARIES_KEY) as listing:
            entry_count, _, _ = winreg.QueryInfoKey(listing)
            for index in range(entry_count):
                with (
                    suppress(OSError),
                    winreg.OpenKey(listing, winreg.EnumKey(listing, index)) as key,
                ):
                    _, value_count, _ = winreg.QueryInfoKey(key)
                    values = [winreg.EnumValue(key, number) for number in range(value_count)]
                    entries.append({name: str(value) for name, value, _type in values})
    return entries

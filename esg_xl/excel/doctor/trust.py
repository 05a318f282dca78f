"""Checking whether Excel's Trust Center lets the macros of a workbook, or of the add-in, run.

Microsoft's rule is that a file in a Trusted Location passes every other check. A file elsewhere is
subject to the macro setting, the add-in settings and the mark on downloaded files.
"""

import os
import sys
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from esg_xl.core import places
from esg_xl.excel.doctor import registry
from esg_xl.excel.doctor.finding import Finding

_SECURITY = r"Excel\Security"
_EXCELS_LOCATIONS = rf"{_SECURITY}\Trusted Locations"
_OFFICES_LOCATIONS = r"Common\Security\Trusted Locations"
_LISTS_OF_LOCATIONS = (_EXCELS_LOCATIONS, rf"{_OFFICES_LOCATIONS}\All Applications")
# Office trusts these folders of its own from the start. They are no place for a user's workbook.
_OFFICES_OWN_FOLDERS = {"xlstart", "startup", "templates", "library"}

_ONLY_SIGNED_MACROS = 3
_MACRO_LIMITS = {_ONLY_SIGNED_MACROS: "runs only signed macros", 4: "runs no macros"}
_UNTRUSTED_ZONES = (b"ZoneId=3", b"ZoneId=4")  # The internet, and restricted sites.
_DRIVE_REMOTE = 4
_TRUST_CENTER = "File, Options, Trust Center, Trust Center Settings"


@dataclass(frozen=True)
class TrustedLocation:
    """A folder whose files Excel trusts."""

    folder: PureWindowsPath
    with_subfolders: bool

    def holds(self, file: Path) -> bool:
        """Return whether a file is in this location."""
        path = PureWindowsPath(str(file))
        if self.with_subfolders:
            return self.folder in path.parents
        return self.folder == path.parent


def any_workbook_findings() -> Iterator[Finding]:
    """Check that there is some folder in which Excel would run our unsigned macros."""
    limit = _MACRO_LIMITS.get(_macro_setting())
    if limit is None:
        return
    text = f"Excel {limit}, except in a Trusted Location."
    if folders := _folders_for_workbooks():
        yield Finding(f"{text} Keep your workbooks in {folders}.")
    else:
        yield Finding(f"{text} You have no Trusted Location for workbooks.", _how_to_trust(None))


def workbook_trust_findings(workbook: Path) -> Iterator[Finding]:
    """Yield a problem if Excel will not let a workbook's macros run."""
    if _is_trusted(workbook):
        return
    yield from _macro_setting_findings(workbook, "The workbook", _where_to_keep(workbook))
    if _came_from_the_internet(workbook):
        yield Finding(
            "The workbook came by email or download, so Excel blocks its macros.",
            "Close the workbook, right-click the file, choose Properties and tick Unblock.",
        )


def addin_trust_findings() -> Iterator[Finding]:
    """Yield a problem if Excel will not run the installed add-in."""
    addin = places.addin_file()
    if addin is None or not addin.exists():
        return
    security = registry.office_settings(_SECURITY)
    if security.get("disablealladdins") == 1:
        yield Finding(
            "Excel is set to disable all add-ins, so there will be no ESG tab on the ribbon.",
            _how_to_change("disablealladdins", "Disable all Application Add-ins"),
        )
    elif _is_trusted(addin):
        return
    elif security.get("requireaddinsig") == 1 and not _is_signed(addin):
        yield Finding(
            "Excel runs only signed add-ins, and the esg-xl add-in is not signed.",
            _how_to_trust(addin),
        )
    else:
        yield from _macro_setting_findings(addin, "The add-in", _how_to_trust(addin))


def _macro_setting_findings(file: Path, subject: str, fix: str) -> Iterator[Finding]:
    """Check a file that is outside every Trusted Location against Excel's macro setting."""
    setting = _macro_setting()
    if setting == _ONLY_SIGNED_MACROS and _is_signed(file):
        yield Finding(f"{subject} is signed. Its macros will run if Excel trusts the signer.")
    elif setting in _MACRO_LIMITS:
        limit = _MACRO_LIMITS[setting]
        yield Finding(f"{subject} is not in a Trusted Location, and elsewhere Excel {limit}.", fix)


def _macro_setting() -> int:
    """Return the number of the choice under Macro Settings, or 0 if none was made."""
    setting = registry.office_settings(_SECURITY).get("vbawarnings")
    return setting if isinstance(setting, int) else 0


def _where_to_keep(workbook: Path) -> str:
    if folders := _folders_for_workbooks():
        return f"Move the workbook to {folders}."
    return _how_to_trust(workbook)


def _how_to_trust(file: Path | None) -> str:
    """Return how to have a file's folder trusted. It never names a choice that is greyed out."""
    folder = str(file.parent) if file else "a folder for your workbooks"
    is_on_network = file is not None and _is_on_network(PureWindowsPath(str(file)))
    network_policy = registry.office_policy(_EXCELS_LOCATIONS).get("allownetworklocations")
    if not _users_may_add_locations():
        return (
            f"Ask your IT department to make {folder} a Trusted Location, or to sign the macros. "
            "Your company does not let you add a Trusted Location yourself."
        )
    add = f"under {_TRUST_CENTER}, Trusted Locations"
    if is_on_network and network_policy == 0:
        return (
            "Your company does not trust network folders. Move the file to a folder on this "
            f"computer, and add that folder {add}."
        )
    steps = [f"Add {folder} {add}."]
    if is_on_network:
        steps.append('Tick "Allow Trusted Locations on my network" there.')
    if _all_locations_are_disabled():
        steps.append('Clear "Disable all Trusted Locations" there.')
    return " ".join(steps)


def _how_to_change(setting: str, label: str) -> str:
    if setting in registry.office_policy(_SECURITY):
        return f'Ask your IT department to switch off "{label}".'
    return f'Clear "{label}" under {_TRUST_CENTER}.'


def _users_may_add_locations() -> bool:
    if registry.office_policy(_EXCELS_LOCATIONS).get("alllocationsdisabled") == 1:
        return False
    return registry.office_policy(_OFFICES_LOCATIONS).get("allow user locations") != 0


def _all_locations_are_disabled() -> bool:
    return registry.office_settings(_EXCELS_LOCATIONS).get("alllocationsdisabled") == 1


def _trusted_locations() -> list[TrustedLocation]:
    """Return the Trusted Locations that are in force, without those that a setting disallows."""
    if _all_locations_are_disabled():
        return []
    locations: list[TrustedLocation] = []
    for office in registry.COMPANYS_OFFICE:
        locations += _locations_listed_in(office)
    if _users_may_add_locations():
        locations += _locations_listed_in(registry.USERS_OFFICE)
        # Excel lists its start-up folder when it first runs, which it may not have done yet.
        if addin := places.addin_file():
            locations.append(TrustedLocation(PureWindowsPath(str(addin.parent)), False))
    if registry.office_settings(_EXCELS_LOCATIONS).get("allownetworklocations") == 1:
        return locations
    return [location for location in locations if not _is_on_network(location.folder)]


def _locations_listed_in(office: str) -> Iterator[TrustedLocation]:
    for path in _LISTS_OF_LOCATIONS:
        for entry in registry.values_of_subkeys(rf"{office}\{path}"):
            if entry.get("path"):
                folder = PureWindowsPath(os.path.expandvars(str(entry["path"])))
                yield TrustedLocation(folder, entry.get("allowsubfolders") == 1)


def _folders_for_workbooks() -> str:
    """Return the Trusted Locations that could hold a user's workbook, as text. It may be empty."""
    folders = [location.folder for location in _trusted_locations()]
    names = {str(folder) for folder in folders if folder.name.lower() not in _OFFICES_OWN_FOLDERS}
    return " or ".join(sorted(names))


def _is_trusted(file: Path) -> bool:
    return any(location.holds(file) for location in _trusted_locations())


def _is_on_network(path: PureWindowsPath) -> bool:
    """Return whether a path is a web address, a shared folder, or on a drive mapped to one."""
    if str(path).lower().startswith(("\\\\", "http:", "https:")):
        return True
    if sys.platform == "win32" and path.drive:
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(f"{path.drive}\\") == _DRIVE_REMOTE)
    return False


def _is_signed(file: Path) -> bool:
    """Return whether a file's macros carry a signature. Only Excel can tell if that is valid."""
    try:
        with zipfile.ZipFile(file) as package:
            return any(name.startswith("xl/vbaProjectSignature") for name in package.namelist())
    except (OSError, zipfile.BadZipFile):
        return False


def _came_from_the_internet(file: Path) -> bool:
    """Return whether Windows has marked a file as downloaded, in a hidden stream of the file."""
    try:
        mark = Path(f"{file}:Zone.Identifier").read_bytes()
    except OSError:
        return False
    return any(zone in mark for zone in _UNTRUSTED_ZONES)

"""Checking the Windows and Office settings that stop a button, by reading the registry."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from esg_xl.excel.doctor.finding import Finding

RegistryValues = dict[str, int | str | bytes | list[str] | None]
"""The values under one key, by their names in lower case."""

_MEANWHILE = "Meanwhile `esg-xl run` on the saved workbook makes the same files."

_DEFENDER = r"Microsoft\Windows Defender"
_DEFENDER_RULES = rf"{_DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
_RULES_IN_THE_WAY = {
    "d4f940ab-401b-4efc-aadc-ad5f3c50688a": (
        "Block all Office applications from creating child processes"
    ),
    "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b": "Block Win32 API calls from Office macros",
}
_STOPPING_MODES = {"1": "block", "6": "warn"}  # Mode 2 only audits.
_NO_COMMAND_SCRIPTS = 1  # DisableCMD set to 2 bars only the interactive prompt.

# Every Office since 2016 is version 16.0.
_OFFICE = r"Microsoft\Office\16.0\Common"
_EXCEL_SECURITY = r"Microsoft\Office\16.0\Excel\Security"
_TRUSTED_LOCATIONS = rf"{_EXCEL_SECURITY}\Trusted Locations"
_MACROS_BARRED = {3: "runs only signed macros", 4: "runs no macros"}
_MOST_LOCATIONS = 100
_UNTRUSTED_ZONES = (b"ZoneId=3", b"ZoneId=4")  # The internet, and restricted sites.


def registry_values(key: str) -> RegistryValues:
    """Return the values under a key. One that is absent, or closed to this user, has none."""
    values: RegistryValues = {}
    if sys.platform == "win32":
        import winreg

        hive, _, path = key.partition("\\")
        root = {"HKLM": winreg.HKEY_LOCAL_MACHINE, "HKCU": winreg.HKEY_CURRENT_USER}[hive]
        with suppress(OSError), winreg.OpenKey(root, path) as opened:
            _, value_count, _ = winreg.QueryInfoKey(opened)
            for index in range(value_count):
                name, value, _ = winreg.EnumValue(opened, index)
                values[name.lower()] = value
    return values


def _settings(hive: str, path: str) -> RegistryValues:
    """Return the settings in force. The company's policy overrides the computer's own."""
    local = registry_values(rf"{hive}\Software\{path}")
    return local | registry_values(rf"{hive}\Software\Policies\{path}")


def policy_findings() -> Iterator[Finding]:
    """Yield a problem for each company rule that would stop every button."""
    modes = _defender_modes()
    for rule, name in _RULES_IN_THE_WAY.items():
        mode = modes.get(rule, "")
        if mode in _STOPPING_MODES:
            yield Finding(
                f'Microsoft Defender\'s rule "{name}" is set to {_STOPPING_MODES[mode]}, which '
                "stops the buttons and functions unless your company has excluded them.",
                f"Ask your IT desk for an exclusion from rule {rule}. {_MEANWHILE}",
            )
    if _settings("HKCU", r"Microsoft\Windows\System").get("disablecmd") == _NO_COMMAND_SCRIPTS:
        yield Finding(
            "Company policy has switched off cmd.exe, through which the buttons start Python.",
            f"Ask your IT desk to allow command scripts. {_MEANWHILE}",
        )
    if any(_settings(hive, _OFFICE).get("vbaoff") == 1 for hive in ("HKCU", "HKLM")):
        yield Finding(
            "Company policy has switched off VBA in Office.",
            f"Ask your IT desk to allow it. {_MEANWHILE}",
        )


def _defender_modes() -> dict[str, str]:
    """Return the mode of each Defender rule. Group policy overrides Intune, and Intune the user."""
    local = registry_values(rf"HKLM\Software\{_DEFENDER_RULES}")
    group_policy = registry_values(rf"HKLM\Software\Policies\{_DEFENDER_RULES}")
    modes = {}
    for rules in (local, _intune_rules(), group_policy):
        for rule, mode in rules.items():
            modes[rule.strip("{} ").lower()] = str(mode).strip()
    return modes


def _intune_rules() -> RegistryValues:
    """Return Intune's rules, which it keeps in one value like RULE=1|RULE=2."""
    listed = _settings("HKLM", rf"{_DEFENDER}\Policy Manager").get("asrrules", "")
    rules: RegistryValues = {}
    for entry in str(listed).split("|"):
        rule, _, mode = entry.partition("=")
        rules[rule] = mode
    return rules


def macro_findings(workbook: Path) -> Iterator[Finding]:
    """Yield a problem if Excel will not let this file's macros run."""
    if _is_in_trusted_location(PureWindowsPath(workbook)):
        return
    trust = "keep it in a Trusted Location (File, Options, Trust Center, Trust Center Settings)."
    level = _settings("HKCU", _EXCEL_SECURITY).get("vbawarnings")
    if isinstance(level, int) and level in _MACROS_BARRED:
        yield Finding(f"Excel {_MACROS_BARRED[level]} in this file's folder.", f"Please {trust}")
    elif _came_from_the_internet(workbook):
        yield Finding(
            "The workbook came by mail or download, so Excel blocks its macros.",
            f"Right-click it, choose Properties and tick Unblock, or {trust}",
        )


def _is_in_trusted_location(workbook: PureWindowsPath) -> bool:
    if _settings("HKCU", _TRUSTED_LOCATIONS).get("alllocationsdisabled") == 1:
        return False
    for owner in ("Software", r"Software\Policies"):
        for number in range(_MOST_LOCATIONS):
            location = registry_values(rf"HKCU\{owner}\{_TRUSTED_LOCATIONS}\Location{number}")
            if _location_holds(location, workbook):
                return True
    return False


def _location_holds(location: RegistryValues, workbook: PureWindowsPath) -> bool:
    if not location.get("path"):
        return False
    folder = PureWindowsPath(os.path.expandvars(str(location["path"])))
    if location.get("allowsubfolders") == 1:
        return folder in workbook.parents
    return folder == workbook.parent


def _came_from_the_internet(file: Path) -> bool:
    """Return whether Windows has marked a file as downloaded, in a hidden stream of the file."""
    try:
        mark = Path(f"{file}:Zone.Identifier").read_bytes()
    except OSError:
        return False
    return any(zone in mark for zone in _UNTRUSTED_ZONES)

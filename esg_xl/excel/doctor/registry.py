"""Reading Windows' and Office's settings from the registry. Other systems have none."""

import sys
from contextlib import suppress
from typing import NamedTuple

RegistryValues = dict[str, int | str | bytes | list[str] | None]
"""The values under one key, by their names in lower case."""

# Every Office since 2016 is version 16.0. Each of these keys overrides those before it.
USERS_OFFICE = r"HKCU\Software\Microsoft\Office\16.0"
COMPANYS_OFFICE = (
    r"HKCU\Software\Policies\Microsoft\Office\16.0",  # Group Policy and Intune.
    r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0",  # Microsoft 365's Cloud Policy.
)


class RegistryKey(NamedTuple):
    """What one key holds."""

    values: RegistryValues
    subkeys: list[str]


def read_key(key: str) -> RegistryKey:
    """Return what a key holds. A key that is absent, or closed to this user, holds nothing."""
    content = RegistryKey({}, [])
    if sys.platform == "win32":
        import winreg

        hive, _, path = key.partition("\\")
        root = {"HKLM": winreg.HKEY_LOCAL_MACHINE, "HKCU": winreg.HKEY_CURRENT_USER}[hive]
        with suppress(OSError), winreg.OpenKey(root, path) as opened:
            subkey_count, value_count, _ = winreg.QueryInfoKey(opened)
            for index in range(value_count):
                name, value, _ = winreg.EnumValue(opened, index)
                content.values[name.lower()] = value
            for index in range(subkey_count):
                content.subkeys.append(winreg.EnumKey(opened, index))
    return content


def values(key: str) -> RegistryValues:
    """Return the values under a key."""
    return read_key(key).values


def values_of_subkeys(key: str) -> list[RegistryValues]:
    """Return the values under each key that is directly below a key."""
    return [values(rf"{key}\{name}") for name in read_key(key).subkeys]


def windows_settings(hive: str, path: str) -> RegistryValues:
    """Return the settings in force. The company's policy overrides the computer's own."""
    return values(rf"{hive}\Software\{path}") | values(rf"{hive}\Software\Policies\{path}")


def office_policy(path: str) -> RegistryValues:
    """Return the Office settings that the company has fixed, which Excel shows greyed out."""
    policy: RegistryValues = {}
    for office in COMPANYS_OFFICE:
        policy |= values(rf"{office}\{path}")
    return policy


def office_settings(path: str) -> RegistryValues:
    """Return the Office settings in force. The company's policy overrides the user's choice."""
    return values(rf"{USERS_OFFICE}\{path}") | office_policy(path)

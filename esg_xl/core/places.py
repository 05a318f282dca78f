"""Where one user's installed copy, add-in and imported rates live.

Only the standard library is used, since the installer runs before anything else is there.
ESG_XL_HOME moves them all into one folder, which keeps a test or a trial apart from the real ones.
"""

import json
import os
import sys
from pathlib import Path
from typing import NamedTuple

from esg_xl.core.version import VERSION

ADDIN_NAME = "esg-xl.xlam"
_SHORTCUT_NAME = "esg-xl panel.lnk"
_CSIDL_PROGRAMS = 2  # Windows' number for the Programs folder of the user's Start menu.
_MAX_PATH = 260


class Interpreters(NamedTuple):
    """The Python that a workbook starts, as its xlwings.conf tab holds it."""

    windows: str
    mac: str


# xlwings expands both variables. On a Mac it does not quote the path, so that holds no space.
EACH_USERS_OWN = Interpreters(
    r"%LOCALAPPDATA%\Programs\esg-xl\Scripts\python.exe", "$HOME/.local/share/esg-xl/bin/python"
)


def trial_home() -> Path | None:
    """Return the folder that ESG_XL_HOME names, if it is set."""
    chosen = os.environ.get("ESG_XL_HOME")
    return Path(chosen).absolute() if chosen else None


def _app_data(variable: str, usual: str) -> Path:
    """Return one of Windows' AppData folders, by its variable or else by its usual name."""
    return Path(os.environ.get(variable) or Path.home() / "AppData" / usual)


def program_folder() -> Path:
    """Return the folder of this user's installed copy."""
    if home := trial_home():
        return home / "program"
    if sys.platform == "win32":
        return _app_data("LOCALAPPDATA", "Local") / "Programs/esg-xl"
    return Path.home() / ".local/share/esg-xl"


def python_in(environment: Path) -> Path:
    """Return the Python of a virtual environment."""
    return environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")


def windowed_python_in(environment: Path) -> Path:
    """Return the Python of a virtual environment that opens no command window, on Windows."""
    return environment / "Scripts/pythonw.exe"


def shortcut_file() -> Path | None:
    """Return the place of the panel's shortcut, or None on a system with no Start menu."""
    if sys.platform != "win32":
        return None
    if home := trial_home():
        return home / "Start Menu" / _SHORTCUT_NAME
    import ctypes

    # Windows is asked, because a company may have moved the Start menu to a server.
    folder = ctypes.create_unicode_buffer(_MAX_PATH)
    ctypes.windll.shell32.SHGetFolderPathW(None, _CSIDL_PROGRAMS, None, 0, folder)
    usual = _app_data("APPDATA", "Roaming") / "Microsoft/Windows/Start Menu/Programs"
    return Path(folder.value or usual, _SHORTCUT_NAME)


def rates_file() -> Path:
    """Return the file of months that the user imported in the add-in. Uninstalling leaves it."""
    if home := trial_home():
        return home / "rates.csv"
    if sys.platform == "win32":
        return _app_data("APPDATA", "Roaming") / "esg-xl/rates.csv"
    settings = "Library/Application Support" if sys.platform == "darwin" else ".config"
    return Path.home() / settings / "esg-xl/rates.csv"


def addin_file() -> Path | None:
    """Return the add-in's place in Excel's start-up folder, or None on a system with no Excel."""
    if sys.platform not in ("win32", "darwin"):
        return None
    if home := trial_home():
        return home / "XLSTART" / ADDIN_NAME
    if sys.platform == "win32":
        return _app_data("APPDATA", "Roaming") / "Microsoft/Excel/XLSTART" / ADDIN_NAME
    office = Path.home() / "Library/Group Containers/UBF8T346G9.Office"
    return office / "User Content.localized/Startup.localized/Excel" / ADDIN_NAME


def mac_scripts_folder() -> Path:
    """Return the only folder from which Excel for Mac runs xlwings' AppleScript."""
    return (trial_home() or Path.home()) / "Library/Application Scripts/com.microsoft.Excel"


def record_file() -> Path:
    """Return the file in which the installer records what it put where."""
    return program_folder() / "installed.json"


def installed_version() -> str | None:
    """Return the version of this user's installed copy, or None if there is none."""
    try:
        return str(json.loads(record_file().read_bytes())["version"])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def is_installed_copy() -> bool:
    """Return whether this Python is one that the installer made."""
    return Path(sys.prefix).resolve().is_relative_to(program_folder().resolve())


def workbook_interpreters() -> Interpreters:
    """Return the Pythons that a new workbook should start.

    Once this version is installed, that is each user's own copy. Until then it is this Python.
    """
    installed = is_installed_copy() or installed_version() == VERSION
    if installed and not trial_home():
        return EACH_USERS_OWN
    python = str(python_in(program_folder())) if installed else sys.executable
    if sys.platform == "win32":
        return EACH_USERS_OWN._replace(windows=python)
    return EACH_USERS_OWN._replace(mac=python)

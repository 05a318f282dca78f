"""The Python that a bundle carries, so that a computer with no Python can install esg-xl.

A bundle's `python` folder is a copy of python.org's Python for Windows, with a file that marks it
as ours. An install that runs on a marked Python copies that Python into the new copy of esg-xl,
because the bundle may be deleted afterwards.
"""

import importlib.util
import platform
import shutil
import sys
from pathlib import Path

from esg_xl.installer.steps import InstallError

FOLDER_NAME = "python"
_MARK = "carried-by-esg-xl.txt"

# Only what Python needs in order to run. Its other files may be anything that its owner put there.
_FILES = ("python.exe", "pythonw.exe", "*.dll", "LICENSE.txt")
_FOLDERS = ("DLLs", "Lib", "tcl")
_LEFT_OUT = {
    "site-packages",
    "sitecustomize.py",
    "__pycache__",
    "test",
    "idlelib",
    "turtledemo",
    "demos",
}
_GET_PYTHON = "Install Python from python.org, which needs no administrator, and try again."


def is_running() -> bool:
    """Return whether this command runs on a Python that esg-xl carries."""
    return Path(sys.base_prefix, _MARK).exists()


def copy_into(parent: Path) -> Path:
    """Copy the running Python into a folder, without its owner's libraries. Return python.exe."""
    source = Path(sys.base_prefix)
    target = parent / FOLDER_NAME
    target.mkdir()
    for pattern in _FILES:
        for file in source.glob(pattern):
            shutil.copyfile(file, target / file.name)
    for name in _FOLDERS:
        _copy_folder(source / name, target / name)
    (target / _MARK).write_text(
        f"This is Python {platform.python_version()}, which esg-xl carries for its own use.\n"
    )
    return target / "python.exe"


def _copy_folder(source: Path, target: Path) -> None:
    """Copy a folder. shutil.copytree would keep a shared drive's files read-only."""
    target.mkdir()
    for entry in source.iterdir():
        if entry.name in _LEFT_OUT:
            continue
        if entry.is_dir():
            _copy_folder(entry, target / entry.name)
        else:
            shutil.copyfile(entry, target / entry.name)


def refuse_unfit_to_install() -> None:
    """Refuse a running Python on which esg-xl would not work."""
    if sys.maxsize < 2**32:
        raise InstallError(
            "This Python is 32-bit. Install the 64-bit Python, which works with 32-bit Excel too.",
            code="python-is-32-bit",
        )
    if "WindowsApps" in Path(sys.base_prefix).parts:
        raise InstallError(
            "This Python came from the Microsoft Store, and Windows hides its files from Excel. "
            + _GET_PYTHON,
            code="python-from-store",
        )


def refuse_unfit_to_carry() -> None:
    """Refuse a running Python that would not work when copied to another computer."""
    if sys.platform != "win32":
        raise InstallError(
            "A bundle carries the Python that makes it, so make the bundle on Windows. For "
            "computers that already have Python, use `run.py wheels` instead.",
            code="bundle-needs-windows",
        )
    refuse_unfit_to_install()
    source = Path(sys.base_prefix)
    if (source / "conda-meta").exists():
        raise InstallError(
            f"The Python in {source} belongs to conda, and cannot be copied alone. {_GET_PYTHON}",
            code="python-from-conda",
        )
    has_folders = all((source / name).is_dir() for name in _FOLDERS)
    if not has_folders or importlib.util.find_spec("_tkinter") is None:
        raise InstallError(
            f"The Python in {source} has no tkinter, which the panel needs. Run python.org's "
            'installer, tick "tcl/tk and IDLE", and try again.',
            code="python-lacks-tkinter",
        )

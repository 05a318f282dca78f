"""Build, test and remove copies. A copy is a Python environment with esg-xl installed in it."""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable
from pathlib import Path

from esg_xl.core import places
from esg_xl.installer import own_python
from esg_xl.installer.steps import PYTHON_VERSION, run_module
from esg_xl.installer.wheels import pip_arguments

Say = Callable[[str], None]
"""Tells the user which stage an install has reached."""

# A script that waits up to a minute for a copy's Python to end, then deletes the copy and any
# folders that this leaves empty. If the copy carries its own Python, the script runs on that one.
# Windows lets a running program's files be moved but not deleted, so those few go to TEMP.
_REMOVE_WHEN_FREE = """
import os, sys, shutil, time
copy, temp, *parents = sys.argv[1:]
for _ in range(120):
    time.sleep(0.5)
    try:
        open(os.path.join(copy, "Scripts", "python.exe"), "r+b").close()
    except PermissionError:
        continue
    except OSError:
        pass
    shutil.rmtree(copy, ignore_errors=True)
    for folder, _, names in os.walk(os.path.join(copy, "python")):
        for name in names:
            try:
                os.makedirs(temp, exist_ok=True)
                os.rename(os.path.join(folder, name), os.path.join(temp, name))
            except OSError:
                pass
    shutil.rmtree(copy, ignore_errors=True)
    if not os.path.exists(copy):
        break
for emptied in parents:
    os.rmdir(emptied)
"""


def folder() -> Path:
    """Return the folder that holds the copies."""
    return places.program_folder() / "copies"


def existing() -> list[Path]:
    """Return every copy, finished or not."""
    return sorted(path for path in folder().glob("*") if path.is_dir())


def new_copy() -> Path:
    """Make an empty folder with a random name, so that it is never taken for an earlier copy."""
    copy = folder() / os.urandom(3).hex()
    copy.mkdir(parents=True)
    return copy


def site_packages(copy: Path) -> Path:
    """Return the folder that holds a copy's libraries."""
    pattern = "Lib/site-packages" if sys.platform == "win32" else "lib/*/site-packages"
    return next(copy.glob(pattern))


def version_in(copy: Path) -> str:
    """Return the version of esg-xl that a copy holds."""
    return next(site_packages(copy).glob("esg_xl-*.dist-info")).stem.removeprefix("esg_xl-")


def build(copy: Path, wheels: Path | None, say: Say) -> None:
    """Install esg-xl into an empty copy, check its numbers, and build the add-in in its folder."""
    python = places.python_in(copy)
    if wheels:
        failure = (
            f"pip could not install from {wheels}. The folder must be complete, and made for this "
            f"system and Python {PYTHON_VERSION}."
        )
    else:
        failure = (
            f"pip could not install esg-xl for Python {PYTHON_VERSION}. pip needs to reach PyPI, "
            "or your company's copy of PyPI. To install with no network, see docs/install.md."
        )
    with tempfile.TemporaryDirectory() as scratch:
        wanted = pip_arguments(wheels, Path(scratch))
        say("Installing esg-xl and its libraries. This takes a few minutes.")
        _make_environment(copy)
        # Most of the libraries' files are never loaded. The check below compiles those that are.
        run_module(python, "pip", "install", "--no-user", "--no-compile", *wanted, failure=failure)
    say("Compiling the calculation for this computer, and checking its numbers.")
    failure = "The new copy of esg-xl failed its check."
    # xlwings starts Python with -B, so a press would never keep what it compiled.
    run_module(python, "compileall", "-q", site_packages(copy) / "esg_xl", failure=failure)
    run_module(python, "esg_xl", "doctor", "--program-only", failure=failure)
    if places.addin_file():
        say("Building the add-in.")
        addin = copy / places.ADDIN_NAME
        run_module(python, "esg_xl", "workbook", addin, failure="The add-in could not be built.")


def _make_environment(copy: Path) -> None:
    """Make a copy into a Python environment, which does not depend on the folder it came from."""
    base_python = Path(sys.executable)
    if own_python.is_running():
        base_python = own_python.copy_into(copy)
    failure = "Python could not make an environment."
    # Unpacking Python's own wheel of pip is much quicker than having venv install and compile it.
    pip_wheel = next(Path(sysconfig.get_path("stdlib")).glob("ensurepip/_bundled/pip-*.whl"), None)
    if pip_wheel is None:  # Some Linux distributions keep the wheel elsewhere.
        run_module(base_python, "venv", copy, failure=failure)
        return
    run_module(base_python, "venv", "--without-pip", copy, failure=failure)
    shutil.unpack_archive(pip_wheel, site_packages(copy), "zip")


def is_locked(file: Path) -> bool:
    """Return whether Windows has locked a file, as it does a running program or an open add-in."""
    try:
        if sys.platform == "win32":
            file.open("r+b").close()
    except OSError as error:
        return isinstance(error, PermissionError) and os.access(file, os.W_OK)
    return False


def in_use(copy: Path) -> bool:
    """Return whether a copy's Python is running. Only Windows can tell."""
    return is_locked(places.python_in(copy)) or is_locked(places.windowed_python_in(copy))


def runs_this_command(copy: Path) -> bool:
    """Return whether this very process is a copy's Python."""
    return copy.resolve() == Path(sys.prefix).resolve()


def remove(copy: Path) -> bool:
    """Delete a copy, and return False if it has to stay for now. A copy in use stays whole.

    On Windows, the copy that runs this command is deleted just after the command has ended.
    """
    if sys.platform == "win32" and runs_this_command(copy):
        base_python = Path(sys.base_prefix, "python.exe")
        temp = Path(tempfile.gettempdir(), f"esg-xl-removed-{copy.name}")
        subprocess.Popen(
            [base_python, "-IBc", _REMOVE_WHEN_FREE, copy, temp, *copy.parents[:2]],
            cwd=temp.parent,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            creationflags=subprocess.DETACHED_PROCESS,
        )
        return True
    if not in_use(copy):
        shutil.rmtree(copy, ignore_errors=True)
    return not copy.exists()

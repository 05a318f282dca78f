"""Give pip a clone, a folder of wheels or this very package to install, and make such folders.

A bundle is a folder of wheels that also carries its own Python.
"""

import base64
import hashlib
import importlib.metadata
import re
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.installer import own_python
from esg_xl.installer.steps import PYTHON_VERSION, InstallError, run_module

# The clone or site-packages folder that holds the esg_xl package.
_PACKAGE_PARENT = Path(__file__).parents[2]
_OWN_WHEELS = "esg_xl-*.whl"
# pip picks dependencies by the system that it runs on, whichever one it downloads for.
_ONLY_ON_WINDOWS = ("colorama", "pywin32", "tzdata")
# Users have no compiler, so a missing wheel should fail at once and by name.
_NO_COMPILING = "--only-binary=:all:"
_PYTHON_3_11_OR_LATER = re.compile(r"3\.(1[1-9]|[2-9]\d)")
_GET_IT_AGAIN = "Download the esg-xl folder again, and install from that folder."


def pip_arguments(wheels: Path | None, scratch: Path) -> list[str | Path]:
    """Return the arguments of `pip install`. A wheel of this package may be made in `scratch`."""
    if wheels is None:
        return [_NO_COMPILING, _this_package(scratch)]
    if not any(wheels.glob("*.whl")):
        raise InputError(
            "wheels",
            f"{wheels} holds no .whl files. Name the folder that `run.py wheels` made. If that "
            "folder is zipped, unzip it first.",
            code="no-wheels",
        )
    own_wheels = sorted(wheels.glob(_OWN_WHEELS))
    if len(own_wheels) > 1:
        raise InputError(
            "wheels",
            f"{wheels} holds {len(own_wheels)} versions of esg-xl. Delete all but one of its "
            f"{_OWN_WHEELS} files.",
            code="several-versions",
        )
    package = own_wheels[0] if own_wheels else _this_package(scratch)
    return [_NO_COMPILING, "--no-index", "--find-links", wheels.as_uri(), package]


def _this_package(scratch: Path) -> Path:
    """Return the running esg-xl in a form that pip can install."""
    if _is_clone():
        return _PACKAGE_PARENT
    return _repack(scratch)


def _is_clone() -> bool:
    return all((_PACKAGE_PARENT / name).exists() for name in ("pyproject.toml", "vba_shim"))


def _repack(folder: Path) -> Path:
    """Make the installed package into a wheel again, since its own wheel or git URL may be gone."""
    packages = importlib.metadata.distributions(name="esg-xl", path=[str(_PACKAGE_PARENT)])
    package = next(iter(packages), None)
    if package is None:
        raise InstallError(
            f"Some of esg-xl's own files are missing. {_GET_IT_AGAIN}",
            code="incomplete-package",
        )
    dist_info = f"esg_xl-{package.version}.dist-info"
    metadata = [f"{dist_info}/{name}" for name in ("METADATA", "WHEEL", "entry_points.txt")]
    path = folder / f"esg_xl-{package.version}-py3-none-any.whl"
    record = []
    with zipfile.ZipFile(path, "w") as wheel:
        # Not `package.files`, which from Python 3.12 leaves out a file that has gone missing.
        for line in (package.read_text("RECORD") or "").splitlines():
            if not line.startswith(("esg_xl/", *metadata)):
                continue
            name, digest, _size = line.split(",")
            if digest:  # Compiled files have none.
                wheel.writestr(name, _unchanged_content(_PACKAGE_PARENT / name, digest))
                record.append(line)
        wheel.writestr(f"{dist_info}/RECORD", "\n".join([*record, f"{dist_info}/RECORD,,"]))
    return path


def _unchanged_content(file: Path, recorded_digest: str) -> bytes:
    """Return an installed file's content, if it is still what pip recorded."""
    if file.is_file():
        content = file.read_bytes()
        encoded = base64.urlsafe_b64encode(hashlib.sha256(content).digest())
        if recorded_digest == "sha256=" + encoded.decode().rstrip("="):
            return content
    raise InstallError(
        f"{file} has been changed or removed. {_GET_IT_AGAIN}", code="incomplete-package"
    )


def gather_wheels(folder: Path, windows: str | None = None) -> str:
    """Fill a new folder with all that an install needs, and return a sentence on how to use it.

    `windows` is the version of Python, such as 3.12, on the Windows computers that it is for.
    Without it, the folder is for computers like this one.
    """
    if windows is not None and not _PYTHON_3_11_OR_LATER.fullmatch(windows):
        raise InputError(
            "windows",
            f"is {windows}. Give a version of Python that is 3.11 or later, such as 3.12.",
            code="bad-python-version",
        )
    _fill(folder, windows, with_python=False)
    system = "64-bit Windows" if windows else "a system like this one"
    start = "install.bat" if windows or sys.platform == "win32" else "`run.py install`"
    return (
        f"{folder} installs esg-xl with no network, on {system} with Python "
        f"{windows or PYTHON_VERSION}. Copy the folder to that computer, and run its {start}."
    )


def make_bundle(folder: Path) -> str:
    """Fill a new folder with the wheels and this Python, and return a sentence on how to use it."""
    own_python.refuse_unfit_to_carry()
    _fill(folder, windows=None, with_python=True)
    return (
        f"{folder} now holds esg-xl and Python {PYTHON_VERSION}. Give the whole folder to your "
        "colleagues, and ask them to double-click its install.bat. They need no Python, network or "
        "administrator."
    )


def _fill(folder: Path, windows: str | None, with_python: bool) -> None:
    """Put the wheels and the installer in a new folder, and this Python too if that is asked."""
    if not _is_clone():
        raise InstallError(
            "This command needs esg-xl's source code. Run it in the folder that holds "
            "pyproject.toml.",
            code="not-a-clone",
        )
    if folder.exists() and (folder.is_file() or any(folder.iterdir())):
        raise InputError(
            "folder",
            f"{folder} already exists, and is not an empty folder. Name a new folder.",
            code="folder-not-empty",
        )
    with tempfile.TemporaryDirectory() as scratch:
        _fetch_wheels(Path(scratch), windows)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for file in Path(scratch).iterdir():
                shutil.copyfile(file, folder / file.name)
            if with_python:
                own_python.copy_into(folder)
            # These come last, so that a folder which was left unfinished cannot be installed.
            for name in ("run.py", "install.bat"):
                shutil.copyfile(_PACKAGE_PARENT / name, folder / name)
        except OSError as error:
            message = f"Cannot write to {folder}: {error.strerror}."
            raise InstallError(message, code="cannot-write") from error


def _fetch_wheels(folder: Path, windows: str | None) -> None:
    """Build the clone's own wheel in a folder, and download its libraries' wheels beside it."""
    failure = "pip could not download the libraries. It needs PyPI, or your company's copy of PyPI."
    build: list[str | Path] = ["wheel", "--no-deps", "-w", folder, _PACKAGE_PARENT]
    run_module(sys.executable, "pip", *build, failure=failure)
    (own_wheel,) = folder.glob(_OWN_WHEELS)
    download: list[str | Path] = ["download", _NO_COMPILING, "-d", folder]
    if windows:
        download += ["--platform", "win_amd64", "--python-version", windows]
        download += [own_wheel, *_ONLY_ON_WINDOWS]
    else:
        download.append(own_wheel)
    run_module(sys.executable, "pip", *download, failure=failure)

"""Checking that Excel can reach esg-xl: its Python, xlwings' files and the add-in."""

import importlib.metadata
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from esg_xl.core import places
from esg_xl.core.libraries import REINSTALL
from esg_xl.core.version import VERSION
from esg_xl.excel.doctor.finding import Finding

_START_AS_A_BUTTON = "import numpy, esg_xl.excel.buttons; print(esg_xl.__version__)"
_ISOLATED = "-I"  # Python then ignores PYTHONPATH, the user's own libraries and the current folder.
_NOT_ISOLATED = "-P"  # Python ignores only the current folder, which for Excel is not a clone.
_LONGEST_WAIT_IN_SECONDS = 600  # A first start may compile the kernels, under a virus scanner.
# The panel has no command window, so Windows would open one for each Python that it starts.
_NO_WINDOW = getattr(subprocess, "CREATE_NO_WINDOW", 0)


def reach_findings() -> Iterator[Finding]:
    """Check the Python that this copy's buttons start, and the user's installed copy if any."""
    installed_version = places.installed_version()
    installed_python = places.python_in(places.program_folder())
    python = Path(sys.executable)
    if installed_version and places.is_installed_copy():
        python = installed_python
    yield from _start_findings(python)
    yield from xlwings_file_findings(sys.platform, python)
    if installed_version and python != installed_python:
        yield from _installed_copy_findings(installed_python, installed_version)


def addin_findings() -> Iterator[Finding]:
    """Check that the add-in is where the installer put it."""
    addin = places.addin_file()
    if addin is None or not places.installed_version():
        return
    if addin.exists():
        yield Finding("The add-in is in Excel's start-up folder.")
    else:
        yield Finding(f"The add-in {addin} is missing. Antivirus may have removed it.", REINSTALL)


def server_findings(server_version: str) -> Iterator[Finding]:
    """Check what the function server answered when it was asked for its version."""
    if server_version == VERSION:
        yield Finding("The worksheet functions work.")
    elif server_version and sys.platform != "darwin":  # A Mac has no worksheet functions.
        yield Finding(
            f"The worksheet functions are not running esg-xl {VERSION}. Asked for their version, "
            f"they answered '{server_version}'.",
            "Close every Excel window, and start Excel again.",
        )


def _output_of(python: Path, *arguments: str) -> str:
    """Run a Python, and return what it prints or else the last line of its error."""
    try:
        process = subprocess.run(
            [python, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_LONGEST_WAIT_IN_SECONDS,
            creationflags=_NO_WINDOW,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    if process.stdout.strip():
        return process.stdout.strip()
    return process.stderr.strip().split("\n")[-1]


def _start_findings(python: Path) -> Iterator[Finding]:
    """Start Python as a button does, and then as the buttons of older workbooks do."""
    answer = _output_of(python, _ISOLATED, "-c", _START_AS_A_BUTTON)
    if answer != VERSION:
        yield Finding(
            f"The buttons could not start esg-xl {VERSION} with {python}. Python said: {answer}.",
            REINSTALL,
        )
        return
    yield Finding("Python finds esg-xl when started as a button starts it.")
    if not os.environ.get("PYTHONPATH"):
        return
    answer = _output_of(python, _NOT_ISOLATED, "-c", _START_AS_A_BUTTON)
    if answer != VERSION:
        yield Finding(
            "The environment variable PYTHONPATH gives Python another program's libraries, which "
            f"stops the buttons of older esg-xl workbooks. Python said: {answer}.",
            "Clear PYTHONPATH, or make a new workbook with your inputs: run "
            "`esg-xl workbook NEW.xlsm --from OLD.xlsm`.",
        )


def _installed_copy_findings(python: Path, version: str) -> list[Finding]:
    """Have the installed copy check itself. The add-in and shared workbooks start that one."""
    answer = _output_of(python, _ISOLATED, "-m", "esg_xl", "doctor", "--program-only", "--json")
    try:
        findings = [Finding(each["text"], each["fix"]) for each in json.loads(answer)["findings"]]
    except ValueError:
        findings = [Finding(f"{python} does not run ({answer}).", REINSTALL)]
    findings += xlwings_file_findings(sys.platform, python)
    problems = [finding for finding in findings if finding.fix]
    if not problems:
        return [Finding(f"Your installed copy, version {version}, passes its checks.")]
    return [Finding(f"In your installed copy: {text}", fix) for text, fix in problems]


def xlwings_file_findings(platform: str, python: Path) -> Iterator[Finding]:
    """Check that the files which xlwings' VBA needs are where it looks for them."""
    try:
        version = importlib.metadata.version("xlwings")
    except importlib.metadata.PackageNotFoundError:
        return  # The check of the libraries has said so.
    if platform == "win32":
        yield _check_dlls(python, version)
    elif platform == "darwin":
        yield from _mac_findings(python, version)
    else:
        yield Finding("This system has no Excel. To run a saved workbook, use `esg-xl run`.")


def _check_dlls(python: Path, xlwings_version: str) -> Finding:
    folder = python.parent
    for bits in (64, 32):  # The DLL runs inside Excel, which may be 32-bit.
        dll = f"xlwings{bits}-{xlwings_version}.dll"
        if not ((folder / dll).exists() or (folder.parent / dll).exists()):
            return Finding(
                f"{dll} is not in {folder} or above it, so worksheet functions will fail.",
                "Run `esg-xl install`. Installing with pip's --user option puts this file where "
                "Excel does not look.",
            )
    return Finding("The DLL for worksheet functions is beside Python.")


def _mac_findings(python: Path, xlwings_version: str) -> Iterator[Finding]:
    if not (places.mac_scripts_folder() / f"xlwings-{xlwings_version}.applescript").exists():
        yield Finding(
            "Excel lacks xlwings' script, so the buttons will fail.",
            f"Run `esg-xl install`, or run this once: {sys.prefix}/bin/xlwings runpython install",
        )
    if " " in str(python):
        yield Finding(
            f"The path {python} has a space, so the buttons cannot start it on a Mac.",
            "Run `esg-xl install`, or move esg-xl to a folder with no space in its path.",
        )

"""Checking that one workbook's buttons would run: its inputs, its folder and its Python."""

import importlib.metadata
import sys
from collections.abc import Iterator
from pathlib import Path

from esg_xl.core import places
from esg_xl.core.errors import EsgError
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.doctor.finding import Finding, try_writing
from esg_xl.excel.doctor.policy import macro_findings
from esg_xl.excel.doctor.reach import server_findings
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.versions import refuse_newer
from esg_xl.files.tables.xlsx.cells import Area

_REBUILD = "Run `esg-xl workbook NEW.xlsm --from` this workbook, which keeps your inputs."
_FIRST_RELEASE = "0.1.0"
_MOST_SETTINGS = 30


def findings_in(book: Book, server_version: str) -> Iterator[Finding]:
    """Check a workbook's inputs and, if it has macros, whether they can start Python."""
    yield from _input_findings(book)
    has_macros = book.locate(fields.XLWINGS.name) is not None and book.text(fields.XLWINGS) != ""
    if not has_macros:
        return
    embedded = book.text(fields.XLWINGS)
    installed = importlib.metadata.version("xlwings")
    if embedded != installed:
        yield Finding(f"The workbook has xlwings {embedded} and Python has {installed}.", _REBUILD)
    # An open workbook whose button has brought us here has passed the next checks already.
    if isinstance(book, SavedBook):
        file = Path(book.saved.place).absolute()
        if "=" in file.name and sys.platform == "darwin":
            yield Finding("xlwings cannot find a workbook with = in its name.", "Rename the file.")
        yield from macro_findings(file)
        yield _check_interpreter(book)
    yield from server_findings(server_version)


def _input_findings(book: Book) -> Iterator[Finding]:
    try:
        refuse_newer(book)
        folder = read_request(book).folder
    except EsgError as error:
        yield Finding("The inputs would be refused.", str(error))
        return
    yield Finding("The workbook's inputs are fit to run.")
    if folder is None:
        return
    try:
        try_writing(_nearest_existing(folder))
    except OSError as error:
        yield Finding(
            f"The output folder {folder} cannot be written ({error.strerror}).",
            "Connect its drive, or choose another folder.",
        )


def _nearest_existing(folder: Path) -> Path:
    """Return the folder, or else the nearest one above it that exists, in which a run makes it."""
    for place in (folder, *folder.parents):
        if place.exists():
            return place
    return folder


def _check_interpreter(book: SavedBook) -> Finding:
    """Check the Python that the VBA would start. A workbook's path is compared, and never run."""
    named = _named_interpreter(book)
    python = Path(named)
    installed_python = places.python_in(places.program_folder())
    # On Windows, the VBA of every release but the first falls back on the user's installed copy.
    can_fall_back = sys.platform == "win32" and book.text(fields.BUILT_WITH) != _FIRST_RELEASE
    if named in places.EACH_USERS_OWN or (can_fall_back and not python.exists()):
        python = installed_python

    if python == installed_python:
        if python.exists():
            return Finding("The buttons start your installed copy.")
        return Finding(
            "The buttons start each user's own copy of esg-xl, and you have none.",
            "Double-click install.bat in the esg-xl folder, or run its `run.py install`.",
        )
    if python.parent == Path(sys.executable).parent:
        return Finding("The buttons start this Python.")
    state = "another installation" if python.exists() else "not on this computer"
    return Finding(f"The buttons start {named}, which is {state}.", _REBUILD)


def _named_interpreter(book: SavedBook) -> str:
    """Return the Python that the workbook's xlwings settings name for this system."""
    tab = book.saved.find_sheet(fields.CONFIG_TAB)
    rows = [] if tab is None else book.read(Area(tab, 0, 0, _MOST_SETTINGS, 2))
    settings = {row[0]: row[1] for row in rows}
    return str(settings.get("INTERPRETER_WIN" if sys.platform == "win32" else "INTERPRETER_MAC"))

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
from esg_xl.excel.doctor.reach import server_findings
from esg_xl.excel.doctor.trust import workbook_trust_findings
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.versions import refuse_newer
from esg_xl.files.tables.xlsx.cells import Area

_REBUILD = "Make a new workbook with your inputs: run `esg-xl workbook NEW.xlsm --from OLD.xlsm`."
_FIRST_RELEASE = "0.1.0"
_MOST_SETTINGS = 30


def has_macros(book: Book) -> bool:
    """Return whether a workbook was built with macros."""
    return book.locate(fields.XLWINGS.name) is not None and book.text(fields.XLWINGS) != ""


def macro_findings(book: Book, server_version: str) -> Iterator[Finding]:
    """Check that Excel will run a workbook's macros, and that they can start Python."""
    embedded = book.text(fields.XLWINGS)
    installed = importlib.metadata.version("xlwings")
    if embedded != installed:
        yield Finding(
            f"The workbook was built for xlwings {embedded}, but xlwings {installed} is installed.",
            _REBUILD,
        )
    # An open workbook whose button has brought us here has passed the next checks already.
    if isinstance(book, SavedBook):
        file = Path(book.saved.place).absolute()
        if "=" in file.name and sys.platform == "darwin":
            yield Finding("xlwings cannot find a workbook with = in its name.", "Rename the file.")
        yield from workbook_trust_findings(file)
        yield _check_interpreter(book)
    yield from server_findings(server_version)


def input_findings(book: Book) -> Iterator[Finding]:
    """Check that a workbook's inputs are valid, and that its output folder can be written."""
    try:
        refuse_newer(book)
        folder = read_request(book).folder
    except EsgError as error:
        yield Finding("The workbook has an input that is not valid.", str(error))
        return
    yield Finding("The workbook's inputs are valid.")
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
            "The buttons start each user's own copy of esg-xl, and you have not installed one.",
            "Double-click install.bat in the esg-xl folder, or run `run.py install` there.",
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

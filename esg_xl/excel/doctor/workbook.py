"""Whether one workbook's buttons would run: its inputs, its folder and the Python that it names."""

import importlib.metadata
import sys
from collections.abc import Iterator
from pathlib import Path

from esg_xl.core import places
from esg_xl.core.errors import EsgError
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.versions import refuse_newer
from esg_xl.excel.doctor.finding import Finding, try_writing
from esg_xl.excel.doctor.policy import macro_findings
from esg_xl.excel.doctor.reach import server_findings
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.book import Book, SavedBook
from esg_xl.files.tables.xlsx.cells import Area

_REBUILD = "Run `esg-xl workbook NEW.xlsm --from` this workbook, which keeps your inputs."
_FIRST_RELEASE = "0.1.0"


def findings_in(book: Book, server: str) -> Iterator[Finding]:
    yield from _inputs(book)
    embedded = book.text(fields.XLWINGS) if book.locate(fields.XLWINGS.name) else ""
    if not embedded:
        return  # A workbook with no macros.
    installed = importlib.metadata.version("xlwings")
    if embedded != installed:
        yield Finding(f"The workbook has xlwings {embedded} and Python has {installed}.", _REBUILD)
    if isinstance(book, SavedBook):
        file = Path(book.saved.place).absolute()
        if "=" in file.name and sys.platform == "darwin":
            yield Finding("xlwings cannot find a workbook with = in its name.", "Rename the file.")
        yield from macro_findings(file)
        yield _interpreter(book)
    yield from server_findings(server)


def _inputs(book: Book) -> Iterator[Finding]:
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
        try_writing(next((place for place in (folder, *folder.parents) if place.exists()), folder))
    except OSError as error:
        yield Finding(
            f"The output folder {folder} cannot be written ({error.strerror}).",
            "Connect its drive, or choose another folder.",
        )


def _interpreter(book: SavedBook) -> Finding:
    """Finds Python as the VBA does. A path from a workbook is only compared, and never run."""
    tab = book.saved.find_sheet(fields.CONFIG_TAB)
    settings = {row[0]: row[1] for row in book.read(Area(tab, 0, 0, 30, 2))} if tab else {}
    on_windows = sys.platform == "win32"
    named = str(settings.get("INTERPRETER_WIN" if on_windows else "INTERPRETER_MAC"))
    users_python = places.python_in(places.program_folder())
    falls_back = on_windows and book.text(fields.BUILT_WITH) != _FIRST_RELEASE
    python = Path(named)
    if named in places.EACH_USERS_OWN or (falls_back and not python.exists()):
        python = users_python
    if python == users_python:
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

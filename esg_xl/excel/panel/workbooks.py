"""What the panel asks of Excel: which of our workbooks are open, and a press of a button in one.

These functions run on the worker's thread. They take and return only plain values, because one of
Excel's objects may be used only by the thread that got it.
"""

import inspect
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from esg_xl.core.errors import EsgError
from esg_xl.core.values import parse_choice
from esg_xl.excel import buttons
from esg_xl.excel.bridge.busy import ExcelIsBusy, waiting_at_most
from esg_xl.excel.bridge.link import XlwingsObject, import_xlwings
from esg_xl.excel.bridge.live import LiveBook, ProgressWindow
from esg_xl.excel.bridge.press import run_action
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.button_table import BUTTONS, Button, PickFile, PickFolder

# Another Excel may be running a model for hours, so the search does not wait long for any one.
_SECONDS_TO_WAIT_IN_A_SEARCH = 1.0


@dataclass(frozen=True)
class OpenWorkbook:
    """One of our workbooks that is open in Excel."""

    process_id: int
    """Which Excel has it open, since several may be running."""
    name: str
    folder: str
    """A path or a web address. It is empty if the workbook has never been saved."""
    model: str
    format_version: int

    def title(self) -> str:
        """Return the workbook's name and folder, since two workbooks may have one name."""
        return f"{self.name} in {self.folder}" if self.folder else self.name


@dataclass
class WorkbookSearch:
    """What a look through every running Excel found."""

    workbooks: list[OpenWorkbook] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """A sentence on each Excel or workbook that could not be read."""
    met_a_busy_excel: bool = False


def find_workbooks() -> WorkbookSearch:
    """Look through every running Excel for our workbooks. No Excel is started."""
    search = WorkbookSearch()
    xlwings = import_xlwings()
    if xlwings.engines.active is None:
        search.problems.append("The panel needs Excel for Windows or macOS.")
        return search
    for app in xlwings.apps:
        try:
            with waiting_at_most(_SECONDS_TO_WAIT_IN_A_SEARCH):
                for xl in app.books:
                    _add_if_ours(search, app, xl)
        except ExcelIsBusy:
            search.met_a_busy_excel = True
        except Exception as error:  # COM's and AppleScript's errors share no other base.
            search.problems.append(f"One Excel window could not be reached ({error}).")
    return search


def _add_if_ours(search: WorkbookSearch, app: XlwingsObject, xl: XlwingsObject) -> None:
    if fields.FORMAT.name not in xl.names:
        return
    try:
        model = parse_choice(xl.names[fields.MODEL.name].refers_to_range.value, "model", BUTTONS)
        format_version = int(xl.names[fields.FORMAT.name].refers_to_range.value)
    except ExcelIsBusy:
        raise
    except Exception:  # The names may point at deleted cells, or the cells may hold anything.
        search.problems.append(
            f"{xl.name} cannot be used, because its hidden esg-xl tab is missing or was changed."
        )
        return
    search.workbooks.append(OpenWorkbook(app.pid, xl.name, _folder_of(xl), model, format_version))


def _folder_of(xl: XlwingsObject) -> str:
    """Return Excel's own Path. xlwings' `fullname` would guess at a OneDrive workbook's folder."""
    return str(xl.api.path.get() if sys.platform == "darwin" else xl.api.Path)


def press_button(
    workbook: OpenWorkbook, button: Button, chosen: Sequence[str], window: ProgressWindow
) -> str:
    """Do what a button's macro does, and return the closing message.

    `chosen` has the paths that the user picked in the button's dialog.
    """
    xl = _find_again(workbook)
    _calculate_if_manual(xl)
    book = LiveBook(xl, window)
    book.check_format()
    if isinstance(button.asks, PickFile | PickFolder):
        cell = fields.Name(button.asks.cell, button.tab)
        book.fill({cell: [[chosen[0]]]})
        message = f"{book.area(cell)} now holds {chosen[0]}"
    else:
        assert button.action is not None
        message = _run(button.action, book, workbook.folder, chosen)
    _calculate_if_manual(xl)
    return message or f"{button.label}: done."


def _run(action_name: str, book: LiveBook, folder: str, chosen: Sequence[str]) -> str:
    """Fill the hidden cells that the VBA would fill, run an action, and return what it says."""
    book.fill(
        {
            fields.FOLDER: [[folder]],
            fields.CHOSEN: [["\n".join(chosen)]],
            fields.SERVER: [[None]],  # Only the VBA can ask the function server for its version.
        }
    )
    action = inspect.unwrap(getattr(buttons, action_name))
    message, version_note = run_action(action, book)
    if message and version_note is not None:
        return f"{message}\n\n{version_note.labelled()}"
    return message or ""


def _find_again(workbook: OpenWorkbook) -> XlwingsObject:
    """Return xlwings' object for a workbook. None is kept between presses, so Excel can close."""
    for app in import_xlwings().apps:
        if app.pid != workbook.process_id:
            continue
        for xl in app.books:
            if xl.name == workbook.name and _folder_of(xl) == workbook.folder:
                return xl
    raise EsgError(
        f"{workbook.title()} has been closed, or saved under another name. Open the workbook, and "
        "press Look again.",
        code="workbook-closed",
    )


def _calculate_if_manual(xl: XlwingsObject) -> None:
    """Bring the workbook's formulas up to date, if Excel's calculation is set to manual."""
    if xl.app.calculation != "manual":
        return
    if sys.platform == "darwin":
        xl.app.calculate()
        return
    # Only this workbook is calculated, because a large model may be open beside it. Its tabs refer
    # to each other in both directions, so that takes two passes.
    for _ in range(2):
        for sheet in xl.sheets:
            sheet.api.Calculate()


def make_workbook(chosen: str) -> str:
    """Build a workbook with no macros and the user's own history, and have Excel open it."""
    from esg_xl.excel.build.workbook import build_workbook
    from esg_xl.excel.ribbon import path_of_new_workbook
    from esg_xl.jobs.user_rates import user_history

    path = path_of_new_workbook(chosen, ".xlsx")
    build_workbook(path, history=user_history())
    try:
        _open_as_by_a_double_click(path)
    except OSError:
        return f"The new workbook is {path}. Open it in Excel, and then press Look again."
    return f"The new workbook is {path}. When Excel has opened it, press Look again."


def _open_as_by_a_double_click(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    elif sys.platform == "darwin":
        subprocess.Popen(["/usr/bin/open", path.resolve()])
    else:
        raise OSError("This system has no Excel.")

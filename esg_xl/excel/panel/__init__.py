"""The panel: a window with a workbook's buttons, for computers on which macros cannot run.

A company's rules may stop Excel from starting a program. They do not stop a program that the user
starts from reaching Excel. `window` draws the panel, `worker` is the thread that talks to Excel,
and `workbooks` has what that thread does.
"""

import sys

from esg_xl.core.errors import EsgError

_ERROR_ICON = 0x10  # MB_ICONERROR, from the Windows API.
_WITHOUT_THE_PANEL = "Until then, save the workbook and give it to `esg-xl run`."


def open_panel() -> None:
    """Show the panel until the user closes it."""
    try:
        _show_window()
    except EsgError as error:
        _show_if_there_is_no_console(str(error))
        raise


def _show_window() -> None:
    try:
        import tkinter
    except ImportError as error:
        raise EsgError(
            f"The panel needs Python's tkinter, which this Python cannot load ({error}). Install "
            "Python from python.org with its option 'tcl/tk and IDLE' ticked, and then install "
            f"esg-xl again. {_WITHOUT_THE_PANEL}",
            code="no-tkinter",
        ) from None
    from esg_xl.excel.panel.window import PanelWindow

    _draw_sharply()
    try:
        root = tkinter.Tk()
    except tkinter.TclError as error:
        raise EsgError(
            f"The panel cannot open its window ({error}). The panel needs a desktop, and a Python "
            f"whose tkinter works. {_WITHOUT_THE_PANEL}",
            code="no-window",
        ) from None
    PanelWindow(root)
    root.mainloop()


def _draw_sharply() -> None:
    """Tell Windows that the panel scales itself. Otherwise a laptop's screen shows it blurred."""
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.SetProcessDPIAware()


def _show_if_there_is_no_console(message: str) -> None:
    """Show a message in a box of Windows' own. The Start menu's pythonw has nowhere to print it."""
    if sys.platform == "win32" and sys.stderr is None:
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, message, "esg-xl", _ERROR_ICON)

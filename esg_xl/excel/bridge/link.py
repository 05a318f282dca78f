"""The one way to import xlwings: quickly, patient with a busy Excel, and with no exit hook."""

import atexit
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeAlias

from esg_xl.excel.bridge.busy import PatientObject

XlwingsObject: TypeAlias = Any
"""The xlwings module, or one of its books, sheets, ranges or names. xlwings has no usable types."""

# xlwings loads whichever of these it finds, for converters and paid engines that we do not use.
# They take many times as long to load as xlwings itself.
_OPTIONAL_LIBRARIES = ("matplotlib", "numpy", "pandas", "PIL", "plotly", "polars", "xlwings.pro")
_WINDOWS_ENGINE = "xlwings._xlwindows"


def import_xlwings() -> XlwingsObject:
    """Import xlwings without the optional libraries that it would load.

    They are hidden only during the import, so a report can still load them afterwards.
    """
    _keep_com_cache_out_of_temp()
    hidden = [name for name in _OPTIONAL_LIBRARIES if name not in sys.modules]
    for name in hidden:
        sys.modules[name] = None  # type: ignore[assignment]  # Python then refuses to import it.
    try:
        import xlwings
    finally:
        for name in hidden:
            del sys.modules[name]
        spare_other_excels()
    windows_engine: XlwingsObject = sys.modules.get(_WINDOWS_ENGINE)
    if windows_engine is not None:
        windows_engine.COMRetryObjectWrapper = PatientObject
    return xlwings


def _keep_com_cache_out_of_temp() -> None:
    """Make pywin32's own cache folder, so that it does not cache its wrappers of Excel in %TEMP%.

    Windows' clean-up deletes some of the files in %TEMP%, and then no call reaches Excel.
    """
    package = find_spec("win32com")
    if package and package.origin:
        with suppress(OSError):  # The user may not be allowed to write to this Python's folder.
            Path(package.origin).with_name("gen_py").mkdir(exist_ok=True)


def spare_other_excels() -> None:
    """Remove xlwings' exit hook, which on Windows ends every Excel that shows no workbook window.

    Such an Excel may be running a model unattended, or hold unsaved work. We start no Excel, so we
    have none to clear up.
    """
    hook = getattr(sys.modules.get(_WINDOWS_ENGINE), "cleanup", None)
    if hook:
        atexit.unregister(hook)


def calling_book() -> XlwingsObject:
    """Return the workbook or add-in whose VBA started this Python."""
    xlwings = import_xlwings()
    name = _command_line_value("--wb=")
    if sys.platform == "win32" and "=" in name:
        # Book.caller() would cut the name at its equals sign.
        window = int(_command_line_value("--hwnd="))
        return xlwings.App(impl=xlwings._xlwindows.App(xl=window)).books[name]
    if sys.platform == "darwin" and name.lower().endswith(".xlam"):
        # Book.caller() looks only among the workbooks that have a window.
        return xlwings.apps.active.books[name]
    return xlwings.Book.caller()


def _command_line_value(prefix: str) -> str:
    """Return what xlwings' VBA put after a prefix on Python's command line, or "" if nothing."""
    for word in sys.argv:
        if word.startswith(prefix):
            return word.removeprefix(prefix)
    return ""

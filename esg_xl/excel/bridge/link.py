"""The one way to import xlwings: quickly, and without its hook that ends Excel processes."""

import atexit
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

# xlwings loads whichever of these it finds, for converters and paid engines that we do not use.
# They take many times as long as xlwings itself.
_EXTRAS = ("matplotlib", "numpy", "pandas", "PIL", "plotly", "polars", "xlwings.pro")


def import_xlwings() -> Any:
    """Its extras are hidden only meanwhile, so a report can still load them afterwards."""
    _keep_com_cache_out_of_temp()
    hidden = [name for name in _EXTRAS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import xlwings
    finally:
        for name in hidden:
            del sys.modules[name]
        spare_other_excels()
    return xlwings


def _keep_com_cache_out_of_temp() -> None:
    """pywin32 caches its wrappers of Excel in its own gen_py folder, or if it has none in %TEMP%.

    Windows' clean-up deletes some of the files there, and then no call reaches Excel.
    """
    if (package := find_spec("win32com")) and package.origin:
        with suppress(OSError):  # A Python that the user cannot write to.
            Path(package.origin).with_name("gen_py").mkdir(exist_ok=True)


def spare_other_excels() -> None:
    """On Windows, xlwings' exit hook force-ends each Excel that shows no workbook window.

    That may be a model running unattended, or one with unsaved work. We start no Excel, so we
    have none to clear up.
    """
    if hook := getattr(sys.modules.get("xlwings._xlwindows"), "cleanup", None):
        atexit.unregister(hook)


def calling_book() -> Any:
    """The workbook or add-in whose VBA started this Python."""
    xw = import_xlwings()
    named = [word.removeprefix("--wb=") for word in sys.argv if word.startswith("--wb=")]
    if named and sys.platform == "win32" and "=" in named[0]:
        # Book.caller() cuts the name there.
        window = next(word for word in sys.argv if word.startswith("--hwnd="))
        return xw.App(impl=xw._xlwindows.App(xl=int(window.partition("=")[2]))).books[named[0]]
    if named and sys.platform == "darwin" and named[0].lower().endswith(".xlam"):
        return xw.apps.active.books[named[0]]  # Book.caller() looks only among those with windows.
    return xw.Book.caller()

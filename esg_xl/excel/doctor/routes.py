"""Saying which of the three ways to use esg-xl in Excel will work on this computer."""

from collections.abc import Sequence

from esg_xl.excel.doctor import registry
from esg_xl.excel.doctor.finding import Finding, Route, has_problem

_OFFICE_PRODUCTS = r"HKLM\Software\Microsoft\Office\ClickToRun\Configuration"
_SYSTEMS_WITH_EXCEL = ("win32", "darwin")
_NO_EXCEL = "There is no Excel for this system."
_NEEDS_LAMBDA = "It needs Microsoft 365 or Excel 2024."
_MAKE_FUNCTIONS_WORKBOOK = (
    "It gives ESG_MRP and ESG_CURVE with no macros or Python. Open workbook/ESG-functions.xlsx, "
    "or make a copy with `esg-xl workbook PATH.xlsx --functions`."
)


def macros_route(platform: str, needs: Sequence[Finding], addin: Sequence[Finding]) -> Route:
    """Judge the workbook's own buttons and functions, from the checks of all that they need."""
    name, title = "macros", "The macros (the workbook's own buttons and functions)"
    if platform not in _SYSTEMS_WITH_EXCEL:
        return Route(name, title, False, _NO_EXCEL)
    if has_problem(needs):
        return Route(name, title, False, "The problems above must be fixed first.")
    if platform == "darwin":
        advice = (
            "Excel's macro settings cannot be read on a Mac, so press Self-test in Excel. "
            "The worksheet functions need Excel for Windows."
        )
        return Route(name, title, None, advice)
    advice = "Press Self-test in Excel to be sure."
    if has_problem(addin):
        advice = f"The add-in will not work, so use an .xlsm workbook. {advice}"
    return Route(name, title, True, advice)


def panel_route(platform: str, program: Sequence[Finding]) -> Route:
    """Judge the panel. It runs outside Excel, so no macro setting concerns it."""
    name, title = "panel", "The panel (the same buttons, with no macros)"
    if platform not in _SYSTEMS_WITH_EXCEL:
        return Route(name, title, False, _NO_EXCEL)
    if has_problem(program):
        return Route(name, title, False, "The problems with esg-xl itself must be fixed first.")
    if not _tkinter_works():
        advice = "This Python has no working tkinter. Install esg-xl with python.org's Python."
        return Route(name, title, False, advice)
    start = "run `esg-xl panel`"
    if platform == "win32":
        start = f'choose "esg-xl panel" in the Start menu, or {start}'
    return Route(name, title, True, f"Open your workbook in Excel. Then {start}.")


def functions_route() -> Route:
    """Judge the functions workbook, whose formulas need an Excel that has LAMBDA."""
    name, title = "functions", "The functions workbook"
    products = str(registry.values(_OFFICE_PRODUCTS).get("productreleaseids", "")).lower()
    # Visio and Project are listed too, and may be of another year than Excel.
    suites = [each for each in products.split(",") if not each.startswith(("visio", "project"))]
    if any(suite.startswith(("o365", "m365")) or "2024" in suite for suite in suites):
        return Route(name, title, True, _MAKE_FUNCTIONS_WORKBOOK)
    if any("2019" in suite or "2021" in suite for suite in suites):
        advice = f"{_NEEDS_LAMBDA} This Office is older, so try Excel in a web browser."
        return Route(name, title, False, advice)
    return Route(name, title, None, f"{_NEEDS_LAMBDA} {_MAKE_FUNCTIONS_WORKBOOK}")


def _tkinter_works() -> bool:
    """Return whether Python's window toolkit loads and finds its files. No window is opened."""
    try:
        import tkinter

        tkinter.Tcl()
    except Exception:  # TclError is not defined unless tkinter loads.
        return False
    return True

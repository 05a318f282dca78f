"""The Help tab's example of each worksheet function, in the workbook and in the add-in."""

from typing import NamedTuple

from esg_xl.excel.build.wrappers import WHY_HELP, arguments_of
from esg_xl.excel.functions import FUNCTIONS
from esg_xl.excel.workbook.academy.tabs import FIRST_FREE_HELP_ROW
from esg_xl.excel.workbook.fields import HELP_TAB, switch_field
from esg_xl.excel.workbook.tabs.canvas import Tab
from esg_xl.files.tables.xlsx.cells import Area

_ROW_HEIGHT = 38
_LIVE_EXAMPLES = switch_field("LiveExamples", HELP_TAB, "Show live results (this starts Python)")


class _Example(NamedTuple):
    arguments: str
    shown_cell: str = ""
    """For a function that gives many values: the row and column of the one that the tab shows."""
    in_any_workbook: str = ""
    """Other arguments, if a workbook without our inputs needs them."""
    if_error: str = ""


_TEN_RESULTS = "{10,20,30,40,50,60,70,80,90,100}"
_EXAMPLES = {
    "ESG_MRP": _Example("DATE(2025,12,31)"),
    "ESG_CURVE": _Example("202512", "1,9"),
    "ESG_INTERPOLATE": _Example("0.03,0.05,5"),
    "ESG_SPOT": _Example("StartingCurve", "9,1", in_any_workbook="ESG_CURVE(202512)"),
    "ESG_SCENARIO": _Example(
        '1,"UST_20y"', "1,2", in_any_workbook='1,"UST_20y",30,"annual",202512'
    ),
    "ESG_DRAWS": _Example("1,12", "1,1"),
    "ESG_SIGNIFICANCE": _Example(
        'ESG_SCENARIO(1,"UST_20y",30,"monthly")',
        in_any_workbook='ESG_SCENARIO(1,"UST_20y",30,"monthly",202512)',
    ),
    "ESG_SUBSET": _Example("50", "1,1", in_any_workbook="50,202512"),
    "ESG_TEST_SHOCKS": _Example("1,12", "1,1"),
    "ESG_PERCENTILE": _Example('"UST_20y",12,0.95', in_any_workbook='"UST_20y",120,0.95,202512'),
    "ESG_READ": _Example(
        '"scenarios","UST_20y",1',
        "1,2",
        in_any_workbook=r'"C:\Scenarios\base","UST_20y",1',
        if_error="No set is in that folder yet",
    ),
    "ESG_CTE": _Example(f"{_TEN_RESULTS},70"),
    "ESG_CTE_ERROR": _Example(f"{_TEN_RESULTS},70"),
    "ESG_EXCLUSION_RATIO": _Example("{5,9,4,8,5,7,4,6,5,6,5,5,7,4,6,5},100"),
}


def list_functions(tab: Tab, top: Area) -> None:
    """List the functions on the add-in's Help tab, as text, so that a copy links to nothing."""
    rows = []
    for name, function in FUNCTIONS.items():
        example = _EXAMPLES[name]
        arguments = example.in_any_workbook or example.arguments
        rows.append([_signature(name), function.__doc__, f"={name}({arguments})"])
    rows.append(["ESG_WHY([cell])", WHY_HELP, "=ESG_WHY(A1)"])
    tab.row(top, ["Function", "What it gives", "Example"], "heading")
    for down, row in enumerate(rows, 1):
        _tall_row(tab, top.cell(down), row)


def _signature(name: str) -> str:
    arguments = [
        f"[{argument.name}]" if argument.is_optional else argument.name
        for argument in arguments_of(name)
    ]
    return f"{name}({', '.join(arguments)})"


def _tall_row(tab: Tab, cell: Area, texts: list[str | None]) -> None:
    tab.set_height(cell.row + 1, _ROW_HEIGHT)
    tab.row(cell, texts, "wrap")


def show_function_examples(tab: Tab) -> None:
    """Add an example of each function to the workbook's Help tab, with a switch to run them."""
    top = tab.at(f"B{FIRST_FREE_HELP_ROW}:D{FIRST_FREE_HELP_ROW}")
    tab.band(top, "Worksheet functions. They need Excel for Windows, and macros or the add-in.")
    tab.row(
        top.cell(1), ["Example", "What it gives", "Live result, or one of its values"], "heading"
    )
    cell = top.cell(2)
    for name, function in FUNCTIONS.items():
        example = _EXAMPLES[name]
        call = f"{name}({example.arguments})"
        _tall_row(tab, cell, [f"={call}", function.__doc__])
        if tab.plan.has_macros:
            _live_result(tab, cell.cell(0, 2), call, example)
        cell = cell.cell(1)
    tab.row(cell, ["=ESG_WHY(A1)", WHY_HELP], "wrap")
    if tab.plan.has_macros:
        tab.put(cell.cell(2, 1), _LIVE_EXAMPLES.label, "right")
        tab.input(_LIVE_EXAMPLES, cell.cell(2, 2), "left")


def _live_result(tab: Tab, cell: Area, call: str, example: _Example) -> None:
    value = call
    if example.shown_cell:
        value = f"INDEX({value},{example.shown_cell})"
    if example.if_error:
        value = f'IFERROR({value},"{example.if_error}")'
    formula = f'=IF({_LIVE_EXAMPLES.name}="Yes",{value},"")'
    # It is a dynamic array formula, or else Excel would put an @ before the function.
    cell_format = tab.plan.cell_format("left wrap")
    tab.sheet.write_dynamic_array_formula(cell.address(), formula, cell_format, "")

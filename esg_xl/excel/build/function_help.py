"""The Help tab's example of each worksheet function, in the workbook and in the add-in."""

from esg_xl.excel.build.wrappers import WHY_HELP, arguments_of
from esg_xl.excel.functions import FUNCTIONS
from esg_xl.excel.workbook.fields import switch
from esg_xl.excel.workbook.tabs.canvas import Tab

# Each function's example, and which of its values the live cell shows.
_EXAMPLES = {
    "ESG_MRP": ("DATE(2025,12,31)", ""),
    "ESG_CURVE": ("202512", "1,9"),
    "ESG_INTERPOLATE": ("0.03,0.05,5", ""),
    "ESG_SPOT": ("StartingCurve", "9,1"),
    "ESG_SCENARIO": ('1,"UST_20y"', "1,2"),
    "ESG_DRAWS": ("1,12", "1,1"),
    "ESG_SIGNIFICANCE": ('ESG_SCENARIO(1,"UST_20y",30,"monthly")', ""),
    "ESG_SUBSET": ("50", "1,1"),
    "ESG_TEST_SHOCKS": ("1,12", "1,1"),
    "ESG_PERCENTILE": ('"UST_20y",12,0.95', ""),
    "ESG_READ": ('"scenarios","UST_20y",1', "1,2"),
    "ESG_CTE": ("{10,20,30,40,50,60,70,80,90,100},70", ""),
    "ESG_CTE_ERROR": ("{10,20,30,40,50,60,70,80,90,100},70", ""),
    "ESG_EXCLUSION_RATIO": ("{5,9,4,8,5,7,4,6,5,6,5,5,7,4,6,5},100", ""),
}


# A workbook with no inputs of ours has to say more.
_IN_ANY_WORKBOOK = {
    "ESG_SPOT": "ESG_CURVE(202512)",
    "ESG_SCENARIO": '1,"UST_20y",30,"annual",202512',
    "ESG_SIGNIFICANCE": 'ESG_SCENARIO(1,"UST_20y",30,"monthly",202512)',
    "ESG_SUBSET": "50,202512",
    "ESG_PERCENTILE": '"UST_20y",120,0.95,202512',
    "ESG_READ": r'"C:\Scenarios\base","UST_20y",1',
}


def function_list(tab: Tab, place: str) -> None:
    """For the add-in. Text alone, so that a copy of the tab links to nothing."""
    rows: list[list[object]] = []
    for name, function in FUNCTIONS.items():
        named = (f"[{a.name}]" if a.optional else a.name for a in arguments_of(name))
        example = _IN_ANY_WORKBOOK.get(name, _EXAMPLES[name][0])
        rows.append([f"{name}({', '.join(named)})", function.__doc__, f"={name}({example})"])
    tab.row(place, ["Function", "What it gives", "Example"], "heading")
    rows.append(["ESG_WHY([cell])", WHY_HELP, "=ESG_WHY(A1)"])
    for down, row in enumerate(rows, 1):
        tab.sheet.set_row_pixels(tab.at(place).row + down, 38)
        tab.row(tab.at(place).cell(down), row, "wrap")


def function_examples(tab: Tab) -> None:
    plan = tab.plan
    tab.band("B20:D20", "Worksheet functions (Excel for Windows, in the workbook with buttons)")
    tab.row("B21", ["Example", "What it gives", "Live result, or one value of it"], "heading")
    live = switch("LiveExamples", tab.name, "Show live results, which starts Python")
    for row, (name, (arguments, place)) in enumerate(_EXAMPLES.items()):
        cell, call = tab.at("B22").cell(row), f"{name}({arguments})"
        tab.sheet.set_row_pixels(cell.row, 38)
        tab.row(cell, [f"={call}", FUNCTIONS[name].__doc__], "wrap")
        if plan.macros:
            value = f"INDEX({call},{place})" if place else call
            if name == "ESG_READ":
                value = f'IFERROR({value},"No set is in that folder yet")'
            shown = f'=IF({live.name}="Yes",{value},"")'
            # As a dynamic array formula, or Excel would put an @ before the function.
            address = cell.cell(0, 2).address()
            tab.sheet.write_dynamic_array_formula(address, shown, plan.look("left wrap"), "")
    below = tab.at("B22").cell(len(_EXAMPLES))
    tab.row(below, ["=ESG_WHY(A1)", WHY_HELP], "wrap")
    if plan.macros:
        tab.put(below.cell(2, 1), live.label, "right")
        tab.input(live, below.cell(2, 2), "left")

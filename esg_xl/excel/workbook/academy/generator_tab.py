"""The first tab. Down to row 29 each input is in the cell where the Academy's workbook has it."""

from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.fields import RUN, SELECTION
from esg_xl.excel.workbook.tabs import shared
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.excel.workbook.unused import output_conditions

MATURITY_LABELS = (
    *("3 Month", "6 Month", "1 Year"),
    *(f"{years} Years" for years in (2, 3, 5, 7, 10, 20, 30)),
)
_WIDTHS = [14, 250, 92, 84, 22, 208, 130, 22, 160, 210]
_BY_FORMULA = "By formula. The Parameters tab can override it."


def generator_tab(plan: Plan) -> None:
    note = (
        "The American Academy of Actuaries' model. Yellow cells are inputs, and turn grey when "
        "the chosen run ignores them."
    )
    tab = Tab(plan, fields.GENERATOR_TAB, _WIDTHS)
    for row in (3, 15, 17, 19, 21, 23, 29):
        tab.sheet.set_row_pixels(row, 9)
    tab.sheet.set_row_pixels(1, 28)
    tab.put("B2", note, "note top")
    _start(tab)
    _scenarios(tab)
    _output(tab)
    _only_ours(tab)
    tab.grey_unused([*fields.CONDITIONS, *output_conditions(RUN, fields.LAYOUT)])
    tab.sheet.set_selection("C3")


def _start(tab: Tab) -> None:
    tab.put("B3", RUN.start.label, "bold middle")
    tab.input(RUN.start, "C3", "inset middle")
    tab.band("B5:D5", "Yield curve on the starting date")
    tab.put("D5", "History", "band right inset")
    shared.curve_block(tab, "B6", RUN, MATURITY_LABELS, "F12:G13")
    tab.button("F10:G11", "Get starting curve from historical curves", "GetStartingCurve", 34)
    changed = 'IF(ParametersChanged=0,"","The Parameters tab has changes.")'
    tab.formula("F14:G15", changed, "alert wrap")

    overridden = f'{fields.MRP_OVERRIDE.name}="Yes"'
    in_use = f"IF({overridden},{fields.TAU1.name},{fields.MRP_BY_FORMULA.name})"
    tab.put("B17", "Mean reversion point", "bold")
    tab.formula(tab.define(fields.MRP_IN_USE, "C17"), in_use, "rate inset bold box")
    tab.grey("C17", f'{SELECTION.name}="{fields.NEW_YORK}"')
    source = f'IF({overridden},"As typed on the Parameters tab.","{_BY_FORMULA}")'
    tab.formula("D17:G17", source, "note indent")
    tab.put("B19", RUN.years.label, "bold")
    tab.input(RUN.years, "C19", "inset")


def _scenarios(tab: Tab) -> None:
    tab.button("F3:G7", "Generate Scenarios", "GenerateScenarios", 94)
    tab.button("G8:G9", "Cancel", "CancelRun", 34)
    tab.band("I3:J3", "Scenarios to generate", "middle")
    tab.input(SELECTION, "I5:J5", "left middle bold", merged=True)
    hints = {
        f"LEN({fields.LIKE.name})>0": "Not used: the run takes another set's scenarios. See below.",
        f'{SELECTION.name}="{fields.FIRST}"': "Give N below, under Scenarios and sensitivities.",
        f'{SELECTION.name}="{fields.CUSTOM}"': "Type the list on the Scenario Subsets tab.",
        f'AND({fields.A_SUBSET.formula()},{fields.USE_LISTS.name}="Yes")': (
            "As listed on the Scenario Subsets tab."
        ),
        fields.A_SUBSET.formula(): "Picked afresh, not taken from the Scenario Subsets tab.",
    }
    usual = '"Choose from the list: all, a subset, or the exclusion test."'
    quoted = {test: f'"{words}"' for test, words in hints.items()}
    tab.formula("I6:J6", first_that_holds(quoted, usual), "note")
    tab.band("I8:J8", "Last run", "middle")
    tab.message(RUN.last_run, "I9:J17", "Nothing has been generated yet.", "box wrap small")


def _output(tab: Tab) -> None:
    tab.put("F19:H19", RUN.digits.label, "bold right inset")
    tab.input(RUN.digits, "I19", "left")
    tab.put("B21", RUN.folder.label, "bold middle")
    tab.input(RUN.folder, "C21:I21", "left middle", merged=True)
    tab.button("J21", "Select folder", "SelectFolder", 22)
    tab.put("B23", RUN.suffix.label, "bold")
    tab.put("C23:E23", "Optional. It goes before the dot.", "note")
    tab.input(RUN.suffix, "F23:G23", "left", merged=True)
    tab.band("B25:D25", "Output files")
    tab.ask("B26", [RUN.files[kind] for kind in ("separate", "single", "econsml", "draws")], "", 2)
    tab.band("F25:G25", RUN.step.label)
    tab.input(RUN.step, "F26:G26", "left", merged=True)
    tab.band("I25:J25", "Output rates")
    tab.input(fields.RATES, "I26:J26", "left", merged=True)


def _only_ours(tab: Tab) -> None:
    tab.band("B31:J31", "Only in esg-xl")
    for place, title in (
        ("B32:D32", "Scenarios and sensitivities"),
        ("F32:G32", "More about the output"),
        ("I32:J32", "In an EconSML file"),
    ):
        tab.put(place, title, "heading")
    new_york = fields.NEW_YORK_FLOOR, fields.NEW_YORK_VARIANT
    tab.ask("B33", [fields.FIRST_N, *new_york, fields.PICK_AT, fields.SHIFT, fields.LIKE], "", 2)
    tab.button("C39:D39", "Select that set", "SelectLikeSet", 22)
    more_files = RUN.files["parquet"], RUN.files["xlsx"]
    tab.ask("F33", [fields.LAYOUT, RUN.destination, *more_files, RUN.replace, RUN.comment], "")
    tab.ask("I33", list(RUN.econsml.values()), "")

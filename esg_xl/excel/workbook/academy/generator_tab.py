"""The Scenario Generator tab. Down to row 29, each input is where the Academy's workbook has it."""

from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.fields import RUN, SELECTION
from esg_xl.excel.workbook.conditions import output_conditions
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.excel.workbook.tabs.input_blocks import curve_block

_MATURITY_LABELS = (
    "3 Month",
    "6 Month",
    "1 Year",
    *(f"{years} Years" for years in (2, 3, 5, 7, 10, 20, 30)),
)
_WIDTHS = [14, 250, 92, 84, 22, 208, 130, 22, 160, 210]
_SPACER_ROWS = (4, 16, 18, 20, 22, 24, 30)


def generator_tab(plan: Plan) -> None:
    """Lay out the Scenario Generator tab."""
    note = (
        "This is the American Academy of Actuaries' model. Yellow cells are inputs. An input "
        "turns grey when the chosen run does not use it."
    )
    tab = Tab(plan, fields.GENERATOR_TAB, _WIDTHS)
    for row in _SPACER_ROWS:
        tab.set_height(row, 9)
    tab.set_height(2, 28)
    tab.put("B2", note, "note top")
    _date_and_curve(tab)
    _mrp_and_years(tab)
    _scenarios(tab)
    _output(tab)
    _only_in_esg_xl(tab)
    tab.grey_unused([*fields.CONDITIONS, *output_conditions(RUN, fields.LAYOUT)])
    tab.sheet.set_selection("C3")


def _date_and_curve(tab: Tab) -> None:
    tab.put("B3", RUN.start.label, "bold middle")
    tab.input(RUN.start, "C3", "padded middle")
    tab.band("B5:D5", "Yield curve on the starting date")
    tab.put("D5", "History", "band right padded")
    curve_block(tab, "B6", RUN, _MATURITY_LABELS, alert="F12:G13")
    tab.button("F10:G11", button_table.GET_STARTING_CURVE, 34)
    changed = 'IF(ParametersChanged=0,"","The Parameters tab has changes.")'
    tab.formula("F14:G15", changed, "alert wrap")


def _mrp_and_years(tab: Tab) -> None:
    overridden = f'{fields.MRP_OVERRIDE.name}="Yes"'
    in_use = f"IF({overridden},{fields.TAU1.name},{fields.MRP_BY_FORMULA.name})"
    tab.put("B17", "Mean reversion point", "bold")
    tab.formula(tab.define(fields.MRP_IN_USE, "C17"), in_use, "rate padded bold box")
    tab.grey("C17", f'{SELECTION.name}="{fields.NEW_YORK}"')
    as_typed = "This value is typed on the Parameters tab."
    by_formula = "It comes from the MRP tab. You can override it on the Parameters tab."
    tab.formula("D17:G17", f'IF({overridden},"{as_typed}","{by_formula}")', "note left_padded")
    tab.put("B19", RUN.years.label, "bold")
    tab.input(RUN.years, "C19", "padded")


def _scenarios(tab: Tab) -> None:
    tab.button("F3:G7", button_table.GENERATE, 94)
    tab.button("G8:G9", button_table.CANCEL, 34)
    tab.band("I3:J3", "Scenarios to generate", "middle")
    tab.input(SELECTION, "I5:J5", "left middle bold", merged=True)
    tab.formula("I6:J6", _advice_on_the_selection(), "note")
    tab.band("I8:J8", "Last run", "middle")
    tab.message(RUN.last_run, "I9:J17", "Nothing has been generated yet.", "box wrap small")


def _advice_on_the_selection() -> str:
    """Return a formula that says what else the chosen scenarios depend on."""
    is_subset = fields.A_SUBSET.formula()
    uses_lists = f'{fields.USE_LISTS.name}="Yes"'
    advice = {
        f"LEN({fields.LIKE.name})>0": (
            "The run uses the base set's scenario numbers, given below."
        ),
        f'{SELECTION.name}="{fields.FIRST}"': (
            "Type the number below, under Scenarios and sensitivities."
        ),
        f'{SELECTION.name}="{fields.CUSTOM}"': "Type the list on the Scenario Subsets tab.",
        f"AND({is_subset},{uses_lists})": ("The run uses the list on the Scenario Subsets tab."),
        is_subset: ("The run picks its own subset, for the inputs on this tab."),
    }
    quoted = {test: f'"{sentence}"' for test, sentence in advice.items()}
    return first_that_holds(quoted, '"Choose from the list: all, a subset, or the exclusion test."')


def _output(tab: Tab) -> None:
    tab.put("F19:H19", RUN.digits.label, "bold right padded")
    tab.input(RUN.digits, "I19", "left")
    tab.put("B21", RUN.folder.label, "bold middle")
    tab.input(RUN.folder, "C21:I21", "left middle", merged=True)
    tab.button("J21", button_table.SELECT_FOLDER, 22)
    tab.put("B23", RUN.suffix.label, "bold")
    tab.put("C23:E23", "Optional, as in US_Q4.csv", "note")
    tab.input(RUN.suffix, "F23:G23", "left", merged=True)
    tab.band("B25:D25", "Output files")
    academy_files = [RUN.files[name] for name in ("separate", "single", "econsml", "draws")]
    tab.labelled_inputs("B26", academy_files, columns=2)
    tab.band("F25:G25", RUN.step.label)
    tab.input(RUN.step, "F26:G26", "left", merged=True)
    tab.band("I25:J25", "Output rates")
    tab.input(fields.RATES, "I26:J26", "left", merged=True)


def _only_in_esg_xl(tab: Tab) -> None:
    """Lay out the inputs that the Academy's workbook does not have, in three lists."""
    scenario_fields = [
        fields.FIRST_N,
        fields.NEW_YORK_FLOOR,
        fields.NEW_YORK_VARIANT,
        fields.PICK_AT,
        fields.SHIFT,
        fields.EQUITY_SHOCK,
        fields.LIKE,  # It stays last, since its button stands under the list.
    ]
    output_fields = [
        fields.LAYOUT,
        RUN.destination,
        RUN.files["parquet"],
        RUN.files["xlsx"],
        RUN.overwrite,
        RUN.comment,
    ]
    tab.band("B31:J31", "Only in esg-xl")
    tab.put("B32:D32", "Scenarios and sensitivities", "heading")
    tab.put("F32:G32", "More about the output", "heading")
    tab.put("I32:J32", "In an EconSML file", "heading")
    tab.labelled_inputs("B33", scenario_fields, columns=2)
    under_the_list = tab.at("C33").block(len(scenario_fields), 0, 1, 2)
    tab.button(under_the_list, button_table.SELECT_BASE_SET, 22)
    tab.labelled_inputs("F33", output_fields)
    tab.labelled_inputs("I33", RUN.econsml)

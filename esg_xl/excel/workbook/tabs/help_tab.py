"""The top of the Help tab, which both workbooks share."""

from typing import NamedTuple

from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.fields import HELP_TAB
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab


class FirstRun(NamedTuple):
    """The steps of a first run that differ between the two models, each as a sentence."""

    first_input: str
    get_the_curve: str
    other_inputs: str
    press_the_button: str


def help_tab(plan: Plan, first_run: FirstRun) -> Tab:
    """Lay out the steps of a first run and the Self-test button, down to row 12."""
    tab = Tab(
        plan, HELP_TAB, [14, 450, 430, 220], note="The manual is in the docs folder of esg-xl."
    )
    tab.band("B4:D4", "A first run")
    steps = _steps(first_run, plan.has_macros)
    tab.column("B5", [f"{number}. {step}" for number, step in enumerate(steps, 1)])
    tab.band("B11:D11", "If something does not work")
    tab.button("B12", button_table.SELF_TEST)
    tab.put(
        "C12",
        "If no button responds, start esg-xl panel from the Start menu, and use its buttons.",
        "middle left_padded",
    )
    return tab


def _steps(first_run: FirstRun, has_buttons: bool) -> list[str]:
    if has_buttons:
        each_quarter = (
            "Each quarter, download the Treasury's daily rates, and press Import rates on the "
            "Historical Curves tab."
        )
        return [*first_run, each_quarter]
    start_the_panel = (
        "This workbook has no macros, so its buttons are in a separate window. Start esg-xl panel "
        "from the Start menu."
    )
    return [start_the_panel, *first_run]

"""The Phase-in tab: VM-20 2.J and VM-21 2.C, as plain formulas.

reported = D - (36 - A) (R1 - R2) / 36, with A the months since 31 December 2025, at most 36
"""

from esg_xl.excel.workbook import tab_names
from esg_xl.excel.workbook.academy import reserve_fields as fields
from esg_xl.excel.workbook.academy.reserve_fields import PHASE_IN_DATE, PhasedReserve
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds

_PHASE_IN_MONTHS = 36
_FIRST_YEAR = 2026
_MONTHS = "$C$5"
_RULES = (
    "The phase-in is optional. You must choose it before the valuation at 31 December 2026.",
    "VM-20 2.J applies it to the stochastic and the deterministic reserve separately.",
    "VM-21 2.C has the same formula. VM-22 has no phase-in.",
    "From 36 months on, the adjustment is 0.",
)
_WHICH_MRP = (
    "R2 needs the scenarios of the 2025 Valuation Manual. The Academy's mean reversion point is "
    "4.00% for a starting date of 202512, but 4.25% for 202601. So check the starting date and the "
    "mean reversion point of the set that you use for R2."
)


def phase_in_tab(plan: Plan) -> None:
    """Lay out the Phase-in tab, with a column for each of VM-20's two modeled reserves."""
    note = "The change from the Academy's scenarios to GOES may be spread over 36 months."
    tab = Tab(plan, tab_names.PHASE_IN, [14, 400, 180, 180], "Step 6: the phase-in of GOES", note)
    tab.put("B4", PHASE_IN_DATE.label)
    tab.input(PHASE_IN_DATE, "C4")
    tab.put("B5", "A: months since 31 December 2025")
    tab.formula("C5", _months_formula(), "whole box")

    tab.set_height(7, 40)
    tab.put("B7", None, "heading")
    headings = ["Stochastic reserve\n(VM-20 or VM-21)", "Deterministic reserve\n(VM-20)"]
    tab.row("C7", headings, "heading right")
    tab.column("B8", [amount.label for amount in fields.PHASED_STOCHASTIC])
    tab.put("B11", "Adjustment: (36 - A) (R1 - R2) / 36")
    tab.put("B12", "Reported reserve: D less the adjustment", "bold")
    tab.set_height(13, 48)
    _reserve_column(tab, "C", fields.PHASED_STOCHASTIC)
    _reserve_column(tab, "D", fields.PHASED_DETERMINISTIC)

    tab.band("B14:D14", "Before you use the phase-in")
    tab.column("B15", _RULES)
    tab.set_height(19, 8)
    tab.set_height(20, 44)
    tab.put("B20:D20", _WHICH_MRP, "wrap")
    tab.sheet.set_selection("C4")


def _months_formula() -> str:
    """Return a formula for A. It gives "" unless the date is a month from January 2026 on."""
    date = PHASE_IN_DATE.name
    year = f"INT({date}/100)"
    month = f"({date}-100*{year})"
    is_valid = (
        f"AND({date}=INT({date}),{year}>={_FIRST_YEAR},{date}<={PHASE_IN_DATE.high},"
        f"{month}>=1,{month}<=12)"
    )
    return f'IF(ISNUMBER({date}),IF({is_valid},12*({year}-{_FIRST_YEAR})+{month},""),"")'


def _reserve_column(tab: Tab, column: str, reserve: PhasedReserve) -> None:
    for row, amount in enumerate(reserve, 8):
        tab.input(amount, f"{column}{row}", "money")
    current, on_goes, on_academy, adjustment, reported, problem = (
        f"{column}{row}" for row in range(8, 14)
    )
    amounts = f"{current}:{on_academy}"
    is_empty = f"COUNTA({amounts})=0"
    problems = {
        is_empty: '""',
        f"COUNT({amounts})<{len(reserve)}": '"Enter a number for each of D, R1 and R2."',
        f"NOT(ISNUMBER({_MONTHS}))": '"Enter a valuation date from 202601 on, such as 202603."',
    }
    tab.formula(problem, first_that_holds(problems, '""'), "alert wrap small")
    months_left = f"MAX({_PHASE_IN_MONTHS}-{_MONTHS},0)"
    for cell, formula, style in (
        (adjustment, f"{months_left}*({on_goes}-{on_academy})/{_PHASE_IN_MONTHS}", "money"),
        (reported, f"{current}-{adjustment}", "money bold"),
    ):
        tab.formula(cell, f'IF({is_empty},"",IF({problem}="",{formula},NA()))', f"{style} box")

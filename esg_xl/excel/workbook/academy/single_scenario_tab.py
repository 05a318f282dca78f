"""The Single Scenario tab: every step from a scenario's normals to its curves, as live formulas.

The formulas follow models/academy/rates.py, curve.py and picker.py.
"""

from typing import NamedTuple

from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.models.academy.curve import DECAY, GRADING_MONTHS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.models.academy.rates import FLOOR
from esg_xl.treasury.curves import LABELS, LONG, MATURITIES, SHORT

_HEADING_ROW = 17
_MONTH_0_ROW = 18
_LAST_ROW = _MONTH_0_ROW + HORIZON
_FIRST_ROW_WITH_A_HINT = 40
_COLUMN_Q = 16
_CURVE_COLUMNS = [column_letters(_COLUMN_Q + point) for point in range(len(LABELS))]
_HAS_2014_CAP = 'p_Rule2014="Yes"'


class _RateStep(NamedTuple):
    """A column of formulas. In them, {row} is the row's own number and {above} the one before."""

    heading: str
    style: str
    at_month_0: str
    later: str


def _capped(log_rate: str) -> str:
    return f"MIN(MAX({log_rate},LN(p_Minr1)),LN(p_Maxr1))"


def _drifted(log_rate: str) -> str:
    return f"(1-p_Beta1)*{log_rate}+p_Beta1*LN(MrpInUse)+p_Psi*(p_Tau2-M{{above}})"


_LAST_LOG_RATE = "L{above}"
_SHORT_BY_SPREAD = "EXP(L{row})-M{row}"

# By column. D to F hold the scenario's independent normals, and Q to Z its ten-point curve.
_STEPS = {
    "G": _RateStep("w1", "decimal", "", "D{row}"),
    "H": _RateStep("w2", "decimal", "", "$D$6*D{row}+$E$6*E{row}"),
    "I": _RateStep("w3", "decimal", "", "$D$7*D{row}+$E$7*E{row}+$F$7*F{row}"),
    "J": _RateStep(
        "v: log volatility",
        "decimal",
        at_month_0="LN(p_InitialVol)",
        later="(1-p_Beta3)*J{above}+p_Beta3*LN(p_Tau3)+p_Sigma3*I{row}",
    ),
    "K": _RateStep(
        "x before its shock",
        "decimal",
        at_month_0="",
        later=f"IF({_HAS_2014_CAP},{_drifted(_capped(_LAST_LOG_RATE))},"
        f"{_capped(_drifted(_LAST_LOG_RATE))})",
    ),
    "L": _RateStep("x: log long rate", "decimal", "LN(O{row})", "K{row}+EXP(J{row})*G{row}"),
    "M": _RateStep(
        "d: spread",
        "fine_rate",
        at_month_0="O{row}-N{row}",
        later="(1-p_Beta2)*M{above}+p_Beta2*p_Tau2"
        f"+p_Phi*(IF({_HAS_2014_CAP},{_capped(_LAST_LOG_RATE)},{_LAST_LOG_RATE})-LN(MrpInUse))"
        "+p_Sigma2*H{row}*EXP(L{above})^p_Theta",
    ),
    "N": _RateStep(
        "Short rate",
        "fine_rate",
        at_month_0=_CURVE_COLUMNS[SHORT] + "{row}",
        later=f'MAX(IF(AND(p_Rule2008="Yes",{_SHORT_BY_SPREAD}<p_Threshold2008),'
        f"p_Kappa*EXP(L{{row}}),{_SHORT_BY_SPREAD}),p_Minr2,{FLOOR})",
    ),
    "O": _RateStep(
        "Long rate",
        "fine_rate",
        at_month_0=_CURVE_COLUMNS[LONG] + "{row}",
        later=f"MAX(EXP(L{{row}}),{FLOOR})",
    ),
    "P": _RateStep(
        "Share of gap left",
        "short",
        at_month_0="",
        later=f"MAX({GRADING_MONTHS}-B{{row}},0)/{GRADING_MONTHS}",
    ),
    "AA": _RateStep(
        "Discount product",
        "decimal",
        at_month_0="1",
        later=f"AA{{above}}*(1+{_CURVE_COLUMNS[LONG]}{{row}}/2)^(-0.33333333333)",
    ),
    "AB": _RateStep("Sum so far", "decimal", "0", "AB{above}+IF(B{row}<=12*Years,AA{row},0)"),
}


def single_scenario_tab(plan: Plan) -> None:
    """Lay out the Single Scenario tab."""
    note = (
        "This tab traces one scenario, and the generator does not use it. Click a figure to see "
        "its formula."
    )
    tab = Tab(plan, fields.SINGLE_TAB, [14, 50, 50, *[72] * 25], note=note)
    for row in range(3, 16):
        tab.set_height(row, 17)
    _cholesky_factor(tab)
    _curve_fit(tab)
    _scenario_choice(tab)
    _headings_and_normals(tab)
    for month in range(HORIZON + 1):
        _month_row(tab, month)
    tab.formula(tab.define("Significance", "F10"), f"SQRT(AB{_LAST_ROW})", "decimal")
    # To freeze the headings too would take 17 rows, which is most of a laptop's screen.
    tab.sheet.freeze_panes(0, 3)
    _chart(tab)


def _cholesky_factor(tab: Tab) -> None:
    tab.band("B4:F4", "Cholesky factor: w from z")
    tab.formula("D5", "1", "decimal")
    tab.formula("D6", "p_Correl12", "decimal")
    tab.formula("E6", "SQRT(1-D6*D6)", "decimal")
    tab.formula("D7", "p_Correl13", "decimal")
    tab.formula("E7", "(p_Correl23-D6*D7)/E6", "decimal")
    tab.formula("F7", "SQRT(1-D7*D7-E7*E7)", "decimal")
    tab.column("B5", ["w1", "w2", "w3"])


def _curve_fit(tab: Tab) -> None:
    """Lay out each maturity's Nelson-Siegel weight, and the starting curve's gap from the fit."""
    tab.band(f"O9:{_CURVE_COLUMNS[-1]}9", "Nelson-Siegel fit")
    labels = (
        "Maturity t",
        "f(t)",
        "Weight of short rate",
        "Starting curve, as given",
        "Fit of the floored rates",
        "Gap",
    )
    tab.column("O10", labels)
    short_f = f"${_CURVE_COLUMNS[SHORT]}$11"
    long_f = f"${_CURVE_COLUMNS[LONG]}$11"
    for point, column in enumerate(_CURVE_COLUMNS):
        t, f, weight, start, fit, gap = (f"{column}{row}" for row in range(10, 16))
        typed = tab.plan.names[fields.RUN.curve.name].cell(point).reference
        tab.put(t, MATURITIES[point], "number")
        tab.formula(f, f"(1-EXP(-{DECAY}*{t}))/({DECAY}*{t})", "decimal")
        tab.formula(weight, f"({f}-{long_f})/({short_f}-{long_f})", "decimal")
        # Text or a blank must give an error, where MAX alone would give the floor.
        tab.formula(start, f'IF(ISNUMBER({typed}),{typed},"missing")+0', "fine_rate")
        tab.formula(fit, _fitted(_MONTH_0_ROW, weight), "fine_rate")
        tab.formula(gap, f"{start}-{fit}", "fine_rate")


def _fitted(row: int, weight: str) -> str:
    """Return a formula for a rate between a row's long and short rates."""
    return f"$O{row}+($N{row}-$O{row})*{weight}"


def _scenario_choice(tab: Tab) -> None:
    tab.put("B9:E9", "Mean reversion point", "left")
    tab.formula("F9", "MrpInUse", "rate")
    tab.put("B10:E10", "Significance measure", "left")
    tab.put("B11:E11", "The normals below belong to scenario", "left")
    tab.output(fields.NORMALS_OF, "F11", "whole")
    stale = "These are not the chosen scenario's normals. Press Refill normals."
    tab.formula("B13:F14", f'IF({fields.NORMALS_OF.name}=F16,"","{stale}")', "alert wrap small")
    shifted = "This tab does not apply the curve shift on the Scenario Generator tab."
    tab.formula("O6:Z6", f'IF(LEN({fields.SHIFT.name})>0,"{shifted}","")', "alert")
    tab.button("B16:C16", button_table.REFILL_NORMALS, 20)
    tab.put("D16:E16", fields.SCENARIO_NUMBER.label, "right bold middle")
    tab.input(fields.SCENARIO_NUMBER, "F16", "middle")


def _headings_and_normals(tab: Tab) -> None:
    tab.set_height(_HEADING_ROW, 38)
    tab.row(f"B{_HEADING_ROW}", ["Month", "Year", "z1", "z2", "z3"], "heading right")
    tab.row(f"{_CURVE_COLUMNS[0]}{_HEADING_ROW}", LABELS, "heading right")
    tab.output(fields.NORMALS, f"D{_MONTH_0_ROW + 1}:F{_LAST_ROW}", "decimal")
    for column, step in _STEPS.items():
        tab.put(f"{column}{_HEADING_ROW}", step.heading, "heading right")
    # Once the headings have scrolled out of view, a selected cell shows its own as a hint.
    headings = {column: step.heading for column, step in _STEPS.items()}
    for column, label in zip(_CURVE_COLUMNS, LABELS, strict=True):
        headings[column] = f"{label} rate"
    for column, heading in headings.items():
        cells = tab.at(f"{column}{_FIRST_ROW_WITH_A_HINT}:{column}{_LAST_ROW}")
        tab.validate(Field("", tab.name, "", "text", hint=heading), cells)


def _month_row(tab: Tab, month: int) -> None:
    row = _MONTH_0_ROW + month
    tab.put(f"B{row}", month, "whole")
    tab.formula(f"C{row}", f"B{row}/12", "short grey")
    for column, step in _STEPS.items():
        formula = step.at_month_0 if month == 0 else step.later
        if formula:
            tab.formula(f"{column}{row}", formula.format(row=row, above=row - 1), step.style)
    for column in _CURVE_COLUMNS:
        if month == 0:
            rate = f"{column}13"
        else:
            gap_left = f"{column}$15*$P{row}"
            rate = f"{_fitted(row, f'{column}$12')}+{gap_left}"
        tab.formula(f"{column}{row}", f"MAX({rate},{FLOOR})", "fine_rate")


def _chart(tab: Tab) -> None:
    chart = native_chart(
        tab.plan.book,
        tab.at(f"N{_HEADING_ROW}:O{_LAST_ROW}"),
        "lines",
        title="",
        x_title="",
        in_percent=True,
        size=(480, 240),
        x_range=(0, HORIZON // 12),
        x=tab.at(f"C{_MONTH_0_ROW}:C{_LAST_ROW}"),
    )
    tab.chart("H3", chart)

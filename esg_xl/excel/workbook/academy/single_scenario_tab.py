"""The Single Scenario tab: every step from a scenario's normals to its curves, as live formulas."""

from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.models.academy.curve import DECAY, GRADING_MONTHS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.models.academy.rates import FLOOR
from esg_xl.treasury.curves import LABELS, LONG, MATURITIES, SHORT

_START = 18  # The row of month 0.
_FIRST_POINT = 16  # Column Q.
_POINTS = [column_letters(_FIRST_POINT + point) for point in range(len(LABELS))]
_OLD_CAP = 'p_Rule2014="Yes"'


def _clipped(x: str) -> str:
    return f"MIN(MAX({x},LN(p_Minr1)),LN(p_Maxr1))"


def _drifted(x: str) -> str:
    return f"(1-p_Beta1)*{x}+p_Beta1*LN(MrpInUse)+p_Psi*(p_Tau2-M{{1}})"


# Column: heading, style, month 0's formula, a later month's. {0} is the row and {1} the one above.
_STEPS = {
    "G": ("w1", "decimal", "", "D{0}"),
    "H": ("w2", "decimal", "", "$D$6*D{0}+$E$6*E{0}"),
    "I": ("w3", "decimal", "", "$D$7*D{0}+$E$7*E{0}+$F$7*F{0}"),
    "J": (
        "v: log volatility",
        "decimal",
        "LN(p_InitialVol)",
        "(1-p_Beta3)*J{1}+p_Beta3*LN(p_Tau3)+p_Sigma3*I{0}",
    ),
    "K": (
        "x before its shock",
        "decimal",
        "",
        f"IF({_OLD_CAP},{_drifted(_clipped('L{1}'))},{_clipped(_drifted('L{1}'))})",
    ),
    "L": ("x: log long rate", "decimal", "LN(O{0})", "K{0}+EXP(J{0})*G{0}"),
    "M": (
        "d: spread",
        "fine_rate",
        "O{0}-N{0}",
        "(1-p_Beta2)*M{1}+p_Beta2*p_Tau2"
        f"+p_Phi*(IF({_OLD_CAP},{_clipped('L{1}')},L{{1}})-LN(MrpInUse))"
        "+p_Sigma2*H{0}*EXP(L{1})^p_Theta",
    ),
    "N": (
        "Short rate",
        "fine_rate",
        _POINTS[SHORT] + "{0}",
        'MAX(IF(AND(p_Rule2008="Yes",EXP(L{0})-M{0}<p_Threshold2008),p_Kappa*EXP(L{0}),'
        f"EXP(L{{0}})-M{{0}}),p_Minr2,{FLOOR})",
    ),
    "O": ("Long rate", "fine_rate", _POINTS[LONG] + "{0}", f"MAX(EXP(L{{0}}),{FLOOR})"),
    "P": ("Share of gap left", "short", "", f"MAX({GRADING_MONTHS}-B{{0}},0)/{GRADING_MONTHS}"),
    "AA": (
        "Discount product",
        "decimal",
        "1",
        f"AA{{1}}*(1+{_POINTS[LONG]}{{0}}/2)^(-0.33333333333)",
    ),
    "AB": ("Sum so far", "decimal", "0", "AB{1}+IF(B{0}<=12*Years,AA{0},0)"),
}


def single_scenario_tab(plan: Plan) -> None:
    note = (
        "For tracing only: the generator does not use this tab. Click a figure to see its formula."
    )
    tab = Tab(plan, fields.SINGLE_TAB, [14, 50, 50, *[72] * 25], note=note)
    for row in range(2, 15):
        tab.sheet.set_row_pixels(row, 17)
    _factor(tab)
    _curve_fit(tab)
    last = _START + HORIZON
    tab.put("B9:E9", "Mean reversion point", "left")
    tab.formula("F9", "MrpInUse", "rate")
    tab.put("B10:E10", "Significance measure", "left")
    tab.put("B11:E11", "The normals below are of scenario", "left")
    tab.output(fields.NORMALS_OF, "F11", "whole")
    stale = "These are not the chosen scenario's normals. Press Refill normals."
    tab.formula("B13:F14", f'IF({fields.NORMALS_OF.name}=F16,"","{stale}")', "alert wrap small")
    shifted = "This tab leaves out the first tab's shift of the starting curve."
    tab.formula("O6:Z6", f'IF(LEN({fields.SHIFT.name})>0,"{shifted}","")', "alert")
    tab.button("B16:C16", "Refill normals", "RefillNormals", 20)
    tab.put("D16:E16", fields.SCENARIO_NUMBER.label, "right bold middle")
    tab.input(fields.SCENARIO_NUMBER, "F16", "middle")

    tab.sheet.set_row_pixels(_START - 2, 38)
    tab.row(f"B{_START - 1}", ["Month", "Year", "z1", "z2", "z3"], "heading right")
    tab.row(f"{_POINTS[0]}{_START - 1}", LABELS, "heading right")
    tab.output(fields.NORMALS, f"D{_START + 1}:F{last}", "decimal")
    for column, (heading, *_) in _STEPS.items():
        tab.put(f"{column}{_START - 1}", heading, "heading right")
    for month, r in enumerate(range(_START, last + 1)):
        tab.put(f"B{r}", month, "whole")
        tab.formula(f"C{r}", f"B{r}/12", "short grey")
        for column, (_, style, first, later) in _STEPS.items():
            if formula := later if month else first:
                tab.formula(f"{column}{r}", formula.format(r, r - 1), style)
        for c in _POINTS:
            fitted = f"$O{r}+($N{r}-$O{r})*{c}$12+{c}$15*$P{r}"
            tab.formula(f"{c}{r}", f"MAX({fitted if month else f'{c}13'},{FLOOR})", "fine_rate")
    tab.formula(tab.define("Significance", "F10"), f"SQRT(AB{last})", "decimal")
    tab.sheet.freeze_panes(_START - 1, 3)

    rates = tab.at(f"N{_START - 1}:O{last}")
    years = tab.at(f"C{_START}:C{last}")
    chart = native_chart(plan.book, rates, "lines", "", "", True, (480, 240), (0, 30), x=years)
    tab.chart("H3", chart)


def _factor(tab: Tab) -> None:
    tab.band("B4:F4", "Cholesky factor: w from z")
    for place, formula in {
        "D5": "1",
        "D6": "p_Correl12",
        "E6": "SQRT(1-D6*D6)",
        "D7": "p_Correl13",
        "E7": "(p_Correl23-D6*D7)/E6",
        "F7": "SQRT(1-D7*D7-E7*E7)",
    }.items():
        tab.formula(place, formula, "decimal")
    for row in (1, 2, 3):
        tab.put(f"B{4 + row}", f"w{row}")


def _curve_fit(tab: Tab) -> None:
    short, long = (f"${_POINTS[point]}$" for point in (SHORT, LONG))
    tab.band(f"O9:{_POINTS[-1]}9", "Nelson-Siegel fit")
    labels = (
        "Maturity t",
        "f(t)",
        "Weight of short rate",
        "Starting curve, as given",
        "Fit of the floored rates",
        "Gap",
    )
    for row, label in enumerate(labels, 10):
        tab.put(f"O{row}", label)
    for point, c in enumerate(_POINTS):
        rate = tab.plan.names[fields.RUN.curve.name].cell(point).reference
        tab.put(f"{c}10", MATURITIES[point], "number")
        tab.formula(f"{c}11", f"(1-EXP(-{DECAY}*{c}10))/({DECAY}*{c}10)", "decimal")
        tab.formula(f"{c}12", f"({c}11-{long}11)/({short}11-{long}11)", "decimal")
        # Text or a blank must give an error, where MAX alone would give the floor.
        tab.formula(f"{c}13", f'IF(ISNUMBER({rate}),{rate},"missing")+0', "fine_rate")
        tab.formula(f"{c}14", f"$O{_START}+($N{_START}-$O{_START})*{c}12", "fine_rate")
        tab.formula(f"{c}15", f"{c}13-{c}14", "fine_rate")

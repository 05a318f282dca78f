"""The MRP tab: both formulas for every month, live over the Historical Curves tab."""

from esg_xl.excel.workbook.academy.fields import MRP_BY_FORMULA, MRP_FORMULA, MRP_TAB
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.tabs.shared import history_months, history_rate
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.models.academy.mean_reversion import FIRST_MONTH
from esg_xl.treasury.curves import LONG

_FIRST_ROW = 6
_CHART_YEARS = 25
_HEADINGS = (
    *("Year", "Month", "20-year rate", "Months missing", "Median of 600", "Mean of 120"),
    *("Mean of 36", "NAIC formula", "Rounded", "NAIC value for this start", "Academy 2008 value"),
)


def _rounded(rate: str) -> str:
    """To the nearest 0.25%; the inner ROUND keeps float error off a half."""
    return f"ROUND(ROUND(({rate})*400,9),0)/400"


def mrp_tab(plan: Plan) -> None:
    note = (
        "NAIC: 20% of the median, 30% of the 120-month mean and 50% of the 36-month mean, to the "
        "December before the start."
    )
    tab = Tab(plan, MRP_TAB, [56, 56, *[74] * 9, 20, 64, 64, 74, 370], "Mean reversion point", note)
    tab.sheet.set_row_pixels(4, 58)
    tab.row("A5", _HEADINGS, "heading right")
    tab.sheet.freeze_panes(5, 0)
    months = FIRST_MONTH.through(history_months(plan)[-1])
    for r, month in enumerate(months, _FIRST_ROW):
        last600, last120, last36 = (f"C{max(r - n + 1, _FIRST_ROW)}:C{r}" for n in (600, 120, 36))
        rate = plan.history.rows[month][LONG] if month in plan.history.rows else None
        tab.row(f"A{r}", [month.year, month.month], "whole")
        tab.formula(
            f"C{r}", history_rate(LONG, f"A{r}", f"B{r}"), "rate", "" if rate is None else rate
        )
        # The count is written out, so that an inserted row is not taken for a missing month.
        tab.formula(f"D{r}", f"{min(r - _FIRST_ROW + 1, 600)}-COUNT({last600})", "whole grey")
        steps = {
            "E": (f"MEDIAN({last600})", "fine_rate"),
            "F": (f"AVERAGE({last120})", "fine_rate"),
            "G": (f"AVERAGE({last36})", "fine_rate"),
            "H": (f"0.2*E{r}+0.3*F{r}+0.5*G{r}", "finest_rate"),
            "I": (_rounded(f"H{r}"), "rate"),
            "K": (_rounded(f"0.5*(E{r}-0.0025)+0.5*G{r}"), "rate"),
        }
        for column, (formula, style) in steps.items():
            tab.formula(f"{column}{r}", f'IF(D{r}=0,{formula},"")', style)
        if r - month.month >= _FIRST_ROW:
            tab.formula(f"J{r}", f"I{r - month.month}", "rate bold")

    def look_up(column: str, year: str, month: str) -> str:
        years, of_year, values = (f"${c}${_FIRST_ROW}:${c}${r}" for c in ("A", "B", column))
        return f"SUMIFS({values},{years},{year},{of_year},{month})"

    tab.put(
        "A3:I3",
        "By the chosen formula, for the start date on the Scenario Generator tab",
        "right bold",
    )
    naic, academy = (look_up(column, "StartYear", "StartMonth") for column in "JK")
    found = f'IF({MRP_FORMULA.name}="NAIC",{naic},{academy})'
    tab.formula(
        tab.define(MRP_BY_FORMULA, "J3"), f'IF({found}>0,{found},"No history")', "rate bold box"
    )

    # The chart follows the history's last years, so it never meets a blank.
    tab.row("M5", ["January of", "NAIC", "Academy 2008"], "heading right")
    last_year = f"{FIRST_MONTH.year}+INT((COUNT(C{_FIRST_ROW}:C{r})+{FIRST_MONTH.month - 2})/12)"
    for i in range(_CHART_YEARS):
        row = _FIRST_ROW + i
        tab.formula(f"M{row}", last_year if i == 0 else f"M{row - 1}-1", "whole")
        tab.formula(f"N{row}", look_up("J", f"M{row}", "1"), "rate")
        tab.formula(f"O{row}", look_up("K", f"M{row}", "1"), "rate")
    data = tab.at("M5").block(0, 0, _CHART_YEARS + 1, 3)
    tab.chart(
        "P6",
        native_chart(plan.book, data, "lines", "Mean reversion point", "", True, (360, 300)),
        8,
    )

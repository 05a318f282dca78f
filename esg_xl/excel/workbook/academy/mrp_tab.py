"""The MRP tab: both formulas for the mean reversion point, live over the Historical Curves tab.

The formulas follow models/academy/mean_reversion.py.
"""

from esg_xl.core.months import Month
from esg_xl.excel.workbook.academy.fields import MRP_BY_FORMULA, MRP_FORMULA, MRP_TAB
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.tabs.history_tab import (
    history_months,
    history_rate_formula,
    history_rate_value,
)
from esg_xl.files.tables.xlsx.charts import native_chart
from esg_xl.models.academy.mean_reversion import FIRST_MONTH
from esg_xl.treasury.curves import LONG

_FIRST_ROW = 6
_CHART_YEARS = 25
_MONTHS_IN_VIEW = 18
_HEADINGS = {
    "A": "Year",
    "B": "Month",
    "C": "20-year rate",
    "D": "Months missing",
    "E": "Median of 600",
    "F": "Mean of 120",
    "G": "Mean of 36",
    "H": "NAIC formula",
    "I": "Rounded",
    "J": "NAIC value for a start in this month",
    "K": "Academy 2008 value",
}
_NAIC_COLUMN = "J"
_ACADEMY_COLUMN = "K"


def mrp_tab(plan: Plan) -> None:
    """Lay out the MRP tab, with a row for each month."""
    note = (
        "The NAIC formula takes 20% of the 600-month median, 30% of the 120-month mean and 50% of "
        "the 36-month mean, up to the December before the starting date."
    )
    tab = Tab(
        plan, MRP_TAB, [56, 56, *[74] * 9, 20, 84, 64, 110, 370], "Mean reversion point", note
    )
    tab.set_height(5, 78)
    tab.row("A5", list(_HEADINGS.values()), "heading right")
    months = FIRST_MONTH.through(history_months(plan)[-1])
    for row, month in enumerate(months, _FIRST_ROW):
        _month_row(tab, row, month)
    last_row = _FIRST_ROW + len(months) - 1
    _value_for_the_start(tab, last_row)
    # The tab opens at the latest months, and the chart stands beside them.
    months_with_rates = len(FIRST_MONTH.through(plan.history.latest()))
    top_row = _FIRST_ROW + max(months_with_rates - _MONTHS_IN_VIEW, 0)
    tab.sheet.freeze_panes(_FIRST_ROW - 1, 0, top_row - 1, 0)
    tab.sheet.repeat_rows(0, _FIRST_ROW - 2)
    _chart(tab, top_row, last_row)


def _month_row(tab: Tab, row: int, month: Month) -> None:
    """Lay out one month. Its figures are blank if any of the 600 months up to it is missing."""

    def last_rates(count: int) -> str:
        return f"C{max(row - count + 1, _FIRST_ROW)}:C{row}"

    def step(column: str, formula: str, style: str) -> None:
        tab.formula(f"{column}{row}", f'IF(D{row}=0,{formula},"")', style)

    tab.row(f"A{row}", [month.year, month.month], "whole")
    rate = history_rate_formula(LONG, f"A{row}", f"B{row}")
    tab.formula(f"C{row}", rate, "rate", history_rate_value(tab.plan, LONG, month))
    # The count is written out, so that an inserted row is not taken for a missing month.
    months_needed = min(row - _FIRST_ROW + 1, 600)
    tab.formula(f"D{row}", f"{months_needed}-COUNT({last_rates(600)})", "whole grey")
    step("E", f"MEDIAN({last_rates(600)})", "fine_rate")
    step("F", f"AVERAGE({last_rates(120)})", "fine_rate")
    step("G", f"AVERAGE({last_rates(36)})", "fine_rate")
    step("H", f"0.2*E{row}+0.3*F{row}+0.5*G{row}", "finest_rate")
    step("I", _rounded(f"H{row}"), "rate")
    step(_ACADEMY_COLUMN, _rounded(f"0.5*(E{row}-0.0025)+0.5*G{row}"), "rate")
    december_before = row - month.month
    if december_before >= _FIRST_ROW:
        tab.formula(f"{_NAIC_COLUMN}{row}", f"I{december_before}", "rate bold")


def _rounded(rate: str) -> str:
    """Return a formula that rounds to the nearest 0.25%. The inner ROUND removes float error."""
    return f"ROUND(ROUND(({rate})*400,9),0)/400"


def _look_up(column: str, year: str, month: str, last_row: int) -> str:
    """Return a formula for a column's value in one month. It gives 0 if there is none."""

    def whole(letter: str) -> str:
        return f"${letter}${_FIRST_ROW}:${letter}${last_row}"

    return f"SUMIFS({whole(column)},{whole('A')},{year},{whole('B')},{month})"


def _value_for_the_start(tab: Tab, last_row: int) -> None:
    label = "The chosen formula's value for the starting date on the Scenario Generator tab"
    tab.put("A3:I3", label, "right bold")
    naic = _look_up(_NAIC_COLUMN, "StartYear", "StartMonth", last_row)
    academy = _look_up(_ACADEMY_COLUMN, "StartYear", "StartMonth", last_row)
    chosen = f'IF({MRP_FORMULA.name}="NAIC",{naic},{academy})'
    cell = tab.define(MRP_BY_FORMULA, "J3")
    tab.formula(cell, f'IF({chosen}>0,{chosen},"No history")', "rate bold box")


def _chart(tab: Tab, top_row: int, last_row: int) -> None:
    """Chart both values for the history's latest Januaries, so that the chart meets no blank."""
    tab.row(f"M{top_row}", ["January of", "NAIC", "Academy 2008"], "heading right")
    months_filled = f"COUNT(C{_FIRST_ROW}:C{last_row})"
    last_year = f"{FIRST_MONTH.year}+INT(({months_filled}+{FIRST_MONTH.month - 2})/12)"
    for row in range(top_row + 1, top_row + 1 + _CHART_YEARS):
        year = last_year if row == top_row + 1 else f"M{row - 1}-1"
        tab.formula(f"M{row}", year, "whole")
        tab.formula(f"N{row}", _look_up(_NAIC_COLUMN, f"M{row}", "1", last_row), "rate")
        tab.formula(f"O{row}", _look_up(_ACADEMY_COLUMN, f"M{row}", "1", last_row), "rate")
    chart = native_chart(
        tab.plan.book,
        tab.at(f"M{top_row}").block(0, 0, _CHART_YEARS + 1, 3),
        "lines",
        title="Mean reversion point",
        x_title="",
        in_percent=True,
        size=(360, 300),
    )
    tab.chart(f"P{top_row}", chart, x_offset=8)

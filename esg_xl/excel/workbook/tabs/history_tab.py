"""The Historical Curves tab, and the formula that other tabs look its rates up with."""

from esg_xl.core.months import Month
from esg_xl.core.values import HIGHEST_RATE
from esg_xl.excel.workbook import button_table, fields
from esg_xl.excel.workbook.curves import FIRST_RATE_COLUMN, HISTORY_COLUMNS
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.treasury.curves import LABELS

_LAST_PREPARED_MONTH = Month(2045, 12)
_HEADING_ROWS = 4
_FILLED_ROWS_IN_VIEW = 10


def history_months(plan: Plan) -> list[Month]:
    """Return every month that has a row: those of the history, and empty ones for years ahead."""
    last = max(_LAST_PREPARED_MONTH, *plan.history.rows)
    return min(plan.history.rows).through(last)


def history_tab(plan: Plan) -> None:
    """Lay out the Historical Curves tab, with a row of ten rates for each month."""
    note = (
        "These are month-end Treasury par yields. Up to 2019 they are the Academy's table, via "
        "pyesg. Later months come from the Treasury."
    )
    tab = Tab(plan, fields.HISTORY_TAB, [56, 56, 56, *[68] * len(LABELS), 20, 380], note=note)
    tab.button("A3:C3", button_table.IMPORT_RATES)
    tab.put("E3:H3", fields.IMPORT_REPLACES.label, "right middle")
    tab.input(fields.IMPORT_REPLACES, "I3", "center middle")
    tab.row("A4", ["Year", "Month", "Curve", *LABELS], "heading right")
    # The tab opens at the latest months, where the user adds the next one.
    first_row_in_view = max(_HEADING_ROWS, len(plan.history.rows) - _FILLED_ROWS_IN_VIEW)
    tab.sheet.freeze_panes(_HEADING_ROWS, 0, first_row_in_view, 0)
    tab.sheet.repeat_rows(_HEADING_ROWS - 1)

    months = history_months(plan)
    area = tab.define(fields.HISTORY, tab.at("A5").block(0, 0, len(months), HISTORY_COLUMNS))
    no_rates = (None,) * len(LABELS)
    for down, month in enumerate(months):
        tab.row(area.cell(down), [month.year, month.month, down + 1], "whole")
        rates = plan.history.rows.get(month, no_rates)
        tab.row(area.cell(down, FIRST_RATE_COLUMN), rates, "rate input")
    any_rate = Field("", tab.name, "A rate", "rate", low=fields.LOWEST_RATE, high=HIGHEST_RATE)
    tab.validate(any_rate, area.block(0, FIRST_RATE_COLUMN, area.rows, len(LABELS)))
    tab.define("HistoryYears", area.block(0, 0, area.rows, 1))
    tab.define("HistoryMonths", area.block(0, 1, area.rows, 1))
    tab.message(
        fields.LAST_IMPORT, "O1:O4", "The last import's report appears here.", "box wrap note"
    )


def history_rate_formula(point: int, year: str, month: str) -> str:
    """Return a formula for one maturity's rate in one month, wherever that month's row is.

    The formula gives "" if the rate is missing, is there twice, or is too high to be a rate.
    """
    rates = f"INDEX(History,0,{FIRST_RATE_COLUMN + point + 1})"
    in_month = f"HistoryYears,{year},HistoryMonths,{month}"
    return f'IF(COUNTIFS({in_month},{rates},"<={HIGHEST_RATE}")=1,SUMIFS({rates},{in_month}),"")'


def history_rate_value(plan: Plan, point: int, month: Month | None) -> float | str:
    """Return what `history_rate_formula` gives in a new workbook."""
    if month is None or month not in plan.history.rows:
        return ""
    rate = plan.history.rows[month][point]
    return "" if rate is None else rate

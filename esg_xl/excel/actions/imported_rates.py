"""Brings the months imported through the add-in onto a workbook's own history tab.

A workbook keeps its own history, so that it gives every colleague and its auditor the same numbers.
"""

from esg_xl.core.months import describe_months
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook.fields import HISTORY, HISTORY_TAB
from esg_xl.excel.workbook.history_cells import history_rows
from esg_xl.jobs.user_rates import user_history
from esg_xl.treasury.history import builtin_history


def fill_imported_months(book: LiveBook) -> str:
    """Only rows with no rate at all are filled. Says which, or gives "" if there were none."""
    rates = user_history().rows
    imported = rates.keys() - builtin_history().rows.keys()
    blank = {
        month: cells
        for month, cells, row in history_rows(book)
        if month in imported and all(rate is None for rate in row)
    }
    if not blank:
        return ""
    with book.unprotected(book.area(HISTORY).sheet):
        for month, cells in blank.items():
            book.write(cells, [list(rates[month])])
    return f"Added to {HISTORY_TAB} from the rates that you imported: {describe_months(blank)}."

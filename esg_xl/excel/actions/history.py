"""The two buttons that work on the Historical Curves tab: Get starting curve and Import rates.

Get starting curve is the quickest button, so this module loads no model and no reader at its top.
"""

from collections.abc import Mapping

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, day_warnings, describe_months, parse_month
from esg_xl.core.notices import Notice, note
from esg_xl.excel.actions.messages import in_a_cell, message, show_in_message
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook.advice import ABOUT_HISTORY, advising
from esg_xl.excel.workbook.book import naming_cells
from esg_xl.excel.workbook.curves import curve_cells, history_rows, read_history
from esg_xl.excel.workbook.fields import HISTORY, HISTORY_TAB, IMPORT_REPLACES, LAST_IMPORT, Field
from esg_xl.excel.workbook.forms import run_fields_of
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.treasury.curves import Curve
from esg_xl.treasury.history import HistoryRow, builtin_history


def get_starting_curve(book: LiveBook) -> str:
    """Copy the history's curve for the starting date to the first tab."""
    run = run_fields_of(book)
    typed_start = book.value(run.start)
    notices = list(day_warnings(typed_start, str(book.area(run.start))))
    with naming_cells({"start": book.area(run.start)}), advising(ABOUT_HISTORY):
        start = parse_month(typed_start)
        history = read_history(book)
        if not history.has_curve(start):
            notices += _fill_from_the_addins_rates(book)
            history = read_history(book)
        curve = history.curve(start)
    _write_curve(book, run.curve, curve)
    return message([], [*notices, *history.notices])


def _write_curve(book: LiveBook, field: Field, curve: Curve) -> None:
    """Write ten rates, and leave blank any row that the user has inserted among them."""
    area = book.area(field)
    if area.rows == len(curve):
        cells = list(area.each())
    else:
        cells = [cell.area for cell in curve_cells(book, field)]
    rates = dict(zip(cells, curve, strict=True))
    book.fill({field: [[rates.get(cell)] for cell in area.each()]})


def _fill_from_the_addins_rates(book: LiveBook) -> list[Notice]:
    """Fill the tab's empty rows with the months that the user imported through the add-in.

    A workbook keeps its own history, so that it gives every colleague and the auditor the same
    numbers. So the months are copied to the tab, and a note says which.
    """
    from esg_xl.jobs.user_rates import user_history

    rates = user_history().rows
    imported = rates.keys() - builtin_history().rows.keys()
    cells = {
        row.month: row.cells
        for row in history_rows(book)
        if row.month in imported and row.is_empty()
    }
    if not cells:
        return []
    _write_months(book, cells, rates)
    text = (
        f"These months were copied to the {HISTORY_TAB} tab from the rates that you imported: "
        f"{describe_months(cells)}."
    )
    return [note("imported-months-added", text)]


def import_rates(book: LiveBook) -> str:
    """Add the months in the chosen files to the Historical Curves tab."""
    from esg_xl.jobs.history_import import merge, read_rate_files

    tables = read_rate_files(book.chosen_paths())
    imported = merge(read_history(book).rows, tables, replace=bool(book.value(IMPORT_REPLACES)))
    changed = [*imported.added, *imported.replaced]
    cells = {row.month: row.cells for row in history_rows(book)}
    without_a_row = [month for month in changed if month not in cells]
    if without_a_row:
        raise InputError(
            f"{HISTORY_TAB} tab",
            f"has no row for {describe_months(without_a_row)}. Insert rows with those years and "
            "months.",
            code="no-row-for-month",
        )
    _write_months(book, {month: cells[month] for month in changed}, imported.rows)
    # The tab may also hold months that the user typed, and that have not ended.
    report = message([show_in_message(imported)], read_history(book).notices)
    book.fill({LAST_IMPORT: in_a_cell(report)})
    return report


def _write_months(
    book: LiveBook, cells: Mapping[Month, Area], rates: Mapping[Month, HistoryRow]
) -> None:
    with book.unprotected(book.area(HISTORY).sheet):
        for month, area in cells.items():
            book.write(area, [rates[month]])

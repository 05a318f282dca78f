"""What the two buttons that work on the Historical Curves tab do."""

from esg_xl.core.errors import InputError
from esg_xl.core.months import day_warnings, describe_months, parse_month
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.book import naming_cells
from esg_xl.excel.workbook.curve_cells import curve_cells
from esg_xl.excel.workbook.forms import common_fields
from esg_xl.excel.workbook.history_cells import history_rows, read_history


def get_starting_curve(book: LiveBook) -> str:
    run = common_fields(book)
    typed = book.value(run.start)
    said = day_warnings(typed, str(book.area(run.start)))
    with naming_cells({"start": book.area(run.start)}):
        start, history = parse_month(typed), read_history(book)
        if not history.has_curve(start):
            from esg_xl.excel.actions.imported_rates import fill_imported_months

            said.append(fill_imported_months(book))
            history = read_history(book)
        curve = history.curve(start)
    area = book.area(run.curve)
    cells = (
        list(area.each())
        if area.rows == len(curve)
        else [c for c, _ in curve_cells(book, run.curve)]
    )
    rates = dict(zip(cells, curve, strict=True))
    book.fill({run.curve: [[rates.get(cell)] for cell in area.each()]})
    return "\n".join(said)


def import_rates(book: LiveBook) -> str:
    from esg_xl.jobs.history_import import merge, read_rate_files

    tables = read_rate_files(book.chosen())
    merged = merge(read_history(book).rows, tables, bool(book.value(fields.IMPORT_REPLACES)))
    rows = {month: cells for month, cells, _ in history_rows(book)}
    changed = [*merged.added, *merged.replaced]
    if homeless := [month for month in changed if month not in rows]:
        raise InputError(
            f"{fields.HISTORY_TAB} tab",
            f"has no row for {describe_months(homeless)}. Insert rows with those years and months.",
        )
    with book.unprotected(book.area(fields.HISTORY).sheet):
        for month in changed:
            book.write(rows[month], [list(merged.rows[month])])
    message = "\n".join(merged.lines())
    book.fill({fields.LAST_IMPORT: [[message[:8000]]]})
    return message

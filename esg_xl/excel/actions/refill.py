"""The buttons that only refill some of a workbook's own cells, and write no file."""

from esg_xl.core.values import parse_whole
from esg_xl.excel.actions.messages import message
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook.academy import fields, lists
from esg_xl.excel.workbook.academy.form import rate_normals, shock_rows
from esg_xl.excel.workbook.fields import Filling
from esg_xl.excel.workbook.forms import form_of
from esg_xl.scenarios.numbering import FULL_SET

_COLUMNS_FROM_MONTH_TO_NORMALS = 2


def refill_normals(book: LiveBook) -> None:
    """Put the chosen scenario's normals on the Single Scenario tab."""
    place = book.place_of(fields.SCENARIO_NUMBER)
    number = parse_whole(book.value(fields.SCENARIO_NUMBER), place, 1, FULL_SET)
    area = book.area(fields.NORMALS)
    normals = iter(rate_normals(number, area.rows))
    rows: list[list[float]] = []
    for (month,) in book.read(area.block(0, -_COLUMNS_FROM_MONTH_TO_NORMALS, area.rows, 1)):
        # A row that the user has inserted has no month, and takes no normals.
        rows.append(next(normals) if isinstance(month, int | float) else [])
    book.fill({fields.NORMALS: rows, fields.NORMALS_OF: [[number]]})


def show_shocks(book: LiveBook) -> None:
    """Fill the Test Shocks tab with a row for each month, and three columns for each scenario."""
    book.fill({fields.SHOCKS: shock_rows()})


def clear_shocks(book: LiveBook) -> None:
    """Empty the Test Shocks tab."""
    book.fill({fields.SHOCKS: []})


def load_subsets(book: LiveBook) -> str:
    """Put the lists in the chosen file on the Scenario Subsets tab, and have runs use them."""
    from esg_xl.files.formats.subsets import read_subsets

    path = book.chosen_paths()[0]
    filling = lists.subset_lists(read_subsets(path), f"Loaded from {path.name}.")
    book.fill(filling | {fields.USE_LISTS: [["Yes"]]})
    done = (
        f"Subset runs now use the lists of {path.name}, until you set '{fields.USE_LISTS.label}' "
        "to No."
    )
    if lists.are_in_first_release_order(book):
        return message([done], [lists.FIRST_RELEASE_ORDER])
    return done


def refresh_path(book: LiveBook) -> str:
    """Show the chosen path on the Financial Scenario Model's tabs, and return its warnings."""
    form = form_of(book)
    source = form.source(book)
    book.fill(form.shown_after_run(book, source))
    return message([], source.info.warnings)


def restore_defaults(book: LiveBook) -> str:
    """Set every parameter back to its default. Only the changed ones are written, for speed."""
    form = form_of(book)
    changed: Filling = {}
    for name, default in form.defaults().items():
        if book.has(name) and book.read(book.area(name)) != default:
            changed[name] = default
    book.fill(changed)
    return form.message_after_restoring(book)

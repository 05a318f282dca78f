"""What the buttons that only the Academy workbook has do. `excel.buttons` gives them to VBA."""

from esg_xl.core.values import parse_whole
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.form import rate_normals
from esg_xl.excel.workbook.academy.lists import (
    FIRST_RELEASE_LISTS,
    in_first_release_order,
    subset_lists,
)
from esg_xl.models.academy.exclusion import exclusion_shocks


def refill_normals(book: LiveBook) -> None:
    field, area = fields.SCENARIO_NUMBER, book.area(fields.NORMALS)
    place = f"{book.area(field)} ({field.label})"
    number = parse_whole(book.value(field), place, 1, int(field.high))
    draws = iter(rate_normals(number, area.rows))
    # An inserted row has no month beside it, and takes no normals.
    months = book.read(area.block(0, -2, area.rows, 1))
    normals = [next(draws, []) if isinstance(month, int | float) else [] for (month,) in months]
    book.fill({fields.NORMALS: normals, fields.NORMALS_OF: [[number]]})


def show_shocks(book: LiveBook) -> None:
    by_month = exclusion_shocks(360).reshape(-1, 360).T.tolist()
    book.fill({fields.SHOCKS: [[m, *row] for m, row in enumerate(by_month, 1)]})


def clear_shocks(book: LiveBook) -> None:
    book.fill({fields.SHOCKS: []})


def load_subsets(book: LiveBook) -> str:
    from esg_xl.files.formats.subsets import read_subsets

    path = book.chosen()[0]
    lists = subset_lists(read_subsets(path), f"Loaded from {path.name}.")
    book.fill(lists | {fields.USE_LISTS: [["Yes"]]})
    said = f"Subset runs now use the lists of {path.name}, until you set 'Use these lists' to No."
    return f"{said}\nWarning: {FIRST_RELEASE_LISTS}" if in_first_release_order(book) else said

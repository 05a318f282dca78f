"""Which of the two forms a workbook holds."""

from typing import TYPE_CHECKING

from esg_xl.core.values import parse_choice
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import FIRST_TABS, MODEL, RunFields

if TYPE_CHECKING:
    from esg_xl.excel.workbook.form import Form


def form_named(model: object) -> "Form":
    # Imported when asked for, since a press needs only its own workbook's.
    if parse_choice(model, "model", FIRST_TABS) == "fsm":
        from esg_xl.excel.workbook.fsm.form import FORM as FSM_FORM

        return FSM_FORM
    from esg_xl.excel.workbook.academy.form import FORM

    return FORM


def form_of(book: Book) -> "Form":
    book.check_format()
    return form_named(book.value(MODEL))


def common_fields(book: Book) -> RunFields:
    """The inputs that both first tabs have, without the time that loading a model takes."""
    book.check_format()
    return RunFields(FIRST_TABS[parse_choice(book.value(MODEL), "model", FIRST_TABS)], None, {})

"""Choosing between the two workbooks' forms.

This stands apart from `form` because a form loads its model, and a quick button needs neither.
"""

from typing import TYPE_CHECKING

from esg_xl.core.errors import InputError
from esg_xl.core.values import CellValue, parse_choice
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import FIRST_TABS, MODEL, Name, RunFields
from esg_xl.excel.workbook.versions import HOW_TO_RENEW

if TYPE_CHECKING:
    from esg_xl.excel.workbook.form import Form


def form_named(model: CellValue) -> "Form":
    """Return the form of the model "academy" or "fsm", and load only that model."""
    if parse_choice(model, "model", FIRST_TABS) == "fsm":
        from esg_xl.excel.workbook.fsm.form import FORM as FSM_FORM

        return FSM_FORM
    from esg_xl.excel.workbook.academy.form import FORM as ACADEMY_FORM

    return ACADEMY_FORM


def form_of(book: Book) -> "Form":
    """Return the form that a workbook holds, and refuse a workbook that is not ours."""
    book.check_format()
    return form_named(book.value(MODEL))


def refuse_missing_tab(book: Book, name: Name) -> None:
    """Refuse a workbook that is too old, or is for the other model, to have a name's tab."""
    book.check_format()
    if parse_choice(book.value(MODEL), "model", FIRST_TABS) != "academy":
        problem = f"only the workbook for the Academy's model has a {name.tab} tab."
    elif not book.has(name):
        problem = f"this workbook is too old to have the {name.tab} tab. {HOW_TO_RENEW}"
    else:
        return
    flag = name.tab.lower()  # The flag of `esg-xl run` that asks for the tab.
    raise InputError(flag, problem, code=f"no-{flag}-tab")


def run_fields_of(book: Book) -> RunFields:
    """Return the fields that both first tabs have, without the time that loading a model takes."""
    book.check_format()
    model = parse_choice(book.value(MODEL), "model", FIRST_TABS)
    return RunFields(FIRST_TABS[model], default_years=None, file_labels={})

"""The changes that an older Academy workbook's inputs need on their way into a new workbook.

Each step edits `contents`, which holds what is carried over by defined name.
"""

from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import UNSAVED
from esg_xl.excel.workbook.academy import fields, lists
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.fields import LISTS_CHECKSUM
from esg_xl.files.tables.xlsx.cells import cell_at
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.release_0_1 import RELEASE, WRONG_DEFAULTS
from esg_xl.treasury.history import same_rate

_LIST_NAMES = (fields.SUBSETS_OF, LISTS_CHECKSUM, *fields.SUBSETS.values())


def upgrade(book: Book, contents: dict[str, Rows]) -> list[Notice]:
    """Bring what is carried from a workbook up to date, and return notices of what changed."""
    _keep_the_formula_in_c4(book, contents)
    notices = _correct_wrong_defaults(contents)
    if all(book.locate(name.name) for name in _LIST_NAMES):
        notices += _carry_lists(book, contents)
    if not book.has(fields.LAYOUT):
        text = (
            "Generated files keep the esg-xl layout. For the Academy's layout, change "
            f"'{fields.LAYOUT.label}' on the {fields.GENERATOR_TAB} tab."
        )
        notices.append(note("layout-kept", text))
    return notices


def _keep_the_formula_in_c4(book: Book, contents: dict[str, Rows]) -> None:
    """Leave Tau1 behind if it is only its formula's result, so that C4 gets the formula."""
    if contents.get(fields.MRP_OVERRIDE.name) != [["No"]]:
        return
    tau1 = cell_at(contents.get(fields.TAU1.name, []), 0, 0)
    formula_cell = book.locate(fields.MRP_BY_FORMULA.name)
    by_formula = None if formula_cell is None else book.read(formula_cell)[0][0]
    if isinstance(tau1, float) and isinstance(by_formula, float):
        follows_the_formula = same_rate(tau1, by_formula)
    else:
        follows_the_formula = tau1 in (by_formula, None, UNSAVED)
    if follows_the_formula:
        contents.pop(fields.TAU1.name, None)


def _correct_wrong_defaults(contents: dict[str, Rows]) -> list[Notice]:
    """Leave behind each parameter that still has a wrong default of 0.1.0."""
    corrections = []
    for name, wrong in WRONG_DEFAULTS.items():
        field = fields.PARAMETER_FIELDS[name]
        if contents.get(field.name) == [[wrong]]:
            del contents[field.name]
            corrections.append(f"{name} from {wrong:g} to {PARAMETERS[name].default:g}")
    if not corrections:
        return []
    text = (
        "These parameters now have the Academy's values, because their defaults were wrong in "
        f"esg-xl {RELEASE}: {'; '.join(corrections)}. The funds' results change as a result."
    )
    return [note("defaults-corrected", text)]


def _carry_lists(book: Book, contents: dict[str, Rows]) -> list[Notice]:
    """Carry the subset lists' description, and drop lists that 0.1.0 picked and no run uses."""
    for name in (fields.SUBSETS_OF, LISTS_CHECKSUM):
        contents[name.name] = book.read(book.area(name))
    if not lists.are_in_first_release_order(book):
        return []
    description = str(contents[fields.SUBSETS_OF.name][0][0] or "")
    were_picked, is_marked = _read_old_description(description)
    if were_picked and contents.get(fields.USE_LISTS.name) == [["No"]]:
        for name in _LIST_NAMES:
            del contents[name.name]
        text = (
            f"The subset lists have been picked again, because the lists of esg-xl {RELEASE} "
            "shared no scenario with the Academy's."
        )
        return [note("lists-picked-afresh", text)]
    old_order = lists.FIRST_RELEASE_ORDER
    if not is_marked:
        contents[fields.SUBSETS_OF.name] = [[f"{old_order} {description}"]]
    return [warning(old_order.code, f"The subset lists are kept. {old_order}")]


def _read_old_description(description: str) -> tuple[bool, bool]:
    """Return whether a run picked some old lists, and whether an upgrade has marked them since.

    Workbooks of 0.1.0 and 0.2.0 store these two facts only in the sentence above the lists. So this
    migration matches those releases' own words, which must stay here as they are.
    """
    were_picked = description.startswith("Picked for")
    is_marked = "These lists are in the order of esg-xl 0.1.0" in description
    return were_picked, is_marked or lists.FIRST_RELEASE_ORDER in description

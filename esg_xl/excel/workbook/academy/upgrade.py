"""What an older Academy workbook's inputs need on their way into a new one."""

from collections.abc import Iterator

from esg_xl.core.values import UNSAVED
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.lists import FIRST_RELEASE_LISTS, PICKED, in_first_release_order
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import LISTS
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.release_0_1 import RELEASE, WRONG_DEFAULTS
from esg_xl.treasury.history import same_rate


def upgrade(book: Book, contents: dict[str, Grid]) -> list[str]:
    """Changes what is carried, and says what it changed."""
    _keep_the_formula_in_c4(book, contents)
    notes = [*_mend_defaults(contents), *_lists(book, contents)]
    if not book.has(fields.LAYOUT):
        notes.append(
            f"The files keep the esg-xl layout. For the Academy's, set '{fields.LAYOUT.label}' on "
            f"the {fields.GENERATOR_TAB} tab."
        )
    return notes


def _keep_the_formula_in_c4(book: Book, contents: dict[str, Grid]) -> None:
    by_formula = book.locate(fields.MRP_BY_FORMULA.name)
    typed = contents.get(fields.TAU1.name, [[None]])[0][0]
    shown = book.read(by_formula)[0][0] if by_formula else None
    follows = typed == shown or (
        isinstance(typed, float) and isinstance(shown, float) and same_rate(typed, shown)
    )
    if contents.get(fields.MRP_OVERRIDE.name) == [["No"]] and (follows or typed in (None, UNSAVED)):
        contents.pop(fields.TAU1.name, None)


def _mend_defaults(contents: dict[str, Grid]) -> Iterator[str]:
    moved = []
    for name, wrong in WRONG_DEFAULTS.items():
        field = fields.PARAMETER_FIELDS[name]
        if contents.get(field.name) == [[wrong]]:
            del contents[field.name]
            moved.append(f"{name} from {wrong:g} to {PARAMETERS[name].default:g}")
    if moved:
        yield (
            f"Moved to the Academy's values, since esg-xl {RELEASE} had these defaults wrong: "
            f"{'; '.join(moved)}. The funds' results change with them."
        )


def _lists(book: Book, contents: dict[str, Grid]) -> Iterator[str]:
    names = [fields.SUBSETS_OF, LISTS, *fields.SUBSETS.values()]
    if not all(book.locate(name.name) for name in names):
        return
    contents |= {name.name: book.read(book.area(name)) for name in (fields.SUBSETS_OF, LISTS)}
    if not in_first_release_order(book):
        return
    described = str(contents[fields.SUBSETS_OF.name][0][0] or "")
    if contents.get(fields.USE_LISTS.name) == [["No"]] and described.startswith(PICKED):
        for name in names:
            del contents[name.name]
        yield (
            f"The subset lists are picked afresh: those of esg-xl {RELEASE} shared no scenario "
            "with the Academy's."
        )
    else:
        if FIRST_RELEASE_LISTS not in described:
            contents[fields.SUBSETS_OF.name] = [[f"{FIRST_RELEASE_LISTS} {described}"]]
        yield f"The subset lists are kept. {FIRST_RELEASE_LISTS}"

"""The lists on the Scenario Subsets tab: what they hold, and whether the user has edited them.

A button that fills the lists also stores their checksum on the hidden tab. Lists that no longer
match the checksum are the user's own, and no run overwrites them.
"""

import zlib
from collections.abc import Iterable, Mapping, Sequence

from esg_xl.core.errors import InputError
from esg_xl.core.notices import warning
from esg_xl.core.values import CellValue, is_blank, percent
from esg_xl.core.wording import plural
from esg_xl.excel.workbook.academy.fields import SUBSETS, SUBSETS_OF, USE_LISTS
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import LISTS_CHECKSUM, Field, Filling
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.release_0_1 import RELEASE
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.scenarios.numbering import FULL_SET, parse_numbers
from esg_xl.treasury.curves import LONG, SHORT

FIRST_RELEASE_ORDER = warning(
    "first-release-lists",
    f"These lists are in the order that esg-xl {RELEASE} used. That release ranked scenarios in "
    "the opposite direction, so any lists that it picked are not the Academy's.",
)


def picked_lists(settings: AcademySettings) -> Filling:
    """Return the tab's contents for the lists that the picker gives for a run."""
    ranking = settings.ranking
    parameters = PARAMETERS.defaults() | dict(ranking.parameters)
    changes = len(PARAMETERS.changes(parameters))
    description = (
        f"Picked for {_picked_for(settings)}: {ranking.years} years, a 1-year rate of "
        f"{percent(ranking.curve[SHORT])}, a 20-year rate of {percent(ranking.curve[LONG])}, a "
        f"mean reversion point of {percent(parameters['Tau1'])} and {changes or 'no'} changed "
        f"{plural(changes, 'parameter')}."
    )
    return subset_lists(pick_subsets(settings), description)


def _picked_for(settings: AcademySettings) -> str:
    if settings.origins.pick_at is not None:
        return str(settings.origins.pick_at)
    if settings.origins.like is not None:
        return f"the set {settings.origins.like}"
    return str(settings.start)


def subset_lists(subsets: Mapping[int, Sequence[int]], description: str) -> Filling:
    """Return the tab's contents for these lists, which are by size. Any other list is emptied."""
    filling: Filling = {}
    for size, field in SUBSETS.items():
        filling[field] = [[number] for number in subsets.get(size, ())]
    filling[SUBSETS_OF] = [[description]]
    filling[LISTS_CHECKSUM] = [[_checksum(subsets.get(size, ()) for size in SUBSETS)]]
    return filling


def _checksum(lists: Iterable[Sequence[CellValue]]) -> str:
    """Return a checksum of lists. Workbooks in use store it, so the method must not change."""
    texts = []
    for entries in lists:
        texts.append([str(entry).removesuffix(".0") for entry in entries if entry])
    return f"lists {zlib.crc32(repr(texts).encode()):x}"


def _lists_on_tab(book: Book) -> list[list[CellValue]]:
    return [[row[0] for row in book.read(book.area(field)) if row[0]] for field in SUBSETS.values()]


def are_edited(book: Book) -> bool:
    """Return whether the user has typed in the lists since a button last filled them."""
    return _checksum(_lists_on_tab(book)) != book.text(LISTS_CHECKSUM)


def are_in_first_release_order(book: Book) -> bool:
    """Return whether a button left lists in order of rank, as those of 0.1.0 were.

    Today's lists, like the Academy's, are in order of scenario number.
    """
    if are_edited(book):
        return False
    for entries in _lists_on_tab(book):
        numbers = [float(str(entry)) for entry in entries]
        if numbers != sorted(numbers):
            return True
    return False


def listed_subset(book: Book, size: int) -> tuple[int, ...]:
    """Return the tab's list for a subset, which must have exactly that many scenarios."""
    numbers = numbers_in(book, SUBSETS[size])
    if len(numbers) != size:
        raise InputError(
            str(book.area(SUBSETS[size])),
            f"lists {len(numbers)} scenarios, but the subset needs {size}. Load the lists again, "
            f"or set '{USE_LISTS.label}' to No.",
            code="wrong-subset-size",
        )
    return numbers


def numbers_in(book: Book, field: Field) -> tuple[int, ...]:
    """Return the scenario numbers in a list. A cell may hold a number, or a range like 20-29."""
    numbers: list[int] = []
    for cell, value in book.cells(field):
        if not is_blank(value):
            numbers += parse_numbers(value, str(cell), FULL_SET)
    # Checked again as a whole, which refuses an empty list and a repeated number.
    return tuple(parse_numbers(numbers, book.place_of(field), FULL_SET))

"""The Scenario Subsets tab's lists: what they hold, and who put it there."""

import zlib
from collections.abc import Iterable, Mapping, Sequence

from esg_xl.core.errors import InputError
from esg_xl.core.values import is_blank, percent
from esg_xl.excel.workbook.academy.fields import SUBSETS, SUBSETS_OF, USE_LISTS
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import LISTS, Field, Name
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.release_0_1 import RELEASE
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.scenarios.numbering import FULL_SET, parse_numbers
from esg_xl.treasury.curves import LONG, SHORT

PICKED = "Picked for"
FIRST_RELEASE_LISTS = (
    f"These lists are in the order of esg-xl {RELEASE}, whose picker ranked the other way. If it "
    "picked them, they are not the Academy's."
)


def picked_lists(settings: AcademySettings) -> dict[Name, Grid]:
    ranking, origins = settings.ranking, settings.origins
    values = PARAMETERS.defaults() | dict(ranking.parameters)
    changed = len(PARAMETERS.changes(values))
    which = f"the set {origins['like']}" if "like" in origins else settings.start
    described = (
        f"{PICKED} {origins.get('pick_at', which)}: {ranking.years} years, a 1-year rate of "
        f"{percent(ranking.curve[SHORT])}, a 20-year rate of {percent(ranking.curve[LONG])}, a "
        f"mean reversion point of {percent(values['Tau1'])} and {changed or 'no'} changed "
        f"parameter{'s' * (changed != 1)}."
    )
    return subset_lists(pick_subsets(settings), described)


def subset_lists(subsets: Mapping[int, Sequence[int]], described: str) -> dict[Name, Grid]:
    lists: dict[Name, Grid] = {f: [[n] for n in subsets.get(k, ())] for k, f in SUBSETS.items()}
    return lists | {SUBSETS_OF: [[described]], LISTS: [[_fingerprint(lists.values())]]}


def _fingerprint(lists: Iterable[Grid]) -> str:
    cells = [[str(row[0]).removesuffix(".0") for row in rows if row[0]] for rows in lists]
    return f"lists {zlib.crc32(repr(cells).encode()):x}"


def lists_edited(book: Book) -> bool:
    """Whether the user has typed in the lists since a button last filled them."""
    return _fingerprint(book.read(book.area(f)) for f in SUBSETS.values()) != book.text(LISTS)


def in_first_release_order(book: Book) -> bool:
    """Whether a button left lists that are by rank. Today's, like the Academy's, are by number."""
    lists = [[n for n, *_ in book.read(book.area(f)) if n] for f in SUBSETS.values()]
    return not lists_edited(book) and any(
        numbers != sorted(numbers, key=lambda n: float(str(n))) for numbers in lists
    )


def listed_subset(book: Book, size: int) -> tuple[int, ...]:
    numbers = listed(book, SUBSETS[size])
    if len(numbers) != size:
        raise InputError(
            str(book.area(SUBSETS[size])),
            f"lists {len(numbers)} scenarios, not {size}. Load the lists again, or set "
            f"'{USE_LISTS.label}' to No.",
        )
    return numbers


def listed(book: Book, field: Field) -> tuple[int, ...]:
    numbers = [
        number
        for cell, value in book.cells(field)
        if not is_blank(value)
        for number in parse_numbers(value, str(cell), FULL_SET)
    ]
    return tuple(parse_numbers(numbers, f"{book.area(field)} ({field.label})", FULL_SET))

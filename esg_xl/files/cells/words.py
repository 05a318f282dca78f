"""The words and the number in a heading or label, and the unit of time that they name."""

import re
from collections.abc import Iterable, Set
from functools import lru_cache
from typing import NamedTuple

from esg_xl.core.values import CellValue

MONTHS_IN_UNIT = {
    **dict.fromkeys(("month", "months", "mo", "mth", "mths"), 1),
    **dict.fromkeys(("quarter", "quarters", "qtr"), 3),
    **dict.fromkeys(("halfyear", "halfyears", "semester"), 6),
    **dict.fromkeys(("year", "years", "yr", "yrs", "fy", "ye", "eoy"), 12),
}
MONTHS_IN_INITIAL = {"m": 1, "q": 3, "y": 12}

# Words that add nothing to a heading: "Projection year" means the same as "Year".
_FILLERS = {
    *("projection", "proj", "policy", "calendar", "model", "valuation", "val", "reporting"),
    *("number", "no", "num", "nr", "id", "index", "name", "label", "elapsed", "start"),
    *("in", "of", "from", "end", "ending", "ended"),
}

_CHANGE_TO_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_HALF_BEFORE_YEAR = re.compile(r"\b(half|semi)[\W_]*(?=year|annual)")
_WORD = re.compile(r"\d+(?:\.\d+)?|(?<![a-z\d])\.\d+|[^\W\d_]+|%")
_BARE_NUMBER = re.compile(r"[-+]?(\d{1,30}[.,]?\d*|[.,]\d+)([eE][-+]?\d\d?)?")
_LONGEST_NUMBER = 30


class NumberedLabel(NamedTuple):
    """A label that holds exactly one number, such as "Year 3"."""

    text: str
    """The other words in lower case, or "" if the label is a bare number."""
    number: float


@lru_cache(4096, typed=True)
def words(cell: CellValue) -> tuple[str, ...]:
    """Return a cell's words, numbers and percent signs, in lower case.

    >>> words("// ProjYear"), words("Half-Year"), words("X1.5.Month"), words(None)
    (('proj', 'year'), ('halfyear',), ('x', '1.5', 'month'), ())
    """
    if cell is None:
        return ()
    text = _CHANGE_TO_CAPITAL.sub(" ", str(cell)).lower()
    text = _HALF_BEFORE_YEAR.sub(r"\1", text)
    return tuple(_WORD.findall(text))


def phrase(cell: CellValue) -> str:
    """Return a cell's words in lower case, with one space between them."""
    return " ".join(words(cell))


def is_numeral(word: str) -> bool:
    """Return whether one of the results of `words` is a number."""
    return word[-1].isdecimal()


def says_only(cell: CellValue, known: Set[str]) -> bool:
    """Return whether a heading is made of these words, apart from fillers such as "number"."""
    meaningful = set(words(cell)) - _FILLERS
    return bool(meaningful) and meaningful <= known


def numbered(cell: CellValue) -> NumberedLabel | None:
    """Return the words and the number of a label, or None unless it holds exactly one number.

    >>> numbered("Scenario 12"), numbered("2025-12")
    (NumberedLabel(text='scenario', number=12.0), None)
    """
    text = str(cell).strip()
    if _BARE_NUMBER.fullmatch(text):
        return NumberedLabel("", float(text.replace(",", ".")))
    numerals = [word for word in words(cell) if is_numeral(word)]
    if len(numerals) != 1 or len(numerals[0]) > _LONGEST_NUMBER:
        return None
    other_words = [word for word in words(cell) if not is_numeral(word)]
    return NumberedLabel(" ".join(other_words), float(numerals[0]))


def bare_number(cell: CellValue) -> float | None:
    """Return the number in a label that has no words, or None for any other label."""
    label = numbered(cell)
    if label is None or label.text:
        return None
    return label.number


def time_unit(cell: CellValue) -> int | None:
    """Return the months in the unit of time that a cell names, or None unless it names one unit.

    >>> time_unit("Time (years)"), time_unit("Q3"), time_unit("Time")
    (12, 3, None)
    """
    return only_value(MONTHS_IN_UNIT.get(word, MONTHS_IN_INITIAL.get(word)) for word in words(cell))


def only_value(values: Iterable[int | None]) -> int | None:
    """Return the value on which all agree, leaving out None. Return None if they disagree."""
    distinct = set(values) - {None}
    return distinct.pop() if len(distinct) == 1 else None

"""How many decimals a table's figures were rounded to. The tolerance of `compare` rests on it."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from esg_xl.core.limits import MOST_DIGITS

_FIGURE = re.compile(
    r"[^\d.,]?\d*(?:[.,](?P<decimals>\d*))?(?:e(?P<exponent>[-+]?\d{1,3}))? ?(?P<percent>%?)",
    re.IGNORECASE,
)
_FEWEST_CELLS_READ = 200
_MOST_CELLS_READ = 200_000
# Nine rounded figures in ten use their last decimal, so this many shorter ones are no accident.
_ENOUGH_DISTINCT = 10
_USUAL_DIGITS = 5


class Digits(NamedTuple):
    """The decimals that one table's figures show."""

    most: int | None = None
    """The most decimals seen. None if the figures are unrounded."""
    is_sure: bool = True
    """False if closing zeros may have been dropped from all of them, as from a level 0.0479."""


def digits_shown(cells: Iterable[str]) -> Digits:
    """Return the decimals that these figures show. Reads only as many as it needs.

    >>> digits_shown(["1.00000"]), digits_shown(["1", ".0479"])
    (Digits(most=5, is_sure=True), Digits(most=4, is_sure=False))
    """
    most = 0
    longest: set[str] = set()
    keeps_closing_zeros = False
    for cells_read, cell in enumerate(islice(cells, _MOST_CELLS_READ)):
        figure = _FIGURE.fullmatch(cell)
        if figure is None:
            continue
        decimals = figure["decimals"] or ""
        digits = len(decimals) - int(figure["exponent"] or 0)
        if figure["percent"]:
            digits += 2

        if digits > most:
            most = digits
            longest = set()
            keeps_closing_zeros = False
        if digits == most:
            longest.add(cell)
            # Python writes a whole number as 1.0, which does not show that zeros are kept.
            if decimals.endswith("0") and digits > 1:
                keeps_closing_zeros = True

        is_beyond_doubt = keeps_closing_zeros or len(longest) >= 10 * _ENOUGH_DISTINCT
        if is_beyond_doubt and cells_read >= _FEWEST_CELLS_READ:
            break
    if most > MOST_DIGITS:
        return Digits()
    return Digits(most, most > 0 and (keeps_closing_zeros or len(longest) >= _ENOUGH_DISTINCT))


def digits_of_set(tables: Iterable[Digits]) -> int | None:
    """Return the decimals of a set, whose tables all share them, or None if it is unrounded.

    If no table is sure of its decimals, at least the usual five are assumed.
    """
    rounded = [(table.most, table.is_sure) for table in tables if table.most is not None]
    if not rounded:
        return None
    most, is_sure = max(rounded)
    return most if is_sure else max(most, _USUAL_DIGITS)

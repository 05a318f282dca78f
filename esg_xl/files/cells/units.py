"""The unit of a rate: decimals, percent or basis points."""

import re
from collections.abc import Iterable
from enum import Enum

from esg_xl.core.values import HIGHEST_RATE, CellValue
from esg_xl.files.cells.words import phrase


class Unit(Enum):
    """A way to write rates. The value is what to divide a figure by, to get a decimal."""

    DECIMAL = 1
    PERCENT = 100
    BASIS_POINTS = 10_000

    @property
    def label(self) -> str:
        """The unit's name for a message, as in "its rates are in percent"."""
        return _LABELS[self]


_LABELS = {Unit.DECIMAL: "decimals", Unit.PERCENT: "percent", Unit.BASIS_POINTS: "basis points"}
_NAMES = {
    Unit.DECIMAL: "decimals?",
    Unit.PERCENT: "%|percent(?:age)?|per cent|pct",
    Unit.BASIS_POINTS: "bps?|basis points",
}
# Beside a number, as in "up 100 bp" or "percent 95", the word is the unit of that number alone.
_PATTERNS = {
    unit: re.compile(rf"(?<!\d )(?<![a-z])(?:{names})(?![a-z]| \d)")
    for unit, names in _NAMES.items()
}
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def unit_named(texts: Iterable[CellValue]) -> Unit | None:
    """Return the unit that headings or titles name. Return None if they name none, or several.

    >>> unit_named(["20y (%)"]), unit_named(["DGS20 (bp)"]), unit_named(["Up 100 bp"])
    (<Unit.PERCENT: 100>, <Unit.BASIS_POINTS: 10000>, None)
    """
    phrases = []
    for text in texts:
        phrases.append(phrase(text))
        phrases += [phrase(remark) for remark in _IN_BRACKETS.findall(str(text))]
    units = [unit for unit, pattern in _PATTERNS.items() if any(map(pattern.search, phrases))]
    return units[0] if len(units) == 1 else None


def without_unit(heading: str) -> str:
    """Return a heading without the unit that closes it.

    >>> without_unit("Inflation (%)"), without_unit("Credit [bp]"), without_unit("Yield(1)")
    ('Inflation', 'Credit', 'Yield(1)')
    """
    names = "|".join(_NAMES.values())
    closing_unit = rf"\s*[(\[]\s*(?:in )?(?:{names})\s*[)\]]$|,?\s*(?: in )?%$"
    return re.sub(closing_unit, "", heading, flags=re.IGNORECASE)


def is_too_large_for(unit: Unit, figure: float) -> bool:
    """Return whether a figure in this unit would be a higher rate than any Treasury yield.

    >>> is_too_large_for(Unit.DECIMAL, 4.79), is_too_large_for(Unit.PERCENT, 4.79)
    (True, False)
    """
    return abs(figure) > HIGHEST_RATE * unit.value

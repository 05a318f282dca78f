"""Read lists of amounts, CTE levels and the exclusion test's limit, as people type them."""

import re
from collections.abc import Callable, Iterable

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import parse_money
from esg_xl.core.values import UserValue, is_percent, parse_list, parse_number, parse_rate, percent
from esg_xl.numerics.arrays import Floats

_HIGHEST_LEVEL = 0.999999
_CTE_PREFIX = re.compile(r"^\s*CTE", re.IGNORECASE)
_LEVEL_ADVICE = "Use a level from 0 to under 100%, written like 70, 70% or 0.7."


def parse_amounts(cells: Iterable[UserValue], place: Callable[[int], str]) -> Floats:
    """Return every cell as an amount. `place` names a cell from its position, counted from 0."""
    return np.array([parse_money(cell, place(i)) for i, cell in enumerate(cells)], dtype=float)


def parse_level(value: UserValue, field: str = "level") -> float:
    """Return a CTE's level as a decimal. A level of 0 gives the mean of all the values.

    >>> [parse_level(typed) for typed in (70, "70%", 0.7, "CTE 98")]
    [0.7, 0.7, 0.7, 0.98]
    """
    typed = _CTE_PREFIX.sub("", value) if isinstance(value, str) else value
    try:
        level = parse_number(typed, field)
    except InputError:
        raise InputError(
            field, f"{shown(value)} is not a level. {_LEVEL_ADVICE}", code="bad-level"
        ) from None
    if not is_percent(typed):
        if level == 1:
            raise InputError(
                field, f"{shown(value)} could be 1% or 100%. {_LEVEL_ADVICE}", code="bad-level"
            )
        if level > 1:
            level = parse_number(f"{level!r}%", field)
    if not 0 <= level <= _HIGHEST_LEVEL:
        raise InputError(
            field, f"{shown(value)} is out of range. {_LEVEL_ADVICE}", code="bad-level"
        )
    return level


def parse_levels(value: UserValue, field: str = "level") -> list[float]:
    """Return one or more CTE levels as decimals, each once and in the order given.

    >>> parse_levels("70,98"), parse_levels(["70%", "98, 0.7"])
    ([0.7, 0.98], [0.7, 0.98])
    """
    typed = [level for item in parse_list(value) for level in parse_list(item) or [item]]
    if not typed:
        raise InputError(field, f"is empty. {_LEVEL_ADVICE}", code="bad-level")
    return list(dict.fromkeys(parse_level(level, field) for level in typed))


def parse_limit(value: UserValue, field: str = "limit") -> float:
    """Return the exclusion test's limit as a decimal. As with any rate, a bare 6 is refused."""
    limit = parse_rate(value, field, low=0)
    if limit == 0:
        raise InputError(
            field,
            f"{percent(limit)} cannot be the limit. Write the limit like 6% or 0.06.",
            code="bad-limit",
        )
    return limit

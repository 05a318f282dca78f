"""Wealth that was rebuilt from rounded returns, and how far it may be from the generator's."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.attributes import RebuiltWealth
from esg_xl.scenarios.set_info import SetInfo


def as_rebuilt(info: SetInfo, funds: Iterable[str], digits: int, lacks: Iterable[str]) -> SetInfo:
    """Record that these funds' wealth was rebuilt from returns with `digits` decimals.

    `lacks` names the series that the format of the returns has no place for.
    """
    if info.attributes.rebuilt is not None:
        digits = min(digits, info.attributes.rebuilt.digits)
    rebuilt = RebuiltWealth(tuple(funds), digits, tuple(lacks))
    return replace(info, attributes=replace(info.attributes, rebuilt=rebuilt))


def never_held(info: SetInfo) -> tuple[str, ...]:
    """Return the series that a set lacks only because its format has no place for them."""
    rebuilt = info.attributes.rebuilt
    return () if rebuilt is None else rebuilt.lacks


def drift(info: SetInfo, name: str, wealth: Floats) -> Floats | None:
    """Return the most that each rebuilt value can be off, or None if the fund was not rebuilt.

    Each growth factor g is off by at most h, half a unit in the last digit, so wealth is off by at
    most the share product(1 + h / g) - 1 of itself.
    """
    rebuilt = info.attributes.rebuilt
    if rebuilt is None or name not in rebuilt.funds:
        return None
    before, after = np.abs(wealth[:, :-1]), np.abs(wealth[:, 1:])
    inverse_growth = np.divide(before, after, out=np.ones_like(after), where=after > 0)
    share = np.cumprod(1 + 0.5 * 10.0**-rebuilt.digits * inverse_growth, axis=1) - 1
    return np.pad(share * after, ((0, 0), (1, 0)))

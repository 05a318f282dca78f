"""The ten-point Treasury curve."""

from collections.abc import Iterable
from typing import Protocol, runtime_checkable

from esg_xl.core.errors import InputError
from esg_xl.core.values import UserValue, parse_list, parse_rate

MATURITIES = (0.25, 0.5, 1.0, 2.0, 3.0, 5.0, 7.0, 10.0, 20.0, 30.0)
MATURITY_MONTHS = tuple(int(12 * maturity) for maturity in MATURITIES)
LABELS = ("3m", "6m", "1y", "2y", "3y", "5y", "7y", "10y", "20y", "30y")
UST_SERIES = tuple(f"UST_{label}" for label in LABELS)
# The positions of the two rates that the Academy's generator models.
SHORT = LABELS.index("1y")
LONG = LABELS.index("20y")

Curve = tuple[float, ...]
"""Ten rates as decimals, shortest maturity first."""


@runtime_checkable
class Labelled(Protocol):
    """Values that have labels, such as a dictionary or a pandas Series."""

    def items(self) -> Iterable[tuple[UserValue, UserValue]]: ...


def maturity_label(months: int) -> str:
    """Return a maturity in whole years if it can be, and otherwise in months.

    >>> maturity_label(3), maturity_label(18), maturity_label(240)
    ('3m', '18m', '20y')
    """
    if months > 0 and months % 12 == 0:
        return f"{months // 12}y"
    return f"{months}m"


def parse_curve(value: UserValue, field: str = "curve") -> Curve:
    """Return a curve from ten rates, given in order or by label.

    An error in one rate is placed at a field like "curve 20y".
    """
    rates = _in_order(value, field) if isinstance(value, Labelled) else parse_list(value)
    if len(rates) != len(LABELS):
        raise InputError(
            field,
            f"has {len(rates)} rates. Give ten, in this order: {', '.join(LABELS)}.",
            code="not-ten-rates",
        )
    return tuple(
        parse_rate(rate, f"{field} {label}") for label, rate in zip(LABELS, rates, strict=True)
    )


def _in_order(rates: Labelled, field: str) -> list[UserValue]:
    """Return labelled rates with the shortest maturity first."""
    by_label = {str(label).lower().removeprefix("ust_"): rate for label, rate in rates.items()}
    if by_label.keys() == set(LABELS):
        return [by_label[label] for label in LABELS]
    # A pandas Series that was given no labels counts its values from 0.
    if list(by_label) == [str(position) for position in range(len(LABELS))]:
        return list(by_label.values())
    raise InputError(
        field, f"must have exactly these maturities: {', '.join(LABELS)}.", code="not-ten-rates"
    )

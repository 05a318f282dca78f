"""A shift of the starting curve: one amount for all maturities, or amounts by maturity."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import pairwise

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import UserValue, is_percent, parse_list, parse_number
from esg_xl.treasury.curves import LABELS, MATURITIES, Curve, Labelled, parse_curve

# No sensitivity test moves rates further than this, so a bare 0.25 was meant as 0.25%.
_LARGEST_SHIFT = 0.1
_HOW_TO_WRITE = "Write it like 100bp, -0.5% or 1y=50bp,20y=-0.25%."
_IN_BASIS_POINTS = re.compile(r"(?P<number>.+?) *bps?", re.IGNORECASE)
_MATURITY = re.compile(r"(?:ust_)?(?P<number>\d+(?:\.\d+)?) ?(?P<unit>m|mo|y|yr)")
_SMALLEST_BEND = 1e-10  # A smaller change of slope is only rounding.


def parse_shift(value: UserValue) -> Curve:
    """Return what a shift adds at each of the ten points.

    It is linear between the maturities that are given, and level beyond them.

    >>> parse_shift("1y=50bp,5y=-0.5%")[:7]
    (0.005, 0.005, 0.005, 0.0025, 0.0, -0.005, -0.005)
    """
    pairs = _maturities_and_amounts(value)
    if pairs is None:
        (amount,) = parse_list(value)
        return (_parse_amount(amount, "shift"),) * len(LABELS)
    points = {
        _parse_years(label): _parse_amount(amount, f"shift {label}") for label, amount in pairs
    }
    if not points or len(points) < len(pairs):
        raise _not_a_shift("must name at least one maturity, and each maturity only once.")
    return tuple(_interpolated(points, maturity) for maturity in MATURITIES)


def shift_warnings(value: UserValue) -> list[Notice]:
    """Return a warning if a shift names one maturity, since that does not shock one key rate."""
    pairs = _maturities_and_amounts(value)
    if pairs is None or len(pairs) > 1:
        return []
    text = (
        "You gave a shift for only one maturity, so every maturity moves by that amount. To move "
        "one maturity alone, give its neighbours 0, like 7y=0,10y=100bp,20y=0."
    )
    return [warning("shift-at-one-maturity", text)]


def shifted(curve: Curve, shift: Curve) -> Curve:
    """Return a curve with a shift added. 4.79% and 100bp make the same float as a typed 5.79%."""
    rates = [
        _without_float_error(rate + amount) if amount else rate
        for rate, amount in zip(curve, shift, strict=True)
    ]
    try:
        return parse_curve(rates)
    except InputError as error:
        raise InputError(
            "shift", f"takes the {error.field} too far: {error.problem}", code=error.code
        ) from None


def describe_shift(shift: Curve) -> str:
    """Return a shift in words, by the points at which it bends.

    >>> describe_shift(parse_shift("1y=50bp,20y=-0.25%"))
    '+50bp at 1y, -25bp at 20y, linear between'
    """
    if len(set(shift)) == 1:
        return basis_points(shift[0], "+")
    slopes = [
        (shift[point + 1] - shift[point]) / (MATURITIES[point + 1] - MATURITIES[point])
        for point in range(len(shift) - 1)
    ]
    bends = []
    # The shift is level before the first point and after the last.
    for point, (slope_before, slope_after) in enumerate(pairwise([0.0, *slopes, 0.0])):
        if abs(slope_after - slope_before) > _SMALLEST_BEND:
            bends.append(f"{basis_points(shift[point], '+')} at {LABELS[point]}")
    return ", ".join([*bends, "linear between"])


def basis_points(amount: float, sign: str = "") -> str:
    """Return an amount in basis points. With a `sign` of "+", a rise shows its sign too.

    >>> basis_points(0.0034), basis_points(-0.000125, "+")
    ('34bp', '-1.25bp')
    """
    return f"{round(amount * 10_000, 2):{sign}zg}bp"


def _maturities_and_amounts(value: UserValue) -> Sequence[tuple[UserValue, UserValue]] | None:
    """Return the points of a shift as they were typed, or None if it is a single amount."""
    if isinstance(value, Labelled):
        return list(value.items())
    items = [str(item) for item in parse_list(value)]
    if len(items) == 1 and "=" not in items[0]:
        return None
    pairs = []
    for item in items:
        label, equals_sign, amount = item.partition("=")
        if not equals_sign:
            raise _not_a_shift(f"{shown(value)} lacks a maturity for each amount.")
        pairs.append((label, amount))
    return pairs


def _parse_amount(value: UserValue, field: str) -> float:
    """Return an amount such as 100bp, -0.5% or 0.01 as a decimal."""
    in_basis_points = _IN_BASIS_POINTS.fullmatch(str(value).strip())
    number = value
    if in_basis_points and not is_percent(in_basis_points["number"]):
        number = in_basis_points["number"]
    try:
        amount = parse_number(number, field)
    except InputError:
        raise _not_a_shift(f"{shown(value)} is not an amount.", field) from None
    if in_basis_points:
        amount = float(Decimal(repr(amount)).scaleb(-4))
    if abs(amount) <= _LARGEST_SHIFT:
        return amount

    if in_basis_points or is_percent(value):
        raise InputError(
            field, f"{shown(value)} is out of range. Use -10% to 10%.", code="out-of-range"
        )
    meant = f"{amount:g}bp"
    if abs(amount) <= 100 * _LARGEST_SHIFT:
        meant = f"{amount:g}% or {meant}"
    raise InputError(
        field,
        f"{amount:g} would be {amount * 100:,g}%; did you mean {meant}?",
        code="percent-sign-missing",
    )


def _parse_years(label: UserValue) -> float:
    """Return a maturity such as 3m or 20y in years."""
    if maturity := _MATURITY.fullmatch(str(label).strip().lower()):
        years = float(maturity["number"])
        if maturity["unit"].startswith("m"):
            years /= 12
        if MATURITIES[0] <= years <= MATURITIES[-1]:
            return years
    raise _not_a_shift(f"{shown(label)} is not a maturity from 3m to 30y.")


def _not_a_shift(problem: str, field: str = "shift") -> InputError:
    return InputError(field, f"{problem} {_HOW_TO_WRITE}", code="not-a-shift")


def _interpolated(points: Mapping[float, float], maturity: float) -> float:
    """Return the amount at a maturity, from amounts by maturity in years."""
    for left, right in pairwise(sorted(points)):
        if left < maturity < right:
            share = (maturity - left) / (right - left)
            return _without_float_error(points[left] + share * (points[right] - points[left]))
    nearest = min(points, key=lambda point: abs(point - maturity))
    return points[nearest]


def _without_float_error(rate: float) -> float:
    return round(rate, 12) + 0.0  # Adding zero turns -0.0 into 0.0.

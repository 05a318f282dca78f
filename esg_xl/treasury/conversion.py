"""Conversion among par, spot and forward rates, at whole months to maturity.

Par yields are bond-equivalent, with a coupon every six months counted back from maturity. Spot
rates are annual effective. The forward rate at month m is the annual effective rate from m - 1 to
m. At month 0 all three stand for the same instant rate.

With c the half-year coupon and P(m) the price of 1 that is due at month m, a par bond that matures
at month n and pays its first coupon at month f (from 1 to 6) satisfies:

    1 = ((1 + c)^(f/6) - 1) P(f) + c (P(f + 6) + P(f + 12) + ... + P(n)) + P(n)

A short first period compounds like that so that a flat curve stays flat.
"""

from collections.abc import Callable, Sequence

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.numerics.arrays import Floats

_COUPON_MONTHS = 6
_NEWTON_STEPS = 5


def converted(rates: Floats, given: str, wanted: str) -> Floats:
    """Convert rates from one of "par", "spot" and "forward" to another.

    The last axis is maturity: months 0, 1, 2 and so on.
    """
    if not (np.isfinite(rates) & (rates > -1)).all():
        raise InputError(
            "rates",
            "must be above -100%. Ask for shorter maturities, or check them.",
            code="impossible-curve",
        )
    # A copy lies in memory row by row. Otherwise the last bit of a sum would depend on the caller.
    rates = rates.copy()
    if given == "par":
        spot = _spot_from_par(rates)
    elif given == "forward":
        spot = _spot_from_forward(rates)
    else:
        spot = rates

    if wanted == "par":
        return par_from_spot(lambda month: spot[..., month], range(spot.shape[-1]))
    if wanted == "forward":
        return _forward_from_spot(spot)
    return spot


def _spot_from_forward(forward: Floats) -> Floats:
    months = np.arange(1, forward.shape[-1])
    spot = forward.copy()
    spot[..., 1:] = np.expm1(np.log1p(forward[..., 1:]).cumsum(axis=-1) / months)
    return spot


def _forward_from_spot(spot: Floats) -> Floats:
    months = np.arange(spot.shape[-1])
    forward = spot.copy()
    forward[..., 1:] = np.expm1(np.diff(np.log1p(spot) * months))
    return forward


def _first_coupon_month(maturity: int) -> int:
    return (maturity - 1) % _COUPON_MONTHS + 1


def _spot_from_par(par: Floats) -> Floats:
    """Solve the par bond's equation for P(n), one maturity after another."""
    # These are right up to six months, where a bond makes one payment. The loop replaces the rest.
    spot: Floats = (1 + par / 2) ** 2 - 1
    price = (1 + par / 2) ** (-np.arange(par.shape[-1]) / _COUPON_MONTHS)
    for month in range(_COUPON_MONTHS + 1, par.shape[-1]):
        first = _first_coupon_month(month)
        coupon = par[..., month] / 2
        middle_prices = price[..., first + _COUPON_MONTHS : month : _COUPON_MONTHS]
        earlier_coupons = ((1 + coupon) ** (first / _COUPON_MONTHS) - 1) * price[..., first]
        earlier_coupons += coupon * middle_prices.sum(axis=-1)
        if (earlier_coupons >= 1).any():
            raise InputError(
                "par yields",
                f"imply no spot rate at month {month}. Ask for shorter maturities.",
                code="impossible-curve",
            )
        price[..., month] = (1 - earlier_coupons) / (1 + coupon)
        spot[..., month] = price[..., month] ** (-12 / month) - 1
    return spot


def par_from_spot(spot_at: Callable[[int], Floats], months: Sequence[int]) -> Floats:
    """Return par yields at these maturities, along the last axis.

    `spot_at` returns the spot rates at any maturity in months.
    """
    prices: dict[int, Floats] = {}
    par = []
    for month in months:
        coupon = np.sqrt(1 + spot_at(month)) - 1  # Right up to six months, and then a first guess.
        if month > _COUPON_MONTHS:
            coupon_months = range(_first_coupon_month(month), month + 1, _COUPON_MONTHS)
            for due in coupon_months:
                if due not in prices:
                    prices[due] = (1 + spot_at(due)) ** (-due / 12)
            coupon = _solve_for_coupon(coupon, coupon_months, prices)
        par.append(2 * coupon)
    return np.stack(par, axis=-1)


def _solve_for_coupon(guess: Floats, coupon_months: range, prices: dict[int, Floats]) -> Floats:
    """Solve the par bond's equation for c, by Newton's method."""
    first, *later = coupon_months
    first_price = prices[first]
    last_price = prices[later[-1]]
    annuity = sum(prices[due] for due in later)
    share = first / _COUPON_MONTHS
    # With a whole first period the equation is linear in c, so one step solves it.
    steps = 1 if first == _COUPON_MONTHS else _NEWTON_STEPS
    coupon = guess
    for _ in range(steps):
        value = ((1 + coupon) ** share - 1) * first_price + coupon * annuity + last_price
        derivative = share * (1 + coupon) ** (share - 1) * first_price + annuity
        coupon = coupon - (value - 1) / derivative
    return coupon

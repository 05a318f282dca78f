"""Annual effective spot rates from the ten bond-equivalent par yields.

Par yields are interpolated linearly at 60 half-years. With c the half-year coupon:

    P(n) = (1 - c(n) * sum of earlier P) / (1 + c(n))        spot = P(n)^(-2/n) - 1

The 3-month spot is (1 + y/2)^2 - 1. Where P(n) is not positive no spot rate exists, and the last
half-year's that did is held for all longer maturities.
"""

import numpy as np
from numpy.typing import NDArray

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.elementary import exp, log
from esg_xl.numerics.kernels import kernel
from esg_xl.treasury.curves import MATURITIES

_HALF_YEARS = np.array([int(2 * maturity) for maturity in MATURITIES], dtype=np.int64)


def spot_rates(par: Floats) -> tuple[Floats, NDArray[np.bool]]:
    """Return the spot rates of par curves, and whether each curve had a rate held.

    Maturity is the first axis of `par`, and the spot rates have the same shape.

    >>> spot_rates(np.full(10, 0.04))[0].round(6)[[0, -1]]
    array([0.0404, 0.0404])
    """
    curves = np.ascontiguousarray(par).reshape(len(MATURITIES), -1)
    spot = np.empty_like(curves)
    annuity, price, reached = np.zeros((3, curves.shape[1]))
    _bootstrap(curves, _HALF_YEARS, annuity, price, reached, spot)
    return spot.reshape(par.shape), (reached < _HALF_YEARS[-1]).reshape(par.shape[1:])


@kernel
def _bootstrap(
    par: Floats, half_years: Integers, annuity: Floats, price: Floats, reached: Floats, spot: Floats
) -> int:
    """Fill `spot` from `par`, one half-year at a time. The other arrays are working space.

    For each curve, `annuity` is the sum of the prices so far, `reached` is the last half-year with
    a positive price, and `price` is that price.
    """
    points, curves = par.shape
    for i in range(curves):
        spot[0, i] = (1 + par[0, i] / 2) * (1 + par[0, i] / 2) - 1
    for t in range(1, points):
        before, end = half_years[t - 1], half_years[t]
        for n in range(before + 1, end + 1):
            share = (end - n) / (end - before)
            for i in range(curves):
                coupon = (par[t, i] + (par[t - 1, i] - par[t, i]) * share) / 2
                new_price = (1 - coupon * annuity[i]) / (1 + coupon)
                valid = (new_price > 0) & (reached[i] == n - 1)
                annuity[i] += new_price
                price[i] = new_price if valid else price[i]
                reached[i] += valid
        for i in range(curves):
            spot[t, i] = exp(-2 / reached[i] * log(price[i])) - 1
    return 0

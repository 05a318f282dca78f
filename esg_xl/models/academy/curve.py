"""Fit the ten-point curve to the 1-year and 20-year rates, by Nelson-Siegel.

f(t) = (1 - exp(-0.4 t)) / (0.4 t)
fit(t) = long + (short - long) (f(t) - f(20)) / (f(1) - f(20))
month m: max(fit + gap max(12 - m, 0) / 12, 0.0001)
gap = the starting curve as given, less the fit of its floored 1-year and 20-year rates
"""

import numpy as np

from esg_xl.models.academy.rates import FLOOR
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.elementary import exp
from esg_xl.numerics.kernels import kernel
from esg_xl.treasury.curves import LONG, MATURITIES, SHORT, Curve

DECAY = 0.4
GRADING_MONTHS = 12


def short_weight(maturity: float) -> float:
    """Return (f(t) - f(20)) / (f(1) - f(20)), which is 1 at one year and 0 at twenty."""
    at_t, at_1, at_20 = ((1 - exp(-DECAY * t)) / (DECAY * t) for t in (maturity, 1, 20))
    return (at_t - at_20) / (at_1 - at_20)


def nelson_siegel(short: float, long: float, maturity: float) -> float:
    """Return the rate at a maturity in years, on the curve through the 1-year and 20-year rates.

    >>> round(nelson_siegel(0.03, 0.05, 5), 5)
    0.04121
    """
    return long + (short - long) * short_weight(maturity)


class CurveFit:
    """Fits curves to projected rates, and grades from the starting curve to the fit over a year."""

    def __init__(self, curve: Curve) -> None:
        self._start = np.maximum(curve, FLOOR)
        self._weights = np.array([short_weight(t) for t in MATURITIES])
        short = self._start[SHORT]
        long = self._start[LONG]
        self._gap = np.array(curve) - (long + (short - long) * self._weights)

    def yields(self, long: Floats, short: Floats, points: slice = slice(None)) -> Floats:
        """Return par yields, maturity by scenario by month, at these points of the curve."""
        start = self._start[points]
        yields = np.empty((len(start), *long.shape))
        _fit(start, self._weights[points], self._gap[points], long, short, yields)
        return yields


@kernel
def _fit(
    start: Floats, weights: Floats, gap: Floats, long: Floats, short: Floats, yields: Floats
) -> int:
    """Fill `yields` by the equations at the top of this module."""
    points, scenarios, times = yields.shape
    for t in range(points):
        weight = weights[t]
        for s in range(scenarios):
            for m in range(times):
                yields[t, s, m] = long[s, m] + (short[s, m] - long[s, m]) * weight
            for m in range(min(GRADING_MONTHS, times)):
                yields[t, s, m] += gap[t] * (GRADING_MONTHS - m) / GRADING_MONTHS
            for m in range(times):
                yields[t, s, m] = max(yields[t, s, m], FLOOR)
            yields[t, s, 0] = start[t]
    return 0

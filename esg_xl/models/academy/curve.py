"""The ten-point curve from the 1-year and 20-year rates, by Nelson-Siegel.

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
    """(f(t) - f(20)) / (f(1) - f(20)): 1 at one year, 0 at twenty."""
    at_t, at_1, at_20 = ((1 - exp(-DECAY * t)) / (DECAY * t) for t in (maturity, 1, 20))
    return (at_t - at_20) / (at_1 - at_20)


def nelson_siegel(short: float, long: float, maturity: float) -> float:
    """
    >>> round(nelson_siegel(0.03, 0.05, 5), 5)
    0.04121
    """
    return long + (short - long) * short_weight(maturity)


class CurveFit:
    def __init__(self, curve: Curve) -> None:
        self._start = np.maximum(curve, FLOOR)
        self._weights = np.array([short_weight(t) for t in MATURITIES])
        short, long = self._start[SHORT], self._start[LONG]
        self._gap = np.array(curve) - (long + (short - long) * self._weights)

    def yields(self, long: Floats, short: Floats, points: slice = slice(None)) -> Floats:
        """Par yields, maturity by scenario by month, at these points of the curve."""
        start, weights, gap = self._start[points], self._weights[points], self._gap[points]
        yields = np.empty((len(start), *long.shape))
        _fit(start, weights, gap, long, short, yields)
        return yields


@kernel
def _fit(
    start: Floats, weights: Floats, gap: Floats, long: Floats, short: Floats, yields: Floats
) -> int:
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

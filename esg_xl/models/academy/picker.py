"""Pick a subset: rank by significance from high to low, and take the middle of each stratum.

significance = sqrt(sum for t = 1..T of the product for m = 1..t of (1 + i(m)/2)^(-0.33333333333))

with i the 20-year rate and T = min(360, months projected).
"""

import math

import numpy as np

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.elementary import exp, log
from esg_xl.numerics.kernels import kernel

HORIZON = 360
_POWER = 0.33333333333  # The workbook's third.


def significance(long_rates: Floats, root: float = 1 / _POWER) -> Floats:
    """Return the significance of each row of monthly 20-year rates. Month 0 is not used."""
    measures = np.empty(len(long_rates))
    months = min(HORIZON, long_rates.shape[1] - 1)
    _significance(np.ascontiguousarray(long_rates), root, np.empty(months), measures)
    return measures


def ranked(numbers: Integers, measures: Floats) -> Integers:
    """Return the scenario numbers from the highest measure to the lowest. Ties go by number."""
    return numbers[np.lexsort((numbers, -measures))]


def middles(in_rank_order: Integers, size: int) -> Integers:
    """Return the middle scenario of each of `size` equal strata."""
    # Counted from 1, the ranks N/2k, 3N/2k, ..., rounded up where they are not whole.
    ranks = -(-np.arange(1, 2 * size, 2) * len(in_rank_order) // (2 * size))
    return in_rank_order[ranks - 1]


def pick(numbers: Integers, measures: Floats, size: int) -> Integers:
    """Return a subset's scenario numbers in ascending order, as the Academy's workbook lists them.

    >>> pick(np.arange(1, 21), np.arange(20.0), 2)
    array([ 6, 16])
    """
    return np.sort(middles(ranked(numbers, measures), size))


@kernel
def _significance(long_rates: Floats, root: float, factors: Floats, measures: Floats) -> int:
    """Fill `measures`. `factors` is working space for one path's monthly discount factors."""
    for s in range(len(measures)):
        for m in range(len(factors)):
            factors[m] = -log(1 + long_rates[s, m + 1] / 2) / root
        for m in range(len(factors)):
            factors[m] = exp(factors[m])
        product, total = 1.0, 0.0
        for m in range(len(factors)):
            product *= factors[m]
            total += product
        measures[s] = math.sqrt(total)
    return 0

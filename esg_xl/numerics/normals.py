"""Turn uniforms into standard normals by Acklam's rational approximation, with no refinement.

0.02425 <= p <= 0.97575, q = p - 0.5:   z = q A(q^2) / B(q^2)
below, t = sqrt(-2 ln p):               z = C(t) / D(t)
above:                                  minus that, with 1 - p for p
"""

import math

import numpy as np

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.elementary import log
from esg_xl.numerics.kernels import INDEX, inline, kernel

# From the highest power down. D is padded to six terms.
# fmt: off
_A = (-39.6968302866538, 220.946098424521, -275.928510446969, 138.357751867269,
      -30.6647980661472, 2.50662827745924)
_B = (-54.4760987982241, 161.585836858041, -155.698979859887, 66.8013118877197,
      -13.2806815528857, 1.0)
_C = (-7.78489400243029e-3, -0.322396458041136, -2.40075827716184, -2.54973253934373,
      4.37466414146497, 2.93816398269878)
_D = (0.0, 7.78469570904146e-3, 0.32246712907004, 2.445134137143, 3.75440866190742, 1.0)
# fmt: on
_BITS = 64  # The values are searched for tails this many at a time, with a bit for each.


def inverse_normal(uniforms: Floats) -> Floats:
    """Return the standard normal value at each of these cumulative probabilities.

    >>> inverse_normal(np.array([[0.01, 0.5, 0.9]])).round(4)
    array([[-2.3263,  0.    ,  1.2816]])
    """
    normals = np.empty_like(uniforms)
    by_scenario = uniforms.reshape(len(uniforms), -1)
    width = by_scenario.shape[1]
    tail_places = np.empty(width, dtype=np.int64)
    tail_values = np.empty(width)
    _inverse_normal(by_scenario, tail_places, tail_values, normals.reshape(by_scenario.shape))
    return normals


@inline
def _polynomial(c: tuple[float, ...], x: float) -> float:
    """Return a polynomial of degree five at x, with its coefficients from the highest power."""
    return ((((c[0] * x + c[1]) * x + c[2]) * x + c[3]) * x + c[4]) * x + c[5]


@kernel
def _inverse_normal(p: Floats, places: Integers, tails: Floats, z: Floats) -> int:
    """Fill `z` with the normals of `p`. `places` and `tails` are working space for one row."""
    # The tails are gathered and done apart, so that both formulas run in loops with no branch.
    for s in range(p.shape[0]):
        for i in range(p.shape[1]):
            q = p[s, i] - 0.5
            z[s, i] = q * _polynomial(_A, q * q) / _polynomial(_B, q * q)
        count = np.uint64(0)
        for first in range(0, p.shape[1], _BITS):
            marks = np.int64(0)  # A bit for each value that is in a tail.
            for i in range(min(_BITS, p.shape[1] - first)):
                value = p[s, (first & INDEX) + i]
                marks |= np.int64((value < 0.02425) | (value > 0.97575)) << i
            while marks:
                # The place of the lowest bit that is set is its exponent as a float.
                exponent = np.float64(marks & -marks).view(np.int64) >> 52 & 0x7FF
                places[count] = first + exponent - 1023
                count += np.uint64(1)
                marks &= marks - 1
        for k in range(np.int64(count)):
            tails[k] = p[s, places[k]]
        for k in range(np.int64(count)):
            upper = tails[k] > 0.5
            t = math.sqrt(-2 * log(1 - tails[k] if upper else tails[k]))
            lower_tail = _polynomial(_C, t) / _polynomial(_D, t)
            tails[k] = -lower_tail if upper else lower_tail
        for k in range(np.int64(count)):
            z[s, places[k]] = tails[k]
    return 0

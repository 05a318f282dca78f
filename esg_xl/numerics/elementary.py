"""Calculate exp and log with +, -, * and / alone.

Those four operations round the same way on every machine, whereas each system's maths library has
its own last bit. So a manifest's hashes do not depend on where the set was made. The two functions
also vectorise, which a call into the library prevents. Both are within two units in the last place
of the exact value.
"""

import math

import numpy as np

from esg_xl.numerics.kernels import inline

# ln 2 in two parts. The first ends in 21 zero bits, so its multiples are exact.
_LN2_HIGH = 0.6931471803691238
_LN2_LOW = 1.9082149292705877e-10
_LOG2_E = 1.4426950408889634
# Adding this rounds to a whole number, and leaves it in the low bits with the exponent's bias.
_ROUNDER = 1.5 * 2.0**52 + 1023
_ROOT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_TAYLOR = tuple(1 / math.factorial(n) for n in range(14))


@inline
def exp(x: float) -> float:
    """Return e**x as 2**k * e**r, with e**r from its Taylor series."""
    rounded = x * _LOG2_E + _ROUNDER
    k = rounded - _ROUNDER
    r = (x - k * _LN2_HIGH) - k * _LN2_LOW
    c = _TAYLOR
    r2 = r * r
    r4 = r2 * r2
    # Grouped so that the three parts are worked out side by side.
    low = (c[2] + c[3] * r) + (c[4] + c[5] * r) * r2
    middle = (c[6] + c[7] * r) + (c[8] + c[9] * r) * r2
    high = (c[10] + c[11] * r) + (c[12] + c[13] * r) * r2
    series = 1.0 + (r + r2 * (low + r4 * (middle + r4 * high)))
    two_to_k = np.int64((np.float64(rounded).view(np.int64) & 0x7FF) << 52).view(np.float64)
    result = series * float(two_to_k)
    result = math.inf if x > 709.0 else result
    return 0.0 if x < -708.0 else result


@inline
def log(x: float) -> float:
    """Return ln x as k ln 2 + 2 atanh(s), or NaN unless x is positive and of ordinary size."""
    bits = np.float64(x).view(np.int64)
    k = (bits - _ROOT_HALF_BITS) >> 52
    f = float(np.int64(bits - (k << 52)).view(np.float64)) - 1.0
    s = f / (2.0 + f)
    s2 = s * s
    s4 = s2 * s2
    s8 = s4 * s4
    low = (2 / 3 + 2 / 5 * s2) + (2 / 7 + 2 / 9 * s2) * s4
    middle = (2 / 11 + 2 / 13 * s2) + (2 / 15 + 2 / 17 * s2) * s4
    high = 2 / 19 + 2 / 21 * s2
    tail = s2 * (low + s8 * (middle + s8 * high))
    twos = float(np.int32(k))
    result = twos * _LN2_HIGH + (f - (s * (f - tail) - twos * _LN2_LOW))
    return result if (x > 1e-307) & (x < math.inf) else math.nan

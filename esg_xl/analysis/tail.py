"""The conditional tail expectation of N results at level p, with k = N (1 - p).

    CTE            = the mean of the k worst, the last weighted by its fraction if k is not whole
    VaR            = the least bad value in that tail
    standard error = sqrt((sample variance of the tail + p (CTE - VaR)^2) / k)

The standard error is Manistre and Hancock's (2005), and assumes independent scenarios.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from esg_xl.numerics.arrays import Floats, Integers

DEFAULT_LEVEL = 0.7


@dataclass(frozen=True)
class Tail:
    """The worst results of a list, and the measures that are taken of them."""

    cte: float
    var: float
    standard_error: float
    """NaN where k is 1 or less, since one value has no variance."""
    size: float
    """k, the number of results in the tail, which need not be whole."""
    rows: Integers
    """The tail's positions among the results, worst first. Equal results keep their order."""
    weights: Floats
    """1 for each row, but a fraction for the last row where k is not whole."""


def tail_size(count: int, level: float) -> float:
    """Return k, the number of results in the tail, calculated without rounding error.

    In floats 1000 * (1 - 0.7) is 300.00000000000006, which would make the 301st value the VaR.

    >>> tail_size(1000, 0.7), tail_size(16, 0.7)
    (300.0, 4.8)
    """
    return float(count * (1 - Fraction(level).limit_denominator(10**9)))


def tail(values: Floats, level: float = DEFAULT_LEVEL, *, smaller_is_worse: bool = False) -> Tail:
    """Return the tail of one or more finite values, at a level from 0 to under 1.

    >>> worst = tail(np.arange(1.0, 11), 0.7)
    >>> worst.cte, worst.var, round(worst.standard_error, 4)
    (9.0, 8.0, 0.7528)
    """
    k = tail_size(len(values), level)
    rows = _lowest_first(values if smaller_is_worse else -values, math.ceil(k))
    worst = values[rows]
    weights = np.minimum(k - np.arange(len(rows)), 1)
    var = float(worst[-1])
    # Measured from the VaR, so that a tail of equal values gives exactly that value.
    cte = var + _exact_sum(weights * (worst - var)) / k
    variance = _exact_sum(weights * (worst - cte) ** 2) / (k - 1) if k > 1 else math.nan
    error = math.sqrt((variance + level * (cte - var) ** 2) / k)
    return Tail(cte, var, error, k, rows, weights)


def level_label(level: float) -> str:
    """Return a level as actuaries write it.

    >>> level_label(0.7), level_label(0.995)
    ('70', '99.5')
    """
    return f"{100 * level:.10g}"


def cte_name(level: float) -> str:
    """Return the name of the CTE at a level, such as "CTE 70"."""
    return f"CTE {level_label(level)}"


def _lowest_first(keys: Floats, count: int) -> Integers:
    """Return the positions of the lowest keys, in order. The other keys need not be sorted."""
    highest_taken = np.partition(keys, count - 1)[count - 1]
    candidates = np.flatnonzero(keys <= highest_taken)
    return candidates[np.argsort(keys[candidates], kind="stable")[:count]]


def _exact_sum(terms: Floats) -> float:
    return math.fsum(terms.tolist())

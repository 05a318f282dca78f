"""Draw the Academy's uniform random numbers.

They come from three linear congruential generators feeding a 97-slot shuffle table.
Scenario n draws its rates from seed n + 199 and its funds from seed n + 10199.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.kernels import inline, kernel

GENERATORS = ("academy", "philox")


class Stream(NamedTuple):
    """The random numbers of the rates or of the funds: how many a month, and their seeds."""

    shocks: int
    seed_offset: int
    philox_stream: int


RATE_STREAM = Stream(shocks=3, seed_offset=199, philox_stream=0)
FUND_STREAM = Stream(shocks=11, seed_offset=10_199, philox_stream=1)

# Modulus, multiplier, increment: x' = (multiplier x + increment) mod modulus.
_X1 = (259_200, 7_141, 54_773)
_X2 = (134_456, 8_121, 28_411)
_X3 = (243_000, 4_561, 51_349)
_SLOTS = 97


def academy_uniforms(numbers: Integers, stream: Stream, months: int) -> Floats:
    """Return these scenarios' uniforms, scenario by shock by month."""
    draws = stream.shocks * months
    uniforms = np.empty((len(numbers), stream.shocks, months))
    unshuffled = np.empty(_SLOTS + draws)
    slots = np.empty(draws, dtype=np.uint32)
    _shuffled(numbers + stream.seed_offset, _leaps(_SLOTS + draws), unshuffled, slots, uniforms)
    return uniforms


@lru_cache(8)
def _leaps(steps: int) -> Floats:
    """Return the multipliers and increments that take each generator many steps at once.

    Column k stands for k + 1 steps. With these no draw waits for the one before it, and the
    processor does several at a time.
    """
    leaps = np.empty((6, steps))
    _fill_leaps(np.array([_X1, _X2, _X3], dtype=np.int64), leaps)
    return leaps


@kernel
def _fill_leaps(generators: Integers, leaps: Floats) -> int:
    """Fill a row of multipliers and a row of increments for each generator."""
    for g in range(len(generators)):
        modulus, multiplier, increment = generators[g, 0], generators[g, 1], generators[g, 2]
        a, c = np.int64(1), np.int64(0)
        for k in range(leaps.shape[1]):
            a, c = a * multiplier % modulus, (c * multiplier + increment) % modulus
            leaps[2 * g, k], leaps[2 * g + 1, k] = a, c
    return 0


@inline
def _quotient(whole: float, divisor: int) -> float:
    """Return whole // divisor, exactly, for a whole number below 2**40.

    Adding a half keeps the rounding error clear of the next multiple of the divisor.
    """
    return float(np.int32((whole + 0.5) * (1 / divisor)))


@inline
def _leap(x: float, multiplier: float, increment: float, modulus: int) -> float:
    """Return (multiplier x + increment) mod modulus."""
    whole = multiplier * x + increment
    return whole - modulus * _quotient(whole, modulus)


@kernel
def _shuffled(
    seeds: Integers, leaps: Floats, u: Floats, slots: NDArray[np.uint32], uniforms: Floats
) -> int:
    """Fill `uniforms` with each seed's draws, in the order that the shuffle table gives them.

    The first 97 of `u` are the shuffle table, and the rest refill it, one for each draw.
    """
    scenarios, shocks, months = uniforms.shape
    for s in range(scenarios):
        seeded = (_X1[1] * (54_773 - seeds[s]) + _X1[2]) % _X1[0]
        x2 = float(seeded % _X2[0])
        seeded = (_X1[1] * seeded + _X1[2]) % _X1[0]
        x1, x3 = float(seeded), float(seeded % _X3[0])
        for k in range(len(u)):
            new_x1 = _leap(x1, leaps[0, k], leaps[1, k], _X1[0])
            new_x2 = _leap(x2, leaps[2, k], leaps[3, k], _X2[0])
            # These literals, not the exact reciprocals of the moduli.
            new_u = (new_x1 + new_x2 * 7.4373773e-6) * 3.8580247e-6
            outside = (k >= _SLOTS) & ((new_u <= 0) | (new_u >= 1))
            u[k] = 1 + float(np.int32(new_u)) - new_u if outside else new_u
        for k in range(len(slots)):
            new_x3 = _leap(x3, leaps[4, k], leaps[5, k], _X3[0])
            slots[k] = np.int32(_quotient(_SLOTS * new_x3, _X3[0]))
        draw = np.uint64(0)
        for m in range(months):
            for shock in range(shocks):
                slot = slots[draw]
                uniforms[s, shock, m], u[slot] = u[slot], u[draw + np.uint64(_SLOTS)]
                draw += np.uint64(1)
    return 0

"""The Academy's uniform random numbers, scenario by shock by month.

They come from three linear congruential generators feeding a 97-slot shuffle table.
Scenario n draws its rates from seed n + 199 and its funds from seed n + 10199.
"""

from typing import NamedTuple

import numpy as np

from esg_xl.core.arrays import Floats, Integers
from esg_xl.core.kernels import inline, kernel

# Beyond this the rate seeds would run into the fund seeds.
FULL_SET = 10_000
GENERATORS = ("academy", "philox")


class Stream(NamedTuple):
    shocks: int
    seed_offset: int
    philox_stream: int


RATE_STREAM = Stream(shocks=3, seed_offset=199, philox_stream=0)
FUND_STREAM = Stream(shocks=11, seed_offset=10_199, philox_stream=1)

# Modulus, multiplier, increment. Unsigned, which makes the remainders cheap.
_X1 = (np.uint64(259_200), np.uint64(7_141), np.uint64(54_773))
_X2 = (np.uint64(134_456), np.uint64(8_121), np.uint64(28_411))
_X3 = (np.uint64(243_000), np.uint64(4_561), np.uint64(51_349))
_SLOTS = np.uint64(97)


def academy_uniforms(numbers: Integers, stream: Stream, months: int) -> Floats:
    uniforms = np.empty((len(numbers), stream.shocks, months))
    _shuffled(numbers + stream.seed_offset, np.empty(int(_SLOTS)), uniforms)
    return uniforms


@inline
def _step(x: np.uint64, generator: tuple[np.uint64, np.uint64, np.uint64]) -> np.uint64:
    modulus, multiplier, increment = generator
    # The product fits 32 bits; saying so spares a 128-bit multiplication.
    return np.uint64(np.uint32(multiplier * x + increment)) % modulus


@inline
def _uniform(x1: np.uint64, x2: np.uint64) -> float:
    # These literals, not the exact reciprocals of the moduli.
    return (float(x1) + float(x2) * 7.4373773e-6) * 3.8580247e-6


@kernel
def _shuffled(seeds: Integers, table: Floats, uniforms: Floats) -> int:
    scenarios, shocks, months = uniforms.shape
    for s in range(scenarios):
        x1 = _step(np.uint64(54_773 - seeds[s]), _X1)
        x2 = x1 % _X2[0]
        x1 = _step(x1, _X1)
        x3 = x1 % _X3[0]
        for slot in range(len(table)):
            x1, x2 = _step(x1, _X1), _step(x2, _X2)
            table[slot] = _uniform(x1, x2)
        for m in range(months):
            for shock in range(shocks):
                x1, x2, x3 = _step(x1, _X1), _step(x2, _X2), _step(x3, _X3)
                j = _SLOTS * x3 // _X3[0]
                uniforms[s, shock, m] = table[j]
                u = _uniform(x1, x2)
                table[j] = u if 0 < u < 1 else 1 + int(u) - u
    return 0

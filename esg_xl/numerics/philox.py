"""Draw uniforms from numpy's Philox, keyed so that no scenario depends on its neighbours."""

import numpy as np
from numpy.typing import NDArray

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.kernels import kernel

HIGHEST_SEED = 10**15  # A cell holds fifteen digits.


def philox_uniforms(numbers: Integers, shocks: int, months: int, seed: int, stream: int) -> Floats:
    """Return uniforms, scenario by shock by month, keyed by the seed and each scenario's number.

    Only the generator's raw bits are used, which numpy never changes.
    """
    generator = np.random.Philox(key=0)
    state = generator.state
    state["state"]["counter"][3] = stream
    bits = np.empty((len(numbers), months * shocks), dtype=np.uint64)
    for row, number in enumerate(numbers):
        state["state"]["key"][:] = seed, int(number)
        generator.state = state
        bits[row] = generator.random_raw(bits.shape[1])
    uniforms = np.empty((len(numbers), shocks, months))
    _to_uniforms(bits.reshape(-1, months, shocks), uniforms)
    return uniforms


@kernel
def _to_uniforms(bits: NDArray[np.uint64], uniforms: Floats) -> int:
    """Turn each word into the middle of one of 2**52 equal cells, which is never 0 or 1."""
    scenarios, shocks, months = uniforms.shape
    for s in range(scenarios):
        for shock in range(shocks):
            for m in range(months):
                cell = np.int64(bits[s, m, shock] >> np.uint64(12))
                uniforms[s, shock, m] = (cell + 0.5) * 2.0**-52
    return 0

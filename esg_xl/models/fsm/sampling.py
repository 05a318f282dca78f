"""Latin hypercube uniforms: for each shock and month, one draw in each of N equal strata.

Each draw is kept as one 32-bit whole number, so that any path can be looked up later. scipy's
sampler would hold twice the memory, and does not promise the same numbers in its next version.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.kernels import kernel
from esg_xl.numerics.parallel import in_order, worker_count

SAMPLINGS = ("latin", "monte-carlo")
MOST_LATIN_DRAWS = 200_000_000
MOST_LATIN_PATHS = 1_000_000


class LatinHypercube:
    def __init__(self, paths: int, shocks: int, months: int, seed: int) -> None:
        self._cells = 2**32 // paths  # Within a stratum.
        self._draws = np.empty((shocks, months, paths), dtype=np.uint32)
        list(
            in_order((partial(self._fill, seed, shock) for shock in range(shocks)), worker_count())
        )

    def _fill(self, seed: int, shock: int) -> None:
        generator = np.random.PCG64([seed, shock])
        for draws in self._draws[shock]:
            _stratify(generator.random_raw(len(draws)), self._cells, draws)

    def uniforms(self, numbers: Integers) -> Floats:
        """Path by shock by month."""
        shocks, months, paths = self._draws.shape
        uniforms = np.empty((len(numbers), shocks, months))
        by_path = uniforms.reshape(len(numbers), -1)
        _look_up(self._draws.reshape(-1, paths), numbers - 1, float(paths * self._cells), by_path)
        return uniforms


@kernel
def _stratify(bits: NDArray[np.uint64], cells: int, draws: NDArray[np.uint32]) -> int:
    """A Fisher-Yates shuffle: half of each word places a stratum, half a draw within it."""
    half = np.uint64(32)
    for stratum in range(len(draws)):
        place = (bits[stratum] >> half) * np.uint64(stratum + 1) >> half
        within = (bits[stratum] & np.uint64(0xFFFFFFFF)) * np.uint64(cells) >> half
        draws[stratum] = draws[place]
        draws[place] = np.uint64(stratum * cells) + within
    return 0


@kernel
def _look_up(draws: NDArray[np.uint32], paths: Integers, scale: float, uniforms: Floats) -> int:
    for row in range(len(draws)):
        for s in range(len(paths)):
            uniforms[s, row] = (draws[row, paths[s]] + 0.5) / scale
    return 0

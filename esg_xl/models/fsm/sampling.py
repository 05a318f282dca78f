"""Draw Latin hypercube uniforms: for each shock and month, one in each of N equal strata.

Each draw is kept as one 32-bit whole number, so that any path can be looked up later. scipy's
sampler would hold twice the memory, and does not promise the same numbers in its next version.
"""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from esg_xl.core.errors import InputError
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.kernels import kernel
from esg_xl.numerics.parallel import in_order, worker_count

SAMPLINGS = ("latin", "monte-carlo")
MOST_LATIN_DRAWS = 200_000_000
MOST_LATIN_PATHS = 1_000_000


class LatinHypercube:
    """All the draws of a run, made at once because each depends on the number of paths."""

    def __init__(self, paths: int, shocks: int, months: int, seed: int) -> None:
        self._cells = 2**32 // paths  # The number of values that a draw can take in its stratum.
        self._draws = np.empty((shocks, months, paths), dtype=np.uint32)
        tasks = [partial(self._fill, seed, shock) for shock in range(shocks)]
        list(in_order(tasks, worker_count()))

    def _fill(self, seed: int, shock: int) -> None:
        """Draw one shock for every month and path."""
        generator = np.random.PCG64([seed, shock])
        for draws in self._draws[shock]:
            _stratify(generator.random_raw(len(draws)), self._cells, draws)

    def uniforms(self, numbers: Integers) -> Floats:
        """Return the uniforms of these paths, counted from 1, as path by shock by month."""
        shocks, months, paths = self._draws.shape
        if numbers.size and not 1 <= numbers.min() <= numbers.max() <= paths:
            raise InputError(
                "numbers",
                f"the run has paths 1 to {paths:,}. Choose among those.",
                code="no-such-scenario",
            )
        uniforms = np.empty((len(numbers), shocks, months))
        by_path = uniforms.reshape(len(numbers), -1)
        _look_up(self._draws.reshape(-1, paths), numbers - 1, float(paths * self._cells), by_path)
        return uniforms


@kernel
def _stratify(bits: NDArray[np.uint64], cells: int, draws: NDArray[np.uint32]) -> int:
    """Put one draw in each stratum, in the order of a Fisher-Yates shuffle.

    Half of each random word places a stratum, and the other half places the draw within it.
    """
    half = np.uint64(32)
    for stratum in range(len(draws)):
        place = (bits[stratum] >> half) * np.uint64(stratum + 1) >> half
        within = (bits[stratum] & np.uint64(0xFFFFFFFF)) * np.uint64(cells) >> half
        draws[stratum] = draws[place]
        draws[place] = np.uint64(stratum * cells) + within
    return 0


@kernel
def _look_up(draws: NDArray[np.uint32], paths: Integers, scale: float, uniforms: Floats) -> int:
    """Fill `uniforms` with the stored draws of these paths, scaled to lie between 0 and 1."""
    for row in range(len(draws)):
        for s in range(len(paths)):
            uniforms[s, row] = (draws[row, paths[s]] + 0.5) / scale
    return 0

"""Turn independent normals into correlated ones."""

import math
from collections.abc import Sequence

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.kernels import kernel

# A smaller variance than this is rounding error: the shock is a mix of the earlier ones.
_LEAST_VARIANCE = 1e-12


def cholesky(matrix: Sequence[Sequence[float]], names: Sequence[str], field: str) -> Floats:
    """Return a correlation matrix's lower Cholesky factor. Only its lower triangle is read.

    numpy's routine is not used: its last bit depends on the machine, and it cannot name the row
    at fault.
    """
    factor = np.zeros((len(names), len(names)))
    for row, name in enumerate(names):
        for column in range(row + 1):
            rest = matrix[row][column] - math.fsum(factor[row, :column] * factor[column, :column])
            if column < row:
                factor[row, column] = rest / factor[column, column]
            elif rest > _LEAST_VARIANCE:
                factor[row, row] = math.sqrt(rest)
            else:
                raise InputError(
                    field,
                    f"the correlations of {name} with {', '.join(names[:row])} are impossible "
                    "together (the matrix is not positive definite). Move them nearer to zero.",
                    code="impossible-correlations",
                )
    return factor


def correlate(normals: Floats, factor: Floats) -> Floats:
    """Return independent normals, scenario by shock by month, times a lower Cholesky factor."""
    shocks = normals.shape[1]
    if factor.shape != (shocks, shocks):
        raise ValueError(f"{shocks} shocks cannot be correlated by a factor of {factor.shape}")
    correlated = np.empty_like(normals)
    _correlate(normals, factor, correlated)
    return correlated


@kernel
def _correlate(z: Floats, factor: Floats, w: Floats) -> int:
    """Fill `w` with the product of `factor` and `z`, for each scenario and month."""
    scenarios, shocks, months = z.shape
    for s in range(scenarios):
        for row in range(shocks):
            weight = factor[row, 0]
            for m in range(months):
                w[s, row, m] = weight * z[s, 0, m]
            # Three terms to a pass, added in the same order as one by one.
            for j in range(1, row - 1, 3):
                a, b, c = factor[row, j], factor[row, j + 1], factor[row, j + 2]
                for m in range(months):
                    total = w[s, row, m] + a * z[s, j, m]
                    w[s, row, m] = total + b * z[s, j + 1, m] + c * z[s, j + 2, m]
            # The one or two terms that do not fill a pass.
            for j in range(row - row % 3 + 1, row + 1):
                weight = factor[row, j]
                for m in range(months):
                    w[s, row, m] += weight * z[s, j, m]
    return 0

"""The types of the arrays that the models and kernels exchange."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Bytes = NDArray[np.uint8]
Records = NDArray[Any]
"""Rows of named floats. numpy's types cannot describe a record's fields."""


def records(rows: Sequence[Mapping[str, float]]) -> Records:
    """Return rows of named floats as a record array, so that a kernel can write `p.Beta1`."""
    fields = np.dtype((np.record, [(name, np.float64) for name in rows[0]]))
    return np.array([tuple(row.values()) for row in rows], dtype=fields)

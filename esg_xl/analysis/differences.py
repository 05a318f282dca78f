"""Count and locate the differences between two sets' values of a series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.numerics.arrays import Floats, Integers


@dataclass
class Differences:
    """How one series differs between two sets. The fields' names are JSON keys and columns.

    A scenario or month is None where there is no difference to point at.
    """

    series: str
    cells: int = 0
    differing: int = 0
    largest: float = 0.0
    largest_scenario: int | None = None
    largest_month: int | None = None
    beyond: int = 0
    """The cells that differ by more than the tolerance. The `first_` fields describe the first."""
    first_scenario: int | None = None
    first_month: int | None = None
    first_a: float | None = None
    first_b: float | None = None

    def add(
        self, a: Floats, b: Floats, numbers: Integers, months: Sequence[int], tolerance: Floats
    ) -> None:
        """Compare more scenarios. `tolerance` is one figure for all cells, or one for each cell."""
        self.cells += a.size
        differing = int(np.count_nonzero(a != b))
        if not differing:
            return
        self.differing += differing

        gap = np.abs(a - b)
        row, column = divmod(int(gap.argmax()), len(months))
        if gap[row, column] > self.largest:
            self.largest = float(gap[row, column])
            self.largest_scenario = int(numbers[row])
            self.largest_month = months[column]

        # 0.04731 - 0.04730 is not quite 0.00001 in floats, and must count as one unit.
        slack = 2 * np.spacing(np.maximum(np.abs(a), np.abs(b))) if tolerance.any() else 0
        is_beyond = gap > tolerance + slack
        self.beyond += int(is_beyond.sum())
        if self.first_scenario is None and is_beyond.any():
            row, column = np.argwhere(is_beyond)[0]
            self.first_scenario = int(numbers[row])
            self.first_month = months[column]
            self.first_a = float(a[row, column])
            self.first_b = float(b[row, column])

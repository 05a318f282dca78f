"""Correlations between any series, gathered as a set's chunks go by."""

from collections.abc import Sequence

import numpy as np

from esg_xl.analysis.statistics import LONG_RATE, SHORT_RATE
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk

# A smaller variance than this is rounding error, in a series that does not vary.
_LEAST_VARIANCE = 1e-16


class Correlations:
    """Gathers Pearson's correlations. Call it with each chunk, then ask for `matrix()`.

    They are taken across scenarios at one `month`, or else pooled over scenarios and time steps.
    With `changes`, a fund counts by its simple return over a step, and any other series by its
    change. When pooled, a fund always counts by its return, since wealth grows with time alone.
    """

    def __init__(
        self, info: SetInfo, names: Sequence[str], month: int | None = None, changes: bool = False
    ) -> None:
        self.names = list(names)
        self.month = month
        self.changes = changes
        self.by_return: list[str] = []
        """The series that count by their returns."""
        if changes or month is None:
            self.by_return = [name for name in names if info.is_fund(name)]
        self.step = info.months[1] - info.months[0] if len(info.months) > 1 else 1
        """The months in a time step."""

        if month is None:
            self._now = slice(1, None)
            self._before = slice(-1)
        else:
            column = info.column(month)
            self._now = slice(column, column + 1)
            self._before = slice(column - 1, column)
        self._count = 0
        self._origin: Floats | None = None
        self._sums = np.zeros(len(names))
        self._products = np.zeros((len(names), len(names)))

    def __call__(self, chunk: Chunk) -> None:
        if len(self.names) < 2:
            return
        with np.errstate(all="ignore"):
            values = np.array([self._sample(chunk, name).ravel() for name in self.names])
        is_defined = np.isfinite(values).all(axis=0)  # Wealth may have been rounded to zero.
        if not is_defined.all():
            values = values[:, is_defined]
        if not values.size:
            return
        if self._origin is None:  # Sums of squares about a near value lose no digits.
            self._origin = values[:, :1].copy()
        values -= self._origin
        self._count += values.shape[1]
        self._sums += values.sum(axis=1)
        self._products += values @ values.T

    def matrix(self) -> Floats:
        """Return the correlations in the order of `names`. A series that does not vary has NaN."""
        with np.errstate(all="ignore"):
            covariance = self._products - np.outer(self._sums, self._sums) / self._count
            variance = covariance.diagonal()
            varies = variance > _LEAST_VARIANCE * self._count
            deviation = np.sqrt(np.where(varies, variance, np.nan))
            matrix: Floats = covariance / np.outer(deviation, deviation)
        return matrix

    def _sample(self, chunk: Chunk, name: str) -> Floats:
        """Return the levels, changes or returns by which a series counts."""
        if name in chunk.series:
            paths = chunk.series[name]
        else:
            paths = chunk.series[LONG_RATE] - chunk.series[SHORT_RATE]  # The spread.
        if name in self.by_return:  # One more than the return, which correlates alike.
            return paths[:, self._now] / paths[:, self._before]
        if self.changes:
            return paths[:, self._now] - paths[:, self._before]
        return paths[:, self._now]

"""Statistics across scenarios, as Excel's PERCENTILE.INC, STDEV.S, SKEW and KURT define them."""

import math
from collections.abc import Sequence

import numpy as np

from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import SPREAD
from esg_xl.scenarios.source import HeldSet

USUAL_YEARS = (1, 5, 10, 20, 30)
PERCENTILES = {
    "min": 0,
    "p1": 1,
    "p5": 5,
    "p10": 10,
    "p15": 15,
    "median": 50,
    "p90": 90,
    "p95": 95,
    "p99": 99,
    "max": 100,
}
SHAPE = ("skew", "kurt", "dispersion")
"""The statistics that are plain numbers, even when the series is a rate."""
BELOW = "below"
"""The name of the statistic that is the share of scenarios below a value."""
LONG_RATE = "UST_20y"
SHORT_RATE = "UST_1y"
SPREAD_OF = (LONG_RATE, SHORT_RATE)
"""The spread is the first of these series less the second."""

Statistics = dict[str, dict[int, dict[str, float]]]
"""Figures by series, then month, then statistic. They are NaN where Excel would give #DIV/0!."""


def percentiles(values: Floats, points: Sequence[float]) -> Floats:
    """Return PERCENTILE.INC down the first axis, for points from 0 to 100.

    One sort is several times quicker than np.percentile.

    >>> percentiles(np.array([4.0, 1, 2]), [0, 75]).tolist()
    [1.0, 3.0]
    """
    ordered = np.sort(values.T)
    ranks = np.array(points) / 100 * (len(values) - 1)
    below = ranks.astype(int)
    low = ordered[..., below]
    high = ordered[..., np.minimum(below + 1, len(values) - 1)]
    interpolated: Floats = (low + (high - low) * (ranks - below)).T
    return interpolated


def describe(values: Floats, below: float | None = None) -> dict[str, float]:
    """Return every statistic of a sample by name, with the share under `below` if that is given.

    >>> {k: round(v, 4) for k, v in describe(np.array([1.0, 2, 3, 10])).items() if "s" in k}
    {'stdev': 4.0825, 'skew': 1.7636, 'dispersion': 1.95}
    """
    n = len(values)
    quantiles = percentiles(values, list(PERCENTILES.values())).tolist()
    figures = dict(zip(PERCENTILES, quantiles, strict=True))
    varies = figures["max"] > figures["min"]
    # The mean of equal values is taken exactly, so that their standard deviation is 0.
    mean = float(values.mean()) if varies else figures["min"]
    stdev = math.sqrt(((values - mean) ** 2).sum() / (n - 1)) if n > 1 else math.nan
    figures["mean"] = mean
    figures["stdev"] = stdev
    figures["skew"] = math.nan
    figures["kurt"] = math.nan
    if varies:
        z = (values - mean) / stdev
        squares = z * z
        if n > 2:
            figures["skew"] = float((squares * z).sum()) * n / ((n - 1) * (n - 2))
        if n > 3:
            fourth = float((squares * squares).sum()) * n * (n + 1) / (n - 1)
            figures["kurt"] = (fourth - 3 * (n - 1) ** 2) / ((n - 2) * (n - 3))
    figures["dispersion"] = (figures["p95"] - figures["p5"]) / mean if mean else math.nan
    if below is not None:
        figures[BELOW] = float((values < below).mean())
    return figures


def usual_months(months: Sequence[int]) -> list[int]:
    """Return the ends of years 1, 5, 10, 20 and 30 that are among these months, and the last."""
    year_ends = {12 * year for year in USUAL_YEARS if 12 * year in months}
    return sorted(year_ends | {months[-1]})


def has_spread(names: Sequence[str]) -> bool:
    """Return whether the spread can be calculated from these series, and is not one of them."""
    return set(SPREAD_OF) <= set(names) and SPREAD not in names


def values_of(scenarios: HeldSet, name: str) -> Floats:
    """Return the values of a set's series or of its spread, scenario by time."""
    if name == SPREAD and has_spread(scenarios.names):
        return scenarios[LONG_RATE] - scenarios[SHORT_RATE]
    return scenarios[name]


def statistics(
    scenarios: HeldSet, names: Sequence[str], months: Sequence[int], below: float | None = None
) -> Statistics:
    """Return the statistics of these series at these months."""
    columns = {month: scenarios.info.column(month) for month in months}
    figures: Statistics = {}
    for name in names:
        values = values_of(scenarios, name)
        figures[name] = {
            month: describe(values[:, column], below) for month, column in columns.items()
        }
    return figures

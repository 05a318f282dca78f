"""Find one set's paths in another by their values, whatever manifests and numbers say."""

import numpy as np

from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.source import HeldSet

NOT_FOUND = -1
# Sets that share this many of their paths have all but the same tails.
_MOSTLY = 0.9
# A set may have been rounded to the usual five decimals on its way here, whatever it has now.
_LEAST_TOLERANCE = 2e-5


def rows_alike(a: Floats, b: Floats, tolerance: float) -> int:
    """Return how many rows of one array agree with the same row of the other."""
    rows = min(len(a), len(b))
    return int((np.abs(a[:rows] - b[:rows]) <= tolerance).all(axis=1).sum())


def find_rows(sought: Floats, among: Floats, tolerance: float) -> Integers:
    """Return, for each row sought, the nearest row of `among` within the tolerance, or NOT_FOUND.

    Each row of `among` is used once at most.

    >>> find_rows(np.array([[1.0, 5], [1, 9], [1, 2]]), np.array([[1.0, 2], [1, 5]]), 0.1).tolist()
    [1, -1, 0]
    """
    # Only rows whose last value is near enough are candidates, and sorting finds those quickly.
    order = np.argsort(among[:, -1], kind="stable")
    firsts = np.searchsorted(among[order, -1], sought[:, -1] - tolerance, "left")
    lasts = np.searchsorted(among[order, -1], sought[:, -1] + tolerance, "right")
    matches = np.full(len(sought), NOT_FOUND, dtype=np.int64)
    is_free = np.ones(len(among), dtype=bool)
    for row in np.flatnonzero(lasts > firsts):
        candidates = order[firsts[row] : lasts[row]]
        candidates = candidates[is_free[candidates]]
        gaps = np.abs(among[candidates] - sought[row]).max(axis=1)
        if candidates.size and gaps.min() <= tolerance:
            matches[row] = candidates[gaps.argmin()]
            is_free[matches[row]] = False
    return matches


def same_paths(a: HeldSet, b: HeldSet, name: str) -> bool:
    """Return whether two sets hold the same paths of a series, or nearly all, rounding aside.

    It goes by the values, so that neither a lost manifest nor an unused parameter hides it.
    """
    if name not in a.names or name not in b.names:
        return False
    smaller, larger = sorted((len(a.info.numbers), len(b.info.numbers)))
    enough = _MOSTLY * larger
    if smaller < enough:
        return False
    a_values, b_values = _at_shared_months(a, b, name)
    tolerance = _rounding_tolerance(a, b)
    _, a_rows, b_rows = np.intersect1d(a.numbers, b.numbers, return_indices=True)
    if rows_alike(a_values[a_rows], b_values[b_rows], tolerance) >= enough:
        return True
    # Files with no scenario numbers may hold the paths in another order.
    if a_values.shape != b_values.shape:
        return False
    return np.allclose(np.sort(a_values.T), np.sort(b_values.T), rtol=0, atol=tolerance)


def is_subset_of(subset: HeldSet, full: HeldSet, name: str) -> bool:
    """Return whether every path of a series in one set is also in the other, rounding aside."""
    if name not in subset.names or len(subset.info.numbers) > len(full.info.numbers):
        return False
    sought, among = _at_shared_months(subset, full, name)
    matches = find_rows(sought, among, _rounding_tolerance(subset, full))
    return bool((matches != NOT_FOUND).all())


def _at_shared_months(a: HeldSet, b: HeldSet, name: str) -> tuple[Floats, Floats]:
    """Return each set's values of a series at the months that both sets hold."""
    months = [month for month in a.info.months if month in b.info.months]
    a_columns = [a.info.column(month) for month in months]
    b_columns = [b.info.column(month) for month in months]
    return a[name][:, a_columns], b[name][:, b_columns]


def _rounding_tolerance(a: HeldSet, b: HeldSet) -> float:
    """Return the largest difference between two sets' values that rounding explains."""
    units = [10.0**-held.info.digits for held in (a, b) if held.info.digits]
    return max([_LEAST_TOLERANCE, *units])

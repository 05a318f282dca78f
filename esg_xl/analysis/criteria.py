"""The Academy's calibration criteria for rates (2009) and equities (C-3 Phase II, 2005).

Each criterion bounds one percentile of one series. A low percentile must be at or below its bound,
and a high percentile at or above it, so that the tails are wide enough.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from esg_xl.analysis.statistics import LONG_RATE, SHORT_RATE, percentiles
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import SPREAD
from esg_xl.scenarios.source import HeldSet

EQUITY_SERIES = "US"
FEWEST_SCENARIOS = 1000
"""The smallest set that can pass. Below this, the 2.5% point rests on fewer than 25 scenarios."""
RARE_CHANCE = 1 / 10_000
"""A smaller set fails a criterion only by a miss that chance gives less often than this."""

_RATE_YEARS = (1, 5, 10, 30)
_RATE_PERCENTILES = (5, 95)
_SPREAD_YEAR = 30
_SPREAD_TOLERANCE = 0.005
_EQUITY_PERCENTILES = (2.5, 5, 10, 90, 95, 97.5)
_EQUITY_BOUNDS = {
    1: (0.78, 0.84, 0.90, 1.28, 1.35, 1.42),
    5: (0.72, 0.81, 0.94, 2.17, 2.45, 2.72),
    10: (0.79, 0.94, 1.16, 3.63, 4.36, 5.12),
    20: (None, 1.51, 2.10, 9.02, 11.70, None),
}
# A value that equals its bound meets it, even if arithmetic has changed its last bits.
_FLOAT_ERROR = 1e-12


class Outcome(Enum):
    """What testing one criterion showed. Programs read the values, so they never change."""

    PASS = "pass"
    FAIL = "fail"
    WITHIN_ERROR = "pass, within sampling error"
    """An equity bound is missed by at most two standard errors. People are told it is a miss."""
    AGAINST_ITSELF = "against itself"
    TOO_SMALL = "too small to judge"
    NOT_TESTED = "not tested"


@dataclass(frozen=True)
class Criterion:
    """One percentile of a set beside its bound. A figure that is not known is NaN."""

    series: str
    year: int
    percentile: float
    value: float
    bound: float
    standard_error: float = math.nan
    share_beyond: float = math.nan
    """The share of the scenarios that are at the bound or further out in the tail."""

    @property
    def is_low_tail(self) -> bool:
        """Whether the value must be at most the bound, and not at least the bound."""
        return self.percentile < 50

    @property
    def margin(self) -> float:
        """How far the value is on the right side of the bound. A miss is negative."""
        return self.bound - self.value if self.is_low_tail else self.value - self.bound

    @property
    def is_known(self) -> bool:
        """Whether there are both a value and a bound to compare."""
        return not math.isnan(self.margin)

    @property
    def is_missed(self) -> bool:
        """Whether the value is on the wrong side of the bound."""
        return self.margin < -_FLOAT_ERROR

    def outcome(self, scenarios: int, is_against_itself: bool = False) -> Outcome:
        """Judge the criterion, which rests on a sample of this many scenarios."""
        if not self.is_known:
            return Outcome.NOT_TESTED
        if is_against_itself and not self.is_missed:
            return Outcome.AGAINST_ITSELF
        if scenarios < FEWEST_SCENARIOS:
            if self.is_missed and self.chance_of_miss(scenarios) < RARE_CHANCE:
                return Outcome.FAIL
            return Outcome.TOO_SMALL
        if not self.is_missed:
            return Outcome.PASS
        if -self.margin <= 2 * self.standard_error:
            return Outcome.WITHIN_ERROR
        return Outcome.FAIL

    def chance_of_miss(self, scenarios: int) -> float:
        """Return how often a generator that just meets the bound leaves so few scenarios beyond it.

        The number beyond the bound is then binomial. A small sample's own standard error is too
        rough to use for this. The answer is 1 for the pooled spread, whose months are not
        independent.

        >>> Criterion("US", 1, 10, 0.95, 0.9, share_beyond=0).chance_of_miss(3) == 0.9**3
        True
        """
        if math.isnan(self.share_beyond):
            return 1.0
        tail = min(self.percentile, 100 - self.percentile) / 100
        beyond = round(self.share_beyond * scenarios)
        return math.fsum(
            math.comb(scenarios, count) * tail**count * (1 - tail) ** (scenarios - count)
            for count in range(beyond + 1)
        )


def rate_criteria(scenarios: HeldSet, reference: HeldSet | None) -> Iterator[Criterion]:
    """Yield the sixteen criteria for the 1-year and 20-year rates.

    With a the reference's percentile: p5 <= a + max(A, B a) and p95 >= a - max(A, B a).
    """
    for name in (SHORT_RATE, LONG_RATE):
        for year in _RATE_YEARS:
            fixed, relative = (0.01, 0.2) if year == 1 else (0.005, 0.1)  # A and B
            sample = _values_at(scenarios, name, year)
            values = _percentiles_of(sample, _RATE_PERCENTILES)
            academy = _percentiles_of(_values_at(reference, name, year), _RATE_PERCENTILES)
            for percentile, value, a in zip(_RATE_PERCENTILES, values, academy, strict=True):
                bound = _towards_median(a, percentile, max(fixed, relative * a))
                share = _share_beyond(sample, percentile, bound)
                yield Criterion(name, year, percentile, value, bound, share_beyond=share)


def spread_criteria(
    pooled: Mapping[int, float], reference: Mapping[int, float]
) -> Iterator[Criterion]:
    """Yield the two criteria for the spread, from each set's pooled percentiles, if it has any."""
    for percentile in _RATE_PERCENTILES:
        bound = _towards_median(reference.get(percentile, math.nan), percentile, _SPREAD_TOLERANCE)
        yield Criterion(SPREAD, _SPREAD_YEAR, percentile, pooled.get(percentile, math.nan), bound)


def equity_criteria(scenarios: HeldSet) -> Iterator[Criterion]:
    """Yield the twenty-two criteria for the wealth of US equity, with their standard errors."""
    is_wealth = scenarios.info.is_fund(EQUITY_SERIES)
    for year, bounds in _EQUITY_BOUNDS.items():
        sample = _values_at(scenarios, EQUITY_SERIES, year) if is_wealth else None
        for percentile, bound in zip(_EQUITY_PERCENTILES, bounds, strict=True):
            if bound is None:
                continue
            # One standard error of the share below the point, read off the sample both ways.
            step = math.sqrt(percentile * (100 - percentile) / len(scenarios.info.numbers))
            around = [max(percentile - step, 0), percentile, min(percentile + step, 100)]
            low, value, high = _percentiles_of(sample, around)
            share = _share_beyond(sample, percentile, bound)
            yield Criterion(EQUITY_SERIES, year, percentile, value, bound, (high - low) / 2, share)


def _values_at(scenarios: HeldSet | None, name: str, year: int) -> Floats | None:
    """Return every scenario's value at the end of a year, or None if the set lacks it."""
    month = 12 * year
    if scenarios is None or name not in scenarios.names or month not in scenarios.info.months:
        return None
    return scenarios[name][:, scenarios.info.column(month)]


def _percentiles_of(sample: Floats | None, points: Sequence[float]) -> list[float]:
    if sample is None:
        return [math.nan] * len(points)
    return [float(value) for value in percentiles(sample, points)]


def _towards_median(value: float, percentile: float, distance: float) -> float:
    return value + distance if percentile < 50 else value - distance


def _share_beyond(sample: Floats | None, percentile: float, bound: float) -> float:
    if sample is None:
        return math.nan
    is_beyond = sample <= bound if percentile < 50 else sample >= bound
    return float(is_beyond.mean())

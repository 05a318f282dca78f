"""The New York seven (Regulation 126): fixed shifts of the starting curve, with no funds.

1 level; 2 up 0.5% a year for ten years; 3 up 1% a year for five, then down again over five;
4 up 3% at once; 5 to 7 the same downward. A year's move is spread evenly over its months, and
"at once" is month 1, so month 0 is always the starting curve.
"""

from dataclasses import dataclass

import numpy as np

from esg_xl.numerics.arrays import Floats
from esg_xl.treasury.curves import Curve

NEW_YORK_SCENARIOS = 7
FLOORS = ("parallel", "proportionate")
VARIANTS = ("original", "2025")

_LOW_RATE = 0.025
_TOLERANCE = 1e-12  # 2.9% less 0.4% is at most 2.5%, whatever float arithmetic makes of it.


@dataclass(frozen=True)
class _Moves:
    """The sizes of the three kinds of move. The first two hold a size for each of years 0 to 10."""

    gradual: Floats
    there_and_back: Floats
    at_once: float

    def by_month(self, months: int) -> Floats:
        """Return a row for each of the three moves, with its size at each month from 0."""
        month = np.arange(months + 1)
        return np.array(
            [
                np.interp(month, 12 * _YEARS, self.gradual),
                np.interp(month, 12 * _YEARS, self.there_and_back),
                np.where(month > 0, self.at_once, 0.0),
            ]
        )


_YEARS = np.arange(11, dtype=np.float64)
_ORIGINAL_MOVES = _Moves(0.005 * _YEARS, 0.01 * np.minimum(_YEARS, 10 - _YEARS), at_once=0.03)


def new_york_curves(
    curve: Curve, five_year: float, months: int, floor: str, variant: str
) -> Floats:
    """Return the yields of the seven scenarios, maturity by scenario by month."""
    curves = np.empty((len(curve), NEW_YORK_SCENARIOS, months + 1))
    for point, rate in enumerate(curve):
        falls = _falls_of_2025(rate) if variant == "2025" else _ORIGINAL_MOVES
        level = np.zeros((1, months + 1))
        shifts = np.concatenate([level, _ORIGINAL_MOVES.by_month(months), -falls.by_month(months)])
        lowest = max(0.0, rate - five_year / 2) if floor == "parallel" else rate / 2
        curves[point] = np.maximum(rate + shifts, min(lowest, rate))
    return curves


def _falls_of_2025(rate: float) -> _Moves:
    """Return the falls of scenarios 5 to 7 under the state's 2025 letter, for a starting rate."""
    five_years_down = _yearly_falls(rate, 0.008, years=5)
    back_up = five_years_down[-2::-1]
    between = min(max(rate, _LOW_RATE), 0.05)
    return _Moves(
        gradual=np.array(_yearly_falls(rate, 0.004, years=10)),
        there_and_back=np.array(five_years_down + back_up),
        at_once=between - _LOW_RATE + 0.25 * (0.05 - between),
    )


def _yearly_falls(rate: float, per_year: float, years: int) -> list[float]:
    """Return how far a rate has fallen by each year. From 2.5% down it falls a quarter as fast."""
    fallen = [0.0]
    for _ in range(years):
        is_low = rate - fallen[-1] <= _LOW_RATE + _TOLERANCE
        fallen.append(fallen[-1] + (per_year / 4 if is_low else per_year))
    return fallen

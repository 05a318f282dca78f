"""The mean reversion point, from month-end 20-year rates.

NAIC:     0.2 median(600 months) + 0.3 mean(120) + 0.5 mean(36), to the December before the start
Academy:  0.5 (median(600) - 0.25%) + 0.5 mean(36), to the start month

Either is rounded once, to the nearest 0.25%, halves up. Fractions keep a half exactly a half.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, describe_months
from esg_xl.treasury.history import HOW_TO_EXTEND, History

FORMULAS = ("naic", "academy")
FIRST_MONTH = Month(1953, 4)  # Treasury's 20-year series begins here.

_QUARTER_POINT = Fraction(25, 10_000)
_UNITS = 10**12  # Rates are counted in these, which drops a cell's float error.


@dataclass(frozen=True)
class MeanReversion:
    mrp: float
    unrounded: float
    formula: str
    through: Month
    median_600: float
    mean_120: float
    mean_36: float
    months_used: int

    @property
    def warnings(self) -> list[str]:
        if self.months_used == 600:
            return []
        return [
            f"The history begins too late for a 600-month window to {self.through}, so the mean "
            f"reversion point uses the {self.months_used} months there are."
        ]

    def to_json(self) -> dict[str, object]:
        return vars(self) | {"through": str(self.through), "warnings": self.warnings}


def mean_reversion(history: History, start: Month, formula: str = "naic") -> MeanReversion:
    through = Month(start.year - 1, 12) if formula == "naic" else start
    rates = _long_rates(history, start, through)
    ranked = sorted(rates)
    median = Fraction(ranked[len(rates) // 2] + ranked[(len(rates) - 1) // 2], 2 * _UNITS)
    mean_120, mean_36 = (Fraction(sum(rates[-n:]), len(rates[-n:]) * _UNITS) for n in (120, 36))
    if formula == "naic":
        unrounded = (2 * median + 3 * mean_120 + 5 * mean_36) / 10
    else:
        unrounded = (median - _QUARTER_POINT + mean_36) / 2
    rounded = math.floor(unrounded / _QUARTER_POINT + Fraction(1, 2)) * _QUARTER_POINT
    parts = float(median), float(mean_120), float(mean_36)
    return MeanReversion(float(rounded), float(unrounded), formula, through, *parts, len(rates))


def _long_rates(history: History, start: Month, through: Month) -> list[int]:
    first, rates = max(through + -599, FIRST_MONTH), history.long_rates
    window = range(first.ordinal, through.ordinal + 1)
    if not window:
        raise InputError(
            "start",
            f"the mean reversion point for {start} needs history to {through}, and there is none "
            f"before {FIRST_MONTH}. Choose a later start, or give the point yourself.",
        )
    missing = [first + place for place, ordinal in enumerate(window) if ordinal not in rates]
    if missing:
        raise InputError(
            "start",
            f"the mean reversion point for {start} needs the 20-year rates of "
            f"{describe_months(missing)}, which the history lacks. {HOW_TO_EXTEND}",
        )
    return [round(rates[ordinal] * _UNITS) for ordinal in window]

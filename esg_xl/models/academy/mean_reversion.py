"""Calculate the mean reversion point from month-end 20-year rates.

NAIC:     0.2 median(600 months) + 0.3 mean(120) + 0.5 mean(36), to the December before the start
Academy:  0.5 (median(600) - 0.25%) + 0.5 mean(36), to the start month

Each formula is rounded once, to the nearest 0.25%, halves up. Fractions keep a half exact.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.months import Month, describe_months
from esg_xl.core.notices import Notice, warning
from esg_xl.treasury.history import HOW_TO_EXTEND, MISSING_HISTORY, History

FORMULAS = ("naic", "academy")
FIRST_MONTH = Month(1953, 4)  # Treasury's 20-year series begins here.

_WINDOW_MONTHS = 600
_QUARTER_POINT = Fraction(25, 10_000)
_UNITS = 10**12  # Rates are counted in these, which drops a cell's float error.


@dataclass(frozen=True)
class MeanReversion:
    """A mean reversion point, with the figures that it was calculated from."""

    mrp: float
    unrounded: float
    formula: str
    through: Month
    """The last month whose rate is used."""
    median_600: float
    mean_120: float
    mean_36: float
    months_used: int
    """600, unless the history begins too late for that."""

    @property
    def warnings(self) -> list[Notice]:
        """A warning if the median rests on fewer than 600 months."""
        if self.months_used == _WINDOW_MONTHS:
            return []
        text = (
            f"The history begins too late to give 600 months up to {self.through}. The mean "
            f"reversion point uses the {self.months_used} months that it has."
        )
        return [warning("short-mrp-window", text)]

    def to_json(self) -> JsonObject:
        """Return the point and its components, as `mrp --json` prints them."""
        return {
            "mrp": self.mrp,
            "unrounded": self.unrounded,
            "formula": self.formula,
            "through": str(self.through),
            "median_600": self.median_600,
            "mean_120": self.mean_120,
            "mean_36": self.mean_36,
            "months_used": self.months_used,
            "warnings": self.warnings,
        }


def mean_reversion(history: History, start: Month, formula: str = "naic") -> MeanReversion:
    """Return the mean reversion point for a start month, by the "naic" or "academy" formula."""
    through = Month(start.year - 1, 12) if formula == "naic" else start
    rates = _long_rates(history, start, through)
    ranked = sorted(rates)
    median = Fraction(ranked[len(rates) // 2] + ranked[(len(rates) - 1) // 2], 2 * _UNITS)
    mean_120 = _mean(rates[-120:])
    mean_36 = _mean(rates[-36:])
    if formula == "naic":
        unrounded = (2 * median + 3 * mean_120 + 5 * mean_36) / 10
    else:
        unrounded = (median - _QUARTER_POINT + mean_36) / 2
    rounded = math.floor(unrounded / _QUARTER_POINT + Fraction(1, 2)) * _QUARTER_POINT
    return MeanReversion(
        mrp=float(rounded),
        unrounded=float(unrounded),
        formula=formula,
        through=through,
        median_600=float(median),
        mean_120=float(mean_120),
        mean_36=float(mean_36),
        months_used=len(rates),
    )


def _mean(rates: list[int]) -> Fraction:
    return Fraction(sum(rates), len(rates) * _UNITS)


def _long_rates(history: History, start: Month, through: Month) -> list[int]:
    """Return the 20-year rates of the 600 months to `through`, as whole numbers of small units."""
    first = max(through + (1 - _WINDOW_MONTHS), FIRST_MONTH)
    rates = history.long_rates
    window = range(first.ordinal, through.ordinal + 1)
    if not window:
        raise InputError(
            "start",
            f"the mean reversion point for {start} needs history to {through}, and there is none "
            f"before {FIRST_MONTH}. Choose a later start, or give the point yourself.",
            code="start-too-early",
        )
    missing = [first + place for place, ordinal in enumerate(window) if ordinal not in rates]
    if missing:
        raise InputError(
            "start",
            f"the mean reversion point for {start} needs the 20-year rates of "
            f"{describe_months(missing)}, which the history lacks.",
            code=MISSING_HISTORY,
            advice=HOW_TO_EXTEND,
        )
    return [round(rates[ordinal] * _UNITS) for ordinal in window]

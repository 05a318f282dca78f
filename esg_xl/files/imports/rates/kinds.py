"""Tells Treasury's month-end par yields from other rates and from averages.

All of them look alike. The evidence is a table's words, and how its figures compare with the
built-in history. Strong evidence refuses the table, and weaker evidence gives a warning.
"""

import re
from collections.abc import Mapping, Set
from enum import Enum
from statistics import median

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import CellValue
from esg_xl.files.cells.maturities import OtherRate, other_rates
from esg_xl.files.cells.words import phrase
from esg_xl.treasury.history import HistoryRow, builtin_history, same_rate

Cell = CellValue
"""What one cell of a `Grid` holds."""
RowsByMonth = Mapping[Month, HistoryRow]

MAY_BE_AVERAGES = "may-be-averages"

_DENIAL = re.compile(r"\b(not|no|non|excluding|rather than)( \w+){1,2}")
_AVERAGE_WORD = re.compile(r"\b(averages?d?|avg|means?)\b(?! reversion)")

_TIPS_MONTHS = {60.0, 84.0, 120.0, 240.0, 360.0}
# Real yields have been more than this below nominal ones, in all but a few months of crisis.
_LOWEST_BREAKEVEN = 0.01
# A month after the built-in history is compared with the history's last curve. Rates may have
# fallen since then, so the gap must be larger and the month must be soon after.
_LOWEST_BREAKEVEN_LATER = 0.015
_MONTHS_LATER_TO_REFUSE = 6
_MONTHS_LATER_TO_WARN = 24

_PUBLISHED_DECIMALS = 4  # Two decimals of a percent.
_FEWEST_MONTHS_COMPARED = 3


class WrongKind(Enum):
    """What a table holds in place of month-end par yields. The value describes it in a message."""

    AVERAGES = "monthly or weekly averages"
    REAL = "real (TIPS) yields"
    BILL = "Treasury bill rates"
    SPOT = "spot (zero-coupon) rates"
    OTHER = "swap, forward, corporate or other rates"

    @property
    def code(self) -> str:
        """The code of the error that refuses such a table."""
        return "average-rates" if self is WrongKind.AVERAGES else "not-par-yields"

    @property
    def problem(self) -> str:
        """What is wrong and what to do. It reads on from the table's name."""
        if self is WrongKind.AVERAGES:
            return f"holds {self.value}, which are not month-end rates. Download the daily series."
        return (
            f"holds {self.value}, not nominal par yields. Download the Daily Treasury Par Yield "
            "Curve Rates, or FRED's DGS series."
        )


_WRONG_KINDS = {
    OtherRate.REAL: WrongKind.REAL,
    OtherRate.BILL: WrongKind.BILL,
    OtherRate.SPOT: WrongKind.SPOT,
    OtherRate.OTHER: WrongKind.OTHER,
}


class WrongKindError(InputError):
    """A table holds rates of another kind. The file's other tables can still be read."""


def kind_named(*texts: Cell) -> WrongKind | None:
    """Return the first wrong kind that some headings or titles name, other than to deny it.

    >>> kind_named("Nominal, not real"), kind_named("Treasury", "Monthly averages").name
    (None, 'AVERAGES')
    """
    for text in texts:
        all_words = phrase(text)
        affirmed = _DENIAL.sub("", all_words)
        if "nominal" not in affirmed:
            # The text itself is better where nothing is denied, since it has its parentheses.
            other_rate = other_rates(text if affirmed == all_words else affirmed)
            if other_rate:
                return _WRONG_KINDS[other_rate]
        if _AVERAGE_WORD.search(affirmed):
            return WrongKind.AVERAGES
    return None


def check_for_real_yields(
    rows: RowsByMonth, maturities: Set[float], is_own_table: bool, place: str
) -> dict[Month, Notice]:
    """Refuse a table that must hold real (TIPS) yields. Return doubts of one that may hold them.

    Treasury quotes real yields only for 5 years and more, and they lie well below nominal ones.
    """
    if not rows or min(maturities) < min(_TIPS_MONTHS):
        return {}
    last_known = max(builtin_history().rows)
    gaps = _gaps_below_history(rows)
    gaps_in_known_months = [gap for month, gap in gaps.items() if month <= last_known]
    if gaps_in_known_months:
        gap = median(gaps_in_known_months)
        # Users may lower the rates in their own tables on purpose.
        is_far_below = gap > _LOWEST_BREAKEVEN and not is_own_table
    elif gaps:
        first_month = min(gaps)
        gap = gaps[first_month]
        is_soon_after = first_month <= last_known + _MONTHS_LATER_TO_REFUSE
        is_far_below = gap > _LOWEST_BREAKEVEN_LATER and len(maturities) > 1 and is_soon_after
    else:
        gap = _LOWEST_BREAKEVEN  # With nothing to compare, the maturities alone decide.
        is_far_below = False

    is_low_at_tips_maturities = maturities == _TIPS_MONTHS and gap >= _LOWEST_BREAKEVEN / 2
    if is_far_below or is_low_at_tips_maturities or _has_a_negative_rate(rows):
        raise WrongKindError(
            place,
            f"has only the long maturities and low rates of a file that {WrongKind.REAL.problem} "
            "If they are nominal, add a title line that says so.",
            code=WrongKind.REAL.code,
        )
    if gap <= _LOWEST_BREAKEVEN:
        return {}
    doubt = warning(
        "may-be-real-yields",
        "its rates lie so far below the history's that they may be real (TIPS) yields",
    )
    return dict.fromkeys(gaps, doubt)


def _gaps_below_history(rows: RowsByMonth) -> dict[Month, float]:
    """Return how far below the built-in history each month lies, at its closest maturity."""
    known = builtin_history().rows
    first_known = min(known)
    last_known = max(known)
    gaps = {}
    for month, row in rows.items():
        if first_known <= month <= last_known + _MONTHS_LATER_TO_WARN:
            pairs = zip(known[min(month, last_known)], row, strict=True)
            gaps[month] = min(
                known_rate - rate
                for known_rate, rate in pairs
                if known_rate is not None and rate is not None
            )
    return gaps


def _has_a_negative_rate(rows: RowsByMonth) -> bool:
    return any(rate is not None and rate < 0 for row in rows.values() for rate in row)


def check_for_averages(
    rows: RowsByMonth, place: str, *, has_one_row_a_month: bool, claims_month_ends: bool
) -> dict[Month, Notice]:
    """Refuse a table that must hold averages. Return doubts of one that may hold them.

    Published month-end rates have two decimals of a percent, and agree with the built-in history.
    A table that claims to hold month-ends, by its title or a Month column, is never refused.
    """
    new_rates = {month: _rates_not_in_history(month, row) for month, row in rows.items()}
    if has_one_row_a_month and not claims_month_ends and _are_mostly_unrounded(new_rates):
        raise WrongKindError(
            place,
            "has one row a month and more decimals than the published two, so it seems that it "
            f"{WrongKind.AVERAGES.problem} If they are month-end rates, head the date column "
            "Month.",
            code=WrongKind.AVERAGES.code,
        )
    if has_one_row_a_month and _mostly_differ_from_history(new_rates):
        text = "the file mostly differs from the history, as averages would"
        return dict.fromkeys(rows, warning(MAY_BE_AVERAGES, text))

    text = "its rates have more decimals than the published two, as averages would"
    return {
        month: warning(MAY_BE_AVERAGES, text)
        for month, rates in new_rates.items()
        if not all(_is_rounded(rate, _PUBLISHED_DECIMALS) for rate in rates)
    }


def _rates_not_in_history(month: Month, row: HistoryRow) -> list[float]:
    known_row = builtin_history().rows.get(month, (None,) * len(row))
    return [
        rate
        for rate, known_rate in zip(row, known_row, strict=True)
        if rate is not None and (known_rate is None or not same_rate(rate, known_rate))
    ]


def _are_mostly_unrounded(new_rates: Mapping[Month, list[float]]) -> bool:
    """Return whether half of the rates or more go beyond three decimals of a percent."""
    rates = [rate for month_rates in new_rates.values() for rate in month_rates]
    unrounded = [rate for rate in rates if not _is_rounded(rate, _PUBLISHED_DECIMALS + 1)]
    return bool(rates) and 2 * len(unrounded) >= len(rates)


def _mostly_differ_from_history(new_rates: Mapping[Month, list[float]]) -> bool:
    """Return whether over two thirds of the months that the history also has differ from it."""
    shared = [month for month in new_rates if month in builtin_history().rows]
    differing = [month for month in shared if new_rates[month]]
    return len(shared) >= _FEWEST_MONTHS_COMPARED and 3 * len(differing) > 2 * len(shared)


def _is_rounded(rate: float, decimals: int) -> bool:
    """Return whether a rate has no more decimals than this, apart from single-precision noise."""
    return abs(rate - round(rate, decimals)) < 1e-8

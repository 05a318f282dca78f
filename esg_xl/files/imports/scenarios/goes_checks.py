"""Checks of a GOES file's figures: their units, the starting curve and the count of scenarios."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import HIGHEST_RATE
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.treasury.curves import LABELS, UST_SERIES
from esg_xl.treasury.history import History

EXCLUSION_TEST_COUNT = 16
CURVE_DIFFERS = "starting-curve-differs"
"""The code of the warning that month 0 is not the Treasury curve of the set's start."""

# No fund gains or loses this much in a typical month. Returns in percent usually seem to.
_LARGEST_TYPICAL_RETURN = 0.25
# Treasury publishes to 0.01%. Fitting a model and its quoting of short rates add a little more.
_CURVE_TOLERANCE = 0.001
_SAME_CURVE = 0.00015
_FEWEST_MATURITIES_TO_FIND_A_MONTH = 5
_COUNT_IN_A_NAME = re.compile(r"(?<![\d,])(\d+|10,000|1,000)[ _-]?(?:path|scen)", re.IGNORECASE)


# Units


def refuse_yields_not_in_decimals(yields: Mapping[str, Floats], place: str) -> None:
    """Refuse a file if any of its yields starts too high to be a decimal.

    All maturities are looked at, since a short rate of 0.05% would pass for 5%.
    """
    for name, rates in yields.items():
        if abs(rates[0]) > 2 * HIGHEST_RATE:
            raise InputError(
                place,
                f"its yields look like percent: {name} starts at {rates[0]:g}, where a decimal "
                "such as 0.0479 is expected. If they are in percent, put the line 'Rates in "
                "percent' above the headings.",
                code="percent-sign-missing",
            )


def refuse_returns_not_in_decimals(returns: Mapping[str, Floats], place: str) -> None:
    """Refuse funds whose figures are too large to be monthly returns in decimals.

    Each fund has a row per month, with its price return and its income return.
    """
    for fund, figures in returns.items():
        if len(figures) == 0:
            continue
        typical = np.median(np.abs(figures), axis=0).max()
        if typical > _LARGEST_TYPICAL_RETURN:
            raise InputError(
                place,
                f"the returns of the fund {fund} are typically {typical:.3g} a month, so they seem "
                "to be percentages or index levels. Price and Income must be monthly returns in "
                "decimals, such as 0.015 for 1.5%.",
                code="returns-not-decimals",
            )


def annual_income_warnings(
    returns: Mapping[str, Floats], yields: Mapping[str, Floats], file_name: str
) -> list[Notice]:
    """Return a warning if the money market fund earns about a year's interest in a month."""
    money = returns.get("Money_Market")
    short_rates = yields.get("UST_3m")
    if money is None or short_rates is None or len(money) == 0:
        return []
    monthly_return = money.sum(axis=1).mean()
    short_rate = short_rates.mean()
    # Below 1%, the fund's own noise could be as large as the rate.
    if not (short_rate > 0.01 and monthly_return > short_rate / 2):
        return []
    text = (
        f"In {file_name}, Money Market returns {monthly_return:.2%} a month while the 3-month "
        f"yield is {short_rate:.2%} a year. The returns are read as monthly decimals. If they are "
        "annual rates or percentages, the funds' wealth is wrong."
    )
    return [warning("returns-look-annual", text)]


# The starting curve


def starting_curve_notice(
    yields: Mapping[str, float], start: Month | None, history: History, file_name: str
) -> Notice:
    """Return the outcome of comparing a file's coupon yields at month 0 with the history."""
    unchecked = f"The month-0 curve of {file_name} is not checked against the Treasury history"
    if yields.keys().isdisjoint(UST_SERIES):
        text = f"{unchecked}, because the file has no coupon yields at month 0."
        return note("starting-curve-not-checked", text)
    matching = _month_with_same_curve(yields, history)
    hint = "" if matching is None else f" The file's curve is that of {matching}."
    if start is None:
        text = f"{unchecked}, because the file's name has no date such as 123125.{hint}"
        return note("goes-file-undated", text, advice="To check it, add --start.")

    gaps = _gaps(yields, start, history)
    if not gaps and matching is None:
        text = f"{unchecked}, which has no rates for {start}."
        advice = "To check it, give a file of that month's rates with --history."
        return note("history-lacks-start", text, advice=advice)
    advice = "Check that this is the right month's file, and that the start month is right."
    if not gaps:
        text = f"The set starts at {start}, but the month-0 curve of {file_name} is the Treasury "
        return warning(CURVE_DIFFERS, f"{text}curve of {matching}. {advice}")

    widest = max(gaps, key=lambda name: abs(gaps[name]))
    gap = abs(gaps[widest])
    is_another_months = matching is not None and gap > _SAME_CURVE
    if gap <= _CURVE_TOLERANCE and not is_another_months:
        text = (
            f"The month-0 curve of {file_name} matches the Treasury curve of {start}. The largest "
            f"difference is {gap * 10_000:.1f} basis points."
        )
        return note("starting-curve-matches", text)
    return warning(
        CURVE_DIFFERS,
        f"The month-0 curve of {file_name} is not the Treasury curve of {start}. Its "
        f"{LABELS[UST_SERIES.index(widest)]} yield is {yields[widest]:.2%}, and the history has "
        f"{yields[widest] - gaps[widest]:.2%}.{hint} {advice}",
    )


def _gaps(yields: Mapping[str, float], month: Month, history: History) -> dict[str, float]:
    """Return the file's yield less the history's, for each series that both have."""
    rates = zip(UST_SERIES, history.rows.get(month, ()), strict=False)
    return {
        name: yields[name] - rate for name, rate in rates if name in yields and rate is not None
    }


def _month_with_same_curve(yields: Mapping[str, float], history: History) -> Month | None:
    """Return the latest month whose Treasury curve is these yields, apart from rounding."""
    for month in sorted(history.rows, reverse=True):
        gaps = _gaps(yields, month, history).values()
        if len(gaps) >= _FEWEST_MATURITIES_TO_FIND_A_MONTH and max(map(abs, gaps)) <= _SAME_CURVE:
            return month
    return None


# The count


def count_warnings(count: int, file_names: Sequence[str]) -> list[Notice]:
    """Return a warning if a file seems to have lost its last scenarios.

    Nothing in a CSV file proves that: it may have been shortened on purpose, under its old name.
    """
    usual_counts = (*SUBSET_SIZES, FULL_SET)
    in_names = [
        int(digits.replace(",", ""))
        for name in file_names
        for digits in _COUNT_IN_A_NAME.findall(name)
    ]
    named = [number for number in in_names if number in usual_counts]
    if named and count < min(named) and count != EXCLUSION_TEST_COUNT:
        expected = f"its name says {min(named):,}"
    elif max(SUBSET_SIZES) < count < FULL_SET and count % 100 != 0:
        expected = f"a whole GOES file has {FULL_SET:,}"
    else:
        return []
    text = (
        f"{file_names[0]} holds {count:,} scenarios, but {expected}. Unless it was shortened on "
        "purpose, the file is cut off. Download it again."
    )
    return [warning("scenarios-may-be-missing", text)]

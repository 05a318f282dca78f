"""Other rates look just like Treasury's month-end par yields. Words and figures tell them apart."""

import re
from collections.abc import Mapping
from statistics import median

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.files.tables.headings import words
from esg_xl.files.tables.maturities import other_rates
from esg_xl.treasury.history import HistoryRow, builtin_history, same_rate

AVERAGES, REAL = "averages", "real"
_KINDS = {
    REAL: "real (TIPS) yields",
    "bill": "Treasury bill rates",
    "spot": "spot (zero-coupon) rates",
    "other": "swap, forward, corporate or other rates",
}
_TIPS_MONTHS = {60.0, 84.0, 120.0, 240.0, 360.0}
# Real yields have lain more than this below nominal ones in all but a few months of crisis.
_BREAKEVEN, _SURE_BREAKEVEN = 0.01, 0.015


class OtherRates(InputError):
    """A table of rates, but not of those that the history holds."""


def refusal(kind: str) -> str:
    if kind == AVERAGES:
        return (
            "holds monthly or weekly averages, which are not month-end rates. Download the daily "
            "series."
        )
    return (
        f"holds {_KINDS[kind]}, not nominal par yields. Download the Daily Treasury Par Yield "
        "Curve Rates, or FRED's DGS series."
    )


def kind_named(*texts: object) -> str | None:
    """The first kind that these headings or titles name, unless to deny it."""
    for text in texts:
        said = re.sub(r"\b(not|no|non|excluding|rather than)( \w+){1,2}", "", " ".join(words(text)))
        is_denied = said != " ".join(words(text))
        if "nominal" not in said and (kind := other_rates(said if is_denied else text)):
            return kind
        if re.search(r"\b(averages?d?|avg|means?)\b(?! reversion)", said):
            return AVERAGES
    return None


def real_yield_doubts(
    rows: Mapping[Month, HistoryRow], terms: set[float], is_own_table: bool, place: str
) -> dict[Month, str]:
    """Treasury quotes real yields for 5 years and more, and they lie well below nominal ones."""
    if not rows or min(terms) < min(_TIPS_MONTHS):
        return {}
    known = builtin_history().rows
    last = max(known)
    gaps = {
        month: min(
            a - b
            for a, b in zip(known[min(month, last)], row, strict=True)
            if a is not None and b is not None
        )
        for month, row in rows.items()
        if min(known) <= month <= last + 24
    }
    same_month = [gap for month, gap in gaps.items() if month <= last]
    if same_month:
        gap = median(same_month)
        is_real = gap > _BREAKEVEN and not is_own_table
    else:
        gap = gaps[min(gaps)] if gaps else _BREAKEVEN
        is_real = gap > _SURE_BREAKEVEN and len(terms) > 1 and min(gaps) <= last + 6
    is_negative = any(rate is not None and rate < 0 for row in rows.values() for rate in row)
    if is_real or is_negative or (terms == _TIPS_MONTHS and gap >= _BREAKEVEN / 2):
        raise OtherRates(
            place,
            f"has only the long maturities and low rates of a file that {refusal(REAL)} If they "
            "are nominal, add a title line that says so.",
        )
    why = "its rates lie so far below the history's that they may be real (TIPS) yields"
    return {month: why for month in gaps if gap > _BREAKEVEN}


def average_doubts(
    rows: Mapping[Month, HistoryRow], one_date_a_month: bool, place: str
) -> dict[Month, str]:
    """Published rates have two decimals, and a month-end's are the history's."""
    known = builtin_history().rows
    new = {
        month: [
            rate
            for rate, theirs in zip(row, known.get(month, [None] * len(row)), strict=True)
            if rate is not None and (theirs is None or not same_rate(rate, theirs))
        ]
        for month, row in rows.items()
    }
    rates = [rate for row in new.values() for rate in row]
    if one_date_a_month and rates and 2 * sum(not _is_rounded(r, 5) for r in rates) >= len(rates):
        raise OtherRates(
            place,
            f"has one row a month and more decimals than the published two, so it seems that it "
            f"{refusal(AVERAGES)} If they are month-end rates, head the date column Month.",
        )
    shared = [month for month in rows if month in known]
    if (
        one_date_a_month
        and len(shared) > 2
        and 3 * sum(bool(new[m]) for m in shared) > 2 * len(shared)
    ):
        return dict.fromkeys(rows, "the file mostly differs from the history, as averages would")
    why = "its rates have more decimals than the published two, as averages would"
    return {month: why for month, row in new.items() if not all(_is_rounded(r, 4) for r in row)}


def _is_rounded(rate: float, places: int) -> bool:
    """To within what single precision adds."""
    return abs(rate - round(rate, places)) < 1e-8

"""Turns dated rates into month-end curves. A month needs the rates of its last business day."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice, warning
from esg_xl.files.imports.rates.kinds import (
    WrongKind,
    WrongKindError,
    check_for_averages,
    check_for_real_yields,
)
from esg_xl.files.imports.rates.quotes import Quote, Quotes
from esg_xl.treasury.curves import MATURITY_MONTHS
from esg_xl.treasury.history import HistoryRow

# The day on which Treasury added each of these columns, by months to maturity, to its table.
_FIRST_QUOTED = {1.5: dt.date(2025, 2, 18), 2.0: dt.date(2018, 10, 16), 4.0: dt.date(2022, 10, 19)}
_PERIODS_WITH_NO_30_YEAR_BOND = (
    (dt.date.min, dt.date(1977, 2, 14)),
    (dt.date(2002, 2, 16), dt.date(2006, 2, 8)),
)
_THIRTY_YEARS = 360
_THREE_LONGEST_MATURITIES = {120, 240, 360}
_FEWEST_RATES_IN_A_CURVE = 7
_MOST_DAYS_TO_A_SIMILAR_CURVE = 35
_SLOPES_COMPARED = 4


@dataclass
class MonthEnds:
    """The month-end curves in one table.

    The text of a reason or a doubt is a clause, which a report puts after the months it is about.
    """

    place: str
    is_own_table: bool
    """True for a table by month, which a user keeps. False for a download of daily rates."""
    maturities: set[float]
    """The months to maturity of its columns, including any beyond our ten."""
    notices: list[Notice]
    """Warnings about the table, as opposed to one of its months."""
    rows: dict[Month, HistoryRow] = field(default_factory=dict)
    skipped: dict[Month, Notice] = field(default_factory=dict)
    """The reason why each other month is not in `rows`."""
    doubts: dict[Month, Notice] = field(default_factory=dict)
    """The reason why a month in `rows` should be checked."""


def month_ends(table: Quotes, place: str) -> MonthEnds:
    """Return the last curve of each month, and refuse a table of averages or real yields."""
    quotes = table.rows
    _refuse_dates_of_averages([quote.day for quote in quotes], place)
    quotes_by_day = _one_quote_a_day(quotes, place)
    last_quotes = {Month(day.year, day.month): quotes_by_day[day] for day in sorted(quotes_by_day)}

    result = MonthEnds(
        place,
        is_own_table=all(quote.stands_for_month for quote in quotes),
        maturities={months for quote in quotes for months in quote.heading.maturities.values()},
        notices=table.notices,
    )
    for month, quote in last_quotes.items():
        row = tuple(quote.rates.get(months) for months in MATURITY_MONTHS)
        if reason := _reason_to_skip(month, quote, row, quotes):
            result.skipped[month] = reason
        elif any(rate is not None for rate in row):
            result.rows[month] = row

    real_yield_doubts = {}
    if not all(quote.heading.says_nominal for quote in quotes):
        real_yield_doubts = check_for_real_yields(
            result.rows, result.maturities, result.is_own_table, place
        )
    says_month_end = all(quote.heading.says_month_end for quote in quotes)
    average_doubts = check_for_averages(
        result.rows,
        place,
        has_one_row_a_month=len(last_quotes) == len(quotes_by_day),
        claims_month_ends=result.is_own_table or says_month_end,
    )
    result.doubts = average_doubts | real_yield_doubts
    return result


def _refuse_dates_of_averages(days: Sequence[dt.date], place: str) -> None:
    """Refuse dates that are spaced as those of monthly or weekly averages are."""
    if len(days) > 1 and all(day.day == 1 for day in days):
        evidence = "has only the 1st of each month"
    elif len(days) > 2 and all((later - day).days == 7 for day, later in pairwise(sorted(days))):
        evidence = "has one day a week"
    else:
        return
    averages = WrongKind.AVERAGES
    raise WrongKindError(place, f"{evidence}, so it {averages.problem}", code=averages.code)


def _one_quote_a_day(quotes: Sequence[Quote], place: str) -> dict[dt.date, Quote]:
    """Return the quotes by day. A day may be repeated only with the same rates."""
    quotes_by_day: dict[dt.date, Quote] = {}
    for quote in quotes:
        first = quotes_by_day.setdefault(quote.day, quote)
        if first.rates != quote.rates:
            raise InputError(
                f"{place}, rows {first.row} and {quote.row}",
                f"give different rates for {quote.day}. Delete the wrong one.",
                code="repeated-date",
            )
    return quotes_by_day


def _reason_to_skip(
    month: Month, last_quote: Quote, row: HistoryRow, quotes: Sequence[Quote]
) -> Notice | None:
    """Return why a month's last quote cannot be its month-end curve, if it cannot."""
    if last_quote.day < month.last_business_day:
        return warning(
            "month-incomplete",
            f"the rates stop on {last_quote.day}, before the month's last business day, "
            f"{month.last_business_day}",
        )
    if _is_shifted(last_quote, quotes):
        return warning(
            "rates-shifted",
            "its rates seem shifted out of their columns, as when downloads with different columns "
            "are pasted together; import each download as it came",
        )
    if len(last_quote.rates) >= _FEWEST_RATES_IN_A_CURVE and not any(row):
        return warning("all-rates-zero", "every rate is zero")
    return None


def _is_shifted(quote: Quote, quotes: Sequence[Quote]) -> bool:
    """Return whether a row was pasted under the heading of a download that has other columns.

    Treasury has added columns over the years. Under a narrower heading, a row runs past the end.
    Under a wider one, it leaves the last column empty, and that column is the 30-year rate.
    """
    if quote.overruns:
        return True
    maturities = list(quote.heading.maturities.values())
    ends_with_30_years = maturities[-1] == _THIRTY_YEARS
    if not (ends_with_30_years and quote.ends_blank and _THIRTY_YEARS not in quote.rates):
        return False

    for months, first_day in _FIRST_QUOTED.items():
        if months in quote.rates and quote.day < first_day:
            return True  # It has a rate at a maturity that Treasury did not yet quote.
    had_no_30_year_bond = any(
        first <= quote.day <= last for first, last in _PERIODS_WITH_NO_30_YEAR_BOND
    )
    if had_no_30_year_bond or len(quote.rates) < _FEWEST_RATES_IN_A_CURVE:
        return False
    return not _fits_a_nearby_curve(quote, quotes, maturities)


def _fits_a_nearby_curve(
    quote: Quote, quotes: Sequence[Quote], maturities: Sequence[float]
) -> bool:
    """Return whether a row that lacks the 30-year rate fits a whole curve of about the same date.

    The slopes at the long end are compared, since they move less from day to day than the level.
    The row must fit at least as well where it stands as it would one column to the right.
    """
    whole_curves = [other for other in quotes if other.rates.keys() >= _THREE_LONGEST_MATURITIES]
    nearest = min(whole_curves, key=lambda other: abs(other.day - quote.day), default=None)
    if nearest is None or abs(nearest.day - quote.day).days > _MOST_DAYS_TO_A_SIMILAR_CURVE:
        return False
    own_slopes = _slopes(quote, maturities)
    nearby_slopes = _slopes(nearest, maturities)
    misfit_in_place = _misfit(own_slopes, nearby_slopes[:-1])
    misfit_if_moved = _misfit(own_slopes, nearby_slopes)
    return misfit_in_place <= misfit_if_moved


def _slopes(quote: Quote, maturities: Sequence[float]) -> list[float]:
    """Return the rise in the rate from each column to the next."""
    rates = [quote.rates[months] for months in maturities if months in quote.rates]
    return [longer - shorter for shorter, longer in pairwise(rates)]


def _misfit(slopes: Sequence[float], other_slopes: Sequence[float]) -> float:
    """Return the total difference between the last few of each list of slopes."""
    pairs = zip(slopes[-_SLOPES_COMPARED:], other_slopes[-_SLOPES_COMPARED:], strict=False)
    return sum(abs(slope - other) for slope, other in pairs)

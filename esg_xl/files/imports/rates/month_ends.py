"""From dated rates to month-end curves. A month counts only if its last business day is there."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.files.imports.rates.kinds import (
    AVERAGES,
    OtherRates,
    average_doubts,
    real_yield_doubts,
    refusal,
)
from esg_xl.files.imports.rates.quotes import Quote, Quotes
from esg_xl.treasury.curves import MATURITY_MONTHS
from esg_xl.treasury.history import HistoryRow

# When Treasury added each of these columns (months to maturity) to its table.
_FIRST_QUOTED = {1.5: dt.date(2025, 2, 18), 2.0: dt.date(2018, 10, 16), 4.0: dt.date(2022, 10, 19)}
_NO_30_YEAR = ((dt.date.min, dt.date(1977, 2, 14)), (dt.date(2002, 2, 16), dt.date(2006, 2, 8)))

SHIFTED = (
    "its rates seem shifted out of their columns, as when downloads with different columns are "
    "pasted together; import each download as it came"
)


@dataclass
class MonthEnds:
    place: str
    is_own_table: bool
    """A table by month, which a user keeps, and not a download of daily rates."""
    rows: dict[Month, HistoryRow] = field(default_factory=dict)
    skipped: dict[Month, str] = field(default_factory=dict)
    doubts: dict[Month, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def month_ends(found: Quotes, place: str) -> MonthEnds:
    quotes = found.rows
    if len(quotes) > 1 and all(quote.day.day == 1 for quote in quotes):
        raise OtherRates(place, f"has only the 1st of each month, so it {refusal(AVERAGES)}")
    days = sorted(quote.day for quote in quotes)
    if len(days) > 2 and all((b - a).days == 7 for a, b in pairwise(days)):
        raise OtherRates(place, f"has one day a week, so it {refusal(AVERAGES)}")
    by_day: dict[dt.date, Quote] = {}
    for quote in quotes:
        twin = by_day.setdefault(quote.day, quote)
        if twin.rates != quote.rates:
            raise InputError(
                f"{place}, rows {twin.row} and {quote.row}",
                f"give different rates for {quote.day}. Delete the wrong one.",
            )
    result = MonthEnds(place, all(quote.by_month for quote in quotes), notes=found.notes)
    latest = {Month(day.year, day.month): by_day[day] for day in sorted(by_day)}
    for month, quote in latest.items():
        due = month.last_business_day
        row = tuple(quote.rates.get(months) for months in MATURITY_MONTHS)
        if quote.day < due:
            result.skipped[month] = (
                f"the rates stop on {quote.day}, before the month's last business day, {due}"
            )
        elif _is_shifted(quote, quotes):
            result.skipped[month] = SHIFTED
        elif len(quote.rates) > 6 and not any(row):
            result.skipped[month] = "every rate is zero"
        elif any(rate is not None for rate in row):
            result.rows[month] = row
    one_date_a_month = not result.is_own_table and len(latest) == len(by_day)
    if not all(quote.heading.says_nominal for quote in quotes):
        terms = {months for quote in quotes for months in quote.heading.maturities.values()}
        result.doubts = real_yield_doubts(result.rows, terms, result.is_own_table, place)
    at_end = all(quote.heading.says_month_end for quote in quotes)
    result.doubts = (
        average_doubts(result.rows, one_date_a_month and not at_end, place) | result.doubts
    )
    return result


def _is_shifted(quote: Quote, quotes: Sequence[Quote]) -> bool:
    """Rows pasted under a wider heading leave its last column, the 30-year, empty."""
    columns = list(quote.heading.maturities.values())
    if quote.overruns:
        return True
    if not (quote.ends_blank and columns[-1] == 360 and 360 not in quote.rates):
        return False
    if any(quote.day < first for months, first in _FIRST_QUOTED.items() if months in quote.rates):
        return True
    if len(quote.rates) < 7 or any(first <= quote.day <= last for first, last in _NO_30_YEAR):
        return False
    # Otherwise it is a plain gap only if a whole curve nearby agrees with the row as it stands.
    whole = [other for other in quotes if {120, 240, 360} <= other.rates.keys()]
    nearest = min(whole, key=lambda other: abs(other.day - quote.day), default=None)
    if nearest is None or abs(nearest.day - quote.day).days > 35:
        return True
    ours, theirs = _steps(quote, columns), _steps(nearest, columns)
    straight, shifted = (
        sum(abs(a - b) for a, b in zip(ours[-4:], theirs[end - 4 : end], strict=False))
        for end in (len(theirs) - 1, len(theirs))
    )
    return shifted < straight


def _steps(quote: Quote, columns: Sequence[float]) -> list[float]:
    """The curve's shape, which moves less from day to day than its level."""
    rates = [quote.rates[months] for months in columns if months in quote.rates]
    return [rates[i + 1] - rates[i] for i in range(len(rates) - 1)]

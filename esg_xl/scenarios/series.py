"""The kinds of series, and the names of both models' series. A series' file has its name."""

from enum import Enum

from esg_xl.treasury.curves import maturity_label


class SeriesKind(Enum):
    """What a series' values are, which decides how they are read, shown and analysed."""

    RATE = "rate"
    """A yield or other rate as a decimal, which people read in percent."""
    WEALTH = "wealth"
    """A fund's cumulative wealth, which is 1 at month 0."""
    OTHER = "other"


EQUITIES = ("US", "INT", "SMALL", "AGGR")
BONDS = ("MONEY", "INTGOV", "LTCORP")
FUNDS = (*EQUITIES, *BONDS, "FIXED", "BALANCED")

FSM_TERM_MONTHS = (1, 3, 12, 36, 60, 120, 240)
FSM_TERMS = tuple(map(maturity_label, FSM_TERM_MONTHS))
FSM_CURVES = ("inflation", "real", "nominal")
FSM_YIELDS = tuple(f"{curve}_{term}" for curve in FSM_CURVES for term in FSM_TERMS)
STOCKS = ("large_stocks", "small_stocks")
FSM_OTHERS = (*STOCKS, "dividend_yield", "real_estate", "unemployment")
FSM_SERIES = (*FSM_YIELDS, *FSM_OTHERS)
STOCKS_WITH_DIVIDENDS = tuple(f"{name}_total" for name in STOCKS)  # Only on request.

WEALTH_SERIES = (*FUNDS, *STOCKS, *STOCKS_WITH_DIVIDENDS)
SPREAD = "spread"  # UST_20y less UST_1y; worked out by the analysis, never stored.

# What a short summary of a set shows, most important first.
HEADLINE_SERIES = (
    *("UST_20y", "UST_1y", "US"),
    *("nominal_10y", "nominal_1y", "inflation_1y", "real_1y", "large_stocks"),
)


def is_treasury(name: str) -> bool:
    """Return whether a series is a Treasury rate, of any maturity."""
    return name.startswith("UST_")


def kind_by_name(name: str) -> SeriesKind:
    """Return the kind that a series' name shows. Where there is a set, ask `SetInfo.kind`."""
    if name in WEALTH_SERIES:
        return SeriesKind.WEALTH
    if is_treasury(name) or name in FSM_SERIES or name == SPREAD:
        return SeriesKind.RATE
    return SeriesKind.OTHER

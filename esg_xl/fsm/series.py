"""The names of the Financial Scenario Model's series."""

from esg_xl.core.curves import maturity_label

TERM_MONTHS = (1, 3, 12, 36, 60, 120, 240)
TERMS = tuple(map(maturity_label, TERM_MONTHS))
CURVES = ("inflation", "real", "nominal")
YIELD_SERIES = tuple(f"{curve}_{term}" for curve in CURVES for term in TERMS)
STOCKS = ("large_stocks", "small_stocks")
OTHER_SERIES = (*STOCKS, "dividend_yield", "real_estate", "unemployment")
SERIES = (*YIELD_SERIES, *OTHER_SERIES)

"""What people call each series."""

import re

from esg_xl.scenarios.series import SPREAD

_TITLES = {
    SPREAD: "20-year less 1-year spread",
    "US": "US equity",
    "INT": "International equity",
    "SMALL": "Intermediate-risk equity",
    "AGGR": "Aggressive equity",
    "MONEY": "Money market",
    "INTGOV": "Intermediate government bonds",
    "LTCORP": "Long corporate bonds",
    "FIXED": "Diversified fixed income",
    "BALANCED": "Diversified balanced",
    "large_stocks": "Large stocks",
    "small_stocks": "Small stocks",
    "large_stocks_total": "Large stocks with dividends",
    "small_stocks_total": "Small stocks with dividends",
    "dividend_yield": "Dividend yield",
    "real_estate": "Real estate return",
    "unemployment": "Unemployment rate",
}
_CURVES = {
    "UST": "Treasury",
    "inflation": "inflation",
    "real": "real yield",
    "nominal": "nominal yield",
}
_YIELD = re.compile(rf"({'|'.join(_CURVES)})_(\d+)([my])")


def series_title(name: str) -> str:
    """Return a series' title for people. A name that is not one of ours stays as it is.

    >>> series_title("UST_20y"), series_title("real_3m"), series_title("Small Cap")
    ('20-year Treasury', '3-month real yield', 'Small Cap')
    """
    if match := _YIELD.fullmatch(name):
        curve, term, unit = match.groups()
        return f"{term}-{'year' if unit == 'y' else 'month'} {_CURVES[curve]}"
    return _TITLES.get(name, name)

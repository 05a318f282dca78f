"""Projected assets: each scenario's assets at the start, and at the end of each year."""

import re

from esg_xl.files.imports.results.years import Quantity, YearlyAmounts, yearly_amounts
from esg_xl.files.tables.reading import CellTable

_ASSETS = Quantity(
    noun="assets",
    first_year=0,
    is_balance=True,
    heading=re.compile("asset", re.IGNORECASE),
    advice="Give each scenario's starting assets as year 0, and its assets at every year-end.",
    error_code="not-yearly-assets",
)


def assets_in(table: CellTable, column: str | None = None) -> YearlyAmounts:
    """Return the assets at years 0, 1, 2 and so on. `column` names them in a long table."""
    return yearly_amounts(table, _ASSETS, column)

"""Which series the name of a file or tab stands for.

A name is a series and then a suffix, as in UST_20y_Q4.csv. It is only a guess: interest_rates.csv
begins like the fund INT. So the figures must bear it out.
"""

import re
from pathlib import Path
from typing import NamedTuple

from esg_xl.files.cells.maturities import maturity
from esg_xl.files.cells.words import bare_number
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.scenarios.series import (
    FSM_SERIES,
    FUNDS,
    STOCKS_WITH_DIVIDENDS,
    SeriesKind,
    kind_by_name,
)
from esg_xl.treasury.curves import UST_SERIES, maturity_label

ALL_CURVES = "UST"
"""The name of the one file that holds all ten maturities."""

GOES_YIELDS = ("UST_1m", *(f"UST_{years}y" for years in range(1, 31)))

_IN_ORDER = (ALL_CURVES, *UST_SERIES, *GOES_YIELDS, *FUNDS, *FSM_SERIES, *STOCKS_WITH_DIVIDENDS)
_SPELLINGS = {name.lower(): name for name in _IN_ORDER} | {"itgvt": "INTGOV", "intl": "INT"}
_UST_AND_MATURITY = re.compile(r"ust[ _.-]?([1-9]\d{0,2})[ _.-]?(m|mo|months?|y|yr|years?)")
_DRAWS = re.compile(r"ust_z\d|(fund|interest)?normaldraws", re.IGNORECASE)


class SeriesAndSuffix(NamedTuple):
    """One way to read the name of a file or tab."""

    series: str
    suffix: str
    """In lower case."""


def yield_series(months: float) -> str:
    """Return the name of the Treasury series with this maturity.

    >>> yield_series(240), yield_series(1.5)
    ('UST_20y', 'UST_1.5m')
    """
    if months % 1 == 0:
        return f"UST_{maturity_label(round(months))}"
    return f"UST_{months:g}m"


def known_series(name: str) -> str | None:
    """Return our own spelling of a series' name, or None if it is not a series that we know.

    >>> known_series("intl"), known_series("UST 20 Year"), known_series("UST240m")
    ('INT', 'UST_20y', 'UST_20y')
    """
    if match := _UST_AND_MATURITY.fullmatch(name.lower()):
        term = maturity(match[1] + match[2])
        if term is not None and term.unit is not None:
            return yield_series(term.number * term.unit)
    return _SPELLINGS.get(name.lower())


def series_order(name: str) -> int:
    """Return a key that sorts series in their usual order, with a user's own series last."""
    return _IN_ORDER.index(name) if name in _IN_ORDER else len(_IN_ORDER)


def stem(path: Path) -> str:
    """Return a file's name without its extension, or without both in a name like US.csv.zip."""
    return re.sub(r"\.csv$", "", path.stem, flags=re.IGNORECASE)


def holds_draws(path: Path) -> bool:
    """Return whether a file's name is that of random draws, which are no scenarios."""
    return bool(_DRAWS.match(path.stem))


def readings(path: Path) -> list[SeriesAndSuffix]:
    """Return each way to read a file's name, the one with the longest series name first."""
    return [] if holds_draws(path) else _readings_of(stem(path))


def _readings_of(name: str) -> list[SeriesAndSuffix]:
    ways = []
    for end in range(len(name), 0, -1):
        if series := known_series(name[:end]):
            ways.append(SeriesAndSuffix(series, name[end:].lower()))
    return ways


def series_of_table(name: str, table: NumberTable) -> SeriesAndSuffix:
    """Return the series and suffix of a file or tab whose suffix no other file confirms.

    If the figures do not bear out a known series, the whole name is that of the user's own series.
    """
    own_series = SeriesAndSuffix(name, "")
    ways = _readings_of(name)
    if not ways:
        return own_series
    series, suffix = ways[0]
    if suffix and series == ALL_CURVES and table.width != 2 + len(UST_SERIES):
        return own_series
    if suffix and kind_by_name(series) is SeriesKind.WEALTH and not _starts_like_wealth(table):
        return own_series
    return ways[0]


def _starts_like_wealth(table: NumberTable) -> bool:
    """Return whether the figures start at 1, or scattered about 1 as when month 0 is left out."""
    numbers = map(bare_number, table.sample_column(table.shape.labels))
    starts = [number for number in numbers if number is not None]
    if not starts:
        return False
    return starts[0] == 1 or (len(set(starts)) > 1 and 0.5 < min(starts) < 1.5)

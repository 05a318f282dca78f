"""Which column holds what. Columns are matched by maturity, never by position."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError

_DATE_HEADINGS = ("date", "observationdate", "timeperiod", "newdate", "day", "asof", "asofdate")
_LABEL = re.compile(r"(?:ust|bc|dgs)?(\d+(?:\.\d+)?)(m|mo|mos|months?|y|yr|yrs|years?)")
_FED = re.compile(r"(?:h15/h15/)?riflgfc([my])(\d\d)n\.(\w+)")
_FRED_AVERAGE = re.compile(r"w?gs\d+(m|mo|yr)?")
_TIPS_MONTHS = {60.0, 84.0, 120.0, 240.0, 360.0}

AVERAGES = (
    "holds monthly or weekly averages, which are not month-end rates. Download the daily series."
)


@dataclass(frozen=True)
class Heading:
    maturities: dict[int, float]
    """Months to maturity by column, for every Treasury column and not only our ten."""
    when: int
    """The date column, or the month column of a month-end table."""
    year: int | None
    by_month: bool
    width: int


def read_heading(cells: Sequence[object], place: str) -> Heading | None:
    """What this row says of the columns, if it is a heading row."""
    words = [re.sub(r"\(.*\)|[\s_%-]", "", str(cell or "").lower()) for cell in cells]
    date = next((i for i, word in enumerate(words) if word in _DATE_HEADINGS), None)
    month = next((i for i, word in enumerate(words) if word in ("month", "yyyymm")), None)
    when = month if date is None else date
    if when is None:
        return None
    maturities = {i: m for i, word in enumerate(words) if (m := _maturity(word, place))}
    if not maturities:
        return None
    if len(set(maturities.values())) < len(maturities):
        raise InputError(place, "has two columns for the same maturity. Keep one.")
    if set(maturities.values()) == _TIPS_MONTHS and not re.search("dgs|riflgfc", "".join(words)):
        raise InputError(
            place,
            "has just the 5- to 30-year columns of Treasury's real (TIPS) yields. Download the "
            "Daily Treasury Par Yield Curve Rates.",
        )
    year = words.index("year") if date is None and "year" in words else None
    width = max(i for i, word in enumerate(words) if word) + 1
    return Heading(maturities, when, year, date is None, width)


def _maturity(word: str, place: str) -> float | None:
    fed = _FED.fullmatch(word)
    if _FRED_AVERAGE.fullmatch(word) or (fed and fed[3] not in ("b", "d")):
        raise InputError(place, AVERAGES)
    if fed:
        return int(fed[2]) * (12 if fed[1] == "y" else 1)
    word = word.replace(",", ".")
    if re.fullmatch(r"(dgs)?\d{1,2}(\.\d+)?", word):
        word += "y"
    label = _LABEL.fullmatch(word)
    return float(label[1]) * (12 if label[2].startswith("y") else 1) if label else None

"""The maturity that a heading names, and whether it names rates other than Treasury par yields."""

import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import CellValue
from esg_xl.files.cells.words import numbered, phrase, time_unit, words

MATURITY_WORDS = {"maturity", "maturities", "tenor", "tenors", "term", "terms"}

# Words that may stand beside a Treasury maturity. Any other word makes the heading something else.
_FILLERS = {
    *("ust", "us", "u", "s", "usd", "treasury", "treasuries", "tsy", "t", "cmt", "bc", "dgs", "x"),
    *("yield", "yields", "rate", "rates", "par", "nominal", "constant", "note", "bond", "spot"),
    *("%", "percent", "pct", "bp", "bps", "decimal", "in", *MATURITY_WORDS),
}
_VENDOR_FILLERS = {*_FILLERS, "esg", "economy", "economies", "curve", "curves", "govt"}
_DAY_WORDS = {"d", "day", "days"}
_LONGEST_MONTHS = 1200
_TREASURY_YEARS = {1, 2, 3, 5, 7, 10, 20, 30}
_TREASURY_MONTHS = {1, 1.5, 2, 3, 4, 6, *(12 * years for years in _TREASURY_YEARS)}
_BILL_DAYS = {28: 1, 42: 1.5, 56: 2, 119: 4, 364: 12}

_DECIMAL_COMMA_OR_UNDERSCORE = re.compile(r"(?<=\d)[,_](?=\d)")
_POINT_FOR_A_SPACE = re.compile(r"\.(?=\d+\.[A-Za-z])(?<!\d\.)")  # R writes "UST 5 Yr" as UST.5.Yr
_IN_PARENTHESES = re.compile(r"\(.*?\)")
_NUMBER_OF_DAYS = re.compile(r"\d[ _-]*d(ays?)?\b|\(days\)", re.IGNORECASE)
_NUMBER_OF_WEEKS = re.compile(r"\d[ _-]*(w|wks?|weeks?)\b", re.IGNORECASE)
# The Federal Reserve's code, such as RIFLGFCY20_N.B. The last letter is B or D for daily rates.
_FED_CODE = re.compile(r"(?:h15/h15/)?riflgfc(?P<unit>[my])(?P<number>\d\d)_n\.(?P<frequency>\w+)")
_FRED_AVERAGE_CODE = re.compile(r"w?gs(?P<number>\d+)(?P<unit>m|mo|yr)?")
_H15_TICKER = re.compile(r"h15t(?P<number>\d+)(?P<unit>[my])(?: index)?")
_ON_THE_RUN_TICKER = re.compile(
    r"(usgg\d+(m|yr?)|g[tb]\d+)( index| govt)?"
    r"|us\d+[my]t=(rr|x|tweb)|us\d\d[my]|\^(irx|fvx|tnx|tyx)"
)
# A scenario vendor's output, such as ESG.USD.Yield(20).
_VENDOR_NAME = re.compile(
    r"(?P<path>[a-z_. ]*(?:yield|rate|curve)) ?[(\[](?P<term>\d*\.?\d+ ?[a-z]*)[)\]]", re.IGNORECASE
)


class Maturity(NamedTuple):
    """A maturity as a heading writes it. One in days is given here in months."""

    number: float
    unit: int | None
    """The months in the number's unit, or None for a bare number: see `months_of_bare_numbers`."""


class OtherRate(StrEnum):
    """A kind of rate that is not Treasury's nominal par yield."""

    REAL = "real"
    BILL = "bill"
    SPOT = "spot"
    OTHER = "other"


_OTHER_RATE_PATTERNS = {
    OtherRate.REAL: re.compile(
        r"\b(real(?!i[sz]|ly|lo| ?(estate|world|time))|tips|d?fii|xii|tc \d"
        r"|inflation (index|protect|adjust|link))"
    ),
    OtherRate.BILL: re.compile(
        r"\b(bill rates?|bank discount|discount basis|coupon equivalent|dtb \d|tb \d)"
    ),
    OtherRate.SPOT: re.compile(r"\b(spot|zero coupon|zero (rates?|curve|yields?)|strips|sveny)\b"),
    OtherRate.OTHER: re.compile(
        r"\b(forward (rates?|curve)|swaps?|sofr|libor|corporate (bond|yield|rate)s?|hqm"
        r"|breakeven|gilts?|bunds?|municipal|jgbs?|government of canada"
        r"|(canad\w+|euro area|german|japan\w*|uk) (government|govt))\b"
    ),
}
# One word in parentheses, as in "10y (zero)".
_OTHER_RATE_REMARKS = {
    "zero": OtherRate.SPOT,
    **dict.fromkeys(("forward", "fwd", "corporate"), OtherRate.OTHER),
    **dict.fromkeys(("change", "spread", "chg", "inflation"), OtherRate.OTHER),
}


def other_rates(text: CellValue) -> OtherRate | None:
    """Return the kind of rate that a heading or title names, unless it is a nominal par yield."""
    for kind, pattern in _OTHER_RATE_PATTERNS.items():
        if pattern.search(phrase(text)):
            return kind
    for remark in re.findall(r"\((\w+)\)", str(text)):
        if remark.lower() in _OTHER_RATE_REMARKS:
            return _OTHER_RATE_REMARKS[remark.lower()]
    return None


def is_code_of_averages(heading: CellValue) -> bool:
    """Return whether a heading is FRED's or the Federal Reserve's code for averages, like GS20."""
    code = str(heading).strip().lower()
    if fed := _FED_CODE.fullmatch(code):
        return fed["frequency"] not in ("b", "d")
    return bool(_FRED_AVERAGE_CODE.fullmatch(code))


def maturity(heading: CellValue) -> Maturity | None:
    """Return the Treasury maturity that a heading names, or None if it names anything else.

    >>> maturity("20-Year CMT (%)"), maturity("91D")
    (Maturity(number=20.0, unit=12), Maturity(number=3, unit=1))
    >>> maturity("X0.25"), maturity("20 Yr change")
    (Maturity(number=0.25, unit=None), None)
    """
    text = _without_code(str(heading).strip())
    text = _DECIMAL_COMMA_OR_UNDERSCORE.sub(".", _POINT_FOR_A_SPACE.sub(" ", text))
    label = numbered(_IN_PARENTHESES.sub(" ", text))
    if label is None or label.number <= 0:
        return None
    unit_words = [word for word in label.text.split() if word not in _FILLERS]
    if len(unit_words) > 1:
        return None

    if _NUMBER_OF_DAYS.search(text) and set(unit_words) <= _DAY_WORDS:
        months = _months_in_days(label.number)
        return None if months is None else Maturity(months, 1)
    if unit_words:
        unit = time_unit(unit_words[0])
        if unit not in (1, 12):
            return None
    else:
        unit = time_unit(" ".join(_IN_PARENTHESES.findall(text)))
        if unit is None and "dgs" in words(text):
            unit = 12  # FRED's DGS20 is the 20-year rate.

    may_be_days = unit is None and _months_in_days(label.number) is not None
    if label.number * (unit or 1) > _LONGEST_MONTHS and not may_be_days:
        return None
    return Maturity(label.number, unit)


def _without_code(heading: str) -> str:
    """Return a data source's code as a plain maturity such as "20y". Other text is unchanged."""
    for pattern in (_FED_CODE, _H15_TICKER, _FRED_AVERAGE_CODE):
        if code := pattern.fullmatch(heading.lower()):
            return code["number"] + (code["unit"] or "y")
    vendor = _VENDOR_NAME.fullmatch(heading)
    if vendor and set(words(vendor["path"])) <= _VENDOR_FILLERS:
        return vendor["term"]
    return heading


def _months_in_days(days: float) -> float | None:
    """Return the Treasury maturity that is so many days long, in years of 360 or 365 days."""
    if days in _BILL_DAYS:
        return _BILL_DAYS[int(days)]
    for months in _TREASURY_MONTHS:
        without_leap_days = months * 365 / 12
        with_leap_days = months * 365.25 / 12
        if days == 30 * months or without_leap_days - 1 < days < with_leap_days + 1:
            return months
    return None


def why_not_a_maturity(heading: CellValue) -> str | None:
    """Return why a heading that looks like a maturity is not read as one, and what to do.

    The sentences quote the heading. Return None for a maturity, and for any unrelated heading.
    """
    text = str(heading).strip()
    if maturity(text):
        return None
    if _ON_THE_RUN_TICKER.fullmatch(text.lower()):
        return (
            f"{shown(text)} is a market-data ticker for the yield of an on-the-run Treasury, "
            "which is not Treasury's par yield. Use Treasury's par yields. To use these rates "
            "anyway, write the headings like 3m or 20y."
        )
    if _VENDOR_NAME.fullmatch(text):
        return (
            f"{shown(text)} is a vendor's name, and does not show that it is a US Treasury "
            "yield. If it is one, write the heading like 3m or 20y."
        )
    if _NUMBER_OF_WEEKS.search(text):
        return (
            f"{shown(text)} is a maturity in weeks. Treasury bills are quoted that way, and bill "
            "rates are not par yields. If these rates are par yields, write the headings like "
            "3m or 1y."
        )
    if _NUMBER_OF_DAYS.search(text):
        return (
            f"{shown(text)} looks like a maturity in days, but not that of a Treasury yield. Write "
            "it in months or years, like 3m or 20y."
        )
    return None


def are_treasury_terms(numbers: Sequence[float]) -> bool:
    """Return whether Treasury quotes all these maturities, read as years, months or days."""
    for unit in (12, 1):
        if all(round(number * unit, 1) in _TREASURY_MONTHS for number in numbers):
            return True
    return _are_surely_days(numbers)


def months_of_bare_numbers(
    numbers: Sequence[float], place: str, *, are_days: bool = False
) -> list[float]:
    """Return the months in a table's maturities that name no unit. All have the same unit.

    `are_days` says that a title gives the unit as days.

    >>> months_of_bare_numbers([0.25, 20], "a.csv"), months_of_bare_numbers([91, 7300], "a.csv")
    ([3.0, 240], [3, 240])
    """
    listed = ", ".join(f"{number:g}" for number in numbers[:8])
    if are_days or _has_a_count_of_days(numbers):
        months = [_months_in_days(number) for number in numbers]
        if None in months:
            raise InputError(
                place,
                f"the maturities {listed} look like days, but some of them are not Treasury "
                "maturities. Write them like 3m and 20y.",
                code="unclear-maturities",
            )
        return [count for count in months if count is not None]
    unit = _unit_of_bare_numbers(numbers)
    if unit is None:
        units = "days or months" if _may_be_days(numbers) else "months or years"
        raise InputError(
            place,
            f"the maturities {listed} could be {units}. Write them like 3m and 20y.",
            code="unclear-maturities",
        )
    return [number * unit for number in numbers]


def _has_a_count_of_days(numbers: Sequence[float]) -> bool:
    """Return whether some number, such as 91 or 3650, makes sense only as days."""
    for number in numbers:
        is_likely_as_months = number <= 60 or (number <= 600 and number % 6 == 0)
        # A list of every month, or of every year to 100, passes through 91 by chance.
        is_in_a_sequence = number - 1 in numbers or number - 12 in numbers
        if not (is_likely_as_months or is_in_a_sequence) and _months_in_days(number) is not None:
            return True
    return False


def _are_surely_days(numbers: Sequence[float]) -> bool:
    return _has_a_count_of_days(numbers) and None not in map(_months_in_days, numbers)


def _may_be_days(numbers: Sequence[float]) -> bool:
    """Return whether the numbers are such as 30, 90, 180, 360, which are days or months."""
    return 90 in numbers and None not in map(_months_in_days, numbers)


def _unit_of_bare_numbers(numbers: Sequence[float]) -> int | None:
    """Return 1 if the maturities are in months, 12 if in years, and None if that is unclear."""
    terms = set(numbers)
    if _may_be_days(numbers):
        return None
    if max(terms) > 100:
        return 1
    if min(terms) < 1 or terms <= _TREASURY_YEARS:
        return 12
    if terms <= _TREASURY_MONTHS:
        return 1
    # A list such as 3, 6, 1, 2, 5, 10 begins in months and goes on in years.
    is_in_order = list(numbers) in (sorted(terms), sorted(terms, reverse=True))
    are_round_years = all(term % 5 == 0 or term in _TREASURY_YEARS for term in terms)
    looks_like_years = are_round_years or {5, 10} <= terms
    if is_in_order and looks_like_years and terms.isdisjoint({36, 48, 60}):
        return 12
    return None

"""Money as people type it, and as Excel saves its currency formats."""

import re
from decimal import Decimal
from numbers import Real

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import NO_SAVED_VALUE, UNSAVED, is_blank

SWAP_MARKS = str.maketrans(",.", ".,")
"""Turns a number with a decimal comma into one with a decimal point."""

LARGEST_AMOUNT = 1e100  # Far beyond any money, and its square is still a float.
# Typographic spaces, minus signs and apostrophes become plain ones.
_TO_PLAIN_MARKS = str.maketrans("\xa0\u202f\u2009\N{MINUS SIGN}\N{EN DASH}\u2019", "   --'")
_OTHER_NUMBERS = (float, Real, Decimal)  # Real includes float, but is slow to test for.
_ACCOUNTING_ZERO = "$-"
_PLAIN_AMOUNT = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_AMOUNT = re.compile(
    r"(?P<before>[-+($ ]*)"
    r"(?P<digits>"
    r"[1-9]\d{0,2}(?P<thousands_mark>[,' ])\d{3}(?:(?P=thousands_mark)\d{3})*(?:\.\d*)?"
    r"|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?"
    r")"
    r"(?P<after>[-)$ ]*)",
    re.ASCII,
)
# The sign, by what stands before and after the digits besides spaces and one dollar sign.
_SIGNS = {("", ""): 1, ("+", ""): 1, ("-", ""): -1, ("", "-"): -1, ("(", ")"): -1}


def parse_money(value: object, field: str, *, decimal_comma: bool = False) -> float:
    """Return an amount, or refuse it. A comma must separate thousands, so 12,34 is refused.

    >>> [parse_money(typed, "reserve") for typed in ("1,234.50", "$1,234", "(1,234)", "$ -")]
    [1234.5, 1234.0, -1234.0, 0.0]
    """
    if is_blank(value):
        raise InputError(field, "is empty. Enter an amount, or 0 for none.", code="empty")
    if isinstance(value, str) and value == UNSAVED:
        raise InputError(field, NO_SAVED_VALUE, code="formula-not-calculated")
    amount = as_money(value, decimal_comma=decimal_comma)
    if amount is None:
        examples = "1234,50 or (1.234,50)" if decimal_comma else "1234.5, $1,234.50 or (1,234)"
        raise InputError(
            field,
            f"{shown(value)} is not an amount. Write it like {examples}.",
            code="not-an-amount",
        )
    return amount


def as_money(value: object, *, decimal_comma: bool = False) -> float | None:
    """Return the amount in a number or in text, or None if the value is not an amount."""
    if isinstance(value, bool):
        return None
    if isinstance(value, str):
        amount = _amount_in_text(value.translate(SWAP_MARKS) if decimal_comma else value)
    elif isinstance(value, int):
        amount = float(Decimal(value))  # A huge number gives infinity, where float() would raise.
    elif isinstance(value, _OTHER_NUMBERS):
        amount = float(value)
    else:
        return None
    # Written this way round, the test also rules out NaN.
    if amount is None or not abs(amount) <= LARGEST_AMOUNT:
        return None
    return amount + 0.0  # Adding zero keeps (0) from being shown as -0.


def _amount_in_text(typed: str) -> float | None:
    if _PLAIN_AMOUNT.fullmatch(typed):
        return float(typed)  # Nearly every cell of a large file is like this.
    text = typed.translate(_TO_PLAIN_MARKS).strip()
    if text.replace(" ", "") == _ACCOUNTING_ZERO:
        return 0.0
    match = _AMOUNT.fullmatch(text)
    if match is None or text.count("$") > 1:
        return None
    before = match["before"].replace("$", "").replace(" ", "")
    after = match["after"].replace("$", "").replace(" ", "")
    if (before, after) not in _SIGNS:
        return None
    digits = match["digits"]
    if match["thousands_mark"]:
        digits = digits.replace(match["thousands_mark"], "")
    return _SIGNS[before, after] * float(digits)

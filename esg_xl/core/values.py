"""Strict converters for the values that people type, in any interface.

Each converter takes any object at all, because a Python caller can pass anything, and refuses what
it cannot read with an error that names the field.
"""

import datetime as dt
import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import TYPE_CHECKING, TypeAlias

from esg_xl.core.errors import InputError, shown

if TYPE_CHECKING:
    from esg_xl.core.months import Month

StrPath = str | os.PathLike[str]
CellValue = bool | int | float | str | dt.date | dt.time | dt.timedelta | None
"""What one cell of a table or workbook holds. A blank cell is None."""
UserValue: TypeAlias = "CellValue | Month | StrPath | Iterable[UserValue] | Mapping[str, UserValue]"
"""An input as a user gave it, not yet checked: a flag's text, a cell, or a Python argument."""

# No Treasury yield has reached 18%, so a bare number above this was meant as a percentage.
HIGHEST_RATE = 0.3
# Stands in a table's cell for a formula that no spreadsheet program has worked out yet.
UNSAVED = "#UNSAVED!"
NO_SAVED_VALUE = "is a formula with no saved value. Open the workbook in Excel and save it."

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_WHOLE_NUMBER = re.compile(r"\d{1,3}(,\d{3})+|\d{1,30}")
_ON = ("true", "yes", "on", "1", "1.0")
_OFF = ("false", "no", "off", "0", "0.0")


def is_blank(value: object) -> bool:
    """Return whether a value is missing, or is text with nothing but spaces."""
    return value is None or (isinstance(value, str) and not value.strip())


def is_percent(value: object) -> bool:
    """Return whether a value is text that ends in a percent sign."""
    return isinstance(value, str) and value.strip().endswith("%")


def parse_number(value: object, field: str) -> float:
    """Return a finite number, from a number or from text with an optional percent sign.

    >>> parse_number("4.79%", "rate")
    0.0479
    """
    if is_blank(value):
        raise InputError(field, "is empty. Enter a number.", code="empty")
    if isinstance(value, str) and value == UNSAVED:
        raise InputError(field, NO_SAVED_VALUE, code="formula-not-calculated")
    number = _as_float(value)
    if number is None or not math.isfinite(number):
        problem = f"{shown(value)} is not a number. Write it like 12, 0.055 or 5.5%."
        raise InputError(field, problem, code="not-a-number")
    return number


def _as_float(value: object) -> float | None:
    if isinstance(value, str):
        text = value.strip().removesuffix("%").rstrip().replace("\N{MINUS SIGN}", "-")
        if not _NUMBER.fullmatch(text):
            return None
        # Decimal divides exactly, so that 4.79% is the same float as 0.0479.
        return float(Decimal(text).scaleb(-2 if is_percent(value) else 0))
    if isinstance(value, bool):
        return None
    if isinstance(value, int):
        return float(Decimal(value))  # A huge int becomes infinity, where float() would raise.
    return float(value) if isinstance(value, Real | Decimal) else None


def parse_rate(value: object, field: str, low: float = -0.05, high: float = HIGHEST_RATE) -> float:
    """Return a rate as a decimal. A bare 5.5 is refused, and not guessed to mean 5.5%."""
    rate = parse_number(value, field)
    if low <= rate <= high:
        return rate
    fits_as_percent = abs(rate) > HIGHEST_RATE and low <= rate / 100 <= high
    if fits_as_percent and not is_percent(value):
        raise InputError(
            field,
            f"{rate:g} would be {percent(rate)}; did you mean {rate:g}%? "
            f"Write {rate:g}% or {rate / 100:g}.",
            code="percent-sign-missing",
        )
    problem = f"{percent(rate)} is out of range. Use {percent(low)} to {percent(high)}."
    raise InputError(field, problem, code="out-of-range")


def parse_whole(value: object, field: str, low: int, high: int) -> int:
    """Return a whole number in a range. Excel hands 30 over as 30.0, which is fine; 30.5 is not."""
    if isinstance(value, str) and _WHOLE_NUMBER.fullmatch(value.strip()):
        value = int(value.replace(",", ""))
    number: float
    if isinstance(value, int) and not isinstance(value, bool):
        number = value  # A float would round a long seed.
    else:
        number = parse_number(value, field)
    if is_percent(value) or number != int(number) or not low <= number <= high:
        problem = f"{shown(value)} is not allowed. Use a whole number from {low:,} to {high:,}."
        raise InputError(field, problem, code="out-of-range")
    return int(number)


def parse_choice(value: object, field: str, choices: Iterable[str]) -> str:
    """Return the one of `choices` that a value names, in any letter case."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    typed = str(value).strip().lower()
    if typed not in by_lower_case:
        listed = ", ".join(by_lower_case.values())
        problem = f"{shown(value)} is not a choice. Use one of: {listed}."
        raise InputError(field, problem, code="not-a-choice")
    return by_lower_case[typed]


def parse_switch(value: object, field: str) -> bool:
    """Return whether a value means on, as true, yes, on and 1 do, or means off."""
    typed = str(value).strip().lower()
    if typed in _ON:
        return True
    if typed in _OFF:
        return False
    problem = f"{shown(value)} is neither on nor off. Use true or false."
    raise InputError(field, problem, code="not-a-switch")


def parse_list(value: UserValue) -> Sequence[UserValue]:
    """Return the items of comma-separated text or of a sequence. Anything else is one item."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")] if value.strip() else []
    return list(value) if isinstance(value, Iterable) else [value]


def percent(rate: float) -> str:
    """Return a rate in percent, with two decimals or as many more as it needs, up to six.

    >>> percent(0.04), percent(0.0362503)
    ('4.00%', '3.62503%')
    """
    whole, _, decimals = f"{rate * 100:.6f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}%"

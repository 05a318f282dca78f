"""The one strict converter for values that people type, whichever door they come through."""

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
_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def is_percent(value: object) -> bool:
    return isinstance(value, str) and value.strip().endswith("%")


def parse_number(value: object, field: str) -> float:
    """A finite number, from a number or from text with an optional percent sign.

    >>> parse_number("4.79%", "rate")
    0.0479
    """
    if is_blank(value):
        raise InputError(field, "is empty. Enter a number.")
    number = math.nan
    if isinstance(value, str):
        if value == UNSAVED:
            raise InputError(field, NO_SAVED_VALUE)
        text = value.strip().removesuffix("%").rstrip().replace("\N{MINUS SIGN}", "-")
        if _NUMBER.fullmatch(text):
            # Decimal, so that 4.79% is the same float as 0.0479.
            number = float(Decimal(text).scaleb(-2 if is_percent(value) else 0))
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        number = float(Decimal(value)) if isinstance(value, int) else float(value)
    if not math.isfinite(number):
        raise InputError(field, f"{shown(value)} is not a number. Write it like 12, 0.055 or 5.5%.")
    return number


def parse_rate(value: object, field: str, low: float = -0.05, high: float = HIGHEST_RATE) -> float:
    """A rate as a decimal. A bare 5.5 is refused, not guessed at."""
    rate = parse_number(value, field)
    if low <= rate <= high:
        return rate
    if not is_percent(value) and low <= rate / 100 <= high and abs(rate) > HIGHEST_RATE:
        raise InputError(
            field,
            f"{rate:g} would be {percent(rate)}; did you mean {rate:g}%? "
            f"Write {rate:g}% or {rate / 100:g}.",
        )
    raise InputError(
        field, f"{percent(rate)} is out of range. Use {percent(low)} to {percent(high)}."
    )


def parse_whole(value: object, field: str, low: int, high: int) -> int:
    """A whole number in a range. Excel hands 30 over as 30.0, which is fine; 30.5 is not."""
    if isinstance(value, str) and re.fullmatch(r"\d{1,3}(,\d{3})+|\d{1,30}", value.strip()):
        value = int(value.replace(",", ""))
    exact = isinstance(value, int) and not isinstance(value, bool)
    number = value if exact and isinstance(value, int) else parse_number(value, field)
    if is_percent(value) or number != int(number) or not low <= number <= high:
        raise InputError(
            field, f"{shown(value)} is not allowed. Use a whole number from {low:,} to {high:,}."
        )
    return int(number)


def parse_choice(value: object, field: str, choices: Iterable[str]) -> str:
    """One of `choices`, in any letter case."""
    by_lower = {choice.lower(): choice for choice in choices}
    typed = str(value).strip().lower()
    if typed not in by_lower:
        raise InputError(
            field, f"{shown(value)} is not a choice. Use one of: {', '.join(by_lower.values())}."
        )
    return by_lower[typed]


def parse_switch(value: object, field: str) -> bool:
    typed = str(value).strip().lower()
    if typed in ("0", "1", "0.0", "1.0"):
        return float(typed) == 1
    if typed not in _SWITCHES:
        raise InputError(field, f"{shown(value)} is neither on nor off. Use true or false.")
    return _SWITCHES[typed]


def parse_list(value: object) -> Sequence[object]:
    """The items of comma-separated text or of any sequence; one item for anything else."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",")] if value.strip() else []
    return list(value) if isinstance(value, Iterable) else [value]


def percent(rate: float) -> str:
    """
    >>> percent(0.04), percent(0.0362503)
    ('4.00%', '3.62503%')
    """
    text = f"{rate * 100:.6f}".rstrip("0")
    return text.ljust(text.index(".") + 3, "0") + "%"

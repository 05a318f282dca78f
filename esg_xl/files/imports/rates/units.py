"""Percent or decimal: decided for a table as a whole, and a mixture is refused."""

from collections.abc import Sequence
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.values import HIGHEST_RATE

# As percentages, yields this long have never been as low as HIGHEST_RATE; shorter ones have.
_ALWAYS_ABOVE_MONTHS = 84
_BASIS_POINTS = 10_000


class BareRate(NamedTuple):
    """A rate written with no percent sign."""

    row: int
    months: float
    number: float


def rate_scale(rates: Sequence[BareRate], said: int | None, is_tab: bool, table: str) -> int:
    """What to divide by. The figures come first, since a cell that shows 4.79% holds 0.0479."""
    if said == _BASIS_POINTS and any(abs(rate.number) > 100 * HIGHEST_RATE for rate in rates):
        return said
    percent = [rate for rate in rates if abs(rate.number) > HIGHEST_RATE]
    decimal = [
        rate
        for rate in rates
        if 0 < abs(rate.number) <= HIGHEST_RATE
        and (rate.months >= _ALWAYS_ABOVE_MONTHS or not _has_decimals(rate.number, 3))
    ]
    if percent and decimal:
        odd, kind, rest = (decimal, "decimals", "percent")
        if len(percent) <= len(decimal):
            odd, kind, rest = (percent, "percent", "decimals")
        rows = sorted({rate.row for rate in odd})
        listed = ", ".join(map(str, rows[:12])) + (" and more" if rows[12:] else "")
        number = odd[0].number
        right = number / 100 if kind == "percent" else number * 100
        raise InputError(
            f"{table}, row{'s' * (len(rows) > 1)} {listed}",
            f"{number:g} looks like {kind}, but the other rates are in {rest}. Write all in one "
            f"unit; did you mean {right:g}?",
        )
    if percent or decimal:
        if said not in (None, 100) and percent:
            raise InputError(
                table, "its rates look like percent, but it names another unit. Mend its heading."
            )
        return 100 if percent else 1
    if said and not (is_tab and said == 100):
        return said
    # Short rates alone, all tiny. Published percentages have two decimals: 0.09 is 0.09%.
    if all(_has_decimals(rate.number, 2) for rate in rates):
        return 100
    raise InputError(table, "its rates could be percent or decimals. Add percent signs to them.")


def _has_decimals(number: float, places: int) -> bool:
    return abs(number - round(number, places)) < 1e-9

"""The columns of the NAIC's GOES files, and the compounding of their spot rates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, full_year
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import CellValue
from esg_xl.files.cells.words import phrase
from esg_xl.files.imports.scenarios.naming import GOES_YIELDS, yield_series
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import is_treasury
from esg_xl.scenarios.set_info import SetInfo

CHECKED_SERIES = "UST_6m"
"""A 6-month bond has one payment, so its coupon yield is also its semi-annual spot rate."""

_YIELD = re.compile(r"us treasury (?P<count>\d+) (?P<unit>month|year) yield (?P<kind>coupon|spot)")
_FUND_RETURN = re.compile(r".+ (price|income)")
_MMDDYY = re.compile(r"(?<!\d)(?P<month>0[1-9]|1[0-2])(?:2[6-9]|3[01])(?P<year>(?:20)?\d\d)(?!\d)")


@dataclass(frozen=True)
class FundColumns:
    """The two columns whose sum is a fund's return in each month."""

    price: int
    income: int


@dataclass(frozen=True)
class GoesColumns:
    """The columns of a GOES file, by the name of the series that each gives."""

    coupon_yields: dict[str, int] = field(default_factory=dict)
    spot_rates: dict[str, int] = field(default_factory=dict)
    funds: dict[str, FundColumns] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)
    """The headings that name neither a yield nor a fund's return."""


def names_goes_yield(heading: CellValue) -> bool:
    """Return whether a heading is such as "US Treasury 20 Year Yield - Coupon"."""
    return bool(_YIELD.fullmatch(phrase(heading)))


def goes_columns(headings: Mapping[int, CellValue], place: str) -> GoesColumns | None:
    """Return the columns that these headings name, or None unless they are a GOES file's."""
    if not any(map(names_goes_yield, headings.values())):
        return None
    columns = GoesColumns()
    column_of: dict[str, int] = {}
    for column, heading in headings.items():
        text = phrase(heading)
        if not (_YIELD.fullmatch(text) or _FUND_RETURN.fullmatch(text)):
            if text:
                columns.unknown.append(str(heading))
        elif text in column_of:
            raise _repeated(str(heading), place)
        else:
            column_of[text] = column

    for text, column in column_of.items():
        if match := _YIELD.fullmatch(text):
            months = int(match["count"]) * (12 if match["unit"] == "year" else 1)
            name = yield_series(months)
            yields = columns.spot_rates if match["kind"] == "spot" else columns.coupon_yields
            if name in yields:
                raise _repeated(name, place)
            yields[name] = column
        else:
            fund = text.rpartition(" ")[0]
            name = "US" if fund == "large cap" else fund.title().replace(" ", "_")
            columns.funds[name] = _fund_columns(fund, column_of, place)
    return columns


def _fund_columns(fund: str, column_of: Mapping[str, int], place: str) -> FundColumns:
    for part in ("price", "income"):
        if f"{fund} {part}" not in column_of:
            raise InputError(
                place,
                f"has no column headed {fund.title()} {part.title()}. A fund's return needs both "
                "its Price and its Income. Add the missing column, or delete the other one.",
                code="missing-column",
            )
    return FundColumns(column_of[f"{fund} price"], column_of[f"{fund} income"])


def _repeated(name: str, place: str) -> InputError:
    problem = f"has two columns for {name}. Delete one of them."
    return InputError(place, problem, code="repeated-column")


def start_in_name(file_name: str) -> Month | None:
    """Return the month of the month-end date, written MMDDYY, in a GOES file's name."""
    months = {
        Month(full_year(date["year"]), int(date["month"])) for date in _MMDDYY.finditer(file_name)
    }
    return months.pop() if len(months) == 1 else None


class Compounding(Enum):
    """How a spot rate is compounded. The spot rates of esg-xl are annual effective."""

    CONTINUOUS = "continuous"
    SEMIANNUAL = "semi-annual"
    ANNUAL = "annual effective"

    def to_annual(self, rates: Floats) -> Floats:
        """Return the annual effective rates that are equivalent to these."""
        if self is Compounding.CONTINUOUS:
            with np.errstate(over="ignore"):  # Rates in the wrong unit are refused later.
                return np.expm1(rates)
        if self is Compounding.SEMIANNUAL:
            return (1 + rates / 2) ** 2 - 1
        return rates


def find_compounding(spot: float, coupon: float, rounding: float) -> Compounding | None:
    """Return the compounding at which a 6-month spot rate equals the 6-month coupon yield.

    `rounding` is one unit in the file's last decimal. Return None if no compounding fits.

    >>> find_compounding(0.0396053, 0.04, 1e-7), find_compounding(0.0404, 0.04, 1e-7)
    (<Compounding.CONTINUOUS: 'continuous'>, <Compounding.ANNUAL: 'annual effective'>)
    """
    if coupon <= -1:
        return None
    expected = {
        Compounding.CONTINUOUS: 2 * float(np.log1p(coupon / 2)),
        Compounding.SEMIANNUAL: coupon,
        Compounding.ANNUAL: (1 + coupon / 2) ** 2 - 1,
    }
    errors = {compounding: abs(spot - rate) for compounding, rate in expected.items()}
    # The three lie about coupon^2 / 4 apart, so a quarter of that still tells them apart.
    tolerance = max(rounding, coupon**2 / 16)
    # Near zero, rounding hides the differences. Conning states that the rates are continuous.
    if errors[Compounding.CONTINUOUS] <= tolerance:
        return Compounding.CONTINUOUS
    nearest = min(errors, key=errors.__getitem__)
    return nearest if errors[nearest] <= tolerance else None


def compounding_notice(file_name: str, compounding: Compounding | None) -> Notice:
    """Return the notice of how a file's spot rates are read. None stands for a failed check."""
    if compounding is None:
        return warning(
            "spot-compounding-assumed",
            f"The spot rates of {file_name} are assumed to be continuously compounded, as GOES "
            "rates are, and are converted to annual effective. The file does not confirm this, "
            "because its 6-month spot rate and coupon yield at month 0 are missing or do not "
            "match. Check the compounding with whoever supplied the file.",
        )
    if compounding is Compounding.ANNUAL:
        outcome = "They are read unchanged."
    else:
        outcome = "They are converted to annual effective."
    return note(
        "spot-compounding",
        f"The spot rates of {file_name} agree with its coupon yields at {compounding.value} "
        f"compounding. {outcome}",
    )


def unconverted_spot_warnings(info: SetInfo) -> list[Notice]:
    """Return a warning if a set that 0.1.0 or 0.2.0 stored seems to hold GOES spot rates.

    Those releases copied the rates unchanged. With spot rates, they listed a set's funds in its
    manifest only if it came from GOES. A set with no such list is recognised by its maturities.
    """
    has_spot_rates = info.rates == "spot" and any(map(is_treasury, info.names))
    has_goes_series = bool(info.attributes.kinds) or set(GOES_YIELDS) <= set(info.names)
    if not (has_spot_rates and has_goes_series and info.model is None):
        return []
    return [
        warning(
            "goes-spot-not-converted",
            "This set seems to hold GOES spot rates that esg-xl 0.2.0 or 0.1.0 stored without "
            "converting them. They are continuously compounded, but are read as annual effective, "
            "which is about 0.08% too low at a rate of 4%. Convert the GOES file again.",
        )
    ]

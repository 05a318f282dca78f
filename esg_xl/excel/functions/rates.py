"""The worksheet functions for Treasury curves and the mean reversion point."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.values import CellValue, parse_number, parse_rate
from esg_xl.excel.functions.arguments import CellOrRange, NumberRows, all_values, in_shape_of
from esg_xl.excel.functions.caller import Caller
from esg_xl.jobs.history import mrp_parts
from esg_xl.models.academy.curve import nelson_siegel
from esg_xl.models.academy.rates import FLOOR
from esg_xl.treasury.curves import parse_curve
from esg_xl.treasury.spot import spot_rates

_Date = Annotated[
    CellValue, ("A month such as 202512, or any date in that month. The month-end rates are used")
]
_SHORTEST_MATURITY = 0.001
_LONGEST_MATURITY = 1000


def ESG_MRP(
    val_date: _Date,
    formula: Annotated[CellValue, ('Either "naic" or "academy". The default is "naic"')] = "naic",
    *,
    caller: Caller,
) -> float:
    """The mean reversion point for a start date."""
    return _mean_reversion_point(caller, caller.month(val_date, "val_date"), formula)


def ESG_CURVE(val_date: _Date, *, caller: Caller) -> NumberRows:
    """A month's ten Treasury rates, 3 months to 30 years, across a row."""
    history = caller.history()
    return [list(history.curve(caller.month(val_date, "val_date"), "val_date"))]


def ESG_INTERPOLATE(
    short: Annotated[CellValue, "The 1-year rate"],
    long: Annotated[CellValue, "The 20-year rate"],
    maturities: Annotated[CellOrRange, "Maturities in years"],
) -> NumberRows:
    """The rate at each maturity on the generator's Nelson-Siegel curve, with a floor of 0.01%."""
    short_rate = parse_rate(short, "short")
    long_rate = parse_rate(long, "long")
    years = [parse_number(maturity, "maturities") for maturity in all_values(maturities)]
    if not all(_SHORTEST_MATURITY <= maturity <= _LONGEST_MATURITY for maturity in years):
        raise InputError(
            "maturities",
            "must be numbers of years above zero, such as 0.25 or 30.",
            code="out-of-range",
        )
    rates = [max(nelson_siegel(short_rate, long_rate, maturity), FLOOR) for maturity in years]
    return in_shape_of(maturities, rates)


def ESG_SPOT(
    par_curve: Annotated[CellOrRange, "Ten par yields, 3 months to 30 years"],
) -> NumberRows:
    """The annual effective spot rate for each of a curve's ten par yields."""
    curve = parse_curve(all_values(par_curve), "par_curve")
    spot, curves_without_a_solution = spot_rates(np.array(curve))
    if curves_without_a_solution:
        raise InputError(
            "par_curve",
            "gives no spot rate at the longest maturities. Check the ten yields.",
            code="no-spot-rate",
        )
    return in_shape_of(par_curve, spot.tolist())


@lru_cache(2048)
def _mean_reversion_point(caller: Caller, start: Month, formula: CellValue) -> float:
    return mrp_parts(start, formula, caller.history()).mrp

"""The functions of Treasury curves and the mean reversion point."""

from functools import lru_cache
from typing import Annotated

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.values import parse_number, parse_rate
from esg_xl.excel.functions.arguments import flat, shaped
from esg_xl.excel.functions.caller import Caller
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.history import mrp_parts
from esg_xl.models.academy.curve import nelson_siegel
from esg_xl.models.academy.rates import FLOOR
from esg_xl.treasury.curves import parse_curve
from esg_xl.treasury.spot import spot_rates

_Date = Annotated[object, "A month like 202512, or a date, which stands for its month's end"]


def ESG_MRP(
    val_date: _Date,
    formula: Annotated[object, '"naic", the default, or "academy"'] = "naic",
    *,
    caller: Caller,
) -> float:
    """The mean reversion point for a start date."""
    return _point(caller, caller.month(val_date, "val_date"), formula)


def ESG_CURVE(val_date: _Date, *, caller: Caller) -> Grid:
    """A month's ten Treasury rates, 3 months to 30 years, across a row."""
    return [list(caller.history().curve(caller.month(val_date, "val_date"), "val_date"))]


def ESG_INTERPOLATE(
    short: Annotated[object, "The 1-year rate"],
    long: Annotated[object, "The 20-year rate"],
    maturities: Annotated[object, "Maturities in years"],
) -> Grid:
    """The generator's Nelson-Siegel rates, floored at 0.01%, shaped like the maturities."""
    ends = parse_rate(short, "short"), parse_rate(long, "long")
    years = [parse_number(maturity, "maturities") for maturity in flat(maturities)]
    if not all(0.001 <= maturity <= 1000 for maturity in years):
        raise InputError("maturities", "must be years above zero, like 0.25 or 30.")
    return shaped([max(nelson_siegel(*ends, maturity), FLOOR) for maturity in years], maturities)


def ESG_SPOT(par_curve: Annotated[object, "Ten par yields, 3 months to 30 years"]) -> Grid:
    """The ten annual effective spot rates, shaped like the curve."""
    spot, held = spot_rates(np.array(parse_curve(flat(par_curve), "par_curve")))
    if held:
        raise InputError("par_curve", "implies no spot rate at the longest maturities. Check it.")
    return shaped(spot.tolist(), par_curve)


@lru_cache(2048)
def _point(caller: Caller, start: Month, formula: object) -> float:
    return mrp_parts(start, formula, caller.history()).mrp

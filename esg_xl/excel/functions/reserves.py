"""The worksheet functions for the results of a projection."""

import math
from typing import Annotated

from esg_xl.analysis.amounts import parse_amounts, parse_level
from esg_xl.analysis.reserves import exclusion_ratio
from esg_xl.analysis.tail import DEFAULT_LEVEL, Tail, tail
from esg_xl.core.errors import InputError
from esg_xl.core.money import parse_money
from esg_xl.core.values import CellValue
from esg_xl.excel.functions.arguments import CellOrRange, row_or_column
from esg_xl.numerics.arrays import Floats

_Values = Annotated[
    CellOrRange, ("A result for each scenario, in one row or column. A larger result is worse")
]
_Level = Annotated[CellValue, ("The CTE level, such as 70 or 98%. The default is 70")]


def ESG_CTE(values: _Values, level: _Level = DEFAULT_LEVEL) -> float:
    """The conditional tail expectation: at level 70, the mean of the largest 30% of the values."""
    return _tail(values, level).cte


def ESG_CTE_ERROR(values: _Values, level: _Level = DEFAULT_LEVEL) -> float:
    """The standard error of the CTE. It is not valid for a picked subset."""
    worst = _tail(values, level)
    if math.isnan(worst.standard_error):
        raise InputError(
            "values",
            f"the tail holds only {worst.size:g} of the values, and a standard error needs more "
            "than one. Give more values, or a lower level.",
            code="too-few-values",
        )
    return worst.standard_error


def ESG_EXCLUSION_RATIO(
    reserves: Annotated[
        CellOrRange, "The adjusted deterministic reserves of scenarios 1 to 16, in order"
    ],
    benefits: Annotated[
        CellValue, "The present value of benefits in scenario 9, net of reinsurance"
    ],
) -> float:
    """VM-20's exclusion ratio, from adjusted deterministic reserves, not scenario reserves."""
    return exclusion_ratio(_amounts(reserves, "reserves"), parse_money(benefits, "benefits")).ratio


def _tail(values: CellOrRange, level: CellValue) -> Tail:
    return tail(_amounts(values, "values"), parse_level(level))


def _amounts(cells: CellOrRange, argument: str) -> Floats:
    def place_of(index: int) -> str:
        return f"{argument}, cell {index + 1:,}"

    return parse_amounts(row_or_column(cells, argument), place_of)

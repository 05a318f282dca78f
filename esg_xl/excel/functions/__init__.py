"""The worksheet functions. Their VBA wrappers, wizard entries and help come from their signatures.

So each function's docstring and annotations are shown to the user, and a docstring is one line.
Each returns a number or rows of numbers. One that takes a `caller` reads the calling workbook.
"""

import inspect
from collections.abc import Callable
from functools import cache

from esg_xl.excel.functions import rates, reserves, scenarios, stored
from esg_xl.excel.functions.arguments import Answer

_IN_ORDER: tuple[Callable[..., Answer], ...] = (
    rates.ESG_MRP,
    rates.ESG_CURVE,
    rates.ESG_INTERPOLATE,
    rates.ESG_SPOT,
    scenarios.ESG_SCENARIO,
    scenarios.ESG_DRAWS,
    scenarios.ESG_SIGNIFICANCE,
    scenarios.ESG_SUBSET,
    scenarios.ESG_TEST_SHOCKS,
    scenarios.ESG_PERCENTILE,
    stored.ESG_READ,
    reserves.ESG_CTE,
    reserves.ESG_CTE_ERROR,
    reserves.ESG_EXCLUSION_RATIO,
)
FUNCTIONS = {function.__name__: function for function in _IN_ORDER}


@cache
def reads_its_workbook(name: str) -> bool:
    """Return whether a function depends on the calling workbook, as well as on its arguments."""
    return "caller" in inspect.signature(FUNCTIONS[name]).parameters

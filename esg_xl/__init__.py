"""Economic scenarios for US life actuaries.

The names in `__all__` are the public interface. Everything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from esg_xl.core.version import VERSION

if TYPE_CHECKING:
    from esg_xl import fsm
    from esg_xl.api.academy import generate
    from esg_xl.api.analysis import check, compare, correlations, report, sensitivity, stats
    from esg_xl.api.batch import batch
    from esg_xl.api.conversion import convert, pick
    from esg_xl.api.history import curve, mrp
    from esg_xl.api.scenario_set import ScenarioSet
    from esg_xl.api.sets import read, verify
    from esg_xl.api.valuation import cte, exclusion_ratio, explain, scenario_reserves
    from esg_xl.core.errors import EsgError, InputError, OutputError
    from esg_xl.treasury.yield_curve import YieldCurve, convert_curve

__version__ = VERSION
__all__ = [
    "EsgError",
    "InputError",
    "OutputError",
    "ScenarioSet",
    "YieldCurve",
    "batch",
    "check",
    "compare",
    "convert",
    "convert_curve",
    "correlations",
    "cte",
    "curve",
    "exclusion_ratio",
    "explain",
    "fsm",
    "generate",
    "mrp",
    "pick",
    "read",
    "report",
    "scenario_reserves",
    "sensitivity",
    "stats",
    "verify",
]

# The module of each name. It loads on first use, since every button press starts a new Python.
_NAMES_BY_MODULE = {
    "api.academy": ["generate"],
    "api.analysis": ["check", "compare", "correlations", "report", "sensitivity", "stats"],
    "api.batch": ["batch"],
    "api.conversion": ["convert", "pick"],
    "api.history": ["curve", "mrp"],
    "api.scenario_set": ["ScenarioSet"],
    "api.sets": ["read", "verify"],
    "api.valuation": ["cte", "exclusion_ratio", "explain", "scenario_reserves"],
    "core.errors": ["EsgError", "InputError", "OutputError"],
    "treasury.yield_curve": ["YieldCurve", "convert_curve"],
}


def __getattr__(name: str) -> object:
    if name == "fsm":
        return import_module("esg_xl.fsm")
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(import_module(f"esg_xl.{module}"), name)
    raise AttributeError(f"module 'esg_xl' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

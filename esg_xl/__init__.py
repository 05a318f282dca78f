"""Economic scenarios for US life actuaries.

The names in `__all__` are the public interface. Everything else may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from esg_xl.core.version import VERSION

if TYPE_CHECKING:
    from esg_xl import fsm
    from esg_xl.core.errors import EsgError, InputError, OutputError
    from esg_xl.core.scenarios import ScenarioSet
    from esg_xl.core.yield_curve import YieldCurve, convert_curve
    from esg_xl.jobs.frames import check, compare, correlations, pick, report, sensitivity, stats
    from esg_xl.jobs.generate import generate
    from esg_xl.jobs.history import curve, mrp
    from esg_xl.jobs.read import read
    from esg_xl.jobs.verify import verify

__version__ = VERSION
__all__ = [
    "EsgError",
    "InputError",
    "OutputError",
    "ScenarioSet",
    "YieldCurve",
    "check",
    "compare",
    "convert_curve",
    "correlations",
    "curve",
    "fsm",
    "generate",
    "mrp",
    "pick",
    "read",
    "report",
    "sensitivity",
    "stats",
    "verify",
]

# Each name loads on first use, since every button press starts a new Python.
_HOMES = {
    "EsgError": "core.errors",
    "InputError": "core.errors",
    "OutputError": "core.errors",
    "ScenarioSet": "core.scenarios",
    "YieldCurve": "core.yield_curve",
    "check": "jobs.frames",
    "compare": "jobs.frames",
    "convert_curve": "core.yield_curve",
    "correlations": "jobs.frames",
    "curve": "jobs.history",
    "generate": "jobs.generate",
    "mrp": "jobs.history",
    "pick": "jobs.frames",
    "read": "jobs.read",
    "report": "jobs.frames",
    "sensitivity": "jobs.frames",
    "stats": "jobs.frames",
    "verify": "jobs.verify",
}


def __getattr__(name: str) -> Any:
    if name == "fsm":
        return import_module("esg_xl.fsm")
    if name not in _HOMES:
        raise AttributeError(f"module 'esg_xl' has no attribute {name!r}")
    return getattr(import_module(f"esg_xl.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""The inputs of a Financial Scenario Model run as a user gives them, unchecked."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from esg_xl.core.values import StrPath
from esg_xl.jobs.like import BaseSet
from esg_xl.jobs.parameters import Changes

DEFAULTS = {"iterations": 5000, "years": 50, "seed": 0, "sampling": "latin", "step": "monthly"}


@dataclass(frozen=True, kw_only=True)
class FsmInputs:
    """The flags of `esg-xl fsm` that shape the numbers. None or False: not given."""

    iterations: object = None
    years: object = None
    seed: object = None
    sampling: object = None
    step: object = None
    inflation: object = None
    start: object = None
    curve: object = None
    history: object = None
    rate_scenario: object = None
    inflation_scenario: object = None
    equity_scenario: object = None
    small_stocks_too: object = False
    params: StrPath | Mapping[str, object] | None = None
    set: Changes | None = None
    like: StrPath | BaseSet | None = None
    series: object = None
    workers: object = None

    def filled_from(self, values: Mapping[str, Any]) -> Self:
        """With these in place of those not given."""
        return replace(self, **{n: v for n, v in values.items() if getattr(self, n) is None})

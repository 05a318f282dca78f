"""The CAS/SOA Financial Scenario Model of Ahlgrim, D'Arcy and Gorvett; see docs/fsm.md."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from esg_xl.core.scenarios import ScenarioSet

__all__ = ["generate"]


def generate(**flags: Any) -> "ScenarioSet":
    """Financial Scenario Model paths in memory.

    The keywords are the flags of `esg-xl fsm`: iterations, years, seed, sampling, step, series,
    inflation, start, curve, history, rate_scenario, inflation_scenario, equity_scenario,
    small_stocks_too, params, set and workers.

    >>> generate(iterations=3, years=2, equity_scenario={1: "-50%"})["large_stocks"][:, 12].round(9)
    array([0.5, 0.5, 0.5])
    """
    from esg_xl.jobs.generate import generate_model

    return generate_model("fsm", flags)

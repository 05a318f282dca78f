"""Where a run departs from the model as published, worked out from its settings alone."""

from typing import Any

from esg_xl.core.values import percent
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.settings import OWN_CURVE, FsmSettings


def departures(settings: FsmSettings) -> list[str]:
    user, found = settings.scenarios, PARAMETERS.changes(settings.parameters)
    if settings.origins.get(OWN_CURVE):
        found.append(own_curve_departure(settings))
    stocks = "Large and small" if user.small_stocks_too else "Large"
    fixed = {
        "Nominal rates follow": user.rate_scenario,
        "Inflation follows": user.inflation_scenario,
        f"{stocks} stocks follow": user.equity_scenario,
    }
    return found + [f"{what} the user's scenario: {_spell(s)}." for what, s in fixed.items() if s]


def own_curve_departure(settings: FsmSettings) -> str:
    return f"The starting curve is not the history's {settings.start}."


def _spell(scenario: Any) -> str:
    if isinstance(scenario, dict):
        return ", ".join(f"{percent(value)} in year {year}" for year, value in scenario.items())
    return scenario if isinstance(scenario, str) else ", ".join(map(percent, scenario))

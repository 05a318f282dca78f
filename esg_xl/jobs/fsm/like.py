"""A run like a stored one: that set's inputs, under the user's changes."""

from dataclasses import replace
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_list
from esg_xl.jobs.fsm.departures import own_curve_departure
from esg_xl.jobs.fsm.flags import DEFAULTS, FsmInputs
from esg_xl.jobs.fsm.starting_curve import FITTED
from esg_xl.jobs.parameters import given_parameters
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.settings import OWN_CURVE, FsmSettings
from esg_xl.scenarios.set_info import SetInfo

_SCENARIOS = ("rate_scenario", "inflation_scenario", "equity_scenario")


def inputs_like(
    base: FsmSettings, info: SetInfo, given: FsmInputs
) -> tuple[FsmInputs, dict[str, Any] | None]:
    """The merged inputs; and the set's origins if its curve stays, or None for a new curve."""
    stored = base.to_json()
    merged = given.filled_from(
        {name: stored[name] for name in (*DEFAULTS, *_SCENARIOS, "start")} | {"series": info.names}
    )
    if base.scenarios.small_stocks_too and parse_list(merged.equity_scenario):
        merged = replace(merged, small_stocks_too=True)

    changes = given_parameters(PARAMETERS, given.params, given.set)
    same_start = given.start is None or parse_month(given.start) == base.start
    # Going by the departure, since 0.1.0 recorded it there alone.
    was_typed = own_curve_departure(base) in info.departures or (
        base.market_yields and not base.start
    )
    origins = None
    if same_start and given.curve is None and given.history is None:
        # A starting value of the user's own takes the place of the fit.
        origins = {} if changes.keys() & set(FITTED) else dict(base.origins)
        if origins and was_typed and base.start:
            origins[OWN_CURVE] = True
    elif given.curve is None and was_typed:
        raise InputError(
            "like",
            "that set starts from a typed curve, so it is unclear which is meant now. Give --curve "
            "too, or leave out --start and --history.",
        )
    set_afresh = [*FITTED] if origins is None or (origins and base.market_yields) else []
    set_afresh += ["q0"] * (given.inflation is not None)
    kept = {name: value for name, value in base.parameters.items() if name not in set_afresh}
    return replace(merged, params=kept | changes), origins


def other_draws(base: FsmSettings, settings: FsmSettings, name: str) -> list[str]:
    """A warning if a path here is not the path of that number in the set."""
    drawn_by = ["seed", "sampling", *["iterations"] * (settings.sampling == "latin")]
    changed = [n for n in drawn_by if getattr(base, n) != getattr(settings, n)]
    warning = f"With other {' and '.join(changed)}, the random numbers are not those of {name}."
    return [warning] * bool(changed)

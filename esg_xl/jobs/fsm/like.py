"""A Financial Scenario Model run that is based on a stored set, under the user's changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import parse_list
from esg_xl.jobs.fsm.options import FsmInputs
from esg_xl.jobs.fsm.starting_curve import FITTED
from esg_xl.jobs.like import inputs_kept_as_stored
from esg_xl.jobs.parameters import given_parameters
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.settings import FsmOrigins, FsmSettings
from esg_xl.scenarios.set_info import SetInfo

OWN_CURVE = "own-curve"
"""The code of the departure that the starting curve is not the history's."""


@dataclass(frozen=True)
class MergedInputs:
    """A user's inputs, with the base set's in place of those that are not given."""

    inputs: FsmInputs
    origins: FsmOrigins | None
    """The curve to start from, or None if the inputs name a new curve."""


def merge_with_base(given: FsmInputs, base: FsmSettings, info: SetInfo) -> MergedInputs:
    """Fill in the inputs that the user left out from the base set, which `info` describes."""
    kept = replace(inputs_kept_as_stored(FsmInputs, base), seed=base.seed, series=info.names)
    merged = given.filled_from(kept)
    if base.scenarios.small_stocks_too and parse_list(merged.equity_scenario):
        merged = replace(merged, small_stocks_too=True)

    changes = given_parameters(PARAMETERS, given.params, given.set)
    origins = _kept_origins(given, base, info)
    if origins is not None and changes.keys() & set(FITTED):
        origins = FsmOrigins()  # A starting value of the user's own takes the place of the fit.
    parameters = dict(base.parameters)
    is_fitted_again = origins is None or bool(origins.market_yields)
    if is_fitted_again:
        for name in FITTED:
            del parameters[name]
    if given.inflation is not None:
        del parameters["q0"]
    return MergedInputs(replace(merged, params={**parameters, **changes}), origins)


def _kept_origins(given: FsmInputs, base: FsmSettings, info: SetInfo) -> FsmOrigins | None:
    """Return the base set's curve if it stays, or None if the inputs name a new curve."""
    # 0.1.0 recorded a typed curve only as a departure.
    is_own_curve = base.origins.is_own_curve or any(
        departure.code == OWN_CURVE for departure in info.departures
    )
    has_same_start = given.start is None or parse_month(given.start) == base.start
    if has_same_start and given.curve is None and given.history is None:
        return replace(base.origins, is_own_curve=is_own_curve)
    was_typed = is_own_curve or (bool(base.market_yields) and base.start is None)
    if was_typed and given.curve is None:
        raise InputError(
            "like",
            "that set starts from a curve that was typed in, so it is unclear which curve you "
            "want now. Either add --curve, or leave out --start and --history.",
            code="conflicting-inputs",
        )
    return None


def other_draws_warnings(base: FsmSettings, settings: FsmSettings, name: str) -> Iterator[Notice]:
    """Warn if a path of this run is not the path with the same number in the base set."""
    changed = []
    if settings.seed != base.seed:
        changed.append("seed")
    if settings.sampling != base.sampling:
        changed.append("sampling")
    if settings.sampling == "latin" and settings.iterations != base.iterations:
        changed.append("iterations")
    if changed:
        text = (
            f"You changed the {' and '.join(changed)}, so this run's random numbers are not those "
            f"of {name}."
        )
        yield warning("other-random-numbers", text)

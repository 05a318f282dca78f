"""From the inputs as a user gives them to a checked Financial Scenario Model."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.months import day_warnings, parse_month
from esg_xl.core.parameters import Values
from esg_xl.core.values import parse_rate, percent
from esg_xl.jobs.fsm.departures import departures
from esg_xl.jobs.fsm.flags import DEFAULTS, FsmInputs
from esg_xl.jobs.fsm.like import inputs_like, other_draws
from esg_xl.jobs.fsm.starting_curve import FITTED, fit, misfit_warnings, zero_yields
from esg_xl.jobs.history import load_history
from esg_xl.jobs.like import changes_nothing, damaged_settings, open_base_set
from esg_xl.jobs.parameters import assignments, resolve_parameters
from esg_xl.models.fsm.generator import FsmGenerator
from esg_xl.models.fsm.ignored import STARTING_CURVE
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.settings import MARKET_YIELDS, MODEL, OWN_CURVE, FsmSettings
from esg_xl.treasury.curves import parse_curve
from esg_xl.treasury.history import same_rate

_FAR_FROM_MEAN = 0.02


def fsm_source(inputs: FsmInputs) -> FsmGenerator:
    """Every door comes through here, which is why they all give the same files and warnings."""
    if inputs.like is None:
        return _generator(inputs.filled_from(DEFAULTS))
    name, manifest, notes = open_base_set(inputs.like, MODEL)
    info = manifest.info
    with damaged_settings():
        base = FsmSettings.from_json(info.settings)
    if changes_nothing(vars(inputs)) and info.read_from is None:
        source = FsmGenerator(base, departures=info.departures)
        source = source.only(info.names if inputs.series is None else inputs.series)
        warnings = info.warnings
    else:
        source = _generator(*inputs_like(base, info, inputs))
        warnings = (*other_draws(base, source.settings, name), *source.info.warnings)
    source.info = replace(source.info, warnings=warnings, notices=notes)
    return source


def _generator(inputs: FsmInputs, origins: Mapping[str, Any] | None = None) -> FsmGenerator:
    """`origins` are a stored set's, whose curve is to stay."""
    warnings: list[str] = []
    values, chosen = _parameters(inputs, warnings)
    if origins is None:
        origins = _starting_curve(inputs, warnings)
    if actual := origins.get(MARKET_YIELDS):
        warnings += _before_fitting(values, chosen)
        values |= fit(values, actual)
        warnings += misfit_warnings(values, actual)
        chosen = [*(name for name in chosen if name not in FITTED), STARTING_CURVE]
    settings = FsmSettings.from_json(vars(inputs) | {"parameters": values, "origins": origins})
    warnings += _scenario_warnings(settings)
    chosen += [name for name, scenario in vars(settings.scenarios).items() if scenario]
    chosen += [name for name in ("seed", "sampling") if getattr(settings, name) != DEFAULTS[name]]
    return FsmGenerator(settings, warnings, departures(settings), chosen).only(inputs.series)


def _parameters(inputs: FsmInputs, warnings: list[str]) -> tuple[Values, list[str]]:
    """Every value, and the names of those that the user chose."""
    changes = PARAMETERS.parse(assignments(inputs.set))
    values = resolve_parameters(PARAMETERS, inputs.params, changes)
    # Naming a parameter shows a wish even at its default; a workbook's whole table does not.
    named = set(changes) if len(changes) < len(values) else set()
    if inputs.inflation is not None:
        given = parse_rate(inputs.inflation, "inflation", PARAMETERS["q0"].low)
        if values["q0"] not in (given, PARAMETERS["q0"].default):
            raise InputError("inflation", "and q0 are the same thing, and differ. Give only one.")
        if "q0" in named and values["q0"] != given:
            warnings.append("q0 is ignored, since inflation is given too.")
        values["q0"] = given
        named.add("q0")
    return values, [p.name for p in PARAMETERS if values[p.name] != p.default or p.name in named]


def _starting_curve(inputs: FsmInputs, warnings: list[str]) -> dict[str, Any]:
    """The run's origins: Treasury's curve to fit, if one is given or named by its month."""
    typed = None if inputs.curve is None else parse_curve(inputs.curve)
    if inputs.start is None:
        if inputs.history is not None and typed is None:
            raise InputError("history", "is used only for a starting curve. Add --start.")
        if inputs.history is not None:
            warnings.append("history is ignored, since a curve is given with no start month.")
        return {MARKET_YIELDS: zero_yields(typed)} if typed else {}
    start, history = parse_month(inputs.start), load_history(inputs.history)
    warnings += [*history.notes, *day_warnings(inputs.start)]
    if typed is None:
        return {MARKET_YIELDS: zero_yields(history.curve(start))}
    known = history.curve(start) if history.has_curve(start) else None
    if known and not same_rate(typed[-1], known[-1]):
        warnings.append("The 30-year rate is ignored, since the model ends at 20 years.")
    own = {} if known and all(map(same_rate, typed, known)) else {OWN_CURVE: True}
    return {MARKET_YIELDS: zero_yields(typed), **own}


def _before_fitting(values: Values, chosen: list[str]) -> list[str]:
    warnings = []
    for name in (name for name in FITTED if name in chosen):
        if values[name] != PARAMETERS[name].default:
            raise InputError(name, "is fitted to the Treasury curve. Give the one or the other.")
        warnings.append(f"{name} is ignored, since it is fitted to the Treasury curve.")
    if "q0" not in chosen:
        warnings.append(
            f"Starting inflation is the default, {percent(values['q0'])}. Give today's with "
            "--inflation, or as q0."
        )
    return warnings


def _scenario_warnings(settings: FsmSettings) -> list[str]:
    user, mu_q = settings.scenarios, settings.parameters["mu_q"]
    warnings = [
        f"{name} is ignored after year {settings.years}, where the run ends; it has {len(yearly)} "
        "years."
        for name, yearly in vars(user).items()
        if isinstance(yearly, tuple) and len(yearly) > settings.years
    ]
    if user.inflation_scenario:
        average = float(user.inflation(settings.months)[1:].mean())
        if abs(average - mu_q) > _FAR_FROM_MEAN:
            warnings.append(
                f"The inflation scenario averages {average:.2%}, far from the mean reversion level "
                f"mu_q of {percent(mu_q)}, which long yields still expect. Consider changing mu_q "
                "to match."
            )
    return warnings

"""From the inputs as a user gives them to a checked Financial Scenario Model and its departures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from esg_xl.core.errors import InputError
from esg_xl.core.months import day_warnings, parse_month
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.parameters import Values
from esg_xl.core.values import parse_rate, percent
from esg_xl.jobs.fsm.like import OWN_CURVE, merge_with_base, other_draws_warnings
from esg_xl.jobs.fsm.options import FSM_DEFAULTS, FsmInputs
from esg_xl.jobs.fsm.starting_curve import FITTED, fit, misfit_warnings, zero_yields
from esg_xl.jobs.history import load_history
from esg_xl.jobs.options import BaseSet
from esg_xl.jobs.parameters import assignments, resolve_parameters
from esg_xl.models.fsm.generator import FsmGenerator
from esg_xl.models.fsm.ignored import STARTING_CURVE
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.settings import FsmOrigins, FsmSettings
from esg_xl.scenarios.run_settings import month_not_ended_departure
from esg_xl.treasury.curves import parse_curve
from esg_xl.treasury.history import same_rate

_FAR_FROM_MEAN = 0.02
_NOT_USED = "input-not-used"


def checked_generator(inputs: FsmInputs, base_set: BaseSet | None) -> FsmGenerator:
    """Check the inputs, and return their generator with its warnings and departures."""
    if base_set is None:
        return _generator(inputs, None)
    info = base_set.manifest.info
    assert isinstance(info.run, FsmSettings)
    merged = merge_with_base(inputs, info.run, info)
    generator = _generator(merged.inputs, merged.origins)
    other_draws = other_draws_warnings(info.run, generator.settings, base_set.name)
    generator.info = replace(generator.info, warnings=(*other_draws, *generator.info.warnings))
    return generator


def departures(settings: FsmSettings) -> list[Notice]:
    """Return a sentence for each way in which a run differs from the model as published."""
    listed = PARAMETERS.changes(settings.parameters)
    if settings.origins.is_own_curve:
        listed.append(note(OWN_CURVE, f"The starting curve is not the history's {settings.start}."))
    if settings.origins.is_month_not_ended and settings.start is not None:
        listed.append(month_not_ended_departure([settings.start]))
    fixed = settings.scenarios
    if fixed.rate_scenario:
        rates = fixed.rate_scenario
        described = rates if isinstance(rates, str) else _list_rates(rates)
        text = f"Nominal rates follow the user's scenario: {described}."
        listed.append(note("rate-scenario", text))
    if fixed.inflation_scenario:
        text = f"Inflation follows the user's scenario: {_list_rates(fixed.inflation_scenario)}."
        listed.append(note("inflation-scenario", text))
    if fixed.equity_scenario:
        stocks = "Large and small" if fixed.small_stocks_too else "Large"
        returns = ", ".join(
            f"{percent(rate)} in year {year}" for year, rate in fixed.equity_scenario.items()
        )
        text = f"{stocks} stocks follow the user's scenario: {returns}."
        listed.append(note("equity-scenario", text))
    return listed


def _list_rates(rates: Sequence[float]) -> str:
    return ", ".join(map(percent, rates))


def _generator(inputs: FsmInputs, kept_origins: FsmOrigins | None) -> FsmGenerator:
    """Return the generator for these inputs, from a base set's curve if that is kept."""
    inputs = inputs.filled_from(FSM_DEFAULTS)
    warnings: list[Notice] = []
    values, chosen = _parameters(inputs, warnings)
    origins = kept_origins or _curve_to_fit(inputs, warnings)
    if origins.market_yields:
        warnings += _check_before_fitting(values, chosen)
        values |= fit(values, origins.market_yields)
        warnings += misfit_warnings(values, origins.market_yields)
        chosen = [name for name in chosen if name not in FITTED]
        chosen.append(STARTING_CURVE)
    settings = FsmSettings.parse(dict.fromkeys(inputs.names()) | inputs.given(), values, origins)
    warnings += _scenario_warnings(settings)
    chosen += _other_chosen_inputs(settings)
    return FsmGenerator(settings, warnings, departures(settings), chosen).only(inputs.series)


def _other_chosen_inputs(settings: FsmSettings) -> list[str]:
    """Name the inputs, other than parameters, that the user moved from their defaults."""
    fixed = settings.scenarios
    is_chosen = {
        "rate_scenario": bool(fixed.rate_scenario),
        "inflation_scenario": bool(fixed.inflation_scenario),
        "equity_scenario": bool(fixed.equity_scenario),
        "small_stocks_too": fixed.small_stocks_too,
        "seed": settings.seed != FSM_DEFAULTS.seed,
        "sampling": settings.sampling != FSM_DEFAULTS.sampling,
    }
    return [name for name in is_chosen if is_chosen[name]]


def _parameters(inputs: FsmInputs, warnings: list[Notice]) -> tuple[Values, list[str]]:
    """Return every parameter's value, and the names of those that the user chose."""
    changes = PARAMETERS.parse(assignments(inputs.set))
    values = resolve_parameters(PARAMETERS, inputs.params, changes)
    # Naming a parameter shows a wish even at its default. A workbook's whole table does not.
    is_whole_table = len(changes) >= len(values)
    named = set() if is_whole_table else set(changes)
    if inputs.inflation is not None:
        inflation = parse_rate(inputs.inflation, "inflation", PARAMETERS["q0"].low)
        if values["q0"] not in (inflation, PARAMETERS["q0"].default):
            problem = (
                "differs from the parameter q0. Both are today's inflation, so give only one of "
                "them."
            )
            raise InputError("inflation", problem, code="conflicting-inputs")
        if "q0" in named and values["q0"] != inflation:
            warnings.append(warning(_NOT_USED, "q0 is ignored, since inflation is given too."))
        values["q0"] = inflation
        named.add("q0")
    chosen = [
        parameter.name
        for parameter in PARAMETERS
        if parameter.name in named or values[parameter.name] != parameter.default
    ]
    return values, chosen


def _curve_to_fit(inputs: FsmInputs, warnings: list[Notice]) -> FsmOrigins:
    """Return the Treasury curve that the user typed, or named by its month, if there is one."""
    typed = None if inputs.curve is None else parse_curve(inputs.curve)
    if inputs.start is None:
        if inputs.history is not None:
            if typed is None:
                problem = "is used only for a starting curve. Add --start."
                raise InputError("history", problem, code="needs-other-input")
            text = "The history is ignored, since you gave a curve and no start month."
            warnings.append(warning(_NOT_USED, text))
        return FsmOrigins() if typed is None else FsmOrigins(zero_yields(typed))

    start = parse_month(inputs.start)
    history = load_history(inputs.history)
    warnings += history.notices
    warnings += day_warnings(inputs.start)
    if typed is not None and not history.has_curve(start):
        return FsmOrigins(zero_yields(typed), is_own_curve=True)
    historical = history.curve(start)
    curve = typed or historical
    if not same_rate(curve[-1], historical[-1]):
        text = "The 30-year rate is ignored, since the model ends at 20 years."
        warnings.append(warning(_NOT_USED, text))
    return FsmOrigins(
        zero_yields(curve),
        is_own_curve=not all(map(same_rate, curve, historical)),
        is_month_not_ended=not start.has_ended(),
    )


def _check_before_fitting(values: Values, chosen: Sequence[str]) -> list[Notice]:
    """Refuse a starting rate that the fit would overwrite, and return any warnings."""
    warnings = []
    for name in FITTED:
        if name not in chosen:
            continue
        if values[name] != PARAMETERS[name].default:
            problem = (
                "is calculated from the Treasury curve when you give a start or a curve. Leave "
                "out either this parameter, or the start and the curve."
            )
            raise InputError(name, problem, code="conflicting-inputs")
        text = f"{name} is ignored, since it is fitted to the Treasury curve."
        warnings.append(warning(_NOT_USED, text))
    if "q0" not in chosen:
        text = f"Starting inflation is the default, {percent(values['q0'])}."
        advice = "To use today's inflation, give it with --inflation or as the parameter q0."
        warnings.append(warning("default-inflation", text, advice))
    return warnings


def _scenario_warnings(settings: FsmSettings) -> Iterator[Notice]:
    fixed = settings.scenarios
    for name, yearly in (
        ("rate_scenario", fixed.rate_scenario),
        ("inflation_scenario", fixed.inflation_scenario),
    ):
        if isinstance(yearly, tuple) and len(yearly) > settings.years:
            yield warning(
                _NOT_USED,
                f"{name} is ignored after year {settings.years}, where the run ends; it has "
                f"{len(yearly)} years.",
            )
    if fixed.inflation_scenario:
        average = float(fixed.inflation(settings.months)[1:].mean())
        mu_q = settings.parameters["mu_q"]
        if abs(average - mu_q) > _FAR_FROM_MEAN:
            yield warning(
                "inflation-far-from-mean",
                f"The inflation scenario averages {average:.2%}, but the long yields still expect "
                f"inflation to return to mu_q, which is {percent(mu_q)}. Consider changing mu_q "
                "to match the scenario.",
            )

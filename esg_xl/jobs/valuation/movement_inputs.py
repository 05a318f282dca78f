"""List the inputs that differ between two sets, each with the step of the walk that changes it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

from esg_xl.core.json_types import Json
from esg_xl.core.months import STEPS as TIME_STEPS
from esg_xl.core.parameters import spell
from esg_xl.core.values import percent
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.scenarios.blends import describe_weights
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.shifts import describe_shift

# The steps of the walk, in order.
CURVE = "curve"
MRP = "mrp"
PARAMETERS = "parameters"
EQUITY_SHOCK = "equity_shock"
BLENDS = "blends"
SCENARIOS = "scenarios"
STEPS = (CURVE, MRP, PARAMETERS, EQUITY_SHOCK, BLENDS, SCENARIOS)
FUND_STEPS = (EQUITY_SHOCK, BLENDS)
"""The steps that move no interest rate. A walk has each one only if its input differs."""

GOES_MODEL = "goes"
_GENERATOR_NAMES = {"academy": "Academy", "fsm": "Financial Scenario Model", GOES_MODEL: "GOES"}

# The Financial Scenario Model's curve is its three starting rates, and it reverts to two levels.
_STEP_OF_PARAMETER = {"Tau1": MRP, "mu_q": MRP, "mu_l": MRP, "q0": CURVE, "r0": CURVE, "l0": CURVE}

_INPUT_TITLES = {
    "shift": "Shift of the starting curve",
    "start": "Start date",
    "picked_by": "How the subset was picked",
    "rng": "Random numbers",
    "kind": "Kind of run",
    "step": "Time step",
    "rates": "Kind of rates",
    "rules": "Generator's rules",
    "new_york": "New York options",
}
_SETTINGS_SHOWN_BY_THE_SET = {"start", "years", "step", "rates", "numbers", "iterations"}
_SETTINGS_LISTED_IN_DETAIL = {"curve", "mrp", "parameters", "equity_shock", "blends"}
_SETTINGS_FOR_THE_RECORD = {"origins", "subset", "ranked_on"}


@dataclass(frozen=True)
class ChangedInput:
    """An input that differs between the two sets."""

    name: str
    title: str
    old: Json
    new: Json
    old_text: str
    new_text: str
    step: str = ""
    """The step that changes it. Empty if it moves no year-end value, like the time step."""


def model_of(info: SetInfo) -> str | None:
    """Return "academy", "fsm" or "goes", or None if nothing records what generated a set."""
    return GOES_MODEL if info.attributes.is_goes else info.model


def generator_name(info: SetInfo) -> str | None:
    """Return what people call a set's generator, or None if it is unknown."""
    return _GENERATOR_NAMES.get(model_of(info) or "")


def have_different_generators(old: SetInfo, new: SetInfo) -> bool:
    """Return whether two sets are known to come from different generators."""
    models = {model_of(old), model_of(new)}
    return len(models) == 2 and None not in models


def step_of_parameter(name: str) -> str:
    """Return the step of the walk that changes a parameter."""
    return _STEP_OF_PARAMETER.get(name, PARAMETERS)


def fund_definition(info: SetInfo, fund: str) -> Mapping[str, float] | str | None:
    """Return a blend's weights, or the name of the fund that a fund was mapped from, or None."""
    for blend in reversed(info.blends):
        if blend.name == fund:
            return blend.weights
    return info.attributes.fund_mapping.get(fund)


def shared_scenarios(old: SetInfo, new: SetInfo) -> int | None:
    """Return how many scenario numbers both sets have, or None if one does not show its own."""
    if not old.attributes.is_numbered or not new.attributes.is_numbered:
        return None
    return len(set(old.numbers) & set(new.numbers))


def shift_in_words(run: RunSettings | None) -> str | None:
    """Return the shift of a run's starting curve, like "+100bp", or None if it has none."""
    if isinstance(run, AcademySettings) and run.origins.shift is not None:
        return describe_shift(run.origins.shift.by)
    return None


def is_latin_hypercube(run: RunSettings | None) -> bool:
    """Return whether a run's random numbers depend on how many scenarios it has."""
    return isinstance(run, FsmSettings) and run.sampling == "latin"


def changed_inputs(old: SetInfo, new: SetInfo) -> list[ChangedInput]:
    """Return the inputs that differ: the start and generator, then in the order of the walk."""
    inputs = [*_inputs_shown_by_the_sets(old, new), *_fund_inputs(old, new)]
    if old.run is not None and new.run is not None and old.model == new.model:
        inputs += _inputs_in_the_settings(old.run, new.run)
    order = (*STEPS, "")
    changed = [change for change in inputs if change.old != change.new]
    first = [change for change in changed if change.name in ("start", "model")]
    others = [change for change in changed if change not in first]
    return [*first, *sorted(others, key=lambda change: order.index(change.step))]


def _inputs_shown_by_the_sets(old: SetInfo, new: SetInfo) -> Iterator[ChangedInput]:
    if old.start is not None and new.start is not None:
        yield _input("start", str(old.start), str(new.start))
    if have_different_generators(old, new):
        names = (str(generator_name(old)), str(generator_name(new)))
        yield ChangedInput("model", "Generator", model_of(old), model_of(new), *names)
    yield _input("years", old.months[-1] / 12, new.months[-1] / 12)
    yield _input("step", _time_step(old), _time_step(new))
    yield _input("rates", old.rates, new.rates)
    if old.attributes.picked_by and new.attributes.picked_by:
        yield _input("picked_by", old.attributes.picked_by, new.attributes.picked_by)

    shared = shared_scenarios(old, new)
    if len(old.numbers) == len(new.numbers) and shared in (None, len(new.numbers)):
        return
    new_text = f"{len(new.numbers):,}"
    if shared and _numbers_mean_the_same(old.run, new.run):
        new_text += f", {shared:,} of them in the old set"
    yield ChangedInput(
        name="numbers",
        title="Scenarios",
        old=describe_numbers(old.numbers),
        new=describe_numbers(new.numbers),
        old_text=f"{len(old.numbers):,}",
        new_text=new_text,
        step=SCENARIOS,
    )


def _fund_inputs(old: SetInfo, new: SetInfo) -> Iterator[ChangedInput]:
    """Yield each blend's weights, and the source of each fund that both sets have mapped."""
    blend_names = dict.fromkeys(blend.name for blend in (*old.blends, *new.blends))
    for name in blend_names:
        before = fund_definition(old, name)
        after = fund_definition(new, name)
        is_in_both = (before or name in old.names) and (after or name in new.names)
        texts = (_definition_in_words(before), _definition_in_words(after))
        step = BLENDS if is_in_both else ""
        yield ChangedInput(f"blend {name}", f"Blend {name}", before, after, *texts, step)
    for fund, source in old.attributes.fund_mapping.items():
        if fund not in blend_names and fund in new.attributes.fund_mapping:
            change = _input(f"fund {fund}", source, new.attributes.fund_mapping[fund])
            yield replace(change, title=f"Source of {fund}")


def _definition_in_words(definition: Mapping[str, float] | str | None) -> str:
    return describe_weights(definition) if isinstance(definition, Mapping) else definition or "none"


def _inputs_in_the_settings(old: RunSettings, new: RunSettings) -> Iterator[ChangedInput]:
    yield _input("shift", shift_in_words(old), shift_in_words(new), CURVE)
    if old.par_curve is not None and new.par_curve is not None:
        for term, before, after in zip(LABELS, old.par_curve, new.par_curve, strict=True):
            yield _rate_input(f"curve {term}", f"Starting curve, {term}", before, after, CURVE)
    if old.mrp is not None and new.mrp is not None:
        yield _rate_input("mrp", "Mean reversion point", old.mrp, new.mrp, MRP)
    for name, value in old.parameters.items():
        if name != "Tau1" and name in new.parameters:
            change = _input(name, value, new.parameters[name], step_of_parameter(name))
            yield replace(change, title=name)
    if isinstance(old, AcademySettings) and isinstance(new, AcademySettings):
        shocks = (old.equity_shock, new.equity_shock)
        yield _rate_input("equity_shock", "Equity shock", *shocks, EQUITY_SHOCK)

    # The rest are listed as the manifest stores them, so that a new setting cannot be forgotten.
    old_stored = old.to_json()
    new_stored = new.to_json()
    done = _SETTINGS_SHOWN_BY_THE_SET | _SETTINGS_LISTED_IN_DETAIL | _SETTINGS_FOR_THE_RECORD
    for name in old_stored:
        if name not in done:
            step = PARAMETERS if name == "rules" else SCENARIOS
            yield _input(name, old_stored[name], new_stored.get(name), step)


def _input(name: str, old: Json, new: Json, step: str = "") -> ChangedInput:
    title = _INPUT_TITLES.get(name, name.replace("_", " ").capitalize())
    return ChangedInput(name, title, old, new, _in_words(old), _in_words(new), step)


def _rate_input(name: str, title: str, old: float, new: float, step: str) -> ChangedInput:
    return ChangedInput(name, title, old, new, percent(old), percent(new), step)


def _numbers_mean_the_same(old: RunSettings | None, new: RunSettings | None) -> bool:
    """Return whether a scenario number stands for the same random numbers in both runs."""
    if old is None or new is None:
        return old is new
    if is_latin_hypercube(old) or is_latin_hypercube(new):
        return False
    return (old.model, old.fixed_paths, old.seed) == (new.model, new.fixed_paths, new.seed)


def _time_step(info: SetInfo) -> str:
    gaps = {later - month for month, later in pairwise(info.months)}
    for name, months in TIME_STEPS.items():
        if gaps == {months}:
            return name
    return "uneven"


def _in_words(value: Json) -> str:
    if value is None:
        return "none"
    if isinstance(value, bool):
        return spell(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, int | str):
        return str(value)
    if isinstance(value, Mapping):
        items = [f"{key} {_in_words(item)}" for key, item in value.items()]
    else:
        items = [_in_words(item) for item in value]
    return ", ".join(items) or "none"

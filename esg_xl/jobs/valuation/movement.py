"""Works out why one set's interest rates differ from another's.

The movement is split by a *walk*. The old set is generated again and again, each time with one more
kind of input changed to the new set's: the starting curve, the mean reversion point, the other
parameters, and last the scenarios. A step's effect is the change that it makes to each statistic.

A walk is given only if both sets can be generated again exactly, so that it starts and ends at
what their files hold. Otherwise the movement has only "old" and "new".
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path

import numpy as np

from esg_xl.analysis.statistics import Statistics, describe
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.months import STEPS as TIME_STEPS
from esg_xl.core.notices import Notice, warning
from esg_xl.core.parameters import spell
from esg_xl.core.values import StrPath, percent
from esg_xl.files.sets.manifest import read_manifest
from esg_xl.files.sets.suffixes import is_manifest
from esg_xl.jobs.models import corrections_of, remake
from esg_xl.models.academy.settings import NEW_YORK, AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.series import is_treasury
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.shifts import describe_shift

OLD = "old"
NEW = "new"

# The steps of the walk, in order.
CURVE = "curve"
MRP = "mrp"
PARAMETERS = "parameters"
SCENARIOS = "scenarios"
STEPS = (CURVE, MRP, PARAMETERS, SCENARIOS)

_MONTHS = (12, 60, 120, 360)
_STATISTICS = ("mean", "p5", "median", "p95")
_TERMS = ("20y", "1y")
_STAGES_OF_PROGRESS = 3

# The Financial Scenario Model's curve is its three starting rates, and it reverts to two levels.
_STEP_OF_PARAMETER = {"Tau1": MRP, "mu_q": MRP, "mu_l": MRP, "q0": CURVE, "r0": CURVE, "l0": CURVE}

Split = dict[str, float]
"""One statistic under "old", then each step's effect if there is a walk, then under "new"."""
Effects = dict[str, dict[int, dict[str, Split]]]
"""The split of each statistic, by series, month and statistic."""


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
    """The step that changes it. Empty if it moves no rate at a year's end, like the time step."""


@dataclass(frozen=True)
class Movement:
    """How two sets' rates differ, and why."""

    old: HeldSet
    new: HeldSet
    """The rates that were compared, in the same order, at the year ends that both sets have."""
    curves: Mapping[str, Mapping[str, float]]
    """The starting rates by maturity, under "old" and "new"."""
    inputs: Sequence[ChangedInput]
    steps: tuple[str, ...]
    """STEPS, or none if the movement cannot be split."""
    effects: Effects
    notices: Sequence[Notice]

    @property
    def sides(self) -> dict[str, HeldSet]:
        """The two sets, under "old" and "new"."""
        return {OLD: self.old, NEW: self.new}

    def splits(self) -> Iterator[Split]:
        """Yield the split of every statistic, of every series and month."""
        for by_month in self.effects.values():
            for by_statistic in by_month.values():
                yield from by_statistic.values()


def remade_from_manifest(given: StrPath | ScenarioSource) -> ScenarioSource | None:
    """Return the set of a manifest that was kept without its files, or None for anything else."""
    if not isinstance(given, str | PathLike):
        return None
    path = Path(given).expanduser()
    if not (is_manifest(path) and path.is_file()):
        return None
    manifest = read_manifest(path)
    if manifest.info.run is None or any(path.with_name(name).exists() for name in manifest.files):
        return None
    generator = remake(replace(manifest.info, names=()))  # With all its series.
    text = f"Its files are not beside {path.name}, so it is remade from that."
    warnings = (*manifest.info.warnings, warning("remade-from-manifest", text))
    generator.info = replace(
        generator.info, read_from=path.name, read_paths=(path,), warnings=warnings
    )
    return generator


def movement_between(
    old: ScenarioSource, new: ScenarioSource, progress: Progress | None = None
) -> Movement:
    """Return how the 20-year and 1-year rates moved from one set to the other."""

    def report(stage: int) -> None:
        if progress is not None:
            progress(stage, _STAGES_OF_PROGRESS)

    sources = {OLD: old, NEW: new}
    months = _shared_year_ends(old.info, new.info)
    terms = _shared_terms(old.info, new.info)
    held = {side: _load_rates(source, terms, months) for side, source in sources.items()}
    notices = [*_order_warning(old.info, new.info), *_warnings_of_the_sets(held)]
    report(1)

    obstacles = list(_why_inputs_cannot_be_walked(old.info, new.info))
    remade = {}
    if not obstacles:
        remade = {side: _remade(rates.info, _run_of(rates.info)) for side, rates in held.items()}
        obstacles = [
            _edited(side) for side in held if not _is_rounding_of(held[side], remade[side])
        ]
    report(2)

    if obstacles:
        statistics = {side: _statistics_of(rates) for side, rates in held.items()}
        for obstacle in obstacles:
            notices.append(obstacle.reworded(f"{obstacle} So only before and after are shown."))
        notices += _unlike_rates_warning(old.info, new.info)
    else:
        if old.info.rates != new.info.rates:
            remade = {side: _as_par_yields(rates) for side, rates in remade.items()}
            notices.append(_par_yields_warning(OLD if old.info.rates == "spot" else NEW))
        held, statistics = _walk(remade[OLD], remade[NEW])
    notices += _prescribed_paths_warnings(held)
    report(3)

    return Movement(
        old=held[OLD],
        new=held[NEW],
        curves={side: _starting_curve(source) for side, source in sources.items()},
        inputs=_changed_inputs(old.info, new.info),
        steps=() if obstacles else STEPS,
        effects=_effects(statistics),
        notices=notices,
    )


# What is compared


def _shared_year_ends(old: SetInfo, new: SetInfo) -> list[int]:
    months = [month for month in old.months if month % 12 == 0 and month in new.months]
    if set(months).isdisjoint(_MONTHS):
        problem = "share none of years 1, 5, 10 and 30. Give two that reach year 1."
        raise InputError("sets", problem, code="no-shared-months")
    return months


def _shared_terms(old: SetInfo, new: SetInfo) -> list[str]:
    terms = [term for term in _TERMS if term in _rates_by_term(old) and term in _rates_by_term(new)]
    if not terms:
        raise InputError(
            "sets",
            "share neither a 1-year nor a 20-year rate. Give two sets with UST_1y or UST_20y.",
            code="no-shared-series",
        )
    return terms


def _rates_by_term(info: SetInfo) -> dict[str, str]:
    """Return the names of a set's Treasury rates by term. Each model has its own names."""
    names: dict[str, str] = {}
    for term in ("1m", *LABELS):
        for name in (f"UST_{term}", f"nominal_{term}"):
            if name in info.names:
                names.setdefault(term, name)
    return names


def _load_rates(source: ScenarioSource, terms: Sequence[str], months: Sequence[int]) -> HeldSet:
    names = _rates_by_term(source.info)
    return source.only([names[term] for term in terms]).load(months)


def _starting_curve(source: ScenarioSource) -> dict[str, float]:
    """Return the curve that was put in, or else the first scenario's rates at month 0."""
    info = source.info
    if info.run is not None and info.run.par_curve is not None:
        return dict(zip(LABELS, info.run.par_curve, strict=True))
    if info.months[0] != 0:
        return {}
    names = _rates_by_term(info)
    with closing(source.chunks(list(names.values()), workers=1, size=1)) as chunks:
        first = next(chunks)
    return {term: float(first.series[name][0, 0]) for term, name in names.items()}


# The walk


def _walk(old: HeldSet, new: HeldSet) -> tuple[dict[str, HeldSet], dict[str, Statistics]]:
    """Return two remade sets as they are compared, and the statistics at each stage between them.

    The stages are "old", and then each step.
    """
    # Every stage is rounded alike, as the finer set's files are, so rounding is no step's effect.
    digits = None
    if old.info.digits and new.info.digits:
        digits = max(old.info.digits, new.info.digits)
    ends = {OLD: _rounded(old, digits), NEW: _rounded(new, digits)}

    latest = _statistics_of(ends[OLD])
    statistics = {OLD: latest}
    run = _run_of(old.info)
    for step in (CURVE, MRP, PARAMETERS):
        changed = _after_step(step, run, _run_of(new.info))
        if changed != run:
            run = changed
            latest = _statistics_of(_rounded(_remade(old.info, run), digits))
        statistics[step] = latest
    # The last step takes whatever else differs, such as the random numbers or the kind of run.
    statistics[SCENARIOS] = _statistics_of(ends[NEW])
    return ends, statistics


def _after_step(step: str, run: RunSettings, new: RunSettings) -> RunSettings:
    """Return a run's settings with the inputs of one step changed to those of the new run."""
    parameters = {
        name: new.parameters[name] if _step_of_parameter(name) == step else value
        for name, value in run.parameters.items()
    }
    run = replace(run, parameters=parameters)
    if isinstance(run, AcademySettings) and isinstance(new, AcademySettings):
        if step == CURVE:
            return replace(run, curve=new.curve)
        if step == PARAMETERS:
            return replace(run, rules=new.rules)
    return run


def _step_of_parameter(name: str) -> str:
    return _STEP_OF_PARAMETER.get(name, PARAMETERS)


def _run_of(info: SetInfo) -> RunSettings:
    assert info.run is not None  # A walk is tried only between sets that have their settings.
    return info.run


def _remade(info: SetInfo, run: RunSettings) -> HeldSet:
    """Return a set's scenarios, series and months, generated from these settings and unrounded."""
    info = replace(info, run=run)
    generated = remake(info).only(info.names).load(info.months)
    values = {name: generated[name] for name in generated}
    return HeldSet(replace(info, rates=generated.info.rates), values)


def _as_par_yields(rates: HeldSet) -> HeldSet:
    run = rates.info.run
    assert isinstance(run, AcademySettings)  # No other model writes spot rates.
    return _remade(rates.info, replace(run, rates="bond"))


def _rounded(rates: HeldSet, digits: int | None) -> HeldSet:
    if digits is None:
        return rates
    return HeldSet(rates.info, {name: rates[name].round(digits) for name in rates})


def _is_rounding_of(stored: HeldSet, remade: HeldSet) -> bool:
    """Return whether a set's rates are those of its settings, to the decimals that it stores."""
    half_unit = 0 if stored.info.digits is None else 0.5 * 10.0**-stored.info.digits
    return all(np.abs(remade[name] - stored[name]).max() <= half_unit + 1e-12 for name in stored)


def _statistics_of(rates: HeldSet) -> Statistics:
    columns = {month: rates.info.column(month) for month in _MONTHS if month in rates.info.months}
    # Sorted, so that the same scenarios in another order have the same mean to the last bit.
    return {
        name: {month: describe(np.sort(rates[name][:, at])) for month, at in columns.items()}
        for name in rates
    }


def _effects(stages: Mapping[str, Statistics]) -> Effects:
    """Return the split of each statistic, under the old set's names for the series."""
    effects: Effects = {}
    for position, (name, by_month) in enumerate(stages[OLD].items()):
        # Another model's series have other names, and are matched by their order.
        series = {stage: list(by_name.values())[position] for stage, by_name in stages.items()}
        effects[name] = {month: {} for month in by_month}
        for month in by_month:
            for statistic in _STATISTICS:
                levels = {stage: series[stage][month][statistic] for stage in stages}
                effects[name][month][statistic] = _split(levels)
    return effects


def _split(levels: Mapping[str, float]) -> Split:
    """Turn a statistic's level at each stage into the change that each step makes."""
    split = {OLD: levels[OLD]}
    for before, stage in pairwise(levels):
        if stage in STEPS:
            split[stage] = levels[stage] - levels[before]
    split[NEW] = list(levels.values())[-1]
    return split


# Warnings


def _order_warning(old: SetInfo, new: SetInfo) -> Iterator[Notice]:
    if old.start is not None and new.start is not None and old.start > new.start:
        yield warning(
            "old-set-is-later",
            f"The old set starts in {old.start}, which is later than the new set's {new.start}. "
            "So the movement is shown backwards in time. To see it forwards, swap the two sets.",
        )


def _warnings_of_the_sets(held: Mapping[str, HeldSet]) -> Iterator[Notice]:
    for side, rates in held.items():
        for notice in rates.info.all_notices():
            yield notice.reworded(f"The {side} set: {notice}")
        for correction in corrections_of(rates.info):
            text = f"The {side} set: It predates a correction. {correction}"
            yield warning("predates-correction", text)


def _why_inputs_cannot_be_walked(old: SetInfo, new: SetInfo) -> Iterator[Notice]:
    if old.run is None or new.run is None:
        if old.run is None and new.run is None:
            subject = "Neither set has a"
        else:
            subject = f"The {OLD if old.run is None else NEW} set has no"
        yield warning("settings-unknown", f"{subject} manifest that records its inputs.")
    elif old.model != new.model:
        text = "The sets come from different models, which have no inputs in common."
        yield warning("different-models", text)
    elif (old.run.fixed_paths == NEW_YORK) != (new.run.fixed_paths == NEW_YORK):
        text = "Only one set is the New York seven, which use no model."
        yield warning("different-models", text)


def _edited(side: str) -> Notice:
    return warning(
        "rates-not-reproduced",
        f"The {side} set's rates are not those that its manifest's settings give: a file or the "
        "manifest has been edited. `esg-xl verify --regenerate` finds where.",
    )


def _par_yields_warning(side: str) -> Notice:
    return warning(
        "shown-as-par-yields",
        f"Only the {side} set holds spot rates. So that like is compared with like, it is shown as "
        "the par yields that they were made from.",
    )


def _unlike_rates_warning(old: SetInfo, new: SetInfo) -> Iterator[Notice]:
    def basis(info: SetInfo) -> str:
        if not any(map(is_treasury, info.names)):
            return "continuous zero-coupon yields"
        return "spot rates" if info.rates == "spot" else "par yields"

    if basis(old) != basis(new):
        yield warning(
            "unlike-rates",
            f"The old set holds {basis(old)} and the new {basis(new)}, which is part of the "
            "change.",
        )


def _prescribed_paths_warnings(held: Mapping[str, HeldSet]) -> Iterator[Notice]:
    for side, rates in held.items():
        if rates.info.run is not None and rates.info.run.fixed_paths is not None:
            yield warning(
                "prescribed-paths",
                f"The {side} set's scenarios are prescribed paths, not random ones, so its mean "
                "and percentiles say nothing of probability.",
            )


# The inputs that differ

_INPUT_TITLES = {
    "shift": "Shift of the starting curve",
    "rng": "Random numbers",
    "kind": "Kind of run",
    "step": "Time step",
    "rates": "Kind of rates",
    "rules": "Generator's rules",
    "new_york": "New York options",
}
_SETTINGS_SHOWN_BY_THE_SET = {"start", "years", "step", "rates", "numbers", "iterations"}
_SETTINGS_LISTED_IN_DETAIL = {"curve", "mrp", "parameters"}
_SETTINGS_FOR_THE_RECORD = {"origins", "subset", "ranked_on"}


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


def _changed_inputs(old: SetInfo, new: SetInfo) -> list[ChangedInput]:
    """Return the inputs that differ: the start first, then in the order of the walk."""
    inputs = list(_inputs_shown_by_the_sets(old, new))
    if old.run is not None and new.run is not None and old.model == new.model:
        inputs += _inputs_in_the_settings(old.run, new.run)
    order = (*STEPS, "")
    changed = [change for change in inputs if change.old != change.new]
    return sorted(changed, key=lambda change: (change.name != "start", order.index(change.step)))


def _inputs_shown_by_the_sets(old: SetInfo, new: SetInfo) -> Iterator[ChangedInput]:
    if old.start is not None and new.start is not None:
        yield _input("start", str(old.start), str(new.start))
    if old.model is not None and new.model is not None:
        yield _input("model", old.model, new.model)
    yield _input("years", old.months[-1] / 12, new.months[-1] / 12)
    yield _input("step", _time_step(old), _time_step(new))
    yield _input("rates", old.rates, new.rates)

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


def _inputs_in_the_settings(old: RunSettings, new: RunSettings) -> Iterator[ChangedInput]:
    yield _input("shift", shift_in_words(old), shift_in_words(new), CURVE)
    if old.par_curve is not None and new.par_curve is not None:
        for term, before, after in zip(LABELS, old.par_curve, new.par_curve, strict=True):
            yield _rate_input(f"curve {term}", f"Starting curve, {term}", before, after, CURVE)
    if old.mrp is not None and new.mrp is not None:
        yield _rate_input("mrp", "Mean reversion point", old.mrp, new.mrp, MRP)
    for name, value in old.parameters.items():
        if name != "Tau1" and name in new.parameters:
            change = _input(name, value, new.parameters[name], _step_of_parameter(name))
            yield replace(change, title=name)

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

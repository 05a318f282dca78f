"""Work out why one set's interest rates and fund wealth differ from another's.

The movement is split by a *walk*. The old set is generated again and again, each time with one more
kind of input changed to the new set's: the starting curve, the mean reversion point, the other
parameters, any equity shock or blend, and last the scenarios. A step's effect is the change that it
makes to each statistic.

A series is walked only if both sets' settings reproduce it, so that the walk starts and ends at
what their files hold. Any other series has only "old" and "new", as all of a GOES set's do.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from esg_xl.analysis.statistics import Statistics, describe
from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import StrPath
from esg_xl.files.sets.manifest import read_manifest
from esg_xl.files.sets.suffixes import is_manifest
from esg_xl.jobs.analysis.check import has_fixed_paths
from esg_xl.jobs.analysis.remaking import generated_again, is_reproduced
from esg_xl.jobs.models import corrections_of, remake
from esg_xl.jobs.valuation.movement_inputs import (
    BLENDS,
    CURVE,
    EQUITY_SHOCK,
    FUND_STEPS,
    PARAMETERS,
    SCENARIOS,
    STEPS,
    ChangedInput,
    changed_inputs,
    fund_definition,
    have_different_generators,
    step_of_parameter,
)
from esg_xl.models.academy.settings import NEW_YORK, AcademySettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.reshaped import up_to_month
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.series import is_treasury
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.treasury.curves import LABELS

OLD = "old"
NEW = "new"
MAIN_EQUITIES = ("US", "large_stocks")
"""Each model's main equity fund. GOES's Large Cap is read as US."""

_MONTHS = (12, 60, 120, 360)
_STATISTICS = ("mean", "p5", "median", "p95")
_TERMS = ("20y", "1y")
_PERCENT_PER_STAGE = 25  # The stages are: reading each set, generating both again, and the walk.
_TOTAL_ONLY = "You get the total change, with no split by cause."

Split = dict[str, float]
"""One statistic under "old", then each step's effect if there is a walk, then under "new"."""
Effects = dict[str, dict[int, dict[str, Split]]]
"""The split of each statistic, by series, month and statistic."""


@dataclass(frozen=True)
class Movement:
    """How two sets' rates and funds differ, and why."""

    old: HeldSet
    new: HeldSet
    """The series that were compared, in the same order, at the year-ends that both sets have."""
    curves: Mapping[str, Mapping[str, float]]
    """The starting rates by maturity, under "old" and "new"."""
    inputs: Sequence[ChangedInput]
    steps: tuple[str, ...]
    """The steps of the walk, or none if the movement cannot be split."""
    effects: Effects
    notices: Sequence[Notice]

    @property
    def sides(self) -> dict[str, HeldSet]:
        """The two sets, under "old" and "new"."""
        return {OLD: self.old, NEW: self.new}

    def is_fund(self, name: str) -> bool:
        """Return whether a series that was compared is a fund's wealth, and not a rate."""
        return self.old.info.is_fund(name)

    def splits(self, name: str) -> Iterator[Split]:
        """Yield the split of each of a series' statistics, at each month."""
        for by_statistic in self.effects[name].values():
            yield from by_statistic.values()

    def steps_of(self, name: str) -> list[str]:
        """Return the steps that a series' change is split into, and that can move the series."""
        steps = [step for step in self.steps if step in next(self.splits(name))]
        return steps if self.is_fund(name) else [s for s in steps if s not in FUND_STEPS]

    def has_moved(self, name: str) -> bool:
        """Return whether any of a series' statistics changed, in total or in any step."""
        steps = self.steps_of(name)
        return any(
            split[NEW] != split[OLD] or any(split[step] for step in steps)
            for split in self.splits(name)
        )

    def has_effect(self, step: str) -> bool:
        """Return whether a step changed any statistic of any series."""
        return any(split.get(step) for name in self.effects for split in self.splits(name))


class _Outcome(NamedTuple):
    """The two sets as they are shown, their effects, and what the user is told of the split."""

    held: Mapping[str, HeldSet]
    steps: tuple[str, ...]
    effects: Effects
    notices: Sequence[Notice]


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
    generator.info = replace(generator.info, read_from=path.name, read_paths=(path,))
    text = f"The scenario files are not beside {path.name}, so they were generated again from it."
    if manifest.info.attributes.blends:
        text += " The blends that a conversion added are left out."
    generator.add_notices([note("remade-from-manifest", text)])
    return generator


def movement_between(
    old: ScenarioSource, new: ScenarioSource, progress: Progress | None = None
) -> Movement:
    """Return how the 20-year rate, the 1-year rate and the main funds moved between two sets."""
    sources = {OLD: old, NEW: new}
    inputs = changed_inputs(old.info, new.info)
    months = _shared_year_ends(old.info, new.info)
    names = _series_to_compare(old.info, new.info, inputs)
    held = {}
    for stage, (side, source) in enumerate(sources.items()):
        needed = up_to_month(source.only(names[side]), months[-1])
        held[side] = needed.load(months, progress=_stage_progress(progress, stage))

    obstacles = list(_why_inputs_cannot_be_walked(old.info, new.info))
    if obstacles:
        outcome = _total_change(held, obstacles)
    else:
        changed_steps = {change.step for change in inputs}
        steps = tuple(step for step in STEPS if step in changed_steps or step not in FUND_STEPS)
        outcome = _split_change(held, steps, _stage_progress(progress, 2))
    _stage_progress(progress, 3)(1, 1)

    return Movement(
        old=outcome.held[OLD],
        new=outcome.held[NEW],
        curves={side: _starting_curve(source) for side, source in sources.items()},
        inputs=inputs,
        steps=outcome.steps,
        effects=outcome.effects,
        notices=[
            *_order_warning(old.info, new.info),
            *_notices_of_the_sets(held),
            *outcome.notices,
            *_prescribed_paths_warnings(held),
        ],
    )


def _stage_progress(progress: Progress | None, stage: int) -> Progress:
    """Return a function that reports one stage's progress as a part of the whole job's."""

    def report(done: int, total: int) -> None:
        if progress is not None:
            progress(stage * _PERCENT_PER_STAGE + _PERCENT_PER_STAGE * done // total, 100)

    return report


# What is compared


def _shared_year_ends(old: SetInfo, new: SetInfo) -> list[int]:
    months = [month for month in old.months if month % 12 == 0 and month in new.months]
    if set(months).isdisjoint(_MONTHS):
        problem = "have none of years 1, 5, 10 and 30 in common. Give two sets that reach year 1."
        raise InputError("sets", problem, code="no-shared-months")
    if old.attributes.is_goes or new.attributes.is_goes:
        # Seven tenths of a GOES file lie after year 30, where only the charts would use them.
        return [month for month in months if month <= _MONTHS[-1]]
    return months


def _series_to_compare(
    old: SetInfo, new: SetInfo, inputs: Sequence[ChangedInput]
) -> dict[str, list[str]]:
    """Return each set's names for the series to compare: the rates, and then the funds."""
    old_rates = _rates_by_term(old)
    new_rates = _rates_by_term(new)
    terms = [term for term in _TERMS if term in old_rates and term in new_rates]
    funds = _funds_to_compare(old, new, inputs)
    if not terms and not funds:
        raise InputError(
            "sets",
            "have no series in common that can be explained. Give two sets that both hold UST_20y, "
            "UST_1y or US.",
            code="no-shared-series",
        )
    return {
        OLD: [*(old_rates[term] for term in terms), *funds],
        NEW: [*(new_rates[term] for term in terms), *funds],
    }


def _funds_to_compare(old: SetInfo, new: SetInfo, inputs: Sequence[ChangedInput]) -> list[str]:
    """Return the main equity fund, the blends, and any fund whose own inputs have changed."""
    wanted = {blend.name for blend in (*old.blends, *new.blends)}
    for change in inputs:
        if change.step == PARAMETERS:
            # A fund's parameters name the fund, as in INT.Tau or Correl.INT_vol.US.
            wanted.update(word.removesuffix("_vol") for word in change.name.split("."))
    for fund in old.attributes.fund_mapping.keys() & new.attributes.fund_mapping.keys():
        if fund_definition(old, fund) != fund_definition(new, fund):
            wanted.add(fund)
    shared = [fund for fund in old.funds if fund in new.funds]
    main = [fund for fund in shared if fund in MAIN_EQUITIES]
    return [*main, *(fund for fund in shared if fund in wanted and fund not in main)]


def _rates_by_term(info: SetInfo) -> dict[str, str]:
    """Return the names of a set's Treasury rates by term. Each model has its own names."""
    names: dict[str, str] = {}
    for term in ("1m", *LABELS):
        for name in (f"UST_{term}", f"nominal_{term}"):
            if name in info.names:
                names.setdefault(term, name)
    return names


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


def _total_change(held: Mapping[str, HeldSet], reasons: Sequence[Notice]) -> _Outcome:
    """Return the old and new statistics alone. `reasons` say why there is no walk."""
    notices = [
        reason.reworded(f"{reason.finding} {_TOTAL_ONLY}").with_advice(reason.advice)
        for reason in reasons
    ]
    notices += _unlike_rates_warning(held[OLD].info, held[NEW].info)
    effects = _effects({side: _statistics_of(values) for side, values in held.items()})
    return _Outcome(held, (), effects, notices)


def _split_change(
    held: Mapping[str, HeldSet], steps: tuple[str, ...], progress: Progress
) -> _Outcome:
    """Walk the series that both sets' settings reproduce. Any other fund gets its total change."""
    generated = {side: generated_again(values.info) for side, values in held.items()}
    progress(1, 1)
    unmatched = {
        side: [name for name in values if not is_reproduced(values, generated[side], name)]
        for side, values in held.items()
    }
    edited = [side for side in held if any(map(held[side].info.is_rate, unmatched[side]))]
    if edited:
        return _total_change(held, [_edited(side) for side in edited])

    unsplit = [name for name in held[OLD] if name in unmatched[OLD] or name in unmatched[NEW]]
    names = [name for name in held[OLD] if name not in unsplit]
    notices = [_funds_not_split(unsplit)] if unsplit else []
    total = _total_change(held, [])
    if not names:
        return total._replace(notices=notices)
    ends = {side: values.only(names) for side, values in generated.items()}
    if ends[OLD].info.rates != ends[NEW].info.rates:
        notices.append(_par_yields_note(OLD if ends[OLD].info.rates == "spot" else NEW))
        ends = {side: _as_par_yields(values) for side, values in ends.items()}
    ends, statistics = _walk(ends[OLD], ends[NEW], steps)
    shown = {side: _with_values_of(ends[side], held[side]) for side in held}
    return _Outcome(shown, steps, total.effects | _effects(statistics), notices)


def _walk(
    old: HeldSet, new: HeldSet, steps: Sequence[str]
) -> tuple[dict[str, HeldSet], dict[str, Statistics]]:
    """Return two generated sets as they are compared, and the statistics at each stage between.

    The stages are "old", and then each step.
    """
    # Every stage is rounded alike, as the finer set's files are, so rounding is no step's effect.
    digits = None
    if old.info.digits and new.info.digits:
        digits = max(old.info.digits, new.info.digits)
    ends = {OLD: _rounded(old, digits), NEW: _rounded(new, digits)}

    latest = _statistics_of(ends[OLD])
    statistics = {OLD: latest}
    info = old.info
    for step in steps[:-1]:
        changed = _after_step(step, info, new.info)
        if changed != info:
            info = changed
            latest = _statistics_of(_rounded(generated_again(info), digits))
        statistics[step] = latest
    # The last step takes whatever else differs, such as the random numbers or the kind of run.
    statistics[SCENARIOS] = _statistics_of(ends[NEW])
    return ends, statistics


def _after_step(step: str, info: SetInfo, new: SetInfo) -> SetInfo:
    """Return a set's description with the inputs of one step changed to those of the new set."""
    run = _run_of(info)
    new_run = _run_of(new)
    if step == BLENDS:
        attributes = replace(info.attributes, blends=new.attributes.blends)
        return replace(info, run=replace(run, blends=new_run.blends), attributes=attributes)
    parameters = {
        name: new_run.parameters[name] if step_of_parameter(name) == step else value
        for name, value in run.parameters.items()
    }
    run = replace(run, parameters=parameters)
    if isinstance(run, AcademySettings) and isinstance(new_run, AcademySettings):
        if step == CURVE:
            run = replace(run, curve=new_run.curve)
        elif step == PARAMETERS:
            run = replace(run, rules=new_run.rules)
        elif step == EQUITY_SHOCK:
            run = replace(run, equity_shock=new_run.equity_shock)
    return replace(info, run=run)


def _run_of(info: SetInfo) -> RunSettings:
    assert info.run is not None  # A walk is tried only between sets that have their settings.
    return info.run


def _as_par_yields(values: HeldSet) -> HeldSet:
    run = values.info.run
    assert isinstance(run, AcademySettings)  # No other model writes spot rates.
    return generated_again(replace(values.info, run=replace(run, rates="bond")))


def _rounded(values: HeldSet, digits: int | None) -> HeldSet:
    if digits is None:
        return values
    return HeldSet(values.info, {name: values[name].round(digits) for name in values})


def _with_values_of(walked: HeldSet, stored: HeldSet) -> HeldSet:
    """Return a stored set with the values that the walk used, for the series that it walked."""
    series = {name: walked[name] if name in walked.names else stored[name] for name in stored}
    return HeldSet(replace(stored.info, rates=walked.info.rates), series)


def _statistics_of(values: HeldSet) -> Statistics:
    columns = {month: values.info.column(month) for month in _MONTHS if month in values.info.months}
    # Sorted, so that the same scenarios in another order have the same mean to the last bit.
    return {
        name: {month: describe(np.sort(values[name][:, at])) for month, at in columns.items()}
        for name in values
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


# Notes and warnings


def _order_warning(old: SetInfo, new: SetInfo) -> Iterator[Notice]:
    # Sets of two generators stand side by side, and neither comes before the other.
    if old.start is None or new.start is None or have_different_generators(old, new):
        return
    if old.start > new.start:
        yield warning(
            "old-set-is-later",
            f"The old set starts in {old.start}, which is later than the new set's {new.start}. "
            "So the movement is shown backwards in time. To see it forwards, swap the two sets.",
        )


def _notices_of_the_sets(held: Mapping[str, HeldSet]) -> Iterator[Notice]:
    for side, values in held.items():
        for notice in values.info.all_notices():
            yield notice.reworded(f"The {side} set: {notice.finding}").with_advice(notice.advice)
        for correction in corrections_of(values.info):
            text = f"The {side} set was made before a correction to esg-xl. {correction}"
            yield warning("predates-correction", text)


def _why_inputs_cannot_be_walked(old: SetInfo, new: SetInfo) -> Iterator[Notice]:
    if have_different_generators(old, new):
        yield note("different-models", "The two sets come from different generators.")
    elif old.attributes.is_goes or new.attributes.is_goes:
        text = "esg-xl does not generate GOES scenarios, so it cannot change one input at a time."
        yield note("goes-not-split", text)
    elif old.run is None and new.run is None:
        yield note("settings-unknown", "Neither set has a manifest that records its inputs.")
    elif old.run is None or new.run is None:
        side = OLD if old.run is None else NEW
        yield note("settings-unknown", f"The {side} set has no manifest that records its inputs.")
    elif (old.run.fixed_paths == NEW_YORK) != (new.run.fixed_paths == NEW_YORK):
        text = "Only one of the sets is the New York seven, which use no model."
        yield note("different-models", text)


def _edited(side: str) -> Notice:
    return warning(
        "rates-not-reproduced",
        f"The {side} set's rates do not match the settings in its manifest, so a file or the "
        "manifest may have been edited.",
        advice="To find the edit, run esg-xl verify --regenerate on that set.",
    )


def _funds_not_split(funds: Sequence[str]) -> Notice:
    return note(
        "funds-not-split",
        f"The sets' settings do not reproduce {', '.join(funds)}. That happens to a blend that "
        "was not rebalanced monthly, to a blend of blends, and to an edited file. For each such "
        "fund you get the total change, with no split by cause.",
    )


def _par_yields_note(side: str) -> Notice:
    return note(
        "shown-as-par-yields",
        f"The {side} set holds spot rates, and the other set holds par yields. Both sets are "
        "shown as par yields, so that they can be compared.",
    )


def _unlike_rates_warning(old: SetInfo, new: SetInfo) -> Iterator[Notice]:
    def basis(info: SetInfo) -> str:
        if not any(map(is_treasury, info.names)):
            return "continuous zero-coupon yields"
        return "spot rates" if info.rates == "spot" else "par yields"

    if any(map(old.is_rate, old.names)) and basis(old) != basis(new):
        yield warning(
            "unlike-rates",
            f"The old set holds {basis(old)}, and the new set holds {basis(new)}. Part of the "
            "change in the rates comes from that difference alone.",
        )


def _prescribed_paths_warnings(held: Mapping[str, HeldSet]) -> Iterator[Notice]:
    for side, values in held.items():
        if has_fixed_paths(values.info):
            yield warning(
                "prescribed-paths",
                f"The {side} set's scenarios are prescribed paths, not a random sample. Its mean "
                "and percentiles do not measure how likely any outcome is.",
            )

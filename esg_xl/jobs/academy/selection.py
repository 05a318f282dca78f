"""Which scenarios a run makes, and what a subset is picked on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from os import PathLike
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import StrPath, parse_switch, parse_whole
from esg_xl.files.formats.subsets import read_subsets
from esg_xl.jobs.academy.options import AcademyInputs, SuppliedSubsets
from esg_xl.models.academy.exclusion import DETERMINISTIC_SCENARIO
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.models.academy.parameters import PARAMETERS, RULES
from esg_xl.models.academy.settings import (
    EXCLUSION,
    NEW_YORK,
    STOCHASTIC,
    AcademySettings,
    RankingInputs,
    most_scenarios,
)
from esg_xl.numerics.parallel import worker_count
from esg_xl.scenarios.numbering import FULL_SET, MOST_SCENARIOS, parse_numbers, parse_subset_size
from esg_xl.treasury.history import History

PICKED_FOR_OWN_INPUTS = "picked-for-own-inputs"
"""The code of the warning that a subset is not the base run's."""


class ChosenBy(Enum):
    """The options that choose the scenarios. A run has at most one of them."""

    SCENARIOS = "scenarios"
    SUBSET = "subset"
    NUMBERS = "numbers"
    EXCLUSION_TEST = "exclusion_test"
    DETERMINISTIC = "deterministic"
    NEW_YORK = "new_york"


_KIND_BY_SWITCH = {
    ChosenBy.EXCLUSION_TEST: EXCLUSION,
    ChosenBy.DETERMINISTIC: EXCLUSION,
    ChosenBy.NEW_YORK: NEW_YORK,
}
_DESCRIPTIONS = {
    ChosenBy.EXCLUSION_TEST: "the stochastic exclusion test",
    ChosenBy.DETERMINISTIC: "the deterministic scenario",
    ChosenBy.NEW_YORK: "the New York seven",
    ChosenBy.NUMBERS: "listed by the user",
}


@dataclass(frozen=True)
class Selection:
    """The scenarios of a run. For a subset, these are the 10,000 that it will be picked from."""

    kind: str
    numbers: Sequence[int]
    description: str


def chosen_by(inputs: AcademyInputs) -> ChosenBy | None:
    """Return the one option that chooses the scenarios, or None if the user gave none."""
    given = inputs.given()
    chosen = []
    for choice in ChosenBy:
        if choice.value not in given:
            continue
        if choice not in _KIND_BY_SWITCH or parse_switch(given[choice.value], choice.value):
            chosen.append(choice)
    if len(chosen) > 1:
        names = " and ".join(choice.value for choice in chosen)
        problem = "each of these chooses which scenarios to generate. Give only one of them."
        raise InputError(names, problem, code="conflicting-inputs")
    return chosen[0] if chosen else None


def select_scenarios(inputs: AcademyInputs, rng: str) -> Selection:
    """Check the options that choose the scenarios, and return the choice."""
    choice = chosen_by(inputs) or ChosenBy.SCENARIOS
    _check_subset_options(inputs, choice)
    kind = _KIND_BY_SWITCH.get(choice, STOCHASTIC)
    if kind != STOCHASTIC and rng != "academy":
        problem = f"the {kind} scenarios use no random numbers. Leave it out."
        raise InputError("rng", problem, code="conflicting-inputs")
    numbers = _scenario_numbers(inputs, choice, most_scenarios(kind, rng))
    return Selection(kind, numbers, _DESCRIPTIONS.get(choice, "in order from 1"))


def _check_subset_options(inputs: AcademyInputs, choice: ChosenBy) -> None:
    for name, value in (("subsets_file", inputs.subsets_file), ("pick_at", inputs.pick_at)):
        if value is not None and choice is not ChosenBy.SUBSET:
            problem = "also needs the size of the subset. Add --subset 1000, 500, 200 or 50."
            raise InputError(name, problem, code="needs-other-input")
    if inputs.subsets_file is not None and inputs.pick_at is not None:
        problem = "each of these says which scenarios are in the subset. Give only one of them."
        raise InputError("pick_at and subsets_file", problem, code="conflicting-inputs")


def _scenario_numbers(inputs: AcademyInputs, choice: ChosenBy, highest: int) -> Sequence[int]:
    if choice is ChosenBy.NUMBERS:
        return parse_numbers(inputs.numbers, highest=highest)
    if choice is ChosenBy.DETERMINISTIC:
        return (DETERMINISTIC_SCENARIO,)
    if inputs.scenarios is None:
        # All the scenarios of this kind: 10,000, or fewer for the exclusion test and New York.
        return range(1, min(highest, FULL_SET) + 1)
    count = parse_whole(inputs.scenarios, "scenarios", 1, MOST_SCENARIOS)
    if count > highest:
        raise InputError(
            "scenarios",
            f"the Academy's random numbers give only {FULL_SET:,} scenarios, not {count:,}.",
            advice="Ask for fewer, or add --rng philox.",
            code="too-many-scenarios",
        )
    return range(1, count + 1)


def narrowed_to_subset(
    inputs: AcademyInputs, settings: AcademySettings, history: History, warnings: list[Notice]
) -> AcademySettings:
    """Return the settings with the numbers of the subset that the inputs ask for.

    The settings may already say what to rank on: a run that is based on a set ranks as that set
    did, and a shifted run ranks on its unshifted curve. Any warning is added to `warnings`.
    """
    size = parse_subset_size(inputs.subset)
    workers = worker_count(inputs.workers)
    if inputs.subsets_file is not None:
        return _with_supplied_subset(settings, inputs.subsets_file, size)
    if inputs.pick_at is not None:
        month = parse_month(inputs.pick_at, "pick_at")
        settings = _ranked_at(month, settings, history)
        warnings += mean_reversion(history, month).warnings
        how = f"at {month}"
    elif settings.origins.like is not None and settings.ranked_on is not None:
        how = f"as for {settings.origins.like}"
    else:
        how = "for these inputs" if settings.ranked_on is None else "on the unshifted curve"
        warnings += _own_inputs_warnings(settings, history)
    origins = replace(settings.origins, numbers=f"the subset of {size}, picked {how}")
    numbers = pick_subsets(settings, workers)[size]
    return replace(settings, subset=size, numbers=numbers, origins=origins)


def prescribed_ranking(
    month: Month, years: int, settings: AcademySettings, history: History
) -> RankingInputs:
    """Return the ranking on a month's own curve and mean reversion point.

    The parameters are the defaults, except for Rule2008 and Rule2014. Those choose the version of
    the Academy's equations, and the Academy ranked each version's lists with its own equations.
    """
    parameters = PARAMETERS.defaults()
    for rule in RULES:
        parameters[rule] = settings.parameters[rule]
    parameters["Tau1"] = mean_reversion(history, month).mrp
    return RankingInputs.of(history.curve(month), years, parameters, settings.seed)


def _with_supplied_subset(
    settings: AcademySettings, supplied: StrPath | SuppliedSubsets, size: int
) -> AcademySettings:
    if isinstance(supplied, str | PathLike):
        supplied = SuppliedSubsets(Path(supplied).name, read_subsets(supplied))
    elif not isinstance(supplied, SuppliedSubsets):
        problem = f"{shown(supplied)} is not a file's path. To give the scenarios, use numbers."
        raise InputError("subsets_file", problem, code="wrong-type")
    if size not in supplied.lists:
        problem = f"has no subset of {size} scenarios. Choose a size that it has."
        raise InputError(supplied.place, problem, code="no-such-subset")
    description = f"the subset of {size} in {supplied.place}"
    origins = replace(settings.origins, numbers=description, pick_at=None)
    return replace(settings, subset=size, numbers=supplied.lists[size], origins=origins)


def _ranked_at(month: Month, settings: AcademySettings, history: History) -> AcademySettings:
    """Return settings that pick subsets on a month's own curve and mean reversion point.

    That is how the Academy picked the lists that came with its workbook.
    """
    try:
        ranking = prescribed_ranking(month, ACADEMY_YEARS, settings, history)
    except InputError as error:
        raise error.at("pick_at") from None
    return replace(settings, ranked_on=ranking, origins=replace(settings.origins, pick_at=month))


def _own_inputs_warnings(settings: AcademySettings, history: History) -> Iterator[Notice]:
    """Warn if the user's own inputs changed a subset. Even 1bp replaces most of its scenarios."""
    own_inputs = _own_ranking_inputs(settings, history)
    if own_inputs:
        yield warning(
            PICKED_FOR_OWN_INPUTS,
            f"This subset was picked for your own {' and '.join(own_inputs)}, so its scenarios "
            "are not the base run's. That alone can move a result.",
            advice="For a sensitivity, add --like with the base run's folder.",
        )


def _own_ranking_inputs(settings: AcademySettings, history: History) -> list[str]:
    """Name the inputs of a run's ranking that are not the prescribed ones."""
    try:
        prescribed = prescribed_ranking(settings.start, settings.years, settings, history)
    except InputError:
        # The history cannot give this month's curve or MRP, so the user must have typed one.
        return ["curve or mean reversion point"]
    ranking = settings.ranking
    changed = {name for name, _ in set(ranking.parameters) - set(prescribed.parameters)}
    # `prescribed` has the run's own Rule switches, but the base run has them off.
    changed |= {rule for rule in RULES if settings.parameters[rule]}
    own_inputs = []
    if ranking.curve != prescribed.curve:
        own_inputs.append("curve")
    if "Tau1" in changed:
        own_inputs.append("mean reversion point")
    if changed - {"Tau1"}:
        own_inputs.append("parameters")
    return own_inputs

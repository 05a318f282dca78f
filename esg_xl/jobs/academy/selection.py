"""Which scenarios a run makes, and for a subset what it is picked on."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.core.months import Month, parse_month
from esg_xl.core.values import parse_choice, parse_switch, parse_whole
from esg_xl.files.formats.subsets import read_subsets
from esg_xl.jobs.academy.flags import AcademyInputs, SuppliedSubsets
from esg_xl.jobs.academy.record import Record
from esg_xl.models.academy.exclusion import DETERMINISTIC
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.models.academy.parameters import PARAMETERS, RULES
from esg_xl.models.academy.settings import AcademySettings, RankedOn, most_scenarios
from esg_xl.numerics.parallel import worker_count
from esg_xl.scenarios.numbering import FULL_SET, MOST_SCENARIOS, SUBSET_SIZES, parse_numbers
from esg_xl.treasury.history import History

_KINDS = {"exclusion_test": "exclusion", "deterministic": "exclusion", "new_york": "new-york"}
_ORIGINS = {
    "exclusion_test": "the stochastic exclusion test",
    "deterministic": "the deterministic scenario",
    "new_york": "the New York seven",
    "numbers": "listed by the user",
}


def chosen_by(inputs: AcademyInputs) -> str | None:
    """The one input that chooses the scenarios, if any does."""
    chosen = [n for n in ("scenarios", "subset", "numbers") if getattr(inputs, n) is not None]
    chosen += [name for name in _KINDS if parse_switch(getattr(inputs, name), name)]
    if len(chosen) > 1:
        raise InputError(" and ".join(chosen), "each chooses the scenarios. Give only one.")
    return chosen[0] if chosen else None


def select(inputs: AcademyInputs, rng: str, record: Record) -> tuple[str, Sequence[int]]:
    """The kind of scenarios and their numbers; for a subset, the 10,000 that it is picked from."""
    choice = chosen_by(inputs) or "scenarios"
    for name in ("subsets_file", "pick_at"):
        if getattr(inputs, name) is not None and choice != "subset":
            raise InputError(name, "needs the size too. Add --subset 1000, 500, 200 or 50.")
    if inputs.subsets_file is not None and inputs.pick_at is not None:
        raise InputError("pick_at and subsets_file", "each gives the subset. Give only one.")
    kind = _KINDS.get(choice, "stochastic")
    if kind != "stochastic" and rng != "academy":
        raise InputError("rng", f"the {kind} scenarios use no random numbers. Leave it out.")
    record.origins["numbers"] = _ORIGINS.get(choice, "in order from 1")

    highest = most_scenarios(kind, rng)
    if choice == "numbers":
        return kind, parse_numbers(inputs.numbers, highest=highest)
    if choice == "deterministic":
        return kind, (DETERMINISTIC,)
    if inputs.scenarios is None:
        return kind, range(1, min(highest, FULL_SET) + 1)
    count = parse_whole(inputs.scenarios, "scenarios", 1, MOST_SCENARIOS)
    if count > highest:
        raise InputError(
            "scenarios",
            f"the Academy's random numbers give {FULL_SET:,}, not {count:,}. "
            "Ask for fewer, or add --rng philox.",
        )
    return kind, range(1, count + 1)


def subset_size(subset: object) -> int:
    size = parse_whole(subset, "subset", 1, MOST_SCENARIOS)
    return int(parse_choice(size, "subset", map(str, SUBSET_SIZES)))


def with_subset(
    inputs: AcademyInputs, settings: AcademySettings, history: History, record: Record
) -> AcademySettings:
    """The settings narrowed to their subset. They are ranked as they say, unless `pick_at` does."""
    size, workers = subset_size(inputs.subset), worker_count(inputs.workers)
    if inputs.subsets_file is not None:
        supplied = inputs.subsets_file
        if not isinstance(supplied, SuppliedSubsets):
            supplied = SuppliedSubsets(Path(supplied).name, read_subsets(supplied))
        if size not in supplied.lists:
            raise InputError(supplied.place, f"has no list of {size}. Choose a size that it has.")
        record.origins["numbers"] = f"the subset of {size} in {supplied.place}"
        return replace(settings, subset=size, numbers=supplied.lists[size])

    if inputs.pick_at is not None:
        month = parse_month(inputs.pick_at, "pick_at")
        settings = replace(settings, ranked_on=_as_shipped(month, settings, history, record))
        record.origins["pick_at"], how = str(month), f"at {month}"
    elif "like" in record.origins and settings.ranked_on:
        how = f"as for {record.origins['like']}"
    else:
        how = "on the unshifted curve" if settings.ranked_on else "for these inputs"
        _note_other_scenarios(settings, history, record)
    record.origins["numbers"] = f"the subset of {size}, picked {how}"
    return replace(settings, subset=size, numbers=pick_subsets(settings, workers)[size])


def _prescribed(month: Month, years: int, settings: AcademySettings, history: History) -> RankedOn:
    parameters = PARAMETERS.defaults() | {rule: settings.parameters[rule] for rule in RULES}
    parameters["Tau1"] = mean_reversion(history, month).mrp
    return RankedOn.of(history.curve(month), years, parameters, settings.seed)


def _as_shipped(
    month: Month, settings: AcademySettings, history: History, record: Record
) -> RankedOn:
    """How the Academy ranked the lists that came with its workbook."""
    try:
        ranked_on = _prescribed(month, ACADEMY_YEARS, settings, history)
    except InputError as error:
        raise InputError("pick_at", error.problem) from None
    record.warnings += mean_reversion(history, month).warnings
    return ranked_on


def _note_other_scenarios(settings: AcademySettings, history: History, record: Record) -> None:
    """One basis point on the curve changes two thirds of a subset's scenarios."""
    ours = settings.ranking
    try:
        base = _prescribed(settings.start, settings.years, settings, history)
    except InputError:
        typed = ["curve or mean reversion point"]
    else:
        changed = [name for name, _ in set(ours.parameters) - set(base.parameters)]
        changed += [rule for rule in RULES if settings.parameters[rule]]
        typed = ["curve"] * (ours.curve != base.curve)
        typed += ["mean reversion point"] * ("Tau1" in changed)
        typed += ["parameters"] * bool({*changed} - {"Tau1"})
    if typed:
        record.warnings.append(
            f"This subset was picked for your own {' and '.join(typed)}, so these are not the base "
            "run's scenarios, and that alone can move a result. For a sensitivity, add --like with "
            "the base run's folder."
        )

"""The inputs that differ between two sets, and the step of the walk that changes each."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from esg_xl.core.months import STEPS
from esg_xl.core.parameters import spell
from esg_xl.core.tables import Table
from esg_xl.core.values import percent
from esg_xl.jobs.valuation import walk
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.shifts import describe_shift, parse_shift

_TITLES = {
    "start": "Start",
    "shift": "Shift of the starting curve",
    "mrp": "Mean reversion point",
    "numbers": "Scenarios",
    "rng": "Random numbers",
    "kind": "Kind of run",
    "step": "Time step",
    "rates": "Kind of rates",
    "rules": "Generator's rules",
    "new_york": "New York options",
}
# Taken from the set itself or listed in parts, or for the record only.
_NOT_AS_STORED = {"start", "years", "step", "rates", "numbers", "iterations"}
_NOT_AS_STORED |= {"curve", "mrp", "parameters", "origins", "subset", "ranked_on"}


class ChangedInput(NamedTuple):
    name: str
    title: str
    old: Any
    new: Any
    step: str
    """Empty for one that moves no rate at a year's end, such as the time step."""
    shown: tuple[str, str]


def changed_inputs(old: SetInfo, new: SetInfo) -> list[ChangedInput]:
    """In the walk's order. Of a set with no manifest, only what its files show."""
    found = [*_of_the_sets(old, new)]
    if old.model and old.model == new.model:
        found += _of_the_settings(old.settings, new.settings)
    order = {step: place for place, step in enumerate(("start", *walk.STEPS, ""))}
    differing = (change for change in found if change.old != change.new)
    return sorted(differing, key=lambda change: order.get(change.name, order[change.step]))


def shared_scenarios(old: SetInfo, new: SetInfo) -> int | None:
    """How many scenario numbers both have; None where a set does not show its own."""
    if not old.attributes.is_numbered or not new.attributes.is_numbered:
        return None
    return len(set(old.numbers) & set(new.numbers))


def inputs_table(changes: list[ChangedInput], walked: bool) -> Table:
    headings = ["Input", "Old", "New", "Counted in"][: 3 + walked]
    rows = [[c.title, *c.shown, walk.STEP_TITLES.get(c.step, "")][: 3 + walked] for c in changes]
    return Table("Inputs that differ", headings, rows)


def shift_in_words(settings: walk.Settings) -> str | None:
    recorded = settings.get("origins", {}).get("shift")
    return describe_shift(parse_shift(recorded["by"])) if recorded else None


def _change(name: str, old: object, new: object, step: str = "") -> ChangedInput:
    title = _TITLES.get(name, name.replace("_", " ").capitalize())
    return ChangedInput(name, title, old, new, step, (_words(old), _words(new)))


def _of_the_sets(old: SetInfo, new: SetInfo) -> Iterator[ChangedInput]:
    if old.start and new.start:
        yield _change("start", str(old.start), str(new.start))
    if old.model and new.model:
        yield _change("model", old.model, new.model)
    yield _change("years", old.months[-1] / 12, new.months[-1] / 12)
    yield _change("step", _time_step(old), _time_step(new))
    yield _change("rates", old.rates, new.rates)
    shared = shared_scenarios(old, new)
    if not len(old.numbers) == len(new.numbers) == (len(new.numbers) if shared is None else shared):
        before, after = (describe_numbers(info.numbers) for info in (old, new))
        in_both = f", {shared:,} of them in the old set" if shared and _same_draws(old, new) else ""
        shown = f"{len(old.numbers):,}", f"{len(new.numbers):,}{in_both}"
        yield _change("numbers", before, after, walk.SCENARIOS)._replace(shown=shown)


def _of_the_settings(old: walk.Settings, new: walk.Settings) -> Iterator[ChangedInput]:
    yield _change("shift", shift_in_words(old), shift_in_words(new), walk.CURVE)
    for label, before in old.get("curve", {}).items():
        rates = before, new["curve"][label]
        shown = percent(rates[0]), percent(rates[1])
        yield ChangedInput(f"curve {label}", f"Starting curve, {label}", *rates, walk.CURVE, shown)
    if old.get("mrp") is not None and new.get("mrp") is not None:
        shown = percent(old["mrp"]), percent(new["mrp"])
        yield _change("mrp", old["mrp"], new["mrp"], walk.MRP)._replace(shown=shown)
    for name, before in old["parameters"].items():
        if name != "Tau1" and name in new["parameters"]:
            after, step = new["parameters"][name], walk.parameter_step(name)
            yield ChangedInput(name, name, before, after, step, (_words(before), _words(after)))
    for name in {**old, **new}:
        if name not in _NOT_AS_STORED:
            yield _change(name, old.get(name), new.get(name), walk.setting_step(name))


def _same_draws(old: SetInfo, new: SetInfo) -> bool:
    """Whether a number means the same scenario in both. A Latin hypercube's depend on its size."""
    alike = all(old.settings.get(key) == new.settings.get(key) for key in ("kind", "rng", "seed"))
    return alike and "latin" not in (old.settings.get("sampling"), new.settings.get("sampling"))


def _time_step(info: SetInfo) -> str:
    gaps = {later - month for month, later in zip(info.months, info.months[1:], strict=False)}
    return next((name for name, months in STEPS.items() if gaps == {months}), "uneven")


def _words(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_words(item)}" for key, item in value.items()) or "none"
    if isinstance(value, list | tuple):
        return ", ".join(map(_words, value)) or "none"
    if isinstance(value, float):
        return f"{value:.10g}"
    return spell(value) if isinstance(value, bool) else "none" if value is None else str(value)

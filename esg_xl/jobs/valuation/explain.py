"""Explains the movement between two sets, in sentences, tables and a page with charts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from esg_xl.analysis.charts import curves, funnel, on_one_scale, waterfall
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.months import MONTH_NAMES
from esg_xl.core.notices import Notice, notes_among, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Chart, Table, figure, rate
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.core.wording import counted
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.models import departures_of
from esg_xl.jobs.valuation.movement import (
    CURVE,
    MRP,
    NEW,
    OLD,
    PARAMETERS,
    SCENARIOS,
    Movement,
    is_latin_hypercube,
    movement_between,
    shared_scenarios,
    shift_in_words,
)
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource
from esg_xl.scenarios.titles import series_title

_STEP_TITLES = {
    CURVE: "Starting curve",
    MRP: "Mean reversion",
    PARAMETERS: "Parameters",
    SCENARIOS: "Scenarios",
}
_BAR_TITLES = {OLD: "Old", **_STEP_TITLES, CURVE: "Curve", MRP: "Reversion", NEW: "New"}
_CAUSES = {
    CURVE: "the starting curve",
    MRP: "the mean reversion point",
    PARAMETERS: "the parameters",
    SCENARIOS: "the choice of scenarios",
}
_STATISTIC_TITLES = {
    "mean": "Mean",
    "p5": "5th percentile",
    "median": "Median",
    "p95": "95th percentile",
}
_ORDER = (
    "The steps are taken in this order: starting curve, mean reversion point, parameters, "
    "scenarios. The first three keep the old set's scenarios and random numbers. The effects add "
    "to the whole change; another order would share it out a little differently."
)
_BASIS_POINT = 0.0001
_NOTABLE_CHANGE_OF_SLOPE = 10 * _BASIS_POINT
_MOST_PARAMETERS_NAMED = 4
_INPUTS_OF_SAMPLING = {"numbers", "rng", "seed", "sampling"}


@dataclass(frozen=True)
class Explanation(Result):
    """The movement between two sets, as people and programs read it."""

    movement: Movement
    page: StrPath | None = None
    """The page that was written, if any."""

    def blocks(self) -> list[Block]:
        later: list[Block] = [*_inputs_tables(self.movement)]
        if self.rates_moved:
            later += [self.effects_table(name) for name in self.series]
            if self.movement.steps:
                later.append(_ORDER)
        if self.page is not None:
            later.append(f"The page is in {self.page}.")
        blocks: list[Block] = [*self.summary()]
        for block in later:
            blocks += ["", block]
        return blocks

    def to_json(self) -> JsonObject:
        movement = self.movement
        effects = {
            name: {str(month): splits for month, splits in by_month.items()}
            for name, by_month in movement.effects.items()
        }
        return {
            "effects": effects,
            "order": movement.steps,
            "inputs": self.changed_inputs(),
            "curves": movement.curves,
            "warnings": warnings_among(movement.notices),
            "notes": notes_among(movement.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.movement.notices

    @property
    def series(self) -> tuple[str, ...]:
        """The rates that were compared, by the old set's names for them."""
        return self.movement.old.info.names

    @property
    def rates_moved(self) -> bool:
        """False if every effect is zero, so that their tables would show nothing."""
        for split in self.movement.splits():
            if split[NEW] != split[OLD] or any(split[step] != 0 for step in self.movement.steps):
                return True
        return False

    def changed_inputs(self) -> JsonObject:
        """Return the old and new value of each input that differs, by its name."""
        return {change.name: {OLD: change.old, NEW: change.new} for change in self.movement.inputs}

    def summary(self) -> list[str]:
        """Return a few short paragraphs, with the main finding first."""
        movement = self.movement
        paragraphs = [
            self.finding(),
            " ".join(_curve_sentences(movement)),
            " ".join(_assumption_sentences(movement, self.rates_moved)),
            " ".join(_scenario_sentences(movement)),
            " ".join(_range_sentences(movement)),
            " ".join(_departure_sentences(movement)),
        ]
        return [paragraph for paragraph in paragraphs if paragraph]

    def finding(self) -> str:
        """Return how the mean of the main rate moved, and why."""
        if not self.rates_moved:
            rates = " and the ".join(series_title(name) for name in self.series)
            return f"Both sets have the same mean and percentiles for the {rates}."
        name = self.series[0]
        month = _main_month(self.movement)
        mean = self.movement.effects[name][month]["mean"]
        text = (
            f"At year {month // 12} the mean {series_title(name)} {_moved(mean[OLD], mean[NEW])}."
        )
        steps = [step for step in self.movement.steps if _is_visible(mean[step])]
        steps.sort(key=lambda step: -abs(mean[step]))
        if not steps:
            return text
        if len(steps) == 1:
            return f"{text} That is due to {_CAUSES[steps[0]]}."
        effects = []
        for step in steps:
            verb = "added" if mean[step] > 0 else "took off"
            effects.append(f"{_CAUSES[step]} {verb} {_basis_points(mean[step])}")
        effects[0] += " basis points"
        return f"{text} Of that, {_listed(effects)}."

    def effects_table(self, name: str) -> Table:
        """Return each step's effect on one rate, for every year and statistic."""
        steps = self.movement.steps
        rows: list[list[Cell]] = []
        for month, by_statistic in self.movement.effects[name].items():
            for statistic, split in by_statistic.items():
                changes = [*(split[step] for step in steps), split[NEW] - split[OLD]]
                rows.append(
                    [
                        figure(month // 12, "label"),
                        _STATISTIC_TITLES[statistic],
                        rate(split[OLD]),
                        *(figure(change / _BASIS_POINT, "change") for change in changes),
                        rate(split[NEW]),
                    ]
                )
        step_titles = [_STEP_TITLES[step] for step in steps]
        headings = ["Year", "Statistic", "Old", *step_titles, "Whole change", "New"]
        return Table(f"{series_title(name)}: changes in basis points", headings, rows)


def explain_sets(
    old: ScenarioSource,
    new: ScenarioSource,
    out: StrPath | None = None,
    *,
    title: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Explanation:
    """Return why two sets' interest rates differ, and write that as a page if `out` names one."""
    if out is None:
        if title is not None:
            raise InputError("title", "is the page's. Add --out.", code="needs-other-input")
        return Explanation(movement_between(old, new, progress))

    # The work waits until `write_document` has found that the page can be written.
    @cache
    def explanation() -> Explanation:
        return Explanation(movement_between(old, new, progress), page=out)

    title = title or _default_title(old.info, new.info)
    write_document(
        out, title, lambda: _sections(explanation()), overwrite=overwrite, sources=(old, new)
    )
    return explanation()


# The sentences


def _main_month(movement: Movement) -> int:
    """Return year 10, where both the curve and mean reversion tell, or the latest year before."""
    months = movement.effects[movement.old.info.names[0]]
    return max((month for month in months if month <= 120), default=min(months))


def _curve_sentences(movement: Movement) -> Iterator[str]:
    before = movement.curves[OLD]
    after = movement.curves[NEW]
    moves = {term: after[term] - before[term] for term in before if term in after}
    for name in movement.old:
        term = name.partition("_")[2]
        if term in moves:
            yield f"The starting {series_title(name)} {_moved(before[term], after[term])}."
    for side, rates in movement.sides.items():
        shift = shift_in_words(rates.info.run)
        if shift is None:
            continue
        if movement.old.info.start == movement.new.info.start:
            yield f"The {side} curve is shifted by {shift}."
        else:
            yield f"That is not the market's move alone: the {side} curve is shifted by {shift}."

    # Without this, a reader may wonder why the 20-year rate moves by more than its start did.
    run = movement.old.info.run
    if movement.steps and run is not None and run.mrp and "20y" in moves and "1y" in moves:
        steepening = moves["20y"] - moves["1y"]
        pull = run.parameters["Psi"]
        if pull != 0 and abs(steepening) >= _NOTABLE_CHANGE_OF_SLOPE:
            shape = "steeper" if steepening > 0 else "flatter"
            direction = "down" if steepening * pull > 0 else "up"
            yield (
                f"The curve between them is {_basis_points(steepening)} basis points {shape}, "
                f"which in this model pulls the 20-year rate {direction}."
            )


def _assumption_sentences(movement: Movement, rates_moved: bool) -> Iterator[str]:
    old_mrp = _mrp_of(movement.old.info)
    new_mrp = _mrp_of(movement.new.info)
    if old_mrp and new_mrp:
        yield f"The mean reversion point {_moved(old_mrp, new_mrp)}."
    if not movement.steps:
        return
    changes = [
        f"{change.title} from {change.old_text} to {change.new_text}"
        for change in movement.inputs
        if change.step == PARAMETERS
    ]
    if len(changes) > _MOST_PARAMETERS_NAMED:
        named = changes[: _MOST_PARAMETERS_NAMED - 1]
        changes = [*named, f"{len(changes) - len(named)} more"]
    if not changes:
        if old_mrp:
            yield "The model's other parameters are unchanged."
    elif not rates_moved:
        yield (
            f"Parameters changed: {_listed(changes)}. They do not move these two rates, which are "
            "all that this explanation covers. To see what they do move, compare the two sets."
        )
    elif _has_no_effect(movement, PARAMETERS):
        yield "The parameters that changed move none of these figures."
    else:
        yield f"Parameters changed: {_listed(changes)}."


def _mrp_of(info: SetInfo) -> float | None:
    return None if info.run is None else info.run.mrp


def _scenario_sentences(movement: Movement) -> Iterator[str]:
    if not movement.steps:
        return
    old = movement.old.info
    new = movement.new.info
    changed = {change.name for change in movement.inputs if change.step == SCENARIOS}
    if not changed and _has_no_effect(movement, SCENARIOS):
        yield f"Both sets use the same {counted(len(new.numbers), 'scenario')}."
        return
    if not changed <= _INPUTS_OF_SAMPLING:
        yield "The sets are different kinds of run, and the effect of scenarios is that difference."
        return
    if changed == {"numbers"} and not is_latin_hypercube(new.run):
        shared = shared_scenarios(old, new)
        in_common = f"{shared:,}" if shared else "none"
        yield (
            f"The old set has {len(old.numbers):,} scenarios and the new {len(new.numbers):,}, "
            f"with {in_common} in common."
        )
    else:
        yield "The sets use different random numbers."
    yield "The effect of that is sampling noise, not a change in the outlook."


def _range_sentences(movement: Movement) -> Iterator[str]:
    for name, by_month in movement.effects.items():
        month = max(by_month)
        low = by_month[month]["p5"]
        high = by_month[month]["p95"]
        old_range = f"{rate(low[OLD])} to {rate(high[OLD])}"
        new_range = f"{rate(low[NEW])} to {rate(high[NEW])}"
        comparison = "as before" if new_range == old_range else f"against {old_range} before"
        yield (
            f"At year {month // 12} the {series_title(name)} runs from {new_range} (5th to 95th "
            f"percentile), {comparison}."
        )


def _departure_sentences(movement: Movement) -> Iterator[str]:
    for side, rates in movement.sides.items():
        departures = [] if rates.info.run is None else departures_of(rates.info.run)
        if departures:
            yield f"The {side} set departs from the defaults. {' '.join(departures)}"


def _has_no_effect(movement: Movement, step: str) -> bool:
    return all(split[step] == 0 for split in movement.splits())


def _is_visible(change: float) -> bool:
    """Return whether a change shows when it is rounded to a tenth of a basis point."""
    return round(change / _BASIS_POINT, 1) != 0


def _basis_points(change: float) -> str:
    return f"{abs(change) / _BASIS_POINT:,.1f}".removesuffix(".0")


def _moved(old: float, new: float) -> str:
    """Return the words for a rate's change.

    >>> _moved(0.0486, 0.0479)
    'fell 7 basis points, from 4.86% to 4.79%'
    """
    if not _is_visible(new - old):
        return f"is unchanged at {rate(new)}"
    verb = "rose" if new > old else "fell"
    size = _basis_points(new - old)
    unit = "basis point" if size == "1" else "basis points"
    return f"{verb} {size} {unit}, from {rate(old)} to {rate(new)}"


def _listed(items: Sequence[str]) -> str:
    """Return items as "a, b and c"."""
    if len(items) == 1:
        return items[0]
    return f"{', '.join(items[:-1])} and {items[-1]}"


def _inputs_tables(movement: Movement) -> list[Table]:
    """Return the table of the inputs that differ, or no table if none does."""
    if not movement.inputs:
        return []
    headings = ["Input", "Old", "New"]
    rows = [[change.title, change.old_text, change.new_text] for change in movement.inputs]
    if movement.steps:
        headings.append("Counted in")
        for row, change in zip(rows, movement.inputs, strict=True):
            row.append(_STEP_TITLES.get(change.step, ""))
    return [Table("Inputs that differ", headings, rows)]


# The page


def _start_in_words(info: SetInfo) -> str:
    """Return a set's start like "December 2025", or "" if it is unknown."""
    if info.start is None:
        return ""
    return f"{MONTH_NAMES[info.start.month - 1].title()} {info.start.year}"


def _have_different_starts(old: SetInfo, new: SetInfo) -> bool:
    return old.start is not None and new.start is not None and old.start != new.start


def _default_title(old: SetInfo, new: SetInfo) -> str:
    title = "Movement in the interest rate scenarios"
    if _have_different_starts(old, new):
        title += f", {_start_in_words(old)} to {_start_in_words(new)}"
    return title


def _sections(explanation: Explanation) -> list[Section]:
    movement = explanation.movement
    lead, *paragraphs = explanation.summary()
    facts = [("Old set", _described(movement.old.info)), ("New set", _described(movement.new.info))]
    charts = list(_starting_curves_chart(movement))
    rate_sections = []
    if explanation.rates_moved:
        charts += _waterfalls(movement, explanation.series[0], [_main_month(movement)])
        rate_sections = [_section_of_rate(explanation, name) for name in explanation.series]
    inputs_text = ["No input differs."] if movement.steps and not movement.inputs else []
    text = [*paragraphs, *movement.notices]
    return [
        Section("Summary", text, charts=charts, lead=lead, facts=facts),
        *rate_sections,
        Section("Inputs", inputs_text, _inputs_tables(movement)),
        Section("Method", list(_method(movement))),
    ]


def _described(info: SetInfo) -> str:
    facts = [counted(len(info.numbers), "scenario")]
    if info.start is not None:
        facts.insert(0, _start_in_words(info))
    if info.read_from:
        facts.append(f"read from {info.read_from}")
    return ", ".join(facts)


def _chart_label(movement: Movement, side: str) -> str:
    """Return what the charts call one of the sets: its start, if that tells the two apart."""
    info = movement.sides[side].info
    if _have_different_starts(movement.old.info, movement.new.info):
        label = _start_in_words(info)
    else:
        label = f"{side.title()} set"
    return f"{label}, shifted" if shift_in_words(info.run) else label


def _starting_curves_chart(movement: Movement) -> Iterator[Chart]:
    terms = [term for term in movement.curves[OLD] if term in movement.curves[NEW]]
    if terms:
        lines = {
            _chart_label(movement, side): [curve[term] for term in terms]
            for side, curve in movement.curves.items()
        }
        yield curves("Starting curves", terms, lines)


def _waterfalls(movement: Movement, name: str, months: Sequence[int]) -> Iterator[Chart]:
    if not movement.steps:
        return
    for month in months:
        mean = movement.effects[name][month]["mean"]
        bars = {_BAR_TITLES[key]: value for key, value in mean.items()}
        yield waterfall(f"Mean {series_title(name)} at year {month // 12}", bars)


def _section_of_rate(explanation: Explanation, name: str) -> Section:
    """Return one rate's two funnels, its waterfalls in the first and last year, and its table."""
    movement = explanation.movement
    position = explanation.series.index(name)
    funnels = []
    for side, rates in movement.sides.items():
        own_name = rates.info.names[position]  # Another model has another name for the rate.
        title = f"{series_title(own_name)}: {_chart_label(movement, side)}"
        funnels.append(replace(funnel(rates, own_name), title=title))
    months = movement.effects[name]
    first_and_last = sorted({min(months), max(months)})
    charts = [*on_one_scale(funnels), *_waterfalls(movement, name, first_and_last)]
    return Section(series_title(name), [], [explanation.effects_table(name)], charts)


def _method(movement: Movement) -> Iterator[str]:
    if movement.steps:
        yield (
            "The old set was run again with one kind of input at a time changed to the new set's. "
            f"{_ORDER}"
        )
        yield "Both sets were remade from their recorded inputs, and these rates were found equal."
        if isinstance(movement.old.info.run, FsmSettings):
            yield (
                "In the Financial Scenario Model the starting curve is q0, r0 and l0, and mean "
                "reversion is mu_q and mu_l."
            )
    yield (
        "Years count from each set's own start. Percentiles are across scenarios, as Excel's "
        "PERCENTILE.INC defines them. A basis point is 0.01%, and figures are rounded apart, so "
        "the last digit may not add."
    )
    yield f"Made by esg-xl {VERSION}."

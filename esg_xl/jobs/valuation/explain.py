"""Explain the movement between two sets, in sentences, tables and a page with charts."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from esg_xl.analysis.charts import curves, funnel, on_one_scale, waterfall
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.notices import Notice, notes_among, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Chart, Table, figure, rate
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.core.wording import counted
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.analysis.provenance import start_in_words
from esg_xl.jobs.analysis.remaking import APPROXIMATE_WEALTH_TOLERANCE, is_approximate
from esg_xl.jobs.models import departures_of
from esg_xl.jobs.valuation.movement import (
    MAIN_EQUITIES,
    NEW,
    OLD,
    Movement,
    Split,
    movement_between,
)
from esg_xl.jobs.valuation.movement_inputs import (
    BLENDS,
    CURVE,
    EQUITY_SHOCK,
    MRP,
    PARAMETERS,
    SCENARIOS,
    generator_name,
    have_different_generators,
    is_latin_hypercube,
    shared_scenarios,
    shift_in_words,
)
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource
from esg_xl.scenarios.titles import series_title


class _StepWords(NamedTuple):
    """What a step of the walk is called in a table, under a bar and in a sentence."""

    heading: str
    bar: str
    cause: str


_STEP_WORDS = {
    CURVE: _StepWords("Starting curve", "Curve", "the starting curve"),
    MRP: _StepWords("Mean reversion", "Reversion", "the mean reversion point"),
    PARAMETERS: _StepWords("Parameters", "Parameters", "the parameters"),
    EQUITY_SHOCK: _StepWords("Equity shock", "Shock", "the equity shock"),
    BLENDS: _StepWords("Blend weights", "Weights", "the blend weights"),
    SCENARIOS: _StepWords("Scenarios", "Scenarios", "the choice of scenarios"),
}
_STATISTIC_TITLES = {
    "mean": "Mean",
    "p5": "5th percentile",
    "median": "Median",
    "p95": "95th percentile",
}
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
        movement = self.movement
        tables = [self.effects_table(name) for name in _main_series_that_moved(movement)]
        tables += _other_funds_tables(movement)
        later: list[Block] = [*_inputs_tables(movement), *tables]
        if tables and movement.steps:
            later.append(_order_of_steps(movement))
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
        return tuple(name for name in self.movement.effects if not self.movement.is_fund(name))

    @property
    def funds(self) -> tuple[str, ...]:
        """The funds that were compared, with the main equity fund first."""
        return tuple(filter(self.movement.is_fund, self.movement.effects))

    @property
    def rates_moved(self) -> bool:
        """False if every effect on the rates is zero, so that their tables would show nothing."""
        return any(map(self.movement.has_moved, self.series))

    def changed_inputs(self) -> JsonObject:
        """Return the old and new value of each input that differs, by its name."""
        return {change.name: {OLD: change.old, NEW: change.new} for change in self.movement.inputs}

    def summary(self) -> list[str]:
        """Return a few short paragraphs, with the main finding first."""
        movement = self.movement
        paragraphs = [
            self.finding(),
            " ".join(_curve_sentences(movement)),
            " ".join(_assumption_sentences(movement)),
            " ".join(_fund_input_sentences(movement)),
            " ".join(_scenario_sentences(movement)),
            " ".join(_range_sentences(movement)),
            " ".join(_departure_sentences(movement)),
        ]
        return [paragraph for paragraph in paragraphs if paragraph]

    def finding(self) -> str:
        """Return how the mean of the main rate and of the main fund moved, and why."""
        movement = self.movement
        moved = _main_series_that_moved(movement) or _other_funds_that_moved(movement)
        sentences: list[str] = []
        for names in (self.series, self.funds):
            first = next((name for name in names if name in moved), None)
            if first is not None:
                sentences += _finding_sentences(movement, first)
        main_series = [name for name in movement.effects if _is_main(movement, name)]
        unmoved = [name for name in main_series or self.funds if not movement.has_moved(name)]
        if unmoved:
            subjects = _listed([_subject(movement, name) for name in unmoved])
            sentences.append(f"Both sets have the same mean and percentiles for {subjects}.")
        return " ".join(sentences)

    def effects_table(self, name: str) -> Table:
        """Return each step's effect on one rate or fund, for every year and statistic."""
        movement = self.movement
        steps = movement.steps_of(name)
        rows: list[list[Cell]] = []
        for month, by_statistic in movement.effects[name].items():
            for statistic, split in by_statistic.items():
                labels = [figure(month // 12, "label"), _STATISTIC_TITLES[statistic]]
                rows.append([*labels, *_split_cells(split, steps, movement.is_fund(name))])
        if movement.is_fund(name):
            title = f"{series_title(name)}: wealth from 1, {_unit_of_funds(movement)}"
        else:
            title = f"{series_title(name)}: changes in basis points"
        return Table(title, ["Year", "Statistic", *_split_headings(movement, steps)], rows)


def explain_sets(
    old: ScenarioSource,
    new: ScenarioSource,
    out: StrPath | None = None,
    *,
    title: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Explanation:
    """Return why two sets' rates and funds differ, and write that as a page if `out` names one."""
    if out is None:
        if title is not None:
            problem = "is used only on a page. Add --out to write one, or leave the title out."
            raise InputError("title", problem, code="needs-other-input")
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


def _is_main(movement: Movement, name: str) -> bool:
    """Return whether a series gets its own table and charts: a rate, or the main equity fund."""
    return not movement.is_fund(name) or name in MAIN_EQUITIES


def _main_series_that_moved(movement: Movement) -> list[str]:
    return [n for n in movement.effects if _is_main(movement, n) and movement.has_moved(n)]


def _other_funds_that_moved(movement: Movement) -> list[str]:
    return [n for n in movement.effects if not _is_main(movement, n) and movement.has_moved(n)]


def _are_side_by_side(movement: Movement) -> bool:
    """Return whether the sets come from two generators, so that nothing "rose" or "fell"."""
    return have_different_generators(movement.old.info, movement.new.info)


def _set_name(movement: Movement, side: str) -> str:
    """Return what the text calls one of the sets: "old", "new", or its generator's name."""
    if _are_side_by_side(movement):
        return generator_name(movement.sides[side].info) or side
    return side


def _subject(movement: Movement, name: str) -> str:
    if movement.is_fund(name):
        return f"the wealth of {series_title(name)}"
    return f"the {series_title(name)}"


def _finding_sentences(movement: Movement, name: str) -> Iterator[str]:
    """Yield how a series' mean moved by the main year, and then its causes, the largest first."""
    month = _main_month(movement)
    mean = movement.effects[name][month]["mean"]
    is_fund = movement.is_fund(name)
    subject = _subject(movement, name).replace("the", "the mean", 1)
    yield f"At year {month // 12} {subject} {_moved(movement, mean[OLD], mean[NEW], is_fund)}."

    sizes = {step: _size(mean[step], mean[OLD], is_fund) for step in movement.steps_of(name)}
    steps = [step for step, size in sizes.items() if _is_visible(size)]
    steps.sort(key=lambda step: -abs(sizes[step]))
    if len(steps) == 1:
        yield f"That is due to {_STEP_WORDS[steps[0]].cause}."
    elif steps:
        effects = []
        for step in steps:
            verb = "added" if sizes[step] > 0 else "took off"
            effects.append(f"{_STEP_WORDS[step].cause} {verb} {_amount(sizes[step], is_fund)}")
        yield f"Of that, {_listed(effects)}."


def _curve_sentences(movement: Movement) -> Iterator[str]:
    before = movement.curves[OLD]
    after = movement.curves[NEW]
    moves = {term: after[term] - before[term] for term in before if term in after}
    if _are_side_by_side(movement) and _have_different_starts(movement.old.info, movement.new.info):
        yield "The two sets have different start dates."
    for name in movement.old:
        term = name.partition("_")[2]
        if term in moves and not movement.is_fund(name):
            change = _moved(movement, before[term], after[term])
            yield f"The starting {series_title(name)} {change}."
    for side, rates in movement.sides.items():
        shift = shift_in_words(rates.info.run)
        if shift is None:
            continue
        curve = f"{_set_name(movement, side)} curve"
        if movement.old.info.start == movement.new.info.start:
            yield f"The {curve} is shifted by {shift}."
        else:
            yield f"That is not the market's move alone: the {curve} is shifted by {shift}."

    # Without this, a reader may wonder why the 20-year rate moves by more than its start did.
    run = movement.old.info.run
    if movement.steps and run is not None and run.mrp and "20y" in moves and "1y" in moves:
        steepening = moves["20y"] - moves["1y"]
        pull = run.parameters["Psi"]
        if pull != 0 and abs(steepening) >= _NOTABLE_CHANGE_OF_SLOPE:
            shape = "steeper" if steepening > 0 else "flatter"
            direction = "down" if steepening * pull > 0 else "up"
            yield (
                f"From 1 to 20 years the curve is {_amount(steepening / _BASIS_POINT)} {shape}. "
                f"In this model, that pulls the 20-year rate {direction} in later years, apart "
                "from its move at the start."
            )


def _assumption_sentences(movement: Movement) -> Iterator[str]:
    old_mrp = _mrp_of(movement.old.info)
    new_mrp = _mrp_of(movement.new.info)
    if old_mrp and new_mrp:
        yield f"The mean reversion point {_moved(movement, old_mrp, new_mrp)}."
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
        return
    yield f"These parameters changed: {_listed(changes)}."
    if not movement.has_effect(PARAMETERS):
        yield (
            "They move none of the figures that are explained here. To see which series they do "
            "move, compare the two sets."
        )


def _fund_input_sentences(movement: Movement) -> Iterator[str]:
    for change in movement.inputs:
        if change.step == EQUITY_SHOCK:
            yield f"The equity shock changed from {change.old_text} to {change.new_text}."
        elif change.step == BLENDS:
            yield f"{change.title} was {change.old_text}, and is now {change.new_text}."


def _mrp_of(info: SetInfo) -> float | None:
    return None if info.run is None else info.run.mrp


def _scenario_sentences(movement: Movement) -> Iterator[str]:
    old = movement.old.info
    new = movement.new.info
    changed = {change.name for change in movement.inputs if change.step == SCENARIOS}
    if not movement.steps:
        if changed:
            yield "The sets have different scenario numbers, so part of the change may be sampling."
        return
    if not changed and not movement.has_effect(SCENARIOS):
        yield f"Both sets use the same {counted(len(new.numbers), 'scenario')}."
        return
    if not changed <= _INPUTS_OF_SAMPLING:
        yield "The sets are different kinds of run. That difference is counted under Scenarios."
        return
    if changed == {"numbers"} and not is_latin_hypercube(new.run):
        shared = shared_scenarios(old, new)
        in_common = f"{shared:,}" if shared else "none"
        yield (
            f"The old set has {len(old.numbers):,} scenarios and the new set has "
            f"{len(new.numbers):,}, with {in_common} in common."
        )
    else:
        yield "The sets use different random numbers."
    yield "So the effect under Scenarios is sampling noise, not a change in the outlook."


def _range_sentences(movement: Movement) -> Iterator[str]:
    for name in _main_series_that_moved(movement):
        month = max(movement.effects[name])
        low = movement.effects[name][month]["p5"]
        high = movement.effects[name][month]["p95"]
        is_fund = movement.is_fund(name)
        ranges = {
            side: f"{_level(low[side], is_fund)} to {_level(high[side], is_fund)} in the "
            f"{_set_name(movement, side)} set"
            for side in (OLD, NEW)
        }
        yield (
            f"At year {month // 12}, the 5th to 95th percentiles of {_subject(movement, name)} are "
            f"{ranges[NEW]}, and {ranges[OLD]}."
        )


def _departure_sentences(movement: Movement) -> Iterator[str]:
    for side, values in movement.sides.items():
        departures = [] if values.info.run is None else departures_of(values.info.run)
        if departures:
            yield f"The {_set_name(movement, side)} set departs from the defaults."
            yield from departures


def _order_of_steps(movement: Movement) -> str:
    causes = [_STEP_WORDS[step].cause for step in movement.steps]
    return (
        f"The inputs are changed in this order: {_listed(causes)}. Every step but the last keeps "
        "the old set's scenarios and random numbers. The effects add up to the total change. "
        "Another order would split the total a little differently."
    )


def _size(change: float, old: float, is_fund: bool) -> float:
    """Return a change in basis points for a rate, or in percent of the old wealth for a fund."""
    if not is_fund:
        return change / _BASIS_POINT
    return 100 * change / old if old > 0 else math.nan


def _is_visible(size: float) -> bool:
    """Return whether a size shows when it is rounded to one decimal."""
    return abs(round(size, 1)) > 0


def _amount(size: float, is_fund: bool = False) -> str:
    """Return a size in words, without its sign.

    >>> _amount(-7.0), _amount(1.0), _amount(-20.04, is_fund=True)
    ('7 basis points', '1 basis point', '20%')
    """
    number = f"{abs(size):,.1f}".removesuffix(".0")
    if is_fund:
        return f"{number}%"
    return f"{number} basis point" if number == "1" else f"{number} basis points"


def _level(value: float, is_fund: bool) -> Cell:
    return figure(value, "number") if is_fund else rate(value)


def _moved(movement: Movement, old: float, new: float, is_fund: bool = False) -> str:
    """Return the words for a change, such as "fell 7 basis points, from 4.86% to 4.79%"."""
    before = _level(old, is_fund)
    after = _level(new, is_fund)
    size = _size(new - old, old, is_fund)
    if _are_side_by_side(movement):
        if str(before) == str(after):
            return f"is {after} in both sets"
        return (
            f"is {after} in the {_set_name(movement, NEW)} set and {before} in the "
            f"{_set_name(movement, OLD)} set"
        )
    if _is_visible(size):
        verb = "rose" if new > old else "fell"
        return f"{verb} {_amount(size, is_fund)}, from {before} to {after}"
    if str(before) == str(after):
        return f"is unchanged at {after}"
    return f"went from {before} to {after}"


def _listed(items: Sequence[str]) -> str:
    """Return items as "a, b and c"."""
    if len(items) == 1:
        return items[0]
    return f"{', '.join(items[:-1])} and {items[-1]}"


# The tables


def _unit_of_funds(movement: Movement) -> str:
    return f"with changes in % of the {_set_name(movement, OLD)} set's wealth"


def _split_headings(movement: Movement, steps: Sequence[str]) -> list[str]:
    step_headings = [_STEP_WORDS[step].heading for step in steps]
    if _are_side_by_side(movement):
        return [_set_name(movement, OLD), "Difference", _set_name(movement, NEW)]
    return ["Old", *step_headings, "Total change", "New"]


def _split_cells(split: Split, steps: Sequence[str], is_fund: bool) -> list[Cell]:
    """Return a statistic's old value, each step's effect, the total change and the new value."""
    changes = [*(split.get(step, math.nan) for step in steps), split[NEW] - split[OLD]]
    sizes = [figure(_size(change, split[OLD], is_fund), "change") for change in changes]
    return [_level(split[OLD], is_fund), *sizes, _level(split[NEW], is_fund)]


def _other_funds_tables(movement: Movement) -> list[Table]:
    """Return one table of the mean wealth of the blends and other funds, if any of them moved."""
    month = _main_month(movement)
    rows: list[list[Cell]] = []
    for name in _other_funds_that_moved(movement):
        mean = movement.effects[name][month]["mean"]
        rows.append([name, *_split_cells(mean, movement.steps, is_fund=True)])
    if not rows:
        return []
    title = f"Other funds: mean wealth at year {month // 12}, {_unit_of_funds(movement)}"
    return [Table(title, ["Fund", *_split_headings(movement, movement.steps)], rows)]


def _inputs_tables(movement: Movement) -> list[Table]:
    """Return the table of the inputs that differ, or no table if none does."""
    if not movement.inputs:
        return []
    headings = ["Input", "Old", "New"]
    rows = [[change.title, change.old_text, change.new_text] for change in movement.inputs]
    if movement.steps:
        headings.append("Counted under")
        for row, change in zip(rows, movement.inputs, strict=True):
            row.append(_STEP_WORDS[change.step].heading if change.step else "")
    return [Table("Inputs that differ", headings, rows)]


# The page


def _have_different_starts(old: SetInfo, new: SetInfo) -> bool:
    return old.start is not None and new.start is not None and old.start != new.start


def _default_title(old: SetInfo, new: SetInfo) -> str:
    if have_different_generators(old, new):
        title = f"{generator_name(new)} scenarios beside {generator_name(old)} scenarios"
    elif old.attributes.is_goes and new.attributes.is_goes:
        title = "Movement in the GOES scenarios"
    else:
        title = "Movement in the scenarios"
    if old.start is None or new.start is None:
        return title
    if old.start == new.start:
        return f"{title}, {start_in_words(new)}"
    if have_different_generators(old, new):
        return f"{title}, {start_in_words(new)} and {start_in_words(old)}"
    return f"{title}, {start_in_words(old)} to {start_in_words(new)}"


def _sections(explanation: Explanation) -> list[Section]:
    movement = explanation.movement
    lead, *paragraphs = explanation.summary()
    facts = [("Old set", _described(movement.old.info)), ("New set", _described(movement.new.info))]
    main_series = _main_series_that_moved(movement)
    charts = list(_starting_curves_chart(movement))
    if main_series:
        charts += _waterfalls(movement, main_series[0], [_main_month(movement)])
    fund_tables = [explanation.effects_table(name) for name in _other_funds_that_moved(movement)]
    inputs_text = ["No input differs."] if movement.steps and not movement.inputs else []
    return [
        Section("Summary", [*paragraphs, *movement.notices], [], charts, lead, facts),
        *(_section_of_series(explanation, name) for name in main_series),
        Section("Other funds", tables=[*_other_funds_tables(movement), *fund_tables]),
        Section("Inputs", inputs_text, _inputs_tables(movement)),
        Section("Method", list(_method(movement))),
    ]


def _described(info: SetInfo) -> str:
    facts = [generator_name(info), start_in_words(info), counted(len(info.numbers), "scenario")]
    if info.read_from:
        facts.append(f"read from {info.read_from}")
    return ", ".join(fact for fact in facts if fact)


def _chart_label(movement: Movement, side: str) -> str:
    """Return what the charts call one of the sets: its generator or start, if those differ."""
    info = movement.sides[side].info
    if _are_side_by_side(movement):
        label = _set_name(movement, side)
    elif _have_different_starts(movement.old.info, movement.new.info):
        label = start_in_words(info)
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


def _chart_subject(movement: Movement, name: str) -> str:
    return f"{series_title(name)} wealth" if movement.is_fund(name) else series_title(name)


def _waterfalls(movement: Movement, name: str, months: Sequence[int]) -> Iterator[Chart]:
    steps = movement.steps_of(name)
    if not steps:
        return
    for month in months:
        mean = movement.effects[name][month]["mean"]
        effects = {_STEP_WORDS[step].bar: mean[step] for step in steps}
        if movement.is_fund(name):  # Most steps leave a fund alone, and six labels do not fit.
            effects = {bar: effect for bar, effect in effects.items() if effect}
        yield waterfall(
            f"Mean {_chart_subject(movement, name)} at year {month // 12}",
            {"Old": mean[OLD], **effects, "New": mean[NEW]},
            in_percent=not movement.is_fund(name),
        )


def _section_of_series(explanation: Explanation, name: str) -> Section:
    """Return a series' two funnels, its waterfalls in the first and last year, and its table."""
    movement = explanation.movement
    position = movement.old.names.index(name)
    funnels = []
    for side, values in movement.sides.items():
        own_name = values.names[position]  # Another model has another name for a rate.
        title = f"{_chart_subject(movement, own_name)}: {_chart_label(movement, side)}"
        funnels.append(replace(funnel(values, own_name), title=title))
    months = {min(movement.effects[name]), max(movement.effects[name])}
    if name == _main_series_that_moved(movement)[0]:
        months.discard(_main_month(movement))  # The summary has that waterfall.
    charts = [*on_one_scale(funnels), *_waterfalls(movement, name, sorted(months))]
    return Section(series_title(name), [], [explanation.effects_table(name)], charts)


def _method(movement: Movement) -> Iterator[str]:
    if movement.steps:
        yield from _method_of_the_walk(movement)
    if any(values.info.attributes.is_goes for values in movement.sides.values()):
        yield (
            "In a GOES set, US equity is the Large Cap fund with its income reinvested, unless a "
            "blend replaces it. Only the first 30 years are compared."
        )
    yield (
        "Years count from each set's own start. Wealth is what 1 grows to in a fund. Percentiles "
        "are across scenarios, as Excel's PERCENTILE.INC defines them. A basis point is 0.01%. "
        "Each figure is rounded separately, so the last digits may not add up."
    )
    yield f"Made by esg-xl {VERSION}."


def _method_of_the_walk(movement: Movement) -> Iterator[str]:
    yield (
        "The old set was generated again several times. Each time, one more kind of input was "
        f"changed to the new set's. {_order_of_steps(movement)}"
    )
    yield "Before that, both sets were generated again from their settings, and their values match."
    for name in movement.effects:
        has_approximate = any(is_approximate(v.info, name) for v in movement.sides.values())
        if has_approximate and movement.steps_of(name):
            yield (
                f"The stored wealth of {name} was compounded from rounded values. The figures here "
                f"are the generator's, which match it within {APPROXIMATE_WEALTH_TOLERANCE:.1%}."
            )
    if isinstance(movement.old.info.run, FsmSettings):
        yield (
            "In the Financial Scenario Model the starting curve is q0, r0 and l0, and mean "
            "reversion is mu_q and mu_l."
        )

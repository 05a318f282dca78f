"""A movement between two sets, as a page for a reader who was not there."""

from collections.abc import Iterator
from dataclasses import replace

from esg_xl.analysis.charts import curves, funnel, on_one_scale, waterfall
from esg_xl.core.errors import InputError
from esg_xl.core.tables import Chart
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.valuation import explain_words as words
from esg_xl.jobs.valuation import walk
from esg_xl.jobs.valuation.changed_inputs import inputs_table, shift_in_words
from esg_xl.jobs.valuation.explain import NEW, OLD, Explanation, explain_movement
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource
from esg_xl.scenarios.titles import series_title

_BAR_TITLES = walk.STEP_TITLES | {walk.CURVE: "Curve", walk.MRP: "Reversion"}


def explain_sets(
    old: ScenarioSource,
    new: ScenarioSource,
    out: StrPath | None = None,
    *,
    title: str | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Explanation:
    """The explanation, which is also written as a page if `out` names one."""
    if out is None:
        if title is not None:
            raise InputError("title", "is the page's. Add --out.")
        return explain_movement(old, new, progress)
    found: list[Explanation] = []

    def sections() -> list[Section]:
        found.append(explain_movement(old, new, progress))
        return _sections(found[0])

    starts = [words.start_in_words(source.info) for source in (old, new)]
    span = f", {starts[0]} to {starts[1]}" if all(starts) and starts[0] != starts[1] else ""
    title = title or f"Movement in the interest rate scenarios{span}"
    write_document(out, title, sections, overwrite=overwrite, sources=(old, new))
    return found[0]


def _sections(found: Explanation) -> list[Section]:
    lead, *text = words.summary(found)
    text += [f"Warning: {warning}" for warning in found.warnings]
    facts = [("Old set", _described(found.old.info)), ("New set", _described(found.new.info))]
    opening = [*_curves(found), *_waterfalls(found, found.old.names[0], [words.main_month(found)])]
    inputs = [inputs_table(found.inputs, bool(found.steps))] if found.inputs else []
    return [
        Section("Summary", text, charts=opening, lead=lead, facts=facts),
        *(_series_section(found, place) for place in range(len(found.old.names))),
        Section("Inputs", ["No input differs."] if found.steps and not inputs else [], inputs),
        Section("Method", list(_method(found))),
    ]


def _described(info: SetInfo) -> str:
    count = len(info.numbers)
    parts = [words.start_in_words(info), f"{count:,} scenario{'s' * (count > 1)}"]
    return ", ".join(filter(None, [*parts, info.read_from and f"read from {info.read_from}"]))


def _label(found: Explanation, side: str) -> str:
    old, new = (words.start_in_words(held.info) for held in (found.old, found.new))
    dated = old and new and old != new
    label = (old if side == OLD else new) if dated else f"{side.title()} set"
    is_shifted = shift_in_words((found.old if side == OLD else found.new).info.settings)
    return f"{label}, shifted" if is_shifted else label


def _curves(found: Explanation) -> Iterator[Chart]:
    terms = [term for term in found.curves[OLD] if term in found.curves[NEW]]
    if terms:
        lines = {_label(found, s): [rates[t] for t in terms] for s, rates in found.curves.items()}
        yield curves("Starting curves", terms, lines)


def _waterfalls(found: Explanation, name: str, months: list[int]) -> Iterator[Chart]:
    for month in months if found.steps else ():
        mean = found.effects[name][month]["mean"]
        bars = {_BAR_TITLES.get(key, key.title()): value for key, value in mean.items()}
        yield waterfall(f"Mean {series_title(name)} at year {month // 12}", bars)


def _series_section(found: Explanation, place: int) -> Section:
    name = found.old.names[place]
    funnels = [
        replace(
            funnel(held, held.names[place]),
            title=f"{series_title(held.names[place])}: {_label(found, side)}",
        )
        for side, held in ((OLD, found.old), (NEW, found.new))
    ]
    months = list(found.effects[name])
    near_and_far = list(dict.fromkeys([months[0], months[-1]]))
    charts = [*on_one_scale(funnels), *_waterfalls(found, name, near_and_far)]
    return Section(series_title(name), [], [words.effects_table(found, name)], charts)


def _method(found: Explanation) -> Iterator[str]:
    if found.steps:
        yield (
            "The old set was run again with one kind of input at a time changed to the new set's. "
            f"{words.ORDER}"
        )
        yield "Both sets were remade from their recorded inputs, and these rates were found equal."
    if found.steps and found.old.info.model == "fsm":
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

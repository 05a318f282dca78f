"""The subsets file that goes with a full run, or with a subset run to trace its rows."""

from functools import partial

import numpy as np

from esg_xl.files.formats.subsets import Ranking, SubsetsWriter
from esg_xl.files.formats.writer import OWN_LAYOUT, Output, Writer
from esg_xl.jobs.like import damaged_settings
from esg_xl.models.academy.generator import (
    SIGNIFICANCE,
    AcademyGenerator,
    remember_significances,
    significances,
)
from esg_xl.models.academy.picker import ranked
from esg_xl.models.academy.settings import RULES_SINCE, AcademySettings
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import FULL_SET, describe_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource


def subsets_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """One writer, or none."""
    generator = source if isinstance(source, AcademyGenerator) else _generator_of(source.info)
    if generator is None:
        return []
    settings, numbers = generator.settings, generator.info.numbers
    is_full = len(numbers) == FULL_SET == max(numbers)
    is_subset = settings.subset == len(numbers)
    # Lists by an earlier picker must not pass for the Academy's.
    is_sound = settings.rules == RULES_SINCE or output.layout == OWN_LAYOUT
    if not ((is_full or is_subset) and is_sound):
        return []
    if is_full and settings.ranked_on is None and generator is source:
        return [SubsetsWriter(settings.start, output, partial(_as_run, generator), SIGNIFICANCE)]
    return [SubsetsWriter(settings.start, output, lambda _: _as_picked(generator))]


def _generator_of(info: SetInfo) -> AcademyGenerator | None:
    """Of a stored set that is being converted whole, if today's picker ranked it."""
    stored = info.settings
    if stored.get("rules") != RULES_SINCE or stored.get("kind") != "stochastic":
        return None
    with damaged_settings():
        is_whole = stored["numbers"] == describe_numbers(info.numbers)
        return AcademyGenerator(AcademySettings.from_json(stored)) if is_whole else None


def _as_run(source: AcademyGenerator, in_run_order: Floats) -> Ranking:
    measures = in_run_order[np.argsort(source.info.numbers)]
    if source.settings.rules == RULES_SINCE:
        remember_significances(source.settings.ranking, measures)
    return _ranking(source, measures)


def _as_picked(source: AcademyGenerator) -> Ranking:
    settings, numbers = source.settings, tuple(source.info.numbers)
    ranking = _ranking(source, significances(settings.ranking))
    if settings.subset and ranking.subsets[settings.subset] != numbers:
        return Ranking({settings.subset: numbers})  # A list from elsewhere, with no ranks.
    return ranking


def _ranking(source: AcademyGenerator, measures: Floats) -> Ranking:
    ranks = ranked(np.arange(1, FULL_SET + 1), measures).argsort() + 1
    return Ranking(source.subsets(measures), ranks.tolist(), measures.tolist())

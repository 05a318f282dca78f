"""The subsets file that goes with a full run, or with a subset run to trace its rows."""

from functools import partial

import numpy as np

from esg_xl.files.formats.subsets import Ranking, SubsetsWriter
from esg_xl.files.formats.writer import Output, Writer
from esg_xl.models.academy.generator import (
    SIGNIFICANCE,
    AcademyGenerator,
    remember_significances,
    significances,
)
from esg_xl.models.academy.picker import ranked
from esg_xl.models.academy.settings import STOCHASTIC, AcademySettings
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import FULL_SET, describe_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource


def subsets_writer(source: ScenarioSource, output: Output) -> Writer | None:
    """Return the writer of a set's subsets file, or None if the set gets no such file."""
    generator = source if isinstance(source, AcademyGenerator) else _generator_of(source.info)
    if generator is None:
        return None
    settings = generator.settings
    numbers = generator.info.numbers
    is_full = len(numbers) == FULL_SET and max(numbers) == FULL_SET
    is_subset = settings.subset == len(numbers)
    if not (is_full or is_subset):
        return None
    # Lists by the picker of 0.1.0 must not pass for the Academy's.
    if not settings.has_current_rules and not output.file_layout.takes_earlier_subsets:
        return None
    ranks_as_it_runs = is_full and settings.ranked_on is None and generator is source
    if ranks_as_it_runs:
        rank = partial(_ranking_from_the_run, generator)
        return SubsetsWriter(settings.start, output, rank, SIGNIFICANCE)
    return SubsetsWriter(settings.start, output, lambda _: _ranking_as_picked(generator))


def _generator_of(info: SetInfo) -> AcademyGenerator | None:
    """Return the generator of a stored set, if the set is whole and today's picker ranked it."""
    run = info.run
    if not isinstance(run, AcademySettings) or not run.has_current_rules or run.kind != STOCHASTIC:
        return None
    is_whole = describe_numbers(run.numbers) == describe_numbers(info.numbers)
    return AcademyGenerator(run) if is_whole else None


def _ranking_from_the_run(generator: AcademyGenerator, measures_in_run_order: Floats) -> Ranking:
    measures = measures_in_run_order[np.argsort(generator.info.numbers)]
    if generator.settings.has_current_rules:
        remember_significances(generator.settings.ranking, measures)
    return _ranking(generator, measures)


def _ranking_as_picked(generator: AcademyGenerator) -> Ranking:
    settings = generator.settings
    numbers = tuple(generator.info.numbers)
    ranking = _ranking(generator, significances(settings.ranking))
    if settings.subset is not None and ranking.subsets[settings.subset] != numbers:
        # The list came from elsewhere, so its scenarios' ranks are unknown.
        return Ranking({settings.subset: numbers})
    return ranking


def _ranking(generator: AcademyGenerator, measures: Floats) -> Ranking:
    """Rank scenarios 1 to 10,000 by their significance measures."""
    ranks = ranked(np.arange(1, FULL_SET + 1), measures).argsort() + 1
    return Ranking(generator.subsets(measures), ranks.tolist(), measures.tolist())

"""Pick a representative subset of any set."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.values import parse_choice, parse_whole
from esg_xl.files.sets.stored import StoredSet
from esg_xl.jobs.models import source_from_settings
from esg_xl.models.academy.generator import SIGNIFICANCE
from esg_xl.models.academy.picker import HORIZON, middles, pick, ranked, significance
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.source import ScenarioSource

# The series that each measure may use, and the months it looks at.
_MEASURES = {
    "rates": (("UST_20y", "nominal_20y"), HORIZON),
    "equity": (("US", "large_stocks"), 180),
}


@dataclass(frozen=True)
class Picked:
    """By scenario number if picked by rates, as the Academy lists them; else in rank order."""

    numbers: list[int]
    measures: list[float]
    warnings: Sequence[str]


def pick_scenarios(source: ScenarioSource, size: object, by: object = "rates") -> Picked:
    info = source.info
    count = parse_whole(size, "size", 1, len(info.numbers))
    by = parse_choice(by, "by", _MEASURES)
    usable, horizon = _MEASURES[by]
    name = next((name for name in usable if name in info.names), None)
    if name is None or len(info.months) < 2:
        raise InputError("by", f"picking by {by} needs paths of {usable[0]}, which this set lacks.")
    warnings = list(info.warnings)
    if by == "rates" and (generator := _unrounded(source.only(name))):
        measures = [chunk.series[SIGNIFICANCE] for chunk in generator.chunks([SIGNIFICANCE])]
    else:
        monthly = np.arange(min(horizon, info.months[-1]) + 1)
        if len(info.months) <= info.months[-1]:
            warnings.append("The set is not monthly, so the months between are interpolated.")
        if by == "rates" and info.rates == "spot":
            warnings.append("The measure is meant for par yields, and this set has spot rates.")
        measure: Callable[[Floats], Floats] = (
            significance if by == "rates" else _equity_significance
        )
        measures = [
            measure(np.array([np.interp(monthly, info.months, row) for row in chunk.series[name]]))
            for chunk in source.chunks([name])
        ]
    numbers, ranked_by = np.array(info.numbers), np.concatenate(measures)
    if np.isnan(ranked_by).any():
        raise InputError(name, "has rates of -200% or less. Check that they are decimals.")
    if by == "rates":
        picked = pick(numbers, ranked_by, count)
    else:
        picked = middles(ranked(numbers, -ranked_by), count)
    order = numbers.argsort()
    rows = order[np.searchsorted(numbers, picked, sorter=order)]
    return Picked(picked.tolist(), ranked_by[rows].tolist(), warnings)


def _equity_significance(wealth: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        measures: Floats = np.sqrt((wealth[:, 1:] ** -2.0).sum(axis=1))
    return measures


def _unrounded(source: ScenarioSource) -> ScenarioSource | None:
    """The generator of an untouched Academy run: rounding would change a few of the ranks."""
    info = source.info
    if isinstance(source, StoredSet):
        if source.manifest is None or source.manifest.info.read_from or source.changed_files():
            return None
    elif info.read_from:
        return None
    if info.model != "academy":
        return None
    generator = source_from_settings(info.model, info.settings).numbered(info.numbers)
    return generator if SIGNIFICANCE in generator.extras else None

"""Pick a representative subset of any set, by the significance of its rates or its equities."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, warning
from esg_xl.core.result import Block, Result
from esg_xl.core.values import UserValue, parse_choice, parse_whole
from esg_xl.files.sets.stored import StoredSet
from esg_xl.jobs.models import remake
from esg_xl.models.academy.generator import SIGNIFICANCE
from esg_xl.models.academy.picker import HORIZON, middles, pick, ranked, significance
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.reshaped import up_to_month
from esg_xl.scenarios.series import SeriesKind
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource


@dataclass(frozen=True)
class Picked(Result):
    """The scenarios of a subset."""

    numbers: list[int]
    """In ascending order if picked by rates, as the Academy lists them. Otherwise in rank order."""
    measures: list[float]
    """Each scenario's significance."""
    notices: Sequence[Notice]
    method: str
    """How they were picked, in words."""

    def blocks(self) -> Sequence[Block]:
        return [",".join(map(str, self.numbers))]

    def to_json(self) -> Json:
        return {"numbers": self.numbers}

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


@dataclass(frozen=True)
class _Measure:
    """A way to give each scenario one number, by which the scenarios are ranked."""

    series: tuple[str, ...]
    """The series that it can use, of which it takes the first that a set has."""
    kind: SeriesKind
    months: int
    """How many months it looks at."""
    of_paths: Callable[[Floats], Floats]


def _equity_significance(wealth: Floats) -> Floats:
    """Return sqrt(sum over months of wealth^-2) for each path. Month 0 is not used."""
    with np.errstate(divide="ignore"):
        measures: Floats = np.sqrt((wealth[:, 1:] ** -2.0).sum(axis=1))
    return measures


_BY_RATES = _Measure(("UST_20y", "nominal_20y"), SeriesKind.RATE, HORIZON, significance)
_BY_EQUITY = _Measure(("US", "large_stocks"), SeriesKind.WEALTH, 180, _equity_significance)
_MEASURES = {"rates": _BY_RATES, "equity": _BY_EQUITY}


def pick_scenarios(
    source: ScenarioSource,
    size: UserValue,
    by: UserValue = "rates",
    among: Sequence[int] | None = None,
    progress: Progress | None = None,
) -> Picked:
    """Rank a set's scenarios, and take the middle one of each of `size` equal strata.

    If `among` lists some of the scenarios, only those are ranked.
    """
    info = source.info
    if strangers := set(among or ()) - set(info.numbers):
        problem = f"the set has no scenario {min(strangers)}. Leave it out."
        raise InputError("numbers", problem, code="no-such-scenario")
    count = parse_whole(size, "size", 1, len(among or info.numbers))
    measure_name = parse_choice(by, "by", _MEASURES)
    measure = _MEASURES[measure_name]
    usable = [n for n in measure.series if n in info.names and info.kind(n) is measure.kind]
    if not usable or len(info.months) < 2:
        raise InputError(
            "by",
            f"picking by {measure_name} needs paths of {measure.series[0]}, which this set lacks. "
            "Pick by another measure, or from a set that holds that series.",
            code="nothing-to-pick-by",
        )
    name = usable[0]

    notices = list(info.all_notices())
    measures = _unrounded_significance(source.only(name)) if measure is _BY_RATES else None
    if measures is None:
        notices += _approximations(info, measure)
        measures = _measure_stored_values(source, name, measure, progress)
    if np.isnan(measures).any():
        problem = "has rates of -200% or less. Check that they are decimals."
        raise InputError(name, problem, code="impossible-rates")

    numbers = np.array(info.numbers)
    if among is not None:
        is_candidate = np.isin(numbers, among)
        numbers = numbers[is_candidate]
        measures = measures[is_candidate]
    if measure is _BY_RATES:
        picked = pick(numbers, measures, count)
    else:
        picked = middles(ranked(numbers, -measures), count)
    order = numbers.argsort()
    picked_rows = order[np.searchsorted(numbers, picked, sorter=order)]
    method = f"{count:,} of {len(numbers):,}, ranked on the significance of {name}"
    return Picked(picked.tolist(), measures[picked_rows].tolist(), notices, method)


def _unrounded_significance(source: ScenarioSource) -> Floats | None:
    """Return each scenario's significance from the generator, if the set is its untouched output.

    The stored rates are rounded, which would change a few of the ranks.
    """
    if not isinstance(source.info.run, AcademySettings) or not _is_as_generated(source):
        return None
    generator = remake(source.info)
    if SIGNIFICANCE not in generator.extras:
        return None
    chunks = generator.chunks([SIGNIFICANCE])
    return np.concatenate([chunk.series[SIGNIFICANCE] for chunk in chunks])


def _is_as_generated(source: ScenarioSource) -> bool:
    """Return whether a set is as the generator made it: neither converted nor edited since."""
    if not isinstance(source, StoredSet):
        return source.info.read_from is None
    if source.manifest is None or source.manifest.info.read_from:
        return False
    return not source.changed_files()


def _measure_stored_values(
    source: ScenarioSource, name: str, measure: _Measure, progress: Progress | None
) -> Floats:
    """Return each scenario's measure, from its values interpolated to every month."""
    # A time at or after the horizon is needed, to interpolate the months just before it.
    later_times = [month for month in source.info.months if month >= measure.months]
    if later_times:
        source = up_to_month(source, later_times[0])
    months = source.info.months
    every_month = np.arange(min(measure.months, months[-1]) + 1)
    measures = []
    done = 0
    for chunk in source.chunks([name]):
        monthly = [np.interp(every_month, months, path) for path in chunk.series[name]]
        measures.append(measure.of_paths(np.array(monthly)))
        done += len(chunk.numbers)
        if progress:
            progress(done, len(source.info.numbers))
    return np.concatenate(measures)


def _approximations(info: SetInfo, measure: _Measure) -> Iterator[Notice]:
    """Yield a warning for each way in which a set's values are not what the measure expects."""
    if len(info.months) <= info.months[-1]:
        text = "The set is not monthly, so the ranking uses interpolated values for other months."
        yield warning("months-interpolated", text)
    if measure is _BY_RATES and info.rates == "spot":
        text = "The ranking is meant for par yields, but this set holds spot rates."
        yield warning("picked-on-spot-rates", text)

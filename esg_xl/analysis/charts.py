"""Calculate what the charts show: funnels of doubt, histograms, paths, curves and waterfalls."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from esg_xl.analysis.statistics import percentiles, values_of
from esg_xl.core.tables import LINE_COLORS, Chart
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet
from esg_xl.scenarios.titles import series_title

FUNNEL = {"1st": 1, "5th": 5, "25th": 25, "Median": 50, "75th": 75, "95th": 95, "99th": 99}
"""The percentiles that a funnel shows, by their labels."""
BINS = 30
"""The number of bars in a histogram."""
_HISTOGRAM_MONTH = 120
_LEAST_WATERFALL_SPAN = 0.002


def funnel(scenarios: HeldSet, name: str) -> Chart:
    """Return a chart of a series' percentiles over time.

    Wealth is on a log scale, where equal returns take equal height.
    """
    info = scenarios.info
    bands = percentiles(values_of(scenarios, name), list(FUNNEL.values()))
    return Chart(
        title=_title(info, name, "percentiles"),
        kind="funnel",
        x_title="Year",
        x=(scenarios.months / 12).tolist(),
        lines=dict(zip(FUNNEL, bands.tolist(), strict=True)),
        in_percent=info.is_rate(name),
        log_scale=info.is_fund(name) and bool(bands.min() > 0),
    )


def with_paths(chart: Chart, paths: Mapping[str, Sequence[float]], title: str) -> Chart:
    """Return a funnel with paths drawn over it. `title` labels the paths if they are many."""
    are_positive = all(min(path) > 0 for path in paths.values())
    log_scale = chart.log_scale and are_positive
    return replace(chart, paths=paths, paths_title=title, log_scale=log_scale)


def every_path(scenarios: HeldSet, name: str) -> list[Chart]:
    """Return charts of all a small set's paths, a few to a chart. Equal paths share a line."""
    info = scenarios.info
    numbers_by_path: dict[tuple[float, ...], list[int]] = {}
    for number, values in zip(info.numbers, scenarios[name].tolist(), strict=True):
        numbers_by_path.setdefault(tuple(values), []).append(number)
    lines = [
        (describe_numbers(numbers).replace(",", ", "), path)
        for path, numbers in numbers_by_path.items()
    ]
    empty = Chart(
        title=_title(info, name, "by scenario"),
        kind="lines",
        x_title="Year",
        x=(scenarios.months / 12).tolist(),
        lines={},
        in_percent=info.is_rate(name),
        log_scale=info.is_fund(name) and bool(scenarios[name].min() > 0),
    )
    per_chart = len(LINE_COLORS)
    charts = [
        replace(empty, lines=dict(lines[first : first + per_chart]))
        for first in range(0, len(lines), per_chart)
    ]
    return on_one_scale(charts)


def histogram(scenarios: HeldSet, name: str) -> Chart:
    """Return a histogram of a series at year 10, or at the set's last time before that.

    The end bars take in the 0.5% beyond them, so that one wild path cannot flatten the rest.
    """
    info = scenarios.info
    month = max(month for month in info.months if month <= _HISTOGRAM_MONTH)
    values = values_of(scenarios, name)[:, info.column(month)]
    low, high = percentiles(values, [0.5, 99.5])
    if high - low < 1e-9:  # The values are all equal, and the bars still need a width.
        low -= 0.005
        high += 0.005
    counts, edges = np.histogram(values.clip(low, high), BINS, (low, high))
    return Chart(
        title=f"{series_title(name)} at year {month / 12:g}",
        kind="histogram",
        x_title="Wealth" if info.is_fund(name) else series_title(name),
        x=((edges[:-1] + edges[1:]) / 2).tolist(),
        lines={"Share of scenarios": (counts / len(values)).tolist()},
        in_percent=info.is_rate(name),
    )


def sample_scenarios(scenarios: HeldSet, name: str) -> dict[str, int]:
    """Return the numbers of four scenarios that show a series' range of behaviour, by label."""
    values = scenarios[name]
    average = values.mean(axis=1)
    distance_from_median = np.abs(values - np.median(values, axis=0)).sum(axis=1)
    rows = {
        "Persistently low": average.argmin(),
        "Persistently high": average.argmax(),
        "Widest": np.ptp(values, axis=1).argmax(),
        "Typical": distance_from_median.argmin(),
    }
    return {label: scenarios.info.numbers[int(row)] for label, row in rows.items()}


def curves(title: str, maturities: Sequence[str], rates: Mapping[str, Sequence[float]]) -> Chart:
    """Return a chart of yield curves, with their maturities evenly spaced."""
    x = range(len(maturities))
    return Chart(title, "curves", "Maturity", x, rates, in_percent=True, x_labels=maturities)


def waterfall(title: str, steps: Mapping[str, float], in_percent: bool = True) -> Chart:
    """Return a waterfall chart. `steps` holds the first level, each change, then the last level."""
    values = list(steps.values())
    levels = [*accumulate(values[:-1]), values[-1]]
    # The changes are small beside the levels, so the axis need not start at zero.
    span = max(max(levels) - min(levels), _LEAST_WATERFALL_SPAN)
    return Chart(
        title=title,
        kind="waterfall",
        x_title="",
        x=range(len(values)),
        lines={"Value": values},
        in_percent=in_percent,
        x_labels=list(steps),
        y_range=_round_range(min(levels) - span / 2, max(levels) + span / 5),
    )


def on_one_scale(charts: Sequence[Chart]) -> list[Chart]:
    """Return the charts with one vertical axis for all, so that the eye can compare them."""
    log_scale = all(chart.log_scale for chart in charts)
    ends = [end for chart in charts for end in chart.extent()]
    if log_scale:
        y_range = (min(ends) / 1.1, max(ends) * 1.1)
    else:
        y_range = _round_range(min(*ends, 0), max(ends))
    return [replace(chart, y_range=y_range, log_scale=log_scale) for chart in charts]


def _title(info: SetInfo, name: str, subject: str) -> str:
    if info.is_fund(name):
        return f"{series_title(name)}: wealth {subject}"
    return f"{series_title(name)}: {subject}"


def _round_range(low: float, high: float) -> tuple[float, float]:
    """Widen a range to round figures, because Excel counts its ticks from the axis' ends."""
    span = high - low if high != low else 0.01
    power = 10.0 ** math.floor(math.log10(span / 6))
    tick = next(power * multiple for multiple in (1, 2, 5, 10) if power * multiple >= span / 8)
    return tick * math.floor(low / tick), tick * math.floor(high / tick + 1)

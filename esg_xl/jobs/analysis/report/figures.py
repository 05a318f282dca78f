"""The report's charts and tables of figures."""

from collections.abc import Iterator

from esg_xl.analysis.charts import every_path, funnel, histogram, telling_scenarios
from esg_xl.analysis.correlations import Correlations
from esg_xl.analysis.pairing import is_part_of
from esg_xl.analysis.statistics import statistics, usual_months
from esg_xl.core.errors import InputError
from esg_xl.core.tables import Cell, Chart, Table, figure
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.check import fixed_paths
from esg_xl.jobs.analysis.correlate import correlation_table
from esg_xl.jobs.analysis.stats import all_series, headline, statistic_cell
from esg_xl.jobs.models import source_from_settings
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.series import SPREAD, is_rate
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title

# As many as the exclusion test has. Percentiles of so few would only hide the paths.
_MOST_DRAWN = 16


def measure_title(info: SetInfo, name: str) -> str:
    return series_title(name) + ", wealth from 1" * (name in info.funds)


def charts_section(source: ScenarioSource, yearly: HeldSet) -> Section:
    names = headline(source.info)
    if len(source.info.numbers) <= _MOST_DRAWN:
        paths = source.only(names).load()
        return Section("Charts", charts=[c for name in names for c in every_path(paths, name)])
    spread = [SPREAD] * (SPREAD in all_series(source.info))
    charts = [draw(yearly, name) for name in (*names, *spread) for draw in (funnel, histogram)]
    note = (
        "A histogram's end bars take in the 0.5% beyond them. The last four charts are single "
        "scenarios, chosen by the year-end values of the first series."
    )
    return Section("Charts", [note], charts=[*charts, *_telling_paths(source, yearly)])


def _telling_paths(source: ScenarioSource, yearly: HeldSet) -> Iterator[Chart]:
    names = headline(source.info)
    telling = telling_scenarios(yearly, names[0])
    drawn = [name for name in names if is_rate(name)][:2] or names[:1]
    paths = source.only(drawn).select(list(dict.fromkeys(telling.values())))
    years, noun = (paths.months / 12).tolist(), _noun(source.info).lower()
    for label, number in telling.items():
        row = paths.info.numbers.index(number)
        lines = {series_title(name): paths[name][row].tolist() for name in drawn}
        log_scale = drawn[0] in paths.info.funds and bool(paths[drawn[0]].min() > 0)
        title = f"{label}: {noun} {number}"
        yield Chart(title, "lines", "Year", years, lines, is_rate(drawn[0]), log_scale=log_scale)


def statistics_section(yearly: HeldSet, correlations: Correlations) -> Section:
    info = yearly.info
    if fixed_paths(info):
        text = "These are fixed paths, not a sample, so they have no statistics."
        return Section("Values", [text], [_values(yearly, name) for name in headline(info)])
    tables = []
    for name, by_month in statistics(yearly, all_series(info), usual_months(info.months)).items():
        rows = [
            [_year(month), *(statistic_cell(name, *pair) for pair in found.items())]
            for month, found in by_month.items()
        ]
        title = measure_title(info, name) + f" ({name})" * (series_title(name) != name != SPREAD)
        tables.append(Table(title, ["Year", *by_month[info.months[-1]]], rows))
    if len(correlations.names) > 1:
        tables.append(correlation_table(correlations, _with_name))
    text = (
        "Across scenarios, as Excel's PERCENTILE.INC, STDEV.S, SKEW and KURT define them. p5 is "
        "the 5th percentile, and dispersion is p95 less p5, over the mean."
    )
    return Section("Statistics", [text], tables)


def _values(yearly: HeldSet, name: str) -> Table:
    info = yearly.info
    months = sorted({info.months[0], *usual_months(info.months)})
    rows = [
        [figure(number, "label"), *(statistic_cell(name, "", path[info.column(m)]) for m in months)]
        for number, path in zip(info.numbers, yearly[name].tolist(), strict=True)
    ]
    headings = [_noun(info), *(f"Year {month / 12:g}" for month in months)]
    return Table(measure_title(info, name), headings, rows)


def subset_section(yearly: HeldSet, full: ScenarioSource | None) -> tuple[Section, list[str]]:
    """The set beside the one that it is part of, and the warnings."""
    info, named = yearly.info, full is not None
    full = full or _full_set(info)
    if full is None:
        return Section("Subset"), []
    names, months = headline(info), usual_months(info.months)
    try:
        whole = full.only(names).load(months)
    except InputError as error:
        raise InputError("full", str(error)) from None
    ours, theirs = statistics(yearly, names, months), statistics(whole, names, months)
    compared = ("p5", "median", "p95", "mean")
    rows: list[list[Cell]] = []
    for name in names:
        for month in months:
            rows.append([series_title(name), _year(month)])
            for key in compared:
                a, b = ours[name][month][key], theirs[name][month][key]
                rows[-1] += [statistic_cell(name, key, v) for v in (a, b, a - b)]
    headings = ["Series", "Year", *(h for key in compared for h in (key, "full set", "gap"))]
    sizes = f"{len(info.numbers):,} scenarios beside the full {len(full.info.numbers):,}."
    table = Table("How closely it follows the full set", headings, rows)
    warnings = [f"Of the full set: {w}" for w in whole.warnings if w not in info.warnings]
    if named and not is_part_of(yearly, whole, names[0]):
        warnings.append("This set's paths are not all in the one named as its full set.")
    return Section("Subset", [sizes], [table]), warnings


def _full_set(info: SetInfo) -> ScenarioSource | None:
    """The whole of a generated set, if this is only part of it."""
    if info.model is None or "parameters" not in info.settings or fixed_paths(info):
        return None
    model = source_from_settings(info.model, info.settings)
    if info.model == "academy" and len(model.info.numbers) == len(info.numbers) < FULL_SET:
        model = model.numbered(range(1, FULL_SET + 1))
    has_all = set(headline(info)) <= set(model.info.names)
    return model if has_all and len(model.info.numbers) > len(info.numbers) else None


def _noun(info: SetInfo) -> str:
    return "Row" if not info.attributes.is_numbered else "Scenario"


def _with_name(name: str) -> str:
    return name if series_title(name) == name else f"{series_title(name)} ({name})"


def _year(month: int) -> Cell:
    return figure(round(month / 12, 2), "exact")

"""Write a report on a set, fit to attach to an actuarial memorandum.

This module has the sections about the set's values. provenance.py has those on how it was made.
"""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esg_xl.analysis.charts import every_path, funnel, histogram, sample_scenarios
from esg_xl.analysis.correlations import Correlations
from esg_xl.analysis.criteria import FEWEST_SCENARIOS
from esg_xl.analysis.pairing import is_subset_of
from esg_xl.analysis.statistics import has_spread, statistics, usual_months
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, notes_among, warning, warnings_among, without_repeats
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Chart, Table, figure
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.core.wording import counted
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.check import Check, ReferenceChoice, check_survey, has_fixed_paths
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.analysis.provenance import (
    GOES,
    Provenance,
    basis_section,
    describe_generator,
    describe_starting_curve,
    files_section,
    inputs_section,
    trace_provenance,
)
from esg_xl.jobs.analysis.stats import all_series, correlation_table, headline, statistic_cell
from esg_xl.jobs.models import remake
from esg_xl.jobs.summary import run_facts, scenario_lines
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.series import SPREAD, is_treasury
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title

# As many as the exclusion test has. Percentiles of so few would only hide the paths.
_MOST_PATHS_DRAWN = 16
_KEY_PERCENTILES = {"p5": "5th", "median": "Median", "p95": "95th"}
_SUBSET_STATISTICS = ("p5", "median", "p95", "mean")
_CRITERIA_RULES = (
    "The rate criteria (2009) set bounds near the Academy's own 10,000 scenarios, so those "
    "scenarios cannot fail them, and meeting them is then no evidence. The equity criteria (C-3 "
    "Phase II, 2005, since dropped from VM-21) are fixed points; a miss of up to two standard "
    f"errors is put down to sampling. A set of under {FEWEST_SCENARIOS:,} scenarios cannot pass a "
    "criterion, and fails one only by a miss that is too large for chance to explain. None of "
    "these is a GOES criterion."
)


@dataclass(frozen=True)
class Report(Result):
    """A report that has been written, and the notices that its summary shows."""

    path: Path
    notices: Sequence[Notice]

    def blocks(self) -> Sequence[Block]:
        return [f"The report is in {self.path}."]

    def to_json(self) -> Json:
        return {
            "report": str(self.path),
            "warnings": warnings_among(self.notices),
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


def write_report(
    source: ScenarioSource,
    out: StrPath,
    *,
    title: str | None = None,
    reference: ReferenceChoice | None = None,
    full: ScenarioSource | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Report:
    """Write an .html or .xlsx report. `full` is the set that a subset was picked from."""
    choice = ReferenceChoice() if reference is None else reference
    notices: list[Notice] = []

    def sections() -> list[Section]:
        built, summary_notices = _build_sections(source, choice, full, progress)
        notices.extend(summary_notices)
        return built

    path = write_document(
        out,
        str(title) if title else "Economic scenario report",
        sections,
        overwrite=overwrite,
        sources=(source, choice.against, full),
    )
    return Report(path, notices)


def _build_sections(
    source: ScenarioSource,
    choice: ReferenceChoice,
    full: ScenarioSource | None,
    progress: Progress | None,
) -> tuple[list[Section], Sequence[Notice]]:
    """Read the set, and return the report's sections and the notices in its summary."""
    info = source.info
    correlations = Correlations(info, info.funds)
    survey = choice.new_survey(info, info.names).read(source, progress, [correlations])
    yearly = survey.yearly()
    check = check_survey(survey, choice)
    provenance = trace_provenance(source, yearly)
    subset, subset_warnings = _subset_section(yearly, full)

    notices = [*provenance.warnings, *yearly.info.all_notices()]
    if check is None:
        for name in choice.names():
            text = f"{name} is ignored, since no criterion applies."
            notices.append(warning("input-not-used", text))
    else:
        notices += check.notices
    distinct_notices = without_repeats([*notices, *subset_warnings])

    charts = _charts_section(source, yearly)
    if has_fixed_paths(info):
        figures = _values_section(yearly)
    else:
        figures = _statistics_section(yearly, correlations)
    sections = [
        _summary_section(yearly, provenance, check, distinct_notices, charts.charts),
        basis_section(info.run),
        charts,
        _criteria_section(check),
        subset,
        figures,
        inputs_section(info.run),
        files_section(source),
    ]
    return sections, distinct_notices


def _summary_section(
    yearly: HeldSet,
    provenance: Provenance,
    check: Check | None,
    notices: Sequence[Notice],
    charts: Sequence[Chart],
) -> Section:
    """Return the first page, which repeats two of the report's `charts`."""
    info = yearly.info
    facts = [
        ("Generator", describe_generator(info)),
        *_set_facts(info),
        ("Starting curve", describe_starting_curve(yearly)),
        *_departure_facts(provenance.departures),
    ]
    if check is not None and check.is_any_tested:
        facts.append(("Rate criteria", f"{check.rate_tally()}."))
        facts.append(("Equity criteria", f"{check.equity_tally()}."))
    facts += [
        ("Values", provenance.values),
        ("Use", f"{GOES} See Basis."),
        ("Report by", f"esg-xl {VERSION}"),
    ]
    funnels = _key_funnels(charts)
    return Section(
        "Summary",
        lead=_finding(info, provenance, check, len(warnings_among(notices))),
        facts=[(label, line) for label, line in facts if line],
        text=notices,
        charts=funnels,
        tables=[_key_percentiles(yearly)] if funnels else [],
    )


def _finding(info: SetInfo, provenance: Provenance, check: Check | None, warnings: int) -> str:
    """Return the two lines that open the report: what the set is, and its verdict."""
    subject = counted(len(info.numbers), "scenario")
    if info.start is not None:
        subject += f" from {calendar.month_name[info.start.month]} {info.start.year}"
    subject += f" to year {info.months[-1] / 12:g}"

    defaults = "prescribed defaults" if isinstance(info.run, AcademySettings) else "defaults"
    if provenance.departures is None:
        inputs = "whose inputs are not recorded"
    elif provenance.departures:
        inputs = f"with {counted(len(provenance.departures), 'departure')} from the {defaults}"
    else:
        inputs = f"with no departure from the {defaults}"

    verdict = "No calibration criterion applies." if check is None else check.verdict()
    if warnings:
        verdict += f" See {counted(warnings, 'warning')} below."
    return f"{subject}, {inputs}.\n{verdict}"


def _set_facts(info: SetInfo) -> Iterator[tuple[str, str]]:
    """Yield labelled lines on a set's scenarios, start, kind of rates and comment."""
    yield from _under_one_label("Scenarios", scenario_lines(info))
    yield from run_facts(info)
    if any(is_treasury(name) for name in info.names):
        kind = "annual spot rates" if info.rates == "spot" else "bond-equivalent par yields"
        yield "Treasury rates", f"Read as {kind}" if info.run is None else kind.capitalize()
    yield "Comment", info.attributes.comment


def _departure_facts(departures: Sequence[Notice] | None) -> list[tuple[str, str]]:
    if departures is None:
        return [("Departures", "Unknown.")]
    if not departures:
        return [("Departures", "None, going by the settings.")]
    return _under_one_label("Departures", departures)


def _under_one_label(label: str, lines: Sequence[str]) -> list[tuple[str, str]]:
    """Return facts of which only the first shows the label."""
    first, *others = lines
    return [(label, first), *(("", line) for line in others)]


def _key_funnels(charts: Sequence[Chart]) -> list[Chart]:
    """Return the first funnel and one more, which is of wealth if there is such a funnel."""
    funnels = [chart for chart in charts if chart.kind == "funnel"]
    for chart in funnels[1:]:
        if not chart.in_percent:
            return [funnels[0], chart]
    return funnels[:2]


def _key_percentiles(yearly: HeldSet) -> Table:
    """Return three percentiles of the headline series at years 1 and 10 and at the end."""
    info = yearly.info
    months = [month for month in usual_months(info.months) if month in (12, 120, info.months[-1])]
    headings = ["Series"]
    first_label, *other_labels = _KEY_PERCENTILES.values()
    for month in months:
        headings += [f"Year {month / 12:g}: {first_label}", *other_labels]
    rows = []
    for name, by_month in statistics(yearly, headline(info), months).items():
        row: list[Cell] = [_measure_title(info, name)]
        for values in by_month.values():
            row += [statistic_cell(info, name, key, values[key]) for key in _KEY_PERCENTILES]
        rows.append(row)
    return Table("Percentiles across scenarios", headings, rows)


def _criteria_section(check: Check | None) -> Section:
    if check is None:
        return Section("Criteria", ["No calibration criterion applies to this set's series."])
    if not check.is_any_tested:
        return Section("Criteria", [check.reference], lead=check.verdict())
    return Section("Criteria", [_CRITERIA_RULES], [check.table()], lead=check.verdict())


def _charts_section(source: ScenarioSource, yearly: HeldSet) -> Section:
    """Return the headline series' funnels, histograms and sample paths, or a small set's paths."""
    names = headline(source.info)
    charts = []
    if len(source.info.numbers) <= _MOST_PATHS_DRAWN:
        paths = source.only(names).load()
        for name in names:
            charts += every_path(paths, name)
        return Section("Charts", charts=charts)
    if SPREAD in source.info.names or has_spread(source.info.names):
        names.append(SPREAD)
    for name in names:
        charts += [funnel(yearly, name), histogram(yearly, name)]
    text = (
        "A histogram's end bars take in the 0.5% beyond them. The last four charts are single "
        "scenarios, chosen by the year-end values of the first series."
    )
    return Section("Charts", [text], charts=[*charts, *_sample_path_charts(source, yearly)])


def _sample_path_charts(source: ScenarioSource, yearly: HeldSet) -> Iterator[Chart]:
    """Yield a chart for each sample scenario: of two rates, or else of the first series."""
    info = source.info
    names = headline(info)
    samples = sample_scenarios(yearly, names[0])
    rates = [name for name in names if info.is_rate(name)]
    drawn = rates[:2] if rates else names[:1]
    paths = source.only(drawn).select(list(dict.fromkeys(samples.values())))
    for label, number in samples.items():
        row = paths.info.numbers.index(number)
        yield Chart(
            title=f"{label}: {_scenario_noun(info).lower()} {number}",
            kind="lines",
            x_title="Year",
            x=(paths.months / 12).tolist(),
            lines={series_title(name): paths[name][row].tolist() for name in drawn},
            in_percent=bool(rates),
            log_scale=info.is_fund(drawn[0]) and bool(paths[drawn[0]].min() > 0),
        )


def _statistics_section(yearly: HeldSet, correlations: Correlations) -> Section:
    """Return a table of statistics for each series, and the funds' correlations."""
    info = yearly.info
    tables = []
    for name, by_month in statistics(yearly, all_series(info), usual_months(info.months)).items():
        rows = []
        for month, values in by_month.items():
            cells = [statistic_cell(info, name, key, value) for key, value in values.items()]
            rows.append([_year_cell(month), *cells])
        title = _measure_title(info, name)
        if name not in (series_title(name), SPREAD):
            title += f" ({name})"
        tables.append(Table(title, ["Year", *by_month[info.months[-1]]], rows))
    if len(correlations.names) > 1:
        tables.append(correlation_table(correlations, _title_with_name))
    text = (
        "Across scenarios, as Excel's PERCENTILE.INC, STDEV.S, SKEW and KURT define them. p5 is "
        "the 5th percentile, and dispersion is p95 less p5, over the mean."
    )
    return Section("Statistics", [text], tables)


def _values_section(yearly: HeldSet) -> Section:
    """Return every scenario's values at a few year-ends, for a set that is not a sample."""
    info = yearly.info
    months = sorted({info.months[0], *usual_months(info.months)})
    columns = [info.column(month) for month in months]
    headings = [_scenario_noun(info), *(f"Year {month / 12:g}" for month in months)]
    tables = []
    for name in headline(info):
        style = "rate" if info.is_rate(name) else "number"
        rows = []
        for number, values in zip(info.numbers, yearly[name][:, columns].tolist(), strict=True):
            rows.append([figure(number, "label"), *(figure(value, style) for value in values)])
        tables.append(Table(_measure_title(info, name), headings, rows))
    text = "These are fixed paths, not a sample, so they have no statistics."
    return Section("Values", [text], tables)


def _subset_section(
    yearly: HeldSet, named_full: ScenarioSource | None
) -> tuple[Section, list[Notice]]:
    """Return a section that sets a subset beside its full set, and warnings about the full set."""
    info = yearly.info
    full = _generated_full_set(info) if named_full is None else named_full
    if full is None:
        return Section("Subset"), []
    names = headline(info)
    months = usual_months(info.months)
    try:
        full_yearly = full.only(names).load(months)
    except InputError as error:
        raise InputError("full", str(error), code=error.code) from None

    warnings = [
        notice.reworded(f"Of the full set: {notice}")
        for notice in warnings_among(full_yearly.info.all_notices())
        if notice not in info.warnings
    ]
    if named_full is not None and not is_subset_of(yearly, full_yearly, names[0]):
        text = "This set's paths are not all in the one named as its full set."
        warnings.append(warning("not-a-subset", text))
    sizes = f"{len(info.numbers):,} scenarios beside the full {len(full.info.numbers):,}."
    return Section("Subset", [sizes], [_subset_table(yearly, full_yearly, months)]), warnings


def _subset_table(subset: HeldSet, full: HeldSet, months: Sequence[int]) -> Table:
    info = subset.info
    names = headline(info)
    subset_figures = statistics(subset, names, months)
    full_figures = statistics(full, names, months)
    headings = ["Series", "Year"]
    for key in _SUBSET_STATISTICS:
        headings += [key, "full set", "gap"]
    rows = []
    for name in names:
        for month in months:
            row: list[Cell] = [series_title(name), _year_cell(month)]
            for key in _SUBSET_STATISTICS:
                ours = subset_figures[name][month][key]
                theirs = full_figures[name][month][key]
                row += [statistic_cell(info, name, key, v) for v in (ours, theirs, ours - theirs)]
            rows.append(row)
    return Table("How closely it follows the full set", headings, rows)


def _generated_full_set(info: SetInfo) -> ScenarioSource | None:
    """Return a generator of the full set, if this set is a subset of one that esg-xl generates."""
    run = info.run
    numbers: Sequence[int]
    if isinstance(run, FsmSettings):
        numbers = range(1, run.iterations + 1)
    elif not isinstance(run, AcademySettings) or has_fixed_paths(info):
        return None
    elif len(run.numbers) == len(info.numbers):
        numbers = range(1, FULL_SET + 1)
    else:
        numbers = run.numbers  # The set was selected from a larger run.
    if len(numbers) <= len(info.numbers):
        return None
    generator = remake(replace(info, numbers=numbers))
    return generator if set(headline(info)) <= set(generator.info.names) else None


def _measure_title(info: SetInfo, name: str) -> str:
    """Return a series' title, which for a fund also says that its values are wealth."""
    if info.is_fund(name):
        return f"{series_title(name)}, wealth from 1"
    return series_title(name)


def _title_with_name(name: str) -> str:
    title = series_title(name)
    return name if title == name else f"{title} ({name})"


def _scenario_noun(info: SetInfo) -> str:
    return "Scenario" if info.attributes.is_numbered else "Row"


def _year_cell(month: int) -> Cell:
    return figure(round(month / 12, 2), "exact")

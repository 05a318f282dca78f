"""Write a report on a set, fit to attach to an actuarial memorandum.

This module has the sections about the set's values. provenance.py has those on how it was made.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esg_xl.analysis.charts import every_path, funnel, histogram, sample_scenarios
from esg_xl.analysis.correlations import Correlations
from esg_xl.analysis.criteria import FEWEST_SCENARIOS
from esg_xl.analysis.pairing import is_subset_of
from esg_xl.analysis.statistics import has_spread, statistics, usual_months
from esg_xl.analysis.survey import year_ends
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
    describe_conversion,
    describe_generator,
    describe_source,
    describe_starting_curve,
    files_section,
    fund_tables,
    inputs_section,
    start_in_words,
    trace_provenance,
)
from esg_xl.jobs.analysis.remaking import generated_again
from esg_xl.jobs.analysis.stats import all_series, correlation_table, headline, statistic_cell
from esg_xl.jobs.summary import held_blends, run_facts, scenario_lines
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS
from esg_xl.models.academy.settings import EXCLUSION, NEW_YORK, AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.reshaped import up_to_month
from esg_xl.scenarios.series import SPREAD, is_treasury
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title
from esg_xl.treasury.curves import UST_SERIES

# As many as the exclusion test has. Percentiles of so few would only hide the paths.
_MOST_PATHS_DRAWN = 16
_MOST_HEADING_CHARACTERS = 90
_KEY_PERCENTILES = {"p5": "5th", "median": "Median", "p95": "95th"}
_COMPARED_STATISTICS = {"p5": "5th", "median": "Median", "p95": "95th", "mean": "Mean"}
_FIXED_PATH_TITLES = {EXCLUSION: "Exclusion test scenarios", NEW_YORK: "New York seven scenarios"}
_CRITERIA_RULES = (
    "The rate criteria (2009) set bounds near the percentiles of the Academy's own 10,000 "
    "scenarios. Those scenarios cannot fail them.",
    "The equity criteria are fixed points from C-3 Phase II (2005), and have since been dropped "
    "from VM-21. A miss of up to two standard errors is put down to sampling.",
    f"A set of under {FEWEST_SCENARIOS:,} scenarios cannot pass a criterion. It fails one only if "
    "the miss is too large for chance to explain. None of these criteria is a GOES criterion.",
)
_GOES_NOT_JUDGED = "The Academy's calibration criteria are not those of GOES, and are not applied."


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
    if source.info.attributes.is_goes:
        # No criterion is applied to GOES, so the start only dates a file whose name does not.
        source = source.starting(choice.start)
        choice = replace(choice, start=None)
    notices: list[Notice] = []

    def sections() -> list[Section]:
        built, summary_notices = _build_sections(source, choice, full, progress)
        notices.extend(summary_notices)
        return built

    path = write_document(
        out,
        str(title) if title else _default_title(source.info),
        sections,
        overwrite=overwrite,
        sources=(source, choice.against, full),
    )
    return Report(path, notices)


def _default_title(info: SetInfo) -> str:
    if info.attributes.is_goes:
        title = "GOES scenario report"
    elif info.run is not None and info.run.fixed_paths is not None:
        title = _FIXED_PATH_TITLES[info.run.fixed_paths]
    else:
        title = "Economic scenario report"
    return title if info.start is None else f"{title}, {start_in_words(info)}"


def _build_sections(
    source: ScenarioSource,
    choice: ReferenceChoice,
    full: ScenarioSource | None,
    progress: Progress | None,
) -> tuple[list[Section], Sequence[Notice]]:
    """Read the set, and return the report's sections and the notices in its summary."""
    info = source.info
    reported = source.only(_reported_series(info))
    correlations = Correlations(reported.info, info.funds)
    survey = choice.new_survey(reported.info, [*_featured_series(info), SPREAD])
    # Each year-end is checked against the settings. Without settings, a few years are enough.
    months = usual_months(info.months) if info.run is None else year_ends(info)
    tabulated = reported.load(months, progress=progress, watch=[survey, correlations])
    survey.take_notices(tabulated.info)
    yearly = survey.yearly()

    check = None if info.attributes.is_goes else check_survey(survey, choice)
    provenance = trace_provenance(source, tabulated)
    subset, subset_warnings = _subset_section(yearly, full)
    comparison, other_warnings = _comparison_section(yearly, choice.against)
    notices = [*provenance.warnings, *yearly.info.all_notices(), *subset_warnings]
    if check is None:
        notices += [*_unused_input_warnings(choice), *other_warnings]
    else:
        notices += check.warnings  # They include those of the other set.
    notices = list(without_repeats(notices))

    charts = list(_charts(source, yearly))
    key_funnels = _key_funnels(charts)
    summary = Section(
        "Summary",
        lead=_finding(info, provenance, check, len(warnings_among(notices))),
        facts=_summary_facts(source, yearly, provenance, check),
        text=notices,
        charts=key_funnels,
        tables=[_key_percentiles(yearly)] if key_funnels else [],
    )
    if has_fixed_paths(info) or _may_be_goes_exclusion_test(info):
        figures = _values_section(yearly)
    else:
        figures = _statistics_section(tabulated, correlations, len(info.names))
    sections = [
        summary,
        basis_section(info),
        _funds_section(yearly, info),
        _charts_section([chart for chart in charts if chart not in key_funnels], info),
        _criteria_section(check, notices),
        subset,
        comparison,
        figures,
        inputs_section(info.run),
        files_section(source),
    ]
    return sections, notices


def _may_be_goes_exclusion_test(info: SetInfo) -> bool:
    """Return whether a set may be GOES's exclusion test, which nothing but its size shows."""
    is_whole_file = info.attributes.is_goes and not info.attributes.picked_by
    return is_whole_file and len(info.numbers) == EXCLUSION_SCENARIOS


def _reported_series(info: SetInfo) -> list[str]:
    """Return the series to report on. Of GOES's 33 maturities, those are the Academy's ten."""
    if not info.attributes.is_goes or not set(UST_SERIES) <= set(info.names):
        return list(info.names)
    return [name for name in info.names if name in UST_SERIES or not is_treasury(name)]


def _featured_series(info: SetInfo) -> list[str]:
    """Return the series that get charts and short tables: the headline series, then the blends."""
    return list(dict.fromkeys([*headline(info), *(blend.name for blend in held_blends(info))]))


def _unused_input_warnings(choice: ReferenceChoice) -> list[Notice]:
    # The set that `against` names is still shown beside this one.
    unused = [name for name in choice.names() if name != "against"]
    return [
        warning("input-not-used", f"{name} is ignored, because no criterion applies to this set.")
        for name in unused
    ]


def _summary_facts(
    source: ScenarioSource, yearly: HeldSet, provenance: Provenance, check: Check | None
) -> list[tuple[str, str]]:
    info = source.info
    is_goes = info.attributes.is_goes
    facts = [
        ("Generator", describe_generator(info)),
        *_under_one_label("Source", describe_source(source)),
        *_set_facts(info),
        ("Conversion", describe_conversion(info)),
        ("Starting curve", describe_starting_curve(yearly)),
        ("Blends", ", ".join(blend.name for blend in held_blends(info))),
    ]
    if not is_goes:
        facts += _departure_facts(provenance.departures)
    if check is not None and check.is_any_tested:
        facts.append(("Rate criteria", f"{check.rate_tally()}."))
        facts.append(("Equity criteria", f"{check.equity_tally()}."))
    facts.append(("Values", provenance.values))
    if not is_goes:
        facts.append(("Use", f"{GOES} See Basis."))
    facts.append(("Report by", f"esg-xl {VERSION}"))
    return [(label, line) for label, line in facts if line]


def _finding(info: SetInfo, provenance: Provenance, check: Check | None, warnings: int) -> str:
    """Return the two lines that open the report: what the set is, and its verdict."""
    is_goes = info.attributes.is_goes
    subject = counted(len(info.numbers), "GOES scenario" if is_goes else "scenario")
    if info.start is not None:
        subject += f" from {start_in_words(info)}"
    subject += f" to year {info.months[-1] / 12:g}"

    defaults = "prescribed defaults" if isinstance(info.run, AcademySettings) else "defaults"
    if provenance.departures:
        subject += f", with {counted(len(provenance.departures), 'departure')} from the {defaults}"
    elif provenance.departures is not None:
        subject += f", with no departure from the {defaults}"
    elif not is_goes:
        subject += ", whose inputs are not recorded"

    if has_fixed_paths(info):
        verdict = "These are fixed paths, not a random sample, so no calibration criterion applies."
    elif check is not None:
        verdict = check.verdict()
    else:
        verdict = _GOES_NOT_JUDGED if is_goes else "No calibration criterion applies."
    if warnings:
        verdict += f" See {counted(warnings, 'warning')} below."
    return f"{subject}.\n{verdict}"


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
        return [("Departures", "None. The settings are the defaults.")]
    return _under_one_label("Departures", departures)


def _under_one_label(label: str, lines: Sequence[str]) -> list[tuple[str, str]]:
    """Return facts of which only the first shows the label."""
    return [("" if position else label, line) for position, line in enumerate(lines)]


def _key_funnels(charts: Sequence[Chart]) -> list[Chart]:
    """Return the first funnel and one more, which is of wealth if there is such a funnel."""
    funnels = [chart for chart in charts if chart.kind == "funnel"]
    for chart in funnels[1:]:
        if not chart.in_percent:
            return [funnels[0], chart]
    return funnels[:2]


def _key_percentiles(yearly: HeldSet) -> Table:
    """Return three percentiles of the featured series at years 1 and 10 and at the end."""
    info = yearly.info
    months = [month for month in usual_months(info.months) if month in (12, 120, info.months[-1])]
    headings = ["Series"]
    first_label, *other_labels = _KEY_PERCENTILES.values()
    for month in months:
        headings += [f"Year {month / 12:g}: {first_label}", *other_labels]
    rows = []
    for name, by_month in statistics(yearly, _featured_series(info), months).items():
        row: list[Cell] = [_measure_title(info, name)]
        for values in by_month.values():
            row += [statistic_cell(info, name, key, values[key]) for key in _KEY_PERCENTILES]
        rows.append(row)
    return Table("Percentiles across scenarios", headings, rows)


def _criteria_section(check: Check | None, shown: Sequence[Notice]) -> Section:
    """Return the criteria, with their notes that the summary has not `shown`."""
    if check is None or not check.is_any_tested:
        return Section("Criteria")  # The summary says that none applies.
    notes = [notice for notice in check.notices if notice not in shown]
    return Section("Criteria", [*notes, *_CRITERIA_RULES], [check.table()], lead=check.verdict())


def _funds_section(yearly: HeldSet, info: SetInfo) -> Section:
    """Return the fund mapping and the blends' weights, with a funnel of each blend's wealth."""
    charts = []
    if len(info.numbers) > _MOST_PATHS_DRAWN:
        blends = [name for name in _featured_series(info) if name not in headline(info)]
        charts = [funnel(yearly, name) for name in blends]
    return Section("Funds", tables=fund_tables(info), charts=charts)


def _charts(source: ScenarioSource, yearly: HeldSet) -> Iterator[Chart]:
    """Yield the headline series' funnels, histograms and sample paths, or a small set's paths."""
    info = source.info
    names = headline(info)
    if len(info.numbers) <= _MOST_PATHS_DRAWN:
        paths = source.only(names).load()
        for name in names:
            yield from every_path(paths, name)
        return
    if has_spread(yearly.names) or SPREAD in yearly.names:
        names = list(dict.fromkeys([*names, SPREAD]))
    yield from (funnel(yearly, name) for name in names)
    yield from (histogram(yearly, name) for name in names)
    # Monthly paths would take a second pass, which for a GOES file is gigabytes.
    yield from _sample_path_charts(yearly if info.attributes.is_goes else source, yearly)


def _charts_section(charts: Sequence[Chart], info: SetInfo) -> Section:
    if not any(chart.kind == "histogram" for chart in charts):
        return Section("Charts", charts=charts)
    text = (
        "The first and last bars of a histogram also count the 0.5% of scenarios beyond them. The "
        "last four charts each show one scenario, chosen by its year-end values."
    )
    if info.attributes.is_goes:
        text += " Those four charts join the year-end values, and leave out the months between."
    return Section("Charts", [text], charts=charts)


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


def _statistics_section(values: HeldSet, correlations: Correlations, all_count: int) -> Section:
    """Return the series' statistics and the funds' correlations. `all_count` series exist."""
    info = values.info
    tables = []
    for name, by_month in statistics(values, all_series(info), usual_months(info.months)).items():
        rows = []
        for month, figures in by_month.items():
            cells = [statistic_cell(info, name, key, value) for key, value in figures.items()]
            rows.append([_year_cell(month), *cells])
        title = _measure_title(info, name)
        if name not in (series_title(name), SPREAD):
            title += f" ({name})"
        tables.append(Table(title, ["Year", *by_month[info.months[-1]]], rows))
    if len(correlations.names) > 1:
        tables.append(_correlations_table(correlations))
    text = (
        "The statistics are across scenarios, as Excel's PERCENTILE.INC, STDEV.S, SKEW and KURT "
        "define them. p5 is the 5th percentile. Dispersion is (p95 - p5) / mean."
    )
    if len(info.names) < all_count:
        text += " Of the set's Treasury maturities, only the Academy's ten are shown."
    return Section("Statistics", [text], tables)


def _correlations_table(correlations: Correlations) -> Table:
    """Return the funds' correlations. If the names are too wide for a page, they are numbered."""
    table = correlation_table(correlations, _title_with_name)
    if sum(map(len, correlations.names)) <= _MOST_HEADING_CHARACTERS:
        return table
    numbers = [str(number) for number in range(1, len(table.rows) + 1)]
    rows = [[f"{n}. {row[0]}", *row[1:]] for n, row in zip(numbers, table.rows, strict=True)]
    return replace(table, headings=["Series", *numbers], rows=rows)


def _values_section(yearly: HeldSet) -> Section:
    """Return every scenario's values at a few year-ends, for a set that is not a sample."""
    info = yearly.info
    months = sorted({info.months[0], *usual_months(info.months)})
    columns = [info.column(month) for month in months]
    headings = [_scenario_noun(info), *(f"Year {month / 12:g}" for month in months)]
    tables = []
    for name in _featured_series(info):
        style = "rate" if info.is_rate(name) else "number"
        rows = []
        for number, values in zip(info.numbers, yearly[name][:, columns].tolist(), strict=True):
            rows.append([figure(number, "label"), *(figure(value, style) for value in values)])
        tables.append(Table(_measure_title(info, name), headings, rows))
    if has_fixed_paths(info):
        text = "These are fixed paths, not a sample, so they have no statistics."
    else:
        text = "A GOES set of this size is taken to be the exclusion test, so it has no statistics."
    return Section("Values", [text], tables)


def _subset_section(
    yearly: HeldSet, named_full: ScenarioSource | None
) -> tuple[Section, list[Notice]]:
    """Return a section that sets a subset beside its full set, and warnings about the full set."""
    info = yearly.info
    warnings = []
    if named_full is None:
        full = _generated_full_set(info)
    else:
        full = _load_full_set(named_full, info)
        warnings = _warnings_of(full, "The full set", info)
        if not is_subset_of(yearly, full, full.names[0]):
            text = "Some of this set's paths are not in the set that you named as its full set."
            warnings.append(warning("not-a-subset", text))
    if full is None:
        return Section("Subset"), []
    text = (
        f"The table sets this subset of {len(info.numbers):,} beside the full "
        f"{len(full.info.numbers):,}. Each gap is the subset less the full set."
    )
    table = _side_by_side("How closely the subset follows the full set", yearly, full, "full set")
    return Section("Subset", [text], [table]), warnings


def _load_full_set(full: ScenarioSource, subset: SetInfo) -> HeldSet:
    """Read the headline series of the set that the user named, and any blend that both have."""
    blends = [blend.name for blend in held_blends(subset) if blend in held_blends(full.info)]
    months = usual_months(subset.months)
    try:
        return up_to_month(full.only([*headline(subset), *blends]), months[-1]).load(months)
    except InputError as error:
        raise InputError("full", str(error), code=error.code) from None


def _generated_full_set(info: SetInfo) -> HeldSet | None:
    """Return the full set's featured series, if this set is a subset that esg-xl generated."""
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
    # A blend that a conversion added may have been rebalanced in a way that no setting records.
    added_blends = {blend.name for blend in info.attributes.blends}
    names = tuple(name for name in _featured_series(info) if name not in added_blends)
    months = usual_months(info.months)
    full = generated_again(replace(info, numbers=numbers, names=names, months=months))
    return full if full.names else None


def _comparison_section(
    yearly: HeldSet, other: ScenarioSource | None
) -> tuple[Section, list[Notice]]:
    """Return a section that sets the featured series beside another set's, and its warnings."""
    if other is None:
        return Section("Comparison"), []
    info = yearly.info
    names = [name for name in _featured_series(info) if name in other.info.names]
    months = [month for month in usual_months(info.months) if month in other.info.months]
    if not names or not months:
        return Section("Comparison"), []
    values = up_to_month(other.only(names), months[-1]).load(months)
    text = (
        f"The other set is {other.info.read_from or 'the one that you gave'}. Each gap is this set "
        "less the other set. Years count from each set's own start."
    )
    table = _side_by_side("This set beside the other set", yearly, values, "other set")
    return Section("Comparison", [text], [table]), _warnings_of(values, "The other set", info)


def _warnings_of(other: HeldSet, label: str, reported: SetInfo) -> list[Notice]:
    """Return another set's warnings under a label, except those that the reported set has too."""
    warnings = warnings_among(other.info.all_notices())
    return [
        warning(notice.code, f"{label}: {notice.finding}", notice.advice)
        for notice in warnings
        if notice not in reported.warnings
    ]


def _side_by_side(title: str, ours: HeldSet, other: HeldSet, other_label: str) -> Table:
    """Return two sets' statistics and the gaps between them, for `other`'s series and months."""
    info = ours.info
    our_figures = statistics(ours, other.names, other.info.months)
    other_figures = statistics(other, other.names, other.info.months)
    headings = ["Series", "Year"]
    for label in _COMPARED_STATISTICS.values():
        headings += [label, other_label, "gap"]
    rows = []
    for name, by_month in our_figures.items():
        for month, figures in by_month.items():
            row: list[Cell] = [series_title(name), _year_cell(month)]
            for key in _COMPARED_STATISTICS:
                theirs = other_figures[name][month][key]
                values = (figures[key], theirs, figures[key] - theirs)
                row += [statistic_cell(info, name, key, value) for value in values]
            rows.append(row)
    return Table(title, headings, rows)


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

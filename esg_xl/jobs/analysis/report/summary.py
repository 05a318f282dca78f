"""The report's first page, and its criteria."""

import calendar
from collections.abc import Iterator, Sequence

from esg_xl.analysis.criteria import FEWEST_SCENARIOS
from esg_xl.analysis.statistics import SPREAD_OF, statistics, usual_months
from esg_xl.core.tables import Cell, Chart, Table
from esg_xl.core.values import percent
from esg_xl.core.version import VERSION
from esg_xl.files.report import WARNING, Section
from esg_xl.jobs.analysis.reference import months_like
from esg_xl.jobs.analysis.report.basis import GENERATORS, GOES
from esg_xl.jobs.analysis.report.figures import measure_title
from esg_xl.jobs.analysis.report.record import Provenance
from esg_xl.jobs.analysis.stats import headline, statistic_cell
from esg_xl.jobs.analysis.verdict import Check, tally
from esg_xl.jobs.summary import summary_lines
from esg_xl.models.fsm.settings import MARKET_YIELDS, OWN_CURVE
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet
from esg_xl.treasury.shifts import describe_shift, parse_shift

_RULES = (
    "The rate criteria (2009) set bounds near the Academy's own 10,000 scenarios, so those "
    "scenarios cannot fail them, and meeting them is then no evidence. The equity criteria (C-3 "
    "Phase II, 2005, since dropped from VM-21) are fixed points; a miss of up to two standard "
    f"errors is put down to sampling. A set of under {FEWEST_SCENARIOS:,} scenarios can miss a "
    "criterion, but is too small to pass one. None of these is a GOES criterion."
)


def summary_section(
    yearly: HeldSet,
    origin: Provenance,
    check: Check | None,
    warnings: Sequence[str],
    charts: Sequence[Chart],
) -> Section:
    """`charts` are the report's, of which it repeats the two that say most."""
    info = yearly.info
    facts = [
        ("Generator", _generator(info)),
        *_run(info),
        ("Starting curve", _starting_curve(yearly)),
        *_departures(origin.departures),
        *_criteria(check),
        ("Values", origin.files),
        ("Use", f"{GOES} See Basis."),
        ("Report by", f"esg-xl {VERSION}"),
    ]
    funnels = [chart for chart in charts if chart.kind == "funnel"]
    second = [chart for chart in funnels[1:] if not chart.in_percent] or funnels[1:]
    return Section(
        "Summary",
        [WARNING + warning for warning in warnings],
        [_key_figures(yearly)] if funnels else [],
        funnels[:1] + second[:1],
        _finding(info, origin, check, len(warnings)),
        [(label, line) for label, line in facts if line],
    )


def criteria_section(check: Check | None) -> Section:
    if check is None:
        return Section("Criteria", ["No calibration criterion applies to this set's series."])
    if check.counts()["not_tested"] == len(check.criteria):
        return Section("Criteria", [check.reference], lead=check.verdict())
    return Section("Criteria", [_RULES], [check.table()], lead=check.verdict())


def _finding(info: SetInfo, origin: Provenance, check: Check | None, warnings: int) -> str:
    start = f" from {calendar.month_name[info.start.month]} {info.start.year}" if info.start else ""
    span = f"{_counted(len(info.numbers), 'scenario')}{start} to year {info.months[-1] / 12:g}"
    defaults = "prescribed defaults" if info.model == "academy" else "defaults"
    if origin.departures is None:
        made = "whose inputs are not recorded"
    else:
        made = f"with {_counted(len(origin.departures), 'departure')} from the {defaults}"
    verdict = check.verdict() if check else "No calibration criterion applies."
    return f"{span}, {made}.\n{verdict}" + f" See {_counted(warnings, 'warning')} below." * bool(
        warnings
    )


def _counted(count: int, noun: str) -> str:
    return f"{f'{count:,}' if count else 'no'} {noun}{'s' * (count > 1)}"


def _generator(info: SetInfo) -> str:
    if info.settings.get("kind") == "new-york":
        return "The rules of New York Regulation 126, as esg-xl implements them."
    return GENERATORS.get(str(info.model), "Unknown: no manifest records its generator or inputs.")


def _run(info: SetInfo) -> Iterator[tuple[str, str]]:
    """The lines of a run's closing summary, short of the departures that its manifest lists."""
    for i, line in enumerate(summary_lines(info)):
        label, colon, rest = line.partition(": ")
        if label.startswith("Departures"):
            break
        yield (label, rest) if i and colon else ("" if i else "Scenarios", line)
    if any(name.startswith("UST_") for name in info.names):
        kind = "annual spot rates" if info.rates == "spot" else "bond-equivalent par yields"
        yield "Treasury rates", kind.capitalize() if info.model else f"Read as {kind}"
    yield "Comment", str(info.attributes.comment)


def _starting_curve(yearly: HeldSet) -> str:
    info = yearly.info
    origins = info.settings.get("origins", {})
    if info.model == "fsm":
        if MARKET_YIELDS not in origins:
            return "Implied by the model's starting values, not fitted to a market curve."
        if origins.get(OWN_CURVE) or not info.start:
            return "Fitted to a curve given by the user; see Inputs."
        return f"Fitted to the month-end Treasury curve of {info.start}; see Inputs."
    if curve := info.settings.get("curve"):
        origin = str(origins.get("curve", "not recorded"))
        if origin.startswith("the history's"):
            origin = f"The month-end Treasury curve of {info.start}, from {_history(info)}"
        if shift := origins.get("shift"):
            origin += f", then shifted by {describe_shift(parse_shift(shift['by']))}"
        ends = f"1-year {percent(curve['1y'])}, 20-year {percent(curve['20y'])}"
        return f"{origin[0].upper()}{origin[1:]}: {ends}."
    if not set(SPREAD_OF) <= set(info.names):
        return ""
    long, short = (float(yearly[name][0, 0]) for name in SPREAD_OF)
    months = ", ".join(map(str, months_like(short, long)))
    known = f"which are Treasury's of {months}" if months else "which match no month-end on record"
    return (
        f"Not recorded. Month 0 has 1-year {percent(short)} and 20-year {percent(long)}, {known}."
    )


def _history(info: SetInfo) -> str:
    origins = info.settings["origins"]
    own = {*origins.get("history_added", ()), *origins.get("history_changed", ())}
    if str(info.start) in own:
        return f"the user's own rates ({origins.get('history')})"
    return "esg-xl's built-in history"


def _departures(departures: Sequence[str] | None) -> Iterator[tuple[str, str]]:
    lines = ["Unknown."] if departures is None else departures or ["None, going by the settings."]
    return (("" if i else "Departures", line) for i, line in enumerate(lines))


def _criteria(check: Check | None) -> Iterator[tuple[str, str]]:
    if check and check.counts()["not_tested"] < len(check.criteria):
        yield "Rate criteria", tally([c for c in check.criteria if c.series != "US"]) + "."
        yield "Equity criteria", tally([c for c in check.criteria if c.series == "US"]) + "."


def _key_figures(yearly: HeldSet) -> Table:
    info = yearly.info
    usual = usual_months(info.months)
    months = [month for month in usual if month in (12, 120, usual[-1])]
    shown = {"p5": "5th", "median": "Median", "p95": "95th"}
    rows: list[list[Cell]] = []
    for name, found in statistics(yearly, headline(info), months).items():
        cells = [statistic_cell(name, key, found[month][key]) for month in months for key in shown]
        rows.append([measure_title(info, name), *cells])
    headings = [
        f"Year {month / 12:g}: {label}" if key == "p5" else label
        for month in months
        for key, label in shown.items()
    ]
    return Table("Percentiles across scenarios", ["Series", *headings], rows)

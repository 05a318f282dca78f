"""The commands stats, check, compare, sensitivity and report.

Each command imports its job only when it runs, so that showing the help stays quick.
"""

from typing import TYPE_CHECKING

import click

from esg_xl.cli import options
from esg_xl.cli.options import Flag, SetFlags, joined, json_option, read_options
from esg_xl.cli.show import progress_bar, show_notices, show_result
from esg_xl.core.notices import warning
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.fsm.options import FsmInputs

if TYPE_CHECKING:
    from esg_xl.scenarios.source import ScenarioSource

_set_argument = click.argument("scenarios", metavar="SET")
_statistics_options = options.group(
    options.series_option,
    click.option(
        "--month",
        multiple=True,
        metavar="LIST",
        help="The months to show, like 12,120. Default: years 1, 5, 10, 20, 30 and the last.",
    ),
    click.option(
        "--below", metavar="VALUE", help="Add the share of scenarios that are below this value."
    ),
)
_reference_options = options.group(
    click.option(
        "--against", metavar="SET", help="Take the rate bounds from this set, not the Academy's."
    ),
    click.option("--start", metavar="MONTH", help="The start date, if the set does not show it."),
    click.option("--mrp", metavar="RATE", help="The mean reversion point for the rate bounds."),
)


@click.command("stats")
@_set_argument
@_statistics_options
@click.option(
    "--correlations",
    is_flag=True,
    help="Show only correlations, of the funds or of --series. Add --month for one month's.",
)
@click.option(
    "--changes", is_flag=True, help="Correlate the changes in each time step, not the levels."
)
@read_options
@json_option
def stats_command(
    scenarios: str,
    series: tuple[str, ...],
    month: tuple[str, ...],
    below: str | None,
    correlations: bool,
    changes: bool,
    as_json: bool,
    **read_flags: Flag,
) -> int:
    """Show a set's statistics, or the correlations between its series."""
    from esg_xl.jobs.analysis.stats import (
        TOO_FEW_SERIES,
        StatisticsChoice,
        set_correlations,
        set_statistics,
    )

    source = SetFlags.from_flags(read_flags).open(scenarios, needs_month_0=False)
    if correlations:
        if below is not None:
            _warn_ignored("--below", "with --correlations")
        with progress_bar("Reading") as progress:
            matrix = set_correlations(source, joined(series), joined(month), changes, progress)
        if len(matrix.correlations.names) < 2:
            raise click.UsageError(TOO_FEW_SERIES)
        return show_result(matrix, as_json)

    if changes:
        _warn_ignored("--changes", "without --correlations")
    choice = StatisticsChoice(joined(series), joined(month), below)
    with progress_bar("Reading") as progress:
        result = set_statistics(source, choice, with_correlations=not as_json, progress=progress)
    return show_result(result, as_json)


@click.command("check")
@_set_argument
@_reference_options
@read_options
@json_option
def check_command(
    scenarios: str,
    against: str | None,
    start: str | None,
    mrp: str | None,
    as_json: bool,
    **read_flags: Flag,
) -> int:
    """Test a set against the Academy's calibration criteria."""
    from esg_xl.jobs.analysis.check import ReferenceChoice, check_set

    reading = SetFlags.from_flags(read_flags)
    source = reading.open(scenarios)
    reference = ReferenceChoice(_open_if_named(reading, against), start, mrp)
    with progress_bar("Checking") as progress:
        check = check_set(source, reference, progress)
    return show_result(check, as_json)


@click.command("compare")
@click.argument("sets", nargs=2, metavar="SET SET")
@click.option(
    "--tolerance",
    metavar="X",
    help="The largest difference allowed. Default: one unit in the last digit written.",
)
@options.series_option
@read_options
@json_option
def compare_command(
    sets: tuple[str, str],
    tolerance: str | None,
    series: tuple[str, ...],
    as_json: bool,
    **read_flags: Flag,
) -> int:
    """Compare two sets, value by value."""
    from esg_xl.jobs.analysis.compare import compare_sets

    reading = SetFlags.from_flags(read_flags)
    first = reading.open(sets[0], needs_month_0=False).only(joined(series))
    second = reading.open(sets[1], needs_month_0=False).only(joined(series))
    with progress_bar("Comparing") as progress:
        comparison = compare_sets(first, second, tolerance, progress)
    return show_result(comparison, as_json)


@click.command("sensitivity")
@click.option(
    "--vary",
    multiple=True,
    metavar="NAME=V1,V2",
    help="Run a case for each value of this parameter.",
)
@click.option(
    "--case",
    multiple=True,
    metavar="A=V,B=W",
    help="Run one case that changes all these parameters. --case base changes none.",
)
@options.model_option
@_statistics_options
@options.options_of(AcademyInputs, FsmInputs, without=["series"])
@json_option
def sensitivity_command(
    vary: tuple[str, ...],
    case: tuple[str, ...],
    model: str,
    series: tuple[str, ...],
    month: tuple[str, ...],
    below: str | None,
    as_json: bool,
    **model_flags: Flag,
) -> int:
    """Show the statistics side by side for each value of a parameter, or each case."""
    from esg_xl.jobs.analysis.sensitivity import vary_parameters
    from esg_xl.jobs.analysis.stats import StatisticsChoice
    from esg_xl.jobs.models import model_kind

    # The chosen model's table refuses any flag that belongs to the other model.
    inputs = model_kind(model).inputs.from_flags(options.given(model_flags))
    choice = StatisticsChoice(joined(series), joined(month), below)
    with progress_bar("Generating") as progress:
        sensitivity = vary_parameters(inputs, vary, case, choice, progress)
    return show_result(sensitivity, as_json)


@click.command("report")
@_set_argument
@click.option("--out", required=True, metavar="FILE", help="The .html or .xlsx file to write.")
@click.option("--title", metavar="TEXT", help="The report's title.")
@click.option("--full", metavar="SET", help="The set that this subset was picked from.")
@click.option("--overwrite", is_flag=True, help="Overwrite the file if it exists.")
@_reference_options
@read_options
@json_option
def report_command(
    scenarios: str,
    out: str,
    title: str | None,
    full: str | None,
    overwrite: bool,
    against: str | None,
    start: str | None,
    mrp: str | None,
    as_json: bool,
    **read_flags: Flag,
) -> int:
    """Write a report on a set: inputs, charts, statistics and criteria."""
    from esg_xl.jobs.analysis.check import ReferenceChoice
    from esg_xl.jobs.analysis.report import write_report

    reading = SetFlags.from_flags(read_flags)
    source = reading.open(scenarios)
    reference = ReferenceChoice(_open_if_named(reading, against), start, mrp)
    full_set = _open_if_named(reading, full)
    with progress_bar("Reading") as progress:
        report = write_report(
            source,
            out,
            title=title,
            reference=reference,
            full=full_set,
            overwrite=overwrite,
            progress=progress,
        )
    return show_result(report, as_json)


def _open_if_named(reading: SetFlags, path: str | None) -> "ScenarioSource | None":
    return None if path is None else reading.open(path)


def _warn_ignored(flag: str, when: str) -> None:
    show_notices([warning("input-not-used", f"{flag} is ignored {when}.")])

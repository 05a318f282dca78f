"""A report on a set, fit to attach to an actuarial memorandum."""

from collections.abc import Sequence
from pathlib import Path

from esg_xl.analysis.correlations import Correlations
from esg_xl.core.values import StrPath
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.check import Bounds, check_survey
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.analysis.report import figures
from esg_xl.jobs.analysis.report.basis import basis_section
from esg_xl.jobs.analysis.report.record import files_section, inputs_section, provenance
from esg_xl.jobs.analysis.report.summary import criteria_section, summary_section
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.source import ScenarioSource


def write_report(
    source: ScenarioSource,
    out: StrPath,
    *,
    title: str | None = None,
    against: ScenarioSource | None = None,
    full: ScenarioSource | None = None,
    start: object = None,
    mrp: object = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> tuple[Path, Sequence[str]]:
    """Returns the file and the warnings. `full` is the set that a subset was picked from."""
    warnings: list[str] = []
    path = write_document(
        out,
        title or "Economic scenario report",
        lambda: _sections(source, Bounds(against, start, mrp), full, warnings, progress),
        overwrite=overwrite,
        sources=(source, against, full),
    )
    return path, warnings


def _sections(
    source: ScenarioSource,
    bounds: Bounds,
    full: ScenarioSource | None,
    warnings: list[str],
    progress: Progress | None,
) -> list[Section]:
    """Adds to `warnings` what the summary warns of."""
    info = source.info
    correlations = Correlations(info, info.funds)
    survey = bounds.survey(info, info.names).read(source, progress, [correlations])
    yearly = survey.yearly()
    check, origin = check_survey(survey, bounds), provenance(source, yearly)
    subset, doubts = figures.subset_section(yearly, full)
    unused = [f"{name} is ignored, since no criterion applies." for name in bounds.given()]
    found = [*origin.warnings, *yearly.warnings, *(check.warnings if check else unused), *doubts]
    warnings += dict.fromkeys(found)
    charts = figures.charts_section(source, yearly)
    return [
        summary_section(yearly, origin, check, warnings, charts.charts),
        basis_section(info),
        charts,
        criteria_section(check),
        subset,
        figures.statistics_section(yearly, correlations),
        inputs_section(info.settings),
        files_section(source),
    ]

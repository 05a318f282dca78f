"""Give a set its start month, and check a GOES file's starting curve against that month."""

from copy import copy
from dataclasses import replace

from esg_xl.core.months import day_warnings, parse_month
from esg_xl.core.notices import note, notes_among, warning, warnings_among
from esg_xl.files.imports.scenarios.goes_checks import CURVE_DIFFERS, starting_curve_notice
from esg_xl.files.imports.scenarios.goes_table import GoesTable
from esg_xl.files.sets.stored import StoredSet
from esg_xl.jobs.conversion.options import ConvertInputs
from esg_xl.jobs.history import load_history
from esg_xl.scenarios.source import ScenarioSource
from esg_xl.treasury.history import History


def goes_table_of(source: ScenarioSource) -> GoesTable | None:
    """Return the reader of the GOES file that a set is read from, if it is read from one."""
    if isinstance(source, StoredSet) and isinstance(source.readers[0], GoesTable):
        return source.readers[0]
    return None


def with_checked_start(source: ScenarioSource, inputs: ConvertInputs) -> ScenarioSource:
    """Return a set with the start that the user gives, and with the notices about that start."""
    table = goes_table_of(source)
    dated = copy(source)
    if table is not None and table.is_dated_by_name and inputs.start is not None:
        _overrule_date_in_name(dated, inputs)
    dated = dated.starting(inputs.start)
    dated.add_notices(day_warnings(inputs.start))
    if table is not None:
        _check_starting_curve(dated, table, load_history(inputs.history))
    elif inputs.history is not None and not isinstance(inputs.history, History):
        # A workbook hands over its own history, whatever the set is.
        text = "The history is not used. It only serves to check a GOES file's starting curve."
        dated.add_notices([warning("input-not-used", text)])
    return dated


def _overrule_date_in_name(source: ScenarioSource, inputs: ConvertInputs) -> None:
    by_name = source.info.start
    given = parse_month(inputs.start)
    if by_name not in (None, given):
        text = f"The set starts at {given}, as you ask. The date in the file's name is {by_name}."
        source.add_notices([note("start-differs-from-name", text)])
    source.info = replace(source.info, start=given)


def _check_starting_curve(source: ScenarioSource, table: GoesTable, history: History) -> None:
    """Check the curve again. The check on opening knew neither this start nor this history."""
    info = source.info
    outcome = [
        starting_curve_notice(table.starting_yields(), info.start, history, table.paths[0].name)
    ]
    other_warnings = [notice for notice in info.warnings if notice.code != CURVE_DIFFERS]
    source.info = replace(info, warnings=(*other_warnings, *warnings_among(outcome)))
    source.add_notices([*history.file_notices, *notes_among(outcome)])

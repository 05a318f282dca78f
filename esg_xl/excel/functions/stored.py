"""The worksheet function that reads a stored set."""

from collections.abc import Hashable
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import CellValue, parse_whole
from esg_xl.excel.functions.arguments import NumberRows
from esg_xl.excel.functions.caller import Caller, state_of_files
from esg_xl.excel.functions.scenarios import SeriesArgument
from esg_xl.files.imports.scenarios.timing import UNKNOWN_STEP
from esg_xl.jobs.read import open_source
from esg_xl.scenarios.numbering import MOST_SCENARIOS, SUBSET_SIZES
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource

# Enough for one series of the standard set. Excel would take minutes over much more.
_MOST_CELLS = 4_000_000


def ESG_READ(
    folder: Annotated[
        CellValue, ("A set's folder or file. A name without a drive is beside this workbook")
    ],
    series: SeriesArgument,
    number: Annotated[
        CellValue, ("A scenario's number. If it is left out, you get every scenario")
    ] = None,
    *,
    caller: Caller,
) -> NumberRows:
    """One series of a stored set, with a row for each scenario. You may ask for just one."""
    path = _path_of_set(folder, caller)
    source = _opened(path, state_of_files(path))
    name = source.info.series_name(series)
    if number is None:
        return _every_path(source, name)
    scenario = _scenario_in(source.info, number, path)
    # A sheet usually asks for many paths, so one reading serves them all if the series is small.
    if _fits_one_formula(source.info):
        scenarios = _whole_series(source, name)
    else:
        scenarios = _one_path(source, name, scenario)
    return [scenarios[name][scenarios.info.numbers.index(scenario)].tolist()]


def _path_of_set(folder: CellValue, caller: Caller) -> Path:
    if not isinstance(folder, str):
        raise InputError(
            "folder",
            f"{shown(folder)} is not a folder's name. Put it in quotes.",
            code="wrong-type",
        )
    path = caller.book.typed_path(folder, "folder")
    if path.is_absolute():
        return path
    home = caller.book.home()
    if home is None:
        raise InputError(
            "folder",
            "is not a full path, and this workbook has no folder on this computer to start from. "
            "Save the workbook, or give the full path.",
            code="no-workbook-folder",
        )
    return home / path


def _fits_one_formula(info: SetInfo) -> bool:
    return len(info.numbers) * len(info.months) <= _MOST_CELLS


def _every_path(source: ScenarioSource, name: str) -> NumberRows:
    info = source.info
    if not _fits_one_formula(info):
        raise InputError(
            "number",
            f"is needed, because one formula may fill at most {_MOST_CELLS:,} cells. This set has "
            f"{len(info.numbers):,} paths of {len(info.months):,} values.",
            code="too-large",
        )
    rows: NumberRows = _whole_series(source, name)[name].tolist()
    return rows


def _scenario_in(info: SetInfo, number: CellValue, path: Path) -> int:
    """Return the scenario that an argument names, if the set is sure to hold it."""
    scenario = parse_whole(number, "number", 1, MOST_SCENARIOS)
    if not info.attributes.is_numbered and len(info.numbers) in SUBSET_SIZES:
        raise InputError(
            "number",
            f"these files give no scenario numbers, and their {len(info.numbers):,} rows may be a "
            "subset. Leave the number out, and take a row with INDEX.",
            code="may-be-a-subset",
        )
    if scenario not in info.numbers:
        raise InputError(
            "number",
            f"{path.name} has no scenario {scenario}. Give the number of a scenario in that set.",
            code="no-such-scenario",
        )
    return scenario


@lru_cache(8)
def _opened(path: Path, _state: Hashable) -> ScenarioSource:
    """Open a set. `_state` is only in the cache's key, so that a changed set is opened again."""
    try:
        return open_source(path)
    except InputError as error:
        if error.code != UNKNOWN_STEP:
            raise
        # The files do not show their time step. A formula gives no times, so any step will do.
        return open_source(path, step="monthly")


@lru_cache(8)
def _whole_series(source: ScenarioSource, name: str) -> HeldSet:
    return source.only(name).load()


@lru_cache(1024)
def _one_path(source: ScenarioSource, name: str, number: int) -> HeldSet:
    return source.only(name).select([number])

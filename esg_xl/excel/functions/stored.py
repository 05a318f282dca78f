"""The function that reads a stored set."""

from collections.abc import Hashable
from functools import lru_cache
from pathlib import Path
from typing import Annotated

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import parse_whole
from esg_xl.excel.functions.caller import Caller, files_state
from esg_xl.excel.functions.scenarios import Series
from esg_xl.excel.workbook.onedrive import local_path
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.read import open_source
from esg_xl.scenarios.numbering import MOST_SCENARIOS, SUBSET_SIZES
from esg_xl.scenarios.source import HeldSet, ScenarioSource

# Enough for one series of the standard set. Excel would take minutes over much more.
_MOST_CELLS = 4_000_000


def ESG_READ(
    folder: Annotated[object, "A set's folder or file; with no drive, beside this workbook"],
    series: Series,
    number: Annotated[object, "A scenario's number; every scenario if left out"] = None,
    *,
    caller: Caller,
) -> Grid:
    """A stored set's paths, a row for each scenario in the set's order, or one of them."""
    path = _place(folder, caller)
    source = _opened(path, files_state(path))
    info, name = source.info, source.info.series_name(series)
    fits = len(info.numbers) * len(info.months) <= _MOST_CELLS
    if number is None:
        if not fits:
            raise InputError(
                "number",
                f"is needed, since {len(info.numbers):,} paths of {len(info.months):,} values are "
                f"more than the {_MOST_CELLS:,} cells that one formula may fill.",
            )
        rows: Grid = _series(source, name)[name].tolist()
        return rows
    wanted = parse_whole(number, "number", 1, MOST_SCENARIOS)
    if not info.attributes.is_numbered and len(info.numbers) in SUBSET_SIZES:
        raise InputError(
            "number",
            f"these files give no scenario numbers, and their {len(info.numbers):,} rows may be a "
            "subset. Leave the number out, and take a row with INDEX.",
        )
    if wanted not in info.numbers:
        raise InputError("number", f"{path.name} has no scenario {wanted}. Give one that it has.")
    # A sheet mostly asks for many paths, so one reading serves them all.
    held = _series(source, name) if fits else _one_path(source, name, wanted)
    return [held[name][held.info.numbers.index(wanted)].tolist()]


def _place(folder: object, caller: Caller) -> Path:
    if not isinstance(folder, str):
        raise InputError("folder", f"{shown(folder)} is not a folder's name. Put it in quotes.")
    path = local_path(folder.strip().strip('"'), "folder").expanduser()
    home = path if path.is_absolute() else caller.book.home()
    if home is None:
        raise InputError(
            "folder",
            "names no drive, and this workbook has no folder on this computer to start from. "
            "Save the workbook, or give the whole path.",
        )
    return home / path


@lru_cache(8)
def _opened(path: Path, _state: Hashable) -> ScenarioSource:
    try:
        return open_source(path)
    except InputError as error:
        if "--set-step" not in error.problem:
            raise
        # The files do not show their time step. A formula gives no times, so any step will do.
        return open_source(path, step="monthly")


@lru_cache(8)
def _series(source: ScenarioSource, name: str) -> HeldSet:
    return source.only(name).load()


@lru_cache(1024)
def _one_path(source: ScenarioSource, name: str, number: int) -> HeldSet:
    return source.only(name).select([number])

"""Several runs in one go, from Python."""

import os
from collections.abc import Iterable, Mapping

import pandas as pd

from esg_xl.api.frames import show_in_frame
from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.jobs.batch import Run, check_runs
from esg_xl.jobs.options import OptionValue
from esg_xl.jobs.runs_table import read_runs, refuse_labels_and_totals, runs_from_rows


def batch(
    runs: StrPath | pd.DataFrame | Iterable[Mapping[str, OptionValue]],
    out: StrPath,
    *,
    overwrite: bool = False,
    workers: int | None = None,
) -> pd.DataFrame:
    """Write a set for each run, into a folder of its name in `out`. Return a row for each.

    `runs` is a CSV or .xlsx file, a DataFrame or a list of dicts. A run has a `name`, and any
    keywords of `generate` and `ScenarioSet.write`. `like` may name an earlier run. Every run is
    checked before any is made. A set that is already there, whole and from the same inputs, is
    skipped.

    >>> import esg_xl
    >>> base = {"name": "base", "start": 202512, "years": 1, "subset": 50}
    >>> up = {"name": "up", "like": "base", "shift": "100bp"}
    >>> esg_xl.batch([base, up], "runs").loc["up", "departures"]
    ['The starting curve is shifted by +100bp.']
    """
    if isinstance(runs, str | os.PathLike):
        listed = read_runs(runs)
    elif isinstance(runs, pd.DataFrame):
        listed = _runs_in_frame(runs)
    else:
        listed = _runs_in_dicts(runs)
    result = check_runs(listed, out, overwrite, workers).run()
    return show_in_frame(pd.DataFrame(result.records()).set_index("name"), result)


def _runs_in_frame(frame: pd.DataFrame) -> list[Run]:
    if frame.index.name:
        frame = frame.reset_index(allow_duplicates=True)
    headings = [str(heading) for heading in frame.columns]
    rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    # Pairs, because a dict would keep only one of two columns that have the same heading.
    runs = runs_from_rows(zip(headings, row, strict=True) for row in rows)
    refuse_labels_and_totals(runs)  # The frame may have been read from a workbook.
    return runs


def _runs_in_dicts(runs: Iterable[Mapping[str, OptionValue]]) -> list[Run]:
    if isinstance(runs, Iterable):
        rows = list(runs)
        if all(hasattr(row, "items") for row in rows):
            return runs_from_rows(row.items() for row in rows)
    problem = "must be a file, a DataFrame, or a list with a dict for each run."
    raise InputError("runs", problem, code="wrong-type")

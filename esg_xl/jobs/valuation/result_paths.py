"""What the set that was run adds to a CTE: its tail's rates and wealth, and how it was sampled."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from esg_xl.analysis.survey import year_ends
from esg_xl.core.tables import Cell, figure
from esg_xl.jobs.analysis.stats import headline
from esg_xl.models.academy.release_0_1 import subset_size
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.arrays import Integers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title

_YEARS_LISTED = (1, 10, 30)


@dataclass(frozen=True)
class ResultPaths:
    """The rates and wealth of the scenarios that the results came from."""

    yearly: HeldSet
    """The whole set's main series at the end of each year."""
    positions: Integers
    """For each row of the results, its row in the set."""

    @cached_property
    def _listed_columns(self) -> dict[int, int]:
        """The column of each month that is listed: years 1, 10 and 30, or the set's earlier end."""
        info = self.yearly.info
        months = {min(12 * year, info.months[-1]) for year in _YEARS_LISTED}
        return {month: info.column(month) for month in sorted(months) if month in info.months}

    def of_row(self, row: int) -> dict[str, dict[int, float]]:
        """Return the values in one result's scenario, by series and month."""
        values = {}
        for name in self.yearly:
            path = self.yearly[name][self.positions[row]]
            values[name] = {month: float(path[at]) for month, at in self._listed_columns.items()}
        return values

    def headings(self, brief: bool) -> list[str]:
        """Return a heading for each of `cells`. A brief one is like "20y @10"."""
        headings = []
        for name in self.yearly:
            for month in self._listed_columns:
                if brief:
                    headings.append(f"{name.rpartition('_')[2]} @{month / 12:g}")
                else:
                    headings.append(f"{series_title(name)}, year {month / 12:g}")
        return headings

    def cells(self, row: int) -> list[Cell]:
        """Return the values in one result's scenario, as cells of a table."""
        cells = []
        for name, by_month in self.of_row(row).items():
            style = "rate" if self.yearly.info.is_rate(name) else "number"
            cells += [figure(value, style) for value in by_month.values()]
        return cells


def paths_of(source: ScenarioSource, positions: Sequence[int]) -> ResultPaths:
    """Return two of a set's main rates and its first fund, for results at these rows of the set."""
    info = source.info
    main_series = headline(info)
    rates = [name for name in main_series if info.is_rate(name)]
    chosen = [*rates[:2], *info.funds[:1]]
    yearly = source.only(chosen or main_series).load(year_ends(info))
    return ResultPaths(yearly, np.array(positions))


def why_not_independent(info: SetInfo) -> str:
    """Return why a standard error is not valid for a set's scenarios, or "" if nothing is known."""
    run = info.run
    if run is not None and run.fixed_paths is not None:
        return "These are prescribed paths, not random ones, so the standard error is not valid."
    if _is_picked(info):
        return "This is a picked subset, so the standard error is not valid."
    if isinstance(run, FsmSettings) and run.sampling == "latin":
        return "These come from a Latin hypercube, so the standard error is likely to be too large."
    return ""


def _is_picked(info: SetInfo) -> bool:
    """Return whether a set is a subset, picked by the generator or afterwards by `pick`."""
    run = info.run
    if info.attributes.picked_by:
        return True
    if isinstance(run, AcademySettings):
        return subset_size(run) is not None or list(run.numbers) != list(info.numbers)
    if isinstance(run, FsmSettings):
        return list(range(1, run.iterations + 1)) != list(info.numbers)
    return False

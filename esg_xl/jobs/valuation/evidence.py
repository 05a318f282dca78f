"""Each standard subset's CTE beside that of all 10,000 scenarios: evidence that VM-20 asks for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from esg_xl.analysis.tail import tail
from esg_xl.core.errors import InputError
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import StrPath
from esg_xl.files.formats.subsets import Subsets, read_subsets
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.jobs.academy.inputs import stored_generator
from esg_xl.jobs.analysis.pick import pick_scenarios
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.picker import pick
from esg_xl.models.academy.settings import MODEL, RULES_SINCE
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.source import ScenarioSource

_NO_LISTS = (
    "To see each standard subset's CTE beside the whole, add --set or --subsets-file: the subsets "
    "depend on the starting curve."
)
_OLD_LISTS = (
    "The subsets shown are not those in this set's own subsets file, which an earlier esg-xl "
    "ranked the wrong way round. If you ran those, add --subsets-file."
)


@dataclass(frozen=True)
class SubsetEvidence:
    whole: float
    by_size: Mapping[int, float]
    origin: str

    def to_json(self) -> dict[int, dict[str, Any]]:
        return {
            size: {"cte": cte, "difference": cte - self.whole, "share": self._share(cte)}
            for size, cte in self.by_size.items()
        }

    def table(self, column: str, name: str) -> Table:
        rows: list[list[Cell]] = [[figure(FULL_SET, "count"), figure(self.whole, "money"), "", ""]]
        rows += [
            [
                figure(size, "count"),
                figure(cte, "money"),
                figure(cte - self.whole, "money"),
                figure(self._share(cte), "rate"),
            ]
            for size, cte in self.by_size.items()
        ]
        headings = ["Scenarios", name, "Difference", "As a share"]
        title = f"The standard subsets beside the whole, for {column}"
        return Table(title, headings, rows, f"The subsets are {self.origin}.")

    def _share(self, cte: float) -> float | None:
        return (cte - self.whole) / abs(self.whole) if self.whole else None


def subset_evidence(
    results: Amounts,
    numbers: Sequence[int] | None,
    level: float,
    smaller_is_worse: bool,
    source: ScenarioSource | None,
    subsets_file: StrPath | None,
) -> tuple[dict[str, SubsetEvidence], Sequence[str]]:
    """By column, if the results are of scenarios 1 to 10,000; and any warnings."""
    numbered = numbers or range(1, len(results) + 1)
    if not len(numbered) == max(numbered) == FULL_SET or (results.reordered and not numbers):
        if subsets_file is None:
            return {}, []
        raise InputError(
            "subsets_file",
            f"needs results for scenarios 1 to {FULL_SET:,}, numbered or in order. Leave it out.",
        )
    warnings: Sequence[str] = ()
    if subsets_file is not None:
        lists, origin = read_subsets(subsets_file), f"those of {Path(subsets_file).name}"
        if numbers is None:
            warnings = [f"The rows of {results.place} are taken as scenarios 1 to {FULL_SET:,}."]
    elif source and "UST_20y" in source.info.names and len(source.info.numbers) == FULL_SET:
        lists, origin, warnings = _standard_subsets(source)
    else:
        return {}, [] if source else [_NO_LISTS]

    rows = np.argsort(numbered)
    found = {}
    for name, values in results.columns.items():
        whole, *parts = (
            tail(part, level, smaller_is_worse=smaller_is_worse).cte
            for part in (values, *(values[rows[np.array(n) - 1]] for n in lists.values()))
        )
        found[name] = SubsetEvidence(whole, dict(zip(lists, parts, strict=True)), origin)
    return found, warnings


def _standard_subsets(source: ScenarioSource) -> tuple[Subsets, str, Sequence[str]]:
    """The lists, where they came from, and any warnings."""
    info = source.info
    if info.model != MODEL:
        ranked = pick_scenarios(source, FULL_SET)
        numbers, measures = np.array(ranked.numbers), np.array(ranked.measures)
        lists = {size: tuple(pick(numbers, measures, size).tolist()) for size in SUBSET_SIZES}
        return lists, "picked on this set's 20-year rates", ranked.warnings
    settings = stored_generator(info.settings).settings
    month = settings.origins.get("pick_at")
    origin = f"picked at {month}" if month else "picked for this set's inputs"
    return pick_subsets(settings), origin, [_OLD_LISTS] * (settings.rules != RULES_SINCE)

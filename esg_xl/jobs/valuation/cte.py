"""The CTE of each column of results, with its tail's scenarios and the subsets' evidence."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from esg_xl.analysis.amounts import parse_level
from esg_xl.analysis.tail import DEFAULT_LEVEL, Tail, tail
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import StrPath
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.jobs.valuation.evidence import SubsetEvidence, subset_evidence
from esg_xl.jobs.valuation.matching import match_scenarios
from esg_xl.jobs.valuation.tail_paths import ResultPaths, result_paths
from esg_xl.scenarios.numbering import SUBSET_SIZES, describe_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

_BRIEF_ROWS = 20
_FEW = 10  # In a smaller tail the variance is too rough to lean on.
_GAINS = re.compile(r"surplus|profit|earnings|income|pvfp|pvde", re.IGNORECASE)
_LOSSES = re.compile(r"reserve|defici|loss|negative", re.IGNORECASE)
_ASSUMES = "The standard error assumes independent scenarios"


@dataclass(frozen=True)
class Tails:
    results: Amounts
    level: float
    smaller_is_worse: bool
    by_column: Mapping[str, Tail]
    numbers: Sequence[int] | None
    """Each row's scenario, if the results or the set show it."""
    caveat: str
    warnings: Sequence[str]
    paths: ResultPaths | None = None
    subsets: Mapping[str, SubsetEvidence] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"CTE {100 * self.level:.10g}"

    def figures(self, column: str) -> dict[str, Any]:
        found = self.by_column[column]
        return {
            "cte": found.cte,
            "var": found.var,
            "standard_error": found.standard_error,
            "mean": math.fsum(self.results.columns[column]) / len(self.results),
            "level": self.level,
            "scenarios": len(self.results),
            "tail_size": found.size,
        }

    def amount(self, column: str, value: float) -> Cell:
        """To the cent, unless the results are ratios that this would round away."""
        found = self.by_column[column]
        is_small = 0 < max(abs(found.cte), abs(found.var)) < 1
        return figure(float(f"{value:.6g}"), "exact") if is_small else figure(value, "money")

    def tail_rows(self, column: str) -> Iterator[dict[str, Any]]:
        """Worst first. With no scenario numbers, "row" counts the values from 1."""
        found, values = self.by_column[column], self.results.columns[column]
        for row, weight in zip(found.rows.tolist(), found.weights.tolist(), strict=True):
            label = {"row": row + 1} if self.numbers is None else {"scenario": self.numbers[row]}
            paths = self.paths.of_row(row) if self.paths else {}
            yield label | {"value": float(values[row]), "weight": weight} | paths

    def to_json(self) -> dict[str, Any]:
        return {
            column: self.figures(column)
            | {"smaller_is_worse": self.smaller_is_worse, "caveat": self.caveat}
            | ({"subsets": self.subsets[column].to_json()} if self.subsets else {})
            | ({"tail": list(self.tail_rows(column))} if self.paths else {})
            for column in self.by_column
        }

    def table(self) -> Table:
        money = ("cte", "var", "standard_error", "mean")
        rows: list[list[Cell]] = [
            [column, *(self.amount(column, self.figures(column)[key]) for key in money)]
            for column in self.by_column
        ]
        size = next(iter(self.by_column.values())).size
        title = (
            f"{self.name}: the mean of the {size:,.10g} "
            f"{'smallest' if self.smaller_is_worse else 'largest'} of {len(self.results):,} results"
        )
        headings = ["Column", self.name, "VaR", "Standard error", "Mean"]
        return Table(title, headings, rows, self.caveat)

    def subset_tables(self) -> list[Table]:
        return [evidence.table(column, self.name) for column, evidence in self.subsets.items()]

    def tail_table(self, column: str, brief: bool = False) -> Table:
        """`brief` fits a terminal."""
        most = _BRIEF_ROWS if brief else None
        found, values = self.by_column[column], self.results.columns[column]
        rows: list[list[Cell]] = [
            [
                figure(rank, "count"),
                figure(row + 1 if self.numbers is None else self.numbers[row], "label"),
                self.amount(column, values[row]),
                *(self.paths.cells(row) if self.paths else ()),
            ]
            for rank, row in enumerate(found.rows[:most].tolist(), 1)
        ]
        label = "Position" if self.numbers is None else "Scenario"
        headings = ["Rank", label, column, *(self.paths.headings(brief) if self.paths else ())]
        if len(rows) < len(found.rows):
            note = f"These are the worst {most} of {len(found.rows):,}. --out or --json lists all."
        else:
            weight = found.weights[-1]
            note = f"The last has a weight of {weight:.6g}." if weight < 1 else ""
        key = ", with rates and wealth @ each year" if brief and self.paths else ""
        return Table(f"The tail of {column}, worst first{key}", headings, rows, note)


def tails_of(
    results: Amounts,
    level: object = DEFAULT_LEVEL,
    *,
    smaller_is_worse: bool = False,
    source: ScenarioSource | None = None,
    subsets_file: StrPath | None = None,
) -> Tails:
    """`source` is the set that was run."""
    p = parse_level(level)
    by_column = {
        name: tail(values, p, smaller_is_worse=smaller_is_worse)
        for name, values in results.columns.items()
    }
    numbers: Sequence[int] | None = results.numbers
    paths, warnings = None, list(results.warnings)
    if source is not None:
        match = match_scenarios(results, source.info)
        numbers, paths = match.numbers, result_paths(source, match.positions)
        warnings += [*match.warnings, *paths.yearly.warnings]
    subsets, doubts = subset_evidence(results, numbers, p, smaller_is_worse, source, subsets_file)
    warnings += [*doubts, *_thin_tail(next(iter(by_column.values())).size)]
    warnings += [
        f"Larger is taken as worse, but {name} sounds like a gain. If so, add --smaller-is-worse."
        for name in by_column
        if _GAINS.search(name) and not _LOSSES.search(name) and not smaller_is_worse
    ]
    caveat = _caveat(len(results), numbers, source.info if source else None)
    return Tails(
        results,
        p,
        smaller_is_worse,
        by_column,
        numbers,
        caveat,
        [*dict.fromkeys(warnings)],
        paths,
        subsets,
    )


def _thin_tail(size: float) -> Iterator[str]:
    advice = "Use more scenarios or a lower level."
    if size <= 1:
        yield f"The tail is the one worst result, so it has no standard error. {advice}"
    elif size < _FEW:
        yield f"The tail has only {size:.10g} results, so its standard error is rough. {advice}"


def _caveat(count: int, numbers: Sequence[int] | None, info: SetInfo | None) -> str:
    no_measure = "so it does not measure the gap from the whole set."
    settings = info.settings if info else {}
    if settings.get("kind", "stochastic") != "stochastic":
        return f"{_ASSUMES}. These are prescribed paths, not random ones, so it means nothing."
    if info and _is_picked(info):
        return f"{_ASSUMES}. This is a picked subset, whose scenarios are not, {no_measure}"
    if settings.get("sampling") == "latin":
        return f"{_ASSUMES}. A Latin hypercube's are not, so it is likely too large."
    from_one = numbers is None or max(numbers) == count
    if not from_one or (count in SUBSET_SIZES and not settings):
        return f"{_ASSUMES}. If these are a picked subset they are not, {no_measure}"
    return f"{_ASSUMES}."


def _is_picked(info: SetInfo) -> bool:
    """By the generator, or afterwards from the set that the settings describe."""
    settings = info.settings
    made = settings.get("numbers", describe_numbers(info.numbers))
    if "iterations" in settings:
        made = describe_numbers(range(1, settings["iterations"] + 1))
    origin = str(settings.get("origins", {}).get("numbers"))
    return (
        bool(settings.get("subset")) or "subset" in origin or made != describe_numbers(info.numbers)
    )

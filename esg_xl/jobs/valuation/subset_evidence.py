"""Evidence for a subset: its CTE beside the CTE of the full set that it was taken from.

With fewer than 10,000 scenarios, VM-31 3.D.6.t and 3.F.10.b ask for support that the reserve is
not materially understated.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from esg_xl.analysis.tail import cte_name, level_label, tail
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import StrPath, UserValue
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.files.imports.results.opening import open_table
from esg_xl.files.report import Alert
from esg_xl.jobs.valuation.matching import first_few
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, parse_numbers
from esg_xl.scenarios.source import ScenarioSource

_EVIDENCE_LEVELS = (0.7, 0.98)
_NO_SUBSETS = note(
    "subsets-unknown",
    "These are results for a full set, so a subset's CTE can be shown beside them.",
    advice="To see that, add --set, --subsets-file or --numbers.",
)
_OLD_SUBSETS = warning(
    "subsets-ranked-wrongly",
    "These subsets are not the ones in the set's own subsets file, which an earlier release of "
    "esg-xl ranked in the wrong order.",
    advice="If you ran the subsets in that file, add --subsets-file.",
)


@dataclass(frozen=True)
class ChosenSubsets:
    """The subsets to show beside the full set. There may be none."""

    lists: Mapping[int, Sequence[int]]
    """The scenario numbers of each subset, by its size."""
    origin: str = ""
    """A sentence that says where the subsets came from."""
    notices: Sequence[Notice] = ()
    field: str = "subsets_file"
    """The input that gave them, for a message."""


@dataclass(frozen=True)
class _Comparison:
    """A subset's CTE and the full set's, at one level."""

    cte: float
    whole: float
    smaller_is_worse: bool

    @property
    def difference(self) -> float:
        return self.cte - self.whole

    @property
    def share(self) -> float | None:
        return self.difference / abs(self.whole) if self.whole != 0 else None

    @property
    def understates(self) -> bool:
        """Whether the subset makes the tail look better than it is."""
        return self.difference > 0 if self.smaller_is_worse else self.difference < 0

    def figures(self) -> dict[str, Json]:
        return {
            "cte": self.cte,
            "full_set": self.whole,
            "difference": self.difference,
            "share": self.share,
            "is_lower": self.difference < 0,
        }

    def verdict(self) -> str:
        if self.difference == 0:
            return "Equal"
        word = "Lower" if self.difference < 0 else "Higher"
        return Alert(word) if self.understates else word


@dataclass(frozen=True)
class SubsetEvidence:
    """The CTEs of one column of results, over the full set and over each subset."""

    column: str
    count: int
    """The number of scenarios in the full set."""
    by_size: Mapping[int, Mapping[float, _Comparison]]
    """The comparison for each size of subset, and each level."""
    origin: str

    def figures(self, level: float) -> dict[int, JsonObject]:
        """Return each subset's figures at one level, by its size. "levels" has every level's."""
        figures: dict[int, JsonObject] = {}
        for size, by_level in self.by_size.items():
            levels = {level_label(each): by_level[each].figures() for each in by_level}
            figures[size] = {**by_level[level].figures(), "levels": levels}
        return figures

    def table(self, money_style: str) -> Table:
        """Return a row for each subset and level, and say under it which subsets fall short."""
        rows: list[list[Cell]] = []
        for size, by_level in self.by_size.items():
            for level, compared in by_level.items():
                amounts = (compared.cte, compared.whole, compared.difference)
                cells = [figure(amount, money_style) for amount in amounts]
                share = figure(compared.share, "rate")
                rows.append(
                    [figure(size, "count"), cte_name(level), *cells, share, compared.verdict()]
                )
        title = f"{self.column}: each subset beside the full set of {self.count:,} scenarios"
        headings = ["Subset size", "Measure", "Subset", "Full set", "Difference", "In percent"]
        footnote = (
            f"{self._finding()}\n{self.origin}\nVM-31 3.D.6.t and 3.F.10.b ask for support that a "
            "subset does not materially understate the reserve. You judge what is material."
        )
        return Table(title, [*headings, "The subset is"], rows, footnote)

    def _finding(self) -> str:
        sentences = []
        for size, by_level in self.by_size.items():
            short = [level for level, compared in by_level.items() if compared.understates]
            if short:
                direction = by_level[short[0]].verdict().lower()
                sentences.append(
                    f"The subset of {size:,} is {direction} than the full set at "
                    f"{' and '.join(map(cte_name, short))}."
                )
        return " ".join(sentences) or "No subset understates the tail."


def choose_subsets(
    results: Amounts,
    numbers: Sequence[int] | None,
    source: ScenarioSource | None,
    subsets_file: StrPath | None,
    listed: UserValue,
) -> ChosenSubsets:
    """Return the subsets that the user gave, or else the standard ones of the set that was run.

    `numbers` has each result's scenario, if that is known. `listed` is a typed list of scenarios.
    """
    if listed is not None and subsets_file is not None:
        problem = "each gives the subset to compare with the full set. Give only one of them."
        raise InputError("numbers and subsets_file", problem, code="conflicting-inputs")
    if listed is not None:
        members = parse_numbers(listed)
        if len(members) == 1:
            problem = "lists only one scenario. List every scenario of the subset, like 1,5,20-29."
            raise InputError("numbers", problem, code="too-few-scenarios")
        origin = f"The subset's scenarios are {first_few(members)}."
        return ChosenSubsets({len(members): members}, origin, field="numbers")
    if subsets_file is not None:
        return _subsets_in(Path(subsets_file).expanduser())

    if len(results) != FULL_SET or results.is_out_of_order:
        return ChosenSubsets({})
    if numbers is not None and max(numbers) != FULL_SET:
        return ChosenSubsets({})
    if source is None:
        return ChosenSubsets({}, notices=[_NO_SUBSETS])
    if "UST_20y" in source.info.names and len(source.info.numbers) == FULL_SET:
        return _standard_subsets(source)
    return ChosenSubsets({})


def _subsets_in(path: Path) -> ChosenSubsets:
    """Return the subsets of a run's subsets file, or the one subset of a stored set or a list."""
    # These readers are slow to load, and most CTEs need none of them.
    from esg_xl.files.formats.subsets import read_subsets
    from esg_xl.files.imports.results.scenario_list import has_sizes_on_top, scenarios_listed_in
    from esg_xl.files.sets.manifest import read_manifest
    from esg_xl.files.sets.suffixes import is_manifest
    from esg_xl.jobs.read import open_source

    members: Sequence[int]
    if path.is_dir() or is_manifest(path):
        info = open_source(path).info if path.is_dir() else read_manifest(path).info
        if not info.attributes.is_numbered:
            problem = f"the files of {path.name} hold no scenario numbers. Give a list of them."
            raise InputError("subsets_file", problem, code="set-not-numbered")
        members = info.numbers
    else:
        table = open_table(path, tab_field=None)
        if has_sizes_on_top(table):
            return ChosenSubsets(read_subsets(path), f"The subsets are from {path.name}.")
        members = scenarios_listed_in(table)
    return ChosenSubsets({len(members): members}, f"The subset is from {path.name}.")


def _standard_subsets(source: ScenarioSource) -> ChosenSubsets:
    """Return the subsets that the Academy's picker takes from a set of 10,000."""
    from esg_xl.jobs.analysis.pick import pick_scenarios
    from esg_xl.models.academy.generator import pick_subsets
    from esg_xl.models.academy.picker import pick
    from esg_xl.models.academy.settings import RULES_SINCE, AcademySettings

    settings = source.info.run
    if not isinstance(settings, AcademySettings):
        ranked = pick_scenarios(source, FULL_SET)
        numbers = np.array(ranked.numbers)
        measures = np.array(ranked.measures)
        lists = {size: pick(numbers, measures, size).tolist() for size in SUBSET_SIZES}
        origin = "The subsets were picked on this set's 20-year rates, by the Academy's rule."
        return ChosenSubsets(lists, origin, ranked.notices)
    pick_at = settings.origins.pick_at
    picked = "for this set's inputs" if pick_at is None else f"on the curve of {pick_at}"
    notices = [] if settings.rules == RULES_SINCE else [_OLD_SUBSETS]
    return ChosenSubsets(pick_subsets(settings), f"The subsets were picked {picked}.", notices)


def subset_evidence(
    results: Amounts,
    numbers: Sequence[int] | None,
    chosen: ChosenSubsets,
    levels: Sequence[float],
    smaller_is_worse: bool,
) -> tuple[dict[str, SubsetEvidence], list[Notice]]:
    """Return the evidence for each column, at CTE 70, CTE 98 and these levels, and any notices."""
    notices = list(chosen.notices)
    if not chosen.lists:
        return {}, notices
    if numbers is None:
        results.refuse_unclear_order()
        numbers = range(1, len(results) + 1)
        text = f"The rows of {results.place} are taken as scenarios 1 to {len(results):,}."
        notices.append(warning("row-order-assumed", text))
    elif max(numbers) != len(numbers):
        text = f"The scenario numbers of {results.place} have gaps, so it may not be a full set."
        notices.append(warning("may-not-be-full-set", text))
    rows_by_size = _rows_of_subsets(results.place, numbers, chosen)

    evidence = {}
    for name, values in results.columns.items():
        by_size: dict[int, dict[float, _Comparison]] = {size: {} for size in rows_by_size}
        for level in sorted({*levels, *_EVIDENCE_LEVELS}):
            whole = tail(values, level, smaller_is_worse=smaller_is_worse).cte
            for size, rows in rows_by_size.items():
                cte = tail(values[rows], level, smaller_is_worse=smaller_is_worse).cte
                by_size[size][level] = _Comparison(cte, whole, smaller_is_worse)
        evidence[name] = SubsetEvidence(name, len(results), by_size, chosen.origin)
    return evidence, notices


def _rows_of_subsets(
    place: str, numbers: Sequence[int], chosen: ChosenSubsets
) -> dict[int, list[int]]:
    """Return where each subset's scenarios are among the results, which must be a larger set's."""
    row_of = {number: row for row, number in enumerate(numbers)}
    advice = "Give the results of the full set that the subset was taken from."
    for size, members in chosen.lists.items():
        missing = next((number for number in members if number not in row_of), None)
        if missing is not None:
            problem = f"lists scenario {missing}, which has no result in {place}. {advice}"
            raise InputError(chosen.field, problem, code="needs-full-set")
        if size == len(numbers):
            problem = f"lists all {size:,} scenarios of {place}. {advice}"
            raise InputError(chosen.field, problem, code="needs-full-set")
    return {size: [row_of[number] for number in members] for size, members in chosen.lists.items()}

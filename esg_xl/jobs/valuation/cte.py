"""The CTE of each column of results, at one or more levels.

Beside it may stand its change since earlier results, the CTEs of subsets, and the rates and wealth
of the tail's scenarios.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from esg_xl.analysis.amounts import parse_levels
from esg_xl.analysis.tail import DEFAULT_LEVEL, Tail, cte_name, level_label, tail
from esg_xl.core.json_types import Json, JsonObject
from esg_xl.core.notices import Notice, warning, without_repeats
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import StrPath, UserValue
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.jobs.valuation.earlier_results import EarlierResults, pair_with_earlier
from esg_xl.jobs.valuation.matching import match_scenarios
from esg_xl.jobs.valuation.subset_evidence import SubsetEvidence, choose_subsets, subset_evidence
from esg_xl.numerics.arrays import Integers
from esg_xl.scenarios.numbering import SUBSET_SIZES
from esg_xl.scenarios.source import ScenarioSource

if TYPE_CHECKING:
    from esg_xl.jobs.valuation.result_paths import ResultPaths

SOUNDS_LIKE_A_GAIN = "sounds-like-a-gain"
MANUAL = (
    "The stochastic reserve rests on the CTE 70 of the scenario reserves (VM-20 section 5, VM-21 "
    "section 4 and VM-22 section 4). You add any other amounts, floors and phase-in that apply."
)

_ROWS_IN_A_TERMINAL = 20
_SMALLEST_SOUND_TAIL = 10  # In a smaller tail the variance is too rough to lean on.
_SMALLEST_WITHOUT_CENTS = 100_000
_GAINS = re.compile(r"surplus|profit|earnings|income|pvfp|pvde", re.IGNORECASE)
_LOSSES = re.compile(r"reserve|defici|loss|negative", re.IGNORECASE)

TailRecord = dict[str, float | dict[int, float]]


@dataclass(frozen=True)
class ColumnCte:
    """The CTE of one column of results at one level, and the figures that it is compared with."""

    column: str
    level: float
    tail: Tail
    mean: float
    earlier: float | None
    """The same CTE of the earlier results, if there are any for this column."""
    first_column: float | None
    """The same CTE of the first column, if there are several columns."""

    @property
    def change(self) -> float | None:
        """How much the CTE has risen since the earlier results."""
        return None if self.earlier is None else self.tail.cte - self.earlier

    @property
    def relative_change(self) -> float | None:
        """The change as a share of the earlier CTE's size."""
        return self.change / abs(self.earlier) if self.change is not None and self.earlier else None

    @property
    def difference(self) -> float | None:
        """How far the CTE is above that of the first column."""
        return None if self.first_column is None else self.tail.cte - self.first_column


@dataclass(frozen=True)
class Tails(Result):
    """The tail of each column of results, at each level."""

    results: Amounts
    smaller_is_worse: bool
    by_level: Mapping[float, Sequence[ColumnCte]]
    numbers: Sequence[int] | None
    """Each row's scenario, if the results or the set show it."""
    doubt: str
    """Why the standard error is not valid for these scenarios, or may not be. Otherwise ""."""
    notices: Sequence[Notice]
    earlier: EarlierResults | None
    subsets: Mapping[str, SubsetEvidence]
    paths: "ResultPaths | None"
    page: StrPath | None = None
    """The page that was written, if any."""
    always_shows_cents: bool = True

    def blocks(self) -> list[Block]:
        tables = [*map(self.table, self.by_level), *self.subset_tables()]
        if self.paths is not None:
            tables += [self.tail_table(cte, brief=True) for cte in self.widest_tails]
        blocks: list[Block] = []
        for table in tables:
            blocks += [table, ""]
        blocks += [self.caveat, MANUAL]
        if self.page is not None:
            blocks.append(f"The page is in {self.page}.")
        return blocks

    def to_json(self) -> JsonObject:
        by_level = {
            level_label(level): {cte.column: self._to_json(cte) for cte in ctes}
            for level, ctes in self.by_level.items()
        }
        return by_level if len(by_level) > 1 else next(iter(by_level.values()))

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    @property
    def name(self) -> str:
        """The name of the measures, such as "CTE 70 and CTE 98"."""
        return " and ".join(map(cte_name, self.by_level))

    @property
    def caveat(self) -> str:
        """How far the standard error can be trusted for these scenarios."""
        return f"The standard error assumes independent scenarios. {self.doubt}".strip()

    @property
    def widest_tails(self) -> Sequence[ColumnCte]:
        """Each column's CTE at the lowest level, whose tail holds those of the other levels."""
        return self.by_level[min(self.by_level)]

    def for_a_page(self) -> "Tails":
        """Return the same tails, whose tables leave the cents off large amounts."""
        return replace(self, always_shows_cents=False)

    def figures(self, cte: ColumnCte) -> dict[str, float | None]:
        """Return a CTE and the figures that go with it, under the names that programs use."""
        figures: dict[str, float | None] = {
            "cte": cte.tail.cte,
            "var": cte.tail.var,
            "standard_error": cte.tail.standard_error,
            "mean": cte.mean,
            "level": cte.level,
            "scenarios": len(self.results),
            "tail_size": cte.tail.size,
        }
        if self.earlier is not None:
            figures["against"] = cte.earlier
            figures["change"] = cte.change
        if cte.difference is not None:
            figures["difference"] = cte.difference
        return figures

    def tail_records(self, cte: ColumnCte) -> list[TailRecord]:
        """Return the tail's scenarios for programs, worst first.

        If there are no scenario numbers, "row" counts the results from 1.
        """
        key = "row" if self.numbers is None else "scenario"
        rows = cte.tail.rows
        values = self.results.columns[cte.column][rows].tolist()
        scenarios = zip(self._labels(rows), values, cte.tail.weights.tolist(), strict=True)
        records: list[TailRecord] = [
            {key: label, "value": value, "weight": weight} for label, value, weight in scenarios
        ]
        if self.paths is not None:
            for record, row in zip(records, rows.tolist(), strict=True):
                record.update(self.paths.of_row(row))
        return records

    def amount(self, column: str, value: float | None) -> Cell:
        """Return an amount in the style that suits the size of its column's results."""
        style = self._style_of(column)
        if style == "exact" and value is not None:
            value = float(f"{value:.6g}")
        return figure(value, style)

    def table(self, level: float) -> Table:
        """Return each column's CTE at one level, with its comparisons, VaR, error and mean."""
        ctes = self.by_level[level]
        name = cte_name(level)
        headings = ["Column", name]
        if len(ctes) > 1:
            headings.append(f"Difference from {ctes[0].column}")
        if self.earlier is not None:
            headings += [f"Earlier {name}", "Change", "In percent"]
        rows = []
        for cte in ctes:
            row = [cte.column, self.amount(cte.column, cte.tail.cte)]
            if len(ctes) > 1:
                row.append("" if cte is ctes[0] else self.amount(cte.column, cte.difference))
            if self.earlier is not None:
                row += [self.amount(cte.column, value) for value in (cte.earlier, cte.change)]
                row.append(figure(cte.relative_change, "rate"))
            others = (cte.tail.var, cte.tail.standard_error, cte.mean)
            rows.append([*row, *(self.amount(cte.column, value) for value in others)])
        worst = "smallest" if self.smaller_is_worse else "largest"
        size = ctes[0].tail.size
        title = f"{name}: the mean of the {size:,.10g} {worst} of {len(self.results):,} results"
        return Table(title, [*headings, "VaR", "Standard error", "Mean"], rows)

    def subset_tables(self) -> list[Table]:
        """Return the subsets' evidence for each column, if there is any."""
        return [evidence.table(self._style_of(name)) for name, evidence in self.subsets.items()]

    def tail_table(self, cte: ColumnCte, brief: bool = False) -> Table:
        """Return the scenarios in one tail. A `brief` table fits a terminal."""
        in_tail = cte.tail.rows
        listed = in_tail[:_ROWS_IN_A_TERMINAL] if brief else in_tail
        values = self.results.columns[cte.column]
        rows = []
        for rank, (row, label) in enumerate(zip(listed, self._labels(listed), strict=True), 1):
            amount = self.amount(cte.column, float(values[row]))
            cells = [figure(rank, "count"), figure(label, "label"), amount]
            if self.paths is not None:
                cells += self.paths.cells(row)
            rows.append(cells)

        title = f"The {cte_name(cte.level)} tail of {cte.column}, worst first"
        headings = ["Rank", "Position" if self.numbers is None else "Scenario", cte.column]
        if self.paths is not None:
            headings += self.paths.headings(brief)
            if brief:
                title += ' ("20y @10" is the 20-year rate at year 10)'
        footnote = ""
        if len(listed) < len(in_tail):
            footnote = (
                f"These are the worst {len(listed)} of {len(in_tail):,}. The page that --out "
                "writes lists them all, and so does --json."
            )
        elif cte.tail.weights[-1] < 1:
            footnote = f"The last scenario has a weight of {cte.tail.weights[-1]:.6g}."
        return Table(title, headings, rows, footnote)

    def _style_of(self, column: str) -> str:
        """Return the style of a column's amounts. Cents would hide results that are ratios."""
        [worst] = [cte.tail for cte in self.widest_tails if cte.column == column]
        size = max(abs(worst.cte), abs(worst.var))
        if 0 < size < 1:
            return "exact"
        return "money" if self.always_shows_cents or size < _SMALLEST_WITHOUT_CENTS else "count"

    def _labels(self, rows: Integers) -> list[int]:
        """Return the scenario number of each of these rows, or else its position from 1."""
        numbers = self.numbers or range(1, len(self.results) + 1)
        return [numbers[row] for row in rows.tolist()]

    def _to_json(self, cte: ColumnCte) -> JsonObject:
        entries: dict[str, Json] = {**self.figures(cte)}
        entries["smaller_is_worse"] = self.smaller_is_worse
        entries["caveat"] = self.caveat
        entries["method"] = MANUAL
        if self.subsets:
            by_size = self.subsets[cte.column].figures(cte.level)
            entries["subsets"] = {str(size): figures for size, figures in by_size.items()}
        if self.paths is not None:
            entries["tail"] = [_record_to_json(record) for record in self.tail_records(cte)]
        return entries


def _record_to_json(record: TailRecord) -> JsonObject:
    """Return a tail scenario's record with its months as text, which JSON's keys must be."""
    entries: dict[str, Json] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            entries[key] = {str(month): amount for month, amount in value.items()}
        else:
            entries[key] = value
    return entries


def tails_of(
    results: Amounts,
    levels: UserValue = DEFAULT_LEVEL,
    *,
    smaller_is_worse: bool = False,
    source: ScenarioSource | None = None,
    against: Amounts | None = None,
    subsets_file: StrPath | None = None,
    subset_numbers: UserValue = None,
) -> Tails:
    """Return the CTE of each column of results, at one level or at each of a list.

    `source` is the set that was run, and `against` holds earlier results. A subset to compare with
    these results is given by `subsets_file` or `subset_numbers`.
    """
    checked_levels = parse_levels(levels)
    notices = list(results.notices)
    earlier = None
    if against is not None:
        earlier = pair_with_earlier(results, against)
        notices += earlier.notices
    by_level = _ctes_by_level(results, checked_levels, earlier, smaller_is_worse)

    numbers: Sequence[int] | None = results.numbers
    paths = None
    doubt = ""
    if source is not None:
        # This loads both models, which a CTE with no set does not need.
        from esg_xl.jobs.valuation.result_paths import paths_of, why_not_independent

        match = match_scenarios(results, source.info)
        numbers = match.numbers
        paths = paths_of(source, match.positions)
        doubt = why_not_independent(source.info)
        notices += [*match.notices, *paths.yearly.info.all_notices()]
    if not doubt and _may_be_picked(len(results), numbers, source):
        doubt = "If these are a picked subset, the standard error is not valid."

    chosen = choose_subsets(results, numbers, source, subsets_file, subset_numbers)
    subsets, subset_notices = subset_evidence(
        results, numbers, chosen, checked_levels, smaller_is_worse
    )
    notices += subset_notices
    for ctes in by_level.values():
        notices += _thin_tail_warning(ctes[0])
    if not smaller_is_worse:
        notices += _gain_warnings(list(results.columns))
    return Tails(
        results=results,
        smaller_is_worse=smaller_is_worse,
        by_level=by_level,
        numbers=numbers,
        doubt=doubt,
        notices=without_repeats(notices),
        earlier=earlier,
        subsets=subsets,
        paths=paths,
    )


def _ctes_by_level(
    results: Amounts,
    levels: Sequence[float],
    earlier: EarlierResults | None,
    smaller_is_worse: bool,
) -> dict[float, list[ColumnCte]]:
    earlier_columns = {} if earlier is None else earlier.by_column
    by_level: dict[float, list[ColumnCte]] = {level: [] for level in levels}
    for name, values in results.columns.items():
        mean = math.fsum(values.tolist()) / len(values)
        for level, ctes in by_level.items():
            worst = tail(values, level, smaller_is_worse=smaller_is_worse)
            before = None
            if name in earlier_columns:
                before = tail(earlier_columns[name], level, smaller_is_worse=smaller_is_worse).cte
            first_tail = ctes[0].tail if ctes else worst
            first_column = first_tail.cte if len(results.columns) > 1 else None
            ctes.append(ColumnCte(name, level, worst, mean, before, first_column))
    return by_level


# How far the figures can be trusted


def _thin_tail_warning(cte: ColumnCte) -> Iterator[Notice]:
    name = cte_name(cte.level)
    size = cte.tail.size
    advice = "Use more scenarios before you rely on it."
    if size <= 1:
        text = f"The {name} is only the one worst result, so it has no standard error. {advice}"
        yield warning("no-standard-error", text)
    elif size < _SMALLEST_SOUND_TAIL:
        text = f"The {name} rests on only {size:.10g} results, so it is a rough estimate. {advice}"
        yield warning("small-tail", text)


def _gain_warnings(columns: Sequence[str]) -> Iterator[Notice]:
    for name in columns:
        if _GAINS.search(name) and not _LOSSES.search(name):
            yield warning(
                SOUNDS_LIKE_A_GAIN,
                f"The largest results are taken as the worst, but {name} sounds like a gain.",
                advice="If it is a gain, add --smaller-is-worse.",
            )


def _may_be_picked(
    count: int, numbers: Sequence[int] | None, source: ScenarioSource | None
) -> bool:
    """Return whether results skip scenario numbers, or are as many as a standard subset has."""
    if numbers is not None and max(numbers) != count:
        return True
    return count in SUBSET_SIZES and (source is None or source.info.run is None)

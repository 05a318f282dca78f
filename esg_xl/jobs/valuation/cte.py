"""The CTE of each column of results.

Given the set that was run, the result also has the rates and wealth of the tail's scenarios. Given
results for all 10,000 scenarios, it has each standard subset's CTE beside the whole, which is
evidence that VM-20 asks for.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from esg_xl.analysis.amounts import parse_level
from esg_xl.analysis.survey import year_ends
from esg_xl.analysis.tail import DEFAULT_LEVEL, Tail, tail
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject
from esg_xl.core.notices import Notice, warning, without_repeats
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import StrPath, UserValue
from esg_xl.files.formats.subsets import Subsets, read_subsets
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.jobs.analysis.pick import pick_scenarios
from esg_xl.jobs.analysis.stats import headline
from esg_xl.jobs.valuation.matching import match_scenarios
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.picker import pick
from esg_xl.models.academy.release_0_1 import subset_size
from esg_xl.models.academy.settings import RULES_SINCE, AcademySettings
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.numerics.arrays import Integers
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title

SOUNDS_LIKE_A_GAIN = "sounds-like-a-gain"
SMALLER_IS_WORSE_ADVICE = "add --smaller-is-worse"
"""The advice in that warning. The workbook names a cell in its place."""

_ROWS_IN_A_TERMINAL = 20
_YEARS_LISTED = (1, 10, 30)
_SMALLEST_SOUND_TAIL = 10  # In a smaller tail the variance is too rough to lean on.
_GAINS = re.compile(r"surplus|profit|earnings|income|pvfp|pvde", re.IGNORECASE)
_LOSSES = re.compile(r"reserve|defici|loss|negative", re.IGNORECASE)

_NO_SUBSETS = warning(
    "subsets-unknown",
    "To see each standard subset's CTE beside the whole, add --set or --subsets-file: the subsets "
    "depend on the starting curve.",
)
_OLD_SUBSETS = warning(
    "subsets-ranked-wrongly",
    "The subsets shown are not those in this set's own subsets file, which an earlier esg-xl "
    "ranked the wrong way round. If you ran those, add --subsets-file.",
)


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


@dataclass(frozen=True)
class SubsetEvidence:
    """The CTE of one column over all 10,000 scenarios, and over each standard subset."""

    whole: float
    by_size: Mapping[int, float]
    origin: str
    """Where the subsets came from, in words that follow "The subsets are"."""

    def figures(self) -> dict[int, dict[str, float | None]]:
        """Return each subset's CTE and its difference from the whole, by the subset's size."""
        figures: dict[int, dict[str, float | None]] = {}
        for size, cte in self.by_size.items():
            difference = cte - self.whole
            share = difference / abs(self.whole) if self.whole != 0 else None
            figures[size] = {"cte": cte, "difference": difference, "share": share}
        return figures

    def table(self, column: str, cte_name: str) -> Table:
        """Return the whole and the subsets as a table."""
        rows: list[list[Cell]] = [[figure(FULL_SET, "count"), figure(self.whole, "money"), "", ""]]
        for size, subset in self.figures().items():
            amounts = [figure(subset["cte"], "money"), figure(subset["difference"], "money")]
            rows.append([figure(size, "count"), *amounts, figure(subset["share"], "rate")])
        headings = ["Scenarios", cte_name, "Difference", "As a share"]
        title = f"The standard subsets beside the whole, for {column}"
        return Table(title, headings, rows, f"The subsets are {self.origin}.")


@dataclass(frozen=True)
class TailScenario:
    """One of the scenarios in a tail."""

    row: int
    """Its position among the results, from 0."""
    number: int | None
    value: float
    weight: float


@dataclass(frozen=True)
class Tails(Result):
    """The tail of each column of results, at one level."""

    results: Amounts
    level: float
    smaller_is_worse: bool
    by_column: Mapping[str, Tail]
    numbers: Sequence[int] | None
    """Each row's scenario, if the results or the set show it."""
    caveat: str
    """How far the standard error can be trusted for these scenarios."""
    notices: Sequence[Notice]
    paths: ResultPaths | None = None
    subsets: Mapping[str, SubsetEvidence] = field(default_factory=dict)
    page: StrPath | None = None
    """The page that was written, if any."""

    def blocks(self) -> list[Block]:
        tables = self.subset_tables()
        if self.paths is not None:
            tables += [self.tail_table(column, brief=True) for column in self.by_column]
        blocks: list[Block] = [self.table()]
        for table in tables:
            blocks += ["", table]
        if self.page is not None:
            blocks += ["", f"The page is in {self.page}."]
        return blocks

    def to_json(self) -> JsonObject:
        return {column: self._column_to_json(column) for column in self.by_column}

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    @property
    def name(self) -> str:
        """The measure's name, such as "CTE 70"."""
        return f"CTE {100 * self.level:.10g}"

    def figures(self, column: str) -> dict[str, float]:
        """Return one column's CTE and the figures that go with it, under the names programs use."""
        column_tail = self.by_column[column]
        return {
            "cte": column_tail.cte,
            "var": column_tail.var,
            "standard_error": column_tail.standard_error,
            "mean": math.fsum(self.results.columns[column]) / len(self.results),
            "level": self.level,
            "scenarios": len(self.results),
            "tail_size": column_tail.size,
        }

    def tail_records(self, column: str) -> list[dict[str, float | dict[int, float]]]:
        """Return the tail's scenarios for programs, worst first.

        If there are no scenario numbers, "row" counts the results from 1.
        """
        records = []
        for scenario in self._scenarios_in_tail(column):
            record: dict[str, float | dict[int, float]] = {}
            if scenario.number is None:
                record["row"] = scenario.row + 1
            else:
                record["scenario"] = scenario.number
            record["value"] = scenario.value
            record["weight"] = scenario.weight
            if self.paths is not None:
                record.update(self.paths.of_row(scenario.row))
            records.append(record)
        return records

    def amount(self, column: str, value: float) -> Cell:
        """Return an amount to the cent, unless the results are ratios that this would hide."""
        column_tail = self.by_column[column]
        if 0 < max(abs(column_tail.cte), abs(column_tail.var)) < 1:
            return figure(float(f"{value:.6g}"), "exact")
        return figure(value, "money")

    def table(self) -> Table:
        """Return the CTE, VaR, standard error and mean of each column."""
        rows: list[list[Cell]] = []
        for column in self.by_column:
            figures = self.figures(column)
            amounts = [figures[key] for key in ("cte", "var", "standard_error", "mean")]
            rows.append([column, *(self.amount(column, amount) for amount in amounts)])
        size = next(iter(self.by_column.values())).size
        worst = "smallest" if self.smaller_is_worse else "largest"
        title = (
            f"{self.name}: the mean of the {size:,.10g} {worst} of {len(self.results):,} results"
        )
        headings = ["Column", self.name, "VaR", "Standard error", "Mean"]
        return Table(title, headings, rows, self.caveat)

    def subset_tables(self) -> list[Table]:
        """Return the subsets' evidence for each column, if there is any."""
        return [evidence.table(column, self.name) for column, evidence in self.subsets.items()]

    def tail_table(self, column: str, brief: bool = False) -> Table:
        """Return the scenarios in one column's tail. A `brief` table fits a terminal."""
        scenarios = self._scenarios_in_tail(column)
        listed = scenarios[:_ROWS_IN_A_TERMINAL] if brief else scenarios
        rows = []
        for rank, scenario in enumerate(listed, 1):
            label = scenario.row + 1 if scenario.number is None else scenario.number
            amount = self.amount(column, scenario.value)
            cells = [figure(rank, "count"), figure(label, "label"), amount]
            if self.paths is not None:
                cells += self.paths.cells(scenario.row)
            rows.append(cells)

        title = f"The tail of {column}, worst first"
        headings = ["Rank", "Position" if self.numbers is None else "Scenario", column]
        if self.paths is not None:
            headings += self.paths.headings(brief)
            if brief:
                title += ", with rates and wealth @ each year"
        footnote = ""
        if len(listed) < len(scenarios):
            footnote = (
                f"These are the worst {len(listed)} of {len(scenarios):,}. --out or --json lists "
                "all."
            )
        elif scenarios[-1].weight < 1:
            footnote = f"The last has a weight of {scenarios[-1].weight:.6g}."
        return Table(title, headings, rows, footnote)

    def _scenarios_in_tail(self, column: str) -> list[TailScenario]:
        column_tail = self.by_column[column]
        values = self.results.columns[column]
        scenarios = []
        for row, weight in zip(column_tail.rows.tolist(), column_tail.weights, strict=True):
            number = None if self.numbers is None else self.numbers[row]
            scenarios.append(TailScenario(row, number, float(values[row]), float(weight)))
        return scenarios

    def _column_to_json(self, column: str) -> JsonObject:
        entries: dict[str, Json] = {**self.figures(column)}
        entries["smaller_is_worse"] = self.smaller_is_worse
        entries["caveat"] = self.caveat
        if self.subsets:
            by_size = self.subsets[column].figures()
            entries["subsets"] = {str(size): figures for size, figures in by_size.items()}
        if self.paths is not None:
            entries["tail"] = [_record_to_json(record) for record in self.tail_records(column)]
        return entries


def _record_to_json(record: Mapping[str, float | dict[int, float]]) -> JsonObject:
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
    level: UserValue = DEFAULT_LEVEL,
    *,
    smaller_is_worse: bool = False,
    source: ScenarioSource | None = None,
    subsets_file: StrPath | None = None,
) -> Tails:
    """Return the CTE of each column of results. `source` is the set that was run."""
    checked_level = parse_level(level)
    by_column = {
        name: tail(values, checked_level, smaller_is_worse=smaller_is_worse)
        for name, values in results.columns.items()
    }
    notices = list(results.notices)

    numbers: Sequence[int] | None = results.numbers
    paths = None
    if source is not None:
        match = match_scenarios(results, source.info)
        numbers = match.numbers
        paths = ResultPaths(_main_series_by_year(source), np.array(match.positions))
        notices += [*match.notices, *paths.yearly.info.all_notices()]

    chosen = _choose_subsets(results, numbers, source, subsets_file)
    notices += chosen.notices
    subsets = _subset_evidence(results, numbers, chosen, checked_level, smaller_is_worse)

    notices += _thin_tail_warning(next(iter(by_column.values())).size)
    if not smaller_is_worse:
        notices += _gain_warnings(list(by_column))
    return Tails(
        results=results,
        level=checked_level,
        smaller_is_worse=smaller_is_worse,
        by_column=by_column,
        numbers=numbers,
        caveat=_caveat(len(results), numbers, None if source is None else source.info),
        notices=without_repeats(notices),
        paths=paths,
        subsets=subsets,
    )


def _main_series_by_year(source: ScenarioSource) -> HeldSet:
    """Return two of a set's main rates and its first fund, at the end of each year."""
    info = source.info
    main_series = headline(info)
    rates = [name for name in main_series if info.is_rate(name)]
    chosen = [*rates[:2], *info.funds[:1]]
    return source.only(chosen or main_series).load(year_ends(info))


# The standard subsets


@dataclass(frozen=True)
class _ChosenSubsets:
    """The subsets to show beside the whole. There may be none."""

    lists: Subsets
    origin: str = ""
    notices: Sequence[Notice] = ()


def _choose_subsets(
    results: Amounts,
    numbers: Sequence[int] | None,
    source: ScenarioSource | None,
    subsets_file: StrPath | None,
) -> _ChosenSubsets:
    """Return the subsets from the user's file, or else those of the set that was run."""
    if numbers is None:
        is_full_set = len(results) == FULL_SET and not results.is_out_of_order
    else:
        is_full_set = len(numbers) == max(numbers) == FULL_SET
    if subsets_file is not None:
        if not is_full_set:
            raise InputError(
                "subsets_file",
                f"needs results for scenarios 1 to {FULL_SET:,}, numbered or in order. Leave it "
                "out.",
                code="needs-full-set",
            )
        notices = []
        if numbers is None:
            text = f"The rows of {results.place} are taken as scenarios 1 to {FULL_SET:,}."
            notices.append(warning("row-order-assumed", text))
        origin = f"those of {Path(subsets_file).name}"
        return _ChosenSubsets(read_subsets(subsets_file), origin, notices)
    if not is_full_set:
        return _ChosenSubsets({})
    if source is None:
        return _ChosenSubsets({}, notices=[_NO_SUBSETS])
    if "UST_20y" in source.info.names and len(source.info.numbers) == FULL_SET:
        return _standard_subsets(source)
    return _ChosenSubsets({})


def _standard_subsets(source: ScenarioSource) -> _ChosenSubsets:
    """Return the subsets that the Academy's picker takes from a set of 10,000."""
    settings = source.info.run
    if not isinstance(settings, AcademySettings):
        ranked = pick_scenarios(source, FULL_SET)
        numbers = np.array(ranked.numbers)
        measures = np.array(ranked.measures)
        lists = {size: tuple(pick(numbers, measures, size).tolist()) for size in SUBSET_SIZES}
        return _ChosenSubsets(lists, "picked on this set's 20-year rates", ranked.notices)
    pick_at = settings.origins.pick_at
    origin = "picked for this set's inputs" if pick_at is None else f"picked at {pick_at}"
    notices = [] if settings.rules == RULES_SINCE else [_OLD_SUBSETS]
    return _ChosenSubsets(pick_subsets(settings), origin, notices)


def _subset_evidence(
    results: Amounts,
    numbers: Sequence[int] | None,
    chosen: _ChosenSubsets,
    level: float,
    smaller_is_worse: bool,
) -> dict[str, SubsetEvidence]:
    """Return the CTE of the whole and of each subset, by column."""
    if not chosen.lists:
        return {}
    evidence = {}
    for name, values in results.columns.items():
        in_scenario_order = values if numbers is None else values[np.argsort(numbers)]
        by_size = {}
        for size, members in chosen.lists.items():
            subset = in_scenario_order[np.array(members) - 1]
            by_size[size] = tail(subset, level, smaller_is_worse=smaller_is_worse).cte
        whole = tail(values, level, smaller_is_worse=smaller_is_worse).cte
        evidence[name] = SubsetEvidence(whole, by_size, chosen.origin)
    return evidence


# How far the figures can be trusted


def _thin_tail_warning(size: float) -> Iterator[Notice]:
    advice = "Use more scenarios or a lower level."
    if size <= 1:
        text = f"The tail is the one worst result, so it has no standard error. {advice}"
        yield warning("no-standard-error", text)
    elif size < _SMALLEST_SOUND_TAIL:
        text = f"The tail has only {size:.10g} results, so its standard error is rough. {advice}"
        yield warning("small-tail", text)


def _gain_warnings(columns: Sequence[str]) -> Iterator[Notice]:
    for name in columns:
        if _GAINS.search(name) and not _LOSSES.search(name):
            yield warning(
                SOUNDS_LIKE_A_GAIN,
                f"Larger is taken as worse, but {name} sounds like a gain. If so, "
                f"{SMALLER_IS_WORSE_ADVICE}.",
            )


def _caveat(count: int, numbers: Sequence[int] | None, info: SetInfo | None) -> str:
    """Return what the standard error assumes, and whether these scenarios meet that."""
    assumption = "The standard error assumes independent scenarios."
    consequence = "so it does not measure the gap from the whole set."
    run = None if info is None else info.run
    if run is not None and run.fixed_paths is not None:
        return f"{assumption} These are prescribed paths, not random ones, so it means nothing."
    if info is not None and _is_picked(info):
        return f"{assumption} This is a picked subset, whose scenarios are not, {consequence}"
    if isinstance(run, FsmSettings) and run.sampling == "latin":
        return f"{assumption} A Latin hypercube's are not, so it is likely too large."
    skips_scenarios = numbers is not None and max(numbers) != count
    has_the_size_of_a_subset = run is None and count in SUBSET_SIZES
    if skips_scenarios or has_the_size_of_a_subset:
        return f"{assumption} If these are a picked subset they are not, {consequence}"
    return assumption


def _is_picked(info: SetInfo) -> bool:
    """Return whether a set is a subset, picked by the generator or afterwards by `pick`."""
    run = info.run
    if isinstance(run, AcademySettings):
        return subset_size(run) is not None or list(run.numbers) != list(info.numbers)
    if isinstance(run, FsmSettings):
        return list(range(1, run.iterations + 1)) != list(info.numbers)
    return False

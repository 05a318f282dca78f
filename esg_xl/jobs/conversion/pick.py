"""The `pick` job: choose a subset of a set, by its paths or by the user's results, and write it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, warning, without_repeats
from esg_xl.core.result import Block, Result
from esg_xl.core.values import StrPath, parse_choice, parse_whole
from esg_xl.files.sets.goes_set import GoesSet
from esg_xl.files.tables.reading import CellTable
from esg_xl.jobs.analysis.pick import Picked, pick_scenarios
from esg_xl.jobs.conversion.convert import (
    checked_output,
    chosen_numbers,
    plan_conversion,
    write_conversion,
)
from esg_xl.jobs.conversion.options import ConvertInputs, PickInputs
from esg_xl.jobs.conversion.start import goes_table_of, with_checked_start
from esg_xl.jobs.options import Inputs
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import WrittenSet
from esg_xl.models.academy.picker import HORIZON, pick
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.numbering import MOST_SCENARIOS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

if TYPE_CHECKING:
    from esg_xl.files.imports.results.amounts import Amounts

_GOES_SERIES_TO_RANK_ON = {"rates": "UST_20y", "equity": "US"}


@dataclass(frozen=True)
class PickedSubset(Result):
    """The scenarios that were picked, and their files if they were written."""

    picked: Picked
    written: WrittenSet | None
    notices: Sequence[Notice]

    def blocks(self) -> Sequence[Block]:
        return self.picked.blocks()

    def to_json(self) -> Json:
        if self.written is None:
            return {"numbers": self.picked.numbers}
        return {"numbers": self.picked.numbers, "written": self.written.to_json()}

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


def pick_subset(
    source: ScenarioSource,
    how: PickInputs,
    inputs: ConvertInputs,
    output_inputs: OutputInputs,
    out: StrPath | None,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> PickedSubset:
    """Pick a subset, and write it as `convert` would if `out` names a folder.

    The scenarios are ranked on the set as it is stored, whatever is chosen for writing.
    """
    among = chosen_numbers(inputs)
    results = _results_to_rank_on(how)
    if out is None:
        used = replace(inputs, numbers=None, numbers_from=None)
        if goes_table_of(source) is not None:
            source = with_checked_start(source, inputs)
            used = replace(used, start=None, history=None)
        ignored = _ignored_without_out(used, output_inputs, overwrite)
        picked = _pick(source, how, results, among, progress)
        return PickedSubset(picked, None, without_repeats([*ignored, *picked.notices]))

    conversion = plan_conversion(source, inputs)
    source = conversion.source
    is_uncounted = isinstance(source, GoesSet) and not source.is_counted
    most = MOST_SCENARIOS if is_uncounted else len(source.info.numbers)
    size = parse_whole(how.size, "size", 1, len(among) if among else most)
    # Any scenarios of the right count will do for the checks on the folder.
    trial = replace(conversion, numbers=source.info.numbers[:size])
    output = checked_output(trial, output_inputs, out, overwrite)
    if is_uncounted and results is not None:
        # The results usually list the file's own scenarios, and then one pass is enough.
        likely_numbers = sorted(results.numbers or range(1, len(results) + 1))
        likely = _pick_by_results(replace(source.info, numbers=likely_numbers), how, results, among)
        conversion = conversion.with_extract(likely.numbers, progress)
    picked = _pick(source, how, results, among, progress)
    conversion = replace(conversion, numbers=picked.numbers, picked_by=picked.method)
    written = write_conversion(conversion, output, out, overwrite, inputs, progress)
    return PickedSubset(picked, written, without_repeats([*picked.notices, *written.all_notices()]))


def _ignored_without_out(inputs: Inputs, output_inputs: Inputs, overwrite: bool) -> list[Notice]:
    flags = [
        option.flag
        for table in (inputs, output_inputs)
        for option in table.options()
        if option.name in table.given()
    ]
    if overwrite:
        flags.append("--overwrite")
    return [
        warning("input-not-used", f"{flag} is ignored without --out, because no files are written.")
        for flag in flags
    ]


def _results_to_rank_on(how: PickInputs) -> "Amounts | None":
    """Return the one column of results that the user ranks on, or None if there is none."""
    if how.by_results is None:
        for name in ("column", "tab"):
            if name in how.given():
                problem = "says where to find the results to rank on, but no results are given."
                raise InputError(
                    name, problem, code="needs-other-input", advice="Add --by-results."
                )
        return None
    if how.by is not None:
        problem = "each says what to rank the scenarios on. Give only one of them."
        raise InputError("by and by_results", problem, code="conflicting-inputs")

    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.files.imports.results.opening import open_table

    columns = [] if how.column is None else [how.column]
    table = how.by_results
    if not isinstance(table, CellTable):
        table = open_table(table, how.tab, columns=columns)
    results = results_in(table, columns)
    if len(results.columns) > 1:
        raise InputError(
            results.place,
            f"has several columns of results: {', '.join(results.columns)}.",
            code="several-columns",
            advice="Choose one with --column.",
        )
    return results


def _pick(
    source: ScenarioSource,
    how: PickInputs,
    results: "Amounts | None",
    among: Sequence[int] | None,
    progress: Progress | None,
) -> Picked:
    if results is not None:
        if isinstance(source, GoesSet):
            source = source.counted(progress)
        return _pick_by_results(source.info, how, results, among)
    by = parse_choice("rates" if how.by is None else how.by, "by", _GOES_SERIES_TO_RANK_ON)
    if isinstance(source, GoesSet):
        parse_whole(how.size, "size", 1, MOST_SCENARIOS)  # Before the wait.
        source = _paths_to_rank_on(source, _GOES_SERIES_TO_RANK_ON[by], progress)
        progress = None  # What is left takes a moment.
    return pick_scenarios(source, how.size, by, among, progress)


def _paths_to_rank_on(goes: GoesSet, series: str, progress: Progress | None) -> ScenarioSource:
    """Read what the ranking needs of one series, in the pass that counts the scenarios."""
    if series not in goes.info.names:
        return goes.counted(progress)  # The ranking refuses it.
    months = goes.info.months
    last_month = next((month for month in months if month >= HORIZON), months[-1])
    return goes.only([series]).shortened(months.index(last_month) + 1).extract(None, progress)


def _pick_by_results(
    info: SetInfo, how: PickInputs, results: "Amounts", among: Sequence[int] | None
) -> Picked:
    """Rank on a column of the user's, by the Academy's rule: high to low, ties by number."""
    from esg_xl.jobs.valuation.matching import match_scenarios

    ((column, values),) = results.columns.items()
    match = match_scenarios(results, info)
    # A set whose files hold no numbers is counted from 1, whatever numbers the results have.
    numbers_in_set = [info.numbers[position] for position in match.positions]
    by_number = dict(zip(numbers_in_set, values.tolist(), strict=True))
    candidates = among or info.numbers
    for number in candidates:
        if number not in by_number:
            problem = (
                f"has no result for scenario {number}. To be ranked, each of the "
                f"{len(candidates):,} scenarios needs one."
            )
            raise InputError(results.place, problem, code="result-missing")
    size = parse_whole(how.size, "size", 1, len(candidates))
    measures = np.array([by_number[number] for number in candidates])
    numbers = pick(np.array(candidates), measures, size).tolist()
    return Picked(
        numbers=numbers,
        measures=[by_number[number] for number in numbers],
        notices=[*info.all_notices(), *results.notices, *match.notices],
        method=f"{size:,} of {len(candidates):,}, ranked on the user's {column}",
    )

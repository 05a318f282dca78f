"""Compare two sets cell by cell, whatever formats they are in.

First each scenario of one set is paired with a scenario of the other. Then their values are
compared, a chunk at a time.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import asdict, dataclass, replace

import numpy as np

from esg_xl.analysis.differences import Differences
from esg_xl.analysis.pairing import NOT_FOUND, find_rows, rows_alike
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, note, notes_among, warning, warnings_among, without_repeats
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import UserValue, parse_number
from esg_xl.files.sets.stored import StoredSet, file_changed
from esg_xl.jobs.models import corrections_of
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.rebuilt import drift, never_held
from esg_xl.scenarios.series import HEADLINE_SERIES
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

# About this many months of a path are enough to tell it from any other path.
_MONTHS_TO_RECOGNISE = 12
_HEADINGS = ("Series", "Cells", "Differ", "Beyond", "Largest", "At", "First beyond tolerance")


@dataclass(frozen=True)
class Comparison(Result):
    """How two sets differ."""

    series: Sequence[Differences]
    tolerance: float
    mismatches: Sequence[str]
    """Sentences on differences of shape or kind. With any of them, the sets do not agree."""
    notices: Sequence[Notice]
    drifting: Sequence[str] = ()
    """The funds that were rebuilt from rounded returns, and may differ by that rounding too."""

    @property
    def ok(self) -> bool:
        """Whether the sets have the same shape, and all their values are within the tolerance."""
        return not self.mismatches and not any(series.beyond for series in self.series)

    @property
    def warnings(self) -> list[Notice]:
        """The notices that are warnings."""
        return warnings_among(self.notices)

    def verdict(self) -> str:
        """Return one sentence that says whether the sets agree."""
        cells = sum(series.cells for series in self.series)
        differing = sum(series.differing for series in self.series)
        beyond = sum(series.beyond for series in self.series)
        agreement = "agree" if self.ok else "do not agree"
        tolerance = f"{self.tolerance:.10g}"
        if self.drifting:
            tolerance += f" (for {', '.join(self.drifting)}, more is allowed for rounded returns)"
        return (
            f"The sets {agreement}: of {cells:,} values compared, {differing:,} differ, "
            f"{beyond:,} by more than {tolerance}."
        )

    def table(self) -> Table:
        """Return a table with a row for each series."""
        return Table("Comparison", _HEADINGS, [self._table_row(series) for series in self.series])

    def _table_row(self, series: Differences) -> list[Cell]:
        largest_at = ""
        if series.differing:
            largest_at = f"scenario {series.largest_scenario}, month {series.largest_month}"
        first_beyond = ""
        if series.beyond:
            first_beyond = (
                f"scenario {series.first_scenario}, month {series.first_month}: "
                f"{series.first_a} v {series.first_b}"
            )
        counts = [figure(n, "count") for n in (series.cells, series.differing, series.beyond)]
        return [series.series, *counts, self._largest_cell(series), largest_at, first_beyond]

    def _largest_cell(self, series: Differences) -> Cell:
        """Return the largest difference to four digits, or as many as show that it is too large."""
        rounded = float(f"{series.largest:.4g}")
        if not series.beyond or rounded > self.tolerance:
            return figure(rounded, "exact")
        # It is text, so that no cell's format can round it.
        texts = (f"{series.largest:.{digits}g}" for digits in range(5, 17))
        return next((text for text in texts if float(text) > self.tolerance), repr(series.largest))

    def blocks(self) -> Sequence[Block]:
        return [self.table(), *self.mismatches, self.verdict()]

    def to_json(self) -> Json:
        return {
            "ok": self.ok,
            "verdict": self.verdict(),
            "series": [asdict(series) for series in self.series],
            "tolerance": self.tolerance,
            "mismatches": self.mismatches,
            "warnings": self.warnings,
            "drifting": self.drifting,
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    def has_failed(self) -> bool:
        return not self.ok


def compare_sets(
    a: ScenarioSource,
    b: ScenarioSource,
    tolerance: UserValue = None,
    progress: Progress | None = None,
) -> Comparison:
    """Compare two sets. The default tolerance is one unit in the last digit of the coarser set."""
    comparison = _compare(a, b, tolerance, progress)
    notices = list(comparison.notices)
    if _are_one_set(a, b):
        text = "You have compared a set with itself, so the agreement proves nothing."
        notices.append(warning("same-set", text))
    if a.info.rates != b.info.rates:
        text = "Files that do not state their kind of rates are read as bond yields."
        advice = "If they hold spot rates, add --set-rates spot."
        notices.append(note("rates-kind-assumed", text, advice))
    if not comparison.ok:
        for which, info in (("first", a.info), ("second", b.info)):
            for correction in corrections_of(info):
                text = f"The {which} set was made before a correction to esg-xl. {correction}"
                notices.append(warning(correction.code, text))
    return replace(comparison, notices=notices)


def _compare(
    a: ScenarioSource, b: ScenarioSource, typed_tolerance: UserValue, progress: Progress | None
) -> Comparison:
    """Compare the series, months and scenarios that both sets have, and list what only one has."""
    digits = [source.info.digits for source in (a, b) if source.info.digits]
    rounding_unit = 10.0 ** -min(digits) if digits else 0.0
    tolerance = rounding_unit if typed_tolerance is None else _parse_tolerance(typed_tolerance)
    mismatches = list(_mismatches(a.info, b.info))
    notices = list(
        without_repeats([*_file_notices(a), *_file_notices(b), *_omitted_series(a.info, b.info)])
    )
    names = [name for name in a.info.names if name in b.info.names]
    months = [month for month in a.info.months if month in b.info.months]
    series = [Differences(name) for name in names]
    if not names or not months:
        return Comparison(series, tolerance, mismatches or ["The sets share no series."], notices)

    key_series = next((name for name in HEADLINE_SERIES if name in names), names[0])
    pairs = _pair_scenarios(a, b, key_series, months, 1.5 * max(tolerance, rounding_unit, 1e-12))
    if pairs.mismatch:
        mismatches.append(pairs.mismatch)
    if pairs.notice is not None:
        notices.append(pairs.notice)
    if pairs.numbers is not None:
        a_numbers, b_numbers = pairs.numbers
        if not a_numbers:
            return Comparison(series, tolerance, mismatches, notices)
        a = a.only(names).select(a_numbers)
        b = b.only(names).select(b_numbers)
    allows_drift = typed_tolerance is None
    drifting = _compare_values(a, b, series, months, tolerance, allows_drift, progress)
    return Comparison(series, tolerance, mismatches, notices, drifting)


def _parse_tolerance(typed: UserValue) -> float:
    tolerance = parse_number(typed, "tolerance")
    if tolerance < 0:
        problem = "is negative. Use 0 or more, like 0.00001."
        raise InputError("tolerance", problem, code="out-of-range")
    return tolerance


def _compare_values(
    a: ScenarioSource,
    b: ScenarioSource,
    series: Sequence[Differences],
    months: Sequence[int],
    tolerance: float,
    allows_drift: bool,
    progress: Progress | None,
) -> list[str]:
    """Compare two sets row by row, and add what differs to `series`.

    Return the funds whose tolerance was widened by the drift of rounded returns.
    """
    names = [differences.series for differences in series]
    a_columns = _columns(a.info, months)
    b_columns = _columns(b.info, months)
    size = min(a.chunk_size(), b.chunk_size())
    total = min(len(a.info.numbers), len(b.info.numbers))
    done = 0
    drifting = set()
    with (
        closing(a.chunks(names, size=size)) as a_chunks,
        closing(b.chunks(names, size=size)) as b_chunks,
    ):
        for a_chunk, b_chunk in zip(a_chunks, b_chunks, strict=False):
            rows = min(len(a_chunk.numbers), len(b_chunk.numbers))
            numbers = a_chunk.numbers if a.info.attributes.is_numbered else b_chunk.numbers
            for name, differences in zip(names, series, strict=True):
                a_values = a_chunk.series[name][:rows]
                b_values = b_chunk.series[name][:rows]
                allowed = np.array(tolerance)
                sides = ((a.info, a_values, a_columns), (b.info, b_values, b_columns))
                for info, values, columns in sides:
                    most_drift = drift(info, name, values) if allows_drift else None
                    if most_drift is not None:
                        allowed = allowed + most_drift[:, columns]
                        drifting.add(name)
                differences.add(
                    a_values[:, a_columns], b_values[:, b_columns], numbers, months, allowed
                )
            done += rows
            if progress:
                progress(done, total)
        if len(a.info.numbers) == len(b.info.numbers):
            next(b_chunks, None)  # Lets the second set check that nothing follows.
    return [name for name in names if name in drifting]


def _columns(info: SetInfo, months: Sequence[int]) -> slice | list[int]:
    """Return the columns of these months. All of a set's columns are a slice, to save a copy."""
    if len(months) == len(info.months):
        return slice(None)
    return [info.column(month) for month in months]


def _are_one_set(a: ScenarioSource, b: ScenarioSource) -> bool:
    a_files = {path.resolve() for path in a.info.read_paths}
    b_files = {path.resolve() for path in b.info.read_paths}
    return a is b or (bool(a_files) and a_files == b_files)


def _file_notices(source: ScenarioSource) -> Iterator[Notice]:
    """Yield a set's own notices, and warnings of its files that are changed or not compared."""
    info = source.info
    yield from info.all_notices()
    if not isinstance(source, StoredSet) or source.manifest is None:
        return
    for name in source.changed_files():
        yield file_changed(name)
    read = {path.name for path in info.read_paths}
    # A .txt file lists subsets, and holds no scenario's values.
    unread = [n for n in source.manifest.files if n not in read and not n.endswith(".txt")]
    if unread and len(read) > 1:
        text = f"These files in {info.read_from} were not compared: {', '.join(unread)}."
        yield warning("files-not-compared", text)


def _omitted_series(a: SetInfo, b: SetInfo) -> Iterator[Notice]:
    """Yield warnings of series that one set lacks only because its format has no place for them."""
    for ours, theirs in ((a, b), (b, a)):
        omitted = [n for n in ours.names if n not in theirs.names and n in never_held(theirs)]
        if omitted:
            listed = ", ".join(omitted)
            text = f"One set's format omits these series, which were not compared: {listed}."
            yield warning("series-not-compared", text)


def _mismatches(a: SetInfo, b: SetInfo) -> Iterator[str]:
    """Yield a sentence for each difference in two sets' series, months or kind of rates."""
    for which, ours, theirs in (("first", a, b), ("second", b, a)):
        accounted_for = {*theirs.names, *never_held(theirs)}
        extra = [name for name in ours.names if name not in accounted_for]
        if extra:
            yield f"Only the {which} set has {', '.join(extra)}."
    if list(a.months) != list(b.months):
        yield (
            f"The first set has {len(a.months)} dates to month {a.months[-1]}, and the second has "
            f"{len(b.months)} dates to month {b.months[-1]}. Only the dates in both are compared."
        )
    if a.rates != b.rates:
        yield (f"The first set is read as {a.rates} rates and the second as {b.rates} rates.")


@dataclass(frozen=True)
class _Pairs:
    """Which scenario of one set is compared with which scenario of the other."""

    numbers: tuple[Sequence[int], Sequence[int]] | None = None
    """Each set's scenarios in the order compared. None if both sets are taken as they stand."""
    mismatch: str = ""
    """Why the sets cannot agree, if their scenarios do not correspond."""
    notice: Notice | None = None

    def swapped(self) -> "_Pairs":
        """Return the same pairs with the two sets the other way round."""
        if self.numbers is None:
            return self
        return replace(self, numbers=(self.numbers[1], self.numbers[0]))


def _pair_scenarios(
    a: ScenarioSource, b: ScenarioSource, name: str, months: Sequence[int], tolerance: float
) -> _Pairs:
    """Pair scenarios by number or, if a set has no numbers, by the values of the series `name`."""
    if a.info.attributes.is_numbered and b.info.attributes.is_numbered:
        return _pair_by_number(a.info, b.info)
    a_count = len(a.info.numbers)
    b_count = len(b.info.numbers)
    if a_count < b_count or (a_count == b_count and not a.info.attributes.is_numbered):
        pairs = _pair_by_values(a, b, name, months, tolerance)
    else:
        pairs = _pair_by_values(b, a, name, months, tolerance).swapped()
    if a_count == b_count:
        return pairs
    return replace(pairs, mismatch=f"{_sizes(a.info, b.info)}. {pairs.mismatch}".strip())


def _pair_by_number(a: SetInfo, b: SetInfo) -> _Pairs:
    """Pair the scenarios whose numbers are in both sets."""
    are_lined_up = all(x == y for x, y in zip(a.numbers, b.numbers, strict=False))
    if are_lined_up and len(a.numbers) == len(b.numbers):
        return _Pairs()
    b_numbers = b.numbers if isinstance(b.numbers, range) else set(b.numbers)
    shared = [number for number in a.numbers if number in b_numbers]
    numbers = None if are_lined_up else (shared, shared)
    if len(shared) < max(len(a.numbers), len(b.numbers)):
        return _Pairs(numbers, mismatch=f"{_sizes(a, b)}. Only {len(shared):,} are in both.")
    text = "The sets list their scenarios in different orders. They are matched by number."
    return _Pairs(numbers, notice=note("paired-by-number", text))


def _pair_by_values(
    sought: ScenarioSource,
    among: ScenarioSource,
    name: str,
    months: Sequence[int],
    tolerance: float,
) -> _Pairs:
    """Pair rows in the order that their values fit best: as listed, ascending, or one by one.

    `sought` is the smaller set. Of two sets of one size, it is the one with no numbers.
    """
    stride = max(len(months) // _MONTHS_TO_RECOGNISE, 1)
    sampled_months = sorted(months[::-stride])  # Counted back from the last month.
    sought_values = sought.only([name]).load(sampled_months)[name]
    among_values = among.only([name]).load(sampled_months)[name]
    rows = sought.info.numbers
    numbers = np.array(among.info.numbers)
    is_same_size = len(rows) == len(numbers)

    alike_as_listed = rows_alike(sought_values, among_values, tolerance)
    if alike_as_listed == len(rows):
        return _pair_as_listed(sought.info, among.info)
    matches = find_rows(sought_values, among_values, tolerance)
    matched = int((matches != NOT_FOUND).sum())

    if is_same_size:
        ascending = np.argsort(numbers)
        alike_ascending = rows_alike(sought_values, among_values[ascending], tolerance)
        if alike_ascending > alike_as_listed and alike_ascending >= matched:
            text = (
                "One set has no scenario numbers. Its rows are compared with the other set's "
                "scenarios in ascending order of number, which is how the Academy lists a subset."
            )
            in_order = numbers[ascending].tolist()
            return _Pairs((rows, in_order), notice=warning("paired-ascending", text))
    if matched <= max(alike_as_listed, len(rows) // 2):
        return _pair_as_listed(sought.info, among.info)

    if is_same_size:  # The rows that are left over on each side are compared with each other.
        matches[matches == NOT_FOUND] = np.setdiff1d(np.arange(len(numbers)), matches)
    is_paired = matches != NOT_FOUND
    return _Pairs(
        (np.array(rows)[is_paired].tolist(), numbers[matches[is_paired]].tolist()),
        mismatch=f"The rows do not line up, and there are no scenario numbers to go by. "
        f"Of the {len(rows):,} rows, {matched:,} were matched by their {name} paths, and were "
        "compared with the rows that they match.",
    )


def _pair_as_listed(a: SetInfo, b: SetInfo) -> _Pairs:
    """Pair the rows as they stand, with a warning unless both sets simply count from 1."""
    if all(list(info.numbers) == list(range(1, len(info.numbers) + 1)) for info in (a, b)):
        return _Pairs()
    text = "One set has no scenario numbers, so the rows are compared in the order listed."
    return _Pairs(notice=warning("paired-by-row", text))


def _sizes(a: SetInfo, b: SetInfo) -> str:
    return f"The first set has {len(a.numbers):,} scenarios and the second has {len(b.numbers):,}"

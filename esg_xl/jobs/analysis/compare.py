"""Compare two sets cell by cell, whatever formats they are in."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from esg_xl.analysis.differences import Differences
from esg_xl.core.errors import InputError
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import parse_number
from esg_xl.files.sets.stored import CHANGED, StoredSet
from esg_xl.jobs.analysis.pairs import pair_scenarios
from esg_xl.jobs.models import model_kind
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.rebuilt import drift, never_held
from esg_xl.scenarios.series import HEADLINE_SERIES
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource


@dataclass(frozen=True)
class Comparison:
    series: Sequence[Differences]
    tolerance: float
    mismatches: Sequence[str]
    """Differences of shape or kind. Any one of them means that the sets do not agree."""
    warnings: Sequence[str]
    drifting: Sequence[str] = ()
    """Wealth rebuilt from rounded returns, which may also differ by their compounded rounding."""

    @property
    def ok(self) -> bool:
        return not self.mismatches and not any(found.beyond for found in self.series)

    def verdict(self) -> str:
        cells, differing, beyond = (
            sum(getattr(found, count) for found in self.series)
            for count in ("cells", "differing", "beyond")
        )
        drifting = f" (for {', '.join(self.drifting)}, plus the drift of rounded returns)"
        return (
            f"The sets {'agree' if self.ok else 'do not agree'}: of {cells:,} values compared, "
            f"{differing:,} differ, {beyond:,} by more than {self.tolerance:g}"
            f"{drifting * bool(self.drifting)}."
        )

    def table(self) -> Table:
        rows: list[list[Cell]] = []
        for d in self.series:
            at = f"scenario {d.largest_scenario}, month {d.largest_month}" if d.differing else ""
            first = f"scenario {d.first_scenario}, month {d.first_month}: {d.first_a} v {d.first_b}"
            counts = [figure(count, "count") for count in (d.cells, d.differing, d.beyond)]
            largest = figure(float(f"{d.largest:.4g}"), "exact")
            rows.append([d.series, *counts, largest, at, first if d.beyond else ""])
        headings = [
            "Series",
            "Cells",
            "Differ",
            "Beyond",
            "Largest",
            "At",
            "First beyond tolerance",
        ]
        return Table("Comparison", headings, rows)


def compare_sets(
    a: ScenarioSource, b: ScenarioSource, tolerance: object = None, progress: Progress | None = None
) -> Comparison:
    """The default tolerance is one unit in the last digit of the set with fewer digits."""
    found = _compare(a, b, tolerance, progress)
    notes = []
    paths = [set(map(Path.resolve, source.info.read_paths)) for source in (a, b)]
    if a is b or (paths[0] and paths[0] == paths[1]):
        notes.append("The two are one and the same set, so their agreeing shows nothing.")
    for which, info in (("first", a.info), ("second", b.info)):
        if not found.ok and info.model and "parameters" in info.settings:
            corrections = model_kind(info.model).corrections(info)
            notes += [f"Corrected since the {which} set was made. {c}" for c in corrections]
    return replace(found, warnings=[*found.warnings, *notes])


def _compare(
    a: ScenarioSource, b: ScenarioSource, tolerance: object, progress: Progress | None
) -> Comparison:
    digits = [source.info.digits for source in (a, b) if source.info.digits]
    limit = unit = 10.0 ** -min(digits) if digits else 0.0
    if tolerance is not None and (limit := parse_number(tolerance, "tolerance")) < 0:
        raise InputError("tolerance", "is negative. Use 0 or more, like 0.00001.")
    mismatches, left_out = _mismatches(a.info, b.info)
    warnings = list(dict.fromkeys((*_file_warnings(a), *_file_warnings(b), *left_out)))
    names = [name for name in a.info.names if name in b.info.names]
    months = [month for month in a.info.months if month in b.info.months]
    found = [Differences(name) for name in names]
    if not (names and months):
        return Comparison(found, limit, mismatches or ["The sets share no series."], warnings)

    telling = next((name for name in HEADLINE_SERIES if name in names), names[0])
    pairs = pair_scenarios(a, b, telling, months, 1.5 * max(limit, unit, 1e-12))
    mismatches += filter(None, [pairs.mismatch])
    warnings += filter(None, [pairs.note])
    if pairs.numbers:
        if not pairs.numbers[0]:
            return Comparison(found, limit, mismatches, warnings)
        a, b = (s.only(names).select(n) for s, n in zip((a, b), pairs.numbers, strict=True))
    drifting = _compare_values(a, b, found, months, limit, tolerance is None, progress)
    return Comparison(found, limit, mismatches, warnings, drifting)


def _compare_values(
    a: ScenarioSource,
    b: ScenarioSource,
    found: Sequence[Differences],
    months: Sequence[int],
    limit: float,
    allow_drift: bool,
    progress: Progress | None,
) -> list[str]:
    """Row by row, into `found`. Returns the series that were allowed their drift."""
    names, drifting = [differences.series for differences in found], set()
    counts = len(a.info.numbers), len(b.info.numbers)
    size, done = min(a.chunk_size(), b.chunk_size()), 0
    columns = [_columns(source.info, months) for source in (a, b)]
    with closing(a.chunks(names, size=size)) as ours, closing(b.chunks(names, size=size)) as others:
        for one, other in zip(ours, others, strict=False):
            rows = min(len(one.numbers), len(other.numbers))
            numbers = (other if not a.info.attributes.is_numbered else one).numbers
            for name, differences in zip(names, found, strict=True):
                sides, allowed = [], np.array(limit)
                for source, chunk, kept in zip((a, b), (one, other), columns, strict=True):
                    values = chunk.series[name][:rows]
                    sides.append(values[:, kept])
                    if allow_drift and (bound := drift(source.info, name, values)) is not None:
                        allowed = allowed + bound[:, kept]
                        drifting.add(name)
                differences.add(sides[0], sides[1], numbers, months, allowed)
            done += rows
            if progress:
                progress(done, min(counts))
        if counts[0] == counts[1]:
            next(others, None)  # Lets the second set check that nothing follows.
    return [name for name in names if name in drifting]


def _file_warnings(source: ScenarioSource) -> list[str]:
    warnings = list(source.info.warnings)
    if isinstance(source, StoredSet) and source.manifest:
        warnings += map(CHANGED.format, source.changed_files())
        read = {path.name for path in source.info.read_paths}
        others = [n for n in source.manifest.files if n not in read and not n.endswith(".txt")]
        if others and len(read) > 1:
            warnings.append(f"Not compared, in {source.info.read_from}: {', '.join(others)}.")
    return warnings


def _columns(info: SetInfo, months: Sequence[int]) -> slice | list[int]:
    return slice(None) if len(months) == len(info.months) else list(map(info.column, months))


def _mismatches(a: SetInfo, b: SetInfo) -> tuple[list[str], list[str]]:
    """Those of shape or kind; and apart, the series that one set's format has no place for."""
    found, left_out = [], []
    for which, ours, theirs in (("first", a, b), ("second", b, a)):
        alone = [name for name in ours.names if name not in theirs.names]
        if missing := [name for name in alone if name not in never_held(theirs)]:
            found.append(f"Only the {which} set has {', '.join(missing)}.")
        if unheld := [name for name in alone if name not in missing]:
            left_out.append(
                f"Not compared, since one set's format omits them: {', '.join(unheld)}."
            )
    if list(a.months) != list(b.months):
        found.append(
            f"The first set has {len(a.months)} times to month {a.months[-1]} and the second "
            f"{len(b.months)} to month {b.months[-1]}; only those in both are compared."
        )
    if a.rates != b.rates:
        found.append(
            f"The first set is read as {a.rates} rates and the second as {b.rates} rates. "
            "For files with no manifest, say which with --set-rates."
        )
    return found, left_out

"""Bring downloaded rates into a history, and say what became of each month."""

import glob
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, describe_months
from esg_xl.core.values import StrPath, percent
from esg_xl.files.atomic import whole_file
from esg_xl.files.imports.rates.month_ends import MonthEnds
from esg_xl.files.imports.rates.tables import history_csv, read_rate_file
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.history import History, HistoryRow, builtin_history, same_rate

# Beyond any move since 1982; a unit or a column is more likely wrong.
_ODD_MOVE = 0.02
_MOST_REASONS = 8


@dataclass
class RateImport:
    """`rows` is the whole history after the import; the rest describe the files' months."""

    rows: dict[Month, HistoryRow]
    added: list[Month] = field(default_factory=list)
    unchanged: list[Month] = field(default_factory=list)
    replaced: dict[Month, str] = field(default_factory=dict)
    conflicts: dict[Month, str] = field(default_factory=dict)
    skipped: dict[Month, str] = field(default_factory=dict)
    incomplete: dict[Month, str] = field(default_factory=dict)
    doubtful: dict[Month, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def warnings(self) -> list[str]:
        return [
            *_by_reason("Replaced", self.replaced),
            *_by_reason("In conflict, so not taken", self.conflicts),
            *_by_reason("Skipped", self.skipped),
            *_by_reason("Check", self.doubtful),
            *self.notes,
        ]

    def lines(self) -> list[str]:
        counted = {"Added": self.added, "Already in the history": self.unchanged}
        lines = [
            f"{label}: {len(months)} month{'s' * (len(months) != 1)}"
            + (f" ({describe_months(months)})." if months else ".")
            for label, months in counted.items()
        ]
        return [*lines, *_by_reason("Not a whole curve", self.incomplete), *self.warnings()]

    def to_json(self) -> dict[str, object]:
        return {
            name: {str(m): why for m, why in months.items()}
            if isinstance(months, dict)
            else list(map(str, months))
            for name, months in vars(self).items()
            if name != "rows"
        }


def _by_reason(label: str, reasons: Mapping[Month, str]) -> list[str]:
    grouped: dict[str, list[Month]] = {}
    for month, reason in sorted(reasons.items()):
        grouped.setdefault(reason, []).append(month)
    if len(grouped) > _MOST_REASONS:
        rest = [month for why in list(grouped)[:-_MOST_REASONS] for month in grouped.pop(why)]
        grouped = {"likewise; --json gives each": rest} | grouped
    return [f"{label}: {describe_months(months, 40)}: {why}." for why, months in grouped.items()]


def merge(
    base: Mapping[Month, HistoryRow], tables: Sequence[MonthEnds], replace: bool
) -> RateImport:
    """New months extend `base`. One that disagrees with it is replaced only on request."""
    result = RateImport(dict(base))
    incoming: dict[Month, HistoryRow] = {}
    for table in tables:
        result.skipped |= table.skipped
        result.doubtful |= table.doubts
        result.notes += table.notes
        for month, row in table.rows.items():
            if difference := _difference(row, incoming.get(month), "another file"):
                result.conflicts[month] = f"in {Path(table.place).name}, {difference}"
            incoming[month] = _overlay(incoming.get(month), row)
    result.skipped = {m: why for m, why in result.skipped.items() if m not in incoming}
    if not incoming:
        reasons = " ".join(_by_reason("Skipped", result.skipped)[-3:]) or "It has no rates."
        raise InputError(
            ", ".join(table.place for table in tables), f"there is no complete month. {reasons}"
        )

    for month in sorted(incoming.keys() - result.conflicts.keys()):
        row, known = incoming[month], base.get(month)
        lacking = [label for label, rate in zip(LABELS, row, strict=True) if rate is None]
        if len(lacking) == len(LABELS) - 1 and "20y" not in lacking:
            result.incomplete[month] = (
                "the 20-year rate alone serves the mean reversion point, not a starting curve"
            )
        elif lacking:
            result.incomplete[month] = f"the files lack {', '.join(lacking)}"
        if difference := _difference(row, known, "the history"):
            (result.replaced if replace else result.conflicts)[month] = difference
            if replace:
                result.rows[month] = _overlay(known, row)
        elif _overlay(row, known) == known:
            result.unchanged.append(month)
        else:
            result.rows[month] = _overlay(row, known)
            result.added.append(month)
            before = next((month + -n for n in range(1, 13) if month + -n in result.rows), month)
            whose = "the month before" if before + 1 == month else str(before)
            if move := _difference(row, result.rows[before], whose, _ODD_MOVE):
                result.doubtful[month] = "; ".join(filter(None, (move, result.doubtful.get(month))))
    return result


def _overlay(under: HistoryRow | None, over: HistoryRow | None) -> HistoryRow:
    blank = (None,) * len(LABELS)
    pairs = zip(under or blank, over or blank, strict=True)
    return tuple(below if above is None else above for below, above in pairs)


def _difference(row: HistoryRow, other: HistoryRow | None, whose: str, beyond: float = 0) -> str:
    differences = [
        f"{label} is {percent(rate)} where {whose} has {percent(known)}"
        for label, rate, known in zip(LABELS, row, other or (), strict=False)
        if rate is not None and known is not None
        if not same_rate(rate, known) and abs(rate - known) > beyond
    ]
    more = f", and {len(differences) - 1} more differ" if differences[1:] else ""
    return differences[0] + more if differences else ""


def read_rate_files(paths: Sequence[StrPath]) -> list[MonthEnds]:
    return [table for path in paths for table in read_rate_file(path)]


def _matching(paths: Sequence[StrPath], but: Path | None = None) -> list[Path]:
    """With * and ? expanded, which Windows' shells leave to the program."""
    found = []
    for typed in paths:
        path = Path(typed).expanduser()
        if not {"*", "?"} & set(str(path)) or os.path.lexists(path):
            found.append(path)
            continue
        matches = map(Path, sorted(glob.glob(str(path).replace("[", "[[]"))))  # noqa: PTH207
        files = [m for m in matches if m.is_file() and not m.name.startswith("~$")]
        files = [file for file in files if not (but and but.exists() and file.samefile(but))]
        if not files:
            raise InputError(str(typed), "no file matches this. Check the name and folder.")
        found += files
    return found


def history_from_files(paths: Sequence[StrPath]) -> History:
    """What --history gives. A user's own month-end table is taken as it is; downloads only add."""
    files = _matching(paths)
    tables = read_rate_files(files)
    rows, notes = builtin_history().rows, []
    for own in (True, False):
        if chosen := [table for table in tables if table.is_own_table == own]:
            merged = merge(rows, chosen, replace=own)
            rows = merged.rows
            notes += [f"History: {warning}" for warning in merged.warnings()]
    names = ", ".join(file.name for file in files)
    return History(rows, f"built-in, with {names}", tuple(notes))


def import_history(paths: Sequence[StrPath], out: StrPath, replace: bool = False) -> RateImport:
    """Store the built-in history, what `out` holds already, and the files' new months in `out`."""
    target = Path(out).expanduser()
    if target.suffix.lower() != ".csv":
        raise InputError("out", f"{target.name} must end in .csv.")
    base = builtin_history().rows
    if target.exists():
        # Rewriting any other file would lose what it holds beside the rows that we understand.
        is_ours = read_text(target).split("\n")[0].lower() == history_csv({}).decode().strip()
        if not is_ours or (kept := read_rate_file(target)[0]).skipped:
            raise InputError(
                "out",
                f"{target} is not a table as this command writes it, so it is left alone. Name a "
                "new file, and list this one among the files to import.",
            )
        base = {**base, **kept.rows}
    result = merge(base, read_rate_files(_matching(paths, but=target)), replace)
    with whole_file(target, overwrite=True) as aside:
        aside.write_bytes(history_csv(result.rows))
    return result

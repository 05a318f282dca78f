"""Brings the rates in a user's files into a history, and reports what became of each month."""

import glob
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.months import Month, describe_months
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.result import Result
from esg_xl.core.values import StrPath, percent
from esg_xl.core.wording import plural
from esg_xl.files.atomic import whole_file
from esg_xl.files.imports.rates.month_ends import MonthEnds
from esg_xl.files.imports.rates.tables import HISTORY_CSV_HEADING, history_csv, read_rate_file
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.treasury.curves import LABELS, LONG, MATURITY_MONTHS
from esg_xl.treasury.history import (
    History,
    HistoryRow,
    builtin_history,
    missing_maturities,
    same_rate,
    without_single_precision_noise,
)

Reasons = dict[Month, Notice]
"""A reason for each of some months. Its text is a clause, which a report puts after the months."""

# No month since 1982 has moved a rate this far, so a unit or a column is more likely to be wrong.
_SUSPICIOUS_MOVE = 0.02
_MONTHS_LOOKED_BACK = 12
_MOST_REASONS_LISTED = 8
_MOST_MONTH_RANGES_LISTED = 40
_REASONS_IN_AN_ERROR = 3
_EMPTY_ROW = (None,) * len(LABELS)
_NOT_ENDED = warning(
    "future-month-skipped",
    "the date is in the future, and a month that has not ended has no month-end rates",
)


@dataclass
class RateImport(Result):
    """A history after an import, and what became of each month in the imported files.

    The report's lines include its warnings, so `all_notices` has none to add.
    """

    rows: dict[Month, HistoryRow]
    """The whole history."""
    added: list[Month] = field(default_factory=list)
    unchanged: list[Month] = field(default_factory=list)
    replaced: Reasons = field(default_factory=dict)
    conflicts: Reasons = field(default_factory=dict)
    """Months that were not taken, because they disagree with the history or with another file."""
    skipped: Reasons = field(default_factory=dict)
    incomplete: Reasons = field(default_factory=dict)
    """Months that lack some of the ten rates."""
    doubtful: Reasons = field(default_factory=dict)
    file_notices: list[Notice] = field(default_factory=list)
    """Warnings about a file, as opposed to one of its months."""

    def warnings(self) -> list[Notice]:
        """Return a warning for each thing that the user should look into."""
        return [
            *_sentences("Replaced", self.replaced),
            *_sentences("Not imported, because the history has other rates", self.conflicts),
            *_sentences("Skipped", self.skipped),
            *_sentences("Check these months", self.doubtful),
            *self.file_notices,
        ]

    def lines(self) -> list[str]:
        """Return the report, a sentence to a line."""
        return [
            _count_of_months("Added", self.added),
            _count_of_months("Already in the history", self.unchanged),
            *_sentences("Not a whole curve", self.incomplete),
            *self.warnings(),
        ]

    def blocks(self) -> list[str]:
        return self.lines()

    def to_json(self) -> JsonObject:
        return {
            "added": [str(month) for month in self.added],
            "unchanged": [str(month) for month in self.unchanged],
            "replaced": _reasons_json(self.replaced),
            "conflicts": _reasons_json(self.conflicts),
            "skipped": _reasons_json(self.skipped),
            "incomplete": _reasons_json(self.incomplete),
            "doubtful": _reasons_json(self.doubtful),
            "notes": [notice.text for notice in self.file_notices],
        }


def _reasons_json(reasons: Reasons) -> JsonObject:
    return {str(month): reason.text for month, reason in reasons.items()}


def _count_of_months(label: str, months: Sequence[Month]) -> str:
    count = f"{len(months)} {plural(len(months), 'month')}"
    if not months:
        return f"{label}: {count}."
    return f"{label}: {count} ({describe_months(months)})."


def _sentences(label: str, reasons: Reasons) -> list[Notice]:
    """Return a sentence for each distinct reason, with the months that it applies to."""
    months_by_reason: dict[Notice, list[Month]] = {}
    for month, reason in sorted(reasons.items()):
        months_by_reason.setdefault(reason, []).append(month)
    groups = list(months_by_reason.items())

    if len(groups) > _MOST_REASONS_LISTED:
        # The latest months matter most, so the earlier ones share one sentence.
        earlier_groups = groups[:-_MOST_REASONS_LISTED]
        earlier_months = [month for _, months in earlier_groups for month in months]
        shared_reason = reasons[min(reasons)].reworded(
            "for reasons like those below, which --json lists in full"
        )
        groups = [(shared_reason, earlier_months), *groups[-_MOST_REASONS_LISTED:]]
    return [
        reason.reworded(f"{label}: {describe_months(months, _MOST_MONTH_RANGES_LISTED)}: {reason}.")
        for reason, months in groups
    ]


def import_history(paths: Sequence[StrPath], out: StrPath, replace: bool = False) -> RateImport:
    """Write to `out` the built-in history, what `out` already holds, and the files' new months."""
    target = Path(out).expanduser()
    if target.suffix.lower() != ".csv":
        raise InputError("out", f"{target.name} must end in .csv.", code="wrong-extension")
    base = builtin_history().rows
    if target.exists():
        base = {**base, **_rows_of_earlier_import(target)}
    tables = read_rate_files(_expand_wildcards(paths, leave_out=target))
    result = merge(base, tables, replace)
    # A future month that `out` held before is kept, since the user may have typed it there.
    result.file_notices += History(result.rows, target.name).notices
    with whole_file(target, overwrite=True) as temporary:
        temporary.write_bytes(history_csv(result.rows))
    return result


def _rows_of_earlier_import(path: Path) -> Mapping[Month, HistoryRow]:
    """Return the rows of a table that `import_history` wrote. Refuse any other file.

    Rewriting another file would lose whatever it holds beside the rows that can be read.
    """
    first_line = read_text(path).split("\n")[0]
    if first_line.lower() == HISTORY_CSV_HEADING:
        table = read_rate_file(path)[0]
        if not table.skipped:
            return table.rows
    raise InputError(
        "out",
        f"{path} was not written by this command, so it is not overwritten. Name a new file for "
        "the history, and list this file among those to import.",
        code="file-exists",
    )


def history_from_files(paths: Sequence[StrPath]) -> History:
    """Return the built-in history with the rates in some files, as --history gives it.

    A user's own month-end table is taken as it stands. A download can only add months that have
    ended.
    """
    files = _expand_wildcards(paths)
    tables = read_rate_files(files)
    own_tables = [table for table in tables if table.is_own_table]
    downloads = [table for table in tables if not table.is_own_table]

    rows = builtin_history().rows
    warnings: list[Notice] = []
    if own_tables:
        merged = merge(rows, own_tables, replace=True, takes_planned_months=True)
        rows = merged.rows
        warnings += merged.warnings()
    if downloads:
        merged = merge(rows, downloads, replace=False)
        rows = merged.rows
        warnings += merged.warnings()
    names = ", ".join(file.name for file in files)
    notices = tuple(notice.reworded(f"History: {notice}") for notice in warnings)
    return History(rows, f"built-in, with {names}", notices)


def read_rate_files(paths: Sequence[StrPath]) -> list[MonthEnds]:
    """Return the month-end curves of every table in some files."""
    return [table for path in paths for table in read_rate_file(path)]


def _expand_wildcards(paths: Sequence[StrPath], leave_out: Path | None = None) -> list[Path]:
    """Return the paths with * and ? expanded, which Windows' shells leave to the program."""
    expanded = []
    for typed in paths:
        path = Path(typed).expanduser()
        has_wildcard = "*" in str(path) or "?" in str(path)
        if not has_wildcard or os.path.lexists(path):
            expanded.append(path)
            continue
        pattern = str(path).replace("[", "[[]")  # A bracket in a folder's name is no wildcard.
        matches = [Path(name) for name in sorted(glob.glob(pattern))]  # noqa: PTH207
        # Excel keeps a file whose name begins with ~$ beside each workbook that is open.
        files = [match for match in matches if match.is_file() and not match.name.startswith("~$")]
        if leave_out is not None and leave_out.exists():
            files = [file for file in files if not file.samefile(leave_out)]
        if not files:
            raise InputError(
                str(typed), "no file matches this. Check the name and folder.", code="no-such-file"
            )
        expanded += files
    return expanded


def merge(
    base: Mapping[Month, HistoryRow],
    tables: Sequence[MonthEnds],
    replace: bool,
    *,
    takes_planned_months: bool = False,
) -> RateImport:
    """Add the tables' months to a history.

    A month that disagrees with `base` is taken only if `replace` is true. A month that has not
    ended is taken only if `takes_planned_months` is true. That is for using a table that the user
    keeps, and never for an import.
    """
    result = RateImport(dict(base))
    incoming = _combine_tables(tables, takes_planned_months, result)
    if not incoming:
        raise _no_complete_month_error(tables, result.skipped)

    for month in sorted(incoming.keys() - result.conflicts.keys()):
        row = incoming[month]
        known_row = base.get(month, _EMPTY_ROW)
        if missing_maturities(row):
            result.incomplete[month] = _why_incomplete(row)

        difference = _describe_difference(row, known_row, "the history")
        if difference and replace:
            result.replaced[month] = warning("month-replaced", difference)
            result.rows[month] = _filled_from(row, known_row)
        elif difference:
            result.conflicts[month] = warning("month-in-conflict", difference)
        elif _filled_from(known_row, row) == known_row:
            result.unchanged.append(month)
        else:
            result.rows[month] = _filled_from(known_row, row)
            result.added.append(month)
            _check_size_of_move(month, row, result)
    return result


def _combine_tables(
    tables: Sequence[MonthEnds], takes_planned_months: bool, result: RateImport
) -> dict[Month, HistoryRow]:
    """Return one row for each month in the tables, and put what they leave out in `result`."""
    incoming: dict[Month, HistoryRow] = {}
    for table in tables:
        result.skipped |= table.skipped
        result.doubtful |= table.doubts
        result.file_notices += table.notices
        for month, row in table.rows.items():
            if not takes_planned_months and not month.has_ended():
                result.skipped[month] = _NOT_ENDED
                result.doubtful.pop(month, None)
                continue
            earlier_row = incoming.get(month, _EMPTY_ROW)
            if difference := _describe_difference(row, earlier_row, "another file"):
                text = f"in {Path(table.place).name}, {difference}"
                result.conflicts[month] = warning("month-in-conflict", text)
            incoming[month] = _filled_from(row, earlier_row)
    # One file may hold the whole of a month in which another stops short.
    for month in incoming:
        result.skipped.pop(month, None)
    return incoming


def _no_complete_month_error(tables: Sequence[MonthEnds], skipped: Reasons) -> InputError:
    maturities = {months for table in tables for months in table.maturities}
    if maturities and maturities.isdisjoint(MATURITY_MONTHS):
        listed = ", ".join(f"{months:g}" for months in sorted(maturities))
        cause = (
            f"The headings were read as maturities of {listed} months, but the history holds only "
            f"{', '.join(LABELS)}. Head the rates like that."
        )
    elif skipped:
        cause = " ".join(_sentences("Skipped", skipped)[-_REASONS_IN_AN_ERROR:])
    else:
        cause = "It has no rates."
    places = ", ".join(table.place for table in tables)
    return InputError(places, f"there is no complete month. {cause}", code="no-complete-month")


def _why_incomplete(row: HistoryRow) -> Notice:
    lacking = missing_maturities(row)
    if len(lacking) == len(LABELS) - 1 and row[LONG] is not None:
        text = (
            "it has only the 20-year rate, which is enough for the mean reversion point but not "
            "for a starting curve"
        )
    else:
        text = f"the files lack {', '.join(lacking)}"
    return note("curve-incomplete", text)


def _check_size_of_move(month: Month, row: HistoryRow, result: RateImport) -> None:
    """Mark a new month as doubtful if it is far from the last month known, up to a year before."""
    earlier_months = (month + -back for back in range(1, _MONTHS_LOOKED_BACK + 1))
    previous = next((earlier for earlier in earlier_months if earlier in result.rows), None)
    if previous is None:
        return
    name = "the month before" if previous + 1 == month else str(previous)
    move = _describe_difference(row, result.rows[previous], name, beyond=_SUSPICIOUS_MOVE)
    if not move:
        return
    if doubt := result.doubtful.get(month):
        result.doubtful[month] = doubt.reworded(f"{move}; {doubt}")
    else:
        result.doubtful[month] = warning("large-move", move)


def _filled_from(row: HistoryRow, other: HistoryRow) -> HistoryRow:
    """Return a row with its missing rates taken from another row."""
    pairs = zip(row, other, strict=True)
    return tuple(other_rate if rate is None else rate for rate, other_rate in pairs)


def _describe_difference(
    row: HistoryRow, other: HistoryRow, other_name: str, beyond: float = 0
) -> str | None:
    """Return a clause about the rates that differ between two rows by more than `beyond`."""
    differences = []
    for label, rate, other_rate in zip(LABELS, row, other, strict=True):
        if rate is None or other_rate is None:
            continue
        # A workbook may hold rates that release 0.2.0 imported with their noise.
        is_same = same_rate(rate, without_single_precision_noise(other_rate))
        if not is_same and abs(rate - other_rate) > beyond:
            differences.append(
                f"{label} is {percent(rate)} where {other_name} has {percent(other_rate)}"
            )
    if not differences:
        return None
    if len(differences) == 1:
        return differences[0]
    return f"{differences[0]}, and {len(differences) - 1} more differ"

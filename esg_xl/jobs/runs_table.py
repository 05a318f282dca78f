"""Reads a table of runs: a row for each, with its name and any of `generate`'s flags as columns."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.months import from_1904
from esg_xl.core.values import UNSAVED, CellValue, StrPath, is_blank, parse_switch
from esg_xl.files.cells.numbers import with_decimal_point
from esg_xl.files.cells.summaries import is_summary
from esg_xl.files.cells.words import words
from esg_xl.files.tables.reading import CellTable, read_tables
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.batch import MOST_RUNS, Run, too_many_runs
from esg_xl.jobs.options import OptionValue, ValueForm
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.parameters import assignments
from esg_xl.models.academy.parameters import PARAMETERS

_FORMS = {"name": ValueForm.TEXT} | {
    option.name: option.form for option in (*AcademyInputs.options(), *OutputInputs.options())
}
"""The form of the values in each column that a table may have, apart from parameters and notes."""

COLUMNS = tuple(_FORMS)
FILE_FLAGS = tuple(
    name for name in COLUMNS if _FORMS[name] in (ValueForm.FILE, ValueForm.FILES, ValueForm.SET)
)
"""The columns that may name a file or folder."""

_NOTES = ""  # Stands for the name of a column that is not read.
_HEADS_NOTES = re.compile(r"notes?|description|remarks?")
_HEADS_NAMES = ("name", "run", "run_name")
_FLAGS_OF_THE_BATCH = ("out", "overwrite", "scheduler", "wait_for_workers", "json")
_ROWS_TO_SEARCH_FOR_HEADING = 50
_BETWEEN_CHANGES = re.compile(r"[;,]\s*(?=[A-Za-z])|\s+(?=[\w.]+\s*=)")
_BETWEEN_FILES = re.compile(r"\s*;\s*")
_NAMES_OF_A_DEFAULT_RUN = {"base", "baseline", "default", "defaults", "case"}
_WORDS_OF_A_TOTAL = {"total", "totals", "subtotal", "sum", "grand"}
_FORMS_THAT_ADD_UP = (ValueForm.WHOLE, ValueForm.RATE, ValueForm.SHIFT, ValueForm.CHANGES)

Row = Sequence[CellValue]
NamedValues = Iterable[tuple[str, OptionValue]]


def read_runs(path: StrPath) -> list[Run]:
    """Return the runs in a CSV file or workbook. Files that they name are looked for beside it."""
    file = Path(path).expanduser()
    tables = read_tables(file)
    if any(table.tab == "esg-xl" for table in tables):
        raise InputError(
            str(path),
            (
                "is an esg-xl workbook, so its runs use its other tabs too. Run it with "
                "`esg-xl run --runs`."
            ),
            code="is-our-workbook",
        )
    with_heading = [table for table in tables if _heading_row(table) is not None]
    if not with_heading:
        raise _no_heading(str(path))
    named_runs = [table for table in with_heading if table.tab.strip().lower() == "runs"]
    table, *others = named_runs or with_heading
    if others:
        raise InputError(
            str(path),
            f"has runs on {len(others) + 1} tabs. Give the tab to use the name Runs.",
            code="several-tables",
        )
    runs = _runs_in(table)
    refuse_labels_and_totals(runs)
    return _with_files_from(file.parent, runs)


def runs_in(table: CellTable) -> list[Run]:
    """Return the runs on a workbook's Runs tab, where a blank cell follows the other tabs."""
    runs = _runs_in(table)
    # Those tabs describe a whole run, so the first row needs nothing but its name.
    refuse_labels_and_totals(runs, first_is_a_run=True)
    return runs


def _runs_in(table: CellTable) -> list[Run]:
    """Return the runs in a table, whose heading may have titles above it."""
    top = _heading_row(table)
    if top is None:
        raise _no_heading(table.place)
    columns = _columns(table.head(top + 1)[top], partial(table.place_of, top))
    body = _rows_of_runs(table, top)
    if not body:
        raise InputError(
            table.place, "has a heading, but no runs under it. Give each run a row.", code="no-rows"
        )
    if 0 not in columns and _is_index([cells[0] for cells in body.values()]):
        columns[0] = _NOTES
    column_of = {name: column for column, name in columns.items()}

    runs = []
    for row, cells in body.items():
        values = []
        for column, cell in enumerate(cells):
            if column in columns:
                values.append((columns[column], _in_usual_notation(cell, columns[column], table)))
            elif not is_blank(cell):
                raise InputError(
                    table.place_of(row, column),
                    f"{shown(cell)} stands under no heading. Give the column a heading. If a value "
                    "has a comma in it, put that value in quotes.",
                    code="value-without-heading",
                )
        runs.append(_run(values, partial(_cell_of, table, row, column_of)))
    return runs


def runs_from_rows(rows: Iterable[NamedValues]) -> list[Run]:
    """Return the runs for rows that Python gives, each as pairs of a heading and a value."""
    runs = []
    for number, row in enumerate(rows, 1):
        if number > MOST_RUNS:
            raise too_many_runs("runs")
        pairs = list(row)
        place = partial(_numbered_run, number)
        columns = _columns([heading for heading, _ in pairs], place)
        for position, (_, value) in enumerate(pairs):
            if position not in columns and not is_blank(value):
                problem = (
                    f"{shown(value)} stands under no heading. Head the column with an input, "
                    "such as start."
                )
                raise InputError(place(position), problem, code="value-without-heading")
        runs.append(_run([(name, pairs[column][1]) for column, name in columns.items()], place))
    return runs


# The heading


def _no_heading(place: str) -> InputError:
    return InputError(
        place,
        "has no column headed name. Give the table a heading row, such as name,start,shift.",
        code="no-heading",
    )


def _as_keyword(heading: CellValue) -> str:
    """Return a heading as Python would spell it: "--Pick at" is "pick_at"."""
    return re.sub(r"[-\s]+", "_", str(heading).strip().lstrip("-").lower())


def _heading_row(table: CellTable) -> int | None:
    """Return the first row that heads a column of names, or None if there is none."""
    for row, cells in enumerate(table.head(_ROWS_TO_SEARCH_FOR_HEADING)):
        if any(_as_keyword(cell) in _HEADS_NAMES for cell in cells):
            return row
    return None


def _columns(headings: Row, place: Callable[[int], str]) -> dict[int, str]:
    """Return the flag or parameter that each headed column gives."""
    columns: dict[int, str] = {}
    for column, heading in enumerate(headings):
        if is_blank(heading):
            continue
        name = _column_name(heading, place(column))
        if name != _NOTES and name in columns.values():
            raise InputError(
                place(column),
                f"{shown(heading)} is the heading of two columns. Keep one of them.",
                code="repeated-column",
            )
        columns[column] = name
    return columns


def _column_name(heading: CellValue, place: str) -> str:
    keyword = _as_keyword(heading)
    if keyword in _HEADS_NAMES:
        return "name"
    if keyword in COLUMNS:
        return keyword
    if keyword in PARAMETERS:
        return PARAMETERS[keyword].name
    if _HEADS_NOTES.fullmatch(keyword):
        return _NOTES
    if keyword in _FLAGS_OF_THE_BATCH:
        hint = " It applies to the whole batch, so delete the column."
    else:
        hint = suggestion(keyword, COLUMNS) or " `esg-xl generate --help` lists the inputs."
    raise InputError(
        place, f"{shown(heading)} is not an input of a run.{hint}", code="unknown-input"
    )


# The rows


def _rows_of_runs(table: CellTable, heading_row: int) -> dict[int, Row]:
    """Return the cells of each row under the heading, leaving out blank rows and comments."""
    body: dict[int, Row] = {}
    for row, cells in islice(enumerate(table.each_row()), heading_row + 1, None):
        filled = [cell for cell in cells if not is_blank(cell)]
        if not filled or COMMENT.match(str(filled[0] if len(filled) == 1 else cells[0])):
            continue
        if len(body) == MOST_RUNS:
            raise too_many_runs(table.place)
        body[row] = cells
    return body


def _is_index(cells: Row) -> bool:
    """Return whether a column only counts the rows, from 0 as pandas does or from 1 as R does."""
    typed = [str(cell) for cell in cells]
    counts = [str(count) for count in range(len(cells) + 1)]
    return typed in (counts[:-1], counts[1:])


def _numbered_run(number: int, _field: str | int) -> str:
    return f"run {number}"


def _cell_of(table: CellTable, row: int, column_of: Mapping[str, int], field: str) -> str:
    """Return the cell that gave one input of a run, or the row if no cell did.

    `field` is an error's, so it may have a detail after the input's name, as "curve 20y" has.
    """
    name = field if field in column_of else field.partition(" ")[0].rstrip(",")
    if name not in column_of and name in PARAMETERS:
        name = "set"
    return table.place_of(row, column_of.get(name) if name != _NOTES else None)


def _in_usual_notation(cell: CellValue, name: str, table: CellTable) -> CellValue:
    """Allow for a workbook that counts dates from 1904, and for a file with decimal commas."""
    form = _FORMS.get(name)
    if form is ValueForm.MONTH and table.dates_from_1904:
        return from_1904(cell)
    is_figure = form in (ValueForm.RATE, ValueForm.SHIFT) or name in PARAMETERS
    if is_figure and table.delimiter not in ("", ","):
        return with_decimal_point(cell)
    return cell


def _run(values: NamedValues, place: Callable[[str], str]) -> Run:
    """Return the run for one row's values. Its parameters all go under the flag `set`."""
    flags: dict[str, OptionValue] = {}
    changes: list[tuple[str, OptionValue]] = []
    for name, value in values:
        if name == _NOTES or is_blank(value):
            continue
        try:
            _refuse_failed_formula(name, value)
            if name not in COLUMNS:
                changes.append((name, value))
            elif _FORMS[name] is ValueForm.CHANGES:
                changes += assignments(_split(value, _BETWEEN_CHANGES))
            else:
                flags[name] = _flag_value(name, value)
        except InputError as error:
            raise error.at(f"{place(name)} ({name})") from None
    if changes:
        flags["set"] = [f"{parameter}={value}" for parameter, value in changes]
    return Run(str(flags.pop("name", "")), flags, place)


def _refuse_failed_formula(name: str, value: OptionValue) -> None:
    if isinstance(value, str) and (value == UNSAVED or value in ERROR_VALUES.values()):
        raise InputError(
            name,
            f"holds {value}. Correct the formula and save the workbook in Excel, or type a value.",
            code="formula-not-calculated" if value == UNSAVED else "error-cell",
        )


def _flag_value(name: str, value: OptionValue) -> OptionValue:
    """Return a cell's value in the form that its flag takes."""
    form = _FORMS[name]
    if form is ValueForm.SWITCH:
        return parse_switch(value, name)
    if form is ValueForm.FILES:
        return _split(value, _BETWEEN_FILES)
    is_text = form in (ValueForm.TEXT, ValueForm.CHOICE, ValueForm.SET) and name != "econsml_time"
    if is_text and isinstance(value, dt.date | dt.time):
        raise InputError(
            name,
            "Excel turned this into a date. Type it again with ' in front.",
            code="date-for-text",
        )
    if is_text and isinstance(value, int | float):
        return str(value).removesuffix(".0")  # A name like 202512 comes from a cell as a number.
    return value


def _split(value: OptionValue, separator: re.Pattern[str]) -> OptionValue:
    """Return the items in a cell's text. A list from Python is returned as it is."""
    return separator.split(value.strip()) if isinstance(value, str) else value


# Rows that are not runs


def refuse_labels_and_totals(runs: Sequence[Run], first_is_a_run: bool = False) -> None:
    """Refuse a row that may only head a section of the table, or add it up.

    Taken as a run, such a row would silently make 10,000 scenarios with all the defaults.
    """
    bases = {run.flags["like"].strip().lower() for run in runs if _is_like_a_name(run)}
    with_inputs = [run for run in runs if run.flags]
    standalone = [run for run in with_inputs if "like" not in run.flags]
    all_give_a_start = bool(standalone) and all("start" in run.flags for run in standalone)
    for run in runs[1:] if first_is_a_run else runs:
        if not run.name or run.name.lower() in bases:
            continue
        if run is not runs[0] and _is_total(run, is_last=run is runs[-1]):
            raise InputError(
                run.place("name"),
                f"{shown(run.name)} is a summary, not a run. Delete the row. If it is a run, give "
                "it another name.",
                code="summary-row",
            )
        if run.flags or not with_inputs:
            continue
        # A table often has one base run that leaves every cell blank.
        is_named_base = set(words(run.name)) <= _NAMES_OF_A_DEFAULT_RUN
        opens_the_table = run is runs[0] and " " not in run.name
        if all_give_a_start or not (is_named_base or opens_the_table):
            raise InputError(
                run.place("name"),
                f"{shown(run.name)} has a name and no inputs, so it could be a label or a run. If "
                "it is a label, put # before it. If it is a run, fill in any one of its cells.",
                code="name-without-inputs",
            )


def _is_like_a_name(run: Run) -> bool:
    return isinstance(run.flags.get("like"), str)


def _is_total(run: Run, is_last: bool) -> bool:
    """Return whether a row is named like a summary, and has nothing to show that it is a run."""
    if not is_summary(run.name) or "like" in run.flags:
        return False
    name = set(words(run.name))
    if is_last and name <= _WORDS_OF_A_TOTAL:
        return True
    if not name.isdisjoint(_WORDS_OF_A_TOTAL):
        return all(_FORMS[flag] in _FORMS_THAT_ADD_UP for flag in run.flags)
    # "cte70" is a likely name for a run, and an unlikely summary of runs.
    has_digits = any(character.isdigit() for character in run.name)
    holds_only_counts = all(_FORMS[flag] is ValueForm.WHOLE for flag in run.flags)
    return is_last and holds_only_counts and not has_digits


# Files that the runs name


def _with_files_from(folder: Path, runs: Sequence[Run]) -> list[Run]:
    """Return the runs with a path for each file that they name."""
    run_names = {run.name.lower() for run in runs}
    located = []
    for run in runs:
        flags = dict(run.flags)
        for name in flags.keys() & FILE_FLAGS:
            typed = flags[name]
            if isinstance(typed, list):
                flags[name] = [_find_file(folder, str(item)) for item in typed]
            elif name != "like" or str(typed).strip().lower() not in run_names:
                flags[name] = _find_file(folder, str(typed))
        located.append(run._replace(flags=flags))
    return located


def _find_file(folder: Path, typed: str) -> Path:
    """Return the file in the table's folder, unless only the current folder has it."""
    path = Path(typed).expanduser()
    if path.exists() and not (folder / path).exists():
        return path
    return folder / path

"""The Runs tab as a batch. A blank cell stands for what the workbook's other tabs say."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from esg_xl.core.errors import InputError, SetExistsError
from esg_xl.core.months import parse_month
from esg_xl.core.values import StrPath, parse_list
from esg_xl.excel.actions.run import output_inputs
from esg_xl.excel.workbook.academy import fields, form
from esg_xl.excel.workbook.book import Book, SavedBook
from esg_xl.excel.workbook.form import Inputs
from esg_xl.excel.workbook.forms import form_of
from esg_xl.excel.workbook.pasted import pasted_table
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.academy.selection import subset_size
from esg_xl.jobs.batch import Batch, BatchResult, Run, check_runs
from esg_xl.jobs.parameters import given_parameters
from esg_xl.jobs.runs_table import FILE_FLAGS, runs_in
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.numerics.parallel import Progress


def read_batch(book: Book, out: StrPath | None = None, overwrite: bool = False) -> Batch:
    """Every row checked, and nothing written."""
    if form_of(book) is not form.FORM:
        raise InputError("runs", "only the Academy workbook has a Runs tab. Leave it out.")
    if not book.has(fields.RUNS):
        raise InputError(
            "runs", "this workbook has no Runs tab. `esg-xl workbook NEW.xlsm --from` it adds one."
        )
    rows = runs_in(pasted_table(book, fields.RUNS, f"{book.area(fields.RUNS).sheet} tab"))
    inputs, output = form.FORM.inputs(book), output_inputs(book, form.FORM)
    inputs.flags |= output.flags
    inputs.places |= output.places
    names = {row.name.lower() for row in rows}
    runs = [_completed(row, inputs, names) for row in rows]
    folder = book.path(fields.RUNS_FOLDER) if out is None else out
    try:
        batch = check_runs(runs, folder, overwrite or bool(book.value(fields.RUNS_REPLACE)))
    except SetExistsError as error:
        place = str(error).partition(": ")[0]
        raise SetExistsError(
            f"{place}: its folder holds an edited set, or one from other inputs. Rename the run, "
            f"or set '{fields.RUNS_REPLACE.label}' to Yes in {book.area(fields.RUNS_REPLACE)}."
        ) from None
    if book.value(form.FORM.run.destination) != (True, False):
        book.note("Each run is written to files, and none to sheets.")
    for run in batch.runs:
        form.FORM.annotate(run.source, book)
    return batch


def run_saved_runs(
    path: StrPath, out: StrPath | None, overwrite: bool, progress: Progress | None
) -> BatchResult:
    return read_batch(SavedBook(path), out, overwrite).run(progress)


def _completed(row: Run, inputs: Inputs, names: set[str]) -> Run:
    """A row that is like another takes nothing from the other tabs but newer history."""
    own: dict[str, Any] = {flag: _located(row, flag, inputs.book, names) for flag in row.flags}
    if "like" in own:
        needs_history = own.keys() & {"start", "pick_at", "mrp_formula"}
        history = {"history": inputs.flags["history"]} if needs_history else {}
        return row._replace(flags=history | own)
    try:
        changes = given_parameters(PARAMETERS, own.pop("params", None), own.pop("set", None))
    except InputError as error:
        column = error.field if error.field in PARAMETERS else "set" if "set" in row.flags else ""
        raise InputError(f"{row.place(column)} ({error.field})", error.problem) from None
    try:
        usual = _usual(inputs, own, changes)
    except InputError as error:
        if error.field not in own:
            raise  # It names a cell of another tab.
        raise InputError(f"{row.place(error.field)} ({error.field})", error.problem) from None
    flags = usual | own | {"set": usual["set"] | changes}
    return row._replace(flags=flags, place=_placing(row, [*own, *changes], inputs.places))


def _located(row: Run, flag: str, book: Book, names: set[str]) -> object:
    """A file that a row names with no drive is beside the workbook."""
    typed = row.flags[flag]
    if flag not in FILE_FLAGS or (flag == "like" and str(typed).strip().lower() in names):
        return typed
    place = row.place(flag)
    if isinstance(typed, list):
        return [book.resolve(str(item), place) for item in typed]
    path: Path = book.resolve(str(typed), place)
    if flag == "like" and not path.exists():
        raise InputError(
            f"{place} (like)", f"{typed!r} is no earlier row's name, and there is no {path}."
        )
    return path


def _usual(inputs: Inputs, own: Mapping[str, Any], changes: Mapping[str, float]) -> dict[str, Any]:
    """The other tabs' flags, without those that make no sense beside this row's own."""
    usual, dropped = dict(inputs.flags), list[str]()
    if "start" in own and parse_month(own["start"]) != parse_month(usual["start"]):
        dropped.append("curve")
    if "Tau1" in changes or own.keys() & {"mrp", "mrp_formula"}:
        dropped += ["mrp", "mrp_formula"]
    if own.keys() & {"pick_at", "subsets_file"}:
        dropped += ["pick_at", "subsets_file"]
    if "files" in own and "econsml" not in map(str.lower, map(str, parse_list(own["files"]))):
        dropped += fields.RUN.econsml
    dropped += [flag for flag in form.SELECTION_FLAGS if own.get(flag) is False]
    if any(own.get(flag) not in (None, False) for flag in form.SELECTION_FLAGS):
        for flag in (*form.SELECTION_FLAGS, *form.SELECTION_DETAILS):
            if not (own.get("new_york") and flag.startswith("new_york")):
                usual.pop(flag, None)
        if "subset" in own and "pick_at" not in dropped:
            subset = Inputs(inputs.book)
            form.take_subset(subset, subset_size(own["subset"]))
            usual |= subset.flags
    return {flag: value for flag, value in usual.items() if flag not in dropped}


def _placing(row: Run, own: list[str], others: Mapping[str, Area]) -> Callable[[str], str]:
    def place(field: str) -> str:
        flag = field.split()[0].rstrip(",")
        elsewhere = None if flag in own else others.get(field) or others.get(flag)
        return str(elsewhere) if elsewhere else row.place(field)

    return place

"""The Generate button's work, which `esg-xl run` does too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esg_xl.core.errors import InputError, SetExistsError
from esg_xl.core.parameters import ParameterTable, Values
from esg_xl.core.values import StrPath
from esg_xl.excel.workbook.book import Book, SavedBook, naming_cells
from esg_xl.excel.workbook.fields import FORMAT
from esg_xl.excel.workbook.form import Form, Inputs
from esg_xl.excel.workbook.forms import form_of
from esg_xl.excel.workbook.unused import note_unused, output_conditions
from esg_xl.files.formats.writer import Output
from esg_xl.jobs.write import WrittenSet, parse_folder, parse_output, write_set
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model, Watcher

# Beyond this Excel takes minutes to fill and to save the sheets, and may time out.
SHEET_CAP = 2_000_000


@dataclass(frozen=True)
class Request:
    """A run, wholly checked before any work."""

    form: Form
    source: Model
    output: Output
    folder: Path | None
    """None for a run to sheets alone."""
    to_sheets: bool
    overwrite: bool

    def write_files(self, progress: Progress | None, watch: Sequence[Watcher] = ()) -> WrittenSet:
        assert self.folder is not None
        try:
            return write_set(
                self.source,
                self.folder,
                self.output,
                overwrite=self.overwrite,
                progress=progress,
                watch=watch,
            )
        except SetExistsError:
            raise SetExistsError(
                f"{self.folder} already holds a scenario set. Choose another folder, or set "
                f'"{self.form.run.replace.label}" to Yes on the {self.form.run.replace.tab} tab.'
            ) from None


def read_request(book: Book, folder: Path | None = None, saved: bool = False) -> Request:
    """For a `saved` workbook, which is only read, what it asks for on sheets goes to a file."""
    form = form_of(book)
    run = form.run
    destination = book.value(run.destination)
    assert isinstance(destination, tuple)
    to_files, to_sheets = destination
    asked = output_inputs(book, form, to_files)
    if not to_files or (saved and to_sheets):
        asked.flags["files"].append("xlsx")
    with naming_cells(asked.places):
        output = parse_output(**asked.flags)
    if folder is None and (to_files or saved):
        folder = book.path(run.folder)
    note_unused(book, [*form.conditions, *output_conditions(run, form.layout, warns=not saved)])
    source = form.source(book)
    if to_sheets:
        _check_sheet_cap(source.info, f"{book.area(run.destination)} ({run.destination.label})")
    return Request(form, source, output, folder, to_sheets, bool(book.value(run.replace)))


def output_inputs(book: Book, form: Form, to_files: bool = True) -> Inputs:
    """The flags that shape the files."""
    run, inputs = form.run, Inputs(book)
    files = [name for name, field in run.files.items() if to_files and book.value(field)]
    inputs.give("files", run.files["separate"], files)
    if to_files and not files:
        place = f"{inputs.places['files']} (files)"
        raise InputError(place, "none is chosen. Set one of them to Yes.")
    inputs.take("digits", run.digits)
    inputs.give("suffix", run.suffix, book.text(run.suffix))
    inputs.give("comment", run.comment, book.text(run.comment))
    if form.layout and to_files:
        inputs.take("layout", form.layout)
    for flag, field in run.econsml.items() if "econsml" in files else ():
        inputs.take(flag, field, required=bool(field.choices))
    return inputs


def _check_sheet_cap(info: SetInfo, place: str) -> None:
    per_scenario = len(info.names) * (len(info.months) + 1)
    if per_scenario * len(info.numbers) > SHEET_CAP:
        yearly = SHEET_CAP // (len(info.names) * (info.months[-1] // 12 + 2))
        raise InputError(
            place,
            f"sheets take at most {SHEET_CAP:,} cells, and this run has "
            f"{per_scenario * len(info.numbers):,}. {SHEET_CAP // per_scenario:,} scenarios fit at "
            f"this time step, or {yearly:,} at an annual one. Ask for fewer, or write to files.",
        )


def workbook_parameters(path: StrPath) -> tuple[ParameterTable, Values, list[str]]:
    """The parameters in one of our workbooks or in the Academy's, and what to say of them."""
    book = SavedBook(path)
    if book.locate(FORMAT.name) is None:
        from esg_xl.excel.workbook.academy.original_parameters import read_academy_parameters
        from esg_xl.models.academy.parameters import PARAMETERS

        imported = read_academy_parameters(book.saved)
        tau1 = "Not taken: Tau1, which comes from the history. If you overrode it, do so again."
        return PARAMETERS, PARAMETERS.defaults() | imported.values, [*imported.notes, tau1]
    form = form_of(book)
    inputs = form.inputs(book)
    typed = inputs.flags["set"] | ({"Tau1": inputs.flags["mrp"]} if "mrp" in inputs.flags else {})
    with naming_cells(inputs.places):
        values = form.table.parse(typed.items())
    return form.table, values, ["Taken: every parameter.", *form.table.changes(values)]


def run_saved(
    path: StrPath, out: StrPath | None, overwrite: bool, progress: Progress | None
) -> WrittenSet:
    request = read_request(SavedBook(path), None if out is None else parse_folder(out), saved=True)
    return replace(request, overwrite=overwrite or request.overwrite).write_files(progress)

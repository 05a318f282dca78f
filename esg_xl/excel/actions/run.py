"""Reading the run that a workbook asks for, for the Generate button and for `esg-xl run`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from esg_xl.core.errors import InputError, SetExistsError
from esg_xl.core.parameters import ParameterTable, Values
from esg_xl.core.values import StrPath
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.conditions import output_conditions, warn_of_unused
from esg_xl.excel.workbook.fields import TO_FILES, TO_SHEETS
from esg_xl.excel.workbook.form import Form
from esg_xl.excel.workbook.forms import form_of
from esg_xl.files.formats.writer import Output
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import WrittenSet, parse_folder, write_set
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model, Watcher

# Beyond this, Excel takes minutes to fill and to save the sheets, and may time out.
MOST_CELLS_ON_SHEETS = 2_000_000


@dataclass(frozen=True)
class RunRequest:
    """A workbook's run, with every input checked and no work done yet."""

    form: Form
    source: Model
    output: Output
    folder: Path | None
    """None for a run that goes to sheets alone."""
    to_sheets: bool
    overwrite: bool

    def write_files(self, progress: Progress | None, watch: Sequence[Watcher] = ()) -> WrittenSet:
        """Generate the run into its folder. Each of `watch` sees every chunk as it goes by."""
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
            switch = self.form.run.overwrite
            raise SetExistsError(
                f"{self.folder} already holds a scenario set. Choose another folder, or set "
                f'"{switch.label}" to Yes on the {switch.tab} tab.'
            ) from None


def read_request(
    book: Book, folder: Path | None = None, sheets_go_to_a_file: bool = False
) -> RunRequest:
    """Read and check the run that a workbook asks for. `folder` overrides the workbook's own.

    A saved workbook is never changed, so for one of those the sheets must go to a file.
    """
    form = form_of(book)
    run = form.run
    destination = book.value(run.destination)
    to_files = destination != TO_SHEETS
    to_sheets = destination != TO_FILES

    output_inputs = form.output_inputs(book, to_files)
    # An Output must name a format, even if only its digits will be used.
    if to_sheets and (sheets_go_to_a_file or not to_files):
        output_inputs.values["files"].append("xlsx")
    with naming_cells(output_inputs.cells):
        output = OutputInputs.from_flags(output_inputs.values).checked()
    if folder is None and (to_files or sheets_go_to_a_file):
        folder = book.path(run.folder)

    warn_of_unused(book, form.conditions)
    warn_of_unused(book, output_conditions(run, form.layout, sheets_go_to_a_file))
    source = form.source(book)
    if to_sheets:
        _refuse_too_many_cells(source.info, book.place_of(run.destination))
    overwrite = bool(book.value(run.overwrite))
    return RunRequest(form, source, output, folder, to_sheets, overwrite)


def _refuse_too_many_cells(info: SetInfo, place: str) -> None:
    # A scenario has a row on each series' sheet, with its number and then its values.
    per_scenario = len(info.names) * (1 + len(info.months))
    cells = per_scenario * len(info.numbers)
    if cells <= MOST_CELLS_ON_SHEETS:
        return
    year_ends = info.months[-1] // 12 + 1
    per_annual_scenario = len(info.names) * (1 + year_ends)
    raise InputError(
        place,
        f"a run can write at most {MOST_CELLS_ON_SHEETS:,} cells to sheets, and this run has "
        f"{cells:,}. {MOST_CELLS_ON_SHEETS // per_scenario:,} scenarios fit at this time step, or "
        f"{MOST_CELLS_ON_SHEETS // per_annual_scenario:,} at an annual one. Ask for fewer "
        "scenarios, or write to files.",
        code="too-large",
    )


def run_saved(
    path: StrPath, out: StrPath | None, overwrite: bool, progress: Progress | None
) -> WrittenSet:
    """Do a saved workbook's run with no Excel. `out` and `overwrite` override its cells."""
    folder = None if out is None else parse_folder(out)
    request = read_request(SavedBook(path), folder, sheets_go_to_a_file=True)
    if overwrite:
        request = replace(request, overwrite=True)
    return request.write_files(progress)


def workbook_parameters(path: StrPath) -> tuple[ParameterTable, Values, list[str]]:
    """Return a workbook's table of parameters, their values, and lines on what was taken.

    The workbook may be one of ours or the Academy's own. This is for `esg-xl params --from`.
    """
    book = SavedBook(path)
    if not book.is_ours():
        return _parameters_of_the_academys(book)
    form = form_of(book)
    inputs = form.inputs(book)
    typed = dict(inputs.values["set"])
    if "mrp" in inputs.values:
        typed["Tau1"] = inputs.values["mrp"]
    table = form.parameter_table
    with naming_cells(inputs.cells):
        values = table.parse(typed.items())
    return table, values, ["Taken: every parameter.", *table.changes(values)]


def _parameters_of_the_academys(book: SavedBook) -> tuple[ParameterTable, Values, list[str]]:
    from esg_xl.excel.workbook.academy.original_parameters import read_original_parameters
    from esg_xl.models.academy.parameters import PARAMETERS

    original = read_original_parameters(book.saved)
    tau1 = (
        "Not taken: Tau1, the mean reversion point, which is calculated from the history. If you "
        "had overridden it, override it again."
    )
    return PARAMETERS, PARAMETERS.defaults() | original.values, [*original.notes, tau1]

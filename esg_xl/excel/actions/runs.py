"""The Runs tab's button, and reading that tab as a batch.

A blank cell in a row stands for what the workbook's other tabs say. In a row that is based on
another run or a stored set, it stands for that run's or set's input.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from esg_xl.core.errors import EsgError, InputError
from esg_xl.core.months import parse_month
from esg_xl.core.parameters import Values
from esg_xl.core.values import StrPath, parse_list
from esg_xl.excel.actions.messages import in_a_cell, show_in_message
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.form import FORM, read_subset, settings_of
from esg_xl.excel.workbook.advice import advised, advising
from esg_xl.excel.workbook.book import Book, cell_for, option_in
from esg_xl.excel.workbook.conditions import UNUSED_INPUT
from esg_xl.excel.workbook.fields import TO_FILES
from esg_xl.excel.workbook.form import CellInputs
from esg_xl.excel.workbook.forms import refuse_missing_tab
from esg_xl.excel.workbook.pasted import pasted_table, rows_of_inputs
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.batch import Batch, BatchResult, Run, RunExistsError, check_runs
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.options import BaseSet, OptionValue
from esg_xl.jobs.parameters import given_parameters
from esg_xl.jobs.runs_table import FILE_FLAGS, runs_in
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.numbering import parse_subset_size

_Options = dict[str, OptionValue]

# The options that choose the scenarios, of which a run has one, and those that go with a choice.
_SELECTIONS = ("scenarios", "subset", "numbers", "exclusion_test", "deterministic", "new_york")
_SUBSET_DETAILS = ("pick_at", "subsets_file")
_NEW_YORK_DETAILS = ("new_york_floor", "new_york_variant")
_FUND_OPTIONS = ("blends", "equity_shock")
_MRP_OPTIONS = ("mrp", "mrp_formula")
_ADVICE = {
    "subset-from-other-start": (
        f"To pick new scenarios, clear the row's '{fields.RUNS_HEADINGS['like']}' cell."
    )
}
_OPTIONS_THAT_READ_HISTORY = ("start", "pick_at", "mrp_formula")


def generate_runs(book: LiveBook) -> str:
    """Generate a set for each row of the Runs tab. The closing message also stays on the tab."""
    report = "The runs did not finish."
    has_started = False
    try:
        batch = read_batch(book)
        has_started = True
        result = with_status(book, "Generating the runs", batch.run)
        lines = [result.headline()]
        written = [name for name in result.sets if name not in result.skipped]
        if written:
            lines.append(f"Written: {', '.join(written)}")
        report = show_in_message(result, [*lines, *result.departures()])
    except EsgError as error:
        report = str(error) if has_started else f"Nothing was written. {error}"
    finally:
        book.fill({fields.LAST_RUNS: in_a_cell(report)})
    return report


def run_saved_runs(
    path: StrPath, out: StrPath | None, overwrite: bool, progress: Progress | None
) -> BatchResult:
    """Generate the runs of a saved workbook. `out` and `overwrite` override its cells."""
    return read_batch(SavedBook(path), out, overwrite).run(progress)


def read_batch(book: Book, out: StrPath | None = None, overwrite: bool = False) -> Batch:
    """Return the Runs tab as a batch, with every row checked and nothing written."""
    refuse_missing_tab(book, fields.RUNS)
    with _naming_headings(), advising(FORM.advice):
        return _checked_batch(book, out, overwrite)


@contextmanager
def _naming_headings() -> Iterator[None]:
    """Have an error about "Runs!E10 (like)" name the column as the tab does: "(Based on)"."""
    try:
        yield
    except InputError as error:
        place, _, option = error.field.removesuffix(")").rpartition(" (")
        if option not in fields.RUNS_HEADINGS:
            raise
        raise error.at(f"{place} ({fields.RUNS_HEADINGS[option]})") from None


def _checked_batch(book: Book, out: StrPath | None, overwrite: bool) -> Batch:
    rows = _read_rows(book)
    tabs = FORM.inputs(book)
    output = FORM.output_inputs(book)
    tabs.values |= output.values
    tabs.cells |= output.cells
    names = {row.name.lower() for row in rows}
    runs = [_completed(row, tabs, names) for row in rows]

    folder = book.path(fields.RUNS_FOLDER) if out is None else out
    switch = fields.RUNS_OVERWRITE
    try:
        batch = check_runs(runs, folder, overwrite or bool(book.value(switch)))
    except RunExistsError as error:
        raise RunExistsError(
            error.place,
            "the run's folder holds a set that was edited, or was made from other inputs. Rename "
            f"the run, or set {book.place_of(switch)} to Yes.",
        ) from None

    if book.value(fields.RUN.destination) != TO_FILES:
        book.note(UNUSED_INPUT, "The Runs tab writes only files, so no run is written to sheets.")
    _warn_of_unused_blends(batch, runs, tabs)
    curve_warning = FORM.curve_warning(tabs)
    on_first_tabs_curve = _runs_on_curve(runs, tabs.values["curve"])
    for run in batch.runs:
        uses_curve = run.name.lower() in on_first_tabs_curve
        FORM.add_workbook_warnings(run.source, book, curve_warning if uses_curve else None)
        info = run.source.info
        run.source.info = replace(info, notices=tuple(advised(info.notices, _ADVICE)))
    return batch


def _warn_of_unused_blends(batch: Batch, runs: Sequence[Run], tabs: CellInputs) -> None:
    """Warn if a run takes a stored set's blends, and the Blends tab has different ones."""
    if not tabs.values["blends"]:
        return
    on_tab = settings_of(generator_for(AcademyInputs(blends=tabs.values["blends"]))).blends
    for run, checked in zip(runs, batch.runs, strict=True):
        follows_stored_set = isinstance(run.flags.get("like"), Path) and "blends" not in run.flags
        if follows_stored_set and settings_of(checked.source).blends != on_tab:
            tabs.book.warn(
                UNUSED_INPUT,
                f"The run {run.name} has the blends of the set that it is based on, and not those "
                "on the Blends tab. To take only that set's scenario numbers, clear "
                f"{run.place('like')} and fill in {tabs.book.place_of(fields.LIKE)}.",
            )


def _read_rows(book: Book) -> list[Run]:
    """Return the tab's rows, with each of our headings read as the option that it stands for."""
    area = book.area(fields.RUNS)
    rows = rows_of_inputs(book, fields.RUNS)
    options = {heading.lower(): option for option, heading in fields.RUNS_HEADINGS.items()}
    if rows:
        rows[0] = [options.get(str(heading).strip().lower(), heading) for heading in rows[0]]
    return runs_in(pasted_table(book, area, f"{area.sheet} tab", rows))


def _runs_on_curve(runs: Collection[Run], curve: OptionValue) -> set[str]:
    """Return the lower-case names of the runs that take this curve, if only through `like`."""
    names: set[str] = set()
    for run in runs:
        keeps_bases_curve = "start" not in run.flags and "curve" not in run.flags
        base = str(run.flags.get("like", "")).strip().lower()
        if run.flags.get("curve") is curve or (keeps_bases_curve and base in names):
            names.add(run.name.lower())
    return names


def _completed(row: Run, tabs: CellInputs, run_names: Collection[str]) -> Run:
    """Return a row's run, with the other tabs' values for the options that it leaves blank."""
    own = {option: _own_value(row, option, tabs.book, run_names) for option in row.flags}
    if "like" in own:
        # Such a row takes nothing from the other tabs, except the history if it needs that.
        if any(option in own for option in _OPTIONS_THAT_READ_HISTORY):
            own.setdefault("history", tabs.values["history"])
        return row._replace(flags=own)

    parameters = _own_parameters(row, own.pop("params", None), own.pop("set", None))
    try:
        _follow_base_set(row, own, tabs)
        inherited = _inherited(tabs, own, parameters)
    except InputError as error:
        if error.field not in own:
            raise  # It names a cell of another tab.
        raise error.at(f"{row.place(error.field)} ({error.field})") from None
    options = inherited | own
    options["set"] = inherited["set"] | parameters
    place = partial(_place_of, row, [*own, *parameters], tabs.cells)
    return row._replace(flags=options, place=place)


def _follow_base_set(row: Run, own: _Options, tabs: CellInputs) -> None:
    """Have a subset row take the scenario numbers of the first tab's base set, if they fit.

    If the sizes agree, "subset" is removed from `own`, so that the row inherits the base set.
    Otherwise the row picks its own subset, and the workbook gets a warning.
    """
    base = tabs.values.get("like")
    if not isinstance(base, BaseSet) or "subset" not in own:
        return
    picks_its_own = any(option in own for option in _SUBSET_DETAILS)
    if not picks_its_own and parse_subset_size(own["subset"]) == len(base.manifest.info.numbers):
        del own["subset"]
    else:
        tabs.book.warn(
            UNUSED_INPUT,
            f"The run {row.name} picks a subset of its own, so it does not have the scenario "
            f"numbers of the set in {tabs.book.place_of(fields.LIKE)}.",
        )


def _own_value(row: Run, option: str, book: Book, run_names: Collection[str]) -> OptionValue:
    """Return the value in a row's cell. A file with no drive is taken to be beside the workbook."""
    typed = row.flags[option]
    names_a_run = option == "like" and str(typed).strip().lower() in run_names
    if option not in FILE_FLAGS or names_a_run:
        return typed
    place = row.place(option)
    if isinstance(typed, list):
        return [book.resolve(str(item), place) for item in typed]
    path = book.resolve(str(typed), place)
    if option == "like" and not path.exists():
        raise InputError(
            f"{place} (like)",
            f"no earlier row is named {typed!r}, and there is no set in {path}. Type the name of "
            "an earlier row, or a set's folder.",
            code="no-such-file",
        )
    return path


def _own_parameters(row: Run, file: Path | None, changes: OptionValue) -> Values:
    """Return the parameters that a row gives: by a file, under `set`, or in their own columns."""
    try:
        return given_parameters(PARAMETERS, file, changes)
    except InputError as error:
        if error.field in PARAMETERS:
            column = error.field
        elif "set" in row.flags:
            column = "set"
        else:
            column = ""  # The error then names the whole row.
        raise error.at(f"{row.place(column)} ({error.field})") from None


def _inherited(tabs: CellInputs, own: _Options, own_parameters: Values) -> _Options:
    """Return the other tabs' options, without those that make no sense beside a row's own."""
    inherited = dict(tabs.values)
    if any(own.get(option) not in (None, False) for option in _SELECTIONS):
        _replace_selection(inherited, tabs.book, own)
    for option in _displaced(inherited, own, own_parameters):
        inherited.pop(option, None)
    return inherited


def _replace_selection(inherited: _Options, book: Book, own: _Options) -> None:
    """Remove the first tab's choice of scenarios, for a row that makes its own."""
    removed = [*_SELECTIONS, *_SUBSET_DETAILS, "like"]
    if not own.get("new_york"):
        removed += _NEW_YORK_DETAILS
    for option in removed:
        inherited.pop(option, None)
    if "subset" in own and not any(option in own for option in _SUBSET_DETAILS):
        # The row's subset is listed or picked just as one on the first tab would be.
        subset = CellInputs(book)
        read_subset(subset, parse_subset_size(own["subset"]))
        inherited |= subset.values


def _displaced(inherited: _Options, own: _Options, own_parameters: Values) -> list[str]:
    """Return the other tabs' options that would contradict a row's own."""
    displaced = [option for option in _SELECTIONS if own.get(option) is False]
    if "start" in own and parse_month(own["start"]) != parse_month(inherited["start"]):
        displaced.append("curve")
    if "Tau1" in own_parameters or any(option in own for option in _MRP_OPTIONS):
        displaced += _MRP_OPTIONS
    if any(option in own for option in _SUBSET_DETAILS):
        displaced += _SUBSET_DETAILS
    if own.get("new_york"):
        displaced += _FUND_OPTIONS  # The New York seven have no funds.
    if "files" in own:
        formats = [str(name).lower() for name in parse_list(own["files"])]
        if "econsml" not in formats:
            displaced += [field.option for field in fields.RUN.econsml]
    return displaced


def _place_of(
    row: Run, own: Collection[str], other_cells: Mapping[str, Area], error_field: str
) -> str:
    """Return the cell that an error is about: one in the row, or else one on another tab."""
    if option_in(error_field) not in own:
        cell = cell_for(error_field, other_cells)
        if cell is not None:
            return str(cell)
    return row.place(error_field)

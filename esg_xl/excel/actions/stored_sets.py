"""What the Results tab's buttons do with stored sets."""

from collections.abc import Iterable
from functools import partial
from itertools import count
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook import fields, results
from esg_xl.excel.workbook.fields import Name
from esg_xl.excel.workbook.forms import form_of
from esg_xl.jobs.analysis.compare import compare_sets
from esg_xl.jobs.read import open_source
from esg_xl.scenarios.source import ScenarioSource


def set_in(book: LiveBook, field: Name) -> tuple[Path, ScenarioSource]:
    """A blank stands for the run's own folder, but for the set to compare with."""
    blank = field is not fields.SECOND_SET and not book.text(field).strip()
    path, step = (
        book.path(form_of(book).run.folder if blank else field),
        book.value(fields.SET_STEP),
    )
    try:
        return path, open_source(path, step=None if step is None else str(step))
    except InputError as error:
        problem = error.problem.replace("with --set-step", f"in {book.area(fields.SET_STEP)}")
        raise InputError(error.field, problem) from None


def free_page(beside: Path, title: str) -> Path:
    """In a set's folder, with a name that is not taken."""
    folder = beside if beside.is_dir() else beside.parent
    pages = (folder / f"{title}{f' ({n})' * (n > 1)}.html" for n in count(1))
    return next(page for page in pages if not page.exists())


def with_warnings(lines: Iterable[str], warnings: Iterable[str]) -> str:
    return "\n".join([*lines, *(f"Warning: {text}" for text in warnings)])


def check_folder(book: LiveBook) -> str:
    charted, (path, source) = form_of(book).charted, set_in(book, fields.FIRST_SET)
    examine = partial(results.examine, source, charted, f"The set in {path}.")
    shown, lines = with_status(book, "Checking", examine)
    book.fill(shown)
    return "\n".join(lines)


def compare_folders(book: LiveBook) -> str:
    (first, a), (second, b) = set_in(book, fields.FIRST_SET), set_in(book, fields.SECOND_SET)
    found = with_status(book, "Comparing", lambda progress: compare_sets(a, b, progress=progress))
    lines = [found.verdict(), *found.mismatches, *(f"Warning: {text}" for text in found.warnings)]
    described = " ".join([f"{first} against {second}.", *lines])
    book.fill(results.comparison_results(found, form_of(book).charted, described))
    return "\n".join(lines)


def save_report(book: LiveBook) -> str:
    from esg_xl.jobs.analysis.report import write_report

    path, source = set_in(book, fields.FIRST_SET)
    target = free_page(path, "report")
    with_status(book, "Reading", lambda progress: write_report(source, target, progress=progress))
    return f"The report is in {target}."

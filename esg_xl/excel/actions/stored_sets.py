"""The Results tab's buttons, which check, compare and report on stored sets."""

from pathlib import Path
from typing import NamedTuple

from esg_xl.excel.actions.messages import message
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook import fields, results
from esg_xl.excel.workbook.advice import advised, advising
from esg_xl.excel.workbook.fields import Field, Filling
from esg_xl.excel.workbook.forms import form_of
from esg_xl.files.imports.scenarios.timing import UNKNOWN_STEP
from esg_xl.jobs.analysis.check import check_survey
from esg_xl.jobs.analysis.compare import Comparison, compare_sets
from esg_xl.jobs.read import open_source
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.source import ScenarioSource

# The tab has no cell for these facts, so the advice is to use the command that takes them.
_ADVICE = {
    "rates-not-tested": "To supply what is missing, use the command esg-xl check.",
    "rates-kind-assumed": "To state the kind of rates, use the command esg-xl compare.",
}


class OpenedSet(NamedTuple):
    """A stored set that a cell names."""

    path: Path
    source: ScenarioSource

    def unused_page(self, title: str) -> Path:
        """Return a path for a web page in the set's folder, numbered if its name is taken."""
        return unused_page(self.path if self.path.is_dir() else self.path.parent, title)


def unused_page(folder: Path, title: str) -> Path:
    """Return a path for a web page in a folder, numbered if its name is taken."""
    page = folder / f"{title}.html"
    number = 1
    while page.exists():
        number += 1
        page = folder / f"{title} ({number}).html"
    return page


def open_set(book: LiveBook, field: Field) -> OpenedSet:
    """Open the set that a cell names. The earlier set's cell must not be blank.

    Any other blank stands for the folder that the Generate button writes to.
    """
    if field is not fields.EARLIER_SET and not book.text(field):
        field = form_of(book).run.folder
    path = book.path(field)
    step = book.value(fields.SET_STEP)

    def read_outline(progress: Progress) -> ScenarioSource:
        return open_source(path, step=None if step is None else str(step), progress=progress)

    step_cell = book.area(fields.SET_STEP)
    advice = {
        UNKNOWN_STEP: f"Choose the time step in {step_cell}.",
        "step-contradicted": f"Set {step_cell} to Automatic.",
    }
    with advising(advice):
        return OpenedSet(path, with_status(book, "Opening the set", read_outline))


def check_folder(book: LiveBook) -> str:
    """Fill the Results tab for the current set, and return the verdict of its criteria."""
    charted = form_of(book).charted
    path, source = open_set(book, fields.CURRENT_SET)

    def examine(progress: Progress) -> tuple[Filling, str]:
        survey = results.new_survey(source.info, charted).read(source, progress)
        check = check_survey(survey, progress=progress)
        filling = results.survey_results(
            survey, charted, check, f"These are the results of the set in {path}."
        )
        if check is None:
            no_verdict = "No calibration criterion applies to this set."
            return filling, message([no_verdict], survey.info.all_notices())
        return filling, message([check.verdict()], advised(check.all_notices(), _ADVICE))

    filling, verdict = with_status(book, "Checking", examine)
    book.fill(filling)
    return verdict


def compare_folders(book: LiveBook) -> str:
    """Show on the Results tab how the two sets differ, and return the verdict."""
    current = open_set(book, fields.CURRENT_SET)
    earlier = open_set(book, fields.EARLIER_SET)

    def compare(progress: Progress) -> Comparison:
        return compare_sets(current.source, earlier.source, progress=progress)

    comparison = with_status(book, "Comparing", compare)
    lines = [comparison.verdict(), *comparison.mismatches]
    verdict = message(lines, advised(comparison.all_notices(), _ADVICE))
    description = " ".join(
        [f"{current.path} is compared with {earlier.path}.", *verdict.splitlines()]
    )
    book.fill(results.comparison_results(comparison, form_of(book).charted, description))
    return verdict


def save_report(book: LiveBook) -> str:
    """Write the current set's report into its folder."""
    from esg_xl.jobs.analysis.report import write_report

    opened = open_set(book, fields.CURRENT_SET)
    page = opened.unused_page("report")
    with_status(
        book, "Reading", lambda progress: write_report(opened.source, page, progress=progress)
    )
    return f"The report is in {page}."

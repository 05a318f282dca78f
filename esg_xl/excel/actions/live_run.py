"""A run from the open workbook: files, then the Results tab from the same pass, then sheets."""

from functools import partial
from itertools import takewhile

from esg_xl.analysis.survey import Survey
from esg_xl.core.errors import Cancelled, EsgError
from esg_xl.excel.actions import scenario_sheets
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook import results
from esg_xl.excel.workbook.fields import Name
from esg_xl.excel.workbook.form import Form
from esg_xl.excel.workbook.forms import form_of
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.analysis.check import check_survey
from esg_xl.jobs.summary import summary_lines
from esg_xl.numerics.parallel import Progress


def run_and_report(book: LiveBook) -> str:
    """The closing message, which also stays in the Last run box, whatever happens."""
    last_run = form_of(book).run.last_run
    lines: list[str] = []
    try:
        _generate(book, lines)
    except EsgError as error:
        lines.append(str(error) if lines else f"Nothing was written. {error}")
    except Exception as error:
        lines.append(f"The run did not finish: {error}")
        raise
    finally:
        book.fill({last_run: [["\n".join(lines)[:8000]]]})
    return "\n".join(lines)


def _generate(book: LiveBook, lines: list[str]) -> None:
    """Adds to `lines` as each part is done, so that a later failure does not hide it."""
    request = read_request(book)
    form, source = request.form, request.source
    if request.to_sheets:
        scenario_sheets.check_sheets(book, source.info.names)
    survey = results.new_survey(source.info, form.charted)
    written = held = None
    if request.folder:
        written = with_status(book, "Generating", lambda p: request.write_files(p, [survey]))
        info = written.manifest.info
    else:
        held = with_status(book, "Generating", lambda p: source.load(progress=p, watch=[survey]))
        info = held.info
    lines += [
        *summary_lines(info, written),
        *(f"Warning: {text}" for text in (written or info).warnings),
    ]

    # Whatever fails from here on, the tab must not show an earlier run's results as this one's.
    shown = results.no_results(form.charted, "The last run's results are not in.")
    try:
        shown |= form.shown_after_run(book, source)
        shown |= with_status(book, "Working out the results", partial(_analyse, form, survey))
    except Cancelled:
        lines.append("The Results tab was not filled, because you cancelled.")
    finally:
        book.fill(shown)

    if request.to_sheets:
        held = held or with_status(book, "Generating", lambda p: source.load(progress=p))
        scenario_sheets.write_sheets(book, held, request.output.digits)
        lines.append(f"Sheets: {len(held.names)}, one for each series.")
    elif scenario_sheets.earlier_sheets(book):
        lines.append("Warning: The scenario sheets in this workbook are still an earlier run's.")


def _analyse(form: Form, survey: Survey, progress: Progress) -> dict[Name, Grid]:
    facts = takewhile(lambda line: not line.startswith("Departures"), summary_lines(survey.info))
    said = "; ".join(line.rstrip(".") for line in facts)
    said += "; with departures, which the first tab lists" * bool(survey.info.departures)
    check = check_survey(survey, progress=progress)
    return results.survey_results(survey, form.charted, check, f"The last run: {said}.")

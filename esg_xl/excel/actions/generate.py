"""The Generate button. It writes the files, fills the Results tab, and then writes any sheets."""

from collections.abc import Sequence
from functools import partial

from esg_xl.analysis.survey import Survey
from esg_xl.core.errors import Cancelled, EsgError, OutputError
from esg_xl.core.notices import warning
from esg_xl.excel.actions.messages import in_a_cell, message, show_in_message
from esg_xl.excel.actions.run import RunRequest, read_request
from esg_xl.excel.bridge.link import XlwingsObject
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import show_status, user_asked_to_stop, with_status
from esg_xl.excel.workbook import results
from esg_xl.excel.workbook.fields import CONFIG_TAB, SCENARIO_SHEETS, SYSTEM_TAB, Filling
from esg_xl.excel.workbook.forms import form_of
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.analysis.check import check_survey
from esg_xl.jobs.summary import departure_lines, fund_lines, run_lines
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.series import FSM_SERIES, FUNDS
from esg_xl.scenarios.source import Chunk, HeldSet
from esg_xl.treasury.curves import UST_SERIES

_STALE_SHEETS = warning(
    "earlier-sheets", "The scenario sheets in this workbook still hold an earlier run's values."
)
_NARROWEST_SHEET_COLUMN = 16


def generate_scenarios(book: LiveBook) -> str:
    """Do the workbook's run, and return the closing message.

    The message also stays in the Last run box, whatever goes wrong.
    """
    last_run = form_of(book).run.last_run
    report: list[str] = []
    try:
        _generate(book, report)
    except EsgError as error:
        report.append(str(error) if report else f"Nothing was written. {error}")
    except Exception as error:
        report.append(f"The run did not finish: {error}")
        raise
    finally:
        book.fill({last_run: in_a_cell("\n".join(report))})
    return "\n".join(report)


def _generate(book: LiveBook, report: list[str]) -> None:
    """Do each step, and add to `report` as it ends, so that a later failure cannot hide it."""
    request = read_request(book)
    source = request.source
    if request.to_sheets:
        _refuse_to_overwrite_users_tabs(book, source.info.names)

    # The survey gathers the Results tab's figures in the pass that generates the scenarios.
    survey = results.new_survey(source.info, request.form.charted)
    scenarios = None
    if request.folder is not None:
        written = with_status(book, "Generating", partial(request.write_files, watch=[survey]))
        report.append(show_in_message(written))
    else:
        scenarios = _generate_in_memory(book, request, [survey])
        info = scenarios.info
        report.append(
            message(
                [*run_lines(info), *fund_lines(info), *departure_lines(info)], info.all_notices()
            )
        )

    try:
        _fill_results(book, request, survey)
    except Cancelled:
        report.append("The Results tab was not filled, because you cancelled.")

    if request.to_sheets:
        if scenarios is None:
            scenarios = _generate_in_memory(book, request, [])
        _write_sheets(book, scenarios, request.output.digits)
        report.append(
            f"Each of the {len(scenarios.names)} series was written to a sheet of its name."
        )
    elif _earlier_sheets(book):
        report.append(_STALE_SHEETS.labelled())


def _generate_in_memory(book: LiveBook, request: RunRequest, watch: Sequence[Survey]) -> HeldSet:
    def load(progress: Progress) -> HeldSet:
        return request.source.load(progress=progress, watch=watch)

    return with_status(book, "Generating", load)


def _fill_results(book: LiveBook, request: RunRequest, survey: Survey) -> None:
    """Fill the Results tab. If that fails it is emptied, so it shows no earlier run as this one."""
    charted = request.form.charted

    def analyse(progress: Progress) -> Filling:
        check = check_survey(survey, progress=progress)
        return results.survey_results(survey, charted, check, _describe_run(survey))

    filling = results.no_results(charted, "The results of the last run could not be shown.")
    try:
        filling |= request.form.shown_after_run(book, request.source)
        filling |= with_status(book, "Calculating the results", analyse)
    finally:
        book.fill(filling)


def _describe_run(survey: Survey) -> str:
    facts = [line.rstrip(".") for line in run_lines(survey.info)]
    if survey.info.departures:
        facts.append("the departures from the defaults are listed on the first tab")
    return f"The last run: {'; '.join(facts)}."


# A run to sheets gives each series a sheet of its name in the open workbook.


def _refuse_to_overwrite_users_tabs(book: LiveBook, series: Sequence[str]) -> None:
    needed = {name.lower() for name in series}
    for sheet in book.xl.sheets:
        if sheet.name.lower() in needed and not _is_scenario_sheet(book, sheet.name):
            raise OutputError(
                f"This run needs a sheet named {sheet.name}, but the workbook has another tab of "
                "that name. Rename that tab, or rename the blend if a blend has that name.",
                code="tab-exists",
            )


def _earlier_sheets(book: LiveBook) -> list[str]:
    """Return the sheets of an earlier run. One that was renamed or copied is the user's to keep."""
    series = {name.lower() for name in (*UST_SERIES, *FUNDS, *FSM_SERIES, *_recorded_sheets(book))}
    names = [sheet.name for sheet in book.xl.sheets]
    return [name for name in names if name.lower() in series and _is_scenario_sheet(book, name)]


def _recorded_sheets(book: LiveBook) -> list[str]:
    """Return the names of the sheets that runs have written, which include those of any blends."""
    return book.text(SCENARIO_SHEETS).splitlines() if book.has(SCENARIO_SHEETS) else []


def _is_scenario_sheet(book: LiveBook, sheet: str) -> bool:
    """Return whether a sheet has the heading in A1 that marks it as one of ours."""
    from esg_xl.files.formats.xlsx import CORNER  # Most presses need no XlsxWriter.

    return book.read_now(Area(sheet, 0, 0))[0][0] == CORNER


def _write_sheets(book: LiveBook, scenarios: HeldSet, digits: int) -> None:
    """Write a sheet for each series.

    Earlier sheets are emptied and not deleted, so that formulas which point at them survive.
    """
    from esg_xl.files.formats.xlsx import CORNER, sheet_rows

    sheets = {sheet.name.lower(): sheet for sheet in book.xl.sheets}
    if book.has(SCENARIO_SHEETS):
        ours = dict.fromkeys([*_earlier_sheets(book), *scenarios.names])
        book.fill({SCENARIO_SHEETS: [["\n".join(ours)]]})
    for name in _earlier_sheets(book):
        with book.unprotected(name):
            sheets[name.lower()].clear_contents()
            book.write(Area(name, 0, 0), [[CORNER]])
    months = scenarios.info.months
    for name in scenarios:
        show_status(book, f"Writing the sheet {name}.")
        if user_asked_to_stop(book):
            raise Cancelled(f"You cancelled the run. The sheets from {name} on are empty.")
        sheet = sheets.get(name.lower())
        if sheet is None:
            sheet = _add_sheet(book, name)
        rows = sheet_rows(Chunk(scenarios.numbers, {name: scenarios[name]}), name, digits)
        top_left = Area(sheet.name, 0, 0)
        with book.unprotected(sheet.name):
            book.write(top_left, [[CORNER, *months], *rows])
            book.set_format(top_left.block(1, 1, len(rows), len(months)), "0." + "0" * digits)
            headings = sheet.range((1, 1), (1, len(months) + 1))
            headings.column_width = max(_NARROWEST_SHEET_COLUMN, digits + 6)


def _add_sheet(book: LiveBook, name: str) -> XlwingsObject:
    """Add a sheet before the hidden tabs. xlwings moves its own tab if that is not the last."""
    shown = [sheet for sheet in book.xl.sheets if sheet.name not in (SYSTEM_TAB, CONFIG_TAB)]
    return book.xl.sheets.add(name, after=shown[-1])

"""The buttons of a quarter's valuation: the runs, the reserves, their tail and the movement.

Each imports its own job, since a press needs only one of them.
"""

import math
from typing import TYPE_CHECKING

from esg_xl.core.errors import EsgError, InputError
from esg_xl.core.values import is_blank
from esg_xl.excel.actions.messages import in_a_cell, message, show_in_message
from esg_xl.excel.actions.stored_sets import open_set
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook import results
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.book import naming_cells
from esg_xl.excel.workbook.contents import Content, Grid, Rows
from esg_xl.excel.workbook.fields import FINDINGS, FIRST_SET, SECOND_SET, Name
from esg_xl.excel.workbook.form import Advice
from esg_xl.excel.workbook.pasted import pasted_table, rows_of_amounts
from esg_xl.files.tables.xlsx.cells import cell_at
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.titles import series_title

if TYPE_CHECKING:
    from esg_xl.jobs.valuation.explain import Explanation


def generate_runs(book: LiveBook) -> str:
    """Generate a set for each row of the Runs tab. The closing message also stays on the tab."""
    from esg_xl.excel.actions.runs import read_batch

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


def work_out_reserves(book: LiveBook) -> str:
    """Calculate a scenario reserve for each row of the pasted assets."""
    from esg_xl.files.imports.results.assets import assets_in
    from esg_xl.jobs.valuation.scenario_reserves import METHOD, reserves_of

    # These are emptied first, so that a refusal leaves no earlier reserves beside the new assets.
    book.fill(
        {
            fields.SCENARIO_RESERVES: [],
            fields.ASSETS_SUM: [[None]],
            fields.RESERVES_OF: [[fields.NOTHING_WORKED_OUT]],
        }
    )
    rows = _pasted_amounts(book, fields.ASSETS)
    assets = assets_in(pasted_table(book, fields.ASSETS, "the pasted assets", rows))
    opened = open_set(book, fields.RESERVES_SET)
    with naming_cells({"set": book.area(fields.RESERVES_SET)}):
        result = with_status(book, "Discounting", lambda _: reserves_of(assets, opened.source))
    lines = [result.summary(), f"On the set in {opened.path}.", result.set_line()]
    report = show_in_message(result, lines)
    book.fill(
        {
            fields.SCENARIO_RESERVES: list(
                zip(result.numbers, result.reserves.tolist(), strict=True)
            ),
            fields.RESERVES_OF: in_a_cell(f"{report}\n{METHOD}"),
            fields.ASSETS_SUM: [[_sum_under_headings(rows)]],
        }
    )
    return report


def _sum_under_headings(rows: Grid) -> float:
    return math.fsum(value for row in rows[1:] for value in row if isinstance(value, int | float))


def save_tail_report(book: LiveBook) -> str:
    """Write a page on the worst of the pasted results into the set's folder."""
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.jobs.valuation import cte
    from esg_xl.jobs.valuation.cte_page import write_tails

    rows = _pasted_amounts(book, fields.RESULTS)
    table = pasted_table(book, fields.RESULTS, "the pasted results", rows)
    if any(isinstance(heading, int | float) for heading in rows[0]):
        raise InputError(
            table.place_of(0),
            "is for the headings. Paste the numbers a row lower.",
            code="no-heading",
        )
    amounts = results_in(table)
    level = book.value(fields.CTE_LEVEL)
    smaller_is_worse = bool(book.value(fields.SMALLER_IS_WORSE))
    opened = open_set(book, fields.RESERVES_SET)
    page = opened.unused_page("report on the tail")

    def write_page(_progress: Progress) -> cte.Tails:
        tails = cte.tails_of(
            amounts, level, smaller_is_worse=smaller_is_worse, source=opened.source
        )
        write_tails(tails, page, opened.source)
        return tails

    cells = {"level": book.area(fields.CTE_LEVEL), "set": book.area(fields.RESERVES_SET)}
    with naming_cells(cells):
        tails = with_status(book, "Reading", write_page)
    advice = Advice(
        cte.SOUNDS_LIKE_A_GAIN,
        with_a_flag=cte.SMALLER_IS_WORSE_ADVICE,
        with_a_cell=f"set '{fields.SMALLER_IS_WORSE.label}' to Smaller",
    )
    return message([f"The report is in {page}."], map(advice.applied_to, tails.all_notices()))


def _pasted_amounts(book: LiveBook, name: Name) -> Grid:
    """Return a pasted table's rows, without any ready-made heading that has nothing under it."""
    rows = rows_of_amounts(book, name)
    body = rows[1:]
    if not body:
        raise InputError(
            str(book.area(name).cell(1, 0)),
            "is empty. Paste a row for each scenario there.",
            code="no-rows",
        )
    headings = []
    for across, heading in enumerate(rows[0]):
        is_empty = all(is_blank(cell_at(body, down, across)) for down in range(len(body)))
        headings.append(None if is_empty else heading)
    while headings and is_blank(headings[-1]):
        headings.pop()
    return [headings, *body]


def explain_movement(book: LiveBook) -> str:
    """Split the change from the second set, which is last quarter's, to the first by its causes."""
    from esg_xl.jobs.valuation.explain import explain_sets

    new = open_set(book, FIRST_SET)
    old = open_set(book, SECOND_SET)
    page = new.unused_page("report on the movement")
    survey = results.new_survey(new.source.info, FORM.charted)

    def explain(progress: Progress) -> "Explanation":
        survey.read(new.source, progress)
        return explain_sets(old.source, new.source, page, progress=progress)

    explanation = with_status(book, "Explaining", explain)
    lines = [
        f"From {old.path} to {new.path}.",
        explanation.finding(),
        f"The page with its charts is {page}.",
    ]
    report = show_in_message(explanation, lines)
    where_to_look = "The charts and statistics are the new set's; each effect is under Findings."
    description = " ".join([*report.splitlines(), where_to_look])
    filling = results.survey_results(survey, FORM.charted, None, description)
    filling[FINDINGS] = _effects(explanation)
    book.fill(filling)
    return report


def _effects(explanation: "Explanation") -> Rows:
    """Return every series' effects as one table, or no table if the rates did not move."""
    if not explanation.rates_moved:
        return []
    rows: list[list[Content]] = []
    for series in explanation.series:
        table = explanation.effects_table(series)
        if not rows:
            rows.append(["Changes in basis points", *table.headings])
        rows += [[series_title(series), *row] for row in table.rows]
    return rows

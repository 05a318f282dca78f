"""What the buttons of a quarter's valuation do: the runs, the reserves and the movement."""

import math

from esg_xl.core.errors import EsgError, InputError
from esg_xl.core.values import is_blank
from esg_xl.excel.actions.stored_sets import free_page, set_in, with_warnings
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook import results
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.book import naming_cells
from esg_xl.excel.workbook.fields import FIRST_SET, SECOND_SET, TESTS, Name
from esg_xl.excel.workbook.pasted import PastedTable, pasted_table, table_of
from esg_xl.files.tables.xlsx.cells import Grid, cell_at
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.titles import series_title

_LONGEST_TEXT = 8000  # Longer text may fail on its way into a cell.
_WHERE_TO_LOOK = "The charts and statistics are the new set's; each effect is under Findings."


def generate_runs(book: LiveBook) -> str:
    """The closing message, which also stays on the tab."""
    from esg_xl.excel.actions.runs import read_batch

    said, batch = "The runs did not finish.", None
    try:
        batch = read_batch(book)
        done = with_status(book, "Generating the runs", batch.run)
        written = [name for name in done.sets if name not in done.skipped]
        lines = [done.headline(), *[f"Written: {', '.join(written)}"] * bool(written)]
        said = with_warnings([*lines, *done.departures()], done.warnings)
    except EsgError as error:
        said = str(error) if batch else f"Nothing was written. {error}"
    finally:
        book.fill({fields.LAST_RUNS: [[said[:_LONGEST_TEXT]]]})
    return said


def work_out_reserves(book: LiveBook) -> str:
    from esg_xl.files.imports.results.assets import assets_in
    from esg_xl.jobs.valuation.scenario_reserves import METHOD, reserves_of

    # Emptied first, so that a refusal leaves no earlier reserves to pass for these assets'.
    book.fill({fields.SCENARIO_RESERVES: [], fields.ASSETS_SUM: [[None]]})
    book.fill({fields.RESERVES_OF: [["Nothing has been worked out yet."]]})
    table = _amounts(book, fields.ASSETS, "the pasted assets")
    assets = assets_in(table)
    numbers = (cell for row in table.rows[1:] for cell in row if isinstance(cell, int | float))
    path, source = set_in(book, fields.RESERVES_SET)
    with naming_cells({"set": book.area(fields.RESERVES_SET)}):
        found = with_status(book, "Discounting", lambda _: reserves_of(assets, source))
    said = with_warnings([found.summary(), f"On the set in {path}."], found.warnings)
    book.fill(
        {
            fields.SCENARIO_RESERVES: [
                [*row] for row in zip(found.numbers, found.reserves.tolist(), strict=True)
            ],
            fields.RESERVES_OF: [[f"{said}\n{METHOD}"[:_LONGEST_TEXT]]],
            fields.ASSETS_SUM: [[math.fsum(numbers)]],
        }
    )
    return said


def save_tail_report(book: LiveBook) -> str:
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.jobs.valuation.cte import tails_of
    from esg_xl.jobs.valuation.cte_page import write_tails

    table = _amounts(book, fields.RESULTS, "the pasted results")
    if any(isinstance(heading, int | float) for heading in table.rows[0]):
        raise InputError(table.place_of(0), "is for the headings. Paste the numbers a row lower.")
    amounts = results_in(table)
    level, smaller = book.value(fields.CTE_LEVEL), bool(book.value(fields.WORSE))
    path, source = set_in(book, fields.RESERVES_SET)
    page = free_page(path, "report on the tail")

    def write(_: object) -> list[str]:
        found = tails_of(amounts, level, smaller_is_worse=smaller, source=source)
        write_tails(found, page, source)
        return [FORM.reworded(warning) for warning in found.warnings]

    places = {"level": book.area(fields.CTE_LEVEL), "set": book.area(fields.RESERVES_SET)}
    with naming_cells(places):
        warnings = with_status(book, "Reading", write)
    return with_warnings([f"The report is in {page}."], warnings)


def _amounts(book: LiveBook, name: Name, title: str) -> PastedTable:
    """A ready-made heading with nothing under it is no column."""
    table = pasted_table(book, name, title, money=True)
    headings, *body = table.rows or [[]]
    if not any(body):
        raise InputError(table.place_of(1, 0), "is empty. Paste a row for each scenario there.")
    kept = [
        None if all(is_blank(cell_at([row], 0, across)) for row in body) else heading
        for across, heading in enumerate(headings)
    ]
    while kept and is_blank(kept[-1]):
        kept.pop()
    return table_of([kept, *body], table.area, table.place, table.dates_from_1904)


def explain_movement(book: LiveBook) -> str:
    """From the second set, last quarter's, to the first."""
    from esg_xl.jobs.valuation import explain_words
    from esg_xl.jobs.valuation.explain import Explanation
    from esg_xl.jobs.valuation.explain_page import explain_sets

    (new_path, new), (old_path, old) = set_in(book, FIRST_SET), set_in(book, SECOND_SET)
    page = free_page(new_path, "report on the movement")
    survey = results.new_survey(new.info, FORM.charted)

    def explain(progress: Progress) -> Explanation:
        survey.read(new, progress)
        return explain_sets(old, new, page, progress=progress)

    found = with_status(book, "Explaining", explain)
    lines = [f"From {old_path} to {new_path}.", explain_words.finding(found)]
    lines.append(f"The page with its charts is {page}.")
    tables = {name: explain_words.effects_table(found, name) for name in found.effects}
    rows: Grid = [["Changes in basis points", *next(iter(tables.values())).headings]]
    rows += [[series_title(name), *row] for name, table in tables.items() for row in table.rows]
    said = with_warnings(lines, found.warnings)
    described = " ".join([*said.splitlines(), _WHERE_TO_LOOK])
    book.fill(results.survey_results(survey, FORM.charted, None, described) | {TESTS: rows})
    return said

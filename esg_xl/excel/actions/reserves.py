"""The buttons that work on a projection system's results: the exclusion test, reserves and tail.

Each imports its own job, since a press needs only one of them.
"""

import math
from typing import TYPE_CHECKING

from esg_xl.core.errors import InputError
from esg_xl.core.values import CellValue, is_blank
from esg_xl.excel.actions.messages import in_a_cell, message, show_in_message
from esg_xl.excel.actions.stored_sets import open_set, unused_page
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook.academy import reserve_fields as fields
from esg_xl.excel.workbook.advice import advised, advising
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.conditions import UNUSED_INPUT, warn_of_unused
from esg_xl.excel.workbook.fields import Field, Filling, Name
from esg_xl.excel.workbook.form import CellInputs
from esg_xl.excel.workbook.pasted import amount_in, pasted_amounts, pasted_table, rows_of_amounts
from esg_xl.files.imports.results.amounts import Amounts, results_in
from esg_xl.files.imports.results.opening import Wanted, open_table
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.numerics.parallel import Progress

if TYPE_CHECKING:
    from esg_xl.jobs.valuation.scenario_reserves import ScenarioReserves

_IMPROVEMENTS = ("Improvement unchanged", "Improvement lowered by 1%", "Improvement raised by 1%")
_ONE_OF_THE_TWO = "Copy the table that you want to a file of its own, and select that file."


# The Exclusion Test tab.


def save_exclusion_report(book: LiveBook) -> str:
    """Write a page beside the workbook with every reserve of the exclusion test, and its ratio."""
    from esg_xl.jobs.valuation.exclusion import exclusion_test, write_exclusion_page

    has_48_runs = fields.HAS_48_RUNS.is_met(book)
    reserves = results_in(_test_reserves(book, has_48_runs))
    cells = {"benefits": book.area(fields.BENEFITS), "limit": book.area(fields.RATIO_LIMIT)}
    with naming_cells(cells):
        test = exclusion_test(
            reserves,
            amount_in(book, fields.BENEFITS),
            book.value(fields.RATIO_LIMIT),
            basis=str(book.value(fields.TEST_BASIS)),
            unchanged=_IMPROVEMENTS[0] if has_48_runs else None,
        )
    home = book.home()
    if home is None:
        raise InputError(
            "workbook",
            "has no folder on this computer, so the report has nowhere to go. Save the workbook "
            "in a folder on this computer.",
            code="no-workbook-folder",
        )
    page = unused_page(home, "report on the exclusion test")
    write_exclusion_page(test, page)
    return show_in_message(test, [f"The report is in {page}."])


def _test_reserves(book: Book, has_48_runs: bool) -> CellTable:
    """Return the scenario numbers and the columns of reserves that the basis takes, as a table."""
    numbers = book.raw_values(fields.TEST_NUMBERS)
    columns = fields.TEST_COLUMNS if has_48_runs else fields.TEST_COLUMNS[:1]
    for unused in fields.TEST_COLUMNS[len(columns) :]:
        if not all(map(is_blank, book.raw_values(unused))):
            raise InputError(
                str(book.area(unused)),
                "VM-20 uses only the first column of reserves. Clear these cells, or choose VM-22.",
                code="conflicting-inputs",
            )
    headings = _IMPROVEMENTS if has_48_runs else ["Adjusted deterministic reserve"]
    rows: list[list[CellValue]] = [["Scenario", *headings]]
    for down, number in enumerate(numbers):
        if is_blank(number):
            rows.append([])  # The user has inserted this row.
        else:
            rows.append([number, *(amount_in(book, column, down) for column in columns)])
    labels = book.area(fields.TEST_NUMBERS)
    area = labels.block(-1, 0, len(rows), 1 + len(columns))
    return pasted_table(book, area, f"the {area.sheet} tab", rows)


# The Scenario Reserves tab.


def calculate_reserves(book: LiveBook) -> str:
    """Calculate a reserve for each scenario from the projected assets, on the chosen basis."""
    # These are emptied first, so that a refusal leaves no earlier reserves beside the new assets.
    book.fill(
        {
            fields.SCENARIO_RESERVES: [],
            fields.ASSETS_SUM: [[None]],
            fields.RESERVES_OF: [[fields.NOTHING_CALCULATED]],
        }
    )
    result, lines = _scenario_reserves(book)
    report = message(lines, [*result.all_notices(), *book.warnings, *book.notes])
    reserves = list(zip(result.numbers, result.reserves.tolist(), strict=True))
    book.fill(
        {
            fields.SCENARIO_RESERVES: reserves,
            fields.RESERVES_OF: in_a_cell(f"{report}\n{result.method}"),
            **_record_of_inputs(book),
        }
    )
    return report


def _scenario_reserves(book: LiveBook) -> tuple["ScenarioReserves", list[str]]:
    """Return the reserves, and the lines that describe them."""
    from esg_xl.files.imports.results.assets import assets_in
    from esg_xl.jobs.valuation.scenario_reserves import reserves_of

    assets = _pasted_or_in_a_file(book, fields.ASSETS, fields.ASSETS_FILE, Wanted.ASSETS)
    inputs = _inputs_of_the_basis(book)
    inputs.cells["set"] = book.area(fields.RESERVES_SET)
    # VM-21 and VM-22 need no set, but check the scenario numbers against one that is named.
    needs_the_set = "earned_rates" not in inputs.values or book.text(fields.RESERVES_SET) != ""
    opened = open_set(book, fields.RESERVES_SET) if needs_the_set else None

    def discount(_progress: Progress) -> "ScenarioReserves":
        source = None if opened is None else opened.source
        return reserves_of(assets_in(assets), source, **inputs.values)

    with naming_cells(inputs.cells), advising({"several-tables": _ONE_OF_THE_TWO}):
        result = with_status(book, "Discounting", discount)
    lines = [result.summary(), result.set_line()]
    if opened is not None:
        lines.append(f"The scenario set is in {opened.path}.")
    return result, lines


def _inputs_of_the_basis(book: Book) -> CellInputs:
    """Read the basis, and the inputs that only VM-21 and VM-22 take."""
    inputs = CellInputs(book)
    inputs.give("basis", book.value(fields.BASIS), fields.BASIS)
    if not fields.USES_EARNED_RATES.is_met(book):
        if book.has(fields.EARNED_RATES):
            _warn_of_inputs_for_other_bases(book)
        return inputs
    inputs.give("cash_value", amount_in(book, fields.CASH_VALUE), fields.CASH_VALUE)
    inputs.give("pimr", amount_in(book, fields.PIMR, required=False), fields.PIMR)
    rates = _pasted_or_in_a_file(
        book, fields.EARNED_RATES, fields.EARNED_RATES_FILE, Wanted.EARNED_RATES
    )
    inputs.give("earned_rates", rates, fields.EARNED_RATES)
    return inputs


def _warn_of_inputs_for_other_bases(book: Book) -> None:
    warn_of_unused(book, [fields.BASIS_CONDITION])
    if _is_filled(book, fields.EARNED_RATES):
        tab = book.area(fields.EARNED_RATES).sheet
        reason = fields.USES_EARNED_RATES.why_unmet(book)
        book.warn(UNUSED_INPUT, f"The rates on the {tab} tab are not used, because {reason}.")


def _is_filled(book: Book, table: Name) -> bool:
    """Return whether a table has anything under its headings."""
    return book.has(table) and len(book.table(table)) > 1


def _pasted_or_in_a_file(book: Book, pasted: Name, file: Field, wanted: Wanted) -> CellTable:
    """Return the table that is pasted on a tab, or else the one in the file that the tab names."""
    if not book.text(file):
        return pasted_amounts(book, pasted, f"the pasted {wanted.value}")
    if _is_filled(book, pasted):
        raise InputError(
            book.place_of(file),
            "names a file, but a table is pasted on this tab too. Clear this cell or the table.",
            code="conflicting-inputs",
        )
    with advising({"several-tables": _ONE_OF_THE_TWO}):
        return open_table(book.path(file), wanted=wanted)


def _record_of_inputs(book: Book) -> Filling:
    """Return what the tab keeps of this calculation's inputs, to tell when they have changed."""
    filling: Filling = {fields.ASSETS_SUM: [[_sum_under_headings(book, fields.ASSETS)]]}
    if book.has(fields.INPUTS_USED):
        filling[fields.EARNED_RATES_SUM] = [[_sum_under_headings(book, fields.EARNED_RATES)]]
        filling[fields.INPUTS_USED] = [[_as_typed(book, field)] for field in fields.RECORDED_INPUTS]
    return filling


def _as_typed(book: Book, field: Field) -> CellValue:
    if field.kind == "number":
        return amount_in(book, field, required=False)
    return book.raw_values(field)[0]


def _sum_under_headings(book: Book, table: Name) -> float:
    rows = rows_of_amounts(book, table)[1:]
    return math.fsum(value for row in rows for value in row if isinstance(value, int | float))


# The Reserves tab.


def save_tail_report(book: LiveBook) -> str:
    """Write a page on the worst of the pasted results into the set's folder."""
    from esg_xl.jobs.valuation import cte
    from esg_xl.jobs.valuation.cte_page import write_tails

    results = _pasted_results(book, fields.RESULTS, "the pasted results")
    earlier = None
    if _is_filled(book, fields.EARLIER_RESULTS):
        earlier = _pasted_results(book, fields.EARLIER_RESULTS, "last quarter's results")
    levels = _levels(book)
    smaller_is_worse = bool(book.value(fields.SMALLER_IS_WORSE))
    opened = open_set(book, fields.RESERVES_SET)
    page = opened.unused_page("report on the tail")

    def write_page(_progress: Progress) -> cte.Tails:
        tails = cte.tails_of(
            results,
            levels,
            smaller_is_worse=smaller_is_worse,
            source=opened.source,
            against=earlier,
        )
        write_tails(tails, page, opened.source)
        return tails

    cells: dict[str, Area] = {"set": book.area(fields.RESERVES_SET)}
    if earlier is not None:
        cells["against"] = book.area(fields.EARLIER_RESULTS)
    with naming_cells(cells):
        tails = with_status(book, "Reading", write_page)
    direction = book.place_of(fields.SMALLER_IS_WORSE)
    advice = {cte.SOUNDS_LIKE_A_GAIN: f"If a smaller value is worse, set {direction} to Smaller."}
    return message([f"The report is in {page}."], advised(tails.all_notices(), advice))


def _levels(book: Book) -> list[float]:
    """Return the CTE levels, each once. A workbook of format 2 has only one."""
    from esg_xl.analysis.amounts import parse_level

    levels = []
    for field in (fields.CTE_LEVEL, fields.SECOND_LEVEL):
        typed = book.value(field, required=not field.may_be_blank) if book.has(field) else None
        if typed is not None:
            with naming_cells({"level": book.area(field)}):
                levels.append(parse_level(typed))
    return list(dict.fromkeys(levels))


def _pasted_results(book: Book, name: Name, title: str) -> Amounts:
    table = pasted_amounts(book, name, title)
    if any(isinstance(heading, int | float) for heading in table.rows[0]):
        raise InputError(
            table.place_of(0),
            "is the row for the headings. Paste the numbers one row lower.",
            code="no-heading",
        )
    return results_in(table)

"""Reads a rate file of any kind as month-end curves, and writes our own table of them."""

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import Month
from esg_xl.core.notices import warning, without_repeats
from esg_xl.core.values import StrPath, is_blank
from esg_xl.files.cells.maturities import why_not_a_maturity
from esg_xl.files.cells.numbers import is_number
from esg_xl.files.cells.scenario_labels import names_scenario
from esg_xl.files.imports.rates.arranging import ROWS_SEARCHED_FOR_HEADING, as_rows_by_date
from esg_xl.files.imports.rates.headings import (
    SCENARIO_FILE,
    RateHeading,
    is_heading,
    names_date_or_time,
    names_rate,
    rows_below,
    scenario_file_error,
)
from esg_xl.files.imports.rates.kinds import WrongKindError, kind_named
from esg_xl.files.imports.rates.month_ends import MonthEnds, month_ends
from esg_xl.files.imports.rates.quotes import TABLE_NOT_READ, RateTable, read_quotes
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import corner
from esg_xl.files.tables.maturities import maturity_columns
from esg_xl.files.tables.reading import CellTable, contents, tab_tables, text_table
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.text.decoding import decode
from esg_xl.files.tables.text.delimited import ends_short
from esg_xl.files.tables.text.guards import refuse_web_page
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook, is_workbook
from esg_xl.treasury.curves import LABELS, MATURITY_MONTHS
from esg_xl.treasury.history import HISTORY_TAB, HistoryRow

HISTORY_CSV_HEADING = ",".join(["year", "month", *LABELS])

# The Historical Curves tab of the Academy's workbook and of ours has its heading in row 4. Its
# columns are the year, the month, a curve number and the ten rates.
_HISTORY_TAB_HEADING_ROW = 4
_HISTORY_TAB_HEADING = RateHeading(
    maturities=dict(enumerate(MATURITY_MONTHS, start=3)), dates={0: "year", 1: "month"}, width=13
)
_HISTORY_TAB_ROWS_SEARCHED = 20

_NO_HEADING = "no-heading"
_PARQUET_MAGIC = b"PAR1"
_XML_DECLARATION = re.compile(r"^\s*<\?xml.*?\?>", re.DOTALL)
_ROWS_THAT_SHOW_THE_DECIMALS = 30
_MONTHS_IN_A_SHORT_SCENARIO = 12
_MOST_HEADINGS_QUOTED = 4


def read_rate_file(path: StrPath) -> list[MonthEnds]:
    """Return the month-end curves of each table in a file.

    A table that holds something else is passed over, with a warning if it looks like rates. If no
    table can be read, the error says why.
    """
    results: list[MonthEnds] = []
    of_other_rates: list[InputError] = []
    unreadable: list[InputError] = []
    for cells in _cell_tables(path):
        tables = _rate_tables(cells)
        if not tables:
            unreadable.append(_why_unreadable(cells))
        for table in tables:
            try:
                if result := read_table(table):
                    results.append(result)
            except WrongKindError as error:
                of_other_rates.append(error)

    if not results:
        with_a_cause = [error for error in unreadable if error.code != _NO_HEADING]
        most_telling_first = [*of_other_rates, *with_a_cause, *unreadable]
        raise most_telling_first[0] if most_telling_first else _no_heading_error(str(path))

    like_rates = [error for error in unreadable if error.code not in (_NO_HEADING, SCENARIO_FILE)]
    results[0].notices += without_repeats(
        warning(TABLE_NOT_READ, f"Not read: {error}") for error in (*of_other_rates, *like_rates)
    )
    return results


def read_table(table: RateTable) -> MonthEnds | None:
    """Return the month-end curves of one table, or None if it has no heading of rates."""
    quotes = read_quotes(table)
    return None if quotes is None else month_ends(quotes, table.place)


def workbook_tables(book: SavedWorkbook) -> list[RateTable]:
    """Return the tables of rates in a workbook that is already open."""
    return [table for cells in _tabs_to_read(book) for table in _rate_tables(cells)]


def history_csv(rows: Mapping[Month, HistoryRow]) -> bytes:
    """Return a history as a CSV file, with a row per month and the rates as decimals."""
    lines = [HISTORY_CSV_HEADING]
    for month, row in sorted(rows.items()):
        lines.append(",".join([str(month.year), str(month.month), *map(_rate_text, row)]))
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


def _rate_text(rate: float | None) -> str:
    if rate is None:
        return ""
    return f"{Decimal(repr(round(rate, 12))):f}"  # Decimal, so that 0.00001 has no exponent.


def _cell_tables(path: StrPath) -> Iterator[CellTable]:
    """Yield the cells of a text file, of each tab of a workbook, or of each such file in a zip."""
    for place, content in contents(path):
        if is_workbook(content):
            yield from _tabs_to_read(SavedWorkbook(place, content))
        else:
            yield _text_cells(content, place)


def _tabs_to_read(book: SavedWorkbook) -> list[CellTable]:
    """Return the Historical Curves tab if the workbook has one, and otherwise every tab."""
    history_tab = book.find_sheet(HISTORY_TAB)
    return [cells for cells in tab_tables(book) if history_tab is None or cells.tab == history_tab]


def _text_cells(content: bytes, place: str) -> CellTable:
    if content.startswith(_PARQUET_MAGIC):
        raise InputError(place, "is a Parquet file. Save the rates as CSV.", code="wrong-file-type")
    text = decode(content, place)
    if not text.strip():
        raise InputError(place, "is empty. Download it again.", code="empty-file")
    refuse_web_page(text, place)
    if text.lstrip().startswith("<"):
        grid = _xml_grid(text, place)
        return CellTable(place, lambda: iter(grid))
    return text_table(text, place)


def _xml_grid(text: str, place: str) -> Grid:
    """Return Treasury's Atom feed, or its older yield.xml, as a table with a row per day."""
    from esg_xl.files.tables.text.safe_xml import elements, local_name  # lxml is slow to load.

    if "ScenarioCollection" in text[:2000]:
        raise scenario_file_error(place)
    # The text is decoded already, so a declared encoding would only mislead.
    stream = io.BytesIO(_XML_DECLARATION.sub("", text).encode())
    entries = []
    for entry in elements(stream, place, "properties", "G_NEW_DATE"):
        entries.append({local_name(leaf): leaf.text for leaf in entry.iter() if len(leaf) == 0})

    names = list(dict.fromkeys(name for entry in entries for name in entry))
    if "BID_CURVE_DATE" in names and "NEW_DATE" in names:
        names.remove("NEW_DATE")  # It is the same day, with no sign of which number is the month.
    # A blank could pass for a row that has slipped out of its columns, which named fields cannot.
    rows: Grid = [[entry.get(name) or "N/A" for name in names] for entry in entries]
    return [list(names), *rows]


def _rate_tables(cells: CellTable) -> list[RateTable]:
    """Return the tables with a row per date that some cells hold.

    The first rows decide whether there are any, so that a large wrong file is not read to its end.
    """
    beginning = RateTable(
        cells.place,
        cells.head(ROWS_SEARCHED_FOR_HEADING),
        tab=cells.tab,
        dates_from_1904=cells.dates_from_1904,
    )
    if cells.tab.strip().lower() == HISTORY_TAB.lower():
        return _history_tab_tables(replace(beginning, grid=cells.rows))
    if _has_scenario_heading(beginning.grid) or not as_rows_by_date(beginning):
        return []
    _refuse_if_cut_off(cells)
    return as_rows_by_date(replace(beginning, grid=cells.rows))


def _refuse_if_cut_off(cells: CellTable) -> None:
    """Refuse a download that stopped in its last number, so that 5.24 is not taken for 5.2."""
    if not cells.ends_in_mid_line:
        return
    numbers: list[str] = []
    for row in cells.rows[-_ROWS_THAT_SHOW_THE_DECIMALS:]:
        if row and (is_date(row[0]) or is_date(row[-1])):
            numbers += [str(cell) for cell in row[1:] if is_number(cell)]
    if ends_short(numbers):
        raise InputError(
            cells.place_of(len(cells.rows) - 1),
            "seems to be cut off in its last number. Download it again. If the file is whole, "
            "press Enter at the end of its last line and save it.",
            code="cut-off",
        )


def _history_tab_tables(table: RateTable) -> list[RateTable]:
    """Return the table on a Historical Curves tab.

    The notes above its heading are left out, since they may speak of averages. Whatever the heading
    does not name is taken to be in its usual column.
    """
    grid = table.grid
    for index, row in enumerate(grid[:_HISTORY_TAB_ROWS_SEARCHED]):
        if is_heading(row, rows_below(grid, index)):
            return as_rows_by_date(replace(table, grid=grid[index:], first_row=index + 1))

    heading = _HISTORY_TAB_HEADING
    if len(grid) >= _HISTORY_TAB_HEADING_ROW:
        row = grid[_HISTORY_TAB_HEADING_ROW - 1]
        if maturities := maturity_columns(dict(enumerate(row)), [], table.place):
            heading = replace(heading, maturities=maturities, width=len(row))
    body = grid[_HISTORY_TAB_HEADING_ROW:]
    return [RateTable(table.place, body, heading, first_row=_HISTORY_TAB_HEADING_ROW + 1)]


def _has_scenario_heading(rows: Grid) -> bool:
    """Return whether a row of three cells or more begins with a heading such as Scenario."""
    first_cells = [cell for row in rows if len(row) > 2 for cell in row[:3]]
    return any(names_scenario(label) for cell in first_cells for label in corner(cell))


def _why_unreadable(cells: CellTable) -> InputError:
    """Return the most helpful refusal of cells in which no table of rates was found."""
    place = cells.place
    rows = [row for row in cells.head(ROWS_SEARCHED_FOR_HEADING) if row]
    if not rows:
        return _no_heading_error(place)
    if _has_scenario_heading(rows) or _ends_with_long_rows_of_numbers(rows):
        return scenario_file_error(place)

    first_dated = next((index for index, row in enumerate(rows) if _is_dated_figures(row)), None)
    if first_dated is not None:
        return _why_dated_rows_are_unreadable(rows[:first_dated], rows[first_dated:], place)

    top_rows = [row for row in rows[:5] if len(row) > 1]
    top_labels = [cell for row in top_rows for cell in row if not is_number(cell)]
    if any(map(names_rate, top_labels)):
        return InputError(
            place,
            "has maturities, but no column of dates. Add one, headed Date or Month.",
            code="no-dates",
        )
    # The dates may run across the top, with labels that are not read down the side.
    if any(map(is_date, top_labels)) and (reason := _why_not_maturities(top_labels)):
        return InputError(place, reason, code="no-maturities")
    return _no_heading_error(place)


def _why_dated_rows_are_unreadable(above: Grid, dated_rows: Grid, place: str) -> InputError:
    if kind := kind_named(*(cell for row in above for cell in row)):
        return InputError(place, kind.problem, code=kind.code)
    heading = above[-1] if above else []
    # A table with a row for each date and maturity has its labels in those rows.
    labels = [cell for row in above if len(row) > 1 for cell in row] + dated_rows[0]
    problem = _why_not_maturities(labels)
    if problem is None:
        problem = (
            f"has dates, but no heading with Treasury maturities.{_headings_seen(heading)} Head "
            "the rates like 3m or 20y."
        )
    return InputError(place, problem, code="no-maturities")


def _why_not_maturities(labels: Row) -> str | None:
    """Return why the first label that looks like a maturity is not read as one, if there is one."""
    return next(filter(None, map(why_not_a_maturity, labels)), None)


def _headings_seen(heading: Row) -> str:
    """Return a sentence that quotes a heading row, with a space before it, or nothing."""
    labels = [cell for cell in heading if not is_blank(cell) and not names_date_or_time(cell)]
    if len(heading) < 2 or not labels:
        return ""
    quoted = ", ".join(map(shown, labels[:_MOST_HEADINGS_QUOTED]))
    if len(labels) > _MOST_HEADINGS_QUOTED:
        quoted += " and more"
    return f" Its columns are headed {quoted}."


def _is_dated_figures(row: Row) -> bool:
    return any(map(is_date, row[:3])) and is_number(row[-1])


def _ends_with_long_rows_of_numbers(rows: Grid) -> bool:
    """Return whether the rows look like a scenario file that has no headings."""
    if len(rows[-1]) <= _MONTHS_IN_A_SHORT_SCENARIO:
        return False
    cells = [cell for row in rows[-3:] for cell in row[:_MONTHS_IN_A_SHORT_SCENARIO]]
    return all(is_number(cell) and not is_date(cell) for cell in cells)


def _no_heading_error(place: str) -> InputError:
    return InputError(
        place,
        "has no heading row with a Date (or year and month) and Treasury maturities such as "
        "'20 Yr' or DGS20. Check that it is the right file.",
        code=_NO_HEADING,
    )

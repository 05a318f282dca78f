"""Rate files of any kind, and our own table of month-end curves."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.values import StrPath
from esg_xl.files.imports.rates.arranging import HEAD_ROWS, arranged
from esg_xl.files.imports.rates.headings import SCENARIOS, Heading, is_heading, rate_columns
from esg_xl.files.imports.rates.kinds import OtherRates, kind_named, refusal
from esg_xl.files.imports.rates.month_ends import MonthEnds, month_ends
from esg_xl.files.imports.rates.quotes import Table, read_quotes
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import corner, names_scenario
from esg_xl.files.tables.maturities import maturity_columns
from esg_xl.files.tables.reading import CellTable, contents, tab_tables, text_table
from esg_xl.files.tables.shape import is_number
from esg_xl.files.tables.text.decoding import decode
from esg_xl.files.tables.text.delimited import ends_short
from esg_xl.files.tables.text.guards import refuse_web_page
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook, is_workbook
from esg_xl.treasury.curves import LABELS, MATURITY_MONTHS
from esg_xl.treasury.history import HISTORY_TAB, HistoryRow

# That tab in the Academy's workbook and in ours: year, month, curve number, then the ten rates.
TAB_HEADING = Heading(dict(enumerate(MATURITY_MONTHS, 3)), {0: "year", 1: "month"}, width=13)
TAB_HEADING_ROWS = 4
_NO_HEADING = (
    "has no heading row with a Date (or year and month) and Treasury maturities such as '20 Yr' or "
    "DGS20. Check that it is the right file."
)


def read_rate_file(path: StrPath) -> list[MonthEnds]:
    """The month-end curves of each table in the file. One of other rates is passed over."""
    found: list[MonthEnds] = []
    refused: list[InputError] = []
    unread: list[InputError] = []
    for cells in (cells for place, content in contents(path) for cells in _cells(place, content)):
        if not (tables := _tables(cells)):
            unread.append(InputError(cells.place, _why_unread(cells.head(HEAD_ROWS))))
        for table in tables:
            try:
                found += filter(None, [read_table(table)])
            except OtherRates as error:
                refused.append(error)
    if not found:
        unread.append(InputError(str(path), _NO_HEADING))
        raise (refused or sorted(unread, key=lambda error: error.problem == _NO_HEADING))[0]
    found[0].notes += dict.fromkeys(f"Not read: {error}" for error in refused)
    found[0].notes += [
        f"Not read: {e}" for e in unread if e.problem not in (_NO_HEADING, SCENARIOS)
    ]
    return found


def read_table(table: Table) -> MonthEnds | None:
    quotes = read_quotes(table)
    return None if quotes is None else month_ends(quotes, table.place)


def workbook_tables(book: SavedWorkbook) -> list[Table]:
    return [table for cells in _tabs(book) for table in _tables(cells)]


def _tabs(book: SavedWorkbook) -> list[CellTable]:
    history = book.find_sheet(HISTORY_TAB)
    return [cells for cells in tab_tables(book) if history in (None, cells.tab)]


def _cells(place: str, content: bytes) -> list[CellTable]:
    if is_workbook(content):
        return _tabs(SavedWorkbook(place, content))
    if content.startswith(b"PAR1"):
        raise InputError(place, "is a Parquet file. Save the rates as CSV.")
    text = decode(content, place)
    if not text.strip():
        raise InputError(place, "is empty. Download it again.")
    refuse_web_page(text, place)
    if text.lstrip().startswith("<"):
        return [CellTable(place, _xml_grid(text, place).__iter__)]
    return [text_table(text, place)]


def _tables(cells: CellTable) -> list[Table]:
    """The first rows decide, so that a large wrong file is never read to its end."""
    head = Table(
        cells.place, cells.head(HEAD_ROWS), tab=cells.tab, dates_from_1904=cells.dates_from_1904
    )
    if cells.tab.strip().lower() == HISTORY_TAB.lower():
        return _history_tab(replace(head, grid=cells.rows))
    if _names_scenarios(head.grid) or not arranged(head):
        return []
    last_rows = [row[1:] for row in cells.rows[-30:] if any(map(is_date, row[:1] + row[-1:]))]
    numbers = [str(cell) for row in last_rows for cell in row if is_number(cell)]
    if cells.ends_in_mid_line and ends_short(numbers):
        raise InputError(
            cells.place_of(len(cells.rows) - 1),
            "is cut off in its last number. Download it again; or if it is whole, end that line.",
        )
    return arranged(replace(head, grid=cells.rows))


def _history_tab(table: Table) -> list[Table]:
    """Its notes may speak of averages. What its heading leaves unsaid is where it usually is."""
    for i, row in enumerate(table.grid[:20]):
        if is_heading(row, table.grid[i + 1 : i + 5]):
            return arranged(replace(table, grid=table.grid[i:], first_row=i + 1))
    row = [*table.grid[TAB_HEADING_ROWS - 1 : TAB_HEADING_ROWS], []][0]
    listed = maturity_columns(dict(enumerate(row)), [], table.place)
    heading = replace(TAB_HEADING, maturities=listed, width=len(row)) if listed else TAB_HEADING
    return [Table(table.place, table.grid[TAB_HEADING_ROWS:], heading, TAB_HEADING_ROWS + 1)]


def _names_scenarios(head: Grid) -> bool:
    cells = (piece for row in head if row[2:] for cell in row[:3] for piece in corner(cell))
    return any(map(names_scenario, cells))


def _why_unread(head: Grid) -> str:
    rows = [row for row in head if row]
    if not rows:
        return _NO_HEADING
    is_bare = all(is_number(cell) and not is_date(cell) for row in rows[-3:] for cell in row[:12])
    if _names_scenarios(rows) or (is_bare and len(rows[-1]) > 12):
        return SCENARIOS
    dated = [i for i, row in enumerate(rows) if any(map(is_date, row[:3])) and is_number(row[-1])]
    above = rows[: dated[0]] if dated else rows[:5]
    if dated and (kind := kind_named(*(cell for row in above for cell in row))):
        return refusal(kind)
    if dated:
        return "has dates, but no heading with Treasury maturities. Head the rates like 3m or 20y."
    if any(rate_columns([c for c in row if not is_number(c)]) for row in above if row[1:]):
        return "has maturities, but no column of dates. Add one, headed Date or Month."
    return _NO_HEADING


def history_csv(rows: Mapping[Month, HistoryRow]) -> bytes:
    lines = [["year", "month", *LABELS]]
    for month, row in sorted(rows.items()):
        rates = ["" if rate is None else f"{Decimal(repr(round(rate, 12))):f}" for rate in row]
        lines.append([str(month.year), str(month.month), *rates])
    return "".join(",".join(line) + "\r\n" for line in lines).encode("ascii")


def _xml_grid(text: str, place: str) -> Grid:
    """Treasury's Atom feed or its yield.xml as a table, with a row per day."""
    from esg_xl.files.tables.text.safe_xml import elements, local_name

    # The text is decoded already, so a declared encoding would only mislead.
    stream = io.BytesIO(re.sub(r"^\s*<\?xml.*?\?>", "", text, flags=re.DOTALL).encode())
    if "ScenarioCollection" in text[:2000]:
        raise InputError(place, SCENARIOS)
    entries = [
        {local_name(field): field.text for field in entry.iter() if not len(field)}
        for entry in elements(stream, place, "properties", "G_NEW_DATE")
    ]
    fields = dict.fromkeys(name for entry in entries for name in entry)
    if "BID_CURVE_DATE" in fields:
        fields.pop("NEW_DATE", None)  # The same day, but with no sign of which part is the month.
    # Fields are named, so none can slip into another's column: a blank is plainly missing.
    rows: Grid = [[entry.get(name) or "N/A" for name in fields] for entry in entries]
    return [list(fields), *rows]

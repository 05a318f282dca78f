"""Opens the one table of amounts in a user's file, or the right table of our own workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import note
from esg_xl.core.values import StrPath, is_blank
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.imports.results.gathering import layout_across
from esg_xl.files.imports.results.layout import SAMPLE_ROWS, HeadedTable, cell_text
from esg_xl.files.imports.results.plain_file import TextFileTable
from esg_xl.files.tables.reading import CellTable, contents, tab_tables, text_table
from esg_xl.files.tables.text.decoding import decode
from esg_xl.files.tables.xlsx.cells import Area, Grid, cell_at
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook, is_workbook

MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000
MOST_COLUMNS_ACROSS = 16_384  # As many as Excel has, for a table with a column per scenario.
MOST_CELLS = 20_000_000

# Defined names of our workbook. Every workbook that can hold results has the first.
_PASTED_RESULTS = "PastedResults"
_EARLIER_RESULTS = "EarlierResults"
_PASTED_ASSETS = "PastedAssets"
_PASTED_EARNED_RATES = "PastedEarnedRates"
_SCENARIO_RESERVES = "ScenarioReserves"
_EXCLUSION_SCENARIOS = "ExclusionScenarios"
_EXCLUSION_RESERVES = "ExclusionReserves"
_EXCLUSION_RAISED = "ExclusionRaised"
# Release 0.2.0 kept every table on this tab, so scripts still name it for any of them.
_RESERVES_TAB = "Reserves"

UNCHANGED_MORTALITY = "Unchanged"
"""The heading that the workbook's first column of VM-22 exclusion test reserves is given."""


class Wanted(Enum):
    """What a command needs, which decides the table of our own workbook that is read."""

    RESULTS = "results"
    EARLIER_RESULTS = "earlier results"
    EXCLUSION_RESERVES = "exclusion test reserves"
    EXCLUSION_RESERVES_BY_MORTALITY = "48 exclusion test reserves"
    ASSETS = "assets"
    EARNED_RATES = "earned rates"


def open_table(
    path: StrPath,
    tab: str | None = None,
    wanted: Wanted = Wanted.RESULTS,
    columns: Sequence[str] = (),
    *,
    tab_field: str | None = "tab",
) -> CellTable:
    """Return the file's one table of amounts, or the tab that is named.

    An esg-xl workbook has several tables. `wanted`, and the `columns` that the user named, choose
    among those. `tab_field` is the input with which the user can name a tab, if there is one.
    """
    tables: list[CellTable] = []
    line_count = 0
    for place, content in contents(Path(path).expanduser()):
        if is_workbook(content):
            book = SavedWorkbook(place, content)
            if block := _block_of_our_workbook(book, tab, wanted, columns):
                return block
            tables += tab_tables(book)
        else:
            text = decode(content, place)
            line_count = max(line_count, text.count("\n"))
            tables.append(_text_file_table(text, place))
    # Counting the lines takes no time, and reading them would take minutes.
    if line_count > MOST_ROWS + SAMPLE_ROWS:
        raise _too_large(str(path), f"{line_count:,} rows", MOST_ROWS)
    table = _table_of_amounts(tables, str(path), tab, tab_field)
    _refuse_too_wide(table, line_count)
    return table


def open_earlier_results(path: StrPath, tab: str | None, results: CellTable) -> CellTable:
    """Return the table to compare `results` with. Our workbook can hold both."""
    file = Path(path).expanduser()
    is_same_workbook = (
        isinstance(results, _BlockTable) and Path(results.file).resolve() == file.resolve()
    )
    wanted = Wanted.EARLIER_RESULTS if is_same_workbook else Wanted.RESULTS
    return open_table(file, tab, wanted, tab_field="against_tab")


def _text_file_table(text: str, place: str) -> TextFileTable:
    table = text_table(text, place)
    return TextFileTable(
        place,
        table.each_row,
        delimiter=table.delimiter,
        ends_in_mid_line=table.ends_in_mid_line,
        text=text,
    )


def _refuse_too_wide(table: CellTable, line_count: int) -> None:
    width = max(map(len, table.head(SAMPLE_ROWS)))
    if width > MOST_COLUMNS_ACROSS:
        raise _too_large(table.place, f"{width:,} columns", MOST_COLUMNS_ACROSS)
    if width > MOST_COLUMNS and layout_across(table) is None:
        raise _too_large(table.place, f"{width:,} columns", MOST_COLUMNS)
    if width * line_count > MOST_CELLS:
        raise _too_large(table.place, f"about {width * line_count:,} cells", MOST_CELLS)


def _too_large(place: str, size: str, limit: int) -> InputError:
    return InputError(
        place,
        f"has {size}, and the limit for a results file is {limit:,}. Keep only the columns that "
        "you need. Of monthly assets, keep only the year-ends.",
        code="too-large",
    )


def _table_of_amounts(
    tables: Sequence[CellTable], path: str, tab: str | None, tab_field: str | None
) -> CellTable:
    """Return the table on the tab that is named, or else the only one that holds amounts."""
    tables = [table for table in tables if any(table.each_row())]
    if not tables:
        raise InputError(path, "is empty. Check that it is the right file.", code="empty")
    if tab is not None:
        tabs = ", ".join(table.tab for table in tables if table.tab)
        tables = [table for table in tables if _is_same_name(table.tab, tab)]
        if not tables:
            advice = f"Choose from {tabs}." if tabs else "It is not a workbook, so name no tab."
            raise InputError(
                tab_field or "tab",
                f"{path} has no tab {shown(tab)} that holds anything. {advice}",
                code="no-such-tab",
            )
    if len(tables) == 1:
        return tables[0]
    with_amounts = [table for table in tables if _holds_amounts(table)]
    if not with_amounts:
        return tables[0]  # Its reader says what the table holds instead.
    if len(with_amounts) == 1:
        return with_amounts[0]
    if not all(table.tab for table in with_amounts):
        problem = "holds several tables. Unzip the file, and name the one that you need."
        raise InputError(path, problem, code="several-tables")
    problem = f"has amounts on several tabs: {', '.join(table.tab for table in with_amounts)}."
    if tab_field is None:
        advice = "Copy the tab that you need to a workbook of its own."
    else:
        advice = f"Name one with --{tab_field.replace('_', '-')}."
    raise InputError(path, problem, code="several-tables", advice=advice)


def _holds_amounts(table: CellTable) -> bool:
    return any(is_amount(cell) for row in table.head(SAMPLE_ROWS) for cell in row)


def _is_same_name(name: str, typed: str) -> bool:
    return name.strip().lower() == typed.strip().lower()


# The tables of our own workbook, which are found by their defined names


@dataclass(frozen=True, kw_only=True)
class _BlockTable(HeadedTable):
    """One block of a tab, whose messages name the tab's own rows and columns."""

    file: str
    area: Area

    def place_of(self, row: int, column: int | None = None) -> str:
        if column is None:
            return super().place_of(self.area.row + row)
        return super().place_of(self.area.row + row, self.area.column + column)

    @property
    def has_amounts(self) -> bool:
        """Whether anything stands beside the scenario numbers."""
        return any(not is_blank(cell) for row in self.rows[1:] for cell in row[1:])

    def has_column(self, typed: str) -> bool:
        return any(_is_same_name(cell_text(heading), typed) for heading in self.rows[0])


def _block_of_our_workbook(
    book: SavedWorkbook, tab: str | None, wanted: Wanted, columns: Sequence[str]
) -> CellTable | None:
    """Return the block that a command needs, or None if the workbook or tab is the user's own."""
    results = book.names.get(_PASTED_RESULTS.lower())
    if results is None:
        return None
    best, *others = _names_for(wanted)
    names = [best, *(name for name in others if name.lower() in book.names)]
    if tab is not None and not any(
        _is_same_name(our, tab) for our in (results.sheet, _RESERVES_TAB)
    ):
        names = [name for name in names if _is_on_tab(book, name, tab)]
        if not names:
            return None
    blocks = [_read_block(book, _area_with_heading(book, name), wanted) for name in names]
    filled = [block for block in blocks if block.has_amounts]
    if not filled:
        raise InputError(
            blocks[0].place_of(1, 1),
            f"is empty. Paste the {wanted.value} there, and save the workbook.",
            code="empty",
        )
    named = [block for block in filled if all(block.has_column(str(name)) for name in columns)]
    block = (named or filled)[0]
    is_results = wanted in (Wanted.RESULTS, Wanted.EARLIER_RESULTS)
    if is_results and any(isinstance(cell, int | float) for cell in block.rows[0]):
        raise InputError(
            block.place_of(0),
            "is the row for the headings. Paste the numbers one row lower.",
            code="no-heading",
        )
    return block


def _names_for(wanted: Wanted) -> list[str]:
    """Return the defined names of the blocks that may hold what is wanted, best first."""
    return {
        Wanted.RESULTS: [_PASTED_RESULTS, _SCENARIO_RESERVES],
        Wanted.EARLIER_RESULTS: [_EARLIER_RESULTS],
        Wanted.EXCLUSION_RESERVES: [_EXCLUSION_RESERVES],
        Wanted.EXCLUSION_RESERVES_BY_MORTALITY: [_EXCLUSION_RAISED],
        Wanted.ASSETS: [_PASTED_ASSETS],
        Wanted.EARNED_RATES: [_PASTED_EARNED_RATES],
    }[wanted]


def _is_on_tab(book: SavedWorkbook, name: str, tab: str) -> bool:
    area = book.names.get(name.lower())
    return area is not None and _is_same_name(area.sheet, tab)


def _area_with_heading(book: SavedWorkbook, name: str) -> Area:
    """Return the whole table to which a defined name belongs, from its heading row down."""
    area = _named_area(book, name)
    if name in (_EXCLUSION_RESERVES, _EXCLUSION_RAISED):
        numbers = _named_area(book, _EXCLUSION_SCENARIOS)
        return numbers.block(-1, 0, numbers.rows + 1, area.column - numbers.column + 1)
    if name == _SCENARIO_RESERVES:
        return area.block(-1, 0, area.rows + 1, area.columns)
    return area


def _named_area(book: SavedWorkbook, name: str) -> Area:
    if name.lower() not in book.names:
        raise InputError(
            book.place,
            f"has no table with the defined name {name}. Copy your table to a workbook of its "
            "own, and name that workbook.",
            code="missing-name",
        )
    return book.names[name.lower()]


def _read_block(book: SavedWorkbook, area: Area, wanted: Wanted) -> _BlockTable:
    """Return a block as a table, with any rows that were pasted on past its end."""
    grid = list(book.rows(area.sheet))
    rows: Grid = []
    for row in range(area.row, max(len(grid), area.row + 1)):
        cells = [cell_at(grid, row, area.column + across) for across in range(area.columns)]
        if row >= area.row + area.rows and all(map(is_blank, cells)):
            break
        rows.append(cells)
    while len(rows) > 1 and all(map(is_blank, rows[-1])):
        rows.pop()
    # A ready-made heading with nothing under it is no column.
    for across in range(area.columns):
        if all(is_blank(cells[across]) for cells in rows[1:]):
            rows[0][across] = None
    # The tab's own headings are worded for people.
    if wanted is Wanted.EXCLUSION_RESERVES:
        rows[0][0] = "Scenario"
    elif wanted is Wanted.EXCLUSION_RESERVES_BY_MORTALITY:
        rows[0][0] = "Scenario"
        rows[0][-3:] = [UNCHANGED_MORTALITY, "Lowered", "Raised"]

    used = area.block(0, 0, len(rows), area.columns)
    notice = note(
        "block-of-reserves-tab",
        f"The {wanted.value} are read from {used}. The workbook's other inputs are not used.",
    )
    return _BlockTable(
        f"{book.place}, tab {area.sheet}",
        lambda: iter(rows),
        area.sheet,
        notices=(notice,),
        file=book.place,
        area=area,
    )

"""Opens the one table of amounts in a user's file, or in the Reserves tab of our own workbook."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import note
from esg_xl.core.values import StrPath, is_blank
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.imports.results.layout import SAMPLE_ROWS, HeadedTable, cell_text
from esg_xl.files.tables.reading import CellTable, contents, read_tables
from esg_xl.files.tables.xlsx.cells import Area, Grid, cell_at
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook, is_workbook

MOST_ROWS = 2_000_000
MOST_COLUMNS = 2_000
MOST_CELLS = 20_000_000

# Defined names of the Reserves tab, in lower case. Workbooks of every release have them.
_PASTED_RESULTS = "pastedresults"
_PASTED_ASSETS = "pastedassets"
_SCENARIO_RESERVES = "scenarioreserves"
_EXCLUSION_SCENARIOS = "exclusionscenarios"
_EXCLUSION_RESERVES = "exclusionreserves"


class Wanted(Enum):
    """What a command needs, which decides the block of the Reserves tab that is read."""

    RESULTS = "results"
    EXCLUSION_RESERVES = "exclusion test reserves"
    ASSETS = "assets"


def open_table(
    path: StrPath,
    tab: str | None = None,
    wanted: Wanted = Wanted.RESULTS,
    columns: Sequence[str] = (),
) -> CellTable:
    """Return the file's one table of amounts, or the tab that is named.

    The Reserves tab of an esg-xl workbook has several tables side by side. `wanted`, and the
    `columns` that the user named, choose among those.
    """
    file = Path(path).expanduser()
    line_count = 0
    for place, content in contents(file):
        if not is_workbook(content):
            line_count = max(line_count, content.count(b"\n"), content.count(b"\r"))
        elif block := _block_of_reserves_tab(SavedWorkbook(place, content), tab, wanted, columns):
            return block
    # Counting the lines takes no time, and reading them would take minutes.
    if line_count > MOST_ROWS + SAMPLE_ROWS:
        raise _too_large(str(path), f"{line_count:,} rows", MOST_ROWS)
    table = _table_of_amounts(read_tables(file), str(path), tab)
    width = max(map(len, table.head(SAMPLE_ROWS)))
    if width > MOST_COLUMNS:
        raise _too_large(table.place, f"{width:,} columns", MOST_COLUMNS)
    if width * line_count > MOST_CELLS:
        raise _too_large(table.place, f"about {width * line_count:,} cells", MOST_CELLS)
    return table


def _too_large(place: str, size: str, limit: int) -> InputError:
    return InputError(
        place,
        f"has {size}, and the limit for a results file is {limit:,}. Keep a row for each "
        "scenario, and only the columns that you need.",
        code="too-large",
    )


def _table_of_amounts(tables: Sequence[CellTable], path: str, tab: str | None) -> CellTable:
    """Return the table on the tab that is named, or else the only one that holds amounts."""
    if tab is not None:
        tabs = ", ".join(table.tab for table in tables if table.tab)
        tables = [table for table in tables if _is_same_name(table.tab, tab)]
        if not tables:
            advice = f"Choose from {tabs}." if tabs else "Leave it out."
            raise InputError(
                "tab",
                f"{path} has no tab {shown(tab)} that holds anything. {advice}",
                code="no-such-tab",
            )
    with_amounts = [table for table in tables if _holds_amounts(table)]
    if not with_amounts:
        return tables[0]  # Its reader says what the table holds instead.
    if len(with_amounts) == 1:
        return with_amounts[0]
    if all(table.tab for table in with_amounts):
        tabs = ", ".join(table.tab for table in with_amounts)
        problem = f"has amounts on several tabs: {tabs}. Name one with --tab."
    else:
        problem = "holds several tables. Unpack it, and name one."
    raise InputError(path, problem, code="several-tables")


def _holds_amounts(table: CellTable) -> bool:
    return any(is_amount(cell) for row in table.head(SAMPLE_ROWS) for cell in row)


def _is_same_name(name: str, typed: str) -> bool:
    return name.strip().lower() == typed.strip().lower()


# The Reserves tab


@dataclass(frozen=True, kw_only=True)
class _BlockTable(HeadedTable):
    """One block of a tab, whose messages name the tab's own rows and columns."""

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


def _block_of_reserves_tab(
    book: SavedWorkbook, tab: str | None, wanted: Wanted, columns: Sequence[str]
) -> CellTable | None:
    """Return the block that a command needs, or None if the tab is not our Reserves tab."""
    results = book.names.get(_PASTED_RESULTS)
    if results is None or (tab is not None and not _is_same_name(results.sheet, tab)):
        return None
    grid = list(book.rows(results.sheet))
    blocks = [_read_block(book, grid, area, wanted) for area in _areas_for(wanted, book)]
    filled = [block for block in blocks if block.has_amounts]
    if not filled:
        raise InputError(
            blocks[0].place_of(1, 1),
            f"is empty. Paste the {wanted.value} there, and save the workbook.",
            code="empty",
        )
    named = [block for block in filled if all(block.has_column(str(name)) for name in columns)]
    block = (named or filled)[0]
    if wanted is Wanted.RESULTS and any(isinstance(cell, int | float) for cell in block.rows[0]):
        raise InputError(
            block.place_of(0),
            "is for the headings. Paste the numbers a row lower.",
            code="no-heading",
        )
    return block


def _areas_for(wanted: Wanted, book: SavedWorkbook) -> list[Area]:
    """Return the blocks that may hold what is wanted, each with its heading row, best first."""

    def area(name: str) -> Area:
        if name not in book.names:
            raise InputError(
                book.place,
                f"has lost the defined name {name}, which marks a table on its Reserves tab. "
                "Copy the table to a workbook of its own.",
                code="missing-name",
            )
        return book.names[name]

    if wanted is Wanted.ASSETS:
        return [area(_PASTED_ASSETS)]
    if wanted is Wanted.EXCLUSION_RESERVES:
        numbers = area(_EXCLUSION_SCENARIOS)
        width = area(_EXCLUSION_RESERVES).column - numbers.column + 1
        return [numbers.block(-1, 0, numbers.rows + 1, width)]
    reserves = area(_SCENARIO_RESERVES)
    return [area(_PASTED_RESULTS), reserves.block(-1, 0, reserves.rows + 1, reserves.columns)]


def _read_block(book: SavedWorkbook, grid: Grid, area: Area, wanted: Wanted) -> _BlockTable:
    """Return a block as a table, with any rows that were pasted on past its end."""
    rows = []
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
    if wanted is Wanted.EXCLUSION_RESERVES:
        rows[0][0] = "Scenario"  # Whatever the tab's own heading is.

    used = area.block(0, 0, len(rows), area.columns)
    notice = note(
        "block-of-reserves-tab",
        f"The {wanted.value} are read from {used}. The tab's other inputs are not used.",
    )
    place = f"{book.place}, tab {area.sheet}"
    return _BlockTable(place, lambda: iter(rows), area.sheet, notices=(notice,), area=area)

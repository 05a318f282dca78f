"""A run's scenarios on sheets of the open workbook, one for each series."""

from collections.abc import Sequence
from typing import Any

from esg_xl.core.errors import Cancelled, OutputError
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import show_status
from esg_xl.excel.workbook.fields import (
    CONFIG_TAB,
    SYSTEM_TAB,
)
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.scenarios.series import FSM_SERIES, FUNDS
from esg_xl.scenarios.source import Chunk, HeldSet
from esg_xl.treasury.curves import UST_SERIES


def check_sheets(book: LiveBook, names: Sequence[str]) -> None:
    """Before any work: a tab of the user's own is never written over."""
    for sheet in book.xl.sheets:
        if sheet.name.lower() in map(str.lower, names) and not _is_ours(book, sheet.name):
            raise OutputError(f"The tab {sheet.name} is not from an earlier run. Rename it.")


def earlier_sheets(book: LiveBook) -> list[str]:
    """Those of an earlier run. One that was renamed or copied is the user's, to keep."""
    series = {name.lower() for name in (*UST_SERIES, *FUNDS, *FSM_SERIES)}
    return [s.name for s in book.xl.sheets if s.name.lower() in series and _is_ours(book, s.name)]


def write_sheets(book: LiveBook, scenarios: HeldSet, digits: int) -> None:
    """Earlier sheets are emptied, not deleted, so that formulas which point at them survive."""
    from esg_xl.files.formats.xlsx import CORNER, sheet_rows

    present = {sheet.name.lower(): sheet for sheet in book.xl.sheets}
    for name in earlier_sheets(book):
        with book.unprotected(name):
            present[name.lower()].clear_contents()
            book.write(Area(name, 0, 0), [[CORNER]])
    for name in scenarios:
        if show_status(book, f"Writing the sheet {name}."):
            raise Cancelled(f"Cancelled before the sheet {name}, which is empty like those after.")
        sheet = present.get(name.lower()) or book.xl.sheets.add(name, after=_last_shown(book))
        rows = sheet_rows(Chunk(scenarios.numbers, {name: scenarios[name]}), name, digits)
        corner = Area(sheet.name, 0, 0)
        with book.unprotected(sheet.name):
            book.write(corner, [[CORNER, *scenarios.info.months]] + [[*row] for row in rows])
            values = corner.block(1, 1, len(rows), len(scenarios.info.months))
            book.set_format(values, "0." + "0" * digits)
            sheet.range((1, 1), (1, values.columns + 1)).column_width = max(16, digits + 6)


def _last_shown(book: LiveBook) -> Any:
    """xlwings moves its own tab, and activates another, if that one is not the last."""
    hidden = (SYSTEM_TAB, CONFIG_TAB)
    return [sheet for sheet in book.xl.sheets if sheet.name not in hidden][-1]


def _is_ours(book: LiveBook, sheet: str) -> bool:
    from esg_xl.files.formats.xlsx import CORNER  # Here, since most presses need no XlsxWriter.

    corner = book.read_now(Area(sheet, 0, 0))[0][0]
    return corner == CORNER

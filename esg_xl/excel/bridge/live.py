"""The workbook that is open in Excel, through xlwings."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

from esg_xl.core.errors import OutputError
from esg_xl.core.tables import STYLES, Figure
from esg_xl.core.values import is_blank
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import CHOSEN, FOLDER, SYSTEM_TAB, Formula, Name
from esg_xl.excel.workbook.onedrive import local_path, workbook_folder
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, Area, Grid

# Only where there are macros: the VBA's list of the names, and a file for it to open afterwards.
LISTED_NAMES, TO_OPEN = Name("EsgNames", SYSTEM_TAB), Name("EsgOpen", SYSTEM_TAB)

# Cells in one call. Much larger ones time out, above all on a Mac.
_BLOCK = 40_000
_TOP_ROWS, _LEFT_COLUMNS = 100, 30


class LiveBook(Book):
    """A tab's top left corner is read once: a call to Excel costs far more than a cell."""

    def __init__(self, book: Any) -> None:
        super().__init__()
        self.xl = book
        self._grids: dict[str, Grid] = {}
        self._sheets: dict[str, Any] = {}
        self._areas: dict[str, Area | None] = {}
        self._names: dict[str, Any] = {}
        """Each name's reference, or xlwings' Name, which has yet to ask Excel for that."""
        for name, found in self._listed_names() or ((name.name, name) for name in book.names):
            tab, _, bare = name.rpartition("!")
            if tab:
                self.copies[bare.lower()] = tab.strip("'")
            else:
                self._names[bare.lower()] = found

    def defined_names(self) -> Iterable[str]:
        return self._names

    def _listed_names(self) -> list[tuple[str, str]]:
        """The VBA lists them during a press, unless it is 0.1.0's or they are too many."""
        with suppress(Exception):  # Each system has its own error for a missing name.
            if cell := Area.parse(self.xl.names[LISTED_NAMES.name].refers_to):
                lines = str(self.read(cell)[0][0]).split("\n")[1:]
                return list(zip(lines[::2], lines[1::2], strict=True))
        return []

    @cached_property
    def date1904(self) -> bool:  # type: ignore[override]
        api = self.xl.api
        return (api.date_1904.get() if sys.platform == "darwin" else api.Date1904) is True

    def home(self) -> Path | None:
        return workbook_folder(self.text(FOLDER))

    def chosen(self) -> list[Path]:
        """What the user picked in the button's dialog."""
        return [local_path(place, place) for place in self.text(CHOSEN).splitlines()]

    def locate(self, name: str) -> Area | None:
        key = name.lower()
        if key not in self._areas:
            found = self._names.get(key, "")
            self._areas[key] = Area.parse(found if isinstance(found, str) else found.refers_to)
        return self._areas[key]

    def read(self, area: Area) -> Grid:
        if area.row + area.rows > _TOP_ROWS or area.column + area.columns > _LEFT_COLUMNS:
            return self.read_now(area)
        if area.sheet not in self._grids:
            corner = Area(area.sheet, 0, 0, _TOP_ROWS, _LEFT_COLUMNS)
            self._grids[area.sheet] = self.read_now(corner)
        return area.within(self._grids[area.sheet])

    def read_now(self, area: Area) -> Grid:
        # Without err_to_str an error cell would read as a blank. On a Mac that option fails for a
        # block of cells, so there the errors are taken from the cells' shown text.
        cells, on_mac = self._range(area), sys.platform == "darwin"
        values: Grid = cells.options(ndim=2, err_to_str=not on_mac).value
        if on_mac:
            import numpy as np

            shown = np.array(cells.api.string_value.get(), object).reshape(area.rows, area.columns)
            for row, column in np.argwhere(np.isin(shown, list(ERROR_VALUES.values()))):
                values[row][column] = shown[row, column]
        return values

    def fill(self, contents: Mapping[Name, Grid]) -> None:
        """Replace what each name holds; its cells beyond the new values are emptied."""
        areas = {name: self.area(name) for name in contents}
        for name, area in areas.items():
            grid = contents[name]
            if len(grid) > area.rows or any(len(row) > area.columns for row in grid):
                raise OutputError(f"{area} is too small for its contents. Undo any deleted rows.")
        for sheet in dict.fromkeys(area.sheet for area in areas.values()):
            with self.unprotected(sheet):
                for name, area in areas.items():
                    if area.sheet == sheet:
                        self._replace(area, contents[name])

    def _replace(self, area: Area, grid: Grid) -> None:
        if (len(grid), max(map(len, grid), default=0)) != (area.rows, area.columns):
            self._range(area).clear_contents()
            self._grids.pop(area.sheet, None)
        self.write(area, grid)

    def write(self, corner: Area, grid: Grid) -> None:
        """Write from this corner on an unprotected tab, and read back: a refusal may be silent."""
        width = max(map(len, grid), default=0)
        if not width:
            return
        self._grids.pop(corner.sheet, None)
        step = max(1, _BLOCK // width)
        for first in range(0, len(grid), step):
            rows = [[*row, *[None] * (width - len(row))] for row in grid[first : first + step]]
            area = corner.block(first, 0, len(rows), width)
            self._range(area).value = [[_for_excel(value) for value in row] for row in rows]
            for row, found in zip(rows, self.read_now(area), strict=True):
                if not all(map(_arrived, row, found)):
                    raise OutputError(
                        f"Excel did not take the values for {area}. If those cells are formatted "
                        "as text, dates or currency, make them General. Then try again."
                    )
        for area, style in _styled_blocks(corner, grid):
            self.set_format(area, STYLES[style][1])

    def set_format(self, area: Area, number_format: str) -> None:
        self._range(area).number_format = number_format

    @contextmanager
    def unprotected(self, sheet: str) -> Iterator[None]:
        api, on_mac = self._sheet(sheet).api, sys.platform == "darwin"
        if not (api.protect_contents.get() if on_mac else api.ProtectContents):
            yield
            return
        try:
            # The empty password keeps Excel from waiting on a prompt.
            api.unprotect(password="") if on_mac else api.Unprotect("")
        except Exception as error:  # COM's and AppleScript's errors share no other base.
            raise OutputError(
                f"The {sheet} tab has a password. Remove it, and try again."
            ) from error
        try:
            yield
        finally:
            if on_mac:
                api.protect_worksheet(allow_formatting_columns=True, allow_formatting_rows=True)
            else:
                api.Protect(AllowFormattingColumns=True, AllowFormattingRows=True)

    def _range(self, area: Area) -> Any:
        last = area.row + area.rows, area.column + area.columns
        return self._sheet(area.sheet).range((area.row + 1, area.column + 1), last)

    def _sheet(self, name: str) -> Any:
        if name not in self._sheets:
            self._sheets[name] = self.xl.sheets[name]
        return self._sheets[name]


def _styled_blocks(corner: Area, grid: Grid) -> Iterator[tuple[Area, str]]:
    """The figures' styles, with rows that are alike taken together."""
    styles = ([v.style if isinstance(v, Figure) else "" for v in row] for row in grid)
    down = 0
    for row, alike in groupby(styles):
        rows, across = len(list(alike)), 0
        for style, run in groupby(row):
            columns = len(list(run))
            if style:
                yield corner.block(down, across, rows, columns), style
            across += columns
        down += rows


def _for_excel(value: object) -> object:
    if isinstance(value, Figure):
        return value.value
    if isinstance(value, Formula):
        return str(value)
    # The apostrophe makes Excel keep "=1+1" and "2025-12" as the text that they are.
    return f"'{value}" if isinstance(value, str) and value else value


def _arrived(sent: object, found: object) -> bool:
    sent = sent.value if isinstance(sent, Figure) else sent
    if isinstance(sent, Formula) or (is_blank(sent) and is_blank(found)):
        return True
    if isinstance(sent, str) and isinstance(found, str):
        return sent.split() == found.removeprefix("'" * (sent[0] != "'")).split()
    if isinstance(sent, int | float) and isinstance(found, int | float):
        return abs(sent - found) <= 1e-14 * abs(sent)
    return False

"""A workbook that is open in Excel, read and written through xlwings."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Protocol

from esg_xl.core.errors import OutputError
from esg_xl.core.tables import STYLES, Figure
from esg_xl.core.values import CellValue, is_blank
from esg_xl.excel.bridge.link import XlwingsObject
from esg_xl.excel.bridge.onedrive import local_path, workbook_folder
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.contents import Content, Formula, Grid, Rows
from esg_xl.excel.workbook.fields import CHOSEN, FOLDER, LISTED_NAMES, Name
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, Area

# Much larger calls to Excel time out, above all on a Mac.
_MOST_CELLS_IN_A_WRITE = 40_000
# The top left corner of a tab, where its inputs are.
_CORNER_ROWS = 100
_CORNER_COLUMNS = 30
# Excel keeps 15 significant digits of a number.
_RELATIVE_PRECISION = 1e-14
# The arguments of Excel's Protect, in its order. pywin32 may drop any that are passed by name.
_PROTECTION = {
    "Password": "",
    "DrawingObjects": True,
    "Contents": True,
    "Scenarios": True,
    "UserInterfaceOnly": False,
    "AllowFormattingCells": False,
    "AllowFormattingColumns": True,
    "AllowFormattingRows": True,
}


class ProgressWindow(Protocol):
    """A window of our own that takes the place of Excel's status bar and the Cancel button."""

    def show_progress(self, text: str, share_done: float | None) -> None:
        """Show what the job is doing, and the share of it that is done if that is known."""

    def is_cancelled(self) -> bool:
        """Return whether the user has asked to stop the job."""


class LiveBook(Book):
    """A workbook that is open in Excel. `xl` is xlwings' object for it.

    `window` is the panel if the press came from there, and None if it came from the VBA.

    A call to Excel costs far more than a cell does. So the top left corner of each tab is read in
    one call, and kept until something is written to that tab.
    """

    def __init__(self, xl: XlwingsObject, window: ProgressWindow | None = None) -> None:
        super().__init__(local_path)
        self.xl = xl
        self.window = window
        self._corners: dict[str, Grid] = {}
        self._sheets: dict[str, XlwingsObject] = {}
        self._areas: dict[str, Area | None] = {}
        self._references: dict[str, str | XlwingsObject] = {}
        """Each name's reference, or else xlwings' name object, which can ask Excel for it."""
        for name, reference in self._names_and_references():
            if "!" in name:
                self.add_tab_name(name)
            else:
                self._references[name.lower()] = reference

    def _names_and_references(self) -> Sequence[tuple[str, str | XlwingsObject]]:
        if self.window is None:
            listed = self._names_listed_by_vba()
            if listed:
                return listed
        return [(name.name, name) for name in self.xl.names]

    def _names_listed_by_vba(self) -> list[tuple[str, str]]:
        """Return the defined names and their references, as the VBA lists them during a press.

        The list spares two calls to Excel for each name. It is empty if the VBA is that of 0.1.0,
        or if the names are too many for one cell.
        """
        with suppress(Exception):  # Each system has its own error for a missing name.
            cell = Area.parse(self.xl.names[LISTED_NAMES.name].refers_to)
            if cell:
                _heading, *lines = str(self.read(cell)[0][0]).split("\n")
                return list(zip(lines[::2], lines[1::2], strict=True))
        return []

    def follow_moved_cells(self) -> None:
        """Find each name's cells again, in case the user has inserted rows or renamed a tab.

        If nothing has moved, the values that were read are kept. So the inputs that an action sees
        after a long job are still the ones that the job used.
        """
        earlier_areas, self._areas = self._areas, {}
        if any(self.locate(name) != area for name, area in earlier_areas.items()):
            self._corners.clear()
            self._sheets.clear()

    def defined_names(self) -> Iterable[str]:
        return self._references

    @cached_property
    def dates_from_1904(self) -> bool:  # type: ignore[override]
        """Whether date serials count from 1904. Excel is asked only when it matters."""
        if _on_a_mac():
            return self.xl.api.date_1904.get() is True
        return self.xl.api.Date1904 is True

    def home(self) -> Path | None:
        return workbook_folder(self.text(FOLDER))

    def chosen_paths(self) -> list[Path]:
        """Return the files that the user picked in the button's dialog."""
        return [local_path(place, place) for place in self.text(CHOSEN).splitlines()]

    def locate(self, name: str) -> Area | None:
        key = name.lower()
        if key not in self._areas:
            reference = self._references.get(key, "")
            if not isinstance(reference, str):
                reference = reference.refers_to
            self._areas[key] = Area.parse(reference)
        return self._areas[key]

    def read(self, area: Area) -> Grid:
        is_in_corner = (
            area.row + area.rows <= _CORNER_ROWS and area.column + area.columns <= _CORNER_COLUMNS
        )
        if not is_in_corner:
            return self.read_now(area)
        if area.sheet not in self._corners:
            corner = Area(area.sheet, 0, 0, _CORNER_ROWS, _CORNER_COLUMNS)
            self._corners[area.sheet] = self.read_now(corner)
        return area.within(self._corners[area.sheet])

    def read_now(self, area: Area) -> Grid:
        """Return the values that Excel holds at this moment, with each error as its text."""
        cells = self._range(area)
        # Without err_to_str, an error would read as a blank. On a Mac it fails for a block.
        values: Grid = cells.options(ndim=2, err_to_str=not _on_a_mac()).value
        if _on_a_mac():
            _add_errors_from_shown_text(values, cells, area)
        return values

    def merged_areas(self, area: Area) -> list[Area]:
        # Excel answers None if only some of the cells are merged.
        if self._range(area).merge_cells is False:
            return []
        merged_areas = []
        for cell in area.each():
            if is_blank(self.read(cell)[0][0]):
                continue  # A merged cell has its value in its top left corner.
            merged = self._range(cell).merge_area
            rows, columns = merged.shape
            if rows * columns > 1:
                merged_areas.append(
                    Area(area.sheet, merged.row - 1, merged.column - 1, rows, columns)
                )
        return merged_areas

    def fill(self, contents: Mapping[Name, Rows]) -> None:
        """Replace what each name's cells hold. Cells beyond the new values are emptied."""
        by_sheet: dict[str, list[tuple[Area, Rows]]] = {}
        for name, rows in contents.items():
            area = self.area(name)
            if len(rows) > area.rows or _width(rows) > area.columns:
                raise OutputError(
                    f"The cells {area} are too few for the results. If you deleted rows or "
                    "columns there, undo that, and press the button again.",
                    code="cells-too-few",
                )
            by_sheet.setdefault(area.sheet, []).append((area, rows))
        for sheet, blocks in by_sheet.items():
            with self.unprotected(sheet):
                for area, rows in blocks:
                    self._replace(area, rows)

    def _replace(self, area: Area, rows: Rows) -> None:
        covers_every_cell = len(rows) == area.rows and _width(rows) == area.columns
        if not covers_every_cell:
            self._range(area).clear_contents()
            self._corners.pop(area.sheet, None)
        self.write(area, rows)

    def write(self, top_left: Area, rows: Rows) -> None:
        """Write rows from this cell on, with each figure's format. The tab must be unprotected."""
        width = _width(rows)
        if width == 0:
            return
        self._corners.pop(top_left.sheet, None)
        rows_in_a_call = max(1, _MOST_CELLS_IN_A_WRITE // width)
        for first in range(0, len(rows), rows_in_a_call):
            block = [_padded(row, width) for row in rows[first : first + rows_in_a_call]]
            self._write_and_check(top_left.block(first, 0, len(block), width), block)
        for area, style in _blocks_of_one_style(top_left, rows):
            _python_format, excel_format = STYLES[style]
            self.set_format(area, excel_format)

    def _write_and_check(self, area: Area, rows: Rows) -> None:
        """Write a block and read it back, because Excel may refuse a write without a word."""
        self._range(area).value = [[_for_excel(content) for content in row] for row in rows]
        for sent, read_back in zip(rows, self.read_now(area), strict=True):
            if not all(map(_has_arrived, sent, read_back)):
                raise OutputError(
                    f"Excel did not take the values for {area}. If those cells are formatted "
                    "as text, dates or currency, format them as General, and press the button "
                    "again.",
                    code="cells-not-written",
                )

    def set_format(self, area: Area, number_format: str) -> None:
        """Give cells an Excel number format, such as "0.00%"."""
        self._range(area).number_format = number_format

    @contextmanager
    def unprotected(self, sheet: str) -> Iterator[None]:
        """Lift a tab's protection for a while. A tab that had none is left with none."""
        api = self._sheet(sheet).api
        if not _is_protected(api):
            yield
            return
        try:
            _unprotect(api)
        except OutputError:
            raise  # The workbook has been closed.
        except Exception as error:  # COM's and AppleScript's errors share no other base.
            raise OutputError(
                f"The {sheet} tab is protected with a password, so esg-xl cannot write to it. "
                "Remove the password with Review, Unprotect Sheet, and press the button again.",
                code="tab-password",
            ) from error
        try:
            yield
        finally:
            _protect(api)

    def _range(self, area: Area) -> XlwingsObject:
        first_cell = (area.row + 1, area.column + 1)
        last_cell = (area.row + area.rows, area.column + area.columns)
        return self._sheet(area.sheet).range(first_cell, last_cell)

    def _sheet(self, name: str) -> XlwingsObject:
        if name not in self._sheets:
            self._sheets[name] = self.xl.sheets[name]
        return self._sheets[name]


def _on_a_mac() -> bool:
    return sys.platform == "darwin"


def _is_protected(sheet_api: XlwingsObject) -> bool:
    if _on_a_mac():
        return bool(sheet_api.protect_contents.get())
    return bool(sheet_api.ProtectContents)


def _unprotect(sheet_api: XlwingsObject) -> None:
    # The empty password keeps Excel from waiting on a prompt.
    if _on_a_mac():
        sheet_api.unprotect(password="")
    else:
        sheet_api.Unprotect("")


def _protect(sheet_api: XlwingsObject) -> None:
    if _on_a_mac():
        sheet_api.protect_worksheet(allow_formatting_columns=True, allow_formatting_rows=True)
    else:
        sheet_api.Protect(*_PROTECTION.values())


def _add_errors_from_shown_text(values: Grid, cells: XlwingsObject, area: Area) -> None:
    """Put each error that the cells show, such as #N/A, in its place among their values."""
    import numpy as np

    # The text comes as one string, a list or a list of rows, according to the block's shape.
    shown = np.array(cells.api.string_value.get(), object).reshape(area.rows, area.columns)
    for row, column in np.argwhere(np.isin(shown, list(ERROR_VALUES.values()))):
        values[row][column] = shown[row, column]


def _width(rows: Rows) -> int:
    return max(map(len, rows), default=0)


def _padded(row: Sequence[Content], width: int) -> list[Content]:
    return [*row, *[None] * (width - len(row))]


def _blocks_of_one_style(top_left: Area, rows: Rows) -> Iterator[tuple[Area, str]]:
    """Yield the blocks of figures that share a style, so that each takes one call to format."""
    styles_by_row = ([_style_of(content) for content in row] for row in rows)
    down = 0
    for styles, equal_rows in groupby(styles_by_row):
        height = len(list(equal_rows))
        across = 0
        for style, equal_cells in groupby(styles):
            width = len(list(equal_cells))
            if style:
                yield top_left.block(down, across, height, width), style
            across += width
        down += height


def _style_of(content: Content) -> str:
    return content.style if isinstance(content, Figure) else ""


def _for_excel(content: Content) -> CellValue:
    """Return the value to send to Excel, so that only our own formulas become formulas."""
    if isinstance(content, Figure):
        return content.value
    if isinstance(content, Formula):
        return str(content)
    if isinstance(content, str) and content and not Path(content).is_absolute():
        # The apostrophe makes Excel keep "=1+1" and "2025-12" as the text that they are. A whole
        # path needs none, and a cell that is formatted as text might keep it as part of the path.
        return f"'{content}"
    return content


def _has_arrived(content: Content, read_back: CellValue) -> bool:
    """Return whether a cell now holds what was written to it."""
    sent = content.value if isinstance(content, Figure) else content
    if isinstance(sent, Formula):
        return True  # What is read back is its result.
    if is_blank(sent) and is_blank(read_back):
        return True
    if isinstance(sent, str) and isinstance(read_back, str):
        if not sent.startswith("'"):
            # A cell that is formatted as text keeps the apostrophe that we added.
            read_back = read_back.removeprefix("'")
        return sent.split() == read_back.split()  # Excel may change the line endings.
    if isinstance(sent, int | float) and isinstance(read_back, int | float):
        return abs(sent - read_back) <= _RELATIVE_PRECISION * abs(sent)
    return False

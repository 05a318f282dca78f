"""The values and defined names of a saved .xlsx, .xlsm or .xls. The file is only ever read."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from esg_xl.core.errors import InputError
from esg_xl.core.values import UNSAVED, CellValue, StrPath
from esg_xl.files.tables.text.decoding import read_bytes
from esg_xl.files.tables.text.guards import ZIP_MAGIC
from esg_xl.files.tables.xlsx.cells import Area, Grid
from esg_xl.files.tables.xlsx.merged import fill_merged_cells
from esg_xl.files.tables.xlsx.workbook_file import WorkbookFile

_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_ENTRIES_OF_A_WORKBOOK = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_MOST_CELLS = 40_000_000


def is_workbook(content: bytes) -> bool:
    """Return whether a file is a workbook, even a damaged one, and not just any zip file."""
    if not content.startswith(ZIP_MAGIC):
        return content.startswith(_XLS_MAGIC)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return not _ENTRIES_OF_A_WORKBOOK.isdisjoint(archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return b"[Content_Types].xml" in content or b"xl/worksheets" in content


class SavedWorkbook:
    """A workbook on disk, whose tabs are read when they are first asked for.

    A formula reads as the value that was saved with it. Use `rows` to read a tab as a table, and
    `values` to read the cells of a defined name.
    """

    def __init__(self, path: StrPath, content: bytes | None = None) -> None:
        self.place = str(path)
        if content is None:
            content = read_bytes(path)
        if not is_workbook(content):
            raise InputError(
                self.place,
                "is not an Excel workbook. Choose an .xlsm, .xlsx or .xls file.",
                code="not-a-workbook",
            )
        with self._refusing_damage():
            self._file = _open(content, self.place)
        self._grids: dict[str, Grid] = {}
        self._unsaved: dict[str, set[tuple[int, int]]] = {}
        self._merged: dict[str, list[Area]] = {}

        self.sheets = self._file.sheets
        self.names = self._file.names
        """The cells of each defined name, by the name in lower case."""
        self.names_by_tab = self._file.names_by_tab
        """The lower-case names that each tab has of its own."""
        self.local_names = {name: tab for tab, own in self.names_by_tab.items() for name in own}
        """The tab of each name that belongs to one tab alone."""
        self.dates_from_1904 = self._file.dates_from_1904
        """Cells formatted as dates allow for it; for a bare serial see `months.from_1904`."""

    def find_sheet(self, title: str) -> str | None:
        """Return the workbook's own spelling of a tab's name, or None if it has no such tab."""
        for sheet in self.sheets:
            if sheet.strip().lower() == title.lower():
                return sheet
        return None

    def rows(self, sheet: str) -> Iterator[list[CellValue]]:
        """Yield a tab's rows as a person reads them, from row 1.

        A merged cell's value is in each row and column of the table that it covers. A formula
        that was never calculated reads as UNSAVED.
        """
        return fill_merged_cells(self._stored_rows(sheet), self.merged_areas(sheet))

    def grid(self, sheet: str) -> Grid:
        """Return all of a tab's cells, as a running Excel would give them.

        A merged cell's value is in its top left corner alone. A formula that was never calculated
        reads as None, and `unsaved_formulas` lists it.
        """
        if sheet not in self._grids:
            grid = list(self._stored_rows(sheet))
            unsaved = set()
            for row, cells in enumerate(grid):
                for column, cell in enumerate(cells):
                    if cell == UNSAVED:
                        unsaved.add((row, column))
                        cells[column] = None
            self._grids[sheet] = grid
            self._unsaved[sheet] = unsaved
        return self._grids[sheet]

    def values(self, area: Area) -> Grid:
        """Return one block of `grid`."""
        if area.rows * area.columns > _MOST_CELLS:
            raise InputError(
                self.place,
                f"{area} is too large to read. Make its defined name cover fewer cells.",
                code="too-large",
            )
        return area.within(self.grid(area.sheet))

    def unsaved_formulas(self, sheet: str) -> set[tuple[int, int]]:
        """Return the row and column, from 0, of each formula that was never calculated."""
        self.grid(sheet)
        return self._unsaved[sheet]

    def merged_areas(self, sheet: str) -> list[Area]:
        """Return the blocks of a tab whose cells are merged into one."""
        if sheet not in self._merged:
            with self._refusing_damage():
                self._merged[sheet] = self._file.merged_areas(sheet)
        return self._merged[sheet]

    def _stored_rows(self, sheet: str) -> Iterator[list[CellValue]]:
        cell_count = 0
        with self._refusing_damage():
            for row in self._file.rows(sheet):
                cell_count += len(row)
                if cell_count > _MOST_CELLS:
                    raise InputError(
                        self.place,
                        f"the tab {sheet} is too large to read. Save that tab as a CSV file.",
                        code="too-large",
                    )
                yield row

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        """Turn whatever a library raises at a damaged file into one plain refusal."""
        try:
            yield
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                self.place,
                "cannot be read as a workbook, because it is damaged or incomplete. Get a fresh "
                "copy, or open it in Excel and save it as .xlsx or .xlsm.",
                code="damaged-workbook",
            ) from error


def _open(content: bytes, place: str) -> WorkbookFile:
    """Open a workbook with the reader for its format, whose libraries are slow to import."""
    if content.startswith(_XLS_MAGIC):
        from esg_xl.files.tables.xlsx.xls_file import XlsFile

        return XlsFile(content, place)
    from esg_xl.files.tables.xlsx.xlsx_file import XlsxFile

    return XlsxFile(content, place)

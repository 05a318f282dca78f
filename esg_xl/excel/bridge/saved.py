"""A workbook that is saved on disk, read with no Excel."""

from collections.abc import Iterable
from pathlib import Path

from esg_xl.core.values import UNSAVED, StrPath
from esg_xl.excel.bridge.onedrive import local_path
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.contents import Grid
from esg_xl.files.tables.xlsx.cells import Area


class SavedBook(Book):
    """A workbook's file, which is never changed. `saved` gives its tabs as well as its names."""

    def __init__(self, path: StrPath) -> None:
        from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook  # It loads openpyxl.

        super().__init__(local_path)
        self.saved = SavedWorkbook(Path(path).expanduser())
        self.tab_names = self.saved.local_names
        self.dates_from_1904 = self.saved.dates_from_1904

    def home(self) -> Path:
        return Path(self.saved.place).resolve().parent

    def defined_names(self) -> Iterable[str]:
        return self.saved.names

    def locate(self, name: str) -> Area | None:
        return self.saved.names.get(name.lower())

    def merged_areas(self, area: Area) -> list[Area]:
        cells = set(area.each())
        return [merged for merged in self.saved.merged_areas(area.sheet) if merged.cell() in cells]

    def read(self, area: Area) -> Grid:
        """Return the saved values. A formula that has none gives UNSAVED, and never a blank."""
        grid = self.saved.values(area)
        for row, column in self.saved.unsaved_formulas(area.sheet):
            down = row - area.row
            across = column - area.column
            if 0 <= down < area.rows and 0 <= across < area.columns:
                grid[down][across] = UNSAVED
        return grid

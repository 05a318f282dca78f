"""The cells of a workbook that its VBA sends with a call of a worksheet function."""

from collections.abc import Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import Self

from esg_xl.core.values import CellValue
from esg_xl.excel.bridge.onedrive import local_path, workbook_folder
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.contents import Grid
from esg_xl.excel.workbook.fields import Name
from esg_xl.files.tables.xlsx.cells import Area

SentValues = CellValue | tuple[tuple[CellValue, ...], ...]
"""One cell's value, or a block's rows of values, as COM delivers them."""
SentCells = tuple[tuple[str, str, SentValues], ...]
"""The name, reference and values of each defined name that a function reads."""

# Three entries have no reference. They describe the workbook itself.
_FOLDER = "@folder"
_DATES_FROM_1904 = "@1904"
_TAB_NAMES = "@local"


class SentBook(Book):
    """The named cells of the workbook that called a function, as they were at one moment."""

    def __init__(self, cells: SentCells) -> None:
        super().__init__(local_path)
        self._folder = ""
        self._areas: dict[str, Area] = {}
        self._grids: dict[Area, Grid] = {}
        for name, reference, values in cells:
            if name == _FOLDER:
                self._folder = str(values or "")
            elif name == _DATES_FROM_1904:
                self.dates_from_1904 = bool(values)
            elif name == _TAB_NAMES:
                for tab_name in str(values or "").splitlines():
                    self.add_tab_name(tab_name)
            else:
                self._keep(name, reference, values)

    def _keep(self, name: str, reference: str, values: SentValues) -> None:
        area = Area.parse(reference)
        if area is None:
            return  # The name points at deleted cells.
        rows = values if isinstance(values, tuple) else ((values,),)
        self._areas[name.lower()] = area
        self._grids[area] = [list(row) for row in rows]

    def home(self) -> Path | None:
        return workbook_folder(self._folder)

    def locate(self, name: str) -> Area | None:
        return self._areas.get(name.lower())

    def read(self, area: Area) -> Grid:
        return self._grids[area]

    def as_if_typed(self, columns: Mapping[Name, Sequence[CellValue]]) -> Self:
        """Return a copy of the workbook with these values typed down those names' cells."""
        edited = copy(self)
        edited._grids = dict(self._grids)
        edited.warnings = []
        for name, values in columns.items():
            area = self.area(name)
            blanks = [None] * (area.rows - len(values))
            edited._grids[area] = [[value] for value in (*values, *blanks)]
        return edited

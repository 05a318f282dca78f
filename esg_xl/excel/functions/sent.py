"""The cells that the VBA sends with a call."""

from collections.abc import Mapping
from copy import copy
from pathlib import Path
from typing import Any, Self

from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import Name
from esg_xl.excel.workbook.onedrive import workbook_folder
from esg_xl.files.tables.xlsx.cells import Area, Grid


class SentBook(Book):
    """From (name, address, values) for each name. Those that begin with @ tell of the workbook."""

    def __init__(self, named: Any) -> None:
        super().__init__()
        self._areas: dict[str, Area] = {}
        self._grids: dict[Area, Grid] = {}
        for name, reference, values in named:
            if area := Area.parse(reference):
                rows = values if isinstance(values, tuple) else ((values,),)
                self._areas[name.lower()] = area
                self._grids[area] = [list(row) for row in rows]
        about = {name: value for name, _, value in named if name.startswith("@")}
        self._folder, self.date1904 = about.get("@folder") or "", bool(about.get("@1904"))
        for local in (about.get("@local") or "").splitlines():
            tab, _, bare = local.rpartition("!")
            self.copies[bare.lower()] = tab.strip("'")

    def home(self) -> Path | None:
        return workbook_folder(self._folder)

    def locate(self, name: str) -> Area | None:
        return self._areas.get(name.lower())

    def read(self, area: Area) -> Grid:
        return self._grids[area]

    def as_if_typed(self, columns: Mapping[Name, list[object]]) -> Self:
        """The same workbook with these values down those names' cells."""
        edited = copy(self)
        edited._grids, edited.notes = dict(self._grids), []
        for name, values in columns.items():
            area = self.area(name)
            edited._grids[area] = [[v] for v in (*values, *[None] * (area.rows - len(values)))]
        return edited

"""What the readers of the two workbook formats, .xlsx and .xls, have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from esg_xl.core.values import CellValue
from esg_xl.files.tables.xlsx.cells import Area


class WorkbookFile(ABC):
    """The contents of a workbook in one file format. A damaged file may raise any exception."""

    def __init__(self) -> None:
        self.sheets: list[str] = []
        """The names of the worksheets, in order."""
        self.names: dict[str, Area] = {}
        """The cells of each defined name, by the name in lower case. Other names are left out."""
        self.names_by_tab: dict[str, set[str]] = {}
        """The lower-case names that each tab has of its own."""
        self.dates_from_1904 = False

    @abstractmethod
    def rows(self, sheet: str) -> Iterator[list[CellValue]]:
        """Yield each row from row 1. A formula that was never calculated is UNSAVED."""

    @abstractmethod
    def merged_areas(self, sheet: str) -> list[Area]:
        """Return the blocks of a tab whose cells are merged into one."""

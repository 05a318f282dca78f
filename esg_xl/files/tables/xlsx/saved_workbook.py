"""The values and defined names of a saved .xlsx, .xlsm or .xls. The file is only ever read."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.files.tables.text.decoding import read_bytes
from esg_xl.files.tables.text.guards import ZIP_MAGIC, check_archive, refuse_doctype
from esg_xl.files.tables.xlsx.cells import Area, Grid
from esg_xl.files.tables.xlsx.package import from_strict, is_strict

_XLS_MAGIC = b"\xd0\xcf\x11\xe0"
_MARKS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_MOST_CELLS = 40_000_000
_FORMULA_ALONE = re.compile(rb"<c ([^>]*)><f\b[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>")


def is_workbook(content: bytes) -> bool:
    """And not just any zip file."""
    if not content.startswith(ZIP_MAGIC):
        return content.startswith(_XLS_MAGIC)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return bool(_MARKS & set(archive.namelist()))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return b"[Content_Types].xml" in content or b"xl/worksheets" in content


class SavedWorkbook:
    """Sheets load when first asked for. A formula reads as the value that Excel saved with it."""

    def __init__(self, path: StrPath, content: bytes | None = None) -> None:
        self.place = str(path)
        content = read_bytes(path) if content is None else content
        if not is_workbook(content):
            raise InputError(self.place, "is not an Excel workbook. Name an .xlsm, .xlsx or .xls.")
        self._old_format = content.startswith(_XLS_MAGIC)
        self._grids: dict[str, Grid] = {}
        self.sheets: list[str] = []
        self.names: dict[str, Area] = {}
        """By lower-case name. One that points at no cells is left out."""
        self.local_names: dict[str, str] = {}
        """The tab of each name that belongs to one tab alone."""
        self.names_by_tab: dict[str, set[str]] = {}
        """The lower-case names that each tab has of its own."""
        self.dates_from_1904 = False
        """Cells formatted as dates allow for it; for a bare serial see `months.from_1904`."""
        self._unsaved: dict[str, set[tuple[int, int]]] = {}
        with self._reading():
            self._book = self._open_xls(content) if self._old_format else self._open_xlsx(content)

    def find_sheet(self, title: str) -> str | None:
        return next((name for name in self.sheets if name.strip().lower() == title.lower()), None)

    def grid(self, sheet: str) -> Grid:
        if sheet not in self._grids:
            self._grids[sheet] = list(self.rows(sheet))
        return self._grids[sheet]

    def values(self, area: Area) -> Grid:
        if area.rows * area.columns > _MOST_CELLS:
            raise InputError(self.place, f"{area} is too large to read. Name fewer cells.")
        return area.within(self.grid(area.sheet))

    def rows(self, sheet: str) -> Iterator[list[object]]:
        rows = self._xls_rows(sheet) if self._old_format else self._xlsx_rows(sheet)
        cells = 0
        while cells <= _MOST_CELLS:
            with self._reading():
                row = next(rows, None)
            if row is None:
                return
            cells += len(row)
            yield row
        raise InputError(self.place, f"the tab {sheet} is too large to read. Save it as CSV.")

    def unsaved_formulas(self, sheet: str) -> set[tuple[int, int]]:
        """Row and column, from 0, of each formula with no saved value, which reads as None."""
        if sheet not in self._unsaved and not self._old_format:
            with self._reading(), self._book[sheet]._get_source() as part:
                self._unsaved[sheet] = _unsaved_formulas(part.read())
        return self._unsaved.get(sheet, set())

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # Of features that only saving would lose.
                yield
        except InputError:
            raise
        except Exception as error:  # The libraries raise almost anything at a damaged file.
            raise InputError(
                self.place,
                f"cannot be read as a workbook ({error}). Open it in Excel and save it as .xlsx or "
                ".xlsm, with no password.",
            ) from error

    def _open_xlsx(self, content: bytes) -> Any:
        import openpyxl

        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_archive(archive, self.place)
            for entry in archive.infolist():
                if entry.filename.lower().endswith((".xml", ".rels")) and entry.file_size:
                    with archive.open(entry) as part:
                        refuse_doctype(part, f"{self.place}, part {entry.filename}")
            if {"xl/workbook.bin", "content.xml"} & set(archive.namelist()):
                raise InputError(
                    self.place,
                    "is an .xlsb or .ods workbook. Save it as Excel Workbook (.xlsx).",
                )
            content = from_strict(archive) if is_strict(archive) else content
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        self.sheets = [sheet.title for sheet in book.worksheets]
        if not self.sheets:
            raise ValueError("it has no worksheets")
        self.dates_from_1904 = book.epoch.year == 1904
        self.names_by_tab = {s.title: set(map(str.lower, s.defined_names)) for s in book.worksheets}
        self.local_names = {n: tab for tab, names in self.names_by_tab.items() for n in names}
        for name, defined in book.defined_names.items():
            area = Area.parse(defined.attr_text or "")
            if area and area.sheet in self.sheets:
                self.names[name.lower()] = area
        return book

    def _xlsx_rows(self, sheet: str) -> Iterator[list[object]]:
        self._book[sheet].reset_dimensions()  # Some programs store the wrong ones.
        yield from map(list, self._book[sheet].iter_rows(values_only=True))

    def _open_xls(self, content: bytes) -> Any:
        import xlrd

        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        self.sheets = book.sheet_names()
        self.dates_from_1904 = book.datemode == 1
        for defined in book.name_obj_list:
            try:
                sheet, top, bottom, left, right = defined.area2d(clipped=False)
            except xlrd.XLRDError:
                continue
            area = Area(sheet.name, top, left, bottom - top, right - left)
            self.names[defined.name.lower()] = area
        return book

    def _xls_rows(self, sheet: str) -> Iterator[list[object]]:
        import xlrd

        def value(cell: Any) -> object:
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[cell.value]
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
            if cell.ctype == xlrd.XL_CELL_BOOLEAN:
                return bool(cell.value)
            return None if cell.value == "" else cell.value

        for row in self._book.sheet_by_name(sheet).get_rows():
            yield [value(cell) for cell in row]


def _unsaved_formulas(sheet_xml: bytes) -> set[tuple[int, int]]:
    found = set()
    for attributes in _FORMULA_ALONE.findall(sheet_xml):
        address = re.search(rb'\br="(\w+)"', attributes)
        # A formula whose value is "" is saved with no value too, but as text.
        if address and b't="str"' not in attributes and (cell := Area.parse(address[1].decode())):
            found.add((cell.row, cell.column))
    return found

"""Reads the values of an .xls workbook, the format of Excel 97 to 2003.

xlrd reads the cells. It does not tell which of them are formulas, and it lists merged cells only if
it can read every style. So those two are taken from the file's own records, which Microsoft's
[MS-XLS] describes.
"""

import io
import struct
from collections.abc import Iterator
from typing import Any, TypeAlias

import xlrd
from xlrd.compdoc import CompDoc

from esg_xl.core.errors import InputError
from esg_xl.core.values import UNSAVED, CellValue
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.workbook_file import WorkbookFile

_XlrdCell: TypeAlias = Any  # xlrd has no type annotations.

# The kinds of record.
_FORMULA = 0x0006
_END = 0x000A
_PASSWORD = 0x002F
_SHEET = 0x0085
_MERGED_CELLS = 0x00E5
_CALCULATED_BY = 0x01C1
_BEGINNING = 0x0809

_WORKSHEET = 0  # The kind of sheet that is no chart or macro.


class XlsFile(WorkbookFile):
    """The contents of an .xls file."""

    def __init__(self, content: bytes, place: str) -> None:
        super().__init__()
        container = CompDoc(content, logfile=io.StringIO())
        self._stream: bytes = (
            container.get_named_stream("Workbook") or container.get_named_stream("Book") or b""
        )
        kinds = {kind for kind, _ in self._records(0)}
        # An .xlsx with a password is kept in the same kind of container as an .xls.
        if _PASSWORD in kinds or container.get_named_stream("EncryptedPackage"):
            raise InputError(
                place,
                "has a password. Open it in Excel and save it as .xlsx or .xlsm, with no password.",
                code="has-password",
            )
        self._was_calculated = _CALCULATED_BY in kinds
        self._book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), ragged_rows=True
        )
        self.sheets = self._book.sheet_names()
        self.dates_from_1904 = self._book.datemode == 1
        self._sheet_offsets = dict(zip(self.sheets, self._find_worksheets(), strict=True))
        for defined in self._book.name_obj_list:
            try:
                sheet, top, bottom, left, right = defined.area2d(clipped=False)
            except xlrd.XLRDError:
                continue  # The name points at no cells.
            area = Area(sheet.name, top, left, bottom - top, right - left)
            self.names[defined.name.lower()] = area

    def rows(self, sheet: str) -> Iterator[list[CellValue]]:
        uncalculated = self._uncalculated_formulas(sheet)
        for row, cells in enumerate(self._book.sheet_by_name(sheet).get_rows()):
            yield [
                UNSAVED if (row, column) in uncalculated else self._value_of(cell)
                for column, cell in enumerate(cells)
            ]

    def merged_areas(self, sheet: str) -> list[Area]:
        areas = []
        for kind, data in self._records(self._sheet_offsets[sheet]):
            if kind == _MERGED_CELLS:
                for top, bottom, left, right in struct.iter_unpack("<4H", data[2:]):
                    areas.append(Area(sheet, top, left, bottom - top + 1, right - left + 1))
        return areas

    def _value_of(self, cell: _XlrdCell) -> CellValue:
        value: CellValue = cell.value
        if cell.ctype == xlrd.XL_CELL_ERROR:
            value = xlrd.error_text_from_code[cell.value]
        elif cell.ctype == xlrd.XL_CELL_DATE:
            value = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
            value = bool(cell.value)
        return None if value == "" else value

    def _uncalculated_formulas(self, sheet: str) -> set[tuple[int, int]]:
        """Return the row and column of every formula of a tab, if none was ever calculated.

        A program that cannot calculate stores 0 or "" for every formula.
        """
        if self._was_calculated:
            return set()
        formulas = {
            struct.unpack_from("<2H", data)
            for kind, data in self._records(self._sheet_offsets[sheet])
            if kind == _FORMULA
        }
        cells = self._book.sheet_by_name(sheet)
        if any(cells.cell_value(row, column) for row, column in formulas):
            return set()
        return formulas

    def _find_worksheets(self) -> Iterator[int]:
        """Yield the offset at which each worksheet's records begin."""
        for kind, data in self._records(0):
            if kind == _SHEET:
                offset, _, sheet_kind = struct.unpack_from("<IBB", data)
                if sheet_kind == _WORKSHEET:
                    yield offset

    def _records(self, offset: int) -> Iterator[tuple[int, bytes]]:
        """Yield the kind and data of each record of the section that begins at an offset."""
        depth = 0  # A chart is a section within its worksheet's.
        while offset + 4 <= len(self._stream):
            kind, size = struct.unpack_from("<2H", self._stream, offset)
            yield kind, self._stream[offset + 4 : offset + 4 + size]
            offset += 4 + size
            if kind == _BEGINNING:
                depth += 1
            elif kind == _END:
                depth -= 1
                if depth == 0:
                    return

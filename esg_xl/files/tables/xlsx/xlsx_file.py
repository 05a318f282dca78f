"""Reads the values of an .xlsx or .xlsm workbook, which is a zip of XML files.

Only the cells, their number formats, the merged areas and the defined names are read. openpyxl's
own loader also checks fonts, fills, print settings and much else, and refuses a sound table for a
flaw in any of them. Nor does it tell which values belong to formulas. openpyxl is still what tells
a date from a number.

Tags are matched in any namespace, because Strict Open XML has namespaces of its own.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import TypeAlias

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel, from_ISO8601

from esg_xl.core.errors import InputError
from esg_xl.core.values import UNSAVED, CellValue
from esg_xl.files.tables.text.guards import check_archive, refuse_doctype
from esg_xl.files.tables.xlsx.cells import EXCEL_ROWS, OUR_AUTHOR, Area
from esg_xl.files.tables.xlsx.workbook_file import WorkbookFile

_Element: TypeAlias = "etree._Element"

_ENTRIES_OF_OTHER_FORMATS = ("xl/workbook.bin", "content.xml")
_TRUE = ("1", "true")
_FALSE = ("0", "false")
_MERGED_AREA = re.compile(rb"""mergeCell\s[^>]*?\bref\s*=\s*["']([^"']+)""")
_AUTHOR = re.compile(rb"creator>([^<]*)</")
_PLACEHOLDER = re.compile(r"(?:0(?:\.0*)?)?")
"""What a program that cannot calculate stores as a formula's value: 0, or nothing."""


class _Calculation(Enum):
    """What a workbook shows about whether its formulas were calculated."""

    DONE = auto()
    STILL_DUE = auto()
    UNKNOWN = auto()


@dataclass(frozen=True)
class _Link:
    """A link from one file in the zip to another."""

    kind: str
    """Such as "worksheet" or "styles"."""
    entry: str


class XlsxFile(WorkbookFile):
    """The contents of an .xlsx or .xlsm file."""

    def __init__(self, content: bytes, place: str) -> None:
        super().__init__()
        self._place = place
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        check_archive(self._archive, place)
        # Excel finds the files in the zip whatever their letter case or kind of slash.
        self._entries = {name.lower().replace("\\", "/"): name for name in self._archive.namelist()}
        if any(entry in self._entries for entry in _ENTRIES_OF_OTHER_FORMATS):
            raise InputError(
                place,
                "is an .xlsb or .ods workbook. Save it as Excel Workbook (.xlsx).",
                code="unsupported-workbook",
            )
        main_entry = _linked(self._links_from(""), "officeDocument") or "xl/workbook.xml"
        workbook = self._parse(main_entry)
        self._links = self._links_from(main_entry)
        self._sheet_entries = self._find_worksheets(workbook)
        self.sheets = list(self._sheet_entries)
        if not self.sheets:
            raise ValueError("The workbook has no worksheets.")
        self._read_names(workbook)
        self.dates_from_1904 = _attribute(workbook, "workbookPr", "date1904") in _TRUE
        self._calculation = self._find_calculation(workbook)
        self._holds_placeholders: dict[str, bool] = {}

    def rows(self, sheet: str) -> Iterator[list[CellValue]]:
        rows_done = 0
        uncalculated_arrays: list[Area] = []
        for element in self._each(self._sheet_entries[sheet], "sheetData", "row"):
            number = int(float(element.get("r") or rows_done + 1))
            if not rows_done < number <= EXCEL_ROWS:
                raise ValueError(f"Row {number} is out of order.")
            for _ in range(rows_done + 1, number):
                yield []
            rows_done = number
            cells = self._cells_of(element, sheet, uncalculated_arrays)
            uncalculated_arrays = [a for a in uncalculated_arrays if number <= a.row + a.rows]
            for array in uncalculated_arrays:
                for column in range(array.column, min(array.column + array.columns, len(cells))):
                    cells[column] = UNSAVED
            yield cells

    def merged_areas(self, sheet: str) -> list[Area]:
        # They are listed after all the rows. A search is many times quicker than parsing those.
        references = _MERGED_AREA.findall(self._read(self._sheet_entries[sheet]))
        areas = (Area.parse(reference.decode(), sheet) for reference in references)
        return [area for area in areas if area is not None]

    # The cells

    def _cells_of(
        self, row: _Element, sheet: str, uncalculated_arrays: list[Area]
    ) -> list[CellValue]:
        """Return a row's values, and add to the list any uncalculated array formula that it starts.

        Only the first cell of an array formula shows that it is a formula.
        """
        namespace = row.tag.removesuffix("row")
        value_tag = f"{namespace}v"
        formula_tag = f"{namespace}f"
        cells: list[CellValue] = []
        column = 0
        for cell in row.iterchildren(f"{namespace}c"):
            address = cell.get("r")
            if address:
                column = column_index_from_string(address.rstrip("0123456789"))
            else:
                column += 1
            stored = ""
            formula = None
            for child in cell:
                if child.tag == value_tag:
                    stored = child.text or ""
                elif child.tag == formula_tag:
                    formula = child

            if formula is not None and self._was_never_calculated(cell, stored, sheet):
                value: CellValue = UNSAVED
                if formula.get("t") == "array" and (array := Area.parse(formula.get("ref") or "")):
                    uncalculated_arrays.append(array)
            else:
                value = self._value_of(cell, stored)
            if column > len(cells):
                cells.extend([None] * (column - len(cells)))
            cells[column - 1] = value
        return cells

    def _value_of(self, cell: _Element, stored: str) -> CellValue:
        """Return a cell's value, from the text that is stored for it."""
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            text = cell.find("{*}is")
            return None if text is None else _plain_text(text)
        if not stored:
            return None
        if kind == "n":
            return self._number_or_date(stored, cell.get("s") or "0")
        if kind == "s":
            return self._shared_texts[int(stored)]
        if kind == "b":
            return stored in _TRUE
        if kind == "d":
            date: CellValue = from_ISO8601(stored)
            return date
        return stored  # A formula's text, or an error such as #N/A.

    def _number_or_date(self, stored: str, style: str) -> CellValue:
        try:
            number = float(stored) if "." in stored or "e" in stored.lower() else int(stored)
        except ValueError:
            return stored  # Such as NaN, which a table's reader then refuses by its cell.
        date_format = self._date_formats.get(style)
        if date_format is None:
            return number
        epoch = MAC_EPOCH if self.dates_from_1904 else WINDOWS_EPOCH
        try:
            date: CellValue = from_excel(number, epoch, is_timedelta_format(date_format))
        except (OverflowError, ValueError):
            return "#VALUE!"
        return date

    @cached_property
    def _shared_texts(self) -> list[str]:
        """The workbook's list of texts, to which cells refer by position."""
        entry = _linked(self._links, "sharedStrings") or "xl/sharedStrings.xml"
        texts = (_plain_text(item) for item in self._each(entry, "sst", "si"))
        return [text.replace("_x005F_", "_") for text in texts]  # That escapes an underscore.

    @cached_property
    def _date_formats(self) -> dict[str, str]:
        """The number format of each style that shows a date or a time, by the style's position."""
        entry = _linked(self._links, "styles") or "xl/styles.xml"
        if not self._has(entry):
            return {}
        styles = self._parse(entry)
        formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
        for custom in styles.findall("{*}numFmts/{*}numFmt"):
            formats[custom.get("numFmtId") or ""] = custom.get("formatCode") or ""
        date_formats = {}
        for position, style in enumerate(styles.findall("{*}cellXfs/{*}xf")):
            code = formats.get(style.get("numFmtId") or "0", "")
            if is_date_format(code):
                date_formats[str(position)] = code
        return date_formats

    # Formulas that were never calculated

    def _find_calculation(self, workbook: _Element) -> _Calculation:
        """Return whether the workbook was saved by a program that calculated its formulas."""
        if self._author() == OUR_AUTHOR:
            # Our workbooks ask Excel to calculate on loading too, but hold true values.
            return _Calculation.DONE
        if _attribute(workbook, "calcPr", "fullCalcOnLoad") in _TRUE:
            return _Calculation.STILL_DUE
        if _attribute(workbook, "calcPr", "calcCompleted") in _FALSE:
            return _Calculation.STILL_DUE
        is_from_excel = _attribute(workbook, "calcPr", "calcId") not in ("", "0")
        is_from_libreoffice = _attribute(workbook, "fileVersion", "appName") == "Calc"
        if is_from_excel or is_from_libreoffice:
            return _Calculation.DONE
        return _Calculation.UNKNOWN

    def _author(self) -> str:
        entry = "docProps/core.xml"
        author = _AUTHOR.search(self._read(entry)) if self._has(entry) else None
        return author[1].decode(errors="replace") if author else ""

    def _was_never_calculated(self, cell: _Element, stored: str, sheet: str) -> bool:
        """Return whether a formula's stored value is missing, or is only a placeholder."""
        kind = cell.get("t", "n")
        if kind == "inlineStr":
            return False
        # A formula that gives "" is stored with no value too, but is marked as text.
        if not stored and kind != "str":
            return True
        if kind == "s" or not _PLACEHOLDER.fullmatch(stored):
            return False
        if self._calculation is not _Calculation.UNKNOWN:
            return self._calculation is _Calculation.STILL_DUE
        if sheet not in self._holds_placeholders:
            self._holds_placeholders[sheet] = not self._has_a_calculated_formula(sheet)
        return self._holds_placeholders[sheet]

    def _has_a_calculated_formula(self, sheet: str) -> bool:
        """Return whether any formula of a tab has a value that cannot be a placeholder."""
        for row in self._each(self._sheet_entries[sheet], "sheetData", "row"):
            for cell in row.findall("{*}c[{*}f]"):
                if not _PLACEHOLDER.fullmatch(cell.findtext("{*}v") or ""):
                    return True
        return False

    # The tabs and defined names

    def _find_worksheets(self, workbook: _Element) -> dict[str, str]:
        """Return the file in the zip of each tab that has cells, by the tab's name."""
        entries = {}
        for sheet in workbook.findall("{*}sheets/{*}sheet"):
            for key, link_id in sheet.attrib.items():
                link = self._links.get(str(link_id)) if str(key).endswith("}id") else None
                if link is not None and link.kind != "chartsheet":
                    entries[sheet.get("name") or ""] = link.entry
        return entries

    def _read_names(self, workbook: _Element) -> None:
        """Fill `names` and `names_by_tab`. A name that points at no cells is passed over."""
        every_tab = workbook.findall("{*}sheets/{*}sheet")
        tab_at = {str(position): tab.get("name") for position, tab in enumerate(every_tab)}
        self.names_by_tab = {sheet: set() for sheet in self.sheets}
        for defined in workbook.findall("{*}definedNames/{*}definedName"):
            name = (defined.get("name") or "").lower()
            position = defined.get("localSheetId")
            if position is None:
                area = Area.parse(defined.text or "")
                if area is not None and area.sheet in self.sheets:
                    self.names[name] = area
            elif not name.startswith("_xlnm."):  # Excel's own, such as the print area.
                self.names_by_tab.get(tab_at.get(position) or "", set()).add(name)

    # The files in the zip

    def _links_from(self, entry: str) -> dict[str, _Link]:
        """Return the links of one file in the zip by their ids. "" stands for the zip itself."""
        folder, name = posixpath.split(entry)
        list_of_links = posixpath.join(folder, "_rels", f"{name}.rels")
        if not self._has(list_of_links):
            return {}
        links = {}
        for link in self._parse(list_of_links):
            kind = posixpath.basename(link.get("Type") or "")
            target = posixpath.normpath(posixpath.join(folder, link.get("Target") or ""))
            links[link.get("Id") or ""] = _Link(kind, target.lstrip("/"))
        return links

    def _has(self, entry: str) -> bool:
        return entry.lower() in self._entries

    def _read(self, entry: str) -> bytes:
        return self._archive.read(self._entries[entry.lower()])

    def _refuse_doctype(self, entry: str) -> None:
        with self._archive.open(self._entries[entry.lower()]) as stream:
            refuse_doctype(stream, f"{self._place}, part {entry}")

    def _parse(self, entry: str) -> _Element:
        """Return the whole of a small XML file."""
        self._refuse_doctype(entry)
        return etree.fromstring(self._read(entry), etree.XMLParser(resolve_entities=False))

    def _each(self, entry: str, parent: str, tag: str) -> Iterator[_Element]:
        """Yield the children of one element of a large XML file, and free each after its use."""
        self._refuse_doctype(entry)
        with self._archive.open(self._entries[entry.lower()]) as stream:
            for _, element in etree.iterparse(stream, tag=f"{{*}}{tag}", resolve_entities=False):
                if not element.getparent().tag.endswith(f"}}{parent}"):
                    continue  # The anchor of a button has a "row" too, which is no row of cells.
                yield element
                element.clear()
                while element.getprevious() is not None:
                    del element.getparent()[0]


def _linked(links: dict[str, _Link], kind: str) -> str | None:
    """Return the file that the first link of a kind points at."""
    return next((link.entry for link in links.values() if link.kind == kind), None)


def _attribute(workbook: _Element, tag: str, name: str) -> str:
    """Return one of the workbook's settings, or "" if it has none."""
    element = workbook.find(f"{{*}}{tag}")
    if element is None:
        return ""
    return element.get(name) or ""


def _plain_text(text: _Element) -> str:
    """Return a cell's text without its fonts, and without any guide to pronunciation."""
    pieces = [*text.findall("{*}t"), *text.findall("{*}r/{*}t")]
    return "".join(piece.text or "" for piece in pieces)

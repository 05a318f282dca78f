"""Writes and reads scenarios.xlsx: a sheet per series, with months across and scenarios down."""

import re
from collections.abc import Callable
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_whole
from esg_xl.files.formats.reader import StatedFacts
from esg_xl.files.formats.writer import ChunkWriter, FileRecord, Output, Writer, cannot_hold
from esg_xl.files.tables.number_table import NoFigures, NumberTable
from esg_xl.files.tables.reading import tab_tables
from esg_xl.files.tables.xlsx.cells import EXCEL_ROWS
from esg_xl.files.tables.xlsx.package import repack_as_on_linux
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook
from esg_xl.files.tables.xlsx.writing import (
    CellFormat,
    NewSheet,
    NewWorkbook,
    close_workbook,
    new_workbook,
    write_cell,
)
from esg_xl.numerics.decimals import require_finite
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ScenarioSource

CORNER = "Scenario \\ Month"

SheetRows = list[list[float]]

_ABOUT_TAB = "About"
_RESERVED_BY_EXCEL = "History"
_ABOUT_ROWS_READ = 9
_LONGEST_SHEET_NAME = 31
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\]|^'|'$")
# The sheets lie on the disk as unzipped XML, twice over, before they are packed.
_WORKING_BYTES_PER_VALUE = 90


def sheet_rows(chunk: Chunk, name: str, digits: int) -> SheetRows:
    """Return a row for each scenario: its number, then its values rounded as in a CSV file."""
    require_finite(chunk.series[name])
    rows = []
    for number, values in zip(chunk.numbers.tolist(), chunk.series[name].tolist(), strict=True):
        rows.append([number, *(round(value, digits) for value in values)])
    return rows


def xlsx_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writer of "xlsx"."""
    return [_XlsxWriter(source.info, output)]


class _XlsxWriter(ChunkWriter[list[SheetRows]]):
    """Writes a sheet for each series, and an About sheet with the facts of the set."""

    _book: NewWorkbook | None = None

    def __init__(self, info: SetInfo, output: Output) -> None:
        _refuse_what_excel_cannot_hold(info)
        self.file_names = (output.file_name("scenarios.xlsx"),)
        self.needs = info.names
        value_count = len(info.numbers) * len(info.months) * len(info.names)
        self.expected_bytes = _WORKING_BYTES_PER_VALUE * value_count
        self._info = info
        self._output = output

    def open(self, folder: Path) -> None:
        self._path = folder / self.file_names[0]
        book = new_workbook(self._path, "Economic scenarios", streaming=True)
        self._book = book
        bold = book.add_format({"bold": True})
        self._value_format = book.add_format({"num_format": "0." + "0" * self._output.digits})
        self._sheets = [book.add_worksheet(name) for name in self._info.names]
        for sheet in self._sheets:
            self._write_heading(sheet, bold)
        self._next_row = 1
        self._write_about(book.add_worksheet(_ABOUT_TAB), bold)

    def _write_heading(self, sheet: NewSheet, bold: CellFormat) -> None:
        months = self._info.months
        sheet.set_column(0, 0, width=17)
        sheet.set_column(1, len(months), width=self._output.digits + 6)
        sheet.freeze_panes(1, 1)
        sheet.write_row(0, 0, [CORNER, *months], bold)

    def _write_about(self, sheet: NewSheet, bold: CellFormat) -> None:
        facts: dict[str, str | int] = {
            "Start": str(self._info.start or ""),
            "Rates": self._info.rates,
            "Digits": self._output.digits,
            "Suffix": self._output.suffix,
            "Comment": self._output.comment or self._info.attributes.comment,
        }
        sheet.set_column(0, 1, width=24)
        for row, (label, value) in enumerate(facts.items()):
            sheet.write_string(row, 0, label, bold)
            write_cell(sheet, row, 1, value)

    def encode(self, chunk: Chunk) -> list[SheetRows]:
        return [sheet_rows(chunk, name, self._output.digits) for name in self.needs]

    def append(self, encoded: list[SheetRows]) -> None:
        for sheet, rows in zip(self._sheets, encoded, strict=True):
            for row, (number, *values) in enumerate(rows, start=self._next_row):
                sheet.write_number(row, 0, number)
                sheet.write_row(row, 1, values, self._value_format)
        self._next_row += len(encoded[0])

    def finish(self) -> dict[str, FileRecord]:
        close_workbook(self._book)
        repack_as_on_linux(self._path)
        return {self.file_names[0]: FileRecord.of(self._path)}

    def close(self) -> None:
        if self._book is None:
            return
        # XlsxWriter's only documented way to close a sheet's temporary file is to write the whole
        # workbook, which takes minutes and fails on a full disk. pyproject.toml bounds its version.
        for sheet in self._book.worksheets():
            sheet.row_data_fh.close()


def _refuse_what_excel_cannot_hold(info: SetInfo) -> None:
    most_scenarios = EXCEL_ROWS - 1
    if len(info.numbers) > most_scenarios:
        raise cannot_hold(f"a sheet holds at most {most_scenarios:,} scenarios. Choose parquet.")
    sheet_names = [name.lower() for name in (_ABOUT_TAB, _RESERVED_BY_EXCEL, *info.names)]
    for name in info.names:
        is_taken = sheet_names.count(name.lower()) > 1
        if is_taken or len(name) > _LONGEST_SHEET_NAME or _NOT_IN_A_SHEET_NAME.search(name):
            raise cannot_hold(
                f"each series needs a sheet, and no sheet can be named {name!r}. Rename the "
                "series, or choose parquet."
            )


class ScenarioWorkbook:
    """The tabs of figures in any workbook, and what its About tab says if the workbook is ours.

    `known_series` returns the series that a tab's name stands for, if any. Such a tab must hold
    figures. Any other tab may hold something else.
    """

    def __init__(self, path: Path, known_series: Callable[[str], str | None]) -> None:
        tabs = {table.tab: table for table in tab_tables(SavedWorkbook(path))}
        about_rows = tabs[_ABOUT_TAB].head(_ABOUT_ROWS_READ) if _ABOUT_TAB in tabs else []
        facts = {row[0]: row[1] for row in about_rows if len(row) > 1}
        self.is_ours = "Rates" in facts and "Digits" in facts
        self.digits: int | None = None
        self.stated = StatedFacts()
        if self.is_ours:
            del tabs[_ABOUT_TAB]
            self.digits = parse_whole(facts["Digits"], f"{path}, Digits", 1, MOST_DIGITS)
            start = facts.get("Start")
            self.stated = StatedFacts(
                start=parse_month(start, f"{path}, Start") if start else None,
                rates="spot" if facts["Rates"] == "spot" else "bond",
                attributes=SetAttributes(comment=str(facts.get("Comment") or "")),
            )

        self.tables: dict[str, NumberTable] = {}
        self.other_tabs: list[str] = []
        """The tabs that hold something, but no figures."""
        for tab, table in tabs.items():
            try:
                self.tables[tab] = NumberTable(path, table)
            except NoFigures:
                if known_series(tab):
                    raise
                if any(table.each_row()):
                    self.other_tabs.append(tab)
        if not self.tables:
            raise InputError(
                str(path), "has no tab with rows of numbers. Check the file.", code="no-figures"
            )

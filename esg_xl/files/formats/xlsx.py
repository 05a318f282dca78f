"""scenarios.xlsx: a sheet per series, with months across the top and scenarios down the side."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_whole
from esg_xl.files.formats.reader import StatedFacts
from esg_xl.files.formats.writer import ChunkWriter, FileRecord, Output, Writer
from esg_xl.files.tables.number_table import NoFigures, NumberTable
from esg_xl.files.tables.reading import tab_tables
from esg_xl.files.tables.xlsx.cells import EXCEL_ROWS
from esg_xl.files.tables.xlsx.package import repack_as_on_linux
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook, write_cell
from esg_xl.numerics.decimals import require_finite
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ScenarioSource

CORNER = "Scenario \\ Month"
_ABOUT = "About"


def sheet_rows(chunk: Chunk, name: str, digits: int) -> list[list[float]]:
    """Each scenario's number, then its values, rounded as the CSV files are."""
    require_finite(chunk.series[name])
    pairs = zip(chunk.numbers.tolist(), chunk.series[name].tolist(), strict=True)
    return [[number, *(round(value, digits) for value in row)] for number, row in pairs]


def xlsx_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    return [_XlsxWriter(source.info, output)]


class _XlsxWriter(ChunkWriter[Any]):
    _book: Any = None

    def __init__(self, info: SetInfo, output: Output) -> None:
        if len(info.numbers) >= EXCEL_ROWS:
            raise InputError(
                "files", f"a sheet holds at most {EXCEL_ROWS - 1:,} scenarios. Choose parquet."
            )
        titles = [name.lower() for name in (_ABOUT, *info.names)]
        for name in info.names:
            if re.search(r"[\[\]:*?/\\]|^'|'$|.{32}", name) or titles.count(name.lower()) > 1:
                raise InputError("files", f"Excel allows no sheet named {name!r}. Choose parquet.")
        self.file_names, self.needs = (output.file_name("scenarios.xlsx"),), info.names
        # The sheets lie unzipped, twice over, before they are packed.
        self.expected_bytes = 90 * len(info.numbers) * len(info.months) * len(info.names)
        self._info, self._output = info, output

    def open(self, folder: Path) -> None:
        info, output = self._info, self._output
        self._path = folder / self.file_names[0]
        self._book = new_workbook(self._path, "Economic scenarios", streaming=True)
        bold = self._book.add_format({"bold": True})
        self._decimals = self._book.add_format({"num_format": "0." + "0" * output.digits})
        self._sheets = [self._book.add_worksheet(name) for name in info.names]
        for sheet in self._sheets:
            sheet.set_column(0, 0, 17)
            sheet.set_column(1, len(info.months), output.digits + 6)
            sheet.freeze_panes(1, 1)
            sheet.write_row(0, 0, [CORNER, *info.months], bold)
        self._row = 1
        about = self._book.add_worksheet(_ABOUT)
        about.set_column(0, 1, 24)
        facts = {
            "Start": str(info.start or ""),
            "Rates": info.rates,
            "Digits": output.digits,
            "Suffix": output.suffix,
            "Comment": output.comment or info.attributes.comment,
        }
        for row, (label, value) in enumerate(facts.items()):
            about.write_string(row, 0, label, bold)
            write_cell(about, row, 1, value)

    def encode(self, chunk: Chunk) -> list[list[list[float]]]:
        return [sheet_rows(chunk, name, self._output.digits) for name in self.needs]

    def append(self, encoded: list[list[list[float]]]) -> None:
        for sheet, rows in zip(self._sheets, encoded, strict=True):
            for row, (number, *values) in enumerate(rows, self._row):
                sheet.write_number(row, 0, number)
                sheet.write_row(row, 1, values, self._decimals)
        self._row += len(encoded[0])

    def finish(self) -> dict[str, FileRecord]:
        close_workbook(self._book)
        repack_as_on_linux(self._path)
        return {self.file_names[0]: FileRecord.of(self._path)}

    def close(self) -> None:
        for sheet in self._book.worksheets() if self._book else ():
            sheet.row_data_fh.close()


class ScenarioWorkbook:
    """Any workbook's tabs of figures, and what its About tab says if it is ours."""

    def __init__(self, path: Path, known_series: Callable[[str], str | None]) -> None:
        tabs = {table.tab: table for table in tab_tables(SavedWorkbook(path))}
        facts = (
            {row[0]: row[1] for row in tabs[_ABOUT].head(9) if row[1:]} if _ABOUT in tabs else {}
        )
        self.is_ours = {"Rates", "Digits"} <= facts.keys()
        self.digits: int | None = None
        self.stated = StatedFacts()
        if self.is_ours:
            del tabs[_ABOUT]
            self.digits = parse_whole(facts["Digits"], f"{path}, Digits", 1, MOST_DIGITS)
            start, comment = facts.get("Start"), facts.get("Comment")
            self.stated = StatedFacts(
                start=parse_month(start, f"{path}, Start") if start else None,
                rates="spot" if facts["Rates"] == "spot" else "bond",
                attributes=SetAttributes(comment=str(comment or "")),
            )
        self.tables: dict[str, NumberTable] = {}
        self.notes: list[str] = []
        """The tabs that hold something else."""
        for tab, table in tabs.items():
            try:
                self.tables[tab] = NumberTable(path, table)
            except NoFigures:
                if known_series(tab):
                    raise
                self.notes += [tab] * any(table.each_row())
        if not self.tables:
            raise InputError(str(path), "has no tab with rows of numbers. Check the file.")

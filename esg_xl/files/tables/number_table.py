"""A large table of numbers, read a block of lines at a time however it was saved."""

import csv
import datetime as dt
import io
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, repeat
from pathlib import Path
from statistics import mode

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import from_1904
from esg_xl.core.values import parse_number
from esg_xl.files.tables.digits import Digits, digits_shown
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.shape import Shape, find_shape, is_number
from esg_xl.files.tables.text.delimited import ends_short, sniff_delimiter, split_cells
from esg_xl.files.tables.text.guards import refuse_web_page
from esg_xl.files.tables.text.lines import Blocks, LineReader, Lines, file_blocks
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.number_text import parse_any, parse_plain

_SAMPLE_LINES, _SAMPLE_BYTES = 60, 12_000


class NoFigures(InputError):
    """A file or tab holds no table of numbers."""


class NumberTable:
    """A text file, or one `tab` of a workbook. `sample` holds the first rows of numbers."""

    def __init__(
        self, path: Path, tab: CellTable | None = None, is_as_written: bool = False
    ) -> None:
        """`is_as_written`: a manifest vouches that it holds figures and nothing else."""
        self.path, self._tab, self.is_as_written = path, tab, is_as_written
        self.place = tab.place if tab else str(path)
        head = self._head()
        refuse_web_page("".join(line for _, line in head[:3]), self.place)
        self.delimiter = "," if tab else sniff_delimiter([line for _, line in head])
        rows: Grid = [[*self._cells(line)] for _, line in head]
        shape = Shape([], [], 0) if is_as_written and rows else find_shape(rows)
        if shape is None:
            raise NoFigures(
                self.place,
                "has no rows of numbers, with a column for each time or scenario. Check that it is "
                "the right file, and whole.",
            )
        if self.delimiter == " ":
            # A title's words are not cells: "20 year rates" says nothing of years.
            shape = replace(shape, titles=[[" ".join(map(str, row))] for row in shape.titles])
        self.shape = shape
        self.first_line = head[shape.top][0]
        first, *others = ([*map(str, row)] for row in rows[shape.top :])
        self.sample = [first, *(row for row in others if any(map(is_number, row[1:])))]
        self.width = max(len(rows[shape.top]), mode(map(len, self.sample)), shape.labels + 1)
        first += [""] * (self.width - len(first))
        numbers = [cell for row in self.sample for cell in row[:400] if is_number(cell)]
        with_comma = any("," in cell for cell in numbers) and not any("." in c for c in numbers)
        self.decimal = "," if with_comma else "."

    def _head(self) -> list[tuple[int, str]]:
        """A few rows of a wide file show as much as many of a narrow one."""
        head: list[tuple[int, str]] = []
        size = spare = 0
        with closing(self._reader()) as reader:
            while len(head) < _SAMPLE_LINES and spare < 4 and len(lines := reader.take(1)):
                head += lines.each()
                size += len(lines.text)
                spare += size > _SAMPLE_BYTES
        return head

    def _reader(self, first_line: int = 0) -> LineReader:
        return LineReader(self._text_blocks(), self.place, first_line)

    def _text_blocks(self) -> Blocks:
        return _tab_blocks(self._tab) if self._tab else file_blocks(self.path)

    @property
    def last_heading(self) -> list[object]:
        """Blank where there is none."""
        heading = self.shape.headings[-1] if self.shape.headings else []
        return [*heading, *[""] * (self.width - len(heading))]

    def line(self, number: int) -> str:
        return f"{self.place}, {'row' if self._tab else 'line'} {number}"

    @cached_property
    def count(self) -> int:
        """Of the rows of numbers."""
        return sum(map(len, self.blocks(repeat(1000))))

    def digits(self, columns: Sequence[int]) -> Digits:
        """Reads on past the sample only while the figures are too alike to show their digits."""
        with closing(self.blocks(repeat(50))) as blocks:
            later = (self._cells(line) for lines in blocks for _, line in lines.each())
            rows = chain(self.sample, later)
            return digits_shown(row[c] for row in rows for c in columns if c < len(row))

    def blocks(self, sizes: Iterable[int]) -> Generator[Lines, None, None]:
        """That many rows of numbers each time, until they run out; the last block may be short."""
        with closing(self._reader(self.first_line)) as reader:
            for size in sizes:
                if not len(lines := reader.take(size)):
                    return
                if not lines.text.endswith(b"\n"):
                    self._check_ending(list(lines.each())[-1])
                yield lines

    def texts(self, lines: Lines, column: int) -> list[str]:
        return ["".join(self._cells(line)[column : column + 1]) for _, line in lines.each()]

    def quick(self, lines: Lines, columns: Sequence[int]) -> Floats | None:
        """These columns, or None if they hold anything but plain numbers."""
        values = self._plain(lines, self.width, columns)
        return None if values is None or np.isnan(values).any() else values

    def _plain(self, lines: Lines, width: int, columns: Sequence[int]) -> Floats | None:
        targets = np.full(width, -1, dtype=np.int64)
        targets[columns] = np.arange(len(columns))
        values = None
        if self.delimiter != self.decimal:
            values = parse_plain(lines.text, len(lines), targets, self.delimiter, self.decimal)
        if values is None and self.decimal == ".":
            values = parse_any(lines.text, len(lines), width, columns, self.delimiter)
        return values

    def parse(
        self, lines: Lines, width: int, columns: Sequence[int], blanks: bool = False
    ) -> Floats:
        """These columns of lines that are `width` cells wide. `blanks` lets them through as NaN."""
        values = self._plain(lines, width, columns)
        if values is None or (not blanks and np.isnan(values).any()):
            values = np.array(
                [self._parse_line(line, width, columns, blanks) for line in lines.each()]
            )
        return values

    def _parse_line(
        self, line: tuple[int, str], width: int, columns: Sequence[int], blanks: bool
    ) -> Floats:
        place, cells = self.line(line[0]), self._cells(line[1])
        self.refuse_note(line)
        if len(cells) > width or (len(cells) < width and not blanks):
            raise InputError(
                place,
                f"has {len(cells)} values where {width} are due, so the file is ragged or cut "
                "off. Get a whole copy.",
            )
        cells += [""] * (width - len(cells))
        values = np.full(len(columns), np.nan)
        for i, column in enumerate(columns):
            if cells[column] or not blanks:
                values[i] = self.number(cells[column], f"{place}, column {column + 1}")
        return values

    def refuse_note(self, line: tuple[int, str]) -> None:
        cells = self._cells(line[1])
        if len(cells) < self.width and not any(map(is_number, [*cells[:1], *cells[2:]])):
            raise InputError(
                self.line(line[0]), "is not a row of the table. Delete it, or put # before it."
            )

    def number(self, cell: str, place: str) -> float:
        if self.decimal == ",":
            cell = cell.translate({ord(","): ".", ord("."): ","})
        return parse_number(cell, place)

    def _cells(self, line: str) -> list[str]:
        cells = split_cells(line.strip("\r\n\x1a"), self.delimiter, self.place)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def _check_ending(self, line: tuple[int, str]) -> None:
        """A short last number shows a cut only where the others keep their closing zeros."""
        rows = [*self.sample[:-1], self._cells(line[1])]
        numbers = [cell for cells in rows for cell in cells[max(2, self.shape.labels) :]]
        padded = any(
            cell.endswith("0") and self.decimal in cell for row in rows for cell in row[:-1]
        )
        if padded and ends_short(numbers):
            raise InputError(self.line(line[0]), "is cut off in its last number. Get a whole copy.")


def _tab_blocks(tab: CellTable) -> Blocks:
    """The tab as the lines of a CSV file, so that one reader serves both."""

    def text(cell: object) -> object:
        cell = from_1904(cell) if tab.dates_from_1904 else cell
        if isinstance(cell, float):
            return int(cell) if cell.is_integer() else cell  # An .xls file has only floats.
        if isinstance(cell, dt.date):
            return f"{cell:%Y-%m-%d}"
        return " ".join(cell.split()) if isinstance(cell, str) else cell

    rows: Iterator[list[object]] = tab.each_row()
    while block := list(islice(rows, 8)):
        lines = io.StringIO()
        csv.writer(lines, lineterminator="\n").writerows(map(text, row) for row in block)
        yield lines.getvalue().encode()

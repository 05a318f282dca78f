"""A large table of numbers, read a block of lines at a time, however it was saved."""

import csv
import datetime as dt
import io
import re
from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, pairwise, repeat
from pathlib import Path
from statistics import mode

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import from_1904
from esg_xl.core.values import CellValue
from esg_xl.files.cells.numbers import (
    figures_have_decimal_comma,
    is_number,
    is_surely_split_amount,
    may_be_split_amount,
    parse_figure,
    split_amount_error,
)
from esg_xl.files.tables.digits import Digits, digits_shown
from esg_xl.files.tables.headings import names_time, scenario_column
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.shape import Row, Shape, find_shape
from esg_xl.files.tables.text.delimited import ends_short, sniff_delimiter, split_cells
from esg_xl.files.tables.text.guards import refuse_web_page
from esg_xl.files.tables.text.lines import Line, LineReader, Lines, file_blocks
from esg_xl.files.tables.text.unzipping import ByteBlocks, Checksum, unzipped_size
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.number_text import parse_any, parse_plain

# A few rows of a wide file show as much as many rows of a narrow one.
_SAMPLE_LINES = 60
_SAMPLE_BYTES = 12_000
_SAMPLE_LINES_PAST_THE_BYTES = 4
_SAMPLE_COLUMNS = 400
_TAB_ROWS_AT_ONCE = 8
_MOST_BYTES_TO_SORT = 500_000_000
_THREE_DIGITS_AFTER_A_COMMA = re.compile(r",\d{3}(?!\d)")


class NoFigures(InputError):
    """A file or tab holds no table of numbers."""

    code = "no-figures"


class NumberTable:
    """A text file, or one tab of a workbook, that holds a block of numbers.

    Opening it reads only its first lines, which show its `shape`, its `width`, its delimiter and
    its decimal mark. `sample` holds the cells of the first rows of numbers.
    """

    def __init__(
        self,
        path: Path,
        tab: CellTable | None = None,
        is_as_written: bool = False,
        member: str | None = None,
    ) -> None:
        """Open the table in a file, on a `tab` of it, or in a `member` of it if it is a zip.

        `is_as_written` says that a manifest lists the file as one with nothing but figures.
        """
        self.path = path
        self.place = tab.place if tab else str(path)
        if member is not None:
            self.place = f"{path}, file {member}"
        self._member = member
        self.is_as_written = is_as_written
        self._tab = tab
        self._sorted_lines: _SortedLines | None = None

        head = self._first_lines()
        refuse_web_page("".join(line.text for line in head[:3]), self.place)
        self.delimiter = "," if tab else sniff_delimiter([line.text for line in head])
        rows = [self._cells(line) for line in head]
        self.shape = self._find_shape([list(row) for row in rows])
        self.first_line = head[self.shape.top].number

        first, *later = rows[self.shape.top :]
        self.sample = [first, *(row for row in later if any(map(is_number, row[1:])))]
        self.width = max(len(first), mode(map(len, self.sample)), self.shape.labels + 1)
        first += [""] * (self.width - len(first))
        sample_cells = [cell for row in self.sample for cell in row[:_SAMPLE_COLUMNS]]
        self.decimal = "," if figures_have_decimal_comma(sample_cells) else "."
        self._refuse_split_amounts_in(head[self.shape.top :])

    @property
    def last_heading(self) -> Row:
        """The heading that is next above the figures, filled out with blanks to the full width."""
        heading = self.shape.headings[-1] if self.shape.headings else []
        return [*heading, *[""] * (self.width - len(heading))]

    @property
    def file_names(self) -> list[str]:
        """The name of the file, after that of the table inside it if the file is a zip."""
        return [self.path.name] if self._member is None else [self._member, self.path.name]

    @cached_property
    def text_size(self) -> int | None:
        """The length of the text in bytes, if the table is a text file that shows it at once."""
        if self._tab is not None or self.path.suffix.lower() == ".parquet":
            return None
        return unzipped_size(self.path, self._member)

    @cached_property
    def row_count(self) -> int:
        """The number of rows of numbers. Finding it takes a pass through the table."""
        return sum(map(len, self.blocks(repeat(1000))))

    def sample_column(self, column: int) -> list[str]:
        """Return a column's cells in those rows of the sample that reach it."""
        return [row[column] for row in self.sample if column < len(row)]

    def line_place(self, number: int) -> str:
        """Return the place of a line, for a message."""
        return f"{self.place}, {'row' if self._tab else 'line'} {number}"

    def heading_place(self, column: int) -> str:
        """Return the place of a column's heading, for a message. Columns count from 0."""
        return f"{self.place}, heading of column {column + 1}"

    def digits(self, columns: Sequence[int]) -> Digits:
        """Return the decimals that these columns show, reading past the sample only if need be."""
        with closing(self.blocks(repeat(50))) as blocks:
            all_rows = (self._cells(line) for lines in blocks for line in lines.each())
            rows = chain(self.sample, all_rows)
            return digits_shown(
                row[column] for row in rows for column in columns if column < len(row)
            )

    def blocks(
        self, sizes: Iterable[int], checksum: Checksum | None = None
    ) -> Generator[Lines, None, None]:
        """Yield the rows of numbers, in blocks of these sizes. The last block may be short.

        `checksum` is as for `unzipped_blocks`.
        """
        if self._sorted_lines is not None:
            yield from self._sorted_lines.blocks(sizes)
            return
        text = (
            self._text_blocks()
            if checksum is None
            else file_blocks(self.path, self._member, checksum)
        )
        with closing(LineReader(text, self.place, self.first_line)) as reader:
            for size in sizes:
                lines = reader.take(size)
                if len(lines) == 0:
                    return
                if not lines.text.endswith(b"\n"):
                    self._refuse_cut_off(lines.last())
                yield lines

    def first_rows(self, count: int) -> Lines:
        """Return the first rows of numbers, or all of them if there are fewer."""
        (lines,) = self.blocks([count])
        return lines

    def group_rows_by(self, column: int) -> None:
        """From now on, give the rows that have one label in this column together.

        The whole table is then held in memory.
        """
        self._sorted_lines = _SortedLines(self, column)

    def texts(self, lines: Lines, column: int) -> list[str]:
        """Return a column of these lines as text, with "" where a line ends before it."""
        texts = []
        for line in lines.each():
            if self.delimiter != " " and '"' not in line.text:
                # Splitting off only the cells up to the column saves most of the time in wide rows.
                first_cells = line.text.split(self.delimiter, column + 1)[: column + 1]
                line = Line(line.number, self.delimiter.join(first_cells))
            row = self._cells(line)
            texts.append(row[column] if column < len(row) else "")
        return texts

    def plain_numbers(self, lines: Lines, columns: Sequence[int]) -> Floats | None:
        """Return these columns of the lines, or None if they hold anything but plain numbers."""
        values = self._parse_quickly(lines, self.width, columns)
        if values is None or np.isnan(values).any():
            return None
        return values

    def parse(
        self, lines: Lines, width: int, columns: Sequence[int], allow_blanks: bool = False
    ) -> Floats:
        """Return these columns of lines that must be `width` cells wide, with a row per line.

        A cell that is no number is refused by its place. With `allow_blanks`, a blank gives NaN.
        """
        values = self._parse_quickly(lines, width, columns)
        if values is not None and (allow_blanks or not np.isnan(values).any()):
            return values
        rows = [self._parse_line(line, width, columns, allow_blanks) for line in lines.each()]
        return np.array(rows)

    def number(self, cell: str, place: str) -> float:
        """Return the number in one cell, read with this table's decimal mark."""
        return parse_figure(cell, place, decimal_comma=self.decimal == ",")

    def refuse_remark(self, line: Line) -> None:
        """Refuse a line that is a remark, such as "Source: our model", and no row of the table."""
        cells = self._cells(line)
        # The second cell may be a remark's own number, as in "Seed,5".
        has_figures = any(map(is_number, [*cells[:1], *cells[2:]]))
        if len(cells) < self.width and not has_figures:
            raise InputError(
                self.line_place(line.number),
                "is not a row of the table. Delete the line, or put # at its start.",
                code="not-a-table-row",
            )

    def _text_blocks(self) -> ByteBlocks:
        """Return the table as CSV text. A subclass overrides this to read another format."""
        return _tab_as_csv(self._tab) if self._tab else file_blocks(self.path, self._member)

    def _first_lines(self) -> list[Line]:
        head: list[Line] = []
        size = 0
        lines_past_the_bytes = 0
        with closing(LineReader(self._text_blocks(), self.place)) as reader:
            while len(head) < _SAMPLE_LINES and lines_past_the_bytes < _SAMPLE_LINES_PAST_THE_BYTES:
                lines = reader.take(1)
                if len(lines) == 0:
                    break
                head += lines.each()
                size += len(lines.text)
                if size > _SAMPLE_BYTES:
                    lines_past_the_bytes += 1
        return head

    def _find_shape(self, rows: Grid) -> Shape:
        if self.is_as_written and rows:
            return Shape(titles=[], headings=[], top=0)
        shape = find_shape(rows)
        if shape is None:
            raise NoFigures(
                self.place,
                "has no table of numbers with a column for each time or scenario. Check that it "
                "is the right file, and that the file is complete.",
            )
        if self.delimiter == " ":
            # A title's words are not cells: "20 year rates" says nothing of years.
            return replace(shape, titles=[[" ".join(map(str, row))] for row in shape.titles])
        return shape

    def _cells(self, line: Line) -> list[str]:
        """Return a line's cells, without the blank ones at its end."""
        cells = split_cells(line.text.strip("\r\n\x1a"), self.delimiter, self.place)
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def _parse_quickly(self, lines: Lines, width: int, columns: Sequence[int]) -> Floats | None:
        """Parse with the compiled kernels, which give None at anything unusual."""
        targets = np.full(width, -1, dtype=np.int64)
        targets[columns] = np.arange(len(columns))
        values = None
        if self.delimiter != self.decimal:
            values = parse_plain(lines.text, len(lines), targets, self.delimiter, self.decimal)
        if values is None and self.decimal == ".":
            values = parse_any(lines.text, len(lines), width, columns, self.delimiter)
        return values

    def _parse_line(
        self, line: Line, width: int, columns: Sequence[int], allow_blanks: bool
    ) -> Floats:
        """Parse one line in Python, which is slow but can name what is wrong."""
        self.refuse_remark(line)
        place = self.line_place(line.number)
        cells = self._cells(line)
        if len(cells) > width or (len(cells) < width and not allow_blanks):
            self._refuse_split_amount(line, is_ragged=len(cells) > width)
            raise InputError(
                place,
                f"has {len(cells)} values, but {width} are expected. The rows differ in length, "
                "or the file is cut off. Correct this row, or get a complete copy of the file.",
                code="ragged-row",
            )
        cells += [""] * (width - len(cells))
        values = np.full(len(columns), np.nan)
        for index, column in enumerate(columns):
            if cells[column] or not allow_blanks:
                values[index] = self.number(cells[column], f"{place}, column {column + 1}")
        return values

    def _refuse_split_amounts_in(self, first_lines: Sequence[Line]) -> None:
        """Refuse a table whose first rows show values such as 1,080.00 that have no quotes."""
        last_title = self.shape.titles[-1] if self.shape.titles else []
        if self.shape.headings:
            width = max(map(len, self.shape.headings))
        elif len(last_title) > 2 and (
            scenario_column(last_title) == 0 or names_time(last_title[0])
        ):
            # Over rows that are all too long, the heading has been taken for a title.
            width = len(last_title)
        else:
            width = min(map(len, self.sample))
        for line in first_lines:
            if _THREE_DIGITS_AFTER_A_COMMA.search(line.text):  # Few lines need a closer look.
                self._refuse_split_amount(line, is_ragged=len(self._cells(line)) > width)

    def _refuse_split_amount(self, line: Line, is_ragged: bool) -> None:
        """Refuse a line with a value that is split at a thousands comma.

        Neighbours such as 1 and 980.00 show this only if the line has too many cells.
        """
        if self.delimiter != "," or self._tab or self.is_as_written:
            return
        for column, (left, right) in enumerate(pairwise(self._cells(line)[:_SAMPLE_COLUMNS])):
            is_sure = "." in right and is_surely_split_amount(left, right)
            is_likely = is_ragged and column > 0 and may_be_split_amount(left, right)
            # Scenario 1 before month 120 is no amount.
            is_two_labels = "." not in right and column + 1 < self.shape.labels
            if is_sure or (is_likely and not is_two_labels):
                raise split_amount_error(self.line_place(line.number), f"{left},{right}")

    def _refuse_cut_off(self, last_line: Line) -> None:
        """Refuse a last number that is short, if the other numbers keep their closing zeros."""
        rows = [*self.sample[:-1], self._cells(last_line)]
        figures = [cell for row in rows for cell in row[max(2, self.shape.labels) :]]
        keeps_closing_zeros = any(
            cell.endswith("0") and self.decimal in cell for row in rows for cell in row[:-1]
        )
        if keeps_closing_zeros and ends_short(figures):
            raise InputError(
                self.line_place(last_line.number),
                "the file is cut off in the middle of its last number. Get a complete copy of "
                "the file.",
                code="cut-off",
            )


class _SortedLines:
    """A table's lines, held in memory and grouped by their labels in one column.

    Each line keeps its number, so that a message names the line of the user's own file.
    """

    def __init__(self, table: NumberTable, column: int) -> None:
        self._text = bytearray()
        group_of_label: dict[str, int] = {}
        groups = []
        ends = []
        line_numbers = []
        with closing(table.blocks(repeat(10_000))) as blocks:
            for lines in blocks:
                labels = table.texts(lines, column)
                groups.append([group_of_label.setdefault(x, len(group_of_label)) for x in labels])
                ends.append(lines.ends + len(self._text))
                line_numbers.append(lines.numbers)
                self._text += lines.text
                if len(self._text) > _MOST_BYTES_TO_SORT:
                    raise InputError(
                        table.place,
                        "is sorted by time, and is too large for esg-xl to sort again. Sort the "
                        "rows by scenario, and then by time.",
                        code="too-large",
                    )
        if not self._text.endswith(b"\n"):
            self._text += b"\n"
            ends[-1][-1] += 1

        edges = np.concatenate([[0], *ends])
        order = np.argsort(np.concatenate(groups), kind="stable")
        self._starts = edges[:-1][order]
        self._ends = edges[1:][order]
        self._line_numbers = np.concatenate(line_numbers)[order]

    def blocks(self, sizes: Iterable[int]) -> Generator[Lines, None, None]:
        """Yield the lines in blocks of these sizes. The last block may be short."""
        done = 0
        for size in sizes:
            if done >= len(self._starts):
                return
            block = slice(done, done + size)
            done += size
            starts = self._starts[block]
            ends = self._ends[block]
            spans = zip(starts.tolist(), ends.tolist(), strict=True)
            text = b"".join(self._text[start:end] for start, end in spans)
            yield Lines(text, (ends - starts).cumsum(), self._line_numbers[block])


def _tab_as_csv(tab: CellTable) -> ByteBlocks:
    """Yield a workbook's tab as the lines of a CSV file, so that one reader serves both."""
    rows = tab.each_row()
    while block := list(islice(rows, _TAB_ROWS_AT_ONCE)):
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        for row in block:
            writer.writerow(_for_csv(cell, tab.dates_from_1904) for cell in row)
        yield text.getvalue().encode()


def _for_csv(cell: CellValue, dates_from_1904: bool) -> CellValue:
    if dates_from_1904:
        cell = from_1904(cell)
    if isinstance(cell, float) and cell.is_integer():
        return int(cell)  # An .xls file has only floats.
    if isinstance(cell, dt.date):
        return f"{cell:%Y-%m-%d}"
    if isinstance(cell, str):
        return " ".join(cell.split())
    return cell

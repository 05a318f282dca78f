"""A large text table of numbers, read a block of lines at a time however it was saved."""

import io
import re
import zipfile
import zlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from decimal import Decimal
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from esg_xl.core.arrays import Floats
from esg_xl.core.errors import InputError
from esg_xl.core.values import parse_number
from esg_xl.files.decimals import MOST_DIGITS
from esg_xl.files.delimited import COMMENT, sniff_delimiter, split_cells
from esg_xl.files.guards import ZIP_MAGIC, check_archive
from esg_xl.files.sets.number_text import parse_plain
from esg_xl.files.text import detect_encoding

# A line's number, from 1, and its bytes.
Line = tuple[int, bytes]

_LONGEST_LINE = 1_000_000
_SAMPLE_LINES = 60
_NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,3})? ?%?", re.IGNORECASE)
_MEANT_AS_NUMBER = re.compile(r"\W*\d[\W\de]*|#.*|n/?a|nan|-?inf", re.IGNORECASE)
_HAS_CONTENT = re.compile(rb'[^\s,;|"\x1a]')


class NumberTable:
    """`headings` are the rows above the numbers, and `sample` the first rows of numbers."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with closing(self._all_lines()) as lines:
            head = [(n, _text(line)) for n, line in islice(lines, _SAMPLE_LINES)]
        self.delimiter = sniff_delimiter([line for _, line in head])
        rows = [(n, self._cells(line)) for n, line in head]
        top = next((i for i, (_, cells) in enumerate(rows) if _is_numbers(cells)), None)
        if top is None:
            raise InputError(str(path), "has no rows of numbers. Check that it is the right file.")
        self.headings = [cells for _, cells in rows[:top]]
        self.sample = [(n, cells) for n, cells in rows[top:] if _is_numbers(cells)]
        numbers = [cell for _, cells in self.sample for cell in cells if _NUMBER.fullmatch(cell)]
        with_comma = any("," in cell for cell in numbers) and not any("." in c for c in numbers)
        self.decimal = "," if with_comma else "."
        # The longest numbers show the digits, since a spreadsheet drops closing zeros.
        longest = [cell for cell in numbers[:2000] if "%" not in cell and cell.isascii()]
        exponents = [Decimal(cell.replace(",", ".")).as_tuple().exponent for cell in longest]
        digits = -min((e for e in exponents if isinstance(e, int)), default=0)
        self.digits = digits if 1 <= digits <= MOST_DIGITS else None

    @property
    def width(self) -> int:
        return len(self.sample[0][1])

    def place(self, line: int) -> str:
        return f"{self.path}, line {line}"

    def take_heading(self) -> None:
        """The first row of numbers turns out to be a heading."""
        self.headings.append(self.sample.pop(0)[1])
        if not self.sample:
            raise InputError(str(self.path), "has a heading and no rows. Get a whole copy.")

    def lines(self) -> Generator[Line, None, None]:
        first, last = self.sample[0][0], None
        with closing(self._all_lines()) as lines:
            for last in lines:
                if last[0] >= first and not COMMENT.match(_text(last[1][:12])):
                    yield last
        if last and not last[1].endswith(b"\n"):
            self._check_ending(last)

    def parse(
        self, lines: Sequence[Line], width: int, columns: Sequence[int], blanks: bool = False
    ) -> Floats:
        """These columns of lines that are `width` cells wide. `blanks` lets them through as NaN."""
        targets = np.full(width, -1, dtype=np.int64)
        targets[columns] = np.arange(len(columns))
        text = b"".join([line for _, line in lines])
        values = None
        if self.delimiter != self.decimal and b'"' not in text:
            values = parse_plain(text, len(lines), targets, self.delimiter, self.decimal)
        if values is None or (not blanks and np.isnan(values).any()):
            values = np.array([self._parse_line(line, width, columns, blanks) for line in lines])
        return values

    def _parse_line(self, line: Line, width: int, columns: Sequence[int], blanks: bool) -> Floats:
        place, cells = self.place(line[0]), self._cells(_text(line[1]))
        if len(cells) > width or (len(cells) < width and not blanks):
            raise InputError(
                place,
                f"has {len(cells)} values where {width} are due, so the file is ragged or cut "
                "off. Get a whole copy.",
            )
        cells += [""] * (width - len(cells))
        values = np.full(len(columns), np.nan)
        for i, column in enumerate(columns):
            cell = cells[column]
            if self.decimal == ",":
                cell = cell.translate({ord(","): ".", ord("."): ","})
            if cell or not blanks:
                values[i] = parse_number(cell, f"{place}, column {column + 1}")
        return values

    def _cells(self, line: str) -> list[str]:
        cells = split_cells(line.strip("\r\n\x1a"), self.delimiter, str(self.path))
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def _check_ending(self, line: Line) -> None:
        """With no line end, a last number shorter than all its fellows has lost digits."""
        *others, last = self._cells(_text(line[1])) or [""]
        fellows = [*others[2:], *(cell for _, cells in self.sample[:-1] for cell in cells[2:])]
        lengths = {len(cell.partition(self.decimal)[2]) for cell in fellows}
        if len(lengths) == 1 and len(last.partition(self.decimal)[2]) < min(lengths):
            raise InputError(
                self.place(line[0]), "is cut off in its last number. Get a whole copy."
            )

    def _all_lines(self) -> Generator[Line, None, None]:
        """The lines that hold anything, as UTF-8 or a one-byte code page."""
        try:
            with ExitStack() as stack:
                for number, line in enumerate(_split(_open(self.path, stack)), 1):
                    if len(line) >= _LONGEST_LINE or b"\0" in line[:100]:
                        raise InputError(
                            self.place(number), "is not a row of a table. Check the file."
                        )
                    if _HAS_CONTENT.search(line):
                        yield number, line
        except (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(
                str(self.path),
                f"cannot be read ({cause}). Get a whole copy, and close it in Excel.",
            ) from None


def _open(path: Path, stack: ExitStack) -> io.BufferedReader:
    file = stack.enter_context(path.open("rb", buffering=1 << 18))
    assert isinstance(file, io.BufferedReader)
    if not file.peek(4).startswith(ZIP_MAGIC):
        return file
    archive = stack.enter_context(zipfile.ZipFile(file))
    check_archive(archive, str(path), limit=float("inf"))
    names = [
        name
        for name in archive.namelist()
        if name.lower().endswith(".csv") and not name.startswith("__MACOSX")
    ]
    if len(names) != 1:
        raise InputError(str(path), f"holds {len(names)} CSV files, not one. Unpack it first.")
    member: Any = stack.enter_context(archive.open(names[0]))
    return io.BufferedReader(member, 1 << 18)


def _split(file: io.BufferedReader) -> Iterator[bytes]:
    head = file.peek(1 << 16)
    encoding = detect_encoding(head)
    if encoding == "utf-8-sig" and not re.search(rb"\r[^\n]", head):
        file.read(3 if head.startswith(b"\xef\xbb\xbf") else 0)
        return iter(partial(file.readline, _LONGEST_LINE), b"")
    text = io.TextIOWrapper(file, encoding, errors="replace")
    return map(str.encode, iter(partial(text.readline, _LONGEST_LINE), ""))


def _text(line: bytes) -> str:
    return line.decode(errors="replace")


def _is_numbers(cells: Sequence[str]) -> bool:
    """Mostly meant as numbers: a row with bad cells is data, and must be refused, not skipped."""
    if len(cells) < 2 or COMMENT.match(cells[0]) or cells[0].lower().startswith("scen"):
        return False
    return 2 * sum(bool(_MEANT_AS_NUMBER.fullmatch(cell)) for cell in cells) >= len(cells)

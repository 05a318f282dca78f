"""The lines of a large text file, in blocks: zipped or not, in any encoding, with any line ends."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.decoding import UTF_8, detect_encoding
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.text.unzipping import ByteBlocks, Checksum, unzipped_blocks
from esg_xl.numerics.arrays import Integers
from esg_xl.numerics.number_text import line_ends

_BYTES_THAT_SHOW_LINE_ENDS = 1 << 16
_LONGEST_LINE = 1_000_000
_HAS_CONTENT = re.compile(rb'[^\s,;|"\x1a]')
_LONE_CARRIAGE_RETURN = re.compile(rb"\r[^\n]")
# For each value of a byte, whether a number can begin with it.
_BEGINS_A_NUMBER = np.isin(np.arange(256), list(b"0123456789.-"))


class Line(NamedTuple):
    """One line of a file."""

    number: int
    """The line's number in the file, from 1."""
    text: str


@dataclass(frozen=True)
class Lines:
    """Some whole lines of a file, kept as bytes for the compiled parsers."""

    text: bytes
    ends: Integers
    """Where each line ends in `text`."""
    numbers: Integers
    """Each line's number in the file, from 1."""

    def __len__(self) -> int:
        return len(self.ends)

    def each(self) -> Iterator[Line]:
        """Yield the lines one by one, as text."""
        spans = pairwise([0, *self.ends.tolist()])
        for number, (start, end) in zip(self.numbers.tolist(), spans, strict=True):
            yield Line(number, self.text[start:end].decode(errors="replace"))

    def last(self) -> Line:
        """Return the last line, as text."""
        start = self.ends[-2] if len(self) > 1 else 0
        return Line(
            int(self.numbers[-1]), self.text[start : self.ends[-1]].decode(errors="replace")
        )

    def slices(self, runs: Iterable[range]) -> "Lines":
        """Return some runs of consecutive lines, which are given by their indexes here."""
        edges = np.concatenate([[0], self.ends])
        text = memoryview(self.text)
        pieces = []
        rows = [np.empty(0, dtype=np.int64)]
        for run in runs:
            pieces.append(text[edges[run.start] : edges[run.stop]])
            rows.append(np.arange(run.start, run.stop))
        kept = np.concatenate(rows)
        return Lines(b"".join(pieces), np.diff(edges)[kept].cumsum(), self.numbers[kept])


class LineReader:
    """Hands out a text's lines, so many at a time, and passes over blank lines.

    Given a `first_line`, it also passes over comments and over all the lines before that one.
    """

    def __init__(self, blocks: ByteBlocks, place: str, first_line: int = 0) -> None:
        self._blocks = blocks
        self._place = place
        self._first_line = first_line
        self._lines_read = 0
        self._unfinished_line = b""
        # The lines that are read and not yet taken begin at `_start` in `_text`.
        self._text = b""
        self._start = 0
        self._ends = np.empty(0, dtype=np.int64)
        self._numbers = np.empty(0, dtype=np.int64)

    def close(self) -> None:
        """Close the file."""
        self._blocks.close()

    def take(self, count: int) -> Lines:
        """Return the next `count` lines, or fewer at the end of the text."""
        pieces: list[memoryview] = []
        ends = [np.empty(0, dtype=np.int64)]
        numbers = [np.empty(0, dtype=np.int64)]
        size = 0
        while count > 0 and (len(self._ends) > 0 or self._read_more()):
            taken_ends = self._ends[:count]
            end = int(taken_ends[-1])
            pieces.append(memoryview(self._text)[self._start : end])
            ends.append(taken_ends - self._start + size)
            numbers.append(self._numbers[:count])
            size += end - self._start

            self._start = end
            self._ends = self._ends[count:]
            self._numbers = self._numbers[count:]
            count -= len(taken_ends)
        return Lines(b"".join(pieces), np.concatenate(ends), np.concatenate(numbers))

    def _read_more(self) -> bool:
        """Read on until there are lines to keep. Return False at the end of the text."""
        while (lines := self._next_lines()) is not None:
            kept = self._without_unwanted(lines)
            if len(kept) > 0:
                self._text = kept.text
                self._start = 0
                self._ends = kept.ends
                self._numbers = kept.numbers
                return True
        return False

    def _next_lines(self) -> Lines | None:
        """Return the lines that end in the next block, or None at the end of the text."""
        block = next(self._blocks, b"")
        text = self._unfinished_line + block
        if not text:
            return None
        # At the end of the text, what is left is a last line with no line end.
        ends = line_ends(text) if block else np.array([len(text)])
        self._unfinished_line = text[ends[-1] :] if len(ends) > 0 else text
        if len(self._unfinished_line) > _LONGEST_LINE or b"\0" in text[:4096]:
            raise InputError(
                self._place,
                "is not a text file with a table in it. Check that it is the right file.",
                code="not-text",
            )
        numbers = self._lines_read + 1 + np.arange(len(ends))
        self._lines_read += len(ends)
        return Lines(text, ends, numbers)

    def _without_unwanted(self, lines: Lines) -> Lines:
        """Return the lines to keep. For speed, Python looks only at those that begin oddly."""
        starts = np.concatenate([[0], lines.ends])[:-1]
        first_bytes = np.frombuffer(lines.text, dtype=np.uint8)[starts]
        keep = lines.numbers >= self._first_line
        for index in np.flatnonzero(keep & ~_BEGINS_A_NUMBER[first_bytes]):
            keep[index] = self._is_wanted(lines.text[starts[index] : lines.ends[index]])
        if keep.all():
            return lines
        spans = zip(starts[keep], lines.ends[keep], strict=True)
        text = b"".join(lines.text[start:end] for start, end in spans)
        return Lines(text, (lines.ends - starts)[keep].cumsum(), lines.numbers[keep])

    def _is_wanted(self, line: bytes) -> bool:
        if self._first_line > 0 and COMMENT.match(line[:12].decode("latin-1")):
            return False
        return bool(_HAS_CONTENT.search(line))


def file_blocks(
    path: Path, member: str | None = None, checksum: Checksum | None = None
) -> ByteBlocks:
    """Yield a file's text as UTF-8 or a one-byte code page, with a line feed ending each line.

    `member` and `checksum` are as for `unzipped_blocks`.
    """
    with closing(unzipped_blocks(path, member, checksum)) as blocks:
        head = next(blocks, b"")
        encoding = detect_encoding(head)
        has_old_mac_line_ends = _LONE_CARRIAGE_RETURN.search(head, 0, _BYTES_THAT_SHOW_LINE_ENDS)
        if encoding == UTF_8 and not has_old_mac_line_ends:
            # The usual case needs no decoding.
            yield from filter(None, chain([head.removeprefix(codecs.BOM_UTF8)], blocks))
            return
        characters = codecs.getincrementaldecoder(encoding)(errors="replace")
        decoder = io.IncrementalNewlineDecoder(characters, translate=True)
        for block in chain([head], blocks, [b""]):
            if text := decoder.decode(block, final=not block):
                yield text.encode()

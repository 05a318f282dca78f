"""The lines of a large text file, in blocks: zipped or not, in any encoding, any line ends."""

import gzip
import io
import re
import zipfile
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.decoding import detect_encoding
from esg_xl.files.tables.text.delimited import COMMENT
from esg_xl.files.tables.text.guards import GZIP_MAGIC, ZIP_MAGIC, archive_files, unpacking
from esg_xl.numerics.arrays import Integers

Blocks = Generator[bytes, None, None]

_READ_BYTES = 1 << 19
_LONGEST_LINE = 1_000_000
_HAS_CONTENT = re.compile(rb'[^\s,;|"\x1a]')
_BEGINS_A_NUMBER = np.isin(np.arange(256), list(b"0123456789.-"))


@dataclass(frozen=True)
class Lines:
    text: bytes
    ends: Integers
    numbers: Integers
    """Each line's number in the file, from 1."""

    def __len__(self) -> int:
        return len(self.ends)

    def each(self) -> Iterator[tuple[int, str]]:
        spans = pairwise([0, *self.ends.tolist()])
        for number, (start, end) in zip(self.numbers.tolist(), spans, strict=True):
            yield number, self.text[start:end].decode(errors="replace")


class LineReader:
    """Passes over blank lines. Given a `first_line`, also over comments and all before it."""

    def __init__(self, blocks: Blocks, place: str, first_line: int = 0) -> None:
        self._blocks, self._place, self._first_line = blocks, place, first_line
        self._text, self._unended, self._start, self._count = b"", b"", 0, 0
        self._ends = self._numbers = np.empty(0, dtype=np.int64)

    def close(self) -> None:
        self._blocks.close()

    def take(self, count: int) -> Lines:
        pieces: list[memoryview] = []
        ends, numbers, size = [], [], 0
        while count and (len(self._ends) or self._fill()):
            taken, self._ends = self._ends[:count], self._ends[count:]
            numbers.append(self._numbers[:count])
            self._numbers = self._numbers[count:]
            pieces.append(memoryview(self._text)[self._start : taken[-1]])
            ends.append(taken - self._start + size)
            size, self._start, count = int(ends[-1][-1]), int(taken[-1]), count - len(taken)
        empty = np.empty(0, dtype=np.int64)
        return Lines(
            b"".join(pieces), np.concatenate([empty, *ends]), np.concatenate([empty, *numbers])
        )

    def _fill(self) -> bool:
        """Read on to the next lines worth keeping. Python looks only at those that begin oddly."""
        while True:
            block = next(self._blocks, b"")
            text = self._unended + block
            if not text:
                return False
            codes = np.frombuffer(text, dtype=np.uint8)
            ends = np.flatnonzero(codes == ord("\n")) + 1 if block else np.array([len(text)])
            self._unended = text[ends[-1] if len(ends) else 0 :]
            if len(self._unended) > _LONGEST_LINE or b"\0" in text[:4096]:
                raise InputError(self._place, "is not a text table. Check the file.")
            starts = np.concatenate([[0], ends])[:-1]
            numbers = self._count + 1 + np.arange(len(ends))
            self._count += len(ends)
            keep = numbers >= self._first_line
            for i in np.flatnonzero(keep & ~_BEGINS_A_NUMBER[codes[starts]]):
                line = text[starts[i] : ends[i]]
                is_comment = self._first_line and COMMENT.match(line[:12].decode("latin-1"))
                keep[i] = bool(_HAS_CONTENT.search(line)) and not is_comment
            if not keep.all():
                text = b"".join(text[a:b] for a, b in zip(starts[keep], ends[keep], strict=True))
                ends = (ends - starts)[keep].cumsum()
            if len(ends):
                self._text, self._start, self._ends, self._numbers = text, 0, ends, numbers[keep]
                return True


def file_blocks(path: Path) -> Blocks:
    with unpacking(str(path)), ExitStack() as files:
        read = _decoded(_open(path, files))
        yield from iter(partial(read, _READ_BYTES), b"")


def _open(path: Path, files: ExitStack) -> io.BufferedReader:
    file = files.enter_context(path.open("rb", buffering=1 << 16))
    assert isinstance(file, io.BufferedReader)
    member: Any
    if file.peek(4).startswith(GZIP_MAGIC):
        member = files.enter_context(gzip.GzipFile(fileobj=file))
    elif file.peek(4).startswith(ZIP_MAGIC):
        archive = files.enter_context(zipfile.ZipFile(file))
        names = archive_files(archive, str(path), limit=float("inf"))
        names = [name for name in names if name.lower().endswith(".csv")]
        if len(names) != 1:
            raise InputError(str(path), f"holds {len(names)} CSV files, not one. Unpack it first.")
        member = files.enter_context(archive.open(names[0]))
    else:
        return file
    return io.BufferedReader(member, 1 << 16)


def _decoded(file: io.BufferedReader) -> Callable[[int], bytes]:
    """Reads as UTF-8 or a one-byte code page, with a line feed at each line's end."""
    head = file.peek(1 << 16)
    encoding = detect_encoding(head)
    if encoding == "utf-8-sig" and not re.search(rb"\r[^\n]", head):
        file.read(3 if head.startswith(b"\xef\xbb\xbf") else 0)
        return file.read
    text = io.TextIOWrapper(file, encoding, errors="replace")
    return lambda size: text.read(size).encode()

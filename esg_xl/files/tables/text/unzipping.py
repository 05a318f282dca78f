"""The bytes of a large file, a block at a time, unzipped on the way if need be.

A GOES download unzips to 11 GB. So nothing is unpacked onto the disk, and the file's checksum can
be taken in the same pass.
"""

import gzip
import hashlib
import struct
import zipfile
from collections import deque
from collections.abc import Generator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO

from esg_xl.core.errors import InputError
from esg_xl.core.libraries import loading
from esg_xl.files.tables.text.guards import GZIP_MAGIC, ZIP_MAGIC, archive_files, unpacking

ByteBlocks = Generator[bytes, None, None]
"""A text in pieces of any length but 0. A piece may end in the middle of a line."""

# Smaller blocks cost more hand-overs to the hashing thread, and larger ones were no faster.
_BLOCK_BYTES = 1 << 20
_ZIPPED_BLOCK_BYTES = _BLOCK_BYTES // 8
_MOST_BLOCKS_WAITING = 16
# The header before each file in a zip ends with the lengths of two fields that follow it.
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_DEFLATE_64 = 9


class Checksum:
    """The SHA-256 and the size of the bytes that have been read from a file so far.

    Hashing takes as long as all the rest of the reading, so it runs on a thread of its own.
    """

    def __init__(self) -> None:
        self.size = 0
        self._sha256 = hashlib.sha256()
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="esg-xl-checksum")
        self._waiting: deque[Future[None]] = deque()

    def add(self, block: bytes) -> None:
        """Take in the file's next bytes."""
        self._waiting.append(self._thread.submit(self._sha256.update, block))
        if len(self._waiting) > _MOST_BLOCKS_WAITING:
            self._waiting.popleft().result()
        self.size += len(block)

    def hexdigest(self) -> str:
        """Return the SHA-256 of all the bytes that have been added."""
        while self._waiting:
            self._waiting.popleft().result()
        return self._sha256.hexdigest()


def unzipped_blocks(
    path: Path, member: str | None = None, checksum: Checksum | None = None
) -> ByteBlocks:
    """Yield the bytes of a file, or of a CSV file inside it if it is a .gz or .zip file.

    `member` names the file inside a zip. By default it is the only CSV file there. `checksum` is
    given every byte of a plain file or an ordinary zip, and none of any other packed file.
    """
    with unpacking(str(path)), path.open("rb") as file:
        magic = file.read(len(ZIP_MAGIC))
        file.seek(0)
        if magic.startswith(ZIP_MAGIC):
            yield from _member_blocks(file, str(path), member, checksum)
        elif magic.startswith(GZIP_MAGIC):
            with gzip.GzipFile(fileobj=file) as unzipped:
                while block := unzipped.read(_BLOCK_BYTES):
                    yield block
        else:
            yield from _blocks_until(path.stat().st_size, file, checksum)


def unzipped_size(path: Path, member: str | None) -> int | None:
    """Return how many bytes `unzipped_blocks` would yield, or None if only reading them tells."""
    with unpacking(str(path)), path.open("rb") as file:
        if member is not None:
            with zipfile.ZipFile(file) as archive:
                return archive.getinfo(member).file_size
        is_packed = file.read(len(ZIP_MAGIC)).startswith((ZIP_MAGIC, GZIP_MAGIC))
        return None if is_packed else path.stat().st_size


def _blocks_until(
    end: int, file: BinaryIO, checksum: Checksum | None, size: int = _BLOCK_BYTES
) -> ByteBlocks:
    """Yield a file's bytes from where it stands up to the position `end`."""
    remaining = end - file.tell()
    while remaining > 0:
        block = file.read(min(size, remaining))
        if not block:
            raise EOFError
        remaining -= len(block)
        if checksum is not None:
            checksum.add(block)
        yield block


def _pass_over(end: int, file: BinaryIO, checksum: Checksum | None) -> None:
    """Move on to the position `end`, reading the bytes between only if the checksum needs them."""
    if checksum is None:
        file.seek(end)
        return
    for _ in _blocks_until(end, file, checksum):
        pass


def _member_blocks(
    file: BinaryIO, place: str, member: str | None, checksum: Checksum | None
) -> ByteBlocks:
    """Yield the unzipped bytes of one file in a zip."""
    with zipfile.ZipFile(file) as archive:
        names = archive_files(archive, place, limit=float("inf"))
        entry = archive.getinfo(member or _only_csv(names, place))
        if entry.compress_type == _DEFLATE_64:
            raise InputError(
                place,
                "is compressed with Deflate64, which esg-xl cannot unzip. Windows uses that method "
                "for very large files. Unzip the file in File Explorer, and name the CSV file.",
                code="cannot-read",
            )
        if entry.compress_type not in (zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED):
            with archive.open(entry) as unzipped:
                while block := unzipped.read(_BLOCK_BYTES):
                    yield block
            return

    start = _start_of_data(entry, file)
    file_size = file.seek(0, 2)
    file.seek(0)
    _pass_over(start, file, checksum)
    zipped = _blocks_until(start + entry.compress_size, file, checksum, _ZIPPED_BLOCK_BYTES)
    is_deflated = entry.compress_type == zipfile.ZIP_DEFLATED
    yield from _checked_against(entry, _inflated(zipped) if is_deflated else zipped)
    _pass_over(file_size, file, checksum)


def _only_csv(names: list[str], place: str) -> str:
    csv_names = [name for name in names if name.lower().endswith(".csv")]
    if len(csv_names) != 1:
        raise InputError(
            place,
            f"holds {len(csv_names)} CSV files, but one is expected. Unzip it, and name the file "
            "to read.",
            code="several-tables",
        )
    return csv_names[0]


def _start_of_data(entry: zipfile.ZipInfo, file: BinaryIO) -> int:
    """Return the position in a zip at which an entry's compressed bytes begin."""
    file.seek(entry.header_offset)
    header = file.read(_LOCAL_HEADER.size)
    if len(header) < _LOCAL_HEADER.size or not header.startswith(ZIP_MAGIC):
        raise zipfile.BadZipFile
    _, name_length, extra_length = _LOCAL_HEADER.unpack(header)
    return file.tell() + int(name_length) + int(extra_length)


def _inflated(zipped: ByteBlocks) -> ByteBlocks:
    """Yield the bytes that deflated blocks stand for. isal is over twice as fast as zlib."""
    with loading("isal"):
        from isal import igzip_lib

    inflater = igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_DEFLATE)
    try:
        for block in zipped:
            pending = block
            while not inflater.eof and (pending or not inflater.needs_input):
                if unzipped := inflater.decompress(pending, _BLOCK_BYTES):
                    yield unzipped
                pending = b""
    except igzip_lib.IsalError:  # type: ignore[misc]  # isal's stubs mistype it.
        raise zipfile.BadZipFile from None


def _checked_against(entry: zipfile.ZipInfo, blocks: ByteBlocks) -> ByteBlocks:
    """Pass the blocks on, and refuse them unless they have the size and CRC that the zip lists."""
    with loading("isal"):
        from isal import isal_zlib

    size = 0
    crc = 0
    for block in blocks:
        size += len(block)
        if size > entry.file_size:  # The guard against zip bombs has trusted the listed size.
            raise zipfile.BadZipFile
        crc = isal_zlib.crc32(block, crc)
        yield block
    if (size, crc) != (entry.file_size, entry.CRC):
        raise zipfile.BadZipFile

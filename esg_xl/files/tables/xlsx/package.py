"""Makes and compares .xlsx files in a way that does not depend on the operating system.

An .xlsx file is a zip of XML files. When XlsxWriter streams a large workbook, those files take the
system's line ends and file attributes, so the same set would have other bytes on Windows.
"""

import hashlib
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

# What zipfile records on Linux for one of XlsxWriter's temporary files.
_UNIX = 3
_OWNERS_FILE = 0o100600 << 16
_BLOCK_SIZE = 1 << 20


def repack_as_on_linux(path: Path) -> None:
    """Rewrite a streamed workbook with the line ends and file attributes that Linux gives it."""
    repacked_path = path.with_name(path.name + ".repacked")
    with zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
        if all(map(_is_as_on_linux, entries)):
            return
        with zipfile.ZipFile(repacked_path, "w") as repacked:
            for entry in entries:
                with repacked.open(_as_on_linux(entry), "w") as stream:
                    stream.writelines(_blocks(archive, entry.filename))
    repacked_path.replace(path)


def same_content(one: Path, other: Path) -> bool:
    """Return whether two .xlsx files differ at most in line ends, attributes and compression."""
    try:
        return _digests(one) == _digests(other)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def _is_as_on_linux(entry: zipfile.ZipInfo) -> bool:
    return entry.create_system == _UNIX and entry.external_attr == _OWNERS_FILE


def _as_on_linux(entry: zipfile.ZipInfo) -> zipfile.ZipInfo:
    copy = zipfile.ZipInfo(entry.filename, entry.date_time)
    copy.create_system = _UNIX
    copy.external_attr = _OWNERS_FILE
    copy.compress_type = entry.compress_type
    copy.file_size = entry.file_size
    return copy


def _digests(path: Path) -> list[tuple[str, bytes]]:
    """Return the name and hash of each file in a zip."""
    digests = []
    with zipfile.ZipFile(path) as archive:
        for name in sorted(archive.namelist()):
            digest = hashlib.sha256()
            for block in _blocks(archive, name):
                digest.update(block)
            digests.append((name, digest.digest()))
    return digests


def _blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """Yield one file of a zip in blocks, with Linux's line ends.

    A carriage return in a cell's text is stored escaped, so any bare one belongs to a line end.
    """
    with archive.open(name) as stream:
        while block := stream.read(_BLOCK_SIZE):
            yield block.replace(b"\r", b"")

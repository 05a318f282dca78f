"""An .xlsx file as the zip of XML parts that it is."""

import hashlib
import io
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

_STRICT = b"http://purl.oclc.org/ooxml/"
_USUAL = b"http://schemas.openxmlformats.org/"
_RENAMED = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"drawingml/": b"drawingml/2006/",
    b"officeDocument/extendedProperties": b"officeDocument/2006/extended-properties",
    b"officeDocument/customProperties": b"officeDocument/2006/custom-properties",
    b"officeDocument/": b"officeDocument/2006/",
}
# What zipfile records on Linux for one of XlsxWriter's temporary files.
_UNIX, _OWNERS_FILE = 3, 0o100600 << 16


def is_strict(archive: zipfile.ZipFile) -> bool:
    return any(
        _STRICT in archive.read(name)
        for name in archive.namelist()
        if name in ("_rels/.rels", "xl/workbook.xml")
    )


def from_strict(archive: zipfile.ZipFile) -> bytes:
    """Strict Open XML under the usual namespaces, the only ones that openpyxl knows."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as usual:
        for name in dict.fromkeys(archive.namelist()):
            part = archive.read(name)
            for old, new in _RENAMED.items():
                part = part.replace(b'="' + _STRICT + old, b'="' + _USUAL + new)
            usual.writestr(name, part)
    return content.getvalue()


def repack_as_on_linux(path: Path) -> None:
    """XlsxWriter's streamed parts take the system's line ends and file attributes."""
    aside = path.with_name(path.name + ".repacked")
    with zipfile.ZipFile(path) as archive:
        entries = archive.infolist()
        if all((e.create_system, e.external_attr) == (_UNIX, _OWNERS_FILE) for e in entries):
            return
        with zipfile.ZipFile(aside, "w") as repacked:
            for entry in entries:
                plain = zipfile.ZipInfo(entry.filename, entry.date_time)
                plain.create_system, plain.external_attr = _UNIX, _OWNERS_FILE
                plain.compress_type, plain.file_size = entry.compress_type, entry.file_size
                with repacked.open(plain, "w") as part:
                    part.writelines(_blocks(archive, entry.filename))
    aside.replace(path)


def same_content(one: Path, other: Path) -> bool:
    """Whether two .xlsx files differ at most in line ends, zip attributes and compression."""
    try:
        return _digests(one) == _digests(other)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return False


def _digests(path: Path) -> list[tuple[str, bytes]]:
    found = []
    with zipfile.ZipFile(path) as archive:
        for name in sorted(archive.namelist()):
            digest = hashlib.sha256()
            for block in _blocks(archive, name):
                digest.update(block)
            found.append((name, digest.digest()))
    return found


def _blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """A carriage return in a cell's text is stored escaped, so any bare one ends a line."""
    with archive.open(name) as part:
        for block in iter(partial(part.read, 1 << 20), b""):
            yield block.replace(b"\r", b"")

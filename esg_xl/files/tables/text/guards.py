"""Quick refusals of files that are not what they seem, or would swell without bound when opened."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO
from xml.parsers import expat

from esg_xl.core.errors import InputError

LARGEST_UNZIPPED = 1_000_000_000
ZIP_MAGIC = b"PK\x03\x04"
GZIP_MAGIC = b"\x1f\x8b"

# Real tables and workbooks shrink less than this, however dull their figures.
_HIGHEST_RATIO = 200
_HARMLESS_SIZE = 20_000_000
_LONGEST_PROLOG = 1_000_000


def check_archive(archive: zipfile.ZipFile, place: str, limit: float = LARGEST_UNZIPPED) -> None:
    """zipfile never unpacks more than an entry declares, so the declared sizes can be trusted."""
    unzipped = sum(entry.file_size for entry in archive.infolist())
    zipped = sum(entry.compress_size for entry in archive.infolist())
    if unzipped > limit or unzipped > max(_HARMLESS_SIZE, _HIGHEST_RATIO * zipped):
        raise InputError(
            place,
            f"would unpack to {unzipped / 1e6:,.0f} MB from {zipped / 1e6:,.1f} MB, which is past "
            "the limit. Check that it is the right file.",
        )
    if any(entry.flag_bits & 1 for entry in archive.infolist()):
        raise InputError(place, "has a password. Unpack it, or save it without one.")


@contextmanager
def unpacking(place: str) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            place, f"cannot be read ({cause}). Get a whole copy, and close it in Excel."
        ) from None


def archive_files(archive: zipfile.ZipFile, place: str, limit: float) -> list[str]:
    """The names of its files, without those that a Mac or an open workbook adds."""
    check_archive(archive, place, limit)
    return [name for name in archive.namelist() if not re.search(r"(^|/)(\.|~\$|__MAC)|/$", name)]


def refuse_web_page(text: str, place: str) -> None:
    if re.match(
        r"\s*(<\?xml.*?>\s*|<!--.*?-->\s*)?<(!doctype html|html|head|body|table)\b",
        text[:2000],
        re.I | re.S,
    ):
        raise InputError(
            place,
            "is a web page, not data; a download may have failed. Download it again, or open it "
            "in Excel and save it as CSV.",
        )


class _RootReached(Exception):
    pass


def refuse_doctype(stream: IO[bytes], place: str, encoding: str | None = None) -> None:
    """Entities can be declared only in a DOCTYPE, which no file that we read has any use for."""

    def doctype(*_: object) -> None:
        raise InputError(
            place, "has a DOCTYPE, and XML entities are never expanded. Remove that part."
        )

    def root(*_: object) -> None:
        raise _RootReached

    parser = expat.ParserCreate(encoding)
    parser.StartDoctypeDeclHandler, parser.StartElementHandler = doctype, root
    try:
        for _ in range(_LONGEST_PROLOG // 4096):
            block = stream.read(4096)
            parser.Parse(block, not block)
    except _RootReached:
        return
    except InputError:
        raise
    except ValueError:  # expat knows no Asian code page, but their markup is ASCII.
        stream.seek(0)
        refuse_doctype(stream, place, "ISO-8859-1")
        return
    except (expat.ExpatError, LookupError) as error:
        raise InputError(place, f"is not well-formed XML ({error}). Get a fresh copy.") from None
    raise InputError(place, "does not begin as XML data does. Check that it is the right file.")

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
_PROLOG_BLOCK = 4096
_IS_ENCRYPTED = 1  # A bit of a zip entry's flags.
# Folders, hidden files, the lock files of open workbooks, and what macOS adds to a zip.
_NOT_A_USERS_FILE = re.compile(r"(^|/)(\.|~\$|__MAC)|/$")
_WEB_PAGE = re.compile(
    r"\s*(<\?xml.*?>\s*|<!--.*?-->\s*)?<(!doctype html|html|head|body|table)\b",
    re.IGNORECASE | re.DOTALL,
)


def check_archive(archive: zipfile.ZipFile, place: str, limit: float = LARGEST_UNZIPPED) -> None:
    """Refuse a zip that has a password, or that would unpack to more than `limit` bytes."""
    # zipfile never unpacks more than an entry declares, so the declared sizes can be trusted.
    unzipped = sum(entry.file_size for entry in archive.infolist())
    zipped = sum(entry.compress_size for entry in archive.infolist())
    if unzipped > limit or unzipped > max(_HARMLESS_SIZE, _HIGHEST_RATIO * zipped):
        raise InputError(
            place,
            f"would unzip from {zipped / 1e6:,.1f} MB to {unzipped / 1e6:,.0f} MB, which is more "
            "than esg-xl accepts. Check that it is the right file. If it is, unzip it yourself.",
            code="too-large",
        )
    if any(entry.flag_bits & _IS_ENCRYPTED for entry in archive.infolist()):
        raise InputError(
            place,
            "has a password. Unzip the file, or save it without a password.",
            code="has-password",
        )


@contextmanager
def unpacking(place: str) -> Iterator[None]:
    """Turn a failure to read or unzip a file into a refusal that names its place."""
    try:
        yield
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError) as error:
        # The system's words help, as in "Permission denied". Those of the zip libraries do not.
        cause = "it is damaged or cut off"
        if isinstance(error, OSError) and error.strerror:
            cause = error.strerror
        raise InputError(
            place,
            f"cannot be read ({cause}). If the file is open in Excel, close it. Otherwise, "
            "download or copy it again.",
            code="cannot-read",
        ) from None


def archive_files(archive: zipfile.ZipFile, place: str, limit: float) -> list[str]:
    """Check a zip, and return the names of the user's files in it."""
    check_archive(archive, place, limit)
    return [name for name in archive.namelist() if not _NOT_A_USERS_FILE.search(name)]


def refuse_web_page(text: str, place: str) -> None:
    """Refuse text that is a web page, which is what a failed download often saves."""
    if _WEB_PAGE.match(text[:2000]):
        raise InputError(
            place,
            "is a web page and not a data file, so a download may have failed. Download the "
            "file again, or open it in Excel and save it as CSV.",
            code="web-page",
        )


class _RootReached(Exception):
    """Stops the XML parser at the root element, after which no DOCTYPE can come."""


def refuse_doctype(stream: IO[bytes], place: str, encoding: str | None = None) -> None:
    """Refuse XML that has a DOCTYPE, the only place where an entity can be declared."""

    def on_doctype(_name: str, _system: str | None, _public: str | None, _has_subset: bool) -> None:
        raise InputError(
            place,
            "has a DOCTYPE declaration. For safety, esg-xl never expands XML entities. Delete "
            "the declaration.",
            code="xml-doctype",
        )

    def on_element(_name: str, _attributes: dict[str, str]) -> None:
        raise _RootReached

    parser = expat.ParserCreate(encoding)
    parser.StartDoctypeDeclHandler = on_doctype
    parser.StartElementHandler = on_element
    try:
        for _ in range(_LONGEST_PROLOG // _PROLOG_BLOCK):
            block = stream.read(_PROLOG_BLOCK)
            parser.Parse(block, not block)
    except _RootReached:
        return
    except InputError:
        raise
    except ValueError:  # expat knows no Asian code page, but their markup is ASCII.
        stream.seek(0)
        refuse_doctype(stream, place, "ISO-8859-1")
        return
    except (expat.ExpatError, LookupError):
        raise InputError(
            place, "is not well-formed XML. Get a fresh copy.", code="damaged-xml"
        ) from None
    raise InputError(
        place,
        "does not begin as XML data does. Check that it is the right file.",
        code="damaged-xml",
    )

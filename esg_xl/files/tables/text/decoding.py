"""Read a user's small text file whole, however it was saved."""

import codecs
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath

LARGEST_FILE = 100_000_000
UTF_8 = "utf-8-sig"  # With or without a byte-order mark.

_DOS_END_OF_FILE = "\x1a"


def read_bytes(path: StrPath, limit: int = LARGEST_FILE) -> bytes:
    """Return a whole file. Refuse one that is missing, locked or over `limit` bytes."""
    file = Path(path)
    try:
        if file.is_dir():
            raise InputError(str(path), "is a folder. Name a file.", code="not-a-file")
        with file.open("rb") as stream:
            too_large = file.stat().st_size > limit
            content = b"" if too_large else stream.read(limit + 1)
    except FileNotFoundError:
        raise InputError(
            str(path), "there is no such file. Check the name and folder.", code="no-such-file"
        ) from None
    except OSError as error:
        raise InputError(
            str(path),
            f"cannot be read ({error.strerror}). Close the file in other programs, and try again.",
            code="cannot-read",
        ) from None
    if too_large or len(content) > limit:
        raise InputError(
            str(path),
            f"is over the limit of {limit // 10**6:,} MB. Check that it is the right file.",
            code="too-large",
        )
    return content


def detect_encoding(head: bytes) -> str:
    """Return the Unicode encoding that a file's first bytes show, or UTF-8 if they show none."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in head[:2]:
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return UTF_8


def decode(content: bytes, place: str) -> str:
    """Return text with \\n line ends, from UTF-8, UTF-16, UTF-32 or the Windows code page."""
    try:
        text = content.decode(detect_encoding(content))
    except UnicodeDecodeError:
        # Our files' figures and names are ASCII, so a wrong code page can only mar a comment.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(
            place, "is not a text file. Check that it is the right file.", code="not-text"
        )
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix(_DOS_END_OF_FILE)


def read_text(path: StrPath) -> str:
    """Return a whole text file, with \\n line ends."""
    return decode(read_bytes(path), str(path))

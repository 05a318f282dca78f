"""A single file that appears whole or not at all."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from esg_xl.core.errors import OutputError

# A virus scanner or sync client holds a fresh file for a moment; Excel holds one until closed.
_RETRY_WAITS = (0.05, 0.2, 0.5)


@contextmanager
def whole_file(path: Path, overwrite: bool) -> Iterator[Path]:
    """Yield a temporary path to write to. The file moves to `path` if all goes well."""
    if path.is_dir():
        raise OutputError(f"{path} is a folder. Name a file.", code="not-a-file")
    if path.exists() and not overwrite:
        raise OutputError(
            f"{path} exists already. Choose another name, or add --overwrite.", code="file-exists"
        )
    aside = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield aside
        move(aside, path)
    except OSError as error:
        error.filename = str(path)
        raise write_error(error, path.parent) from error
    finally:
        with suppress(OSError):
            aside.unlink()


def move(source: Path, target: Path) -> None:
    """Move a file over another, trying again for a moment if either is held open."""
    for wait in _RETRY_WAITS:
        try:
            source.replace(target)
        except PermissionError:
            time.sleep(wait)
        else:
            return
    source.replace(target)


def write_error(error: OSError, folder: Path) -> OutputError:
    """Return the error to show for a failed write into a folder, with its cause and its fix."""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        code = "disk-full"
        cause = f"The disk that holds {folder} is full. Free some space or choose another drive."
    elif isinstance(error, PermissionError):
        code = "file-locked"
        cause = (
            f"{error.filename or folder} is locked or read-only. Close it in Excel and other "
            "programs, or choose another folder."
        )
    else:
        code = "cannot-write"
        cause = f"Cannot write to {folder}: {error.strerror or error}. Choose another folder."
    return OutputError(f"{cause} Nothing there was changed.", code=code)

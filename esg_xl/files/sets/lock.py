"""A lock that the operating system releases when its holder dies, so a kill leaves none stale."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from esg_xl.core.errors import OutputError

if sys.platform == "win32":
    import msvcrt

    def _take(descriptor: int) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _take(descriptor: int) -> None:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


@contextmanager
def folder_lock(folder: Path) -> Iterator[None]:
    """Hold the folder against other runs, and leave no lock file among the user's results."""
    path = folder / ".esg-xl.lock"
    with path.open("ab") as file:
        try:
            _take(file.fileno())
            # Off Windows, the last holder may have deleted the file since we opened it.
            is_ours = sys.platform == "win32" or os.path.samestat(
                os.fstat(file.fileno()), path.stat()
            )
        except OSError as error:
            # Any other error is from a network drive with no locks, and no reason to refuse a run.
            is_ours = error.errno not in (errno.EACCES, errno.EAGAIN, errno.EDEADLK, errno.ENOENT)
        if not is_ours:
            raise OutputError(
                f"Another esg-xl run is writing to {folder}. Wait for it, or choose another "
                "folder.",
                code="folder-in-use",
            )
        try:
            yield
        finally:
            # Windows deletes only a closed file; elsewhere it must go while it is still locked.
            if sys.platform == "win32":
                file.close()
            with suppress(OSError):
                path.unlink()

"""Why a library did not load, in plain words."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from esg_xl.core.errors import EsgError

REINSTALL = (
    "Run `run.py install` again, or install.bat; for a clone's own set-up, delete its .venv and "
    "repeat the command."
)
_GET_RUNTIME = (
    "This computer lacks the Microsoft Visual C++ Redistributable for x64 (MSVCP140.dll). It is "
    "free from Microsoft; ask your IT desk to install it."
)


def cure(error: Exception) -> str:
    """Return what the user should do about a library that did not load."""
    # Python gives no error number for this, only these words of its own.
    if "DLL load failed" in str(error) and _lacks_runtime():
        return _GET_RUNTIME
    return REINSTALL


def failure(library: str, error: Exception) -> str:
    """Return a sentence that says which library did not load, and why."""
    # numpy explains itself in paragraphs, and gives the cause last.
    cause = str(error).strip().rpartition("\n")[2].rstrip(".")
    return f"{library} does not load ({cause})."


@contextmanager
def loading(library: str) -> Iterator[None]:
    """Turn the failed import of a library that needs DLLs into a plain error."""
    try:
        yield
    except (ImportError, OSError) as error:
        raise EsgError(
            f"{failure(library, error)} {cure(error)}", code="library-not-loaded"
        ) from error


def _lacks_runtime() -> bool:
    """Return whether this is a Windows computer without Microsoft's C++ runtime."""
    import ctypes

    try:
        if sys.platform == "win32":
            ctypes.WinDLL("msvcp140.dll")
    except OSError:
        return True
    return False

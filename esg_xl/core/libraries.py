"""Why a library did not load, in plain words."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from esg_xl.core.errors import EsgError

REINSTALL = (
    "Install esg-xl again: double-click install.bat in the esg-xl folder, or run `run.py install` "
    "there. If you use run.py without installing, delete that folder's .venv instead."
)
_GET_RUNTIME = (
    "This computer lacks the Microsoft Visual C++ Redistributable for x64 (MSVCP140.dll), which is "
    "free from Microsoft. Ask your IT department to install it."
)


def cure(error: Exception) -> str:
    """Return what the user should do about a library that did not load."""
    # Python gives no error number for this, only these words of its own.
    if "DLL load failed" in str(error) and _lacks_runtime():
        return _GET_RUNTIME
    if os.environ.get("PYTHONPATH") and not sys.flags.ignore_environment:
        return (
            f"The environment variable PYTHONPATH is set to {os.environ['PYTHONPATH']}, so Python "
            "may be loading another program's libraries. Clear that variable, and try again. "
            f"If the problem stays: {REINSTALL}"
        )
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

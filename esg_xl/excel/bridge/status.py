"""Progress in Excel's status bar, and cancelling.

The work runs on its own thread. So when Excel is busy, and rejects or stalls a status update, the
run goes on.
"""

import logging
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

from esg_xl.core.errors import Cancelled
from esg_xl.core.values import is_blank
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook.fields import CANCEL
from esg_xl.numerics.parallel import Progress

T = TypeVar("T")

_SECONDS_BETWEEN_UPDATES = 0.2


def with_status(book: LiveBook, label: str, work: Callable[[Progress], T]) -> T:
    """`work` must not touch Excel, which takes calls only from the thread that connected."""
    status = _Status(label)
    logger = logging.getLogger("esg_xl")
    logger.addHandler(status)  # On a Mac, xlwings would show a notice on stderr as an error.
    try:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(work, status.progress)
            while not future.done():
                if show_status(book, status.text):
                    status.cancelled.set()
                wait([future], _SECONDS_BETWEEN_UPDATES)
            return future.result()
    finally:
        logger.removeHandler(status)


def show_status(book: LiveBook, text: str) -> bool:
    """Whether the user has asked to stop."""
    with suppress(Exception):  # Whatever Excel objects to, it is not worth a run.
        how = "Hold Esc or press Cancel" if sys.platform == "win32" else "Press Cancel"
        book.xl.app.status_bar = f"{text} {how} to stop."
    with suppress(Exception):
        return _escape_is_down(book) or not is_blank(book.read_now(book.area(CANCEL))[0][0])
    return False


class _Status(logging.Handler):
    def __init__(self, label: str) -> None:
        super().__init__()
        self._label, self.text = label, f"{label}..."
        self.cancelled = threading.Event()

    def progress(self, done: int, total: int) -> None:
        if self.cancelled.is_set():
            raise Cancelled("Cancelled.")
        self.text = f"{self._label}: {done:,} of {total:,} scenarios."

    def emit(self, record: logging.LogRecord) -> None:
        self.text = record.getMessage()


def _escape_is_down(book: LiveBook) -> bool:
    """On Windows, Excel may take no click while it waits for Python."""
    if sys.platform == "win32":
        import ctypes

        windows, owner = ctypes.windll.user32, ctypes.c_ulong()
        if windows.GetAsyncKeyState(0x1B) & 0x8000:
            # The key's state is the whole system's, and Esc in another program is not for us.
            windows.GetWindowThreadProcessId(windows.GetForegroundWindow(), ctypes.byref(owner))
            return bool(owner.value == book.xl.app.pid)
    return False

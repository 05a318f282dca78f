"""Showing a job's progress in Excel's status bar or the panel, and letting the user cancel it.

The job runs on its own thread. So it goes on when Excel is busy, and rejects or stalls an update
of the status bar.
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
from esg_xl.excel.bridge.busy import waiting_at_most
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook.fields import CANCEL
from esg_xl.numerics.parallel import Progress

T = TypeVar("T")

_SECONDS_BETWEEN_UPDATES = 0.2
# From the Windows API: the code of the Esc key, and the bit that is set while a key is held.
_ESCAPE_KEY = 0x1B
_KEY_IS_DOWN = 0x8000


def with_status(book: LiveBook, label: str, work: Callable[[Progress], T]) -> T:
    """Run `work` and return its result, while its progress is shown after `label`.

    `work` must not touch Excel, which takes calls only from the thread that connected to it.
    """
    status = _Status(label)
    logger = logging.getLogger("esg_xl")
    logger.addHandler(status)  # On a Mac, xlwings would show a log line on stderr as an error.
    try:
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(work, status.progress)
            while not future.done():
                show_status(book, status.text, status.share_done)
                if user_asked_to_stop(book):
                    status.cancelled.set()
                wait([future], _SECONDS_BETWEEN_UPDATES)
            return future.result()
    finally:
        logger.removeHandler(status)
        if book.window is not None:
            book.follow_moved_cells()  # With no macro running, the user was free to edit.


def show_status(book: LiveBook, text: str, share_done: float | None = None) -> None:
    """Show text in the panel, or else in the status bar with how to stop the job."""
    if book.window is not None:
        book.window.show_progress(text, share_done)
        return
    how = "Hold Esc or press Cancel" if sys.platform == "win32" else "Press Cancel"
    # Whatever Excel objects to, an update is not worth losing or delaying a run.
    with suppress(Exception), waiting_at_most(0):
        book.xl.app.status_bar = f"{text} {how} to stop."


def user_asked_to_stop(book: LiveBook) -> bool:
    """Return whether the user holds Esc or has pressed Cancel. A busy Excel counts as no."""
    if book.window is not None:
        return book.window.is_cancelled()
    with suppress(Exception), waiting_at_most(0):
        if _escape_is_down(book):
            return True
        cancel_cell = book.read_now(book.area(CANCEL))[0][0]
        return not is_blank(cancel_cell)
    return False


class _Status(logging.Handler):
    """What the job's thread and Excel's thread share: the latest progress, and a stop signal."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self._label = label
        self.text = f"{label}..."
        self.share_done: float | None = None
        self.cancelled = threading.Event()

    def progress(self, done: int, total: int) -> None:
        """Take the job's count of scenarios, or stop the job if the user has cancelled it."""
        if self.cancelled.is_set():
            raise Cancelled("Cancelled.")
        self.text = f"{self._label}: {done:,} of {total:,} scenarios."
        self.share_done = done / total if total else None

    def emit(self, record: logging.LogRecord) -> None:
        """Take a line that the job has logged, such as that it is compiling its code."""
        self.text = record.getMessage()


def _escape_is_down(book: LiveBook) -> bool:
    """Return whether Esc is held in Excel. On Windows, Excel may take no click while it waits."""
    if sys.platform == "win32":
        import ctypes

        user32 = ctypes.windll.user32
        if user32.GetAsyncKeyState(_ESCAPE_KEY) & _KEY_IS_DOWN:
            # The key's state is the whole system's, and Esc in another program is not for us.
            process_id = ctypes.c_ulong()
            user32.GetWindowThreadProcessId(user32.GetForegroundWindow(), ctypes.byref(process_id))
            return bool(process_id.value == book.xl.app.pid)
    return False

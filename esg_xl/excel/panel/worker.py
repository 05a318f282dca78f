"""The thread that talks to Excel for the panel, so that the window never waits for Excel.

On Windows, an object of Excel's belongs to the COM apartment of the thread that got it. So one
thread does every task, from importing xlwings on, and xlwings opens that thread's apartment when it
connects. The thread never touches the window. It leaves its progress here for the window to read.
"""

import gc
import threading
import time
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from esg_xl.core.errors import EsgError
from esg_xl.excel.bridge.busy import telling_of_waits

T = TypeVar("T")

_SECONDS_OF_A_CLICK = 1.0  # A wait that is no longer than this is not worth a message.
_SECONDS_TO_SHOW_A_WAIT = 0.5


@dataclass(frozen=True)
class TaskFailure:
    """Why a task did not finish. It is text, because an exception would hold Excel's objects."""

    message: str


class ShownProgress(NamedTuple):
    """What a task is doing, and the share of it that is done if that is known."""

    text: str
    share_done: float | None = None


class PressProgress:
    """One press's progress and its stop signal, which the worker and the window share."""

    def __init__(self, text: str) -> None:
        self.latest = ShownProgress(text)
        self._cancelled = threading.Event()

    def show_progress(self, text: str, share_done: float | None) -> None:
        """Leave the latest progress for the window to read."""
        self.latest = ShownProgress(text, share_done)

    def cancel(self) -> None:
        """Ask the job to stop at the next point where it can."""
        self._cancelled.set()

    def is_cancelled(self) -> bool:
        """Return whether the user has asked to stop the job."""
        return self._cancelled.is_set()


class ExcelWorker:
    """Runs tasks one at a time, all on the same thread."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1, "Excel")
        self._last_refused_at: float | None = None

    def start(self, task: Callable[[], T]) -> "Future[T | TaskFailure]":
        """Queue a task. Its future gives what the task returns, or else why it failed."""
        return self._thread.submit(self._run, task)

    def is_waiting_for_excel(self) -> bool:
        """Return whether Excel has been refusing the task's calls for longer than a click takes."""
        if self._last_refused_at is None:
            return False
        return time.monotonic() - self._last_refused_at < _SECONDS_TO_SHOW_A_WAIT

    def stop(self) -> None:
        """Drop any queued task, and wait for the present one to end."""
        self._thread.shutdown(cancel_futures=True)

    def _run(self, task: Callable[[], T]) -> T | TaskFailure:
        try:
            with telling_of_waits(self._note_refusal):
                return task()
        except EsgError as error:
            return TaskFailure(str(error))
        except Exception:  # With no console, the window is the only place to show a fault of ours.
            return TaskFailure(describe_fault())
        finally:
            # Release Excel's objects now, on their own thread. Excel cannot end while one lives.
            gc.collect()

    def _note_refusal(self, seconds_waited: float) -> None:
        if seconds_waited >= _SECONDS_OF_A_CLICK:
            self._last_refused_at = time.monotonic()


def describe_fault() -> str:
    """Return a message for the unexpected exception that is being handled, with its traceback."""
    return (
        "esg-xl met an unexpected problem, and did not finish. Press Self-test, under Help. If you "
        f"report the problem, copy these details:\n\n{traceback.format_exc()}"
    )

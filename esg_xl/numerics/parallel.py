"""Run tasks on all cores, with results in a fixed order. It uses threads: Windows cannot fork."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from esg_xl.core.values import UserValue, parse_whole

T = TypeVar("T")

# Called on the caller's thread with (scenarios done, scenarios in all). It may raise Cancelled.
Progress = Callable[[int, int], None]

# Beyond this many the disk is the limit, and each further worker only holds memory.
_MOST_USEFUL = 16


def worker_count(workers: UserValue = None) -> int:
    """Return the number of threads to use: the user's, or else one for each core."""
    if workers is not None:
        return parse_whole(workers, "workers", 1, 256)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_USEFUL)


def in_order(tasks: Iterable[Callable[[], T]], workers: int) -> Generator[T, None, None]:
    """Yield each task's result, in order. Only a few tasks run ahead, so memory stays flat."""
    # Freeing one large untouched block teaches glibc to keep freed memory for the next chunk.
    # Otherwise it hands each array back to the system, and a third of a run goes on page faults.
    np.empty(30_000_000, dtype=np.uint8)
    pool = ThreadPoolExecutor(workers, thread_name_prefix="esg-xl")
    running: deque[Future[T]] = deque()
    try:
        for task in tasks:
            running.append(pool.submit(task))
            if len(running) > 2 * workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        # Latest first: a task may wait for an earlier one, which must not be cancelled under it.
        for future in reversed(running):
            if not future.cancel():
                break
        pool.shutdown()

"""Streams chunks from a source into writers, on all cores.

A worker carries its chunk all the way: it computes, formats, hashes and writes while the values
are still in the processor's cache, and waits only for its turn at each file.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

from esg_xl.files.formats.writer import FileRecord, Writer
from esg_xl.numerics.parallel import Progress, in_order
from esg_xl.scenarios.findings import Findings
from esg_xl.scenarios.source import Chunk, ChunkTask, ScenarioSource, Watcher


def stream(
    source: ScenarioSource,
    writers: Sequence[Writer],
    folder: Path,
    workers: int,
    progress: Progress | None = None,
    chunk_size: int | None = None,
    watch: Sequence[Watcher] = (),
) -> tuple[dict[str, FileRecord], Findings]:
    """Write every scenario. Return each file's record, and the warnings that the chunks gave."""
    needed: list[str] = []
    for writer in writers:
        needed += writer.needs
    for watcher in watch:
        needed += watcher.names
    tasks = source.tasks(list(dict.fromkeys(needed)), chunk_size or source.chunk_size())
    relay = _Relay(writers, watch)
    carried = (partial(relay.carry, index, task) for index, task in enumerate(tasks))
    findings = Findings()
    done = 0
    with ExitStack() as stack:
        for writer in writers:
            stack.callback(_close_quietly, writer)
            writer.open(folder)
        for chunk in stack.enter_context(closing(in_order(carried, workers))):
            done += len(chunk.numbers)
            findings.add(chunk.counts, chunk.notices)
            if progress:
                progress(done, len(source.info.numbers))
        records: dict[str, FileRecord] = {}
        for writer in writers:
            records |= writer.finish()
    return records, findings


def _close_quietly(writer: Writer) -> None:
    # A full disk fails the close too, and the first error is the one to report.
    with suppress(OSError):
        writer.close()


class _Relay:
    """Takes each chunk to every writer and watcher, which each see the chunks in order.

    Chunks are carried on several threads at once. Each writer or watcher is a stop on the way, and
    a chunk waits at a stop until the chunk before it has been there.
    """

    def __init__(self, writers: Sequence[Writer], watchers: Sequence[Watcher]) -> None:
        self._writers = writers
        self._watchers = watchers
        self._next_chunk_at_stop = [0] * (len(writers) + len(watchers))
        self._first_failed_chunk = math.inf
        self._changed = threading.Condition()

    def carry(self, index: int, task: ChunkTask) -> Chunk:
        """Make chunk number `index`, and take it to every stop. Return it without its values."""
        try:
            chunk = task()
            for stop, deliver in enumerate(self._deliveries(chunk)):
                if not self._wait_for_turn(stop, index):
                    break  # The caller meets the earlier chunk's error first.
                deliver()
                self._end_turn(stop)
        except BaseException:
            with self._changed:
                self._first_failed_chunk = min(self._first_failed_chunk, index)
                self._changed.notify_all()
            raise
        return replace(chunk, series={})

    def _deliveries(self, chunk: Chunk) -> Iterator[Callable[[], None]]:
        """Yield the work to do at each stop. The slow encoding is done before the chunk's turn."""
        for writer in self._writers:
            yield partial(writer.append, writer.encode(chunk))
        for watcher in self._watchers:
            yield partial(watcher, chunk)

    def _wait_for_turn(self, stop: int, index: int) -> bool:
        """Wait until a chunk is next at a stop. Return False if an earlier chunk has failed."""
        with self._changed:
            while self._next_chunk_at_stop[stop] != index:
                if self._first_failed_chunk < index:
                    return False
                self._changed.wait()
        return True

    def _end_turn(self, stop: int) -> None:
        with self._changed:
            self._next_chunk_at_stop[stop] += 1
            self._changed.notify_all()

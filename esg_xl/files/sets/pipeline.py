"""Streams chunks from a source into writers, on all cores.

A worker carries its chunk all the way: it computes, formats, hashes and writes while the values
are still in the processor's cache, and waits only for its turn at each file.
"""

import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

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
    """Write every scenario. Returns the files' records and the chunks' counts, summed."""
    wanted = [*(writer.needs for writer in writers), *(watcher.names for watcher in watch)]
    needs = list(dict.fromkeys(name for names in wanted for name in names))
    tasks = source.tasks(needs, chunk_size or source.chunk_size())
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
        records = {name: record for w in writers for name, record in w.finish().items()}
    return records, findings


def _close_quietly(writer: Writer) -> None:
    # A full disk fails the close too, and the first error is the one to report.
    with suppress(OSError):
        writer.close()


class _Relay:
    """Lets chunk k at a writer only after chunk k - 1."""

    def __init__(self, writers: Sequence[Writer], watch: Sequence[Watcher]) -> None:
        self._stops: list[tuple[Callable[[Chunk], Any], Callable[[Any], None]]] = [
            *((writer.encode, writer.append) for writer in writers),
            *((lambda chunk: chunk, watcher) for watcher in watch),
        ]
        self._next = [0] * len(self._stops)
        self._failed_at: float = float("inf")
        self._changed = threading.Condition()

    def carry(self, index: int, task: ChunkTask) -> Chunk:
        try:
            chunk = task()
            for place, (encode, append) in enumerate(self._stops):
                encoded = encode(chunk)
                with self._changed:
                    while self._next[place] != index:
                        if self._failed_at < index:
                            return chunk  # The caller meets the earlier chunk's error first.
                        self._changed.wait()
                append(encoded)
                with self._changed:
                    self._next[place] += 1
                    self._changed.notify_all()
        except BaseException:
            with self._changed:
                self._failed_at = min(self._failed_at, index)
                self._changed.notify_all()
            raise
        return replace(chunk, series={})  # The values are written, so their memory can go.

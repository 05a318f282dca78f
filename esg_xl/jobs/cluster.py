"""Generate on a dask.distributed cluster: each task writes one Parquet part to a shared folder."""

import logging
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from esg_xl.core.errors import InputError, OutputError
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.files.atomic import move
from esg_xl.files.formats.parquet import ParquetWriter
from esg_xl.files.formats.writer import FileRecord, Output
from esg_xl.files.sets.folder import whole_set
from esg_xl.files.sets.manifest import Manifest
from esg_xl.files.sets.pipeline import stream
from esg_xl.jobs.models import remake
from esg_xl.jobs.write import WrittenSet, parse_folder
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.findings import Findings, Tallies
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model, with_findings

PART_ROWS = 720_000
"""About 2,000 scenarios of 30 years, or 110 MB."""

_CONNECT_SECONDS = 5
_SECONDS_WITHOUT_WORKERS = 30

_Result = tuple[FileRecord, Tallies]


@dataclass(frozen=True)
class _Job:
    version: str
    info: SetInfo
    folder: str


def write_part(job: _Job, name: str, numbers: Sequence[int]) -> _Result:
    """Runs on a worker. Safe to run twice, as it is when a worker dies."""
    if job.version != VERSION:
        raise OutputError(f"A worker has esg-xl {VERSION}, not {job.version}. Install the same.")
    if not Path(job.folder).is_dir():
        raise OutputError(
            f"A worker cannot see {job.folder}. The output folder must be shared, under the same "
            "path on every machine."
        )
    source = remake(replace(job.info, numbers=numbers))
    with tempfile.TemporaryDirectory(dir=job.folder) as own:
        records, counts = stream(source, [ParquetWriter(source.info, name)], Path(own), workers=1)
        move(Path(own, name), Path(job.folder, name))
    return records[name], counts.tallies


def write_parts(
    source: Model,
    out: StrPath,
    output: Output,
    scheduler: str | None,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> WrittenSet:
    """With no scheduler, the same parts are made on this machine."""
    info, folder = source.info, parse_folder(out)
    if output.files != ("parquet",):
        raise InputError("files", "a cluster writes Parquet only. Convert the set afterwards.")
    size = output.part_scenarios or max(1, PART_ROWS // (info.months[-1] + 1))
    parts = {
        output.file_name(f"scenarios.part-{index:05d}.parquet"): numbers
        for index, numbers in enumerate(info.batches(size), 1)
    }
    expected_bytes = ParquetWriter(info, "").expected_bytes
    with (
        _runner(scheduler) as run,
        whole_set(folder, output.suffix, [*parts], expected_bytes, overwrite) as aside,
    ):
        job = _Job(VERSION, info, str(aside.resolve()))
        records, counts, done = {}, Findings(), 0
        results = run([partial(write_part, job, *part) for part in parts.items()])
        for (name, numbers), (record, found) in zip(parts.items(), results, strict=True):
            records[name] = record
            counts.add(found)
            done += len(numbers)
            if progress:
                progress(done, len(info.numbers))
        manifest = Manifest(
            with_findings(info, counts), replace(output, part_scenarios=size), records
        )
        manifest.write(aside)
    return WrittenSet(folder, manifest)


_Tasks = Sequence[Callable[[], _Result]]


@contextmanager
def _runner(scheduler: str | None) -> Iterator[Callable[[_Tasks], Iterator[_Result]]]:
    if scheduler is None:
        yield partial(in_order, workers=worker_count())
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "scheduler", 'needs Dask. Install esg-xl with its extra: pip install ".[dask]".'
        ) from None
    # Dask would log a traceback for what is reported here in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            "scheduler",
            f"no Dask scheduler answers at {scheduler}. Check that it runs, and write its address "
            "like tcp://HOST:8786.",
        ) from None
    with client:
        yield partial(_on_cluster, client)


def _on_cluster(client: Any, tasks: _Tasks) -> Iterator[_Result]:
    from distributed import KilledWorker

    futures = [client.submit(task, pure=False, priority=-i) for i, task in enumerate(tasks)]
    try:
        for future in futures:
            last_seen = time.monotonic()
            while not future.done():
                if client.nthreads():
                    last_seen = time.monotonic()
                elif time.monotonic() - last_seen > _SECONDS_WITHOUT_WORKERS:
                    raise OutputError("The cluster has no workers. Start some, and run again.")
                time.sleep(0.05)
            yield future.result()
    except (KilledWorker, CancelledError, ImportError, OSError) as error:
        if getattr(error, "errno", None) and not isinstance(error, ConnectionError):
            raise  # A worker's full disk or locked file, which the folder's own message explains.
        raise OutputError(
            f"The cluster failed ({error}). Check that it is up and that each worker has esg-xl."
        ) from error
    finally:
        with suppress(Exception):  # The scheduler may be gone.
            client.cancel(futures)

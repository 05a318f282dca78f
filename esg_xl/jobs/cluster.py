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
from esg_xl.jobs.cluster_choice import Cluster
from esg_xl.jobs.models import remake
from esg_xl.jobs.write import WrittenSet, parse_folder
from esg_xl.numerics.parallel import Progress, in_order, worker_count
from esg_xl.scenarios.findings import Findings, Tallies
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model, with_findings

PART_ROWS = 720_000
"""About 2,000 scenarios of 30 years, or 110 MB."""

_CONNECT_SECONDS = 5

_WrittenPart = tuple[FileRecord, Tallies]
"""A part's file, and the tallies of its scenarios' warnings."""
_Tasks = Sequence[Callable[[], _WrittenPart]]
_DaskClient = Any  # Dask ships no types.


@dataclass(frozen=True)
class _Job:
    """What every worker needs to know of a run."""

    version: str
    info: SetInfo
    folder: str


def write_part(job: _Job, name: str, numbers: Sequence[int]) -> _WrittenPart:
    """Write one part on a worker. It is safe to run twice, as happens when a worker dies."""
    if job.version != VERSION:
        raise OutputError(
            f"A worker has esg-xl {VERSION}, but you have {job.version}. Install the same version "
            "on every machine.",
            code="other-version",
        )
    if not Path(job.folder).is_dir():
        raise OutputError(
            f"A worker cannot see {job.folder}. The output folder must be shared, under the same "
            "path on every machine.",
            code="folder-not-shared",
        )
    source = remake(replace(job.info, numbers=numbers))
    with tempfile.TemporaryDirectory(dir=job.folder) as own:
        records, findings = stream(source, [ParquetWriter(source.info, name)], Path(own), workers=1)
        move(Path(own, name), Path(job.folder, name))
    return records[name], findings.tallies


def write_parts(
    source: Model,
    out: StrPath,
    output: Output,
    cluster: Cluster | None,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> WrittenSet:
    """Write a run as Parquet parts. With no cluster, the parts are made on this machine."""
    info = source.info
    folder = parse_folder(out)
    if output.files != ("parquet",):
        raise InputError(
            "files",
            "a cluster writes Parquet only. Leave out --files, and use `esg-xl convert` on the set "
            "afterwards.",
            code="conflicting-inputs",
        )
    size = output.part_scenarios or max(1, PART_ROWS // (info.months[-1] + 1))
    parts = {
        output.file_name(f"scenarios.part-{index:05d}.parquet"): numbers
        for index, numbers in enumerate(info.batches(size), 1)
    }
    expected_bytes = ParquetWriter(info, "").expected_bytes
    with (
        _runner(cluster) as run,
        whole_set(folder, output.suffix, [*parts], expected_bytes, overwrite) as aside,
    ):
        job = _Job(VERSION, info, str(aside.resolve()))
        records = {}
        findings = Findings()
        done = 0
        results = run([partial(write_part, job, *part) for part in parts.items()])
        for (name, numbers), (record, tallies) in zip(parts.items(), results, strict=True):
            records[name] = record
            findings.add(tallies)
            done += len(numbers)
            if progress:
                progress(done, len(info.numbers))
        manifest = Manifest(
            with_findings(info, findings), replace(output, part_scenarios=size), records
        )
        manifest.write(aside)
    return WrittenSet(folder, manifest)


@contextmanager
def _runner(cluster: Cluster | None) -> Iterator[Callable[[_Tasks], Iterator[_WrittenPart]]]:
    """Yield a function that runs tasks on a cluster, or here, and yields their results."""
    if cluster is None:
        yield partial(in_order, workers=worker_count())
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "scheduler",
            'needs Dask. To install Dask, go to the esg-xl folder and type: pip install ".[dask]".',
            code="library-not-loaded",
        ) from None
    # Dask would log a traceback for what is reported here in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(cluster.scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            "scheduler",
            f"no Dask scheduler answers at {cluster.scheduler}. Check that the scheduler is "
            "running, and write its address like tcp://HOST:8786.",
            code="no-scheduler",
        ) from None
    with client:
        _refuse_a_scheduler_without_esg_xl(client)
        yield partial(_on_cluster, client, cluster.wait_in_seconds)


def _refuse_a_scheduler_without_esg_xl(client: _DaskClient) -> None:
    """Check that the scheduler can import this module, which it must do to unpack each task."""
    try:
        client.run_on_scheduler(version_on_this_machine)
    except (ImportError, AttributeError) as error:
        raise OutputError(
            f"The Dask scheduler cannot load esg-xl {VERSION} ({error}). Install that version on "
            "the scheduler's machine as well as on the workers, and restart the scheduler.",
            code="scheduler-without-esg-xl",
        ) from None


def version_on_this_machine() -> str:
    """Return the version of esg-xl, on whichever machine of the cluster is asked."""
    return VERSION


def _on_cluster(client: _DaskClient, wait_in_seconds: int, tasks: _Tasks) -> Iterator[_WrittenPart]:
    """Submit every task, and yield their results in order."""
    from distributed import KilledWorker

    futures = [client.submit(task, pure=False, priority=-i) for i, task in enumerate(tasks)]
    try:
        for future in futures:
            last_seen = time.monotonic()
            while not future.done():
                if client.nthreads():
                    last_seen = time.monotonic()
                elif time.monotonic() - last_seen > wait_in_seconds:
                    raise OutputError(
                        f"The cluster had no workers during a {wait_in_seconds:,}-second wait. "
                        "Start some workers, and run the command again. If the cluster starts its "
                        "own workers, allow it longer with --wait-for-workers.",
                        code="no-workers",
                    )
                time.sleep(0.05)
            yield future.result()
    except (KilledWorker, CancelledError, ImportError, OSError) as error:
        if getattr(error, "errno", None) and not isinstance(error, ConnectionError):
            raise  # A worker's full disk or locked file, which the folder's own message explains.
        raise OutputError(
            f"The cluster failed ({error}). Check that the cluster is running, and that each "
            "worker has esg-xl.",
            code="cluster-failed",
        ) from error
    finally:
        with suppress(Exception):  # The scheduler may be gone.
            client.cancel(futures)

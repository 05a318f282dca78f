"""A real Dask cluster of separate processes, on this machine's loopback address."""

import os
import signal
import socket
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

import esg_xl
from esg_xl.jobs import cluster as cluster_job
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.cluster_choice import Cluster
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.output import OutputInputs
from tests.support import refused

INPUTS = {"start": 202512, "years": 5, "scenarios": 12_000, "rng": "philox", "seed": 8}
OPTIONS = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def cluster():
    with LocalCluster(n_workers=2, **OPTIONS) as running:
        yield running


@pytest.fixture(autouse=True)
def small_parts(monkeypatch):
    monkeypatch.setattr(cluster_job, "PART_ROWS", 61 * 500)


def test_the_values_equal_one_machines_though_a_worker_is_killed(cluster, tmp_path):
    with Client(cluster, set_as_default=False) as client:
        victims = list(client.run(os.getpid).values())[:1]

    def kill_a_worker(done, total):
        if victims:
            assert done < total / 2
            os.kill(victims.pop(), getattr(signal, "SIGKILL", signal.SIGTERM))

    source, output = generator_for(AcademyInputs(**INPUTS)), OutputInputs(files="parquet").checked()
    cluster_job.write_parts(
        source, tmp_path, output, Cluster(cluster.scheduler_address), progress=kill_a_worker
    )
    assert not victims
    assert len(list(tmp_path.iterdir())) == 25
    assert esg_xl.compare(tmp_path, source, tolerance=0).attrs["ok"]
    assert esg_xl.verify(tmp_path, regenerate=True).problems == ()

    (tmp_path / "manifest.json").unlink()
    assert esg_xl.read(tmp_path, "US").numbers[-1] == 12_000
    (tmp_path / "scenarios.part-00007.parquet").unlink()
    with pytest.raises(esg_xl.InputError, match="parts is missing"):
        esg_xl.read(tmp_path)


def test_the_command_line(cli, cluster, tmp_path):
    run = ("fsm", "--iterations", 700, "--years", 5, "--scheduler", cluster.scheduler_address)
    cli(*run, "--out", tmp_path / "a")
    assert esg_xl.compare(tmp_path / "a", esg_xl.fsm.generate(iterations=700, years=5)).attrs["ok"]
    assert "Parquet only" in cli(*run, "--files", "single", "--out", tmp_path / "b", code=2).err
    overflowing = ("--set", "Sigma3=5", "--set", "Beta3=0", "--scenarios", 90, *run[-2:])
    assert "overflow" in cli("generate", *overflowing, "--out", tmp_path / "b", code=2).err
    assert not (tmp_path / "b").exists()


def test_a_cluster_that_goes_away(tmp_path):
    source, output = generator_for(AcademyInputs(**INPUTS)), OutputInputs(files="parquet").checked()
    with LocalCluster(n_workers=1, **OPTIONS) as lost:

        def shut_down(done, total):
            lost.close()

        with refused("cluster-failed"):
            cluster_job.write_parts(
                source,
                tmp_path / "out",
                output,
                Cluster(lost.scheduler_address),
                progress=shut_down,
            )
    assert not (tmp_path / "out/manifest.json").exists()


def test_an_unreachable_scheduler(cli, tmp_path):
    with socket.socket() as ours:  # Bound and not listening, so nothing else can answer there.
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        result = cli("generate", "--scheduler", address, "--out", tmp_path / "out", code=2)
    assert (result.error.code, result.error.field) == ("no-scheduler", "scheduler")
    assert not list(tmp_path.iterdir())


def test_the_user_sets_the_wait_for_workers(cli, tmp_path):
    run = ("generate", "--scenarios", 2, "--out", tmp_path / "out")
    with LocalCluster(n_workers=0, **OPTIONS) as empty:
        on_cluster = (*run, "--scheduler", empty.scheduler_address, "--wait-for-workers")
        error = cli(*on_cluster, 1, code=2).error
        assert (error.code, "1-second" in str(error)) == ("no-workers", True)
        assert cli(*on_cluster, 0, code=2).error.code == "out-of-range"
    error = cli(*run, "--wait-for-workers", 600, code=2).error
    assert (error.code, error.field) == ("conflicting-inputs", "wait_for_workers")
    assert not list(tmp_path.iterdir())


SCHEDULER_WITHOUT_ESG_XL = f"""
import sys
sys.modules["esg_xl"] = None
from distributed import LocalCluster
with LocalCluster(n_workers=0, **{OPTIONS}) as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()
"""


def test_a_scheduler_without_esg_xl_is_named_as_the_cause(cli, tmp_path):
    command = [sys.executable, "-c", SCHEDULER_WITHOUT_ESG_XL]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as own:
        address = own.stdout.readline().strip()
        result = cli("generate", "--scheduler", address, "--out", tmp_path / "out", code=2)
    assert result.error.code == "scheduler-without-esg-xl"
    assert not list(tmp_path.iterdir())

"""Times whole processes, in turns, so that a busy moment falls on all of them alike."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

Command = Sequence[object]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def esg_xl(*arguments: object) -> Command:
    return [sys.executable, "-m", "esg_xl", *arguments]


def python(code: str, *arguments: object) -> Command:
    return [sys.executable, "-c", code, *arguments]


def run_once(command: Command) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL) as process:
        peak = _wait_for_peak_memory(process)
    if process.returncode:
        raise SystemExit(f"Failed: {command}")
    return Cost(time.perf_counter() - start, peak / 1e6)


def _wait_for_peak_memory(process: subprocess.Popen[bytes]) -> int:
    if sys.platform != "win32":
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    peak, launcher = 0, psutil.Process(process.pid)
    while process.poll() is None:
        try:
            family = [launcher, *launcher.children()]
            peak = max(peak, *(member.memory_info().peak_wset for member in family))
        except psutil.Error:
            break
        time.sleep(0.01)
    return peak


def measure(commands: Mapping[str, Command], out: Path, repeats: int) -> dict[str, Cost]:
    """The median time and the highest memory. `out` is removed before each run, off the clock."""
    costs: dict[str, list[Cost]] = {name: [] for name in commands}
    for _ in range(repeats):
        for name, command in commands.items():
            shutil.rmtree(out, ignore_errors=True)
            costs[name].append(run_once(command))
    shutil.rmtree(out, ignore_errors=True)
    return {
        name: Cost(statistics.median(c.seconds for c in runs), max(c.megabytes for c in runs))
        for name, runs in costs.items()
    }

"""Prints the tables of docs/benchmark.md, and exits 1 if a bar is missed. Needs 8 GB of disk."""

import argparse
import compileall
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import functions, goes, press, results
from benchmarks.measure import Cost, esg_xl, measure, python, run_once
from tests.windows.wine import WINE

PYESG = """
from pyesg import AcademyRateModel
AcademyRateModel().scenarios(dt=1 / 12, n_scenarios=10_000, n_steps=360, random_state=1)
"""
# As many files and bytes as the standard run's, in pieces as large as it writes.
RAW_WRITE = """
import os, sys
os.mkdir(sys.argv[1])
files, piece = [open(f"{sys.argv[1]}/{n}", "wb") for n in range(19)], b"0.04790," * 36_250
for _ in range(int(sys.argv[2])):
    for file in files:
        file.write(piece)
"""
# The floor of a run: the same, with each file's SHA-256, shared between two threads.
HASH_AND_WRITE = """
import hashlib, os, sys, threading
os.mkdir(sys.argv[1])
piece = b"0.04790," * 36_250
def write(numbers):
    files = [(open(f"{sys.argv[1]}/{n}", "wb"), hashlib.sha256()) for n in numbers]
    for _ in range(950 // len(files)):
        for file, digest in files:
            digest.update(piece)
            file.write(piece)
threads = [threading.Thread(target=write, args=[range(first, 19, 2)]) for first in (0, 1)]
[thread.start() for thread in threads]
"""
TWELVE_COMMANDS = """
import subprocess, sys
for month in range(202501, 202513):
    flags = ["--start", str(month), "--subset", "1000", "--out", f"{sys.argv[1]}/{month}"]
    subprocess.run([sys.executable, "-m", "esg_xl", "generate", *flags], check=True)
"""
TWELVE_RUNS = "name,start,subset\n" + "".join(f"{m},{m},1000\n" for m in range(202501, 202513))
PANDAS_READ = """
import pathlib, sys, pandas
[pandas.read_csv(path, header=None).to_numpy() for path in pathlib.Path(sys.argv[1]).glob("*.csv")]
"""
OUR_READ = "import sys, esg_xl; esg_xl.read(sys.argv[1])"
# Within one process, since starting Python alone takes more than 1% of reading the whole.
ONE_AND_ALL = """
import sys, time, esg_xl
esg_xl.read(sys.argv[1], numbers=1)
for numbers in (9_000, None):
    start = time.perf_counter()
    esg_xl.read(sys.argv[1], numbers=numbers)
    print(time.perf_counter() - start)
"""

PEER, STANDARD = "pyesg, rates alone in memory", "Standard run"
FLOOR = "Hashing and writing as many bytes on two threads"
# What is measured, against what, and the bar; a bar of None is for information.
RATIOS = (
    (STANDARD, PEER, 0.40),
    ("16 exclusion scenarios", PEER, 0.2),
    ("Subset of 1,000", PEER, 0.3),
    (STANDARD, FLOOR, 2.8),
    ("Standard run, academy layout", STANDARD, 1.2),
    ("EconSML, academy layout", "EconSML", None),
    ("A batch of twelve subsets", "Twelve commands", 0.7),
    (STANDARD, "Standard run, one worker", None),
    ("100,000 on Philox", "10,000 on Philox", 10),
    ("100,000 on Philox, annual", "10,000 on Philox, annual", 10),
    ("Writing ten times the bytes", "Writing the same bytes", None),
    ("Reading the standard set", "pandas.read_csv on it", 1),
    ("One EconSML scenario", "All 10,000 of them", 0.01),
    ("HTML report", STANDARD, 5),
    ("Financial Scenario Model", STANDARD, 2),
    *press.RATIOS,
    *functions.RATIOS,
    *goes.RATIOS,
    *results.RATIOS,
)
MEGABYTES = {STANDARD: 400, "150 years": 400, "100,000 on Philox": 400}
MEGABYTES |= {"HTML report": 1000, "Financial Scenario Model": 1000}


def collect(folder: Path, repeats: int) -> dict[str, Cost]:
    out, kept = folder / "out", folder / "kept"
    generate = esg_xl("generate", "--start", 202512, "--out", out)
    philox = [*generate, "--rng", "philox", "--scenarios"]
    run_once([*generate[:-1], kept])
    quick = {
        PEER: python(PYESG),
        "Writing the same bytes": python(RAW_WRITE, out, 100),
        FLOOR: python(HASH_AND_WRITE, out),
        STANDARD: generate,
        "Standard run, academy layout": [*generate, "--layout", "academy"],
        "Standard run, one worker": [*generate, "--workers", 1],
        "16 exclusion scenarios": [*generate, "--exclusion-test"],
        "Subset of 1,000": [*generate, "--subset", 1000],
        "pandas.read_csv on it": python(PANDAS_READ, kept),
        "Reading the standard set": python(OUR_READ, kept),
        "HTML report": esg_xl("report", kept, "--out", out / "report.html"),
        "Financial Scenario Model": esg_xl("fsm", "--step", "annual", "--out", out),
    }
    measure(quick, out, 1)  # Compiles the kernels and fills the caches.
    costs = measure(quick, out, repeats)
    (folder / "runs.csv").write_text(TWELVE_RUNS)
    longer = {
        "Twelve commands": python(TWELVE_COMMANDS, out),
        "A batch of twelve subsets": esg_xl("batch", folder / "runs.csv", "--out", out),
        "EconSML": [*generate, "--files", "econsml"],
        "EconSML, academy layout": [*generate, "--files", "econsml", "--layout", "academy"],
    }
    costs |= measure(longer, out, min(repeats, 3))
    costs |= press.press_costs(folder, repeats)
    costs |= goes.goes_costs(folder, min(repeats, 3))
    costs |= results.result_costs(folder, repeats)
    if sys.platform == "win32" or Path(WINE).exists():
        timed_calls = functions.function_seconds(min(repeats, 3))
        costs |= {name: Cost(seconds, 0) for name, seconds in timed_calls.items()}
    costs |= measure({"150 years": [*generate, "--years", 150]}, out, 1)
    # In turns with a plain write of as many bytes, since 5.5 GB outruns the system's write cache.
    scaled = {
        "10,000 on Philox": [*philox, 10_000],
        "100,000 on Philox": [*philox, 100_000],
        "Writing ten times the bytes": python(RAW_WRITE, out, 1000),
        "10,000 on Philox, annual": [*philox, 10_000, "--step", "annual"],
        "100,000 on Philox, annual": [*philox, 100_000, "--step", "annual"],
    }
    costs |= measure(scaled, out, min(repeats, 3))
    run_once([*philox, 100_000])
    for name, *more in (
        ["verify"],
        ["stats"],
        ["compare", out],
        ["pick", "--size", 1000],
        ["check"],
    ):
        costs[f"`{name}` on the 100,000"] = run_once(esg_xl(name, out, *more))
    run_once([*generate, "--files", "econsml", "--overwrite"])
    timed = subprocess.check_output(list(map(str, python(ONE_AND_ALL, out))), text=True).split()
    for name, seconds in zip(("One EconSML scenario", "All 10,000 of them"), timed, strict=True):
        costs[name] = Cost(float(seconds), 0)
    return costs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    compileall.compile_dir(press.ROOT / "esg_xl", quiet=1)  # As installing does.
    with tempfile.TemporaryDirectory() as folder:
        costs = collect(Path(folder), parser.parse_args().repeats)

    missed = []

    def bar(value: float, limit: float | None) -> str:
        missed.append(limit is not None and value > limit)
        return "" if limit is None else f"{limit:g}{', MISSED' * missed[-1]}"

    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Time of | Against | Ratio | Bar |\n|---|---|--:|--:|")
    for name, other, limit in RATIOS:
        if name not in costs:
            print(f"| {name} | {other} | Needs Windows or Wine | {limit} |")
            continue
        ratio = costs[name].seconds / costs[other].seconds
        print(f"| {name} | {other} | {ratio:.3g} | {bar(ratio, limit)} |")
    print("\n| Run | Seconds | Peak MB | Bar, MB |\n|---|--:|--:|--:|")
    for name, (seconds, peak) in costs.items():
        memory = f"{peak:,.0f}" if peak else ""
        print(f"| {name} | {seconds:.3g} | {memory} | {bar(peak, MEGABYTES.get(name))} |")
    return int(any(missed))


if __name__ == "__main__":
    raise SystemExit(main())

"""Times the conversion of a made-up GOES file of 100 years to the Academy's 19 series.

`python -m benchmarks` includes 1,000 scenarios, as a CSV file of 1.1 GB and as a zip.
`python -m benchmarks.goes` runs those alone. With `--full` it runs a zip of 10,000 in their place.
"""

import argparse
import compileall
import tempfile
from pathlib import Path
from unittest import mock

from isal import isal_zlib

from benchmarks.measure import Cost, esg_xl, measure, python, run_once
from benchmarks.press import ROOT
from tests.made_up_goes import HEADINGS, write_large_goes

TERMS = ["3 Month", "6 Month", *(f"{years} Year" for years in (1, 2, 3, 5, 7, 10, 20, 30))]
FUNDS = [
    "Large Cap",
    "International Diversified Equity",
    "Small Cap",
    "Aggressive Equity",
    "Money Market",
    "Int Govt Bonds",
    "Long Inv Corp Bonds",
    "Diversified Fixed Income",
    "Diversified Balanced Allocation",
]
# The 30 columns that the 19 series are made from.
COLUMNS = [
    "Scen",
    "TIME",
    *(f"US Treasury {term} Yield - Coupon" for term in TERMS),
    *(heading for heading in HEADINGS if heading.strip().rpartition(" ")[0] in FUNDS),
]
# In a process of its own, since a child's peak memory starts at its parent's.
_WRITE_FILE = """
import pathlib, sys
from tests.made_up_goes import write_large_goes
write_large_goes(pathlib.Path(sys.argv[1]), scenarios=1000, years=100)
"""
POLARS_READ = "import sys, polars; polars.read_csv(sys.argv[1], columns=sys.argv[2:])"
UNZIP = """
import sys, zipfile
with zipfile.ZipFile(sys.argv[1]) as archive, archive.open(archive.namelist()[0]) as file:
    while file.read(1 << 20):
        pass
"""

CSV = "GOES, 1,000 scenarios"
ZIPPED = "GOES, 1,000 scenarios, zipped"
THIRTY_YEARS = "GOES, 1,000 scenarios, 30 years"
POLARS = "polars reading the same columns"
ZIPFILE = "zipfile unzipping alone"
RATIOS = ((CSV, POLARS, 1.5), (ZIPPED, ZIPFILE, 1.5), (THIRTY_YEARS, CSV, None))


def goes_costs(folder: Path, repeats: int) -> dict[str, Cost]:
    """Time the conversion of 1,000 scenarios, and what it is held against."""
    csv = folder / "GOES_123125.csv"
    zipped = csv.with_suffix(".zip")
    for path in (csv, zipped):
        if not path.exists():
            run_once(python(_WRITE_FILE, path))
    out = folder / "out"
    flags = ("--series", "academy", "--out", out)
    commands = {
        POLARS: python(POLARS_READ, csv, *COLUMNS),
        CSV: esg_xl("convert", csv, *flags),
        THIRTY_YEARS: esg_xl("convert", csv, "--years", 30, *flags),
        ZIPFILE: python(UNZIP, zipped),
        ZIPPED: esg_xl("convert", zipped, *flags),
    }
    measure({THIRTY_YEARS: commands[THIRTY_YEARS]}, out, 1)  # Compiles the kernels.
    return measure(commands, out, repeats)


def full_size_costs(folder: Path) -> dict[str, Cost]:
    """Convert zips of 1,000 and of 10,000 scenarios once each, and pick 1,000 from the larger."""
    out = folder / "out"
    flags = ("--series", "academy", "--out", out)
    commands = {}
    for count in (1000, 10_000):
        zipped = folder / f"{count}_Path_123125.zip"
        if not zipped.exists():
            with mock.patch("zipfile.zlib", isal_zlib):  # zlib would take a quarter of an hour.
                write_large_goes(zipped, count, years=100)
        commands[f"Converting {count:,}"] = esg_xl("convert", zipped, *flags)
    commands["Picking 1,000 of 10,000"] = esg_xl("pick", zipped, "--size", 1000, *flags)
    return measure(commands, out, 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--full", action="store_true", help="Needs 7 GB of disk.")
    parser.add_argument("--keep", type=Path, help="A folder that keeps the files for another run.")
    arguments = parser.parse_args()
    compileall.compile_dir(ROOT / "esg_xl", quiet=1)  # As installing does.
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        costs = full_size_costs(folder) if arguments.full else goes_costs(folder, arguments.repeats)
    for name, (seconds, megabytes) in costs.items():
        print(f"{name}: {seconds:.2f} s, {megabytes:,.0f} MB")
    for name, other, _ in RATIOS:
        if name in costs:
            print(f"{name} against {other}: {costs[name].seconds / costs[other].seconds:.2f}")


if __name__ == "__main__":
    main()

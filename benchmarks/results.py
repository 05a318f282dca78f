"""A CTE of a million results beside pandas, and reading an .xlsx table beside openpyxl.

Alone: python -m benchmarks.results
"""

import tempfile
from pathlib import Path

from benchmarks.measure import Cost, esg_xl, measure, python, run_once

CTE = "`cte` on a million results"
PANDAS = "pandas, reading and sorting them"
OUR_TABLE = "Reading an .xlsx table of 10,000 by 32"
OPENPYXL = "openpyxl alone on that table"
RATIOS = ((CTE, PANDAS, 3), (OUR_TABLE, OPENPYXL, 1.3))

# In a process of its own, since a child's peak memory starts at its parent's.
_WRITE_FILES = """
import sys
import numpy as np, pandas as pd, xlsxwriter
random = np.random.default_rng(1)
reserves = random.lognormal(13, 1, 1_000_000).round(2)
index = pd.RangeIndex(1, len(reserves) + 1, name="Scenario")
pd.DataFrame({"Reserve": reserves}, index).to_csv(sys.argv[1])
with xlsxwriter.Workbook(sys.argv[2]) as book:
    sheet = book.add_worksheet()
    sheet.write_row(0, 0, ["Scenario", *(f"Year {year}" for year in range(31))])
    for number, assets in enumerate(random.lognormal(13, 1, (10_000, 31)).round(2), 1):
        sheet.write_row(number, 0, [number, *assets])
"""
_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1]).sort_values('Reserve')"
# As far as checked amounts, which is more than openpyxl does.
_OUR_TABLE = """
import sys
from esg_xl.files.imports.results.assets import assets_in
from esg_xl.files.imports.results.opening import open_table
assets_in(open_table(sys.argv[1]))
"""
_OPENPYXL = """
import sys, openpyxl
list(openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True).active.values)
"""


def result_costs(folder: Path, repeats: int) -> dict[str, Cost]:
    """Return the cost of each of the four commands, as whole processes."""
    results, assets = folder / "results.csv", folder / "assets.xlsx"
    run_once(python(_WRITE_FILES, results, assets))
    commands = {
        CTE: esg_xl("cte", results),
        PANDAS: python(_PANDAS, results),
        OUR_TABLE: python(_OUR_TABLE, assets),
        OPENPYXL: python(_OPENPYXL, assets),
    }
    return measure(commands, folder / "nothing", repeats)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        costs = result_costs(Path(scratch), 5)
    for name, other, bar in RATIOS:
        ours, theirs = costs[name].seconds, costs[other].seconds
        print(f"{name}: {ours:.3f} s, {ours / theirs:.2f} times {other}; the bar is {bar}")

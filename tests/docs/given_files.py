"""The files that the docs tell the reader to bring: downloads and a projection system's results.

Every figure in them is made up.
"""

import re

import numpy as np

import esg_xl
from tests.files.imports.rates.samples import text, treasury
from tests.made_up_goes import made_up_goes


def write_downloads(page_text, folder):
    """Write the Treasury's daily rates, and each GOES file that the page names."""
    (folder / "daily-treasury-rates.csv").write_text(text(treasury()))
    for name, month, year in set(re.findall(r"(GOES_(\d\d)\d\d(\d\d)\.zip)", page_text)):
        start = int(f"20{year}{month}")
        made_up_goes(scenarios=100, years=30, start=start, seed=start).write(folder / name)


def write_projection_results(folder):
    """Write what docs/quarter-end.md takes from the projection system, for its subset."""
    numbers = esg_xl.generate(start=202606, subset=1000, series="UST_1y").numbers
    random = np.random.default_rng(23)
    assets = 1000 + np.arange(31) * random.normal(-25, 15, (len(numbers), 1))
    _write(folder / "assets.csv", ["Scenario", *range(31)], numbers, assets)
    earned = random.uniform(0.03, 0.06, (len(numbers), 30))
    _write(folder / "earned.csv", ["Scenario", *range(1, 31)], numbers, earned)
    earlier = random.uniform(0, 1200, (len(numbers), 1))
    _write(folder / "reserves-2026Q2.csv", ["Scenario", "Reserve"], numbers, earlier)
    exclusion = random.uniform(990_000, 1_010_000, (16, 1))
    _write(folder / "exclusion.csv", ["Scenario", "Reserve"], range(1, 17), exclusion)


def _write(path, headings, numbers, amounts):
    rows = [[number, *row.round(4)] for number, row in zip(numbers, amounts, strict=True)]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in [headings, *rows]))

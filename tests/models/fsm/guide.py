"""The tables of the User's Guide to the Financial Scenario Model (Ahlgrim, D'Arcy and Gorvett),
in percent, and the same figures from this package."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

import esg_xl

GUIDE_PATHS = 200
ROWS = list(csv.DictReader((Path(__file__).parent / "fixtures/guide.csv").read_text().splitlines()))
FIGURES = ("mean", "stdev", "p5", "p95")
RATE_CORRELATIONS = {0.5: 0.81, 0.0: 0.77, -0.5: 0.73}
STOCK_CORRELATIONS = {
    (0.9, 0.95): 0.75,
    (0.0, 0.0): 0.0,
    (0.5, 0.95): 0.73,
    (0.9, 0.5): 0.39,
    (0.5, 0.5): 0.38,
}


@cache
def run(changes):
    s = esg_xl.fsm.generate(iterations=4000, years=10, set=changes.split())
    return {name: s[name][:, [12, 21, 120]].T.copy() for name in s}


def sample(changes, series, year):
    """The guide's inflation for year 10 is month 21's, and its nominal rates inherit that."""
    if series.startswith("nominal"):
        parts = (series.replace("nominal", part) for part in ("inflation", "real"))
        return sum(sample(changes, part, year) for part in parts)
    values = run(changes)[series][0 if year == 1 else 1 if "inflation" in series else 2]
    return 100 * (values ** (1 / year) - 1 if "stocks" in series else values)


def figures(values):
    """Along the last axis."""
    low, high = np.percentile(values, [5, 95], axis=-1)
    return np.array([values.mean(axis=-1), values.std(axis=-1, ddof=1), low, high])


def compared(row):
    """The guide's figures, ours, and the standard error of a sample of the guide's size."""
    values = sample(row["changes"], row["series"], int(row["year"]))
    resampled = np.random.default_rng(0).choice(values, (400, GUIDE_PATHS))
    guide = np.array([float(row[name]) for name in FIGURES])
    return guide, figures(values), figures(resampled).std(axis=1)


def rate_correlation(correlation, month):
    changes = {"Correl.real_level.real_rate": correlation}
    s = esg_xl.fsm.generate(iterations=4000, years=10, set=changes)
    return esg_xl.correlations(s, series="nominal_3m,nominal_20y", month=month).iloc[0, 1]


def stock_correlation(switches, returns):
    changes = {
        f"Correl.small_{k}.large_{k}": v for k, v in (("switch", switches), ("return", returns))
    }
    s = esg_xl.fsm.generate(iterations=2000, years=10, set=changes)
    return esg_xl.correlations(s).loc["large_stocks", "small_stocks"]

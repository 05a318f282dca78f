"""A series that starts at 1 in every scenario is a fund, in every format and layout."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import esg_xl
from tests.files.imports.scenarios.test_layouts import RATES, TIMES, WEALTH, long, wide
from tests.files.table_files import save, save_tabs, turned
from tests.support import make_set, refused

STORED = Path(__file__).parents[1] / "fixtures/stored-by-0.2.0"
BY_TIME = [
    ["scenario", "month", "Mine"],
    *([n, time, path[time]] for n, path in enumerate(WEALTH, 1) for time in TIMES),
]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("rows", [WEALTH, turned(wide(TIMES, [1, 2, 3], "Month", WEALTH)), BY_TIME])
def test_in_a_users_table(tmp_path, rows, kind):
    assert esg_xl.read(save(rows, tmp_path, "Mine", kind), step="monthly").info.funds == ["Mine"]


def test_in_a_users_parquet_file(tmp_path):
    pd.DataFrame(BY_TIME[1:], columns=BY_TIME[0]).to_parquet(tmp_path / "paths.parquet")
    assert esg_xl.read(tmp_path).info.funds == ["Mine"]


@pytest.mark.parametrize("files", ["separate", "parquet", "xlsx", "econsml"])
def test_in_our_formats_where_nothing_recorded_it(tmp_path, files):
    make_set({"Mine": WEALTH, "Other": RATES}).write(tmp_path, files=files)
    assert esg_xl.read(tmp_path).info.funds == ["Mine"]
    (tmp_path / "manifest.json").unlink()
    path = tmp_path / "Mine.csv" if files == "separate" else tmp_path
    assert esg_xl.read(path, step="monthly").info.funds == ["Mine"]


def test_under_the_manifest_of_an_earlier_release():
    s = esg_xl.read(STORED / "own-fund")
    assert (s.info.funds, s.warnings) == (["MyBlend"], ())


def test_every_scenario_must_start_at_1(tmp_path):
    rows = [[1, 1.1 + n / 1000] for n in range(200)]
    rows[-1][0] = 1.5
    assert esg_xl.read(save(rows, tmp_path, "Mine"), step="annual").info.funds == []


def test_growth_factors_apply_to_an_own_fund_too(tmp_path):
    for name in ("US", "Mine"):
        save([[1, 1.1, 1.2], [1, 0.9, 1.5]], tmp_path, name)
    s = esg_xl.read(tmp_path, step="annual", growth_factors=True)
    assert np.round(s["Mine"][:, 2], 10).tolist() == [1.32, 1.35]


def test_two_tabs_with_the_same_series(tmp_path):
    tabs = {"First": long(["Month"], TIMES), "Second": long(["Month"], TIMES)}
    with refused("set-in-parts", "tab Second"):
        esg_xl.read(save_tabs(tabs, tmp_path / "set.xlsx"))

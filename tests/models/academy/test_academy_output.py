"""Against what the Academy's own workbook wrote. The fixture credits its sources."""

import hashlib
import json
import re
from pathlib import Path

import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.files.formats.subsets import read_subsets
from tests.support import ROOT

ACADEMY = json.loads((Path(__file__).parent / "fixtures/academy-output.json").read_text())
COMMAND = (
    "generate --start 201312 --subset 200 --pick-at 201403 --set Rule2014=true --layout academy"
)


def test_three_files_of_version_7_1_201406_byte_for_byte(cli, tmp_path):
    cli(*COMMAND.split(), "--out", tmp_path)
    for name, expected in ACADEMY["sha256"].items():
        assert hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() == expected
    lists = read_subsets(tmp_path / "ScenarioSubsets_ 201312.txt")
    assert list(lists[50]) == ACADEMY["subset_50_at_201403"]
    assert list(lists[200]) == esg_xl.read(tmp_path, "US").numbers.tolist()


def test_the_readme_gives_that_command_and_those_hashes():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert COMMAND in readme
    assert set(re.findall(r"\b[0-9a-f]{64}\b", readme)) == set(ACADEMY["sha256"].values())


def test_its_single_scenario_tab():
    expected = dict(ACADEMY["scenario_1389"])
    months = expected.pop("months")
    s = esg_xl.generate(201312, numbers=1389, set={"Rule2014": True})
    for name, rates in expected.items():
        assert_allclose(s[name][0, months], rates, rtol=0, atol=1e-12)


def test_its_mrp_tab():
    for year, expected in ACADEMY["naic_mrp"].items():
        assert esg_xl.mrp(f"{year}-06") == expected
    for year, expected in ACADEMY["academy_mrp"].items():
        assert esg_xl.mrp(f"{year}-12", "academy") == expected


def test_a_2023_version():
    s = esg_xl.generate(202406, years=15, subset=1000, pick_at=202212, step="annual", rates="spot")
    for row, number in ACADEMY["rows_of_1000_at_202212"].items():
        assert s.numbers[int(row) - 1] == number
    wealth = dict(ACADEMY["US_wealth"])
    months = [12 * year for year in wealth.pop("years")]
    for number, expected in wealth.items():
        assert s.to_frame("US").loc[int(number), months].tolist() == pytest.approx(
            expected, abs=5e-4
        )
    for year, percent in ACADEMY["spot_10y_percent_of_2598"].items():
        assert round(100 * s.to_frame("UST_10y").loc[2598, 12 * int(year)], 2) == percent

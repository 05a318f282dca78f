import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.files.formats.subsets import read_subsets
from esg_xl.models.academy.release_0_1 import LIST_NOT_PICKED
from tests.support import REFERENCE, SMALL_RUN, contents, refused

FUNDS = ["US", "INT", "SMALL", "AGGR", "MONEY", "INTGOV", "LTCORP", "FIXED", "BALANCED"]
RATES = [f"UST_{t}" for t in ("3m", "6m", "1y", "2y", "3y", "5y", "7y", "10y", "20y", "30y")]


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ("separate", RATES + FUNDS),
        ("single", ["UST", *FUNDS]),
        ("draws", ["FundNormalDraws"]),
        ("single,draws", ["UST", "FundNormalDraws", "InterestNormalDraws", *FUNDS]),
        ("Draws, separate", ["FundNormalDraws", "UST_Z1", "UST_Z2", "UST_Z3", *RATES, *FUNDS]),
    ],
)
def test_file_names(cli, tmp_path, files, names):
    cli("generate", *SMALL_RUN, "--files", files, "--suffix", " é.1", "--out", tmp_path)
    assert set(contents(tmp_path)) == {"manifest.json", *(f"{name} é.1.csv" for name in names)}


def test_layouts(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--files", "separate,single,draws", "--out", tmp_path)
    files = {name: text.split(b"\r\n") for name, text in contents(tmp_path).items()}
    assert files["UST_20y.csv"][0].startswith(b"0.04790,0.04730,")
    assert [line.count(b",") for line in files["US.csv"]] == [24] * 7 + [0]
    assert files["UST.csv"][0].startswith(b"//")
    assert files["UST.csv"][1] == b'"// Scenario","Month",0.25,0.5,1,2,3,5,7,10,20,30'
    assert files["UST.csv"][3].startswith(b"1,1,0.03869,0.03786,")
    assert files["UST.csv"][-2].startswith(b"7,24,")

    z1, z2, z3 = REFERENCE["first_normals"]["200"][:3]
    first = [1, 1, z1, -0.19197 * z1 + np.sqrt(1 - 0.19197**2) * z2, z3]
    assert_allclose(np.array(files["InterestNormalDraws.csv"][2].split(b","), float), first, 1e-4)
    assert files["UST_Z3.csv"][0].startswith(b"0.68230,")
    assert files["FundNormalDraws.csv"][2].startswith(b"1,1,0.07202,")


@pytest.mark.parametrize(("step", "every"), [("quarterly", 3), ("semiannual", 6), ("annual", 12)])
def test_150_years_at_12_digits(cli, tmp_path, step, every):
    options = ("--years", 150, "--scenarios", 20, "--digits", 12, "--step", step)
    cli("generate", "--start", 202512, *options, "--out", tmp_path)
    wealth = esg_xl.generate(202512, years=150, scenarios=20)["AGGR"][:, ::every]
    assert wealth.max() > 1e6
    lines = [",".join(f"{value:.12f}" for value in row) for row in wealth]
    assert (tmp_path / "AGGR.csv").read_text().splitlines() == lines


def test_a_full_run_saves_subsets_that_a_later_run_takes(cli, tmp_path):
    run = ("generate", "--start", 202512, "--step", "annual")
    cli(*run, "--rates", "spot", "--suffix", "Q4", "--out", tmp_path / "full")
    saved = tmp_path / "full/ScenarioSubsets_202512_Q4.txt"
    assert saved.read_bytes().startswith(b"1000\t500\t200\t50\r\n")
    assert list(read_subsets(saved)[50]) == REFERENCE["subset_50"]

    assert not esg_xl.generate(202512, subset=50, subsets_file=saved).departures
    stale = esg_xl.generate(202003, subset=50, subsets_file=saved)
    assert stale.numbers.tolist() == REFERENCE["subset_50"]
    assert stale.departures[0].code == LIST_NOT_PICKED

    saved.write_bytes(saved.read_bytes()[:-30])
    with refused("wrong-subset-size", saved.name):
        read_subsets(saved)


@pytest.mark.parametrize(
    ("step", "heading", "last"),
    [
        ("monthly", "Month", 24),
        ("quarterly", "Quarter", 8),
        ("semiannual", "HalfYear", 4),
        ("annual", "Year", 2),
    ],
)
def test_the_academys_layout(cli, tmp_path, step, heading, last):
    run = ("--start", 202512, "--years", 2, "--numbers", "1,900,40", "--step", step)
    cli(
        "generate",
        *run,
        "--files",
        "separate,single,draws",
        "--layout",
        "academy",
        "--out",
        tmp_path,
    )
    files = {name: text.decode().split("\r\n") for name, text in contents(tmp_path).items()}
    assert files["UST.csv"][0] == f'"// Scenario","{heading}",.25,.5,1,2,3,5,7,10,20,30'
    assert files["UST.csv"][1] == "1,0,.0367,.0359,.0348,.0347,.0355,.0373,.0394,.0418,.0479,.0484"
    assert files["UST.csv"][-2].startswith(f"3,{last},")
    assert files["US.csv"][0].startswith("1,")
    assert files["InterestNormalDraws.csv"][0] == '"// Scenario","Month","Z1","Z2","Z3"'
    assert files["InterestNormalDraws.csv"][-2].startswith("3,24,")
    assert files["FundNormalDraws.csv"][0].endswith('"Z10","Z11"')
    z1 = files["UST_Z1.csv"][0].partition(",")[0]
    assert (z1[:13], len(z1)) == ("-.34859067018", 17)
    assert esg_xl.verify(tmp_path, regenerate=True).problems == ()


@pytest.mark.parametrize("layout", ["esg-xl", "academy"])
def test_a_subset_run_says_which_scenario_each_row_is(tmp_path, layout):
    def saved(name, **inputs):
        s = esg_xl.generate(202512, years=1, series="US", **inputs)
        return s.numbers.tolist(), s.write(tmp_path / name, layout=layout, suffix="_A")[1]

    numbers, path = saved("subset", subset=50)
    assert list(read_subsets(path)[50]) == numbers == sorted(numbers)
    assert (
        path.read_bytes()
        == saved("full")[1].read_bytes()
        == saved("up", shift="1%")[1].read_bytes()
    )

    (tmp_path / "mine.txt").write_text("\n".join(map(str, [50, *range(50, 0, -1)])))
    numbers, path = saved("mine", subset=50, subsets_file=tmp_path / "mine.txt")
    assert read_subsets(path) == {50: tuple(numbers)} == {50: tuple(range(50, 0, -1))}
    assert esg_xl.verify(tmp_path / "mine", regenerate=True).problems == ()


def test_the_academys_subsets_file(tmp_path):
    s = esg_xl.generate(202512, subset=50, series="US", step="annual")
    s.write(tmp_path, layout="academy", suffix="Q4")
    lines = (tmp_path / "ScenarioSubsets_ 202512Q4.txt").read_text().splitlines()
    assert lines[:8:2] == [f'"Subset of {size}"' for size in (1000, 500, 200, 50)]
    assert lines[7:9] == [
        ",".join(map(str, REFERENCE["subset_50"])),
        '"Scenario, rank, significance"',
    ]
    scenarios, ranks, measures = np.loadtxt(lines[9:], delimiter=",").T
    assert scenarios.tolist() == sorted(ranks) == list(range(1, 10_001))
    assert (np.diff(measures[ranks.argsort()]) <= 0).all()
    assert measures[0] == pytest.approx(REFERENCE["significance"]["1"], abs=1e-9)
    assert scenarios[ranks % 200 == 100].tolist() == REFERENCE["subset_50"]

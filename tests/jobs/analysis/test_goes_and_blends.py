"""GOES sets, blends and converted sets in explain, check and report.

Expected figures are numpy's statistics of the made-up file's own arrays, or of runs made apart.
"""

import hashlib

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.files.sets.goes_set import GoesSet
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind
from esg_xl.treasury.curves import UST_SERIES
from tests.made_up_goes import made_up_goes
from tests.support import codes, make_set, refused

RUN = {"start": 202512, "years": 5, "scenarios": 20}
GROWTH = {"Growth": {"US": 0.7, "INTGOV": 0.3}}
SAFER = {"Growth": {"US": 0.4, "INTGOV": 0.6}}


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def goes(tmp_path_factory):
    """Two months' made-up scenarios, each with its file."""
    folder = tmp_path_factory.mktemp("goes")
    months = []
    for start, name in ((202511, "GOES_113025.csv"), (202512, "GOES_123125.zip")):
        made_up = made_up_goes(scenarios=20, years=5, start=start, seed=start)
        made_up.write(folder / name)
        months.append((made_up, folder / name))
    return months


def figures(values, month=60):
    return [values[:, month].mean(), *np.percentile(values[:, month], [5, 50, 95])]


def sheets(path):
    return {
        sheet.title: " ".join(str(cell) for row in sheet.values for cell in row if cell is not None)
        for sheet in openpyxl.load_workbook(path)
    }


def at_year_5(frame, name):
    return frame.loc[name].loc[60]


def test_this_months_goes_beside_last_months(goes):
    (old, old_file), (new, new_file) = goes
    frame = esg_xl.explain(old_file, new_file, out="page.xlsx")
    assert list(frame.columns) == ["old", "new"]
    for side, made_up in (("old", old), ("new", new)):
        assert_allclose(at_year_5(frame, "UST_20y")[side], figures(made_up.coupon("20 Year")))
        assert_allclose(at_year_5(frame, "US")[side], figures(made_up.wealth("Large Cap")))
    assert (frame.attrs["warnings"], codes(frame.attrs["notes"])[-1]) == ([], "goes-not-split")
    page = sheets("page.xlsx")
    assert page["Summary"].startswith("Movement in the GOES scenarios, November 2025 to December")
    assert "US equity wealth: December 2025" in page["Chart data"]


def test_goes_beside_the_academys(goes):
    made_up, file = goes[0]
    academy = esg_xl.generate(**RUN)
    frame = esg_xl.explain(academy, file)
    ours = academy["US"][:, 60].mean()
    theirs = made_up.wealth("Large Cap")[:, 60].mean()
    assert (
        f"{theirs:.3f} in the GOES set and {ours:.3f} in the Academy set"
        in frame.attrs["summary"][0]
    )
    assert frame.attrs["inputs"]["model"] == {"old": "academy", "new": "goes"}
    assert frame.attrs["warnings"] == []


def test_explain_reads_only_the_series_that_it_needs_of_a_goes_file(monkeypatch):
    made_up_goes(scenarios=2, years=31).write("GOES_123125.csv")
    asked = []
    tasks = GoesSet.tasks

    def watched(self, names, size):
        asked.append((set(names), self.info.months[-1]))
        return tasks(self, names, size)

    monkeypatch.setattr(GoesSet, "tasks", watched)
    frame = esg_xl.explain("GOES_123125.csv", "GOES_123125.csv")
    assert asked[:2] == [({"UST_20y", "UST_1y", "US"}, 360)] * 2
    assert frame.index.get_level_values("month").max() == 360


def test_the_report_on_a_goes_subset_says_where_it_came_from(cli, goes):
    _, file = goes[1]
    esg_xl.pick(file, 18, out="set", series="academy", years=3, blends=GROWTH)
    assert cli("report", "set", "--full", file, "--out", "r.xlsx", "--json").json["warnings"] == []
    page = sheets("r.xlsx")
    digest = hashlib.sha256(file.read_bytes()).hexdigest()
    for words in ("GOES scenario report, December 2025", file.name, digest, "18 of 20, ranked on"):
        assert words in page["Summary"]
    assert "criteria are not those of GOES" in page["Summary"]
    assert "Criteria" not in page
    assert "SMALL Intermediate-risk equity Small Cap" in page["Funds"]
    assert "Growth 70% US + 30% INTGOV" in page["Funds"]
    assert "subset of 18 beside the full 20" in page["Subset"]


def test_the_report_on_a_goes_file_beside_another_set(cli, goes):
    (old, old_file), (new, new_file) = goes
    assert "Warning" not in cli("report", new_file, "--against", old_file, "--out", "r.xlsx").err
    page = sheets("r.xlsx")
    assert hashlib.sha256(new_file.read_bytes()).hexdigest() in page["Summary"]
    assert "(UST_7y)" in page["Statistics"]
    assert "(UST_8y)" not in page["Statistics"]
    rows = openpyxl.load_workbook("r.xlsx")["Comparison"].values
    row = next(row for row in rows if row[:2] == ("US equity", 5))
    ours, theirs = (made_up.wealth("Large Cap")[:, 60].mean() for made_up in (new, old))
    assert_allclose(row[11:14], [ours, theirs, ours - theirs])


def test_check_says_that_the_criteria_are_not_those_of_goes(cli, goes):
    esg_xl.convert(goes[1][1], "set", series="academy", years=1)
    frame = esg_xl.check("set")
    assert "not the criteria of GOES" in frame.attrs["verdict"]
    assert "not-goes-criteria" in codes(frame.attrs["notes"])
    assert frame.attrs["warnings"] == []


def test_a_shock_and_a_changed_blend_each_get_their_effect():
    runs = [
        esg_xl.generate(**RUN, blends=GROWTH),
        esg_xl.generate(**RUN, blends=GROWTH, shift="1%"),
        esg_xl.generate(**RUN, blends=GROWTH, shift="1%", equity_shock="-20%"),
        esg_xl.generate(**RUN, blends=SAFER, shift="1%", equity_shock="-20%"),
    ]
    frame = esg_xl.explain(runs[0], runs[-1], out="page.xlsx")
    moved = ["curve", "equity_shock", "blends"]
    for name in ("UST_20y", "US", "Growth"):
        expected = np.diff([figures(run[name]) for run in runs], axis=0)
        assert_allclose(at_year_5(frame, name)[moved].T, expected, atol=1e-14)
    assert not frame[["mrp", "parameters", "scenarios"]].to_numpy().any()
    assert frame.attrs["inputs"]["equity_shock"] == {"old": 0, "new": -0.2}
    assert frame.attrs["inputs"]["blend Growth"] == {
        "old": GROWTH["Growth"],
        "new": SAFER["Growth"],
    }
    assert "US equity fell 20%" in frame.attrs["summary"][0]
    assert "Growth" in sheets("page.xlsx")["Other funds"]


def test_a_blend_of_one_set_alone_is_listed_and_moves_nothing():
    frame = esg_xl.explain(esg_xl.generate(**RUN), esg_xl.generate(**RUN, blends=GROWTH))
    assert frame.attrs["inputs"] == {"blend Growth": {"old": None, "new": GROWTH["Growth"]}}
    assert list(frame.columns) == ["old", "curve", "mrp", "parameters", "scenarios", "new"]


@pytest.mark.parametrize(
    "choices",
    [
        {"years": 2},
        {"step": "annual", "digits": 3},
        {"series": "academy", "blends": GROWTH, "years": 2, "step": "quarterly"},
        {"series": "academy", "blends": {"US": {"INT": 0.5, "LTCORP": 0.5}}},
        {"files": "econsml,parquet", "layout": "academy", "blends": GROWTH},
    ],
)
def test_a_converted_set_is_explained_and_reported_as_its_files_hold_it(cli, choices):
    for name, start in (("old", 202412), ("new", 202512)):
        esg_xl.generate(**RUN | {"start": start, "scenarios": 3}).write(f"{name}-run")
        esg_xl.convert(f"{name}-run", name, **choices)
    frame = esg_xl.explain("old", "new")
    assert (frame.attrs["warnings"], frame.attrs["notes"]) == ([], [])
    assert not frame[["parameters", "scenarios"]].to_numpy().any()
    stored = esg_xl.read("new")
    column = stored.months.tolist().index(12)
    for name in ("UST_20y", "US", *choices.get("blends", ())):
        assert_allclose(frame.loc[name].loc[12]["new"], figures(stored[name], column), atol=3e-5)

    assert cli("report", "new", "--out", "r.xlsx").codes == []
    page = sheets("r.xlsx")
    assert "their year-end values match" in page["Summary"]
    assert "could not cover" not in page["Summary"]
    assert ("first 2 of the run's 5 years" in page["Summary"]) == ("years" in choices)
    is_us_replaced = "US" in choices.get("blends", ())
    assert ("US equity" in page["Subset"]) != is_us_replaced


def test_a_blend_that_was_rebalanced_yearly_gets_only_its_total_change():
    for name, shift in (("old", None), ("new", "1%")):
        esg_xl.generate(**RUN, step="annual", shift=shift).write(f"{name}-run")
        esg_xl.convert(f"{name}-run", name, blends=GROWTH)
    frame = esg_xl.explain("old", "new", out="page.xlsx")
    assert codes(frame.attrs["notes"]) == ["funds-not-split"]
    assert frame.loc["Growth"].curve.isna().all()
    assert frame.loc["UST_20y"].curve.all()
    assert_allclose(at_year_5(frame, "Growth")["new"], figures(esg_xl.read("new")["Growth"], 5))


def test_a_blend_is_a_fund_in_statistics_comparisons_and_sensitivities(cli):
    for name, blends in (("a", GROWTH), ("b", SAFER)):
        esg_xl.generate(**RUN, blends=blends).write(name)
    rows = [line.split() for line in cli("stats", "a", "--month", 60).out.splitlines()]
    statistics, correlations = [row for row in rows if row[:1] == ["Growth"]]
    assert statistics[2] == f"{esg_xl.read('a')['Growth'][:, 60].min():.3f}"
    assert correlations[-1] == "1.000"
    assert esg_xl.compare("a", "b").query("beyond > 0").index.tolist() == ["Growth"]
    frame = esg_xl.sensitivity({"US.A": [0.05, 0.06]}, **RUN, blends=GROWTH)
    apart = esg_xl.generate(**RUN, blends=GROWTH, set={"US.A": 0.06})["Growth"][:, 60].mean()
    assert frame.loc[("Growth", 60, "mean"), "US.A=0.06"] == pytest.approx(apart)


@pytest.mark.filterwarnings("ignore:The Academy's EconSML has no place")
@pytest.mark.parametrize("name", ["Growth", "Target 2045-B"])
def test_the_academys_econsml_holds_a_blend_under_its_own_name(name, tmp_path):
    s = esg_xl.generate(**RUN, blends={name: GROWTH["Growth"]})
    s.write("set", files="econsml", layout="academy", digits=9)
    assert esg_xl.verify("set", regenerate=True).problems == ()
    assert_allclose(esg_xl.read("set")[name], s[name], rtol=1e-7)
    (tmp_path / "set/manifest.json").unlink()
    assert esg_xl.read("set").info.is_fund(name)
    assert_allclose(esg_xl.read("set")[name], s[name], rtol=1e-7)


@pytest.mark.parametrize(
    ("name", "output"),
    [("moneyMkt", {"files": "econsml", "layout": "academy"}), ("History", {"files": "xlsx"})],
)
def test_a_fund_whose_name_a_format_reserves_is_refused(name, output):
    with refused("format-cannot-hold-set", "files", match=name):
        rates = {term: [[0.04, 0.04]] for term in UST_SERIES}
        attributes = SetAttributes(kinds={name: SeriesKind.WEALTH})
        make_set(rates | {name: [[1, 1.1]]}, attributes=attributes).write("set", **output)


def test_a_routine_subset_is_checked_and_reported_with_no_warning(cli):
    esg_xl.generate(202512, years=5, subset=1000, step="annual").write("set")
    assert cli("check", "set", "--json").json["warnings"] == []
    assert cli("report", "set", "--out", "r.xlsx").codes == []
    page = sheets("r.xlsx")
    assert page["Summary"].startswith("Economic scenario report, December 2025")
    assert "Note: The rate tests only compare this subset with the full 10,000." in page["Criteria"]


def test_the_goes_exclusion_scenarios_get_values_and_no_statistics():
    made_up = made_up_goes(scenarios=16, years=1)
    made_up.write("GOES_123125.csv")
    book = openpyxl.load_workbook(esg_xl.report("GOES_123125.csv", "r.xlsx"))
    assert "Statistics" not in book.sheetnames
    scenario_9 = next(row for row in book["Values"].values if row[0] == 9)
    assert_allclose(scenario_9[1:3], made_up.coupon("20 Year")[8, [0, 12]])

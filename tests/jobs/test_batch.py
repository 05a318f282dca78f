import datetime as dt

import openpyxl
import pandas as pd
import pytest

import esg_xl
from esg_xl.core.errors import Cancelled
from esg_xl.jobs.batch import check_runs
from esg_xl.jobs.runs_table import read_runs
from tests.support import contents

RUNS = """name,start,years,subset,like,shift,exclusion-test,set,layout
base,202512,2,50,,,,US.B=0.5; Beta1=0.006,academy
up,,,,base,100bp,,,
twist,,,,Base,"1y=50bp,20y=-0.25%",,,
exclusion,,,,base,,yes,,
"""
BASE = "--start 202512 --years 2 --subset 50 --set US.B=0.5 --set Beta1=0.006 --layout academy"


@pytest.fixture
def runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "runs.csv").write_text(RUNS)
    return tmp_path / "runs.csv"


def skipped(cli, *flags):
    result = cli("batch", "runs.csv", "--out", "q4", "--json", *flags)
    return [run["name"] for run in result.json["runs"] if run["skipped"]]


def test_each_run_equals_its_command(cli, runs, tmp_path):
    assert "4 sets written" in cli("batch", runs, "--out", "q4").out
    cli("generate", *BASE.split(), "--out", "own/base")
    for name, *flags in (
        ("up", "--shift", "100bp"),
        ("twist", "--shift", "1y=50bp,20y=-0.25%"),
        ("exclusion", "--exclusion-test"),
    ):
        cli("generate", "--like", "own/base", *flags, "--out", f"own/{name}")
    assert contents(tmp_path / "q4") == contents(tmp_path / "own")


def test_a_rerun_skips_only_what_is_whole_and_the_same(cli, runs, tmp_path):
    assert skipped(cli) == []
    whole = contents(tmp_path / "q4")
    assert skipped(cli) == ["base", "up", "twist", "exclusion"]
    (tmp_path / "q4/up/US.csv").unlink()
    assert skipped(cli) == ["base", "twist", "exclusion"]

    (tmp_path / "q4/twist/US.csv").write_text("edited")
    refusal = cli("batch", runs, "--out", "q4", code=2).err
    assert "row 4" in refusal
    assert "US.csv has changed" in refusal
    assert skipped(cli, "--overwrite") == ["base", "up", "exclusion"]
    assert contents(tmp_path / "q4") == whole

    runs.write_text(RUNS.replace("100bp", "50bp"))
    assert "--overwrite" in cli("batch", runs, "--out", "q4", code=2).err
    assert contents(tmp_path / "q4") == whole


def test_a_stop_loses_no_finished_set(cli, runs):
    seen = []

    def progress(done, total):
        seen.append((done, total))
        if done > 100:
            raise Cancelled

    with pytest.raises(Cancelled, match="kept: base, up"):
        check_runs(read_runs(runs), "q4").run(progress)
    assert seen == [(50, 166), (100, 166), (150, 166)]
    assert skipped(cli) == ["base", "up"]


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        ("100bp", "100", "percent-sign-missing", "row 3, column F (shift): 100 would be"),
        (",yes", ",maybe", "not-a-switch", "row 5, column G"),
        ("exclusion,", "UP,", "repeated-name", "also in runs.csv, row 3"),
        ("exclusion,", "a/b,", "illegal-name", "cannot name a folder"),
        ("exclusion,", "NUL,", "illegal-name", "cannot name a folder"),
        ("exclusion,", ",", "empty", "row 5, column A (name): is empty"),
        (",Base,", ",exclusion,", "base-run-is-later", "not an earlier row"),
        (",Base,", ",nowhere,", "no-such-file", "row 4, column E (like): there is no"),
        ("shift", "shfit", "unknown-input", "Did you mean shift"),
        ("layout", "out", "unknown-input", "whole batch"),
        ("layout", "start", "repeated-column", "two columns"),
        ("yes,,", "yes,Beta1=2,", "out-of-range", "row 5, column H (Beta1)"),
        ("yes,,", "yes,,,5", "value-without-heading", "under no heading"),
        (
            "yes,,\n",
            "yes,,\nundone,,,,exclusion,,no\n",
            "conflicting-inputs",
            "row 6, column G (exclusion_test): is No",
        ),
        ("name", "title", "no-heading", "no column headed name"),
        ("US.B=0.5; Beta1", "beta1=0.005; Beta1", "given-twice", "row 2, column H"),
    ],
)
def test_a_bad_row_stops_it_before_any_work(cli, runs, tmp_path, old, new, code, words):
    runs.write_text(RUNS.replace(old, new))
    result = cli("batch", "runs.csv", "--out", "q4", code=2)
    assert result.error.code == code
    assert words in result.err
    assert not (tmp_path / "q4").exists()


def test_every_form_of_the_table_gives_the_same(runs, tmp_path):
    heading = ["Name", "--start", "Years", "Scenarios", "MRP", "Beta1", "Notes"]
    book = openpyxl.Workbook()
    for row in (["Year-end"], [], heading, [202512, dt.date(2025, 12, 31), 1, 2.0, 0.055, 0.006]):
        book.active.append(row)
    book.save("runs.xlsx")
    runs.write_text(";".join(heading) + "\n202512;Dec-25;1;2;5,5%;0,006;mine\n", "utf-16")
    row = {"name": "202512", "start": 202512, "years": 1, "scenarios": 2, "mrp": "5.5%"}
    row |= {"set": {"Beta1": 0.006}, "shift": None}
    forms = ("runs.xlsx", runs, [row], pd.DataFrame([row | {"shift": float("nan")}]))
    esg_xl.generate(202512, years=1, scenarios=2, mrp=0.055, set=["Beta1=0.006"]).write("own")
    for i, form in enumerate(forms):
        assert esg_xl.batch(form, f"out{i}").index.tolist() == ["202512"]
        assert contents(tmp_path / f"out{i}/202512") == contents(tmp_path / "own")


def test_files_are_looked_for_beside_the_table(runs, tmp_path):
    esg_xl.generate(202512, years=1, numbers="7,3").write("shared/last")
    (tmp_path / "shared/runs.csv").write_text("name,like,shift\nup,last,1%\n")
    esg_xl.batch("shared/runs.csv", "q4")
    assert esg_xl.read("q4/up").numbers.tolist() == [7, 3]

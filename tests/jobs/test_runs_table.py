import openpyxl
import pandas as pd
import pytest

import esg_xl
from esg_xl.jobs.batch import MOST_RUNS
from esg_xl.jobs.runs_table import read_runs
from tests.support import refused


@pytest.mark.parametrize("index", [[0, 1], [1, 2]])
def test_the_row_numbers_of_pandas_and_r_are_passed_over(tmp_path, index):
    pd.DataFrame({"name": ["base", "up"], "shift": ["", "1%"]}, index).to_csv(tmp_path / "r.csv")
    runs = read_runs(tmp_path / "r.csv")
    assert [(run.name, run.flags) for run in runs] == [("base", {}), ("up", {"shift": "1%"})]


def test_other_values_under_no_heading_are_refused(tmp_path):
    (tmp_path / "r.csv").write_text(",name\n50,base\n200,up\n")
    with refused("value-without-heading", "row 2, column A"):
        read_runs(tmp_path / "r.csv")


def test_a_merged_cell_counts_for_every_run_that_it_covers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "start", "scenarios", "years", "shift"])
    for name, shift in (("base", None), ("up", "100bp"), ("down", "-100bp")):
        book.active.append([name, 202412 if name == "base" else None, 1, 1, shift])
    book.active.append(["latest", None, 1, 1])
    book.active.merge_cells("B2:B4")
    book.save(tmp_path / "runs.xlsx")
    starts = esg_xl.batch(tmp_path / "runs.xlsx", tmp_path)["start"].tolist()
    assert starts[:3] == ["2024-12"] * 3
    assert starts[3] > "2024-12"
    long_rates = [esg_xl.read(tmp_path / name)["UST_20y"][0, 0] for name in ("base", "up", "down")]
    assert long_rates == [0.0486, 0.0586, 0.0386]


@pytest.mark.parametrize(
    ("rows", "code", "row"),
    [
        ("base,202512,5/Rate sensitivities/up,202512,5,1%", "name-without-inputs", 3),
        ("Sensitivities/up,202512,5,1%", "name-without-inputs", 2),
        ("Year end/up,,,1%", "name-without-inputs", 2),
        ("base/Shocks/up,,,1%", "name-without-inputs", 3),
        ("base,202512,5/up,202512,5,1%/Total,,10", "summary-row", 4),
        ("base,202512,5/Subtotal/up,202512,5,1%", "summary-row", 3),
        ("up,,5,0.01/more,,5,0.02/Total of runs,,10,0.03", "summary-row", 4),
        ("base,202512,5/up,202512,5,1%/Total,202512,10", "summary-row", 4),
        ("base/other/Grand total", "summary-row", 4),
    ],
)
def test_a_label_or_a_total_is_not_made_a_run(tmp_path, rows, code, row):
    path = tmp_path / "r.csv"
    path.write_text("name,start,scenarios,shift,like\n" + rows.replace("/", "\n"))
    with refused(code, f"row {row}, column A"):
        read_runs(path)
    with refused(code, f"run {row - 1}"):
        esg_xl.batch(pd.read_csv(path), tmp_path / "out")


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        ("base,202512,5/# Rate sensitivities/up,202512,5,1%", "base up"),
        ("q4/up,,,1%", "q4 up"),
        ("down,,,-1%/base/up,,,1%", "down base up"),
        ("last,202509/now/up,,,1%,now", "last now up"),
        ("one/two", "one two"),
        ("life,202512/total,202512/cte70,,200", "life total cte70"),
    ],
)
def test_a_run_with_the_defaults_is_still_a_run(tmp_path, rows, names):
    (tmp_path / "r.csv").write_text("name,start,scenarios,shift,like\n" + rows.replace("/", "\n"))
    assert [run.name for run in read_runs(tmp_path / "r.csv")] == names.split()


def test_a_column_or_key_that_is_given_twice_is_refused(tmp_path):
    frame = pd.DataFrame([["up", "1%", "2%"]], columns=["name", "shift", "shift"])
    for runs in (frame, [{"name": "up", "pick_at": 202512, "pick-at": 202412}]):
        with refused("repeated-column", "run 1"):
            esg_xl.batch(runs, tmp_path)
    with refused("given-twice", "run 1"):
        esg_xl.batch([{"name": "up", "set": {"Beta1": 0.005}, "beta1": 0.006}], tmp_path)


def test_a_table_past_the_limit_is_refused(tmp_path):
    path = tmp_path / "r.csv"
    rows = [f"run{number},1\n" for number in range(MOST_RUNS + 1)]
    path.write_text("name,years\n" + "".join(rows[:-1]))
    assert len(read_runs(path)) == 5_000
    path.write_text("name,years\n" + "".join(rows))
    for runs in (path, pd.read_csv(path)):
        with refused("too-large", match="5,000"):
            esg_xl.batch(runs, tmp_path / "out")

"""Tables as pandas and numpy leave them, and our own files without their manifest."""

import numpy as np
import pandas as pd
import pytest

import esg_xl
from tests.files.imports.scenarios.test_layouts import ENDS, RATES, TIMES, long
from tests.files.table_files import KINDS, save
from tests.support import refused


def frame(head="Month", times=TIMES, labels=(7, 2, 9)):
    heading, *rows = long([head], times, labels)
    return pd.DataFrame(rows, columns=heading)


def by_time(table):
    return table.sort_values(table.columns[1], kind="stable")


def facts(s):
    return s["UST_20y"].tolist(), s.numbers.tolist(), s.months[-1]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("head", "times"), [("Month", TIMES), ("Date", ENDS)])
def test_rows_sorted_by_time_first(tmp_path, kind, head, times):
    table = by_time(frame(head, times))
    path = save([list(table), *table.to_numpy(object).tolist()], tmp_path, "paths", kind)
    assert facts(esg_xl.read(path)) == (RATES, [7, 2, 9], 12)


def test_a_fault_in_such_rows_is_named_by_its_own_line(tmp_path):
    lines = by_time(frame()).to_csv(index=False).splitlines()
    lines[5] = "2,1,0.03,oops"
    (tmp_path / "paths.csv").write_text("\n".join(lines))
    with refused("not-a-number", "line 6, column 4", match="'oops'"):
        esg_xl.read(tmp_path / "paths.csv")["UST_20y"]
    (tmp_path / "paths.csv").write_text("\n".join([*lines[:5], *lines[6:], ""]))
    with refused("cut-off"):
        esg_xl.read(tmp_path / "paths.csv")["UST_20y"]


@pytest.mark.parametrize(
    ("table", "numbers", "last"),
    [
        (frame(), [7, 2, 9], 12),
        (frame("Year").set_index(["Scenario", "Year"]), [7, 2, 9], 144),
        (by_time(frame()).rename(columns={"20": "UST_20y"}), [7, 2, 9], 12),
        (frame("Date", pd.to_datetime(ENDS), labels=(0, 1, 2)), [1, 2, 3], 12),
        (
            pd.DataFrame(RATES, pd.RangeIndex(4, 7, name="Scenario"), [f"M{n}" for n in TIMES]),
            [4, 5, 6],
            12,
        ),
    ],
)
def test_parquet_that_pandas_wrote(tmp_path, table, numbers, last):
    table.to_parquet(tmp_path / "UST_20y.parquet")
    assert facts(esg_xl.read(tmp_path / "UST_20y.parquet")) == (RATES, numbers, last)


def test_a_pivot_that_repeats_the_name_of_its_series(tmp_path):
    table = frame(labels=(1, 2, 3)).drop(columns="1").rename(columns={"20": "UST_20y"})
    table.pivot(index="Scenario", columns="Month").to_csv(tmp_path / "UST_20y.csv")
    assert facts(esg_xl.read(tmp_path / "UST_20y.csv")) == (RATES, [1, 2, 3], 12)


def test_a_column_of_remarks_is_left_out_aloud(tmp_path):
    frame().assign(**{"Checked by": "audit"}).to_csv(tmp_path / "paths.csv", index=False)
    s = esg_xl.read(tmp_path / "paths.csv")
    assert facts(s) == (RATES, [7, 2, 9], 12)
    assert "Checked by" in " ".join(s.notes)


def test_a_word_in_a_title_between_spaces_is_no_unit_of_time(tmp_path):
    np.savetxt(tmp_path / "UST_20y.csv", RATES, header="20 year rates")
    assert facts(esg_xl.read(tmp_path / "UST_20y.csv", step="monthly")) == (RATES, [1, 2, 3], 12)


def test_months_from_1_beside_scenarios_that_pandas_counts_from_0(tmp_path):
    later = [row[1:] for row in RATES]
    pd.DataFrame(later, columns=pd.Index(TIMES[1:], name="Month")).T.to_csv(tmp_path / "r.csv")
    s = esg_xl.read((tmp_path / "r.csv").rename(tmp_path / "UST_20y.csv"))
    assert (s["UST_20y"].tolist(), s.months.tolist()) == (later, TIMES[1:])


@pytest.mark.parametrize("series", ["large_stocks_total", "large_stocks,large_stocks_total"])
def test_returns_with_dividends_and_draws_need_no_manifest(cli, tmp_path, series):
    flags = ("--years", 1, "--iterations", 3, "--files", "separate,draws", "--series", series)
    cli("fsm", *flags, "--out", tmp_path / "set")
    (tmp_path / "set" / "manifest.json").unlink()
    s = esg_xl.read(tmp_path / "set", step="monthly")
    assert (",".join(s.names), s.info.warnings) == (series, ())


@pytest.mark.parametrize(
    ("title", "last"),
    [
        (["Time step: 1 year"], 144),
        (["Time step", 3, "months"], 36),
        (["Step (months)", 6], 72),
        (["Steps per year", 12], 12),
        (["dt = 0.25 years"], 36),
        (["Each column is one year"], 144),
        (["Horizon", 30, "years"], None),
        (["Step 3 of year end"], None),
    ],
)
def test_a_title_may_give_the_length_of_a_step(tmp_path, title, last):
    path = save([title, *RATES], tmp_path, "UST_20y")
    if last:
        assert esg_xl.read(path).months[-1] == last
    else:
        with refused("unknown-step"):
            esg_xl.read(path)


def test_a_row_of_units_and_a_column_that_numbers_the_run(tmp_path):
    heading, *rows = long(["Time"], TIMES, (7, 2, 9))
    table = [["Run", *heading], ["", "", "years", "decimal", "decimal"], *([4, *r] for r in rows)]
    assert facts(esg_xl.read(save(table, tmp_path, "paths"))) == (RATES, [7, 2, 9], 144)


def test_times_headed_as_year_ends(tmp_path):
    for heading in ([f"EOY {n}" for n in TIMES], [f"YE{2025 + n}" for n in TIMES]):
        assert esg_xl.read(save([heading, *RATES], tmp_path, "UST_20y")).months[-1] == 144

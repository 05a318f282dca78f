"""One small set, arranged in the ways that people and their tools arrange it."""

import datetime as dt
import shutil
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import esg_xl
from tests.files.table_files import KINDS, save, save_tabs, turned
from tests.support import refused

RATES = [[round(0.04 + time * slope, 5) for time in range(13)] for slope in (-1.1e-4, 3e-5, 1.3e-4)]
WEALTH = [[round(growth**time, 5) for time in range(13)] for growth in (0.99, 1.004, 1.02)]
TIMES = list(range(13))
ENDS = [day.date() for day in pd.date_range("2025-12-31", periods=13, freq="ME")]


def wide(heading, labels=None, corner="Scenario", rows=RATES):
    if labels is None:
        return [list(heading), *rows]
    return [[corner, *heading], *([n, *row] for n, row in zip(labels, rows, strict=True))]


def long(heads, times, labels=(1, 2, 3), columns=("1", "20")):
    times = [time if isinstance(time, tuple) else (time,) for time in times]
    return [
        ["Scenario", *heads, *columns],
        *(
            [n, *time, *[0.03] * (len(columns) - 1), rate]
            for n, row in zip(labels, RATES, strict=True)
            for time, rate in zip(times, row, strict=True)
        ),
    ]


# The rows, and the months between their times.
SELF_EXPLAINING = {
    "months": (wide(TIMES, [1, 2, 3], "Scenario \\ Month"), 1),
    "years": (wide(TIMES, [1, 2, 3], "Scenario/Year"), 12),
    "corner Year": (wide(TIMES, [1, 2, 3], "Year"), 12),
    "corner Quarter": (wide(TIMES, [1, 2, 3], "Projection quarter"), 3),
    "Year n": (wide([f"Year {n}" for n in TIMES]), 12),
    "Mn": (wide([f"M{n}" for n in TIMES], [1, 2, 3]), 1),
    "ny": (wide([f"{n}y" for n in TIMES], [1, 2, 3], ""), 12),
    "Start": (wide(["Start", *(f"month_{n}" for n in TIMES[1:])], [1, 2, 3]), 1),
    "by 12": (wide(range(0, 145, 12)), 12),
    "fractions": (wide([round(n / 12, 2) for n in TIMES]), 1),
    "quarters of years": (wide([n / 4 for n in TIMES], [1, 2, 3]), 3),
    "calendar years": (wide(range(2025, 2038)), 12),
    "fiscal years": (wide(f"FY{2025 + n}" for n in TIMES), 12),
    "yyyymm": (wide([int(f"{day:%Y%m}") for day in ENDS]), 1),
    "dates": (wide(ENDS, [1, 2, 3]), 1),
    "US dates": (wide([f"{day:%m/%d/%Y}" for day in ENDS]), 1),
    "Dec-25": (wide([f"{day:%b-%y}" for day in ENDS]), 1),
    "serials": (wide([(day - dt.date(1899, 12, 30)).days for day in ENDS]), 1),
    "2025Q4": (wide(map(str, pd.period_range("2025Q4", periods=13, freq="Q"))), 3),
    "R's dates": (wide([f"X{day:%Y.%m.%d}" for day in ENDS], [1, 2, 3], ""), 1),
    "R's yyyymm": (wide([f"X{day:%Y%m}" for day in ENDS], [1, 2, 3], ""), 1),
    "the 1st": (wide([f"01/{day:%m/%Y}" for day in ENDS]), 1),
    "2025.92": (wide([round(2025 + (11 + n) / 12, 2) for n in TIMES]), 1),
    "two headings": ([["Month", *TIMES], *wide(ENDS, [1, 2, 3], "Date")], 1),
    "title of unit": ([["Time in years"], [], *wide(TIMES)], 12),
    "title of step": ([["Time step", "Quarterly"], *RATES], 3),
    "percent": ([["Yields (%), annual steps"], *np.round(np.multiply(RATES, 100), 3).tolist()], 12),
    "margin": ([[], *(["", *row] for row in wide(TIMES, [1, 2, 3], "Scen \\ Yr"))], 12),
    "down, Month": (turned(wide(TIMES, [1, 2, 3], "Month")), 1),
    "down, Year": (turned(wide(TIMES, ["Scenario 1", "Scenario 2", "Scenario 3"], "Year")), 12),
    "down, named": (turned(wide(ENDS, ["Down 100", "Base", "Up 100"], "Date")), 1),
    "down, corner": (turned(wide(TIMES, [1, 2, 3], "Quarter \\ Scenario")), 3),
    "down, dates alone": (turned(wide(ENDS)), 1),
    "down, fractions": (turned(wide([round(n / 12, 4) for n in TIMES])), 1),
    "long, Year": (long(["Year"], TIMES), 12),
    "long, HalfYear": (long(["HalfYear"], TIMES), 6),
    "long, Time (years)": (long(["Time (years)"], TIMES), 12),
    "long, fractions": (long(["t"], [round(n / 12, 4) for n in TIMES]), 1),
    "long, dates": (long(["Date"], ENDS, ["S1", "S2", "S3"]), 1),
    "long, year and month": (long(["Year", "Month"], [(d.year, d.month) for d in ENDS]), 1),
    "long, policy year": (long(["Year", "Month"], [((n + 11) // 12, n) for n in TIMES]), 1),
    "long, step and date": (long(["Step", "Date"], list(enumerate(ENDS))), 1),
    "long, in months": (long(["Month"], TIMES, columns=(3, 12, 240)), 1),
    "long, with units": (long(["Month"], TIMES, columns=("3 Mo", "20 Yr")), 1),
    "long, from R": (long(["month"], TIMES, columns=("X0.25", "X20")), 1),
    "long, one value": (long(["Month"], TIMES, columns=("Value",)), 1),
}
SILENT_ON_THE_STEP = {
    "bare": RATES,
    "counted": wide(TIMES),
    "counted from 1": wide(range(1, 14)),
    "numbered": [[n, *row] for n, row in enumerate(RATES, 1)],
    "facts": [["Valuation date", "12/31/2025"], ["Scenarios", 3], ["Annual effective"], *RATES],
    "settings": [["Years", 1], ["Horizon in years: 1"], ["Compounding", "Semiannual"], *RATES],
    "pandas": wide(TIMES, [0, 1, 2], ""),
    "pandas with numbers": [["", "scenario", *TIMES], *([n, n + 1, *RATES[n]] for n in range(3))],
    "R": wide([f"V{n}" for n in range(1, 14)], [1, 2, 3], ""),
    "R with no corner": [[f"X{n}" for n in TIMES], *([n + 1, *RATES[n]] for n in range(3))],
    "named": wide(TIMES, ["Down", "Base", "Up"]),
    "down": turned(RATES),
    "down, pandas": turned(wide(TIMES, [0, 1, 2], "")),
    "down, R": turned(wide(range(1, 14), ["V1", "V2", "V3"], "")),
    "down, Time": turned(wide(TIMES, [1, 2, 3], "Time")),
    "long, Time": long(["Time"], TIMES),
    "long, Period": long(["Period"], TIMES, [0, 1, 2]),
}


@pytest.mark.parametrize("layout", SELF_EXPLAINING)
def test_what_a_table_says_of_its_times_counts(tmp_path, layout):
    rows, step = SELF_EXPLAINING[layout]
    for kind in KINDS:
        s = esg_xl.read(path := save(rows, tmp_path, "UST_20y", kind))
        assert s.months.tolist() == [step * time for time in TIMES], kind
        assert (s["UST_20y"].tolist(), s.numbers.tolist()) == (RATES, [1, 2, 3]), kind
    with refused("step-contradicted"):
        esg_xl.read(path, step="annual" if step == 1 else "monthly")


@pytest.mark.parametrize("layout", SILENT_ON_THE_STEP)
def test_a_step_that_it_does_not_say_must_be_stated(tmp_path, layout):
    for kind in KINDS:
        path = save(SILENT_ON_THE_STEP[layout], tmp_path, "UST_20y", kind)
        s = esg_xl.read(path, step="annual")
        assert (s["UST_20y"].tolist(), s.months[-1], s.numbers[0]) == (RATES, 144, 1), kind
    with refused("unknown-step"):
        esg_xl.read(path)


@pytest.mark.parametrize(
    ("rows", "code", "details"),
    [
        ([*wide(TIMES, [1, 2, 3]), ["Mean", *RATES[1]]], "summary-row", "line 5: 'Mean'"),
        ([*wide(TIMES, "abc"), ["Average", *RATES[1]]], "summary-row", "line 5: 'Average'"),
        (turned(wide(TIMES, [1, 2, "Median"], "Month")), "summary-row", "column 4: 'Median'"),
        (wide([*TIMES[:-1], "Mean"], [1, 2, 3]), "not-a-time", "column 14: 'Mean'"),
        (wide("abcdefghijklm"), "not-a-time", "column 1: 'a'"),
        (wide(reversed(ENDS)), "times-out-of-order", None),
        (wide([round(n / 8, 3) for n in TIMES]), "not-whole-months", "0.125"),
        (wide(TIMES, [1, 2, 2]), "bad-scenario-numbers", None),
        ([*RATES, ["Source: our model"]], "not-a-table-row", "line 4"),
        ([["Month", *range(0, 39, 3)], *wide(ENDS, [1, 2, 3], "Date")], "times-disagree", None),
        (
            long(["Month", "Maturity"], [(n, 20) for n in TIMES], columns=["Rate"]),
            "row-per-series",
            None,
        ),
        (
            long(["Month"], TIMES, columns=(4, 8, 16)),
            "unclear-maturities",
            "4, 8, 16 could be months or years",
        ),
        (long(["Month"], TIMES, columns=("10y", "20y (real)")), "unknown-heading", "column 4"),
        ([["Scenario", "3m", "1y", "20y"], [1, 0.03, 0.04, 0.05]], "missing-column", "Month"),
        ([row[2:] for row in RATES], "unclear-direction", "whole number of years"),
        (np.multiply(RATES, 100).tolist(), "percent-sign-missing", None),
        ([["<!DOCTYPE html>"], ["<html>"]], "web-page", None),
        (
            wide(TIMES[1:], [1, 2, 3], "Year", [row[1:] for row in RATES]),
            "unclear-direction",
            "down the rows or across",
        ),
        (wide(TIMES, [1, 2, 3], "Scenario \\ Week"), "not-whole-months", "days or weeks"),
        (long(["Day"], TIMES), "not-whole-months", "days or weeks"),
        (long(["Month"], TIMES)[1:], "no-heading", None),
        ([TIMES], "no-figures", None),
    ],
)
def test_what_is_not_plain_is_refused_for_its_real_cause(tmp_path, rows, code, details):
    with refused(code, match=details):
        esg_xl.read(save(rows, tmp_path, "UST_20y"), step="monthly")


@pytest.mark.parametrize(
    "rows", [wide(TIMES, [17, 3, 250]), turned(wide(TIMES, [17, 3, 250], "Month"))]
)
def test_scenario_numbers_and_the_start_are_kept(tmp_path, rows):
    s = esg_xl.read(save([["As of 31 Dec 2025"], *rows], tmp_path, "UST_20y"), step="monthly")
    assert (s.numbers.tolist(), str(s.info.start)) == ([17, 3, 250], "2025-12")


def test_tables_of_one_set_must_list_the_same_scenarios_and_times(tmp_path):
    save(wide(TIMES, [4, 5, 9], "Scenario \\ Month"), tmp_path, "UST_20y")
    save(wide(TIMES, [4, 9, 5], rows=WEALTH), tmp_path, "US")
    with refused("other-scenarios", "line 3", match="has scenario 9 where .* scenario 5"):
        esg_xl.read(tmp_path)
    save(wide(TIMES, [4, 5, 9], "Scenario \\ Year", WEALTH), tmp_path, "US")
    with refused("other-times"):
        esg_xl.read(tmp_path)


@pytest.mark.parametrize("heading", [[], [TIMES[1:]], [TIMES[:-1]], [ENDS[1:]]])
def test_month_0_left_out(tmp_path, heading):
    rates = esg_xl.read(save(heading + [r[1:] for r in RATES], tmp_path, "UST_1y"), step="monthly")
    assert (rates.months.tolist(), rates.warnings[-1].code) == (TIMES[1:], "no-month-0")
    fund = esg_xl.read(save(heading + [r[1:] for r in WEALTH], tmp_path, "US"), step="monthly")
    assert (fund.months.tolist(), fund["US"].tolist()) == (TIMES, WEALTH)


def test_one_scenario_with_a_column_per_maturity(tmp_path):
    curves = [[0.03, 0.035, rate] for rate in RATES[0]]
    for rows in (
        [[0.25, 1, 20], *curves],
        turned(wide(TIMES, ["3m", "1y", "20y"], "Month", turned(curves))),
    ):
        s = esg_xl.read(save(rows, tmp_path, "sample"), step="monthly")
        assert (s.names, s["UST_20y"].tolist()) == (("UST_3m", "UST_1y", "UST_20y"), RATES[:1])


@pytest.mark.parametrize(
    ("stem", "rows", "name", "warned"),
    [
        *((stem, RATES, stem, "") for stem in ("fixed_rates", "money market", "USD", "UST_rates")),
        *((stem, RATES, "UST_20y", "") for stem in ("ust-20yr", "UST 20 Year_Q4", "UST_240m")),
        ("UST_1y", [["20-year Treasury yield"], *RATES], "UST_1y", "its title says UST_20y"),
        ("paths", [[*row, n] for n, row in enumerate(RATES)], "paths", "no label is read"),
        ("US_Q4", WEALTH, "US", ""),
        ("US_bonds", WEALTH, "US", "its name begins with US"),
        ("US", RATES, "US", "starts at 0.04,"),
        ("US", np.multiply(WEALTH, 100).tolist(), "US", "starts at 100,"),
    ],
)
def test_a_name_is_checked_against_the_figures(tmp_path, stem, rows, name, warned):
    s = esg_xl.read(save(rows, tmp_path, stem), step="monthly")
    assert (s.names, bool(s.warnings), warned in "".join(s.warnings)) == (
        (name,),
        bool(warned),
        True,
    )
    assert esg_xl.read(tmp_path, step="monthly").names == (name,)


def test_what_pandas_and_numpy_write_by_default(tmp_path):
    s = esg_xl.generate(202512, years=1, scenarios=4, series="UST_20y")
    frame, path = pd.DataFrame(s["UST_20y"]), tmp_path / "UST_20y.csv"
    for write in (
        frame.to_csv,
        frame.T.to_csv,
        s.to_frame().to_csv,
        frame.rename_axis(index="scenario", columns="month").stack().rename("rate").to_csv,
        lambda path: np.savetxt(path, frame),
        lambda path: np.savetxt(path, frame, delimiter=",", header=",".join(map(str, TIMES))),
    ):
        write(path)
        assert (esg_xl.read(path, step="monthly")["UST_20y"] == s["UST_20y"]).all()
    frame.to_excel(tmp_path / "UST_20y.xlsx")
    assert_allclose(esg_xl.read(tmp_path / "UST_20y.xlsx", step="monthly")["UST_20y"], frame)


def test_a_workbook_with_notes_and_a_folder_of_workbooks(tmp_path):
    tabs = {"Notes": [["Seed", 5], ["Paths", 3]], "ust 20y": RATES, "US": WEALTH, "Gold": WEALTH}
    s = esg_xl.read(save_tabs(tabs, tmp_path / "set.xlsm"), step="monthly")
    assert (s.names, "the tab Notes" in s.notes[0]) == (("UST_20y", "US", "Gold"), True)
    save(RATES, tmp_path, "UST_20y", "xlsx")
    save(WEALTH, tmp_path, "US", "xlsx")
    assert esg_xl.read(tmp_path, step="monthly").names == ("UST_20y", "US")


def test_a_formula_with_no_saved_value(tmp_path):
    path = save([RATES[0], [*RATES[1][:-1], "=L2"], RATES[2]], tmp_path, "UST_20y", "xlsx")
    with refused("formula-not-calculated", "row 2, column 13"):
        esg_xl.read(path, step="monthly")


@pytest.mark.parametrize("files", ["separate", "parquet"])
def test_a_zipped_folder(tmp_path, files):
    s = esg_xl.generate(202512, years=1, numbers="7,3")
    s.write(tmp_path / "base", files=files)
    zipped = shutil.make_archive(tmp_path / "sent", "zip", tmp_path, "base")
    back = esg_xl.read(zipped)
    assert (back.numbers.tolist(), back.warnings) == ([7, 3], ())
    assert esg_xl.compare(back, s).attrs["ok"]


def test_a_zip_is_named_in_messages_and_leads_nowhere_else(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "set.zip", "w") as archive:
        archive.writestr("UST_1y.csv", "0.04,0.05\n0.04,0.03\n")
        archive.writestr("../INT.csv", "1,1.1\n1,1.2\n")
        archive.writestr("US.csv", "1,1.1\n1,#N/A\n")
    with pytest.raises(esg_xl.InputError) as error:
        esg_xl.read(path, step="annual")
    assert error.value.field == f"{path}, file US.csv, line 2, column 2"
    assert not (Path(tempfile.gettempdir()) / "INT.csv").exists()

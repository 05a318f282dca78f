"""Two month-ends, in the tables that people make of them."""

import datetime as dt
import re
import zipfile

import pytest

import esg_xl
from esg_xl.core.months import Month
from esg_xl.files.imports.rates.tables import read_rate_file
from esg_xl.jobs.history_import import import_history
from tests.files.table_files import KINDS, save, save_tabs, turned

DAYS = ["2026-10-30", "2026-11-30"]
RATES = [[4.15, 4.59, 5.24], [4.12, 4.55, 5.21]]
TERMS = ["3 Mo", "3 Yr", "20 Yr"]
EXPECTED = {
    Month(2026, 10): (0.0415, None, None, None, 0.0459, None, None, None, 0.0524, None),
    Month(2026, 11): (0.0412, None, None, None, 0.0455, None, None, None, 0.0521, None),
}


def table(heads=("Date",), dates=DAYS, terms=TERMS, rates=RATES):
    dates = [date if isinstance(date, tuple) else (date,) for date in dates]
    return [[*heads, *terms], *([*date, *row] for date, row in zip(dates, rates, strict=True))]


def stacked(head, terms):
    rows = [[day, term, RATES[i][j]] for i, day in enumerate(DAYS) for j, term in enumerate(terms)]
    return [["date", head, "value"], *rows]


READ = {
    **{
        head: table([head])
        for head in ("Valuation Date", "As of", "AsOfDate", "Month End", "Period", "Index", "")
    },
    "months": table(terms=[3, 36, 240]),
    "years": table(terms=[0.25, 3, 20]),
    "short": table(terms=["3M", "UST_3y", "20-Year CMT (%)"]),
    "R": table(["", "Date"], list(enumerate(DAYS, 1)), ["X3.Mo", "X3.Yr", "X20.Yr"]),
    "R, years": table(terms=["X0.25", "X3", "X20"]),
    "units above": [["", "Months", "Years", ""], *table(terms=[3, 3, 20])],
    "units below": [["Date", 3, 3, 20], ["", "months", "years", "years"], *table()[1:]],
    "pandas": table([""], terms=[0.25, 3.0, 20.0]),
    "basis points": [["Yields in basis points"], *table(rates=[[415, 459, 524], [412, 455, 521]])],
    "units row": [table()[0], ["", "%", "%", "%"], *table()[1:]],
    "titles": [["Prepared by", "Corporate Actuarial"], ["Nominal, not real"], [], *table()],
    "Oct-26": table(["Month"], ["Oct-26", "Nov-26"]),
    "Excel's Oct 2026": table(["Month"], [dt.date(2026, 10, 1), dt.date(2026, 11, 1)]),
    "said month-end": [["Month-end rates"], *table(dates=["2026-10", "2026-11"])],
    "calendar ends": table(dates=["2026-10-31", "2026-11-30"]),
    "year and month": table(["Year", "Month"], [(2026, "Oct"), (2026, "November")]),
    "with day": table(["Year", "Month", "Day"], [(2026, 10, 30), (2026, 11, 30)]),
    "month and date": table(["Month", "Date"], [(202610, DAYS[0]), (202611, DAYS[1])]),
    "download date": table(["Download date", "Date"], [("2026-12-04", day) for day in DAYS]),
    "beside real": table(terms=[*TERMS, "20 Yr (TIPS)"], rates=[[*row, 2.9] for row in RATES]),
    "grouped": [
        ["", "Nominal", "", "", "Real"],
        *table(terms=[*TERMS, "20 Yr"], rates=[[*row, 2.9] for row in RATES]),
    ],
    "above real": [*table(), [], ["Real yields"], *table(terms=[5, 7, 20], rates=[[2, 2, 2]] * 2)],
    "side by side": [
        ["DATE", "DGS3MO", "DGS3", "", "DATE", "DGS20"],
        [DAYS[0], 4.15, 4.59, "", DAYS[1], 5.21],
        [DAYS[1], 4.12, 4.55, "", DAYS[0], 5.24],
    ],
    "dates across": turned(table(["Maturity"])),
    "dates across, months": [["Treasury"], *turned(table(["Term (months)"], terms=[3, 36, 240]))],
    "stacked": stacked("maturity", [3, 36, 240]),
    "stacked, FRED": stacked("series_id", ["DGS3MO", "DGS3", "DGS20"]),
}


@pytest.mark.parametrize("layout", READ)
def test_every_arrangement_gives_the_same_months(tmp_path, layout):
    for kind in KINDS:
        path = save(READ[layout], tmp_path, "rates", kind)
        result = import_history([path], tmp_path / f"from-{kind}.csv")
        assert {month: result.rows[month] for month in result.added} == EXPECTED, kind
        assert len(result.warnings()) == (layout == "above real"), kind


LONG = {"terms": ["10 Yr", "20 Yr"], "rates": [[4.92, 5.24], [4.9, 5.21]]}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        *(([[title], *table(**LONG)], "real") for title in ("TIPS", "Inflation-indexed yields")),
        ([["Daily Treasury Real Yield Curve"], [], *turned(table(**LONG))], "real"),
        (table(terms=["Real 10y", "Real 20y"], rates=LONG["rates"]), "real"),
        (table(terms=["TC_10YEAR", "TC_20YEAR"], rates=LONG["rates"]), "real"),
        (table(terms=LONG["terms"], rates=[[2.7, 2.95]] * 2), "real"),
        (table(dates=["2021-11-30", "2021-12-31"], terms=["20y"], rates=[[-0.7], [-0.6]]), "real"),
        (stacked("symbol", ["DFII5", "DFII10", "DFII20"]), "real"),
        ([["Real yields"], *table(terms=[2, 20], rates=LONG["rates"]) * 2], "reword 'Real yields'"),
        ([["Monthly averages"], *table(["Month"], [202610, 202611])], "averages"),
        ([["Aggregation", "Average"], *table(terms=["DGS3MO", "DGS3", "DGS20"])], "averages"),
        (table(terms=["3m (avg)", "3y avg", "Mean 20y"]), "averages"),
        (table(rates=[[0.0415238, 0.0459143, 0.0524095]] * 2), "averages"),
        (table(["Year"], [2024, 2025]), "yearly averages"),
        (table(["Date", "Type"], [(day, "Real") for day in DAYS]), "reword 'Real'"),
        (table(terms=["FII5", "FII10", "FII20"]), "real"),
        ([["Government of Canada bond yields"], *table()], "other rates"),
        (table(["realtime_start", "date"], [(d, d) for d in DAYS], "abc"), "no heading with"),
        ([["Zero-coupon yields"], *table()], "spot"),
        (table(terms=["3m swap", "3y swap", "20y swap"]), "swap"),
        (table(terms=["DTB3", "DTB6", "TB3MS"]), "bill"),
        (table(terms=[4, 8, 16]), "months or years"),
        (table(terms=[6, 1, 20]), "months or years"),
        (table(["Month", "Date"], [(202611, DAYS[0]), (202612, DAYS[1])]), "row 2: its 'Month'"),
        (table(["Year", "Month", "Date"], [(2026, 9, day) for day in DAYS]), "row 2: its 'Date'"),
        (table(["Month"], ["2026-10-15", "2026-11-16"]), "stop on 2026-11-16"),
        (table(["Month end", "Quote date"], [(d, d[:8] + "16") for d in DAYS]), "stop on"),
        (table(["Month"], [10, 11]), "no column of years"),
        (table(terms="abc"), "no heading with Treasury maturities"),
        (table([], [(), ()]), "no column of dates"),
        (table(rates=[RATES[0], [4.12, 4.55, "=D2"]]), "row 3, column D: .*(formula|not a number)"),
    ],
)
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_what_is_not_a_month_end_par_yield_is_refused_by_name(tmp_path, rows, words, kind):
    with pytest.raises(esg_xl.InputError) as error:
        import_history([save(rows, tmp_path, "rates", kind)], tmp_path / "history.csv")
    assert re.search(words, str(error.value).replace(str(tmp_path), ""))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (table(["Month"], [202610, 202611], rates=[[4.1524, 4.5914, 5.2409]] * 2), "more decimals"),
        (table(rates=[[4.152, 4.591, 5.241]] * 2), "more decimals"),
        (table(dates=["2026-11-30"], terms=["20y"], rates=[[2.95]]), "real (TIPS)"),
        ([*table(), ["Note: averages of business days"]], "it says 'Note: averages"),
        (
            table(["Date"], ["2025-09-30", "2025-10-31", "2025-12-31"], ["20y"], [[4.7]] * 3),
            "as averages would",
        ),
    ],
)
def test_what_is_doubtful_is_taken_with_a_warning(tmp_path, rows, words):
    result = import_history([save(rows, tmp_path, "rates")], tmp_path / "history.csv")
    assert words in " ".join(result.warnings())


def test_nominal_yields_at_the_maturities_of_real_ones(tmp_path):
    rows = table(
        dates=["2025-12-31"], terms=[5, 7, 10, 20, 30], rates=[[3.73, 3.94, 4.18, 4.79, 4.84]]
    )
    assert import_history([save(rows, tmp_path, "r")], tmp_path / "h.csv").unchanged


def test_quarters_stand_for_their_last_month(tmp_path):
    for rows in (
        table(["Quarter"], ["2026Q4", "Q1 2027"]),
        table(["Year", "Quarter"], [(2026, 4), (2027, "Q1")]),
    ):
        (found,) = read_rate_file(save(rows, tmp_path, "rates"))
        assert list(found.rows) == [Month(2026, 12), Month(2027, 3)]


def test_other_rates_beside_ours_are_passed_over_aloud(tmp_path):
    tabs = save_tabs({"TIPS": table(**LONG), "Curve": table()}, tmp_path / "rates.xlsx")
    with zipfile.ZipFile(tmp_path / "fred.zip", "w") as archive:
        archive.write(tabs, "rates.xlsx")
        archive.writestr("monthly.csv", "observation_date,GS20\n2026-10-01,5.1\n")
    (found,) = read_rate_file(tmp_path / "fred.zip")
    assert found.rows == EXPECTED
    assert ["tab TIPS" in found.notices[0], "monthly.csv" in found.notices[1]] == [True, True]


def test_wildcards_are_expanded_as_windows_does_not(cli, tmp_path):
    folder = tmp_path / "rates [2026]"
    folder.mkdir()
    for i in (0, 1):
        save(table(dates=DAYS[i : i + 1], rates=RATES[i : i + 1]), folder, f"rates{i}")
    assert not cli("mrp", 202611, "--formula", "academy", "--history", folder / "rates?.csv").err
    command = (
        "history",
        "import",
        folder / "rates*.csv",
        "--out",
        folder / "rates_all.csv",
        "--json",
    )
    assert cli(*command).json["added"] == ["2026-10", "2026-11"]
    assert cli(*command).json["unchanged"] == ["2026-10", "2026-11"]
    assert cli("curve", 202512, "--history", folder / "*.xml", code=2).error.code == "no-such-file"


def test_the_history_tab_goes_by_its_heading_even_where_that_is_not_whole(tmp_path):
    rows = [[2026, month, 1, *rates[::-1]] for month, rates in zip((10, 11), RATES, strict=True)]
    tab = [["Averages before 1962"], [], [], ["", "", "Curve", *TERMS[::-1]], *rows]
    (found,) = read_rate_file(save_tabs({"Historical Curves": tab}, tmp_path / "old.xlsm"))
    assert found.rows == EXPECTED


def test_what_r_writes_with_write_table(tmp_path):
    rows = [f'"{i}" "{day}" {" ".join(map(str, RATES[i - 1]))}' for i, day in enumerate(DAYS, 1)]
    (tmp_path / "r.txt").write_text("\n".join(['"Date" "X3.Mo" "X3.Yr" "X20.Yr"', *rows, ""]))
    assert read_rate_file(tmp_path / "r.txt")[0].rows == EXPECTED

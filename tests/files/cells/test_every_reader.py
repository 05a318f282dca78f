"""One table of cells, run through the readers of scenarios, rates, results and runs.

Each cell goes through every reader whose files can hold a cell of its kind.
"""

import csv

import pytest

import esg_xl
from esg_xl.core.months import Month
from esg_xl.files.imports.rates.tables import read_rate_file
from esg_xl.files.imports.results.amounts import results_in
from esg_xl.files.tables.reading import read_tables
from esg_xl.jobs.runs_table import read_runs
from esg_xl.treasury.curves import LABELS
from tests.support import refused

MATURITIES = {
    **dict.fromkeys(["20y", "20 Yr", "20-Year CMT", "UST_20y", "240m", "240 months"], "20y"),
    **dict.fromkeys(["DGS20", "BC_20YEAR", "RIFLGFCY20_N.B", "H15T20Y Index"], "20y"),
    **dict.fromkeys(["7300D", "7305 days", "7200d", "7300", "ESG.USD.Yield(20)"], "20y"),
    **dict.fromkeys(["3m", "3 Mo", "0.25", "91D", "90 days", "91", "DGS3MO"], "3m"),
}
# What each refusal must say besides quoting the heading.
NOT_MATURITIES = {
    "USGG10YR Index": "on-the-run",
    "US10YT=RR": "on-the-run",
    "13 weeks": "weeks",
    "100D": "days",
    "ESG.EUR.Yield(20)": "US Treasury",
}
SCENARIO_LABELS = [
    *("{}", "S{}", "Scenario {}", "scen_00{}", "Trial {}", "Scenario no. {}"),
    *("SERT Scenario {}", "Scenario {} - term", "Scenario {}.csv", "Run 3 scenario {}"),
    *("2025Q4 Scenario {}", "Scenario {} (20 year term)", "Case {}", "{} - base", "res_{}.csv"),
]
SUMMARIES = [
    *("Total", "Grand total", "Subtotal", "TOTALS", "Sum", "Mean", "Average", "Median", "Max"),
    *("95th percentile", "Std dev", "StDev", "Standard deviation", "SD", "P95", "CTE 70", "VaR 99"),
]
NAMES = ["Down 1%", "Up 100bp", "Mean reversion up", "Max lapse", "Pop down", "Standard"]
MISSING = ["N/A", "n/a", "NA", "#N/A", "ND", ".", "-", "null", "NaN", ""]
# A cell, the file's delimiter, and the number.
FIGURES = [("4.25", ",", 4.25), ("4,25", ";", 4.25), ("4.25", "\t", 4.25), ("4,25", "\t", 4.25)]
AMOUNTS = [("1,080.50", ",", 1080.5), ("1.080,50", ";", 1080.5), ("1080,50", ";", 1080.5)]
# A heading, and 4.79% in its unit.
UNITS = [
    *((f"20y {unit}", "4.79") for unit in ("(%)", "%", "[%]", "(percent)", "pct", "in %")),
    *((f"20y {unit}", "479") for unit in ("(bp)", "bps", "(basis points)")),
    ("20y (decimal)", "0.0479"),
    ("20y", "4.79%"),
    ("20y (%)", "4.79%"),
]


@pytest.fixture
def write(tmp_path):
    def saved(rows, delimiter=","):
        with (tmp_path / "table.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
        return tmp_path / "table.csv"

    return saved


def by_scenario(labels):
    return [["Scenario \\ Year", 0, 1], *([label, 0.04, 0.05] for label in labels)]


def by_time(labels):
    rows = [[label, year, 0.04] for label in labels for year in (0, 1)]
    return [["Scenario", "Year", "20y"], *rows]


def by_column(labels):
    return [["Year \\ Scenario", *labels], [0, *[0.04] * len(labels)], [1, *[0.05] * len(labels)]]


SCENARIO_LAYOUTS = [by_scenario, by_time, by_column]


def reserves(labels):
    return [["Name", "Reserve"], *([label, 100.5 + 7 * i] for i, label in enumerate(labels))]


def read_results(path):
    return results_in(read_tables(path)[0])


def read_rates(path):
    (table,) = read_rate_file(path)
    return dict(zip(LABELS, table.rows[Month(2025, 12)], strict=True))


@pytest.mark.parametrize(("heading", "label"), MATURITIES.items())
def test_maturities(write, heading, label):
    scenarios = [["Scenario", "Year", heading], [1, 0, 0.0479], [1, 1, 0.05]]
    assert esg_xl.read(write(scenarios)).names == (f"UST_{label}",)
    assert read_rates(write([["Month", heading], ["2025-12", "4.79%"]]))[label] == 0.0479


@pytest.mark.parametrize(("heading", "cause"), NOT_MATURITIES.items())
def test_headings_that_only_look_like_maturities(write, heading, cause):
    scenarios = [["Scenario", "Year", "US", heading], [1, 0, 1, 0.04], [1, 1, 1.1, 0.05]]
    rates = [["Date", heading], ["2025-12-31", 4.79]]
    for read, rows in ((esg_xl.read, scenarios), (read_rate_file, rates)):
        with pytest.raises(esg_xl.InputError) as caught:
            read(write(rows))
        assert repr(heading) in caught.value.problem
        assert cause in caught.value.problem


@pytest.mark.parametrize("pattern", SCENARIO_LABELS)
def test_numbers_in_labels_overrule_the_row_order(write, pattern):
    numbers = [1, 10, 11, 2, 3]
    labels = [pattern.format(number) for number in numbers]
    for layout in SCENARIO_LAYOUTS:
        assert esg_xl.read(write(layout(labels))).numbers.tolist() == numbers
    rows = reserves(labels)
    if pattern == "{}":
        rows[0][0] = "Scenario"
    assert list(read_results(write(rows)).numbers) == numbers


@pytest.mark.parametrize("label", SUMMARIES)
def test_summaries(write, label):
    for layout in (*SCENARIO_LAYOUTS, reserves):
        read = read_results if layout is reserves else esg_xl.read
        with refused("summary-row", match=label):
            read(write(layout(["a", "b", "c", label])))


@pytest.mark.parametrize("label", [label for label in SUMMARIES if label[-1].isalpha()])
def test_a_summary_is_no_run(write, label):
    if label[0].isdigit():
        label = label.split()[-1]  # A name with a number, such as cte70, is likely to be a run's.
    rows = [["name", "start", "scenarios"], ["a", 202512, 5], ["b", 202512, 5], [label, "", 10]]
    with refused("summary-row", "row 4"):
        read_runs(write(rows))


@pytest.mark.parametrize("name", NAMES)
def test_names_that_are_no_summaries(write, name):
    for layout in SCENARIO_LAYOUTS:
        assert esg_xl.read(write(layout(["a", "b", name]))).numbers.tolist() == [1, 2, 3]
    assert len(read_results(write(reserves(["a", "b", name])))) == 3
    runs = read_runs(write([["name", "scenarios"], ["a", 5], [name, 5]]))
    assert [run.name for run in runs] == ["a", name]


@pytest.mark.parametrize("mark", MISSING)
def test_a_missing_value_is_never_zero_and_its_row_never_vanishes(write, mark):
    rates = read_rates(write([["Month", "1y", "20y"], ["2025-12", mark, "4.79%"]]))
    assert (rates["1y"], rates["20y"]) == (None, 0.0479)
    code = "not-a-number" if mark else "empty"
    with refused(code, "line 1, column 2"):
        esg_xl.read(write([[0.04, mark, 0.05], [0.04, 0.03, 0.02]]), step="annual")
    with refused("not-an-amount" if mark else "empty", "row 2"):
        read_results(write([["Scenario", "Reserve"], [1, mark], [2, 5.5], [3, 6.5]]))


@pytest.mark.parametrize(("cell", "delimiter", "number"), FIGURES)
def test_decimal_marks(write, cell, delimiter, number):
    scenarios = write([["Scenario \\ Year", 0, 1], [1, 1, cell], [2, 1, cell]], delimiter)
    assert esg_xl.read(scenarios)["table"][0, 1] == number
    assert read_rates(write([["Month", "20y"], ["2025-12", cell]], delimiter))["20y"] == 0.0425
    results = read_results(write([["Scenario", "Reserve"], [1, cell], [2, 7]], delimiter))
    assert results.columns["Reserve"].tolist() == [number, 7]
    (run,) = read_runs(write([["name", "mrp"], ["a", f"{cell}%"]], delimiter))
    assert run.flags["mrp"] == "4.25%"


@pytest.mark.parametrize(("cell", "delimiter", "number"), AMOUNTS)
def test_thousands_marks(write, cell, delimiter, number):
    scenarios = write([["Scenario \\ Year", 0, 1], [1, 900, cell], [2, 900, cell]], delimiter)
    assert esg_xl.read(scenarios)["table"][0, 1] == number
    results = read_results(write([["Scenario", "Reserve"], [1, cell], [2, 7]], delimiter))
    assert results.columns["Reserve"].tolist() == [number, 7]


@pytest.mark.parametrize("rest", ["080.50", "980.50", "980"])
def test_amounts_split_at_a_thousands_comma(write, rest):
    rows = [[number, 2, rest, 1, rest] for number in (1, 2, 3)]
    with refused("split-at-thousands", "line 2"):
        esg_xl.read(write([["Scenario", "Year 0", "Year 1"], *rows]))
    with refused("split-at-thousands", "row 2"):
        read_results(write([["Scenario", "Reserve", "Note"], *(row[:3] for row in rows)]))


@pytest.mark.parametrize(("heading", "cell"), UNITS)
def test_units(write, heading, cell):
    scenarios = [["Scenario", "Year", heading], [1, 0, cell], [1, 1, cell]]
    assert esg_xl.read(write(scenarios))["UST_20y"].tolist() == [[0.0479, 0.0479]]
    assert read_rates(write([["Month", heading], ["2025-12", cell]]))["20y"] == 0.0479

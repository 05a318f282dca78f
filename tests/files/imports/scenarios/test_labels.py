"""Scenario labels: numbers are kept, names count the rows, and the row order is never a guess."""

import pytest

import esg_xl
from tests.files.imports.scenarios.test_layouts import RATES, TIMES, WEALTH, long, wide
from tests.files.table_files import save, turned
from tests.support import codes, refused

CORNER = "Scenario \\ Month"
LAYOUTS = [
    lambda labels: wide(TIMES, labels, CORNER),
    lambda labels: turned(wide(TIMES, labels, "Month \\ Scenario")),
    lambda labels: long(["Month"], TIMES, labels),
]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    ("labels", "numbers", "warnings"),
    [
        (["Case 3", "Case 1", "Case 2"], [3, 1, 2], ["labels-read-as-numbers"]),
        (["Case 1", "Case 2", "Case 3"], [1, 2, 3], []),
        (["Scenario 1", "Base", "Scenario 3"], [1, 2, 3], []),
        (["Up 300", "Up 100", "Up 200"], [1, 2, 3], []),
        (["-1%", "0%", "1%"], [1, 2, 3], []),
        ([30001, 30002, 30003], [30001, 30002, 30003], []),
    ],
)
def test_labels_that_are_read(tmp_path, layout, labels, numbers, warnings):
    s = esg_xl.read(save(layout(labels), tmp_path, "UST_20y"))
    assert (s.numbers.tolist(), s["UST_20y"].tolist()) == (numbers, RATES)
    assert codes(s.warnings) == warnings


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize(
    "labels", [["Base", "Scenario 1", "Scenario 2"], ["Scenario 9", "Up", "Down"]]
)
def test_labels_that_number_only_some_scenarios(tmp_path, layout, labels):
    with refused("unclear-scenario-labels"):
        esg_xl.read(save(layout(labels), tmp_path, "UST_20y"))


@pytest.mark.parametrize("first", [2001, 30001, 202501])
def test_scenario_numbers_that_look_like_dates(tmp_path, first):
    numbers = [first, first + 1, first + 2]
    for rows in (wide(TIMES, numbers), turned(wide(TIMES, numbers, "Month"))):
        s = esg_xl.read(save(rows, tmp_path, "UST_20y"), step="monthly")
        assert (s.numbers.tolist(), s["UST_20y"].tolist()) == (numbers, RATES)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ([3, 1, 2], [1, 2, 3]),
        (["SERT Scenario 1", "SERT Scenario 2", "SERT Scenario 3"], ["Case 3", "Case 1", "Case 2"]),
        (["Down", "Base", "Up"], ["Base", "Down", "Up"]),
    ],
)
def test_tables_in_different_orders_are_not_matched_row_by_row(tmp_path, one, other):
    save(wide(TIMES, one, CORNER), tmp_path, "UST_20y")
    save(wide(TIMES, other, CORNER, WEALTH), tmp_path, "US")
    with refused("other-scenarios", "US.csv"):
        esg_xl.read(tmp_path)

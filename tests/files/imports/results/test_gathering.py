from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import esg_xl
from esg_xl.files.imports.results.amounts import results_in
from esg_xl.files.imports.results.assets import assets_in
from esg_xl.files.tables.reading import text_table
from tests.support import codes, refused

FIXTURES = Path(__file__).with_name("fixtures")


def assets(text, column=None):
    return assets_in(text_table(text, "a.csv"), column)


def results(text, *columns):
    found = results_in(text_table(text, "r.csv"), columns)
    return found.numbers, {name: column.tolist() for name, column in found.columns.items()}


@pytest.mark.parametrize("name", ["wide", "long", "across", "monthly"])
def test_every_shape_of_the_same_assets_gives_the_same_reserves(name):
    scenarios = esg_xl.generate(start=202512, years=2, scenarios=3)
    reserves = esg_xl.scenario_reserves(FIXTURES / f"{name}.csv", set=scenarios)
    assert reserves.round(2).to_dict() == {1: 118.57, 2: 71.71, 3: 146.70}
    assert reserves.attrs["warnings"] == []


def label_times(months, style):
    dates = pd.period_range("2025-09", periods=40, freq="M")[months].strftime("%m/%d/%Y")
    return {
        "Month": months,
        "Quarter": months // 3,
        "Year": (months / 12).round(4),
        "Date": dates,
        "Time": [f"Month {month}" for month in months],
    }[style]


@pytest.mark.parametrize("shape", ["long", "wide", "across"])
@pytest.mark.parametrize("style", ["Month", "Quarter", "Year", "Date", "Time"])
def test_segments_are_added_at_the_year_ends_in_any_shape_and_order(shape, style):
    random = np.random.default_rng(len(shape) * len(style))
    months = np.arange(0, 37, 3)
    numbers = [40, 7, 12, 9]
    cents = random.integers(-(10**7), 10**7, (2, len(numbers), len(months)))
    levels = [["Term", "UL"], numbers, label_times(months, style)]
    index = pd.MultiIndex.from_product(levels, names=["Segment", "Scenario", style])
    long = pd.Series(cents.ravel() / 100, index, name="Assets")
    if shape == "long":
        frame = long.sample(frac=1, random_state=1).reset_index()
    elif shape == "across":
        frame = long.unstack("Scenario").reset_index()
    else:
        prefix = f"{style} " if style in ("Month", "Quarter") else ""
        frame = long.unstack(style).add_prefix(prefix).reset_index()

    found = assets(frame.to_csv(index=False))
    by_number = dict(zip(found.amounts.numbers, found.by_scenario(), strict=True))
    expected = cents.sum(axis=0)[:, ::4] / 100
    np.testing.assert_allclose([by_number[number] for number in numbers], expected, atol=1e-8)
    assert {"segments-added", "year-ends-used"} <= set(codes(found.amounts.notices))


@pytest.mark.parametrize(
    "text",
    [
        "Scenario,Segment,Reserve\n7,Term,1\n9,Term,5\n9,UL,1\n7,ul,3\n",
        "Year,Block,Scenario,Reserve\n2025,1,7,1\n2025,1,9,5\n2025,2,9,1\n2025,2,7,3\n",
        "Results\n\nScenario,7,9\nReserve,4,6\n",
        ",Scenario 7,Scenario 9\nReserve,4,6\n",
        "Segment,Measure,7,9\nTerm,Reserve,1,5\nUL,Reserve,3,1\n",
        "Scenario;Segment;Reserve\n7;A;1,50\n7;B;2,50\n9;A;6\n9;B;0\n",
    ],
)
def test_results_by_segment_or_across(text):
    assert results(text) == ((7, 9), {"Reserve": [4, 6]})


def test_any_word_may_stand_before_scenarios_that_count_from_1():
    assert results("Item,1,2,3\nReserve,5,6,7\n") == ((1, 2, 3), {"Reserve": [5, 6, 7]})


def test_sensitivities_in_long_form_become_columns_and_are_not_added():
    text = "Scenario,Sensitivity,Reserve\n1,Base,5\n1,Up,7\n2,Base,6\n2,Up,9\n"
    assert results(text) == ((1, 2), {"Base": [5, 6], "Up": [7, 9]})
    assert results(text, "up") == ((1, 2), {"Up": [7, 9]})


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Trial,Scenario 1,Scenario 2\n1,5,6\n2,7,8\n", ["Scenario 1", "Scenario 2"]),
        ("Scenario,2024,2025\n1,5,6\n2,7,8\n", ["2024", "2025"]),
        ("Name,Run 1,Run 2\na,5,6\nb,7,8\n", ["Run 1", "Run 2"]),
    ],
)
def test_numbered_columns_beside_a_row_per_scenario_are_not_scenarios(text, names):
    assert results(text)[1] == dict(zip(names, [[5, 7], [6, 8]], strict=True))


def test_segments_are_added_before_the_cte_is_taken():
    # The segments offset each other, so the sum of their own CTEs would be 18.
    frame = pd.DataFrame({"Scenario": [*range(1, 11)] * 2, "Segment": ["A"] * 10 + ["B"] * 10})
    frame["Reserve"] = [*range(1, 11), *range(10, 0, -1)]
    found = esg_xl.cte(frame)
    assert found["cte"].to_dict() == {"Reserve": 11}
    assert codes(found.attrs["notes"]) == ["segments-added"]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("Scenario,Segment,R\n1,A,5\n1,B,6\n2,A,7\n", "row-missing", "scenario 2, segment B"),
        ("Scenario,Segment,R\n1,A,5\n1,B,6\n1,A,7\n", "repeated-scenario", "row 4: .* from row 2"),
        ("Scenario,Segment,R\n1,A,5\n1,B,6\n1,Total,11\n", "summary-row", "row 4, column B"),
        ("Scenario,Segment,R\n1,A,5\n1,B,6\n1,Company,11\n", "summary-row", "'Company'"),
        ("Scenario,Segment,R\n1,A,5\n1,,6\n", "empty", "row 3, column B"),
        ("Scenario,Segment,R\n1,A,5\n1,B,x\n", "not-an-amount", "row 3, column C"),
        ("Scenario,Segment,R\n1,A,5\n1,B,1,200\n", "value-without-heading", "row 3, column D"),
        ("Scenario,Segment,R\n1,A,5\n1,B,6\nMean,A,5\n", "summary-row", "row 4, column A"),
        ("Scenario,Group,R\n1,A,5\n1,B,6\n", "repeated-scenario", "headed Segment"),
        ("Scenario,1,2,3,Mean\nReserve,5,6,7,6\n", "summary-row", "row 1, column E"),
        ("Scenario,1,2,2\nReserve,5,6,7\n", "repeated-scenario", "row 1, column D"),
        ("Scenario,1,2,3\nReserve,5,,7\n", "empty", "row 2, column C"),
    ],
)
def test_results_that_would_be_miscounted_are_refused(text, code, message):
    with refused(code, match=message):
        results(text)


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("Scenario,Year,Assets\n1,0,9\n1,1,8\n2,0,9\n", "row-missing", "scenario 2, Year 1"),
        ("Scenario,Year,Assets\n1,1,9\n1,2,8\n", "not-yearly-assets", "must begin at year 0"),
        ("Scenario,Month,Assets\n1,0,9\n1,6,8\n1,18,7\n", "not-yearly-assets", "year 1 should be"),
        ("Scenario,Time,Assets\n1,0,9\n1,1,8\n", "unclear-time-unit", "column Time"),
        ("Scenario,Year,A,B\n1,0,9,1\n1,1,8,1\n", "several-columns", "A, B"),
        ("Monthly steps\nScenario,0,1,2\n1,9,8,7\n", "not-yearly-assets", "unit in each heading"),
    ],
)
def test_assets_with_unclear_or_missing_times_are_refused(text, code, message):
    with refused(code, match=message):
        assets(text)


def test_a_unit_is_taken_from_a_title_only_with_a_warning():
    table = "0,1,2,3,4\n1,9,8,7,6,5\n"
    from_title = assets(f"Time in quarters\nScenario,{table}")
    from_corner = assets(f"Scenario / Quarter,{table}")
    assert from_title.by_scenario().tolist() == from_corner.by_scenario().tolist() == [[9, 5]]
    assert "time-unit-assumed" in codes(from_title.amounts.notices)
    assert "time-unit-assumed" not in codes(from_corner.amounts.notices)
    with refused("not-yearly-assets", match="unit in each heading"):
        assets(f"Scenario ($M),{table}")


def test_the_assets_are_found_among_other_columns():
    text = "Scenario,Year,Claims,Assets,Net\n1,0,0,9,4\n1,1,3,8,2\n"
    assert assets(text).by_scenario().tolist() == [[9, 8]]
    assert assets(text, "net").by_scenario().tolist() == [[4, 2]]


def test_months_after_the_last_year_end_get_a_warning():
    found = assets("Scenario,Month 0,Month 12,Month 18\n1,9,8,-50\n")
    assert found.by_scenario().tolist() == [[9, 8]]
    assert "ends-within-a-year" in codes(found.amounts.notices)

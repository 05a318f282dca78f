"""The Reserves tab's formulas after a real recalculation, and the valuation's buttons."""

import math

import numpy as np
import pytest

import esg_xl
from esg_xl.analysis.tail import tail

FIGURES = "Reserves!C9:C13"


def column(values):
    return [[value] for value in values]


def figures(book, place=FIGURES):
    return [value for (value,) in book.grid(place)]


def test_the_cte_by_hand_and_against_the_commands(opened):
    book = opened("academy.xlsx")
    book["Reserves!C17"] = column(range(1, 11))
    # The tail is 8, 9 and 10: its variance is 1, and the CTE is 1 above the VaR.
    assert figures(book) == pytest.approx([10, 3, 9, math.sqrt(1.7 / 3), 8])

    random = np.random.default_rng(7)
    for count, level, worse in (
        (16, 0.7, "Larger"),
        (333, 0.98, "Smaller"),
        (10_000, 0.7, "Larger"),
    ):
        values = (random.normal(-5, 3, count).round(1) * 1e6).tolist()  # With ties, and negative.
        book["CteLevel"], book["WorseResults"] = level, worse
        book["Reserves!B17"] = [[3 * i + 1, value] for i, value in enumerate(values)]
        found = tail(np.array(values), level, smaller_is_worse=worse == "Smaller")
        expected = [count, found.size, found.cte, found.standard_error, found.var]
        assert figures(book) == pytest.approx(expected, rel=1e-10)


def test_what_the_commands_refuse_gives_no_figure(opened):
    book = opened("academy.xlsx")
    for rows, words in (
        ([[1, 5], [2, ""], [3, 7]], "Row 18 is blank"),
        ([[1, 5], [2, 6], [3, "1,234 "]], "Row 19 is blank or not a number"),
        ([[1, 5], [2, 6], [3, ""]], "Row 19 is blank"),
        ([[1, 5], [2, 6], [1, 7]], "repeated"),
        ([[1, 5], [2, 6], ["Total", 11]], "no scenario number"),
        ([["", value] for value in (1, 2, 3, 4, 5, 15)], "a total"),
    ):
        book["Reserves!B17"] = rows
        for down, row in enumerate(rows, 17):
            for letter in (letter for letter, cell in zip("BC", row, strict=True) if cell == ""):
                book.clear("Reserves", f"{letter}{down}")
        assert words in book["Reserves!C14"]
        assert figures(book) == ["#N/A"] * 5
    book["Reserves!C16"] = 4
    assert "heading is a number" in book["Reserves!C14"]


def test_the_exclusion_ratio(opened):
    book = opened("academy.xlsx")
    book["ExclusionReserves"] = column([100.2] * 11 + [160.2, 0, 160.2, 0])
    assert "each of the 16" in book["Reserves!G14"]
    book["Reserves!H32"] = 0
    assert (book["Reserves!H13"], book["Reserves!G14"]) == (
        "#N/A",
        "Give c as an amount above zero.",
    )
    book["ExclusionBenefits"] = 1000
    assert figures(book, "Reserves!H9:H13") == [100.2, 160.2, pytest.approx(0.06), 12, "Fails"]
    book["Reserves!H25"] = 170.2  # The baseline is the largest, so the ratio is negative.
    assert figures(book, "Reserves!H11:H13") == [pytest.approx(-0.01), 12, "Passes"]


def test_a_quarter_from_the_runs_to_the_movement(opened):
    book = opened()
    book["Years"], book["Runs!D9"], book["Runs!F11"] = 2, 50, "'100"
    assert "Nothing was written. Runs!F11" in book.press("Runs", "Generate all runs")
    book["Runs!F11"] = "'-100bp"
    assert "4 sets written" in book.press("Runs", "Generate all runs")
    assert "Written: base, up100, down100, exclusion" in book["LastRuns"]

    base = esg_xl.read(book.home / "runs/base")
    book["ReservesSet"] = "runs/base"
    assert "Reserves!M17: is empty" in book.press("Reserves", "Work them out from the assets")
    book["Reserves!M17"] = [[n, 100, -float(i), 5] for i, n in enumerate(base.numbers.tolist())]
    assert "50 scenario reserves" in book.press("Reserves", "Work them out from the assets")
    expected = 100 + np.arange(50) / (1 + 1.05 * base["UST_1y"][0, 0])
    found = book.grid("Reserves!J17:K66")
    assert found == pytest.approx(np.column_stack([base.numbers, expected]))
    assert (book["Reserves!K11"], book["Reserves!J15"]) == (pytest.approx(expected[35:].mean()), "")
    book["Reserves!O20"] = -99
    assert "have changed" in book["Reserves!J15"]

    book["Reserves!C17"] = column(range(50))  # No scenario numbers, and a first result of 0.
    assert "report on the tail.html" in book.press("Reserves", "Save a report on the tail")
    book["FirstSet"], book["SecondSet"] = "runs/up100", "runs/base"
    assert "starting curve" in book.press("Results", "Explain the movement")
    assert (book.home / "runs/up100/report on the movement.html").stat().st_size > 10_000
    headings, first, *_ = book.grid("ResultTests")
    assert 80 < first[headings.index("Whole change")] < 100

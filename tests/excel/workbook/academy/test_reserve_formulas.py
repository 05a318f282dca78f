"""The formulas of the reserve tabs after a real recalculation, and a whole quarter's buttons."""

import math

import numpy as np
import pytest

import esg_xl
from esg_xl.analysis.tail import tail

TEST = "Exclusion Test"
CALCULATE = ("Scenario Reserves", "Calculate the scenario reserves")


def column(values):
    return [[value] for value in values]


def figures(book, place):
    return [value for (value,) in book.grid(place)]


def first_level(book):
    """The count, the CTE, its standard error, the value at risk and the size of the tail."""
    return figures(book, "Reserves!C9:C10") + figures(book, "Reserves!C13:C15")


def test_the_cte_by_hand_and_against_the_commands(opened):
    book = opened("academy.xlsx")
    book["Reserves!C25"] = column(range(1, 11))
    # The tail is 8, 9 and 10: its variance is 1, and the CTE is 1 above the VaR.
    assert first_level(book) == pytest.approx([10, 9, math.sqrt(1.7 / 3), 8, 3])
    assert book.grid("Reserves!B16:C16") == [["CTE 98", 10]]

    random = np.random.default_rng(7)
    for count, level, worse in (
        (16, 0.7, "Larger"),
        (333, 0.98, "Smaller"),
        (10_000, 0.7, "Larger"),
    ):
        values = (random.normal(-5, 3, count).round(1) * 1e6).tolist()  # With ties, and negative.
        book["CteLevel"], book["WorseResults"] = level, worse
        book["Reserves!B25"] = [[3 * i + 1, value] for i, value in enumerate(values)]
        found = tail(np.array(values), level, smaller_is_worse=worse == "Smaller")
        expected = [count, found.cte, found.standard_error, found.var, found.size]
        assert first_level(book) == pytest.approx(expected, rel=1e-10)
    assert book["Reserves!C16"] == pytest.approx(np.mean(sorted(values)[-200:]))


def test_the_movement_from_last_quarter(opened):
    book = opened("academy.xlsx")
    book["Reserves!B25"] = [[n, n, 2 * n] for n in range(1, 101)]
    assert book.grid("Reserves!C11:D12") == [["", ""], ["", 85.5]]
    book["Reserves!G25"] = [[n, n / 2, 2 * n + 1] for n in range(100, 0, -1)]
    # CTE 70 is the mean of 71 to 100, and CTE 98 is that of 99 and 100.
    assert book.grid("Reserves!C10:D11") == [[85.5, 171], [42.75, -1]]
    assert book.grid("Reserves!C16:D17") == [[99.5, 199], [49.75, -1]]
    assert book["Reserves!G18"] == ""
    book["Reserves!G25"] = 101
    assert "different scenario numbers" in book["Reserves!G18"]
    book["Reserves!H24"] = [["Second result", "Reserve"]]
    assert "different orders" in book["Reserves!G18"]
    book["Reserves!H30"] = "n/a"
    assert book["Reserves!C11"] == "#N/A"
    book.clear("Reserves", "C4")
    assert book["Reserves!C16"] == ""


def test_what_the_commands_refuse_gives_no_figure(opened):
    book = opened("academy.xlsx")
    for rows, words in (
        ([[1, 5], [2, ""], [3, 7]], "Row 26 is blank"),
        ([[1, 5], [2, 6], [3, "1,234 "]], "Row 27 is blank or not a number"),
        ([[1, 5], [2, 6], [3, ""]], "Row 27 is blank"),
        ([[1, 5], [2, 6], [1, 7]], "repeated"),
        ([[1, 5], [2, 6], ["Total", 11]], "no scenario number"),
        ([["", value] for value in (1, 2, 3, 4, 5, 15)], "a total"),
    ):
        book["Reserves!B25"] = rows
        for down, row in enumerate(rows, 25):
            for letter in (letter for letter, cell in zip("BC", row, strict=True) if cell == ""):
                book.clear("Reserves", f"{letter}{down}")
        assert words in book["Reserves!C22"]
        assert first_level(book) == ["#N/A"] * 5
    book["Reserves!C24"] = 4
    assert "heading is a number" in book["Reserves!C22"]


def test_the_exclusion_ratio_and_the_phase_in(opened):
    book = opened("academy.xlsx")
    answer = f"{TEST}!H12:H17"
    book["ExclusionReserves"] = column([100.2] * 11 + [160.2, 0, 160.2, 0])
    assert "each of the 16" in book[f"{TEST}!G18"]
    book[f"{TEST}!C27"] = 0
    assert (book[f"{TEST}!H17"], book[f"{TEST}!G18"][:7]) == ("#N/A", "Enter c")
    book["ExclusionBenefits"] = 1000
    assert figures(book, answer) == [100.2, 160.2, 12, "Unchanged", pytest.approx(0.06), "Fails"]
    book[f"{TEST}!C20"] = 170.2  # The baseline is the largest, so the ratio is negative.
    assert figures(book, answer)[2:] == [12, "Unchanged", pytest.approx(-0.01), "Passes"]

    # On VM-22, scenario 9 with other mortality is one of the 47 that may give b.
    book["ExclusionReserves"], book["ExclusionBenefits"] = column([1000] * 16), 1100
    book["ExclusionLowered"] = column([990] * 16)
    assert "choose VM-22" in book[f"{TEST}!G18"]
    book["ExclusionBasis"] = "VM-22"
    assert "all three columns" in book[f"{TEST}!G18"]
    book["ExclusionRaised"] = column([1010] * 8 + [1048] + [1010] * 7)
    assert figures(book, answer) == [1000, 1048, 9, "Raised", pytest.approx(48 / 1100), "Passes"]

    book["Phase-in!C8"] = [[1250, 500], [1180, 100], [1000, 136]]
    reported = {202603: 1085, 202612: 1130, 202712: 1190, 202812: 1250, 203106: 1250}
    for date, expected in (reported | dict.fromkeys((202512, 202613, 46112), "#N/A")).items():
        book["PhaseInDate"] = date
        assert book["Phase-in!C12"] == expected
    book["PhaseInDate"] = 202601
    assert book["Phase-in!D12"] == 535
    book.clear("Phase-in", "D10")
    assert (book["Phase-in!C12"], book["Phase-in!D12"]) == (1075, "#N/A")


def test_a_quarter_from_the_runs_to_the_movement(opened):
    book = opened()
    book["Years"], book["Runs!D9"], book["Runs!F11"] = 2, 50, "'100"
    assert "Nothing was written. Runs!F11" in book.press("Runs", "Generate all runs")
    book["Runs!F11"], book["Runs!L10"] = "'-100bp", -0.2
    assert "4 sets" in book.press("Runs", "Generate all runs")
    assert "Written: base, up100, down100, exclusion" in book["LastRuns"]

    base = esg_xl.read(book.home / "runs/base")
    book["ReservesSet"] = "runs/base"
    book["Assets!B8"] = [[n, 100, -float(i), 5] for i, n in enumerate(base.numbers.tolist())]
    assert "50 scenario reserves" in book.press(*CALCULATE)
    expected = 100 + np.arange(50) / (1 + 1.05 * base["UST_1y"][0, 0])
    found = book.grid("Scenario Reserves!B25:C74")
    assert found == pytest.approx(np.column_stack([base.numbers, expected]))
    assert book["Scenario Reserves!C14"] == pytest.approx(expected[35:].mean())
    for place, changed, was in (("Assets!D11", -99, -3), ("ReservesBasis", "VM-21", "VM-20")):
        assert book["Scenario Reserves!E9"] == ""
        book[place] = changed
        assert "have changed" in book["Scenario Reserves!E9"]
        book[place] = was

    book["FirstSet"], book["SecondSet"] = "runs/up100", "runs/base"
    assert "starting curve" in book.press("Results", "Explain the movement")
    assert (book.home / "runs/up100/report on the movement.html").stat().st_size > 10_000
    headings, _title, first, *_ = book.grid("ResultTests")
    assert 80 < first[headings.index("Total change")] < 100
    equity = [row for row in book.grid("ResultTests") if row[0]][-1]
    assert equity[headings.index("Total change")] == pytest.approx(-20, abs=0.01)

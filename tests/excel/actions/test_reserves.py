"""The buttons of the reserve tabs, in today's workbook and in one with a single Reserves tab."""

import numpy as np
import pytest

import esg_xl
from esg_xl.excel.build.carry import starting_point
from esg_xl.excel.workbook.button_table import buttons_of
from tests.excel.saved import edited
from tests.releases.record import RELEASES

OLD = RELEASES / "0.2.0/academy.xlsx"
ASSETS = [[1, 1000, 600, 150, -80], [2, 1000, 700, 400, 120]]
VM_21 = {
    "ReservesBasis": "VM-21",
    "CashValue": 950,
    "PretaxIMR": 5,
    "Assets!B8": ASSETS,
    "Earned Rates!B8": [[number, 0.04, 0.045, 0.05] for number in (1, 2)],
}
VM_21_RESERVES = np.array([[1, 1065.1053], [2, 950]])


def column(values):
    return [[value] for value in values]


@pytest.mark.parametrize("basis", ["VM-21", "VM-22"])
def test_the_worked_example_needs_no_set(in_memory, basis):
    book = in_memory().type_in(VM_21 | {"ReservesBasis": basis})
    assert "Warning" not in book.press("work_out_reserves")
    assert book.filled("ScenarioReserves") == pytest.approx(VM_21_RESERVES, abs=5e-5)
    assert f"{basis} " in book["ScenarioReservesOf"]
    assert book.grid("ReservesInputsUsed")[:4] == [[basis], [None], [950], [5]]


def test_assets_in_long_form_from_a_file(in_memory, tmp_path):
    rows = [f"{n},{year},{amount}" for n, *path in ASSETS for year, amount in enumerate(path)]
    (tmp_path / "assets.csv").write_text("\n".join(["Scenario,Year,Assets", *rows, ""]))
    book = in_memory().type_in(VM_21 | {"AssetsFile": "assets.csv"})
    assert book.press("work_out_reserves").startswith("Assets!C3 ")
    book.clear("Assets", "B8:F9")
    book.press("work_out_reserves")
    assert book.filled("ScenarioReserves") == pytest.approx(VM_21_RESERVES, abs=5e-5)


@pytest.mark.parametrize(
    ("typed", "place"),
    [
        ({"CashValue": None}, "Scenario Reserves!C6"),
        ({"PretaxIMR": "some"}, "Scenario Reserves!C7"),
        ({"Earned Rates!D9": 4.5}, "Earned Rates!B9:"),
        ({"Earned Rates!B8": [[None] * 4] * 2}, "Earned Rates!B8"),
        ({"Assets!D9": "n/a"}, "Assets!D9"),
        ({"Assets!B10008": [[3, 1000]]}, "Assets!B10008"),
    ],
)
def test_a_refusal_names_its_cell_and_leaves_no_reserves(in_memory, typed, place):
    book = in_memory().type_in(VM_21 | {"ScenarioReserves": [[1, 99]]}).type_in(typed)
    assert book.press("work_out_reserves").startswith(place)
    assert book.filled("ScenarioReserves") == []


def test_vm_20_warns_of_the_other_bases_inputs(in_memory, tmp_path):
    esg_xl.generate(scenarios=2, years=3).write(tmp_path / "scenarios")
    said = in_memory().type_in(VM_21 | {"ReservesBasis": "VM-20"}).press("work_out_reserves")
    warnings = [line for line in said.splitlines() if line.startswith("Warning")]
    for words in ("Scenario Reserves!C6", "Scenario Reserves!C7", "Earned Rates tab"):
        assert any(words in line for line in warnings)


def test_the_exclusion_report(in_memory, tmp_path):
    typed = {"ExclusionReserves": column([1000] * 15 + [1022]), "ExclusionBenefits": 1100}
    book = in_memory().type_in(typed)
    book.press("save_exclusion_report")
    assert "2.00" in (tmp_path / "report on the exclusion test.html").read_text("utf-8")
    book["ExclusionLowered"] = column([1048] + [990] * 15)
    assert book.press("save_exclusion_report").startswith("Exclusion Test!D12:D27")
    book["ExclusionBasis"] = "VM-22"
    assert book.press("save_exclusion_report").startswith("Exclusion Test!E12 ")
    book["ExclusionRaised"] = column([1010] * 16)
    book.press("save_exclusion_report")
    assert "4.3636%" in (tmp_path / "report on the exclusion test (2).html").read_text("utf-8")


def test_the_tail_report_has_both_levels_and_the_movement(in_memory, tmp_path):
    esg_xl.generate(scenarios=100, years=1).write(tmp_path / "scenarios")
    book = in_memory().type_in({"Reserves!B25": [[n, n] for n in range(1, 101)]})
    book.type_in({"Reserves!G25": [[n, n / 2] for n in range(1, 101)], "SecondCteLevel": 0.8})
    assert "Warning" not in book.press("save_tail_report")
    page = (tmp_path / "scenarios/report on the tail.html").read_text("utf-8")
    assert all(figure in page for figure in ("85.50", "42.75", "90.50", "45.25"))


def test_a_workbook_with_one_reserves_tab_works_as_it_is(in_memory, tmp_path):
    scenarios = esg_xl.generate(scenarios=2, years=3)
    scenarios.write(tmp_path / "base")
    typed = {"ReservesSet": "base", "Reserves!M17": ASSETS, "Reserves!C17": [[5], [7]]}
    book = in_memory(OLD).type_in(typed)
    assert "renamed" not in book.press("work_out_reserves")
    discount = np.prod(1 + 1.05 * scenarios["UST_1y"][0, [0, 12, 24]])
    assert book.filled("ScenarioReserves")[0][1] == pytest.approx(1000 + 80 / discount, abs=1e-2)
    assert "report on the tail.html" in book.press("save_tail_report")
    assert "too old to have the Convert tab" in book.press("convert")
    assert {button.tab for button in buttons_of("academy", 2)} <= book.tabs.keys()


def test_its_pasted_results_are_carried_to_the_new_tabs(tmp_path):
    typed = {"Reserves!C17": 5, "Reserves!H25": 7.5, "Reserves!N17": 100, "ReservesSet": "base"}
    start = starting_point(None, edited(OLD, tmp_path / "old.xlsx", typed))
    carried = start.contents
    assert (carried["PastedResults"][1], carried["PastedAssets"][1]) == ([None, 5], [None, 100])
    assert (carried["ExclusionReserves"][8], carried["ReservesSet"]) == ([7.5], [["base"]])
    assert "tabs-left-behind" not in [note.code for note in start.notes]

import openpyxl
import pytest

import esg_xl
from esg_xl.files.imports.results.opening import open_table
from tests.support import ROOT, codes, refused

RELEASED_WORKBOOK = ROOT / "tests/releases/fixtures/0.2.0/academy.xlsx"
RESERVES = [4700 + 17 * n for n in range(1, 17)]
RESERVES[1], RESERVES[8] = 5712, 5000


@pytest.fixture(scope="module", params=["0.2.0", "today"])
def workbook(request, built, tmp_path_factory):
    """Our workbook with every table of reserves filled. The other tabs go, for speed."""
    book = openpyxl.load_workbook(
        RELEASED_WORKBOOK if request.param == "0.2.0" else built("academy.xlsx")
    )

    filled_tabs = set()

    def paste(name, rows, down=0):
        [(tab, address)] = book.defined_names[name].destinations
        filled_tabs.add(tab)
        corner = book[tab][address.split(":")[0]]
        for i, row in enumerate(rows, down):
            for j, value in enumerate(row):
                corner.offset(i, j).value = value

    paste("PastedResults", [[n, 100 * n, None, None] for n in range(1, 11)], down=1)
    paste("ExclusionReserves", [[reserve] for reserve in RESERVES])
    paste("ScenarioReserves", [[1, 7], [2, 9]])
    paste("PastedAssets", [[7, 100, 40, 0], [9, 100, 105, 110]], down=1)
    if request.param == "today":
        paste("ExclusionLowered", [[reserve - 50] for reserve in RESERVES])
        paste("ExclusionRaised", [[reserve + 50] for reserve in RESERVES])
        paste("EarlierResults", [[n, 90 * n] for n in range(1, 11)], down=1)
        paste("PastedEarnedRates", [[7, 0.05, 0.05], [9, 0.05, 0.1]], down=1)
    for sheet in book.worksheets[1:]:
        if sheet.title not in filled_tabs:
            book.remove(sheet)
    path = tmp_path_factory.mktemp("reserves") / "ESG.xlsx"
    book.save(path)
    return path


def test_each_command_reads_its_own_table(cli, workbook):
    result = cli("cte", workbook, "--tab", "Reserves", "--json")
    assert {name: figures["cte"] for name, figures in result.json.items()} == {"Reserve": 900}
    assert "block-of-reserves-tab" in result.codes
    assert esg_xl.cte(workbook, column="Scenario reserve", level=0)["cte"].tolist() == [8]

    test = esg_xl.exclusion_ratio(workbook, tab="reserves", benefits=10_000)
    assert (test["ratio"], test["scenario"], test.attrs["warnings"]) == (0.0712, 2, [])
    assert codes(test.attrs["notes"]) == ["block-of-reserves-tab"]

    scenarios = esg_xl.generate(start=202512, years=2, numbers=[7, 9])
    reserves = esg_xl.scenario_reserves(workbook, tab="Reserves", set=scenarios)
    assert reserves.to_dict() == {7: 100, 9: 0}
    with refused("overwrites-input"):
        esg_xl.scenario_reserves(workbook, set=scenarios, out=workbook, overwrite=True)


@pytest.mark.parametrize("workbook", ["today"], indirect=True)
def test_the_tables_of_the_other_bases_and_of_last_quarter(workbook):
    assert esg_xl.cte(workbook, against=workbook)["change"].tolist() == [90]
    assert esg_xl.cte(workbook, tab="Scenario Reserves", level=0)["cte"].tolist() == [8]

    test = esg_xl.exclusion_ratio(workbook, basis="vm-22", benefits=10_000)
    assert (test["ratio"], test["scenario"], test["column"]) == (0.0762, 2, "Raised")

    inputs = {"basis": "vm-21", "earned_rates": workbook, "cash_value": 0}
    reserves = esg_xl.scenario_reserves(workbook, tab="Assets", **inputs)
    assert reserves.to_dict() == pytest.approx({7: 100, 9: 100 - 110 / 1.05 / 1.1})


def test_an_empty_block_is_refused_by_its_first_cell():
    with refused("empty", "tab Reserves, row 17, column H"):
        esg_xl.exclusion_ratio(RELEASED_WORKBOOK, benefits=1)


@pytest.mark.parametrize(
    ("line", "count", "limit"),
    [
        ("1\n", 3_000_000, "2,000,000"),
        ("1," * 3000 + "1\n", 2, "2,000"),
        ("1," * 999 + "1\n", 20_001, "20,000,000"),
    ],
    ids=["rows", "columns", "cells"],
)
def test_a_file_past_a_limit_is_refused(tmp_path, line, count, limit):
    (tmp_path / "r.csv").write_text(line * count)
    with refused("too-large", "r.csv", match=f"is {limit}\\."):
        open_table(tmp_path / "r.csv")


def test_a_million_results_are_within_the_limits(tmp_path):
    (tmp_path / "r.csv").write_text("Reserve\r\n" + "1\r\n" * 1_000_000, newline="")
    assert open_table(tmp_path / "r.csv").head(2) == [["Reserve"], ["1"]]

import openpyxl
import pandas as pd
import pytest

import esg_xl
from tests.support import codes, refused

RESERVES = dict.fromkeys(range(16, 0, -1), "900") | {9: '"$1,000"', 3: '"1,600.00"'}


@pytest.fixture
def path(tmp_path):
    rows = "".join(f"{number},{reserve},5\n" for number, reserve in RESERVES.items())
    (tmp_path / "r.csv").write_text(f"In millions\n\nScenario,Reserve,Other\n{rows}")
    return tmp_path / "r.csv"


def test_it_passes_only_under_the_limit(cli, path):
    command = ("exclusion-ratio", path, "--column", "reserve", "--benefits")
    result = cli(*command, "$12,000", "--json")
    assert [result.json[key] for key in ("ratio", "scenario", "passes")] == [0.05, 3, True]
    assert "'millions'. The benefits must be in the same unit" in result.err
    assert "is 6.00%. The test fails" in cli(*command, 10_000, code=1).out
    assert "is 5.9999999" in cli(*command, "10000.0001").out
    cli(*command, 12_000, "--limit", "4.5%", code=1)


def test_one_column_must_be_named(cli, path):
    assert "Reserve, Other" in cli("exclusion-ratio", path, "--benefits", 1, code=2).err


@pytest.mark.parametrize(
    ("results", "message"),
    [
        ([1] * 17, "has 17 values"),
        (dict.fromkeys(set(range(1, 17)) - {9}, 1), "lacks scenario 9"),
        (dict.fromkeys(range(2, 18), 1), "is for scenario 17"),
    ],
)
def test_it_takes_just_the_sixteen(results, message):
    with refused("exclusion-needs-16", "results", match=message):
        esg_xl.exclusion_ratio(results, benefits=100)


# The ratio is (5,712 - 5,000) / 10,000. Sorted as text, scenario 2 is in row 9.
FAILING = {n: 4700 + 17 * n for n in sorted(range(1, 17), key=str)} | {2: 5712, 9: 5000}


@pytest.mark.parametrize(
    ("label", "notices"),
    [
        ("SERT Scenario {}", []),
        ("Scenario {} - term", []),
        ("Scenario {}.csv", []),
        ("Run 3, scenario {}", []),
        ("Case {}", ["scenario-column-assumed"]),
        ("2025Q4_res_{}.csv", ["scenario-column-assumed"]),
    ],
)
def test_rows_sorted_by_name_go_by_the_numbers_in_their_names(tmp_path, label, notices):
    reserves = pd.Series({label.format(n): reserve for n, reserve in FAILING.items()}, name="Res")
    frame = reserves.rename_axis("Name").reset_index()
    frame.to_csv(tmp_path / "r.csv", index=False)
    for results in (tmp_path / "r.csv", frame, reserves, reserves.to_dict()):
        test = esg_xl.exclusion_ratio(results, benefits=10_000)
        assert (test["ratio"], test["scenario"], test["passes"]) == (0.0712, 2, False)
        assert codes(test.attrs["warnings"]) == notices


@pytest.mark.parametrize(
    "labels",
    [
        {"SERT": list(FAILING)},
        {"Name": ["Base" if n == 9 else f"Case {n}" for n in FAILING]},
        {"ID": range(1, 17), "Name": [f"Case {n}" for n in FAILING]},
    ],
)
def test_rows_are_not_counted_against_their_labels(labels):
    frame = pd.DataFrame(labels | {"Res": FAILING.values()})
    with refused("unclear-scenario-labels", "results", match="not in row order"):
        esg_xl.exclusion_ratio(frame, benefits=10_000, column="Res")


def test_it_says_which_reserve_it_takes(cli, path):
    assert "adjusted deterministic reserve" in " ".join(
        cli("exclusion-ratio", "--help").out.split()
    )
    test = esg_xl.exclusion_ratio({"Scenario reserve": [1] * 16}, benefits=100)
    assert codes(test.attrs["warnings"]) == ["scenario-reserves-in-exclusion-test"]


def forty_eight(**changes):
    frame = pd.DataFrame(990, pd.RangeIndex(1, 17, name="Scenario"), ["Less", "Same", "More"])
    frame.loc[9, "Same"] = 1000
    for column, (scenario, reserve) in changes.items():
        frame.loc[scenario, column] = reserve
    return frame


@pytest.mark.parametrize(("column", "scenario"), [("Less", 3), ("Same", 16), ("More", 9)])
def test_vm_22_takes_the_largest_of_the_other_47(column, scenario):
    wide = forty_eight(**{column: (scenario, 1048)})
    long = wide.rename_axis(columns="Mortality").stack().rename("Reserve").reset_index()
    for results in (wide, long):
        test = esg_xl.exclusion_ratio(results, benefits=1100, basis="vm-22", column="same")
        assert test["ratio"] == pytest.approx(0.04364, abs=5e-6)
        assert (test["scenario"], test["column"], test["passes"]) == (scenario, column, True)


def test_vm_22_needs_three_columns_and_the_unchanged_one():
    def take(results, **inputs):
        return esg_xl.exclusion_ratio(results, benefits=1000, basis="vm-22", **inputs)

    for names in (["Down 1%", "Base", "Up 1%"], ["-1%", "0%", "+1%"]):
        assert take(forty_eight().set_axis(names, axis=1))["ratio"] == -0.01
    with refused("missing-input", "column"):
        take(forty_eight())
    with refused("exclusion-needs-48"):
        take(forty_eight()[["Same"]])
    with refused("bad-limit", "limit"):
        take(forty_eight(), column="Same", limit="7%")
    with refused("not-a-choice", "basis"):
        esg_xl.exclusion_ratio(forty_eight(), benefits=1, basis="vm-21")


def test_the_page_has_every_result_and_is_written_for_a_failure_too(cli, tmp_path, path):
    frame = forty_eight(More=(4, 1100))
    frame.to_csv(tmp_path / "48.csv")
    command = ("exclusion-ratio", tmp_path / "48.csv", "--basis", "vm-22", "--column", "Same")
    cli(*command, "--benefits", 1000, "--out", tmp_path / "p.xlsx", code=1)
    rows = list(openpyxl.load_workbook(tmp_path / "p.xlsx")["Summary"].values)
    assert [list(row[1:4]) for row in rows if isinstance(row[0], int)] == frame.values.tolist()
    assert {1000, 1100, 0.1, 0.06} <= {row[1] for row in rows}

    esg_xl.exclusion_ratio(path, benefits=12_000, column="Reserve", out=tmp_path / "p.html")
    page = (tmp_path / "p.html").read_text("utf-8")
    assert page.count(">900.00<") == 14
    assert all(text in page for text in ("VM-20 6.A.2", "1,600.00", "12,000.00", "5.0000%"))

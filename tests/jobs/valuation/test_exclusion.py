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

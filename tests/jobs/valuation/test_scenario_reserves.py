import numpy as np
import openpyxl
import pytest

import esg_xl
from tests.support import codes, contents, make_set, refused

RUN = {"start": 202512, "years": 2, "numbers": [30, 7]}
ASSETS = [[100, 20, -30, -80], [100, -10, 5, 40]]


def by_hand():
    rates = esg_xl.generate(**RUN)["UST_1y"]
    a, b = 1 + 1.05 * rates[:, [0, 12, 24]]
    return {30: 100 + 80 / a.prod(), 7: 100 + 10 / b[0]}


@pytest.mark.parametrize("flags", [{}, {"step": "annual"}, {"rates": "spot"}, {"years": 5}])
def test_the_reserve_is_the_same_however_the_set_is_written(flags):
    found = esg_xl.scenario_reserves(ASSETS, set=esg_xl.generate(**RUN | flags))
    assert found.to_dict() == pytest.approx(by_hand(), rel=1e-12)
    assert ("par-yield-from-spot" in codes(found.attrs["notes"])) == ("rates" in flags)


@pytest.mark.parametrize("name", ["r.csv", "r.xlsx"])
def test_its_file_feeds_cte(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    esg_xl.generate(**RUN).write("set", digits=12)
    (tmp_path / "a.csv").write_text("Scenario,0,1,2,3\n7,100,(10),5,40\n30,$100,20,-30,-80\n")
    result = cli("scenario-reserves", "a.csv", "--set", "set", "--out", name)
    assert ("not converted from bond-equivalent" in result.out, result.err) == (True, "")
    assert "The rates are from the set set, which starts in 2025-12." in result.out
    if name == "r.xlsx":
        assert "2025-12" in openpyxl.load_workbook(name)["About"]["A2"].value
    found = cli("cte", name, "--level", 0, "--set", "set", "--json").json["reserve"]
    assert {row["scenario"]: row["value"] for row in found["tail"]} == pytest.approx(by_hand())

    before = contents(tmp_path)
    for out in ("a.csv", "set/US.csv", "r.txt"):
        cli("scenario-reserves", "a.csv", "--set", "set", "--out", out, "--overwrite", code=2)
    cli("scenario-reserves", "a.csv", "--set", "set", "--out", name, code=2)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("scenarios", "code", "message"),
    [
        (
            make_set({"UST_1y": np.zeros((2, 13))}),
            "set-too-short",
            "ends at month 12.*needs.* month 24",
        ),
        (make_set({"UST_1y": np.zeros((2, 3))}, step=24), "month-not-in-set", "has no month 12"),
        (make_set({"UST_20y": np.zeros((2, 25))}), "missing-series", "has no UST_1y"),
        (make_set({"UST_1y": np.zeros((2, 25))}, rates="spot"), "missing-series", "has no UST_6m"),
    ],
)
def test_a_set_without_the_rates_is_refused(scenarios, code, message):
    with refused(code, "set", match=message):
        esg_xl.scenario_reserves(ASSETS, set=scenarios)


def test_a_first_column_that_is_not_year_0_is_noticed():
    scenarios = esg_xl.generate(**RUN)
    with refused("assets-start-differs", match="begins with 2026, but the set starts in 2025-12"):
        esg_xl.scenario_reserves({2026: [9, 8], 2027: [7, 6]}, set=scenarios)
    found = esg_xl.scenario_reserves([[9, 7], [8, 6]], set=scenarios)
    assert found.attrs["warnings"][-1].code == "starting-assets-differ"


@pytest.mark.parametrize(
    ("assets", "expected"),
    [
        ({0: [-100, -100], 1: [-79, -78]}, ["signs-may-be-reversed"]),
        ({"Deficiency 0": [0, 0], "Deficiency 1": [7, -8]}, ["signs-may-be-reversed"]),
        ({"9/30/2025": [9, 9], "9/30/2026": [7, 6]}, ["assets-start-differs"]),
        ({"12/31/2025": [0, 0], "12/31/2026": [-7, -6]}, []),
    ],
)
def test_doubtful_assets_get_a_warning(assets, expected):
    found = esg_xl.scenario_reserves({"Scenario": [30, 7]} | assets, set=esg_xl.generate(**RUN))
    assert codes(found.attrs["warnings"]) == expected
    assert found.attrs["start"] == "2025-12"


def test_an_exclusion_set_gets_a_warning():
    scenarios = esg_xl.generate(start=202512, years=1, exclusion_test=True)
    assets = {"Scenario": range(1, 17), 0: [100] * 16, 1: [50] * 16}
    [notice] = esg_xl.scenario_reserves(assets, set=scenarios).attrs["warnings"]
    assert notice.code == "scenario-reserves-in-exclusion-test"
    assert "adjusted deterministic reserves" in notice


def test_assets_sorted_by_name_are_discounted_on_their_own_scenarios():
    columns = {year: [row[year] for row in reversed(ASSETS)] for year in range(4)}
    assets = {"File": ["Term scenario 7.csv", "Term scenario 30.csv"]} | columns
    found = esg_xl.scenario_reserves(assets, set=esg_xl.generate(**RUN))
    assert found.to_dict() == pytest.approx(by_hand(), rel=1e-12)

import numpy as np
import openpyxl
import pandas as pd
import pytest

import esg_xl
from tests.support import codes, contents, refused

ASSETS = {"Scenario": [3, 8], 0: [1000, 1000], 1: [600, 700], 2: [150, 400], 3: [-80, 120]}
RATES = [[0.04, 0.045, 0.05]] * 2


def reserves(rates, assets=ASSETS, **inputs):
    inputs = {"basis": "vm-21", "cash_value": 0, "pimr": 5} | inputs
    return esg_xl.scenario_reserves(assets, earned_rates=rates, **inputs)


@pytest.mark.parametrize("basis", ["vm-21", "VM-22"])
def test_the_worked_example(cli, tmp_path, monkeypatch, basis):
    monkeypatch.chdir(tmp_path)
    pd.DataFrame(ASSETS).to_csv("a.csv", index=False)
    (tmp_path / "i.csv").write_text("Scenario,1,2,3\n8,4%,4.5%,5%\n3,0.04,0.045,0.05\n")
    command = ("scenario-reserves", "a.csv", "--basis", basis, "--earned-rates", "i.csv")
    result = cli(*command, "--cash-value", "$950", "--pimr", 5, "--out", "r.xlsx", "--json")
    assert result.json["reserves"] == pytest.approx({"3": 1065.1053, "8": 950}, abs=5e-5)
    assert (result.json["at_cash_value"], result.codes) == (1, [])
    assert f"{basis.upper()} 4.B" in openpyxl.load_workbook("r.xlsx")["About"]["A3"].value

    before = contents(tmp_path)
    assert cli(*command, "--out", "i.csv", "--overwrite", code=2).error.code == "overwrites-input"
    assert contents(tmp_path) == before
    assert cli(*command, "--out", "r.csv").codes == ["no-cash-value", "no-pimr"]


@pytest.mark.parametrize(
    "text",
    [
        "Scenario,Year 1,Year 2,Year 3,Year 4\n3,4%,4.5%,5%,9%\n8,4%,4.5%,5%,9%\n",
        "Year,8,3\n1,4%,4%\n2,4.5%,4.5%\n3,5%,5%\n",
        "Scenario;1;2;3\n3;4%;4,5%;5%\n8;0,04;0,045;0,05\n",
        "Earned rates (%)\nScenario,1,2,3\n3,4,4.5,5\n8,4,4.5,5\n",
        "Scenario,Year,Assets,NAER\n"
        + "".join(f"{n},0,9,\n{n},1,9,.04\n{n},2,9,.045\n{n},3,9,.05\n" for n in (3, 8)),
    ],
)
def test_earned_rates_in_any_shape(tmp_path, text):
    (tmp_path / "i.csv").write_text(text)
    found = reserves(tmp_path / "i.csv")
    assert found.to_dict() == pytest.approx({3: 1065.1053, 8: 889.8420}, abs=5e-5)
    assert found.attrs["warnings"] == []


def test_each_scenario_is_discounted_at_its_own_rates():
    random = np.random.default_rng(2)
    assets = pd.DataFrame(random.normal(0, 100, (30, 6)), range(101, 131))
    assets[0] = 100
    rates = pd.DataFrame(random.uniform(-0.01, 0.09, (30, 5)), assets.index, range(1, 6))
    found = reserves(rates.sample(frac=1, random_state=3), assets, cash_value=140, pimr=-7)
    for number, row in assets.iterrows():
        discounted = [-row[t] / (1 + rates.loc[number, :t]).prod() for t in range(1, 6)]
        assert found[number] == pytest.approx(max(140, 107 + max(discounted)))
    assert 0 < (found == 140).sum() < 30


@pytest.mark.parametrize(
    ("rates", "code"),
    [
        (None, "missing-input"),
        ([[4, 4.5, 5]] * 2, "percent-sign-missing"),
        ([[0.04, 0.045]] * 2, "earned-rates-too-short"),
        (RATES[:1], "wrong-number-of-rows"),
        (pd.DataFrame(RATES), "not-yearly-rates"),
        (pd.DataFrame(RATES, [3, 9], [1, 2, 3]), "earned-rates-missing"),
        (pd.DataFrame(RATES, [3, 8], ["Month 12", "Month 13", "Month 24"]), "not-yearly-rates"),
        ({"Scenario": [3, 3], "Segment": ["A", "B"], 1: [0.04, 0.05]}, "not-yearly-rates"),
    ],
)
def test_rates_that_do_not_fit_are_refused(rates, code):
    with refused(code, "earned_rates"):
        reserves(rates)


def test_calendar_years_must_line_up():
    assets = pd.DataFrame([[100, -104]], [1], [2025, 2026])
    assert reserves(pd.DataFrame([[0.04]], [1], [2026]), assets).tolist() == [pytest.approx(195)]
    with refused("earned-rates-start-differs"):
        reserves(pd.DataFrame([[0.03, 0.04]], [1], [2025, 2026]), assets)


@pytest.mark.parametrize("given", [{"earned_rates": RATES}, {"cash_value": 0}, {"pimr": 5}])
def test_vm_20_refuses_the_inputs_of_the_other_bases(given):
    with refused("not-for-this-basis", next(iter(given))):
        esg_xl.scenario_reserves(ASSETS, **given)


def test_other_inputs():
    with refused("missing-input", "set"):
        esg_xl.scenario_reserves(ASSETS)
    with refused("out-of-range", "cash_value"):
        reserves(RATES, cash_value=-1)
    assert codes(reserves(RATES).attrs["warnings"]) == ["row-order-assumed"]

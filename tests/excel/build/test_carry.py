"""esg-xl workbook --from, on one of our own workbooks."""

import openpyxl

from tests.excel.saved import edited
from tests.support import contents

SMALL = {"ScenarioChoice": "First N", "FirstN": 7, "Years": 2}


def test_workbook_from_carries_everything_and_overwrites_nothing(cli, built, tmp_path):
    typed = SMALL | {"Suffix": "x", "p_Beta1": 0.006, "MrpOverride": "Yes", "p_Tau1": 0.05}
    typed |= {"Historical Curves!L800": 0.03, "Historical Curves!L887": 0.0532}
    old = edited(built("academy.xlsx"), tmp_path / "old.xlsx", typed | {"Scenario Subsets!G9": 5})
    exists = cli("workbook", old, code=2)
    assert (exists.error.code, "--overwrite" in exists.err) == ("file-exists", True)
    itself = cli("workbook", old, "--from", old, "--overwrite", code=2).error
    assert (itself.code, itself.field) == ("output-is-input", "from")
    cli("workbook", tmp_path / "new.xlsm", "--from", old)
    for name in ("old.xlsx", "new.xlsm"):
        cli("run", tmp_path / name, "--out", tmp_path / name[:3])
    assert contents(tmp_path / "new") == contents(tmp_path / "old")
    new = openpyxl.load_workbook(tmp_path / "new.xlsm", data_only=True, read_only=True)
    assert (new["Historical Curves"]["L887"].value, new["Scenario Subsets"]["G6"].value) == (
        0.0532,
        5,
    )
    assert new["Scenario Generator"]["C17"].value == 0.05


def test_workbook_from_keeps_the_years_of_a_user_scenario(cli, built, tmp_path):
    typed = {"EquityScenario": "Large stocks only", "Scenarios!E17": -0.5, "Years": "not yet"}
    cli(
        "workbook",
        tmp_path / "new.xlsx",
        "--from",
        edited(built("fsm.xlsx"), tmp_path / "old.xlsx", typed),
    )
    new = openpyxl.load_workbook(tmp_path / "new.xlsx", read_only=True)
    assert (new["Scenarios"]["E17"].value, new["ModelInput"]["F9"].value) == (-0.5, "not yet")

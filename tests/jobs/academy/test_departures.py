import json

import pytest

import esg_xl
from tests.support import codes

SUBSET = {"years": 1, "subset": 50, "series": "US,UST_1y"}
PLANNED = "year,month,3m,6m,1y,2y,3y,5y,7y,10y,20y,30y\n2026,12" + ",0.05" * 10 + "\n"


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"start": 202509}, ["list-not-picked"]),
        ({"start": 202512, "mrp": "6%"}, ["own-mrp"]),
        ({"start": 202512, "set": {"Beta1": 0.05}}, ["parameter-changed:Beta1"]),
        ({"start": 202512, "shift": "1%"}, ["shifted-curve"]),
    ],
)
def test_the_same_values_have_the_same_departures_by_either_route(change, expected):
    esg_xl.generate(202512, **SUBSET).write("base")
    based = esg_xl.generate(like="base", **change)
    listed = esg_xl.generate(**SUBSET, subsets_file="base/ScenarioSubsets_202512_.txt", **change)
    assert (based["UST_1y"] == listed["UST_1y"]).all()
    assert codes(based.departures) == codes(listed.departures) == expected


def test_a_month_of_ranking_holds_for_its_own_start():
    base = esg_xl.generate(202512, **SUBSET, pick_at=201403)
    assert codes(base.departures) == []
    assert codes(esg_xl.generate(like=base, shift="1%").departures) == ["shifted-curve"]
    assert codes(esg_xl.generate(202509, like=base).departures) == ["list-not-picked"]


def test_a_rolled_subset_of_0_2_0_verifies_without_that_departure(tmp_path):
    esg_xl.generate(202509, like=esg_xl.generate(202512, **SUBSET)).write("rolled")
    path = tmp_path / "rolled/manifest.json"
    manifest = json.loads(path.read_text())
    del manifest["codes"]
    path.write_text(
        json.dumps(manifest | {"format_version": 2, "version": "0.2.0", "departures": []})
    )
    assert esg_xl.verify("rolled", regenerate=True).problems == ()


@pytest.mark.parametrize("command", ["generate --scenarios 1", "fsm --iterations 1 --inflation 3%"])
def test_a_run_from_a_month_that_has_not_ended(cli, command, tmp_path, monkeypatch):
    (tmp_path / "own.csv").write_text(PLANNED)
    run = [*command.split(), "--start", 202612, "--history", "own.csv", "--years", 1, "--out"]
    assert "month-not-ended" in cli(*run, "planned").codes
    assert "month-not-ended" in codes(esg_xl.read("planned").departures)

    # The set stays a plan once the month is over, but a new run from the same rates is not one.
    monkeypatch.setenv("ESG_XL_TODAY", "2027-01-04")
    cli("verify", "planned", "--regenerate")
    cli(run[0], "--like", "planned", "--years", 2, "--out", "longer")
    assert "month-not-ended" in codes(esg_xl.read("longer").departures)
    assert "month-not-ended" not in cli(*run, "ended").codes
    assert "month-not-ended" not in codes(esg_xl.read("ended").departures)


def test_a_run_from_2026_notes_goes_once(cli):
    run = ("generate", "--years", 1, "--scenarios", 1, "--start")
    first = cli(*run, 202601, "--json", "--out", "new")
    assert first.codes == ["goes-is-prescribed"]
    assert first.err.startswith("Note: From 2026, VM-20, VM-21 and VM-22")
    assert (first.json["warnings"], first.json["notes"]) == ([], first.notices)
    assert cli("stats", "new").codes == cli("verify", "new").codes == []
    assert cli(*run, 202512, "--out", "old").codes == []
    assert cli("generate", "--like", "new", "--shift", "1%", "--out", "up").codes == first.codes

    in_python = esg_xl.generate(202601, years=1, scenarios=1)
    assert (in_python.warnings, codes(in_python.notes)) == ((), first.codes)

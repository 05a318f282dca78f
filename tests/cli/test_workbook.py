import esg_xl
from tests.excel.saved import edited
from tests.made_up_goes import made_up_goes


def test_run_makes_the_sets_of_the_runs_tab(built, cli, tmp_path):
    saved = edited(built("academy.xlsx"), tmp_path / "ESG.xlsx", {"Years": 1, "Runs!D9": 50})
    found = cli("run", saved, "--runs", "--out", tmp_path / "runs", "--json").json
    assert [run["name"] for run in found["runs"]] == ["base", "up100", "down100", "exclusion"]
    assert len(esg_xl.read(tmp_path / "runs/up100").numbers) == 50


def test_run_converts_the_file_on_the_convert_tab(built, cli, tmp_path):
    made_up_goes(scenarios=10).write(tmp_path / "GOES_123125.zip")
    typed = {"ConvertSource": "GOES_123125.zip"}
    saved = edited(built("academy.xlsx"), tmp_path / "ESG.xlsx", typed)
    cli("run", saved, "--convert")
    converted = esg_xl.read(tmp_path / "converted")
    assert (len(converted.names), len(converted.numbers)) == (19, 10)
    assert cli("run", saved, "--convert", "--runs", code=2).error.code == "conflicting-inputs"

"""What users wrote against, or stored with, any release still works."""

import pytest

import esg_xl
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.files.parameter_file import read_parameters
from esg_xl.jobs.models import model_kind
from tests.files.imports.rates.samples import OCTOBER
from tests.releases.record import MODELS, RELEASES, surface

pytestmark = pytest.mark.parametrize("release", sorted(RELEASES.iterdir()), ids=lambda r: r.name)


def test_the_public_surface_only_grows(release, built):
    now = set(surface({model: built(f"{model}.xlsx") for model in MODELS}))
    assert set((release / "surface.txt").read_text().splitlines()) - now == set()


@pytest.mark.parametrize("model", MODELS)
def test_sets_parameters_and_workbooks_open(release, model):
    assert esg_xl.verify(release / model, regenerate=True).problems == ()
    assert esg_xl.compare(release / model, release / model / "AAA scenarios.xml", 0).attrs["ok"]
    stored = read_parameters(release / f"{model}.toml", model_kind(model).parameters)
    in_workbook = read_request(SavedBook(release / f"{model}.xlsx")).source.settings.parameters
    assert stored
    assert stored.items() <= in_workbook.items()


def test_the_other_files_open(release):
    assert tuple(esg_xl.curve(202610, history=release / "history.csv").values()) == OCTOBER
    for name in ("scenarios.parquet", "scenarios.xlsx"):
        assert esg_xl.compare(release / name, release / "academy").attrs["ok"]


def test_every_set_remakes_from_its_manifest_alone(cli, release, tmp_path):
    manifests = sorted(release.glob("*/manifest*.json"))
    assert manifests
    for i, manifest in enumerate(manifests):
        command = "fsm" if manifest.parent.name == "fsm" else "generate"
        assert "Reproduced: all" in cli(command, "--like", manifest, "--out", tmp_path / str(i)).out


def test_every_stored_set_verifies(release):
    for manifest in release.rglob("manifest*.json"):
        assert esg_xl.verify(manifest).problems == ()
        assert len(esg_xl.read(manifest).numbers)

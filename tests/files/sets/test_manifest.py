"""A manifest's sentences have codes, so that a later release can reword them."""

import json
import shutil

import pytest

import esg_xl
from esg_xl.files.sets.earlier_manifests import earlier_departures, earlier_warnings
from esg_xl.files.sets.manifest import read_manifest
from esg_xl.jobs import models, verify
from tests.releases.record import RELEASES
from tests.support import codes

TYPED_CURVE = "1%,1%,1%,2%,2%,2%,3%,3%,3%,3%"
INPUTS = {"rng": "philox", "mrp": "5%", "set": {"US.B": 0.5}, "curve": TYPED_CURVE, "shift": "1bp"}
CODES = ["philox", "own-mrp", "parameter-changed:US.B", "own-curve", "shifted-curve"]


@pytest.fixture
def stored(tmp_path):
    esg_xl.generate(202512, years=1, scenarios=2, **INPUTS).write(tmp_path / "set")
    return tmp_path / "set"


def edit(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text())
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def as_format_2(manifest):
    del manifest["codes"]
    manifest.update(format_version=2, version="0.2.0")


@pytest.fixture
def reworded(monkeypatch):
    """Stands in for a later release, in which every departure has other words."""
    today = models.departures_of

    def later(run):
        return [departure.reworded("Other words.") for departure in today(run)]

    monkeypatch.setattr(models, "departures_of", later)
    monkeypatch.setattr(verify, "departures_of", later)


def test_a_manifest_reads_back_as_it_was_written(stored):
    manifest = read_manifest(stored / "manifest.json")
    assert json.loads(json.dumps(manifest.to_json())) == json.loads(
        (stored / "manifest.json").read_text()
    )
    assert codes(manifest.info.departures) == CODES
    origins = manifest.info.run.origins
    assert origins.is_curve_typed
    assert origins.is_mrp_typed


def test_a_manifest_without_codes_gets_them_from_its_sentences(stored):
    edit(stored, as_format_2)
    assert codes(read_manifest(stored / "manifest.json").info.departures) == CODES


@pytest.mark.parametrize(
    ("sentence", "code"),
    [
        (
            "The subset in a.txt is not the one that the picker gives for these inputs.",
            "list-not-picked",
        ),
        ("The starting curve is not the history's 2025-12.", "own-curve"),
        ("The history differs from the built-in one in 2025-10.", "changed-history"),
        (
            "MONEY.Beta0 is 0.083333, not 0.08333. esg-xl 0.1.0 had these defaults wrong.",
            "wrong-defaults",
        ),
        ("Correl.US.INT is 0.5; the default is 0.63.", "parameter-changed:Correl.US.INT"),
        (
            "Large and small stocks follow the user's scenario: -50.00% in year 1.",
            "equity-scenario",
        ),
    ],
)
def test_the_departures_of_earlier_releases(sentence, code):
    assert codes(earlier_departures([sentence])) == [code]


def test_an_earlier_warning_of_an_edited_file_keeps_its_meaning():
    sentence = "US.csv has changed since its manifest was written."
    assert codes(earlier_warnings([sentence])) == ["file-changed"]


@pytest.mark.parametrize("name", ["0.1.0/academy", "0.1.0/fsm", "0.2.0/academy", "0.2.0/shared"])
def test_earlier_sets_verify_and_remake_after_a_rewording(cli, reworded, name, tmp_path):
    shutil.copytree(RELEASES / name, tmp_path / "old")
    cli("verify", tmp_path / "old", "--regenerate")
    command = "fsm" if name.endswith("fsm") else "generate"
    assert (
        "Reproduced: all" in cli(command, "--like", tmp_path / "old", "--out", tmp_path / "new").out
    )
    cli("verify", tmp_path / "new", "--regenerate")


@pytest.mark.parametrize(
    "as_earlier", [as_format_2, lambda manifest: manifest.update(version="0.0")]
)
def test_a_removed_departure_is_caught_after_a_rewording(stored, reworded, as_earlier):
    edit(stored, as_earlier)
    assert esg_xl.verify(stored, regenerate=True).problems == ()
    edit(stored, lambda manifest: manifest["departures"].pop())
    assert codes(esg_xl.verify(stored, regenerate=True).problems) == ["manifest-inconsistent"]


def test_an_edited_departure_is_caught_though_its_code_is_left(stored):
    def understate(manifest):
        manifest["departures"][1] = manifest["departures"][1].replace("5.00%", "4.25%")

    edit(stored, understate)
    assert codes(esg_xl.verify(stored, regenerate=True).problems) == ["manifest-inconsistent"]

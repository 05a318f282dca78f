"""Manifests that esg-xl 0.1.0 wrote, whose hashes stand for its files."""

import json
import shutil
from pathlib import Path

import pytest

import esg_xl
from tests.releases.record import RELEASES

MADE = Path(__file__).parent / "fixtures/made-by-0.1.0"
TOUCHED_BY = {
    "subset": ["this subset was ranked", "Beta0"],
    "full": ["the lists in the subsets file"],
    "floored": ["starting gap"],
    "exclusion": ["medians and volatilities"],
    "new-york": [],
}


@pytest.mark.parametrize("name", TOUCHED_BY)
def test_its_sets_remake_byte_for_byte_and_verify_names_their_corrections(cli, tmp_path, name):
    stored = MADE / f"{name}.json"
    assert "Reproduced: all" in cli("generate", "--like", stored, "--out", tmp_path).out
    assert esg_xl.verify(tmp_path, regenerate=True).problems == ()
    shutil.copy(stored, tmp_path / "manifest.json")
    corrections = cli("verify", tmp_path, "--regenerate", "--json").json["corrections"]
    assert len(corrections) == len(TOUCHED_BY[name])
    printed = cli("verify", tmp_path).out
    assert all(words in printed for words in TOUCHED_BY[name])


def test_a_sensitivity_on_its_subset_keeps_that_subset_and_says_what_is_wrong(tmp_path):
    old = json.loads((MADE / "subset.json").read_text())
    up = esg_xl.generate(like=MADE / "subset.json", shift="1%")
    assert ",".join(map(str, up.numbers)) == old["set"]["numbers"]
    assert not set(up.numbers) & set(esg_xl.generate(202512, years=2, subset=50).numbers)
    assert "low to high" in up.warnings[0]
    up.write(tmp_path)
    assert esg_xl.verify(tmp_path, regenerate=True).problems == ()


def test_a_stored_wrong_default_keeps_its_value_and_the_departure_says_how_to_mend_it():
    run = {"start": 202512, "years": 1, "exclusion_test": True}
    s = esg_xl.generate(**run, params=RELEASES / "0.1.0/academy.toml")
    assert s["US"][8, 12] == pytest.approx(1.076)
    (departure,) = s.departures
    assert "MONEY.Beta0 is 0.083333, not 0.08333" in departure
    assert "0.1.0 had these defaults wrong. To correct" in departure


def test_a_subset_picked_like_its_set_says_that_the_picker_is_todays():
    s = esg_xl.generate(like=MADE / "subset.json", subset=200)
    assert s.numbers.tolist() == esg_xl.generate(202512, years=2, subset=200).numbers.tolist()
    assert "corrected picker" in s.warnings[0]


def test_a_set_that_its_pick_wrote_is_doubted(tmp_path):
    manifest = json.loads((MADE / "full.json").read_text())
    for numbers, doubted in (("7,3", True), ("3,7", False)):
        manifest["set"] |= {"numbers": numbers, "scenarios": 2, "read_from": "full"}
        (tmp_path / "manifest.json").write_text(json.dumps(manifest))
        assert bool(esg_xl.verify(tmp_path).corrections) == doubted
        assert bool(esg_xl.generate(like=tmp_path).warnings) == doubted

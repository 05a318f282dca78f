import hashlib
import json
import shutil

import pytest

import esg_xl
from tests.support import SMALL_RUN, codes, contents


@pytest.mark.parametrize(
    "flags",
    [
        "--subset 50 --rates spot --step annual --digits 9 --suffix _a --files single,draws",
        "--numbers 5,1-3 --mrp 5.5% --set us.b=0.5 --curve 1%,1%,1%,2%,2%,2%,3%,3%,3%,3%",
        "--exclusion-test --set Rule2008=true",
        "--new-york --new-york-variant 2025",
        "--scenarios 3 --rng philox --seed 11",
    ],
)
def test_the_manifest_alone_remakes_the_set(cli, tmp_path, flags):
    cli("generate", "--years", 3, *flags.split(), "--out", tmp_path / "set")
    cli("verify", tmp_path / "set", "--regenerate")
    (tmp_path / "alone").mkdir()
    shutil.copy(tmp_path / "set/manifest.json", tmp_path / "alone")
    cli("verify", tmp_path / "alone", "--regenerate", "--out", tmp_path / "remade", code=1)
    assert contents(tmp_path / "remade") == contents(tmp_path / "set")


def test_some_series_of_a_set(tmp_path):
    esg_xl.generate(202512, years=1, series="US").write(tmp_path)
    assert esg_xl.verify(tmp_path, regenerate=True).problems == ()


def test_one_edited_digit_is_caught_even_with_its_hash_edited_too(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path)
    edited = (tmp_path / "UST_20y.csv").read_bytes().replace(b"0.04730", b"0.04731", 1)
    (tmp_path / "UST_20y.csv").write_bytes(edited)
    assert "UST_20y.csv has changed" in cli("verify", tmp_path, code=1).out

    manifest = json.loads((tmp_path / "manifest.json").read_text())
    manifest["files"]["UST_20y.csv"]["sha256"] = hashlib.sha256(edited).hexdigest()
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    cli("verify", tmp_path)
    (problem,) = cli("verify", tmp_path, "--regenerate", "--json", code=1).json["problems"]
    assert "Line 1, column 2 has '0.04731', where the settings give '0.04730'" in problem


@pytest.mark.parametrize(
    ("edit", "exit_code", "code", "named"),
    [
        (lambda m: m.update(format_version=99), 2, "newer-format", ""),
        (lambda m: m.pop("files"), 2, "damaged-manifest", "files"),
        (lambda m: m["settings"].pop("curve"), 2, "damaged-manifest", "curve"),
        (lambda m: m["settings"]["parameters"].pop("Tau1"), 2, "damaged-manifest", "Tau1"),
        (lambda m: m["settings"].update(years=10**9), 2, "damaged-manifest", "years"),
        (
            lambda m: m["settings"]["parameters"].update(Beta1=0.01),
            1,
            "file-not-reproduced",
            "UST_20y.csv",
        ),
        (
            lambda m: m["settings"].update(mrp=0.055),
            1,
            "manifest-inconsistent",
            "mean reversion point",
        ),
        (
            lambda m: m["settings"]["parameters"].update(Kappa=0.3),
            1,
            "manifest-inconsistent",
            "departures",
        ),
        (lambda m: m["files"].pop("US.csv"), 1, "file-not-listed", "US.csv"),
        (lambda m: m["set"].update(numbers="2-8"), 1, "manifest-inconsistent", "numbers"),
    ],
)
def test_an_edited_manifest(cli, tmp_path, edit, exit_code, code, named):
    cli("generate", *SMALL_RUN, "--out", tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())
    edit(manifest)
    (tmp_path / "manifest.json").write_text(json.dumps(manifest))
    result = cli("verify", tmp_path, "--regenerate", code=exit_code)
    assert named in result.out + result.err
    if exit_code == 2:
        assert result.error.code == code
    else:
        assert code in codes(esg_xl.verify(tmp_path, regenerate=True).problems)


def test_a_selection_that_was_written_from_memory_regenerates(tmp_path):
    esg_xl.generate(202512, years=1, scenarios=5).select([4, 2]).write(tmp_path)
    assert esg_xl.verify(tmp_path, regenerate=True).problems == ()


def test_a_set_made_from_an_edited_one_says_so(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path / "first")
    edited = tmp_path / "first/UST_20y.csv"
    edited.write_bytes(edited.read_bytes().replace(b"0.04730", b"0.04731", 1))
    cli("convert", tmp_path / "first", "--out", tmp_path / "second")
    (warning,) = cli("verify", tmp_path / "second").notices
    assert warning.code == "file-changed"
    assert "UST_20y.csv" in warning


@pytest.fixture
def quarter(tmp_path):
    base = {"name": "base", "start": 202512, "years": 1, "scenarios": 2, "series": "US,UST_1y"}
    esg_xl.batch([base, {"name": "up", "like": "base", "shift": "1%"}], tmp_path / "quarter")
    return tmp_path / "quarter"


def test_a_batchs_folder_is_verified_set_by_set(cli, quarter, tmp_path):
    result = cli("verify", quarter, "--regenerate", "--out", tmp_path / "remade", "--json")
    assert (result.json["sets"], result.json["files"]) == (["base", "up"], 4)
    assert contents(tmp_path / "remade") == contents(quarter)
    (quarter / "up/US.csv").write_text("1")
    assert "up: US.csv has changed" in cli("verify", quarter, code=1).out
    assert codes(esg_xl.verify(quarter).problems) == ["file-changed"]


def test_no_folder_of_a_batch_is_passed_over_in_silence(cli, quarter):
    (quarter / "base/manifest.json").unlink()
    (warning,) = cli("verify", quarter).notices
    assert (warning.code, warning.split()[0]) == ("no-manifest", "base")
    (quarter / "base/manifest.json").write_text("{")
    assert codes(esg_xl.verify(quarter).problems) == ["damaged-manifest"]

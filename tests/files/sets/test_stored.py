"""A changed file never ends up behind a clean manifest, by any route."""

import json
import shutil

import pytest

import esg_xl
from esg_xl.files.sets.stored import FILE_CHANGED
from tests.support import codes

pytestmark = pytest.mark.filterwarnings("ignore:The Academy's EconSML has no place")

# How each set is written, and the file that holds its 20-year rates.
FORMATS = {
    "csv": ({"files": "separate"}, "UST_20y.csv"),
    "single": ({"files": "single"}, "UST.csv"),
    "econsml": ({"files": "econsml"}, "AAA scenarios.xml"),
    "academy econsml": ({"files": "econsml", "layout": "academy"}, "AAA scenarios.xml"),
}


def written(folder, choices):
    s = esg_xl.generate(202512, years=1, scenarios=4)
    s.write(folder, **choices)
    return s


@pytest.fixture(params=FORMATS)
def edited(request, tmp_path):
    """A set's file in which one rate of scenario 2 is changed, keeping the file's size."""
    choices, name = FORMATS[request.param]
    s = written(tmp_path / "set", choices)
    path = tmp_path / "set" / name
    rate = f"{s['UST_20y'][1, 12]:.5f}"[1:].rstrip("0").encode()
    assert rate in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(rate, b".09999"[: len(rate)]))
    return path


def recorded(folder):
    return json.loads((folder / "manifest.json").read_text())["codes"]["warnings"]


def test_every_command_that_writes_a_set(cli, tmp_path, edited):
    folder = edited.parent
    zipped = shutil.make_archive(tmp_path / "sent", "zip", folder)
    commands = [
        ("convert", folder),
        ("convert", folder, "--numbers", 2),
        ("convert", folder, "--series", "UST_20y", "--numbers", 2),
        ("convert", edited, "--numbers", 2),
        ("convert", folder / "manifest.json", "--numbers", 2),
        ("convert", zipped, "--numbers", 2),
        ("pick", folder, "--size", 2),
        ("convert", tmp_path / "1", "--files", "parquet"),  # A second conversion.
    ]
    for index, command in enumerate(commands):
        out = tmp_path / str(index)
        assert FILE_CHANGED in cli(*command, "--out", out).codes, command
        assert FILE_CHANGED in recorded(out), command


@pytest.mark.parametrize("numbers", [None, "2"])
def test_from_python(tmp_path, edited, numbers):
    s = esg_xl.read(edited.parent, "UST_20y", numbers=numbers).select([2])
    assert FILE_CHANGED in codes(s.warnings)
    s.write(tmp_path / "again")
    assert FILE_CHANGED in recorded(tmp_path / "again")


def test_names_in_another_letter_case(edited):
    renamed = edited.rename(edited.with_name(edited.name.lower()))
    for path in (renamed, renamed.parent):
        assert FILE_CHANGED in codes(esg_xl.read(path, numbers="2").warnings)
    (edited.parent / "manifest.json").rename(edited.parent / "MANIFEST.JSON")
    for path in (renamed, renamed.parent):
        assert FILE_CHANGED in codes(esg_xl.read(path, numbers="2").warnings)


@pytest.mark.parametrize("name", ["econsml", "academy econsml"])
@pytest.mark.parametrize("numbers", [None, "2"])
def test_an_edited_offsets_file(tmp_path, name, numbers):
    written(tmp_path, FORMATS[name][0])
    assert FILE_CHANGED not in codes(esg_xl.read(tmp_path, numbers=numbers).warnings)
    offsets = tmp_path / "AAA scenarios.offsets.xml"
    offsets.write_bytes(offsets.read_bytes() + b"\n")
    warnings = esg_xl.read(tmp_path, numbers=numbers).warnings
    assert [w.split(" has ")[0] for w in warnings if w.code == FILE_CHANGED] == [offsets.name]

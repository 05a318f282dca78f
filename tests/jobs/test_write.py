import pandas as pd
import pytest

import esg_xl
from esg_xl.files.formats.choices import FORMATS
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.write import write_set
from tests.support import SMALL_RUN, contents, make_set, refused


@pytest.mark.parametrize("inputs", [{"step": "quarterly"}, {"rng": "philox"}])
def test_the_same_bytes_for_any_workers_and_chunk_size(tmp_path, inputs):
    source = generator_for(AcademyInputs(start=202512, years=2, scenarios=37, **inputs))
    runs = []
    for workers, size in ((1, 37), (2, 1), (7, 5), (3, 16)):
        out = tmp_path / f"{workers}"
        write_set(
            source,
            out,
            OutputInputs(files=list(FORMATS)).checked(),
            workers=workers,
            chunk_size=size,
        )
        runs.append(contents(out))
    assert all(run == runs[0] for run in runs)


def test_python_and_the_command_line_write_the_same(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--files", "single,draws", "--out", tmp_path / "cli")
    s = esg_xl.generate(start=202512, years=2, scenarios=7)
    paths = s.write(tmp_path / "python", files=["single", "draws"])
    assert contents(tmp_path / "python") == contents(tmp_path / "cli")
    assert set(paths) == set((tmp_path / "python").iterdir())


def test_a_set_in_memory():
    s = esg_xl.generate(202512, years=1, numbers=[9, 4], step="semiannual")
    frame = s.to_frame()
    assert frame["scenario"].tolist() == [9, 9, 9, 4, 4, 4]
    assert frame["month"].tolist() == [0, 6, 12] * 2
    assert frame["US"][4] == s["us"][1, 1]
    with pytest.raises(ValueError, match="read-only"):
        s["US"][0, 0] = 2
    with refused("unknown-series", "series", match="Did you mean UST_20y"):
        s["UST_20yr"]


def test_a_labelled_curve_goes_by_its_labels():
    curve = pd.Series(esg_xl.curve(202412)).sort_index()
    for given in (curve, curve.to_dict(), curve[list(esg_xl.curve(202412))].reset_index(drop=True)):
        assert not esg_xl.generate(202412, years=1, scenarios=1, curve=given).departures


def test_files_that_could_be_taken_for_the_sets_are_named(cli, tmp_path):
    (tmp_path / "UST_1yr.csv").write_text("old")
    assert "also holds UST_1yr.csv" in cli("generate", *SMALL_RUN, "--out", tmp_path).err


def test_a_series_name_cannot_lead_outside_the_folder(tmp_path):
    with refused("illegal-name", "files"):
        make_set({"../x": [[1, 2]]}).write(tmp_path / "out")
    assert not list(tmp_path.iterdir())

"""Reading the Academy's layout, whose files count scenarios and steps and drop closing zeros."""

import pytest

import esg_xl
from tests.support import refused

RUN = {"start": 202512, "years": 2, "numbers": "40,7,311"}


def bare(s, folder, **choices):
    s.write(folder, **choices)
    for manifest in folder.glob("manifest*.json"):
        manifest.unlink()
    return folder


@pytest.mark.parametrize("step", ["monthly", "quarterly", "semiannual", "annual"])
@pytest.mark.parametrize("files", ["single", "single,separate"])
def test_with_its_manifest_and_without(cli, tmp_path, step, files):
    flags = ["--start", 202512, "--years", 2, "--numbers", RUN["numbers"], "--step", step]
    cli("generate", *flags, "--layout", "academy", "--files", f"{files},draws", "--out", tmp_path)
    s = esg_xl.generate(**RUN, step=step)
    for numbers in ([40, 7, 311], [1, 2, 3]):
        for path in (tmp_path, tmp_path / "UST.csv"):
            back = esg_xl.read(path)
            assert (back.numbers.tolist(), back.months.tolist()) == (numbers, s.months.tolist())
            assert (back.info.digits, back.warnings) == (5, ())
            assert abs(back["UST_20y"] - s["UST_20y"]).max() <= 5e-6
        assert esg_xl.compare(tmp_path, s).attrs["ok"]
        (tmp_path / "manifest.json").unlink(missing_ok=True)
    with refused("no-scenarios", "FundNormalDraws.csv"):
        esg_xl.read(tmp_path / "FundNormalDraws.csv")


def test_the_heading_as_the_workbook_writes_it(tmp_path):
    rows = [
        f"{n},{year}" + ",0,.0012,-.0012,1E-04,.01,.02,.03,.04,.05,.0479"
        for n in (1, 2)
        for year in (0, 1)
    ]
    heading = '"// Scenario","Year",.25,.5,1,2,3,5,7,10,20,30'
    (tmp_path / "UST.csv").write_text("\n".join([heading, *rows]))
    s = esg_xl.read(tmp_path)
    assert (s.months.tolist(), s.info.attributes.is_numbered) == ([0, 12], False)
    assert [s[name][1, 1] for name in s][:4] == [0, 0.0012, -0.0012, 0.0001]


@pytest.mark.parametrize("digits", [3, 5, 8])
def test_digits_show_though_zeros_are_dropped(tmp_path, digits):
    folder = bare(esg_xl.generate(**RUN), tmp_path, layout="academy", digits=digits)
    assert esg_xl.read(folder, step="monthly").info.digits == digits


@pytest.mark.parametrize(
    ("text", "digits"),
    [
        ("1,1.1,1.2\n1,.9,.8", 5),
        (".0479,.0479,.0479\n" * 899 + ".0479,.047911,.05\n", 6),
        ("1.00,1.10,1.20\n", 2),
    ],
    ids=["few figures", "level at first", "padded"],
)
def test_short_figures_do_not_loosen_a_comparison(tmp_path, text, digits):
    (tmp_path / "paths.csv").write_text(text)
    assert esg_xl.read(tmp_path, step="annual").info.digits == digits


def test_a_short_last_number_is_not_taken_for_a_cut(tmp_path):
    (tmp_path / "US.csv").write_text("1,1.01234,1.02345\n1,.99876,.98765\n1,1.00012,1.1")
    assert esg_xl.read(tmp_path, step="annual")["US"][2].tolist() == [1, 1.00012, 1.1]


def test_a_subsets_file_is_pointed_to_but_not_guessed_from(tmp_path):
    bare(esg_xl.generate(202512, years=1, numbers="101-150", series="US"), tmp_path)
    (tmp_path / "ScenarioSubsets_ 202512.txt").write_text('"Subset of 50"\n')
    s = esg_xl.read(tmp_path, step="monthly")
    assert (s.numbers[-1], "ScenarioSubsets_ 202512.txt lists" in s.warnings[0]) == (50, True)


@pytest.mark.parametrize("files", ["separate", "parquet", "xlsx", "econsml"])
def test_several_sets_with_no_manifest(tmp_path, files):
    for suffix, start in (("_A", 202512), ("_B", 202003)):
        bare(esg_xl.generate(start, years=1, scenarios=2), tmp_path, files=files, suffix=suffix)
    with refused("several-sets", match="_A.*_B"):
        esg_xl.read(tmp_path, step="monthly")
    assert esg_xl.read(tmp_path, step="monthly", suffix="_b")["UST_20y"][0, 0] == pytest.approx(
        0.0115
    )
    with refused("no-such-set", "suffix", match="'_C'"):
        esg_xl.read(tmp_path, suffix="_C")


@pytest.mark.parametrize(
    ("files", "file", "options", "fact"),
    [
        ("parquet", "", {"rates": "spot"}, "kind of rate"),
        ("parquet", "", {"growth_factors": True}, "growth factors"),
        ("econsml", "", {"growth_factors": True}, "growth factors"),
        ("xlsx", "", {"rates": "spot"}, "kind of rate"),
        ("single", "UST.csv", {"rates": "spot"}, "kind of rate"),
        ("single", "UST.csv", {"growth_factors": True}, "growth factors"),
        ("single", "UST.csv", {"suffix": "_B"}, "suffix"),
        ("single", "US.csv", {"rates": "spot", "step": "monthly"}, "kind of rate"),
    ],
)
def test_no_read_option_is_ignored_in_silence(tmp_path, files, file, options, fact):
    esg_xl.generate(202512, years=1, scenarios=2).write(tmp_path, files=files)
    assert f"{fact} that you gave" in "".join(esg_xl.read(tmp_path / file, **options).warnings)
    assert "time step that you gave" in esg_xl.read(tmp_path / file, step="annual").warnings[0]
    (tmp_path / "manifest.json").unlink()
    assert f"{fact} that you gave" in "".join(esg_xl.read(tmp_path / file, **options).warnings)

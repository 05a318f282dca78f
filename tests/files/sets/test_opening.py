import re
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.numerics.number_text import parse_plain
from esg_xl.treasury.curves import UST_SERIES
from tests.made_up_goes import made_up_goes
from tests.support import SMALL_RUN, contents, make_set, refused

FORMATS = ["separate", "single", "econsml", "parquet", "xlsx"]


@pytest.mark.parametrize("files", FORMATS)
@settings(max_examples=12)
@given(st.integers(0, 2**32), st.integers(1, 12), st.sampled_from([1, 3, 6, 12]), st.booleans())
def test_round_trip(files, seed, digits, step, manifest):
    random = np.random.default_rng(seed)
    shape = (int(random.integers(1, 6)), 12 // step * int(random.integers(1, 3)) + 1)
    series = {name: random.normal(0.02, 0.03, shape) for name in UST_SERIES}
    series["US"] = random.lognormal(0, 1.5, shape)
    numbers = tuple((random.permutation(99)[: shape[0]] + 1).tolist())
    with tempfile.TemporaryDirectory() as folder:
        make_set(series, step, numbers).write(folder, files=files, digits=digits, suffix="_Q4")
        options = {}
        if not manifest:
            Path(folder, "manifest.json").unlink()
            options["step"] = {1: "monthly", 3: "quarterly", 6: "semiannual", 12: "annual"}[step]
        back = esg_xl.read(folder, **options)
    assert back.names == tuple(series)
    assert back.months.tolist() == list(range(0, shape[1] * step, step))
    if manifest or files != "separate":
        assert tuple(back.numbers) == numbers
    for name, values in series.items():
        rounded = [[float(f"{x:.{digits}f}") for x in row] for row in values]
        assert (back[name] == (values if files == "parquet" else rounded)).all()


@given(
    st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=9),
    st.sampled_from(["{:.5f}", "{:.12f}", "{:.3E}", "{!r}", "{:.0f}"]),
)
def test_the_fast_parser_agrees_with_python_or_declines(values, style):
    cells = [style.format(value) for value in values]
    parsed = parse_plain(",".join(cells).encode(), 1, np.arange(len(cells)), ",")
    assert parsed is not None or style != "{:.5f}"
    assert parsed is None or parsed.tolist() == [list(map(float, cells))]


@given(st.text("0123456789.-+e, \r\n", max_size=12), st.integers(1, 3))
def test_the_fast_parser_takes_nothing_that_python_would_not(text, width):
    parsed = parse_plain(text.encode(), 1, np.arange(width), ",")
    if parsed is not None:
        cells = text.strip("\n").replace("\r", "").split(",")
        assert_allclose(parsed[0], [float(cell or "nan") for cell in cells], rtol=0)


@pytest.mark.parametrize("line", [b"9.08172,1\n", b".08172,91\n"])
def test_every_byte_in_every_place_of_a_five_digit_field(line):
    for place, byte in np.ndindex(8, 128):
        text = bytearray(line)
        text[place] = byte
        parsed = parse_plain(bytes(text), 1, np.arange(2), ",")
        assert parsed is None or parsed.tolist() == [list(map(float, text.split(b",")))]
        assert parsed is not None or not re.fullmatch(rb"\d?\.\d{5},\d+\n", text)


@pytest.fixture
def bare(cli, tmp_path):
    """Academy-style output with no manifest."""

    def make(*flags):
        usual = dict(zip(SMALL_RUN[::2], SMALL_RUN[1::2], strict=True))
        kept = [word for pair in usual.items() if pair[0] not in flags for word in pair]
        cli("generate", *kept, *flags, "--out", tmp_path / "set")
        (tmp_path / "set/manifest.json").unlink()
        return tmp_path / "set"

    return make


def test_the_academys_spellings(bare):
    folder = bare("--suffix", "_dec")
    expected = esg_xl.read(folder)
    for old, new in (("UST_1y", "ust_1yr"), ("INTGOV", "ITGVT"), ("INT", "Intl")):
        (folder / f"{old}_dec.csv").rename(folder / f"{new}_DEC.CSV")
    (folder / "users.csv").write_text("not,a,series")
    for name, change, encoding in (
        ("UST_3m", lambda t: t.replace("0.0", ".0"), "utf-8-sig"),
        ("UST_6m", lambda t: t.replace(",", ";").replace(".", ","), "utf-16"),
        ("UST_2y", lambda t: "Échéance 2 ans\n\n" + t.replace("\n", ",\n\n"), "cp1252"),
        ("UST_3y", lambda t: t.replace("0.03550", "3.55E-02").replace("\n", "\r"), "ascii"),
        ("UST_5y", lambda t: ",".join(map(str, range(25))) + "\n" + t.strip(), "ascii"),
        ("UST_7y", lambda t: t.replace("0.03940", '" 3.94% "'), "ascii"),
    ):
        path = folder / f"{name}_dec.csv"
        path.write_bytes(change(path.read_text()).encode(encoding))
    back = esg_xl.read(folder)
    assert back.names == expected.names
    assert "no series of this set: users.csv" in back.notes[0]
    assert all((back[name] == expected[name]).all() for name in back)


@pytest.mark.parametrize(("step", "last"), [("monthly", 360), ("annual", 360)])
def test_the_step_is_taken_from_the_money_fund_or_must_be_stated(bare, step, last):
    folder = bare("--years", 30, "--scenarios", 60, "--step", step)
    s = esg_xl.read(folder, "US")
    assert (s.months[-1], step in s.warnings[0]) == (last, True)
    with refused("unknown-step"):
        esg_xl.read(folder / "US.csv")


def test_the_single_file_under_an_unknown_heading(bare):
    path = bare("--files", "single") / "UST.csv"
    expected = esg_xl.read(path)
    path.write_bytes(b"// Yields\r\n" + without_line(without_line(path.read_bytes(), 0), 0))
    assert all((esg_xl.read(path)[name] == expected[name]).all() for name in UST_SERIES)


@pytest.mark.parametrize("heading", [range(4), range(2026, 2030), np.arange(4.0)])
def test_a_heading_of_years_or_columns_is_neither_months_nor_a_scenario(bare, heading):
    path = bare("--years", 3, "--step", "annual") / "US.csv"
    expected = esg_xl.read(path, step="annual")
    path.write_text(",".join(map(str, heading)) + "\n" + path.read_text())
    back = esg_xl.read(path, step="annual")
    assert (back.months.tolist(), back["US"].tolist()) == ([0, 12, 24, 36], expected["US"].tolist())


def test_an_edited_set_is_not_made_clean_by_converting_it(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path / "a")
    path = tmp_path / "a/US.csv"
    path.write_bytes(path.read_bytes().replace(b"0.98645", b"0.99999"))
    for command in (["convert"], ["pick", "--size", 2]):
        assert (
            "US.csv has changed"
            in cli(*command, tmp_path / "a", "--out", tmp_path / command[0]).err
        )
        assert "US.csv has changed" in esg_xl.read(tmp_path / command[0]).warnings[0]
        same = ("--out", tmp_path / "a", "--overwrite")
        assert "is being read" in cli(*command, tmp_path / "a", *same, code=2).err


def test_bare_files_keep_their_other_series_their_kind_and_their_lack_of_numbers(
    cli, bare, tmp_path
):
    folder = bare("--rates", "spot", "--files", "separate", "--files", "single")
    (folder / "Small_Cap.csv").write_bytes((folder / "SMALL.csv").read_bytes())
    s = esg_xl.read(folder, step="monthly")
    assert (s.names[-1], s.info.rates, s.warnings) == ("Small_Cap", "spot", ())
    s.write(tmp_path / "converted")
    other = esg_xl.generate(202512, years=2, numbers="11-17", rates="spot", series="US")
    assert esg_xl.compare(tmp_path / "converted", other).loc["US", "cells"] == 7 * 25


def test_a_frame_saved_by_pandas_and_percent_in_any_layout(tmp_path):
    s = esg_xl.generate(years=1, scenarios=3)
    s.to_frame().to_csv(tmp_path / "frame.csv")
    assert esg_xl.compare(tmp_path / "frame.csv", s, tolerance=0).attrs["ok"]
    s.to_frame().assign(UST_1y=lambda frame: 100 * frame.UST_1y).to_parquet(tmp_path / "a.parquet")
    with refused("percent-sign-missing", "UST_1y"):
        esg_xl.read(tmp_path / "a.parquet")


def test_two_sets_in_a_folder(bare):
    folder = bare("--suffix", "A")
    bare("--suffix", "B", "--start", 202003)
    with refused("several-sets"):
        esg_xl.read(folder)
    assert esg_xl.read(folder, suffix="B", step="monthly")["UST_20y"][0, 0] == 0.0115


def test_growth_factors(tmp_path):
    wealth = esg_xl.generate(years=10, scenarios=40)["US"]
    factors = np.column_stack([wealth[:, 0], wealth[:, 1:] / wealth[:, :-1]])
    np.savetxt(tmp_path / "US.csv", factors, "%.12f", ",")
    assert esg_xl.read(tmp_path, step="monthly").warnings[0].code == "looks-like-growth-factors"
    back = esg_xl.read(tmp_path, step="monthly", growth_factors=True)
    assert_allclose(back["US"], wealth, rtol=1e-10)
    np.savetxt(tmp_path / "US.csv", wealth, "%.5f", ",")
    assert not esg_xl.read(tmp_path, step="monthly").warnings


def without_line(text, line):
    lines = text.splitlines(keepends=True)
    del lines[line]
    return b"".join(lines)


@pytest.mark.parametrize("manifest", [True, False])
@pytest.mark.parametrize(
    ("name", "damage", "words"),
    [
        ("US.csv", lambda t: t[:-4], "cut off in the middle of its last number"),
        ("US.csv", lambda t: t[:-50], "line 7.*cut off"),
        ("US.csv", lambda t: without_line(t, -1), "cut off before the last"),
        ("US.csv", lambda t: t + t, "more than the set's 7"),
        ("US.csv", lambda t: t.replace(b"\r\n1.00000,", b"\r\n", 1), "line 2: has 24 values"),
        ("US.csv", lambda t: t.replace(b"0.98645", b"#N/A"), "line 1, column 2"),
        ("US.csv", lambda t: t.replace(b"0.98645", b""), "line 1, column 2"),
        ("US.csv", lambda t: t.replace(b"0.98645", b"nan"), "line 1, column 2"),
        ("US.csv", lambda t: b"", "no table of numbers"),
        ("US.csv", lambda t: b"#DIV/0!" + t[7:], "line 1, column 1"),
        ("US.csv", lambda t: b"#N/A," * 24 + b"#N/A\r\n" + without_line(t, 0), "line 1, column 1"),
        ("UST.csv", lambda t: t.replace(b",0.25,", b",three months,"), "heading of column 3"),
        ("UST.csv", lambda t: without_line(t, 40), "UST.csv"),
        ("UST.csv", lambda t: t.replace(b"\n2,3,", b"\n2,4,"), "line 31.*month 3 is expected"),
        ("UST.csv", lambda t: t[:-18], "cut off"),
        ("scenarios.parquet", lambda t: t[:-100], "cut off"),
        ("scenarios.xlsx", lambda t: t[:-100], "cannot be read"),
        ("AAA scenarios.xml", lambda t: t[:-100], "cut off"),
    ],
)
def test_damage_is_named(cli, tmp_path, manifest, name, damage, words):
    files = {"csv": "single", "xml": "econsml"}.get(name[-3:], name.split(".")[1])
    cli("generate", *SMALL_RUN, "--files", files, "--out", tmp_path)
    (tmp_path / name).write_bytes(damage((tmp_path / name).read_bytes()))
    if not manifest:
        (tmp_path / "manifest.json").unlink()
    with pytest.raises(esg_xl.InputError, match=words):
        esg_xl.read(tmp_path)


def test_only_the_series_and_scenarios_asked_for_are_read(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--out", tmp_path)
    whole = esg_xl.read(tmp_path)
    (tmp_path / "INT.csv").write_text("1,2\n")
    part = esg_xl.read(tmp_path, "us", numbers="6,2")
    assert (part.names, part["US"].tolist()) == (("US",), whole["US"][[5, 1]].tolist())
    assert "INT.csv has changed" in part.warnings[0]


def test_goes_zipped(tmp_path):
    goes = made_up_goes(3, years=1)
    goes.set_returns("Large Cap", 0.01)
    s = esg_xl.read(goes.write(tmp_path / "GOES_123125.zip"))
    assert (s.info.attributes.is_goes, str(s.info.start)) == (True, "2025-12")
    assert_allclose(s["UST_20y"], goes.coupon("20 Year"), atol=1e-12)
    assert_allclose(s["UST_3m"], goes.coupon("3 Month"), atol=1e-12)
    assert_allclose(s["US"][2], 1.01 ** np.arange(13))
    assert {"Small_Cap", "US"} < set(s.info.funds)
    spot = esg_xl.read(tmp_path, rates="spot")["UST_20y"]
    assert_allclose(spot, np.exp(goes.spot("20 Year")) - 1, atol=1e-12)


def test_a_zip_bomb(tmp_path):
    with zipfile.ZipFile(tmp_path / "goes.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("Scenarios.csv", b"0" * 30_000_000)
    with refused("too-large"):
        esg_xl.read(tmp_path / "goes.zip")


def test_converting_through_every_format_ends_where_it_began(cli, tmp_path):
    cli("generate", *SMALL_RUN, "--digits", 7, "--out", tmp_path / "start")
    last = tmp_path / "start"
    for files in reversed(FORMATS):
        cli("convert", last, "--files", files, "--out", last := tmp_path / files)
    start, end = contents(tmp_path / "start"), contents(last)
    assert start.pop("manifest.json") != end.pop("manifest.json")
    assert start == end
    cli("verify", last)
    assert "converted" in cli("verify", last, "--regenerate", code=2).err


@pytest.mark.parametrize("comment", ["=1+1", "{=1+1}", "http://example.invalid"])
def test_users_text_stays_text_in_a_sheet(cli, tmp_path, comment):
    flags = ("--files", "xlsx", "--suffix", "=A1", "--comment", comment)
    cli("generate", *SMALL_RUN, *flags, "--out", tmp_path)
    about = openpyxl.load_workbook(tmp_path / "scenarios=A1.xlsx")["About"]
    cells = [(cell.value, cell.data_type, cell.hyperlink) for cell in about["B"][3:]]
    assert cells == [("=A1", "s", None), (comment, "s", None)]

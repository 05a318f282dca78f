"""GOES files as downloaded: what is checked, what is refused, and how often each is read."""

import hashlib
import json
import re
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.core.errors import Cancelled
from esg_xl.files.formats.writer import FileRecord
from esg_xl.files.imports.scenarios.goes import start_in_name
from esg_xl.files.imports.scenarios.goes_checks import count_warnings
from esg_xl.files.imports.scenarios.goes_table import GoesTable
from esg_xl.files.sets import goes_set, spooled
from esg_xl.jobs.conversion.options import ConvertInputs, PickInputs
from esg_xl.jobs.conversion.pick import pick_subset
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.read import open_source
from esg_xl.numerics.number_text import parse_plain
from tests.made_up_goes import FUNDS, HEADINGS, made_up_goes
from tests.support import codes, refused

GOES = made_up_goes(7, years=2)
GOES.numbers = np.array([3, 8, 9, 21, 40, 41, 900])
TEXT = GOES.text()
LINES = TEXT.splitlines(keepends=True)
CSV = "GOES_123125.csv"
ZIP = "GOES_123125.zip"


@pytest.fixture(autouse=True)
def small_chunks(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(goes_set, "_TEXT_BYTES_PER_CHUNK", 50_000)  # Two scenarios.
    monkeypatch.setattr(spooled, "_MOST_BYTES_IN_MEMORY", 1000)


def zipped(members, name=ZIP, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(name, "w", method) as archive:
        for member, content in members.items():
            archive.writestr(member, content)
    return name


def saved(content, name=CSV):
    Path(name).write_bytes(content)
    return name


def assert_is_goes(s, rows=slice(None), times=25):
    assert s.numbers.tolist() == GOES.numbers[rows].tolist()
    assert (s["UST_20y"] == GOES.coupon("20 Year")[rows, :times]).all()
    assert_allclose(s["US"], GOES.wealth("Large Cap")[rows, :times], atol=5.1e-7)


# Dates and the starting curve


@pytest.mark.parametrize(
    ("name", "month"),
    [
        ("1000_Path_Subset_1a_Conning_GFF_Baseline_Equity_123121.csv", "2021-12"),
        ("GOES 022726 (1).zip", "2026-02"),
        ("GOES_11302025.csv", "2025-11"),
        ("GOES_202512.csv", "None"),
        ("GOES_010526.csv", "None"),
        ("GOES_123125_vs_113025.csv", "None"),
    ],
)
def test_the_date_in_a_name(name, month):
    assert str(start_in_name(name)) == month


def test_a_routine_month_gives_no_warning_and_stays_goes(cli):
    zipped({CSV: TEXT, "Notes.pdf": b"%PDF"}, "download.zip")
    flags = ("--series", "academy", "--files", "separate,parquet", "--json", "--out", "out")
    summary = cli("pick", "download.zip", "--size", 3, *flags).json["written"]
    assert (summary["start"], summary["warnings"]) == ("2025-12", [])
    assert "matches the Treasury curve of 2025-12" in " ".join(summary["notes"])
    Path("out/manifest.json").rename("manifest.txt")
    assert esg_xl.read("out/scenarios.parquet").info.attributes.is_goes


def test_last_months_file_under_this_months_name(cli):
    made_up_goes(2, years=1, start=202511).write(ZIP)
    assert cli("stats", ZIP, "--series", "US").codes == ["starting-curve-differs"]
    cli("convert", ZIP, "--series", "US", "--out", "out")
    (stored,) = esg_xl.read("out").warnings
    assert stored.code == "starting-curve-differs"
    assert "is that of 2025-11" in stored
    corrected = esg_xl.read(ZIP, start=202511)
    assert (str(corrected.info.start), corrected.warnings) == ("2025-11", ())
    assert codes(corrected.notes) == ["start-differs-from-name", "starting-curve-matches"]


@pytest.mark.parametrize(("gap", "warnings"), [(0.0004, []), (0.002, ["starting-curve-differs"])])
def test_how_closely_the_curve_must_match(gap, warnings):
    goes = made_up_goes(2, years=1)
    goes.coupon("10 Year")[:] += gap
    assert codes(esg_xl.read(goes.write(CSV), "US", rates="spot").warnings) == warnings


def test_a_month_that_the_history_lacks(cli, monkeypatch):
    monkeypatch.setenv("ESG_XL_TODAY", "2040-01-15")
    goes = made_up_goes(2, years=1)
    goes.coupons[:, 0] = 0.05
    goes.write("GOES_123139.csv")
    assert codes(esg_xl.read("GOES_123139.csv").notes) == ["history-lacks-start"]
    for rate, code in (("5.00%", "starting-curve-matches"), ("4.00%", "starting-curve-differs")):
        Path("rates.csv").write_text(
            f"Date,3m,6m,1y,2y,3y,5y,7y,10y,20y,30y\n2039-12-30{f',{rate}' * 10}"
        )
        assert code in cli("pick", "GOES_123139.csv", "--size", 1, "--history", "rates.csv").codes


def test_a_history_for_another_set_is_not_ignored_in_silence(cli):
    esg_xl.generate(202512, years=1, scenarios=1).write("base")
    assert cli("convert", "base", "--history", "x.csv", "--out", "out").codes == ["input-not-used"]


def test_a_flag_that_was_not_used_is_not_kept_in_the_manifest(cli):
    flags = ("--series", "US", "--growth-factors", "--set-suffix", "other", "--out", "out")
    assert cli("convert", zipped({CSV: TEXT}), *flags).codes.count("input-not-used") == 2
    assert esg_xl.read("out").warnings == ()


# Units


def test_yields_in_percent_are_refused_even_if_the_one_asked_for_is_small():
    header, *rows = made_up_goes(2, years=1, start=202112).text().decode().splitlines()
    cells = np.array([row.split(",") for row in rows], dtype=float)
    cells[:, 2:68] *= 100
    np.savetxt("goes.csv", cells, "%g", ",", header=header, comments="")
    with refused("percent-sign-missing", "goes.csv"):
        esg_xl.read("goes.csv", "UST_3m")


@pytest.mark.parametrize(("scale", "level"), [(100, 0), (1, 1)])
def test_returns_in_percent_or_as_growth_factors_are_refused(scale, level):
    goes = made_up_goes(2, years=1)
    goes.prices = goes.prices * scale + level
    with refused("returns-not-decimals", CSV):
        esg_xl.read(goes.write(CSV))


def test_annual_income_is_doubted():
    goes = made_up_goes(2, years=1)
    goes.incomes *= 12
    assert codes(esg_xl.read(goes.write(CSV)).warnings) == ["returns-look-annual"]


def test_a_loss_of_more_than_everything_is_refused():
    goes = made_up_goes(3, years=1)
    goes.prices[2, 7, FUNDS.index("Large Cap")] = -1.5
    with refused("impossible-return", "scenario 3, month 7"):
        esg_xl.read(goes.write(CSV))


# Columns


@pytest.mark.parametrize("seed", range(4))
def test_columns_in_any_order(seed):
    order = np.random.default_rng(seed).permutation(len(HEADINGS))
    rows = [np.array(line.rstrip(b"\r\n").split(b","))[order] for line in LINES]
    s = esg_xl.read(saved(b"\n".join(map(b",".join, rows))), "academy")
    assert_is_goes(s)
    assert s.warnings == ()


def test_14_funds_need_only_aggr_to_be_defined():
    GOES.write(CSV, without=FUNDS[-3:])
    assert len(esg_xl.read(CSV).info.funds) == 14
    s = esg_xl.read(CSV, "academy", blends={"AGGR": {"Aggressive US Equity": 1}})
    assert_allclose(s["AGGR"], GOES.wealth("Aggressive US Equity"))
    assert (len(s.names), s.warnings) == (19, ())


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        (b"Mid Cap Price", b"Small Cap Price", "repeated-column"),
        (b"Mid Cap Price", b"Mid", "missing-column"),
    ],
)
def test_a_funds_columns_must_be_one_pair(old, new, code):
    with refused(code, CSV):
        esg_xl.read(saved(TEXT.replace(old, new)))


@given(st.data())
@settings(max_examples=60)
def test_unwanted_fields_are_counted_exactly(data):
    width = data.draw(st.integers(1, 30))
    cell = st.builds("{:.{}f}".format, st.floats(-20, 20), st.integers(0, 10))
    rows = data.draw(
        st.lists(st.lists(cell, min_size=width, max_size=width), min_size=1, max_size=3)
    )
    wanted = data.draw(st.lists(st.integers(0, width - 1), min_size=1, max_size=3, unique=True))
    targets = np.full(width, -1)
    targets[wanted] = range(len(wanted))
    text = "".join(",".join(row) + "\r\n" for row in rows).encode()
    expected = [[float(row[column]) for column in wanted] for row in rows]
    assert parse_plain(text, len(rows), targets, ",").tolist() == expected
    assert parse_plain(b"1," + text, len(rows), targets, ",") is None
    assert parse_plain(text, len(rows), np.append(targets, -1), ",") is None


# Zips


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_STORED, zipfile.ZIP_BZIP2])
def test_a_zip_with_other_files(cli, method):
    statistics = "Statistic,TIME,US Treasury 20 Year Yield - Coupon\nMean,0,0.04\nMean,1,0.04\n"
    exclusion = made_up_goes(16, years=1).text()
    members = {"docs/Read me.txt": "Hello", "about.json": "{}", "Stats.csv": statistics}
    zipped({**members, f"data/{CSV}": TEXT, "SERT_123125.csv": exclusion}, method=method)
    assert "files-not-read" in cli("convert", ZIP, "--series", "academy", "--out", "out").codes
    assert_is_goes(esg_xl.read("out"))
    record = json.loads(Path("out/manifest.json").read_text())["source_files"][ZIP]
    assert record["sha256"] == hashlib.sha256(Path(ZIP).read_bytes()).hexdigest()
    sixteen = esg_xl.read(ZIP, "academy", suffix="sert")
    assert (sixteen.numbers.tolist(), sixteen.warnings) == (list(range(1, 17)), ())


def test_a_zip_with_two_goes_files_asks_which():
    zipped({"Base.csv": TEXT, "Base up.csv": made_up_goes(2, years=1).text()})
    for suffix in (None, "Bas", "other"):
        with refused("several-sets", ZIP, match="Base.csv, Base up.csv.*--set-suffix"):
            esg_xl.read(ZIP, suffix=suffix)
    assert_is_goes(esg_xl.read(ZIP, suffix="base"))


def test_a_goes_zip_is_not_held_to_the_limit_on_unpacking(monkeypatch):
    monkeypatch.setattr("esg_xl.files.sets.unpacked.LARGEST_UNZIPPED", 1000)
    assert_is_goes(esg_xl.read(zipped({CSV: TEXT, "Stats.csv": "a,b\n1,2\n"})))


# Files that are cut off or damaged

JOBS = [
    ("convert",),
    ("convert", "--years", 1, "--series", "UST_3m"),
    ("convert", "--numbers", 3, "--series", "US"),
    ("pick", "--size", 2, "--years", 1),
]


def assert_every_job_refuses(cli, path, code):
    for command, *flags in JOBS:
        assert cli(command, path, *flags, "--out", "out", code=2).error.code == code
        assert not list(Path().glob("out/**/*.csv"))


@pytest.mark.parametrize(
    "length",
    [
        len(TEXT) - 4,  # In the last figure.
        len(TEXT) - 11,  # Before it.
        len(TEXT) - 400,
        len(TEXT) - len(LINES[-1]),
        len(b"".join(LINES[:51])) + 1,  # Just into a scenario, where a chunk begins.
        len(b"".join(LINES[:60])) + 500,
        len(b"".join(LINES[:10])),  # In the first scenario.
        len(b"".join(LINES[:10])) + 500,
    ],
)
def test_a_csv_that_is_cut_off(cli, length):
    assert_every_job_refuses(cli, saved(TEXT[:length]), "cut-off")


def test_a_short_last_figure_is_whole_if_the_file_drops_closing_zeros():
    goes = made_up_goes(2, years=2)
    goes.incomes[:, 1:, -1] = 0.001234
    goes.incomes[-1, -1, -1] = 0.002
    trimmed = re.sub(rb"(\.\d+?)0+\b", rb"\1", goes.text()).rstrip()
    assert trimmed.endswith(b",0.002")
    assert_allclose(esg_xl.read(saved(trimmed), "academy")["BALANCED"], goes.wealth(FUNDS[-1]))


def test_a_row_of_totals_is_no_blend():
    Path("blends.csv").write_text("Name,US,Mid Cap\nOwn,0.5,0.5\nTotal,0.5,0.5\n")
    with refused("name-taken", "row 3"):
        esg_xl.read(saved(TEXT), blends="blends.csv")


def test_a_zip_that_is_cut_off_or_damaged(cli):
    whole = Path(zipped({CSV: TEXT})).read_bytes()
    assert_every_job_refuses(cli, saved(whole[:-1000], ZIP), "cannot-read")
    stored = Path(zipped({CSV: TEXT}, method=zipfile.ZIP_STORED)).read_bytes()
    one_digit_changed = stored.replace(LINES[-1], LINES[-1].replace(b"0.0", b"0.1", 1))
    assert_every_job_refuses(cli, saved(one_digit_changed, ZIP), "cannot-read")


@pytest.mark.parametrize("line", [45, 170])
def test_a_missing_row_is_refused_though_its_year_is_not_wanted(line):
    saved(b"".join(LINES[: line - 1] + LINES[line:]))
    with refused("row-out-of-order", f"line {line}"):
        esg_xl.convert(CSV, "out", years=1)


def test_a_scenario_that_comes_twice_is_refused(cli):
    assert_every_job_refuses(cli, saved(TEXT + b"".join(LINES[1:26])), "bad-scenario-numbers")


def test_a_file_that_ends_with_a_whole_scenario_is_doubted_by_its_name():
    esg_xl.convert(saved(TEXT, "1000_Path_Subset_123125.csv"), "out", series="US")
    assert codes(esg_xl.read("out").warnings) == ["scenarios-may-be-missing"]
    doubted = [n for n in (16, 1000, 5000, 7314, 10_000) if count_warnings(n, ["123125_Scen.csv"])]
    assert doubted == [7314]


def test_a_scenario_that_the_file_lacks():
    with refused("no-such-scenario", match="scenario 4"):
        esg_xl.convert(saved(TEXT), "out", numbers="3,4")


# Passes


@pytest.fixture
def passes(monkeypatch):
    made = []
    batches = GoesTable.batches
    monkeypatch.setattr(GoesTable, "batches", lambda *args: made.append(1) or batches(*args))
    hashed = FileRecord.of

    def counted_hashing(path):
        if path.name in (CSV, ZIP):
            made.append(1)
        return hashed(path)

    monkeypatch.setattr(FileRecord, "of", counted_hashing)
    return made


@pytest.mark.parametrize(
    ("flags", "rows", "count"),
    [
        ("--files separate", slice(None), 1),
        ("--files single", slice(None), 1),
        ("--files parquet", slice(None), 1),
        ("--files single --layout academy", slice(None), 2),
        ("--files econsml", slice(None), 2),
        ("--numbers 900,8", [6, 1], 1),
    ],
)
def test_convert_reads_once_unless_a_format_needs_the_numbers(cli, passes, flags, rows, count):
    zipped({CSV: TEXT})
    cli("convert", ZIP, "--series", "academy", "--years", 1, *flags.split(), "--out", "out")
    assert len(passes) == count
    assert_is_goes(esg_xl.read("out"), rows, times=13)


@pytest.mark.parametrize(("labels", "count"), [(GOES.numbers, 1), (range(1, 8), 2)])
def test_pick_by_results_reads_once_if_they_have_the_files_numbers(passes, labels, count):
    rows = "".join(f"{label},{100 * (row + 1) ** 2}\n" for row, label in enumerate(labels))
    Path("r.csv").write_text("Scenario,Reserve\n" + rows)
    picked = esg_xl.pick(saved(TEXT), 1, by_results="r.csv", out="out", series="US")
    assert (picked["scenario"].tolist(), len(passes)) == ([21], count)
    written = np.loadtxt("out/US.csv", delimiter=",")
    assert_allclose(written, GOES.wealth("Large Cap")[3], atol=5.1e-7)


def test_rows_and_scenarios_that_are_not_wanted_are_not_parsed():
    goes = made_up_goes(20, years=2)
    lines = goes.text().splitlines(keepends=True)
    for scenario, month in ((19, 13), (20, 5)):
        row = 1 + 25 * (scenario - 1) + month
        lines[row] = lines[row].replace(b"0.", b"x.")
    esg_xl.convert(saved(b"".join(lines)), "out", years=1, numbers="18-19", series="UST_20y")
    assert (esg_xl.read("out")["UST_20y"] == goes.coupon("20 Year")[17:19, :13]).all()
    with refused("not-a-number", "line 465"):
        esg_xl.convert(CSV, "other", numbers=19)


def test_pick_reads_twice_and_can_be_cancelled_at_any_moment(passes):
    def pick(progress):
        source = open_source(CSV, count_later=True)
        how = (PickInputs(size=3), ConvertInputs(series="US"), OutputInputs())
        pick_subset(source, *how, "out", progress=progress)

    def cancel_after(calls):
        remaining = iter(range(calls))

        def progress(done, total):
            assert 0 < done <= total
            if next(remaining, None) is None:
                raise Cancelled

        return progress

    saved(TEXT)
    for calls in range(10):  # Four chunks in each pass, and two to write.
        with pytest.raises(Cancelled):
            pick(cancel_after(calls))
        assert not list(Path().glob("out/**/*.csv"))
    passes.clear()
    pick(cancel_after(10))
    assert len(passes) == 2

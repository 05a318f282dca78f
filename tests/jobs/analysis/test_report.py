import hashlib
import json
import os
import shutil
import subprocess
import zipfile

import lxml.html
import openpyxl
import pytest

import esg_xl
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from tests.support import make_set, refused

HOSTILE = "<script>document.title='ran'</script> & =1+1"


@pytest.fixture(scope="module")
def subset(tmp_path_factory):
    folder = tmp_path_factory.mktemp("subset")
    s = esg_xl.generate(202512, years=10, subset=200, set={"Beta1": 0.006})
    s.write(folder, comment=HOSTILE, suffix="&amp;")
    return folder


@pytest.fixture(scope="module")
def page(subset, tmp_path_factory):
    return esg_xl.report(subset, tmp_path_factory.mktemp("report") / "r.html", title=HOSTILE)


def test_the_html_holds_everything_and_asks_for_nothing(subset, page):
    tree = lxml.html.parse(page).getroot()
    text = tree.text_content()
    digest = hashlib.sha256((subset / "US&amp;.csv").read_bytes()).hexdigest()
    for words in (digest, "US&amp;.csv", HOSTILE, "Beta1 is 0.006", "not tested", "full 10,000"):
        assert words in text
    charts = " ".join(tree.xpath("//img/@alt"))
    for words in ("percentiles", "at year 10", "Persistently low", "high", "Widest", "Typical"):
        assert words in charts
    pictures = tree.xpath("//img/@src")
    assert len(pictures) == len(set(pictures))
    assert not tree.xpath("//script")
    assert all(link.startswith(("data:", "#")) for _, _, link, _ in tree.iterlinks())


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_chromium_shows_users_text_as_text_and_prints(page, tmp_path):
    command = ["chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
    command += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={tmp_path}/profile"]
    command += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)

    def chromium(flag):
        run = subprocess.run([*command, flag, page.as_uri()], capture_output=True, timeout=120)
        return run.stdout

    assert lxml.html.fromstring(chromium("--dump-dom")).findtext(".//title") == HOSTILE
    chromium(f"--print-to-pdf={tmp_path}/r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_the_xlsx_has_native_charts_and_no_formulas(subset, tmp_path):
    path = esg_xl.report(subset, tmp_path / "r.xlsx", title="=1+1")
    assert sum("charts/chart" in name for name in zipfile.ZipFile(path).namelist()) == 12
    book = openpyxl.load_workbook(path)
    assert not [c for sheet in book for row in sheet.rows for c in row if c.data_type == "f"]
    rows = list(book["Statistics"].values)
    top = [row[0] for row in rows].index("20-year Treasury (UST_20y)")
    assert (rows[top + 1][:2], rows[top + 4][0]) == (("Year", "min"), 10)
    assert rows[top + 4][1] == esg_xl.read(subset)["UST_20y"][:, 120].min()


def test_an_edited_file_is_flagged_and_a_report_is_not_overwritten(cli, subset, tmp_path):
    folder = shutil.copytree(subset, tmp_path / "set")
    path = folder / "US&amp;.csv"
    path.write_bytes(path.read_bytes().replace(b"1.00000", b"1.00001", 1))
    assert "file-changed" in cli("report", folder, "--out", tmp_path / "r.html").codes
    assert '<td class="bad">CHANGED' in (tmp_path / "r.html").read_text("utf-8")
    assert "--overwrite" in cli("report", folder, "--out", tmp_path / "r.html", code=2).err


@pytest.mark.parametrize("name", ["r.html", "r.xlsx"])
def test_odd_sets(tmp_path, name):
    lone = make_set({"$x^$ <b>": [[1, 2, 3]]})
    for i, s in enumerate([lone, esg_xl.generate(years=1, new_york=True)]):
        assert esg_xl.report(s, tmp_path / f"{i}{name}").stat().st_size > 5000


def cells(scenarios, tmp_path, **flags):
    """Each sheet's text, which is the page's too."""
    book = openpyxl.load_workbook(esg_xl.report(scenarios, tmp_path / "r.xlsx", **flags))
    return {
        sheet.title: " ".join(str(c) for row in sheet.values for c in row if c is not None)
        for sheet in book
    }


def test_the_summary_and_the_basis(page):
    text = lxml.html.parse(page).getroot().text_content()
    summary = text[: text.index("Evidence for the generator")]
    for words in (
        "200 scenarios from December 2025 to year 10, with 1 departure from",
        "not judged because the set is too small",
        "curve of 2025-12, from esg-xl's built-in history: 1-year 3.48%, 20-year 4.79%",
        "20-year Treasury",
        "The first 10 scenarios were generated again",
        "VM-20, VM-21 and VM-22",
        "asset adequacy",
    ):
        assert words in summary
    assert "UST_" not in summary
    for words in ("7.1.201406", "Not compared", "This set has Rule2014 off"):
        assert words in text


def edited(folder, edit):
    manifest = json.loads((folder / "manifest.json").read_text())
    edit(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))
    return folder


def test_departures_come_from_the_settings_and_the_settings_from_the_values(tmp_path):
    folder, flags = tmp_path / "set", {"mrp": "7%", "shift": "25bp", "set": {"Beta1": 0.01}}
    esg_xl.generate(202512, years=1, exclusion_test=True, **flags).write(folder)
    summary = cells(edited(folder, lambda m: m.update(departures=[])), tmp_path)["Summary"]
    for words in ("3 departures", "Beta1 is 0.01", "set to 7.00%", "then shifted by +25"):
        assert words in summary
    assert "do not match" not in summary
    edited(folder, lambda m: m["settings"]["parameters"].update(Beta1=0.00509))
    assert "do not match its settings" in cells(folder, tmp_path, overwrite=True)["Summary"]


def test_fixed_paths_get_values_and_no_statistics(tmp_path):
    found = cells(esg_xl.generate(202512, years=5, exclusion_test=True), tmp_path)
    assert "Statistics" not in found
    assert "20-year Treasury Scenario Year 0 Year 1 Year 5 1 0.0479" in found["Values"]
    assert found["Summary"].startswith("Exclusion test scenarios, December 2025")
    assert "fixed paths, not a random sample" in found["Summary"]
    for words in ("passed", "not tested", "Warning"):
        assert words not in found["Summary"]


def test_a_bare_set_claims_no_generator(tmp_path):
    esg_xl.generate(202512, years=1, scenarios=20).write(tmp_path / "set")
    (tmp_path / "set/manifest.json").unlink()
    other = esg_xl.generate(202512, years=1, scenarios=99, rng="philox")
    found = cells(esg_xl.read(tmp_path / "set", step="monthly"), tmp_path, full=other)
    assert "Departures Unknown." in found["Summary"]
    assert "the Treasury's rates of 2025-12" in found["Summary"]
    assert "paths are not in the set" in found["Summary"]
    assert "7.1.201406" not in found["Basis"]


def test_a_set_with_no_criteria_names_the_inputs_it_ignores(tmp_path):
    found = cells(esg_xl.fsm.generate(iterations=30, years=1), tmp_path, mrp="4%")
    assert "mrp is ignored" in found["Summary"]
    assert "user's guide" in found["Basis"]


@pytest.mark.filterwarnings("ignore:The Academy's EconSML has no place")
@pytest.mark.parametrize("flags", [{"layout": "academy"}, {"econsml_factory": "BondData"}])
def test_an_econsml_set_is_borne_out_by_its_settings(tmp_path, flags):
    s = esg_xl.generate(202512, years=3, scenarios=3)
    s.write(tmp_path / "set", files="econsml", **flags)
    assert "their year-end values match" in cells(tmp_path / "set", tmp_path)["Summary"]


def test_no_file_of_any_set_is_written_over(tmp_path):
    s = esg_xl.generate(years=1, scenarios=3)
    s.write(tmp_path, files="separate,xlsx")
    for flags in ({"scenarios": tmp_path}, {"scenarios": s, "against": tmp_path}):
        with refused("overwrites-input", "out"):
            esg_xl.report(out=tmp_path / "scenarios.xlsx", overwrite=True, **flags)


def test_long_text_in_a_workbook_keeps_every_character(tmp_path):
    text = "C:/" + "folder/" * 900 + "\n\nThe end."
    section = Section("Long", [text], facts=[("Label", "")])
    path = write_document(tmp_path / "a.xlsx", "Title", lambda: [section])
    _, label, *parts = [row[0] for row in openpyxl.load_workbook(path)["Long"].values if row[0]]
    assert (label, len(parts), "".join(parts)) == ("Label", 2, text)

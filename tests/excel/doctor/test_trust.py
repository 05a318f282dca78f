"""Excel's Trust Center, by Microsoft's description of it, and the routes that it leaves open."""

import sys
import zipfile
from pathlib import Path

import pytest

from esg_xl.core import places
from esg_xl.excel import doctor
from esg_xl.excel.doctor import routes, trust
from esg_xl.excel.doctor.finding import Finding

USER = r"HKCU\Software\Microsoft\Office\16.0"
GROUP = r"HKCU\Software\Policies\Microsoft\Office\16.0"
CLOUD = r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0"
SECURITY = r"Excel\Security"
LOCATIONS = rf"{SECURITY}\Trusted Locations"
SHARED_LOCATIONS = r"Common\Security\Trusted Locations"
PRODUCTS = r"HKLM\Software\Microsoft\Office\ClickToRun\Configuration"

SIGNED_ONLY = {rf"{GROUP}\{SECURITY}": {"vbawarnings": 3}}
NO_USER_LOCATIONS = {rf"{GROUP}\{SHARED_LOCATIONS}": {"allow user locations": 0}}
NO_NETWORK_LOCATIONS = {rf"{GROUP}\{LOCATIONS}": {"allownetworklocations": 0}}
BASELINE = SIGNED_ONLY | NO_USER_LOCATIONS | NO_NETWORK_LOCATIONS
LOCAL, SHARED = Path("C:/Models/Q4/ESG.xlsm"), Path("//server/models/Q4/ESG.xlsm")


def location(office, path, subfolders=0, listed_in=LOCATIONS):
    return {rf"{office}\{listed_in}\Any name": {"path": path, "allowsubfolders": subfolders}}


def fixes(findings):
    return " ".join(finding.fix for finding in findings if finding.fix)


@pytest.fixture
def addin(tmp_path, monkeypatch):
    file = tmp_path / "XLSTART/esg-xl.xlam"
    file.parent.mkdir()
    file.touch()
    monkeypatch.setattr(places, "addin_file", lambda: file)
    return file


@pytest.mark.parametrize(
    ("user", "group", "cloud", "blocked"),
    [(4, None, None, True), (4, 2, None, False), (2, 2, 3, True), (4, 4, 2, False)],
)
def test_cloud_policy_overrides_group_policy_and_both_the_user(
    registry, user, group, cloud, blocked
):
    for office, setting in ((USER, user), (GROUP, group), (CLOUD, cloud)):
        if setting:
            registry[rf"{office}\{SECURITY}"] = {"vbawarnings": setting}
    assert bool(fixes(trust.workbook_trust_findings(LOCAL))) == blocked
    assert bool(fixes(trust.any_workbook_findings())) == blocked


@pytest.mark.parametrize(
    ("keys", "workbook", "fix"),
    [
        (location(USER, "c:\\models\\q4\\"), LOCAL, ""),
        (location(USER, r"C:\Models", 1), LOCAL, ""),
        (location(USER, r"C:\Models"), LOCAL, r"Move the workbook to C:\Models."),
        (location(USER, r"C:\Models", 1) | NO_USER_LOCATIONS, LOCAL, "Ask your IT department"),
        (location(GROUP, r"C:\Models", 1) | BASELINE, LOCAL, ""),
        (location(CLOUD, r"C:\Models", 1, rf"{SHARED_LOCATIONS}\All Applications"), LOCAL, ""),
        (location(USER, r"\\server\models", 1), SHARED, "on my network"),
        (location(USER, r"\\server\models", 1) | NO_NETWORK_LOCATIONS, SHARED, "on this computer"),
        (location(GROUP, r"\\server\models", 1) | BASELINE, SHARED, "Ask your IT department"),
        (
            location(USER, r"\\server\models", 1)
            | {rf"{USER}\{LOCATIONS}": {"allownetworklocations": 1}},
            SHARED,
            "",
        ),
        (
            location(GROUP, r"C:\Models", 1)
            | {rf"{CLOUD}\{LOCATIONS}": {"alllocationsdisabled": 1}},
            LOCAL,
            "Ask your IT department",
        ),
        ({rf"{USER}\{LOCATIONS}": {"alllocationsdisabled": 1}}, LOCAL, "Disable all Trusted"),
    ],
)
def test_a_location_counts_only_where_it_is_allowed(registry, keys, workbook, fix):
    registry.update(SIGNED_ONLY | keys)
    found = fixes(trust.workbook_trust_findings(workbook))
    assert fix in found if fix else not found
    if "Ask your IT" in fix:
        assert "Trust Center" not in found  # It is greyed out.


def test_offices_own_folders_are_no_place_for_a_workbook(registry):
    registry.update(SIGNED_ONLY | location(USER, r"C:\Office16\Library", 1))
    assert fixes(trust.any_workbook_findings())
    registry.update(location(GROUP, r"C:\Models"))
    (finding,) = trust.any_workbook_findings()
    assert (finding.fix, finding.text.endswith(r"in C:\Models.")) == ("", True)


def test_a_downloaded_workbook(registry, tmp_path):
    workbook = tmp_path / "ESG.xlsm"
    assert not fixes(trust.workbook_trust_findings(workbook))
    Path(f"{workbook}:Zone.Identifier").write_text("[ZoneTransfer]\nZoneId=3\n")
    assert "Unblock" in fixes(trust.workbook_trust_findings(workbook))
    registry.update(location(GROUP, str(tmp_path)))
    assert not fixes(trust.workbook_trust_findings(workbook))


@pytest.mark.parametrize(
    ("keys", "blocked", "blocked_if_signed"),
    [
        ({}, False, False),
        (SIGNED_ONLY, False, False),  # Excel trusts its start-up folder.
        (BASELINE, True, False),
        (NO_USER_LOCATIONS | {rf"{CLOUD}\{SECURITY}": {"requireaddinsig": 1}}, True, False),
        (NO_USER_LOCATIONS | {rf"{CLOUD}\{SECURITY}": {"vbawarnings": 4}}, True, True),
        ({rf"{USER}\{SECURITY}": {"disablealladdins": 1}}, True, True),
    ],
)
def test_the_addin(registry, addin, keys, blocked, blocked_if_signed):
    registry.update(keys)
    assert bool(fixes(trust.addin_trust_findings())) == blocked
    with zipfile.ZipFile(addin, "w") as package:
        package.writestr("xl/vbaProjectSignatureV3.bin", "")
    assert bool(fixes(trust.addin_trust_findings())) == blocked_if_signed


def test_microsofts_baseline_leaves_the_panel_and_the_functions(cli, registry, addin, monkeypatch):
    monkeypatch.setattr(doctor, "program_findings", list)
    monkeypatch.setattr(doctor, "reach_findings", list)
    monkeypatch.setattr(routes, "_SYSTEMS_WITH_EXCEL", (sys.platform,))
    monkeypatch.setattr(routes, "_tkinter_works", lambda: True)

    def verdicts(code):
        found = cli("doctor", "--json", code=code).json["routes"]
        return [found[name]["works"] for name in ("macros", "panel", "functions")]

    registry.update(
        BASELINE | {PRODUCTS: {"productreleaseids": "VisioPro2019Retail,O365ProPlusRetail"}}
    )
    assert verdicts(code=1) == [False, True, True]
    assert "`esg-xl panel`" in cli("doctor", code=1).out
    registry[PRODUCTS] = {"productreleaseids": "ProPlus2021Volume"}
    assert verdicts(code=1) == [False, True, False]
    del registry[PRODUCTS]
    assert verdicts(code=1) == [False, True, None]


def test_routes_by_system_and_by_what_is_broken(monkeypatch):
    broken = [Finding("Something is broken.", "Mend it.")]
    assert routes.macros_route("win32", [], broken).works is True  # A workbook needs no add-in.
    assert routes.macros_route("darwin", [], []).works is None
    assert routes.macros_route("linux", [], []).works is False
    assert routes.panel_route("win32", broken).works is False
    monkeypatch.setitem(sys.modules, "tkinter", None)
    assert "tkinter" in routes.panel_route("win32", []).advice

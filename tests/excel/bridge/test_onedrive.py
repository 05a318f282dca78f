import pytest

from esg_xl.excel.bridge import onedrive
from tests.support import refused

MINE = "https://big-co-my.sharepoint.com/personal/me_example_com/Documents"
SITE = "https://big-co.sharepoint.com/sites/Valuation/Shared Documents"


@pytest.fixture
def disk(tmp_path, monkeypatch):
    for folder in (
        "home/Q4",
        "work/Q4 réserves",
        "work/5%25",
        "site/Q4",
        "Val - Q1/base",
        "site/base",
    ):
        (tmp_path / folder).mkdir(parents=True)
    monkeypatch.setenv("OneDriveConsumer", str(tmp_path / "home"))
    monkeypatch.setenv("OneDriveCommercial", str(tmp_path / "work"))
    entries = [
        synced(tmp_path / "site", FullRemotePath=SITE),
        synced(tmp_path / "Val - Q1", FullRemotePath=f"{SITE}/2026/Q1", IsFolderScope="1"),
    ]
    monkeypatch.setattr(onedrive, "_registry_entries", lambda: entries)
    return tmp_path, entries


def synced(folder, library=SITE, **values):
    return {"MountPoint": str(folder), "UrlNamespace": f"{library}/", **values}


@pytest.mark.parametrize(
    ("address", "folder"),
    [
        ("https://d.docs.live.net/0123abcd/Q4", "home/Q4"),
        ("https://d.docs.live.net/0123abcd", "home"),
        (f"{MINE}/Q4 réserves", "work/Q4 réserves"),
        (f"{MINE}/Q4%20r%C3%A9serves/", "work/Q4 réserves"),
        (f"{MINE}/5%25", "work/5%25"),
        (f"{SITE}/Q4", "site/Q4"),
        (f"{SITE}/base", "site/base"),
        (f"{SITE}/2026/Q1/base", "Val - Q1/base"),
    ],
)
def test_an_address_is_found_on_the_disk(disk, address, folder):
    assert onedrive.local_path(address, "folder") == disk[0] / folder


@pytest.mark.parametrize(
    "address",
    [f"{MINE}/not synced", f"{SITE} 2/Q4", f"{SITE}/2025/Q1/base", "https://example.com/Q4"],
)
def test_one_with_no_copy_is_refused(disk, address):
    with refused("web-address", "folder"):
        onedrive.local_path(address, "folder")


def test_a_colleagues_onedrive_is_not_taken_for_ones_own(disk):
    disk[1].append(synced(disk[0] / "work", MINE, LibraryType="mysite"))
    assert onedrive.workbook_folder(f"{MINE}/Q4 réserves") == disk[0] / "work/Q4 réserves"
    assert onedrive.workbook_folder(f"{MINE.replace('me_', 'you_')}/Q4 réserves") is None


@pytest.mark.parametrize(
    ("values", "address_of_the_copy"),
    [
        ({"FullRemotePath": f"{SITE}/General"}, f"{SITE}/General/2025"),
        ({"FullRemotePath": f"{SITE}/General".replace("//", "/")}, f"{SITE}/General/2025"),
        ({"IsFolderScope": "1"}, None),
        ({}, f"{SITE}/2025"),
    ],
)
def test_a_synced_folder_stands_only_for_its_own_address(disk, values, address_of_the_copy):
    root, entries = disk
    (copy := root / "Val - General/2025").mkdir(parents=True)
    entries[:] = [synced(copy.parent, **values)]
    for address in (f"{SITE}/2025", f"{SITE}/General/2025", f"{SITE}/Old/General/2025"):
        expected = copy if address == address_of_the_copy else None
        assert onedrive.workbook_folder(address) == expected


def test_two_folders_of_one_library_with_no_address_are_not_guessed(disk):
    root, entries = disk
    entries[:] = [synced(root / "site"), synced(root / "Val - Q1")]
    assert onedrive.workbook_folder(f"{SITE}/Q4") is None

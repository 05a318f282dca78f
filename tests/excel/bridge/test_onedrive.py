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
    libraries = [
        onedrive.SyncedLibrary(f"{SITE}/", tmp_path / name) for name in ("site", "Val - Q1")
    ]
    monkeypatch.setattr(onedrive, "_synced_libraries", lambda: libraries)
    return tmp_path, libraries


@pytest.mark.parametrize(
    ("address", "folder"),
    [
        ("https://d.docs.live.net/0123abcd/Q4", "home/Q4"),
        ("https://d.docs.live.net/0123abcd", "home"),
        (f"{MINE}/Q4 réserves", "work/Q4 réserves"),
        (f"{MINE}/Q4%20r%C3%A9serves/", "work/Q4 réserves"),
        (f"{MINE}/5%25", "work/5%25"),
        (f"{SITE}/Q4", "site/Q4"),
        (f"{SITE}/2026/Q1/base", "Val - Q1/base"),
    ],
)
def test_an_address_is_found_on_the_disk(disk, address, folder):
    assert onedrive.local_path(address, "folder") == disk[0] / folder


@pytest.mark.parametrize(
    "address", [f"{MINE}/not synced", f"{SITE} 2/Q4", f"{SITE}/base", "https://example.com/Q4"]
)
def test_one_with_no_copy_or_with_two_is_refused(disk, address):
    with refused("web-address", "folder"):
        onedrive.local_path(address, "folder")


def test_a_colleagues_onedrive_is_not_taken_for_ones_own(disk):
    disk[1].append(onedrive.SyncedLibrary(MINE, disk[0] / "work"))
    assert onedrive.workbook_folder(f"{MINE}/Q4 réserves") == disk[0] / "work/Q4 réserves"
    assert onedrive.workbook_folder(f"{MINE.replace('me_', 'you_')}/Q4 réserves") is None

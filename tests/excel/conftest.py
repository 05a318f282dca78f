import shutil

import pytest

from esg_xl.excel.bridge import busy
from esg_xl.jobs.warm_up import warm_up
from tests.excel.office.client import is_installed, libreoffice
from tests.excel.saved import Overlaid
from tests.excel.windows_engine.com import use_windows_engine
from tests.excel.windows_engine.excel import Excel


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    if not is_installed():
        pytest.skip("LibreOffice Calc and its Python bridge (python3-uno) are not installed")
    warm_up()
    with libreoffice(tmp_path_factory.mktemp("office")) as document:
        yield document


@pytest.fixture(scope="session")
def new_book(built):
    """A saved Academy workbook; `having` changes its cells."""
    return Overlaid(built("academy.xlsx"))


@pytest.fixture
def opened(office, built, tmp_path):
    """Opens a fresh copy in LibreOffice, from a folder with a space and an accent in its name."""

    def open_copy(name="twin-academy.xlsm"):
        office.home = tmp_path / "Q4 réserves"
        office.home.mkdir(exist_ok=True)
        office.open(shutil.copyfile(built(name), office.home / name).as_uri())
        return office

    return open_copy


@pytest.fixture
def excel(monkeypatch, tmp_path):
    """A stand-in for a running Excel, which xlwings reaches through its real Windows engine."""
    use_windows_engine(monkeypatch)
    monkeypatch.setattr(busy, "_SECONDS_BETWEEN_TRIES", 0)
    monkeypatch.setenv("ESG_XL_HOME", str(tmp_path / "home"))
    return Excel()

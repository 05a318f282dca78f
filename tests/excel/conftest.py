import shutil

import pytest

from esg_xl.excel.build.workbook import build_workbook, warm_up
from tests.excel.office.client import build_twin, is_installed, libreoffice


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Builds each kind of workbook once: "academy.xlsm", "fsm.xlsx", "twin-fsm.xlsm" and so on."""
    folder = tmp_path_factory.mktemp("built")

    def build(name):
        path = folder / name
        model = path.stem.removeprefix("twin-")
        if not path.exists():
            (build_workbook if model == path.stem else build_twin)(path, model=model)
        return path

    return build


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    if not is_installed():
        pytest.skip("LibreOffice Calc and its Python bridge (python3-uno) are not installed")
    warm_up()
    with libreoffice(tmp_path_factory.mktemp("office")) as document:
        yield document


@pytest.fixture
def opened(office, built, tmp_path):
    """Opens a fresh copy in LibreOffice, from a folder with a space and an accent in its name."""

    def open_copy(name="twin-academy.xlsm"):
        office.home = tmp_path / "Q4 réserves"
        office.home.mkdir(exist_ok=True)
        office.open(shutil.copyfile(built(name), office.home / name).as_uri())
        return office

    return open_copy

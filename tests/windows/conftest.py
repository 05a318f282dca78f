import shutil

import pytest

from esg_xl.installer.wheels import gather_wheels
from tests.support import ROOT
from tests.windows.user import User
from tests.windows.wine import PYTHON, PYTHON_VERSION, Windows, pip

collect_ignore = ["com_client.py"]  # It runs only on Windows.


def pytest_itemcollected(item):
    """Send Wine's tests to one worker, so that one prefix and one install serve them all."""
    if "windows" in item.fixturenames:
        item.add_marker(pytest.mark.xdist_group("wine"))


@pytest.fixture(scope="session")
def windows(tmp_path_factory):
    """A new one, with Python and nothing else."""
    windows = Windows(tmp_path_factory.mktemp("wine"))
    try:
        windows.create()
        windows.restart()
        yield windows
    finally:
        windows.shut_down()
        shutil.rmtree(windows.prefix, ignore_errors=True)


@pytest.fixture(scope="session")
def package_index(windows):
    """The variables that give pip a folder of wheels in place of PyPI.

    The build tools are installed beforehand, because pip takes long to do that under Wine.
    """
    folder = windows.drive / "index"
    gather_wheels(folder, PYTHON_VERSION)
    libraries = windows.drive / "Python/Lib/site-packages"
    pip("install", "--no-compile", "--target", libraries, "hatchling", "editables")
    return {
        "PIP_NO_INDEX": "1",
        "PIP_FIND_LINKS": windows.path(folder),
        "PIP_NO_BUILD_ISOLATION": "0",  # pip reads this one backwards: 0 turns isolation off.
    }


@pytest.fixture(scope="session")
def bundle(windows, package_index):
    """Made on Windows by a colleague, whose Python has libraries of its own."""
    folder = windows.drive / "bundle"
    windows.run(PYTHON, ROOT / "run.py", "bundle", folder, seconds=600, **package_index)
    return folder


@pytest.fixture(scope="session")
def user(windows, bundle):
    """Has no Python, has double-clicked a bundle's install.bat, and has deleted the bundle.

    This is the only install of all the libraries. test_upgrade.py, which runs last, removes it.
    """
    user = User(windows)
    python, hidden = windows.drive / "Python", windows.drive / "hidden"
    python.rename(hidden)
    try:
        with user.downloaded(bundle) as folder:
            said = user.double_click_install(folder).out
    finally:
        hidden.rename(python)
    assert "Installed esg-xl" in said, said
    return user


@pytest.fixture
def folder(windows, request):
    folder = windows.home / "Documents/R&D (2026)" / request.node.originalname[:40]
    folder.mkdir(parents=True)
    yield folder
    shutil.rmtree(folder)

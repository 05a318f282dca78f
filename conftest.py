"""What holds for the tests and for the docstrings' examples alike."""

import pytest


@pytest.fixture(autouse=True, scope="session")
def _apart_from_the_users_own_copy_and_rates(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ESG_XL_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("ESG_XL_TODAY", "2026-12-21")
        yield


@pytest.fixture(autouse=True)
def _examples_run_in_a_new_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))

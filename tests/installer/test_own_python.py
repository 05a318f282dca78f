"""The Python that a bundle carries. tests/windows makes and installs a real bundle."""

import stat
import sys

import pytest

from esg_xl.installer import own_python
from esg_xl.installer.wheels import make_bundle
from tests.support import contents, refused

NEEDED = {
    "python.exe",
    "pythonw.exe",
    "python312.dll",
    "LICENSE.txt",
    "DLLs/_tkinter.pyd",
    "Lib/os.py",
    "Lib/venv/scripts/nt/python.exe",
    "tcl/tk8.6/tk.tcl",
}
THE_OWNERS = {"notes.txt", "Scripts/tool.exe", "Lib/site-packages/model.py", "Lib/sitecustomize.py"}


@pytest.fixture
def python(tmp_path, monkeypatch):
    """The files of python.org's Python, read-only as on a shared drive."""
    folder = tmp_path / "Python312"
    for name in NEEDED | THE_OWNERS | {"Lib/test/test_os.py"}:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch(0o444)
    monkeypatch.setattr(sys, "base_prefix", str(folder))
    return folder


def test_only_python_itself_is_copied_and_the_copy_knows_that_it_is_ours(
    python, tmp_path, monkeypatch
):
    assert not own_python.is_running()
    copy = own_python.copy_into(tmp_path).parent
    assert set(contents(copy)) == NEEDED | {"carried-by-esg-xl.txt"}
    assert all((copy / name).stat().st_mode & stat.S_IWUSR for name in NEEDED)
    monkeypatch.setattr(sys, "base_prefix", str(copy))
    assert own_python.is_running()


def test_a_python_that_would_not_work_elsewhere_is_refused(python, tmp_path, monkeypatch):
    bundle = tmp_path / "bundle"
    monkeypatch.setattr(sys, "platform", "linux")
    with refused("bundle-needs-windows"):
        make_bundle(bundle)
    monkeypatch.setattr(sys, "platform", "win32")
    (python / "tcl").rename(python / "other")
    with refused("python-lacks-tkinter"):
        make_bundle(bundle)
    (python / "conda-meta").mkdir()
    with refused("python-from-conda"):
        make_bundle(bundle)
    assert not bundle.exists()

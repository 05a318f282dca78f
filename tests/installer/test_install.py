"""The installer, with a tiny stand-in for esg-xl's wheel. tests/windows installs the real one."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from esg_xl.core import places
from esg_xl.core.errors import EsgError
from esg_xl.files.sets.lock import folder_lock
from esg_xl.installer import copies, launchers
from esg_xl.installer.install import install, uninstall
from esg_xl.installer.wheels import gather_wheels
from tests.support import ROOT, contents, refused

MAIN = """
import pathlib, sys
def main():
    if sys.argv[1] == "doctor" and {broken}:
        sys.exit("PROBLEM: The generator gives wrong numbers.")
    if sys.argv[1] == "workbook":
        pathlib.Path(sys.argv[2]).write_text("add-in {version}")
    print("{version}", *sys.argv[1:])
if __name__ == "__main__":
    main()
"""


def stand_in(folder, version, broken=False, needs=None):
    facts = f"esg_xl-{version}.dist-info"
    files = {
        "esg_xl/__init__.py": "",
        "esg_xl/__main__.py": MAIN.format(version=version, broken=broken),
        "xlwings/xlwings-0.1.applescript": "script",
        f"{facts}/METADATA": f"Metadata-Version: 2.1\nName: esg-xl\nVersion: {version}\n"
        + (f"Requires-Dist: {needs}\n" if needs else ""),
        f"{facts}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{facts}/entry_points.txt": "[console_scripts]\nesg-xl = esg_xl.__main__:main\n",
        f"{facts}/RECORD": "",
    }
    folder = folder / f"wheels {version}"
    folder.mkdir()
    with zipfile.ZipFile(folder / f"esg_xl-{version}-py3-none-any.whl", "w") as wheel:
        for name, text in files.items():
            wheel.writestr(name, text)
    return str(folder)


def said(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


def quietly(wheels):
    return install(wheels, lambda _: None)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """The real places, in a home of their own. On Windows that would change the user's PATH."""
    home = tmp_path / "Año d'essai"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setenv("ESG_XL_HOME", str(home / "esg-xl") if sys.platform == "win32" else "")
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setenv("PIP_NO_CACHE_DIR", "1")
    return home


@pytest.fixture
def unbuilt(monkeypatch):
    """For tests of what follows the build: the wheel is only unpacked, which saves seconds."""

    def unpack(copy, wheels, say):
        site = "Lib/site-packages" if sys.platform == "win32" else "lib/python/site-packages"
        zipfile.ZipFile(next(wheels.glob("*.whl"))).extractall(copy / site)
        python = places.python_in(copy)
        python.parent.mkdir()
        for file in (
            python,
            python.with_name("esg-xl.exe"),
            python.with_name("pythonw.exe"),
            copy / places.ADDIN_NAME,
        ):
            file.write_text(wheels.name)

    monkeypatch.setattr(copies, "build", unpack)


def test_install_failed_upgrade_upgrade_and_uninstall(cli, home, tmp_path):
    first = stand_in(tmp_path, "1.0")
    assert "Installed esg-xl 1.0" in cli("install", "--wheels", first).out
    shutil.rmtree(first)
    python = places.python_in(places.program_folder())
    assert said(launchers.command_file(), "5.5%", "a b") == "1.0 5.5% a b"
    working = contents(home)

    failed = cli("install", "--wheels", stand_in(tmp_path, "1.1", broken=True), code=2).err
    assert "gives wrong numbers" in failed
    assert "esg-xl 1.0 is still installed" in failed
    assert contents(home) == working

    result = cli("install", "--wheels", stand_in(tmp_path, "1.2"), "--json").json
    assert (result["version"], len(copies.existing())) == ("1.2", 1)
    assert said(python, "-Pm", "esg_xl", "x") == "1.2 x"

    users = [places.rates_file(), places.program_folder() / "notes.txt"]
    for file in users:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("mine")
    assert "Your imported rates are kept" in cli("uninstall").out
    left = {path for path in home.rglob("*") if not path.is_dir() and "esg-xl" in str(path)}
    assert left == set(users)
    assert "is not installed" in cli("uninstall").out


def test_a_missing_library_is_named_and_leaves_nothing(home, tmp_path):
    with refused(
        "install-step-failed", match=r"(?s)must be complete.*numba.*Nothing was installed"
    ):
        quietly(stand_in(tmp_path, "1.0", needs="numba"))
    assert not places.program_folder().exists()


@pytest.mark.parametrize("stop", [PermissionError(13, "Access is denied"), KeyboardInterrupt()])
def test_a_stop_among_the_launchers_puts_all_back(home, unbuilt, tmp_path, monkeypatch, stop):
    quietly(stand_in(tmp_path, "1.0"))
    working, replace = contents(home), launchers._replace

    def all_but_the_last(path, content, discard_folder):
        if path == places.record_file() and b"2.0" in content:
            raise stop
        replace(path, content, discard_folder)

    monkeypatch.setattr(launchers, "_replace", all_but_the_last)
    with pytest.raises((EsgError, KeyboardInterrupt)):
        quietly(stand_in(tmp_path, "2.0"))
    assert contents(home) == working


def test_repair_mends_the_launchers_and_clears_what_a_killed_install_left(home, unbuilt, tmp_path):
    wheels = stand_in(tmp_path, "1.0")
    quietly(wheels)
    (copies.new_copy() / "half").touch()
    launchers.command_file().unlink()
    assert quietly(wheels).notes[0].startswith("Repaired esg-xl 1.0")
    assert launchers.command_file().exists()
    assert len(copies.existing()) == 1
    places.record_file().write_text("{damaged")
    uninstall()
    assert not places.program_folder().exists()


def test_one_install_at_a_time(home, unbuilt, tmp_path):
    places.program_folder().mkdir(parents=True)
    with folder_lock(places.program_folder()), pytest.raises(EsgError, match="Another esg-xl"):
        quietly(stand_in(tmp_path, "1.0"))


@pytest.mark.skipif(sys.platform == "win32", reason="These are links and a Mac's folders")
@pytest.mark.parametrize("theirs", [False, True])
def test_on_a_mac_what_was_there_first_is_left(home, unbuilt, tmp_path, monkeypatch, theirs):
    monkeypatch.setattr(sys, "platform", "darwin")
    script = home / "Library/Application Scripts/com.microsoft.Excel/xlwings-0.1.applescript"
    link = home / ".local/bin/esg-xl"
    for file in (script, link) if theirs else ():
        file.parent.mkdir(parents=True)
        file.write_text("theirs")
    before = contents(home)
    for version in ("1.0", "2.0"):
        notes = " ".join(quietly(stand_in(tmp_path, version)).notes)
    assert script.read_text() == ("theirs" if theirs else "script")
    assert ("another program" if theirs else "~/.zprofile") in notes
    assert next(home.glob("Library/**/Excel/esg-xl.xlam")).read_text() == "wheels 2.0"
    named = places.EACH_USERS_OWN.mac
    assert " " not in named
    assert os.access(os.path.expandvars(named), os.X_OK)
    uninstall()
    assert contents(home) == before
    assert not link.is_symlink()


def test_the_stores_python_is_refused(home, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "base_prefix", "C:/Program Files/WindowsApps/Python.3.12")
    with refused("python-from-store", match=r"Microsoft Store.*python\.org"):
        quietly(stand_in(tmp_path, "1.0"))


def test_bad_folders_of_wheels(cli, home, tmp_path):
    assert cli("install", "--wheels", tmp_path / "none", code=2).error.code == "no-wheels"
    both = stand_in(tmp_path, "1.0")
    shutil.copytree(stand_in(tmp_path, "2.0"), both, dirs_exist_ok=True)
    assert "2 versions" in cli("install", "--wheels", both, code=2).err
    with refused("folder-not-empty", "folder"):
        gather_wheels(tmp_path)
    with refused("bad-python-version", "windows", match=r"3\.11 or later"):
        gather_wheels(tmp_path / "new", "3.9")


def test_run_py_needs_no_library_and_makes_no_venv(home, tmp_path):
    clone = tmp_path / "clone"
    shutil.copytree(ROOT / "esg_xl", clone / "esg_xl", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("run.py", "pyproject.toml"):
        shutil.copy(ROOT / name, clone)
    result = json.loads(said(sys.executable, "-IS", clone / "run.py", "uninstall", "--json"))
    assert result["notes"] == ["esg-xl is not installed for this user."]
    assert not (clone / ".venv").exists()


def test_workbooks_name_each_users_copy_once_this_version_is_installed(home, unbuilt, tmp_path):
    from esg_xl import __version__

    quietly(stand_in(tmp_path, "0.0.1"))
    assert sys.executable in places.workbook_interpreters()
    quietly(stand_in(tmp_path, __version__))
    assert sys.executable not in places.workbook_interpreters()
    assert places.workbook_interpreters().mac.startswith("$HOME/")

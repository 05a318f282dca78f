"""Upgrading and uninstalling, where a file in use cannot be replaced; and a clone's own set-up."""

import re
import shutil
import time

import pytest

from esg_xl import __version__
from tests.support import ROOT, SMALL_RUN, contents
from tests.windows.linked_excel import linked_excel
from tests.windows.wine import PYTHON, pip

NEXT = "99.0.0"


def clone_into(folder):
    """Copy the source, as a project that needs no library."""
    for name in ("esg_xl", "vba_shim"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "run.py"):
        shutil.copy(ROOT / name, folder)
    project = folder / "pyproject.toml"
    project.write_text(re.sub(r"(?ms)^dependencies = .*?^\]", "", project.read_text()))
    return folder


@pytest.fixture(scope="module")
def next_wheel(user, tmp_path_factory):
    """The next release, which borrows the libraries and compiled kernels of the installed copy.

    Its install takes every step, but saves the minutes of unpacking and compiling all those again.
    """
    (library,) = user.copies()
    borrowed = user.windows.drive / "libraries"
    own = shutil.ignore_patterns("esg_xl*", "pip", "pip-*")
    shutil.copytree(library / "site-packages", borrowed, ignore=own)

    clone = clone_into(tmp_path_factory.mktemp("next"))
    version = clone / "esg_xl/core/version.py"
    version.write_text(version.read_text().replace(__version__, NEXT))
    shared = clone / "shared"
    shutil.copytree(library.parent / "kernels", shared / "kernels")
    for dll in library.parent.glob("xlwings*.dll"):
        shutil.copy(dll, shared)
    (shared / "Lib/site-packages").mkdir(parents=True)
    (shared / "Lib/site-packages/borrowed.pth").write_text(
        "import site; site.addsitedir(r'C:\\libraries')"
    )
    with (clone / "pyproject.toml").open("a") as project:
        project.write('\n[tool.hatch.build.targets.wheel.shared-data]\n"shared" = "/"\n')
    pip("wheel", "--no-deps", "--no-build-isolation", "-w", clone, clone)
    return next(clone.glob("*.whl"))


def served_version(excel):
    return excel.app.run("EsgServerVersion")


def eventually(condition):
    for _ in range(120):
        if condition():
            return True
        time.sleep(0.5)
    return False


def test_a_clone_under_an_accent_imports_from_anywhere(windows, package_index, folder):
    """The second byte of Á in UTF-8 is not even a character in Windows' code page."""
    clone = clone_into(folder / "Álvaro")
    # This environment borrows pip and the build tools, so that only the clone is left to install.
    windows.run(PYTHON, "-m", "venv", "--without-pip", "--system-site-packages", clone / ".venv")
    (clone / ".venv/Scripts/pip.exe").touch()
    windows.run(PYTHON, "-c", "import run; run.set_up([])", cwd=clone, **package_index)
    ask = (clone / ".venv/Scripts/python.exe", "-c", "import esg_xl; print(esg_xl.__version__)")
    assert windows.run(*ask).out.strip() == __version__


def test_failed_upgrade_upgrade_and_uninstall(user, bundle, next_wheel, folder):
    windows = user.windows
    user.rates.parent.mkdir(exist_ok=True)
    user.rates.write_text("mine")
    personal = user.addin.with_name("PERSONAL.XLSB")
    personal.write_text("mine")
    path = rf"%USERPROFILE%\before;{user.search_path()};C:\after"
    windows.run(
        "reg", "add", r"HKCU\Environment", "/v", "Path", "/t", "REG_EXPAND_SZ", "/d", path, "/f"
    )
    (first,), addin = user.copies(), user.addin.read_bytes()

    with user.downloaded(bundle) as release:
        with user.holding_open(user.addin):
            assert "Close every Excel window" in user.double_click_install(release, code=2).out
        next(release.glob("click-*")).unlink()
        said = user.double_click_install(release, code=2).out
        assert "No matching distribution found for click" in said
        assert f"esg-xl {__version__} is still installed" in said
        assert (user.copies(), user.addin.read_bytes()) == ([first], addin)

        next(release.glob("esg_xl-*")).unlink()
        shutil.copy(next_wheel, release)
        # A function server has the first copy and its launchers locked.
        with linked_excel(user, user.addin) as excel:
            assert served_version(excel) == __version__
            uninstall = (release / "python/python.exe", "-B", release / "run.py", "uninstall")
            assert "esg-xl is running" in windows.run(*uninstall, code=2).out
            said = user.double_click_install(release).out
            assert f"Replaced {__version__} with esg-xl {NEXT}" in said
            assert "earlier copy is still running" in said
            cell = excel.cells("Help!Z1")
            assert len(excel.formula(cell, "ESG_DRAWS", 1, 12)) > 1
    assert user.addin.read_bytes() != addin
    assert user.search_path() == path
    with linked_excel(user, user.addin) as excel:
        assert served_version(excel) == NEXT
    user.esg_xl("generate", *SMALL_RUN, "--out", folder)

    windows.restart()  # Wine does not tell a server that its client has gone.
    (second,) = set(user.copies()) - {first}
    assert user.start_the_shortcut()["prefix"] == windows.path(second.parent)
    assert "Your imported rates are kept" in user.esg_xl("uninstall").out
    assert eventually(lambda: not user.program.exists()), list(contents(user.program))[:9]
    assert [file.read_text() for file in (user.rates, *personal.parent.iterdir())] == ["mine"] * 2
    assert user.search_path() == r"%USERPROFILE%\before;C:\after"
    assert not user.shortcut.exists()


def test_a_folder_of_wheels_installs_with_the_users_own_python(user, next_wheel, folder):
    for file in (next_wheel, ROOT / "run.py", ROOT / "install.bat"):
        shutil.copy(file, folder)
    assert "Python was not found" in user.double_click_install(folder, code=2).out
    said = user.double_click_install(folder, WINEPATH=r"C:\Python").out
    assert f"esg-xl {NEXT} in" in said
    assert user.shortcut.exists()
    base = user.windows.run(user.python, "-c", "import sys; print(sys.base_prefix)").out
    assert base.strip() == r"C:\Python"
    user.esg_xl("uninstall")
    assert eventually(lambda: not user.program.exists()), list(contents(user.program))[:9]

"""Importing xlwings: what it must not load, and what it must not do at exit."""

import subprocess
import sys

import pytest

from tests.excel.office.memory import snapshot
from tests.support import ROOT

# xlwings' Windows module, as far as its exit hook goes.
WINDOWS_XLWINGS = """
import atexit, sys, types
windows = sys.modules["xlwings._xlwindows"] = types.ModuleType("xlwings._xlwindows")
windows.cleanup = atexit.register(lambda: print("ended every Excel with no window"))
"""


def python(code):
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        (WINDOWS_XLWINGS, "ended every Excel with no window"),
        (f"{WINDOWS_XLWINGS}import esg_xl.excel.buttons", ""),  # As 0.1.0's VBA has it.
        (f"{WINDOWS_XLWINGS}import esg_xl.excel.server", ""),
        (
            f"from esg_xl.excel.bridge.link import import_xlwings{WINDOWS_XLWINGS}import_xlwings()",
            "",
        ),
    ],
    ids=["xlwings alone", "press", "server", "later import"],
)
def test_other_excels_are_spared(code, printed):
    assert python(code) == printed


@pytest.mark.parametrize("can_be_made", [True, False])
def test_pywin32_gets_a_cache_folder_that_windows_does_not_clean(tmp_path, can_be_made):
    (package := tmp_path / "win32com").mkdir()
    (package / "__init__.py").touch()
    if not can_be_made:
        (package / "gen_py").touch()
    python(f"""
import sys
sys.path.insert(0, {str(tmp_path)!r})
from esg_xl.excel.bridge.link import import_xlwings
import_xlwings()
""")
    assert (package / "gen_py").is_dir() == can_be_made


def test_a_press_loads_no_heavy_library_but_may_later(built, tmp_path):
    (tmp_path / "cells").write_bytes(snapshot(built("academy.xlsm")))
    printed = python(f"""
import sys
from tests.excel.office.memory import Memory
from esg_xl.excel import buttons
book = Memory(open({str(tmp_path / "cells")!r}, "rb").read(), {str(tmp_path)!r}).make_the_caller()
heavy = {{"numpy", "pandas", "matplotlib", "openpyxl", "esg_xl.files.imports"}}
loaded = lambda: sorted(heavy & set(sys.modules))
buttons.get_starting_curve()
print(book["EsgReply"], loaded())
book["ScenarioChoice"], book["FirstN"], book["Years"] = "First N", 7, 2
buttons.generate()
print("7 scenarios" in book["EsgReply"], loaded())
buttons.save_report()
print("report.html" in book["EsgReply"], "matplotlib" in loaded())
""")
    assert printed.splitlines() == ["Done []", "True ['numpy']", "True True"]

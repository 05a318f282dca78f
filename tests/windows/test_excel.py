"""From the shipped VBA to the installed copy: by xlwings' DLL and COM server, and by cmd.exe."""

import datetime as dt
import json

import numpy as np
import pytest
from pyopenvba.interpreter._values import VBADate, VBAErrorValue

import esg_xl
from esg_xl.excel.functions import FUNCTIONS
from tests.support import REFERENCE
from tests.vba.excel import commands_of
from tests.windows.linked_excel import linked_excel
from tests.windows.wine import PYTHON

VALUE_ERROR, NOT_AVAILABLE = VBAErrorValue(2015), VBAErrorValue(2042)
YEAR_END = VBADate((dt.date(2025, 12, 31) - dt.date(1899, 12, 30)).days)


class Sheet:
    """A new workbook of the user's own."""

    def __init__(self, excel):
        self.excel, self.book, self.used = excel, excel.app.add_workbook(), set()
        self.cell = excel.cells("Sheet1!Z1", self.book)

    def column(self, values):
        cells = self.excel.cells(f"Sheet1!A1:A{len(values)}", self.book)
        self.excel.type_in(cells, [[value] for value in values])
        return cells

    def formula(self, function, *arguments):
        """Its numbers, row after row."""
        answer = self.excel.formula(self.cell, function, *arguments)
        assert answer != VALUE_ERROR, self.why()
        self.used.add(function)
        return np.ravel(answer).tolist() if type(answer) is tuple else answer

    def refusal(self, function, *arguments):
        assert self.excel.formula(self.cell, function, *arguments) == VALUE_ERROR
        return self.why()

    def why(self):
        return self.excel.formula(self.excel.cells("Sheet1!Z2", self.book), "ESG_WHY", self.cell)


def test_every_function_of_the_addin(user, folder):
    stored = esg_xl.generate(start=202512, years=1, scenarios=3)
    stored.write(folder / "set")
    with linked_excel(user, user.addin) as excel:
        sheet = Sheet(excel)
        formula, column = sheet.formula, sheet.column
        assert formula("ESG_MRP", 202512) == formula("ESG_MRP", YEAR_END) == 0.04
        assert formula("ESG_CURVE", "Dec 2025")[0] == 0.0367
        ends = formula("ESG_INTERPOLATE", 0.03, 0.05, column([1, 20]))
        assert ends == pytest.approx([0.03, 0.05])
        spot = formula("ESG_SPOT", column(formula("ESG_CURVE", 202512)))
        assert spot == pytest.approx(REFERENCE["spot_of_starting_curve"])
        path = formula("ESG_SCENARIO", 10_000, "UST_20y", "", "annual", YEAR_END)
        assert path[-1] == pytest.approx(REFERENCE["scenarios"]["10000"]["UST_20y"][-1])
        assert formula("ESG_CTE", column(range(10, 101, 10))) == pytest.approx(90)
        assert formula("ESG_CTE_ERROR", column([5] * 100)) == 0
        ratio = formula("ESG_EXCLUSION_RATIO", column([130] + [100] * 15), 1000)
        assert ratio == pytest.approx(0.03)
        read = formula("ESG_READ", user.windows.path(folder / "set"), "US", 3)
        assert read == pytest.approx(stored["US"][2], abs=1e-5)
        draws = formula("ESG_DRAWS", 1, 12)
        assert draws[:5] == pytest.approx(REFERENCE["first_normals"]["200"])
        assert formula("ESG_TEST_SHOCKS", 9, 12) == [0] * 36  # The baseline has no shock.
        assert formula("ESG_SUBSET", 50, 202512) == REFERENCE["subset_50"]
        long_rates = column(formula("ESG_SCENARIO", 1, "UST_20y", "", "", 202512))
        assert formula("ESG_SIGNIFICANCE", long_rates) == pytest.approx(
            REFERENCE["significance"]["1"]
        )
        assert formula("ESG_PERCENTILE", "UST_3m", 0, 0.05, 202512) == pytest.approx(0.0367)
        assert sheet.used == set(FUNCTIONS)

        assert "#N/A" in sheet.refusal("ESG_DRAWS", NOT_AVAILABLE)
        assert "日本" in sheet.refusal("ESG_SCENARIO", 1, "日本", "", "", 202512)
        assert len(excel.windows.launches) == 1


def test_a_colleagues_workbook_finds_this_users_copy_and_uses_its_own_cells(user, built, folder):
    (folder / "numpy.py").write_text("raise ImportError")  # Another program's, on its PYTHONPATH.
    with linked_excel(user, built("academy.xlsm"), PYTHONPATH=user.windows.path(folder)) as excel:
        excel["Years"] = 10
        rates = excel.formula(excel.cells("Help!Z1"), "ESG_SCENARIO", 1, "UST_20y", "", "", 202512)
        assert excel.windows.launches[0].startswith(f'"{user.windows.path(user.python)}"')
    assert (len(rates), rates[-1]) == (
        121,
        pytest.approx(REFERENCE["scenarios"]["1"]["UST_20y"][4]),
    )


def test_a_server_that_cannot_start_is_tried_once_and_says_so(user):
    with user.with_startup_code("import os; os._exit(1)"), linked_excel(user, user.addin) as excel:
        sheet = Sheet(excel)
        reasons = {sheet.refusal("ESG_MRP", month) for month in (202511, 202512)}
    assert len(excel.windows.launches) == 1
    # Had the DLL waited out its two minutes, it would speak of a time-out.
    assert all("process exited" in reason for reason in reasons), reasons


RUN_AS_VBA_DOES = "import json, subprocess; subprocess.run(json.load(open('command.json')))"


def test_a_buttons_command_reaches_python_whole_through_cmd(user, folder):
    name = "Q4 réserves & l'autre (2).xlsm"
    user.esg_xl("workbook", name, cwd=folder)
    here = user.windows.path(folder)
    (command,) = commands_of(folder / name, here, user.variables, "GenerateScenarios")
    (folder / "command.json").write_text(json.dumps(command))
    with user.recording_the_start() as started:
        user.windows.run(PYTHON, "-c", RUN_AS_VBA_DOES, cwd=folder)
        prefix, arguments = started()["prefix"], started()["arguments"]

    assert prefix == user.windows.path(user.copies()[0].parent)
    code = arguments[arguments.index("-c") + 1]
    assert code.endswith("generate()")
    assert {f"--wb={name}", "--from_xl=1", "--hwnd=132456"} <= set(arguments)
    # With no Excel, it gets as far as looking for Excel's window, and the VBA's log has that.
    (log,) = user.windows.home.glob("Temp/xlwings-*.log")
    assert "in get_xl_app_from_hwnd" in log.read_text("cp1252")
    log.unlink()


def test_no_exit_hook_ends_other_excels(user):
    code = (
        "import subprocess, esg_xl.excel.buttons, esg_xl.excel.server; "
        "subprocess.run = subprocess.Popen = lambda *command, **_: print('ran', command)"
    )
    assert user.windows.run(user.python, "-c", code).out == ""
    # The same trap does catch xlwings' own hook.
    light_xlwings = "sys; sys.modules.update(pandas=None, matplotlib=None); import xlwings"
    with_hook = code.replace("esg_xl.excel.buttons, esg_xl.excel.server", light_xlwings)
    assert "tasklist" in user.windows.run(user.python, "-c", with_hook).out


def test_pywin32_keeps_excels_wrappers_where_windows_does_not_clean_up(user):
    code = "import esg_xl.excel.server, win32com; print(win32com.__gen_path__)"
    assert user.windows.path(user.program) in user.windows.run(user.python, "-c", code).out

"""Each fault is planted, and doctor must name it. tests/windows plants Windows' own."""

import importlib.metadata
import json
import os
import shutil
import sys
import venv

import pytest

from esg_xl import __version__
from esg_xl.core import places
from esg_xl.core.libraries import cure
from esg_xl.excel.doctor import policy, program, server_findings
from esg_xl.excel.doctor.reach import addin_findings, reach_findings, xlwings_file_findings
from tests.support import ROOT, python

DEFENDER = r"HKLM\Software\Policies\Microsoft\Windows Defender"
RULES = rf"{DEFENDER}\Windows Defender Exploit Guard\ASR\Rules"
LOCAL_RULES = RULES.replace(r"\Policies", "")
CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"


def problems(findings):
    return "\n".join(f"{finding.text} {finding.fix}" for finding in findings if finding.fix)


def test_a_sound_set_up_and_then_another_python_and_a_closed_cache(cli, built, monkeypatch):
    workbook = built("academy.xlsm")
    assert "OK: The buttons start this Python" in cli("doctor", workbook).out
    monkeypatch.setattr(sys, "executable", str(workbook.with_name("python")))
    monkeypatch.setenv("ESG_XL_CACHE", str(workbook / "cache"))
    out = cli("doctor", workbook, code=1).out
    assert "another installation" in out
    assert "Set the environment variable ESG_XL_CACHE" in out


def test_a_shared_workbook_and_a_user_with_no_copy(cli, built, monkeypatch):
    workbook = built("academy.xlsm")
    monkeypatch.setattr(places, "EACH_USERS_OWN", places.Interpreters(*[sys.executable] * 2))
    assert "not installed one. Double-click install.bat" in cli("doctor", workbook, code=1).out


def test_an_output_folder_that_cannot_be_made(cli, built, tmp_path):
    workbook = shutil.copy(built("academy.xlsx"), tmp_path)
    (tmp_path / "scenarios").touch()
    assert "scenarios cannot be written" in cli("doctor", workbook, code=1).out


@pytest.mark.parametrize("library", ["numpy", "xlwings"])
def test_a_broken_library_is_no_traceback(library):
    code = f"import sys; sys.modules[{library!r}] = None; from esg_xl.cli import main; main()"
    result = python(code, "doctor", "--program-only")
    assert (result.returncode, result.stderr) == (1, "")
    assert f"PROBLEM: {library} does not load" in result.stdout


@pytest.mark.parametrize("wrong", [9.9, float("nan")])
def test_wrong_numbers(monkeypatch, wrong):
    monkeypatch.setitem(program._REFERENCE_VALUES, "BALANCED", wrong)
    assert "wrong numbers" in problems(program.program_findings())


@pytest.mark.parametrize(("platform", "bridge"), [("win32", "pywin32"), ("darwin", "appscript")])
def test_a_bridge_whose_failure_xlwings_hides(monkeypatch, platform, bridge):
    monkeypatch.setattr(program.import_xlwings(), "engines", [])
    monkeypatch.setitem(sys.modules, program._BRIDGES[platform][1], None)
    assert problems(program.bridge_findings(platform)).startswith(f"{bridge} does not load")


def test_an_esg_xl_that_is_found_only_in_the_current_folder_or_by_pythonpath(tmp_path, monkeypatch):
    venv.create(tmp_path)
    monkeypatch.setattr(sys, "executable", str(places.python_in(tmp_path)))
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(sys.path))
    monkeypatch.chdir(ROOT)
    assert "No module named" in problems(reach_findings())


def test_another_programs_pythonpath_is_named(tmp_path, monkeypatch):
    (tmp_path / "numpy.py").write_text("raise ImportError('built for another Python')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    isolated, not_isolated, *_ = reach_findings()
    assert not isolated.fix
    assert "built for another Python" in not_isolated.text
    assert "PYTHONPATH" in not_isolated.fix
    assert f"PYTHONPATH is set to {tmp_path}" in cure(ImportError("built for another Python"))


def test_an_installed_copy_that_does_not_run_and_has_lost_its_addin(tmp_path, monkeypatch):
    monkeypatch.setenv("ESG_XL_HOME", str(tmp_path))
    monkeypatch.setattr(places, "addin_file", lambda: tmp_path / "esg-xl.xlam")
    places.program_folder().mkdir()
    places.record_file().write_text(json.dumps({"version": __version__}))
    assert "In your installed copy" in problems(reach_findings())
    assert "esg-xl.xlam is missing" in problems(addin_findings())


def test_xlwings_parts_on_windows_and_a_mac(tmp_path):
    python = tmp_path / "my env/Scripts/python.exe"
    python.parent.mkdir(parents=True)
    for bits in (64, 32):
        dll = f"xlwings{bits}-{importlib.metadata.version('xlwings')}.dll"
        assert dll in problems(xlwings_file_findings("win32", python))
        (python.parent.parent / dll).touch()
    assert not problems(xlwings_file_findings("win32", python))
    assert "runpython install" in problems(xlwings_file_findings("darwin", python))
    assert "no space" in problems(xlwings_file_findings("darwin", python))


def test_an_old_function_server(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert "Close every Excel window" in problems(server_findings("0.0.1"))
    assert not problems(server_findings(__version__))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({RULES: {CHILD_PROCESSES: "1"}}, 'child processes" is set to block'),
        ({LOCAL_RULES: {f"{{{CHILD_PROCESSES}}}": 6}}, "is set to warn"),
        (
            {rf"{DEFENDER}\Policy Manager": {"asrrules": f"a=2|{CHILD_PROCESSES.upper()}=1"}},
            "block",
        ),
        ({RULES: {CHILD_PROCESSES: "2", "another-rule": "1"}}, ""),
        ({LOCAL_RULES: {CHILD_PROCESSES: 1}, RULES: {CHILD_PROCESSES: "0"}}, ""),
        ({r"HKCU\Software\Policies\Microsoft\Windows\System": {"disablecmd": 1}}, "cmd.exe"),
        ({r"HKCU\Software\Policies\Microsoft\Windows\System": {"disablecmd": 2}}, ""),
        ({r"HKLM\Software\Policies\Microsoft\Office\16.0\Common": {"vbaoff": 1}}, "off VBA"),
        ({r"HKCU\Software\Policies\Microsoft\Cloud\Office\16.0\Common": {"vbaoff": 1}}, "off VBA"),
    ],
)
def test_company_rules(registry, keys, said):
    registry.update(keys)
    found = problems(policy.policy_findings())
    assert said in found if said else not found

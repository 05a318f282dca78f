"""What a company's macro scanner sees in the built files."""

import importlib.util
import re
from pathlib import Path

import pytest
from oletools.mraptor import MacroRaptor
from oletools.olevba import VBA_Parser

FILES = ["academy.xlsm", "fsm.xlsm", "addin.xlam"]
HEADING = re.compile(r"(?m)^(?:Public |Private )?(?:Sub|Function) (\w+)")


def modules_of(path):
    return {name: code for *_, name, code in VBA_Parser(str(path)).extract_all_macros()}


@pytest.mark.parametrize("name", FILES)
def test_mraptor_finds_nothing_that_runs_by_itself(built, name):
    code = "\n".join(modules_of(built(name)).values())
    scanner = MacroRaptor(code)
    scanner.scan()
    assert scanner.execute  # It has read the code, which does start Python.
    assert (scanner.autoexec, scanner.suspicious) == (False, False)
    assert not re.search(r"VBProject|FileCopy|MkDir|For Output", code)


@pytest.mark.parametrize("name", FILES)
def test_a_copy_of_a_tab_takes_no_code_with_it(built, name):
    tabs = [code for module, code in modules_of(built(name)).items() if module.startswith("Tab")]
    assert tabs
    assert not any(HEADING.search(code) for code in tabs)


@pytest.mark.parametrize("name", FILES)
def test_each_procedure_of_xlwings_that_is_called_is_still_there(built, name):
    whole = Path(importlib.util.find_spec("xlwings").origin).with_name("xlwings.bas")
    modules = modules_of(built(name))
    shipped = set(HEADING.findall(modules["xlwings.bas"]))
    left_out = set(HEADING.findall(whole.read_text("latin-1"))) - shipped
    assert {"RunPython", "ExecuteMac", "CleanUp", "RunFrozenPython"} <= shipped
    assert {"ImportXlwingsUdfsModule", "SaveConfigToFile", "sql"} <= left_out
    assert not re.search(rf"(?mi)^[^'\n]*\b({'|'.join(left_out)})\b", "\n".join(modules.values()))
    code = modules["xlwings.bas"]
    assert len(re.findall(r"(?m)^ *#If ", code)) == len(re.findall(r"(?m)^ *#End If", code))

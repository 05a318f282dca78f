"""A headless LibreOffice in a throw-away profile, and the document that it has open."""

import json
import os
import shutil
import subprocess
import sys
import uuid
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path

from esg_xl.excel.build.workbook import build_workbook
from esg_xl.files.tables.xlsx.cells import Area
from tests.support import ROOT

UNO_PYTHON = "/usr/bin/python3"
_QUIET = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
_STAND_INS = Path(__file__).parent.parent / "stand_ins"


@cache
def is_installed():
    return (
        all(map(shutil.which, ("soffice", UNO_PYTHON)))
        and not subprocess.run([UNO_PYTHON, "-c", "import uno"], capture_output=True).returncode
    )


def build_twin(path, **options):
    """The real workbook, but for xlwings' own VBA and the dialogs."""
    stand_ins = {file.name: file.read_text() for file in _STAND_INS.iterdir()}
    stand_ins |= {
        "xlwings.bas": 'Attribute VB_Name = "xlwings"\n',
        "Dictionary.cls": "Option Explicit\n",
    }
    build_workbook(path, stand_ins=stand_ins, **options)
    return path


class Bridge:
    """Has the methods of bridge.Office."""

    def __init__(self, pipe):
        command = [UNO_PYTHON, str(Path(__file__).with_name("bridge.py")), pipe]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __getattr__(self, method):
        return partial(self._ask, method)

    def _ask(self, *request):
        print(json.dumps(request), file=self.process.stdin, flush=True)
        reply = json.loads(self.process.stdout.readline())
        if "error" in reply:
            raise RuntimeError(f"{request[0]}: {reply['error']}")
        return reply["value"]


class Document(Bridge):
    """What a user does: type, read and press. A place is a defined name or like "MRP!J3"."""

    def __init__(self, pipe, folder):
        super().__init__(pipe)
        self.folder = folder

    def area(self, place):
        if "!" in place:
            sheet, address = place.split("!")
            return Area.parse(address, sheet)
        return Area.parse(self.names(place)[place])

    def grid(self, place):
        area = self.area(place)
        return self.get(area.sheet, area.address())

    def __getitem__(self, place):
        return self.grid(place)[0][0]

    def __setitem__(self, place, value):
        rows = value if isinstance(value, list) else [[value]]
        area = self.area(place).block(0, 0, len(rows), len(rows[0]))
        self.set(area.sheet, area.address(), rows)

    def press(self, sheet, caption, choosing=()):
        """Runs the macro bound to that button, and returns what it told the user."""
        return self.macro(self.buttons(sheet)[caption], choosing)

    def macro(self, script, choosing=()):
        (self.folder / "chosen").write_text("".join(f"{path}\n" for path in choosing))
        for name in ("said", "crash"):
            (self.folder / name).write_text("")
        self.run(script)
        assert not (self.folder / "crash").read_text(), (self.folder / "crash").read_text()
        return (self.folder / "said").read_text()


@contextmanager
def libreoffice(folder):
    pipe = f"esg{uuid.uuid4().hex}"
    launcher = folder / "python"
    launcher.write_text(
        f'#!/bin/sh\ncd "{ROOT}"\nunset PYTHONHOME PYTHONPATH LD_LIBRARY_PATH\n'
        f'exec "{sys.executable}" -m tests.excel.office.python "$@" 2>>"{folder}/crash"\n'
    )
    launcher.chmod(0o755)
    command = ["soffice", "--headless", "--norestore", f"--accept=pipe,name={pipe};urp;"]
    command.append(f"-env:UserInstallation={(folder / 'profile').as_uri()}")
    environment = os.environ | {"ESG_TEST_FOLDER": str(folder), "ESG_TEST_PIPE": pipe}
    environment["LC_ALL"] = "C.UTF-8"
    with subprocess.Popen(command, env=environment, start_new_session=True, **_QUIET) as office:
        document = Document(pipe, folder)
        try:
            yield document
        finally:
            with suppress(ProcessLookupError):
                os.killpg(office.pid, 9)
            document.process.kill()
            document.process.communicate()

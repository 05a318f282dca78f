"""The Windows user, and where Windows and Excel expect their things to be."""

import json
import os
import shutil
from contextlib import contextmanager

from tests.windows.wine import PYTHON

RECORD_THE_START = """
import json, os, sys
started = {"prefix": sys.prefix, "program": sys.executable, "arguments": sys.orig_argv[1:]}
with open("C:/started.json", "w") as file:
    json.dump(started, file)
if os.environ.get("END_AT_ONCE"):
    os._exit(0)
"""


class User:
    def __init__(self, windows):
        self.windows = windows
        self.local, self.roaming = windows.home / "AppData/Local", windows.home / "AppData/Roaming"
        self.program = self.local / "Programs/esg-xl"
        self.python = self.program / "Scripts/python.exe"
        self.command = self.program / "bin/esg-xl.exe"
        self.addin = self.roaming / "Microsoft/Excel/XLSTART/esg-xl.xlam"
        self.shortcut = self.roaming / "Microsoft/Windows/Start Menu/Programs/esg-xl panel.lnk"
        self.rates = self.roaming / "esg-xl/rates.csv"
        self.variables = {
            "LOCALAPPDATA": windows.path(self.local),
            "TEMP": windows.path(windows.home / "Temp"),
            "USERPROFILE": windows.path(windows.home),
        }

    def esg_xl(self, *arguments, **options):
        return self.windows.run(self.command, *arguments, **options)

    def copies(self):
        return sorted(self.program.glob("copies/*/Lib"))

    def double_click_install(self, folder, **options):
        return self.windows.run("cmd", "/c", "install.bat", cwd=folder, seconds=600, **options)

    @contextmanager
    def with_startup_code(self, code):
        """The installed Python runs this code as it starts, even with -I."""
        files = [library / "site-packages/sitecustomize.py" for library in self.copies()]
        for file in files:
            file.write_text(code, "utf-8")
        try:
            yield
        finally:
            for file in files:
                file.unlink()

    @contextmanager
    def recording_the_start(self):
        """Give a function that returns how the installed Python was last started."""
        record = self.windows.drive / "started.json"
        with self.with_startup_code(RECORD_THE_START):
            yield lambda: json.loads(record.read_text())
        record.unlink()

    def start_the_shortcut(self):
        """Return how the Start menu starts Python. Python ends at once: Wine has no screen."""
        with self.recording_the_start() as started:
            self.windows.run("start", "/wait", self.shortcut, END_AT_ONCE="1")
            return started()

    @contextmanager
    def downloaded(self, source):
        folder = self.windows.home / "Downloads/esg-xl (été)"
        shutil.copytree(source, folder, copy_function=os.link)
        try:
            yield folder
        finally:
            shutil.rmtree(folder)

    @contextmanager
    def holding_open(self, file):
        """As Excel holds a file: others may read it, but not write, move or delete it."""
        code = (
            "import _winapi, sys; _winapi.CreateFile(input(), _winapi.GENERIC_READ, 1, 0, "
            "_winapi.OPEN_EXISTING, 0, 0); print('held', flush=True); sys.stdin.read()"
        )
        with self.windows.talking_to(PYTHON, "-c", code, cwd=file.parent) as ask:
            assert ask(file.name) == "held"
            yield

    @contextmanager
    def with_setting(self, key, name, kind, data):
        self.windows.run("reg", "add", key, "/v", name, "/t", kind, "/d", data, "/f")
        try:
            yield
        finally:
            self.windows.run("reg", "delete", key, "/v", name, "/f")

    def search_path(self):
        """The user's own PATH, as the registry holds it."""
        code = (
            "import winreg; key = winreg.OpenKey(winreg.HKEY_CURRENT_USER, 'Environment'); "
            "print(winreg.QueryValueEx(key, 'Path')[0])"
        )
        return self.windows.run(PYTHON, "-c", code).out.strip()

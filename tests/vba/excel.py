"""A built file's own VBA, xlwings' included, in pyOpenVBA's interpreter on a made-up Windows.

What the interpreter lacks is added here through its private parts, which is why it is pinned:
the shell, the disk, the dialogs, and xlwings' DLL, whose server is our real one in this process.
"""

import re
import tempfile
import zipfile
from functools import cache
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook, Worksheet
from pyopenvba.apps.excel._model import Workbooks
from pyopenvba.interpreter._intrinsics import INTRINSICS
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method, setter
from pyopenvba.interpreter._values import (
    EMPTY,
    MISSING,
    VBAArray,
    VBAErrorValue,
    VBAInt,
    error,
    to_text,
)

from esg_xl.excel import server
from tests.vba.variants import from_vba, to_vba

USER = r"C:\Users\Año d'essai"
ENVIRONMENT = {
    "TEMP": rf"{USER}\AppData\Local\Temp",
    "USERPROFILE": USER,
    "LOCALAPPDATA": rf"{USER}\AppData\Local",
}
OWN_COPY = rf"{USER}\AppData\Local\Programs\esg-xl"
OWN_PYTHON = rf"{OWN_COPY}\Scripts\python.exe"
OWN_DLL = rf"{OWN_COPY}\xlwings64-0.37.8.dll"
MANUAL, AUTOMATIC = -4135, -4105

# The interpreter cannot call a DLL or touch a file, so these lines go to the made-up Windows.
_SYSTEM_CALLS = """
Public Function LoadLibraryA(ByVal fileName As String)
    LoadLibraryA = CreateObject("Windows").LoadLibrary(fileName)
End Function
Public Function XLPyDLLActivateAuto(result As Variant, ByVal launch As String, ByVal mode As Long)
    result = CreateObject("Windows").WhyNoServer(launch)
    If result = "" Then Set result = CreateObject("Windows") Else XLPyDLLActivateAuto = -1
End Function
Public Function ReadLog(fileName)
    ReadLog = CreateObject("Windows").ErrorLog
End Function
"""
_REWRITES = (
    (r"(?m)^ *(Private )?Declare .*", ""),
    (r"(?m)^ *Kill LOG_FILE", ""),
    (r"Err\.LastDllError", "1260"),  # ERROR_ACCESS_DISABLED_BY_POLICY
    (r"Content = ReadFile\(", "Content = ReadLog("),
    (r"(?m)^(\s*#[^'\r\n]*)'[^\r\n]*", r"\1"),  # It takes no comment after #Const,
    (r'(GetConfig\("SHOW CONSOLE", False\)) = True', r"CBool(\1)"),  # nor "False" = True.
)


def _long(number):
    return VBAInt(number, "Long")


class Windows(VBAObject):
    """WScript.Shell, the file dialog, the disk and the function server, in one."""

    def __init__(self, environment):
        self.environment = {key.upper(): value for key, value in environment.items()}
        self.files = {OWN_PYTHON, OWN_DLL}
        self.refused = set()
        self.probed, self.commands, self.popups, self.launches, self.calls = [], [], [], [], []
        self.chosen, self.error_log, self.why_no_server = [], "", ""
        self.filters = ["*.xlsx"]  # Left by another macro.
        self.python = lambda command: 0
        """Does what the command would, and gives its exit code."""

    def attributes(self, path):
        self.probed.append(path)
        if path not in self.files:
            raise error(53)
        return VBAInt(32, "Integer")

    @method
    def ExpandEnvironmentStrings(self, Src):
        return re.sub(r"%(\w+)%", lambda m: self.environment.get(m[1].upper(), m[0]), to_text(Src))

    @method
    def Run(self, Command, WindowStyle, WaitOnReturn):
        assert (WindowStyle, WaitOnReturn) == (0, True)
        self.commands.append(Command)
        return _long(self.python(Command))

    @method
    def Popup(self, Text, Wait, Title, Type):
        self.popups.append(Text)
        return _long(1)

    @member
    def ErrorLog(self):
        return self.error_log

    @method
    def LoadLibrary(self, FileName):
        return _long(FileName in self.files - self.refused)

    @method
    def WhyNoServer(self, Launch):
        self.launches.append(Launch)
        return self.why_no_server

    @method
    def CallUDF(self, Script, Function, Arguments):
        assert Script == server.__name__
        self.calls.append(Function)
        return to_vba(getattr(server, Function)(*from_vba(Arguments)))

    @method
    def Show(self):
        return _long(-bool(self.chosen))

    @member
    def Filters(self):
        return self

    @method
    def Clear(self):
        self.filters.clear()
        return EMPTY

    @member
    def SelectedItems(self, Index=MISSING):
        return self if Index is MISSING else self.chosen[Index - 1]

    @member
    def Count(self):
        return _long(len(self.chosen))

    @setter("Title")
    def _title(self, value):
        self.title = value

    @setter("AllowMultiSelect")
    def _several(self, value):
        self.several = value


def _add(cls, name, get, put=None, parameters=()):
    cls._vba_members[name.lower()] = MemberSpec(name, "property", get, put, parameters=parameters)


def _keep(cls, name, attribute, first):
    def put(self, value):
        setattr(self, attribute, value)

    _add(cls, name, lambda self: getattr(self, attribute, first), put)


def _macro_options(application, macro, category, description, hints):
    if application.vba_get("ThisWorkbook").vba_get("IsAddin"):
        raise error(1004, "Cannot edit a macro on a hidden workbook.")
    application.wizard[macro] = description, from_vba(hints)
    return EMPTY


def _open(workbooks, name):
    if not Path(name).exists():
        raise error(1004)
    return workbooks.Open(name)


_keep(Application, "EnableCancelKey", "cancel_key", _long(1))
_keep(Application, "OperatingSystem", "system", "Windows (64-bit) NT 10.00")
_keep(Application, "Caller", "caller", VBAErrorValue(2023))
_keep(Workbook, "IsAddin", "is_addin", False)
_keep(Workbook, "Date1904", "from_1904", False)
_keep(Workbook, "Path", "folder", "")
_add(Workbook, "FullName", lambda book: f"{book.vba_get('Path')}\\{book.name}")
_add(Worksheet, "Calculate", lambda sheet: sheet.book.application.calculated.append(sheet.name))
# The interpreter calculates no formula of ours, so `Excel.formula` stores the answer in its place.
_add(Range, "Formula", lambda cell: "=ESG()")
_add(Workbooks, "Open", _open, parameters=("Filename",))
_add(Application, "Hwnd", lambda _: _long(132456))
_add(Application, "Path", lambda _: r"C:\Program Files\Microsoft Office\root\Office16")
_add(Application, "FileDialog", lambda excel, _: excel.windows_, parameters=("Kind",))
_add(
    Application,
    "GetSaveAsFilename",
    lambda excel, *_: next(iter(excel.windows_.chosen), False),
    parameters=("InitialFilename", "FileFilter", "FilterIndex", "Title"),
)
_OPTIONS = ("Macro", "Category", "Description", "ArgumentDescriptions")
_add(Application, "MacroOptions", _macro_options, parameters=_OPTIONS)
INTRINSICS["getattr"] = lambda vba, args, _: vba.host.application.windows_.attributes(args[0])
INTRINSICS["environ"] = lambda vba, args, _: vba.host.application.windows_.environment.get(
    args[0].upper(), ""
)


@cache
def modules_of(path):
    with ExcelFile(path) as file:
        return [
            (m.name, m.kind is VBAModuleKind.standard, m.source) for m in file.vba_project().modules
        ]


def without_formulas(path, folder):
    """A copy with their saved values in their place. The VBA reads none, and they load slowly."""
    copy = Path(folder, path.name)
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"<f[ >][^<]*</f>", b"", old.read(name)))
    return copy


class Excel:
    """Has one built file open, and runs its VBA."""

    def __init__(self, path, folder=r"S:\Valuation\R&D (2026)", environment=ENVIRONMENT):
        self.path, self.folder, self.environment = Path(path), folder, environment
        with tempfile.TemporaryDirectory() as scratch:
            self.app = ExcelApplication.open(without_formulas(self.path, scratch), with_vba=False)
        self.book = self.app.application._this_workbook = self.app.workbook
        self.book.is_addin = self.path.suffix == ".xlam"
        self.restart()

    def restart(self):
        """The cells stay as they are. The VBA forgets all, and Windows is as new."""
        application = self.app.application
        self.windows = application.windows_ = Windows(self.environment)
        self.book.folder, application.calculated, application.wizard = self.folder, [], {}
        application.calculation = AUTOMATIC
        vars(application).pop("system", None)
        old = self.app.interpreter
        self.app.interpreter = application.interpreter = type(old)(old.host)
        old.host.create = lambda _: self.windows
        self.app.add_module(_SYSTEM_CALLS, name="SystemCalls")
        for name, is_standard, source in modules_of(self.path):
            for pattern, replacement in _REWRITES:
                source = re.sub(pattern, replacement, source)
            if name != "Dictionary":  # It is for a Mac alone.
                self.app.add_module(
                    source, name=name, kind="standard" if is_standard else "document"
                )
        return self

    def cells(self, place, book=None):
        """A defined name, or like "Sheet1!A1"."""
        book = book or self.book
        sheet, _, address = place.rpartition("!")
        if not sheet:
            return book.vba_get("Names", [place]).vba_get("RefersToRange")
        return book.vba_get("Worksheets", [sheet]).vba_get("Range", [address])

    def __getitem__(self, place):
        return from_vba(self.cells(place).vba_get("Value"))

    def __setitem__(self, place, value):
        self.type_in(self.cells(place), value)

    def type_in(self, cells, value):
        sheet = cells.vba_get("Worksheet")
        sheet.vba_get("Unprotect")
        cells.vba_set("Value", to_vba(value))

    def replying(self, reply="Done"):
        def python(command):
            self["EsgReply"] = reply
            return 0

        self.windows.python = python
        return self

    def run(self, macro, choosing=()):
        """What the user is told."""
        self.windows.chosen = list(choosing)
        self.app.dialogs.clear()
        self.app.run(macro)
        return "\n".join(dialog[1] for dialog in self.app.dialogs)

    def formula(self, cell, function, *arguments):
        """As Excel calls it for that cell: the answer is stored there, and given back."""
        self.app.application.caller = cell
        given = [a if isinstance(a, VBAObject) else to_vba(a) for a in arguments]
        answer = self.app.interpreter.run(function, given)
        self.type_in(cell, answer.elements()[0] if isinstance(answer, VBAArray) else answer)
        return answer if isinstance(answer, VBAErrorValue) else from_vba(answer)


def _on_a_computer(path, folder, environment):
    excel = Excel(path, folder, environment).replying()
    python = excel.windows.ExpandEnvironmentStrings(excel["xlwings.conf!B1"])
    excel.windows.files = {python, python.rsplit("\\", 2)[0] + r"\xlwings64-0.37.8.dll"}
    return excel


def commands_of(path, folder, environment, macro):
    """What the macro hands to WScript.Shell, where the file's Python exists."""
    excel = _on_a_computer(path, folder, environment)
    excel.run(macro, choosing=[rf"{folder}\chosen"])
    return excel.windows.commands


def server_command_of(path, folder, environment):
    """What the worksheet functions hand to xlwings' DLL."""
    excel = _on_a_computer(path, folder, environment)
    excel.run("EsgServerVersion")
    return excel.windows.launches[0]

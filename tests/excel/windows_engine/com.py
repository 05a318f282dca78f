"""Stand-ins for pywin32 and the Windows API, so that xlwings' real Windows engine runs anywhere.

They keep COM's rules. An object serves only the thread that got it, and that thread must have
called CoInitialize. A busy Excel refuses calls, in each of the ways that it does on Windows.
"""

import atexit
import ctypes
import datetime as dt
import importlib
import itertools
import sys
import threading
from functools import cache
from types import MethodType, SimpleNamespace
from unittest import mock

from esg_xl.excel.bridge.link import import_xlwings

ENGINE = "xlwings._xlwindows"


def signed(code):
    return code - 2**32


EXCEPTION_OCCURRED = signed(0x80020009)
UNKNOWN_NAME = signed(0x80020006)
CALL_REJECTED = signed(0x80010001)
RETRY_LATER = signed(0x8001010A)
IGNORE = signed(0x800AC472)
WRONG_THREAD = signed(0x8001010E)
NOT_INITIALIZED = signed(0x800401F0)
SERVER_UNAVAILABLE = signed(0x800706BA)
ERROR_1004 = signed(0x800A03EC)


class ComError(Exception):
    """pywintypes.com_error."""

    def __init__(self, hresult, text="", code=None):
        self.hresult = hresult
        self.excepinfo = None if code is None else (0, "Microsoft Excel", text, "", 0, code)
        super().__init__(hresult, text, self.excepinfo, None)


def refusal(text, code=ERROR_1004):
    return ComError(EXCEPTION_OCCURRED, text, code)


class ComObject:
    """An object of Excel's. Its members that begin with a capital letter are Excel's own."""


class Server:
    """The process that answers calls. `is_busy` is asked before each one."""

    def __init__(self):
        self.is_busy = lambda member: False
        self.has_ended = False
        self.refused = []
        self._ways = itertools.cycle(
            [
                lambda: ComError(EXCEPTION_OCCURRED, "", IGNORE),
                lambda: ComError(CALL_REJECTED),
                lambda: ComError(IGNORE),
                lambda: ComError(RETRY_LATER),
                # This is what pywin32 makes of a refusal while it looks a member up.
                AttributeError,
            ]
        )

    def take(self, member, is_look_up=False):
        if self.has_ended:
            raise ComError(SERVER_UNAVAILABLE)
        if self.is_busy(member):
            self.refused.append(member)
            error = next(self._ways)()
            is_possible = is_look_up or isinstance(error, ComError)
            raise error if is_possible else ComError(CALL_REJECTED)


class Dispatch:
    """pywin32's late-bound view of one of Excel's objects."""

    def __init__(self, target, server):
        vars(self).update(_target=target, _server=server, _thread=threading.get_ident())
        vars(self)["_oleobj_"] = SimpleNamespace(GetIDsOfNames=self._look_up)

    def _enter(self, member, is_look_up=False):
        if threading.get_ident() != self._thread:
            raise ComError(WRONG_THREAD)
        self._server.take(f"{type(self._target).__name__}.{member}", is_look_up)

    def _look_up(self, _locale, name):
        self._enter("GetIDsOfNames")
        if not (hasattr(type(self._target), name) or name in vars(self._target)):
            raise ComError(UNKNOWN_NAME)

    def _out(self, value):
        return Dispatch(value, self._server) if isinstance(value, ComObject) else value

    def _invoke(self, name, arguments, keywords):
        self._enter(f"{name}()")
        if name == "Protect":
            keywords = {}  # Without early binding, pywin32 drops them.
        by_name = {key: _target_of(value) for key, value in keywords.items()}
        return self._out(getattr(self._target, name)(*map(_target_of, arguments), **by_name))

    def __getattr__(self, name):
        if not name[0].isupper():
            raise AttributeError(name)
        self._enter(name, is_look_up=True)
        value = getattr(self._target, name)
        if isinstance(value, MethodType):
            return MethodType(lambda _, *given, **named: self._invoke(name, given, named), self)
        return self._out(value)

    def __setattr__(self, name, value):
        self._enter(f"{name}=", is_look_up=True)
        if not (hasattr(type(self._target), name) or name in vars(self._target)):
            raise AttributeError(f"Property '{name}' can not be set.")
        setattr(self._target, name, value)

    def __call__(self, *arguments):
        return self._invoke("Item", arguments, {})

    def __iter__(self):
        return (self(number) for number in range(1, self.Count + 1))


def _target_of(value):
    return value._target if isinstance(value, Dispatch) else value


class Desktop:
    """The windows on the screen. Each Excel has one, whose handle is also its process's id."""

    def __init__(self):
        self.excels = {}
        self._apartments = threading.local()

    def initialize(self):
        self._apartments.is_open = True

    def window_after(self, window, _direction=None):
        return next((other for other in self.excels if other > (window or 0)), 0)

    def find_object(self, window, _kind, _interface, pointer):
        if not getattr(self._apartments, "is_open", False):
            raise OSError(NOT_INITIALIZED, "CoInitialize has not been called")
        if self.excels[window].is_in_protected_view:
            raise OSError("Unspecified error")
        pointer._obj.value = window

    def dispatch(self, window):
        excel = self.excels[window]
        return Dispatch(excel, excel.server)


DESKTOP = Desktop()


@cache
def windows_engine():
    """Import xlwings' Windows engine, with the stand-ins in place only during the import."""
    import_xlwings()
    client = SimpleNamespace(
        CDispatch=Dispatch,
        CoClassBaseClass=Dispatch,
        DispatchBaseClass=Dispatch,
        Dispatch=DESKTOP.dispatch,
        DispatchEx=None,  # No test may start an Excel.
    )
    errors = {"com_error": ComError, "ole_error": ComError, "error": OSError}
    modules = {
        "pywintypes": SimpleNamespace(TimeType=dt.datetime, **errors),
        "pythoncom": SimpleNamespace(CoInitialize=DESKTOP.initialize, __file__="", **errors),
        "win32com": SimpleNamespace(client=client),
        "win32com.client": client,
        "win32gui": SimpleNamespace(FindWindowEx=lambda window, *_: window),
        "win32process": SimpleNamespace(GetWindowThreadProcessId=lambda window: (0, window)),
        "xlwings._win32patch": client,
        **dict.fromkeys(["win32api", "win32con", "win32timezone"], SimpleNamespace()),
        # As in a press, xlwings does not see these, and so does not convert their numbers.
        **dict.fromkeys(["numpy", "pandas", "PIL"]),
    }
    libraries = {
        "oledll": SimpleNamespace(
            ole32=SimpleNamespace(CLSIDFromString=lambda *_: None),
            oleacc=SimpleNamespace(AccessibleObjectFromWindow=DESKTOP.find_object),
        ),
        "windll": SimpleNamespace(
            user32=SimpleNamespace(
                GetTopWindow=DESKTOP.window_after, GetWindow=DESKTOP.window_after
            )
        ),
        "PyDLL": lambda _: SimpleNamespace(PyCom_PyObjectFromIUnknown=lambda at, *_: at.value),
    }
    with (
        mock.patch.dict(sys.modules, modules),
        mock.patch.multiple(ctypes, create=True, **libraries),
    ):
        sys.modules.pop(ENGINE, None)
        engine = importlib.import_module(ENGINE)
    atexit.unregister(engine.cleanup)
    return engine


def use_windows_engine(monkeypatch):
    """Make xlwings work through its Windows engine for one test, on a desktop with no Excel."""
    xlwings, engine = import_xlwings(), windows_engine()
    monkeypatch.setitem(sys.modules, ENGINE, engine)
    monkeypatch.setattr(xlwings, "_xlwindows", engine, raising=False)
    monkeypatch.setattr(xlwings.engines, "active", xlwings.Engine(impl=engine.engine))
    monkeypatch.setattr(xlwings.main, "sys", SimpleNamespace(platform="win32", argv=[]))
    monkeypatch.delattr(xlwings.Book, "_mock_caller", raising=False)
    monkeypatch.setattr(DESKTOP, "excels", {})

"""Waiting for a busy Excel on Windows, so that a click in Excel cannot break a press.

Excel refuses calls while the user holds a mouse button, edits a cell or has a dialog open. It has
not carried out a call that it refuses, so the call is safe to repeat. xlwings repeats only some
refused calls, so `link.import_xlwings` puts `PatientObject` in the place of xlwings' own wrapper.

The wait has no time limit, because giving up could leave a tab half written and unprotected. The
wait ends when the user lets go of Excel, or closes it.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import MethodType
from typing import Any, TypeAlias, TypeVar

from esg_xl.core.errors import OutputError

T = TypeVar("T")
_ComValue: TypeAlias = Any  # pywin32 learns the members of Excel's objects only as it runs.

_BUSY_CODES = {
    0x80010001,  # RPC_E_CALL_REJECTED
    0x8001010A,  # RPC_E_SERVERCALL_RETRYLATER
    0x800AC472,  # VBA_E_IGNORE
}
_CLOSED_CODES = {
    0x80010108,  # RPC_E_DISCONNECTED
    0x800401A8,  # "Object required", from a workbook that has been closed.
    0x800706BA,  # RPC_S_SERVER_UNAVAILABLE
    0x800706BE,  # RPC_S_CALL_FAILED
}
_UNSIGNED = 0xFFFFFFFF  # pywin32 gives these codes as negative numbers.
_SECONDS_BETWEEN_TRIES = 0.05
_MOST_LOOK_UPS = 100

_WhileBusy = Callable[[float], None]
_while_busy: ContextVar[_WhileBusy | None] = ContextVar("while_busy", default=None)


class ExcelIsBusy(OutputError):
    """Excel stayed busy for longer than `waiting_at_most` allowed."""

    code = "excel-busy"


@contextmanager
def telling_of_waits(while_busy: _WhileBusy) -> Iterator[None]:
    """Call a function after each refusal on this thread, with the seconds waited for that call."""
    token = _while_busy.set(while_busy)
    try:
        yield
    finally:
        _while_busy.reset(token)


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """Limit the wait for each call, where giving up does no harm."""

    def give_up_in_time(waited: float) -> None:
        if waited >= seconds:
            raise ExcelIsBusy("Excel is busy.")

    with telling_of_waits(give_up_in_time):
        yield


class PatientObject:
    """One of Excel's COM objects or methods, with each get, set and call repeated while refused."""

    _inner: _ComValue

    def __init__(self, inner: _ComValue) -> None:
        object.__setattr__(self, "_inner", inner)

    def __getattr__(self, name: str) -> _ComValue:
        return _wrapped(self._use_member(name, lambda: getattr(self._inner, name)))

    def __setattr__(self, name: str, value: _ComValue) -> None:
        self._use_member(name, lambda: setattr(self._inner, name, _unwrapped(value)))

    def __call__(self, *arguments: _ComValue, **keywords: _ComValue) -> _ComValue:
        by_position = [_unwrapped(argument) for argument in arguments]
        by_name = {name: _unwrapped(argument) for name, argument in keywords.items()}
        return _wrapped(_patiently(lambda: self._inner(*by_position, **by_name)))

    def __iter__(self) -> Iterator[_ComValue]:
        # A collection's own iterator could not be resumed after a refusal.
        for number in range(1, self.Count + 1):
            yield self(number)

    def _use_member(self, name: str, use: Callable[[], T]) -> T:
        """Get or set a member. pywin32 says that it is missing if Excel refuses to look it up."""
        for _ in range(_MOST_LOOK_UPS):
            try:
                return _patiently(use)
            except AttributeError:
                if name.startswith("_") or not self._has_member(name):
                    raise
        return _patiently(use)

    def _has_member(self, name: str) -> bool:
        """Wait until Excel answers, and return whether it knows this member of the object."""
        try:
            _patiently(lambda: self._inner._oleobj_.GetIDsOfNames(0, name))
        except OutputError:
            raise
        except Exception:  # pywin32's error class exists only on Windows.
            return False
        return True


def _patiently(call: Callable[[], T]) -> T:
    """Repeat a call to Excel for as long as Excel is too busy to take it."""
    started = time.monotonic()
    while True:
        try:
            return call()
        except Exception as error:  # pywin32's error class exists only on Windows.
            codes = _codes_of(error)
            if codes & _CLOSED_CODES:
                raise OutputError(
                    "The workbook was closed before the button had finished. Open the workbook, "
                    "and press the button again.",
                    code="workbook-closed",
                ) from error
            if not codes & _BUSY_CODES:
                raise
        while_busy = _while_busy.get()
        if while_busy is not None:
            while_busy(time.monotonic() - started)
        time.sleep(_SECONDS_BETWEEN_TRIES)


def _codes_of(error: Exception) -> set[int]:
    """Return COM's code for an error, and Excel's own code if it gave one in the details."""
    codes = [getattr(error, "hresult", None)]
    details = getattr(error, "excepinfo", None)
    if details:
        codes.append(details[-1])
    return {code & _UNSIGNED for code in codes if isinstance(code, int)}


def _wrapped(value: _ComValue) -> _ComValue:
    """Return an object or a method of Excel's as a patient one, and a plain value as it is."""
    if isinstance(value, MethodType) or hasattr(value, "_oleobj_"):
        return PatientObject(value)
    return value


def _unwrapped(value: _ComValue) -> _ComValue:
    return value._inner if isinstance(value, PatientObject) else value

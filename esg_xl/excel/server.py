"""The function server: what the VBA wrappers call, through xlwings, for every worksheet function.

Workbooks in use name this module and `evaluate`, so both stay.
"""

import inspect
import sys
import uuid
from functools import cache, lru_cache
from typing import Any

from esg_xl.core.errors import EsgError, InputError
from esg_xl.core.version import VERSION
from esg_xl.excel.bridge.link import import_xlwings
from esg_xl.excel.bridge.versions import refuse_newer
from esg_xl.excel.functions import FUNCTIONS
from esg_xl.excel.functions.arguments import taken
from esg_xl.excel.functions.caller import Caller, is_ours
from esg_xl.excel.functions.sent import SentBook
from esg_xl.treasury.history import HISTORY_TAB, HOW_TO_EXTEND

TICKET_UNKNOWN = "ticket unknown"
"""Has the VBA send the cells again, as after the server has been restarted."""

_MOST_HELD = 32
_held: dict[str, SentBook] = {}


def hold(cells: Any) -> str:
    """Keep a workbook's named cells, and give the ticket that stands for just those values."""
    if len(_held) == _MOST_HELD:
        del _held[next(iter(_held))]
    ticket = uuid.uuid4().hex
    _held[ticket] = SentBook(cells)
    return ticket


def evaluate(name: Any, arguments: Any, cells: Any) -> Any:
    """Numbers, or text that says what is wrong, which the wrapper turns into an Excel error.

    `cells` is a ticket or, from the VBA of 0.1.0, the named cells themselves.
    """
    if name == "version":
        return VERSION
    book = None
    try:
        if name not in FUNCTIONS:
            raise InputError("function", "is not in this esg-xl. Upgrade it, and restart Excel.")
        given = _given(name, arguments)
        if "caller" in _declared(name):
            book = _held.get(cells) if isinstance(cells, str) else _sent(cells, _spelling(cells))
            if book is None:
                return TICKET_UNKNOWN
            if is_ours(book):
                book.check_format()
                refuse_newer(book)
            given["caller"] = Caller.of(book)
        return FUNCTIONS[name](**given)
    except EsgError as error:
        where = f"{HISTORY_TAB} tab" if book and is_ours(book) else "ribbon's ESG tab"
        return f"{name}: {error}".replace(HOW_TO_EXTEND, f"Press Import rates on the {where}.")
    except OSError as error:  # Such as a shared drive that refuses, or is gone.
        return f"{name}: cannot read {error.filename or 'a file'}: {error.strerror or error}."


def serve(class_id: str) -> None:
    """Until Excel closes. xlwings' DLL chooses the class id, and looks for the server by it."""
    xw = import_xlwings()
    # Or xlwings would look at this file's time on every call, in case it should be reloaded.
    xw.get_udf_module(__name__, None)
    xw.udfs.udf_modules[__name__]["filetime"] = None
    xw.serve(class_id)


@cache
def _declared(name: str) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(FUNCTIONS[name]).parameters)


def _given(name: str, arguments: Any) -> dict[str, Any]:
    given = {}
    for parameter, value in zip(_declared(name).values(), arguments, strict=False):
        if (value := taken(value, parameter.name)) is not None:
            given[parameter.name] = value
        elif parameter.default is parameter.empty:
            raise InputError(parameter.name, "is empty. Give it a value.")
    return given


def _spelling(cells: Any) -> str:
    """Python holds TRUE equal to 1, so the cache also goes by how the inputs are spelled."""
    return repr([named for named in cells if not isinstance(named[2], tuple)])


@lru_cache(4)
def _sent(cells: Any, _: str) -> SentBook:
    return SentBook(cells)


def register(argument: Any, result: Any) -> None:
    """With xlwings' two decorators. Raw, so that none of its converters blanks an error."""
    for function in (evaluate, hold):
        for name in inspect.signature(function).parameters:
            argument(name, "raw")(function)
        result("default")(function)


if sys.platform == "win32":  # xlwings has worksheet functions nowhere else.
    register(import_xlwings().arg, import_xlwings().ret)

"""The function server: the Python that stays running to answer every worksheet function.

A function's VBA wrapper calls `evaluate` through xlwings. Most functions also depend on the calling
workbook's inputs, which are too many to send with each call. So the VBA sends them once to `hold`,
which returns a ticket, and later calls carry only that ticket.

Workbooks in use name this module and its functions, so the names stay.
"""

import inspect
import sys
import uuid
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

from esg_xl.core.errors import EsgError, InputError
from esg_xl.core.version import VERSION
from esg_xl.excel.bridge.link import import_xlwings
from esg_xl.excel.bridge.sent import SentBook, SentCells
from esg_xl.excel.functions import FUNCTIONS, reads_its_workbook
from esg_xl.excel.functions.arguments import Answer, CellOrRange, checked_argument
from esg_xl.excel.functions.caller import Caller
from esg_xl.excel.workbook.versions import refuse_newer
from esg_xl.treasury.history import HISTORY_TAB, MISSING_HISTORY

TICKET_UNKNOWN = "ticket unknown"
"""The answer that makes the VBA send the cells again, as it must after the server has restarted."""

_MOST_TICKETS = 32
_books_by_ticket: dict[str, SentBook] = {}


def hold(cells: SentCells) -> str:
    """Keep a workbook's named cells, and return a ticket that stands for exactly those values."""
    if len(_books_by_ticket) == _MOST_TICKETS:
        oldest = next(iter(_books_by_ticket))
        del _books_by_ticket[oldest]
    ticket = uuid.uuid4().hex
    _books_by_ticket[ticket] = SentBook(cells)
    return ticket


def evaluate(name: str, arguments: Sequence[CellOrRange], cells: str | SentCells) -> Answer | str:
    """Return a worksheet function's numbers, or text that says why there are none.

    The VBA wrapper turns the text into an Excel error. `cells` is a ticket from `hold`. The VBA of
    0.1.0 has no tickets, and sends the named cells themselves.
    """
    if name == "version":
        return VERSION
    book = None
    try:
        if name not in FUNCTIONS:
            raise InputError(
                "function",
                "is not in your version of esg-xl. Close Excel, and install a newer esg-xl.",
                code="unknown-function",
            )
        keywords = _arguments_by_name(name, arguments)
        if not reads_its_workbook(name):
            return FUNCTIONS[name](**keywords)
        book = _calling_book(cells)
        if book is None:
            return TICKET_UNKNOWN
        if book.is_ours():
            book.check_format()
            refuse_newer(book)
        return FUNCTIONS[name](**keywords, caller=Caller.of(book))
    except EsgError as error:
        return f"{name}: {_with_advice_for_excel(error, book)}"
    except OSError as error:  # Such as a shared drive that refuses, or is gone.
        return f"{name}: cannot read {error.filename or 'a file'}: {error.strerror or error}."


def _with_advice_for_excel(error: EsgError, book: SentBook | None) -> str:
    """Return an error's message, with the Import rates button in place of the --history flag."""
    if not isinstance(error, InputError) or error.code != MISSING_HISTORY:
        return str(error)
    has_own_history = book is not None and book.is_ours()
    tab = f"{HISTORY_TAB} tab" if has_own_history else "ribbon's ESG tab"
    return str(error.with_advice(f"Press Import rates on the {tab}."))


@cache
def _parameters_of(name: str) -> list[inspect.Parameter]:
    return list(inspect.signature(FUNCTIONS[name]).parameters.values())


def _arguments_by_name(name: str, arguments: Sequence[CellOrRange]) -> dict[str, CellOrRange]:
    """Return the arguments that are filled in. The function's defaults stand for the others."""
    keywords: dict[str, CellOrRange] = {}
    # The VBA of an older workbook may send fewer arguments than the function now takes.
    for parameter, sent in zip(_parameters_of(name), arguments, strict=False):
        value = checked_argument(sent, parameter.name)
        if value is not None:
            keywords[parameter.name] = value
        elif parameter.default is parameter.empty:
            raise InputError(parameter.name, "is empty. Give this argument a value.", code="empty")
    return keywords


def _calling_book(cells: str | SentCells) -> SentBook | None:
    """Return the workbook that made the call, or None if its ticket has been forgotten."""
    if isinstance(cells, str):
        return _books_by_ticket.get(cells)
    single_values = [value for _, _, value in cells if not isinstance(value, tuple)]
    return _book_without_ticket(cells, repr(single_values))


@lru_cache(4)
def _book_without_ticket(cells: SentCells, _spelling: str) -> SentBook:
    """Return the same book for the same cells, so that the functions' caches find their answers.

    Python holds TRUE equal to 1, so the key also has the spelling of the values.
    """
    return SentBook(cells)


def serve(class_id: str) -> None:
    """Answer calls until Excel closes. xlwings' DLL chooses the class id, and finds us by it."""
    xlwings = import_xlwings()
    # Otherwise xlwings would look at this file's time on every call, in case it must be reloaded.
    xlwings.get_udf_module(__name__, None)
    xlwings.udfs.udf_modules[__name__]["filetime"] = None
    xlwings.serve(class_id)


_ServerFunction = Callable[..., Answer | str]
_Decorator = Callable[[_ServerFunction], _ServerFunction]


def register(
    argument: Callable[[str, str], _Decorator], result: Callable[[str], _Decorator]
) -> None:
    """Make `evaluate` and `hold` callable from VBA, with xlwings' decorators `arg` and `ret`.

    The arguments are declared raw, because xlwings' converters would turn an error into a blank.
    """
    for function in (evaluate, hold):
        for name in inspect.signature(function).parameters:
            argument(name, "raw")(function)
        result("default")(function)


if sys.platform == "win32":  # xlwings has worksheet functions nowhere else.
    register(import_xlwings().arg, import_xlwings().ret)

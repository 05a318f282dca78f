"""From a press in Excel to a Python function, and its reply back.

Every press imports this, and the quickest takes a tenth of a second, so it loads little.
"""

import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import wraps
from pathlib import Path
from typing import Any

from esg_xl.core.errors import EsgError, OutputError
from esg_xl.core.short_process import tune_for_one_job
from esg_xl.excel.bridge.link import calling_book
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.versions import note_on_older, refuse_newer
from esg_xl.excel.workbook import fields

_LONGEST_MESSAGE = 1000  # A message box shows no more.

Action = Callable[[LiveBook], str | None]


def button(action: Action) -> Callable[[], None]:
    @wraps(action)
    def press() -> None:
        tune_for_one_job()
        if sys.platform == "darwin":
            _press_on_a_mac(action, calling_book())
        else:
            _answer(action, LiveBook(calling_book()))

    return press


def _press_on_a_mac(action: Action, caller: Any) -> None:
    """There VBA does not wait for Python, so it can neither bar a second press nor reply."""
    import logging
    import tempfile

    from esg_xl.files.sets.lock import folder_lock

    # xlwings shows anything on stderr as an error.
    logging.getLogger("esg_xl").addHandler(logging.NullHandler())
    with ExitStack() as stack:
        try:
            stack.enter_context(folder_lock(Path(tempfile.gettempdir())))
        except OutputError:
            return
        _answer(action, LiveBook(caller))
    with suppress(Exception):  # The call times out if the box stays open for long.
        caller.macro("EsgShowReply")()


def _answer(action: Action, book: LiveBook) -> None:
    note = ""
    try:
        refuse_newer(book)
        note = note_on_older(book)
        message = action(book)
    except EsgError as error:
        message = str(error)
    finally:
        with suppress(Exception):
            book.xl.app.status_bar = False
    book.fill({fields.REPLY: [[_fitted(message, note) if message else "Done"]]})


def _fitted(message: str, note: str) -> str:
    if len(message) > _LONGEST_MESSAGE:
        return message[: _LONGEST_MESSAGE - 4] + " ..."
    noted = f"{message}\n\n{note}".rstrip()
    return noted if len(noted) <= _LONGEST_MESSAGE else message

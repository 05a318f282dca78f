"""From a press in Excel to a Python function, and the function's reply back to Excel.

Every press imports this module, and the quickest takes a tenth of a second, so it loads little.
"""

import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import wraps
from pathlib import Path
from typing import NamedTuple

from esg_xl.core.errors import EsgError, OutputError
from esg_xl.core.notices import Notice
from esg_xl.core.short_process import tune_for_one_job
from esg_xl.excel.bridge.link import XlwingsObject, calling_book
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.versions import note_on_older, refuse_newer

_LONGEST_MESSAGE = 1000  # A message box shows no more characters.
_CUT_OFF = " ..."
_NOTHING_TO_SAY = "Done"  # The VBA takes this reply for success, and shows no message box.

Action = Callable[[LiveBook], str | None]
"""What a button does to the open workbook. It may return a closing message."""


class Reply(NamedTuple):
    """What the user is told after a press."""

    message: str | None
    version_note: Notice | None
    """How to renew the workbook, if an older esg-xl built it."""


def button(action: Action) -> Callable[[], None]:
    """Turn an action into a function that VBA can call, which takes no arguments.

    The function finds the calling workbook, runs the action, and writes its message or error to
    the hidden tab. The VBA shows it from there, and takes a missing reply for a failure.
    """

    @wraps(action)
    def press() -> None:
        tune_for_one_job()
        if sys.platform == "darwin":
            _press_on_a_mac(action, calling_book())
        else:
            _run_and_reply(action, LiveBook(calling_book()))

    return press


def _press_on_a_mac(action: Action, caller: XlwingsObject) -> None:
    """Run an action unless another is running, and then have the VBA show the reply.

    On a Mac the VBA does not wait for Python, so it can neither bar a second press nor tell when
    the reply is ready.
    """
    import logging
    import tempfile

    from esg_xl.files.sets.lock import folder_lock

    # xlwings shows anything on stderr as an error.
    logging.getLogger("esg_xl").addHandler(logging.NullHandler())
    with ExitStack() as stack:
        try:
            stack.enter_context(folder_lock(Path(tempfile.gettempdir())))
        except OutputError:
            return  # An earlier press is still at work.
        _run_and_reply(action, LiveBook(caller))
    with suppress(Exception):  # The call times out if the box stays open for long.
        caller.macro("EsgShowReply")()


def run_action(action: Action, book: LiveBook) -> Reply:
    """Run an action, and return its closing message, or its error if the user can fix that."""
    version_note = None
    try:
        refuse_newer(book)
        version_note = note_on_older(book)
        return Reply(action(book), version_note)
    except EsgError as error:
        return Reply(str(error), version_note)


def _run_and_reply(action: Action, book: LiveBook) -> None:
    try:
        message, version_note = run_action(action, book)
    finally:
        with suppress(Exception):  # The reply matters more than the status bar.
            book.xl.app.status_bar = False
    reply = _fit_to_message_box(message, version_note) if message else _NOTHING_TO_SAY
    book.fill({fields.REPLY: [[reply]]})


def _fit_to_message_box(message: str, version_note: Notice | None) -> str:
    """Return as much of a message as fits, and the note on the version too if there is space."""
    if len(message) > _LONGEST_MESSAGE:
        return message[: _LONGEST_MESSAGE - len(_CUT_OFF)] + _CUT_OFF
    if version_note is None:
        return message.rstrip()
    with_note = f"{message}\n\n{version_note.labelled()}"
    return with_note if len(with_note) <= _LONGEST_MESSAGE else message

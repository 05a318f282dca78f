"""Comparing the version of esg-xl that built a workbook with the one that is running.

A workbook on a shared drive meets whichever version each colleague has installed.
"""

import re

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note
from esg_xl.core.version import VERSION
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import BUILT_WITH


def refuse_newer(book: Book) -> None:
    """Refuse a workbook from a newer esg-xl, since this one could give other numbers."""
    built_with = _built_with(book)
    if _version_numbers(built_with) > _version_numbers(VERSION):
        raise InputError(
            "workbook",
            f"was built with esg-xl {built_with}, and you have {VERSION}. Close Excel, get the "
            "esg-xl folder of that version or later, and double-click install.bat in it (on a Mac: "
            "python3 run.py install).",
            code="newer-workbook",
        )


def note_on_older(book: Book) -> Notice | None:
    """Return a note on how to renew a workbook, if an older esg-xl built it. It still works."""
    built_with = _built_with(book)
    if not built_with or _version_numbers(built_with) >= _version_numbers(VERSION):
        return None
    return note(
        "older-workbook",
        f"This workbook is from esg-xl {built_with}, and you have {VERSION}. `esg-xl workbook "
        "NEW.xlsm --from` it renews its formulas and macros, and keeps your inputs.",
    )


def _built_with(book: Book) -> str:
    """Return the version that built a workbook, or "" if it does not say."""
    if book.locate(BUILT_WITH.name) is None:
        return ""
    return book.text(BUILT_WITH)


def _version_numbers(version: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", version)[:3]]

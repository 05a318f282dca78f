"""Comparing the version of esg-xl that built a workbook with the one that is running.

A workbook on a shared drive meets whichever version each colleague has installed.
"""

import re

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note
from esg_xl.core.version import VERSION
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import BUILT_WITH

HOW_TO_RENEW = (
    "To make a new workbook with your inputs in it, run `esg-xl workbook NEW.xlsm --from OLD.xlsm` "
    "in a command window."
)


def refuse_newer(book: Book) -> None:
    """Refuse a workbook from a newer esg-xl, since this one could give other numbers."""
    built_with = _built_with(book)
    if _version_numbers(built_with) > _version_numbers(VERSION):
        raise InputError(
            "workbook",
            f"was built with esg-xl {built_with}, but you have {VERSION}. Close Excel, and get "
            f"the esg-xl folder of version {built_with} or later. Then double-click install.bat "
            "in that folder. On a Mac, run `python3 run.py install` there.",
            code="newer-workbook",
        )


def note_on_older(book: Book) -> Notice | None:
    """Return a note on how to renew a workbook, if an older esg-xl built it. It still works."""
    built_with = _built_with(book)
    if not built_with or _version_numbers(built_with) >= _version_numbers(VERSION):
        return None
    return note(
        "older-workbook",
        f"This workbook is from esg-xl {built_with}, and you have {VERSION}. It still works, but "
        f"lacks the newer tabs. {HOW_TO_RENEW}",
    )


def _built_with(book: Book) -> str:
    """Return the version that built a workbook, or "" if it does not say."""
    if book.locate(BUILT_WITH.name) is None:
        return ""
    return book.text(BUILT_WITH)


def _version_numbers(version: str) -> list[int]:
    return [int(digits) for digits in re.findall(r"\d+", version)[:3]]

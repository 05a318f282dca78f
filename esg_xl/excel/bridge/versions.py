"""A file on a shared drive meets whichever esg-xl each colleague has installed."""

import re

from esg_xl.core.errors import InputError
from esg_xl.core.version import VERSION
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import BUILT_WITH


def refuse_newer(book: Book) -> None:
    """An older esg-xl could give other numbers than the workbook's maker gets."""
    built = _built_with(book)
    if _numbers(built) > _numbers(VERSION):
        raise InputError(
            "workbook",
            f"was built with esg-xl {built}, and you have {VERSION}. Close Excel, get the esg-xl "
            "folder of that version or later, and double-click install.bat in it (on a Mac: "
            "python3 run.py install).",
        )


def note_on_older(book: Book) -> str:
    """What to tell the user of an older workbook, which still works; "" of any other."""
    built = _built_with(book)
    if not built or _numbers(built) >= _numbers(VERSION):
        return ""
    return (
        f"This workbook is from esg-xl {built}, and you have {VERSION}. `esg-xl workbook NEW.xlsm "
        "--from` it renews its formulas and macros, and keeps your inputs."
    )


def _built_with(book: Book) -> str:
    return book.text(BUILT_WITH) if book.locate(BUILT_WITH.name) else ""


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]

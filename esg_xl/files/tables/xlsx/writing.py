"""A new XlsxWriter workbook whose bytes depend on its content alone, and whose text stays text."""

import datetime as dt
from pathlib import Path
from typing import Any

import xlsxwriter


def new_workbook(path: Path, title: str, streaming: bool = False) -> Any:
    options = {
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "constant_memory": streaming,
        "in_memory": not streaming,
        "tmpdir": str(path.parent),
        "use_zip64": streaming,
    }
    book = xlsxwriter.Workbook(str(path), options)
    book.set_properties({"title": title, "author": "esg-xl", "created": dt.datetime(2026, 1, 1)})
    return book


def close_workbook(book: Any) -> None:
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # The OSError, which callers explain.


def write_cell(sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
    """XlsxWriter's own `write` would take "{=1+1}" for a formula, whatever its options say."""
    if isinstance(value, str) and value:
        sheet.write_string(row, column, value, style)
    else:
        sheet.write(row, column, value, style)

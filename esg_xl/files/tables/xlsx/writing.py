"""A new XlsxWriter workbook whose bytes depend on its content alone, and whose text stays text."""

import datetime as dt
from pathlib import Path
from typing import Any, TypeAlias

import xlsxwriter

from esg_xl.files.tables.xlsx.cells import OUR_AUTHOR

# XlsxWriter has no type annotations.
NewWorkbook: TypeAlias = Any
NewSheet: TypeAlias = Any
CellFormat: TypeAlias = Any

_FIXED_CREATION_TIME = dt.datetime(2026, 1, 1)


def new_workbook(path: Path, title: str, streaming: bool = False) -> NewWorkbook:
    """Start a workbook. A `streaming` one needs little memory, but its rows must come in order."""
    options = {
        "strings_to_formulas": False,
        "strings_to_urls": False,
        "constant_memory": streaming,
        "in_memory": not streaming,
        "tmpdir": str(path.parent),
        "use_zip64": streaming,
    }
    book = xlsxwriter.Workbook(str(path), options)
    book.set_properties({"title": title, "author": OUR_AUTHOR, "created": _FIXED_CREATION_TIME})
    return book


def close_workbook(book: NewWorkbook) -> None:
    """Save a workbook. A failure is raised as the OSError behind it, which callers explain."""
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def write_cell(
    sheet: NewSheet, row: int, column: int, value: object, style: CellFormat = None
) -> None:
    """Write a value to a cell, and keep text as text.

    XlsxWriter's own `write` would take "{=1+1}" for a formula, whatever its options say.
    """
    if isinstance(value, str) and value:
        sheet.write_string(row, column, value, style)
    else:
        sheet.write(row, column, value, style)

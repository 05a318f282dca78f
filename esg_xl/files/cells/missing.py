"""Cells that stand where a number should be: missing values, and calculations that failed."""

import re

from esg_xl.core.values import CellValue, is_blank

_MISSING_MARKS = {
    *("n/a", "na", "n.a.", "#n/a", "#n/a n/a", "<na>", "nan", "null", "nd", "nc"),
    *(".", "-", "--", "\N{EN DASH}", "\N{EM DASH}"),
}
# Excel's errors, such as #DIV/0!, and the #### of a column that is too narrow.
_EXCEL_ERROR = re.compile(r"#[a-z#].*", re.IGNORECASE)
_FAILURE = re.compile(r"[+-]?inf(inity)?|err(or)?(:? ?\d+)?|tbd|missing|failed|none|nil|[*?]+")


def is_missing(cell: CellValue) -> bool:
    """Return whether a cell is blank, or holds a mark for "no value". Zero is never missing.

    >>> [is_missing(cell) for cell in (None, "N/A", "ND", ".", 0, "#DIV/0!")]
    [True, True, True, True, False, False]
    """
    return is_blank(cell) or str(cell).strip().lower() in _MISSING_MARKS


def stands_for_a_number(cell: CellValue) -> bool:
    """Return whether a cell holds a mark for "no value", or the result of a failed calculation.

    A row with such a cell is a row of data. A reader must not pass over it as a title or a note.

    >>> [stands_for_a_number(cell) for cell in ("N/A", "#DIV/0!", "inf", "Inflation", None)]
    [True, True, True, False, False]
    """
    if is_blank(cell):
        return False
    text = str(cell).strip().lower()
    return is_missing(text) or bool(_EXCEL_ERROR.fullmatch(text) or _FAILURE.fullmatch(text))

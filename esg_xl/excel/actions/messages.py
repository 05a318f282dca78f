"""How a button shows a job's result: as text, in a message box and sometimes in a cell too."""

from collections.abc import Iterable

from esg_xl.core.notices import Notice, notes_among, warnings_among
from esg_xl.core.result import Result
from esg_xl.excel.workbook.contents import Rows

_LONGEST_CELL_TEXT = 8000  # Longer text may fail on its way into a cell.


def show_in_message(result: Result, lines: Iterable[str] | None = None) -> str:
    """Return a job's result as a button's message, with its warnings and notes.

    A message box cannot show a table. So a button whose result has tables puts them on a tab or a
    page, and gives its own `lines` to stand for them.
    """
    if lines is None:
        lines = [str(block) for block in result.blocks()]
    return message(lines, result.all_notices())


def message(lines: Iterable[str], notices: Iterable[Notice]) -> str:
    """Return lines, then warnings, then notes, since the end of a long message is cut off."""
    notices = list(notices)
    in_order = [*warnings_among(notices), *notes_among(notices)]
    return "\n".join([*lines, *(notice.labelled() for notice in in_order)])


def in_a_cell(text: str) -> Rows:
    """Return as much of a message as one cell can safely take."""
    return [[text[:_LONGEST_CELL_TEXT]]]

"""Split delimited text into cells, as spreadsheets in any locale save it."""

import csv
import re
from collections.abc import Iterator, Sequence

from esg_xl.core.errors import InputError

COMMENT = re.compile(r"//|#(?![A-Z/0]+[!?]|N/A|###)")
"""Matches the start of a comment, but not #N/A, #DIV/0! or the #### of a narrow column."""

# The comma comes last, since it may be the decimal mark.
_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'"?sep=(?P<delimiter>.)"?\s*')
_QUOTED = re.compile(r'"[^"]*"')
# A line, in which a quoted cell may run over three more lines. A stray quote is just a character.
_RECORD = re.compile(r'((?:[^"\n]++|"[^"\n]*+(?:\n[^"\n]*+){0,3}"|")*+)(?:\n|\Z)')
_NUMBERS_BETWEEN_SPACES = re.compile(r" *[-+.\d][-+./\deE]*( +[-+.\d][-+.\deE]*)+ *")
_AMOUNT_WITH_SPACES = re.compile(r" *-?\d{1,3}( \d{3})+(\.\d*)? *")
_BEFORE_THE_DECIMALS = re.compile(r"^[^.,]*.?")


def records(text: str) -> Iterator[str]:
    """Yield a text's lines. A quoted cell that runs over a few lines stays in one piece."""
    for match in _RECORD.finditer(text):
        if match[0]:
            yield match[1]


def declares_delimiter(line: str) -> bool:
    """Return whether a line is such as "sep=;", which tells Excel the delimiter."""
    return bool(_DECLARED_DELIMITER.fullmatch(line))


def sniff_delimiter(lines: Sequence[str]) -> str:
    """Return the delimiter that the first line declares, or else the one that most lines hold."""
    declared = _DECLARED_DELIMITER.fullmatch(lines[0]) if lines else None
    if declared and declared["delimiter"] in _DELIMITERS:
        return declared["delimiter"]

    unquoted = [_QUOTED.sub("0", line).strip("\r\n") for line in lines if line.strip()]
    below_any_titles = unquoted[len(unquoted) // 2 :]
    if unquoted and all(map(_has_numbers_between_spaces, below_any_titles)):
        return " "
    lines_with = {mark: sum(mark in line for line in unquoted) for mark in _DELIMITERS}
    for mark, count in lines_with.items():
        if 2 * count > max(lines_with.values()):
            return mark
    return ","


def _has_numbers_between_spaces(line: str) -> bool:
    """Return whether a line is as numpy and R write numbers. But 1 234.50 is one amount."""
    return bool(_NUMBERS_BETWEEN_SPACES.fullmatch(line)) and not _AMOUNT_WITH_SPACES.fullmatch(line)


def split_cells(line: str, delimiter: str, place: str) -> list[str]:
    """Return a line's cells, without their quotes and the spaces or invisible marks round them."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(
            place, f"is not a table ({error}). Check that it is the right file.", code="not-text"
        ) from None
    return [cell.strip().strip("\ufeff\u200b") for cell in cells]


def ends_short(numbers: Sequence[str]) -> bool:
    """Return whether the last number has fewer decimals than the others, which all have as many.

    In a file whose last line has no line end, this shows that the file is cut off.
    """
    decimals = [
        len(_BEFORE_THE_DECIMALS.sub("", number)) for number in numbers if re.search(r"\d", number)
    ]
    return len(set(decimals[:-1])) == 1 and decimals[-1] < decimals[0]

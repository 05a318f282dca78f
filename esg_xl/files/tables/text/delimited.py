"""Cells out of delimited text, as spreadsheets in any locale save it."""

import csv
import re
from collections.abc import Iterator, Sequence

from esg_xl.core.errors import InputError

# A remark, but not an error cell such as #N/A or #DIV/0!, nor a too narrow column's ####.
COMMENT = re.compile(r"//|#(?![A-Z/0]+[!?]|N/A|###)")

_QUOTED = re.compile(r'"[^"]*"')
_RECORD = re.compile(r'((?:[^"\n]++|"[^"\n]*+(?:\n[^"\n]*+){0,3}"|")*+)(?:\n|\Z)')
# Numbers between spaces, as numpy and R write them; but 1 234.50 is one amount.
_SPACED = re.compile(
    r"(?! *-?\d{1,3}( \d{3})+(\.\d*)? *$) *[-+.\d][-+./\deE]*( +[-+.\d][-+.\deE]*)+ *"
)


def records(text: str) -> Iterator[str]:
    """The lines, but a quoted cell that runs over a few of them stays in one piece."""
    return (found[1] for found in _RECORD.finditer(text) if found[0])


def sniff_delimiter(lines: Sequence[str]) -> str:
    """The mark that most lines hold. The comma comes last, since it may be the decimal mark."""
    if lines and (declared := re.fullmatch(r'"?sep=([\t;|,])"?\s*', lines[0])):
        return declared[1]
    bare = [_QUOTED.sub("0", line).strip("\r\n") for line in lines if line.strip()]
    if bare and all(_SPACED.fullmatch(line) for line in bare[len(bare) // 2 :]):
        return " "
    marks = "\t;|,"
    held = [sum(mark in line for line in bare) for mark in marks]
    most = max(held)
    return next((m for m, n in zip(marks, held, strict=True) if n and 2 * n > most), ",")


def split_cells(line: str, delimiter: str, place: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(
            place, f"is not a table ({error}). Check that it is the right file."
        ) from None
    return [cell.strip().strip("\ufeff\u200b") for cell in cells]


def with_decimal_point(cell: object) -> object:
    """4,25 as 4.25. Only for figures that never run to thousands, or are known to use no points."""
    if isinstance(cell, str) and cell.count(",") == 1 and "." not in cell:
        return cell.replace(",", ".")
    return cell


def ends_short(numbers: Sequence[str]) -> bool:
    """Whether the last has fewer decimals than all the others: with no line end, it is cut off."""
    lengths = [
        len(re.sub(r"^[^.,]*.?", "", number)) for number in numbers if re.search(r"\d", number)
    ]
    return len(set(lengths[:-1])) == 1 and lengths[-1] < lengths[0]

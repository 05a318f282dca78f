"""The workbook's markup: its names for our series, and a template of one scenario's tags.

Every scenario has the same tags and dates, and those are nine tenths of its bytes. So the writer
only puts numbers into a `Template`, and the reader only takes them out.
"""

from collections.abc import Sequence

import numpy as np

from esg_xl.numerics.arrays import Bytes, Integers
from esg_xl.numerics.kernels import INDEX, kernel
from esg_xl.scenarios.series import FUNDS

COUNTRY_ID = "USA"
TREASURY_GRADE = "Govt"
FUND_IDS = {
    "US": "divLargeCapEq",
    "INT": "divInternatEq",
    "SMALL": "divIntermedRiskEq",
    "AGGR": "aggressiveEq",
    "MONEY": "moneyMkt",
    "INTGOV": "usMedGovtBond",
    "LTCORP": "usLongCorpBond",
}
BLENDED_FUNDS = tuple(fund for fund in FUNDS if fund not in FUND_IDS)
"""FIXED and BALANCED, which this layout has no place for."""

_FUNDS_BY_LOWER_CASE_ID = {fund_id.lower(): fund for fund, fund_id in FUND_IDS.items()}
# The workbook declares this fund under another id than its records use.
_FUNDS_BY_LOWER_CASE_ID["intermedriskeq"] = "SMALL"

_COMMA, _CR, _OPEN, _SPACE = b",\r< "
_LONGEST_NUMBER = 32


def fund_name(fund_id: str) -> str:
    """Return our name for one of the workbook's funds. Any other id is its own name."""
    return _FUNDS_BY_LOWER_CASE_ID.get(fund_id.lower(), fund_id)


def workbook_value_name(value_name: str) -> str:
    """Return the name of a curve's value as the workbook writes it, with no leading zeros.

    >>> workbook_value_name("d003"), workbook_value_name("b0")
    ('d3', 'b0')
    """
    if value_name.startswith("d"):
        return f"d{int(value_name[1:])}"
    return value_name


def standard_value_name(value_name: str) -> str:
    """Return the name of a curve's value with three digits, as the rest of esg-xl has it.

    >>> standard_value_name("d3")
    'd003'
    """
    if value_name.startswith("d"):
        return f"d{value_name[1:]:0>3}"
    return value_name


class Template:
    """Markup with gaps for numbers. It is made from the pieces of text around the gaps.

    >>> template = Template([b"<a>", b"</a><b>", b"</b>"])
    >>> bytes(template.fill(b"<s>", b".5,-1\\r"))
    b'<s><a>.5</a><b>-1</b>'
    >>> template.strip(b"<a>7</a><b>8</b><c/>"), template.strip(b"<a>7</a><c>8</c>")
    ((b'7,8', 16), None)
    """

    def __init__(self, pieces: Sequence[bytes]) -> None:
        self._markup = np.frombuffer(b"".join(pieces), dtype=np.uint8)
        self._piece_ends = np.cumsum([len(piece) for piece in pieces], dtype=np.int64)
        self.gap_count = len(pieces) - 1
        self.markup_bytes = len(self._markup)
        self.most_bytes = self.markup_bytes + _LONGEST_NUMBER * len(pieces)
        """The length that the filled template stays within."""

    def fill(self, opening: bytes, line: bytes) -> Bytes:
        """Return `opening` and then the markup, with the numbers of `line` in its gaps.

        The line has commas between its numbers, and ends in a carriage return.
        """
        assert line.count(b",") == self.gap_count - 1 and line.endswith(b"\r")
        text = np.empty(len(opening) + len(self._markup) + len(line), dtype=np.uint8)
        text[: len(opening)] = np.frombuffer(opening, dtype=np.uint8)
        numbers = np.frombuffer(line, dtype=np.uint8)
        length = _fill(self._markup, self._piece_ends, numbers, text[len(opening) :])
        return text[: len(opening) + length]

    def strip(self, text: bytes | memoryview) -> tuple[bytes, int] | None:
        """Return the numbers in the gaps, with commas between, and how much of `text` was used.

        Return None if the text does not begin with this markup.
        """
        line = np.empty(len(text) + 1, dtype=np.uint8)
        used = _strip(self._markup, self._piece_ends, np.frombuffer(text, dtype=np.uint8), line)
        if used < 0:
            return None
        comma_count = self.gap_count - 1
        return line[: used - self.markup_bytes + comma_count].tobytes(), used


@kernel
def _fill(markup: Bytes, ends: Integers, line: Bytes, text: Bytes) -> int:
    """Copy the markup and the numbers of `line` into `text` by turns. Return the bytes written."""
    at, begin, read = 0, 0, 0
    for piece in range(len(ends)):
        length = ends[piece] - begin
        for place in range(length):
            text[(at & INDEX) + place] = markup[(begin & INDEX) + place]
        at, begin = at + length, begin + length
        if piece + 1 < len(ends):
            while line[read & INDEX] != _COMMA and line[read & INDEX] != _CR:
                text[at & INDEX] = line[read & INDEX]
                at, read = at + 1, read + 1
            read += 1
    return at


@kernel
def _strip(markup: Bytes, ends: Integers, text: Bytes, line: Bytes) -> int:
    """Copy the numbers of `text` into `line`. Return the bytes used, or -1 for other markup."""
    at, begin, written = 0, 0, 0
    for piece in range(len(ends)):
        length = ends[piece] - begin
        if at + length > len(text):
            return -1
        differing = np.uint8(0)
        for place in range(length):
            differing |= text[(at & INDEX) + place] ^ markup[(begin & INDEX) + place]
        if differing:
            return -1
        at, begin = at + length, begin + length
        if piece + 1 < len(ends):
            while at < len(text) and text[at & INDEX] != _OPEN:
                if text[at & INDEX] == _COMMA or text[at & INDEX] <= _SPACE:
                    return -1
                line[written & INDEX] = text[at & INDEX]
                at, written = at + 1, written + 1
            line[written & INDEX] = _COMMA
            written += 1
    return at

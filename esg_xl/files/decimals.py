"""Numbers as text, digit for digit as Python's own f"{x:.5f}" writes them, but far faster."""

import math

import numpy as np

from esg_xl.core.arrays import Bytes, Floats, Integers
from esg_xl.core.errors import InputError
from esg_xl.core.kernels import inline, kernel

MOST_DIGITS = 12
# A kernel writes values below this; rows with a larger one go through Python.
LARGEST = 1e18
# Sign, 18 digits, point and comma, beside the decimals.
WIDEST = 21

_COMMA, _POINT, _MINUS, _ZERO, _CR, _LF = b",.-0\r\n"
_TWO_52 = 2.0**52
_NO_LABELS = np.empty((0, 0), dtype=np.int64)
# A masked index is plainly not negative, which spares the test for counting from the end.
_INDEX = 2**62 - 1


def _words(texts: list[str]) -> Integers:
    return np.frombuffer("".join(texts).encode("ascii"), dtype="<i8")


# The halves of "1.23456," as they lie in a 64-bit word.
_HEADS = _words([f"{n // 100}.{n % 100:02d}\0\0\0\0" for n in range(1000)])
_TAILS = _words([f"\0\0\0\0{n:03d}," for n in range(1000)])


def csv_rows(values: Floats, digits: int, labels: Integers | None = None) -> Bytes:
    """CSV lines with CRLF ends: each row's whole-number `labels`, then its values.

    >>> bytes(csv_rows(np.array([[0.125, -12.0]]), 2, np.array([[7]])))
    b'7,0.12,-12.00\\r\\n'
    """
    values = np.ascontiguousarray(values, dtype=np.float64)
    labels = _NO_LABELS if labels is None else np.ascontiguousarray(labels, dtype=np.int64)
    rows, columns = values.shape
    text = np.empty(rows * ((columns + labels.shape[1]) * (WIDEST + digits) + 2), dtype=np.uint8)
    length = _csv_rows(values, labels, digits, 10.0**digits, _HEADS, _TAILS, text)
    if length >= 0:
        return text[:length]
    require_finite(values)
    prefixes = labels.tolist() or [[]] * rows
    lines = (
        ",".join([*map(str, prefix), *(f"{value:.{digits}f}" for value in row)]) + "\r\n"
        for prefix, row in zip(prefixes, values.tolist(), strict=True)
    )
    return np.frombuffer("".join(lines).encode("ascii"), dtype=np.uint8)


def require_finite(values: Floats) -> None:
    if not np.isfinite(values).all():
        raise InputError("scenarios", "a value is infinite or not a number, so nothing is written.")


@inline
def _product_error(a: float, b: float) -> float:
    """The exact a * b less the rounded one (Dekker's product)."""
    a_high = a * 134_217_729.0 - (a * 134_217_729.0 - a)
    b_high = b * 134_217_729.0 - (b * 134_217_729.0 - b)
    a_low, b_low = a - a_high, b - b_high
    return ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low


@inline
def _put_digits(text: Bytes, at: int, number: int, width: int) -> int:
    rest = np.uint64(number)
    for place in range(width):
        text[(at + width - 1 - place) & _INDEX] = np.uint64(_ZERO) + rest % np.uint64(10)
        rest //= np.uint64(10)
    return at + width


@inline
def put_whole(text: Bytes, at: int, number: int) -> int:
    """Write a number from 0 to 1e18 at `at`, and return the place after it."""
    width, limit = 1, 10
    while number >= limit and width < 19:
        width, limit = width + 1, limit * 10
    return _put_digits(text, at, number, width)


@inline
def put_decimal(text: Bytes, at: int, value: float, digits: int, scale: float) -> int:
    """Write a value smaller than LARGEST, with `scale` = 10**digits; return the place after it."""
    if math.copysign(1.0, value) < 0:
        text[at] = _MINUS
        at += 1
    whole = int(abs(value))
    fraction = abs(value) - whole
    scaled = fraction * scale
    rounded = (scaled + _TWO_52) - _TWO_52
    if abs(scaled - rounded) == 0.5:
        # Only a true half goes to the even digit; this one may have been rounded onto it.
        error = _product_error(fraction, scale)
        if error != 0:
            rounded = scaled + math.copysign(0.5, error)
    if rounded == scale:
        whole, rounded = whole + 1, 0.0
    at = put_whole(text, at, whole)
    text[at] = _POINT
    return _put_digits(text, at + 1, int(rounded), digits)


@kernel
def _csv_rows(
    values: Floats,
    labels: Integers,
    digits: int,
    scale: float,
    heads: Integers,
    tails: Integers,
    text: Bytes,
) -> int:
    """Returns the length of the text, or -1 if a value is too large or not a number."""
    at = 0
    for row in range(values.shape[0]):
        for column in range(labels.shape[1]):
            at = put_whole(text, at, labels[row, column])
            text[at] = _COMMA
            at += 1
        for column in range(values.shape[1]):
            value = values[row, column]
            scaled = value * scale
            rounded = (scaled + _TWO_52) - _TWO_52
            if digits == 5 and 0 < scaled < 4e9 and abs(scaled - rounded) != 0.5:
                # Nearly every value of a standard run: its last six digits come from two tables.
                units = np.uint64(np.uint32(int(rounded)))
                if units >= np.uint64(1_000_000):
                    at = put_whole(text, at, int(np.int64(units // np.uint64(1_000_000))))
                    units %= np.uint64(1_000_000)
                word = heads[units // np.uint64(1000)] | tails[units % np.uint64(1000)]
                for place in range(8):
                    text[(at & _INDEX) + place] = (word >> 8 * place) & 0xFF
                at += 8
            elif abs(value) < LARGEST:
                at = put_decimal(text, at, value, digits, scale)
                text[at] = _COMMA
                at += 1
            else:
                return -1
        text[at - 1], text[at] = _CR, _LF
        at += 1
    return at

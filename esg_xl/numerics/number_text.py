"""Read numbers from text, exactly as Python's float() does, but far faster."""

import io
import math
from collections.abc import Sequence

import numpy as np

from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.numerics.kernels import INDEX, inline, kernel

_SPACE, _MINUS, _PLUS, _ZERO, _CR, _LF, _E = b" -+0\r\ne"
_EACH_BYTE = 0x0101010101010101
_STRETCH = 16
_LONG_STRETCH = 32
_POWERS = np.array([float(10**n) for n in range(23)])


def parse_plain(
    text: bytes, rows: int, targets: Integers, delimiter: str, decimal: str = "."
) -> Floats | None:
    """Return lines of plain numbers as an array, or None if the text is anything less plain.

    Field i goes to column `targets[i]`, or nowhere if that is -1. An empty field is NaN. After
    None, slower code must read the text or explain what is wrong with it.

    >>> parse_plain(b"x,.5,1E-04\\r\\n", 1, np.array([-1, 0, 1]), ",").tolist()
    [[0.5, 0.0001]]
    """
    values = np.empty((rows, int(targets.max()) + 1))
    data = np.frombuffer(text if text.endswith(b"\n") else text + b"\n", dtype=np.uint8)
    parsed = _parse(data, ord(delimiter), ord(decimal), _with_runs(targets), _POWERS, values)
    return values if parsed == len(data) else None


def line_ends(text: bytes) -> Integers:
    """Return the place after each line feed in a text.

    >>> line_ends(b"1,2\\n\\n3").tolist()
    [4, 5]
    """
    data = np.frombuffer(text, dtype=np.uint8)
    ends = np.empty(len(data) // 64, dtype=np.int64)
    count = _find_line_ends(data, ends)
    if count > len(ends):  # The lines are short.
        ends = np.empty(count, dtype=np.int64)
        _find_line_ends(data, ends)
    return ends[:count]


def _with_runs(targets: Integers) -> Integers:
    """Give each unwanted field, as a negative number, how many unwanted fields run on from it.

    >>> _with_runs(np.array([0, -1, -1, -1, 1, -1])).tolist()
    [0, -3, -2, -1, 1, -1]
    """
    fields = np.arange(len(targets))
    wanted = np.append(np.flatnonzero(targets >= 0), len(targets))
    next_wanted = wanted[np.searchsorted(wanted, fields)]
    return np.where(targets >= 0, targets, fields - next_wanted)


def parse_any(
    text: bytes, rows: int, width: int, columns: Sequence[int], delimiter: str
) -> Floats | None:
    """Return some columns of lines of numbers as an array, or None if a field is no number.

    It is slower than `parse_plain`, but takes quotes, spaces and the 17 digits that pandas and R
    write.
    """
    if text.count(delimiter.encode()) != rows * (width - 1):
        return None
    try:
        values = np.loadtxt(
            io.StringIO(text.decode("latin-1")),
            comments=None,
            delimiter=delimiter,
            usecols=columns,
            ndmin=2,
            quotechar='"',
        )
    except ValueError:
        return None
    return values if len(values) == rows and np.isfinite(values).all() else None


@inline
def _word(text: Bytes, at: int) -> int:
    """Return the eight bytes from the place `at` as one little-endian whole number."""
    word = 0
    for place in range(8):
        word |= int(np.int64(text[(at & INDEX) + place])) << 8 * place
    return word


@inline
def _five_digits(word: int, delimiter: int, decimal: int) -> int:
    """Return 123456 for the word "1.23456,", which most fields look like, or else -1."""
    # This leaves each digit's value in its byte, and zero where the two marks match.
    word ^= 0x0030303030300030 | decimal << 8 | delimiter << 56
    if (word | word + 0x0006060606060006) & ~0x000F0F0F0F0F000F:
        return -1
    pairs = ((word & 0xFF) << 8 | word & ~0xFF) >> 8
    pairs = (pairs * 10 + (pairs >> 8)) & 0x00FF00FF00FF
    return (pairs & 0xFF) * 10_000 + (pairs >> 16 & 0xFF) * 100 + (pairs >> 32)


@inline
def _leading_digits(word: int) -> int:
    """Return how many digits a word begins with, from 0 to 8."""
    word ^= _ZERO * _EACH_BYTE
    # The upper half of a byte is now zero, even after adding 6, only if the byte was a digit.
    others = (word | word + 6 * _EACH_BYTE) & ~(0x0F * _EACH_BYTE)
    below_the_first = (others & -others) - 1
    return (below_the_first >> 7 & _EACH_BYTE) * _EACH_BYTE >> 56 & 0xFF


@inline
def _value_of_digits(word: int, count: int) -> int:
    """Return the whole number in a word's first `count` bytes, which are 1 to 8 digits."""
    digits = (word & 0x0F * _EACH_BYTE) << 8 * (8 - count)
    pairs = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF
    fours = (pairs * 100 + (pairs >> 16)) & 0x0000FFFF0000FFFF
    return (fours * 10_000 + (fours >> 32)) & 0xFFFFFFFF


@inline
def _count_in(text: Bytes, at: int, length: int, byte: int) -> int:
    """Return how often a byte comes in a short stretch. The compiler compares them all at once."""
    count = np.uint8(0)
    for place in range(length):
        count = np.uint8(count + np.uint8(text[(at & INDEX) + place] == np.uint8(byte)))
    return int(np.int64(count))


@kernel
def _find_line_ends(text: Bytes, ends: Integers) -> int:
    """Put the place after each line feed into `ends`, as far as there is room. Return the count."""
    count = 0
    for stretch in range(0, len(text), _LONG_STRETCH):
        is_whole = stretch + _LONG_STRETCH <= len(text)
        if is_whole and _count_in(text, stretch, _LONG_STRETCH, _LF) == 0:
            continue
        for at in range(stretch, min(stretch + _LONG_STRETCH, len(text))):
            if text[at & INDEX] == _LF:
                if count < len(ends):
                    ends[count] = at + 1
                count += 1
    return count


@kernel
def _parse(
    text: Bytes, delimiter: int, decimal: int, targets: Integers, powers: Floats, values: Floats
) -> int:
    """Fill `values` and return the number of bytes read, or -1 if the text is not plain.

    The text ends in a line feed, at which every loop stops. `targets` is from `_with_runs`.
    """
    at = 0
    for row in range(len(values)):
        field = -1
        while field + 1 < len(targets):
            field += 1
            if at + 11 <= len(text) and field + 1 < len(targets) and targets[field] >= 0:
                word = _word(text, at)
                units = _five_digits(word, delimiter, decimal)
                if units >= 0:
                    values[row & INDEX, targets[field] & INDEX] = units / 1e5
                    at += 8
                    continue
                # The Academy's ".23456,". A branch of its own, so `at` need not wait for the word.
                units = _five_digits(word << 8 | _ZERO, delimiter, decimal)
                if units >= 0:
                    values[row & INDEX, targets[field] & INDEX] = units / 1e5
                    at += 7
                    continue
                # GOES's "-0.012345,": one digit before the point, and up to seven after it.
                negative = text[at & INDEX] == _MINUS
                first = at + int(negative)
                units = int(np.int64(text[first & INDEX])) - _ZERO
                word = _word(text, first + 2)
                count = _leading_digits(word)
                is_short = (
                    0 <= units < 10 and text[(first + 1) & INDEX] == decimal and 0 < count < 8
                )
                if is_short and text[(first + 2 + count) & INDEX] == delimiter:
                    power = powers[count & INDEX]
                    value = (units * power + _value_of_digits(word, count)) / power
                    values[row & INDEX, targets[field] & INDEX] = value * (1 - 2 * int(negative))
                    at = first + 3 + count
                    continue
            if at >= len(text):
                return -1
            byte = np.int64(text[at & INDEX])
            if targets[field] < 0:
                # Pass over a whole run of unwanted fields, many bytes at a time until near its end.
                last_unwanted = field - targets[field] - 1
                while at + _STRETCH < len(text):
                    delimiters = _count_in(text, at, _STRETCH, delimiter)
                    if field + delimiters > last_unwanted or _count_in(text, at, _STRETCH, _LF):
                        break
                    field += delimiters
                    at += _STRETCH
                byte = np.int64(text[at & INDEX])
                while byte != _LF and (byte != delimiter or field < last_unwanted):
                    field += int(byte == delimiter)
                    at += 1
                    byte = np.int64(text[at & INDEX])
            else:
                begin = at
                negative = byte == _MINUS
                at += int(negative)
                mantissa, digits, point = np.int64(0), 0, -1
                while True:
                    byte = np.int64(text[at & INDEX])
                    if np.uint64(byte - _ZERO) < np.uint64(10):
                        mantissa = mantissa * 10 + (byte - _ZERO)
                        digits += 1
                    elif byte == decimal and point < 0:
                        point = digits
                    else:
                        break
                    at += 1
                exponent = np.int64(point - digits if point >= 0 else 0)
                if byte | _SPACE == _E and digits and at + 3 < len(text):
                    sign = text[at + 1]
                    tens, ones = np.int64(text[at + 2]) - _ZERO, np.int64(text[at + 3]) - _ZERO
                    if (sign != _PLUS and sign != _MINUS) or not (
                        0 <= tens < 10 and 0 <= ones < 10
                    ):
                        return -1
                    exponent += (10 * tens + ones) * (1 if sign == _PLUS else -1)
                    at += 4
                    byte = np.int64(text[at & INDEX])
                # Within these limits both factors are exact, so the one rounding is the right one.
                if digits > 18 or mantissa > 2**53 or abs(exponent) > 22:
                    return -1
                if digits == 0 and at > begin:
                    return -1
                power = powers[abs(exponent)]
                value = mantissa / power if exponent < 0 else mantissa * power
                value = -value if negative else value
                values[row, targets[field] & INDEX] = value if digits else math.nan
                if byte == _CR:
                    at += 1
                    byte = np.int64(text[at & INDEX])
            if byte != (delimiter if field + 1 < len(targets) else _LF):
                return -1
            at += 1
    return at

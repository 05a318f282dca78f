"""Write numbers as text, digit for digit as Python's own f"{x:.5f}" does, but far faster.

A trimmed number is written as VBA writes it, without closing zeros, a bare point or the zero before
the point: 1, 1.0761, .98402, -.0012, 0.

A word is eight bytes of text, such as "1.23456,", held in one 64-bit whole number.
"""

import math
from collections.abc import Callable
from decimal import Decimal

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.numerics.kernels import INDEX, inline, kernel

# A kernel writes values below this; rows with a larger one go through Python.
_LARGEST = 1e18
# The most characters that a value needs besides its decimals: sign, 18 digits, point and comma.
_WIDEST = 21

_COMMA, _POINT, _MINUS, _ZERO, _CR, _LF = b",.-0\r\n"
_TWO_52 = 2.0**52
_BLANK_WORD = int.from_bytes(b"0.00000,", "little")
_ZEROS_WORD = int.from_bytes(b"00000000", "little")

_NO_LABELS = np.empty((0, 0), dtype=np.int64)
# The digits of 0 to 999 that go before a word, none for 0, with their count in the fifth byte.
_FRONTS = np.array(
    [0, *(int.from_bytes(b"%d" % n, "little") | len(str(n)) << 32 for n in range(1, 1000))]
)
_POWERS = np.array([float(10**n) for n in range(23)])  # All exact.


def csv_rows(
    values: Floats, digits: int, labels: Integers | None = None, trim: bool = False
) -> Bytes:
    """Return CSV lines with CRLF ends: each row's whole-number `labels`, then its values.

    >>> bytes(csv_rows(np.array([[0.125, -12.0]]), 2, np.array([[7]])))
    b'7,0.12,-12.00\\r\\n'
    >>> bytes(csv_rows(np.array([[0.125, -12.0]]), 2, trim=True))
    b'.12,-12\\r\\n'
    """
    values, labels, text = _prepared(values, labels, digits)
    words, lengths, tens = np.empty((3, values.shape[1]), dtype=np.int64)
    scratch = words, words.view(np.uint8), lengths, tens, _FRONTS
    length = _csv_rows(values, labels, digits, 10.0**digits, int(trim), *scratch, text)
    if length >= 0:
        return text[:length]
    spell = trimmed if trim else str
    return _by_python(values, labels, lambda value: spell(f"{value:.{digits}f}"))


def significant_rows(values: Floats, labels: Integers | None = None) -> Bytes:
    """Return CSV lines of trimmed values with 15 significant digits, and never an exponent.

    >>> bytes(significant_rows(np.array([[-1 / 3000, 2.5]])))
    b'-.000333333333333333,2.5\\r\\n'
    """
    values, labels, text = _prepared(values, labels, len(_POWERS))
    length = _significant_rows(values, labels, _POWERS, text)
    if length >= 0:
        return text[:length]
    return _by_python(values, labels, lambda value: trimmed(f"{Decimal(f'{value:.15g}'):f}"))


def trimmed(number: str) -> str:
    """Return a number's text without closing zeros, a bare point or the zero before the point.

    >>> [trimmed(number) for number in ("-0.00120", "10.00", "-0.00", "100")]
    ['-.0012', '10', '0', '100']
    """
    whole, _, decimals = number.removeprefix("-").partition(".")
    text = f"{whole.lstrip('0')}.{decimals.rstrip('0')}".removesuffix(".")
    if not text:
        return "0"
    return f"-{text}" if number.startswith("-") else text


def _prepared(
    values: Floats, labels: Integers | None, digits: int
) -> tuple[Floats, Integers, Bytes]:
    """Return the values and labels as a kernel takes them, and an empty buffer for their text."""
    labels = _NO_LABELS if labels is None else np.ascontiguousarray(labels, dtype=np.int64)
    rows, columns = values.shape
    if labels.size and len(labels) != rows:
        raise ValueError(f"{rows} rows of values cannot take {len(labels)} rows of labels")
    size = rows * ((columns + labels.shape[1]) * (_WIDEST + digits) + 2)
    text = np.empty(size + 8, dtype=np.uint8)  # The last word may reach past the text's end.
    return np.ascontiguousarray(values, dtype=np.float64), labels, text


def _by_python(values: Floats, labels: Integers, spell: Callable[[float], str]) -> Bytes:
    """Return CSV lines written by Python, for values that are too large or small for a kernel."""
    require_finite(values)
    lines = []
    for row, row_values in enumerate(values.tolist()):
        row_labels = labels[row].tolist() if labels.size else []
        fields = [*map(str, row_labels), *map(spell, row_values)]
        lines.append(",".join(fields) + "\r\n")
    return np.frombuffer("".join(lines).encode("ascii"), dtype=np.uint8)


def require_finite(values: Floats) -> None:
    """Refuse to write values of which any is infinite or not a number."""
    if not np.isfinite(values).all():
        raise InputError(
            "scenarios",
            "a value is infinite or not a number, so nothing is written.",
            code="not-finite",
        )


@kernel
def _csv_rows(
    values: Floats,
    labels: Integers,
    digits: int,
    scale: float,
    trim: int,
    words: Integers,
    word_bytes: Bytes,
    lengths: Integers,
    tens: Integers,
    fronts: Integers,
    text: Bytes,
) -> int:
    """Write CSV lines into `text` and return their length, or -1 for a value too large or NaN.

    `words`, `word_bytes` (the same memory), `lengths` and `tens` are working space for one row.
    """
    at, columns = 0, values.shape[1]
    for row in range(values.shape[0]):
        at = _put_labels(text, at, labels, row)

        # Most rows of a standard run hold only five-digit values from 0 to 10, eight bytes each.
        # Those bytes are made several values at a time, and also end a value from 10 to 10,000.
        odd, large = int(digits != 5), 0
        for column in range(columns if digits == 5 else 0):
            scaled = values[row, column] * scale
            rounded = (scaled + _TWO_52) - _TWO_52
            plain = (scaled > 0) & (rounded < 1e9) & (abs(scaled - rounded) != 0.5)
            units = int(np.float64(scaled + _TWO_52).view(np.int64)) & 0x3FFF_FFFF
            tens[column] = more = units * 1_125_899_907 >> 50  # // 1,000,000
            words[column] = _five_digit_word((units - more * 1_000_000) & 0xF_FFFF) if plain else 0
            odd |= not plain
            large |= more
        for column in range(columns if digits == 5 and trim else 0):
            word = words[column]
            left, lengths[column] = _trimmed_word(
                word, (word & 0xFF == _ZERO) & (tens[column] == 0)
            )
            words[column] = left if word else 0

        if odd:
            for column in range(columns):
                value = values[row, column]
                if digits == 5 and words[column] and not tens[column]:
                    _store_word(text, at, words[column])
                    at += lengths[column] if trim else 8
                elif abs(value) < _LARGEST:
                    at = _put_decimal(text, at, value, digits, scale, trim)
                    text[at] = _COMMA
                    at += 1
                else:
                    return -1
        elif large:
            for column in range(columns):
                front = fronts[tens[column] & INDEX]
                _store_word(text, at, front)
                at += front >> 32
                _store_word(text, at, words[column])
                at += lengths[column] if trim else 8
        elif trim:
            for column in range(columns):
                _store_word(text, at, words[column])
                at += lengths[column]
        else:
            for place in range(8 * columns):
                text[(at & INDEX) + place] = word_bytes[place]
            at += 8 * columns
        text[at - 1], text[at] = _CR, _LF
        at += 1
    return at


@kernel
def _significant_rows(values: Floats, labels: Integers, powers: Floats, text: Bytes) -> int:
    """Write CSV lines into `text` and return their length, or -1 for a value far from 1 in size."""
    at = 0
    for row in range(values.shape[0]):
        at = _put_labels(text, at, labels, row)
        for column in range(values.shape[1]):
            value = values[row, column]
            size = abs(value)
            if size == 0:
                text[at] = _ZERO
                at += 1
            elif 2e-8 < size < 1e6:
                decimals = 9
                while size * powers[decimals] < 1e14:
                    decimals += 1
                units = int(_rounded_product(size, powers[decimals]))
                if value < 0:
                    text[at] = _MINUS
                    at += 1
                if units >= powers[decimals]:
                    at = _put_whole(text, at, int(units / powers[decimals]))
                text[at] = _POINT
                at = _without_closing_zeros(text, _put_digits(text, at + 1, units, decimals))
            else:
                return -1
            text[at] = _COMMA
            at += 1
        text[at - 1], text[at] = _CR, _LF
        at += 1
    return at


# The kernels write one number with the functions below. Each `_put` function writes at the place
# `at` of `text`, and returns the place after what it wrote.


@inline
def _product_error(a: float, b: float) -> float:
    """Return the exact a * b less the rounded one, by Dekker's product."""
    a_high = a * 134_217_729.0 - (a * 134_217_729.0 - a)
    b_high = b * 134_217_729.0 - (b * 134_217_729.0 - b)
    a_low, b_low = a - a_high, b - b_high
    return ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low


@inline
def _put_digits(text: Bytes, at: int, number: int, width: int) -> int:
    """Write the last `width` digits of a number, with leading zeros."""
    rest = np.uint64(number)
    for place in range(width):
        text[(at + width - 1 - place) & INDEX] = np.uint64(_ZERO) + rest % np.uint64(10)
        rest //= np.uint64(10)
    return at + width


@inline
def _put_whole(text: Bytes, at: int, number: int) -> int:
    """Write a number from 0 to 1e18 at `at`."""
    if number < 10:
        text[at & INDEX] = _ZERO + number
        return at + 1
    width, limit = 1, 10
    while number >= limit and width < 19:
        width, limit = width + 1, limit * 10
    return _put_digits(text, at, number, width)


@inline
def _rounded_product(value: float, scale: float) -> float:
    """Return the exact product rounded to a whole number, which must be below 2**52."""
    scaled = value * scale
    rounded = (scaled + _TWO_52) - _TWO_52
    if abs(scaled - rounded) == 0.5:
        # Only a true half goes to the even digit; this one may have been rounded onto it.
        error = _product_error(value, scale)
        if error != 0:
            rounded = scaled + math.copysign(0.5, error)
    return rounded


@inline
def _without_closing_zeros(text: Bytes, end: int) -> int:
    """Return the place where a number that has a point ends once it is trimmed."""
    while text[(end - 1) & INDEX] == _ZERO:
        end -= 1
    return end - 1 if text[(end - 1) & INDEX] == _POINT else end


@inline
def _put_decimal(text: Bytes, at: int, value: float, digits: int, scale: float, trim: int) -> int:
    """Write a value smaller than _LARGEST, with `scale` = 10**digits."""
    whole = int(abs(value))
    decimals = _rounded_product(abs(value) - whole, scale)
    if decimals == scale:
        whole, decimals = whole + 1, 0.0
    if math.copysign(1.0, value) < 0 and not (trim and whole == 0 and decimals == 0):
        text[at] = _MINUS
        at += 1
    if whole or not (trim and decimals):
        at = _put_whole(text, at, whole)
    text[at] = _POINT
    if digits <= 8:
        _store_word(text, at + 1, _eight_digit_word(int(decimals)) >> 8 * (8 - digits))
        at += 1 + digits
    else:
        at = _put_digits(text, at + 1, int(decimals), digits)
    return _without_closing_zeros(text, at) if trim else at


@inline
def _put_labels(text: Bytes, at: int, labels: Integers, row: int) -> int:
    """Write a row's whole-number labels, with a comma after each."""
    for column in range(labels.shape[1]):
        at = _put_whole(text, at, labels[row, column])
        text[at] = _COMMA
        at += 1
    return at


@inline
def _five_digit_word(units: int) -> int:
    """Return 123456 as the eight bytes "1.23456," in one little-endian word.

    Each product and shift is an exact division here. Unlike a division, it can run on several
    values at a time.
    """
    head = units * 4_294_968 >> 32  # // 1000
    halves = head | (units - 1000 * head) << 32  # Both are worked on at once.
    hundreds = halves * 41 >> 12 & 0xF_0000_000F
    tens = halves * 205 >> 11 & 0x7F_0000_007F
    digits = hundreds | (tens - 10 * hundreds) << 8 | (halves - 10 * tens) << 16
    return _BLANK_WORD + (digits & ~0xFF_FF00) + ((digits & 0xFF_FF00) << 8)


@inline
def _eight_digit_word(number: int) -> int:
    """Return 123456 as the eight bytes "00123456" in one little-endian word.

    The number is split in two, then in four, then in eight. Each product and shift is an exact
    division of all the parts at once.
    """
    head = number * 109_951_163 >> 40  # // 10,000
    fours = head | (number - 10_000 * head) << 32
    hundreds = fours * 10_486 >> 20 & 0x7F_0000_007F
    twos = hundreds | (fours - 100 * hundreds) << 16
    tens = twos * 103 >> 10 & 0xF_000F_000F_000F
    return _ZEROS_WORD + (tens | (twos - 10 * tens) << 8)


@inline
def _trimmed_word(word: int, under_one: bool) -> tuple[int, int]:
    """Return what is left of a word's eight bytes once it is trimmed, and how many they are."""
    decimals = (word - _BLANK_WORD) >> 16
    kept = int(decimals > 0) + int(decimals > 0xFF) + int(decimals > 0xFFFF)
    kept += int(decimals > 0xFF_FFFF) + int(decimals > 0xFFFF_FFFF)
    length = kept + 2 if kept else 1
    word = word & ((1 << 8 * length) - 1) | _COMMA << 8 * length
    dropped = int(under_one & (kept > 0))
    return word >> 8 * dropped, length + 1 - dropped


@inline
def _store_word(text: Bytes, at: int, word: int) -> None:
    """Write a word's eight bytes."""
    for place in range(8):  # The compiler makes one store of these.
        text[(at & INDEX) + place] = (word >> 8 * place) & 0xFF

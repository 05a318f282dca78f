"""Numbers as text, digit for digit as Python's own f"{x:.5f}" writes them, but far faster.

Trimmed, as VBA writes a number, it loses its closing zeros, a bare point and the zero before the
point: 1, 1.0761, .98402, -.0012, 0.
"""

from collections.abc import Callable
from decimal import Decimal

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.numerics.kernels import INDEX, kernel
from esg_xl.numerics.numerals import (
    COMMA,
    CR,
    LARGEST,
    LF,
    MINUS,
    POINT,
    TWO_52,
    WIDEST,
    ZERO,
    five_digit_word,
    put_decimal,
    put_digits,
    put_labels,
    put_whole,
    rounded_product,
    store_word,
    trimmed_word,
    without_closing_zeros,
)

_NO_LABELS = np.empty((0, 0), dtype=np.int64)
# The digits of 0 to 999 that go before a word, none for 0, with their count in the fifth byte.
_FRONTS = np.array(
    [0, *(int.from_bytes(b"%d" % n, "little") | len(str(n)) << 32 for n in range(1, 1000))]
)
_POWERS = np.array([float(10**n) for n in range(23)])  # All exact.


def csv_rows(
    values: Floats, digits: int, labels: Integers | None = None, trim: bool = False
) -> Bytes:
    """CSV lines with CRLF ends: each row's whole-number `labels`, then its values.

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
    """Like `csv_rows`, trimmed, with 15 significant digits and never an exponent.

    >>> bytes(significant_rows(np.array([[-1 / 3000, 2.5]])))
    b'-.000333333333333333,2.5\\r\\n'
    """
    values, labels, text = _prepared(values, labels, len(_POWERS))
    length = _significant_rows(values, labels, _POWERS, text)
    if length >= 0:
        return text[:length]
    return _by_python(values, labels, lambda value: trimmed(f"{Decimal(f'{value:.15g}'):f}"))


def trimmed(number: str) -> str:
    """
    >>> [trimmed(number) for number in ("-0.00120", "10.00", "-0.00", "100")]
    ['-.0012', '10', '0', '100']
    """
    whole, _, decimals = number.removeprefix("-").partition(".")
    text = f"{whole.lstrip('0')}.{decimals.rstrip('0')}".removesuffix(".")
    return "-" * number.startswith("-") + text if text else "0"


def _prepared(
    values: Floats, labels: Integers | None, digits: int
) -> tuple[Floats, Integers, Bytes]:
    """As a kernel takes them, and room for their text."""
    labels = _NO_LABELS if labels is None else np.ascontiguousarray(labels, dtype=np.int64)
    rows, columns = values.shape
    text = np.empty(rows * ((columns + labels.shape[1]) * (WIDEST + digits) + 2), dtype=np.uint8)
    return np.ascontiguousarray(values, dtype=np.float64), labels, text


def _by_python(values: Floats, labels: Integers, spell: Callable[[float], str]) -> Bytes:
    require_finite(values)
    prefixes = labels.tolist() or [[]] * len(values)
    lines = (
        ",".join([*map(str, prefix), *map(spell, row)]) + "\r\n"
        for prefix, row in zip(prefixes, values.tolist(), strict=True)
    )
    return np.frombuffer("".join(lines).encode("ascii"), dtype=np.uint8)


def require_finite(values: Floats) -> None:
    if not np.isfinite(values).all():
        raise InputError("scenarios", "a value is infinite or not a number, so nothing is written.")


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
    """Returns the length of the text, or -1 if a value is too large or not a number."""
    at, columns = 0, values.shape[1]
    for row in range(values.shape[0]):
        at = put_labels(text, at, labels, row)

        # Most rows of a standard run hold only five-digit values from 0 to 10, eight bytes each.
        # Those bytes are made several values at a time, and also end a value from 10 to 10,000.
        odd, large = int(digits != 5), 0
        for column in range(columns if digits == 5 else 0):
            scaled = values[row, column] * scale
            rounded = (scaled + TWO_52) - TWO_52
            plain = (scaled > 0) & (rounded < 1e9) & (abs(scaled - rounded) != 0.5)
            units = int(np.float64(scaled + TWO_52).view(np.int64)) & 0x3FFF_FFFF
            tens[column] = more = units * 1_125_899_907 >> 50  # // 1,000,000
            words[column] = five_digit_word((units - more * 1_000_000) & 0xF_FFFF) if plain else 0
            odd |= not plain
            large |= more
        for column in range(columns if digits == 5 and trim else 0):
            word = words[column]
            left, lengths[column] = trimmed_word(word, (word & 0xFF == ZERO) & (tens[column] == 0))
            words[column] = left if word else 0

        if odd:
            for column in range(columns):
                value = values[row, column]
                if digits == 5 and words[column] and not tens[column]:
                    store_word(text, at, words[column])
                    at += lengths[column] if trim else 8
                elif abs(value) < LARGEST:
                    at = put_decimal(text, at, value, digits, scale, trim)
                    text[at] = COMMA
                    at += 1
                else:
                    return -1
        elif large:
            for column in range(columns):
                front = fronts[tens[column] & INDEX]
                store_word(text, at, front)
                at += front >> 32
                store_word(text, at, words[column])
                at += lengths[column] if trim else 8
        elif trim:
            for column in range(columns):
                store_word(text, at, words[column])
                at += lengths[column]
        else:
            for place in range(8 * columns):
                text[(at & INDEX) + place] = word_bytes[place]
            at += 8 * columns
        text[at - 1], text[at] = CR, LF
        at += 1
    return at


@kernel
def _significant_rows(values: Floats, labels: Integers, powers: Floats, text: Bytes) -> int:
    """Returns the length of the text, or -1 for a value far from 1 in size."""
    at = 0
    for row in range(values.shape[0]):
        at = put_labels(text, at, labels, row)
        for column in range(values.shape[1]):
            value = values[row, column]
            size = abs(value)
            if size == 0:
                text[at] = ZERO
                at += 1
            elif 2e-8 < size < 1e6:
                decimals = 9
                while size * powers[decimals] < 1e14:
                    decimals += 1
                units = int(rounded_product(size, powers[decimals]))
                if value < 0:
                    text[at] = MINUS
                    at += 1
                if units >= powers[decimals]:
                    at = put_whole(text, at, int(units / powers[decimals]))
                text[at] = POINT
                at = without_closing_zeros(text, put_digits(text, at + 1, units, decimals))
            else:
                return -1
            text[at] = COMMA
            at += 1
        text[at - 1], text[at] = CR, LF
        at += 1
    return at

"""What a kernel writes one number with. Each `put_` returns the place after what it wrote."""

import math

import numpy as np

from esg_xl.numerics.arrays import Bytes, Integers
from esg_xl.numerics.kernels import INDEX, inline

# A kernel writes values below this; rows with a larger one go through Python.
LARGEST = 1e18
# Sign, 18 digits, point and comma, beside the decimals.
WIDEST = 21

COMMA, POINT, MINUS, ZERO, CR, LF = b",.-0\r\n"
TWO_52 = 2.0**52
_BLANK_WORD = int.from_bytes(b"0.00000,", "little")


@inline
def _product_error(a: float, b: float) -> float:
    """The exact a * b less the rounded one (Dekker's product)."""
    a_high = a * 134_217_729.0 - (a * 134_217_729.0 - a)
    b_high = b * 134_217_729.0 - (b * 134_217_729.0 - b)
    a_low, b_low = a - a_high, b - b_high
    return ((a_high * b_high - a * b) + a_high * b_low + a_low * b_high) + a_low * b_low


@inline
def put_digits(text: Bytes, at: int, number: int, width: int) -> int:
    rest = np.uint64(number)
    for place in range(width):
        text[(at + width - 1 - place) & INDEX] = np.uint64(ZERO) + rest % np.uint64(10)
        rest //= np.uint64(10)
    return at + width


@inline
def put_whole(text: Bytes, at: int, number: int) -> int:
    """Write a number from 0 to 1e18 at `at`."""
    width, limit = 1, 10
    while number >= limit and width < 19:
        width, limit = width + 1, limit * 10
    return put_digits(text, at, number, width)


@inline
def rounded_product(value: float, scale: float) -> float:
    """The exact product as a whole number; it must be below 2**52."""
    scaled = value * scale
    rounded = (scaled + TWO_52) - TWO_52
    if abs(scaled - rounded) == 0.5:
        # Only a true half goes to the even digit; this one may have been rounded onto it.
        error = _product_error(value, scale)
        if error != 0:
            rounded = scaled + math.copysign(0.5, error)
    return rounded


@inline
def without_closing_zeros(text: Bytes, end: int) -> int:
    """Where a number that has a point ends once it is trimmed."""
    while text[(end - 1) & INDEX] == ZERO:
        end -= 1
    return end - 1 if text[(end - 1) & INDEX] == POINT else end


@inline
def put_decimal(text: Bytes, at: int, value: float, digits: int, scale: float, trim: int) -> int:
    """Write a value smaller than LARGEST, with `scale` = 10**digits."""
    whole = int(abs(value))
    decimals = rounded_product(abs(value) - whole, scale)
    if decimals == scale:
        whole, decimals = whole + 1, 0.0
    if math.copysign(1.0, value) < 0 and not (trim and whole == 0 and decimals == 0):
        text[at] = MINUS
        at += 1
    if whole or not (trim and decimals):
        at = put_whole(text, at, whole)
    text[at] = POINT
    at = put_digits(text, at + 1, int(decimals), digits)
    return without_closing_zeros(text, at) if trim else at


@inline
def put_labels(text: Bytes, at: int, labels: Integers, row: int) -> int:
    for column in range(labels.shape[1]):
        at = put_whole(text, at, labels[row, column])
        text[at] = COMMA
        at += 1
    return at


@inline
def five_digit_word(units: int) -> int:
    """123456 as the eight bytes "1.23456," in one number. Little-endian.

    Each product and shift is an exact division here, and unlike one it runs on several at a time.
    """
    head = units * 4_294_968 >> 32  # // 1000
    halves = head | (units - 1000 * head) << 32  # Both are worked on at once.
    hundreds = halves * 41 >> 12 & 0xF_0000_000F
    tens = halves * 205 >> 11 & 0x7F_0000_007F
    digits = hundreds | (tens - 10 * hundreds) << 8 | (halves - 10 * tens) << 16
    return _BLANK_WORD + (digits & ~0xFF_FF00) + ((digits & 0xFF_FF00) << 8)


@inline
def trimmed_word(word: int, under_one: bool) -> tuple[int, int]:
    """What is left of a word's eight bytes, and how many they are."""
    decimals = (word - _BLANK_WORD) >> 16
    kept = int(decimals > 0) + int(decimals > 0xFF) + int(decimals > 0xFFFF)
    kept += int(decimals > 0xFF_FFFF) + int(decimals > 0xFFFF_FFFF)
    length = kept + 2 if kept else 1
    word = word & ((1 << 8 * length) - 1) | COMMA << 8 * length
    dropped = int(under_one & (kept > 0))
    return word >> 8 * dropped, length + 1 - dropped


@inline
def store_word(text: Bytes, at: int, word: int) -> None:
    for place in range(8):  # The compiler makes one store of these.
        text[(at & INDEX) + place] = (word >> 8 * place) & 0xFF

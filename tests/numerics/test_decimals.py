import re
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from esg_xl.core.errors import InputError
from esg_xl.numerics.decimals import csv_rows, significant_rows


def by_python(rows, digits):
    return "".join(",".join(f"{x:.{digits}f}" for x in row) + "\r\n" for row in rows).encode()


values = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.floats(-100, 100),
    st.floats(1e3, 1e19),
    st.builds(lambda n, k: n / 2**k, st.integers(-(10**6), 10**6), st.integers(1, 14)),
)


@settings(max_examples=400)
@given(st.lists(values, min_size=1, max_size=8), st.integers(1, 12) | st.just(5))
@example([-0.0, -1e-9, 0.0, 9.999995, 9.999996, 39_999.999999, 999_999_999_999_999_872.0], 5)
def test_digits_equal_pythons(row, digits):
    assert bytes(csv_rows(np.array([row, row[::-1]]), digits)) == by_python(
        [row, row[::-1]], digits
    )


@pytest.mark.parametrize("digits", range(1, 13))
def test_decimal_ties_and_their_neighbours(digits):
    random = np.random.default_rng(digits)
    ties = ((10 ** random.uniform(0, 15, 5000)).round() + 0.5) / 10**digits
    rows = np.array([ties, np.nextafter(ties, 0), np.nextafter(ties, np.inf), -ties])
    assert bytes(csv_rows(rows, digits)) == by_python(rows.tolist(), digits)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
def test_what_is_not_a_number_is_never_written(bad):
    with pytest.raises(InputError):
        csv_rows(np.array([[1.0, bad]]), 5)


AS_VBA = re.compile(r"0|-?([1-9]\d*|([1-9]\d*)?\.\d*[1-9])")


def cells(text):
    found = bytes(text).decode().replace("\r\n", ",").split(",")[:-1]
    assert all(map(AS_VBA.fullmatch, found)), found
    return list(map(Decimal, found))


@settings(max_examples=400)
@given(
    st.lists(values | st.integers(0, 1_100_000).map(lambda n: n / 1e5), min_size=1, max_size=8),
    st.integers(1, 12) | st.just(5),
)
@example([-0.0, -1e-9, 0.0, 1e-9, 0.999996, 9.999996, 10.0, 10.5, 20.0, 100.0, 0.5], 5)
@example([1e-9, 0.999996, 1.0, 0.1, 0.00001, 9.5], 5)
def test_trimming_drops_only_what_says_nothing(row, digits):
    expected = [Decimal(f"{x:.{digits}f}") for x in row]
    assert cells(csv_rows(np.array([row, row]), digits, trim=True)) == expected * 2


def test_fifteen_significant_digits():
    random = np.random.default_rng(15)
    row = random.normal(size=20_000) * 10.0 ** random.integers(-2, 1, 20_000)
    edges = [0.0, -0.0, 1.0, 8.0, 3e-8, *np.nextafter([1, 0.1, 0.01, 8], 0), 2**-20, 1 + 2**-15]
    for tried in (row[abs(row) > 1e-7].tolist(), edges, [1e-12, -123.456, 1e22]):
        expected = [Decimal(f"{x:.15g}") for x in tried]
        assert cells(significant_rows(np.array([tried]))) == expected

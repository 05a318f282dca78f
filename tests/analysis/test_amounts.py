import math

import pytest

from esg_xl.analysis.amounts import parse_level, parse_limit
from esg_xl.core.errors import InputError
from tests.support import refused


def test_levels():
    assert {parse_level(typed) for typed in (70, 70.0, "70", "70 %", 0.7, ".7", "cte70")} == {0.7}
    assert (parse_level(0), parse_level(99.9), parse_level("1%")) == (0, 0.999, 0.01)


@pytest.mark.parametrize("typed", [1, "1", 100, "100%", -5, 700, "high", None, True, math.nan])
def test_what_is_not_a_level_is_refused(typed):
    with refused("bad-level", "level", match=r"70, 70% or 0\.7"):
        parse_level(typed)


def test_limits():
    assert parse_limit("4.5%") == parse_limit(0.045) == 0.045
    with pytest.raises(InputError, match="did you mean 6%"):
        parse_limit(6)

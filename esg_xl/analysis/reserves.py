"""Two formulas of VM-20: the stochastic exclusion ratio (6.A.2) and the scenario reserve (5).

    ratio   = (b - a) / c
    reserve = A(0) + max over t of (-A(t) / product for j < t of (1 + 1.05 y(j)))

a is the adjusted deterministic reserve of scenario 9, b the largest of the other 15, and c the
present value of benefits in scenario 9. A(t) is the assets at the end of year t, and y(j) the
1-year rate j years on.
"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.numerics.arrays import Floats, Integers

TEST_SCENARIOS = 16
BASELINE = 9
DEFAULT_LIMIT = 0.06
DISCOUNT_MULTIPLE = 1.05


@dataclass(frozen=True)
class ExclusionRatio:
    """The result of the stochastic exclusion ratio test."""

    ratio: float
    scenario: int
    """The scenario that gave the largest reserve. If several did, it is the first of them."""
    passes: bool
    baseline: float
    """a, the reserve of scenario 9."""
    largest: float
    """b, the largest reserve of the other scenarios."""


def exclusion_ratio(
    reserves: Floats, benefits: float, limit: float = DEFAULT_LIMIT
) -> ExclusionRatio:
    """Apply the test to the reserves of scenarios 1 to 16, in order. A ratio at the limit fails.

    >>> test = exclusion_ratio(np.array([100.0] * 15 + [130.0]), 1000)
    >>> test.ratio, test.scenario, test.passes
    (0.03, 16, True)
    """
    if len(reserves) != TEST_SCENARIOS:
        raise InputError(
            "reserves",
            f"the exclusion test takes one for each of its {TEST_SCENARIOS} scenarios, "
            f"not {len(reserves):,}.",
            code="exclusion-needs-16",
        )
    if benefits <= 0:
        raise InputError(
            "benefits",
            f"{benefits:,.2f} is not above zero. Give the present value of benefits in scenario "
            f"{BASELINE} as a positive amount.",
            code="benefits-not-positive",
        )
    others = (number for number in range(1, TEST_SCENARIOS + 1) if number != BASELINE)
    scenario = max(others, key=lambda number: reserves[number - 1])
    a = float(reserves[BASELINE - 1])
    b = float(reserves[scenario - 1])
    ratio = (_as_typed(b) - _as_typed(a)) / _as_typed(benefits)
    return ExclusionRatio(float(ratio), scenario, ratio < _as_typed(limit), a, b)


def scenario_reserves(assets: Floats, one_year_rates: Floats) -> tuple[Floats, Integers]:
    """Return each scenario's reserve, and the year of its greatest discounted deficiency.

    A row of `assets` runs from year 0 to T, and a row of rates from year 0 to T - 1.

    >>> scenario_reserves(np.array([[100.0, 50, -121]]), np.array([[0.1, 0.1]]) / 1.05)[0].round(9)
    array([200.])
    """
    accumulation = np.ones(assets.shape)
    accumulation[:, 1:] = np.cumprod(1 + DISCOUNT_MULTIPLE * one_year_rates, axis=1)
    deficiencies = -assets / accumulation
    return assets[:, 0] + deficiencies.max(axis=1), deficiencies.argmax(axis=1)


def one_year_par(six_month_spot: Floats, one_year_spot: Floats) -> Floats:
    """Return the bond-equivalent par yield that two annual effective spot rates imply.

    >>> one_year_par(np.array([0.0404]), np.array([0.0404])).round(12)
    array([0.04])
    """
    six_month_price = 1 / np.sqrt(1 + six_month_spot)
    one_year_price = 1 / (1 + one_year_spot)
    par: Floats = 2 * (1 - one_year_price) / (six_month_price + one_year_price)
    return par


def _as_typed(value: float) -> Fraction:
    """Return exactly the 15 digits that Excel shows of a value.

    In floats, (160.2 - 100.2) / 1000 is under 6%, and a test at its limit would pass.
    """
    return Fraction(f"{value:.15g}")

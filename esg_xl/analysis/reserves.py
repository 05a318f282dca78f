"""The stochastic exclusion ratio and the scenario reserve, as the Valuation Manual defines them.

    VM-20 6.A.2, VM-22 7.C   ratio = (b - a) / c
    VM-20 section 5          reserve = A(0) + max over t >= 0 of -A(t) / prod of (1 + 1.05 y(j))
    VM-21 4.B, VM-22 4.B     reserve = max(CSV, A(0) - PIMR + max over t >= 1 of
                                                                  -A(t) / prod of (1 + i(j)))

a is the reserve of scenario 9, b the largest of the other reserves, and c the present value of
benefits in scenario 9. A(t) is the assets at the end of year t. The products run over years 1 to t.
y(j) is the 1-year rate at the start of year j, and i(j) the net asset earned rate in year j. CSV is
the cash surrender value, and PIMR the pre-tax interest maintenance reserve.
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
    """b, the largest reserve of the other runs."""
    column: int
    """The column that gave the largest reserve, from 0."""


def exclusion_ratio(
    reserves: Floats, benefits: float, limit: float = DEFAULT_LIMIT, unchanged: int = 0
) -> ExclusionRatio:
    """Apply the test to the reserves of scenarios 1 to 16, in order. A ratio at the limit fails.

    For VM-22, `reserves` has a column for each level of mortality improvement, and `unchanged` is
    the position of the column in which mortality is not changed.

    >>> test = exclusion_ratio(np.array([100.0] * 15 + [130.0]), 1000)
    >>> test.ratio, test.scenario, test.passes
    (0.03, 16, True)
    """
    if len(reserves) != TEST_SCENARIOS:
        raise InputError(
            "reserves",
            f"the exclusion test takes a reserve for each of its {TEST_SCENARIOS} scenarios, but "
            f"{len(reserves):,} are given.",
            code="exclusion-needs-16",
        )
    if benefits <= 0:
        raise InputError(
            "benefits",
            f"{benefits:,.2f} is not above zero. Give the present value of benefits in scenario "
            f"{BASELINE} as a positive amount.",
            code="benefits-not-positive",
        )
    others = np.array(reserves, dtype=float).reshape(TEST_SCENARIOS, -1)
    a = float(others[BASELINE - 1, unchanged])
    others[BASELINE - 1, unchanged] = -np.inf
    row, column = divmod(int(others.argmax()), others.shape[1])
    b = float(others[row, column])
    ratio = (_as_typed(b) - _as_typed(a)) / _as_typed(benefits)
    return ExclusionRatio(float(ratio), row + 1, ratio < _as_typed(limit), a, b, column)


def scenario_reserves(assets: Floats, one_year_rates: Floats) -> tuple[Floats, Integers]:
    """Return each scenario's VM-20 reserve, and the year of its greatest discounted deficiency.

    A row of `assets` runs from year 0 to T, and a row of rates from year 0 to T - 1.

    >>> scenario_reserves(np.array([[100.0, 50, -121]]), np.array([[0.1, 0.1]]) / 1.05)[0].round(9)
    array([200.])
    """
    accumulation = np.ones(assets.shape)
    accumulation[:, 1:] = np.cumprod(1 + DISCOUNT_MULTIPLE * one_year_rates, axis=1)
    deficiencies = -assets / accumulation
    return assets[:, 0] + deficiencies.max(axis=1), deficiencies.argmax(axis=1)


def reserves_at_earned_rates(
    assets: Floats, earned_rates: Floats, cash_value: float, pimr: float
) -> tuple[Floats, Integers]:
    """Return each scenario's VM-21 or VM-22 reserve, and the year of its greatest deficiency.

    A row of `assets` runs from year 0 to T, and a row of rates from year 1 to T.

    >>> assets = np.array([[1000.0, 600, 150, -80], [1000, 700, 400, 120]])
    >>> reserves_at_earned_rates(assets, np.array([[0.04, 0.045, 0.05]] * 2), 950, 5)[0].round(4)
    array([1065.1053,  950.    ])
    """
    deficiencies = -assets[:, 1:] / np.cumprod(1 + earned_rates, axis=1)
    before_floor = assets[:, 0] - pimr + deficiencies.max(axis=1)
    return np.maximum(before_floor, cash_value), deficiencies.argmax(axis=1) + 1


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

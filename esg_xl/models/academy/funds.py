"""Project the nine funds: their monthly returns, then their cumulative wealth.

Equities, with volatility s:

    s' = clip(exp(min((1 - Phi) ln s + Phi ln Tau, ln SigmaMax) + SigmaV w), SigmaMin, SigmaStar)
    return = exp((A + B s' + C s'^2) / 12 + w s' / sqrt(12)) - 1

Bonds, with i and i' last and this month's yield at the fund's maturity:

    return = Beta0 (i + Kappa) + Beta1 (i - i') + Sigma sqrt(i) w

An equity shock x multiplies the equities' first growth factor, 1 + return, by 1 + x.

Monthly returns blend: FIXED = 0.65 INTGOV + 0.35 LTCORP, BALANCED = 0.6 US + 0.4 FIXED.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.parameters import correlation_matrix
from esg_xl.models.academy.parameters import BOND_FIELDS, EQUITY_FIELDS, FUND_SHOCKS
from esg_xl.numerics.arrays import Floats, Records, records
from esg_xl.numerics.correlation import cholesky
from esg_xl.numerics.elementary import exp, log
from esg_xl.numerics.kernels import kernel
from esg_xl.scenarios.series import BONDS, EQUITIES, FUNDS
from esg_xl.treasury.curves import MATURITIES

_ROOT_12 = math.sqrt(12)
_US, _INTGOV, _LTCORP, _FIXED, _BALANCED = map(
    FUNDS.index, ("US", "INTGOV", "LTCORP", "FIXED", "BALANCED")
)


class FundProcess:
    """The funds' parameters, arranged for the kernels. `factor` correlates the funds' shocks."""

    def __init__(self, values: Mapping[str, float], equity_shock: float = 0.0) -> None:
        self._equity_shock = equity_shock
        matrix = correlation_matrix(values, FUND_SHOCKS)
        self.factor = cholesky(matrix, FUND_SHOCKS, "fund correlations")
        self._equities = _by_fund(values, EQUITIES, EQUITY_FIELDS)
        self._bonds = _by_fund(values, BONDS, BOND_FIELDS)
        self._blends = float(values["FIXED.INTGOV"]), float(values["BALANCED.US"])
        # Each bond fund's maturity as a position among the ten points, such as 6.5.
        self._positions = np.interp(self._bonds["Maturity"], MATURITIES, range(len(MATURITIES)))

    def wealth(
        self, shocks: Floats, yields: Floats, exclusion_test: bool = False
    ) -> tuple[Floats, int]:
        """Return wealth, fund by scenario by month, and how many paths fall to zero or below.

        Wealth is 1 at month 0. `shocks` are correlated already, and `yields` are the ten Treasury
        par yields, maturity by scenario by month.
        """
        scenarios, shock_count, months = shocks.shape
        if shock_count != len(FUND_SHOCKS):
            raise ValueError(f"The funds need {len(FUND_SHOCKS)} shocks, not {shock_count}")
        returns = np.empty((len(FUNDS), scenarios, months))
        equities = returns[: len(EQUITIES)]
        bonds = returns[len(EQUITIES) : len(EQUITIES) + len(BONDS)]
        if exclusion_test:
            for fund, p in enumerate(self._equities):
                median = exp(log(1 + p.ExclusionMedian) / 12) - 1
                equities[fund] = median + shocks[:, 2 * fund + 1] * p.ExclusionVol / _ROOT_12
        else:
            _equity_returns(self._equities, shocks, np.empty(scenarios), equities)
        if self._equity_shock != 0:
            equities[..., 0] = (1 + equities[..., 0]) * (1 + self._equity_shock) - 1
        _bond_returns(self._bonds, self._positions, yields, shocks, np.empty(months + 1), bonds)
        wealth = np.empty((len(FUNDS), scenarios, months + 1))
        ruined = _accumulate(*self._blends, returns, wealth)

        # Once wealth is infinite or NaN it stays so, and the last month shows it.
        finite = np.isfinite(wealth[:, :, -1]).all(axis=1)
        if not finite.all():
            raise InputError(
                "parameters",
                f"the wealth of {FUNDS[int(finite.argmin())]} overflows. Move the changed "
                "parameters back towards their defaults, or project fewer years.",
                code="overflow",
            )
        return wealth, ruined


def _by_fund(values: Mapping[str, float], funds: Sequence[str], fields: Sequence[str]) -> Records:
    """Return a record for each fund, of its parameters such as US.Tau."""
    return records([{field: values[f"{fund}.{field}"] for field in fields} for fund in funds])


@kernel
def _equity_returns(parameters: Records, w: Floats, ln_vol: Floats, returns: Floats) -> int:
    """Fill in the equity funds' monthly returns. `ln_vol` is working space for one month."""
    funds, scenarios, months = returns.shape
    for fund in range(funds):
        p = parameters[fund]
        ln_tau, ln_max = log(p.Tau), log(p.SigmaMax)
        ln_min, ln_star = log(p.SigmaMin), log(p.SigmaStar)
        a, b, c = p.A, p.B, p.C
        for s in range(scenarios):
            ln_vol[s] = log(p.Sigma0)
        # Volatility stays in logs, parked in `returns`, so that the loop with exp can vectorise.
        for m in range(months):
            for s in range(scenarios):
                reverted = min((1 - p.Phi) * ln_vol[s] + p.Phi * ln_tau, ln_max)
                ln_vol[s] = min(max(reverted + p.SigmaV * w[s, 2 * fund, m], ln_min), ln_star)
                returns[fund, s, m] = ln_vol[s]
        for s in range(scenarios):
            for m in range(months):
                vol = exp(returns[fund, s, m])
                drift = (a + b * vol + c * vol * vol) / 12
                returns[fund, s, m] = drift + w[s, 2 * fund + 1, m] * vol / _ROOT_12
            for m in range(months):
                returns[fund, s, m] = exp(returns[fund, s, m]) - 1
    return 0


@kernel
def _bond_returns(
    parameters: Records, positions: Floats, yields: Floats, w: Floats, i: Floats, returns: Floats
) -> int:
    """Fill in the bond funds' monthly returns. `i` is working space for one path of yields."""
    funds, scenarios, months = returns.shape
    for fund in range(funds):
        p = parameters[fund]
        beta0, kappa, beta1, sigma = p.Beta0, p.Kappa, p.Beta1, p.Sigma
        below = int(positions[fund])
        above, share = min(below + 1, len(yields) - 1), positions[fund] - below
        shock = w.shape[1] - funds + fund
        for s in range(scenarios):
            for m in range(months + 1):
                i[m] = yields[below, s, m] + (yields[above, s, m] - yields[below, s, m]) * share
            for m in range(months):
                income, price_change = beta0 * (i[m] + kappa), beta1 * (i[m] - i[m + 1])
                noise = sigma * math.sqrt(i[m]) * w[s, shock, m]
                returns[fund, s, m] = income + price_change + noise
    return 0


@kernel
def _accumulate(intgov_share: float, us_share: float, returns: Floats, wealth: Floats) -> int:
    """Fill in the blends' returns and every fund's wealth, and count the paths that reach zero."""
    funds, scenarios, months = returns.shape
    ruined = 0
    for s in range(scenarios):
        for m in range(months):
            fixed = intgov_share * returns[_INTGOV, s, m]
            fixed += (1 - intgov_share) * returns[_LTCORP, s, m]
            returns[_FIXED, s, m] = fixed
            returns[_BALANCED, s, m] = us_share * returns[_US, s, m] + (1 - us_share) * fixed
        # Three funds to a pass: each month must wait for the last, another fund need not.
        # If fewer than three are left, the last fund fills the spare places, with the same result.
        for a in range(0, funds, 3):
            b = min(a + 1, funds - 1)
            c = min(a + 2, funds - 1)
            wealth[a, s, 0] = wealth[b, s, 0] = wealth[c, s, 0] = x = y = z = 1.0
            for m in range(months):
                x *= 1 + returns[a, s, m]
                y *= 1 + returns[b, s, m]
                z *= 1 + returns[c, s, m]
                wealth[a, s, m + 1], wealth[b, s, m + 1], wealth[c, s, m + 1] = x, y, z
        for fund in range(funds):
            spent = False
            for m in range(months + 1):
                spent |= wealth[fund, s, m] <= 0
            ruined += spent
    return ruined

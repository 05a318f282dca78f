"""Project the economy and stocks by monthly Euler steps, with dt = 1/12 and e a correlated normal.

inflation      q' = q + kappa_q (mu_q - q) dt + sigma_q sqrt(dt) e
real rate      r' = r + kappa_r (l - r) dt + sigma_r sqrt(dt) e
its level      l' = l + kappa_l (mu_l - l) dt + sigma_l sqrt(dt) e
dividends   ln y' = ln y + kappa_y (ln mu_y - ln y) dt + sigma_y sqrt(dt) e
real estate   re' = re + kappa_re (mu_re - re) dt + sigma_re sqrt(dt) e
unemployment   u' = mu_u + phi_u (u - mu_u) + alpha_u (q' - q) + sigma_u e
stocks     return = (q + r) / 12 + the regime's mean + the regime's volatility * e
           with dividends, y / 12 more
"""

import math
from collections.abc import Mapping
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.models.fsm.parameters import PROCESS_FIELDS, SHOCKS, STOCK_FIELDS
from esg_xl.numerics.arrays import Floats, Records, records
from esg_xl.numerics.elementary import exp, log
from esg_xl.numerics.kernels import kernel

_DT = 1 / 12
_ROOT_DT = math.sqrt(_DT)
WORST_MONTH = -0.99
_Q, _R, _L, _Y, _RE, _U = map(
    SHOCKS.index,
    ("inflation", "real_rate", "real_level", "dividend", "real_estate", "unemployment"),
)


class Economy(NamedTuple):
    """The projected state variables. Each is an array of path by month, from month 0."""

    q: Floats
    r: Floats
    level: Floats
    dividend_yield: Floats
    real_estate: Floats
    unemployment: Floats


def project_economy(values: Mapping[str, float], shocks: Floats, inflation: Floats) -> Economy:
    """Project the state variables from correlated shocks.

    `inflation` holds the user's rate for each month, or NaN where inflation is to be drawn.
    """
    states = np.empty((len(Economy._fields), len(shocks), shocks.shape[2]))
    parameters = records([{name: values[name] for name in PROCESS_FIELDS}])
    _project(parameters, shocks, inflation, states)
    return Economy(*states)


@kernel
def _project(parameters: Records, e: Floats, fixed_q: Floats, states: Floats) -> int:
    """Fill `states`, which has a row for each field of Economy."""
    p = parameters[0]
    ln_mu_y = log(p.mu_y)
    paths, _, times = e.shape
    for s in range(paths):
        q, r, level, ln_y, re, u = p.q0, p.r0, p.l0, log(p.y0), p.re0, p.u0
        for m in range(times):
            if m > 0:
                new_q = q + p.kappa_q * (p.mu_q - q) * _DT + p.sigma_q * _ROOT_DT * e[s, _Q, m]
                new_q = max(new_q, p.min_q) if p.bound_q else new_q
                new_q = new_q if math.isnan(fixed_q[m]) else fixed_q[m]
                r += p.kappa_r * (level - r) * _DT + p.sigma_r * _ROOT_DT * e[s, _R, m]
                r = max(r, p.min_r) if p.bound_r else r
                level += p.kappa_l * (p.mu_l - level) * _DT + p.sigma_l * _ROOT_DT * e[s, _L, m]
                ln_y += p.kappa_y * (ln_mu_y - ln_y) * _DT + p.sigma_y * _ROOT_DT * e[s, _Y, m]
                re += p.kappa_re * (p.mu_re - re) * _DT + p.sigma_re * _ROOT_DT * e[s, _RE, m]
                u = p.mu_u + p.phi_u * (u - p.mu_u) + p.alpha_u * (new_q - q)
                u = max(u + p.sigma_u * e[s, _U, m], 0.0)
                q = new_q
            states[0, s, m], states[1, s, m], states[2, s, m] = q, r, level
            states[3, s, m], states[4, s, m], states[5, s, m] = ln_y, re, u
        for m in range(times):
            states[3, s, m] = exp(states[3, s, m])
    return 0


class Stocks:
    """Large or small stocks, which switch between a calm and a volatile regime."""

    def __init__(self, values: Mapping[str, float], size: str) -> None:
        p = {field: values[f"{size}.{field}"] for field in STOCK_FIELDS}
        if p["p_low_high"] + p["p_high_low"] == 0:
            raise InputError(
                f"{size}.p_high_low",
                "and p_low_high are both 0, which leaves the first regime unknown. Raise one.",
                code="no-first-regime",
            )
        # A normal below the threshold has just that probability.
        p["starts_high"] = _threshold(p["p_low_high"] / (p["p_low_high"] + p["p_high_low"]))
        p["to_high"] = _threshold(p["p_low_high"])
        p["to_low"] = _threshold(p["p_high_low"])
        self._parameters = records([p])
        self._shocks = SHOCKS.index(f"{size}_switch"), SHOCKS.index(f"{size}_return")

    def wealth(
        self,
        shocks: Floats,
        short_rate: Floats,
        fixed_returns: Floats,
        dividends: Floats | None = None,
    ) -> Floats:
        """Return wealth, path by month, with dividends reinvested if their yields are given.

        `fixed_returns` holds the user's return before dividends for each month, or NaN where the
        return is to be drawn.
        """
        wealth = np.empty_like(short_rate)
        share = _DT
        if dividends is None:
            # The kernel always takes an array. With a share of 0, any finite one will do.
            dividends = short_rate
            share = 0.0
        _grow(
            self._parameters,
            *self._shocks,
            shocks,
            short_rate,
            fixed_returns,
            dividends,
            share,
            wealth,
        )
        return wealth


def _threshold(probability: float) -> float:
    """Return the value that a standard normal falls below with this probability."""
    if probability == 0:
        return -math.inf
    if probability == 1:
        return math.inf
    return NormalDist().inv_cdf(probability)


@kernel
def _grow(
    parameters: Records,
    switch: int,
    shock: int,
    e: Floats,
    short_rate: Floats,
    fixed: Floats,
    dividends: Floats,
    share: float,
    wealth: Floats,
) -> int:
    """Fill `wealth`. `switch` and `shock` are the rows of `e` for the regime and the return."""
    p = parameters[0]
    paths, times = wealth.shape
    for s in range(paths):
        high = e[s, switch, 0] < p.starts_high
        wealth[s, 0] = value = 1.0
        for m in range(1, times):
            high ^= e[s, switch, m] < (p.to_low if high else p.to_high)
            mean, sigma = (p.mean_high, p.sigma_high) if high else (p.mean_low, p.sigma_low)
            drawn = max(short_rate[s, m - 1] / 12 + mean + sigma * e[s, shock, m], WORST_MONTH)
            value *= 1 + (drawn if math.isnan(fixed[m]) else fixed[m]) + share * dividends[s, m - 1]
            wealth[s, m] = value
    return 0

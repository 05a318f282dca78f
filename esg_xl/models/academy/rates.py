"""Project the 20-year and 1-year rates by the stochastic log volatility process.

With x = ln(20-year rate), d = 20-year less 1-year rate, v = ln(volatility), each month:

    v' = (1 - Beta3) v + Beta3 ln Tau3 + Sigma3 w3
    x' = clip((1 - Beta1) x + Beta1 ln Tau1 + Psi (Tau2 - d), ln Minr1, ln Maxr1) + exp(v') w1
    d' = (1 - Beta2) d + Beta2 Tau2 + Phi (x - ln Tau1) + Sigma2 w2 exp(x)^Theta
    long = max(exp(x'), 0.0001)        short = max(exp(x') - d', Minr2, 0.0001)

The shock to x takes the new volatility, and the floors never feed back into the state.

Rule2014 is version 7 until April 2016, which clipped last month's rate and not the drifted one:

    c = clip(x, ln Minr1, ln Maxr1)
    x' = (1 - Beta1) c + Beta1 ln Tau1 + Psi (Tau2 - d) + exp(v') w1
    d' = (1 - Beta2) d + Beta2 Tau2 + Phi (c - ln Tau1) + Sigma2 w2 exp(x)^Theta
"""

import math
from collections.abc import Mapping

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.models.academy.parameters import RATE_FIELDS
from esg_xl.numerics.arrays import Floats, Records, records
from esg_xl.numerics.correlation import cholesky
from esg_xl.numerics.elementary import exp, log
from esg_xl.numerics.kernels import kernel
from esg_xl.treasury.curves import LONG, SHORT, Curve

FLOOR = 0.0001
RATE_SHOCKS = ("long rate", "spread", "volatility")


class RateProcess:
    """The rate parameters and starting rates. `factor` correlates the three shocks."""

    def __init__(self, values: Mapping[str, float], curve: Curve) -> None:
        matrix = [[1.0], [values["Correl12"], 1.0], [values["Correl13"], values["Correl23"], 1.0]]
        self.factor = cholesky(matrix, RATE_SHOCKS, "Correl12, Correl13, Correl23")
        self._parameters = records([{name: values[name] for name in RATE_FIELDS}])
        self._start = max(curve[LONG], FLOOR), max(curve[SHORT], FLOOR)

    def paths(self, shocks: Floats) -> tuple[Floats, Floats]:
        """Return the long and short rates, scenario by month, for shocks that are correlated."""
        scenarios, shock_count, months = shocks.shape
        if shock_count != len(RATE_SHOCKS):
            raise ValueError(f"The rates need {len(RATE_SHOCKS)} shocks, not {shock_count}")
        long, short = np.empty((2, months + 1, scenarios))
        x, d, v = np.empty((3, scenarios))
        by_month = np.ascontiguousarray(shocks.T)
        overflows = _project(self._parameters, *self._start, by_month, x, d, v, long, short)
        if overflows:
            raise InputError(
                "parameters",
                "the interest rates overflow. Move the parameters that you changed back towards "
                "their defaults. Sigma3, Beta3, Tau3 and Theta matter most.",
                code="overflow",
            )
        return np.ascontiguousarray(long.T), np.ascontiguousarray(short.T)


@kernel
def _project(
    parameters: Records,
    long0: float,
    short0: float,
    w: Floats,
    xs: Floats,
    ds: Floats,
    vs: Floats,
    long: Floats,
    short: Floats,
) -> int:
    """Fill `long` and `short`, month by scenario, and return how many values overflowed.

    `xs`, `ds` and `vs` are working space, which holds each scenario's x, d and v.
    """
    p = parameters[0]
    ln_tau1, ln_tau3, ln_min, ln_max = log(p.Tau1), log(p.Tau3), log(p.Minr1), log(p.Maxr1)
    kappa = p.Kappa
    months, _, scenarios = w.shape
    for s in range(scenarios):
        xs[s], ds[s], vs[s] = log(long0), long0 - short0, log(p.InitialVol)
        long[0, s], short[0, s] = long0, short0

    overflows = 0
    # Scenarios are the inner loop: a month must wait for the last one, a neighbour need not.
    for m in range(months):
        for s in range(scenarios):
            x, d, v = xs[s], ds[s], vs[s]
            w1, w2, w3 = w[m, 0, s], w[m, 1, s], w[m, 2, s]

            new_v = (1 - p.Beta3) * v + p.Beta3 * ln_tau3 + p.Sigma3 * w3
            c = min(max(x, ln_min), ln_max) if p.Rule2014 else x
            drifted = (1 - p.Beta1) * c + p.Beta1 * ln_tau1 + p.Psi * (p.Tau2 - d)
            capped = drifted if p.Rule2014 else min(max(drifted, ln_min), ln_max)
            new_x = capped + exp(new_v) * w1
            new_d = (1 - p.Beta2) * d + p.Beta2 * p.Tau2 + p.Phi * (c - ln_tau1)
            new_d += p.Sigma2 * w2 * exp(p.Theta * x)
            xs[s], ds[s], vs[s] = new_x, new_d, new_v

            new_long = exp(new_x)
            new_short = new_long - new_d
            overflows += not abs(new_short) < math.inf
            if (p.Rule2008 != 0) & (new_short < p.Threshold2008):
                new_short = kappa * new_long
            long[m + 1, s] = max(new_long, FLOOR)
            short[m + 1, s] = max(new_short, p.Minr2, FLOOR)
    return overflows

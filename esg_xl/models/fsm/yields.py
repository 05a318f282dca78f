"""Continuous yields as linear functions of the state. With B(k) = (1 - exp(-k T)) / k:

inflation(T) = mu_q + (q - mu_q) B(kappa_q) / T - (1/2T) integral of (sigma_q B(kappa_q))^2
real(T) = mu_l + ((r - mu_l) B1 + (l - mu_l) B2) / T
          - (1/2T) integral of (sigma_r B1)^2 + (sigma_l B2)^2
B1 = B(kappa_r)        B2 = kappa_r (B(kappa_l) - B(kappa_r)) / (kappa_r - kappa_l)

The integral leaves out the correlation of r and l, which fits the model's published tables better.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.elementary import exp
from esg_xl.scenarios.series import FSM_TERM_MONTHS

State = TypeVar("State", float, Floats)

_LEAST_SPEED_GAP = 1e-5


class Term(NamedTuple):
    """One maturity's yields: a constant plus a weight on each state variable."""

    inflation_constant: float
    on_q: float
    real_constant: float
    on_r: float
    on_l: float

    def inflation(self, q: State) -> State:
        """Return the inflation yield, when the short rate of inflation is q."""
        return self.inflation_constant + self.on_q * q

    def real(self, r: State, level: State) -> State:
        """Return the real yield, for a short real rate r and its level."""
        return self.real_constant + self.on_r * r + self.on_l * level


def term_structure(p: Mapping[str, float]) -> list[Term]:
    """Return the yield formulas of the model's seven maturities, for the parameters `p`."""
    return [term(p, months / 12) for months in FSM_TERM_MONTHS]


def term(p: Mapping[str, float], years: float) -> Term:
    """Return the yield formulas of one maturity, by the equations at the top of this module."""

    def b_q(t: float) -> float:
        return _b(p["kappa_q"], t)

    def b1(t: float) -> float:
        return _b(p["kappa_r"], t)

    def b2(t: float) -> float:
        apart = p["kappa_r"] - p["kappa_l"]
        if abs(apart) > _LEAST_SPEED_GAP:
            return p["kappa_r"] * (_b(p["kappa_l"], t) - b1(t)) / apart
        kappa = p["kappa_r"] - apart / 2  # The limit, for speeds too close to divide by.
        return p["kappa_r"] * (_b(kappa, t) - t * exp(-kappa * t)) / kappa

    def convexity(sigma: str, b: Callable[[float], float]) -> float:
        return p[sigma] * p[sigma] * _mean_square(b, years) / 2

    on_q = b_q(years) / years
    on_r = b1(years) / years
    on_l = b2(years) / years
    inflation = p["mu_q"] * (1 - on_q) - convexity("sigma_q", b_q)
    real = p["mu_l"] * (1 - on_r - on_l) - convexity("sigma_r", b1) - convexity("sigma_l", b2)
    return Term(inflation, on_q, real, on_r, on_l)


def starting_curve(p: Mapping[str, float], terms: Sequence[Term]) -> list[float]:
    """Return the nominal yields that the starting values imply."""
    return [t.inflation(p["q0"]) + t.real(p["r0"], p["l0"]) for t in terms]


def fit_real_rates(
    q0: float, terms: Sequence[Term], nominal: Sequence[float]
) -> tuple[float, float]:
    """Return the r0 and l0 whose nominal yields are nearest to these, by least squares."""
    r = [t.on_r for t in terms]
    level = [t.on_l for t in terms]
    rest = [y - t.inflation(q0) - t.real_constant for t, y in zip(terms, nominal, strict=True)]

    def dot(one: Sequence[float], other: Sequence[float]) -> float:
        return math.fsum(a * b for a, b in zip(one, other, strict=True))

    determinant = dot(r, r) * dot(level, level) - dot(r, level) * dot(r, level)
    return (
        (dot(level, level) * dot(r, rest) - dot(r, level) * dot(level, rest)) / determinant,
        (dot(r, r) * dot(level, rest) - dot(r, level) * dot(r, rest)) / determinant,
    )


def _b(kappa: float, t: float) -> float:
    return (1 - exp(-kappa * t)) / kappa


def _mean_square(b: Callable[[float], float], years: float) -> float:
    """Return the mean of b(t)^2 from 0 to `years`, by Simpson's rule.

    The closed form is not used, because it divides by the difference of the two speeds.
    """
    steps = 2 * math.ceil(8 + 8 * years)
    values = [b(years * i / steps) for i in range(steps + 1)]
    weights = [1, *[4, 2] * (steps // 2 - 1), 4, 1]
    return math.fsum(w * v * v for w, v in zip(weights, values, strict=True)) / (3 * steps)

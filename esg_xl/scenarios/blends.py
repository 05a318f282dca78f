"""A company's own funds, blended from a set's funds and rebalanced at every time step.

With W the wealth of a fund and w its weight, the blend B starts at 1 and grows as

    B(t) = B(t - 1) * sum over funds of w * W(t) / W(t - 1)
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject, StoredJson
from esg_xl.numerics.arrays import Floats

WEIGHTS_TOLERANCE = 1e-9
"""How far a blend's weights may be from adding to 1. It allows for float arithmetic alone."""


@dataclass(frozen=True)
class Blend:
    """A named mix of funds."""

    name: str
    weights: Mapping[str, float]
    """Each fund's weight, under the fund's name. The weights are positive and add to 1."""

    def __str__(self) -> str:
        return f"{self.name} = {describe_weights(self.weights)}"

    def wealth(self, wealth_by_fund: Mapping[str, Floats]) -> Floats:
        """Return the blend's wealth, given that of its funds. Each array is scenario by time.

        >>> funds = {"A": np.array([[1, 1.1, 0.99]]), "B": np.array([[1, 1, 1.01]])}
        >>> Blend("Mix", {"A": 0.6, "B": 0.4}).wealth(funds).round(9).tolist()
        [[1.0, 1.06, 1.00064]]
        """
        growth = np.zeros_like(wealth_by_fund[next(iter(self.weights))])
        growth[:, 0] = 1
        for fund, weight in self.weights.items():
            wealth = wealth_by_fund[fund]
            if not wealth[:, :-1].all():
                raise InputError(
                    self.name,
                    f"cannot be blended, because the wealth of {fund} falls to zero and has no "
                    "growth factor after that. Use a set with more decimals, or fewer years.",
                    code="fund-at-zero",
                )
            growth[:, 1:] += weight * (wealth[:, 1:] / wealth[:, :-1])
        return np.cumprod(growth, axis=1, dtype=np.float64)


def describe_weights(weights: Mapping[str, float]) -> str:
    """Return weights as text.

    >>> describe_weights({"INTGOV": 0.65, "LTCORP": 0.35})
    '65% INTGOV + 35% LTCORP'
    """
    return " + ".join(f"{100 * weight:.10g}% {fund}" for fund, weight in weights.items())


def blends_to_json(blends: Iterable[Blend]) -> dict[str, dict[str, float]]:
    """Return each blend's weights under its name, as a manifest stores them."""
    return {blend.name: dict(blend.weights) for blend in blends}


def blends_from_json(stored: JsonObject) -> tuple[Blend, ...]:
    """Read the blends that a manifest stores. Weights that someone has broken raise ValueError."""
    blends = []
    for name, entries in stored.items():
        section = StoredJson(entries)
        weights = {fund: section.number(fund) for fund in section.entries}
        if abs(sum(weights.values()) - 1) > WEIGHTS_TOLERANCE or min(weights.values()) <= 0:
            raise ValueError(f"the weights of {name} are not positive shares of 100%")
        blends.append(Blend(name, weights))
    return tuple(blends)

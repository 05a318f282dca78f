"""A chunk's curves as spot rates, and what a user must be told of them."""

from collections.abc import Sequence

import numpy as np

from esg_xl.core.notices import Notice, warning
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.findings import Tally
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.spot import spot_rates

# Just before the price of a zero-coupon bond reaches zero, its spot rate soars.
_FAR_ABOVE_PAR = 0.1
_HELD = warning(
    "spot-rate-held",
    "On {count} curves the par yields imply no spot rate at the longest maturities, so the last "
    "valid spot rate is held from there on. They are in {scenarios}. The most extreme held rate is "
    "{worst}.",
)
_EXTREME = warning(
    "spot-rate-extreme",
    "Without being held, a spot rate is over ten points above its par yield on some curves "
    "({count} in all), in {scenarios}. The most extreme is {worst}.",
)


def as_spot_rates(
    par: Floats, numbers: Integers, months: Sequence[int]
) -> tuple[Floats, dict[Notice, Tally]]:
    """Return spot rates for par yields, and a tally of the curves that need a warning.

    Both arrays run maturity by scenario by time.
    """
    spot, held = spot_rates(par)
    excess = spot - par
    widest = excess.max(axis=0)
    tallies: dict[Notice, Tally] = {}
    extreme = (widest > _FAR_ABOVE_PAR) & ~held
    for template, curves in ((_HELD, held), (_EXTREME, extreme)):
        if curves.any():
            row, time = np.argwhere(curves)[widest[curves].argmax()]
            point = excess[:, row, time].argmax()
            worst = (
                f"{spot[point, row, time]:.1%} against a par yield of {par[point, row, time]:.1%} "
                f"(scenario {numbers[row]}, month {months[time]}, {LABELS[point]})"
            )
            scenarios = numbers[curves.any(axis=1)].tolist()
            tallies[template] = Tally.of(int(curves.sum()), scenarios, widest[row, time], worst)
    return spot, tallies

"""The shocks of the 16 stochastic exclusion test scenarios (VM-20 Appendix 1).

They replace the uncorrelated normals of the long rate and the spread, and every equity fund's
return shock. Volatility and bond shocks are zero. Scenario 12 is the deterministic scenario.
"""

import math

import numpy as np

from esg_xl.numerics.arrays import Floats

EXCLUSION_SCENARIOS = 16
DETERMINISTIC_SCENARIO = 12
SHOCK_NAMES = ("LongInt", "IntDiff", "Equity")

_PERCENTILE_90 = 1.282


def exclusion_shocks(months: int) -> Floats:
    """Return the shocks, scenario by (LongInt, IntDiff, Equity) by month, from month 1."""
    m = np.arange(1, months + 1)

    def pop(after: int) -> Floats:
        """Return shocks that keep their sum at its 90th percentile, from after a month."""
        elapsed = np.maximum(m - after, 1)
        return np.where(m > after, _PERCENTILE_90 * (np.sqrt(elapsed) - np.sqrt(elapsed - 1)), 0)

    def flip(block: int) -> Floats:
        """Return 1 for the first `block` months, -1 for the next `block` months, and so on."""
        return np.where((m - 1) // block % 2, -1.0, 1.0)

    up = pop(0)
    wave = _PERCENTILE_90 / math.sqrt(60) * flip(60)
    late = np.where(m <= 240, 1.414 * pop(120), up)
    down = np.where(m <= 240, -1 / math.sqrt(240), 0)
    none = np.zeros(months)

    # fmt: off
    long_and_equity = [
        (up, up), (up, -up), (-up, up), (-up, -up),
        (wave, up), (wave, -up), (-wave, up), (-wave, -up),
        (none, none), (none, none), (none, -flip(24) / math.sqrt(12)), (down, down),
        (late, late), (late, -late), (-late, late), (-late, -late),
    ]
    # fmt: on
    shocks: Floats = np.array([(long, -long, equity) for long, equity in long_and_equity])
    # Only scenario 10, which inverts the curve, has a spread shock of its own.
    shocks[10 - 1, SHOCK_NAMES.index("IntDiff")] = -2 / math.sqrt(24) * flip(36)
    return shocks + 0.0  # -0.0 would be written with its sign.

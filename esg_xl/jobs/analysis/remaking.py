"""Generate a stored set's values again from its settings, and see which series they reproduce.

A converted set may hold fewer months than its settings give, and blends that the settings lack.
"""

from dataclasses import replace

import numpy as np

from esg_xl.jobs.models import remake
from esg_xl.scenarios.reshaped import Recipe, ReshapedSet, ingredients
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet

_USUAL_DIGITS = 5
# A value that is rounded twice, as in a conversion to fewer digits, can move by this many units.
_MOST_ROUNDING = 0.55
APPROXIMATE_WEALTH_TOLERANCE = 0.001
"""The share by which wealth may be off, if it was compounded from rounded values."""


def generated_again(info: SetInfo) -> HeldSet:
    """Return a set's scenarios, series and months, generated from its settings and unrounded.

    A series that the settings cannot give is left out.
    """
    assert info.run is not None
    run = replace(info.run, step="monthly") if info.attributes.blends else info.run
    generator = remake(replace(info, run=run, names=()))  # With all its series.
    recipes = _recipes(info, generator.possible_series)
    if not recipes or not set(info.months) <= set(generator.info.months):
        return HeldSet(replace(info, names=()), {})
    described = replace(info, names=tuple(recipes), rates=generator.info.rates)
    reshaped = ReshapedSet(generator.only(ingredients(recipes)), recipes, described)
    return reshaped.load(info.months)


def is_approximate(info: SetInfo, name: str) -> bool:
    """Return whether a fund's wealth was compounded from values that had been rounded.

    That is so for a blend that a conversion added, and for a format that stores returns.
    """
    rebuilt = info.attributes.rebuilt
    if rebuilt is not None and name in rebuilt.funds:
        return True
    return any(blend.name == name for blend in info.attributes.blends)


def is_reproduced(stored: HeldSet, generated: HeldSet, name: str) -> bool:
    """Return whether a stored series equals the one that was generated again, rounding aside."""
    if name not in generated.names:
        return False
    info = stored.info
    # A converted set may have been rounded before, most likely to the usual five digits.
    digits = min(info.digits or _USUAL_DIGITS, _USUAL_DIGITS)
    return np.allclose(
        stored[name],
        generated[name],
        rtol=APPROXIMATE_WEALTH_TOLERANCE if is_approximate(info, name) else 0,
        atol=_MOST_ROUNDING * 10.0**-digits,
    )


def _recipes(info: SetInfo, generated_series: tuple[str, ...]) -> dict[str, Recipe]:
    """Return how each of a set's series is made from the generator's, for those that can be."""
    added_blends = {blend.name: blend for blend in info.attributes.blends}
    recipes: dict[str, Recipe] = {}
    for name in info.names:
        blend = added_blends.get(name)
        needed = [name] if blend is None else list(blend.weights)
        if set(needed) <= set(generated_series):
            recipes[name] = name if blend is None else blend
    return recipes

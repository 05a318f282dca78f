"""What esg-xl 0.1.0 did otherwise than the Academy's workbook. Only its stored files need this.

Its sets are made again byte for byte under its own rules, and a parameter that it stored keeps its
value.
"""

from collections.abc import Mapping

import numpy as np

from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.parameters import spell
from esg_xl.models.academy.curve import CurveFit
from esg_xl.models.academy.generator import AcademyGenerator, Subsets
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.picker import middles, ranked, significance
from esg_xl.models.academy.rates import FLOOR
from esg_xl.models.academy.settings import (
    EXCLUSION,
    FIRST_RULES,
    NEW_YORK,
    RULES_SINCE,
    AcademySettings,
)
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.series import BONDS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import Curve

RELEASE = FIRST_RULES

LIST_NOT_PICKED = "list-not-picked"
"""The code of the departure that a subset is not the one that the picker gives."""

_WRONG_BOND_DEFAULTS = {f"{fund}.Beta0": 0.083333 for fund in BONDS}
_WRONG_EXCLUSION_DEFAULTS = {
    "US.ExclusionMedian": 0.076,
    "INT.ExclusionMedian": 0.078,
    "SMALL.ExclusionMedian": 0.079,
    "AGGR.ExclusionMedian": 0.081,
    "INT.ExclusionVol": 0.17,
    "SMALL.ExclusionVol": 0.205,
    "AGGR.ExclusionVol": 0.251,
}
WRONG_DEFAULTS = _WRONG_BOND_DEFAULTS | _WRONG_EXCLUSION_DEFAULTS

# That release recorded a subset only by these words, which its manifests will always hold.
_STORED_WORDS_FOR_A_SUBSET = "the subset of"

_HOW_TO_MEND = (
    "To correct a workbook, run `esg-xl workbook NEW.xlsm --from OLD.xlsm`. To correct a "
    "parameter file, delete those lines. If you use --like, add --params with the file that "
    "`esg-xl params` prints."
)


class FirstReleaseGenerator(AcademyGenerator):
    """The generator with the equations and the picker of esg-xl 0.1.0."""

    @staticmethod
    def significance(long_rates: Floats, root: float = 3.0) -> Floats:
        """Return the significance measure with the root that 0.1.0 took."""
        return significance(long_rates, root)

    @staticmethod
    def curve_fit(curve: Curve) -> CurveFit:
        """Return the fit to the starting curve after the floor, as 0.1.0 made it."""
        return CurveFit(tuple(max(rate, FLOOR) for rate in curve))

    @staticmethod
    def subsets(measures: Floats) -> Subsets:
        """Return the subsets ranked from low to high and listed in that order, as 0.1.0 did."""
        order = ranked(np.arange(1, len(measures) + 1), -measures)
        return {size: tuple(middles(order, size).tolist()) for size in SUBSET_SIZES}


def wrong_defaults(values: Mapping[str, float]) -> list[str]:
    """Return the names of the parameters that still hold a wrong default of 0.1.0."""
    return [name for name, wrong in WRONG_DEFAULTS.items() if values.get(name) == wrong]


def parameter_departures(values: Mapping[str, float], rules: str = RULES_SINCE) -> list[Notice]:
    """Return a departure for each changed parameter, and one for all that hold a wrong default."""
    stale = wrong_defaults(values)
    defaults = PARAMETERS.defaults()
    corrected = dict(values)
    for name in stale:
        corrected[name] = defaults[name]
    departures = PARAMETERS.changes(corrected)
    # For a set that 0.1.0 itself made, `corrections` reports the wrong defaults.
    if stale and rules != RELEASE:
        listed = "; ".join(
            f"{name} is {spell(values[name])}, not {spell(defaults[name])}" for name in stale
        )
        text = f"{listed}. esg-xl {RELEASE} had these defaults wrong. {_HOW_TO_MEND}"
        departures.append(note("wrong-defaults", text))
    return departures


def subset_size(settings: AcademySettings) -> int | None:
    """Return the size of the standard subset that a run of any release is, or None."""
    if settings.rules != RELEASE:
        return settings.subset
    was_subset = settings.origins.numbers.startswith(_STORED_WORDS_FOR_A_SUBSET)
    if was_subset and len(settings.numbers) in SUBSET_SIZES:
        return len(settings.numbers)
    return None


def may_be_its_pick(settings: AcademySettings, info: SetInfo) -> bool:
    """Return whether 0.1.0's `pick` may have chosen a set. It listed by rank, not by number."""
    is_selection = info.read_from is not None and len(info.numbers) < len(settings.numbers)
    return is_selection and list(info.numbers) != sorted(info.numbers)


def corrections(settings: AcademySettings, info: SetInfo) -> list[Notice]:
    """Return the corrections since 0.1.0 that affect a set, by its rules or its parameters."""
    if settings.kind == NEW_YORK:
        return []
    has_first_rules = settings.rules == RELEASE
    affecting = []
    if has_first_rules:
        affecting += _picker_corrections(settings, info)
    affecting += _default_corrections(settings, info)
    if has_first_rules and min(settings.curve) < FLOOR:
        text = (
            "The starting gap: this curve has a rate under 0.01%, which 0.1.0 raised to the "
            "floor too early. Months 1 to 11 are wrong at that maturity."
        )
        affecting.append(warning("corrected-starting-gap", text))
    return affecting


def _picker_corrections(settings: AcademySettings, info: SetInfo) -> list[Notice]:
    is_users_list = any(departure.code == LIST_NOT_PICKED for departure in info.departures)
    if may_be_its_pick(settings, info):
        text = (
            "The picker: if that release's `pick` chose these scenarios by rates, it ranked from "
            "low to high, and they are not the Academy's subset."
        )
    elif subset_size(settings) and not is_users_list:
        text = (
            "The picker: this subset was ranked from low to high, and shares no scenario with the "
            "Academy's."
        )
    elif len(info.numbers) == FULL_SET and info.read_from is None:
        text = (
            "The picker: the scenarios are right, but the lists in the subsets file were ranked "
            "from low to high, and share no scenario with the Academy's."
        )
    else:
        return []
    return [warning("corrected-picker", text)]


def _default_corrections(settings: AcademySettings, info: SetInfo) -> list[Notice]:
    stale = set(wrong_defaults(settings.parameters))
    series = set(info.names)
    affecting = []
    if stale & _WRONG_BOND_DEFAULTS.keys() and series & {*BONDS, "FIXED", "BALANCED"}:
        text = (
            "The bond funds' Beta0 is 0.08333, not 0.083333: most bond and blended values differ "
            "in their last digits."
        )
        affecting.append(warning("corrected-bond-defaults", text))
    wrong_funds = {name.partition(".")[0] for name in stale & _WRONG_EXCLUSION_DEFAULTS.keys()}
    if "US" in wrong_funds:
        wrong_funds.add("BALANCED")
    if settings.kind == EXCLUSION and series & wrong_funds:
        text = (
            "The exclusion test's equity medians and volatilities were estimates: scenario 12's "
            "wealth is off by up to 2.3% at year 30."
        )
        affecting.append(warning("corrected-exclusion-defaults", text))
    return affecting

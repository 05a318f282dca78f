"""What esg-xl 0.1.0 did otherwise than the Academy's workbook. Only its stored files need this.

Its sets remake byte for byte under its own rules, and a parameter that it stored keeps its value.
"""

from collections.abc import Iterable, Mapping

import numpy as np

from esg_xl.core.parameters import spell
from esg_xl.models.academy.curve import CurveFit
from esg_xl.models.academy.generator import AcademyGenerator, Subsets
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.picker import middles, ranked, significance
from esg_xl.models.academy.rates import FLOOR
from esg_xl.models.academy.settings import RULES_SINCE, AcademySettings
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.series import BONDS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import Curve

RELEASE = "0.1.0"

_BONDS = {f"{fund}.Beta0": 0.083333 for fund in BONDS}
_EXCLUSION = {"US.ExclusionMedian": 0.076, "INT.ExclusionMedian": 0.078}
_EXCLUSION |= {"SMALL.ExclusionMedian": 0.079, "AGGR.ExclusionMedian": 0.081}
_EXCLUSION |= {"INT.ExclusionVol": 0.17, "SMALL.ExclusionVol": 0.205, "AGGR.ExclusionVol": 0.251}
WRONG_DEFAULTS = _BONDS | _EXCLUSION

_HOW_TO_MEND = (
    "To mend that: for a workbook, run `esg-xl workbook NEW.xlsm --from` it; in a parameter file, "
    "delete their lines; with --like, add --params with the file that `esg-xl params` prints."
)


class FirstReleaseGenerator(AcademyGenerator):
    @staticmethod
    def significance(long_rates: Floats, root: float = 3.0) -> Floats:
        return significance(long_rates, root)

    @staticmethod
    def curve_fit(curve: Curve) -> CurveFit:
        """The gap was taken after the floor."""
        return CurveFit(tuple(max(rate, FLOOR) for rate in curve))

    @staticmethod
    def subsets(measures: Floats) -> Subsets:
        """Ranked from low to high, and listed in that order."""
        order = ranked(np.arange(1, len(measures) + 1), -measures)
        return {size: tuple(middles(order, size).tolist()) for size in SUBSET_SIZES}


def wrong_defaults(values: Mapping[str, float]) -> list[str]:
    """The parameters that still hold one."""
    return [name for name, wrong in WRONG_DEFAULTS.items() if values.get(name) == wrong]


def parameter_departures(values: Mapping[str, float], rules: str = RULES_SINCE) -> list[str]:
    """A sentence for each changed parameter, and one for all that hold a wrong default."""
    stale, defaults = wrong_defaults(values), PARAMETERS.defaults()
    departures = PARAMETERS.changes({**values, **{name: defaults[name] for name in stale}})
    if stale and rules != RELEASE:  # For that release's own sets, `corrections` speaks.
        listed = "; ".join(f"{n} is {spell(values[n])}, not {spell(defaults[n])}" for n in stale)
        departures.append(f"{listed}. esg-xl {RELEASE} had these defaults wrong. {_HOW_TO_MEND}")
    return departures


def still_true(warnings: Iterable[str]) -> list[str]:
    """Its advice to import the exclusion test's figures no longer holds: they are the defaults."""
    return [warning for warning in warnings if "derived from the equity model" not in warning]


def picked_size(settings: AcademySettings) -> int | None:
    """The size of its subset, which this release noted only in words."""
    was_subset = str(settings.origins.get("numbers")).startswith("the subset of")
    return len(settings.numbers) if was_subset and len(settings.numbers) in SUBSET_SIZES else None


def may_be_its_pick(settings: AcademySettings, info: SetInfo) -> bool:
    """Part of a set, and in rank order, where today's picker lists by number."""
    is_part = info.read_from is not None and len(info.numbers) < len(settings.numbers)
    return is_part and list(info.numbers) != sorted(info.numbers)


def corrections(settings: AcademySettings, info: SetInfo) -> list[str]:
    """Those since this release that touch a set: of its rules, and of defaults that it stored."""
    if settings.kind == "new-york":
        return []
    stale, names = set(wrong_defaults(settings.parameters)), set(info.names)
    is_old, found = settings.rules == RELEASE, []
    own_pick = "not the one that the picker" not in " ".join(info.departures)
    if is_old and may_be_its_pick(settings, info):
        found.append(
            "The picker: if that release's `pick` chose these scenarios by rates, it ranked from "
            "low to high, and they are not the Academy's subset."
        )
    elif is_old and picked_size(settings) and own_pick:
        found.append(
            "The picker: this subset was ranked from low to high, and shares no scenario with the "
            "Academy's."
        )
    elif is_old and len(info.numbers) == FULL_SET and info.read_from is None:
        found.append(
            "The picker: the scenarios are right, but the lists in the subsets file were ranked "
            "from low to high, and share no scenario with the Academy's."
        )
    if stale & _BONDS.keys() and names & {*BONDS, "FIXED", "BALANCED"}:
        found.append(
            "The bond funds' Beta0 is 0.08333, not 0.083333: most bond and blended values differ "
            "in their last digits."
        )
    equities = {name.partition(".")[0] for name in stale & _EXCLUSION.keys()}
    if settings.kind == "exclusion" and names & (equities | {"BALANCED" * ("US" in equities)}):
        found.append(
            "The exclusion test's equity medians and volatilities were estimates: scenario 12's "
            "wealth is off by up to 2.3% at year 30."
        )
    if is_old and min(settings.curve) < FLOOR:
        found.append(
            "The starting gap is taken before the floor: this curve has a rate under 0.01%, so "
            "months 1 to 11 differ at that maturity."
        )
    return found

"""Doubts about a run's inputs: slips, inputs with no effect, and a start that calls for GOES."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import percent
from esg_xl.models.academy.parameters import PARAMETERS, RATE_FIELDS
from esg_xl.models.academy.rates import FLOOR
from esg_xl.models.academy.release_0_1 import wrong_defaults
from esg_xl.models.academy.settings import EXCLUSION, NEW_YORK, AcademySettings
from esg_xl.scenarios.series import BONDS, EQUITIES, FUNDS
from esg_xl.treasury.curves import LABELS, LONG, SHORT, UST_SERIES, Curve
from esg_xl.treasury.shifts import basis_points

_FIRST_GOES_YEAR = 2026

# The widest step between neighbouring maturities in the history is under half of this.
_ODD_STEP = 0.04

# The funds that are blended from each fund, and so depend on its parameters too.
_BLENDED_INTO = {
    "US": {"BALANCED"},
    "INTGOV": {"FIXED", "BALANCED"},
    "LTCORP": {"FIXED", "BALANCED"},
    "FIXED": {"BALANCED"},
}


def goes_note(settings: AcademySettings) -> list[Notice]:
    """Return a note if the Valuation Manual prescribes GOES at a run's start."""
    if settings.start.year < _FIRST_GOES_YEAR or settings.kind == NEW_YORK:
        return []
    text = (
        f"From {_FIRST_GOES_YEAR}, VM-20, VM-21 and VM-22 prescribe the NAIC's GOES scenarios, and "
        "not the Academy's. Check which scenarios your filing calls for."
    )
    return [note("goes-is-prescribed", text)]


def odd_curve_warnings(curve: Curve) -> Iterator[Notice]:
    """Warn of each jump between neighbouring maturities that is too large to be real."""
    for (label, rate), (next_label, next_rate) in pairwise(zip(LABELS, curve, strict=True)):
        if abs(next_rate - rate) > _ODD_STEP:
            yield warning(
                "odd-curve",
                f"The starting curve jumps from {percent(rate)} at {label} to "
                f"{percent(next_rate)} at {next_label}. Check for a missing percent sign.",
            )


def lifted_rate_warnings(settings: AcademySettings) -> Iterator[Notice]:
    """Warn if the model lifts any starting rate to its floor or its minimum."""
    lifts = [*_lifts_to_the_floor(settings.curve), *_lifts_to_the_minimums(settings)]
    if lifts:
        yield warning(
            "curve-lifted",
            f"The model raises starting rates that are below its minimums: {'; '.join(lifts)}. "
            "Because of that, lowering the curve moves the scenarios less than you ask, and can "
            "even raise them.",
        )


def _lifts_to_the_floor(curve: Curve) -> Iterator[str]:
    under_floor = {label: rate for label, rate in zip(LABELS, curve, strict=True) if rate < FLOOR}
    if not under_floor:
        return
    lowest = min(under_floor, key=lambda label: under_floor[label])
    rate = under_floor.pop(lowest)
    lift = (
        f"{lowest} is {percent(rate)}, lifted by {basis_points(FLOOR - rate)} to the floor of "
        f"{percent(FLOOR)}"
    )
    if under_floor:
        lift += f", and {', '.join(under_floor)} by that much or less"
    yield lift


def _lifts_to_the_minimums(settings: AcademySettings) -> Iterator[str]:
    for point, name in ((SHORT, "Minr2"), (LONG, "Minr1")):
        rate = settings.curve[point]
        minimum = settings.parameters[name]
        if max(rate, FLOOR) < minimum:
            yield (
                f"{LABELS[point]} is {percent(rate)}, {basis_points(minimum - rate)} under {name} "
                f"({percent(minimum)}), and is raised to {name} in month 1"
            )


def unused_input_warnings(settings: AcademySettings, series: Sequence[str]) -> Iterator[Notice]:
    """Warn of each input that the user gave and that changes none of these series."""
    yield from _unused_parameter_warnings(settings, series)
    series = _with_blended_funds(settings, series)
    if settings.equity_shock != 0 and set(series).isdisjoint([*EQUITIES, "BALANCED"]):
        text = "The equity shock is not used: none of the series asked for holds equities."
        yield warning("input-not-used", text)
    rate_inputs = _own_rate_inputs(settings)
    if rate_inputs and set(series) <= set(EQUITIES):
        listed = " and ".join(rate_inputs)
        text = (
            f"The {listed} cannot move these series, because equity returns do not depend on "
            "interest rates."
        )
        yield warning("input-not-used", text)
    if settings.rates == "spot" and not set(series) & set(UST_SERIES):
        text = "The choice of spot rates is not used: no Treasury series is asked for."
        yield warning("input-not-used", text)


def _with_blended_funds(settings: AcademySettings, series: Sequence[str]) -> list[str]:
    """Return these series, with the funds that it is made of in place of each blend."""
    funds_by_blend = {blend.name: list(blend.weights) for blend in settings.blends}
    return [fund for name in series for fund in funds_by_blend.get(name, [name])]


def _own_rate_inputs(settings: AcademySettings) -> list[str]:
    """Name the inputs of the interest rates that are the user's own."""
    origins = settings.origins
    own = []
    if origins.is_curve_typed:
        own.append("curve")
    if origins.shift is not None:
        own.append("shift")
    if origins.is_mrp_typed or origins.mrp_formula == "academy":
        own.append("mean reversion point")
    return own


def _unused_parameter_warnings(
    settings: AcademySettings, series: Sequence[str]
) -> Iterator[Notice]:
    """Give one warning for each reason why changed parameters are not used."""
    values = settings.parameters
    not_chosen = wrong_defaults(values)  # A departure reports these.
    names_by_reason: dict[str, list[str]] = {}
    for name, default in PARAMETERS.defaults().items():
        if values[name] == default or name in not_chosen:
            continue
        if reason := why_unused(name, settings, series):
            names_by_reason.setdefault(reason, []).append(name)
    for reason, names in names_by_reason.items():
        verb = "are" if len(names) > 1 else "is"
        yield warning("parameter-not-used", f"{', '.join(names)} {verb} not used: {reason}.")


def why_unused(name: str, settings: AcademySettings, series: Sequence[str]) -> str:
    """Return why changing a parameter changes none of these series, or "" if it may change one."""
    if settings.kind == NEW_YORK:
        return "the New York seven use no parameters"
    if name in ("Threshold2008", "Kappa") and not settings.parameters["Rule2008"]:
        return "Rule2008 is off"
    if settings.kind == EXCLUSION:
        if reason := _why_unused_in_exclusion_test(name, settings):
            return reason
    elif _is_exclusion_parameter(name):
        return "this is not an exclusion test run"
    dependent = _series_that_depend_on(name)
    if dependent and not dependent & set(_with_blended_funds(settings, series)):
        return "none of the series that you asked for depends on it"
    return ""


def _is_exclusion_parameter(name: str) -> bool:
    return name.endswith((".ExclusionMedian", ".ExclusionVol"))


def _why_unused_in_exclusion_test(name: str, settings: AcademySettings) -> str:
    values = settings.parameters
    group, _, field = name.partition(".")
    if group == "Correl" or (group in BONDS and field == "Sigma"):
        return "the exclusion test's funds have no random shocks"
    if group in EQUITIES and not _is_exclusion_parameter(name):
        return "the exclusion test's equities follow ExclusionMedian and ExclusionVol alone"
    volatility_starts_at_its_target = values["InitialVol"] == values["Tau3"]
    needs_shock = name == "Sigma3" or (name == "Beta3" and volatility_starts_at_its_target)
    volatility_follows_other_shocks = values["Correl13"] != 0 or values["Correl23"] != 0
    if needs_shock and not volatility_follows_other_shocks:
        return "the exclusion test does not shock the volatility"
    return ""


def _series_that_depend_on(name: str) -> set[str]:
    """Return the series that a parameter reaches, or an empty set if that is not known."""
    group = name.partition(".")[0]
    if name in RATE_FIELDS:
        return {*UST_SERIES, *FUNDS} - set(EQUITIES)
    if group == "Correl":
        return set(FUNDS)
    if group in FUNDS:
        return {group} | _BLENDED_INTO.get(group, set())
    return set()

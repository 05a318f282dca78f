"""Inputs that a run was given and does not use, so that none is ignored in silence."""

from collections.abc import Iterator, Sequence

from esg_xl.models.academy.parameters import PARAMETERS, RATE_FIELDS
from esg_xl.models.academy.release_0_1 import wrong_defaults
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.scenarios.series import BONDS, EQUITIES, FUNDS
from esg_xl.treasury.curves import UST_SERIES

_TYPED = "given by the user"
# The series that a fund's parameters reach.
_FEEDS = {fund: {fund} for fund in FUNDS} | {"US": {"US", "BALANCED"}}
_FEEDS |= {fund: {fund, "FIXED", "BALANCED"} for fund in ("INTGOV", "LTCORP", "FIXED")}


def unused_inputs(settings: AcademySettings, series: Sequence[str]) -> Iterator[str]:
    """A warning for each reason why some are not used."""
    values, defaults = settings.parameters, PARAMETERS.defaults()
    by_reason: dict[str, list[str]] = {}
    for name, default in defaults.items():
        if values[name] != default and (why := why_unused(name, settings, series)):
            by_reason.setdefault(why, []).append(name)
    for why, names in by_reason.items():
        if listed := [name for name in names if name not in wrong_defaults(values)]:
            yield f"{', '.join(listed)} {'are' if listed[1:] else 'is'} not used: {why}."
    origins = settings.origins
    typed = {
        "curve": origins["curve"] == _TYPED,
        "shift": "shift" in origins,
        "mean reversion point": origins.get("mrp", {}).get("formula") in (_TYPED, "academy"),
    }
    if set(series) <= set(EQUITIES) and (given := [name for name in typed if typed[name]]):
        yield f"The {' and '.join(given)} cannot move these series: equities do not follow rates."
    if settings.rates == "spot" and not set(series) & set(UST_SERIES):
        yield "The choice of spot rates is not used: no Treasury series is asked for."


def why_unused(name: str, settings: AcademySettings, series: Sequence[str]) -> str:
    """Why changing this parameter changes none of these series; empty if it may."""
    p, (fund, _, field) = settings.parameters, name.partition(".")
    if settings.kind == "new-york":
        return "the New York seven use no parameters"
    if name in ("Threshold2008", "Kappa") and not p["Rule2008"]:
        return "Rule2008 is off"
    if field.startswith("Exclusion") and settings.kind != "exclusion":
        return "this is not an exclusion test run"
    if settings.kind == "exclusion":
        if fund == "Correl" or (fund in BONDS and field == "Sigma"):
            return "the exclusion test's funds have no random shocks"
        if fund in EQUITIES and not field.startswith("Exclusion"):
            return "the exclusion test's equities follow ExclusionMedian and ExclusionVol alone"
        is_moot = name == "Sigma3" or (name == "Beta3" and p["InitialVol"] == p["Tau3"])
        if is_moot and not (p["Correl13"] or p["Correl23"]):
            return "the exclusion test does not shock the volatility"
    reached = _FEEDS.get(fund) or (set(FUNDS) if fund == "Correl" else None)
    if name in RATE_FIELDS:
        reached = {*UST_SERIES, *FUNDS} - {*EQUITIES}
    if reached and not reached & set(series):
        return "none of the series asked for depends on that"
    return ""

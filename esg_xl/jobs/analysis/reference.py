"""The Academy's 10,000 scenarios from a set's starting curve: the rate criteria's bounds."""

from collections.abc import Mapping
from typing import Any

from esg_xl.analysis.statistics import SPREAD_OF
from esg_xl.analysis.survey import POOLED_MONTHS
from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, parse_month
from esg_xl.core.values import percent
from esg_xl.jobs.academy.inputs import AcademyInputs, academy_source
from esg_xl.jobs.history import mrp_parts
from esg_xl.models.academy.parameters import RATE_FIELDS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, Model
from esg_xl.treasury.curves import LABELS, LONG, SHORT
from esg_xl.treasury.history import builtin_history


def academy_reference(held: HeldSet, start: object, mrp: object) -> tuple[Model, str]:
    """With the default parameters, whatever the set's were; and a sentence that describes it."""
    info, curve = held.info, _starting_curve(held)
    month = parse_month(start) if start is not None else info.start
    origin = "as given"
    if mrp is None:
        inferred = ", whose curve the set starts from" * (month is None)
        month = month or _month_of(curve[SHORT], curve[LONG])
        origin = f"the NAIC's for {month}{inferred}"
        mrp = _naic_point(info, month)
    years = min(max(info.months[-1] // 12, 1), POOLED_MONTHS // 12)
    inputs = AcademyInputs(start=month, years=years, curve=curve, mrp=mrp, rates=info.rates)
    model = academy_source(inputs)
    return model, (
        f"The rate bounds come from esg-xl's 10,000 Academy scenarios from a 1-year rate of "
        f"{percent(curve[SHORT])} and a 20-year rate of {percent(curve[LONG])}, with a mean "
        f"reversion point of {percent(model.settings.parameters['Tau1'])} ({origin})."
    )


def has_its_rates(info: SetInfo, reference: SetInfo) -> bool:
    """Whether a set was just computed from the reference's rate inputs, whatever its numbers.

    Files are never taken at their manifest's word.
    """
    computed = info.model == reference.model and info.read_from is None
    return computed and _rate_inputs(info.settings) == _rate_inputs(reference.settings)


def _rate_inputs(settings: Mapping[str, Any]) -> list[object]:
    parameters = settings.get("parameters", {})
    return [
        *(settings.get(key) for key in ("kind", "rng", "rates", "curve")),
        *(parameters.get(name) for name in RATE_FIELDS),
    ]


def _starting_curve(held: HeldSet) -> list[float]:
    info = held.info
    if "curve" in info.settings and (info.rates == "spot" or info.read_from is None):
        return [info.settings["curve"][label] for label in LABELS]
    if info.rates == "spot":
        raise InputError("set", "holds spot rates with no par curve. Name one with --against.")
    long, short = (float(held[name][0, 0]) for name in SPREAD_OF)
    # The model's 1-year and 20-year par yields depend on no other point of the starting curve.
    shown = [short] * (SHORT + 1) + [long] * (len(LABELS) - SHORT - 1)
    stored = (
        [info.settings["curve"][label] for label in LABELS] if "curve" in info.settings else shown
    )
    # The manifest's curve is the better, being unrounded, if the files bear it out.
    tolerance = max(1e-4, 10.0 ** -(info.digits or 12))
    return stored if all(abs(stored[i] - shown[i]) <= tolerance for i in (SHORT, LONG)) else shown


def _naic_point(info: SetInfo, month: Month) -> object:
    stored = info.settings.get("origins", {}).get("mrp", {})
    if month == info.start and stored.get("formula") == "naic":
        return stored["mrp"]  # It may rest on the user's own history.
    try:
        return mrp_parts(month).mrp
    except InputError:
        raise InputError(
            "mrp", f"the built-in history gives no mean reversion point for {month}. Add --mrp."
        ) from None


def months_like(short: float, long: float) -> list[Month]:
    """Those of the built-in history that have these 1-year and 20-year rates."""
    return [
        month
        for month, row in builtin_history().rows.items()
        if all(
            a is not None and abs(a - b) < 1e-6 for a, b in ((row[SHORT], short), (row[LONG], long))
        )
    ]


def _month_of(short: float, long: float) -> Month:
    months = months_like(short, long)
    if len({month.year for month in months}) != 1:
        raise InputError(
            "start",
            "the set does not show its start date, which sets the mean reversion point of the "
            "scenarios it is tested against. Give --start or --mrp.",
        )
    return months[0]

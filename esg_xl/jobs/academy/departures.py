"""How a run departs from the prescribed, worked out from its settings alone."""

from collections.abc import Iterator

from esg_xl.core.errors import InputError
from esg_xl.core.months import describe_months, parse_month
from esg_xl.core.values import percent
from esg_xl.jobs.academy.record import recorded_history
from esg_xl.models.academy.generator import pick_subsets
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.models.academy.release_0_1 import parameter_departures
from esg_xl.models.academy.settings import RULES_SINCE, AcademySettings
from esg_xl.treasury.curves import LABELS, Curve, parse_curve
from esg_xl.treasury.history import History, same_rate
from esg_xl.treasury.shifts import describe_shift, parse_shift, shifted


def departures(settings: AcademySettings) -> list[str]:
    history, found = recorded_history(settings), []
    if settings.seed is not None:
        found.append(
            f"The random numbers are Philox with seed {settings.seed}, so this is not the "
            "prescribed set."
        )
    if settings.kind != "new-york":
        found += [
            *_mean_reversion(settings, history),
            *parameter_departures(settings.parameters, settings.rules),
        ]
    found += _curve(settings, history)
    if changed := settings.origins.get("history_changed"):
        months = describe_months(parse_month(month, "history") for month in changed)
        found.append(f"The history differs from the built-in one in {months}.")
    return [*found, *_subset(settings)]


def unshifted_curve(settings: AcademySettings) -> tuple[Curve, Curve | None]:
    """The curve before its shift, and the shift, if the two make the curve that is used."""
    if recorded := settings.origins.get("shift"):
        before, shift = parse_curve(recorded["from"]), parse_shift(recorded["by"])
        if shifted(before, shift) == settings.curve:
            return before, shift
    return settings.curve, None


def _mean_reversion(settings: AcademySettings, history: History) -> Iterator[str]:
    tau1 = settings.parameters["Tau1"]
    try:
        prescribed = mean_reversion(history, settings.start).mrp
    except InputError:
        prescribed = None
    if settings.origins.get("mrp", {}).get("formula") == "academy":
        yield "The mean reversion point is from the Academy's 2008 formula, not the NAIC's."
    elif prescribed is None or not same_rate(tau1, prescribed):
        comparison = (
            f"the NAIC formula gives {percent(prescribed)}"
            if prescribed
            else "the history is too short to check it"
        )
        yield f"The mean reversion point is set to {percent(tau1)}; {comparison}."


def _curve(settings: AcademySettings, history: History) -> Iterator[str]:
    start, (curve, shift) = settings.start, unshifted_curve(settings)
    if not history.has_curve(start):
        yield f"The starting curve is the user's; the history has no {start} to check it against."
    elif differences := [
        f"{label} is {percent(given)}, not {percent(known)}"
        for label, given, known in zip(LABELS, curve, history.curve(start), strict=True)
        if not same_rate(given, known)
    ]:
        yield f"The starting curve differs from the history's {start}: {'; '.join(differences)}."
    if shift:
        yield f"The starting curve is shifted by {describe_shift(shift)}."


def _subset(settings: AcademySettings) -> Iterator[str]:
    size = settings.subset if settings.rules == RULES_SINCE else None
    if size and set(settings.numbers) != set(pick_subsets(settings)[size]):
        which = settings.origins.get("numbers")
        yield f"The list ({which}) is not the one that the picker gives for these inputs."

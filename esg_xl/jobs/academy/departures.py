"""How a run departs from the prescribed defaults, worked out from its settings alone.

Each departure has a code. `verify` compares the codes with a manifest's, so they must not change.
"""

from collections.abc import Iterator
from contextlib import suppress

from esg_xl.core.errors import InputError
from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.core.months import describe_months
from esg_xl.core.notices import Notice, note
from esg_xl.core.values import percent
from esg_xl.jobs.academy.selection import prescribed_ranking
from esg_xl.models.academy.generator import subsets_ranked_on
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.models.academy.release_0_1 import LIST_NOT_PICKED, parameter_departures
from esg_xl.models.academy.settings import NEW_YORK, AcademySettings, RankingInputs
from esg_xl.scenarios.run_settings import month_not_ended_departure
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.history import History, same_rate
from esg_xl.treasury.shifts import describe_shift


def departures(settings: AcademySettings) -> list[Notice]:
    """Return a sentence for each way in which a run differs from the prescribed defaults."""
    history = settings.origins.recorded_history()
    listed = []
    if settings.seed is not None:
        text = (
            f"The random numbers are Philox with seed {settings.seed}, so this is not the "
            "prescribed set."
        )
        listed.append(note("philox", text))
    if settings.kind != NEW_YORK:
        listed += _mrp_departures(settings, history)
        listed += parameter_departures(settings.parameters, settings.rules)
    listed += _curve_departures(settings, history)
    if settings.equity_shock != 0:
        text = f"The equity funds are shocked by {100 * settings.equity_shock:+.10g}% at the start."
        listed.append(note("equity-shock", text))
    listed += _history_departures(settings)
    listed += _subset_departures(settings, history)
    return listed


def _mrp_departures(settings: AcademySettings, history: History) -> Iterator[Notice]:
    if settings.origins.mrp_formula == "academy":
        text = "The mean reversion point is from the Academy's 2008 formula, not the NAIC's."
        yield note("mrp-by-2008-formula", text)
        return
    used = settings.parameters["Tau1"]
    try:
        prescribed = mean_reversion(history, settings.start).mrp
    except InputError:
        comparison = "the history is too short to check it"
    else:
        if same_rate(used, prescribed):
            return
        comparison = f"the NAIC formula gives {percent(prescribed)}"
    yield note("own-mrp", f"The mean reversion point is set to {percent(used)}; {comparison}.")


def _curve_departures(settings: AcademySettings, history: History) -> Iterator[Notice]:
    start = settings.start
    if history.has_curve(start):
        rates = zip(LABELS, settings.unshifted_curve, history.curve(start), strict=True)
        differences = [
            f"{label} is {percent(used)}, not {percent(historical)}"
            for label, used, historical in rates
            if not same_rate(used, historical)
        ]
        if differences:
            listed = "; ".join(differences)
            text = f"The starting curve differs from the history's {start}: {listed}."
            yield note("own-curve", text)
    else:
        text = (
            f"The starting curve was typed by the user. The history has no curve for {start} to "
            "check it against."
        )
        yield note("own-curve", text)
    if settings.shift is not None:
        text = f"The starting curve is shifted by {describe_shift(settings.shift)}."
        yield note("shifted-curve", text)


def _history_departures(settings: AcademySettings) -> Iterator[Notice]:
    origins = settings.origins
    if origins.history_changed:
        months = describe_months(origins.history_changed)
        yield note("changed-history", f"The history differs from the built-in one in {months}.")
    if origins.months_not_ended:
        yield month_not_ended_departure(origins.months_not_ended)


def _subset_departures(settings: AcademySettings, history: History) -> Iterator[Notice]:
    """Judge a subset by its numbers, whether they came from the picker, a base set or a file."""
    if settings.subset is None or not settings.has_current_rules:
        return
    for ranking in _accepted_rankings(settings, history):
        if set(settings.numbers) == set(subsets_ranked_on(ranking)[settings.subset]):
            return
    text = (
        f"The scenario numbers ({settings.origins.numbers}) are not the subset that the picker "
        "gives for this run's inputs."
    )
    yield note(LIST_NOT_PICKED, text)


def _accepted_rankings(settings: AcademySettings, history: History) -> list[RankingInputs]:
    """Return the rankings whose subsets are no departure for a run, the likeliest first."""
    if settings.origins.pick_at is not None:
        return [settings.ranking]
    rankings = [
        RankingInputs.of(
            settings.unshifted_curve, settings.years, settings.parameters, settings.seed
        )
    ]
    # A sensitivity must keep the scenarios of the prescribed run from the same start.
    with suppress(InputError):
        for years in (settings.years, ACADEMY_YEARS):
            rankings.append(prescribed_ranking(settings.start, years, settings, history))
    # Ranking takes a moment, and the run's own ranking is usually known already.
    if settings.ranking in rankings:
        rankings.insert(0, settings.ranking)
    return list(dict.fromkeys(rankings))

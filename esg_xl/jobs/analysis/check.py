"""Test a set against the calibration criteria, and describe the outcome.

The equity bounds are fixed. The rate bounds lie near the percentiles of a reference set, which is
the Academy's 10,000 scenarios from the same starting curve unless the user names another set.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from esg_xl.analysis.criteria import (
    EQUITY_SERIES,
    FEWEST_SCENARIOS,
    Criterion,
    Outcome,
    equity_criteria,
    rate_criteria,
    spread_criteria,
)
from esg_xl.analysis.pairing import is_subset_of, same_paths
from esg_xl.analysis.statistics import LONG_RATE, SHORT_RATE, SPREAD_OF
from esg_xl.analysis.survey import CRITERIA_SERIES, POOLED_MONTHS, Survey, pooled_months
from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import Notice, note, notes_among, warning, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import UserValue, parse_rate, percent
from esg_xl.core.wording import counted
from esg_xl.files.report import Alert
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.history import mrp_parts
from esg_xl.jobs.models import generator_for
from esg_xl.models.academy.parameters import RATE_FIELDS
from esg_xl.models.academy.settings import EXCLUSION, NEW_YORK, AcademySettings
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.reshaped import up_to_month
from esg_xl.scenarios.series import SPREAD
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import HeldSet, ScenarioSource
from esg_xl.scenarios.titles import series_title
from esg_xl.treasury.curves import LABELS, LONG, SHORT
from esg_xl.treasury.history import builtin_history

_FIXED_PATH_TITLES = {EXCLUSION: "exclusion test", NEW_YORK: "New York"}
# Two starting rates that differ by no more than a basis point are taken to be the same.
_SAME_START = 1e-4
_MOST_DECIMALS_SHOWN = 14
_NOT_GOES_CRITERIA = note(
    "not-goes-criteria",
    "These are the Academy's criteria, and they are not the criteria of GOES. A miss is not a "
    "fault in a GOES set. It shows only how GOES differs from the Academy's calibration.",
)


class _Wording(NamedTuple):
    """What an outcome is called among the JSON counts, in the table and in the verdict."""

    count_key: str
    in_table: str
    in_verdict: str


_WORDING = {
    Outcome.PASS: _Wording("passed", "pass", "passed"),
    Outcome.FAIL: _Wording("failed", Alert("fail"), "failed"),
    Outcome.WITHIN_ERROR: _Wording(
        "within_sampling_error", "missed, within sampling error", "missed within sampling error"
    ),
    Outcome.AGAINST_ITSELF: _Wording(
        "against_itself", "cannot fail", "cannot fail because this set's own paths give the bounds"
    ),
    Outcome.TOO_SMALL: _Wording("too_small", "too few scenarios to judge", "not judged"),
    Outcome.NOT_TESTED: _Wording("not_tested", "not tested", "not tested"),
}


class Judgement(NamedTuple):
    """One criterion and its outcome."""

    criterion: Criterion
    outcome: Outcome


@dataclass(frozen=True)
class Check(Result):
    """The outcome of every calibration criterion for one set."""

    judgements: Sequence[Judgement]
    scenarios: int
    """The number of scenarios in the set."""
    reference: str
    """A sentence that says where the rate bounds come from, or why there are none."""
    notices: Sequence[Notice]
    is_goes: bool = False
    """Whether the set is from GOES, which is not meant to meet these criteria."""

    @property
    def is_any_tested(self) -> bool:
        """Whether at least one criterion could be applied to the set."""
        return self.count(Outcome.NOT_TESTED) < len(self.judgements)

    @property
    def ok(self) -> bool:
        """Whether some criteria were tested and none failed. That does not mean that any passed."""
        return self.is_any_tested and self.count(Outcome.FAIL) == 0

    @property
    def warnings(self) -> list[Notice]:
        """The notices that are warnings."""
        return warnings_among(self.notices)

    def count(self, outcome: Outcome) -> int:
        """Return how many criteria had an outcome."""
        return sum(judgement.outcome is outcome for judgement in self.judgements)

    def counts(self) -> dict[str, int]:
        """Return how many criteria had each outcome, under the names that programs use."""
        return {wording.count_key: self.count(outcome) for outcome, wording in _WORDING.items()}

    def verdict(self) -> str:
        """Return one sentence that counts the outcomes."""
        if not self.is_any_tested:
            return "No calibration criterion can be tested on this set."
        criteria = f"{len(self.judgements)} criteria"
        if self.is_goes:
            criteria = f"the Academy's {criteria}, which are not the criteria of GOES"
        return f"Of {criteria}: {self._tally(self.judgements)}."

    def rate_tally(self) -> str:
        """Return the counts of the rate criteria's outcomes, in words."""
        return self._tally([j for j in self.judgements if j.criterion.series != EQUITY_SERIES])

    def equity_tally(self) -> str:
        """Return the counts of the equity criteria's outcomes, in words."""
        return self._tally([j for j in self.judgements if j.criterion.series == EQUITY_SERIES])

    def _tally(self, judgements: Sequence[Judgement]) -> str:
        """Return how many criteria had each outcome that occurs, in words."""
        outcomes = {judgement.outcome for judgement in judgements}
        if outcomes & {Outcome.PASS, Outcome.FAIL}:
            outcomes |= {Outcome.PASS, Outcome.FAIL}  # "0 failed" is worth saying beside passes.
        phrases = []
        for outcome, wording in _WORDING.items():
            criteria = [j.criterion for j in judgements if j.outcome is outcome]
            if outcome not in outcomes:
                continue
            phrase = f"{len(criteria)} {wording.in_verdict}"
            if outcome is Outcome.TOO_SMALL:
                phrase += self._why_not_judged(criteria)
            phrases.append(phrase)
        return ", ".join(phrases)

    def _why_not_judged(self, criteria: Sequence[Criterion]) -> str:
        # A set that has failed has been judged, however small it is.
        if self.count(Outcome.FAIL):
            reason = " for lack of scenarios"
        elif self.scenarios >= FEWEST_SCENARIOS:
            reason = " because the set that gives the rate bounds is too small"
        else:
            reason = " because the set is too small"
        misses = sum(criterion.is_missed for criterion in criteria)
        if misses:
            reason += f" ({misses} of them missed the bound, which may be chance)"
        return reason

    def table(self) -> Table:
        """Return a table with a row for each criterion."""
        headings = ["Series", "Year", "Test", "Bound", "Value", "Margin", "Std error", "Result"]
        rows = [_table_row(judgement) for judgement in self.judgements]
        return Table("The Academy's calibration criteria", headings, rows, self.reference)

    def summary(self) -> JsonObject:
        """Return the overall outcome, for JSON and a data frame's attrs."""
        return {
            "ok": self.ok,
            "verdict": self.verdict(),
            "counts": self.counts(),
            "reference": self.reference,
        }

    def records(self) -> list[JsonObject]:
        """Return each criterion's figures and outcome, for JSON and a data frame's rows."""
        return [
            {
                "series": criterion.series,
                "year": criterion.year,
                "percentile": criterion.percentile,
                "value": criterion.value,
                "bound": criterion.bound,
                "standard_error": criterion.standard_error,
                "margin": criterion.margin,
                "result": outcome.value,
            }
            for criterion, outcome in self.judgements
        ]

    def blocks(self) -> Sequence[Block]:
        if not self.is_any_tested:
            return [self.verdict()]
        return [self.table(), self.verdict()]

    def to_json(self) -> Json:
        return {
            **self.summary(),
            "criteria": self.records(),
            "warnings": self.warnings,
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    def has_failed(self) -> bool:
        return not self.ok


def _table_row(judgement: Judgement) -> list[Cell]:
    criterion, outcome = judgement
    series = "Spread, pooled" if criterion.series == SPREAD else series_title(criterion.series)
    side = "most" if criterion.is_low_tail else "least"
    test = f"p{criterion.percentile:g} at {side}"
    result = _WORDING[outcome].in_table
    if outcome is Outcome.TOO_SMALL:
        result = f"missed, but {result}" if criterion.is_missed else f"met, but {result}"
    return [series, figure(criterion.year, "label"), test, *_figure_cells(judgement), result]


def _figure_cells(judgement: Judgement) -> list[Cell]:
    """Return the bound, value, margin and standard error, with enough decimals to show a miss.

    Figures that need more decimals than usual are text, so that no cell's format can round them.
    """
    criterion = judgement.criterion
    figures = (criterion.bound, criterion.value, criterion.margin, criterion.standard_error)
    is_rate = criterion.series != EQUITY_SERIES
    usual_decimals = 4 if is_rate else 3  # As 4.79% and 1.350.
    decimals = usual_decimals
    while decimals < _MOST_DECIMALS_SHOWN and _rounding_hides_miss(judgement, decimals):
        decimals += 1
    if decimals == usual_decimals:
        return [figure(value, "rate" if is_rate else "number") for value in figures]
    text_format = f".{decimals - 2}%" if is_rate else f".{decimals}f"
    return ["" if math.isnan(value) else format(value, text_format) for value in figures]


def _rounding_hides_miss(judgement: Judgement, decimals: int) -> bool:
    """Return whether a miss would look met, or a failure excused, with this many decimals."""
    criterion, outcome = judgement
    if not criterion.is_missed:
        return False
    looks_equal = round(criterion.value, decimals) == round(criterion.bound, decimals)
    shortfall = round(-criterion.margin, decimals)
    looks_excused = shortfall <= 2 * round(criterion.standard_error, decimals)
    is_unexcused = outcome is Outcome.FAIL and -criterion.margin > 2 * criterion.standard_error
    return looks_equal or shortfall == 0 or (is_unexcused and looks_excused)


@dataclass(frozen=True)
class ReferenceChoice:
    """The user's inputs on where the rate bounds come from. Usually none is needed."""

    against: ScenarioSource | None = None
    """A set to take the bounds from, in place of the Academy's scenarios."""
    start: UserValue = None
    """The set's start month, which gives the Academy's scenarios their mean reversion point."""
    mrp: UserValue = None
    """That mean reversion point itself."""

    def names(self) -> list[str]:
        """Return the names of the inputs that the user gave."""
        inputs = {"against": self.against, "start": self.start, "mrp": self.mrp}
        return [name for name, value in inputs.items() if value is not None]

    def new_survey(self, info: SetInfo, names: Iterable[str] = ()) -> Survey:
        """Check the inputs, and return a survey that pools the months that both sets hold."""
        if self.start is not None:
            parse_month(self.start)
        if self.mrp is not None:
            parse_rate(self.mrp, "mrp")
        if self.against is None:
            return Survey(info, names)
        other = self.against.info
        if other.rates != info.rates or not set(SPREAD_OF) <= set(other.names):
            problem = (
                f"must hold UST_1y and UST_20y as {info.rates} rates, to match the set that is "
                "tested. Name another set."
            )
            raise InputError("against", problem, code="unusable-reference")
        return Survey(info, names, pooled_months(info, other))


def check_set(
    source: ScenarioSource, choice: ReferenceChoice, progress: Progress | None = None
) -> Check:
    """Read a set and test it. A set to which no criterion can be applied is refused."""
    if not _has_criteria(source.info):
        problem = (
            f"the criteria test {', '.join(CRITERIA_SERIES)} from year 1, and this set has none "
            "of those values. Check a set that holds them."
        )
        raise InputError("set", problem, code="nothing-to-check")
    source = up_to_month(source, POOLED_MONTHS)  # No criterion looks beyond year 30.
    survey = choice.new_survey(source.info).read(source, progress)
    check = _judge(survey, _find_reference(survey, choice, progress))
    if not check.is_any_tested and not has_fixed_paths(source.info):
        problem = "no criterion can be tested. Check a set that holds UST_1y and UST_20y, or US."
        raise InputError("set", problem, code="nothing-to-check")
    return check


def check_survey(
    survey: Survey, choice: ReferenceChoice | None = None, progress: Progress | None = None
) -> Check | None:
    """Test a set that a survey has already read. Return None if no criterion applies to it.

    If no reference can be found and the user chose none, the rates are left untested.
    """
    if not _has_criteria(survey.info):
        return None
    if choice is None:
        choice = ReferenceChoice()
    try:
        reference = _find_reference(survey, choice, progress)
    except InputError as error:
        if choice.names():
            raise
        reason = f"The interest rate criteria are not tested. {error.field}: {error.finding}"
        reference = _Reference(None, reason, [warning("rates-not-tested", reason, error.advice)])
    return _judge(survey, reference)


def has_fixed_paths(info: SetInfo) -> bool:
    """Return whether a set holds prescribed paths, and so is not a random sample."""
    return info.run is not None and info.run.fixed_paths is not None


def _has_criteria(info: SetInfo) -> bool:
    return 12 in info.months and any(name in info.names for name in CRITERIA_SERIES)


class _Reference(NamedTuple):
    """The set that gives the rate bounds, if there is one, and what the user is told of it."""

    survey: Survey | None
    description: str
    notices: Sequence[Notice]


def _judge(survey: Survey, reference: _Reference) -> Check:
    """Apply every criterion to a surveyed set."""
    yearly = survey.yearly()
    count = len(yearly.info.numbers)
    description = reference.description
    notices = [*yearly.info.all_notices(), *reference.notices]
    is_goes = yearly.info.attributes.is_goes
    if is_goes:
        notices.append(_NOT_GOES_CRITERIA)

    reference_yearly = None
    rate_sample = count  # A rate criterion is only as sure as the smaller of the two sets.
    identical: list[str] = []
    spreads: tuple[dict[int, float], dict[int, float]] = ({}, {})
    if reference.survey is not None:
        reference_yearly = reference.survey.yearly()
        rate_sample = min(count, len(reference_yearly.info.numbers))
        identical = _identical_series(survey, reference.survey)
        if identical:
            description += " This set has the same paths, so it cannot fail the rate criteria."
        elif is_subset_of(yearly, reference_yearly, LONG_RATE):
            full_size = len(reference_yearly.info.numbers)
            text = f"The rate tests only compare this subset with the full {full_size:,}."
            notices.append(note("subset-of-reference", text))
        if survey.spread and reference.survey.spread:
            spreads = (survey.spread.percentiles(), reference.survey.spread.percentiles())

    rates = [*rate_criteria(yearly, reference_yearly), *spread_criteria(*spreads)]
    equities = list(equity_criteria(yearly))
    if has_fixed_paths(yearly.info):
        untested = [Judgement(criterion, Outcome.NOT_TESTED) for criterion in (*rates, *equities)]
        return Check(untested, count, description, notices)
    judgements = [Judgement(c, c.outcome(rate_sample, c.series in identical)) for c in rates]
    judgements += [Judgement(c, c.outcome(count)) for c in equities]
    notices += _size_notes(count, {judgement.outcome for judgement in judgements})
    notices += _equity_shock_note(yearly.info)
    if all(spreads) and len(survey.pooled) < POOLED_MONTHS:
        text = f"The spread is tested at the {len(survey.pooled)} months available, not at all 360."
        notices.append(note("spread-partly-pooled", text))
    return Check(judgements, count, description, notices, is_goes)


def _identical_series(survey: Survey, reference: Survey) -> list[str]:
    """Return the rate series, and the spread, in which a set has its reference's own paths."""
    if reference is survey:
        return [*SPREAD_OF, SPREAD]
    names = [name for name in SPREAD_OF if same_paths(survey.yearly(), reference.yearly(), name)]
    if len(names) == len(SPREAD_OF):
        names.append(SPREAD)
    return names


def _size_notes(count: int, outcomes: set[Outcome]) -> Iterator[Notice]:
    """Yield what the number of scenarios means for the verdict."""
    too_few = f"To pass a test, a set needs {FEWEST_SCENARIOS:,} scenarios. This set has {count:,}."
    if count < FEWEST_SCENARIOS and Outcome.FAIL in outcomes:
        text = f"{too_few} Each failure is a miss that is too large for chance to explain."
        yield note("small-set-fails", text)
    elif count < FEWEST_SCENARIOS:
        yield note("too-small-to-judge", f"{too_few} To get a verdict, check the full set.")
    elif 2 * count <= FULL_SET and Outcome.WITHIN_ERROR in outcomes:
        yield note(
            "wide-sampling-allowance",
            f"With {count:,} scenarios, the tolerance for sampling error is "
            f"{math.sqrt(FULL_SET / count):.1f} times wider than with {FULL_SET:,}.",
        )
    if FEWEST_SCENARIOS <= count < FULL_SET and Outcome.FAIL in outcomes:
        yield note(
            "may-fail-by-sampling",
            f"A set of {count:,} scenarios can fail a test by sampling alone. If it is a subset, "
            "check the full set before you conclude that the generator fails.",
        )


def _equity_shock_note(info: SetInfo) -> Iterator[Notice]:
    run = info.run
    if isinstance(run, AcademySettings) and run.equity_shock and EQUITY_SERIES in info.names:
        yield note(
            "equity-shock-tested",
            f"US equity includes a shock of {percent(run.equity_shock)}. The equity criteria are "
            "meant for a set with no shock.",
        )


def _find_reference(
    survey: Survey, choice: ReferenceChoice, progress: Progress | None
) -> _Reference:
    """Read or generate the set that gives the rate bounds, and warn of inputs that go unused."""
    info = survey.info
    rate_series = [name for name in SPREAD_OF if name in info.names]
    used_input = None
    if info.run is not None and info.run.fixed_paths is not None:
        title = _FIXED_PATH_TITLES[info.run.fixed_paths]
        text = f"The {title} scenarios are fixed paths, not a sample, so no criterion applies."
        reference = _Reference(None, text, [note("fixed-paths", text)])
    elif choice.against is not None and rate_series:
        used_input = "against"
        reference = _named_reference(survey, choice.against, progress)
    elif len(rate_series) == len(SPREAD_OF):
        used_input = "start" if choice.mrp is None else "mrp"
        reference = _academy_reference(survey, choice, progress)
    else:
        reference = _Reference(None, "The set has no 1-year and 20-year rates to test.", [])

    reason = f"{used_input} already decides the rate bounds" if used_input else "no rate is tested"
    unused = [
        warning("input-not-used", f"{name} is ignored, because {reason}.")
        for name in choice.names()
        if name != used_input
    ]
    return reference._replace(notices=[*reference.notices, *unused])


def _survey_rates(source: ScenarioSource, like: Survey, progress: Progress | None) -> Survey:
    """Read a reference's rates, and pool its spread over the same months as another survey."""
    rates = up_to_month(source.only(SPREAD_OF), POOLED_MONTHS)
    return Survey(rates.info, pooled=like.pooled).read(rates, progress)


def _named_reference(
    survey: Survey, against: ScenarioSource, progress: Progress | None
) -> _Reference:
    """Read the set that the user named, and warn of anything that makes it a doubtful reference."""
    reference = _survey_rates(against, survey, progress)
    info = reference.info
    ours = survey.yearly()
    theirs = reference.yearly()
    notices = []
    gaps = [abs(ours[name][0, 0] - theirs[name][0, 0]) for name in SPREAD_OF if name in ours.names]
    if max(gaps) > _SAME_START:
        text = (
            "The two sets start from different curves. The criteria assume that both start from "
            "the same curve."
        )
        notices.append(warning("reference-has-other-curve", text))
    if len(info.numbers) < FULL_SET:
        text = (
            f"The rate bounds come from only {counted(len(info.numbers), 'scenario')}. The "
            f"criteria assume the Academy's {FULL_SET:,}."
        )
        notices.append(warning("small-reference", text))
    for doubt in (*info.departures, *warnings_among(info.all_notices())):
        text = f"The set that gives the rate bounds: {doubt.finding}"
        notices.append(warning(doubt.code, text, doubt.advice))
    description = f"The rate bounds come from {against.info.read_from or 'the set given'}."
    return _Reference(reference, description, notices)


def _academy_reference(
    survey: Survey, choice: ReferenceChoice, progress: Progress | None
) -> _Reference:
    """Generate the Academy's 10,000 scenarios from the set's curve, with default parameters."""
    info = survey.info
    curve = _starting_curve(survey.yearly())
    start = info.start if choice.start is None else parse_month(choice.start)
    notices = []
    if choice.mrp is not None:
        mrp = parse_rate(choice.mrp, "mrp")
        origin = "as given"
    elif start is None:
        start = _infer_start(curve[SHORT], curve[LONG])
        mrp = _naic_point(info, start)
        origin = f"the NAIC's for {start}, the month whose curve this set starts from"
    else:
        mrp = _naic_point(info, start)
        origin = f"the NAIC's for {start}"
        if info.start not in (None, start):
            text = f"The set starts in {info.start}, but the start date that you gave is {start}."
            notices.append(warning("other-start", text))

    years = min(max(info.months[-1] // 12, 1), POOLED_MONTHS // 12)
    inputs = AcademyInputs(start=start, years=years, curve=curve, mrp=mrp, rates=info.rates)
    generator = generator_for(inputs)
    if _is_generated_reference(info, generator.info):
        reference = survey
    else:
        reference = _survey_rates(generator, survey, progress)
    description = (
        "The rate bounds come from the Academy's 10,000 scenarios, as esg-xl generates them. They "
        f"start from a 1-year rate of {percent(curve[SHORT])} and a 20-year rate of "
        f"{percent(curve[LONG])}. Their mean reversion point is {percent(mrp)} ({origin})."
    )
    return _Reference(reference, description, notices)


def _is_generated_reference(info: SetInfo, reference: SetInfo) -> bool:
    """Return whether a set was just generated from the reference's own rate inputs.

    The reference then need not be generated again. Files are never taken at their manifest's word.
    """
    ours = info.run
    theirs = reference.run
    if not isinstance(ours, AcademySettings) or not isinstance(theirs, AcademySettings):
        return False
    return (
        info.read_from is None
        and len(info.numbers) == FULL_SET
        and (ours.kind, ours.rng, ours.rates) == (theirs.kind, theirs.rng, theirs.rates)
        and ours.curve == theirs.curve
        and all(ours.parameters[name] == theirs.parameters[name] for name in RATE_FIELDS)
    )


def _starting_curve(yearly: HeldSet) -> Sequence[float]:
    """Return the par curve that a set starts from, as far as its record and its values show it."""
    info = yearly.info
    recorded = None if info.run is None else info.run.par_curve
    if recorded is not None and (info.rates == "spot" or info.read_from is None):
        return recorded
    if info.rates == "spot":
        problem = "holds spot rates, and does not record the par curve that they start from."
        advice = "Name a set of spot rates to take the bounds from, with --against."
        raise InputError("set", problem, code="no-par-curve", advice=advice)
    short = float(yearly[SHORT_RATE][0, 0])
    long = float(yearly[LONG_RATE][0, 0])
    if recorded is not None:
        # The manifest's curve is the better, being unrounded, if the files bear it out.
        tolerance = max(_SAME_START, 10.0**-info.digits) if info.digits else _SAME_START
        if abs(recorded[SHORT] - short) <= tolerance and abs(recorded[LONG] - long) <= tolerance:
            return recorded
    # The model's 1-year and 20-year par yields depend on no other point of the starting curve.
    return [short if point <= SHORT else long for point in range(len(LABELS))]


def _naic_point(info: SetInfo, start: Month) -> float:
    """Return the NAIC mean reversion point for a start month."""
    if isinstance(info.run, AcademySettings) and start == info.start:
        recorded = info.run.origins.mrp
        if recorded is not None and recorded.formula == "naic":
            return recorded.mrp  # It may rest on the user's own history.
    try:
        return mrp_parts(start).mrp
    except InputError:
        problem = (
            f"the built-in history gives no mean reversion point for {start}, and the rate bounds "
            "need one."
        )
        raise InputError("mrp", problem, code="mrp-unknown", advice="Give it with --mrp.") from None


def months_with_rates(short: float, long: float) -> list[Month]:
    """Return the months of the built-in history that have these 1-year and 20-year rates."""

    def is_near(recorded: float | None, rate: float) -> bool:
        return recorded is not None and abs(recorded - rate) < 1e-6

    return [
        month
        for month, row in builtin_history().rows.items()
        if is_near(row[SHORT], short) and is_near(row[LONG], long)
    ]


def _infer_start(short: float, long: float) -> Month:
    """Return the month that has these rates. Any of one year will do: they share the NAIC point."""
    months = months_with_rates(short, long)
    if len({month.year for month in months}) != 1:
        raise InputError(
            "start",
            "the set does not show its start date. The rate bounds need the mean reversion point "
            "for that date.",
            code="start-unknown",
            advice="Give the date with --start, or the point itself with --mrp.",
        )
    return months[0]

"""From the inputs as a user gives them to a checked Academy generator.

Every door comes through `academy_source`, which is why they all give the same files.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.core.months import MOST_YEARS, STEPS, Month, day_warnings, parse_month
from esg_xl.core.parameters import Values
from esg_xl.core.values import parse_choice, parse_rate, parse_whole, percent
from esg_xl.jobs.academy.departures import departures
from esg_xl.jobs.academy.flags import AcademyInputs as AcademyInputs
from esg_xl.jobs.academy.flags import SuppliedSubsets as SuppliedSubsets
from esg_xl.jobs.academy.like import Base
from esg_xl.jobs.academy.record import Record
from esg_xl.jobs.academy.selection import select, with_subset
from esg_xl.jobs.academy.unused import unused_inputs
from esg_xl.jobs.history import load_history
from esg_xl.jobs.like import changes_nothing, damaged_settings, open_base_set
from esg_xl.jobs.parameters import resolve_parameters
from esg_xl.models.academy.generator import AcademyGenerator
from esg_xl.models.academy.mean_reversion import FORMULAS, mean_reversion
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.release_0_1 import (
    RELEASE,
    FirstReleaseGenerator,
    corrections,
    still_true,
    wrong_defaults,
)
from esg_xl.models.academy.settings import MODEL, RATE_KINDS, AcademySettings
from esg_xl.models.academy.uniforms import GENERATORS
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.new_york import FLOORS, VARIANTS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import LABELS, Curve, parse_curve
from esg_xl.treasury.history import History, same_rate
from esg_xl.treasury.shifts import parse_shift, shift_warnings, shifted


def academy_source(inputs: AcademyInputs) -> AcademyGenerator:
    """An InputError's field is the input's name, a parameter's, or "curve 20y" and the like."""
    if inputs.like is None:
        return _generator(inputs, None)
    liked = open_base_set(inputs.like, MODEL)
    with damaged_settings():
        stored = stored_generator(liked.manifest.info.settings)
    if changes_nothing(vars(inputs)) and liked.manifest.info.read_from is None:
        source = _remade(stored, liked.manifest.info, inputs.series)
    else:
        with damaged_settings():
            base = Base(liked, stored.settings, inputs)
            merged = base.inputs()
        source = _generator(merged, base)
    source.info = replace(source.info, notices=liked.notes)
    return source


def _remade(source: AcademyGenerator, info: SetInfo, series: object) -> AcademyGenerator:
    """With the stored set's own words, so that even its manifest comes out the same."""
    warnings = still_true(info.warnings)
    if source.settings.rules == RELEASE:
        touching = corrections(source.settings, info)
        warnings += [f"Remade as esg-xl {RELEASE} made it. {correction}" for correction in touching]
    source.info = replace(
        source.info, departures=info.departures, warnings=tuple(dict.fromkeys(warnings))
    )
    return source.only(_or(series, info.names))


def stored_generator(stored: Mapping[str, Any]) -> AcademyGenerator:
    settings = AcademySettings.from_json(stored)
    return (FirstReleaseGenerator if settings.rules == RELEASE else AcademyGenerator)(settings)


def _generator(inputs: AcademyInputs, base: Base | None) -> AcademyGenerator:
    record = Record()
    history = load_history(inputs.history)
    start = history.latest() if inputs.start is None else parse_month(inputs.start)
    record.warnings += [*day_warnings(inputs.start), *day_warnings(inputs.pick_at, "pick_at")]
    rng, seed = _random_numbers(inputs)
    kind, numbers = select(inputs, rng, record)
    years = parse_whole(_or(inputs.years, ACADEMY_YEARS), "years", 1, MOST_YEARS)
    parameters = _parameters(inputs, kind, history, start, record)
    settings = AcademySettings(
        start=start,
        years=years,
        step=parse_choice(_or(inputs.step, "monthly"), "step", STEPS),
        rates=parse_choice(_or(inputs.rates, "bond"), "rates", RATE_KINDS),
        curve=_starting_curve(inputs, history, start, record),
        parameters=parameters,
        kind=kind,
        numbers=numbers,
        rng=rng,
        seed=seed,
        new_york=_new_york(inputs, kind),
        origins=record.origins,
    )
    record.note_odd_curve(settings.curve)
    record.note_history(history, start)
    if inputs.shift is not None:
        settings = _shift(settings, parse_shift(inputs.shift), record)
        record.warnings += shift_warnings(inputs.shift)
    if base:
        settings = base.apply(settings, record)
    if inputs.subset is not None:
        settings = with_subset(inputs, settings, history, record)
    if kind != "new-york":
        record.note_lifted_rates(settings)
    source = AcademyGenerator(settings, departures=departures(settings)).only(inputs.series)
    record.warnings += unused_inputs(settings, source.info.names)
    source.info = replace(source.info, warnings=tuple(dict.fromkeys(record.warnings)))
    return source


def _or(given: object, default: object) -> object:
    return default if given is None else given


def _random_numbers(inputs: AcademyInputs) -> tuple[str, int | None]:
    rng = parse_choice(_or(inputs.rng, "academy"), "rng", GENERATORS)
    if rng == "philox":
        return rng, parse_whole(_or(inputs.seed, 0), "seed", 0, HIGHEST_SEED)
    if inputs.seed is not None:
        raise InputError(
            "seed", "the Academy's seeds are fixed. Leave it out, or add --rng philox."
        )
    return rng, None


def _new_york(inputs: AcademyInputs, kind: str) -> tuple[str, str] | None:
    floor, variant = inputs.new_york_floor, inputs.new_york_variant
    if kind == "new-york":
        return (
            parse_choice(floor or FLOORS[0], "new_york_floor", FLOORS),
            parse_choice(variant or VARIANTS[0], "new_york_variant", VARIANTS),
        )
    if floor is not None or variant is not None:
        field = "new_york_variant" if floor is None else "new_york_floor"
        raise InputError(field, "applies only to the New York seven. Add --new-york.")
    return None


def _parameters(
    inputs: AcademyInputs, kind: str, history: History, start: Month, record: Record
) -> Values:
    values = resolve_parameters(PARAMETERS, inputs.params, inputs.set)
    formula = parse_choice(_or(inputs.mrp_formula, "naic"), "mrp_formula", FORMULAS)
    if inputs.mrp is not None:
        tau1 = PARAMETERS["Tau1"]
        given = parse_rate(inputs.mrp, "mrp", tau1.low, tau1.high)
        if values.setdefault("Tau1", given) != given:
            raise InputError(
                "mrp", f"is {percent(given)} but Tau1 is {percent(values['Tau1'])}. Give only one."
            )
    if kind == "new-york":
        defaults = PARAMETERS.defaults()
        changed = [
            n for n in values if values[n] != defaults.get(n) and n not in wrong_defaults(values)
        ]
        if changed or formula != "naic":
            listed = ", ".join(changed + ["the mean reversion formula"] * (formula != "naic"))
            record.warnings.append(
                f"The New York seven use no parameters, so these are ignored: {listed}."
            )
        return defaults

    if "Tau1" in values:
        record.origins["mrp"] = {"formula": "given by the user"}
        if formula != "naic":
            record.warnings.append(
                "The 2008 formula is not used: the mean reversion point is given."
            )
    else:
        point = mean_reversion(history, start, formula)
        values["Tau1"] = PARAMETERS["Tau1"].parse(point.mrp)
        record.origins["mrp"] = point.to_json()
        record.warnings += point.warnings
    return PARAMETERS.complete(values)


def _starting_curve(inputs: AcademyInputs, history: History, start: Month, record: Record) -> Curve:
    if inputs.curve is not None:
        curve = parse_curve(inputs.curve)
        if not (history.has_curve(start) and all(map(same_rate, curve, history.curve(start)))):
            record.origins["curve"] = "given by the user"
            return curve
    record.origins["curve"] = f"the history's {start}"
    return history.curve(start)


def _shift(settings: AcademySettings, shift: Curve, record: Record) -> AcademySettings:
    """The mean reversion point stays, and subsets are still picked on the unshifted curve."""
    if not any(shift):
        return settings
    record.origins["shift"] = {
        "from": dict(zip(LABELS, settings.curve, strict=True)),
        "by": dict(zip(LABELS, shift, strict=True)),
    }
    ranked_on = settings.ranking if settings.kind == "stochastic" else None
    return replace(settings, curve=shifted(settings.curve, shift), ranked_on=ranked_on)

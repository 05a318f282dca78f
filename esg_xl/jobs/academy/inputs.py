"""From the inputs as a user gives them to checked settings and an Academy generator."""

from collections.abc import Iterator
from dataclasses import replace

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, STEPS, Month, day_warnings, parse_month
from esg_xl.core.notices import Notice, notes_among, warning, warnings_among, without_repeats
from esg_xl.core.parameters import Values
from esg_xl.core.values import parse_choice, parse_rate, parse_whole, percent
from esg_xl.jobs.academy.departures import departures
from esg_xl.jobs.academy.doubts import (
    lifted_rate_warnings,
    odd_curve_warnings,
    unused_input_warnings,
)
from esg_xl.jobs.academy.like import BasedRun
from esg_xl.jobs.academy.options import ACADEMY_DEFAULTS, AcademyInputs
from esg_xl.jobs.academy.selection import narrowed_to_subset, select_scenarios
from esg_xl.jobs.history import load_history
from esg_xl.jobs.options import BaseSet
from esg_xl.jobs.parameters import resolve_parameters
from esg_xl.models.academy.generator import AcademyGenerator
from esg_xl.models.academy.mean_reversion import FORMULAS, MeanReversion, mean_reversion
from esg_xl.models.academy.origins import CurveShift, Origins
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.release_0_1 import FirstReleaseGenerator, wrong_defaults
from esg_xl.models.academy.settings import (
    NEW_YORK,
    RATE_KINDS,
    STOCHASTIC,
    AcademySettings,
    NewYorkRules,
    parse_equity_shock,
)
from esg_xl.models.academy.uniforms import GENERATORS
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.blends import Blend
from esg_xl.scenarios.new_york import FLOORS, VARIANTS
from esg_xl.scenarios.series import FUNDS
from esg_xl.treasury.curves import Curve, parse_curve
from esg_xl.treasury.history import History, HistoryRow, builtin_history, same_rate
from esg_xl.treasury.shifts import parse_shift, shift_warnings, shifted


def generator_from_settings(settings: AcademySettings) -> AcademyGenerator:
    """Return the generator that follows the rules of the release that the settings name."""
    if settings.has_current_rules:
        return AcademyGenerator(settings)
    return FirstReleaseGenerator(settings)


def checked_generator(inputs: AcademyInputs, base_set: BaseSet | None) -> AcademyGenerator:
    """Check the inputs, and return their generator with its warnings and departures."""
    based_run = None if base_set is None else BasedRun(base_set, inputs)
    if based_run is not None:
        inputs = based_run.merged_inputs()
    inputs = inputs.filled_from(ACADEMY_DEFAULTS)
    history = load_history(inputs.history)
    notices = [*day_warnings(inputs.start), *day_warnings(inputs.pick_at, "pick_at")]

    settings = _checked_settings(inputs, history, notices)
    _refuse_fund_inputs_without_funds(settings)
    notices += odd_curve_warnings(settings.curve)
    notices += history.notices
    if inputs.shift is not None:
        settings = _with_shift(settings, parse_shift(inputs.shift))
        notices += shift_warnings(inputs.shift)
    if based_run is not None:
        settings = based_run.with_base_scenarios(settings)
        notices += based_run.notices(settings)
    if inputs.subset is not None:
        settings = narrowed_to_subset(inputs, settings, history, notices)
    if settings.kind != NEW_YORK:
        notices += lifted_rate_warnings(settings)

    generator = _with_chosen_series(AcademyGenerator(settings), inputs)
    notices += unused_input_warnings(settings, generator.info.names)
    generator.info = replace(
        generator.info,
        warnings=without_repeats(warnings_among(notices)),
        notices=without_repeats(notes_among(notices)),
        departures=tuple(departures(settings)),
    )
    return generator


def _checked_settings(
    inputs: AcademyInputs, history: History, warnings: list[Notice]
) -> AcademySettings:
    """Return the settings before any shift or subset. Warnings are added to `warnings`."""
    start = history.latest() if inputs.start is None else parse_month(inputs.start)
    rng = parse_choice(inputs.rng, "rng", GENERATORS)
    seed = _seed(inputs, rng)
    selection = select_scenarios(inputs, rng)
    years = parse_whole(inputs.years, "years", 1, MOST_YEARS)

    parameters = resolve_parameters(PARAMETERS, inputs.params, inputs.set)
    formula = parse_choice(inputs.mrp_formula, "mrp_formula", FORMULAS)
    parameters = _with_typed_mrp(parameters, inputs)
    calculated_mrp: MeanReversion | None = None
    if selection.kind == NEW_YORK:
        warnings += _new_york_warnings(parameters, formula)
        parameters = PARAMETERS.defaults()
    elif "Tau1" in parameters:
        if formula != "naic":
            text = (
                "The 2008 formula is not used, because you gave the mean reversion point yourself."
            )
            warnings.append(warning("input-not-used", text))
        parameters = PARAMETERS.complete(parameters)
    else:
        calculated_mrp = mean_reversion(history, start, formula)
        warnings += calculated_mrp.warnings
        parameters["Tau1"] = PARAMETERS["Tau1"].parse(calculated_mrp.mrp)
        parameters = PARAMETERS.complete(parameters)

    own_curve = _own_curve(inputs, history, start)
    origins = Origins(
        numbers=selection.description,
        mrp=calculated_mrp,
        is_mrp_typed="Tau1" in parameters and calculated_mrp is None,
        is_curve_typed=own_curve is not None,
    )
    return AcademySettings(
        start=start,
        years=years,
        step=parse_choice(inputs.step, "step", STEPS),
        rates=parse_choice(inputs.rates, "rates", RATE_KINDS),
        curve=own_curve or history.curve(start),
        parameters=parameters,
        kind=selection.kind,
        numbers=selection.numbers,
        rng=rng,
        seed=seed,
        new_york=_new_york_rules(inputs, selection.kind),
        equity_shock=parse_equity_shock(inputs.equity_shock),
        blends=_blends(inputs),
        origins=_with_history(origins, history, start),
    )


def _blends(inputs: AcademyInputs) -> tuple[Blend, ...]:
    # A workbook with no blends gives an empty mapping, and its run need not load the readers.
    if inputs.blends is None or (isinstance(inputs.blends, dict) and not inputs.blends):
        return ()
    from esg_xl.files.imports.blends import FundsOfSet, read_blends  # Few runs need the readers.

    funds = FundsOfSet(by_heading={fund: fund for fund in FUNDS}, taken_names=FUNDS)
    return read_blends(inputs.blends, funds)


def _refuse_fund_inputs_without_funds(settings: AcademySettings) -> None:
    if settings.kind == NEW_YORK and (settings.blends or settings.equity_shock != 0):
        field = "blends" if settings.blends else "equity_shock"
        problem = "cannot be used with the New York seven, which have no funds. Leave it out."
        raise InputError(field, problem, code="conflicting-inputs")


def _with_chosen_series(generator: AcademyGenerator, inputs: AcademyInputs) -> AcademyGenerator:
    """Keep the series that the user names. All the blends follow, unless some are named."""
    names = generator.only(inputs.series).info.names
    blend_names = [blend.name for blend in generator.settings.blends]
    if set(names).isdisjoint(blend_names):
        return generator.only([*names, *blend_names])
    return generator.only(names)


def _seed(inputs: AcademyInputs, rng: str) -> int | None:
    if rng == "philox":
        return 0 if inputs.seed is None else parse_whole(inputs.seed, "seed", 0, HIGHEST_SEED)
    if inputs.seed is not None:
        problem = "the Academy's seeds are fixed. Leave it out, or add --rng philox."
        raise InputError("seed", problem, code="needs-other-input")
    return None


def _new_york_rules(inputs: AcademyInputs, kind: str) -> NewYorkRules | None:
    floor = inputs.new_york_floor
    variant = inputs.new_york_variant
    if kind == NEW_YORK:
        return NewYorkRules(
            floor=parse_choice(floor or FLOORS[0], "new_york_floor", FLOORS),
            variant=parse_choice(variant or VARIANTS[0], "new_york_variant", VARIANTS),
        )
    if floor is not None or variant is not None:
        field = "new_york_variant" if floor is None else "new_york_floor"
        problem = "applies only to the New York seven. Add --new-york."
        raise InputError(field, problem, code="needs-other-input")
    return None


def _with_typed_mrp(parameters: Values, inputs: AcademyInputs) -> Values:
    """Put --mrp among the parameters, where its name is Tau1."""
    if inputs.mrp is None:
        return parameters
    tau1 = PARAMETERS["Tau1"]
    mrp = parse_rate(inputs.mrp, "mrp", tau1.low, tau1.high)
    if parameters.get("Tau1", mrp) != mrp:
        problem = (
            f"is {percent(mrp)}, but the parameter Tau1 is {percent(parameters['Tau1'])}. Both "
            "are the mean reversion point, so give only one of them."
        )
        raise InputError("mrp", problem, code="conflicting-inputs")
    return {**parameters, "Tau1": mrp}


def _new_york_warnings(parameters: Values, formula: str) -> Iterator[Notice]:
    defaults = PARAMETERS.defaults()
    not_chosen = wrong_defaults(parameters)
    ignored = [
        name
        for name, value in parameters.items()
        if value != defaults.get(name) and name not in not_chosen
    ]
    if formula != "naic":
        ignored.append("the mean reversion formula")
    if ignored:
        text = f"The New York seven use no parameters, so these are ignored: {', '.join(ignored)}."
        yield warning("parameter-not-used", text)


def _own_curve(inputs: AcademyInputs, history: History, start: Month) -> Curve | None:
    """Return the curve that the user typed, or None if there is none or it is the history's."""
    if inputs.curve is None:
        return None
    curve = parse_curve(inputs.curve)
    if history.has_curve(start) and all(map(same_rate, curve, history.curve(start))):
        return None
    return curve


def _with_shift(settings: AcademySettings, shift: Curve) -> AcademySettings:
    """Shift the starting curve. The MRP stays, and subsets are picked on the unshifted curve."""
    if not any(shift):
        return settings
    return replace(
        settings,
        curve=shifted(settings.curve, shift),
        ranked_on=settings.ranking if settings.kind == STOCHASTIC else None,
        origins=replace(settings.origins, shift=CurveShift(before=settings.curve, by=shift)),
    )


def _with_history(origins: Origins, history: History, start: Month) -> Origins:
    """Record the months that are not built in, so that a manifest holds the whole history used."""
    builtin = builtin_history().rows
    added = {}
    changed = {}
    for month, row in sorted(history.rows.items()):
        if month > start or row == builtin.get(month):
            continue
        if month not in builtin:
            added[month] = row
        elif _has_other_rates(row, builtin[month]):
            changed[month] = row
    return replace(
        origins,
        history=history.origin,
        history_added=added,
        history_changed=changed,
        months_not_ended=tuple(month for month in added if not month.has_ended()),
    )


def _has_other_rates(row: HistoryRow, builtin_row: HistoryRow) -> bool:
    for rate, builtin_rate in zip(row, builtin_row, strict=True):
        if rate is not None and builtin_rate is not None and not same_rate(rate, builtin_rate):
            return True
    return False

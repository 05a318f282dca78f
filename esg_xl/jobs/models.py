"""The two models behind one interface, and the one way to make a recorded set again.

A model's modules load only when that model is used, since every button press starts a new Python.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning, without_repeats
from esg_xl.core.parameters import ParameterTable
from esg_xl.core.values import UserValue, parse_choice
from esg_xl.jobs.like import open_base_set
from esg_xl.jobs.options import BaseSet, ModelInputs
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model

_Inputs = TypeVar("_Inputs", bound=ModelInputs)
_Settings = TypeVar("_Settings", bound=RunSettings)


@dataclass(frozen=True)
class _ModelKind(Generic[_Inputs, _Settings]):
    """All that the jobs need to know of one model."""

    name: str
    parameters: ParameterTable
    inputs: type[_Inputs]
    """The model's table of options."""
    from_inputs: Callable[[_Inputs, BaseSet | None], Model]
    """Checks a user's inputs, with their base set if they have one, and returns the generator."""
    from_settings: Callable[[_Settings], Model]
    find_departures: Callable[[_Settings], list[Notice]]
    find_corrections: Callable[[_Settings, SetInfo], list[Notice]] = lambda settings, info: []
    find_notes: Callable[[_Settings], list[Notice]] = lambda settings: []
    """Gives the notes for a user who has just asked for a run."""


ModelKind = _ModelKind[Any, Any]
"""Either model. Each has its own types of inputs and settings."""


def _academy() -> ModelKind:
    from esg_xl.jobs.academy.departures import departures
    from esg_xl.jobs.academy.doubts import goes_note
    from esg_xl.jobs.academy.inputs import checked_generator, generator_from_settings
    from esg_xl.jobs.academy.options import AcademyInputs
    from esg_xl.models.academy.parameters import PARAMETERS
    from esg_xl.models.academy.release_0_1 import corrections

    return _ModelKind(
        name=AcademyInputs.model,
        parameters=PARAMETERS,
        inputs=AcademyInputs,
        from_inputs=checked_generator,
        from_settings=generator_from_settings,
        find_departures=departures,
        find_corrections=corrections,
        find_notes=goes_note,
    )


def _fsm() -> ModelKind:
    from esg_xl.jobs.fsm.inputs import checked_generator, departures
    from esg_xl.jobs.fsm.options import FsmInputs
    from esg_xl.models.fsm.generator import FsmGenerator
    from esg_xl.models.fsm.parameters import PARAMETERS

    return _ModelKind(
        name=FsmInputs.model,
        parameters=PARAMETERS,
        inputs=FsmInputs,
        from_inputs=checked_generator,
        from_settings=FsmGenerator,
        find_departures=departures,
    )


_MODELS = {"academy": _academy, "fsm": _fsm}


def model_kind(name: UserValue) -> ModelKind:
    """Return the model that a user or a manifest names."""
    return _MODELS[parse_choice(name, "model", _MODELS)]()


def generator_for(inputs: ModelInputs) -> Model:
    """Check a user's inputs, and return the generator of the scenarios that they ask for.

    Every interface comes through here, which is why they all give the same files. An InputError's
    field is an option's name, a parameter's name, or a name with a detail such as "curve 20y".
    """
    kind = model_kind(inputs.model)
    generator = _generator_with_or_without_base(kind, inputs)
    generator.add_notices(kind.find_notes(generator.info.run))
    return generator


def _generator_with_or_without_base(kind: ModelKind, inputs: ModelInputs) -> Model:
    if inputs.like is None:
        return kind.from_inputs(inputs, None)
    base = open_base_set(inputs.like, kind.name)
    is_converted = base.manifest.info.read_from is not None
    if inputs.changes_the_base_set() or is_converted:
        generator = kind.from_inputs(inputs, base)
    else:
        generator = _base_set_again(base.manifest.info, inputs.series)
    generator.add_notices(base.notices)
    return generator


def remake(info: SetInfo) -> Model:
    """Return a generator of the set that `info` describes: its scenario numbers and its series.

    It follows the rules of the release that made the set, and repeats the set's warnings. Series
    that the model cannot generate are left out.
    """
    if info.run is None:
        problem = "does not say how it was made, so it cannot be generated again."
        raise InputError(info.read_from or "set", problem, code="settings-unknown")
    generator = model_kind(info.run.model).from_settings(info.run).numbered(info.numbers)
    names = [name for name in info.names if name in generator.possible_series]
    if names:
        generator = generator.only(names)
    generator.info = replace(generator.info, departures=info.departures, warnings=info.warnings)
    return generator


def departures_of(run: RunSettings) -> list[Notice]:
    """Return how settings differ from the prescribed defaults, whatever a manifest lists."""
    return model_kind(run.model).find_departures(run)


def corrections_of(info: SetInfo) -> list[Notice]:
    """Return the corrections that affect a set, among those since the release that made it."""
    if info.run is None:
        return []
    return model_kind(info.run.model).find_corrections(info.run, info)


def _base_set_again(info: SetInfo, series: UserValue) -> Model:
    """Return the generator for --like with no other input, which gives the base set's files."""
    assert info.run is not None
    if info.run.has_current_rules:
        # The new manifest is this release's, so its departures must be in this release's words.
        info = replace(info, departures=tuple(departures_of(info.run)))
    else:
        remade_as = [
            warning(
                "remade-uncorrected", f"This set repeats an error of esg-xl 0.1.0. {correction}"
            )
            for correction in corrections_of(info)
        ]
        info = replace(info, warnings=without_repeats([*info.all_notices(), *remade_as]))
    if series is None:
        return remake(info)
    # With no names the generator has all its series, so the user may ask for more than were kept.
    return remake(replace(info, names=())).only(series)

"""The two models behind one face, by the name that a manifest stores."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any

from esg_xl.core.errors import InputError, suggestion
from esg_xl.core.parameters import ParameterTable
from esg_xl.core.values import parse_choice
from esg_xl.jobs.like import damaged_settings
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Model


@dataclass(frozen=True)
class ModelKind:
    name: str
    parameters: ParameterTable
    inputs: Any
    """The dataclass of a user's unchecked inputs."""
    from_inputs: Callable[[Any], Model]
    from_settings: Callable[[Mapping[str, Any]], Model]
    departures: Callable[[Mapping[str, Any]], list[str]]
    """Worked out from a set's settings, whatever its manifest lists."""
    corrections: Callable[[SetInfo], list[str]] = lambda info: []
    """Those made since the release that made a set, if they touch it."""

    def source(self, flags: Mapping[str, Any], series: object = None) -> Model:
        known = [field.name for field in fields(self.inputs)]
        for name in sorted(flags.keys() - known):
            hint = suggestion(name, known)
            raise InputError(name, f"is not an input of the {self.name} model.{hint}")
        if series is not None and "series" in known:
            return self.from_inputs(self.inputs(**{**flags, "series": series}))
        return self.from_inputs(self.inputs(**flags)).only(series)


def _academy() -> ModelKind:
    from esg_xl.jobs.academy.departures import departures
    from esg_xl.jobs.academy.inputs import AcademyInputs, academy_source, stored_generator
    from esg_xl.models.academy.parameters import PARAMETERS
    from esg_xl.models.academy.release_0_1 import corrections
    from esg_xl.models.academy.settings import MODEL, AcademySettings

    return ModelKind(
        MODEL,
        PARAMETERS,
        AcademyInputs,
        academy_source,
        stored_generator,
        damaged_settings()(lambda stored: departures(AcademySettings.from_json(stored))),
        damaged_settings()(
            lambda info: corrections(AcademySettings.from_json(info.settings), info)
        ),
    )


def _fsm() -> ModelKind:
    from esg_xl.jobs.fsm.departures import departures
    from esg_xl.jobs.fsm.flags import FsmInputs
    from esg_xl.jobs.fsm.inputs import fsm_source
    from esg_xl.models.fsm.generator import FsmGenerator
    from esg_xl.models.fsm.parameters import PARAMETERS
    from esg_xl.models.fsm.settings import MODEL, FsmSettings

    def from_settings(stored: Mapping[str, Any]) -> Model:
        return FsmGenerator(FsmSettings.from_json(stored))

    return ModelKind(
        MODEL,
        PARAMETERS,
        FsmInputs,
        fsm_source,
        from_settings,
        damaged_settings()(lambda stored: departures(FsmSettings.from_json(stored))),
    )


_MODELS = {"academy": _academy, "fsm": _fsm}


def model_kind(name: object) -> ModelKind:
    return _MODELS[parse_choice(name, "model", _MODELS)]()


def source_from_settings(model: object, settings: Mapping[str, Any]) -> Model:
    """The generator that a set's stored settings describe."""
    with damaged_settings():
        return model_kind(model).from_settings(settings)

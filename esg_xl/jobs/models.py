"""The models, by the name that a manifest stores."""

from collections.abc import Callable, Mapping
from typing import Any

from esg_xl.core.errors import InputError, shown
from esg_xl.core.scenarios import ScenarioSource


def _academy(settings: Mapping[str, Any]) -> ScenarioSource:
    from esg_xl.academy.generator import AcademyGenerator
    from esg_xl.academy.settings import Settings

    return AcademyGenerator(Settings.from_json(settings))


_MODELS: dict[str | None, Callable[[Mapping[str, Any]], ScenarioSource]] = {"academy": _academy}


def source_from_settings(model: str | None, settings: Mapping[str, Any]) -> ScenarioSource:
    """The generator that a set's stored settings describe."""
    if model not in _MODELS:
        raise InputError("manifest", f"names the unknown model {shown(model)}. Upgrade esg-xl.")
    try:
        return _MODELS[model](settings)
    except (LookupError, TypeError, AttributeError) as error:
        raise InputError(
            "manifest", f"its settings are damaged at {error}. Restore it from a copy."
        ) from None

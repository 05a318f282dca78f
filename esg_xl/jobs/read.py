"""Read a scenario set, whoever made it."""

from dataclasses import replace
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.months import STEPS
from esg_xl.core.values import StrPath, is_blank, parse_choice
from esg_xl.files.sets.opening import open_set
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.models.academy.settings import RATE_KINDS
from esg_xl.scenarios.set_info import require_month_0
from esg_xl.scenarios.source import ScenarioSource

# A folder, a file, or scenarios at hand.
AnySet = StrPath | ScenarioSource


def open_source(
    scenarios: AnySet,
    *,
    step: str | None = None,
    suffix: str | None = None,
    rates: str | None = None,
    growth_factors: bool = False,
    needs_month_0: bool = True,
) -> ScenarioSource:
    """The set as a stream; no scenario is read yet.

    Most work takes a set's first time for its start, so one that begins later must be asked for.
    """
    if isinstance(scenarios, ScenarioSource):
        source = scenarios
    elif is_blank(scenarios):
        raise InputError("set", "is empty. Name a scenario set's folder or file.")
    else:
        options = ReadOptions(
            step=None if step is None else parse_choice(step, "step", STEPS),
            suffix=suffix,
            rates=None if rates is None else parse_choice(rates, "rates", RATE_KINDS),
            growth_factors=growth_factors,
        )
        source = open_set(Path(scenarios).expanduser(), options)
        if source.info.model == "academy" and "rules" not in source.info.settings:
            from esg_xl.models.academy.release_0_1 import still_true

            source.info = replace(source.info, warnings=tuple(still_true(source.info.warnings)))
    if needs_month_0:
        require_month_0(source.info)
    return source

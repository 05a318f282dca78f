"""Read a scenario set, whoever made it."""

import os
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import STEPS
from esg_xl.core.values import StrPath, is_blank, parse_choice
from esg_xl.files.sets.goes_set import GoesSet
from esg_xl.files.sets.opening import open_set
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.models.academy.settings import RATE_KINDS
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.set_info import require_month_0
from esg_xl.scenarios.source import ScenarioSource

AnySet = StrPath | ScenarioSource
"""A set's folder or file, or scenarios that are already open."""


def open_source(
    scenarios: AnySet,
    *,
    step: str | None = None,
    suffix: str | None = None,
    rates: str | None = None,
    growth_factors: bool = False,
    needs_month_0: bool = True,
    progress: Progress | None = None,
    count_later: bool = False,
) -> ScenarioSource:
    """Return a set as a source whose scenarios are read when they are needed.

    `step`, `suffix`, `rates` and `growth_factors` are what the user states: see `ReadOptions`.
    Most jobs take a set's first time for its start. So a set with no month 0 is refused, unless
    `needs_month_0` is False.

    Counting the scenarios of a GOES file takes a pass through it, which `progress` follows. With
    `count_later` that pass is spared. Only `convert_set` and `pick_subset` can take such a source.
    """
    if isinstance(scenarios, ScenarioSource):
        source = scenarios
    else:
        path = _parse_path(scenarios)
        options = ReadOptions(
            step=None if step is None else parse_choice(step, "step", STEPS),
            suffix=None if suffix is None else str(suffix),
            rates=None if rates is None else parse_choice(rates, "rates", RATE_KINDS),
            growth_factors=growth_factors,
        )
        source = open_set(path, options)
    if needs_month_0:
        require_month_0(source.info)
    if isinstance(source, GoesSet) and not count_later:
        return source.counted(progress)
    return source


def _parse_path(scenarios: StrPath) -> Path:
    if is_blank(scenarios):
        raise InputError("set", "is empty. Name a scenario set's folder or file.", code="empty")
    if not isinstance(scenarios, str | os.PathLike):
        raise InputError(
            "set",
            f"{shown(scenarios)} is not a scenario set. Give its folder or file, or a ScenarioSet.",
            code="wrong-type",
        )
    return Path(scenarios).expanduser()

"""Academy scenarios in memory."""

from collections.abc import Mapping
from typing import Any, Literal

from esg_xl.api.keywords import checked_keywords
from esg_xl.api.scenario_set import ScenarioSet, scenario_set
from esg_xl.api.values import (
    Changes,
    Formula,
    MonthLike,
    Names,
    Numbers,
    Parameters,
    Rate,
    RateFiles,
    RateKind,
    Rates,
    Shift,
    Step,
    StrPath,
)
from esg_xl.files.formats.writer import Output
from esg_xl.files.sets.manifest import Manifest
from esg_xl.jobs.like import BaseSet, open_base_set
from esg_xl.jobs.models import model_kind
from esg_xl.numerics.parallel import worker_count


@checked_keywords
def generate(
    start: MonthLike | None = None,
    *,
    years: int | None = None,
    scenarios: int | None = None,
    subset: int | None = None,
    subsets_file: StrPath | None = None,
    pick_at: MonthLike | None = None,
    numbers: Numbers | None = None,
    exclusion_test: bool = False,
    deterministic: bool = False,
    new_york: bool = False,
    new_york_floor: Literal["parallel", "proportionate"] | None = None,
    new_york_variant: Literal["original", "2025"] | None = None,
    step: Step | None = None,
    rates: RateKind | None = None,
    curve: Rates | None = None,
    shift: Shift | None = None,
    mrp: Rate | None = None,
    mrp_formula: Formula | None = None,
    history: RateFiles | None = None,
    params: Parameters | None = None,
    set: Changes | None = None,
    rng: Literal["academy", "philox"] | None = None,
    seed: int | None = None,
    like: StrPath | ScenarioSet | None = None,
    series: Names | None = None,
    workers: int | None = None,
) -> ScenarioSet:
    """Academy scenarios in memory. The keywords are the input flags of `esg-xl generate`.

    What is not given comes from the set that `like` names or holds, or else is the default: the
    history's latest month, 30 years, scenarios 1 to 10,000, monthly bond yields, all 19 series.
    Choose the scenarios with one of `scenarios` (the first N), `subset` (1000, 500, 200 or 50),
    `numbers`, `exclusion_test`, `deterministic` and `new_york`. The flags that shape the files
    belong to `ScenarioSet.write`.

    >>> import esg_xl
    >>> base = esg_xl.generate(202512, years=1, subset=50, set={"US.B": 0.5})
    >>> base["UST_20y"].shape
    (50, 13)
    >>> files = base.write("base")
    >>> up = esg_xl.generate(like="base", shift="100bp")
    >>> up.curve["20y"], bool((up.numbers == base.numbers).all())
    (0.0579, True)
    """
    return generate_model("academy", locals())


def generate_model(model: str, flags: Mapping[str, Any]) -> ScenarioSet:
    inputs = dict(flags)
    series = inputs.pop("series", None)
    if isinstance(inputs.get("like"), ScenarioSet):
        info = inputs["like"].info
        inputs["like"] = BaseSet(info.read_from or "a set in memory", Manifest(info, Output(), {}))
    if inputs.get("like") is not None:
        inputs["like"] = open_base_set(
            inputs["like"], model
        )  # `write` may come after it has moved.
    source = model_kind(model).source(inputs, series)
    return scenario_set(source.load(workers=worker_count(inputs.get("workers"))), inputs)

"""Academy scenarios in memory."""

from typing import Literal

from esg_xl.api.keywords import checked_keywords
from esg_xl.api.scenario_set import ScenarioSet, generate_in_memory
from esg_xl.api.values import (
    Blends,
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
from esg_xl.jobs.academy.options import AcademyInputs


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
    equity_shock: Rate | None = None,
    blends: Blends | None = None,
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
    """Generate Academy scenarios in memory. The keywords are the flags of `esg-xl generate`.

    What is not given comes from the set that `like` names or holds, or else is the default: the
    history's latest month, 30 years, scenarios 1 to 10,000, monthly bond yields, all 19 series.
    Choose the scenarios with one of `scenarios` (the first N), `subset` (1000, 500, 200 or 50),
    `numbers`, `exclusion_test`, `deterministic` and `new_york`. The flags that shape the files
    belong to `ScenarioSet.write`. `blends` adds your own funds, from a file or from a dict like
    {"Growth": {"US": "70%", "INTGOV": "30%"}}.

    >>> import esg_xl
    >>> base = esg_xl.generate(202512, years=1, subset=50, set={"US.B": 0.5})
    >>> base["UST_20y"].shape
    (50, 13)
    >>> files = base.write("base")
    >>> up = esg_xl.generate(like="base", shift="100bp")
    >>> up.curve["20y"], bool((up.numbers == base.numbers).all())
    (0.0579, True)
    """
    inputs = AcademyInputs(
        start=start,
        years=years,
        scenarios=scenarios,
        subset=subset,
        subsets_file=subsets_file,
        pick_at=pick_at,
        numbers=numbers,
        exclusion_test=exclusion_test,
        deterministic=deterministic,
        new_york=new_york,
        new_york_floor=new_york_floor,
        new_york_variant=new_york_variant,
        step=step,
        rates=rates,
        curve=curve,
        shift=shift,
        equity_shock=equity_shock,
        blends=blends,
        mrp=mrp,
        mrp_formula=mrp_formula,
        history=history,
        params=params,
        set=set,
        rng=rng,
        seed=seed,
        like=like,
        series=series,
        workers=workers,
    )
    return generate_in_memory(inputs)

"""Financial Scenario Model paths in memory."""

from collections.abc import Iterable, Mapping
from typing import Literal

from esg_xl.api.keywords import checked_keywords
from esg_xl.api.scenario_set import ScenarioSet, generate_in_memory
from esg_xl.api.values import (
    Changes,
    MonthLike,
    Names,
    Parameters,
    Rate,
    RateFiles,
    Rates,
    Step,
    StrPath,
)
from esg_xl.jobs.fsm.options import FsmInputs

Yearly = Rate | Iterable[Rate]
"""A rate for each year, the last of which continues: ["1%", "2%"] or "1%,2%"."""
ByYear = str | Iterable[str] | Mapping[int, Rate] | Mapping[str, Rate] | Mapping[int | str, Rate]
"""{10: "-50%", "20+": 0.05}, or as the command line has it, "10=-50%,20+=5%"."""


@checked_keywords
def generate(
    *,
    iterations: int | None = None,
    years: int | None = None,
    seed: int | None = None,
    sampling: Literal["latin", "monte-carlo"] | None = None,
    step: Step | None = None,
    inflation: Rate | None = None,
    start: MonthLike | None = None,
    curve: Rates | None = None,
    history: RateFiles | None = None,
    rate_scenario: Yearly | None = None,
    inflation_scenario: Yearly | None = None,
    equity_scenario: ByYear | None = None,
    small_stocks_too: bool = False,
    params: Parameters | None = None,
    set: Changes | None = None,
    like: StrPath | ScenarioSet | None = None,
    series: Names | None = None,
    workers: int | None = None,
) -> ScenarioSet:
    """Generate Financial Scenario Model paths in memory. The keywords are `esg-xl fsm`'s flags.

    What is not given comes from the stored set that `like` names, or else is the default: 5,000
    paths of 50 years, monthly, by Latin hypercube with seed 0, from the guide's starting values.
    `start` or `curve` fits those to Treasury's curve, with `inflation` as today's. `rate_scenario`
    is "ny1" to "ny7", or yearly shifts. `series` can also name large_stocks_total and
    small_stocks_total, which include dividends.

    >>> import esg_xl
    >>> s = esg_xl.fsm.generate(iterations=3, years=2, equity_scenario={1: "-50%"})
    >>> s["large_stocks"][:, 12].round(9)
    array([0.5, 0.5, 0.5])
    >>> esg_xl.fsm.generate(iterations=3, years=2, set={"min_q": 0}).warnings
    ('min_q is ignored, since bound_q is off.',)
    """
    inputs = FsmInputs(
        iterations=iterations,
        years=years,
        seed=seed,
        sampling=sampling,
        step=step,
        inflation=inflation,
        start=start,
        curve=curve,
        history=history,
        rate_scenario=rate_scenario,
        inflation_scenario=inflation_scenario,
        equity_scenario=equity_scenario,
        small_stocks_too=small_stocks_too,
        params=params,
        set=set,
        like=like,
        series=series,
        workers=workers,
    )
    return generate_in_memory(inputs)

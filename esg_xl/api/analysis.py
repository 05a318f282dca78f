"""The Python functions that analyse a set. They answer in pandas DataFrames.

A set is a ScenarioSet, a folder or a file. For bare files that need their time step stated, pass
`esg_xl.read(path, step=...)`. Each frame's `attrs` list its "warnings" and "notes".
"""

from collections.abc import Iterable, Mapping
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import Literal

import pandas as pd

from esg_xl.analysis.statistics import Statistics
from esg_xl.api.frames import show_in_frame
from esg_xl.api.keywords import checked_keywords
from esg_xl.api.scenario_set import ScenarioSet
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
from esg_xl.core.errors import InputError
from esg_xl.core.values import parse_switch
from esg_xl.jobs.analysis.check import ReferenceChoice, check_set
from esg_xl.jobs.analysis.compare import compare_sets
from esg_xl.jobs.analysis.report import write_report
from esg_xl.jobs.analysis.sensitivity import Cases, vary_parameters
from esg_xl.jobs.analysis.stats import StatisticsChoice, set_correlations, set_statistics
from esg_xl.jobs.models import model_kind
from esg_xl.jobs.read import AnySet, open_source
from esg_xl.scenarios.source import ScenarioSource

Months = int | str | Iterable[int]
"""120, a list, or "12,120"."""


@checked_keywords
def stats(
    scenarios: AnySet,
    series: Names | None = None,
    month: Months | None = None,
    *,
    below: Rate | None = None,
) -> pd.DataFrame:
    """Return a set's statistics, with a row for each series and month.

    `below` adds a column for the share of scenarios that are under that value.

    >>> import esg_xl
    >>> s = esg_xl.generate(202512, years=1, scenarios=10)
    >>> float(stats(s, "UST_20y", month=0).loc[("UST_20y", 0), "median"])
    0.0479
    """
    source = _open(scenarios, "scenarios", needs_month_0=False)
    result = set_statistics(source, StatisticsChoice(series, month, below))
    frame = pd.DataFrame.from_dict(_by_month(result.figures), orient="index")
    return show_in_frame(frame.rename_axis(["series", "month"]), result)


@checked_keywords
def correlations(
    scenarios: AnySet,
    *,
    series: Names | None = None,
    month: int | None = None,
    changes: bool = False,
) -> pd.DataFrame:
    """Return the correlations between any series, by default the funds.

    Pooled over all time steps, a fund counts by its return and any other series by its level. At
    one `month`, the values are correlated across scenarios. With `changes`, every series counts by
    its return or change over a step.

    >>> import esg_xl
    >>> s = esg_xl.generate(202512, years=5, scenarios=200)
    >>> bool(correlations(s, series="UST_1y,UST_20y", month=60).loc["UST_1y", "UST_20y"] > 0.5)
    True
    """
    source = _open(scenarios, "scenarios", needs_month_0=False)
    result = set_correlations(source, series, month, changes)
    names = result.correlations.names
    return show_in_frame(pd.DataFrame(result.correlations.matrix(), names, names), result)


@checked_keywords
def check(
    scenarios: AnySet,
    against: AnySet | None = None,
    *,
    start: MonthLike | None = None,
    mrp: Rate | None = None,
) -> pd.DataFrame:
    """Test a set against the calibration criteria, and return a row for each criterion.

    `attrs` has the "verdict" in words, the "counts" of each kind of result, the "reference" that
    gave the rate bounds, and "ok", which says only that none fails.

    >>> import esg_xl
    >>> s = esg_xl.generate(202512, years=1, series="UST_1y,UST_20y")
    >>> counts = check(s).attrs["counts"]
    >>> counts["passed"], counts["against_itself"]
    (0, 4)
    """
    source = _open(scenarios, "scenarios")
    result = check_set(source, ReferenceChoice(_open_if_given(against, "against"), start, mrp))
    return show_in_frame(pd.DataFrame(result.records()), result, result.summary())


@checked_keywords
def compare(
    a: AnySet, b: AnySet, tolerance: float | str | None = None, *, series: Names | None = None
) -> pd.DataFrame:
    """Compare two sets value by value, and return a row for each series.

    `attrs` has "ok", the "verdict", the "tolerance" and any "mismatches" of shape.

    >>> import esg_xl
    >>> s = esg_xl.generate(202512, years=1, scenarios=5)
    >>> _ = s.write("compared")
    >>> compare(s, "compared").attrs["ok"], compare(s, "compared", tolerance=0).attrs["ok"]
    (True, False)
    """
    first = _open(a, "a", needs_month_0=False).only(series)
    second = _open(b, "b", needs_month_0=False).only(series)
    result = compare_sets(first, second, tolerance)
    rows = [asdict(differences) for differences in result.series]
    names = [row.pop("series") for row in rows]
    summary = {
        "ok": result.ok,
        "verdict": result.verdict(),
        "tolerance": result.tolerance,
        "mismatches": list(result.mismatches),
    }
    return show_in_frame(pd.DataFrame(rows, index=names), result, summary)


@checked_keywords
def report(
    scenarios: AnySet,
    out: StrPath,
    *,
    title: str | None = None,
    against: AnySet | None = None,
    full: AnySet | None = None,
    start: MonthLike | None = None,
    mrp: Rate | None = None,
    overwrite: bool = False,
) -> Path:
    """Write an .html or .xlsx report, whose summary lists the warnings.

    `full` is the set that a subset was picked from. `against`, `start` and `mrp` work as they do
    in `check`.

    >>> import esg_xl
    >>> report(esg_xl.generate(202512, years=1, exclusion_test=True), "exclusion.xlsx").name
    'exclusion.xlsx'
    """
    written = write_report(
        _open(scenarios, "scenarios"),
        out,
        title=title,
        reference=ReferenceChoice(_open_if_given(against, "against"), start, mrp),
        full=_open_if_given(full, "full"),
        overwrite=overwrite is not None and parse_switch(overwrite, "overwrite"),
    )
    return written.path


@checked_keywords
def sensitivity(
    vary: Changes | None = None,
    *,
    case: Cases | None = None,
    model: Literal["academy", "fsm"] = "academy",
    series: Names | None = None,
    month: Months | None = None,
    below: Rate | None = None,
    # The inputs of both models
    start: MonthLike | None = None,
    years: int | None = None,
    step: Step | None = None,
    curve: Rates | None = None,
    history: RateFiles | None = None,
    params: Parameters | None = None,
    set: Changes | None = None,
    seed: int | None = None,
    like: StrPath | ScenarioSet | None = None,
    workers: int | None = None,
    # The Academy's alone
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
    rates: RateKind | None = None,
    shift: Shift | None = None,
    equity_shock: Rate | None = None,
    blends: Blends | None = None,
    mrp: Rate | None = None,
    mrp_formula: Formula | None = None,
    rng: Literal["academy", "philox"] | None = None,
    # The Financial Scenario Model's alone
    iterations: int | None = None,
    sampling: Literal["latin", "monte-carlo"] | None = None,
    inflation: Rate | None = None,
    rate_scenario: str | Iterable[Rate] | None = None,
    inflation_scenario: str | Iterable[Rate] | None = None,
    equity_scenario: str
    | Mapping[int, Rate]
    | Mapping[str, Rate]
    | Mapping[int | str, Rate]
    | None = None,
    small_stocks_too: bool = False,
) -> pd.DataFrame:
    """Return the statistics of several cases of changed parameters, on the same random numbers.

    There is a row for each series, month and statistic, and a column for each case. Each value in
    `vary` is a case. Each `case` moves several parameters together, and "base" moves none. From
    `start` on, the arguments are those of `generate` and `fsm.generate`.

    >>> list(sensitivity({"Tau1": ["4%", "5%"]}, years=1, scenarios=10).columns)
    ['Tau1=4%', 'Tau1=5%']
    >>> both = {"kappa_q": 0.8, "sigma_q": 0.08}
    >>> list(sensitivity(case=["base", both], model="fsm", years=1, iterations=10).columns)
    ['base', 'kappa_q=0.8, sigma_q=0.08']
    """
    keywords = {
        "start": start,
        "years": years,
        "step": step,
        "curve": curve,
        "history": history,
        "params": params,
        "set": set,
        "seed": seed,
        "like": like,
        "workers": workers,
        "scenarios": scenarios,
        "subset": subset,
        "subsets_file": subsets_file,
        "pick_at": pick_at,
        "numbers": numbers,
        "exclusion_test": exclusion_test,
        "deterministic": deterministic,
        "new_york": new_york,
        "new_york_floor": new_york_floor,
        "new_york_variant": new_york_variant,
        "rates": rates,
        "shift": shift,
        "equity_shock": equity_shock,
        "blends": blends,
        "mrp": mrp,
        "mrp_formula": mrp_formula,
        "rng": rng,
        "iterations": iterations,
        "sampling": sampling,
        "inflation": inflation,
        "rate_scenario": rate_scenario,
        "inflation_scenario": inflation_scenario,
        "equity_scenario": equity_scenario,
        "small_stocks_too": small_stocks_too,
    }
    # The chosen model's table refuses any keyword that belongs to the other model.
    given = {
        name: value for name, value in keywords.items() if value is not None and value is not False
    }
    inputs = model_kind(model).inputs.from_flags(given)
    result = vary_parameters(inputs, vary, case, StatisticsChoice(series, month, below))
    columns = {label: _by_statistic(figures) for label, figures in result.figures.items()}
    frame = pd.DataFrame(columns).rename_axis(["series", "month", "statistic"])
    return show_in_frame(frame, result)


def _by_month(figures: Statistics) -> dict[tuple[str, int], dict[str, float]]:
    """Return the statistics under (series, month), for a data frame's index."""
    return {
        (name, month): values
        for name, by_month in figures.items()
        for month, values in by_month.items()
    }


def _by_statistic(figures: Statistics) -> dict[tuple[str, int, str], float]:
    """Return each figure under (series, month, statistic), for a data frame's index."""
    return {
        (name, month, statistic): value
        for (name, month), values in _by_month(figures).items()
        for statistic, value in values.items()
    }


def _open(scenarios: AnySet, argument: str, needs_month_0: bool = True) -> ScenarioSource:
    """Open a set. If the value is no kind of set, the error names the argument."""
    if not isinstance(scenarios, str | PathLike | ScenarioSource):
        problem = (
            f"must be a ScenarioSet, or the name of a set's folder or file, not "
            f"{type(scenarios).__name__}."
        )
        raise InputError(argument, problem, code="wrong-type")
    return open_source(scenarios, needs_month_0=needs_month_0)


def _open_if_given(scenarios: AnySet | None, argument: str) -> ScenarioSource | None:
    return None if scenarios is None else _open(scenarios, argument)

"""Read and verify scenario sets on disk."""

from collections.abc import Callable

from esg_xl.api.scenario_set import ScenarioSet
from esg_xl.api.values import Blends, MonthLike, Names, Numbers, RateFiles, RateKind, Step, StrPath
from esg_xl.jobs.conversion.convert import plan_conversion
from esg_xl.jobs.conversion.options import ConvertInputs
from esg_xl.jobs.read import open_source
from esg_xl.jobs.verify import Verification, verify_set


def read(
    path: StrPath,
    series: Names | None = None,
    *,
    numbers: Numbers | None = None,
    numbers_from: StrPath | None = None,
    step: Step | None = None,
    suffix: str | None = None,
    rates: RateKind | None = None,
    growth_factors: bool = False,
    start: MonthLike | None = None,
    years: int | None = None,
    blends: Blends | None = None,
    history: RateFiles | None = None,
) -> ScenarioSet:
    """Load a set from a folder or file. `series` and `numbers` choose a part of it.

    `series="academy"`, `numbers_from`, `years`, `blends` and `history` work as in `convert`.
    `suffix` chooses among several sets in one folder. The other keywords are for files with no
    manifest: the time `step`, whether the `rates` are "bond" or "spot", whether the funds hold
    monthly `growth_factors`, and the `start`. Look at the set's `warnings`.

    >>> import esg_xl
    >>> files = esg_xl.generate(202512, years=1, scenarios=5).write("base")
    >>> esg_xl.read("base", series="US", numbers="2-3")["US"].shape
    (2, 13)
    """
    source = open_source(
        path,
        step=step,
        suffix=suffix,
        rates=rates,
        growth_factors=growth_factors,
        needs_month_0=False,
    )
    inputs = ConvertInputs(
        series=series,
        numbers=numbers,
        numbers_from=numbers_from,
        years=years,
        blends=blends,
        start=start,
        history=history,
    )
    return ScenarioSet.holding(plan_conversion(source, inputs).scenarios().load())


def verify(
    folder: StrPath,
    *,
    suffix: str | None = None,
    regenerate: bool = False,
    out: StrPath | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """Compare each file's SHA-256 with the manifest's. The result is true if nothing is wrong.

    `regenerate` also makes the set again from the manifest alone, which catches a file and its
    hash edited together. The new set is kept if `out` names a folder for it. The result lists
    the `problems`, and the `corrections` that touch a set made by an earlier release. Given a
    batch's folder, it verifies each set there, and `sets` names them.

    >>> import esg_xl
    >>> files = esg_xl.generate(202512, years=1, scenarios=5).write("base")
    >>> esg_xl.verify("base", regenerate=True).problems
    ()
    """
    return verify_set(
        folder, suffix=suffix, regenerate=regenerate, out=out, workers=workers, progress=progress
    )

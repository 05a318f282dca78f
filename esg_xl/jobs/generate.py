"""The Python door to the Academy generator."""

from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from esg_xl.core.errors import InputError, suggestion
from esg_xl.core.parallel import worker_count
from esg_xl.core.scenarios import ScenarioSet
from esg_xl.jobs.academy_inputs import AcademyInputs, academy_source


def generate(
    start: object = None, *, series: str | Sequence[str] | None = None, **flags: Any
) -> ScenarioSet:
    """Academy scenarios in memory; `series` keeps only those named.

    The keywords are the flags of `esg-xl generate`: years, scenarios, subset, subsets_file,
    numbers, exclusion_test, deterministic, new_york, new_york_floor, new_york_variant, step, rates,
    curve, mrp, mrp_formula, history, params, set, rng, seed and workers. The flags that shape the
    files belong to `ScenarioSet.write`.

    >>> s = generate(202512, years=1, scenarios=2, set={"Beta1": 0.006})
    >>> s["UST_20y"].shape
    (2, 13)
    """
    known = [field.name for field in fields(AcademyInputs)]
    for name in flags.keys() - known:
        raise InputError(
            name,
            f"is not an input of generate.{suggestion(name, known)} "
            "The folder, files, digits and suffix go to the set's write().",
        )
    inputs = AcademyInputs(start=start, **flags)
    return academy_source(inputs).only(series).load(workers=worker_count(inputs.workers))

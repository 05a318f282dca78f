"""The inputs of an Academy run as a user gives them, unchecked."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from esg_xl.core.values import StrPath
from esg_xl.jobs.like import BaseSet
from esg_xl.jobs.parameters import Changes


class SuppliedSubsets(NamedTuple):
    place: str
    lists: Mapping[int, tuple[int, ...]]


@dataclass(frozen=True, kw_only=True)
class AcademyInputs:
    """The flags of `esg-xl generate` that shape the numbers. None or False: not given."""

    start: object = None
    years: object = None
    scenarios: object = None
    subset: object = None
    subsets_file: StrPath | SuppliedSubsets | None = None
    pick_at: object = None
    numbers: object = None
    exclusion_test: bool = False
    deterministic: bool = False
    new_york: bool = False
    new_york_floor: object = None
    new_york_variant: object = None
    step: object = None
    rates: object = None
    curve: object = None
    shift: object = None
    mrp: object = None
    mrp_formula: object = None
    history: object = None
    params: StrPath | Mapping[str, object] | None = None
    set: Changes | None = None
    rng: object = None
    seed: object = None
    like: StrPath | BaseSet | None = None
    series: object = None
    workers: object = None

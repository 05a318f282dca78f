"""The table of options of the Academy's generator."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.core.values import StrPath, UserValue
from esg_xl.jobs.options import BLENDS_HELP, Kept, ModelInputs, ValueForm, option, switch

if TYPE_CHECKING:
    from esg_xl.files.imports.blends import AnyBlends


@dataclass(frozen=True)
class SuppliedSubsets:
    """Lists of scenario numbers that the user supplies, from a file or a workbook's tab."""

    place: str
    """Where the lists came from, for messages."""
    lists: Mapping[int, tuple[int, ...]]
    """Each list under its size."""


@dataclass(frozen=True, kw_only=True)
class AcademyInputs(ModelInputs):
    """The inputs of `esg-xl generate` that shape the numbers, as the user gave them."""

    model = "academy"
    subject = "the academy model"

    scenarios: UserValue = option(
        ValueForm.WHOLE, "N", "The first N. Default: 10,000.", kept=Kept.BY_RULE
    )
    subset: UserValue = option(
        ValueForm.WHOLE, "SIZE", "A picked subset: 1000, 500, 200 or 50.", kept=Kept.BY_RULE
    )
    subsets_file: StrPath | SuppliedSubsets | None = option(
        ValueForm.FILE, "FILE", "Take the subset from a saved list.", kept=Kept.BY_RULE
    )
    pick_at: UserValue = option(
        ValueForm.MONTH,
        "MONTH",
        "Rank the subset at this month, as the Academy ranked its lists.",
        kept=Kept.BY_RULE,
    )
    numbers: UserValue = option(
        ValueForm.LIST, "LIST", "These scenarios, like 1,5,20-29.", kept=Kept.BY_RULE
    )
    exclusion_test: UserValue = switch("The 16 exclusion test scenarios.", kept=Kept.BY_RULE)
    deterministic: UserValue = switch("Exclusion test scenario 12 alone.", kept=Kept.BY_RULE)
    new_york: UserValue = switch("The seven of New York Regulation 126.", kept=Kept.BY_RULE)
    new_york_floor: UserValue = option(
        ValueForm.CHOICE,
        "FLOOR",
        "parallel (default) or proportionate.",
        choices=("parallel", "proportionate"),
        kept=Kept.BY_RULE,
    )
    new_york_variant: UserValue = option(
        ValueForm.CHOICE,
        "NAME",
        "original (default) or 2025.",
        choices=("original", "2025"),
        kept=Kept.BY_RULE,
    )
    rates: UserValue = option(
        ValueForm.CHOICE, "KIND", "bond (default) or spot.", choices=("bond", "spot")
    )
    shift: UserValue = option(
        ValueForm.SHIFT,
        "AMOUNT",
        "Add to the starting curve: 100bp, or 1y=50bp,20y=-0.25%.",
        kept=Kept.BY_RULE,
    )
    equity_shock: UserValue = option(
        ValueForm.RATE, "RATE", "Move the four equity funds at once by this much, like -20%."
    )
    blends: "AnyBlends | None" = option(ValueForm.FILE, "FILE", BLENDS_HELP, kept=Kept.BY_RULE)
    mrp: UserValue = option(
        ValueForm.RATE, "RATE", "Override the mean reversion point, like 5.5%.", kept=Kept.BY_RULE
    )
    mrp_formula: UserValue = option(
        ValueForm.CHOICE,
        "NAME",
        "naic (default) or academy.",
        choices=("naic", "academy"),
        kept=Kept.BY_RULE,
    )
    rng: UserValue = option(
        ValueForm.CHOICE,
        "NAME",
        "academy (default) or philox.",
        choices=("academy", "philox"),
        kept=Kept.BY_RULE,
    )


ACADEMY_DEFAULTS = AcademyInputs(
    years=ACADEMY_YEARS,
    step="monthly",
    rates="bond",
    mrp_formula="naic",
    rng="academy",
    equity_shock=0,
)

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
        ValueForm.WHOLE, "N", "Generate the first N scenarios. Default: 10,000.", kept=Kept.BY_RULE
    )
    subset: UserValue = option(
        ValueForm.WHOLE,
        "SIZE",
        "Generate a representative subset of 1000, 500, 200 or 50 scenarios.",
        kept=Kept.BY_RULE,
    )
    subsets_file: StrPath | SuppliedSubsets | None = option(
        ValueForm.FILE,
        "FILE",
        "Take the subset's scenario numbers from a subsets file.",
        kept=Kept.BY_RULE,
    )
    pick_at: UserValue = option(
        ValueForm.MONTH,
        "MONTH",
        "Pick the subset on this month's curve and mean reversion point, as the Academy picked "
        "its own lists.",
        kept=Kept.BY_RULE,
    )
    numbers: UserValue = option(
        ValueForm.LIST, "LIST", "Generate only these scenarios, like 1,5,20-29.", kept=Kept.BY_RULE
    )
    exclusion_test: UserValue = switch(
        "Generate the 16 scenarios of the exclusion test.", kept=Kept.BY_RULE
    )
    deterministic: UserValue = switch(
        "Generate only the deterministic scenario, which is exclusion scenario 12.",
        kept=Kept.BY_RULE,
    )
    new_york: UserValue = switch(
        "Generate the seven scenarios of New York Regulation 126.", kept=Kept.BY_RULE
    )
    new_york_floor: UserValue = option(
        ValueForm.CHOICE,
        "FLOOR",
        "The floor for --new-york: parallel (the default) or proportionate.",
        choices=("parallel", "proportionate"),
        kept=Kept.BY_RULE,
    )
    new_york_variant: UserValue = option(
        ValueForm.CHOICE,
        "NAME",
        "The rules for --new-york: original (the default), or 2025 for the state's 2025 letter.",
        choices=("original", "2025"),
        kept=Kept.BY_RULE,
    )
    rates: UserValue = option(
        ValueForm.CHOICE,
        "KIND",
        "Write bond (par) yields, which is the default, or spot rates.",
        choices=("bond", "spot"),
    )
    shift: UserValue = option(
        ValueForm.SHIFT,
        "AMOUNT",
        "Add this to the starting curve, like 100bp or 1y=50bp,20y=-0.25%.",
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
        "The formula for the mean reversion point: naic (the default) or academy.",
        choices=("naic", "academy"),
        kept=Kept.BY_RULE,
    )
    rng: UserValue = option(
        ValueForm.CHOICE,
        "NAME",
        "The random numbers: academy (the default), or philox for more than 10,000 scenarios.",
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

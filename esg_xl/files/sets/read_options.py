"""What a user may state about a set's files, and a warning of each statement that goes unused."""

from collections.abc import Sequence
from dataclasses import dataclass

from esg_xl.core.months import STEPS
from esg_xl.core.notices import Notice, warning
from esg_xl.core.wording import counted
from esg_xl.scenarios.series import is_treasury
from esg_xl.scenarios.set_info import SetInfo


@dataclass(frozen=True)
class ReadOptions:
    """The facts that files with no manifest may not show, as the user states them."""

    step: str | None = None
    """The time step, such as "annual"."""
    suffix: str | None = None
    """The suffix of the set to read, in a folder that holds several."""
    rates: str | None = None
    """Whether the Treasury rates are "bond" (par) yields or "spot" rates."""
    growth_factors: bool = False
    """True if the funds hold each step's growth factor, and not cumulative wealth."""

    def contradicts_step(self, months: Sequence[int]) -> bool:
        """Return whether the user states another time step than these months have."""
        if self.step is None or len(months) < 2:
            return False
        return STEPS[self.step] != months[1] - months[0]

    def unused(
        self, info: SetInfo, overruled_by: str, uses_growth_factors: bool = False
    ) -> list[Notice]:
        """Return a warning for each statement that the set does not use.

        `overruled_by` names what says otherwise, such as "its manifest".
        """
        reasons = {}
        if self.contradicts_step(info.months):
            step = counted(info.months[1] - info.months[0], "month")
            reasons["time step"] = f"{overruled_by} says that the times are {step} apart"
        if self.rates is not None:
            if not any(map(is_treasury, info.names)):
                reasons["kind of rate"] = "the set holds no Treasury rates"
            elif self.rates != info.rates:
                reasons["kind of rate"] = f"{overruled_by} says that they are {info.rates} rates"
        if self.growth_factors and not uses_growth_factors:
            if info.funds:
                reasons["choice of growth factors"] = f"{overruled_by} says what the funds hold"
            else:
                reasons["choice of growth factors"] = "the set holds no fund"
        return [
            warning(
                "input-not-used",
                f"The {fact} that you gave is not used for {info.read_from}, because {reason}.",
            )
            for fact, reason in reasons.items()
        ]

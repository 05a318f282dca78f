"""The typed record of a run: what the settings of both models have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar

from esg_xl.core.json_types import JsonObject
from esg_xl.core.months import Month, describe_months
from esg_xl.core.notices import Notice, note
from esg_xl.core.parameters import Values
from esg_xl.scenarios.blends import Blend
from esg_xl.treasury.curves import Curve


@dataclass(frozen=True, kw_only=True)
class RunSettings(ABC):
    """The checked inputs of one run. They are enough to make its scenarios again.

    A manifest stores them, under "settings". Each model adds its own in a subclass.
    """

    model: ClassVar[str]
    """The model's name, as a manifest stores it."""

    start: Month | None
    years: int
    step: str
    seed: int | None
    """None if the run uses the Academy's fixed seeds."""
    parameters: Values
    """Every parameter of the model, whether it was changed or not."""
    blends: tuple[Blend, ...] = ()
    """The user's own funds, which are generated after the model's."""

    @property
    def months(self) -> int:
        """The length of the projection in months."""
        return 12 * self.years

    @property
    def par_curve(self) -> Curve | None:
        """The Treasury par yields that the run starts from, if the model starts from those."""
        return None

    @property
    def mrp(self) -> float | None:
        """The mean reversion point, if the run has one."""
        return None

    @property
    def fixed_paths(self) -> str | None:
        """Which fixed scenarios these are: "exclusion" or "new-york". None for a random sample."""
        return None

    @property
    def has_current_rules(self) -> bool:
        """Whether the run follows today's equations, and not ones that were since corrected."""
        return True

    @property
    @abstractmethod
    def random_numbers(self) -> str:
        """The name of the method that draws the random numbers, such as "philox" or "latin"."""

    @abstractmethod
    def to_json(self) -> JsonObject:
        """Return the settings as a manifest stores them."""


def month_not_ended_departure(months: Iterable[Month]) -> Notice:
    """Return the departure of a run from rates that the user typed for months still to come."""
    text = (
        f"The rates of {describe_months(months)} are the user's own. They were typed before the "
        "month had ended, so they are not Treasury's month-end rates."
    )
    return note("month-not-ended", text)

"""The checked inputs of one run: all that the model needs, and all that a manifest stores."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, STEPS, Month, parse_month
from esg_xl.core.parameters import Values
from esg_xl.core.values import parse_choice, parse_whole
from esg_xl.models.fsm.parameters import PARAMETERS, SHOCKS
from esg_xl.models.fsm.sampling import MOST_LATIN_DRAWS, MOST_LATIN_PATHS, SAMPLINGS
from esg_xl.models.fsm.user_scenarios import UserScenarios
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.numbering import MOST_SCENARIOS

MODEL = "fsm"
# Keys of a run's origins: the yields that were fitted, and whether they are not the history's.
MARKET_YIELDS, OWN_CURVE = "treasury_yields", "own_curve"


@dataclass(frozen=True)
class FsmSettings:
    iterations: int
    years: int
    step: str
    sampling: str
    seed: int
    start: Month | None
    scenarios: UserScenarios
    parameters: Values
    origins: Mapping[str, Any]
    """The curve that r0 and l0 were fitted to, if any. For the record only."""

    @property
    def months(self) -> int:
        return 12 * self.years

    @property
    def market_yields(self) -> Mapping[str, float]:
        """Treasury's continuous zero yields by maturity; empty if nothing was fitted."""
        return dict(self.origins.get(MARKET_YIELDS, {}))

    def to_json(self) -> dict[str, Any]:
        stored = vars(self) | {"start": self.start and str(self.start)} | self.scenarios.to_json()
        del stored["scenarios"]
        return stored

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "FsmSettings":
        """From a manifest, or from a user's inputs under the same names."""
        years = parse_whole(stored["years"], "years", 1, MOST_YEARS)
        iterations = parse_whole(stored["iterations"], "iterations", 1, MOST_SCENARIOS)
        sampling = parse_choice(stored["sampling"], "sampling", SAMPLINGS)
        most = min(MOST_LATIN_PATHS, MOST_LATIN_DRAWS // (len(SHOCKS) * (12 * years + 1)))
        if sampling == "latin" and iterations > most:
            raise InputError(
                "iterations",
                f"a Latin hypercube holds all its draws in memory, so at most {most:,} paths of "
                f"{years} years. Ask for fewer, or choose monte-carlo sampling.",
            )
        return cls(
            iterations=iterations,
            years=years,
            step=parse_choice(stored["step"], "step", STEPS),
            sampling=sampling,
            seed=parse_whole(stored["seed"], "seed", 0, HIGHEST_SEED),
            start=None if stored["start"] is None else parse_month(stored["start"]),
            scenarios=UserScenarios.parse(stored, years),
            parameters=PARAMETERS.complete(PARAMETERS.parse(stored["parameters"].items())),
            origins=stored["origins"],
        )

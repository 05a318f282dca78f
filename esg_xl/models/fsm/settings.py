"""The checked inputs of a Financial Scenario Model run, which a manifest stores."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject, StoredJson
from esg_xl.core.months import MOST_YEARS, STEPS, parse_month
from esg_xl.core.parameters import Values
from esg_xl.core.values import UserValue, parse_choice, parse_whole
from esg_xl.models.fsm.parameters import PARAMETERS, SHOCKS
from esg_xl.models.fsm.sampling import MOST_LATIN_DRAWS, MOST_LATIN_PATHS, SAMPLINGS
from esg_xl.models.fsm.user_scenarios import UserScenarios
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.numbering import MOST_SCENARIOS
from esg_xl.scenarios.run_settings import RunSettings

MODEL = "fsm"


@dataclass(frozen=True)
class FsmOrigins:
    """The curve that the starting rates r0 and l0 were fitted to. It changes no number."""

    market_yields: Mapping[str, float] = field(default_factory=dict)
    """Treasury's continuous zero yields by maturity. Empty if nothing was fitted."""
    is_own_curve: bool = False
    """Whether the user typed a curve that is not the history's for the start month."""
    is_month_not_ended: bool = False
    """Whether the curve is from the user's history, for a month that had not ended."""

    def to_json(self) -> JsonObject:
        """Return the record as a manifest stores it."""
        stored: dict[str, Json] = {}
        if self.market_yields:
            stored["treasury_yields"] = self.market_yields
        if self.is_own_curve:
            stored["own_curve"] = True
        if self.is_month_not_ended:
            stored["month_not_ended"] = True
        return stored

    @classmethod
    def from_json(cls, stored: StoredJson) -> "FsmOrigins":
        """Read the record from a manifest."""
        yields = stored.optional_section("treasury_yields")
        return cls(
            market_yields={maturity: yields.number(maturity) for maturity in yields.entries},
            is_own_curve=bool(stored.optional("own_curve", bool)),
            is_month_not_ended=bool(stored.optional("month_not_ended", bool)),
        )


@dataclass(frozen=True, kw_only=True)
class FsmSettings(RunSettings):
    """The checked inputs of one run of the Financial Scenario Model."""

    model = MODEL

    iterations: int
    sampling: str
    seed: int
    scenarios: UserScenarios
    """The paths that the user fixed for rates, inflation or equities."""
    origins: FsmOrigins

    @property
    def random_numbers(self) -> str:
        return self.sampling

    @property
    def market_yields(self) -> Mapping[str, float]:
        """Treasury's continuous zero yields by maturity. Empty if nothing was fitted."""
        return self.origins.market_yields

    def to_json(self) -> JsonObject:
        return {
            "iterations": self.iterations,
            "years": self.years,
            "step": self.step,
            "sampling": self.sampling,
            "seed": self.seed,
            "start": None if self.start is None else str(self.start),
            "parameters": self.parameters,
            "origins": self.origins.to_json(),
            **self.scenarios.to_json(),
        }

    @classmethod
    def from_json(cls, stored: StoredJson) -> "FsmSettings":
        """Read a manifest's settings, and check them as a user's input: anyone can edit them."""
        parameters = PARAMETERS.parse(stored.section("parameters").entries.items())
        origins = FsmOrigins.from_json(stored.section("origins"))
        return cls.parse(stored.entries, parameters, origins)

    @classmethod
    def parse(
        cls, inputs: Mapping[str, UserValue], parameters: Values, origins: FsmOrigins
    ) -> "FsmSettings":
        """Check the inputs of a user or a manifest. Both have them under the flags' names."""
        years = parse_whole(inputs["years"], "years", 1, MOST_YEARS)
        iterations = parse_whole(inputs["iterations"], "iterations", 1, MOST_SCENARIOS)
        sampling = parse_choice(inputs["sampling"], "sampling", SAMPLINGS)
        if sampling == "latin":
            _check_hypercube_fits(iterations, years)
        return cls(
            iterations=iterations,
            years=years,
            step=parse_choice(inputs["step"], "step", STEPS),
            sampling=sampling,
            seed=parse_whole(inputs["seed"], "seed", 0, HIGHEST_SEED),
            start=None if inputs["start"] is None else parse_month(inputs["start"]),
            scenarios=UserScenarios.parse(inputs, years),
            parameters=PARAMETERS.complete(parameters),
            origins=origins,
        )


def _check_hypercube_fits(iterations: int, years: int) -> None:
    draws_per_path = len(SHOCKS) * (12 * years + 1)
    most = min(MOST_LATIN_PATHS, MOST_LATIN_DRAWS // draws_per_path)
    if iterations > most:
        raise InputError(
            "iterations",
            "a Latin hypercube holds all its random numbers in memory, so it allows at most "
            f"{most:,} paths of {years} years. Ask for fewer paths, or choose monte-carlo "
            "sampling.",
            code="too-many-paths",
        )

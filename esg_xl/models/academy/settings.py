"""The checked inputs of an Academy run: all that the generator needs, and a manifest stores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from esg_xl.core.json_types import Json, JsonObject, StoredJson
from esg_xl.core.months import MOST_YEARS, STEPS, Month, parse_month
from esg_xl.core.values import UserValue, parse_choice, parse_rate, parse_whole
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS
from esg_xl.models.academy.origins import Origins, curve_to_json
from esg_xl.models.academy.parameters import PARAMETERS, RATE_FIELDS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.models.academy.uniforms import GENERATORS
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.blends import Blend, blends_from_json, blends_to_json
from esg_xl.scenarios.new_york import FLOORS, NEW_YORK_SCENARIOS, VARIANTS
from esg_xl.scenarios.numbering import (
    FULL_SET,
    MOST_SCENARIOS,
    describe_numbers,
    parse_numbers,
    parse_subset_size,
)
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.series import FUNDS
from esg_xl.treasury.curves import LABELS, Curve, parse_curve
from esg_xl.treasury.shifts import shifted

MODEL = "academy"
RATE_KINDS = ("bond", "spot")

# The kinds of run.
STOCHASTIC = "stochastic"
EXCLUSION = "exclusion"
NEW_YORK = "new-york"
KINDS = (STOCHASTIC, EXCLUSION, NEW_YORK)

RULES_SINCE = "0.2.0"
"""The release whose equations and picker are today's."""
FIRST_RULES = "0.1.0"
"""The release whose rules apply to stored settings that name none."""


@dataclass(frozen=True)
class RankingInputs:
    """The inputs that the ranking of the 10,000 scenarios depends on. Subsets come from it."""

    curve: Curve
    years: int
    parameters: tuple[tuple[str, float], ...]
    """The name and value of each parameter of the rate process."""
    seed: int | None

    @classmethod
    def of(
        cls, curve: Curve, years: int, parameters: Mapping[str, float], seed: int | None
    ) -> "RankingInputs":
        """Keep only what affects the ranking, so that runs that rank alike compare as equal."""
        rate_parameters = tuple((name, parameters[name]) for name in RATE_FIELDS)
        return cls(curve, min(years, HORIZON // 12), rate_parameters, seed)

    def to_json(self) -> JsonObject:
        """Return these inputs as a manifest stores them."""
        return {
            "curve": curve_to_json(self.curve),
            "years": self.years,
            "parameters": dict(self.parameters),
            "seed": self.seed,
        }

    @classmethod
    def from_json(cls, stored: StoredJson) -> "RankingInputs":
        """Read and check these inputs from a manifest."""
        parameters = PARAMETERS.parse(stored.section("parameters").entries.items())
        return cls.of(
            curve=parse_curve(stored["curve"]),
            years=parse_whole(stored["years"], "years", 1, MOST_YEARS),
            parameters=PARAMETERS.complete(parameters),
            seed=None if stored["seed"] is None else _parse_seed(stored["seed"]),
        )


@dataclass(frozen=True)
class NewYorkRules:
    """The choices of a run of the New York seven."""

    floor: str
    variant: str


@dataclass(frozen=True, kw_only=True)
class AcademySettings(RunSettings):
    """The checked inputs of one run of the Academy's generator."""

    model = MODEL

    start: Month
    rates: str
    """Whether the Treasury series are "bond" (par) yields or "spot" rates."""
    curve: Curve
    """The starting par yields, with any shift already added."""
    kind: str
    """One of KINDS."""
    numbers: Sequence[int]
    rng: str
    new_york: NewYorkRules | None = None
    subset: int | None = None
    """The size of the subset, if the scenarios are one of the standard subsets."""
    ranked_on: RankingInputs | None = None
    """What subsets are picked on, if that is not these settings."""
    equity_shock: float = 0.0
    """The instant change in the four equity funds, such as -0.2. It is part of month 1."""
    rules: str = RULES_SINCE
    """The release whose equations apply."""
    origins: Origins = field(default_factory=Origins)

    @property
    def par_curve(self) -> Curve:
        return self.curve

    @property
    def mrp(self) -> float | None:
        """The mean reversion point. The New York seven have none."""
        return self.parameters.get("Tau1")

    @property
    def fixed_paths(self) -> str | None:
        return None if self.kind == STOCHASTIC else self.kind

    @property
    def has_current_rules(self) -> bool:
        return self.rules == RULES_SINCE

    @property
    def random_numbers(self) -> str:
        return self.rng

    @property
    def ranking(self) -> RankingInputs:
        """What this run's subsets are picked on."""
        return self.ranked_on or RankingInputs.of(
            self.curve, self.years, self.parameters, self.seed
        )

    @property
    def shift(self) -> Curve | None:
        """The amounts that were added to the starting curve, if it was shifted."""
        recorded = self.origins.shift
        # Someone may have edited the manifest, so the record counts only if it gives the curve.
        if recorded is not None and shifted(recorded.before, recorded.by) == self.curve:
            return recorded.by
        return None

    @property
    def unshifted_curve(self) -> Curve:
        """The starting curve before any shift."""
        if self.origins.shift is None or self.shift is None:
            return self.curve
        return self.origins.shift.before

    def to_json(self) -> JsonObject:
        new_york = None
        if self.new_york is not None:
            new_york = {"floor": self.new_york.floor, "variant": self.new_york.variant}
        return {
            "rules": self.rules,
            "start": str(self.start),
            "years": self.years,
            "step": self.step,
            "rates": self.rates,
            "kind": self.kind,
            "numbers": describe_numbers(self.numbers),
            "subset": self.subset,
            "rng": self.rng,
            "seed": self.seed,
            "new_york": new_york,
            "curve": curve_to_json(self.curve),
            "mrp": self.mrp,
            "equity_shock": self.equity_shock,
            "blends": blends_to_json(self.blends),
            "origins": self.origins.to_json(self.start),
            "parameters": self.parameters,
            "ranked_on": None if self.ranked_on is None else self.ranked_on.to_json(),
        }

    @classmethod
    def from_json(cls, stored: StoredJson) -> "AcademySettings":
        """Read a manifest's settings, and check them as a user's input: anyone can edit them."""
        kind = parse_choice(stored["kind"], "kind", KINDS)
        rng = parse_choice(stored["rng"], "rng", GENERATORS)
        parameters = PARAMETERS.parse(stored.section("parameters").entries.items())
        new_york = None
        if kind == NEW_YORK:
            choices = stored.section("new_york")
            new_york = NewYorkRules(
                floor=parse_choice(choices["floor"], "floor", FLOORS),
                variant=parse_choice(choices["variant"], "variant", VARIANTS),
            )
        else:
            parameters = PARAMETERS.complete(parameters)
        ranked_on = None
        if stored.has("ranked_on"):
            ranked_on = RankingInputs.from_json(stored.section("ranked_on"))
        rules = stored.optional("rules", str) or FIRST_RULES
        return cls(
            start=parse_month(stored["start"]),
            years=parse_whole(stored["years"], "years", 1, MOST_YEARS),
            step=parse_choice(stored["step"], "step", STEPS),
            rates=parse_choice(stored["rates"], "rates", RATE_KINDS),
            curve=parse_curve([stored.section("curve")[label] for label in LABELS]),
            parameters=parameters,
            kind=kind,
            numbers=parse_numbers(stored["numbers"], highest=most_scenarios(kind, rng)),
            rng=rng,
            seed=_parse_seed(stored["seed"]) if rng == "philox" else None,
            new_york=new_york,
            subset=parse_subset_size(stored["subset"]) if stored.has("subset") else None,
            ranked_on=ranked_on,
            equity_shock=parse_equity_shock(stored.entries.get("equity_shock", 0)),
            blends=_stored_blends(stored),
            rules=parse_choice(rules, "rules", (FIRST_RULES, RULES_SINCE)),
            origins=Origins.from_json(stored.section("origins")),
        )


def most_scenarios(kind: str, rng: str) -> int:
    """Return the highest scenario number that a kind of run has on these random numbers."""
    if kind == EXCLUSION:
        return EXCLUSION_SCENARIOS
    if kind == NEW_YORK:
        return NEW_YORK_SCENARIOS
    return FULL_SET if rng == "academy" else MOST_SCENARIOS


def parse_equity_shock(shock: UserValue) -> float:
    """Return an equity shock as a decimal. A fall of 100% would leave nothing to project."""
    return parse_rate(shock, "equity_shock", -0.99, 0.99)


def _stored_blends(stored: StoredJson) -> tuple[Blend, ...]:
    blends = blends_from_json(stored.optional_section("blends").entries)
    for blend in blends:
        if blend.name in FUNDS or not blend.weights.keys() <= set(FUNDS):
            raise ValueError(f"{blend.name} is not a blend of the nine funds")
    return blends


def _parse_seed(seed: Json) -> int:
    return parse_whole(seed, "seed", 0, HIGHEST_SEED)

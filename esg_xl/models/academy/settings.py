"""The checked inputs of one run: all that the generator needs, and all that a manifest stores."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from esg_xl.core.months import MOST_YEARS, STEPS, Month, parse_month
from esg_xl.core.parameters import Values
from esg_xl.core.values import parse_choice, parse_whole
from esg_xl.models.academy.exclusion import EXCLUSION_SCENARIOS
from esg_xl.models.academy.parameters import PARAMETERS, RATE_FIELDS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.models.academy.uniforms import GENERATORS
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.new_york import FLOORS, NEW_YORK_SCENARIOS, VARIANTS
from esg_xl.scenarios.numbering import (
    FULL_SET,
    MOST_SCENARIOS,
    SUBSET_SIZES,
    describe_numbers,
    parse_numbers,
)
from esg_xl.treasury.curves import LABELS, Curve, parse_curve

MODEL = "academy"
RATE_KINDS = ("bond", "spot")
KINDS = ("stochastic", "exclusion", "new-york")


# The release whose equations and picker are today's. AcademySettings that name none are 0.1.0's.
RULES_SINCE = "0.2.0"


@dataclass(frozen=True)
class RankedOn:
    """All that the ranking of the 10,000 depends on."""

    curve: Curve
    years: int
    parameters: tuple[tuple[str, float], ...]
    seed: int | None

    @classmethod
    def of(
        cls, curve: Curve, years: int, parameters: Mapping[str, float], seed: int | None
    ) -> "RankedOn":
        rates = tuple((name, parameters[name]) for name in RATE_FIELDS)
        return cls(curve, min(years, HORIZON // 12), rates, seed)

    def to_json(self) -> dict[str, Any]:
        curve = dict(zip(LABELS, self.curve, strict=True))
        return vars(self) | {"curve": curve, "parameters": dict(self.parameters)}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "RankedOn":
        return cls.of(
            parse_curve(stored["curve"]),
            parse_whole(stored["years"], "years", 1, MOST_YEARS),
            PARAMETERS.complete(PARAMETERS.parse(stored["parameters"].items())),
            None
            if stored["seed"] is None
            else parse_whole(stored["seed"], "seed", 0, HIGHEST_SEED),
        )


@dataclass(frozen=True)
class AcademySettings:
    start: Month
    years: int
    step: str
    rates: str
    curve: Curve
    parameters: Values
    """Every parameter, Tau1 included."""
    kind: str
    numbers: Sequence[int]
    rng: str
    seed: int | None
    new_york: tuple[str, str] | None
    """The floor and the variant."""
    origins: Mapping[str, Any]
    """Where the curve, the mean reversion point and the numbers came from. For the record only."""
    subset: int | None = None
    """The size, if the scenarios are one of the standard subsets."""
    ranked_on: RankedOn | None = None
    """What the subsets are picked on, if not on these settings."""
    rules: str = RULES_SINCE

    @property
    def ranking(self) -> RankedOn:
        return self.ranked_on or RankedOn.of(self.curve, self.years, self.parameters, self.seed)

    @property
    def months(self) -> int:
        return 12 * self.years

    @property
    def mrp(self) -> float | None:
        """None for the New York seven, which use no parameters."""
        return self.parameters.get("Tau1")

    def to_json(self) -> dict[str, Any]:
        new_york = self.new_york and {"floor": self.new_york[0], "variant": self.new_york[1]}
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
            "curve": dict(zip(LABELS, self.curve, strict=True)),
            "mrp": self.mrp,
            "origins": dict(self.origins),
            "parameters": self.parameters,
            "ranked_on": self.ranked_on and self.ranked_on.to_json(),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "AcademySettings":
        """Checked as a user's input is: a manifest is a text file that anyone can edit."""
        kind = parse_choice(stored["kind"], "kind", KINDS)
        rng = parse_choice(stored["rng"], "rng", GENERATORS)
        parameters = PARAMETERS.parse(stored["parameters"].items())
        subset, ranked_on = stored.get("subset"), stored.get("ranked_on")
        new_york = None
        if kind == "new-york":
            floor, variant = stored["new_york"]["floor"], stored["new_york"]["variant"]
            new_york = (
                parse_choice(floor, "floor", FLOORS),
                parse_choice(variant, "variant", VARIANTS),
            )
        return cls(
            start=parse_month(stored["start"]),
            years=parse_whole(stored["years"], "years", 1, MOST_YEARS),
            step=parse_choice(stored["step"], "step", STEPS),
            rates=parse_choice(stored["rates"], "rates", RATE_KINDS),
            curve=parse_curve([stored["curve"][label] for label in LABELS]),
            parameters=parameters if new_york else PARAMETERS.complete(parameters),
            kind=kind,
            numbers=parse_numbers(stored["numbers"], highest=most_scenarios(kind, rng)),
            rng=rng,
            seed=parse_whole(stored["seed"], "seed", 0, HIGHEST_SEED) if rng == "philox" else None,
            new_york=new_york,
            origins=stored["origins"],
            subset=subset and int(parse_choice(subset, "subset", map(str, SUBSET_SIZES))),
            ranked_on=ranked_on and RankedOn.from_json(ranked_on),
            rules=parse_choice(stored.get("rules", "0.1.0"), "rules", ("0.1.0", RULES_SINCE)),
        )


def most_scenarios(kind: str, rng: str) -> int:
    fixed = {"exclusion": EXCLUSION_SCENARIOS, "new-york": NEW_YORK_SCENARIOS}
    return fixed.get(kind, FULL_SET if rng == "academy" else MOST_SCENARIOS)

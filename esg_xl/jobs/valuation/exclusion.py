"""The stochastic exclusion ratio test of VM-20, from the reserves of its 16 scenarios."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from esg_xl.analysis.amounts import parse_limit
from esg_xl.analysis.reserves import (
    BASELINE,
    DEFAULT_LIMIT,
    TEST_SCENARIOS,
    ExclusionRatio,
    exclusion_ratio,
)
from esg_xl.core.errors import InputError
from esg_xl.core.money import parse_money
from esg_xl.core.tables import Table, figure
from esg_xl.core.values import percent
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import describe_numbers


@dataclass(frozen=True)
class ExclusionTest:
    found: ExclusionRatio
    benefits: float
    limit: float
    warnings: Sequence[str]

    def to_json(self) -> dict[str, Any]:
        given = {"benefits": self.benefits, "limit": self.limit, "warnings": list(self.warnings)}
        return asdict(self.found) | given

    def table(self) -> Table:
        amounts = {
            f"a: the reserve of scenario {BASELINE}": self.found.baseline,
            f"b: the largest of the others, scenario {self.found.scenario}": self.found.largest,
            f"c: the present value of benefits in scenario {BASELINE}": self.benefits,
        }
        rows = [[label, figure(amount, "money")] for label, amount in amounts.items()]
        return Table("Stochastic exclusion ratio (VM-20 6.A.2)", ["", "Amount"], rows)

    def verdict(self) -> str:
        ratio, limit = percent(self.found.ratio), percent(self.limit)
        if ratio == limit and self.found.ratio != self.limit:
            ratio = f"{100 * self.found.ratio:.15g}%"
        outcome = "passes: it is" if self.found.passes else "fails: it is not"
        return f"The ratio (b - a) / c is {ratio}. The test {outcome} under {limit}."


def exclusion_test(
    results: Amounts, benefits: object, limit: object = DEFAULT_LIMIT
) -> ExclusionTest:
    c, highest = parse_money(benefits, "benefits"), parse_limit(limit)
    found = exclusion_ratio(_in_order(results), c, highest)
    warnings = list(results.warnings)
    if results.scale:
        warnings.append(
            f"The reserves are marked {results.scale!r}. The benefits must be in the same unit."
        )
    return ExclusionTest(found, c, highest, warnings)


def _in_order(results: Amounts) -> Floats:
    if len(results.columns) > 1:
        raise InputError(
            results.place,
            f"has several columns of amounts: {', '.join(results.columns)}. Name the reserves' "
            "with --column.",
        )
    [reserves] = results.columns.values()
    wanted = f"The test takes a reserve for each of scenarios 1 to {TEST_SCENARIOS}."
    if results.numbers is None:
        if len(reserves) != TEST_SCENARIOS:
            raise InputError(results.place, f"has {len(reserves):,} values. {wanted}")
        if results.reordered:
            raise InputError(results.place, "has been sorted. Add a Scenario column.")
        return reserves
    for row, number in enumerate(results.numbers):
        if number > TEST_SCENARIOS:
            raise InputError(results.place_of(row), f"is for scenario {number}. {wanted}")
    if missing := sorted(set(range(1, TEST_SCENARIOS + 1)) - set(results.numbers)):
        raise InputError(results.place, f"lacks scenario {describe_numbers(missing)}. {wanted}")
    return reserves[np.argsort(results.numbers)]

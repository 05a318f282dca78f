"""The stochastic exclusion ratio test of VM-20 6.A.2.

Its inputs are the adjusted deterministic reserves of the 16 exclusion test scenarios, which come
from the user's projection system. They are not the scenario reserves of VM-20 section 5.
"""

from collections.abc import Sequence
from dataclasses import dataclass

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
from esg_xl.core.json_types import JsonObject
from esg_xl.core.money import parse_money
from esg_xl.core.notices import Notice, notes_among, warning, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Table, figure
from esg_xl.core.values import UserValue, percent
from esg_xl.files.cells.words import phrase
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import describe_numbers

_ADVICE = f"The test takes a reserve for each of scenarios 1 to {TEST_SCENARIOS}."


@dataclass(frozen=True)
class ExclusionTest(Result):
    """The outcome of the test, with the inputs that an auditor needs beside it."""

    outcome: ExclusionRatio
    benefits: float
    limit: float
    notices: Sequence[Notice]

    def blocks(self) -> list[Block]:
        return [self._table(), "", self._verdict()]

    def to_json(self) -> JsonObject:
        return {
            **self.figures(),
            "warnings": warnings_among(self.notices),
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    def has_failed(self) -> bool:
        return not self.outcome.passes

    def figures(self) -> dict[str, float | bool]:
        """Return the test's inputs and outcome, under the names that programs use."""
        return {
            "ratio": self.outcome.ratio,
            "scenario": self.outcome.scenario,
            "passes": self.outcome.passes,
            "baseline": self.outcome.baseline,
            "largest": self.outcome.largest,
            "benefits": self.benefits,
            "limit": self.limit,
        }

    def _table(self) -> Table:
        outcome = self.outcome
        amounts = {
            f"a: the adjusted deterministic reserve of scenario {BASELINE}": outcome.baseline,
            f"b: the largest of the others, scenario {outcome.scenario}": outcome.largest,
            f"c: the present value of benefits in scenario {BASELINE}": self.benefits,
        }
        rows = [[label, figure(amount, "money")] for label, amount in amounts.items()]
        return Table("Stochastic exclusion ratio (VM-20 6.A.2)", ["", "Amount"], rows)

    def _verdict(self) -> str:
        ratio = percent(self.outcome.ratio)
        limit = percent(self.limit)
        if ratio == limit and self.outcome.ratio != self.limit:
            ratio = f"{100 * self.outcome.ratio:.15g}%"  # Show the digits that decide the test.
        outcome = "passes: it is" if self.outcome.passes else "fails: it is not"
        return f"The ratio (b - a) / c is {ratio}. The test {outcome} under {limit}."


def exclusion_test(
    results: Amounts, benefits: UserValue, limit: UserValue = DEFAULT_LIMIT
) -> ExclusionTest:
    """Take the test. `benefits` is the present value of benefits in scenario 9."""
    checked_benefits = parse_money(benefits, "benefits")
    checked_limit = parse_limit(limit)
    outcome = exclusion_ratio(_in_scenario_order(results), checked_benefits, checked_limit)
    notices = list(results.notices)
    if results.scale:
        text = f"The reserves are marked {results.scale!r}. The benefits must be in the same unit."
        notices.append(warning("amounts-are-scaled", text))
    [heading] = results.columns
    if phrase(heading) in ("scenario reserve", "scenario reserves"):
        text = (
            f"The column is headed {heading!r}, but the test takes adjusted deterministic "
            "reserves. Scenario reserves can give the wrong outcome."
        )
        notices.append(warning("scenario-reserves-in-exclusion-test", text))
    return ExclusionTest(outcome, checked_benefits, checked_limit, notices)


def _in_scenario_order(results: Amounts) -> Floats:
    """Return the reserves of scenarios 1 to 16, and refuse a table that holds anything else."""
    if len(results.columns) > 1:
        raise InputError(
            results.place,
            f"has several columns of amounts: {', '.join(results.columns)}. Name the reserves' "
            "with --column.",
            code="several-columns",
        )
    [reserves] = results.columns.values()
    if results.numbers is None:
        _check_rows_can_be_counted(results)
        return reserves
    for row, number in enumerate(results.numbers):
        if number > TEST_SCENARIOS:
            raise _not_the_sixteen(results.place_of(row), f"is for scenario {number}.")
    missing = sorted(set(range(1, TEST_SCENARIOS + 1)) - set(results.numbers))
    if missing:
        raise _not_the_sixteen(results.place, f"lacks scenario {describe_numbers(missing)}.")
    return reserves[np.argsort(results.numbers)]


def _check_rows_can_be_counted(results: Amounts) -> None:
    if len(results) != TEST_SCENARIOS:
        raise _not_the_sixteen(results.place, f"has {len(results):,} values.")
    results.refuse_unclear_order()
    if results.labels.reordered:
        raise InputError(
            results.place, "has been sorted. Add a Scenario column.", code="rows-out-of-order"
        )


def _not_the_sixteen(place: str, problem: str) -> InputError:
    return InputError(place, f"{problem} {_ADVICE}", code="exclusion-needs-16")

"""The stochastic exclusion ratio test of VM-20 6.A.2 and VM-22 7.C.

Its inputs come from the user's projection system. VM-20 takes the adjusted deterministic reserves
of the 16 exclusion test scenarios, and not the scenario reserves of its section 5. VM-22 takes 48
adjusted scenario reserves: the 16 scenarios, each at three levels of mortality improvement.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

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
from esg_xl.core.notices import Notice, note, notes_among, warning, warnings_among
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import Cell, Table, figure
from esg_xl.core.values import StrPath, UserValue, parse_choice, percent
from esg_xl.core.version import VERSION
from esg_xl.core.wording import counted
from esg_xl.files.cells.words import phrase
from esg_xl.files.imports.results.amounts import Amounts, matching_name, results_in
from esg_xl.files.imports.results.opening import UNCHANGED_MORTALITY, Wanted
from esg_xl.files.report import Section
from esg_xl.files.tables.reading import CellTable
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.numbering import describe_numbers

_ADVICE = f"The test takes a reserve for each of scenarios 1 to {TEST_SCENARIOS}."
_SAYS_UNCHANGED = re.compile(r"\b(unchanged|base|baseline|no change)\b|^(mortality )?0( %)?$")


@dataclass(frozen=True)
class ExclusionBasis:
    """What differs between the two parts of the Valuation Manual that have this test."""

    name: str
    section: str
    reserve: str
    """The Manual's name for each result."""
    columns: int
    """The number of results for each scenario."""
    wanted: Wanted
    left_to_the_user: str


_VM_20 = ExclusionBasis(
    name="vm-20",
    section="VM-20 6.A.2",
    reserve="adjusted deterministic reserve",
    columns=1,
    wanted=Wanted.EXCLUSION_RESERVES,
    left_to_the_user=(
        "You supply c and the 16 adjusted deterministic reserves, each discounted at its own "
        "scenario's net asset earned rates. From 2026, use the NAIC's 16 scenarios."
    ),
)
_VM_22 = ExclusionBasis(
    name="vm-22",
    section="VM-22 7.C",
    reserve="adjusted scenario reserve",
    columns=3,
    wanted=Wanted.EXCLUSION_RESERVES_BY_MORTALITY,
    left_to_the_user=(
        "You supply c and the 48 adjusted scenario reserves: the NAIC's 16 scenarios, each with "
        "future mortality improvement lowered by 1%, unchanged, and raised by 1%. You also set the "
        "limit, which is the lesser of 6% and your company's materiality standard."
    ),
)
_BASES = {basis.name: basis for basis in (_VM_20, _VM_22)}


def exclusion_basis(name: UserValue) -> ExclusionBasis:
    """Return the basis that a user names, vm-20 or vm-22."""
    return _BASES[parse_choice(name, "basis", _BASES)]


@dataclass(frozen=True)
class ExclusionTest(Result):
    """The outcome of the test, with the inputs that an auditor needs beside it."""

    basis: ExclusionBasis
    results: Amounts
    reserves: Floats
    """A row for each of scenarios 1 to 16, and a column for each column of the results."""
    unchanged: int
    """The position of the column that a is taken from."""
    outcome: ExclusionRatio
    benefits: float
    limit: float
    notices: Sequence[Notice]
    page: StrPath | None = None
    """The page that was written, if any."""

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [self.terms_table(), "", self.verdict(), self.basis.left_to_the_user]
        if self.page is not None:
            blocks.append(f"The page is in {self.page}.")
        return blocks

    def to_json(self) -> JsonObject:
        return {
            **self.figures(),
            "method": self.method,
            "warnings": warnings_among(self.notices),
            "notes": notes_among(self.notices),
        }

    def all_notices(self) -> Sequence[Notice]:
        return self.notices

    def has_failed(self) -> bool:
        return not self.outcome.passes

    @property
    def method(self) -> str:
        """The section of the Valuation Manual that is followed, and what is left to the user."""
        return f"The test follows {self.basis.section}. {self.basis.left_to_the_user}"

    def figures(self) -> dict[str, float | bool | str]:
        """Return the test's inputs and outcome, under the names that programs use."""
        return {
            "ratio": self.outcome.ratio,
            "scenario": self.outcome.scenario,
            "passes": self.outcome.passes,
            "baseline": self.outcome.baseline,
            "largest": self.outcome.largest,
            "benefits": self.benefits,
            "limit": self.limit,
            "basis": self.basis.name,
            "column": list(self.results.columns)[self.outcome.column],
        }

    def terms_table(self) -> Table:
        """Return a, b and c."""
        outcome = self.outcome
        baseline = self._run_name(BASELINE, self.unchanged)
        largest = self._run_name(outcome.scenario, outcome.column)
        amounts = {
            f"a: the {self.basis.reserve} of {baseline}": outcome.baseline,
            f"b: the largest of the other {self.reserves.size - 1}, {largest}": outcome.largest,
            f"c: the present value of benefits in scenario {BASELINE}": self.benefits,
        }
        rows = [[label, figure(amount, "money")] for label, amount in amounts.items()]
        return Table(f"Stochastic exclusion ratio ({self.basis.section})", ["Term", "Amount"], rows)

    def results_table(self) -> Table:
        """Return every result, and mark the two that are a and b."""
        names = list(self.results.columns)
        terms = (("a", BASELINE, self.unchanged), ("b", self.outcome.scenario, self.outcome.column))
        rows: list[list[Cell]] = []
        for number, reserves in enumerate(self.reserves.tolist(), 1):
            marks = [
                term if len(names) == 1 else f"{term} ({names[column]})"
                for term, scenario, column in terms
                if scenario == number
            ]
            amounts = [figure(reserve, "money") for reserve in reserves]
            rows.append([figure(number, "label"), *amounts, ", ".join(marks)])
        title = f"The {counted(self.reserves.size, self.basis.reserve)}"
        return Table(title, ["Scenario", *names, "Used as"], rows)

    def verdict(self) -> str:
        """Return the ratio, and whether it passes."""
        ratio = percent(self.outcome.ratio)
        limit = percent(self.limit)
        if ratio == limit and self.outcome.ratio != self.limit:
            ratio = f"{100 * self.outcome.ratio:.15g}%"  # Show the digits that decide the test.
        if self.outcome.passes:
            outcome = f"The test passes, because the ratio is under {limit}."
        else:
            outcome = f"The test fails, because the ratio is not under {limit}."
        return f"The ratio (b - a) / c is {ratio}. {outcome}"

    def _run_name(self, scenario: int, column: int) -> str:
        if self.basis.columns == 1:
            return f"scenario {scenario}"
        return f"scenario {scenario} ({list(self.results.columns)[column]})"


def exclusion_test_of_table(
    table: CellTable,
    benefits: UserValue,
    limit: UserValue,
    basis: ExclusionBasis,
    column: str | None,
) -> ExclusionTest:
    """Take the test on a table. `column` names VM-20's one column, or VM-22's unchanged one."""
    if basis.columns > 1:
        return exclusion_test(
            results_in(table), benefits, limit, basis=basis.name, unchanged=column
        )
    return exclusion_test(results_in(table, [] if column is None else [column]), benefits, limit)


def exclusion_test(
    results: Amounts,
    benefits: UserValue,
    limit: UserValue = DEFAULT_LIMIT,
    *,
    basis: UserValue = "vm-20",
    unchanged: str | None = None,
) -> ExclusionTest:
    """Take the test. `benefits` is the present value of benefits in scenario 9.

    Under VM-22, `unchanged` is the heading of the column in which mortality is not changed.
    """
    rules = exclusion_basis(basis)
    checked_benefits = parse_money(benefits, "benefits")
    checked_limit = parse_limit(limit)
    if rules is _VM_22 and checked_limit > DEFAULT_LIMIT:
        raise InputError(
            "limit",
            f"{percent(checked_limit)} is above 6%. Under VM-22, the limit is the lesser of 6% and "
            "your company's materiality standard.",
            code="bad-limit",
        )
    _check_number_of_columns(results, rules)
    reserves = _in_scenario_order(results)
    notices = [*results.notices, *_doubts(results, rules)]
    names = list(results.columns)
    if unchanged is not None:
        heading = matching_name(unchanged, names, results.place)
    elif len(names) == 1:
        [heading] = names
    else:
        heading = _heading_that_says_unchanged(results)
        if heading != UNCHANGED_MORTALITY:
            text = f"The column {heading} is taken as the one with mortality unchanged."
            notices.append(note("column-chosen", text))
    position = names.index(heading)
    outcome = exclusion_ratio(reserves, checked_benefits, checked_limit, position)
    return ExclusionTest(
        rules, results, reserves, position, outcome, checked_benefits, checked_limit, notices
    )


def write_exclusion_page(
    test: ExclusionTest, out: StrPath | None, *, title: str | None = None, overwrite: bool = False
) -> ExclusionTest:
    """Write a page to keep on file if `out` names one, and return the test with the page's name."""
    if out is None:
        if title is not None:
            raise InputError(
                "title", "is the title of a page. Add --out.", code="needs-other-input"
            )
        return test
    from esg_xl.jobs.analysis.document import write_document

    test.results.refuse_as_output(out)
    title = title or f"Stochastic exclusion ratio test ({test.basis.section})"
    write_document(out, title, lambda: _sections(test), overwrite=overwrite)
    return replace(test, page=out)


def _sections(test: ExclusionTest) -> list[Section]:
    terms = test.terms_table()
    last_rows = [
        ["The ratio, (b - a) / c", figure(test.outcome.ratio, "ratio")],
        ["The limit", figure(test.limit, "ratio")],
    ]
    tables = [replace(terms, rows=[*terms.rows, *last_rows]), test.results_table()]
    facts = [("Results", test.results.name)]
    method = [
        test.method,
        f"c is the present value of benefits in scenario {BASELINE}, net of reinsurance. The test "
        "passes only if the ratio is strictly under the limit.",
        f"Made by esg-xl {VERSION}.",
    ]
    return [
        Section("Summary", test.notices, tables, lead=test.verdict(), facts=facts),
        Section("Method", method),
    ]


def _check_number_of_columns(results: Amounts, basis: ExclusionBasis) -> None:
    count = len(results.columns)
    if count == basis.columns:
        return
    found = f"has {counted(count, 'column')} of amounts: {', '.join(results.columns)}."
    if basis is _VM_22:
        raise InputError(
            results.place,
            f"{found} VM-22's test takes three columns, with mortality improvement lowered by 1%, "
            "unchanged, and raised by 1%.",
            code="exclusion-needs-48",
        )
    advice = "Name the column of reserves with --column."
    if count == _VM_22.columns:
        advice += " For VM-22's 48 runs, add --basis vm-22."
    raise InputError(results.place, found, code="several-columns", advice=advice)


def _heading_that_says_unchanged(results: Amounts) -> str:
    headings = [name for name in results.columns if _SAYS_UNCHANGED.search(phrase(name))]
    if len(headings) != 1:
        raise InputError(
            "column",
            f"is missing. Name the column of {results.place} in which mortality improvement is "
            f"unchanged. Its columns are {', '.join(results.columns)}.",
            code="missing-input",
        )
    return headings[0]


def _doubts(results: Amounts, basis: ExclusionBasis) -> Iterator[Notice]:
    if results.scale:
        text = f"The reserves are marked {results.scale!r}. The benefits must be in the same unit."
        yield warning("amounts-are-scaled", text)
    heading = next(iter(results.columns))
    if basis is _VM_20 and phrase(heading) in ("scenario reserve", "scenario reserves"):
        text = (
            f"The column is headed {heading!r}, but the test takes adjusted deterministic "
            "reserves. Scenario reserves can give the wrong outcome."
        )
        yield warning("scenario-reserves-in-exclusion-test", text)


def _in_scenario_order(results: Amounts) -> Floats:
    """Return a row for each of scenarios 1 to 16, and refuse a table that holds any others."""
    reserves = np.column_stack(list(results.columns.values()))
    if results.numbers is None:
        if len(results) != TEST_SCENARIOS:
            raise _not_the_sixteen(results.place, f"has {len(results):,} values in each column.")
        results.refuse_unclear_order()
        return reserves
    for row, number in enumerate(results.numbers):
        if number > TEST_SCENARIOS:
            raise _not_the_sixteen(results.place_of(row), f"is for scenario {number}.")
    missing = sorted(set(range(1, TEST_SCENARIOS + 1)) - set(results.numbers))
    if missing:
        raise _not_the_sixteen(results.place, f"lacks scenario {describe_numbers(missing)}.")
    return reserves[np.argsort(results.numbers)]


def _not_the_sixteen(place: str, problem: str) -> InputError:
    return InputError(place, f"{problem} {_ADVICE}", code="exclusion-needs-16")

"""What the readers of all layouts of a table of scenarios share: labels, units and titles."""

import re
from abc import abstractmethod
from collections.abc import Container, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain

import numpy as np

from esg_xl.core.notices import warning
from esg_xl.files.formats.reader import (
    Reader,
    SeriesValues,
    StatedFacts,
    checked_numbers,
    wrong_length,
)
from esg_xl.files.imports.scenarios.labels import ScenarioLabels
from esg_xl.files.imports.scenarios.units import SeriesUnits, StatedUnits, find_units, starts_at_1
from esg_xl.files.tables.digits import Digits
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.lines import Lines
from esg_xl.files.tables.times import Times, start_in_titles
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import SeriesKind, kind_by_name
from esg_xl.scenarios.set_info import SetInfo

_COUNT_IN_A_TITLE = re.compile(r"(?:(?:number|no) of )?scenarios (\d+)")


@dataclass(frozen=True)
class AssumedStep:
    """A time step that no heading states, and the reason to assume it."""

    months: int
    reason: str


@dataclass(frozen=True)
class ScenarioBatch:
    """The lines that hold some consecutive scenarios of a set."""

    scenarios_before: int
    numbers: Sequence[int]
    lines: Lines

    def first_lines(self, count: int) -> "ScenarioBatch":
        """Return the batch with only the first lines of each scenario."""
        per_scenario = len(self.lines) // len(self.numbers)
        if count == per_scenario:
            return self
        starts = range(0, len(self.lines), per_scenario)
        return replace(self, lines=self.lines.slices(range(at, at + count) for at in starts))

    def only(self, wanted: Container[int]) -> "ScenarioBatch":
        """Return the batch with only those of its scenarios whose numbers are wanted."""
        per_scenario = len(self.lines) // len(self.numbers)
        kept = [index for index, number in enumerate(self.numbers) if number in wanted]
        runs = [range(index * per_scenario, (index + 1) * per_scenario) for index in kept]
        numbers = [self.numbers[index] for index in kept]
        return replace(self, numbers=numbers, lines=self.lines.slices(runs))


class TableReader(Reader):
    """Reads the scenarios in one CSV file or tab. There is a subclass for each layout."""

    times: Times
    columns: Sequence[int]
    """The columns that hold the figures."""
    likely_step: AssumedStep | None = None
    """The step to assume if `times` has no unit and the user states none."""
    lacks_month_0 = False
    """True for wealth that begins after one step. Its month 0 is 1, which is put in."""
    has_labels = False
    """Whether the table gives its scenarios numbers or names."""
    is_headed_scenario = False
    """If so, labels from 1 are scenario numbers. If not, they may just count the rows."""

    def __init__(self, table: NumberTable) -> None:
        self.table = table
        self.paths = [table.path]
        self.stated = StatedFacts(start_in_titles(table.shape), _rates_in_titles(table))

    @property
    def place(self) -> str:
        return self.table.place

    @abstractmethod
    def count(self) -> int:
        """Return the number of scenarios. This may take a pass through the table."""

    @abstractmethod
    def _read_labels(self) -> ScenarioLabels:
        """Read the label of each scenario."""

    @abstractmethod
    def _read_sample(self) -> SeriesValues:
        """Read the first few scenarios."""

    @abstractmethod
    def _stated_units(self) -> StatedUnits:
        """Return what the titles, the headings and the first row of figures say of units."""

    @cached_property
    def labels(self) -> ScenarioLabels:
        """Each scenario's number or name. Finding them may take a pass through the table."""
        return self._read_labels()

    @cached_property
    def sample(self) -> SeriesValues:
        """The first few scenarios, with their figures as they stand in the table."""
        return self._read_sample()

    @cached_property
    def units(self) -> SeriesUnits:
        """The unit of each series."""
        stated = self._stated_units()
        if stated == StatedUnits():
            return SeriesUnits()  # The usual case, which needs no sample.
        units = find_units(self.sample, stated, self.name, self.place)
        self.notify(*units.notices)
        return units

    def is_fund(self, name: str) -> bool:
        """Return whether a series is wealth, going by its name or else by the sample's start."""
        if kind_by_name(name) is not SeriesKind.OTHER:
            return kind_by_name(name) is SeriesKind.WEALTH
        return name not in self.units.rates and starts_at_1(self.sample[name])

    def scenario_numbers(self) -> Sequence[int] | None:
        """Return the scenario numbers, or None if the labels only count or name the scenarios."""
        numbers = self.labels.numbers
        if numbers is None:
            return None
        if self.labels.is_count:
            if not self.is_headed_scenario:
                return None
            if numbers[0] == 0:
                text = (
                    f"{self.name} numbers its scenarios from 0. esg-xl numbers them from 1, so "
                    "the file's scenario 0 is scenario 1 here."
                )
                self.notify(warning("scenarios-from-0", text))
                return None
        elif not (self.is_headed_scenario and self.labels.is_certain):
            text = (
                f"The row or column labels of {self.name} are read as scenario numbers. The "
                f"first is {numbers[0]:g}."
            )
            self.notify(warning("labels-read-as-numbers", text))
        return checked_numbers(numbers, self.place)

    def count_in_titles(self) -> int | None:
        """Return the number of scenarios that a title such as "Scenarios: 1000" gives."""
        for clause in self.table.shape.title_clauses:
            if match := _COUNT_IN_A_TITLE.fullmatch(clause):
                return int(match[1])
        return None

    def shown_digits(self) -> Digits:
        if self.digits:
            return Digits(self.digits)
        digits = self.table.digits(self.columns)
        # 4.79 in percent is 0.0479, which has two more decimals.
        divisor = max(self.units.of(name).value for name in self.names)
        if digits.most is None:
            return digits
        return digits._replace(most=digits.most + round(np.log10(divisor)))

    def _batches(
        self, info: SetInfo, size: int, lines_per_scenario: int
    ) -> Iterator[ScenarioBatch]:
        """Yield the lines of `size` scenarios at a time. Refuse a table of another length."""
        sizes = (len(numbers) * lines_per_scenario for numbers in info.batches(size))
        # One more line is asked for at the end, to check that there is none.
        with closing(self.table.blocks(chain(sizes, [1]))) as blocks:
            for index, numbers in enumerate(info.batches(size)):
                lines = next(blocks, None)
                if lines is None or len(lines) < len(numbers) * lines_per_scenario:
                    raise wrong_length(self.place, info, too_short=True)
                yield ScenarioBatch(index * size, numbers, lines)
            if extra := next(blocks, None):
                self.table.refuse_remark(next(extra.each()))
                raise wrong_length(self.place, info, too_short=False)

    def _expected_labels(
        self, labels: Floats, first_label: float, scenarios_before: int, numbers: Sequence[int]
    ) -> Sequence[int]:
        """Return the labels that some scenarios should have: their `numbers`, or else a count.

        A table may count its rows from 0. It may count them from 1 too, unless its heading says
        that those labels are scenario numbers.
        """
        if np.array_equal(labels, numbers):
            return numbers
        start = int(first_label) + scenarios_before
        count = range(start, start + len(numbers))
        if first_label == 0:
            return count
        if first_label == 1 and not self.is_headed_scenario and np.array_equal(labels, count):
            return count
        return numbers


def _rates_in_titles(table: NumberTable) -> str | None:
    """Return "spot" or "bond" if the titles name just one of those kinds of rate."""
    titles = " ".join(table.shape.title_clauses)
    says_spot = "spot rate" in titles
    says_bond = "bond equivalent" in titles or "par yield" in titles
    if says_spot == says_bond:
        return None
    return "spot" if says_spot else "bond"

"""What the layouts of a table of scenarios share: their labels, units and titles."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import cached_property
from itertools import chain

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import HIGHEST_RATE
from esg_xl.files.formats.reader import Reader, Series, StatedFacts, checked_axes, wrong_length
from esg_xl.files.tables.digits import Digits
from esg_xl.files.tables.headings import clauses, names_scenario, numbered, said_scale, words
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.lines import Lines
from esg_xl.files.tables.times import Times, said_start
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import WEALTH_SERIES
from esg_xl.scenarios.set_info import SetInfo

_SUMMARIES = {"mean", "average", "avg", "median", "total", "sum", "min", "max", "minimum"}
_SUMMARIES |= {"maximum", "stdev", "std", "sd", "percentile", "p", "cte", "%"}


class TableReader(Reader):
    """A CSV file or a tab."""

    times: Times
    columns: Sequence[int]
    """Those that hold the figures."""
    likely_step: tuple[int, str] | None = None
    """The step to assume if `times` has no unit and the user states none, and why."""
    lacks_its_1 = False
    """Wealth from the first step on, whose month 0 is known without being there."""
    has_labels = is_headed_scenario = False
    """Under that heading, labels from 1 are scenario numbers, and not just a count of rows."""

    def __init__(self, table: NumberTable) -> None:
        self.table, self.paths = table, [table.path]
        said = " ".join(table.shape.said)
        says_spot = "spot rate" in said
        says_bond = "bond equivalent" in said or "par yield" in said
        rates = None
        if says_spot != says_bond:
            rates = "spot" if says_spot else "bond"
        self.stated = StatedFacts(said_start(table.shape), rates)

    @property
    def place(self) -> str:
        return self.table.place

    @abstractmethod
    def labels(self) -> Floats | None:
        """Each scenario's number as the table has it, if it does. May take a pass through it."""

    @abstractmethod
    def count(self) -> int:
        """Of the scenarios."""

    @abstractmethod
    def first_scenarios(self) -> Series:
        """A few, as they stand in the table."""

    @cached_property
    def first(self) -> Series:
        return self.first_scenarios()

    def scenario_numbers(self) -> Sequence[int] | None:
        labels = self.labels()
        if labels is None:
            return None
        if is_count(labels) and not (self.is_headed_scenario and labels[0] == 1):
            if self.is_headed_scenario:
                self.warn(f"{self.name} numbers its scenarios from 0. Here they count from 1.")
            return None
        if not self.is_headed_scenario:
            self.warn(
                f"The labels of {self.name}, from {labels[0]:g}, are read as scenario numbers."
            )
        return checked_axes(labels, [0], self.place)[0]

    def shown_digits(self) -> Digits:
        if self.digits:
            return Digits(self.digits)
        digits = self.table.digits(self.columns)
        if digits.most is None or self.scale == 1:
            return digits
        return digits._replace(most=digits.most + round(np.log10(self.scale)))

    @cached_property
    def scale(self) -> int:
        """100 if the table says that its rates are in percent, and they look it."""
        shape, row = self.table.shape, self.table.sample[0]
        scale = said_scale([*shape.said, *clauses([c] for r in shape.headings for c in r)]) or 1
        if scale == 1 or "%" in "".join(row):
            return 1
        rates = [values for name, values in self.first.items() if name not in WEALTH_SERIES]
        if any(np.abs(values).max() > HIGHEST_RATE * scale / 100 for values in rates):
            return scale
        if rates:
            self.warn(f"{self.name} names another unit, but its rates are read as decimals.")
        return 1

    def in_decimals(self, name: str, values: Floats) -> Floats:
        if self.scale == 1 or name in WEALTH_SERIES:
            return values
        return np.round(values / self.scale, 14)  # So that 4.79 gives the same float as 0.0479.

    def line_blocks(
        self, info: SetInfo, size: int, per_scenario: int
    ) -> Iterator[tuple[int, Sequence[int], Lines]]:
        """For each batch: the scenarios before it, its numbers and its lines."""
        sizes = chain((len(numbers) * per_scenario for numbers in info.batches(size)), [1])
        with closing(self.table.blocks(sizes)) as blocks:
            for batch, numbers in enumerate(info.batches(size)):
                lines = next(blocks, None)
                if lines is None or len(lines) < len(numbers) * per_scenario:
                    raise wrong_length(self.place, info, too_short=True)
                yield batch * size, numbers, lines
            if extra := next(blocks, None):
                self.table.refuse_note(next(extra.each()))
                raise wrong_length(self.place, info, too_short=False)

    def said_count(self) -> int | None:
        """From a title such as "Scenarios: 1000"."""
        pattern = r"(?:(?:number|no) of )?scenarios (\d+)"
        found = (re.fullmatch(pattern, clause) for clause in self.table.shape.said)
        return next((int(count[1]) for count in found if count), None)


def is_count(labels: Floats) -> bool:
    return labels[0] in (0, 1) and bool((np.diff(labels) == 1).all())


def due_labels(labels: Floats, first: float, before: int, numbers: Sequence[int]) -> Sequence[int]:
    """The set's numbers, or else a count of the rows if this table's labels are that."""
    counts = range(int(first) + before, int(first) + before + len(numbers))
    if first in (0, 1) and not np.array_equal(labels, numbers):
        return counts if np.array_equal(labels, counts) or first == 0 else numbers
    return numbers


def scenario_number(label: object) -> float | None:
    """7 from "7", "S7" or "Scenario 7". None from a name such as "Up 100"."""
    found = numbered(label)
    is_plain = found and (found[0] in ("", "s", "x", "v") or names_scenario(found[0]))
    return found[1] if found and is_plain else None


def check_name(label: object, place: str) -> None:
    if _SUMMARIES & set(words(label)):
        raise InputError(place, f"{shown(label)} is a summary, not a scenario. Delete it.")

"""A table of one series: a row per scenario, as the Academy's are, or a column per scenario."""

from collections.abc import Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import repeat

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.values import is_blank
from esg_xl.files.formats.reader import Blocks, Series, wrong_length
from esg_xl.files.imports.scenarios.table_reader import (
    TableReader,
    check_name,
    due_labels,
    scenario_number,
)
from esg_xl.files.tables.digits import Digits
from esg_xl.files.tables.headings import corner, names_scenario, names_time, numbered
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import is_number
from esg_xl.files.tables.text.lines import Lines
from esg_xl.files.tables.times import TimeLabels, agreed_times, unlisted_times
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.set_info import SetInfo


class OneSeries(TableReader):
    growth_factors = False

    def __init__(self, table: NumberTable, name: str) -> None:
        super().__init__(table)
        self.names, self.columns = (name,), range(table.shape.labels, table.width)

    def shown_digits(self) -> Digits:
        return Digits() if self.growth_factors else super().shown_digits()

    def _series(self, values: Floats) -> Series:
        (name,) = self.names
        if self.lacks_its_1:
            values = np.insert(values, 0, 1, axis=1)
        return {
            name: values.cumprod(axis=1) if self.growth_factors else self.in_decimals(name, values)
        }


class RowPerScenario(OneSeries):
    def __init__(self, table: NumberTable, name: str) -> None:
        super().__init__(table, name)
        shape, left = table.shape, table.shape.labels
        lists = [
            TimeLabels(
                next((head for cell in row[:left] if names_time(head := corner(cell)[-1])), ""),
                row[left:],
                lambda i: f"{self.place}, heading of column {left + i + 1}",
            )
            for row in reversed(shape.headings)
        ]
        self.times = agreed_times(lists, shape, self.place) or unlisted_times(
            len(self.columns), shape
        )
        if len(self.times.counts) != len(self.columns):
            raise InputError(
                table.line(table.first_line),
                f"has {len(self.columns)} values under a heading of {len(self.times.counts)} "
                "times. Give each column its time, or get a whole copy.",
            )
        filled = [column for column in range(left) if table.sample[0][column]]
        headed = [
            column
            for column in filled
            for row in shape.headings
            if names_scenario(corner(row[column])[0])
        ]
        self._label = max(headed or filled, default=None)
        self._first_label, self.has_labels = None, bool(filled)
        if self._label is not None:
            label = table.sample[0][self._label]
            self._first_label, self._is_text = scenario_number(label), not is_number(label)
            self.is_headed_scenario = bool(headed) or names_scenario((numbered(label) or [""])[0])

    def labels(self) -> Floats | None:
        if self._label is None:
            return None
        with closing(self.table.blocks(repeat(1000))) as blocks:
            labels = np.concatenate([self._labels(lines, self._label) for lines in blocks])
        return None if self._first_label is None else labels

    def _labels(self, lines: Lines, column: int) -> Floats:
        if not self._is_text and (plain := self.table.quick(lines, [column])) is not None:
            return plain[:, 0]
        numbers = []
        for line, label in zip(lines.each(), self.table.texts(lines, column), strict=True):
            self.table.refuse_note(line)
            check_name(label, place := self.table.line(line[0]))
            numbers.append(scenario_number(label))
            if numbers[-1] is None and self._first_label is not None:
                raise InputError(place, f"{shown(label)} is not a scenario number. Give it one.")
        return np.array(numbers, dtype=float)

    def count(self) -> int:
        return self.table.count

    def first_scenarios(self) -> Series:
        (lines,) = self.table.blocks([30])
        return {self.names[0]: self.table.parse(lines, self.table.width, self.columns)}

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        for before, numbers, lines in self.line_blocks(info, size, 1):
            yield partial(self._parse, before, numbers, lines, len(info.months) - self.lacks_its_1)

    def _parse(self, before: int, numbers: Sequence[int], lines: Lines, times: int) -> Series:
        left = self.table.shape.labels
        if self._label is not None and self._first_label is not None:
            labels = self._labels(lines, self._label)
            due = due_labels(labels, self._first_label, before, numbers)
            if len(wrong := np.flatnonzero(labels != due)):
                raise InputError(
                    self.table.line(lines.numbers[wrong[0]]),
                    f"has scenario {labels[wrong[0]]:g} where the set has {due[wrong[0]]}. Sort "
                    "all its tables alike.",
                )
        return self._series(self.table.parse(lines, left + times, range(left, left + times)))


class ColumnPerScenario(OneSeries):
    """Held whole in memory, since any one scenario needs every line."""

    def __init__(self, table: NumberTable, name: str) -> None:
        super().__init__(table, name)
        shape = table.shape
        (self._lines,) = table.blocks([12 * MOST_YEARS + 2])
        if len(self._lines) > 12 * MOST_YEARS + 1:
            raise InputError(
                self.place,
                f"seems to have a row per time, but has rows for more than {MOST_YEARS} years. "
                "Head its columns Scenario and Month, or with their months.",
            )
        heading = table.last_heading
        lists = [
            TimeLabels(
                "" if names_scenario(head := corner(heading[column])[0]) else head,
                table.texts(self._lines, column),
                lambda i: table.line(self._lines.numbers[i]),
            )
            for column in reversed(range(shape.labels))
            if not is_blank(table.sample[0][column])
        ]
        self.times = agreed_times(lists, shape, self.place) or unlisted_times(
            len(self._lines), shape
        )
        self._heads, self.has_labels = heading[shape.labels :], bool(shape.headings)
        for column, cell in enumerate(self._heads, shape.labels + 1):
            check_name(cell, f"{self.place}, heading of column {column}")
        said = [*heading[: shape.labels], *(found[0] for found in [numbered(heading[-1])] if found)]
        self.is_headed_scenario = any(names_scenario(corner(cell)[-1]) for cell in said)

    @cached_property
    def _values(self) -> Floats:
        return self.table.parse(self._lines, self.table.width, self.columns).T

    def labels(self) -> Floats | None:
        numbers = list(map(scenario_number, self._heads))
        if None in numbers or len(numbers) != len(self.columns):
            return None
        return np.array(numbers)

    def count(self) -> int:
        return len(self.columns)

    def first_scenarios(self) -> Series:
        return {self.names[0]: self._values}

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        if self.count() != len(info.numbers):
            raise wrong_length(self.place, info, too_short=self.count() < len(info.numbers))
        if len(self._lines) + self.lacks_its_1 != len(info.months):
            raise InputError(self.place, "has other times than the set. Get a whole copy.")
        labels = self.labels()
        if labels is not None and (labels != due_labels(labels, labels[0], 0, info.numbers)).any():
            raise InputError(self.place, "has other scenarios than the set. Sort all alike.")
        for first in range(0, self.count(), size):
            yield partial(self._series, self._values[first : first + size])

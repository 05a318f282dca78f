"""A table of one series: a row per scenario, as the Academy's are, or a column per scenario."""

from collections.abc import Sequence
from contextlib import closing
from functools import cached_property, partial
from itertools import repeat

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.values import is_blank, is_percent
from esg_xl.files.cells.numbers import is_number
from esg_xl.files.cells.scenario_labels import names_scenario
from esg_xl.files.cells.units import unit_named
from esg_xl.files.cells.words import bare_number
from esg_xl.files.formats.reader import Blocks, SeriesValues, other_times, wrong_length
from esg_xl.files.imports.scenarios.labels import ScenarioLabels, read_labels, says_scenario
from esg_xl.files.imports.scenarios.table_reader import ScenarioBatch, TableReader
from esg_xl.files.imports.scenarios.units import StatedUnits
from esg_xl.files.tables.digits import Digits
from esg_xl.files.tables.headings import clauses, corner, names_time
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.times import TimeLabels, read_times
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.set_info import SetInfo

_SAMPLE_SCENARIOS = 30
_MOST_TIMES = 12 * MOST_YEARS + 1


class OneSeries(TableReader):
    """Reads a table that holds one series, which is named by its file or tab."""

    holds_growth_factors = False
    """True if the user says that it holds each step's growth factor, and not cumulative wealth."""

    def __init__(self, table: NumberTable, series: str) -> None:
        super().__init__(table)
        self.series = series
        self.names = (series,)
        self.columns = range(table.shape.labels, table.width)

    def shown_digits(self) -> Digits:
        if self.holds_growth_factors:
            return Digits()  # A product of rounded factors is not rounded.
        return super().shown_digits()

    def _stated_units(self) -> StatedUnits:
        shape = self.table.shape
        headings = clauses([cell] for row in shape.headings for cell in row)
        has_percent_signs = any(map(is_percent, self.table.sample[0][shape.labels :]))
        return StatedUnits(
            in_title=unit_named([*shape.title_clauses, *headings]),
            with_percent_signs=frozenset(self.names if has_percent_signs else ()),
        )

    def _as_series(self, figures: Floats) -> SeriesValues:
        """Return the series that these figures, with a row per scenario, stand for."""
        if self.lacks_month_0:
            figures = np.insert(figures, 0, 1, axis=1)
        if self.holds_growth_factors:
            return {self.series: figures.cumprod(axis=1)}
        return {self.series: self.units.in_decimals(self.series, figures)}

    def _times_in_table(self, info: SetInfo) -> int:
        """Return how many of the set's times the table should hold."""
        return len(info.months) - 1 if self.lacks_month_0 else len(info.months)


class RowPerScenario(OneSeries):
    """Reads one series with a row per scenario and a column per time."""

    def __init__(self, table: NumberTable, series: str) -> None:
        super().__init__(table, series)
        lists = [self._time_labels(row) for row in reversed(table.shape.headings)]
        self.times = read_times(lists, len(self.columns), table.shape, self.place)
        if len(self.times.counts) != len(self.columns):
            raise InputError(
                table.line_place(table.first_line),
                f"has {len(self.columns)} values, but the heading lists {len(self.times.counts)} "
                "times. Give each column a heading, or get a complete copy of the file.",
                code="ragged-row",
            )

        first_row = table.sample[0]
        filled = [column for column in range(table.shape.labels) if first_row[column]]
        headed = [column for column in filled if self._is_headed_scenario(column)]
        self._label_column = max(headed or filled, default=None)
        if self._label_column is not None:
            self.has_labels = True
            self.is_headed_scenario = bool(headed) or says_scenario(first_row[self._label_column])

    def _time_labels(self, heading: Row) -> TimeLabels:
        """Return a row of the heading as times, with the unit that a cell on its left names."""
        left = self.table.shape.labels
        names_of_columns = (corner(cell)[-1] for cell in heading[:left])
        return TimeLabels(
            heading=next(filter(names_time, names_of_columns), ""),
            cells=heading[left:],
            place=lambda index: self.table.heading_place(left + index),
        )

    def _is_headed_scenario(self, column: int) -> bool:
        return any(names_scenario(corner(row[column])[0]) for row in self.table.shape.headings)

    def count(self) -> int:
        return self.table.row_count

    def _read_labels(self) -> ScenarioLabels:
        column = self._label_column
        if column is None:
            return ScenarioLabels()
        numbers = self._plain_labels(column)
        if numbers is not None:
            return ScenarioLabels(numbers)

        texts = []
        line_numbers = []
        with closing(self.table.blocks(repeat(1000))) as blocks:
            for lines in blocks:
                for line in lines.each():
                    self.table.refuse_remark(line)
                texts += self.table.texts(lines, column)
                line_numbers += lines.numbers.tolist()
        return read_labels(texts, lambda index: self.table.line_place(line_numbers[index]))

    def _plain_labels(self, column: int) -> Floats | None:
        """Return the labels if all are plain numbers, which the quick parser can read."""
        if not is_number(self.table.sample[0][column]):
            return None
        numbers = []
        with closing(self.table.blocks(repeat(1000))) as blocks:
            for lines in blocks:
                block = self.table.plain_numbers(lines, [column])
                if block is None:
                    return None
                numbers.append(block[:, 0])
        return np.concatenate(numbers)

    def _read_sample(self) -> SeriesValues:
        lines = self.table.first_rows(_SAMPLE_SCENARIOS)
        return {self.series: self.table.parse(lines, self.table.width, self.columns)}

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        for batch in self._batches(info, size, lines_per_scenario=1):
            if self._label_column is not None:
                self._check_labels(self._label_column, batch)
            yield partial(self._parse, batch, self._times_in_table(info))

    def _check_labels(self, column: int, batch: ScenarioBatch) -> None:
        """Refuse scenario numbers that are not the set's."""
        first_label = bare_number(self.table.sample[0][column])
        plain = None if first_label is None else self.table.plain_numbers(batch.lines, [column])
        if first_label is not None and plain is not None:
            labels = plain[:, 0]  # This spares a pass through the table for all its labels.
        elif self.labels.numbers is not None:
            first_label = self.labels.numbers[0]
            labels = self.labels.numbers[batch.scenarios_before :][: len(batch.numbers)]
        else:
            return
        expected = self._expected_labels(labels, first_label, batch.scenarios_before, batch.numbers)
        wrong = np.flatnonzero(labels != expected)
        if len(wrong) > 0:
            row = wrong[0]
            raise InputError(
                self.table.line_place(batch.lines.numbers[row]),
                f"has scenario {labels[row]:g} where the set's other tables have scenario "
                f"{expected[row]}. Put the scenarios in the same order in every table.",
                code="other-scenarios",
            )

    def _parse(self, batch: ScenarioBatch, times: int) -> SeriesValues:
        left = self.table.shape.labels
        figures = self.table.parse(batch.lines, left + times, range(left, left + times))
        return self._as_series(figures)


class ColumnPerScenario(OneSeries):
    """Reads one series with a column per scenario and a row per time.

    The table is held whole in memory, since any one scenario needs every line.
    """

    def __init__(self, table: NumberTable, series: str) -> None:
        super().__init__(table, series)
        left = table.shape.labels
        self._lines = table.first_rows(_MOST_TIMES + 1)
        if len(self._lines) > _MOST_TIMES:
            raise InputError(
                self.place,
                f"seems to have a row for each time, but that would make more than {MOST_YEARS} "
                "years. Add the headings Scenario and Month, or head each column with its month.",
                code="too-many-times",
            )
        filled = [column for column in range(left) if not is_blank(table.sample[0][column])]
        lists = [self._time_labels(column) for column in reversed(filled)]
        self.times = read_times(lists, len(self._lines), table.shape, self.place)

        heading = table.last_heading
        self.has_labels = bool(table.shape.headings)
        corner_says_scenario = any(names_scenario(corner(cell)[-1]) for cell in heading[:left])
        self.is_headed_scenario = corner_says_scenario or says_scenario(heading[-1])

    def _time_labels(self, column: int) -> TimeLabels:
        name_of_rows = corner(self.table.last_heading[column])[0]
        return TimeLabels(
            heading="" if names_scenario(name_of_rows) else name_of_rows,
            cells=self.table.texts(self._lines, column),
            place=lambda index: self.table.line_place(self._lines.numbers[index]),
        )

    @cached_property
    def _figures(self) -> Floats:
        """All the figures, with a row per scenario."""
        return self.table.parse(self._lines, self.table.width, self.columns).T

    def count(self) -> int:
        return len(self.columns)

    def _read_labels(self) -> ScenarioLabels:
        if not self.has_labels:
            return ScenarioLabels()
        left = self.table.shape.labels
        texts = [str(cell) for cell in self.table.last_heading[left:]]
        labels = read_labels(
            texts, lambda index: self.table.heading_place(left + index), are_rows=False
        )
        return labels if len(texts) == self.count() else ScenarioLabels()

    def _read_sample(self) -> SeriesValues:
        return {self.series: self._figures}

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        if self.count() != len(info.numbers):
            raise wrong_length(self.place, info, too_short=self.count() < len(info.numbers))
        if len(self._lines) != self._times_in_table(info):
            raise other_times(self.place)
        labels = self.labels.numbers
        if labels is not None:
            expected = self._expected_labels(labels, labels[0], 0, info.numbers)
            if not np.array_equal(labels, expected):
                raise InputError(
                    self.place,
                    "does not have the same scenarios as the set's other tables. Put the same "
                    "scenarios, in the same order, in every table.",
                    code="other-scenarios",
                )
        for first in range(0, self.count(), size):
            yield partial(self._as_series, self._figures[first : first + size])

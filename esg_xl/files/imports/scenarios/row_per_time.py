"""A table with a row per scenario and time, and a column per series, such as UST.csv or GOES."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from itertools import repeat

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.notices import note
from esg_xl.core.values import CellValue
from esg_xl.files.cells.numbers import is_meant_as_number, is_number
from esg_xl.files.cells.words import bare_number, time_unit, words
from esg_xl.files.formats.reader import Blocks, SeriesValues, check_labels, other_times
from esg_xl.files.imports.scenarios.columns import Columns, stated_units
from esg_xl.files.imports.scenarios.labels import ScenarioLabels, read_labels
from esg_xl.files.imports.scenarios.table_reader import AssumedStep, ScenarioBatch, TableReader
from esg_xl.files.imports.scenarios.units import StatedUnits
from esg_xl.files.tables.headings import names_time
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.text.lines import Lines
from esg_xl.files.tables.times import TimeLabels, Times, read_times
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.set_info import SetInfo

_MOST_TIMES = 12 * MOST_YEARS + 1
_SAMPLE_ROWS = 400
_FEWEST_SAMPLE_SCENARIOS = 4
_ROWS_AT_ONCE = 10_000
_ACADEMY_CORNER = "// Scenario"


class RowPerTime(TableReader):
    """Reads a table with a column per series. If no column is the scenarios', it holds one."""

    def __init__(self, table: NumberTable, heading: Row, columns: Columns) -> None:
        super().__init__(table)
        self._heading = heading
        self._columns = columns
        self.names = (*self._columns.series, *self._columns.funds)
        if not self.names:
            raise InputError(
                self.place,
                "has no column of Treasury yields or fund returns. Check that it is the right "
                "file.",
                code="no-series",
            )
        self.columns = self._columns_of(self.names)
        if self._columns.remarks:
            text = (
                f"These columns of {self.name} are not read, because they hold no numbers: "
                f"{', '.join(self._columns.remarks)}."
            )
            self.notify(note("columns-not-read", text))
        if self._columns.are_spot_rates:
            self.stated = replace(self.stated, rates="spot")

        self.has_labels = self._columns.scenario is not None
        # The Academy's file has no title, and numbers its scenarios 1 to k whatever they are.
        self.is_headed_scenario = bool(table.shape.titles) or heading[0] != _ACADEMY_CORNER
        self._first_scenario = self._lines_of_first_scenario()
        self._time_cells = {
            column: table.texts(self._first_scenario, column) for column in self._columns.times
        }
        self.times = self._read_times()

    def _columns_of(self, names: Sequence[str]) -> list[int]:
        """Return the columns that these series are read from."""
        columns = []
        for name in names:
            if fund := self._columns.funds.get(name):
                columns += [fund.price, fund.income]
            else:
                columns.append(self._columns.series[name])
        return columns

    def _parse_columns(self, lines: Lines, columns: Sequence[int]) -> Floats:
        """Return these columns of the lines, with NaN for a blank."""
        return self.table.parse(lines, len(self._heading), columns, allow_blanks=True)

    def _holds_numbers(self, column: int) -> bool:
        """Return whether the column of scenarios holds plain numbers, and not text labels."""
        first_row = self.table.sample[0]
        return column < len(first_row) and bare_number(first_row[column]) is not None

    # Times

    def _lines_of_first_scenario(self) -> Lines:
        lines = self.table.first_rows(_MOST_TIMES + 1)
        column = self._columns.scenario
        if column is None:
            return lines
        if self._holds_numbers(column):
            labels = self._parse_columns(lines, [column])[:, 0]
        else:
            labels = np.array(self.table.texts(lines, column))
        of_other_scenarios = np.flatnonzero(labels[1:] != labels[0])
        if len(of_other_scenarios) == 0:
            return lines
        return self.table.first_rows(int(of_other_scenarios[0]) + 1)

    def _read_times(self) -> Times:
        def place(index: int) -> str:
            return self.table.line_place(self._first_scenario.numbers[index])

        lists = [
            TimeLabels(self._time_heading(column), cells, place)
            for column, cells in self._time_cells.items()
        ]
        times = read_times(lists, len(self._first_scenario), self.table.shape, self.place)
        last = times.counts[-1]
        if last > MOST_YEARS and any(words(labels.heading) == ("time",) for labels in lists):
            self.likely_step = AssumedStep(1, f"its Time runs to {last}, too far for years")
        return times

    def _time_heading(self, column: int) -> CellValue:
        """Return the heading of a column of times, or the cell in a row of units that says more."""
        heading = self._heading[column]
        in_all_rows = [row[column] for row in self.table.shape.headings if column < len(row)]
        for cell in (heading, *in_all_rows):
            if names_time(cell) and time_unit(cell):
                return cell
        return heading

    # Scenario labels

    def count(self) -> int:
        if self._columns.scenario is None:
            return 1
        numbers = self.labels.numbers
        return len(self.labels.names if numbers is None else numbers)

    def _read_labels(self) -> ScenarioLabels:
        column = self._columns.scenario
        if column is None:
            return ScenarioLabels()
        if self._holds_numbers(column):
            return ScenarioLabels(self._numbers_of_scenarios(column))
        first_lines = self._first_line_of_each_label
        line_numbers = list(first_lines.values())
        return read_labels(
            list(first_lines), lambda index: self.table.line_place(line_numbers[index])
        )

    def _numbers_of_scenarios(self, column: int) -> Floats:
        """Return the number in each run of rows that share one."""
        numbers = []
        previous = np.nan
        with closing(self.table.blocks(repeat(_ROWS_AT_ONCE))) as blocks:
            for lines in blocks:
                labels = self._parse_columns(lines, [column])[:, 0]
                begins_a_run = labels != np.concatenate([[previous], labels[:-1]])
                numbers.append(labels[begins_a_run])
                previous = labels[-1]
        return np.concatenate(numbers)

    @cached_property
    def _first_line_of_each_label(self) -> dict[str, int]:
        """The scenarios' text labels in their order, with the line where each begins."""
        assert self._columns.scenario is not None
        first_lines: dict[str, int] = {}
        with closing(self.table.blocks(repeat(_ROWS_AT_ONCE))) as blocks:
            for lines in blocks:
                texts = self.table.texts(lines, self._columns.scenario)
                for text, line in zip(texts, lines.each(), strict=True):
                    if text not in first_lines:
                        self.table.refuse_remark(line)
                        first_lines[text] = line.number
        return first_lines

    @cached_property
    def _number_of_label(self) -> dict[str, float]:
        """The number that each text label stands for. Names count from 1."""
        numbers = self.labels.numbers
        if numbers is None:
            numbers = np.arange(1.0, self.count() + 1)
        return dict(zip(self._first_line_of_each_label, numbers.tolist(), strict=True))

    # Values

    def _stated_units(self) -> StatedUnits:
        return stated_units(self._columns, self._heading, self.table)

    def _read_sample(self) -> SeriesValues:
        series = self._columns.series
        if not series:
            return {}
        times = len(self._first_scenario)
        lines = self.table.first_rows(times * max(_FEWEST_SAMPLE_SCENARIOS, _SAMPLE_ROWS // times))
        values = self._parse_columns(lines, list(series.values()))
        whole_scenarios = values[: len(lines) // times * times]
        by_series = np.nan_to_num(whole_scenarios.T.reshape(len(series), -1, times))
        return dict(zip(series, by_series, strict=True))

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        if len(self._first_scenario) != len(info.months):
            raise other_times(self.place)
        for batch in self._batches(info, size, lines_per_scenario=len(info.months)):
            yield partial(self.parse, names, batch, len(info.months))

    @cached_property
    def _numeric_label_columns(self) -> list[int]:
        """The columns of scenarios and times that are parsed as numbers. The others are text."""
        columns = []
        if self._columns.scenario is not None and self._holds_numbers(self._columns.scenario):
            columns.append(self._columns.scenario)
        for column, cells in self._time_cells.items():
            # A cell such as #N/A is parsed too, so that it is refused by its own line.
            if all(is_meant_as_number(cell) or not cell for cell in cells) and is_number(cells[0]):
                columns.append(column)
        return columns

    @cached_property
    def _due_times(self) -> dict[int, list[float]]:
        """The times that each scenario must list, for each column of times that holds numbers."""
        return {
            column: [self.table.number(cell, self.place) for cell in cells]
            for column, cells in self._time_cells.items()
            if column in self._numeric_label_columns
        }

    def parse(self, names: Sequence[str], batch: ScenarioBatch, times: int) -> SeriesValues:
        """Return some series of a batch's scenarios. Only their first `times` rows are parsed."""
        batch = batch.first_lines(times)
        columns = [*self._numeric_label_columns, *self._columns_of(names)]
        values = self._parse_columns(batch.lines, columns)
        by_column = dict(zip(columns, values.T, strict=True))
        if self._columns.scenario is not None:
            self._check_labels(self._columns.scenario, by_column, batch)

        funds = [name for name in names if name in self._columns.funds]
        for column in self._columns_of(funds):
            by_column[column][::times] = 0  # No return has been earned by month 0.
        if np.isnan(values).any():
            row, index = np.argwhere(np.isnan(values))[0]
            raise InputError(
                f"{self.table.line_place(batch.lines.numbers[row])}, column {columns[index] + 1}",
                "is empty. A value is missing, or the file is cut off. Fill in the value, or "
                "get a complete copy of the file.",
                code="empty",
            )
        paths = {column: cells.reshape(-1, times) for column, cells in by_column.items()}
        return {name: self._series(name, paths) for name in names}

    def _series(self, name: str, paths: Mapping[int, Floats]) -> Floats:
        """Return one series from the table's columns, each of which has a row per scenario."""
        return self.units.in_decimals(name, paths[self._columns.series[name]])

    def _check_labels(
        self, column: int, by_column: Mapping[int, Floats], batch: ScenarioBatch
    ) -> None:
        """Refuse a row that does not hold the scenario and the time that are due."""

        def place(row: int) -> str:
            return self.table.line_place(batch.lines.numbers[row])

        if column in by_column:
            scenarios = by_column[column]
            first_label = self.table.number(self.table.sample[0][column], self.place)
        else:
            texts = self.table.texts(batch.lines, column)
            scenarios = np.array([self._number_of_label[text] for text in texts])
            first_label = next(iter(self._number_of_label.values()))
        times = len(batch.lines) // len(batch.numbers)
        expected = self._expected_labels(
            scenarios[::times], first_label, batch.scenarios_before, batch.numbers
        )
        if column not in by_column and self.labels.numbers is None:
            # Names are only counted, whatever numbers another table gives the scenarios.
            expected = range(batch.scenarios_before + 1, batch.scenarios_before + len(expected) + 1)

        for time_column, due_cells in self._time_cells.items():
            if time_column in by_column:
                due_times = self._due_times[time_column][:times]
                labels = np.column_stack((scenarios, by_column[time_column]))
                unit = str(self._heading[time_column]).lower()
                check_labels(labels, expected, due_times, place, unit)
                continue
            for row, text in enumerate(self.table.texts(batch.lines, time_column)):
                due_number = expected[row // times]
                due_cell = due_cells[row % times]
                if scenarios[row] != due_number or text != due_cell:
                    raise InputError(
                        place(row),
                        f"should hold scenario {due_number} at {shown(due_cell)}. A row is "
                        "missing, repeated or out of order.",
                        code="row-out-of-order",
                    )

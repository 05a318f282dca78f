"""A table with a row per scenario and time, and a column per series: UST.csv and GOES."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property, partial
from itertools import repeat

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import MOST_YEARS
from esg_xl.files.formats.reader import Blocks, Series, check_labels
from esg_xl.files.imports.scenarios.columns import series_columns
from esg_xl.files.imports.scenarios.table_reader import TableReader, due_labels, scenario_number
from esg_xl.files.tables.headings import names_date, names_time, scenario_column, time_unit, words
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row, is_number
from esg_xl.files.tables.text.lines import Lines
from esg_xl.files.tables.times import TimeLabels, agreed_times, unlisted_times
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind
from esg_xl.scenarios.set_info import SetInfo


class RowPerTime(TableReader):
    """With no scenario column, it holds one scenario."""

    def __init__(self, table: NumberTable, heading: Row, name: str, rates: str | None) -> None:
        super().__init__(table)
        shape = table.shape
        self._heading, self._width = heading, len(heading)
        self._found = found = series_columns(heading, table, name, rates)
        self.names = (*found.plain, *found.funds)
        if not self.names:
            raise InputError(self.place, "has no Treasury yields or fund returns in its heading.")
        self.columns = [*found.plain.values(), *(c for pair in found.funds.values() for c in pair)]
        if found.of_words:
            self.warn(f"Not read, as they hold no numbers: {', '.join(found.of_words)}.")
        if found.are_spot:
            self.stated = replace(self.stated, rates="spot")
        if found.funds:
            kinds = dict.fromkeys(found.funds, SeriesKind.WEALTH)
            self.stated = replace(self.stated, attributes=SetAttributes(kinds))

        self._scenario = scenario_column(heading)
        self._time = [i for i, cell in enumerate(heading) if names_time(cell) or names_date(cell)]
        if self._scenario is None and not self._time:
            self._time = [i for i in range(shape.labels) if table.sample[0][i]]
        # The Academy's file has no title, and numbers its scenarios 1 to k whatever they are.
        self.is_headed_scenario = bool(shape.titles) or str(heading[0]) != "// Scenario"
        self.has_labels = self._scenario is not None
        self._names: dict[str, float] = {}
        self._first_lines = self._first_scenario()
        self._read_times()

    def _read_times(self) -> None:
        table, shape, found = self.table, self.table.shape, self._found
        self._time_cells = {column: table.texts(self._first_lines, column) for column in self._time}
        lists = [
            TimeLabels(
                self._head(column), cells, lambda i: table.line(self._first_lines.numbers[i])
            )
            for column, cells in self._time_cells.items()
        ]
        self.times = agreed_times(lists, shape, self.place) or unlisted_times(
            len(self._first_lines), shape
        )
        if self.times.counts[-1] > MOST_YEARS and any(words(t.head) == ("time",) for t in lists):
            self.likely_step = 1, f"its Time runs to {self.times.counts[-1]}, too far for years"
        if (
            found.funds
            and self.times.months(self.times.unit or 1)[-1] != len(self.times.counts) - 1
        ):
            raise InputError(self.place, "holds monthly returns but not every month. Get all rows.")

    def _head(self, column: int) -> object:
        """Of a column of times. A row of units may give what the heading leaves unsaid."""
        head = self._heading[column]
        if self._found.is_goes and words(head) == ("time",):
            return "Month"
        cells = (cell for row in self.table.shape.headings for cell in row[column : column + 1])
        return next((c for c in (head, *cells) if names_time(c) and time_unit(c)), head)

    def _first_scenario(self) -> Lines:
        (lines,) = self.table.blocks([12 * MOST_YEARS + 2])
        if self._scenario is None:
            return lines
        labels = self._scenarios(lines, self._scenario)
        (lines,) = self.table.blocks([int(np.argmax(labels != labels[0])) or len(lines)])
        self._first_label = float(labels[0])
        return lines

    def _is_numeric(self, column: int) -> bool:
        return is_number("".join(self.table.sample[0][column : column + 1]))

    def _scenarios(self, lines: Lines, column: int) -> Floats:
        if self._is_numeric(column):
            return self.table.parse(lines, self._width, [column], blanks=True)[:, 0]
        texts = self.table.texts(lines, column)
        is_named = scenario_number(self.table.sample[0][column]) is None
        for text in dict.fromkeys(texts):
            number = len(self._names) + 1 if is_named else scenario_number(text)
            self._names.setdefault(text, np.nan if number is None else number)
        self.is_headed_scenario &= not is_named
        return np.array([self._names[text] for text in texts])

    @cached_property
    def _labels(self) -> Floats:
        def runs(column: int) -> Iterator[float]:
            last = np.nan
            with closing(self.table.blocks(repeat(10_000))) as blocks:
                for lines in blocks:
                    labels = self._scenarios(lines, column)
                    yield from labels[labels != np.concatenate([[last], labels[:-1]])]
                    last = labels[-1]

        return np.ones(1) if self._scenario is None else np.fromiter(runs(self._scenario), float)

    def labels(self) -> Floats | None:
        return None if self._scenario is None else self._labels

    def count(self) -> int:
        return len(self._labels)

    def first_scenarios(self) -> Series:
        times = len(self._first_lines)
        (lines,) = self.table.blocks([times * max(4, 400 // times)])
        plain = self._found.plain
        if not plain:
            return {}
        values = self.table.parse(lines, self._width, list(plain.values()), blanks=True)
        whole = values[: len(lines) // times * times].T.reshape(len(plain), -1, times)
        return dict(zip(plain, np.nan_to_num(whole), strict=True))

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        if len(self._first_lines) != len(info.months):
            raise InputError(self.place, "has other times than the set. Get a whole copy.")
        for before, numbers, lines in self.line_blocks(info, size, len(info.months)):
            yield partial(self._parse, names, before, numbers, lines)

    def _parse(
        self, names: Sequence[str], before: int, numbers: Sequence[int], lines: Lines
    ) -> Series:
        plain, funds, times = self._found.plain, self._found.funds, len(self._first_lines)
        labels = [c for c in (self._scenario, *self._time) if c is not None and self._is_numeric(c)]
        columns = [*labels, *(c for name in names for c in funds.get(name) or [plain[name]])]
        values = self.table.parse(lines, self._width, columns, blanks=True)
        by_column = dict(zip(columns, values.T, strict=True))
        if self._scenario is not None:
            self._check_labels(self._scenario, by_column, before, numbers, lines)
        for column in (column for name in funds.keys() & names for column in funds[name]):
            by_column[column][::times] = 0  # No return has been earned by month 0.
        if np.isnan(values).any():
            row, place = np.argwhere(np.isnan(values))[0]
            raise InputError(
                f"{self.table.line(lines.numbers[row])}, column {columns[place] + 1}",
                "is empty, so the file is ragged or cut off. Get a whole copy.",
            )
        paths = {column: cells.reshape(-1, times) for column, cells in by_column.items()}
        series = {n: self.in_decimals(n, paths[plain[n]]) for n in names if n in plain}
        for name in funds.keys() & names:
            price, income = (paths[column] for column in funds[name])
            series[name] = (1 + price + income).cumprod(axis=1)
        return series

    def _check_labels(
        self,
        column: int,
        parsed: dict[int, Floats],
        before: int,
        numbers: Sequence[int],
        lines: Lines,
    ) -> None:
        def place(row: int) -> str:
            return self.table.line(lines.numbers[row])

        scenarios = parsed[column] if column in parsed else self._scenarios(lines, column)
        due = due_labels(scenarios[:: len(self._first_lines)], self._first_label, before, numbers)
        for time, cells in self._time_cells.items():
            if time in parsed:
                listed = [self.table.number(cell, self.place) for cell in cells]
                labels = np.column_stack((scenarios, parsed[time]))
                check_labels(labels, due, listed, place, str(self._heading[time]).lower())
                continue
            for row, text in enumerate(self.table.texts(lines, time)):
                number, cell = due[row // len(cells)], cells[row % len(cells)]
                if (scenarios[row], text) != (number, cell):
                    raise InputError(
                        place(row),
                        f"should hold scenario {number} at {shown(cell)}. A row is missing, "
                        "repeated or out of order.",
                    )

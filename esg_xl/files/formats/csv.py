"""Writes CSV files, which have either a row per scenario or a row per scenario and time.

CSV files come from many other programs too, so they are read by files/imports/scenarios.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.files.formats.writer import Output, StreamWriter, Writer, cannot_hold
from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.numerics.decimals import csv_rows, significant_rows, trimmed
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, Draws, ScenarioSource
from esg_xl.treasury.curves import MATURITIES, UST_SERIES

CURVE_TITLES = {
    "bond": "US Treasury bond-equivalent yields",
    "spot": "US Treasury annual effective spot rates",
}

# The heading of the time column, by the number of months in a step.
STEP_HEADINGS = {1: "Month", 3: "Quarter", 6: "HalfYear", 12: "Year"}

_BYTES_PER_UNROUNDED_VALUE = 19
_BYTES_BESIDE_THE_DECIMALS = 4  # A sign, a digit, the point and a comma.


def separate_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writers of "separate": a file for each series."""
    return [_SeriesWriter(name, source.info, output) for name in source.info.names]


def single_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writers of "single": UST.csv for all ten rates, and a file per other series."""
    info = source.info
    lacking = [name for name in UST_SERIES if name not in info.names]
    if lacking:
        raise cannot_hold(
            f"'single' holds the ten Treasury rates, and this set lacks {', '.join(lacking)}. "
            "Choose 'separate'."
        )
    headings = [f"{maturity:g}" for maturity in MATURITIES]
    if output.file_layout.drops_zeros:
        headings = [trimmed(heading) for heading in headings]
    curves = _TimeTable("UST", CURVE_TITLES[info.rates], headings, UST_SERIES, info.months)
    writers: list[Writer] = [_TimeTableWriter(curves, info, output)]
    if "separate" not in output.files:  # That format writes the same files for the other series.
        other_names = [name for name in info.names if name not in UST_SERIES]
        writers += [_SeriesWriter(name, info, output) for name in other_names]
    return writers


def draws_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the writers of "draws": the generator's random numbers.

    The draws of the interest rates take the shape of the rates' own files: a file for each shock
    beside "separate", and one table beside "single". All other draws are always one table.
    """
    if not source.draws:
        raise cannot_hold(
            "'draws' are a generator's random numbers, and this set has none. Leave that choice "
            "out."
        )
    writers: list[Writer] = []
    for draws in source.draws:
        if draws.file_per_shock and "separate" in output.files:
            for shock in range(len(draws.shocks)):
                writers.append(_ShockWriter(draws, shock, source.info, output))
        if not draws.file_per_shock or "single" in output.files:
            table = _draws_table(draws, source.info, output)
            writers.append(_TimeTableWriter(table, source.info, output))
    return writers


@dataclass(frozen=True)
class _TimeTable:
    """What a file with a row per scenario and time holds."""

    name: str
    title: str
    headings: Sequence[str]
    """The headings of the columns after the scenario and the time."""
    series: Sequence[str]
    """The names under which a chunk carries those columns."""
    months: Sequence[int]
    holds_draws: bool = False


def _draws_table(draws: Draws, info: SetInfo, output: Output) -> _TimeTable:
    shocks = draws.shocks
    if output.file_layout.counts_shocks:
        shocks = [f"Z{count}" for count in range(1, len(shocks) + 1)]
    return _TimeTable(
        name=draws.file,
        title=draws.title,
        headings=[f'"{shock}"' for shock in shocks],
        series=[draws.extra],
        months=range(draws.first_month, info.months[-1] + 1),
        holds_draws=True,
    )


class _CsvWriter(StreamWriter[Bytes]):
    """Writes one CSV file, with numbers in the style of the chosen layout."""

    def __init__(
        self, name: str, needs: Sequence[str], value_count: int, output: Output, holds_draws: bool
    ) -> None:
        self.file_names = (output.file_name(f"{name}.csv"),)
        self.needs = tuple(needs)
        self._layout = output.file_layout
        self._digits = output.digits
        self._is_unrounded = holds_draws and not self._layout.rounds_draws
        if self._is_unrounded:
            self.expected_bytes = value_count * _BYTES_PER_UNROUNDED_VALUE
        else:
            self.expected_bytes = value_count * (output.digits + _BYTES_BESIDE_THE_DECIMALS)

    def append(self, encoded: Bytes) -> None:
        self.write(encoded)

    def _format_rows(self, values: Floats, labels: Integers | None = None) -> Bytes:
        """Return a line for each row of values, after that row's labels if there are any."""
        if self._is_unrounded:
            return significant_rows(values, labels)
        return csv_rows(values, self._digits, labels, trim=self._layout.drops_zeros)


class _SeriesWriter(_CsvWriter):
    """Writes one series, with a row per scenario, a column per time and no headings."""

    def __init__(self, name: str, info: SetInfo, output: Output) -> None:
        value_count = len(info.numbers) * len(info.months)
        super().__init__(name, [name], value_count, output, holds_draws=False)

    def encode(self, chunk: Chunk) -> Bytes:
        return self._format_rows(chunk.series[self.needs[0]])


class _ShockWriter(_CsvWriter):
    """Writes the draws of one shock, with a row per scenario and a column per month."""

    def __init__(self, draws: Draws, shock: int, info: SetInfo, output: Output) -> None:
        name = draws.file_per_shock + draws.shocks[shock]
        value_count = len(info.numbers) * info.months[-1]
        super().__init__(name, [draws.extra], value_count, output, holds_draws=True)
        self._shock = shock

    def encode(self, chunk: Chunk) -> Bytes:
        return self._format_rows(chunk.series[self.needs[0]][:, self._shock])


class _TimeTableWriter(_CsvWriter):
    """Writes a table with a row per scenario and time, such as UST.csv."""

    def __init__(self, table: _TimeTable, info: SetInfo, output: Output) -> None:
        value_count = len(info.numbers) * len(table.months) * (len(table.headings) + 1)
        super().__init__(table.name, table.series, value_count, output, table.holds_draws)
        months_per_label = _even_step(table.months) if self._layout.counts_steps else 1
        self._time_labels = np.array(table.months) // months_per_label
        self._all_numbers = info.numbers

        lines = []
        if self._layout.has_title_line:
            start = f" from {info.start.yyyymm}" if info.start else ""
            lines.append(f"// {table.title}{start}")
        time_heading = STEP_HEADINGS[months_per_label]
        lines.append(",".join(['"// Scenario"', f'"{time_heading}"', *table.headings]))
        self.header = "".join(f"{line}\r\n" for line in lines).encode("ascii")

    def encode(self, chunk: Chunk) -> Bytes:
        scenario_count = len(chunk.numbers)
        time_count = len(self._time_labels)
        # A rate fills one column, and a set of draws fills one for each shock.
        blocks = [chunk.series[name].reshape(scenario_count, -1, time_count) for name in self.needs]
        by_scenario_and_time = np.concatenate(blocks, axis=1).transpose(0, 2, 1)
        values = by_scenario_and_time.reshape(scenario_count * time_count, -1)
        scenario_column = self._scenario_labels(chunk).repeat(time_count)
        time_column = np.tile(self._time_labels, scenario_count)
        return self._format_rows(values, np.column_stack((scenario_column, time_column)))

    def _scenario_labels(self, chunk: Chunk) -> Integers:
        if not self._layout.counts_scenarios:
            return chunk.numbers
        scenarios_before = self._all_numbers.index(int(chunk.numbers[0]))
        return scenarios_before + 1 + np.arange(len(chunk.numbers))


def _even_step(months: Sequence[int]) -> int:
    """Return the months between one time and the next, for a layout that counts steps."""
    if len(months) == 1:
        return 1
    steps: set[int] = set(np.diff(months).tolist())
    step = min(steps)
    if len(steps) > 1 or step not in STEP_HEADINGS:
        raise cannot_hold(
            "the Academy's UST.csv counts even steps of 1, 3, 6 or 12 months, and this set has "
            "others. Choose the esg-xl layout.",
            field="layout",
        )
    return step

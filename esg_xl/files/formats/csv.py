"""Writes CSV files in either layout: a row per scenario, or a row per scenario and time."""

from collections.abc import Sequence

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.files.formats.writer import ACADEMY_LAYOUT, Output, StreamWriter, Writer
from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.numerics.decimals import csv_rows, significant_rows, trimmed
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, Draws, ScenarioSource
from esg_xl.treasury.curves import MATURITIES, UST_SERIES

CURVE_TITLES = {
    "bond": "US Treasury bond-equivalent yields",
    "spot": "US Treasury annual effective spot rates",
}


# What the Academy's UST.csv heads its second column with, by the months in a step.
STEP_HEADINGS = {1: "Month", 3: "Quarter", 6: "HalfYear", 12: "Year"}


class _CsvWriter(StreamWriter):
    def __init__(
        self, name: str, needs: Sequence[str], values: int, output: Output, are_draws: bool = False
    ) -> None:
        self.file_names = (output.file_name(f"{name}.csv"),)
        self.needs = tuple(needs)
        self._digits, self._as_academy = output.digits, output.layout == ACADEMY_LAYOUT
        self._unrounded = are_draws and self._as_academy
        self.expected_bytes = values * (19 if self._unrounded else output.digits + 4)

    def rows(self, values: Floats, labels: Integers | None = None) -> Bytes:
        if self._unrounded:
            return significant_rows(values, labels)
        return csv_rows(values, self._digits, labels, trim=self._as_academy)


class _RowPerScenario(_CsvWriter):
    def encode(self, chunk: Chunk) -> Bytes:
        return self.rows(chunk.series[self.needs[0]])


class _OneShock(_CsvWriter):
    def __init__(self, draws: Draws, shock: int, info: SetInfo, output: Output) -> None:
        name, values = (
            draws.file_per_shock + draws.shocks[shock],
            len(info.numbers) * info.months[-1],
        )
        super().__init__(name, [draws.extra], values, output, are_draws=True)
        self._shock = shock

    def encode(self, chunk: Chunk) -> Bytes:
        return self.rows(chunk.series[self.needs[0]][:, self._shock])


class _RowPerTime(_CsvWriter):
    """The Academy's layout has no title, and counts both its scenarios and its steps."""

    def __init__(
        self,
        name: str,
        title: str,
        columns: Sequence[str],
        needs: Sequence[str],
        months: Sequence[int],
        info: SetInfo,
        output: Output,
        are_draws: bool = False,
    ) -> None:
        values = len(info.numbers) * len(months) * (len(columns) + 1)
        super().__init__(name, needs, values, output, are_draws)
        step = _even_step(months) if self._as_academy else 1
        start = f" from {info.start.yyyymm}" if info.start else ""
        lines = [] if self._as_academy else [f"// {title}{start}"]
        lines.append(",".join(['"// Scenario"', f'"{STEP_HEADINGS[step]}"', *columns]))
        self.header = "".join(f"{line}\r\n" for line in lines).encode("ascii")
        self._times, self._info = np.array(months) // step, info

    def encode(self, chunk: Chunk) -> Bytes:
        scenarios, times = len(chunk.numbers), len(self._times)
        columns = [chunk.series[name].reshape(scenarios, -1, times) for name in self.needs]
        values = np.concatenate(columns, axis=1).transpose(0, 2, 1).reshape(scenarios * times, -1)
        numbers = chunk.numbers
        if self._as_academy:
            numbers = self._info.numbers.index(int(numbers[0])) + 1 + np.arange(scenarios)
        labels = np.column_stack((numbers.repeat(times), np.tile(self._times, scenarios)))
        return self.rows(values, labels)


def _even_step(months: Sequence[int]) -> int:
    steps = set(np.diff(months).tolist()) or {1}
    if len(steps) > 1 or not steps <= STEP_HEADINGS.keys():
        raise InputError(
            "layout",
            "the Academy's UST.csv counts even steps of 1, 3, 6 or 12 months, and this set has "
            "others. Choose the esg-xl layout.",
        )
    return int(steps.pop())


def separate(source: ScenarioSource, output: Output) -> list[Writer]:
    return _file_per_series(source.info.names, source.info, output)


def single(source: ScenarioSource, output: Output) -> list[Writer]:
    info = source.info
    lacking = [name for name in UST_SERIES if name not in info.names]
    if lacking:
        raise InputError(
            "files",
            f"'single' holds the ten Treasury rates, and this set lacks {', '.join(lacking)}. "
            "Choose 'separate'.",
        )
    columns = [f"{maturity:g}" for maturity in MATURITIES]
    if output.layout == ACADEMY_LAYOUT:
        columns = list(map(trimmed, columns))
    title = CURVE_TITLES[info.rates]
    curves = _RowPerTime("UST", title, columns, UST_SERIES, info.months, info, output)
    others = [name for name in info.names if name not in UST_SERIES]
    return [curves, *_file_per_series([] if "separate" in output.files else others, info, output)]


def draws(source: ScenarioSource, output: Output) -> list[Writer]:
    info = source.info
    if not source.draws:
        raise InputError(
            "files",
            "'draws' are a generator's random numbers, and this set has none. Leave that choice "
            "out.",
        )
    writers: list[Writer] = []
    for drawn in source.draws:
        if drawn.file_per_shock and "separate" in output.files:
            writers += [_OneShock(drawn, i, info, output) for i in range(len(drawn.shocks))]
        if not drawn.file_per_shock or "single" in output.files:
            shocks = drawn.shocks
            if output.layout == ACADEMY_LAYOUT:
                shocks = [f"Z{place}" for place in range(1, len(shocks) + 1)]
            columns = [f'"{shock}"' for shock in shocks]
            months = range(drawn.first_month, info.months[-1] + 1)
            writers.append(
                _RowPerTime(
                    drawn.file, drawn.title, columns, [drawn.extra], months, info, output, True
                )
            )
    return writers


def _file_per_series(names: Sequence[str], info: SetInfo, output: Output) -> list[Writer]:
    values = len(info.numbers) * len(info.months)
    return [_RowPerScenario(name, [name], values, output) for name in names]

"""The reader of a GOES file: its checks on opening, and a pass that needs no count beforehand."""

import re
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import repeat

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.notices import note, warning
from esg_xl.core.values import CellValue
from esg_xl.files.cells.words import words
from esg_xl.files.formats.reader import check_labels, checked_numbers
from esg_xl.files.imports.scenarios.columns import Columns
from esg_xl.files.imports.scenarios.goes import (
    CHECKED_SERIES,
    Compounding,
    GoesColumns,
    compounding_notice,
    find_compounding,
    start_in_name,
)
from esg_xl.files.imports.scenarios.goes_checks import (
    annual_income_warnings,
    refuse_returns_not_in_decimals,
    refuse_yields_not_in_decimals,
)
from esg_xl.files.imports.scenarios.row_per_time import RowPerTime
from esg_xl.files.imports.scenarios.table_reader import ScenarioBatch
from esg_xl.files.tables.digits import digits_of_set
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row
from esg_xl.files.tables.text.delimited import ends_short
from esg_xl.files.tables.text.lines import Lines
from esg_xl.files.tables.text.unzipping import Checksum
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind

_DIGITS_IF_UNROUNDED = 12
_MONTHS_THAT_SHOW_UNITS = 24
_ROWS_THAT_SHOW_DECIMALS = 12
_CLOSING_ZERO = re.compile(rb"\.\d+0[,;\t]")
_DOWNLOAD_AGAIN = "Download the file again. Do not save it from Excel, which drops rows."


class GoesTable(RowPerTime):
    """Reads a GOES file, in which a fund's wealth is calculated from its monthly returns."""

    def __init__(
        self, table: NumberTable, heading: Row, columns: Columns, wants_spot_rates: bool
    ) -> None:
        assert columns.goes is not None
        self._goes: GoesColumns = columns.goes
        super().__init__(table, heading, columns)
        self._months = self.times.months(self.times.unit or 1)
        self._check_months()
        self._check_units()
        self._spot_compounding = self._compounding_of_rates_read(wants_spot_rates)
        if self._goes.unknown:
            text = (
                f"These columns of {self.name} are not read, because they are neither Treasury "
                f"yields nor a fund's price and income: {', '.join(self._goes.unknown)}."
            )
            self.notify(note("columns-not-read", text))

        start_by_name = next(filter(None, map(start_in_name, table.file_names)), None)
        self.is_dated_by_name = self.stated.start is None and self.times.start is None
        """True if nothing but the file's name can give the start, so that a user may correct it."""
        kinds = dict.fromkeys(self._goes.funds, SeriesKind.WEALTH)
        # The file holds both kinds of rate, so a title that names one does not say which is read.
        self.stated = replace(
            self.stated,
            start=self.stated.start or start_by_name,
            rates=None,
            attributes=SetAttributes(kinds=kinds, is_goes=True),
        )

    def _time_heading(self, column: int) -> CellValue:
        if words(self._heading[column]) == ("time",):
            return "Month"
        return super()._time_heading(column)

    # Checks on opening

    def _check_months(self) -> None:
        if self._goes.funds and self._months[-1] != len(self._months) - 1:
            raise InputError(
                self.place,
                "holds monthly returns, but its first scenario does not have a row for every month "
                "from 0. Wealth cannot be calculated without them. Use the file as it was posted.",
                code="months-missing",
            )
        times = len(self._months)
        ends_in_mid_year = self._months[-1] % 12 != 0 or times == 1
        if ends_in_mid_year and len(self.table.first_rows(times + 1)) == times:
            raise InputError(
                self.place,
                f"is cut off at month {self._months[-1]} of its first scenario. {_DOWNLOAD_AGAIN}",
                code="cut-off",
            )

    def _check_units(self) -> None:
        """Check that the first months' yields and returns look like decimals."""
        lines = self.table.first_rows(min(len(self._months), 1 + _MONTHS_THAT_SHOW_UNITS))
        yields = self._yields(lines, self._columns.series)
        refuse_yields_not_in_decimals(yields, self.place)
        returns = {}
        for fund, columns in self._goes.funds.items():
            returns[fund] = self._readable(lines, [columns.price, columns.income])[1:]
        refuse_returns_not_in_decimals(returns, self.place)
        self.notify(*annual_income_warnings(returns, yields, self.name))

    def _readable(self, lines: Lines, columns: Sequence[int]) -> Floats:
        """Return some columns, or NaN if a cell is faulty. A later read refuses that cell."""
        try:
            return self._parse_columns(lines, columns)
        except InputError:
            return np.full((len(lines), len(columns)), np.nan)

    def _yields(self, lines: Lines, columns: Mapping[str, int]) -> dict[str, Floats]:
        """Return the yields in these lines by series, as decimals."""
        return {
            name: self.units.in_decimals(name, self._readable(lines, [column])[:, 0])
            for name, column in columns.items()
        }

    def starting_yields(self) -> dict[str, float]:
        """Return the coupon yields at month 0 by series, as far as the file has them."""
        if self._months[0] != 0:
            return {}
        yields = self._yields(self.table.first_rows(1), self._goes.coupon_yields)
        return {name: float(rates[0]) for name, rates in yields.items() if not np.isnan(rates[0])}

    def _compounding_of_rates_read(self, wants_spot_rates: bool) -> Compounding | None:
        """Return how the rates that are read are compounded, or None if they are coupon yields."""
        if wants_spot_rates and self._goes.spot_rates:
            checked = self._checked_compounding() if self._months[0] == 0 else None
            self.notify(compounding_notice(self.name, checked))
            return checked or Compounding.CONTINUOUS
        if self._goes.spot_rates and not self._goes.coupon_yields:
            text = f"No Treasury rates are read from {self.name}, because it has no coupon yields."
            advice = "To read its spot rates, add --set-rates spot."
            self.notify(warning("spot-rates-not-read", text, advice=advice))
        return None

    def _checked_compounding(self) -> Compounding | None:
        """Return the compounding of the spot rates, if the coupon yield at month 0 shows it."""
        goes = self._goes
        if CHECKED_SERIES not in goes.spot_rates or CHECKED_SERIES not in goes.coupon_yields:
            return None
        columns = [goes.spot_rates[CHECKED_SERIES], goes.coupon_yields[CHECKED_SERIES]]
        divisor = self.units.of(CHECKED_SERIES).value
        spot, coupon = self._parse_columns(self.table.first_rows(1), columns)[0] / divisor
        digits = digits_of_set([self.table.digits(columns)]) or _DIGITS_IF_UNROUNDED
        return find_compounding(spot, coupon, rounding=10.0**-digits / divisor)

    # Values

    def _series(self, name: str, paths: Mapping[int, Floats]) -> Floats:
        fund = self._goes.funds.get(name)
        if fund is None:
            rates = super()._series(name, paths)
            compounding = self._spot_compounding
            return rates if compounding is None else compounding.to_annual(rates)
        wealth: Floats = (1 + paths[fund.price] + paths[fund.income]).cumprod(axis=1)
        if wealth.min() < 0:
            row, month = np.argwhere(wealth < 0)[0]
            scenario = paths.get(self._label_columns[0]) if self._label_columns else None
            where = "" if scenario is None else f"scenario {scenario[row, 0]:.0f}, "
            raise InputError(
                f"{self.place}, {where}month {month}",
                f"the fund {name} loses more than 100% in one month. Returns must be decimals, "
                "such as -0.015 for a loss of 1.5%.",
                code="impossible-return",
            )
        return wealth

    # One pass, with no count beforehand

    @property
    def _label_columns(self) -> list[int]:
        """The columns of the scenario number and the month, if the table has one of each."""
        columns = self._numeric_label_columns
        is_usual = columns == [self._columns.scenario, *self._time_cells] and len(columns) == 2
        return columns if is_usual else []

    @property
    def is_read_in_one_pass(self) -> bool:
        """Whether `batches` can read the table. It can if the rows are labelled as usual."""
        if not self._label_columns or self.table.text_size is None:
            return False
        first_number = self._readable(self.table.first_rows(1), self._label_columns)[0, 0]
        are_own_numbers = self.is_headed_scenario and first_number >= 1
        return bool(are_own_numbers) and self.count_in_titles() is None

    @property
    def bytes_per_scenario(self) -> int:
        """The length of the first scenario's text."""
        return len(self._first_scenario.text)

    def estimated_numbers(self) -> Sequence[int]:
        """Return as many numbers as the file's size suggests, if it `is_read_in_one_pass`."""
        assert self.table.text_size is not None
        count = self.table.text_size / self.bytes_per_scenario
        return range(1, max(1, round(float(f"{count:.2g}"))) + 1)

    def batches(self, size: int, checksum: Checksum | None) -> Generator[ScenarioBatch, None, None]:
        """Yield the lines of `size` scenarios at a time, to the end. Refuse a file that is cut off.

        Only the labels of each scenario's first and last lines are parsed here.
        """
        times = len(self._months)
        done = 0
        with closing(self.table.blocks(repeat(size * times), checksum)) as blocks:
            for lines in blocks:
                self._refuse_cut_off(lines)
                numbers = self._numbers_in(lines)
                yield ScenarioBatch(done, numbers, lines)
                done += len(numbers)

    def _numbers_in(self, lines: Lines) -> Sequence[int]:
        """Return the numbers of the scenarios in lines that should hold whole scenarios."""
        times = len(self._months)
        first_rows = range(0, len(lines), times)
        edges = [row for first in first_rows for row in (first, first + times - 1)]
        edge_lines = lines.slices(range(row, row + 1) for row in edges)
        labels = self._parse_columns(edge_lines, self._label_columns)
        firsts = labels[0::2]
        lasts = labels[1::2]
        due = self._due_times[self._label_columns[1]]
        are_whole = (firsts[:, 1] == due[0]).all() and (lasts[:, 1] == due[-1]).all()
        if not are_whole or (firsts[:, 0] != lasts[:, 0]).any():
            self._refuse_rows_out_of_order(lines)
        return checked_numbers(firsts[:, 0], self.place)

    def _refuse_rows_out_of_order(self, lines: Lines) -> None:
        """Refuse the first line that does not hold the scenario and month that are due."""
        labels = self._parse_columns(lines, self._label_columns)
        check_labels(
            labels,
            labels[:: len(self._months), 0].tolist(),
            self._due_times[self._label_columns[1]],
            lambda row: self.table.line_place(lines.numbers[row]),
        )

    def _refuse_cut_off(self, lines: Lines) -> None:
        """Refuse lines that end in the middle of a scenario or of a line."""
        times = len(self._months)
        rows_over = len(lines) % times
        if rows_over == 0 and (lines.text.endswith(b"\n") or self._ends_in_a_whole_line(lines)):
            return
        if len(lines) > 1:
            # A row that is missing higher up leaves the last scenario short too.
            self._refuse_rows_out_of_order(lines.slices([range(len(lines) - 1)]))
        last_line = lines.last()
        self.table.refuse_remark(last_line)
        if rows_over == 0:
            problem = "the file is cut off in the middle of this line."
        else:
            problem = (
                f"the file is cut off here. Its last scenario has {rows_over:,} of the {times:,} "
                "rows that the first has."
            )
        place = self.table.line_place(last_line.number)
        raise InputError(place, f"{problem} {_DOWNLOAD_AGAIN}", code="cut-off")

    def _ends_in_a_whole_line(self, lines: Lines) -> bool:
        """Return whether a last line with no line end has its last figure in full."""
        count = min(_ROWS_THAT_SHOW_DECIMALS, len(lines))
        last_lines = lines.slices([range(len(lines) - count, len(lines))])
        last_column = max(column for column, cell in enumerate(self._heading) if cell != "")
        cells = self.table.texts(last_lines, last_column)
        if not cells[-1].strip("+-."):
            return False
        # A short figure shows nothing if the file drops closing zeros.
        keeps_closing_zeros = _CLOSING_ZERO.search(last_lines.text) is not None
        return not (keeps_closing_zeros and ends_short(cells))

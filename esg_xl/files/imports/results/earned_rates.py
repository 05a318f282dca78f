"""The net asset earned rates of VM-21 and VM-22: a rate for each scenario and year from 1."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.notices import note, warning
from esg_xl.core.values import HIGHEST_RATE, CellValue, is_percent, parse_number, percent
from esg_xl.files.cells.numbers import is_number, with_decimal_point
from esg_xl.files.cells.units import Unit, unit_named
from esg_xl.files.imports.results.amounts import Amounts
from esg_xl.files.imports.results.years import Quantity, YearlyAmounts, yearly_amounts
from esg_xl.files.tables.reading import CellTable

_EARNED_RATES = Quantity(
    noun="earned rates",
    first_year=1,
    is_balance=False,
    heading=re.compile("earned|naer|rate", re.IGNORECASE),
    advice="Give one annual earned rate for each scenario and each year, from year 1.",
    error_code="not-yearly-rates",
)


def earned_rates_in(table: CellTable) -> YearlyAmounts:
    """Return the earned rates of years 1, 2, 3 and so on, as decimals."""

    def rows_in_decimals() -> Iterator[list[CellValue]]:
        for row in table.each_row():
            yield [_without_percent_sign(cell) for cell in row]

    yearly = yearly_amounts(replace(table, each_row=rows_in_decimals), _EARNED_RATES)
    rates = yearly.amounts
    if _are_in_percent(rates, table):
        text = f"The earned rates of {rates.place} are read in percent, as its headings say."
        rates = replace(
            rates,
            columns={year: column / 100 for year, column in rates.columns.items()},
            notices=[*rates.notices, note("rates-in-percent", text)],
        )
    return replace(yearly, amounts=_checked(rates))


def _without_percent_sign(cell: CellValue) -> CellValue:
    if is_percent(cell) and is_number(cell):
        return parse_number(with_decimal_point(cell), "earned_rates")
    return cell


def _are_in_percent(rates: Amounts, table: CellTable) -> bool:
    """Return whether the headings say percent, and the figures are like 4.5 and not like 0.045."""
    if unit_named(rates.layout.titles()) is not Unit.PERCENT:
        return False
    if any(is_percent(cell) and is_number(cell) for row in table.rows for cell in row):
        return False
    return bool(np.median(np.abs(list(rates.columns.values()))) > HIGHEST_RATE)


def _checked(rates: Amounts) -> Amounts:
    """Refuse a rate of 100% or more either way, and warn of one that is merely very large."""
    by_year = np.array(list(rates.columns.values()))
    year, position = np.unravel_index(np.abs(by_year).argmax(), by_year.shape)
    largest = float(by_year[year, position])
    place = rates.place_of(int(position))
    if abs(largest) >= 1:
        raise InputError(
            place,
            f"the earned rate of {largest:g} in year {year + 1} would be {percent(largest)}; did "
            f"you mean {largest:g}%? Write every rate like 4.5% or 0.045.",
            code="percent-sign-missing",
        )
    if abs(largest) <= HIGHEST_RATE:
        return rates
    text = (
        f"{place}: the earned rate in year {year + 1} is {percent(largest)}. Check that the rates "
        "are written like 4.5% or 0.045."
    )
    return replace(rates, notices=[*rates.notices, warning("large-earned-rate", text)])

"""The maturities of a table's columns. Bare numbers have one unit for the table as a whole."""

import re
from collections.abc import Mapping, Sequence

from esg_xl.core.values import CellValue
from esg_xl.files.cells.maturities import MATURITY_WORDS, maturity, months_of_bare_numbers
from esg_xl.files.cells.words import numbered, time_unit
from esg_xl.files.tables.headings import maturity_unit_in_titles
from esg_xl.files.tables.shape import Row, is_whole_months, over

_IN_DAYS = re.compile(
    rf"\b(?:{'|'.join(MATURITY_WORDS)})(?: are| is)?(?: in)? days\b|days to matur"
)


def maturity_columns(
    cells: Mapping[int, CellValue], titles: Sequence[str], place: str, headings: Sequence[Row] = ()
) -> dict[int, float]:
    """Return the months to maturity of each column whose heading, in `cells`, names a maturity.

    The unit of a bare number may be in the table's other rows of `headings`, or in the clauses
    of its `titles`.
    """
    months: dict[int, float] = {}
    bare: dict[int, float] = {}
    for column, cell in cells.items():
        if term := maturity(cell):
            unit = term.unit or _unit_over(column, headings)
            if unit is None:
                bare[column] = term.number
            else:
                months[column] = term.number * unit
    if bare:
        months.update(zip(bare, _bare_months(list(bare.values()), titles, place), strict=True))
    return {column: _rounded(months[column]) for column in cells if column in months}


def _unit_over(column: int, headings: Sequence[Row]) -> int | None:
    """Return the months in the unit that another row of the heading gives to a column."""
    for heading in headings:
        label = over(heading, column)
        if not numbered(label) and (unit := time_unit(label)):
            return unit
    return None


def _bare_months(numbers: Sequence[float], titles: Sequence[str], place: str) -> list[float]:
    if unit := maturity_unit_in_titles(titles):
        return [number * unit for number in numbers]
    return months_of_bare_numbers(numbers, place, are_days=any(map(_IN_DAYS.search, titles)))


def _rounded(months: float) -> float:
    """Return months as a whole number if they nearly are: 0.0833 and 0.08 years are one month."""
    if is_whole_months(months / 12):
        return float(round(months))
    return months

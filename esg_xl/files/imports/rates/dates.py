"""Reads the date of each row of rates. A table may have several date columns, which must agree."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import Month, When, month_by_name
from esg_xl.core.values import parse_whole
from esg_xl.files.cells.words import time_unit, words
from esg_xl.files.imports.rates.headings import RateHeading
from esg_xl.files.imports.rates.kinds import Cell, WrongKind
from esg_xl.files.tables.dates import read_dates
from esg_xl.files.tables.headings import names_date


@dataclass(frozen=True)
class _DatePiece:
    """A piece of a date that can have a column to itself."""

    name: str
    lowest: int
    highest: int
    spelling: str
    """A pattern that tells such a cell from a whole date, such as 202512 under Month."""


_NUMBER_OR_WORD = r"q?\d\d?(\.0)?|[a-z]+"
_YEAR = _DatePiece("year", 1900, 2199, r"\d{1,4}(\.0)?")
_QUARTER = _DatePiece("quarter", 1, 4, _NUMBER_OR_WORD)
_MONTH = _DatePiece("month", 1, 12, _NUMBER_OR_WORD)
_DAY = _DatePiece("day", 1, 31, _NUMBER_OR_WORD)
_PIECES_BY_MONTHS: Mapping[int | None, _DatePiece] = {12: _YEAR, 3: _QUARTER, 1: _MONTH}

_Pieces = Mapping[_DatePiece, list[int]]
"""The numbers in each column that holds a piece of the date."""


@dataclass(frozen=True)
class RowDates:
    """The dates of some rows. A month with no day is dated on its last business day."""

    days: list[dt.date]
    are_months: bool
    """Whether the headings say that each row stands for a month or quarter, and not for a day."""


@dataclass(frozen=True)
class _DateColumn:
    """Whole dates, from one column or put together from pieces."""

    heading: Cell
    dates: list[When]


def read_row_dates(
    heading: RateHeading,
    columns: Mapping[int, Sequence[Cell]],
    row_places: Sequence[str],
    table_place: str,
) -> RowDates:
    """Return the date of each row, from the cells of the heading's date columns."""
    pieces: dict[_DatePiece, list[int]] = {}
    date_columns: list[_DateColumn] = []
    for column, cells in columns.items():
        label = heading.dates[column]
        if piece := _piece_in_column(label, cells[0]):
            pairs = zip(cells, row_places, strict=True)
            pieces[piece] = [_parse_piece(piece, cell, place) for cell, place in pairs]
        else:
            dates = _whole_dates(label, cells, heading, row_places, table_place)
            date_columns.append(_DateColumn(label, dates))
    are_months = _DAY not in pieces and all(_names_months(c.heading) for c in date_columns)

    has_month_piece = _MONTH in pieces or _QUARTER in pieces
    if _YEAR in pieces and (has_month_piece or not date_columns):
        dates = _dates_from_pieces(pieces, heading, row_places, table_place)
        date_columns.append(_DateColumn("year and month", dates))
    if not date_columns:
        raise InputError(
            table_place,
            "has no column of years. Add one, or write months like 2025-12.",
            code="no-dates",
        )
    days = [_agreed_day(date_columns, pieces, row, place) for row, place in enumerate(row_places)]
    return RowDates(days, are_months)


def _names_months(label: Cell) -> bool:
    """Return whether a column's heading is one such as Month, Quarter or YYYYMM."""
    is_month_or_quarter = time_unit(label) in (1, 3) and not names_date(label)
    return is_month_or_quarter or words(label) == ("yyyymm",)


def _piece_in_column(label: Cell, first_cell: Cell) -> _DatePiece | None:
    """Return the piece of a date that a column holds, or None if it holds whole dates."""
    piece = _DAY if words(label) == ("day",) else _PIECES_BY_MONTHS.get(time_unit(label))
    if piece and re.fullmatch(piece.spelling, str(first_cell).strip().lower()):
        return piece
    return None


def _parse_piece(piece: _DatePiece, cell: Cell, row_place: str) -> int:
    text = str(cell).strip().lower()
    if piece is _MONTH and (month := month_by_name(text)):
        return month
    number = text.lstrip("q") if piece is _QUARTER else cell
    return parse_whole(number, f"{row_place}, {piece.name}", piece.lowest, piece.highest)


def _whole_dates(
    label: Cell,
    cells: Sequence[Cell],
    heading: RateHeading,
    row_places: Sequence[str],
    table_place: str,
) -> list[When]:
    """Read a column of dates. Only a table that says it holds month-ends may leave out the days."""
    dates = read_dates(cells, lambda row: row_places[row], table_place)
    if _names_months(label) or heading.says_month_end:
        # Excel and FRED date a whole month on its 1st.
        if all(when.day is None or when.day.day == 1 for when in dates):
            return [When(when.month) for when in dates]
        return dates
    for when, cell, place in zip(dates, cells, row_places, strict=True):
        if when.day is None:
            raise InputError(
                place,
                f"{shown(cell)} has no day, so its rates may be monthly averages. Download the "
                "daily series, or head the column 'month' if they are month-end rates.",
                code=WrongKind.AVERAGES.code,
            )
    return dates


def _dates_from_pieces(
    pieces: _Pieces, heading: RateHeading, row_places: Sequence[str], table_place: str
) -> list[When]:
    years = pieces[_YEAR]
    if _MONTH in pieces:
        months = pieces[_MONTH]
    elif _QUARTER in pieces:
        months = [3 * quarter for quarter in pieces[_QUARTER]]
    elif any("end" in words(label) for label in heading.dates.values()):
        months = [12] * len(years)
    else:
        raise InputError(
            table_place,
            "has years but no months, so its rates may be yearly averages. Add a column of months, "
            "or head it 'Year end'.",
            code=WrongKind.AVERAGES.code,
        )
    if _DAY not in pieces:
        return [When(Month(year, month)) for year, month in zip(years, months, strict=True)]

    dates = []
    for year, month, day, place in zip(years, months, pieces[_DAY], row_places, strict=True):
        try:
            dates.append(When.on(dt.date(year, month, day)))
        except ValueError:
            raise InputError(
                place,
                f"{Month(year, month)} has no day {day}. Correct the date.",
                code="not-a-date",
            ) from None
    return dates


def _agreed_day(columns: Sequence[_DateColumn], pieces: _Pieces, row: int, place: str) -> dt.date:
    """Return the earliest day that a row's columns give, after checking that they share a month."""
    month = columns[0].dates[row].month
    disagreeing = [column.heading for column in columns if column.dates[row].month != month]
    for piece, number in ((_YEAR, month.year), (_MONTH, month.month)):
        if piece in pieces and pieces[piece][row] != number:
            disagreeing.append(piece.name)
    if disagreeing:
        raise InputError(
            place,
            f"its {shown(columns[0].heading)} is in {month}, but its {shown(disagreeing[0])} is "
            "not. Keep only the column that dates the rates.",
            code="dates-disagree",
        )
    days = [day for column in columns if (day := column.dates[row].day)]
    return min(days, default=month.last_business_day)

"""Which series each column holds, in a table with a row per scenario and time."""

import re
from dataclasses import dataclass, field

from esg_xl.core.errors import InputError, shown
from esg_xl.files.cells.numbers import is_meant_as_number
from esg_xl.files.imports.scenarios.naming import known_series, yield_series
from esg_xl.files.tables.headings import MATURITY_WORDS, names_label, words
from esg_xl.files.tables.maturities import maturity, maturity_columns, other_rates
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.shape import Row

_GOES_YIELD = re.compile(r"us treasury (\d+) (month|year) yield (coupon|spot)")
_INDEX = {(), ("index",), ("x",), ("unnamed", "0"), ("id",), ("row",)}
_NAMES_A_SERIES = {"series", "variable", "name", "fund", *MATURITY_WORDS}


@dataclass
class Columns:
    place: str
    plain: dict[str, int] = field(default_factory=dict)
    funds: dict[str, tuple[int, int]] = field(default_factory=dict)
    """The price and income columns of GOES' monthly returns."""
    of_words: list[str] = field(default_factory=list)
    """The headings of columns that hold remarks."""
    is_goes: bool = False
    are_spot: bool = False

    def add(self, name: str, column: int) -> None:
        if self.plain.setdefault(name, column) != column:
            raise InputError(self.place, f"has two columns for {name}. Keep one.")


def series_columns(heading: Row, table: NumberTable, own_name: str, rates: str | None) -> Columns:
    """A lone column with a heading like Value is the series `own_name`, the file's."""
    shape, place = table.shape, table.place
    cells = {
        column: cell
        for column, cell in enumerate(heading)
        if not (names_label(cell) or (column < 2 and words(cell) in _INDEX))
    }
    found = Columns(place)
    phrases = {column: " ".join(words(cell)) for column, cell in cells.items()}
    if any(map(_GOES_YIELD.fullmatch, phrases.values())):
        return _goes_columns(found, phrases, rates)
    for column, cell in list(cells.items()):
        if set(words(cell)) <= _NAMES_A_SERIES and words(cell):
            raise InputError(
                f"{place}, heading of column {column + 1}",
                f"{shown(cell)} makes a row for each series. Give each series a column of its own.",
            )
        if not (known_series(str(cell)) or maturity(cell)) and _holds_words(table, column):
            found.of_words.append(str(cells.pop(column)))
    others = [row for row in shape.headings if row is not heading]
    terms = maturity_columns(cells, shape.said, place, others)
    for column, cell in cells.items():
        where, text = f"{place}, heading of column {column + 1}", str(cell)
        if name := known_series(text):
            found.add(name, column)
        elif column in terms and other_rates(text) in (None, "spot"):
            found.add(yield_series(terms[column]), column)
        elif len(cells) == 1 and column not in terms:
            found.add(known_series(own_name) or (text if text.isidentifier() else own_name), column)
        elif re.fullmatch(r"[^\W\d][\w.]*", text):
            found.add(text, column)
        else:
            raise InputError(
                where,
                f"{shown(cell)} is neither a Treasury maturity nor a series' name. Write it like "
                "3m, 20y or Small_Cap, or delete the column.",
            )
    spot = {"spot" in words(cells[column]) for column in terms}
    if len(spot) > 1:
        raise InputError(place, "has both spot rates and other yields. Keep one kind.")
    found.are_spot = True in spot
    return found


def _holds_words(table: NumberTable, column: int) -> bool:
    cells = [cell for row in table.sample for cell in row[column : column + 1] if cell]
    return bool(cells) and not any(map(is_meant_as_number, cells))


def _goes_columns(found: Columns, phrases: dict[int, str], rates: str | None) -> Columns:
    found.is_goes = True
    by_phrase = {phrase: column for column, phrase in phrases.items()}
    for column, phrase in phrases.items():
        goes = _GOES_YIELD.fullmatch(phrase)
        if goes and (goes[3] == "spot") == (rates == "spot"):
            found.add(yield_series(int(goes[1]) * (12 if goes[2] == "year" else 1)), column)
        elif phrase.endswith(" price"):
            fund = phrase.removesuffix(" price")
            if (income := by_phrase.get(f"{fund} income")) is None:
                raise InputError(found.place, f"has {phrase.title()!r} but not its income.")
            name = fund.title().replace(" ", "_")
            found.funds["US" if name == "Large_Cap" else name] = column, income
    return found

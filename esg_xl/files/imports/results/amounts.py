"""A table of results as checked amounts. What is not one scenario's amount is refused by row."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.money import as_money, parse_money
from esg_xl.core.values import StrPath
from esg_xl.files.imports.results.layout import (
    Layout,
    Row,
    cell_text,
    counts_rows,
    find_layout,
    is_amount,
)
from esg_xl.files.imports.results.rows import checked_labels, end_row_doubts, refuse_across
from esg_xl.files.imports.results.scenario_column import Labels
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.numerics.arrays import Floats

_SCALE = re.compile(
    r"thousands|[mb]illions|\$ ?'?000s?|'000|\b000'?s|\$ ?(?:mm?|k)\b", re.IGNORECASE
)
_WEIGHTS = re.compile(r"(?:scenario.?)?(?:weight|prob)\w*", re.IGNORECASE)


@dataclass(frozen=True)
class Amounts:
    """One or more named columns, with a row per scenario."""

    layout: Layout
    columns: Mapping[str, Floats]
    numbers: tuple[int, ...] | None
    reordered: bool
    """There are no numbers, and the rows are known not to be in their first order."""
    scale: str
    """What the titles say of the unit, such as "thousands"."""
    warnings: Sequence[str]

    def __len__(self) -> int:
        return len(self.layout.body)

    @property
    def place(self) -> str:
        return self.layout.table.place

    @property
    def name(self) -> str:
        return Path(self.place).name

    def place_of(self, position: int) -> str:
        return self.layout.table.place_of(self.layout.body[position])

    def refuse_as_output(self, out: StrPath) -> None:
        read = Path(self.place.removesuffix(f", tab {self.layout.table.tab}"))
        if Path(out).expanduser().resolve() == read.resolve():
            raise InputError("out", f"{read.name} is the file being read. Name another.")


def results_in(table: CellTable, columns: Sequence[str] = ()) -> Amounts:
    """Every column of amounts, or just those that are named."""
    layout = find_layout(table, _is_pandas_heading)
    refuse_across(layout)
    decimal_comma = has_decimal_comma(layout)
    labels = checked_labels(layout, decimal_comma)
    names = _names(layout, [j for j in layout.columns if j not in labels.columns])
    warnings = [
        f"Every scenario counts alike: the column {name} is not used as weights."
        for name in names
        if _WEIGHTS.fullmatch(name)
    ]
    if labels.numbers is None and len(names) > 1:
        warnings += [
            f"The column {name} counts from 1, and is not taken as scenario numbers. If it is, "
            "head it Scenario."
            for name, column in names.items()
            if counts_rows(layout.cells(column))
        ]
    if columns:
        chosen = dict(_named(typed, names, table.place) for typed in columns)
    else:
        chosen = {
            name: j
            for name, j in names.items()
            if any(map(is_amount, layout.cells(j))) and not _WEIGHTS.fullmatch(name)
        }
        chosen = chosen or names  # So that the first cell of text is refused by its row.
        if left_out := [n for n in names if n not in chosen and not _WEIGHTS.fullmatch(n)]:
            warnings.append(f"Left out, as they hold no amounts: {', '.join(left_out)}.")
    return amounts_of(layout, labels, chosen, decimal_comma, warnings)


def amounts_of(
    layout: Layout,
    labels: Labels,
    chosen: Mapping[str, int],
    decimal_comma: bool,
    warnings: Sequence[str],
) -> Amounts:
    table = layout.table
    if not chosen:
        raise InputError(table.place, "has scenario numbers, and no column of amounts beside them.")
    values = np.empty((len(chosen), len(layout.body)))
    for k, column in enumerate(chosen.values()):
        cells = layout.cells(column)
        amounts = [as_money(cell, decimal_comma=decimal_comma) for cell in cells]
        if None in amounts:
            bad = amounts.index(None)
            place = table.place_of(layout.body[bad], column)
            parse_money(cells[bad], place, decimal_comma=decimal_comma)
        values[k] = amounts
    doubts = [*labels.warnings, *warnings, *end_row_doubts(layout, labels, values)]
    if layout.body[0] > 0 and labels.numbers is None and not any(layout.titles()):
        doubts.append(f"{table.place_of(0)} is empty. Check that no result is missing there.")
    if decimal_comma and table.delimiter != ";":
        doubts.append(f"The comma in {table.place} is taken as the decimal mark.")
    scale = _SCALE.search(" ".join(layout.titles()))
    columns = dict(zip(chosen, values, strict=True))
    return Amounts(
        layout, columns, labels.numbers, labels.reordered, scale[0] if scale else "", doubts
    )


def has_decimal_comma(layout: Layout) -> bool:
    """Only where commas do not part the cells, and some amount can be read no other way."""
    table, unsure, comma = layout.table, None, False
    for row in layout.body if table.delimiter not in ("", ",") else ():
        for column, cell in enumerate(table.rows[row]):
            by_point, by_comma = as_money(cell), as_money(cell, decimal_comma=True)
            if by_comma is None and by_point is not None:
                return False
            comma |= by_point is None and by_comma is not None
            if by_point != by_comma and unsure is None:
                unsure = table.place_of(row, column), cell
    if unsure and not comma and table.delimiter == ";":
        raise InputError(
            unsure[0],
            f"the mark in {shown(unsure[1])} could part thousands or decimals. Save the amounts "
            "with two decimals, or as .xlsx.",
        )
    return comma


def _is_pandas_heading(row: Row) -> bool:
    """Nothing over the index, and unnamed columns counted from 0."""
    return len(row) > 1 and [*map(cell_text, row)] == ["", *map(str, range(len(row) - 1))]


def _names(layout: Layout, columns: Sequence[int]) -> dict[str, int]:
    names: dict[str, int] = {}
    for column in columns:
        unnamed = "value" if len(columns) == 1 else f"column {column_letters(column)}"
        name = layout.heading(column) or unnamed
        if names.setdefault(name, column) != column:
            raise InputError(layout.table.place, f"has two columns headed {name}. Rename one.")
    return names


def _named(typed: str, names: Mapping[str, int], place: str) -> tuple[str, int]:
    wanted = cell_text(typed)
    for name in sorted(names, key=lambda name: name != wanted):
        if name.lower() == wanted.lower():
            return name, names[name]
    raise InputError(
        "column",
        f"{place} has no results headed {shown(typed)}.{suggestion(wanted, names)} It has "
        f"{', '.join(names)}.",
    )

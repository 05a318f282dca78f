"""Which column numbers the scenarios, if any does, and its numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.values import is_blank
from esg_xl.files.imports.results.layout import Layout, cell_text, names_scenarios
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.scenarios.numbering import FULL_SET, MOST_SCENARIOS

_LABEL = re.compile(r"([a-z ]*?)[ _.-]*(#?) ?(\d{1,9})", re.IGNORECASE)
_COUNTER = re.compile(
    r"(?:(?:run|row|case)[ _]?)?(?:number|num|no\.?|id|#)|run|row|case|index|n|unnamed: 0",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Labels:
    columns: Sequence[int] = ()
    """Those that label the rows, and so hold no results."""
    numbers: tuple[int, ...] | None = None
    reordered: bool = False
    """No numbers, and pandas' index shows that the rows are not as they first were."""
    warnings: Sequence[str] = ()


def find_labels(layout: Layout, decimal_comma: bool, corner: bool = False) -> Labels:
    """`corner`: the first column is known to be no column of amounts, whatever its heading."""
    first = layout.columns[0]
    named = [j for j in layout.columns if names_scenarios(layout.heading(j))]
    named.sort(key=lambda j: "sc" not in layout.heading(j).lower())
    counters = [j for j in layout.columns if _COUNTER.fullmatch(layout.heading(j))]
    counters = [j for j in counters if _mostly_whole(layout, j, decimal_comma)]
    if len(layout.columns) == 1 and not named:
        return Labels()
    if len(named) > 1 and "sc" in layout.heading(named[1]).lower():
        named = _agreeing(layout, named, decimal_comma)
    bare = [first] if first not in named and (corner or not layout.heading(first)) else []
    if named:
        index = [j for j in bare if _mostly_whole(layout, j, decimal_comma)]
        return Labels([*named, *counters, *index], _numbers(layout, named[0], decimal_comma))
    spelled = [j for j in layout.columns if _spelled(layout.cells(j)[0]) is not None]
    if spelled:
        return Labels([*spelled, *counters], _numbers(layout, spelled[0], decimal_comma))
    for column in (*counters, *bare):
        if _mostly_whole(layout, column, decimal_comma):
            labels = _unnamed(layout, column, decimal_comma)
            if labels.columns:
                return Labels(
                    [column, *counters], labels.numbers, labels.reordered, labels.warnings
                )
    return Labels(counters)


def _spelled(cell: object) -> int | None:
    """
    >>> [_spelled(cell) for cell in ("Scenario 7", "scen_007", "S7", "#7", "7", "Plan 7")]
    [7, 7, 7, 7, None, None]
    """
    if not (found := _LABEL.fullmatch(cell_text(cell))):
        return None
    word, mark, digits = found.groups()
    is_label = (word.lower() == "s" or names_scenarios(word)) if word else mark
    return int(digits) if is_label else None


def _number(cell: object, decimal_comma: bool) -> int | None:
    if (number := _spelled(cell)) is not None:
        return number
    amount = as_money(cell, decimal_comma=decimal_comma)
    whole = amount is not None and amount.is_integer() and "$" not in str(cell)
    return int(amount) if amount is not None and whole and 0 <= amount <= MOST_SCENARIOS else None


def _mostly_whole(layout: Layout, column: int, decimal_comma: bool) -> bool:
    cells = layout.cells(column)
    return 2 * sum(_number(cell, decimal_comma) is not None for cell in cells) > len(cells)


def _agreeing(layout: Layout, named: list[int], decimal_comma: bool) -> list[int]:
    """Of two columns that both claim the scenarios, one may only name them."""
    named = sorted(named, key=lambda j: not _mostly_whole(layout, j, decimal_comma))
    one, other = ([_number(c, decimal_comma) for c in layout.cells(j)] for j in named[:2])
    if one != other and _mostly_whole(layout, named[1], decimal_comma):
        raise InputError(
            layout.table.place,
            f"has two columns of scenario numbers, {layout.heading(named[0])} and "
            f"{layout.heading(named[1])}, which differ. Keep one.",
        )
    return named


def _unnamed(layout: Layout, column: int, decimal_comma: bool) -> Labels:
    """Whole numbers that no heading calls scenarios: they may be an index, or results."""
    found = [n for cell in layout.cells(column) if (n := _number(cell, decimal_comma)) is not None]
    count, headed = len(layout.body), layout.heading_row is not None
    if found == list(range(count)) or (headed and 0 in found and len(set(found)) == count):
        return Labels([column], reordered=found != list(range(count)))
    if sorted(found) == list(range(1, count + 1)):
        return Labels([column], tuple(found))
    if len(set(found)) == 1 and not (headed and count == 1):
        return Labels()  # Such as the starting assets, or the number of the run.
    if not headed:
        if min(found) == 0 or max(found) > max(FULL_SET, 2 * count):
            return Labels()
        if _may_be_split(layout) or any(later < number for number, later in pairwise(found)):
            raise InputError(
                layout.table.place,
                "has no heading, and its first column could be scenario numbers or amounts. Add a "
                "heading row like Scenario,Reserve, and put any amount with a comma in quotes.",
            )
    name = layout.heading(column) or column_letters(column)
    warning = f"Column {name} of {layout.table.place} is taken as scenario numbers."
    return Labels([column], _numbers(layout, column, decimal_comma), warnings=[warning])


def _may_be_split(layout: Layout) -> bool:
    """Whether each row could be one amount, cut apart at its thousands."""
    lines = (",".join(map(cell_text, layout.table.rows[i])) for i in layout.body)
    return layout.table.delimiter == "," and all(as_money(line) is not None for line in lines)


def _numbers(layout: Layout, column: int, decimal_comma: bool) -> tuple[int, ...]:
    rows: dict[int, int] = {}
    for row, cell in zip(layout.body, layout.cells(column), strict=True):
        number = _number(cell, decimal_comma)
        if is_blank(cell):
            problem = "has no scenario number. Enter it, or remove the row if it is no scenario's."
        elif number is None:
            problem = f"{shown(cell)} is not a scenario number. Keep one row per scenario, no more."
        elif number == 0:
            problem = (
                "is scenario 0, but scenarios count from 1. Remove the row if it is a base run, "
                "or add 1 to each number if they count from 0."
            )
        elif number in rows:
            earlier = layout.table.place_of(rows[number]).removeprefix(f"{layout.table.place}, ")
            problem = f"scenario {number} is repeated from {earlier}. Keep one row per scenario."
        else:
            rows[number] = row
            continue
        raise InputError(layout.table.place_of(row), problem)
    return tuple(rows)

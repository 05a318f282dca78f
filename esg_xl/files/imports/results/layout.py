"""Where a table of amounts begins, below any titles.

Stricter than `tables.shape`, which passes over a row of units: here a first row of data that holds
text must not pass for part of the heading, or a scenario's result would vanish.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.values import NO_SAVED_VALUE, UNSAVED, StrPath, is_blank
from esg_xl.files.tables.headings import corner, names_scenario, words
from esg_xl.files.tables.reading import CellTable, read_tables
from esg_xl.files.tables.xlsx.cells import cell_at

Row = Sequence[object]

_KIND_OF_SCENARIO = re.compile(
    r"^(?:(?:esg|economic|stochastic|exclusion|test)[ _]?)+", re.IGNORECASE
)
_RESULT_WORD = re.compile(r"reserve|result|value|amount|loss|surplus|asset|pv|year", re.IGNORECASE)
_FAILED_VALUE = re.compile(
    r"#[A-Z#].*|n/?a|nan|null|none|nil|[+-]?inf\w*|err\w*|tbd|missing|failed|true|false|[-*?.]+"
    r"|not? \w+|[-+($€£ ]*\d[\d,. ]*\w?[\d,.%) ]*|\D*[\d,]+[.\uff0e]\d\d+[^\d%]*",
    re.IGNORECASE,
)
_SAMPLE = 200


class HeadedTable(CellTable):
    """One whose first row is known to be its heading, such as a DataFrame's."""


@dataclass(frozen=True)
class Layout:
    table: CellTable
    heading_row: int | None
    body: Sequence[int]
    """The rows of data that hold anything."""

    @cached_property
    def columns(self) -> list[int]:
        rows = [self.table.rows[i] for i in (self.heading_row, *self.body) if i is not None]
        width = max(map(len, rows))
        return [j for j in range(width) if any(not is_blank(cell_at([r], 0, j)) for r in rows)]

    def heading(self, column: int) -> str:
        if self.heading_row is None:
            return ""
        return cell_text(cell_at(self.table.rows, self.heading_row, column)).removeprefix("# ")

    def cells(self, column: int) -> list[object]:
        return [cell_at(self.table.rows, row, column) for row in self.body]

    def titles(self) -> list[str]:
        """All the text above the data, the heading's too."""
        return [cell_text(cell) for row in self.table.rows[: self.body[0]] for cell in row]


def cell_text(cell: object) -> str:
    whole = isinstance(cell, float) and cell.is_integer()
    return "" if is_blank(cell) else f"{cell:.0f}" if whole else " ".join(str(cell).split())


def is_amount(cell: object) -> bool:
    """With either decimal mark."""
    return as_money(cell) is not None or as_money(cell, decimal_comma=True) is not None


def names_scenarios(cell: object) -> bool:
    """Beside results, Run is as likely to number the whole run, so its values must decide."""
    if not isinstance(cell, str) or "run" in words(cell):
        return False
    return any(map(names_scenario, corner(_KIND_OF_SCENARIO.sub("", cell))))


def counts_rows(cells: Row) -> bool:
    """Whether these are the numbers from 1, each once, in any order."""
    return {as_money(cell) for cell in cells} == set(range(1, len(cells) + 1))


def open_table(path: StrPath, tab: str | None = None) -> CellTable:
    """The file's one table of amounts, or the tab that is named."""
    tables = read_tables(Path(path).expanduser())
    tabs = ", ".join(table.tab for table in tables if table.tab)
    if tab is not None:
        tables = [table for table in tables if table.tab.lower() == tab.strip().lower()]
        if not tables:
            has = f"Choose from {tabs}." if tabs else "Leave it out."
            raise InputError("tab", f"{path} has no tab {shown(tab)} that holds anything. {has}")
    usable = [t for t in tables if any(is_amount(c) for row in t.head(_SAMPLE) for c in row)]
    if len(usable) > 1:
        if not all(table.tab for table in usable):
            raise InputError(str(path), "holds several tables. Unpack it, and name one.")
        names = ", ".join(table.tab for table in usable)
        raise InputError(str(path), f"has amounts on several tabs: {names}. Name one with --tab.")
    return (usable or tables)[0]


def find_layout(table: CellTable, is_heading: Callable[[Row], bool]) -> Layout:
    """`is_heading` knows a heading that is made of numbers, such as years."""
    if isinstance(table, HeadedTable):
        return Layout(table, 0, range(1, len(table.rows)))
    head = table.head(_SAMPLE)
    filled = [i for i, row in enumerate(head) if _filled(row)]
    columns = _amount_columns(table, [head[i] for i in filled])
    whole = [i for i in filled if all(is_amount(cell_at(head, i, j)) for j in columns)]
    first = next(i for i in whole or filled if any(map(is_amount, head[i])))
    marked = [
        i
        for i in filled
        if (len(_filled(head[i])) > 1 and any(map(names_scenarios, head[i])))
        or (i <= first and is_heading(head[i]))
    ]
    if marked:
        # Of several, the one on top of the data: those above it are titles like "Scenario, Base".
        data = next((i for i in whole if i > marked[0] and i not in marked), len(head))
        heading: int | None = max(i for i in marked if i < data)
    else:
        heading = _unmarked_heading(table, [i for i in filled if i < first], columns, first)
    top = _top_without_heading(head, filled, first) if heading is None else heading + 1
    for i in filled:
        if i < top and i != heading and all(map(is_amount, _filled(head[i]))) and i in whole:
            raise InputError(table.place_of(i), "has amounts above the heading. Keep one table.")
    body = [i for i in range(top, len(table.rows)) if _filled(table.rows[i])]
    if not body:
        raise InputError(table.place, "has a heading, and no rows under it.")
    return Layout(table, heading, body)


def _filled(row: Row) -> list[object]:
    return [cell for cell in row if not is_blank(cell)]


def _amount_columns(table: CellTable, rows: Sequence[Row]) -> list[int]:
    """Those with amounts in most of the later rows, where no title is."""
    for sample in (rows[len(rows) // 2 :], rows):
        counts = Counter(j for row in sample for j, cell in enumerate(row) if is_amount(cell))
        if counts:
            return [j for j, count in counts.items() if 2 * count > max(counts.values())]
    last = _filled(rows[-1])[-1] if rows else ""
    if last == UNSAVED:
        raise InputError(table.place, f"each amount {NO_SAVED_VALUE}")
    raise InputError(
        table.place,
        f"holds no amounts, only text such as {shown(last)}. Give a row per scenario, with "
        "amounts like 1234.5, $1,234.50 or (1,234).",
    )


def _is_data(row: Row) -> bool:
    """Whether it has an amount, or what stands where an amount has failed."""
    return any(is_amount(cell) or _FAILED_VALUE.fullmatch(cell_text(cell)) for cell in _filled(row))


def _unmarked_heading(
    table: CellTable, above: Sequence[int], columns: Sequence[int], first: int
) -> int | None:
    """The last row of words above the data, unless it is a title."""
    rows = table.rows
    heading = next((i for i in reversed(above) if not _is_data(rows[i])), None)
    if heading is None:
        return None
    names = _filled(rows[heading])
    if len(names) == 1 and len(_filled(rows[first])) > 1 and len(rows[heading]) <= min(columns) + 1:
        # One word over several columns: a title, unless commas may have cut the amounts apart.
        firsts = [cells[0] for row in rows[first:] if (cells := _filled(row))]
        apart = not _filled(rows[heading + 1])
        return None if table.delimiter != "," or apart or counts_rows(firsts) else heading
    over = _filled(rows[heading - 1]) if heading else []
    is_named, under_named = (_RESULT_WORD.search(str(cells)) for cells in (names, over))
    # Right under what could be the heading, these words may stand where amounts should.
    if len(over) == len(names) and (
        not is_named or (under_named and len(str(over[0]).split()) < 3)
    ):
        raise InputError(
            table.place_of(heading),
            f"{shown(names[-1])} is not an amount. If this row is the heading, leave an empty row "
            "above it.",
        )
    return heading


def _top_without_heading(head: Sequence[Row], filled: Sequence[int], first: int) -> int:
    titles = [i for i in filled if i < first and not _is_data(head[i])]
    return titles[-1] + 1 if titles else 0

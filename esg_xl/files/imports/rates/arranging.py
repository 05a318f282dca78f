"""Rates that people have arranged otherwise, as tables with a row per date and one date a row."""

from dataclasses import replace
from itertools import pairwise, zip_longest

from esg_xl.core.values import is_blank
from esg_xl.files.imports.rates.headings import date_columns, is_heading, rate_columns
from esg_xl.files.imports.rates.quotes import Table
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import MATURITY_WORDS, clauses, names_date, names_time, words
from esg_xl.files.tables.maturities import maturity, maturity_columns
from esg_xl.files.tables.shape import Row, is_number
from esg_xl.files.tables.xlsx.cells import Grid, cell_at

HEAD_ROWS = 200
_TERM_HEADINGS = {"series", "symbol", "variable", "name", "ticker", *MATURITY_WORDS}
_RATE_HEADINGS = {"value", "rate", "yield", "price"}


def arranged(table: Table) -> list[Table]:
    """Empty if no heading shows in the first rows."""
    for i, row in enumerate(table.grid[:HEAD_ROWS]):
        below = table.grid[i + 1 : i + 5]
        if _has_dates_across(row, below):
            return [_turned(table, i)]
        if is_heading(row, below):
            return _side_by_side(_with_row_names(table, i), i)
        if columns := _term_and_rate(row):
            return _by_maturity(table, i, *columns)
    return []


def _with_row_names(table: Table, top: int) -> Table:
    """R's write.table gives its row numbers no heading, so each heading stands a column early."""
    row, first = table.grid[top], next(filter(None, table.grid[top + 1 : top + 5]), [])
    if len(first) == len(row) + 1 and names_date(row[0]) and first[0] == "1" and is_date(first[1]):
        return replace(table, grid=[*table.grid[:top], ["", *row], *table.grid[top + 1 :]])
    return table


def _side_by_side(table: Table, top: int) -> list[Table]:
    """Downloads pasted beside each other, each with its own dates."""
    row = table.grid[top]
    dates, rates = date_columns(row, table.grid[top + 1 : top + 5]), rate_columns(row)
    leading, following = (dates, rates) if dates[0] < rates[0] else (rates, dates)
    order = sorted([*dates, *rates])
    starts = [
        column
        for before, column in pairwise(order)
        if before in following and column in leading and column < max(following)
    ]
    if not starts:
        return [table]
    spans = zip([0, *starts], [*starts, None], strict=True)
    # A title in the first column speaks of them all.
    titles = [len([cell for cell in row if not is_blank(cell)]) == 1 for row in table.grid[:top]]
    return [
        replace(
            table,
            grid=[
                row if i < top and titles[i] and not is_blank(row[0]) else _within(row, first, end)
                for i, row in enumerate(table.grid)
            ],
        )
        for first, end in spans
    ]


def _within(row: Row, first: int, end: int | None) -> list[object]:
    kept = [*[None] * first, *row[first:end]]
    while kept and is_blank(kept[-1]):
        kept.pop()
    return kept


def _has_dates_across(row: Row, below: Grid) -> bool:
    cells = [cell for cell in row[1:] if not is_blank(cell)]
    first = next(filter(None, below), [None])
    is_term = bool(rate_columns(first[:1])) and any(is_number(cell) for cell in first[1:])
    return bool(cells) and is_term and all(map(is_date, cells))


def _turned(table: Table, top: int) -> Table:
    corner = table.grid[top][0]
    body = [row for row in table.grid[top:] if row[1:]]
    rows: Grid = [_within(cells, 0, None) for cells in zip_longest(*body)]
    rows[0][0] = corner if names_time(corner) or names_date(corner) else "Date"
    titles = [*table.grid[:top], [corner], *(row for row in table.grid[top:] if len(row) == 1)]
    place = f"{table.place} (with its columns as rows)"
    return replace(table, place=place, grid=[*titles, *rows], first_row=1 - len(titles))


def _term_and_rate(row: Row) -> tuple[int, int] | None:
    """The two columns of a table with a row per date and maturity."""
    if not any(names_date(cell) or names_time(cell) for cell in row):
        return None
    terms, rates = (
        [c for c, cell in enumerate(row) if known & set(words(cell)) and not names_date(cell)]
        for known in (_TERM_HEADINGS, _RATE_HEADINGS)
    )
    return (terms[0], rates[0]) if len(terms) == len(rates) == 1 and terms != rates else None


def _by_maturity(table: Table, top: int, term: int, rate: int) -> list[Table]:
    titles, heading, body = table.grid[:top], table.grid[top], table.grid[top + 1 :]
    labels = [cell_at(body, i, term) for i in range(len(body))]
    distinct = [label for label in dict.fromkeys(labels) if rate_columns([label])]
    plain = {i: label for i, label in enumerate(distinct) if maturity(label) and is_number(label)}
    months = maturity_columns(plain, clauses([*titles, [heading[term]]]), table.place)
    tables = []
    for i, label in enumerate(distinct[:100]):
        own = [*heading]
        own[rate] = f"{months[i]:g} months" if i in months else label
        own[term] = "Series"
        rows = [row if its == label else [] for row, its in zip(body, labels, strict=True)]
        grid = [*titles, [heading[rate]], own, *rows]
        tables.append(replace(table, grid=grid, first_row=table.first_row - 1))
    return tables

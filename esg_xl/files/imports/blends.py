"""A table of blends: a row for each, with its name first and then a weight under each fund."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from esg_xl.core.errors import InputError, shown, suggestion
from esg_xl.core.values import CellValue, StrPath, is_blank, is_percent, parse_number
from esg_xl.files.cells.numbers import is_meant_as_number, with_decimal_point
from esg_xl.files.cells.units import Unit, unit_named, without_unit
from esg_xl.files.cells.words import phrase
from esg_xl.files.tables.reading import CellTable, read_tables
from esg_xl.scenarios.blends import WEIGHTS_TOLERANCE, Blend
from esg_xl.scenarios.series import SeriesKind, kind_by_name

if TYPE_CHECKING:
    import pandas as pd

AnyBlends: TypeAlias = "StrPath | CellTable | Mapping[str, Mapping[str, CellValue]] | pd.DataFrame"
"""A file, a workbook's block of cells, or each blend's weights by fund."""

MOST_BLENDS = 500

_LONGEST_NAME = 31  # A blend's name is also a tab's in scenarios.xlsx.
_USABLE_NAME = re.compile(r"[A-Za-z0-9]([A-Za-z0-9 _&%()+-]*[A-Za-z0-9%)+])?")
# Names that another file, tab, column or flag of a set has, and those that Windows reserves.
_RESERVED_NAME = re.compile(
    r"manifest|about|academy|scenarios?|month|history|UST|\w*NormalDraws|con|prn|aux|nul|(com|lpt)\d",
    re.IGNORECASE,
)
_HEADINGS_PASSED_OVER = ("total", "sum", "note", "notes", "description", "remarks")
_HOW_TO_LAY_OUT = "Head the columns like Name,US,SMALL,INTGOV, and give each blend a row."


@dataclass(frozen=True)
class FundsOfSet:
    """What a table of blends may say, for one set."""

    by_heading: Mapping[str, str]
    """Each fund that may head a column, under every name that it goes by."""
    taken_names: Sequence[str]
    """The names of the series that a blend may not be called after."""


def read_blends(given: AnyBlends, funds: FundsOfSet) -> tuple[Blend, ...]:
    """Read and check a table of blends. Every refusal names its cell."""
    table = _as_table(given)
    if table is None:
        return ()
    rows = table.head(MOST_BLENDS + 50)
    top = _heading_row(table, rows)
    columns = _fund_columns(table, top, rows[top], funds)
    filled = [row for row in range(top + 1, len(rows)) if rows[row]]
    if not filled:
        raise InputError(table.place, f"has no blend. {_HOW_TO_LAY_OUT}", code="empty")
    if len(filled) > MOST_BLENDS or len(table.head(len(rows) + 1)) > len(rows):
        problem = f"has more than {MOST_BLENDS} blends. Check that it is the right file."
        raise InputError(table.place, problem, code="too-large")
    _refuse_blends_above(table, rows[:top])
    taken = {name.lower(): "the set" for name in funds.taken_names}
    blends = []
    for row in filled:
        name = _parse_name(rows[row][0], table.place_of(row, 0), taken)
        taken[name.lower()] = table.place_of(row)
        blends.append(Blend(name, _weights(table, row, rows[row], columns, name)))
    return tuple(blends)


class _PythonTable(CellTable):
    """Blends that came from Python, whose cells are named by their blend and fund."""

    def place_of(self, row: int, column: int | None = None) -> str:
        labels = [self.rows[row][0]] if row > 0 else []
        if column:
            labels.append(self.rows[0][column])
        return ", ".join(map(str, [self.place, *labels]))


def _as_table(given: AnyBlends) -> CellTable | None:
    """Return any form of blends as a table of cells, or None for an empty dict."""
    if isinstance(given, CellTable):
        return given
    if isinstance(given, str | os.PathLike):
        return _table_in_file(Path(given).expanduser())
    if isinstance(given, Mapping):
        return _table_of_mapping(given) if given else None
    import pandas as pd

    if not isinstance(given, pd.DataFrame):
        raise _wrong_type(given)
    has_names_in_index = not pd.api.types.is_numeric_dtype(given.index)
    frame = given.reset_index() if has_names_in_index else given
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return _PythonTable("blends", lambda: iter([list(frame.columns), *cells]))


def _wrong_type(given: object) -> InputError:
    problem = (
        f"{shown(given)} is not a table of blends. Give a file, a DataFrame, or a dict like "
        '{"Growth": {"US": 0.7, "INTGOV": 0.3}}.'
    )
    return InputError("blends", problem, code="wrong-type")


def _table_in_file(path: Path) -> CellTable:
    tables = read_tables(path)
    chosen = [table for table in tables if table.tab.strip().lower() == "blends"] or tables
    if len(chosen) > 1:
        problem = (
            f"has {len(chosen)} tabs that are not empty. Give the tab of blends the name Blends."
        )
        raise InputError(str(path), problem, code="several-tables")
    return chosen[0]


def _table_of_mapping(blends: Mapping[str, Mapping[str, CellValue]]) -> CellTable:
    headings: dict[str, None] = {}
    for weights in blends.values():
        if not isinstance(weights, Mapping):
            raise _wrong_type(blends)
        headings |= dict.fromkeys(weights)
    rows: list[list[CellValue]] = [["Name", *headings]]
    for name, weights in blends.items():
        rows.append([name, *(weights.get(fund) for fund in headings)])
    return _PythonTable("blends", lambda: iter(rows))


def _heading_row(table: CellTable, rows: Sequence[Sequence[CellValue]]) -> int:
    """Return the first row that has words, and no number, after its first cell."""
    for row, cells in enumerate(rows):
        after_the_name = [cell for cell in cells[1:] if not is_blank(cell)]
        if after_the_name and not any(map(is_meant_as_number, after_the_name)):
            if _is_title(rows, row):
                continue
            return row
    raise InputError(table.place, f"has no row of headings. {_HOW_TO_LAY_OUT}", code="no-heading")


def _refuse_blends_above(table: CellTable, titles: Sequence[Sequence[CellValue]]) -> None:
    """Refuse a row of weights above the headings, which would be taken for a title."""
    for row, cells in enumerate(titles):
        if any(is_percent(cell) and is_meant_as_number(cell) for cell in cells[1:]):
            problem = f"holds weights, but stands above the headings. {_HOW_TO_LAY_OUT}"
            raise InputError(table.place_of(row), problem, code="no-heading")


def _is_title(rows: Sequence[Sequence[CellValue]], row: int) -> bool:
    """Return whether a row of words is a title, because the next filled row is a longer one."""
    below = next((cells for cells in rows[row + 1 :] if cells), [])
    has_weights = any(is_meant_as_number(cell) for cell in below[1:] if not is_blank(cell))
    return len(below) > len(rows[row]) and not has_weights


@dataclass(frozen=True)
class _Column:
    """A headed column of the table."""

    fund: str | None
    """The fund whose weights it holds, or None for a column of totals or notes."""
    is_in_percent: bool = False


def _fund_columns(
    table: CellTable, row: int, headings: Sequence[CellValue], funds: FundsOfSet
) -> dict[int, _Column]:
    """Return what each headed column after the first holds."""
    by_phrase = {phrase(heading): fund for heading, fund in funds.by_heading.items()}
    if phrase(headings[0]) in by_phrase:
        problem = f"is a fund, but the first column must hold the blends' names. {_HOW_TO_LAY_OUT}"
        raise InputError(table.place_of(row, 0), problem, code="no-heading")
    columns: dict[int, _Column] = {}
    for column, heading in enumerate(headings[1:], 1):
        if is_blank(heading):
            continue
        place = table.place_of(row, column)
        bare_heading = without_unit(str(heading))
        fund = by_phrase.get(phrase(heading)) or by_phrase.get(phrase(bare_heading))
        if fund is None and phrase(bare_heading) not in _HEADINGS_PASSED_OVER:
            raise _unknown_fund(place, str(heading), funds)
        if fund is not None and fund in (other.fund for other in columns.values()):
            problem = (
                f"{shown(heading)} is the same fund as an earlier column. Delete one of the two "
                "columns."
            )
            raise InputError(place, problem, code="given-twice")
        columns[column] = _Column(fund, is_in_percent=unit_named([heading]) is Unit.PERCENT)
    return columns


def _unknown_fund(place: str, heading: str, funds: FundsOfSet) -> InputError:
    known = list(dict.fromkeys(funds.by_heading.values()))
    held = f"Its funds are {', '.join(known)}." if known else "It has no funds to blend."
    problem = f"{shown(heading)} is not a fund of this set.{suggestion(heading, known)} {held}"
    return InputError(place, problem, code="unknown-fund")


def _parse_name(cell: CellValue, place: str, taken: Mapping[str, str]) -> str:
    """Return a blend's name. `taken` says where each name in lower case is already used."""
    if is_blank(cell):
        raise InputError(place, "is empty. Give the blend a name.", code="empty")
    name = str(cell).strip()
    if isinstance(cell, float):
        name = name.removesuffix(".0")  # A workbook holds a name like 2045 as a number.
    if name.lower() in taken:
        problem = f"{shown(name)} is already a name in {taken[name.lower()]}. Rename the blend."
        raise InputError(place, problem, code="name-taken")
    if phrase(name) in ("total", "totals", "sum"):
        problem = f"{shown(name)} seems to be a row of totals. Delete the row, or rename the blend."
        raise InputError(place, problem, code="name-taken")
    is_name_of_a_rate = any(
        kind_by_name(spelling) is SeriesKind.RATE for spelling in (name.upper(), name.lower())
    )
    if is_name_of_a_rate or _RESERVED_NAME.fullmatch(name):
        problem = (
            f"{shown(name)} is reserved for another file or column of a scenario set. Rename the "
            "blend."
        )
        raise InputError(place, problem, code="name-taken")
    if len(name) > _LONGEST_NAME or not _USABLE_NAME.fullmatch(name):
        raise InputError(
            place,
            f"{shown(name)} cannot be used as the name of a file and a tab. Use up to "
            f"{_LONGEST_NAME} characters: the letters A to Z, digits, spaces, hyphens or "
            "underscores.",
            code="illegal-name",
        )
    return name


def _weights(
    table: CellTable,
    row: int,
    cells: Sequence[CellValue],
    columns: Mapping[int, _Column],
    name: str,
) -> dict[str, float]:
    """Return the weights in one row, leaving out those that are blank or 0."""
    weights = {}
    for column, cell in enumerate(cells[1:], 1):
        if is_blank(cell):
            continue
        place = table.place_of(row, column)
        if column not in columns:
            problem = (
                f"{shown(cell)} is in a column with no heading. Head the column with the name of "
                "its fund."
            )
            raise InputError(place, problem, code="no-heading")
        fund = columns[column].fund
        if fund is None:
            continue
        if table.delimiter not in ("", ","):
            cell = with_decimal_point(cell)
        weight = _parse_weight(cell, place, columns[column].is_in_percent)
        if weight > 0:
            weights[fund] = weight
    total = sum(weights.values())
    if abs(total - 1) > WEIGHTS_TOLERANCE:
        problem = f"the weights of {name} add to {100 * total:.10g}%. Make them add to 100%."
        raise InputError(table.place_of(row, 0), problem, code="weights-not-100")
    return weights


def _parse_weight(cell: CellValue, place: str, is_in_percent: bool) -> float:
    weight = parse_number(cell, place)
    if is_in_percent and not is_percent(cell):
        weight = parse_number(f"{weight!r}%", place)
    elif 1 < weight <= 100 and not is_percent(cell):
        problem = f"{weight:g} is over 100%. Did you mean {weight:g}%? Add the percent sign."
        raise InputError(place, problem, code="percent-sign-missing")
    if not 0 <= weight <= 1:
        problem = f"{shown(cell)} is not a weight. Use 0% to 100%."
        raise InputError(place, problem, code="out-of-range")
    return weight

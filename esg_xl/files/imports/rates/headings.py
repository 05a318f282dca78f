"""Which column holds what. Columns are matched by maturity, never by position."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import is_blank
from esg_xl.files.imports.rates.kinds import AVERAGES, OtherRates, kind_named, refusal
from esg_xl.files.tables.dates import is_date
from esg_xl.files.tables.headings import (
    clauses,
    names_date,
    names_scenario,
    names_time,
    said_scale,
    words,
)
from esg_xl.files.tables.maturities import are_treasury_terms, maturity, maturity_columns
from esg_xl.files.tables.shape import Row, Shape, is_number, over
from esg_xl.files.tables.xlsx.cells import Grid, cell_at

_FED = re.compile(r"(?:h15/h15/)?riflgfc([my])(\d\d)_n\.(\w+)")
_FRED_AVERAGE = re.compile(r"w?gs\d+(m|mo|yr)?")
_NOMINAL_CODE = re.compile(r"dgs\d|riflgfc|bc_\d")
# Dates that are not those of the rates.
_BOOKKEEPING = re.compile(
    r"download|update|realtime|retriev|publish|load|vintage|creat|modif|\brun|"
    r"extract|print|releas|maturity|issue"
)

SCENARIOS = "is a scenario file, not rate history. Name a file of Treasury rates by date."


@dataclass(frozen=True)
class Heading:
    maturities: Mapping[int, float]
    """Months to maturity by column, for every Treasury column and not only our ten."""
    dates: Mapping[int, object]
    """The heading of each column that holds the date, or a part of it."""
    width: int
    scale: int | None = None
    """100 if it says percent."""
    says_nominal: bool = False
    says_month_end: bool = False


def term_label(cell: object) -> object:
    """A series code of the Federal Reserve or FRED as a plain maturity."""
    code = str(cell).strip().lower()
    if fed := _FED.fullmatch(code):
        return f"{fed[2]}{fed[1]}"
    return "1y" if _FRED_AVERAGE.fullmatch(code) else cell


def _is_average(cell: object) -> bool:
    code = str(cell).strip().lower()
    fed = _FED.fullmatch(code)
    return bool(_FRED_AVERAGE.fullmatch(code) or (fed and fed[3] not in ("b", "d")))


def rate_columns(row: Row) -> list[int]:
    """Those that name a maturity or any kind of rate."""
    return [
        column
        for column, cell in enumerate(row)
        if maturity(term_label(cell)) or (kind_named(cell) and re.search(r"\d", str(cell)))
    ]


def date_columns(row: Row, below: Grid) -> list[int]:
    """Those headed so; and where a heading is blank or none is headed so, those that hold dates."""
    named = [column for column, cell in enumerate(row) if names_date(cell) or names_time(cell)]
    named = [c for c in named if not _BOOKKEEPING.search(" ".join(words(row[c])))] or named
    first, rates = next(filter(None, below), []), rate_columns(row)
    unnamed = [c for c, cell in enumerate(row) if c not in rates and (is_blank(cell) or not named)]
    return sorted({*named, *(c for c in unnamed if is_date(cell_at([first], 0, c)))})


def is_heading(row: Row, below: Grid) -> bool:
    has_words = any(isinstance(cell, str) and re.search("[A-Za-z]", cell) for cell in row)
    if not (has_words or (row and is_blank(row[0]))) or not (rates := rate_columns(row)):
        return False
    if any(names_date(cell) or names_time(cell) for cell in row):
        return True
    if any(map(is_date, row)):
        return False
    if all(is_number(row[column]) for column in rates):
        terms = [term[0] for column in rates if (term := maturity(row[column]))]
        if len(set(terms)) < 3 or not are_treasury_terms(terms):
            return False
    return bool(date_columns(row, below))


def _said_on_each_row(below: Grid, known: set[int]) -> Grid:
    """A column that repeats one word, such as Real or Average, speaks as a title does."""
    rows = [row for row in below if any(map(is_number, row))]
    columns = (set(cells) for i, cells in enumerate(zip(*rows, strict=False)) if i not in known)
    return [[*cells] for cells in columns if len(cells) == 1 and kind_named(*cells)]


def read_heading(row: Row, shape: Shape, below: Grid, place: str) -> Heading:
    """Refuses a table that says it holds other rates than Treasury's par yields."""
    if any(map(names_scenario, row)):
        raise InputError(place, SCENARIOS)
    rates, dates = rate_columns(row), date_columns(row, below)
    others = [heading for heading in shape.headings if heading is not row]
    titles = [*shape.titles, *([h[0]] for h in others if 0 not in rates), [row[dates[0]]]]
    titles += _said_on_each_row(below, {*rates, *dates})
    lines = [" ".join(str(cell) for cell in title if not is_blank(cell)) for title in titles]
    of_all = kind_named(*lines)
    kinds, said = {}, clauses(titles)
    for column in rates:
        texts = [row[column], *(over(heading, column) for heading in others)]
        kind = AVERAGES if _is_average(row[column]) else kind_named(*texts) or of_all
        # A series code says which rates they are, though not whether someone averaged them.
        is_coded = _NOMINAL_CODE.search(str(row[column]).lower()) and not kind_named(row[column])
        kinds[column] = None if is_coded and kind != AVERAGES else kind
    cells = {column: term_label(row[column]) for column in rates if not kinds[column]}
    if not cells:
        named = [kind for kind in kinds.values() if kind]
        problem = refusal(AVERAGES if AVERAGES in named else named[0])
        if title := next(filter(kind_named, lines), None):
            problem += f" If it does not, reword {shown(title)}."
        raise OtherRates(place, problem)
    # No time is counted here, so a title that is just a unit is that of the maturities.
    of_terms = [f"term in {clause}" if clause in ("months", "years") else clause for clause in said]
    maturities = maturity_columns(cells, [*of_terms, *clauses([c] for c in row)], place, others)
    if len(set(maturities.values())) < len(maturities):
        raise InputError(place, "has two columns for the same maturity. Keep one.")
    said += clauses([over(heading, column)] for heading in (row, *others) for column in cells)
    codes = " ".join(str(row[column]) for column in cells).lower()
    return Heading(
        maturities,
        {column: row[column] for column in dates},
        width=len(row),
        scale=said_scale(said),
        says_nominal=bool(_NOMINAL_CODE.search(codes)) or "nominal" in " ".join(said),
        says_month_end=bool(
            re.search(
                r"\b((month|quarter|period) end|end of (month|quarter|period)|eom)", ",".join(said)
            )
        ),
    )

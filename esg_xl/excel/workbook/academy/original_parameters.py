"""The parameters in the Academy's own workbook (version 7.1).

Each value is found by a defined name or its labels; a block's usual address is the fallback, and
only if what stands there looks right.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from esg_xl.core.errors import InputError
from esg_xl.core.parameters import Values, correlation_name
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook
from esg_xl.models.academy.parameters import FUND_SHOCKS, PARAMETERS, RATE_FIELDS, RULES
from esg_xl.scenarios.series import BONDS, EQUITIES

_GREEK = str.maketrans(
    {"τ": "tau", "φ": "phi", "ϕ": "phi", "σ": "sigma", "β": "beta", "κ": "kappa", "ρ": "rho"}  # noqa: RUF001
    | {"\N{MINUS SIGN}": "-"}
)
_FUND_HEADINGS = {
    "US": r"us|us(div|equity|large).*|diversified.*",
    "INT": r"intl?|intlequity|internat.*",
    "SMALL": r"small.*|intermediate(risk.*|equity)?",
    "AGGR": r"aggr.*",
    "MONEY": r"money.*",
    "INTGOV": r".*go?vt?.*",
    "LTCORP": r".*corp.*",
}


@dataclass(frozen=True)
class _Block:
    funds: Sequence[str]
    labels: dict[str, str]
    """A pattern for each row's label, in the rows' usual order."""
    row: int
    """Where the first value usually is, from 0; its column is I."""


_BLOCKS = (
    _Block(
        BONDS,
        {
            "Maturity": r"m|.*maturity.*",
            "Beta0": r"(beta|b)0|monthlyfactor",
            "Kappa": r"kappa|k|.*spread.*",
            "Beta1": r"(beta|b)1|duration",
            "Sigma": r"sigma|volatility",
        },
        row=6,
    ),
    _Block(
        EQUITIES,
        {
            "Tau": r"tau|.*target.*",
            "Phi": r"phi|.*reversion.*",
            "SigmaV": r"sigmav|volstddev",
            "Rho": r"rho",  # Not taken: it is the correlation matrix that the model uses.
            "A": r"a",
            "B": r"b",
            "C": r"c",
            "Sigma0": r"sigma0|(initial|starting|current)vol.*",
            "SigmaMin": r"sigma(-|min|minus)|minvol.*",
            "SigmaMax": r"sigma(\+|max|plus)|maxvol.*before.*",
            "SigmaStar": r"sigma(\*|star)|maxvol.*after.*",
        },
        row=17,
    ),
    _Block(
        EQUITIES,
        {"ExclusionMedian": r".*median.*", "ExclusionVol": r"(set|test|exclusion.*)?vol(atility)?"},
        row=37,
    ),
)
_USUAL_COLUMN = 8
_USUAL_CORRELATION_ROW = 45
_RATE_VALUE_COLUMN = 2
_OURS_ALONE = (*RULES, "Threshold2008", "FIXED.INTGOV", "BALANCED.US")


@dataclass
class ImportedParameters:
    values: Values = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    """What was taken and from where, what differs from our defaults, and what was not taken."""


def read_academy_parameters(book: SavedWorkbook) -> ImportedParameters:
    tab = book.find_sheet("Parameters")
    if tab is None:
        raise InputError(book.place, "has no Parameters tab. Name the Academy's workbook.")
    finder = _Finder(book, tab)
    groups = [("interest rate parameters", finder.rates(), "by name")]
    titles = ("bond fund parameters", "equity fund parameters", "exclusion-test equity figures")
    for title, block in zip(titles, _BLOCKS, strict=True):
        if cells := finder.by_labels(block):
            groups.append((title, cells, "by their labels"))
        else:
            groups.append((title, finder.by_address(block), "by their usual address; check them"))
    groups.append(("fund correlations", finder.correlations(), "in the usual order of shocks"))

    result = ImportedParameters()
    places = {name: area for _, cells, _ in groups for name, area in cells.items()}
    for name, area in places.items():
        try:
            result.values[name] = PARAMETERS[name].parse(finder.value(area))
        except InputError as error:
            raise InputError(f"{book.place}, {area} ({name})", error.problem) from None
    if not result.values:
        raise InputError(book.place, "its Parameters tab is not laid out as the Academy's is.")
    result.notes += [f"Taken: {len(cells)} {what}, {how}." for what, cells, how in groups if cells]
    defaults = PARAMETERS.defaults()
    for name, value in result.values.items():
        if abs(value - defaults[name]) < 1e-12:
            result.values[name] = defaults[name]
        else:
            result.notes.append(
                f"Differs: {name} is {value:g} in {places[name]}; ours is {defaults[name]:g}."
            )
    if missed := [name for name in defaults if name not in (*places, *_OURS_ALONE)]:
        result.notes.append(f"Not found, so left at the default: {', '.join(missed)}.")
    return result


class _Finder:
    def __init__(self, book: SavedWorkbook, tab: str) -> None:
        self._book, self._tab, self._grid = book, tab, book.grid(tab)
        self._words = [[_word(cell) for cell in row] for row in self._grid]

    def value(self, area: Area) -> object:
        return self._book.values(area)[0][0]

    def rates(self) -> dict[str, Area]:
        # An .xlsm cannot have the name Tau2, which is a cell's address, so Excel adds a "_".
        defined = {name.strip("_"): area for name, area in self._book.names.items()}
        found = {}
        for name in RATE_FIELDS:
            if name in ("Tau1", *_OURS_ALONE):
                continue
            if name.lower() in defined:
                found[name] = defined[name.lower()].cell()
                continue
            # Left of the fund blocks, which have a Phi and a Kappa of their own.
            for row, words in enumerate(self._words):
                if name.lower() in words[: _USUAL_COLUMN - 1]:
                    numbers = [c for c in range(_USUAL_COLUMN - 1) if self._is_number(row, c)]
                    column = numbers[0] if len(numbers) == 1 else _RATE_VALUE_COLUMN
                    found[name] = Area(self._tab, row, column)
                    break
        return found

    def by_labels(self, block: _Block) -> dict[str, Area]:
        for top, columns in self._fund_headings(block.funds):
            rows: dict[str, int] = {}
            for row in range(top + 1, min(top + len(block.labels) + 3, len(self._words))):
                beside = self._words[row][max(min(columns) - 2, 0) : min(columns)]
                for name, pattern in block.labels.items():
                    if any(re.fullmatch(pattern, word) for word in beside):
                        rows.setdefault(name, row)
            if rows.keys() | {"Rho"} == block.labels.keys() | {"Rho"}:
                return self._cells(block, rows, columns)
        return {}

    def by_address(self, block: _Block) -> dict[str, Area]:
        rows = {name: row for row, name in enumerate(block.labels, block.row)}
        columns = range(_USUAL_COLUMN, _USUAL_COLUMN + len(block.funds))
        cells = self._cells(block, rows, columns)
        # Of so few figures, a user may have changed most, though not by much.
        return cells if self._resembles(cells, 0.5 if len(rows) == 2 else 0.001) else {}

    def correlations(self) -> dict[str, Area]:
        size = len(FUND_SHOCKS)
        corners = [(_USUAL_CORRELATION_ROW, _USUAL_COLUMN)]
        corners += [(r, c) for r, cells in enumerate(self._grid) for c in range(len(cells))]
        for top, left in corners:
            if all(cell_at(self._grid, top + i, left + i) == 1 for i in range(size)):
                cells = {}
                for i, row in enumerate(FUND_SHOCKS):
                    for j, column in enumerate(FUND_SHOCKS[:i]):
                        down, across = (i, j) if self._is_number(top + i, left + j) else (j, i)
                        area = Area(self._tab, top + down, left + across)
                        cells[correlation_name(row, column)] = area
                return cells if self._resembles(cells, 0.001) else {}
        return {}

    def _cells(
        self, block: _Block, rows: dict[str, int], columns: Sequence[int]
    ) -> dict[str, Area]:
        return {
            f"{fund}.{name}": Area(self._tab, row, column)
            for name, row in rows.items()
            for fund, column in zip(block.funds, columns, strict=True)
            if name != "Rho"
        }

    def _fund_headings(self, funds: Sequence[str]) -> Iterator[tuple[int, list[int]]]:
        for row, words in enumerate(self._words):
            matches = [
                [c for c, word in enumerate(words) if re.fullmatch(_FUND_HEADINGS[fund], word)]
                for fund in funds
            ]
            if all(len(columns) == 1 for columns in matches):
                yield row, [columns[0] for columns in matches]

    def _resembles(self, cells: dict[str, Area], tolerance: float) -> bool:
        """Users change a few parameters; a block read from the wrong place differs in most."""
        defaults = PARAMETERS.defaults()
        alike = [
            isinstance(value := self.value(area), int | float)
            and abs(value - defaults[name]) <= tolerance * abs(defaults[name])
            for name, area in cells.items()
        ]
        return sum(alike) >= 0.7 * len(alike)

    def _is_number(self, row: int, column: int) -> bool:
        return type(cell_at(self._grid, row, column)) in (int, float)


def _word(cell: object) -> str:
    text = cell.lower().translate(_GREEK) if isinstance(cell, str) else ""
    return re.sub(r"[^a-z0-9+*-]|-(?=\w)", "", text)

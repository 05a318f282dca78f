"""Reading the parameters in the Academy's own workbook (version 7.1).

Users rearrange that workbook, so each value is found by a defined name or by its labels. Failing
that, a block is read at its usual address, but only if the values there look right. Rows and
columns count from 0.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note
from esg_xl.core.parameters import Values, correlation_name
from esg_xl.core.values import CellValue
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook
from esg_xl.models.academy.parameters import FUND_SHOCKS, PARAMETERS, RATE_FIELDS, RULES
from esg_xl.scenarios.series import BONDS, EQUITIES
from esg_xl.treasury.history import same_rate

# The codes of the notes on what an import from the Academy's workbook did.
TAKEN = "taken"
NOT_TAKEN = "not-taken"
DIFFERS = "differs-from-default"

_Cells = dict[str, Area]
"""The cell of each parameter, by the parameter's name."""

_SPELLED_OUT = str.maketrans(
    {
        "\N{GREEK SMALL LETTER TAU}": "tau",
        "\N{GREEK SMALL LETTER PHI}": "phi",
        "\N{GREEK PHI SYMBOL}": "phi",
        "\N{GREEK SMALL LETTER SIGMA}": "sigma",
        "\N{GREEK SMALL LETTER BETA}": "beta",
        "\N{GREEK SMALL LETTER KAPPA}": "kappa",
        "\N{GREEK SMALL LETTER RHO}": "rho",
        "\N{MINUS SIGN}": "-",
    }
)
# All but letters, digits and the signs of sigma+, sigma* and sigma-. A hyphen inside a word goes.
_PUNCTUATION = re.compile(r"[^a-z0-9+*-]|-(?=\w)")
_FUND_HEADINGS = {
    "US": r"us|us(div|equity|large).*|diversified.*",
    "INT": r"intl?|intlequity|internat.*",
    "SMALL": r"small.*|intermediate(risk.*|equity)?",
    "AGGR": r"aggr.*",
    "MONEY": r"money.*",
    "INTGOV": r".*go?vt?.*",
    "LTCORP": r".*corp.*",
}
# This row is never taken, because the model uses the correlation matrix in its place.
_RHO = "Rho"
_NOT_IN_THE_ORIGINAL = (*RULES, "Threshold2008", "FIXED.INTGOV", "BALANCED.US")

_USUAL_FUND_COLUMN = 8
_USUAL_CORRELATION_ROW = 45
_USUAL_RATE_COLUMN = 2
# The rates' parameters are left of the funds' labels, which have a Phi and a Kappa of their own.
_RATE_COLUMNS = range(_USUAL_FUND_COLUMN - 1)
_MOST_EXTRA_ROWS_IN_A_BLOCK = 2
# Users change a few parameters, but a block that is read from the wrong place differs in most.
_LEAST_SHARE_AT_DEFAULT = 0.7
_USUAL_TOLERANCE = 0.001


@dataclass(frozen=True)
class _FundBlock:
    """A table with a column for each fund and a row for each parameter."""

    title: str
    funds: Sequence[str]
    labels: Mapping[str, str]
    """A pattern for the label of each parameter's row, in the rows' usual order."""
    usual_row: int
    tolerance: float = _USUAL_TOLERANCE
    """How far from its default, as a share of it, a value may be and still look right."""


_FUND_BLOCKS = (
    _FundBlock(
        "bond fund parameters",
        BONDS,
        {
            "Maturity": r"m|.*maturity.*",
            "Beta0": r"(beta|b)0|monthlyfactor",
            "Kappa": r"kappa|k|.*spread.*",
            "Beta1": r"(beta|b)1|duration",
            "Sigma": r"sigma|volatility",
        },
        usual_row=6,
    ),
    _FundBlock(
        "equity fund parameters",
        EQUITIES,
        {
            "Tau": r"tau|.*target.*",
            "Phi": r"phi|.*reversion.*",
            "SigmaV": r"sigmav|volstddev",
            _RHO: r"rho",
            "A": r"a",
            "B": r"b",
            "C": r"c",
            "Sigma0": r"sigma0|(initial|starting|current)vol.*",
            "SigmaMin": r"sigma(-|min|minus)|minvol.*",
            "SigmaMax": r"sigma(\+|max|plus)|maxvol.*before.*",
            "SigmaStar": r"sigma(\*|star)|maxvol.*after.*",
        },
        usual_row=17,
    ),
    _FundBlock(
        "exclusion-test equity figures",
        EQUITIES,
        {"ExclusionMedian": r".*median.*", "ExclusionVol": r"(set|test|exclusion.*)?vol(atility)?"},
        usual_row=37,
        tolerance=0.5,  # Of so few figures a user may have changed most, though not by much.
    ),
)


@dataclass(frozen=True)
class OriginalParameters:
    """The parameters that were found in the Academy's workbook."""

    values: Values
    notes: list[Notice]
    """What was taken and how, what differs from our defaults, and what was not found."""


def read_original_parameters(book: SavedWorkbook) -> OriginalParameters:
    """Read the Parameters tab of the Academy's own workbook."""
    tab_name = book.find_sheet("Parameters")
    if tab_name is None:
        raise InputError(
            book.place,
            "has no Parameters tab. Name the Academy's workbook.",
            code="not-the-academys-workbook",
        )
    tab = _ParametersTab(book, tab_name)
    cells, notes = _find_cells(tab)
    if not cells:
        raise InputError(
            book.place,
            "its Parameters tab is not laid out as the Academy's is.",
            code="not-the-academys-workbook",
        )

    defaults = PARAMETERS.defaults()
    values: Values = {}
    for name, cell in cells.items():
        try:
            value = PARAMETERS[name].parse(tab.value(cell))
        except InputError as error:
            raise error.at(f"{book.place}, {cell} ({name})") from None
        if same_rate(value, defaults[name]):
            values[name] = defaults[name]
        else:
            values[name] = value
            text = f"Differs: {name} is {value:g} in {cell}, and its default is {defaults[name]:g}."
            notes.append(note(DIFFERS, text))
    missing = [name for name in defaults if name not in (*cells, *_NOT_IN_THE_ORIGINAL)]
    if missing:
        notes.append(note(NOT_TAKEN, f"Not found, so left at the default: {', '.join(missing)}."))
    return OriginalParameters(values, notes)


def _find_cells(tab: "_ParametersTab") -> tuple[_Cells, list[Notice]]:
    """Return the cell of every parameter that can be found, and notes on how each group was."""
    every_cell: _Cells = {}
    notes = []

    def take(cells: _Cells, title: str, how: str) -> None:
        if cells:
            every_cell.update(cells)
            notes.append(note(TAKEN, f"Taken: {len(cells)} {title}, {how}."))

    take(tab.rate_cells(), "interest rate parameters", "by name")
    for block in _FUND_BLOCKS:
        labelled = tab.cells_by_labels(block)
        if labelled:
            take(labelled, block.title, "by their labels")
        else:
            take(
                tab.cells_at_usual_address(block), block.title, "by their usual address; check them"
            )
    take(tab.correlation_cells(), "fund correlations", "in the usual order of shocks")
    return every_cell, notes


class _ParametersTab:
    """The Parameters tab of the Academy's workbook. A search that fails returns no cells."""

    def __init__(self, book: SavedWorkbook, name: str) -> None:
        self._book = book
        self._name = name
        self._grid = book.grid(name)
        self._labels = [[_as_label(cell) for cell in row] for row in self._grid]

    def value(self, cell: Area) -> CellValue:
        return self._book.values(cell)[0][0]

    def rate_cells(self) -> _Cells:
        """Find the interest rates' parameters, by their defined names or else by their labels."""
        # An .xlsm cannot have the name Tau2, which is a cell's address, so Excel adds a "_".
        defined = {name.strip("_"): area for name, area in self._book.names.items()}
        cells = {}
        for name in RATE_FIELDS:
            if name == "Tau1" or name in _NOT_IN_THE_ORIGINAL:
                continue
            area = defined.get(name.lower()) or self._rate_beside(name.lower())
            if area is not None:
                cells[name] = area.cell()
        return cells

    def _rate_beside(self, label: str) -> Area | None:
        """Return the only number in the first row with this label, or else its usual cell."""
        for row, labels in enumerate(self._labels):
            if label in labels[: len(_RATE_COLUMNS)]:
                columns = [column for column in _RATE_COLUMNS if self._is_number(row, column)]
                column = columns[0] if len(columns) == 1 else _USUAL_RATE_COLUMN
                return Area(self._name, row, column)
        return None

    def cells_by_labels(self, block: _FundBlock) -> _Cells:
        """Find a block by the funds' headings above it and the parameters' labels beside it."""
        needed = block.labels.keys() - {_RHO}
        for heading_row, columns in self._heading_rows(block.funds):
            rows = self._labelled_rows(block, heading_row + 1, min(columns))
            if rows.keys() >= needed:
                return self._block_cells(block, rows, columns)
        return {}

    def _heading_rows(self, funds: Sequence[str]) -> Iterator[tuple[int, list[int]]]:
        """Yield each row that names every one of the funds once, with the funds' columns."""
        for row, labels in enumerate(self._labels):
            matches = [_columns_matching(_FUND_HEADINGS[fund], labels) for fund in funds]
            if all(len(columns) == 1 for columns in matches):
                yield row, [columns[0] for columns in matches]

    def _labelled_rows(self, block: _FundBlock, top: int, first_column: int) -> dict[str, int]:
        """Return the first row of each label that stands in the two columns before a block."""
        bottom = top + len(block.labels) + _MOST_EXTRA_ROWS_IN_A_BLOCK
        rows: dict[str, int] = {}
        for row, labels in enumerate(self._labels[top:bottom], top):
            beside = labels[max(first_column - 2, 0) : first_column]
            for name, pattern in block.labels.items():
                if _columns_matching(pattern, beside):
                    rows.setdefault(name, row)
        return rows

    def cells_at_usual_address(self, block: _FundBlock) -> _Cells:
        """Return a block's usual cells, if their values look right."""
        rows = {name: row for row, name in enumerate(block.labels, block.usual_row)}
        columns = range(_USUAL_FUND_COLUMN, _USUAL_FUND_COLUMN + len(block.funds))
        cells = self._block_cells(block, rows, columns)
        return cells if self._looks_right(cells, block.tolerance) else {}

    def _block_cells(
        self, block: _FundBlock, rows: Mapping[str, int], columns: Sequence[int]
    ) -> _Cells:
        cells = {}
        for name, row in rows.items():
            if name != _RHO:
                for fund, column in zip(block.funds, columns, strict=True):
                    cells[f"{fund}.{name}"] = Area(self._name, row, column)
        return cells

    def correlation_cells(self) -> _Cells:
        """Find the funds' correlations by their diagonal of ones. Either triangle may be filled."""
        corner = self._matrix_corner()
        if corner is None:
            return {}
        cells = {}
        for i, shock in enumerate(FUND_SHOCKS):
            for j, other in enumerate(FUND_SHOCKS[:i]):
                lower = corner.cell(i, j)
                is_filled = self._is_number(lower.row, lower.column)
                cells[correlation_name(shock, other)] = lower if is_filled else corner.cell(j, i)
        return cells if self._looks_right(cells, _USUAL_TOLERANCE) else {}

    def _matrix_corner(self) -> Area | None:
        corners = [(_USUAL_CORRELATION_ROW, _USUAL_FUND_COLUMN)]
        for row, values in enumerate(self._grid):
            corners += [(row, column) for column in range(len(values))]
        for top, left in corners:
            if all(cell_at(self._grid, top + i, left + i) == 1 for i in range(len(FUND_SHOCKS))):
                return Area(self._name, top, left)
        return None

    def _looks_right(self, cells: _Cells, tolerance: float) -> bool:
        """Return whether most of the cells are close to their parameters' defaults."""
        defaults = PARAMETERS.defaults()
        close = 0
        for name, cell in cells.items():
            value = self.value(cell)
            default = defaults[name]
            if isinstance(value, int | float) and abs(value - default) <= tolerance * abs(default):
                close += 1
        return close >= _LEAST_SHARE_AT_DEFAULT * len(cells)

    def _is_number(self, row: int, column: int) -> bool:
        return type(cell_at(self._grid, row, column)) in (int, float)


def _as_label(cell: CellValue) -> str:
    """Return a cell's text in the form that the patterns match, such as "sigmav"."""
    if not isinstance(cell, str):
        return ""
    return _PUNCTUATION.sub("", cell.lower().translate(_SPELLED_OUT))


def _columns_matching(pattern: str, labels: Sequence[str]) -> list[int]:
    return [column for column, label in enumerate(labels) if re.fullmatch(pattern, label)]

"""The first tab's cells, the four lists and the version of the Academy's own workbook.

An input is found by its label; its usual address is the fallback. What does not pass as that input
is left, and the user is told.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, parse_month
from esg_xl.core.values import is_blank, parse_rate, parse_whole, percent
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.fields import RUN
from esg_xl.excel.workbook.academy.lists import subset_lists
from esg_xl.excel.workbook.book import SavedBook, strict
from esg_xl.excel.workbook.fields import Field
from esg_xl.files.tables.xlsx.cells import Area, Grid, cell_at
from esg_xl.jobs.output import parse_output
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, parse_numbers
from esg_xl.treasury.curves import LABELS, MATURITIES
from esg_xl.treasury.history import History, same_rate

_MATURITY = re.compile(r"(\d+)[ -]*(m|y)(?:o|onth|r|ear)?s?\.?:?")
_PATH = re.compile(r"([A-Za-z]:|\\\\\w|~?/\w).*")
_SIZE = re.compile(r"(?:subset of )?(1,?000|500|200|50)(?:\.0)?(?: scenarios)?")
_VERSION = re.compile(r"7[._]\d[._](20\d{4})")
_LONGEST_LABEL = 80  # Longer text is an instruction, which may mention any input.
_NEW_SOFT_CAP = 201604


class OriginalInputs:
    """`contents` is by our defined name; `notes` say what was and was not taken."""

    def __init__(self, book: SavedBook, history: History) -> None:
        self._book, self._history = book, history
        self.contents: dict[str, Grid] = {}
        self.notes: list[str] = []
        self._taken: list[str] = []
        self._right = 0
        """How far the first tab's columns have moved."""
        self._tab = book.saved.find_sheet(fields.GENERATOR_TAB) or ""
        self._grid = book.saved.grid(self._tab) if self._tab else []
        if self._tab:
            self._first_tab()
        else:
            self.notes.append(f"Not found: a {fields.GENERATOR_TAB} tab, so its inputs are ours.")
        self._lists()
        self._version()

    def _first_tab(self) -> None:
        curve = self._curve_cells()
        start = self._take(RUN.start, r"start.*date|date.*start", "C3", self._month)
        self._curve(curve)
        if start is None and RUN.curve.name in self.contents:
            self.contents[RUN.start.name] = [[None]]  # Our latest month would pass for its date.
        self._take(RUN.years, r"years.*(project|scenario)|(number|#).*years", "C19", _whole)
        self._take(RUN.digits, r"digits|decimal", "I19", _whole)
        self._take(RUN.suffix, r"suffix", "F23", _suffix)
        self._folder()
        if start is not None:
            self._mean_reversion_point(parse_month(start))
        else:
            self.notes.append("Not taken: the mean reversion point, which goes with the date.")
        if self._taken:
            self.notes.insert(0, f"Taken from {self._tab}: {'; '.join(self._taken)}.")
        self.notes.append(
            "Not taken: its check boxes and option buttons. Choose the scenarios, the files, the "
            "time step and the output rates again."
        )

    def _texts(self) -> Iterator[tuple[Area, str]]:
        for row, cells in enumerate(self._grid):
            for column, cell in enumerate(cells):
                if isinstance(cell, str) and cell.strip():
                    yield Area(self._tab, row, column), " ".join(cell.split())

    def _value(self, cell: Area) -> object:
        return strict(self._book.read(cell)[0][0], cell)

    def _cell(self, label: str, address: str, is_number: bool = True) -> Area:
        """In the row of the nearest such label: the usual column, or else the first number."""
        usual = Area.parse(address, self._tab)
        assert usual is not None
        usual = usual.cell(0, self._right)
        labels = [
            cell
            for cell, text in self._texts()
            if len(text) <= _LONGEST_LABEL
            and re.search(label, text.lower())
            and "curve" not in text.lower()
            and not _PATH.fullmatch(text)
            and cell.column < usual.column
        ]
        if not labels:
            return usual
        nearest = min(labels, key=lambda cell: abs(cell.row - usual.row))
        cell = usual.cell(nearest.row - usual.row)
        if is_number and is_blank(cell_at(self._grid, cell.row, cell.column)):
            beside = (nearest.cell(0, across) for across in range(1, 4))
            return next((c for c in beside if type(self._book.read(c)[0][0]) in (int, float)), cell)
        return cell

    def _take(
        self, field: Field, label: str, address: str, parse: Callable[[object, Field], object]
    ) -> object:
        cell = self._cell(label, address, field.kind != "text")
        try:
            value = parse(self._value(cell), field)
        except InputError as error:
            self.notes.append(f"Not taken: {field.label}, in {cell}: {error.problem}")
            return None
        self._keep(field, cell, value)
        return value

    def _keep(self, field: Field, cell: Area, value: object) -> None:
        self.contents[field.name] = [[value]]
        self._taken.append(f"{field.label} {'blank' if value == '' else value} ({cell.address()})")

    def _month(self, value: object, field: Field) -> int:
        return parse_month(self._book.dated(value), field.label).yyyymm

    def _curve_cells(self) -> list[Area]:
        """By maturity where the labels give it, and never by position against one."""
        by_term: dict[float, Area] = {}
        for cell, text in self._texts():
            if found := _MATURITY.fullmatch(text.lower()):
                term = int(found[1]) / (12 if found[2] == "m" else 1)
                by_term.setdefault(term, cell.cell(0, 1))
        if not by_term:
            return list(Area(self._tab, 5, 2, len(LABELS), 1).each())
        self._right = next(iter(by_term.values())).column - 2
        return [by_term[term] for term in MATURITIES if term in by_term]

    def _curve(self, cells: list[Area]) -> None:
        try:
            if len(cells) != len(LABELS):
                raise InputError(self._tab, "its labels do not name the ten maturities.")
            rates = [parse_rate(self._value(cell), str(cell)) for cell in cells]
        except InputError as error:
            self.notes.append(f"Not taken: the starting curve, so it is the history's. {error}")
        else:
            self.contents[RUN.curve.name] = [[rate] for rate in rates]
            self._taken.append(f"the starting curve ({cells[0].address()}:{cells[-1].address()})")

    def _folder(self) -> None:
        row = self._cell(r"folder|director", "Z21", is_number=False).row
        paths = [(c, t) for c, t in self._texts() if c.row == row and _PATH.fullmatch(t)]
        if paths:
            self._keep(RUN.folder, paths[0][0], str(self._value(paths[0][0])).strip())
        else:
            self.notes.append(f"Not found: an output folder in row {row + 1} of {self._tab}.")

    def _mean_reversion_point(self, start: Month) -> None:
        """Its override is a check box, which shows only in the figure that the tab uses."""
        cell, tau1 = self._cell(r"mean rever", "C17"), fields.TAU1
        try:
            shown = parse_rate(self._value(cell), str(cell), tau1.low, tau1.high)
        except InputError as error:
            self.notes.append(f"Not taken: the mean reversion point, in {cell}: {error.problem}")
            return
        self._taken.append(f"the mean reversion point {percent(shown)} ({cell.address()})")
        ours = "nothing, for want of history"
        with suppress(InputError):
            point = mean_reversion(self._history, start).mrp
            if same_rate(shown, point):
                return
            ours = percent(point)
        self.contents |= {tau1.name: [[shown]], fields.MRP_OVERRIDE.name: [["Yes"]]}
        self.notes.append(
            f"Differs: its mean reversion point is {percent(shown)}, and the NAIC formula gives "
            f"{ours}. Either it was overridden or its history was out of date. It is kept as an "
            f"override: set '{fields.MRP_OVERRIDE.label}' to No on the Parameters tab to drop it."
        )

    def _lists(self) -> None:
        tab = self._book.saved.find_sheet(fields.SUBSETS_TAB)
        grid = self._book.saved.grid(tab) if tab else []
        lists = {}
        for size, (top, column) in _size_headings(grid).items():
            cells = [cell_at(grid, row, column) for row in range(top + 1, len(grid))]
            numbers = [cell for cell in cells if not is_blank(cell)]
            place = f"the list under {Area(str(tab), top, column)}"
            try:
                if len(numbers) != size:
                    raise InputError(place, f"has {len(numbers)} entries, not {size}.")
                lists[size] = tuple(parse_numbers(numbers, place, FULL_SET))
            except InputError as error:
                self.notes.append(f"Not taken: {error}")
        if missed := [str(size) for size in SUBSET_SIZES if size not in lists]:
            self.notes.append(f"Not found on a {fields.SUBSETS_TAB} tab: {', '.join(missed)}.")
        if lists:
            described = f"Taken from {Path(self._book.saved.place).name}."
            self.contents |= {n.name: grid for n, grid in subset_lists(lists, described).items()}
            self.contents[fields.USE_LISTS.name] = [["Yes"]]
            self.notes.append(
                f"Taken: the lists of {', '.join(map(str, lists))}. Subset runs use them, as the "
                f"Academy's do, until you set '{fields.USE_LISTS.label}' to No."
            )

    def _version(self) -> None:
        texts = [*(text for _, text in self._texts()), Path(self._book.saved.place).name]
        version = next(filter(None, map(_VERSION.search, texts)), None)
        advice = "set Rule2014 to Yes on the Parameters tab to get its scenarios."
        if version is None:
            self.notes.append(f"Its version does not show. If it is before April 2016, {advice}")
        elif int(version[1]) < _NEW_SOFT_CAP:
            self.notes.append(f"It is version {version[0]}, from before April 2016, so {advice}")


def _whole(value: object, field: Field) -> int:
    return parse_whole(value, field.label, int(field.low), int(field.high))


def _suffix(value: object, _: Field) -> str:
    return parse_output(suffix=value).suffix


def _size_headings(grid: Grid) -> dict[int, tuple[int, int]]:
    """Row and column by size. It takes two in a row, since a lone 200 may be a scenario."""
    for row, cells in enumerate(grid[:20]):
        found = {
            int(size[1].replace(",", "")): (row, column)
            for column, cell in enumerate(cells)
            if (size := _SIZE.fullmatch(str(cell).strip().lower()))
        }
        if len(found) > 1:
            return found
    return {}

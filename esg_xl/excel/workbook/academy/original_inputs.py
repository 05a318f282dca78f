"""Reading the first tab, the four subset lists and the version of the Academy's own workbook.

Users rearrange that workbook, so an input is found by its label, or else at its usual address. A
value that does not pass as that input is left behind, and a note says so.
"""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import Notice, note
from esg_xl.core.values import CellValue, is_blank, parse_rate, parse_whole, percent
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.fields import RUN
from esg_xl.excel.workbook.academy.lists import subset_lists
from esg_xl.excel.workbook.academy.original_parameters import DIFFERS, NOT_TAKEN, TAKEN
from esg_xl.excel.workbook.book import Book, checked_value
from esg_xl.excel.workbook.contents import Grid, Rows
from esg_xl.excel.workbook.fields import Field
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook
from esg_xl.jobs.output import OutputInputs
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, parse_numbers
from esg_xl.treasury.curves import LABELS, MATURITIES
from esg_xl.treasury.history import History, same_rate


class _OriginalInput(NamedTuple):
    """How to find an input on the first tab."""

    label_pattern: str
    usual_address: str
    is_number: bool = True


_START = _OriginalInput(r"start.*date|date.*start", "C3")
_MRP = _OriginalInput(r"mean rever", "C17")
_YEARS = _OriginalInput(r"years.*(project|scenario)|(number|#).*years", "C19")
_DIGITS = _OriginalInput(r"digits|decimal", "I19")
_SUFFIX = _OriginalInput(r"suffix", "F23", is_number=False)
_FOLDER = _OriginalInput(r"folder|director", "Z21", is_number=False)  # It may be in any column.
_USUAL_CURVE_ROW = 5
_USUAL_CURVE_COLUMN = 2

_MATURITY = re.compile(r"(?P<count>\d+)[ -]*(?P<unit>m|y)(?:o|onth|r|ear)?s?\.?:?")
_PATH = re.compile(r"([A-Za-z]:|\\\\\w|~?/\w).*")
_SUBSET_HEADING = re.compile(r"(?:subset of )?(1,?000|500|200|50)(?:\.0)?(?: scenarios)?")
_VERSION = re.compile(r"7[._]\d[._](?P<yyyymm>20\d{4})")
_LONGEST_LABEL = 80  # Longer text is an instruction, which may mention any input.
_COLUMNS_BESIDE_A_LABEL = range(1, 4)
_ROWS_WITH_HEADINGS = 20
_FIRST_VERSION_WITH_TODAYS_CAP = 201604


class OriginalInputs:
    """What can be carried over from the Academy's workbook, apart from parameters and history.

    `book` and `saved` are the same workbook. `history` is the new workbook's.
    """

    def __init__(self, book: Book, saved: SavedWorkbook, history: History) -> None:
        self.contents: dict[str, Rows] = {}
        """What the new workbook's cells start with, by defined name."""
        self.notes: list[Notice] = []
        """What was and was not taken."""
        self._book = book
        self._saved = saved
        self._history = history
        self._taken: list[str] = []
        self._columns_moved = 0
        """How far to the right of their usual places the first tab's inputs are."""
        self._tab = saved.find_sheet(fields.GENERATOR_TAB) or ""
        self._grid: Grid = []
        if self._tab:
            self._grid = saved.grid(self._tab)
            self._take_first_tab()
        else:
            self._not_taken(
                f"Not found: the {fields.GENERATOR_TAB} tab. The new workbook has the default "
                "inputs."
            )
        self._take_lists()
        self._note_the_version()

    def _not_taken(self, text: str) -> None:
        self.notes.append(note(NOT_TAKEN, text))

    def _take_first_tab(self) -> None:
        curve_cells = self._find_curve()  # First, because it shows how far the columns have moved.
        start = self._take(RUN.start, _START, self._parse_start)
        self._take_curve(curve_cells)
        if start is None and RUN.curve.name in self.contents:
            self.contents[RUN.start.name] = [[None]]  # Our latest month would pass for its date.
        self._take(RUN.years, _YEARS, _parse_whole)
        self._take(RUN.digits, _DIGITS, _parse_whole)
        self._take(RUN.suffix, _SUFFIX, _parse_suffix)
        self._take_folder()
        if start is None:
            self._not_taken(
                "Not taken: the mean reversion point, because it belongs to a starting date that "
                "was not taken."
            )
        else:
            self._take_mean_reversion_point(parse_month(start))
        if self._taken:
            self.notes.insert(0, note(TAKEN, f"Taken from {self._tab}: {'; '.join(self._taken)}."))
        self._not_taken(
            "Not taken: the check boxes and option buttons. Choose the scenarios, the files, the "
            "time step and the output rates again."
        )

    def _texts(self) -> Iterator[tuple[Area, str]]:
        """Yield each cell of the first tab that holds text, with its spaces tidied."""
        for row, values in enumerate(self._grid):
            for column, value in enumerate(values):
                if isinstance(value, str) and not is_blank(value):
                    yield Area(self._tab, row, column), " ".join(value.split())

    def _value(self, cell: Area) -> CellValue:
        return checked_value(self._book.read(cell)[0][0], cell)

    def _find(self, wanted: _OriginalInput) -> Area:
        """Return an input's cell: its usual column, in the row of the nearest label that fits.

        If a number is wanted and that cell is blank, it is the first number beside the label.
        """
        usual = Area.parse(wanted.usual_address, self._tab)
        assert usual is not None
        usual = usual.cell(0, self._columns_moved)
        labels = [
            cell
            for cell, text in self._texts()
            if cell.column < usual.column and _is_label(text, wanted.label_pattern)
        ]
        if not labels:
            return usual
        label = min(labels, key=lambda cell: abs(cell.row - usual.row))
        cell = Area(self._tab, label.row, usual.column)
        if wanted.is_number and is_blank(cell_at(self._grid, cell.row, cell.column)):
            for across in _COLUMNS_BESIDE_A_LABEL:
                beside = label.cell(0, across)
                if type(self._book.read(beside)[0][0]) in (int, float):
                    return beside
        return cell

    def _take(
        self, field: Field, wanted: _OriginalInput, parse: Callable[[CellValue, Field], CellValue]
    ) -> CellValue:
        """Carry an input over to our field and return it, or return None if it is unusable."""
        cell = self._find(wanted)
        try:
            value = parse(self._value(cell), field)
        except InputError as error:
            self._not_taken(f"Not taken: {field.label}, in {cell}: {error.problem}")
            return None
        self._keep(field, cell, value)
        return value

    def _keep(self, field: Field, cell: Area, value: CellValue) -> None:
        self.contents[field.name] = [[value]]
        shown = "blank" if value == "" else value
        self._taken.append(f"{field.label} {shown} ({cell.address()})")

    def _parse_start(self, value: CellValue, field: Field) -> int:
        return parse_month(self._book.dated(value), field.label).yyyymm

    def _find_curve(self) -> list[Area]:
        """Return the starting curve's cells. Only a curve with no labels is read by position."""
        cells_by_years: dict[float, Area] = {}
        for label, text in self._texts():
            maturity = _MATURITY.fullmatch(text.lower())
            if maturity:
                units_per_year = 12 if maturity["unit"] == "m" else 1
                cells_by_years.setdefault(int(maturity["count"]) / units_per_year, label.cell(0, 1))
        if not cells_by_years:
            usual = Area(self._tab, _USUAL_CURVE_ROW, _USUAL_CURVE_COLUMN, len(LABELS), 1)
            return list(usual.each())
        first = next(iter(cells_by_years.values()))
        self._columns_moved = first.column - _USUAL_CURVE_COLUMN
        return [cells_by_years[years] for years in MATURITIES if years in cells_by_years]

    def _take_curve(self, cells: list[Area]) -> None:
        not_taken = "Not taken: the starting curve. The new workbook has the historical curve."
        if len(cells) != len(LABELS):
            self._not_taken(f"{not_taken} {self._tab}: its labels do not name the ten maturities.")
            return
        try:
            rates = [parse_rate(self._value(cell), str(cell)) for cell in cells]
        except InputError as error:
            self._not_taken(f"{not_taken} {error}")
            return
        self.contents[RUN.curve.name] = [[rate] for rate in rates]
        self._taken.append(f"the starting curve ({cells[0].address()}:{cells[-1].address()})")

    def _take_folder(self) -> None:
        row = self._find(_FOLDER).row
        for cell, text in self._texts():
            if cell.row == row and _PATH.fullmatch(text):
                self._keep(RUN.folder, cell, str(self._value(cell)).strip())
                return
        self._not_taken(f"Not found: an output folder in row {row + 1} of {self._tab}.")

    def _take_mean_reversion_point(self, start: Month) -> None:
        """Keep the point as an override if it is not the formula's.

        The Academy's override is a check box, which shows only in the figure that the tab uses.
        """
        cell = self._find(_MRP)
        try:
            theirs = parse_rate(self._value(cell), str(cell), fields.TAU1.low, fields.TAU1.high)
        except InputError as error:
            self._not_taken(f"Not taken: the mean reversion point, in {cell}: {error.problem}")
            return
        self._taken.append(f"the mean reversion point {percent(theirs)} ({cell.address()})")
        try:
            by_formula = mean_reversion(self._history, start).mrp
        except InputError:
            ours = "no value, because the history is too short"
        else:
            if same_rate(theirs, by_formula):
                return
            ours = percent(by_formula)
        self.contents[fields.TAU1.name] = [[theirs]]
        self.contents[fields.MRP_OVERRIDE.name] = [["Yes"]]
        text = (
            f"Differs: the old workbook's mean reversion point is {percent(theirs)}, and the NAIC "
            f"formula gives {ours}. Either the point was overridden, or the old history was out "
            "of date. The new workbook keeps the point as an override. To use the formula, set "
            f"'{fields.MRP_OVERRIDE.label}' to No on the Parameters tab."
        )
        self.notes.append(note(DIFFERS, text))

    def _take_lists(self) -> None:
        tab = self._saved.find_sheet(fields.SUBSETS_TAB)
        lists = {} if tab is None else self._read_lists(tab)
        missing = [str(size) for size in SUBSET_SIZES if size not in lists]
        if missing:
            self._not_taken(f"Not found on a {fields.SUBSETS_TAB} tab: {', '.join(missing)}.")
        if not lists:
            return
        description = f"Taken from {Path(self._saved.place).name}."
        for name, rows in subset_lists(lists, description).items():
            self.contents[name.name] = rows
        self.contents[fields.USE_LISTS.name] = [["Yes"]]
        text = (
            f"Taken: the lists of {', '.join(map(str, lists))}. Subset runs use these lists, as "
            f"in the Academy's workbook, until you set '{fields.USE_LISTS.label}' to No."
        )
        self.notes.append(note(TAKEN, text))

    def _read_lists(self, tab: str) -> dict[int, tuple[int, ...]]:
        """Return each whole and valid list on a tab, by its size."""
        grid = self._saved.grid(tab)
        lists = {}
        for size, heading in _subset_headings(grid, tab).items():
            below = [
                cell_at(grid, row, heading.column) for row in range(heading.row + 1, len(grid))
            ]
            entries = [value for value in below if not is_blank(value)]
            place = f"the list under {heading}"
            if len(entries) != size:
                self._not_taken(f"Not taken: {place}: has {len(entries)} entries, not {size}.")
                continue
            try:
                lists[size] = tuple(parse_numbers(entries, place, FULL_SET))
            except InputError as error:
                self._not_taken(f"Not taken: {error}")
        return lists

    def _note_the_version(self) -> None:
        """Suggest Rule2014 unless the workbook shows that it is from April 2016 or later."""
        texts = [text for _, text in self._texts()]
        version = _VERSION.search("\n".join([*texts, Path(self._saved.place).name]))
        advice = "set Rule2014 to Yes on the Parameters tab to get the same scenarios."
        if version is None:
            text = (
                "The old workbook does not show its version. If it is from before April 2016, "
                f"{advice}"
            )
        elif int(version["yyyymm"]) < _FIRST_VERSION_WITH_TODAYS_CAP:
            text = f"The old workbook is version {version[0]}, from before April 2016, so {advice}"
        else:
            return
        self.notes.append(note("earlier-academy-version", text))


def _is_label(text: str, pattern: str) -> bool:
    """Return whether text is an input's label. A path or a long instruction is not."""
    if len(text) > _LONGEST_LABEL or "curve" in text.lower() or _PATH.fullmatch(text):
        return False
    return re.search(pattern, text.lower()) is not None


def _parse_whole(value: CellValue, field: Field) -> int:
    return parse_whole(value, field.label, int(field.low), int(field.high))


def _parse_suffix(value: CellValue, _field: Field) -> str:
    return OutputInputs(suffix=value).checked().suffix


def _subset_headings(grid: Grid, tab: str) -> dict[int, Area]:
    """Return the heading of each list by its size. A row needs two, since 200 may be a scenario."""
    for row, values in enumerate(grid[:_ROWS_WITH_HEADINGS]):
        headings = {}
        for column, value in enumerate(values):
            heading = _SUBSET_HEADING.fullmatch(str(value).strip().lower())
            if heading:
                headings[int(heading[1].replace(",", ""))] = Area(tab, row, column)
        if len(headings) > 1:
            return headings
    return {}

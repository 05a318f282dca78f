"""Reading a workbook's named cells strictly, whether it is saved, open, or sent with a formula."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.months import from_1904
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import (
    NO_SAVED_VALUE,
    UNSAVED,
    CellValue,
    is_blank,
    parse_choice,
    parse_switch,
    parse_whole,
)
from esg_xl.excel.workbook.contents import Grid
from esg_xl.excel.workbook.fields import FORMAT, FORMAT_VERSION, YES_NO, Field, Name
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, Area

# COM hands Excel's error number n over as this number plus n. Every n is under 3000.
_COM_ERROR_BASE = -2146828288
_ERROR_NUMBERS = range(1, 3000)
# A copied tab repeats every name of the original, and each input tab has at least this many.
_FEWEST_NAMES_OF_A_COPY = 4
# A much larger call to Excel may time out.
_MOST_CELLS_IN_A_READ = 50_000
_HIGHEST_FORMAT = 10**6


class ReadCell(NamedTuple):
    """One cell, and the value that it holds."""

    area: Area
    value: CellValue


class Book(ABC):
    """A workbook whose cells are found by their defined names. `bridge` holds the three kinds.

    `local_path` takes a path or a OneDrive address, and the cell to name in an error. It returns
    the place on this computer.
    """

    dates_from_1904 = False
    """Whether date serials count from 1904, as those of old workbooks from a Mac do."""

    def __init__(self, local_path: Callable[[str, str], Path]) -> None:
        self._local_path = local_path
        self.warnings: list[Notice] = []
        """What looked doubtful while the cells were read."""
        self.notes: list[Notice] = []
        """What else was worth saying while the cells were read."""
        self.tab_names: dict[str, str] = {}
        """The defined names that hold for one tab alone, in lower case, each with that tab."""

    @abstractmethod
    def home(self) -> Path | None:
        """Return the workbook's folder, or None if it has none on this computer."""

    @abstractmethod
    def locate(self, name: str) -> Area | None:
        """Return the cells of a defined name, or None if the name is missing or broken."""

    @abstractmethod
    def read(self, area: Area) -> Grid:
        """Return the values of a block of cells, unchecked."""

    def defined_names(self) -> Iterable[str]:
        """Return the names that hold for the whole workbook, in lower case, if they are known."""
        return ()

    def merged_areas(self, area: Area) -> list[Area]:
        """Return the blocks of merged cells that begin in an area, if they are known."""
        return []

    def add_tab_name(self, name: str) -> None:
        """Record a defined name that holds for one tab alone, written like 'My tab'!Years."""
        tab, _, bare_name = name.rpartition("!")
        self.tab_names[bare_name.lower()] = tab.strip("'")

    def warn(self, code: str, text: str) -> None:
        """Add a warning about the workbook, unless it has been given already."""
        if text not in self.warnings:
            self.warnings.append(warning(code, text))

    def note(self, code: str, text: str) -> None:
        """Add a note about the workbook, unless it has been given already."""
        if text not in self.notes:
            self.notes.append(note(code, text))

    def is_ours(self) -> bool:
        """Return whether esg-xl built this workbook."""
        return self.locate(FORMAT.name) is not None

    def format_version(self) -> int:
        """Return the version of the workbook's format, which says what names it has."""
        return parse_whole(self.value(FORMAT), FORMAT.name, 1, _HIGHEST_FORMAT)

    def check_format(self) -> None:
        """Refuse a workbook that is not ours, or whose format is newer than this esg-xl knows."""
        if not self.is_ours():
            raise InputError(
                "workbook",
                "is not an esg-xl workbook, or its hidden esg-xl tab has been deleted. To import "
                "the Academy's workbook, run `esg-xl workbook NEW.xlsm --from OLD.xls` in a "
                "command window.",
                code="not-our-workbook",
            )
        if self.format_version() > FORMAT_VERSION:
            raise InputError(
                "workbook",
                "was made by a newer version of esg-xl. Install that version to use it.",
                code="newer-format",
            )

    def has(self, name: Name) -> bool:
        """Return whether the workbook's format has a name.

        It goes by the format, because in an older workbook such a name would be the user's own.
        """
        return name.since == 1 or name.since <= self.format_version()

    def area(self, name: Name) -> Area:
        """Return the cells of a name that the workbook must have."""
        area = self.locate(name.name)
        if area is None:
            raise InputError(
                f"{name.tab} tab",
                f"the defined name {name.name} is missing, or it points at cells or a tab that "
                "have been deleted. Undo that change, or make a complete workbook with `esg-xl "
                "workbook NEW.xlsm --from OLD.xlsm`.",
                code="missing-defined-name",
            )
        if isinstance(name, Field):
            self._refuse_a_copied_tab(name, area.sheet)
        if area.sheet not in (name.tab, name.earlier_tab):
            self.note(
                "renamed-tab",
                f"The {name.tab} tab has been renamed {area.sheet}. Its cells are still used.",
            )
        return area

    def _refuse_a_copied_tab(self, field: Field, original: str) -> None:
        """Refuse a field whose tab has been copied, since the user may be typing into the copy.

        Excel gives a copied tab its own twin of each name. But a user's tab may well have a name
        such as Years of its own, so a tab counts as a copy only if it repeats most of the names.
        """
        other = self.tab_names.get(field.name.lower())
        if other is None or other == original:
            return
        names = self._names_pointing_at(original)
        repeated = sum(self.tab_names.get(name) == other for name in names)
        if repeated >= _FEWEST_NAMES_OF_A_COPY and repeated > len(names) / 2:
            raise InputError(
                f"{other} tab",
                f"looks like a copy of the {original} tab, because both tabs have {field.name} "
                f"and {repeated - 1} more defined names. So it is unclear which tab's inputs you "
                "mean. Move the copy to another workbook, or delete its names in the Name "
                "Manager.",
                code="copied-tab",
            )

    def _names_pointing_at(self, tab: str) -> list[str]:
        names = []
        for name in {*self.defined_names(), *self.tab_names}:
            area = self.locate(name)
            if area is not None and area.sheet == tab:
                names.append(name)
        return names

    def place_of(self, field: Field) -> str:
        """Return a field's cells and label for a message, like "Runs!G3 (Folder for the runs)"."""
        return f"{self.area(field)} ({field.label})"

    def raw_values(self, name: Name) -> list[CellValue]:
        """Return the values in a name's cells, row by row, unchecked."""
        return [value for row in self.read(self.area(name)) for value in row]

    def cells(self, name: Name) -> list[ReadCell]:
        """Return each of a name's cells with its checked value, row by row."""
        pairs = zip(self.area(name).each(), self.raw_values(name), strict=True)
        return [ReadCell(cell, checked_value(value, cell)) for cell, value in pairs]

    def table(self, name: Name) -> Grid:
        """Return a block's rows, unchecked, without the blanks at its right and bottom edges."""
        area = self.area(name)
        row_count = area.rows
        if area.rows * area.columns > _MOST_CELLS_IN_A_READ:
            # The first two columns show how far down a large block is filled.
            first_columns = self.read(area.block(0, 0, area.rows, 2))
            row_count = max(len(_without_trailing_blanks(first_columns)), 1)
        rows_in_a_call = max(1, _MOST_CELLS_IN_A_READ // area.columns)
        rows: Grid = []
        for top in range(0, row_count, rows_in_a_call):
            height = min(rows_in_a_call, row_count - top)
            rows += self.read(area.block(top, 0, height, area.columns))
        return _without_trailing_blanks(rows)

    def value(self, name: Name, required: bool = True) -> CellValue:
        """Return what a single cell means to a job. A blank is None, unless it is `required`."""
        if isinstance(name, Field) and not self.has(name):
            value = name.when_absent()
            place = name.label
        else:
            cell, value = self.cells(name)[0]
            label = name.label if isinstance(name, Field) else name.name
            place = f"{cell} ({label})"
        if is_blank(value):
            if required:
                raise InputError(place, "is empty. Fill it in.", code="empty")
            return None
        if isinstance(name, Field):
            return self._meaning(value, name, place)
        return value

    def _meaning(self, value: CellValue, field: Field, place: str) -> CellValue:
        """Return what a value that is not blank means in a field of this kind."""
        if field.choices is YES_NO:
            return parse_switch(value, place)
        if field.choices:
            return field.choices[parse_choice(value, place, field.choices)]
        if field.kind == "month":
            return self.dated(value)
        if field.kind == "text":
            if isinstance(value, dt.date | dt.time | bool):
                raise InputError(
                    place,
                    "Excel has turned this text into a date or a value. Type it again, with an "
                    "apostrophe (') first.",
                    code="date-for-text",
                )
            return str(value)
        return value

    def dated(self, value: CellValue) -> CellValue:
        """Return a month's cell so that a date serial means what it does in this workbook."""
        date = from_1904(value)
        is_a_serial = date is not value
        if is_a_serial and self.dates_from_1904:
            return date
        return value

    def text(self, name: Name) -> str:
        """Return a single cell as text, which is empty if the cell is blank."""
        value = self.value(name, required=False)
        return "" if value is None else str(value)

    def path(self, name: Name) -> Path:
        """Return the file or folder that a cell names."""
        return self.resolve(str(self.value(name)), str(self.area(name)))

    def resolve(self, typed: str, cell: str) -> Path:
        """Return the whole path for one that is typed in a cell. With no drive, it is beside us."""
        path = self.typed_path(typed, cell)
        if path.is_absolute():
            return path
        if PureWindowsPath(path).drive:
            raise InputError(
                cell,
                "names a drive or folder that this computer does not have. Select the folder "
                "again.",
                code="unknown-drive",
            )
        home = self.home()
        if home is None:
            raise InputError(
                cell,
                "is not a full path. This workbook is on OneDrive or SharePoint, so it has no "
                "folder on this computer to start from. Select the folder with the button beside "
                "the cell.",
                code="no-workbook-folder",
            )
        return home / path

    def typed_path(self, typed: str, field: str) -> Path:
        """Return a path as a user may paste it: in quotes, from ~, or as a OneDrive address."""
        return self._local_path(typed.strip().strip('"'), field).expanduser()


def _without_trailing_blanks(grid: Grid) -> Grid:
    rows = [list(row) for row in grid]
    for row in rows:
        while row and is_blank(row[-1]):
            row.pop()
    while rows and not rows[-1]:
        rows.pop()
    return rows


def checked_value(value: CellValue | Decimal, cell: Area | str) -> CellValue:
    """Return a cell's value as it was typed, and refuse one that cannot be trusted.

    Excel hands a whole number over as a float, and a cell that is formatted as currency as a
    Decimal that has lost its later digits.
    """
    if type(value) is int and value - _COM_ERROR_BASE in _ERROR_NUMBERS:
        # xlwings turns only the older errors into their text.
        value = ERROR_VALUES.get(value - _COM_ERROR_BASE, "#VALUE!")
    if isinstance(value, str) and value in ERROR_VALUES.values():
        raise InputError(
            str(cell),
            f"shows the error {value}. Correct its formula, or type a value.",
            code="error-cell",
        )
    if value == UNSAVED:
        raise InputError(str(cell), NO_SAVED_VALUE, code="formula-not-calculated")
    if isinstance(value, Decimal):
        raise InputError(
            str(cell),
            "is formatted as currency, so Excel would cut it to four decimal places. Format the "
            "cell as a number.",
            code="currency-cell",
        )
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value


def option_in(error_field: str) -> str:
    """Return the option that an error's field is about.

    >>> option_in("years"), option_in("curve 20y"), option_in("numbers, item 3")
    ('years', 'curve', 'numbers')
    """
    return error_field.split()[0].rstrip(",")


def cell_for(error_field: str, cells: Mapping[str, Area]) -> Area | None:
    """Return the cell for an error's whole field, or else for its option, if there is one."""
    if error_field in cells:
        return cells[error_field]
    return cells.get(option_in(error_field))


@contextmanager
def naming_cells(cells: Mapping[str, Area]) -> Iterator[None]:
    """Turn a job's error about an option into one about its cell. `cells` is by option."""
    try:
        yield
    except InputError as error:
        cell = cell_for(error.field, cells)
        if cell is None:
            raise
        raise error.at(f"{cell} ({error.field.replace('_', ' ')})") from None

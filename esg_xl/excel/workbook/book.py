"""Reading a workbook's named cells strictly, whether it is saved, open, or sent with a formula."""

import datetime as dt
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path, PureWindowsPath

from esg_xl.core.errors import InputError
from esg_xl.core.months import from_1904
from esg_xl.core.values import (
    NO_SAVED_VALUE,
    UNSAVED,
    StrPath,
    is_blank,
    parse_choice,
    parse_switch,
    parse_whole,
)
from esg_xl.excel.workbook.fields import FORMAT, FORMAT_VERSION, YES_NO, Field, Name
from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, Area, Grid

_COM_ERRORS = -2146828288  # COM hands CVErr(n) over as this plus n.
# A copied tab repeats every name of the original, of which each tab has at least this many.
_NAMES_OF_A_COPY = 4
_SMALL_BLOCK = 50_000  # Cells. A much larger call to Excel may time out.


class Book(ABC):
    date1904 = False
    """Whether its date serials count from 1904, as those of old workbooks from a Mac do."""

    def home(self) -> Path | None:
        """The workbook's folder; None if it is opened by a web address."""
        return None

    def __init__(self) -> None:
        self.notes: list[str] = []
        self.copies: dict[str, str] = {}
        """The tab of each name that belongs to one tab alone, by lower-case name."""

    @abstractmethod
    def locate(self, name: str) -> Area | None: ...

    @abstractmethod
    def read(self, area: Area) -> Grid: ...

    def defined_names(self) -> Iterable[str]:
        """Those of the whole workbook, in lower case, as far as they are known."""
        return ()

    def area(self, name: Name) -> Area:
        area = self.locate(name.name)
        if area is None:
            raise InputError(
                f"{name.tab} tab",
                f"the name {name.name} is missing, or points at deleted cells or a tab that is no "
                f"longer there. Undo that change, or make a whole copy with `esg-xl workbook "
                "--from`.",
            )
        if isinstance(name, Field) and (other := self.copies.get(name.name.lower())):
            self._refuse_a_copy(other, area.sheet, name)
        if area.sheet != name.tab:
            self.note(
                f"The {name.tab} tab has been renamed {area.sheet}; its cells are still used."
            )
        return area

    def _refuse_a_copy(self, other: str, original: str, name: Name) -> None:
        """A tab of the user's may well have a Years of its own. That is not our input."""
        everywhere = {*self.defined_names(), *self.copies}
        on_it = [key for key in everywhere if (at := self.locate(key)) and at.sheet == original]
        repeated = sum(self.copies.get(key) == other for key in on_it)
        if other != original and repeated >= _NAMES_OF_A_COPY and 2 * repeated > len(on_it):
            raise InputError(
                f"{other} tab",
                f"is a copy of {original}, to judge by {name.name} and {repeated - 1} more names "
                "that both have, so it is unclear which inputs are meant. Move it to another "
                "workbook, or delete its names in the Name Manager.",
            )

    def has(self, name: Name) -> bool:
        """By the workbook's format, since in an older one such a name would be the user's own."""
        return name.since == 1 or name.since <= self.format()

    def note(self, warning: str) -> None:
        if warning not in self.notes:
            self.notes.append(warning)

    def cells(self, name: Name) -> list[tuple[Area, object]]:
        """Each cell and its value, row by row."""
        area = self.area(name)
        values = [value for row in self.read(area) for value in row]
        return [(cell, strict(v, cell)) for cell, v in zip(area.each(), values, strict=True)]

    def table(self, name: Name) -> Grid:
        """A block's rows, with no blanks at the end of a row and no blank rows at the end."""
        area = self.area(name)
        if area.rows * area.columns > _SMALL_BLOCK:  # Its first two columns show how far it goes.
            firsts = _trimmed(self.read(area.block(0, 0, area.rows, 2)))
            area = area.block(0, 0, max(len(firsts), 1), area.columns)
        step = max(1, _SMALL_BLOCK // area.columns)
        blocks = (
            area.block(top, 0, min(step, area.rows - top), area.columns)
            for top in range(0, area.rows, step)
        )
        return _trimmed([row for block in blocks for row in self.read(block)])

    def value(self, name: Name, required: bool = True) -> object:
        """What a single cell means to a job. None for a blank that is allowed."""
        if isinstance(name, Field) and not self.has(name):
            value, place = name.when_absent(), name.label
        else:
            cell, value = self.cells(name)[0]
            place = f"{cell} ({name.label if isinstance(name, Field) else name.name})"
        if is_blank(value):
            if required:
                raise InputError(place, "is empty. Fill it in.")
            return None
        if not isinstance(name, Field):
            return value
        if name.choices is YES_NO:
            return parse_switch(value, place)
        if name.choices:
            return name.choices[parse_choice(value, place, name.choices)]
        if name.kind == "month":
            return self.dated(value)
        if name.kind == "text" and isinstance(value, dt.date | dt.time | bool):
            raise InputError(place, "Excel took this for a date or value. Type ' before it.")
        return str(value) if name.kind == "text" else value

    def dated(self, value: object) -> object:
        """For a cell that holds a month: a bare serial means what it does in this workbook."""
        date = from_1904(value)
        return date if date is not value and self.date1904 else value

    def text(self, name: Name) -> str:
        value = self.value(name, required=False)
        return "" if value is None else str(value)

    def path(self, name: Name) -> Path:
        return self.resolve(str(self.value(name)), self.area(name))

    def resolve(self, typed: str, cell: Area | str) -> Path:
        from esg_xl.excel.workbook.onedrive import local_path

        path = local_path(typed.strip().strip('"'), str(cell)).expanduser()
        if PureWindowsPath(path).drive and not path.is_absolute():
            raise InputError(str(cell), "names a drive, but no folder here. Choose it again.")
        home = path if path.is_absolute() else self.home()
        if home is None:
            raise InputError(
                str(cell),
                "names no drive, and a workbook on OneDrive or SharePoint has no folder to start "
                "from. Choose the folder with its button.",
            )
        return home / path

    def format(self) -> int:
        return parse_whole(self.value(FORMAT), FORMAT.name, 1, 10**6)

    def check_format(self) -> None:
        if self.locate(FORMAT.name) is None:
            raise InputError(
                "workbook",
                "is not an esg-xl workbook, or its hidden esg-xl tab is gone. To bring in the "
                "Academy's workbook, use `esg-xl workbook NEW.xlsm --from` it.",
            )
        if self.format() > FORMAT_VERSION:
            raise InputError("workbook", "was made by a newer esg-xl. Upgrade to use it.")


def _trimmed(grid: Grid) -> Grid:
    for row in grid:
        while row and is_blank(row[-1]):
            row.pop()
    while grid and not grid[-1]:
        grid.pop()
    return grid


def strict(value: object, cell: Area | str) -> object:
    """A cell's value as it was typed, or the reason why it cannot be trusted."""
    if type(value) is int and 0 < value - _COM_ERRORS < 3000:  # xlwings names only the old ones.
        value = ERROR_VALUES.get(value - _COM_ERRORS, "#VALUE!")
    if isinstance(value, str) and value in ERROR_VALUES.values():
        raise InputError(str(cell), f"shows the error {value}. Mend its formula, or type a value.")
    if value == UNSAVED:
        raise InputError(str(cell), NO_SAVED_VALUE)
    if isinstance(value, Decimal):
        raise InputError(
            str(cell), "is formatted as currency, which Excel cuts to four places. Use Number."
        )
    return int(value) if isinstance(value, float) and value.is_integer() else value


@contextmanager
def naming_cells(places: Mapping[str, Area]) -> Iterator[None]:
    """Turn a job's complaint about an input into one about the cell that holds it."""
    try:
        yield
    except InputError as error:
        place = places.get(error.field) or places.get(error.field.split()[0].rstrip(","))
        if place is None:
            raise
        raise InputError(f"{place} ({error.field.replace('_', ' ')})", error.problem) from None


class SavedBook(Book):
    def __init__(self, path: StrPath) -> None:
        from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook

        super().__init__()
        self.saved = SavedWorkbook(Path(path).expanduser())
        self.copies, self.date1904 = self.saved.local_names, self.saved.dates_from_1904

    def home(self) -> Path:
        return Path(self.saved.place).resolve().parent

    def defined_names(self) -> Iterable[str]:
        return self.saved.names

    def locate(self, name: str) -> Area | None:
        return self.saved.names.get(name.lower())

    def read(self, area: Area) -> Grid:
        grid = self.saved.values(area)
        for row, column in self.saved.unsaved_formulas(area.sheet):
            if 0 <= row - area.row < area.rows and 0 <= column - area.column < area.columns:
                grid[row - area.row][column - area.column] = UNSAVED
        return grid

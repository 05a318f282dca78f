"""A stand-in for Excel's objects, which refuses what Excel refuses. It calculates no formula.

Where Excel would take a value and quietly spoil it, the stand-in fails an assertion.
"""

import io
import math
import pickle
import re
import zipfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import openpyxl

from esg_xl.excel.bridge.link import import_xlwings
from esg_xl.files.tables.xlsx.cells import Area
from tests.excel.windows_engine.com import DESKTOP, ComObject, Server, refusal, signed

AUTOMATIC, MANUAL = -4105, -4135
BAD_INDEX = signed(0x8002000B)
ROWS, COLUMNS = 1_048_576, 16_384
LONGEST_TEXT_IN_A_BLOCK = 8192


@dataclass
class Tab:
    """A worksheet's contents. A cell is (row, column), counted from 1."""

    name: str
    values: dict = field(default_factory=dict)
    merges: list = field(default_factory=list)
    """Each is (top, left, bottom, right)."""
    unlocked: set = field(default_factory=set)
    text_cells: set = field(default_factory=set)
    is_protected: bool = False
    password: str = ""
    allows_resizing: bool = True


@cache
def _saved(path):
    """A file's tabs and names, pickled so that each test can have its own copy."""
    # openpyxl opens an add-in only if it is called a workbook.
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"addin.macroEnabled", b"sheet.macroEnabled"))
    book = openpyxl.load_workbook(copy, data_only=True)
    tabs = []
    for sheet in book:
        tab = Tab(sheet.title, is_protected=sheet.protection.sheet)
        tab.merges = [(m.min_row, m.min_col, m.max_row, m.max_col) for m in sheet.merged_cells]
        for place, cell in sheet._cells.items():
            if cell.value is not None:
                tab.values[place] = float(cell.value) if type(cell.value) is int else cell.value
            if not cell.protection.locked:
                tab.unlocked.add(place)
            if cell.number_format == "@":
                tab.text_cells.add(place)
        tabs.append(tab)
    names = {name: f"={defined.attr_text}" for name, defined in book.defined_names.items()}
    return pickle.dumps((tabs, names))


class Collection(ComObject):
    def __init__(self, items):
        self.items = items

    @property
    def Count(self):
        return len(self.items)

    def Item(self, key):
        for number, item in enumerate(self.items, 1):
            if key == number or str(key).lower() == item.Name.lower():
                return item
        raise refusal("Invalid index", BAD_INDEX)


class Range(ComObject):
    def __init__(self, sheet, top, left, bottom, right):
        if not (1 <= top <= bottom <= ROWS and 1 <= left <= right <= COLUMNS):
            raise refusal("The range is off the sheet")
        self.Worksheet, self.Row, self.Column = sheet, top, left
        self.tab, self.bounds = sheet.tab, (top, left, bottom, right)
        self.rows, self.columns = range(top, bottom + 1), range(left, right + 1)
        self.Rows, self.Columns = Collection(self.rows), Collection(self.columns)
        self.Count = len(self.rows) * len(self.columns)

    def Item(self, row, column):
        row, column = self.Row + row - 1, self.Column + column - 1
        return Range(self.Worksheet, row, column, row, column)

    def holds(self, cell):
        return cell[0] in self.rows and cell[1] in self.columns

    def merges(self):
        top, left, bottom, right = self.bounds
        return [
            merge
            for merge in self.tab.merges
            if merge[0] <= bottom and merge[2] >= top and merge[1] <= right and merge[3] >= left
        ]

    def refuse_if_locked(self):
        if self.tab.is_protected and sum(map(self.holds, self.tab.unlocked)) < self.Count:
            raise refusal("The cell that you are trying to change is on a protected sheet.")

    @property
    def Value(self):
        values = self.tab.values
        grid = tuple(tuple(values.get((r, c)) for c in self.columns) for r in self.rows)
        return grid[0][0] if self.Count == 1 else grid

    @Value.setter
    def Value(self, grid):
        self.refuse_if_locked()
        rows = grid if isinstance(grid, list) else [[grid]]
        hidden = {
            (row, column)
            for top, left, bottom, right in self.merges()
            for row in range(top, bottom + 1)
            for column in range(left, right + 1)
            if (row, column) != (top, left)
        }
        for row, values in zip(self.rows, rows, strict=True):
            for column, value in zip(self.columns, values, strict=True):
                stored = _as_excel_stores(value, (row, column) in self.tab.text_cells)
                assert stored is None or (row, column) not in hidden, "hidden by a merged cell"
                self.tab.values[row, column] = stored

    def ClearContents(self):
        self.refuse_if_locked()
        if not all(self.holds(merge[:2]) and self.holds(merge[2:]) for merge in self.merges()):
            raise refusal("We can't do that to a merged cell.")
        for cell in list(filter(self.holds, self.tab.values)):
            del self.tab.values[cell]

    @property
    def MergeCells(self):
        if not self.merges():
            return False
        return True if self.Count == 1 else None

    @property
    def MergeArea(self):
        return Range(self.Worksheet, *next(iter(self.merges()), self.bounds))

    def _set_format(self, code):
        if self.tab.is_protected or not isinstance(code, str):
            raise refusal("Unable to set the NumberFormat property of the Range class")

    def _set_width(self, width):
        if not 0 <= width <= 255 or (self.tab.is_protected and not self.tab.allows_resizing):
            raise refusal("Unable to set the ColumnWidth property of the Range class")

    NumberFormat = property(lambda self: "General", _set_format)
    ColumnWidth = property(lambda self: 8.43, _set_width)


def _as_excel_stores(value, is_text_cell):
    if not isinstance(value, str | int | float):
        raise TypeError(f"Objects of type {type(value)} can not be converted to a COM VARIANT")
    if isinstance(value, str):
        if len(value) > LONGEST_TEXT_IN_A_BLOCK:
            raise refusal("The text is too long for a block of values")
        if is_text_cell or not value or Path(value).is_absolute():
            return value or None
        assert value[0] in "'=", f"Excel could take {value!r} for a number or a date"
        return value[1:] if value[0] == "'" else 0.0
    if isinstance(value, bool):
        return value
    assert math.isfinite(value), "Excel stores 65535 for a number that is not finite"
    assert isinstance(value, float) or abs(value) < 2**31, "32-bit Excel takes no larger integer"
    return str(value) if is_text_cell else float(value)


class Worksheet(ComObject):
    def __init__(self, book, tab):
        self.Parent, self.tab, self.calculations = book, tab, 0

    @property
    def Name(self):
        return self.tab.name

    @Name.setter
    def Name(self, name):
        taken = [sheet.Name.lower() for sheet in self.Parent.sheets]
        if len(name) > 31 or re.search(r"[\\/?*\[\]:]", name) or name.lower() in taken:
            raise refusal("You typed an invalid name for a sheet.")
        self.tab.name = name

    Index = property(lambda self: self.Parent.sheets.index(self) + 1)
    Cells = property(lambda self: Range(self, 1, 1, ROWS, COLUMNS))
    ProtectContents = property(lambda self: self.tab.is_protected)

    def Range(self, first, last):
        return Range(self, first.Row, first.Column, last.Row, last.Column)

    def Unprotect(self, password=None):
        assert password is not None or not self.tab.password, "Excel would wait on a prompt"
        if self.tab.password and password != self.tab.password:
            raise refusal("The password you supplied is not correct.")
        self.tab.is_protected = False

    def Protect(
        self,
        Password="",
        DrawingObjects=True,
        Contents=True,
        Scenarios=True,
        UserInterfaceOnly=False,
        AllowFormattingCells=False,
        AllowFormattingColumns=False,
        AllowFormattingRows=False,
    ):
        self.tab.is_protected, self.tab.password = Contents, Password
        self.tab.allows_resizing = AllowFormattingColumns and AllowFormattingRows

    def Calculate(self):
        self.calculations += 1

    def Activate(self):
        """Nothing here depends on which sheet is active."""

    def Move(self, Before):
        self.Parent.sheets.remove(self)
        self.Parent.sheets.insert(Before.Index - 1, self)


class Worksheets(Collection):
    def Add(self, Before):
        sheet = Worksheet(Before.Parent, Tab(f"Sheet{self.Count + 1}"))
        self.items.insert(Before.Index - 1, sheet)
        return sheet


class Name(ComObject):
    def __init__(self, book, name, reference):
        self.book, self.Name, self.RefersTo = book, name, reference

    @property
    def RefersToRange(self):
        if Area.parse(self.RefersTo) is None:
            raise refusal("The name does not refer to a range")
        return self.book.range(self.RefersTo)


class Workbook(ComObject):
    """Tests read and type cells with `book[place]`. The place is a name, or like "Runs!B9"."""

    Date1904 = False

    def __init__(self, excel, path, folder):
        tabs, names = pickle.loads(_saved(path))
        self.Application, self.Name, self.Path = excel, Path(path).name, str(folder)
        self.sheets = [Worksheet(self, tab) for tab in tabs]
        self.names = {name: Name(self, name, reference) for name, reference in names.items()}
        self.Worksheets = Worksheets(self.sheets)
        self.Names = Collection(list(self.names.values()))

    def tab(self, name):
        return self.Worksheets.Item(name).tab

    def range(self, place):
        area = Area.parse(self.names[place].RefersTo if place in self.names else place)
        sheet = self.Worksheets.Item(area.sheet)
        bottom, right = area.row + area.rows, area.column + area.columns
        return Range(sheet, area.row + 1, area.column + 1, bottom, right)

    def __getitem__(self, place):
        return self.range(place).Value

    def __setitem__(self, place, value):
        cells = self.range(place)
        for row, values in enumerate(value if isinstance(value, list) else [[value]], cells.Row):
            for column, typed in enumerate(values, cells.Column):
                cells.tab.values[row, column] = float(typed) if type(typed) is int else typed

    def type_in(self, cells):
        for place, value in cells.items():
            self[place] = value

    def protection(self):
        tabs = [sheet.tab for sheet in self.sheets if sheet.tab.is_protected]
        return {tab.name: (tab.password, tab.allows_resizing) for tab in tabs}

    def press(self, function, chosen=""):
        """Do what the VBA does around a button's Python, and return the reply."""
        lines = [f"{name.Name}\n{name.RefersTo}" for name in self.names.values()]
        self["EsgNames"] = "\n".join(["names", *lines])
        self.type_in({"EsgReply": None, "EsgFolder": self.Path, "EsgChosen": str(chosen) or None})
        command_line = [f"--wb={self.Name}", "--from_xl=1", f"--hwnd={self.Application.Hwnd}"]
        import_xlwings().main.sys.argv = command_line
        function()
        self["EsgNames"] = None
        return self["EsgReply"]


class Excel(ComObject):
    """One running Excel, with its window on the desktop."""

    def __init__(self):
        self.Hwnd = 100 + len(DESKTOP.excels)
        self.Application, self.Workbooks = self, Collection([])
        self.Calculation, self.StatusBar = AUTOMATIC, False
        self.server, self.is_in_protected_view = Server(), False
        DESKTOP.excels[self.Hwnd] = self

    def open(self, path, folder):
        book = Workbook(self, path, folder)
        self.Workbooks.items.append(book)
        return book

    def keep_clicking(self):
        """Refuse every get, set and call once before taking it."""
        waiting = set()

        def is_busy(member):
            waiting.symmetric_difference_update({member})
            return member in waiting

        self.server.is_busy = is_busy

"""A cheap stand-in for an open workbook: its cells in memory, with no formulas.

It has those methods of bridge.Office that the engine uses, and counts the calls.
"""

import marshal

from esg_xl.excel.bridge.link import import_xlwings
from esg_xl.files.tables.xlsx.cells import Area
from tests.excel.office import engine


def snapshot(path):
    """What Memory starts from. Each tab is packed apart, so that a press unpacks only its own."""
    import io
    import zipfile

    import openpyxl

    # openpyxl opens an add-in only if it is called a workbook.
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"addin.macroEnabled", b"sheet.macroEnabled"))
    book = openpyxl.load_workbook(copy, read_only=True, data_only=True)
    names = {name: f"={defined.attr_text}" for name, defined in book.defined_names.items()}
    tabs = {
        tab.title: [[float(v) if type(v) is int else v for v in row] for row in tab.values]
        for tab in book
    }
    return marshal.dumps((names, {name: marshal.dumps(rows) for name, rows in tabs.items()}))


class Memory:
    def __init__(self, packed, folder=""):
        self.defined, self.tabs = marshal.loads(packed)
        self.protected, self.formats, self.calls = set(self.tabs), [], 0
        # As EsgPress leaves the hidden tab.
        self["EsgFolder"] = str(folder)
        if "EsgNames" in self.defined:
            self["EsgNames"] = "\n".join(["names", *map("\n".join, self.defined.items())])

    def make_the_caller(self):
        xw = import_xlwings()
        if engine.Engine.name not in [known.name for known in xw.engines]:
            xw.engines.add(xw.Engine(impl=engine.Engine))
        xw.Book(impl=engine.Book(self)).set_mock_caller()
        self.calls = 0
        return self

    def grid(self, name):
        area = Area.parse(self.defined[name])
        return self.get(area.sheet, area.address())

    def __getitem__(self, name):
        return self.grid(name)[0][0]

    def __setitem__(self, name, value):
        area = Area.parse(self.defined[name])
        self.set(area.sheet, area.address(), value if isinstance(value, list) else [[value]])

    def _rows(self, sheet):
        self.calls += 1
        if isinstance(self.tabs[sheet], bytes):
            self.tabs[sheet] = marshal.loads(self.tabs[sheet])
        return self.tabs[sheet]

    def names(self, only=None):
        self.calls += 1 if only else 2 * len(self.defined)
        return self.defined

    def sheets(self):
        return list(self.tabs)

    def protection(self, sheet, on=None):
        self.calls += 1
        if on is not None:
            (self.protected.add if on else self.protected.discard)(sheet)
        return sheet in self.protected

    def get(self, sheet, address):
        area = Area.parse(address)
        rows = self._rows(sheet)[area.row : area.row + area.rows]
        cut = [row[area.column : area.column + area.columns] for row in rows]
        cut += [[]] * (area.rows - len(cut))
        return [row + [None] * (area.columns - len(row)) for row in cut]

    def set(self, sheet, address, values):
        area, rows = Area.parse(address), self._rows(sheet)
        rows += [[] for _ in range(area.row + len(values) - len(rows))]
        for row, new in zip(rows[area.row :], values, strict=False):
            row += [None] * (area.column - len(row))
            typed = [v.removeprefix("'") or None if isinstance(v, str) else v for v in new]
            row[area.column : area.column + len(new)] = typed

    def clear(self, sheet, address):
        area = Area.parse(address)
        self.set(sheet, address, [[None] * area.columns] * area.rows)

    def set_format(self, sheet, address, code):
        self.calls += 1
        self.formats.append((address, code))

"""An xlwings engine over LibreOffice, so that unmodified xlwings code drives a live document."""

from types import SimpleNamespace

from esg_xl.files.tables.xlsx.cells import ERROR_VALUES, Area


class Engine:
    name, type = "libreoffice", "desktop"

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        blanks = ("",) if err_to_str else ("", *ERROR_VALUES.values())
        return [[empty_as if value in blanks else value for value in row] for row in data]

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value


class Book:
    def __init__(self, office):
        self.office = office
        self.name = "book"
        self.app = SimpleNamespace(engine=Engine, status_bar=False, pid=0)
        self.sheets = Sheets(self)
        self.names = self
        self.api = SimpleNamespace(Date1904=False)

    def __call__(self, name):
        return SimpleNamespace(name=name, refers_to=self.office.names(name)[name])

    def snapshot(self):
        names = self.office.names().items()
        return [(name, SimpleNamespace(name=name, refers_to=text)) for name, text in names]


class Sheets:
    def __init__(self, book):
        self.book = book

    def __call__(self, key):
        return Sheet(self.book, self.book.office.sheets()[key - 1] if type(key) is int else key)

    def __len__(self):
        return len(self.book.office.sheets())

    def __iter__(self):
        return map(self, self.book.office.sheets())

    def add(self, before, after, name):
        self.book.office.add_sheet(name)
        return self(name)


class Sheet:
    """Also its own `api`, with the members of Excel's Worksheet that the package uses."""

    def __init__(self, book, name):
        self.book, self.name, self.api = book, name, self

    def range(self, first, last):
        first, last = ((c.row, c.column) if isinstance(c, Range) else c for c in (first, last))
        size = last[0] - first[0] + 1, last[1] - first[1] + 1
        return Range(self, Area(self.name, first[0] - 1, first[1] - 1, *size))

    def clear_contents(self):
        self.book.office.clear(self.name, "")

    @property
    def ProtectContents(self):
        return self.book.office.protection(self.name)

    def Unprotect(self, password):
        self.book.office.protection(self.name, False)

    def Protect(self, *options, **allowed):
        self.book.office.protection(self.name, True)


class Range:
    api, max_cells_per_read, max_cells_per_write = True, None, None
    merge_cells = False

    def __init__(self, sheet, area):
        self.sheet, self.area, self.office = sheet, area, sheet.book.office
        self.row, self.column, self.shape = area.row + 1, area.column + 1, (area.rows, area.columns)
        self.place = sheet.name, area.address()

    def __call__(self, row, column):
        return Range(self.sheet, self.area.cell(row - 1, column - 1))

    def __len__(self):
        return self.area.rows * self.area.columns

    @property
    def raw_value(self):
        return self.office.get(*self.place)

    @raw_value.setter
    def raw_value(self, rows):
        self.office.set(*self.place, rows)

    number_format = property(fset=lambda self, code: self.office.set_format(*self.place, code))

    def clear_contents(self):
        self.office.clear(*self.place)

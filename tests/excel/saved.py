"""Edits a saved workbook as another program might."""

import openpyxl

from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.files.tables.xlsx.cells import Area


class Overlaid(SavedBook):
    """A saved workbook with some cells changed, which is quicker than saving it again."""

    changes = ()

    def having(self, changes):
        """By defined name or address. A list of rows goes from that corner."""
        self.changes, self.warnings, self.notes = changes, [], []
        return self

    def read(self, area):
        grid = super().read(area)
        for place, content in dict(self.changes).items():
            corner = self.locate(place) or Area.parse("'{}'!{}".format(*place.split("!")))
            rows = content if isinstance(content, list) else [[content]]
            for down, row in enumerate(rows, corner.row - area.row):
                for across, value in enumerate(row, corner.column - area.column):
                    inside = 0 <= down < area.rows and 0 <= across < area.columns
                    if inside and corner.sheet == area.sheet:
                        grid[down][across] = value
        return grid


def edited(source, target, cells=(), then=None):
    """`cells` is by defined name, or by address like "MRP!J3"."""
    book = openpyxl.load_workbook(source)
    for place, value in dict(cells).items():
        if "!" not in place:
            place = "!".join(next(book.defined_names[place].destinations))
        sheet, address = place.split("!")
        book[sheet][address.split(":")[0]] = value
    if then:
        then(book)
    book.save(target)
    return target

from functools import cache

import pytest

from esg_xl.excel import buttons
from esg_xl.files.tables.xlsx.cells import Area
from tests.excel.office.memory import Memory, snapshot

snapshot = cache(snapshot)


class Pressable(Memory):
    def type_in(self, cells):
        """By defined name, or by an address like "Assets!B8". A list of rows starts there."""
        for place, content in cells.items():
            rows = content if isinstance(content, list) else [[content]]
            if "!" in place:
                self.set(*place.split("!"), rows)
            else:
                self[place] = rows
        return self

    def press(self, action):
        self.make_the_caller()
        getattr(buttons, action)()
        return self["EsgReply"]

    def filled(self, name):
        return [row for row in self.grid(name) if any(cell is not None for cell in row)]

    def place(self, name):
        return str(Area.parse(self.defined[name]))


@pytest.fixture
def in_memory(built, tmp_path):
    """Opens a workbook that is saved in tmp_path, with no formulas and no Excel."""
    return lambda path=None: Pressable(snapshot(path or built("academy.xlsm")), tmp_path)

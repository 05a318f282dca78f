"""The types of what is read from a workbook's cells, and of what is put in them."""

from collections.abc import Sequence

from esg_xl.core.tables import Figure
from esg_xl.core.values import CellValue
from esg_xl.files.tables.xlsx.cells import Grid as Grid

Content = CellValue | Figure
"""What we put in a cell. A `Figure` brings its own number format."""

Rows = Sequence[Sequence[Content]]
"""What we put in a block of cells. The rows may differ in length."""


class Formula(str):
    """One of our own formulas, with its equals sign. Any other text is written as text."""

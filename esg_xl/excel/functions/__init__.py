"""The worksheet functions. Their VBA wrappers, wizard entries and help come from the signatures.

Each returns a number or rows of numbers. One that takes a `caller` reads the calling workbook.
"""

from collections.abc import Callable

from esg_xl.excel.functions import rates, reserves, scenarios, stored
from esg_xl.files.tables.xlsx.cells import Grid

FUNCTIONS: dict[str, Callable[..., float | Grid]] = {
    name: function
    for subject in (rates, scenarios, stored, reserves)
    for name, function in vars(subject).items()
    if name.startswith("ESG_")
}

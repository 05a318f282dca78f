"""A workbook laid out as the Academy's version 7.1 is reported to be."""

import openpyxl
import xlwt

from esg_xl.models.academy.parameters import FUND_SHOCKS, PARAMETERS, RATE_FIELDS
from esg_xl.scenarios.series import BONDS, EQUITIES
from esg_xl.treasury.history import builtin_history
from tests.files.imports.rates.samples import OCTOBER

CHANGES = {"Beta1": 0.006, "SMALL.B": 0.5, "LTCORP.Beta1": 6.0, "Correl.LTCORP.INTGOV": 0.69}
CHANGES |= {"US.ExclusionMedian": 0.0775, "AGGR.ExclusionVol": 0.26}
_EQUITY_ROWS = [
    "Tau",
    "Phi",
    "SigmaV",
    "Rho",
    "A",
    "B",
    "C",
    "Sigma0",
    "SigmaMin",
    "SigmaMax",
    "SigmaStar",
]


CURVE = (0.0007, 0.001, 0.0013, 0.0038, 0.0078, 0.0175, 0.0245, 0.0304, 0.0372, 0.0396)
LISTS = {size: list(range(3, 3 + 7 * size, 7)) for size in (1000, 500, 200, 50)}


def _first_tab(labels, changes):
    """Values by row and column from 0. The wording of the labels is made up."""
    cells = {(2, 2): 201312, (16, 2): 0.0425, (18, 2): 40, (18, 8): 6, (22, 5): "_Q4"}
    cells |= {(20, 3): "C:\\Valuation\\2013"} | {(5 + i, 2): r for i, r in enumerate(CURVE)}
    if labels:
        terms = ["3 Month", "6 Month", "1 Year", *(f"{n} Years" for n in (2, 3, 5, 7, 10, 20, 30))]
        cells |= {(5 + i, 1): term for i, term in enumerate(terms)}
        cells |= {(0, 1): "Version 7.1.201406", (2, 1): "Starting date:"}
        cells |= {(4, 1): "Yield curve on starting date", (16, 1): "Mean reversion point"}
        cells |= {(18, 1): "Years to project", (18, 4): "Digits after the decimal"}
        cells |= {(20, 1): "Output folder", (22, 1): "Optional filename suffix"}
    return cells | dict(changes)


def academy_workbook(path, labels=True, down=0, first_tab=()):
    values = PARAMETERS.defaults() | CHANGES
    cells = {}
    for row, name in enumerate(RATE_FIELDS[:18], 3):
        cells |= {(row, 1): name, (row, 2): values.get(name, 0.04), (row, 3): 0.123}
    for top, funds, headings, fields in (
        (5, BONDS, ["Money Market", "Intermediate Gov't", "Long Corporate"],
         ["Maturity", "Beta0", "Kappa", "Beta1", "Sigma"]),
        (16, EQUITIES, ["US Diversified", "International", "Intermediate", "Aggressive"],
         _EQUITY_ROWS),
        (36, EQUITIES, EQUITIES, ["ExclusionMedian", "ExclusionVol"]),
    ):  # fmt: skip
        for column, (fund, heading) in enumerate(zip(funds, headings, strict=True), 8):
            cells[top, column] = heading if labels else None
            for row, field in enumerate(fields, top + 1):
                cells[row, 7] = field if labels else None
                cells[row, column] = values.get(f"{fund}.{field}", -0.25)
    for i, one in enumerate(FUND_SHOCKS):
        for j, other in enumerate(FUND_SHOCKS):
            cells[45 + i, 8 + j] = 1 if i == j else values[PARAMETERS[f"Correl.{one}.{other}"].name]

    months = [(m.year, m.month, rates) for m, rates in builtin_history().rows.items()]
    history = [["Historical curves"], [], [], ["Yr", "Mo", "No."]]
    history += [[y, m, n, *rates] for n, (y, m, rates) in enumerate([*months, (2026, 10, OCTOBER)])]
    sheets = {
        "Scenario Generator": {
            (row + down, column + down): value
            for (row, column), value in _first_tab(labels, first_tab).items()
        },
        "Scenario Subsets": {
            (row + down, column): value
            for column, (size, numbers) in enumerate(LISTS.items(), 1)
            for row, value in enumerate([size, *numbers], 2)
        },
        "Parameters": {(row + down, column): value for (row, column), value in cells.items()},
        "Historical Curves": {
            (r, c): value
            for r, row in enumerate([*history, [2026, 11]])
            for c, value in enumerate(row)
        },
    }
    book = xlwt.Workbook() if path.suffix == ".xls" else openpyxl.Workbook()
    if path.suffix != ".xls":
        book.active.title = "Our notes"
    for title, content in sheets.items():
        sheet = book.add_sheet(title) if path.suffix == ".xls" else book.create_sheet(title)
        for (row, column), value in content.items():
            if path.suffix == ".xls":
                sheet.write(row, column, value)
            else:
                sheet.cell(row + 1, column + 1, value)
    book.save(path)
    return path

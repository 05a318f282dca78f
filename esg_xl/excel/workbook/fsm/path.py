"""One path and the starting term structure, as Run and Refresh put them on the tabs."""

from dataclasses import replace

import numpy as np

from esg_xl.core.tables import Figure
from esg_xl.excel.workbook.contents import Content, Rows
from esg_xl.excel.workbook.fields import Filling
from esg_xl.excel.workbook.fsm import fields
from esg_xl.jobs.fsm.starting_curve import starting_curve_table
from esg_xl.models.fsm.generator import NORMALS, STATES, FsmGenerator
from esg_xl.models.fsm.yields import starting_curve
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import FSM_OTHERS, FSM_SERIES, FSM_TERM_MONTHS, FSM_TERMS, FSM_YIELDS

TRACED_YEARS = 50
"""How far the formulas on the StochProcs tab go."""
MONTH_0_CELL = "A5"
"""Where the path begins on the OutputIntRates and OtherOutput tabs."""

FACT_LABELS = {
    "path": "Path",
    "seed": "Seed",
    "iterations": "Iterations",
    "sampling": "Sampling",
    "years": "Years",
    "curve_sum": "Sum of the fitted curve's rates",
    "r0": "r0",
    "l0": "l0",
    "five_year": "Starting 5-year yield",
}
"""The facts about a path that StochProcs shows, in order.

The first six let a formula notice that the inputs have changed since the path was drawn. The last
three are values that the formulas need and cannot calculate.
"""


def one_path(source: FsmGenerator, number: int, sampling: str, curve_sum: float) -> Filling:
    """Return what the tabs show of one path, for every name that any workbook format has.

    `sampling` is as its cell shows it. `curve_sum` is 0 unless the run starts from a curve.
    """
    monthly = FsmGenerator(replace(source.settings, step="monthly"))
    path = monthly.chunk([number], [*FSM_SERIES, *STATES, NORMALS]).series

    def beside_months(*series: Floats) -> Rows:
        rows: Rows = np.vstack([monthly.info.months, *series]).T.tolist()
        return rows

    normals = monthly.independent_normals(np.array([number], dtype=np.int64))[0]
    return {
        fields.PROCESSES: beside_months(*(path[name] for name in STATES), path[NORMALS][0]),
        fields.PATH_NORMALS: normals.T[: 12 * TRACED_YEARS + 1].tolist(),
        fields.PATH_FACTS: _facts(source, number, sampling, curve_sum),
        fields.YIELDS: beside_months(*(path[name] for name in FSM_YIELDS)),
        fields.OTHER_SERIES: beside_months(*(path[name] for name in FSM_OTHERS)),
        fields.TERM_STRUCTURE: _term_structure(source),
        fields.PATH_OF: [[(f"This is path {number}, for the inputs at the last Run or Refresh.")]],
    }


def _facts(source: FsmGenerator, number: int, sampling: str, curve_sum: float) -> Rows:
    settings = source.settings
    facts: dict[str, Content] = {
        "path": number,
        "seed": settings.seed,
        "iterations": settings.iterations,
        "sampling": sampling,
        "years": settings.years,
        "curve_sum": curve_sum,
        "r0": settings.parameters["r0"],
        "l0": settings.parameters["l0"],
        "five_year": starting_curve(settings.parameters, source.terms)[FSM_TERMS.index("5y")],
    }
    return [[facts[name]] for name in FACT_LABELS]


def _term_structure(source: FsmGenerator) -> Rows:
    """Return the table of starting yields, with each maturity in years in place of its label."""
    rows = []
    table = starting_curve_table(source)
    for months, (_label, *cells) in zip(FSM_TERM_MONTHS, table.rows, strict=True):
        yields = [cell.value if isinstance(cell, Figure) else None for cell in cells]
        rows.append([months / 12, *yields])
    return rows

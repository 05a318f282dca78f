"""One path and the starting curve, as Run and Refresh put them on the tabs."""

from dataclasses import replace

import numpy as np

from esg_xl.core.tables import Figure
from esg_xl.excel.workbook.fields import Name
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.fsm.starting_curve import starting_curve_table
from esg_xl.models.fsm.generator import NORMALS, STATES, FsmGenerator
from esg_xl.models.fsm.yields import starting_curve
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import FSM_OTHERS, FSM_SERIES, FSM_TERM_MONTHS, FSM_TERMS, FSM_YIELDS

PROCESSES_TAB = "StochProcs"
TRACED_YEARS = 50

PROCESSES = Name("Processes", PROCESSES_TAB)
"""Month, q, r, l and the correlated normals: formulas, but values in a workbook of format 1."""
PATH_NORMALS = Name("PathNormals", PROCESSES_TAB, since=2)
PATH_FACTS = Name("PathFacts", PROCESSES_TAB, since=2)
PATH_OF = Name("PathOf", PROCESSES_TAB)
YIELDS = Name("Yields", "OutputIntRates")
OTHERS = Name("OtherSeries", "OtherOutput")
FIRST_MONTH = "A5"  # Of those two.
TERM_STRUCTURE = Name("TermStructure", "InitTermStructure")

# What the formulas cannot work out, and what shows that the inputs have changed since.
FACTS = {
    "path": "Path",
    "seed": "Seed",
    "iterations": "Iterations",
    "sampling": "Sampling",
    "years": "Years",
    "curve": "Sum of the fitted curve's rates",
    "r0": "r0",
    "l0": "l0",
    "five_year": "Starting 5-year yield",
}


def one_path(source: FsmGenerator, number: int, sampling: str, curve: float) -> dict[Name, Grid]:
    """For a workbook of any format. `sampling` and `curve` are as FACTS has them."""
    settings, p = source.settings, source.settings.parameters
    monthly = FsmGenerator(replace(settings, step="monthly"))
    path = monthly.chunk([number], [*FSM_SERIES, *STATES, NORMALS]).series

    def columns(*arrays: Floats) -> Grid:
        rows: Grid = np.vstack([monthly.info.months, *arrays]).T.tolist()
        return rows

    term_structure: Grid = [
        [months / 12, *(cell.value if isinstance(cell, Figure) else None for cell in cells[1:])]
        for months, cells in zip(FSM_TERM_MONTHS, starting_curve_table(source).rows, strict=True)
    ]
    facts = vars(settings) | p | {"path": number, "sampling": sampling, "curve": curve}
    facts["five_year"] = starting_curve(p, source.terms)[FSM_TERMS.index("5y")]
    normals = monthly.independent_normals(np.array([number], dtype=np.int64))[0]
    return {
        PROCESSES: columns(*(path[name] for name in STATES), path[NORMALS][0]),
        PATH_NORMALS: normals.T[: 12 * TRACED_YEARS + 1].tolist(),
        PATH_FACTS: [[facts[name]] for name in FACTS],
        YIELDS: columns(*(path[name] for name in FSM_YIELDS)),
        OTHERS: columns(*(path[name] for name in FSM_OTHERS)),
        TERM_STRUCTURE: term_structure,
        PATH_OF: [[f"Path {number}, for the inputs as of the last Run or Refresh."]],
    }

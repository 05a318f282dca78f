"""The StochProcs tab: every step from one path's normals to its series, as live formulas."""

from dataclasses import replace
from itertools import groupby

from esg_xl.core.parameters import correlation_name
from esg_xl.excel.workbook.fields import Field
from esg_xl.excel.workbook.fsm import fields, path
from esg_xl.excel.workbook.fsm.steps import STEPS
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import column_letters
from esg_xl.models.fsm.parameters import SHOCKS
from esg_xl.scenarios.series import FSM_OTHERS

_START = 6  # The row of month 0.
_MONTHS = 12 * path.TRACED_YEARS
_LAST = _START + _MONTHS
_COLUMNS = {name: column_letters(place) for place, name in enumerate(("month", *STEPS))}
_NORMALS = len(_COLUMNS)  # Counted from 0, as are the next two.
_BLOCKS = _NORMALS + len(SHOCKS) + 1
_FIGURES = _BLOCKS + 1


def processes_tab(plan: Plan) -> None:
    note = (
        f"One path, for up to {path.TRACED_YEARS} years. For tracing only: the model does not use "
        "this tab. Click a figure to see its formula."
    )
    headings = [*(step.heading for step in STEPS.values()), *SHOCKS]
    widths = [max(76, 8 * max(map(len, heading.split())) + 14) for heading in headings]
    tab = Tab(plan, path.PROCESSES_TAB, [56, *widths, 20, 210, *[110] * len(SHOCKS)], note=note)
    tab.button("A3:B3", "Refresh", "RefreshPath", 22)
    tab.message(path.PATH_OF, "C3:G3", styles="note middle")
    _headings(tab, headings)
    fixed = _cholesky(tab)
    fixed |= _facts(tab)
    fixed |= _rate_scenario(tab, fixed["five_year"])

    normals = tab.at(f"A{_START}").block(0, _NORMALS, _MONTHS + 1, len(SHOCKS))
    tab.output(path.PATH_NORMALS, normals, "decimal")
    for month in range(_MONTHS + 1):
        row = normals.block(month, 0, 1, len(SHOCKS))
        cells = fixed | _row_cells(plan, month) | {"normals": row.address()}
        tab.formula(cells["month"], f'IF(ISNUMBER({row.cell().address()}),{month},"")', "whole")
        for name, step in STEPS.items():
            if formula := step.later if month else step.at_start:
                shown = f'IF(${cells["month"]}="","",{formula.format(**cells)})'
                tab.formula(cells[name], shown, step.style)
    tab.define(path.PROCESSES, f"A{_START}:{_COLUMNS[f'e_{SHOCKS[-1]}']}{_LAST}")
    _alert(tab, fixed)
    tab.sheet.freeze_panes(_START - 1, 1)


def _headings(tab: Tab, headings: list[str]) -> None:
    groups = [step.group for step in STEPS.values()]
    groups += ["Independent normals z, as of the last Run or Refresh"] * len(SHOCKS)
    top = tab.at(f"A{_START - 2}")
    tab.put(top, None, "band")
    for title, columns in groupby(range(len(groups)), groups.__getitem__):
        across = [*columns]
        tab.put(top.block(0, across[0] + 1, 1, len(across)), title, "band apart")
    tab.sheet.set_row_pixels(_START - 2, 38)
    tab.row(top.cell(1), ["Month", *headings], "heading right")


def _row_cells(plan: Plan, month: int) -> dict[str, str]:
    cells = {name: f"{column}{_START + month}" for name, column in _COLUMNS.items()}
    cells |= {f"{name}_": f"{column}{_START + month - 1}" for name, column in _COLUMNS.items()}
    typed: dict[str, Field] = {
        "typed_shift": fields.RATE_SHIFTS,
        "typed_q": fields.INFLATION_RATES,
        "typed_equity": fields.EQUITY_RETURNS,
    }
    year = max(month - 1, 0) // 12
    return cells | {name: plan.names[f.name].cell(year).reference for name, f in typed.items()}


def _fixed(row: int, column: int = _FIGURES) -> str:
    return f"${column_letters(column)}${row}"


def _cholesky(tab: Tab) -> dict[str, str]:
    """Returns each shock's row of the factor."""
    tab.band(tab.at(_fixed(_START - 2, _BLOCKS)).block(0, 0, 1, len(SHOCKS) + 1), "Cholesky factor")
    tab.row(_fixed(_START - 1, _BLOCKS), ["e from z", *SHOCKS], "heading right")

    def cell(i: int, j: int) -> str:
        return _fixed(_START + i, _FIGURES + j)

    for i, shock in enumerate(SHOCKS):
        tab.put(_fixed(_START + i, _BLOCKS), shock, "right")
        for j, other in enumerate(SHOCKS):
            earlier = "".join(f"-{cell(i, k)}*{cell(j, k)}" for k in range(j))
            if j < i:
                given = fields.PARAMETER_FIELDS[correlation_name(shock, other)].name
                tab.formula(cell(i, j), f"({given}{earlier})/{cell(j, j)}", "decimal")
            elif j == i:
                tab.formula(cell(i, j), f"SQRT(1{earlier})", "decimal")
            else:
                tab.put(cell(i, j), 0, "whole grey")
    last = len(SHOCKS) - 1
    return {f"factor_{shock}": f"{cell(i, 0)}:{cell(i, last)}" for i, shock in enumerate(SHOCKS)}


def _block(tab: Tab, row: int, title: str, labels: list[str]) -> list[str]:
    """A band and labels under it. Returns the cells beside the labels."""
    tab.band(tab.at(_fixed(row, _BLOCKS)).block(0, 0, 1, 2), title)
    for down, label in enumerate(labels, 1):
        tab.put(_fixed(row + down, _BLOCKS), label)
    return [_fixed(row + down) for down in range(1, len(labels) + 1)]


def _facts(tab: Tab) -> dict[str, str]:
    title = "As of the last Run or Refresh"
    cells = _block(tab, _START + len(SHOCKS) + 1, title, list(path.FACTS.values()))
    tab.output(path.PATH_FACTS, f"{cells[0]}:{cells[-1]}", "right")
    return dict(zip(path.FACTS, cells, strict=True))


def _rate_scenario(tab: Tab, five_year: str) -> dict[str, str]:
    """The New York scenarios as three moves, of which each has at most one, and their floor."""
    names = {code: label for label, code in fields.RATE_SCENARIO.choices.items()}

    def move(size: float, up: str, down: str) -> str:
        return f'IF(RateScenario="{names[up]}",{size},IF(RateScenario="{names[down]}",-{size},0))'

    rows = {
        "gradual": ("Yearly move for ten years", move(0.005, "ny2", "ny5")),
        "and_back": ("Yearly move for five, then back", move(0.01, "ny3", "ny6")),
        "at_once": ("Move at once", move(0.03, "ny4", "ny7")),
        "short0": ("Starting short rate", f"{_COLUMNS['q']}{_START}+{_COLUMNS['r']}{_START}"),
        "floor": ("Its floor", f"MIN(MAX({{short0}}-{five_year}/2,0),{{short0}})"),
    }
    top = _START + len(SHOCKS) + len(path.FACTS) + 3
    beside = _block(tab, top, "New York scenarios", [label for label, _ in rows.values()])
    cells = dict(zip(rows, beside, strict=True))
    for name, (_, formula) in rows.items():
        tab.formula(cells[name], formula.format(**cells), "fine_rate")
    return cells


def _alert(tab: Tab, facts: dict[str, str]) -> None:
    """Formulas follow the inputs at once, but the normals, the fit and the other tabs do not."""
    drawn_by = {"path": fields.PATH, "seed": fields.SEED, "iterations": fields.ITERATIONS}
    drawn_by |= {"sampling": fields.SAMPLING, "years": fields.RUN.years}
    stale = [f"{facts[name]}<>{field.name}" for name, field in drawn_by.items()]
    stale.append(f'ABS({facts["curve"]}-IF(FitToCurve="Yes",SUM(StartingCurve),0))>10^-9')
    ours = ",".join(f"{_COLUMNS[name]}{_START}:{_COLUMNS[name]}{_LAST}" for name in FSM_OTHERS)
    others = replace(tab.at(path.FIRST_MONTH), sheet=path.OTHERS.tab)
    engine = others.block(0, 1, _MONTHS + 1, len(FSM_OTHERS)).reference
    stale.append(f"ABS(SUM({ours})-SUM({engine}))>ABS(SUM({engine}))*10^-11")
    words = "Inputs have changed. Press Refresh to renew the normals, the fit and the other tabs."
    tab.formula("H3:N3", f'IF(OR({",".join(stale)}),"{words}","")', "alert middle")

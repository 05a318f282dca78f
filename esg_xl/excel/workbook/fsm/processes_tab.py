"""The StochProcs tab: every step from one path's normals to its series, as live formulas.

The formulas follow models/fsm/processes.py. Each column is a `_ProcessStep`, whose formulas name
other cells in braces:

- {q} is the cell of the step named q in the same row, and {last_q} is the one above it.
- {normals} is the row's independent normals, and {factor_inflation} a row of the Cholesky factor.
- {typed_q} and its like are the year's cells on the Scenarios tab.
- {r0}, {floor} and the rest are single cells in the blocks at the far right.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from esg_xl.core.parameters import correlation_name
from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.fsm import fields, path
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Area, column_letters
from esg_xl.models.fsm.parameters import SHOCKS, SIZES
from esg_xl.models.fsm.processes import WORST_MONTH
from esg_xl.scenarios.series import FSM_OTHERS

_Addresses = dict[str, str]
"""The address that each name in braces stands for."""


class _ProcessStep(NamedTuple):
    """A column of formulas. `group` is the title of the band above it."""

    group: str
    heading: str
    style: str
    at_month_0: str
    later: str


def _reverting(last: str, speed: str, level: str, sigma: str, shock: str) -> str:
    """Return a formula for one month of a process that reverts to a level."""
    return f"{last}+{speed}*({level}-{last})/12+{sigma}*SQRT(1/12)*{{e_{shock}}}"


def _bounded(formula: str, switch: str, lowest: str) -> str:
    return f'IF({switch}="Yes",MAX({formula},{lowest}),{formula})'


def _inflation_and_real_rates() -> dict[str, _ProcessStep]:
    group = "Inflation and real rates"
    drawn_q = _reverting("{last_q}", "p_kappa_q", "p_mu_q", "p_sigma_q", "inflation")
    drawn_r = _reverting("{last_r}", "p_kappa_r", "{last_l}", "p_sigma_r", "real_rate")
    later_q = f"IF(ISNUMBER({{fixed_q}}),{{fixed_q}},{_bounded(drawn_q, 'p_bound_q', 'p_min_q')})"
    later_r = _bounded(drawn_r, "p_bound_r", "p_min_r")
    later_l = _reverting("{last_l}", "p_kappa_l", "p_mu_l", "p_sigma_l", "real_level")
    first_r = 'IF(FitToCurve="Yes",{r0},p_r0)'
    first_l = 'IF(FitToCurve="Yes",{l0},p_l0)'
    return {
        "q": _ProcessStep(group, "Inflation q", "fine_rate", "p_q0", later_q),
        "r": _ProcessStep(group, "Real rate r", "fine_rate", first_r, later_r),
        "l": _ProcessStep(group, "Its level l", "fine_rate", first_l, later_l),
    }


def _correlated_normals() -> dict[str, _ProcessStep]:
    group = "Correlated normals e. The normals of month 0 choose the stocks' first regimes."
    steps = {}
    for shock in SHOCKS:
        formula = f"SUMPRODUCT({{factor_{shock}}},{{normals}})"
        steps[f"e_{shock}"] = _ProcessStep(group, shock, "decimal", formula, formula)
    return steps


def _fixed_scenarios() -> dict[str, _ProcessStep]:
    """Return the columns that bring in the Scenarios tab. Each gives "" where nothing is fixed."""
    group = "Scenarios"
    inflation = (
        'IF(InflationScenario="Stochastic","",IF(ISNUMBER({typed_q}),{typed_q},{last_fixed_q}))'
    )
    custom_shift = "IF(ISNUMBER({typed_shift}),{typed_shift},{last_shift})"
    new_york_shift = "{gradual}*MIN({year},10)+{and_back}*MAX(MIN({year},10-{year}),0)+{at_once}"
    shift = f'IF(RateScenario="{fields.CUSTOM_SHIFTS}",{custom_shift},{new_york_shift})'
    equity = (
        'IF(EquityScenario="Stochastic","",IF(ISNUMBER({typed_equity}),{typed_equity},'
        f'IF(AND({{year}}>={fields.LATE_YEAR},ISNUMBER(LateEquityReturn)),LateEquityReturn,"")))'
    )
    return {
        "year": _ProcessStep(group, "Year", "whole", "0", "INT(({month}+11)/12)"),
        "fixed_q": _ProcessStep(group, "Inflation", "fine_rate", '""', inflation),
        "shift": _ProcessStep(group, "Rate shift", "fine_rate", "0", shift),
        "equity": _ProcessStep(group, "Equity return", "fine_rate", "", equity),
    }


def _nominal_short_rate() -> dict[str, _ProcessStep]:
    group = "Nominal short rate"
    implied = (
        f'IF(RateScenario="Stochastic",{{q}}+{{r}},IF(RateScenario="{fields.CUSTOM_SHIFTS}",'
        "{short0}+{shift},MAX({short0}+{shift},{floor})))"
    )
    in_use = _bounded("{implied}", "p_no_negative_nominal", "0")
    return {
        "implied": _ProcessStep(group, "Before any ban", "fine_rate", implied, implied),
        "short": _ProcessStep(group, "In use", "fine_rate", in_use, in_use),
    }


def _stocks(size: str) -> dict[str, _ProcessStep]:
    """Return the columns of the large or the small stocks, which switch between two regimes."""
    group = f"{size.title()} stocks"
    uniform = f"NORMSDIST({{e_{size}_switch}})"
    to_high = f"p_{size}_p_low_high"
    to_low = f"p_{size}_p_high_low"
    first_regime = f"IF({uniform}<{to_high}/({to_high}+{to_low}),1,0)"
    regime = f"IF({{last_{size}_high}}=1,IF({uniform}<{to_low},0,1),IF({uniform}<{to_high},1,0))"

    mean = f"IF({{{size}_high}}=1,p_{size}_mean_high,p_{size}_mean_low)"
    sigma = f"IF({{{size}_high}}=1,p_{size}_sigma_high,p_{size}_sigma_low)"
    drawn = f"{{last_short}}/12+{mean}+{sigma}*{{e_{size}_return}}"
    is_fixed = "ISNUMBER({equity})"
    if size == "small":
        is_fixed = f'AND({is_fixed},EquityScenario="{fields.BOTH_SIZES}")'
    months_return = f"IF({is_fixed},(1+{{equity}})^(1/12)-1,MAX({drawn},{WORST_MONTH}))"

    wealth = f"{{last_{size}_stocks}}*(1+{{{size}_return}})"
    total = f"{{last_{size}_total}}*(1+{{{size}_return}}+{{last_dividend_yield}}/12)"
    return {
        f"{size}_high": _ProcessStep(group, "Volatile regime", "whole", first_regime, regime),
        f"{size}_return": _ProcessStep(group, "Month's return", "fine_rate", "", months_return),
        f"{size}_stocks": _ProcessStep(group, "Wealth", "decimal", "1", wealth),
        f"{size}_total": _ProcessStep(group, "With dividends", "decimal", "1", total),
    }


def _other_series() -> dict[str, _ProcessStep]:
    group = "Other series"
    log_yield = _reverting(
        "LN({last_dividend_yield})", "p_kappa_y", "LN(p_mu_y)", "p_sigma_y", "dividend"
    )
    real_estate = _reverting(
        "{last_real_estate}", "p_kappa_re", "p_mu_re", "p_sigma_re", "real_estate"
    )
    unemployment = (
        "MAX(p_mu_u+p_phi_u*({last_unemployment}-p_mu_u)+p_alpha_u*({q}-{last_q})"
        "+p_sigma_u*{e_unemployment},0)"
    )
    return {
        "dividend_yield": _ProcessStep(
            group, "Dividend yield", "fine_rate", "p_y0", f"EXP({log_yield})"
        ),
        "real_estate": _ProcessStep(group, "Real estate", "fine_rate", "p_re0", real_estate),
        "unemployment": _ProcessStep(group, "Unemployment", "fine_rate", "p_u0", unemployment),
    }


def _every_step() -> dict[str, _ProcessStep]:
    steps = _inflation_and_real_rates() | _correlated_normals()
    steps |= _fixed_scenarios() | _nominal_short_rate()
    for size in SIZES:
        steps |= _stocks(size)
    return steps | _other_series()


_STEPS = _every_step()
_STEP_COLUMNS = {name: column_letters(column) for column, name in enumerate(("month", *_STEPS))}
_MONTHS = 12 * path.TRACED_YEARS
_BAND_ROW = 4
_HEADING_ROW = 5
_MONTH_0_ROW = 6
_LAST_ROW = _MONTH_0_ROW + _MONTHS
# These columns are counted from 0. After the steps come the normals, a gap, and the blocks.
_FIRST_NORMAL_COLUMN = len(_STEP_COLUMNS)
_BLOCK_LABEL_COLUMN = _FIRST_NORMAL_COLUMN + len(SHOCKS) + 1
_BLOCK_VALUE_COLUMN = _BLOCK_LABEL_COLUMN + 1
_FACTS_ROW = _MONTH_0_ROW + len(SHOCKS) + 1
_NEW_YORK_ROW = _FACTS_ROW + len(path.FACT_LABELS) + 2


def processes_tab(plan: Plan) -> None:
    """Lay out the StochProcs tab."""
    note = (
        f"This tab traces one path for up to {path.TRACED_YEARS} years, and the model does not "
        "use it. Click a figure to see its formula."
    )
    headings = [*(step.heading for step in _STEPS.values()), *SHOCKS]
    widths = [56, *map(_width_for, headings), 20, 210, *[110] * len(SHOCKS)]
    tab = Tab(plan, fields.PROCESSES_TAB, widths, note=note)
    tab.button("A3:B3", button_table.FSM_REFRESH, 22)
    tab.message(fields.PATH_OF, "C3:G3", styles="note middle")
    _headings(tab, headings)
    blocks = _cholesky_block(tab)
    blocks |= _facts_block(tab)
    blocks |= _new_york_block(tab, blocks["five_year"])

    normals = Area(tab.name, _MONTH_0_ROW - 1, _FIRST_NORMAL_COLUMN, _MONTHS + 1, len(SHOCKS))
    tab.output(fields.PATH_NORMALS, normals, "decimal")
    for month in range(_MONTHS + 1):
        _month_row(tab, month, normals.block(month, 0, 1, len(SHOCKS)), blocks)
    last_normal_column = _STEP_COLUMNS[f"e_{SHOCKS[-1]}"]
    tab.define(fields.PROCESSES, f"A{_MONTH_0_ROW}:{last_normal_column}{_LAST_ROW}")
    _alert_when_stale(tab, blocks)
    tab.sheet.freeze_panes(_HEADING_ROW, 1)


def _width_for(heading: str) -> int:
    longest_word = max(len(word) for word in heading.split())
    return max(76, 8 * longest_word + 14)


def _headings(tab: Tab, headings: Sequence[str]) -> None:
    groups = [step.group for step in _STEPS.values()]
    groups += ["Independent normals z, as of the last Run or Refresh"] * len(SHOCKS)
    tab.put(f"A{_BAND_ROW}", None, "band")
    cell = tab.at(f"B{_BAND_ROW}")
    for title, columns in groupby(groups):
        width = len(list(columns))
        tab.put(cell.block(0, 0, 1, width), title, "band white_gap_on_left")
        cell = cell.cell(0, width)
    tab.set_height(_HEADING_ROW, 38)
    tab.row(f"A{_HEADING_ROW}", ["Month", *headings], "heading right")


def _month_row(tab: Tab, month: int, normals: Area, blocks: _Addresses) -> None:
    """Lay out one month. It is blank if the path is too short to have normals for it."""
    addresses = blocks | _row_addresses(tab.plan, month) | {"normals": normals.address()}
    month_cell = addresses["month"]
    tab.formula(month_cell, f'IF(ISNUMBER({normals.cell().address()}),{month},"")', "whole")
    for name, step in _STEPS.items():
        formula = step.at_month_0 if month == 0 else step.later
        if formula:
            guarded = f'IF(${month_cell}="","",{formula.format(**addresses)})'
            tab.formula(addresses[name], guarded, step.style)


def _row_addresses(plan: Plan, month: int) -> _Addresses:
    row = _MONTH_0_ROW + month
    addresses = {}
    for name, column in _STEP_COLUMNS.items():
        addresses[name] = f"{column}{row}"
        addresses[f"last_{name}"] = f"{column}{row - 1}"
    years_past = max(month - 1, 0) // 12
    addresses["typed_shift"] = plan.names[fields.RATE_SHIFTS.name].cell(years_past).reference
    addresses["typed_q"] = plan.names[fields.INFLATION_RATES.name].cell(years_past).reference
    addresses["typed_equity"] = plan.names[fields.EQUITY_RETURNS.name].cell(years_past).reference
    return addresses


def _absolute(row: int, column: int) -> str:
    return f"${column_letters(column)}${row}"


def _cholesky_block(tab: Tab) -> _Addresses:
    """Lay out the Cholesky factor of the correlations, and return each shock's row of it."""
    band = tab.at(_absolute(_BAND_ROW, _BLOCK_LABEL_COLUMN)).block(0, 0, 1, len(SHOCKS) + 1)
    tab.band(band, "Cholesky factor")
    tab.row(band.cell(1), ["e from z", *SHOCKS], "heading right")

    def entry(i: int, j: int) -> str:
        return _absolute(_MONTH_0_ROW + i, _BLOCK_VALUE_COLUMN + j)

    rows = {}
    for i, shock in enumerate(SHOCKS):
        tab.put(_absolute(_MONTH_0_ROW + i, _BLOCK_LABEL_COLUMN), shock, "right")
        for j, other in enumerate(SHOCKS):
            less_earlier = "".join(f"-{entry(i, k)}*{entry(j, k)}" for k in range(j))
            if j < i:
                correlation = fields.PARAMETER_FIELDS[correlation_name(shock, other)].name
                tab.formula(entry(i, j), f"({correlation}{less_earlier})/{entry(j, j)}", "decimal")
            elif j == i:
                tab.formula(entry(i, j), f"SQRT(1{less_earlier})", "decimal")
            else:
                tab.put(entry(i, j), 0, "whole grey")
        rows[f"factor_{shock}"] = f"{entry(i, 0)}:{entry(i, len(SHOCKS) - 1)}"
    return rows


def _labelled_block(tab: Tab, row: int, title: str, labels: dict[str, str]) -> _Addresses:
    """Lay out a band with labels under it, and return the cell beside each label."""
    band = tab.at(_absolute(row, _BLOCK_LABEL_COLUMN)).block(0, 0, 1, 2)
    tab.band(band, title)
    tab.column(band.cell(1), labels.values())
    return {name: _absolute(row + down, _BLOCK_VALUE_COLUMN) for down, name in enumerate(labels, 1)}


def _facts_block(tab: Tab) -> _Addresses:
    facts = _labelled_block(tab, _FACTS_ROW, "As of the last Run or Refresh", path.FACT_LABELS)
    first, *_, last = facts.values()
    tab.output(fields.PATH_FACTS, f"{first}:{last}", "right")
    return facts


def _new_york_block(tab: Tab, five_year: str) -> _Addresses:
    """Lay out the New York scenarios as three moves, of which each has at most one, and a floor."""
    labels = {
        "gradual": "Yearly move for ten years",
        "and_back": "Yearly move for five, then back",
        "at_once": "Move at once",
        "short0": "Starting short rate",
        "floor": "Its floor",
    }
    cells = _labelled_block(tab, _NEW_YORK_ROW, "New York scenarios", labels)
    short0 = cells["short0"]
    formulas = {
        "gradual": _new_york_move(0.005, up="ny2", down="ny5"),
        "and_back": _new_york_move(0.01, up="ny3", down="ny6"),
        "at_once": _new_york_move(0.03, up="ny4", down="ny7"),
        "short0": f"{_STEP_COLUMNS['q']}{_MONTH_0_ROW}+{_STEP_COLUMNS['r']}{_MONTH_0_ROW}",
        "floor": f"MIN(MAX({short0}-{five_year}/2,0),{short0})",
    }
    for name, formula in formulas.items():
        tab.formula(cells[name], formula, "fine_rate")
    return cells


def _new_york_move(size: float, up: str, down: str) -> str:
    is_up = f'RateScenario="{fields.NEW_YORK_ENTRIES[up]}"'
    is_down = f'RateScenario="{fields.NEW_YORK_ENTRIES[down]}"'
    return f"IF({is_up},{size},IF({is_down},-{size},0))"


def _alert_when_stale(tab: Tab, facts: _Addresses) -> None:
    """Ask for a Refresh once the inputs have changed.

    The formulas follow the inputs at once, but the normals, the fit and the other tabs do not.
    """
    inputs_of_the_draws = {
        "path": fields.PATH,
        "seed": fields.SEED,
        "iterations": fields.ITERATIONS,
        "sampling": fields.SAMPLING,
        "years": fields.RUN.years,
    }
    changes = [f"{facts[name]}<>{field.name}" for name, field in inputs_of_the_draws.items()]
    changes.append(f'ABS({facts["curve_sum"]}-IF(FitToCurve="Yes",SUM(StartingCurve),0))>10^-9')
    # A changed parameter shows as a difference between these formulas and the OtherOutput tab.
    columns = [_STEP_COLUMNS[name] for name in FSM_OTHERS]
    live = ",".join(f"{column}{_MONTH_0_ROW}:{column}{_LAST_ROW}" for column in columns)
    other_output = replace(tab.at(path.MONTH_0_CELL), sheet=fields.OTHER_SERIES.tab)
    stored = other_output.block(0, 1, _MONTHS + 1, len(FSM_OTHERS)).reference
    changes.append(f"ABS(SUM({live})-SUM({stored}))>ABS(SUM({stored}))*10^-11")
    alert = (
        "The inputs have changed. Press Refresh to update the normals, the fit and the other tabs."
    )
    tab.formula("H3:N3", f'IF(OR({",".join(changes)}),"{alert}","")', "alert middle")

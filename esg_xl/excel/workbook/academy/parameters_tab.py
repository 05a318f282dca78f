"""The Parameters tab: the rates' parameters on the left, and the funds' on the right."""

from collections.abc import Sequence
from dataclasses import replace

from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.fields import PARAMETER_FIELDS, SELECTION
from esg_xl.excel.workbook.academy.form import settings_of
from esg_xl.excel.workbook.conditions import Need
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.tabs.input_blocks import (
    ParameterCells,
    correlation_block,
    parameter_beside_default,
)
from esg_xl.jobs.academy.doubts import why_unused
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.models import generator_for
from esg_xl.models.academy.parameters import BOND_FIELDS, EQUITY_FIELDS, FUND_SHOCKS, RATE_FIELDS
from esg_xl.scenarios.series import BONDS, EQUITIES, FUNDS
from esg_xl.treasury.curves import UST_SERIES

_FUND_BLOCK_COLUMNS = 12
_TERMS_IN_A_BRACKET = 16
_MRP_SWITCHES = {"F3": fields.MRP_OVERRIDE, "F5": fields.MRP_FORMULA}
# The kind of run that an entry in the list of scenarios gives. Every other entry is stochastic.
_KIND_OF_RUN = {
    fields.EXCLUSION_TEST: "exclusion",
    fields.DETERMINISTIC: "exclusion",
    fields.NEW_YORK: "new-york",
}


def parameters_tab(plan: Plan) -> None:
    """Lay out the Parameters tab, with each parameter beside its default."""
    tab = Tab(plan, fields.PARAMETERS_TAB, [105, 350, 80, 80, 14, 120, 14, 120, *[76] * 11])
    tab.button("C1:D1", button_table.RESTORE_DEFAULTS, 24)
    tab.band("A2:D2", "Interest rates")
    tab.row("A3", ["Name", "Meaning"], "heading")
    tab.row("C3", ["Value", "Default"], "heading right")
    _mean_reversion_point(tab)
    cells = _parameter_list(tab, "A5", [name for name in RATE_FIELDS if name != "Tau1"])
    tab.band("A27:D27", "Blended funds")
    cells += _parameter_list(tab, "A28", ["FIXED.INTGOV", "BALANCED.US"])
    cells += _fund_block(tab, "H2", "Bond funds", BONDS, BOND_FIELDS)
    cells += _fund_block(tab, "H10", "Equity funds", EQUITIES, EQUITY_FIELDS)
    cells += correlation_block(tab, "H25", "Fund correlations", FUND_SHOCKS, PARAMETER_FIELDS)
    _count_of_changes(tab, cells)
    tab.grey_unused(fields.CONDITIONS)
    _grey_what_the_scenarios_ignore(tab)
    tab.sheet.freeze_panes(1, 0)


def _mean_reversion_point(tab: Tab) -> None:
    """Lay out Tau1, whose cell holds a formula until the user types over it, and its switches."""
    tab.band("F2", "Tau1")
    for label_place, field in _MRP_SWITCHES.items():
        cell = tab.at(label_place).cell(1)
        tab.put(label_place, field.label, "heading")
        tab.input(field, cell)
        tab.highlight(cell, f'{field.name}<>"{field.default}"')
    tab.row("A4", [fields.TAU1.label, fields.TAU1.hint])
    tab.input(replace(fields.TAU1, default=fields.TAU1_DEFAULT), "C4", "fine_rate")
    tab.formula("D4", fields.MRP_BY_FORMULA.name, "fine_rate grey")
    tab.highlight("C4", "C4<>D4")


def _parameter_list(tab: Tab, corner: str, names: Sequence[str]) -> list[ParameterCells]:
    """Lay out a row of name, meaning, value and default for each parameter."""
    cells = []
    for down, name in enumerate(names):
        field = PARAMETER_FIELDS[name]
        row = tab.at(corner).cell(down)
        tab.row(row, [name, field.hint])
        cells.append(parameter_beside_default(tab, field, row.cell(0, 2), row.cell(0, 3)))
    return cells


def _fund_block(
    tab: Tab, corner: str, title: str, funds: Sequence[str], names: Sequence[str]
) -> list[ParameterCells]:
    """Lay out a row for each parameter, with a value and a default for each fund."""
    top = tab.at(corner)
    tab.band(top.block(0, 0, 1, _FUND_BLOCK_COLUMNS), title)
    headings: list[str | None] = [None]
    for fund in funds:
        headings += [fund, "default"]
    padding = [None] * (_FUND_BLOCK_COLUMNS - len(headings))
    tab.row(top.cell(1), [*headings, *padding], "heading right")
    cells = []
    for down, name in enumerate(names, 2):
        tab.put(top.cell(down), name)
        for position, fund in enumerate(funds):
            field = PARAMETER_FIELDS[f"{fund}.{name}"]
            value = top.cell(down, 1 + 2 * position)
            cells.append(parameter_beside_default(tab, field, value, value.cell(0, 1)))
        meaning = PARAMETER_FIELDS[f"{funds[-1]}.{name}"].hint
        tab.put(top.cell(down, len(headings)), meaning, "note left_padded")
    return cells


def _count_of_changes(tab: Tab, parameters: Sequence[ParameterCells]) -> None:
    """Count the values that differ from their defaults, for the alert on the first tab."""
    terms = [f"({cells.differ_formula()})" for cells in parameters]
    terms += [f'({field.name}<>"{field.default}")' for field in _MRP_SWITCHES.values()]
    brackets = []
    for first in range(0, len(terms), _TERMS_IN_A_BRACKET):
        brackets.append("(" + "+".join(terms[first : first + _TERMS_IN_A_BRACKET]) + ")")
    tab.put("B31", "Values that differ from their defaults", "bold")
    tab.formula(tab.define("ParametersChanged", "C31"), "+".join(brackets), "whole bold")


def _grey_what_the_scenarios_ignore(tab: Tab) -> None:
    """Grey each parameter that the chosen scenarios ignore, by the rule of a run's warnings."""
    # With these two changes, no parameter is idle because of another's value.
    settings = settings_of(generator_for(AcademyInputs(set={"Rule2008": True, "Correl13": 0.1})))
    runs = {
        entry: replace(settings, kind=_KIND_OF_RUN.get(entry, "stochastic"))
        for entry in SELECTION.choices
    }
    every_series = (*UST_SERIES, *FUNDS)
    for name, field in PARAMETER_FIELDS.items():
        ignoring = [entry for entry, run in runs.items() if why_unused(name, run, every_series)]
        is_ignored = Need(SELECTION, *ignoring).formula()
        tab.grey(tab.plan.names[field.name], f"AND({fields.NO_BASE_SET.formula()},{is_ignored})")

"""Blocks of inputs that both workbooks have: the starting curve, parameters and correlations."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, parse_month
from esg_xl.core.parameters import correlation_name
from esg_xl.excel.workbook.contents import Formula
from esg_xl.excel.workbook.fields import SYSTEM_TAB, Field, RunFields
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.excel.workbook.tabs.history_tab import history_rate_formula, history_rate_value
from esg_xl.files.tables.xlsx.cells import Area

_PARAMETER_STYLES = {"rate": "fine_rate", "choice": "right"}


class ParameterCells(NamedTuple):
    """The cell of a parameter's value, and the cell of its default."""

    value: Area
    default: Area

    def differ_formula(self) -> str:
        """Return a formula that is true if the user has changed the parameter."""
        return f"{self.value.address()}<>{self.default.address()}"


def curve_block(tab: Tab, corner: str, run: RunFields, labels: Sequence[str], alert: str) -> None:
    """Lay out ten rows of maturity, starting rate and the history's rate for the starting date.

    The cells at `alert` say so if the two curves differ.
    """
    top = tab.at(corner)
    curve = top.block(0, 1, len(labels), 1)
    history = top.block(0, 2, len(labels), 1)
    tab.input(run.curve, curve, "padded")
    start = _first_start(tab.plan, run)
    _define_start_year_and_month(tab.plan, start)
    for point, label in enumerate(labels):
        tab.put(top.cell(point), label)
        formula = history_rate_formula(point, "StartYear", "StartMonth")
        value = history_rate_value(tab.plan, point, start)
        tab.formula(history.cell(point), formula, "rate grey padded", value)
    tab.highlight(curve, f"{curve.cell().address()}<>{history.cell().address()}")
    all_same = ",".join(
        f"{typed.address()}={known.address()}"
        for typed, known in zip(curve.each(), history.each(), strict=True)
    )
    differs = "The starting curve differs from the historical curve."
    tab.formula(alert, f'IF(AND({all_same}),"","{differs}")', "alert wrap")


def _first_start(plan: Plan, run: RunFields) -> Month | None:
    """Return the month that the workbook starts with, or None if a bad one was carried over."""
    try:
        return parse_month(plan.initial_value(run.start))
    except InputError:
        return None


def _define_start_year_and_month(plan: Plan, start: Month | None) -> None:
    """Put the start's year and month on the hidden tab, for the formulas that look them up.

    The starting date may be typed like 202512, or as a date, whose serial is far smaller.
    """
    either = "=IF(ISNUMBER(StartDate),IF(StartDate>190000,{},{}),0)"
    year = Formula(either.format("INT(StartDate/100)", "YEAR(StartDate)"))
    month = Formula(either.format("MOD(StartDate,100)", "MONTH(StartDate)"))
    _define_on_hidden_tab(plan, 0, "StartYear", year, start.year if start else 0)
    _define_on_hidden_tab(plan, 1, "StartMonth", month, start.month if start else 0)


def _define_on_hidden_tab(plan: Plan, row: int, name: str, formula: Formula, value: int) -> None:
    label = Area(SYSTEM_TAB, row, 3)
    plan.names[name] = label.cell(0, 1)
    plan.put(label, name)
    plan.put(plan.names[name], formula, "whole", value)


def parameter_beside_default(
    tab: Tab, field: Field, value: Area, default: Area, style: str = ""
) -> ParameterCells:
    """Lay out a parameter and its default, and highlight the parameter while they differ."""
    if not style:
        style = _PARAMETER_STYLES.get(field.kind, "")
    cells = ParameterCells(value, default)
    tab.input(field, value, style)
    tab.put(default, field.default, f"right {style} grey")
    tab.highlight(value, cells.differ_formula())
    return cells


def correlation_block(
    tab: Tab, corner: str, title: str, shocks: Sequence[str], parameters: Mapping[str, Field]
) -> list[ParameterCells]:
    """Lay out the lower triangle of a correlation matrix, with a triangle of defaults below it."""
    values = _empty_matrix(tab, tab.at(corner), title, shocks)
    below = tab.at(corner).cell(len(shocks) + 3)
    defaults = _empty_matrix(tab, below, f"{title}: defaults", shocks)
    cells = []
    for row, shock in enumerate(shocks):
        for column, other in enumerate(shocks[:row]):
            field = parameters[correlation_name(shock, other)]
            value = values.cell(row, column)
            default = defaults.cell(row, column)
            cells.append(parameter_beside_default(tab, field, value, default, "short"))
    return cells


def _empty_matrix(tab: Tab, corner: Area, title: str, shocks: Sequence[str]) -> Area:
    """Lay out a matrix's title, labels and diagonal of ones, and return its top left cell."""
    tab.band(corner.block(0, 0, 1, len(shocks) + 1), title)
    tab.row(corner.cell(1), [None, *shocks], "heading right")
    matrix = corner.cell(2, 1)
    for row, shock in enumerate(shocks):
        tab.put(matrix.cell(row, -1), shock)
        tab.put(matrix.cell(row, row), 1, "short grey")
    return matrix

"""The three tabs that lead to scenario reserves: Assets, Earned Rates and Scenario Reserves."""

from esg_xl.core.months import MOST_YEARS
from esg_xl.excel.workbook import button_table, tab_names
from esg_xl.excel.workbook.academy import reserve_fields as fields
from esg_xl.excel.workbook.academy.cte_block import (
    STANDARD_ERROR_CAVEAT,
    CteRows,
    cte_figures,
    cte_labels,
)
from esg_xl.excel.workbook.button_table import Button
from esg_xl.excel.workbook.fields import Field, Name
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.scenarios.numbering import FULL_SET

_PASTE_WIDTHS = [14, 130, *[96] * (MOST_YEARS + 1)]
_PASTE_HEADING_ROW = 7
_YEARS_WITH_HEADINGS = 30
_SKIP_IF_DONE = "If your projection system gives scenario reserves itself, go to the Reserves tab."
_HOW_TO_PASTE_ASSETS = (
    "Paste values below, with a row for each scenario and the assets at the end of each year from "
    "year 0. You may paste other headings over these, such as Scenario, Year and Assets. For a "
    "table of more than 10,000 rows, select its file in place of pasting it."
)
_HOW_TO_PASTE_RATES = (
    "Paste values below, with a row for each scenario and the net asset earned rate on additional "
    "assets in each year from year 1. No scenario file holds these rates. They come from your "
    "projection system."
)

_WIDTHS = [14, 170, 150, 22, 150, 150, 150, 150, 22, 200, 150]
_FIGURES = CteRows(results=13, ctes=(14, 18), details=(15, 19), problem=22)
_HEADING_ROW = 24
_NEXT_STEP = (
    "For the movement from last quarter, copy the two columns below, and paste their values on the "
    "Reserves tab. That tab also sets the CTE levels. These reserves are not the inputs of the "
    "exclusion test."
)
_OUT_OF_DATE = "The inputs have changed since these reserves were calculated. Calculate them again."


def assets_tab(plan: Plan) -> None:
    """Lay out the tab for the assets that the user's projection system has projected."""
    tab = Tab(plan, tab_names.ASSETS, _PASTE_WIDTHS, "Step 2: projected assets", _SKIP_IF_DONE)
    _file_and_advice(tab, fields.ASSETS_FILE, button_table.SELECT_ASSETS_FILE, _HOW_TO_PASTE_ASSETS)
    headings = ["Scenario", *range(_YEARS_WITH_HEADINGS + 1)]
    tab.paste_area(fields.ASSETS, _pasted_table(tab), headings, "money")


def earned_rates_tab(plan: Plan) -> None:
    """Lay out the tab for the rates at which VM-21 and VM-22 discount."""
    title = "Step 3: earned rates, for VM-21 and VM-22"
    note = "Skip this tab for VM-20, which discounts at the scenario set's own 1-year rates."
    tab = Tab(plan, tab_names.EARNED_RATES, _PASTE_WIDTHS, title, note)
    button = button_table.SELECT_EARNED_RATES_FILE
    _file_and_advice(tab, fields.EARNED_RATES_FILE, button, _HOW_TO_PASTE_RATES)
    headings = ["Scenario", *range(1, _YEARS_WITH_HEADINGS + 1)]
    tab.paste_area(fields.EARNED_RATES, _pasted_table(tab), headings, "fine_rate")


def _file_and_advice(tab: Tab, file: Field, button: Button, advice: str) -> None:
    tab.labelled_inputs("B3", [file], "middle", columns=7)
    tab.button("J3:K3", button, 22)
    tab.set_height(4, 8)
    tab.set_height(5, 34)
    tab.set_height(6, 8)
    tab.put("B5:K5", advice, "note wrap")
    tab.sheet.freeze_panes(_PASTE_HEADING_ROW, 0)
    tab.sheet.print_area("A1:M40")
    tab.sheet.set_selection(f"B{_PASTE_HEADING_ROW + 1}")


def _pasted_table(tab: Tab) -> Area:
    return tab.at(f"B{_PASTE_HEADING_ROW}").block(0, 0, FULL_SET + 1, MOST_YEARS + 2)


def scenario_reserves_tab(plan: Plan) -> None:
    """Lay out the basis and its inputs, the button, and the reserves with their CTEs above them."""
    note = "Choose the basis, and press the button. It discounts the assets on the Assets tab."
    tab = Tab(plan, tab_names.SCENARIO_RESERVES, _WIDTHS, "Step 4: scenario reserves", note)
    _basis_and_button(tab)
    _reserves(tab)
    _record_of_inputs(tab)
    tab.grey_unused([fields.BASIS_CONDITION])
    tab.sheet.print_area(f"A1:K{_HEADING_ROW + 20}")
    tab.sheet.set_selection("C4")


def _basis_and_button(tab: Tab) -> None:
    tab.band("B3:H3", "Inputs")
    tab.labelled_inputs("B4", [fields.BASIS])
    vm_20 = "VM-20 section 5 discounts at 105% of the scenario set's 1-year rates."
    others = "Section 4.B of VM-21 and VM-22 discounts at the rates on the Earned Rates tab."
    method = f'IF({fields.USES_EARNED_RATES.formula()},"{others}","{vm_20}")'
    tab.formula("E4:H4", method, "note")
    tab.put("B5", fields.RESERVES_SET.label, "middle")
    tab.input(fields.RESERVES_SET, "C5:F5", "left middle", merged=True)
    tab.button("G5:H5", button_table.SELECT_RESERVES_SET, 22)
    for row, amount in enumerate((fields.CASH_VALUE, fields.PIMR), 6):
        tab.put(f"B{row}", amount.label)
        tab.input(amount, f"C{row}", "money")
        tab.put(f"E{row}", "For VM-21 and VM-22 only", "note")
    tab.set_height(8, 8)
    tab.button("B9:C10", button_table.CALCULATE_RESERVES, 36)
    tab.set_height(11, 8)


def _reserves(tab: Tab) -> None:
    tab.band("B12:C12", "The CTE of the scenario reserves")
    tab.band("E12:H12", "The last calculation")
    tab.message(fields.RESERVES_OF, "E13:H22", fields.NOTHING_CALCULATED, "box wrap small")
    tab.set_height(_HEADING_ROW - 1, 48)
    advice = f"{STANDARD_ERROR_CAVEAT} {_NEXT_STEP}"
    tab.put(f"B{_HEADING_ROW - 1}:H{_HEADING_ROW - 1}", advice, "note wrap middle")
    table = tab.at(f"B{_HEADING_ROW + 1}").block(0, 0, FULL_SET, 2)
    tab.define(fields.SCENARIO_RESERVES, table)
    tab.row(table.cell(-1), ["Scenario", "Scenario reserve"], "heading right")
    reserves = table.block(0, 1, FULL_SET, 1)
    cte_labels(tab, "B", _FIGURES)
    cte_figures(tab, _FIGURES, reserves, table.block(0, 0, FULL_SET, 1), carried=[])
    money = tab.plan.cell_format("money")
    tab.sheet.set_column_pixels(reserves.column, reserves.column, _WIDTHS[reserves.column], money)


def _record_of_inputs(tab: Tab) -> None:
    """Lay out what the last calculation used, and an alert for when any of it has changed."""
    tab.band("J12:K12", "The inputs of the last calculation")
    labels = ["Checksum of the pasted assets", "Checksum of the pasted rates"]
    tab.column("J13", [*labels, *(field.label for field in fields.RECORDED_INPUTS)], "note")
    tab.output(fields.ASSETS_SUM, "K13", "count note")
    tab.output(fields.EARNED_RATES_SUM, "K14", "decimal note")
    used = tab.at("K15").block(0, 0, len(fields.RECORDED_INPUTS), 1)
    tab.output(fields.INPUTS_USED, used, "right note")
    changes = [
        _sum_differs(tab, fields.ASSETS, fields.ASSETS_SUM),
        _sum_differs(tab, fields.EARNED_RATES, fields.EARNED_RATES_SUM),
    ]
    for field, cell in zip(fields.RECORDED_INPUTS, used.each(), strict=True):
        changes.append(f"{field.name}<>{cell.address()}")
    has_changed = f"IF(ISNUMBER({fields.ASSETS_SUM.name}),OR({','.join(changes)}),FALSE)"
    tab.formula("E9:H10", f'IF({has_changed},"{_OUT_OF_DATE}","")', "alert wrap middle", "")


def _sum_differs(tab: Tab, pasted: Name, recorded_sum: Name) -> str:
    """Return a formula that is true if a pasted table no longer adds to the recorded sum."""
    table = tab.plan.names[pasted.name]
    body = table.block(1, 0, table.rows - 1, table.columns).reference
    # Excel may add the same numbers in another order, so the two sums need only be close.
    return f"ABS(SUM({body})-{recorded_sum.name})>SQRT(SUMSQ({body}))/10^10"

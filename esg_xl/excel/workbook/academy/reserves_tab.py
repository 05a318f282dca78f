"""The Reserves tab: the CTE of the pasted results, and its movement from last quarter."""

from esg_xl.excel.workbook import button_table, tab_names
from esg_xl.excel.workbook.academy import reserve_fields as fields
from esg_xl.excel.workbook.academy.cte_block import (
    STANDARD_ERROR_CAVEAT,
    CteRows,
    cte_figures,
    cte_labels,
)
from esg_xl.excel.workbook.fields import Name
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab, first_that_holds
from esg_xl.files.tables.xlsx.cells import Area, cell_at, column_letters
from esg_xl.scenarios.numbering import FULL_SET

_WIDTHS = [14, 210, 130, 130, 130, 22, 150, 130, 130, 130]
_HEADINGS = ["Scenario", "Reserve", "Second result", "Third result"]
_BAND_ROW = 7
_HEADING_ROW = 24
# This quarter has two more rows under each CTE: its change, and its difference from the first.
_THIS_QUARTER = CteRows(results=9, ctes=(10, 16), details=(13, 19), problem=22)
_LAST_QUARTER = CteRows(results=9, ctes=(10, 14), details=(11, 15), problem=22)
_DOUBT = "G18"
_HOW_TO_PASTE = (
    "Paste values under the yellow headings below. The scenario numbers are optional. Each column "
    "of this quarter is compared with the column of last quarter in the same position."
)
_WHICH_SET = "The report reads the scenario set that is named on the Scenario Reserves tab."


def reserves_tab(plan: Plan) -> None:
    """Lay out two tables to paste results into, each with its CTEs above it."""
    title = "Step 5: the CTE, and its movement from last quarter"
    tab = Tab(plan, tab_names.RESERVES, _WIDTHS, title, _HOW_TO_PASTE)
    tab.labelled_inputs("B3", [fields.CTE_LEVEL, fields.SECOND_LEVEL, fields.SMALLER_IS_WORSE])
    tab.button("G3:H4", button_table.SAVE_TAIL_REPORT, 36)
    tab.put("G5:J5", _WHICH_SET, "note")
    tab.set_height(6, 8)
    tab.set_height(_THIS_QUARTER.problem, 48)
    tab.put(f"B{_HEADING_ROW - 1}:J{_HEADING_ROW - 1}", STANDARD_ERROR_CAVEAT, "note")

    current = tab.at(f"B{_HEADING_ROW}").block(0, 0, FULL_SET + 1, len(_HEADINGS))
    earlier = tab.at(f"G{_HEADING_ROW}").block(0, 0, FULL_SET + 1, len(_HEADINGS))
    _figures_above(tab, "This quarter", fields.RESULTS, current, _THIS_QUARTER)
    _figures_above(tab, "Last quarter", fields.EARLIER_RESULTS, earlier, _LAST_QUARTER)
    _movement(tab, current, earlier)
    tab.formula(f"{_DOUBT}:J21", _doubt(current, earlier), "alert wrap small middle", "")
    tab.paste_area(fields.RESULTS, current, _HEADINGS, "money")
    tab.paste_area(fields.EARLIER_RESULTS, earlier, _HEADINGS, "money")
    tab.sheet.print_area(f"A1:J{_HEADING_ROW + 20}")
    tab.sheet.set_selection(f"B{_HEADING_ROW + 1}")


def _figures_above(tab: Tab, title: str, name: Name, table: Area, rows: CteRows) -> None:
    """Lay out the CTEs of each of a table's columns of results, under that column's heading."""
    pasted = tab.plan.contents.get(name.name, [])
    band = Area(tab.name, _BAND_ROW - 1, table.column, 1, table.columns)
    tab.band(band, title)
    cte_labels(tab, column_letters(table.column), rows)
    for across in range(1, table.columns):
        results = _column(table, across)
        carried = [cell_at(pasted, down, across) for down in range(1, len(pasted))]
        cte_figures(tab, rows, results, _column(table, 0), carried)
        heading = f'IF(COUNTA({results.address("$")})=0,"",{table.cell(0, across).address()})'
        tab.formula(band.cell(1, across), heading, "bold right")


def _column(table: Area, across: int) -> Area:
    """Return one column of a table, without its heading."""
    return table.block(1, across, table.rows - 1, 1)


def _movement(tab: Tab, current: Area, earlier: Area) -> None:
    """Lay out two rows under each CTE: its change, and its difference from the first column's."""
    first_column = column_letters(current.column + 1)
    for row, earlier_row in zip(_THIS_QUARTER.ctes, _LAST_QUARTER.ctes, strict=True):
        labels = ["Change from last quarter", "Difference from the first column"]
        tab.column(f"B{row + 1}", labels, "left_padded")
        for across in range(1, current.columns):
            column = column_letters(current.column + across)
            cte = f"{column}{row}"
            earlier_cte = f"{column_letters(earlier.column + across)}{earlier_row}"
            tab.formula(f"{column}{row + 1}", _difference(cte, earlier_cte), "change bold box")
            if across == 1:
                tab.put(f"{column}{row + 2}", None, "box")
            else:
                from_first = _difference(cte, f"{first_column}{row}")
                tab.formula(f"{column}{row + 2}", from_first, "change box")


def _difference(cte: str, other: str) -> str:
    """Return a formula for one CTE less another. It is blank if either is, and keeps an error."""
    return f'IF(OR({cte}="",{other}=""),"",{cte}-{other})'


def _doubt(current: Area, earlier: Area) -> str:
    """Return a formula that says why the two quarters may not be comparable, or gives ""."""
    numbers = _column(current, 0).address("$")
    earlier_numbers = _column(earlier, 0).address("$")
    results = _column(current, 1).address("$")
    earlier_results = _column(earlier, 1).address("$")
    # Two lists with the same count, sum and sum of squares are the same, bar a great coincidence.
    # To look each number up in the other list would take seconds at every edit.
    lists_differ = (
        f"AND(COUNT({numbers})>0,COUNT({earlier_numbers})>0,"
        f"OR(SUM({numbers})<>SUM({earlier_numbers}),SUMSQ({numbers})<>SUMSQ({earlier_numbers})))"
    )
    has_other_scenarios = f"OR(COUNT({results})<>COUNT({earlier_results}),{lists_differ})"
    doubts = {
        f"OR(COUNT({results})=0,COUNT({earlier_results})=0)": '""',
        _has_moved_heading(current, earlier): (
            '"Warning: the columns of the two quarters are in different orders, so the changes '
            'compare different results. Paste the columns in the same order."'
        ),
        has_other_scenarios: (
            '"Warning: the two quarters have different scenario numbers. That alone moves a CTE, '
            'so part of the change is due to the choice of scenarios."'
        ),
    }
    return first_that_holds(doubts, '""')


def _has_moved_heading(current: Area, earlier: Area) -> str:
    """Return a formula that is true if a heading stands in another position last quarter."""
    tests = []
    for across in range(1, current.columns):
        heading = current.cell(0, across).address()
        for other in range(1, earlier.columns):
            if other != across:
                tests.append(f'AND({heading}<>"",{heading}={earlier.cell(0, other).address()})')
    return f"OR({','.join(tests)})"

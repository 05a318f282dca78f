"""The layout of the Convert tab, which turns a GOES file or any stored set into other files."""

from esg_xl.excel.workbook import button_table, tab_names
from esg_xl.excel.workbook.academy import convert_fields as fields
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.series import FUNDS

_WIDTHS = [14, 240, 120, 120, 22, 110, 130, 330, 22, 100, 130]
_SPACER_ROWS = (6, 15, 29)


def convert_tab(plan: Plan) -> None:
    """Lay out the Convert tab: the inputs on the left, and the button and its result beside."""
    note = (
        "Turn the NAIC's GOES file, or any stored scenario set, into the files that your "
        "projection system reads. The funds on the Blends tab are added."
    )
    tab = Tab(plan, tab_names.CONVERT, _WIDTHS, "Convert a GOES file or another set", note)
    for row in _SPACER_ROWS:
        tab.set_height(row, 21)
    _inputs(tab)
    _button_and_result(tab)
    _ranking_values(tab)
    tab.grey_unused(fields.CONDITIONS)
    tab.sheet.print_area("A1:K36")
    tab.sheet.set_selection("C4")


def _inputs(tab: Tab) -> None:
    tab.band("B3:H3", "1. Choose the source")
    tab.labelled_inputs("B4", [fields.SOURCE], columns=6)
    tab.button("C5:D5", button_table.SELECT_SOURCE_FILE, 22)
    tab.button("F5:G5", button_table.SELECT_SOURCE_FOLDER, 22)

    tab.band("B7:D7", "2. Choose what to take from the source")
    tab.labelled_inputs("B8", fields.CHOICES, columns=2)

    tab.band("B16:D16", "3. Choose the files to write")
    tab.labelled_inputs("B17", [fields.FOLDER], columns=2)
    tab.button("C18:D18", button_table.SELECT_CONVERT_FOLDER, 22)
    files = [*fields.FILES.values(), *fields.OUTPUT_CHOICES, fields.OVERWRITE]
    tab.labelled_inputs("B19", files, columns=2)

    tab.band("B30:D30", "Only if the source does not show these facts")
    tab.labelled_inputs("B31", fields.ABOUT_THE_SOURCE, columns=2)


def _button_and_result(tab: Tab) -> None:
    tab.band("F7:H7", "4. Convert")
    tab.button("F8:G9", button_table.CONVERT, 36)
    tab.button("H8:H9", button_table.CANCEL, 36)
    tab.message(fields.LAST_CONVERSION, "F10:H20", fields.NOTHING_CONVERTED, "box wrap small")

    tab.band("F21:H21", "The source of the last conversion")
    tab.column("F22", ["File", "SHA-256"], "bold")
    tab.output(fields.SOURCE_RECORD, "G22:G23", "small")

    tab.band("F25:H25", "Fund mapping. None is published, so the funds are matched by name.")
    tab.row("F26", ["Academy fund", "Taken from", None], "heading")
    tab.output(fields.FUND_MAPPING, tab.at("F27").block(0, 0, len(FUNDS), 2), "")


def _ranking_values(tab: Tab) -> None:
    """Lay out the two columns to paste into, for a subset that is ranked on the user's values."""
    advice = "Paste a value for each scenario, such as last quarter's reserve."
    tab.band("J3:K3", "For a subset by my own values")
    tab.put("J4:K6", advice, "note wrap")
    table = tab.at("J7").block(0, 0, FULL_SET + 1, 2)
    tab.paste_area(fields.RANKING_VALUES, table, ["Scenario", "Value"], "number")
    tab.grey(table, f"NOT({fields.RANKS_ON_VALUES.formula()})")

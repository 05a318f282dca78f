"""The layout of the Runs tab, which has a row for each set. `actions.runs` reads it."""

from typing import NamedTuple

from esg_xl.excel.workbook import button_table
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.contents import Content, Rows
from esg_xl.excel.workbook.fields import YES_NO, Choices, Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Area, cell_at
from esg_xl.scenarios.numbering import SUBSET_SIZES

_FEWEST_ROWS = 60
_SPARE_COLUMNS = 3


class _RunsColumn(NamedTuple):
    width: int
    style: str
    hint: str
    choices: Choices | None = None


# The style is text wherever Excel would take -100bp or 2025-12 for something else.
_COLUMNS = {
    "name": _RunsColumn(110, "text", "Also its folder's name"),
    "start": _RunsColumn(84, "left", "Like 202512; takes that curve"),
    "subset": _RunsColumn(
        70, "left", "1000, 500, 200 or 50", {str(size): size for size in SUBSET_SIZES}
    ),
    "like": _RunsColumn(110, "text", "An earlier row, or a set's folder"),
    "shift": _RunsColumn(130, "text", "Like 100bp, or 1y=50bp,20y=0bp"),
    "exclusion_test": _RunsColumn(104, "left", "Yes, for the 16 scenarios", YES_NO),
    "years": _RunsColumn(56, "left", ""),
    "mrp": _RunsColumn(76, "rate left", "In place of the formula"),
    "set": _RunsColumn(130, "text", "Like Beta1=0.006; MONEY.Kappa=0"),
    "notes": _RunsColumn(200, "text", "For you; not used"),
}
_SPARE = _RunsColumn(100, "left", "Any other flag or parameter")
_SPARE_HINT = "Type a flag of esg-xl generate, like step, files or suffix, or a name like Beta1."
_EXAMPLES: list[dict[str, Content]] = [
    {"name": "base", "subset": 1000, "notes": "The first tab's inputs"},
    {"name": "up100", "like": "base", "shift": "100bp", "notes": "The base's scenarios, higher"},
    {"name": "down100", "like": "base", "shift": "-100bp", "notes": "The base's scenarios, lower"},
    {"name": "exclusion", "exclusion_test": "Yes", "notes": "The stochastic exclusion test"},
]


def runs_tab(plan: Plan) -> None:
    """Lay out the Runs tab, with an older workbook's rows or else four ready-made ones."""
    rows = plan.contents.get(fields.RUNS.name, _example_table())
    column_count = max([len(_COLUMNS) + _SPARE_COLUMNS, *map(len, rows)])
    headings = [str(cell_at(rows, 0, across) or "") for across in range(column_count)]
    widths = [_COLUMNS.get(heading, _SPARE).width for heading in headings]
    note = (
        "A row for each set. A blank cell follows the other tabs; in a row with a like, it "
        "follows that set. Sets that are already there are skipped."
    )
    tab = Tab(plan, fields.RUNS_TAB, [14, *widths], note=note)
    _buttons_and_folder(tab)
    row_count = max(_FEWEST_ROWS + 1, len(rows))
    table = tab.define(fields.RUNS, tab.at("B8").block(0, 0, row_count, column_count))
    for across, heading in enumerate(headings):
        contents = [cell_at(rows, down, across) for down in range(1, row_count)]
        _column(tab, table.cell(0, across), heading, contents)
    tab.sheet.freeze_panes(0, 2)


def _example_table() -> Rows:
    examples = [[example.get(heading) for heading in _COLUMNS] for example in _EXAMPLES]
    return [list(_COLUMNS), *examples]


def _buttons_and_folder(tab: Tab) -> None:
    tab.button("B3:C4", button_table.GENERATE_RUNS, 42)
    tab.button("D3:D4", button_table.CANCEL, 42)
    tab.put("E3:F3", fields.RUNS_FOLDER.label, "right middle inset")
    tab.put("E4:F4", fields.RUNS_OVERWRITE.label, "right middle inset")
    tab.input(fields.RUNS_FOLDER, "G3:J3", "left middle", merged=True)
    tab.input(fields.RUNS_OVERWRITE, "G4", "left middle")
    tab.button("K3", button_table.SELECT_RUNS_FOLDER, 18)
    tab.set_height(5, 8)
    tab.set_height(6, 120)
    tab.set_height(7, 40)
    if tab.plan.has_macros:
        message = "Nothing has been generated yet."
    else:
        message = "This copy has no buttons. Save it, then run: esg-xl run FILE --runs"
    tab.message(fields.LAST_RUNS, "B6:K6", message, "box wrap small")


def _column(tab: Tab, top: Area, heading: str, contents: list[Content]) -> None:
    """Lay out a column with its hint above it. The user may type the heading of a spare column."""
    column = _COLUMNS.get(heading, _SPARE)
    tab.put(top.cell(-1), column.hint, "note wrap bottom")
    if column is _SPARE:
        tab.put(top, heading, "bold input")
        tab.validate(Field("", tab.name, "", "text", hint=_SPARE_HINT), top)
    else:
        tab.put(top, heading, "heading")
    body = top.block(1, 0, len(contents), 1)
    if column.choices:
        tab.validate(Field("", tab.name, heading, "choice", choices=column.choices), body)
    tab.column(body, contents, f"{column.style} input")

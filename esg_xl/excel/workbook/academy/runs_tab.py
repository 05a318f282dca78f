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
_FEWEST_COLUMNS = 13
_LAST_FIXED_COLUMN = 10  # The headings after column K are the user's to type over.


class _RunsColumn(NamedTuple):
    width: int
    style: str
    hint: str
    choices: Choices | None = None


_SUBSET_SIZES = {str(size): size for size in SUBSET_SIZES}
# By option. The style is text wherever Excel would take -100bp or 2025-12 for something else.
_COLUMNS = {
    "name": _RunsColumn(110, "text", "It also names the run's folder."),
    "start": _RunsColumn(100, "left", "Such as 202512. The run takes that month's curve."),
    "subset": _RunsColumn(70, "left", "1000, 500, 200 or 50", _SUBSET_SIZES),
    "like": _RunsColumn(110, "text", "An earlier row's name, or a set's folder"),
    "shift": _RunsColumn(130, "text", "Such as 100bp, or 1y=50bp,20y=0bp"),
    "exclusion_test": _RunsColumn(104, "left", "Yes gives the Academy's 16 scenarios.", YES_NO),
    "years": _RunsColumn(56, "left", ""),
    "mrp": _RunsColumn(120, "rate left", "It replaces the formula's value."),
    "set": _RunsColumn(130, "text", "Such as Beta1=0.006; MONEY.Kappa=0"),
    "notes": _RunsColumn(200, "text", "For your own use"),
    "equity_shock": _RunsColumn(80, "rate left", "Such as -20%"),
}
_SPARE = _RunsColumn(100, "left", "Type another option or a parameter here.")
_SPARE_HINT = "Type an option such as step, files or suffix, or a parameter such as Beta1."
_EXAMPLES: list[dict[str, Content]] = [
    {"name": "base", "subset": 1000, "notes": "The first tab's inputs"},
    {"name": "up100", "like": "base", "shift": "100bp", "notes": "Rates start 1% higher"},
    {"name": "down100", "like": "base", "shift": "-100bp", "notes": "Rates start 1% lower"},
    {"name": "exclusion", "exclusion_test": "Yes", "notes": "The stochastic exclusion test"},
]


def runs_tab(plan: Plan) -> None:
    """Lay out the Runs tab, with an older workbook's rows or else four ready-made ones."""
    rows = plan.contents.get(fields.RUNS.name, _example_table())
    column_count = max([_FEWEST_COLUMNS, *map(len, rows)])
    options = [_option_of(cell_at(rows, 0, across)) for across in range(column_count)]
    widths = [_COLUMNS.get(option, _SPARE).width for option in options]
    note = (
        "Give each set a row. Blank cells use the Scenario Generator tab, or the run named under "
        '"Based on". A set that has already been generated is skipped.'
    )
    tab = Tab(plan, fields.RUNS_TAB, [14, *widths], note=note)
    _buttons_and_folder(tab)
    row_count = max(_FEWEST_ROWS + 1, len(rows))
    table = tab.define(fields.RUNS, tab.at("B8").block(0, 0, row_count, column_count))
    tab.set_height(table.row + 1, 40)
    for across, option in enumerate(options):
        contents = [cell_at(rows, down, across) for down in range(1, row_count)]
        _column(tab, table.cell(0, across), option, contents)
    tab.sheet.freeze_panes(0, 2)


def _option_of(heading: Content) -> str:
    """Return the option that one of our headings stands for. Any other heading is its own name."""
    options = {ours: option for option, ours in fields.RUNS_HEADINGS.items()}
    return options.get(str(heading), str(heading or ""))


def _example_table() -> Rows:
    examples = [[example.get(option) for option in _COLUMNS] for example in _EXAMPLES]
    return [list(_COLUMNS), *examples]


def _buttons_and_folder(tab: Tab) -> None:
    tab.button("B3:C4", button_table.GENERATE_RUNS, 42)
    tab.button("D3:D4", button_table.CANCEL, 42)
    tab.put("E3:G3", fields.RUNS_FOLDER.label, "right middle padded")
    tab.put("E4:G4", fields.RUNS_OVERWRITE.label, "right middle padded")
    tab.input(fields.RUNS_FOLDER, "H3:J3", "left middle", merged=True)
    tab.input(fields.RUNS_OVERWRITE, "H4", "left middle")
    tab.button("K3", button_table.SELECT_RUNS_FOLDER, 18)
    tab.set_height(5, 8)
    tab.set_height(6, 120)
    tab.set_height(7, 54)
    if tab.plan.has_macros:
        message = "Nothing has been generated yet."
    else:
        message = "This workbook has no buttons. Press Generate all runs in the esg-xl panel."
    tab.message(fields.LAST_RUNS, "B6:K6", message, "box wrap small")


def _column(tab: Tab, top: Area, option: str, contents: list[Content]) -> None:
    """Lay out a column with its hint above it. The user may type the heading of a spare column."""
    column = _COLUMNS.get(option, _SPARE)
    heading = fields.RUNS_HEADINGS.get(option, option)
    tab.put(top.cell(-1), column.hint, "note wrap bottom")
    if top.column > _LAST_FIXED_COLUMN or column is _SPARE:
        tab.put(top, heading, "bold input wrap middle")
        tab.validate(Field("", tab.name, "", "text", hint=_SPARE_HINT), top)
    else:
        tab.put(top, heading, "heading")
    body = top.block(1, 0, len(contents), 1)
    if column.choices:
        tab.validate(Field("", tab.name, heading, "choice", choices=column.choices), body)
    tab.column(body, contents, f"{column.style} input")

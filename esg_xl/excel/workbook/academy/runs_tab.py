"""The Runs tab: a row for each set, and one button."""

from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.fields import YES_NO, Field
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.tables.xlsx.cells import Grid, cell_at
from esg_xl.scenarios.numbering import SUBSET_SIZES

_ROWS, _SPARE_COLUMNS = 60, 3
# Heading: width, style, hint. Text where Excel would take -100bp or 2025-12 for something else.
_COLUMNS = {
    "name": (110, "text", "Also its folder's name"),
    "start": (84, "left", "Like 202512; takes that curve"),
    "subset": (70, "left", "1000, 500, 200 or 50"),
    "like": (110, "text", "An earlier row, or a set's folder"),
    "shift": (130, "text", "Like 100bp, or 1y=50bp,20y=0bp"),
    "exclusion_test": (104, "left", "Yes, for the 16 scenarios"),
    "years": (56, "left", ""),
    "mrp": (76, "rate left", "In place of the formula"),
    "set": (130, "text", "Like Beta1=0.006; MONEY.Kappa=0"),
    "notes": (200, "text", "For you; not used"),
}
_SPARE = (100, "left", "Any other flag or parameter")
_SPARE_HINT = "Type a flag of esg-xl generate, like step, files or suffix, or a name like Beta1."
_CHOICES = {"subset": dict.fromkeys(map(str, SUBSET_SIZES)), "exclusion_test": YES_NO}
_EXAMPLES: list[dict[str, object]] = [
    {"name": "base", "subset": 1000, "notes": "The first tab's inputs"},
    {"name": "up100", "like": "base", "shift": "100bp", "notes": "The base's scenarios, higher"},
    {"name": "down100", "like": "base", "shift": "-100bp", "notes": "The base's scenarios, lower"},
    {"name": "exclusion", "exclusion_test": "Yes", "notes": "The stochastic exclusion test"},
]


def runs_tab(plan: Plan) -> None:
    examples: Grid = [[*_COLUMNS], *([row.get(c) for c in _COLUMNS] for row in _EXAMPLES)]
    grid = plan.contents.get(fields.RUNS.name, examples)
    width = max(len(_COLUMNS) + _SPARE_COLUMNS, *map(len, grid), 0)
    headings = [str(cell_at(grid, 0, across) or "") for across in range(width)]
    looks = [_COLUMNS.get(heading, _SPARE) for heading in headings]
    note = (
        "A row for each set. A blank cell follows the other tabs; in a row with a like, it "
        "follows that set. Sets that are already there are skipped."
    )
    tab = Tab(plan, fields.RUNS_TAB, [14, *(pixels for pixels, *_ in looks)], note=note)
    tab.button("B3:C4", "Generate all runs", "GenerateRuns", 42)
    tab.button("D3:D4", "Cancel", "CancelRun", 42)
    for row, asked in ((3, fields.RUNS_FOLDER), (4, fields.RUNS_REPLACE)):
        tab.put(f"E{row}:F{row}", asked.label, "right middle inset")
    tab.input(fields.RUNS_FOLDER, "G3:J3", "left middle", merged=True)
    tab.input(fields.RUNS_REPLACE, "G4", "left middle")
    tab.button("K3", "Select folder", "SelectRunsFolder", 18)
    for row, pixels in ((4, 8), (5, 120), (6, 40)):
        tab.sheet.set_row_pixels(row, pixels)
    no_run_yet = "Nothing has been generated yet."
    no_button = "This copy has no buttons. Save it, then run: esg-xl run FILE --runs"
    tab.message(
        fields.LAST_RUNS, "B6:K6", no_run_yet if plan.macros else no_button, "box wrap small"
    )

    area = tab.define(fields.RUNS, tab.at("B8").block(0, 0, max(_ROWS + 1, len(grid)), width))
    for across, (heading, (_, style, hint)) in enumerate(zip(headings, looks, strict=True)):
        top, body = area.cell(0, across), area.block(1, across, area.rows - 1, 1)
        tab.put(top.cell(-1), hint, "note wrap bottom")
        tab.put(top, heading, "heading" if heading in _COLUMNS else "bold input")
        if heading not in _COLUMNS:
            tab.validate(Field("", tab.name, "", "text", hint=_SPARE_HINT), top)
        if heading in _CHOICES:
            tab.validate(Field("", tab.name, heading, "choice", choices=_CHOICES[heading]), body)
        for down, cell in enumerate(body.each(), 1):
            tab.put(cell, cell_at(grid, down, across), f"{style} input")
    tab.sheet.freeze_panes(0, 2)

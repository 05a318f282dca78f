"""esg-xl workbook: put the tabs and the VBA together."""

import importlib.metadata
import io
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path

from esg_xl.core.cells import Area
from esg_xl.core.errors import InputError
from esg_xl.core.version import VERSION
from esg_xl.excel import fields
from esg_xl.excel.build import vba
from esg_xl.excel.build.canvas import Plan
from esg_xl.excel.build.carry import Start, starting_point
from esg_xl.files.atomic import whole_file
from esg_xl.files.text import StrPath
from esg_xl.files.xlsx_writing import close_workbook, new_workbook, write_cell

# Each tab's name and what lays it out, in order.
Tabs = Mapping[str, Callable[[Plan], object]]


def build_workbook(
    path: StrPath,
    model: str | None = None,
    old: StrPath | None = None,
    overwrite: bool = False,
    stand_ins: Mapping[str, str] | None = None,
) -> list[str]:
    """Returns what the user should know. `stand_ins` replace VBA modules, for tests."""
    target = Path(path).expanduser()
    if target.suffix.lower() not in (".xlsm", ".xlsx"):
        raise InputError(str(path), "must end in .xlsm, with buttons, or .xlsx, with no macros.")
    macros = target.suffix.lower() == ".xlsm"
    if macros and "=" in target.name:
        raise InputError(str(path), "xlwings cannot find a workbook with = in its name. Drop it.")
    if old is not None and Path(old).expanduser().resolve() == target.resolve():
        raise InputError("from", "is the file to be written. Keep it, and name a new one.")
    with whole_file(target, overwrite) as aside:
        start = starting_point(model, old)
        tabs: Tabs = import_module(f"esg_xl.excel.tabs.{start.form.model}").TABS
        hidden = [fields.SYSTEM_TAB, *[fields.CONFIG_TAB] * macros]
        book = new_workbook(aside, "esg-xl")
        for name in (*tabs, *hidden):
            book.add_worksheet(name)
        first = {
            name.name: grid for name, grid in start.form.first_contents(start.contents).items()
        }
        plan = Plan(book, macros, start.history, first | start.contents)
        for lay_out in tabs.values():
            lay_out(plan)
        _hidden_tabs(plan, start)
        plan.finish()
        book.get_worksheet_by_name(start.form.run.start.tab).activate()
        if macros:
            book.set_vba_name("ThisWorkbook")
            for sheet in book.worksheets():
                sheet.set_vba_name(vba.code_name(sheet.name))
            sources = vba.modules([*tabs, *hidden]) | dict(stand_ins or {})
            book.add_vba_project(io.BytesIO(vba.project([*tabs, *hidden], sources)), is_stream=True)
        close_workbook(book)
    return start.notes


def _hidden_tabs(plan: Plan, start: Start) -> None:
    known: dict[fields.Name, object] = {
        fields.FORMAT: fields.FORMAT_VERSION,
        fields.MODEL: start.form.model,
        fields.BUILT_WITH: VERSION,
        fields.XLWINGS: importlib.metadata.version("xlwings") if plan.macros else None,
    }
    known[fields.LISTS] = plan.contents.get(fields.LISTS.name, [[None]])[0][0]
    rows = {fields.SYSTEM_TAB: [(name.name, known.get(name)) for name in fields.SYSTEM_NAMES]}
    for row, name in enumerate(fields.SYSTEM_NAMES):
        plan.names[name.name] = Area(fields.SYSTEM_TAB, row, 1)
    if plan.macros:
        # What is not set here xlwings would take from the user's own xlwings.conf file.
        rows[fields.CONFIG_TAB] = [
            ("INTERPRETER_WIN", sys.executable),
            ("INTERPRETER_MAC", sys.executable),
            ("ADD_WORKBOOK_TO_PYTHONPATH", "false"),
            ("USE UDF SERVER", False),
            ("DEBUG UDFS", False),
            *((key, None) for key in ("PYTHONPATH", "CONDA PATH", "CONDA ENV")),
        ]
    for tab, settings in rows.items():
        sheet = plan.book.get_worksheet_by_name(tab)
        sheet.hide()
        sheet.set_column(0, 1, 34)
        for row, (key, value) in enumerate(settings):
            write_cell(sheet, row, 0, key)
            # As text, so that a version like 1.10 stays what it is.
            is_version = key == fields.SERVER.name
            write_cell(sheet, row, 1, value, plan.look("text" if is_version else ""))


def warm_up() -> None:
    """Compile every kernel now, so that the first press of a button is quick."""
    import tempfile

    from esg_xl.fsm.sampling import SAMPLINGS
    from esg_xl.jobs.generate import generate_model
    from esg_xl.jobs.read import read

    import_module("esg_xl.excel.buttons")  # xlwings starts Python with bytecode caching off.
    for sampling in SAMPLINGS:
        generate_model("fsm", {"years": 1, "iterations": 2, "sampling": sampling})
    with tempfile.TemporaryDirectory() as folder:
        generate_model("academy", {"years": 1, "subset": 50, "rates": "spot"}).write(folder)
        read(folder)

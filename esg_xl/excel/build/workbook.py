"""esg-xl workbook: put the tabs and the VBA together."""

from collections.abc import Callable, Mapping
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.excel.build.addin import write_addin
from esg_xl.excel.build.carry import starting_point
from esg_xl.excel.build.function_help import function_examples
from esg_xl.excel.build.hidden import config_tab, system_tab
from esg_xl.excel.build.vba import add_macros
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy import tabs as academy_tabs
from esg_xl.excel.workbook.fsm import tabs as fsm_tabs
from esg_xl.excel.workbook.tabs.canvas import Plan, Tab
from esg_xl.files.atomic import whole_file
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook
from esg_xl.treasury.history import History

# Each tab's name and what lays it out, in order.
Tabs = Mapping[str, Callable[[Plan], object]]
_TABS: Mapping[str, Tabs] = {"academy": academy_tabs.TABS, "fsm": fsm_tabs.TABS}


def build_workbook(
    path: StrPath,
    model: str | None = None,
    old: StrPath | None = None,
    overwrite: bool = False,
    stand_ins: Mapping[str, str] | None = None,
    history: History | None = None,
) -> list[str]:
    """A workbook or the add-in. Returns what the user should know.

    `history` is a new workbook's, in place of the built-in. `stand_ins` replace VBA modules, for
    tests.
    """
    target = Path(path).expanduser()
    if target.suffix.lower() not in (".xlsm", ".xlsx", ".xlam"):
        raise InputError(
            str(path), "must end in .xlsm (with buttons), .xlsx (no macros) or .xlam (the add-in)."
        )
    if target.suffix.lower() == ".xlam":
        if model is not None or old is not None:
            field = "model" if old is None else "from"
            raise InputError(field, "does not apply to the add-in, which has no inputs. Drop it.")
        with whole_file(target, overwrite) as aside:
            write_addin(aside, stand_ins or {})
        return []
    macros = target.suffix.lower() == ".xlsm"
    if macros and "=" in target.name:
        raise InputError(str(path), "has = in its name, which stops the buttons on a Mac. Drop it.")
    if old is not None and Path(old).expanduser().resolve() == target.resolve():
        raise InputError("from", "is the file to be written. Keep it, and name a new one.")
    with whole_file(target, overwrite) as aside:
        start = starting_point(model, old, history)
        tabs: Tabs = _TABS[start.form.model]
        hidden = [fields.SYSTEM_TAB, *[fields.CONFIG_TAB] * macros]
        book = new_workbook(aside, "esg-xl")
        for name in (*tabs, *hidden):
            book.add_worksheet(name)
        first = {
            name.name: grid for name, grid in start.form.first_contents(start.contents).items()
        }
        plan = Plan(book, macros, start.history, first | start.contents)
        laid_out = {name: lay_out(plan) for name, lay_out in tabs.items()}
        if tabs is academy_tabs.TABS:
            assert isinstance(laid_out["Help"], Tab)
            function_examples(laid_out["Help"])
        lists = plan.contents.get(fields.LISTS.name, [[None]])[0][0]
        system_tab(plan, {fields.MODEL: start.form.model, fields.LISTS: lists})
        plan.finish()
        book.get_worksheet_by_name(start.form.run.start.tab).activate()
        if macros:
            config_tab(plan)
            add_macros(book, stand_ins or {})
        close_workbook(book)
    return start.notes

"""Putting a workbook's tabs and VBA together, for `esg-xl workbook` and the add-in's ribbon."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.notices import Notice
from esg_xl.core.result import Block, Result
from esg_xl.core.values import StrPath
from esg_xl.excel.build.addin import write_addin
from esg_xl.excel.build.carry import StartingPoint, starting_point
from esg_xl.excel.build.function_help import show_function_examples
from esg_xl.excel.build.hidden import config_tab, system_tab
from esg_xl.excel.build.vba import add_macros
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy.form import FORM as ACADEMY_FORM
from esg_xl.excel.workbook.tabs.canvas import Plan
from esg_xl.files.atomic import whole_file
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook
from esg_xl.treasury.history import History

_WITH_MACROS = ".xlsm"
_WITHOUT_MACROS = ".xlsx"
_ADDIN = ".xlam"
_NEXT_STEPS = {
    _WITH_MACROS: "Open it in Excel and enable its macros.",
    _WITHOUT_MACROS: (
        "Open it in Excel, and press its buttons in `esg-xl panel`. Or save it and use `esg-xl "
        "run`."
    ),
    _ADDIN: (
        "Open it in Excel to try it. To have Excel load the add-in every time, run `esg-xl "
        "install`."
    ),
}


@dataclass(frozen=True)
class BuiltWorkbook(Result):
    """A workbook or add-in that has been written."""

    path: StrPath
    carried: Sequence[Notice] = ()
    """What was and was not carried over from an older workbook. This is the body of the answer."""

    def blocks(self) -> list[Block]:
        next_step = _NEXT_STEPS[Path(self.path).suffix.lower()]
        return [*self.carried, f"Built {self.path}. {next_step}"]

    def to_json(self) -> JsonObject:
        return {"workbook": str(self.path), "notes": list(self.carried)}


def build_workbook(
    path: StrPath,
    model: str | None = None,
    old: StrPath | None = None,
    overwrite: bool = False,
    stand_ins: Mapping[str, str] | None = None,
    history: History | None = None,
) -> BuiltWorkbook:
    """Write a workbook or the add-in, according to the ending of `path`.

    `model`, `old` and `history` are as for `starting_point`. `stand_ins` replace VBA modules, for
    tests.
    """
    _refuse_bad_request(path, model, old)
    target = Path(path).expanduser()
    ending = target.suffix.lower()
    with whole_file(target, overwrite) as unfinished:
        if ending == _ADDIN:
            write_addin(unfinished, stand_ins or {})
            return BuiltWorkbook(path)
        start = starting_point(model, old, history)
        _write_workbook(unfinished, start, ending == _WITH_MACROS, stand_ins or {})
        return BuiltWorkbook(path, start.notes)


def _refuse_bad_request(path: StrPath, model: str | None, old: StrPath | None) -> None:
    target = Path(path).expanduser()
    ending = target.suffix.lower()
    if ending not in _NEXT_STEPS:
        raise InputError(
            str(path),
            "must end in .xlsm (with buttons), .xlsx (no macros) or .xlam (the add-in).",
            code="wrong-extension",
        )
    if ending == _ADDIN and (model is not None or old is not None):
        raise InputError(
            "model" if old is None else "from",
            "does not apply to the add-in, which has no inputs. Leave this option out.",
            code="conflicting-inputs",
        )
    if ending == _WITH_MACROS and "=" in target.name:
        raise InputError(
            str(path),
            "has = in its name, which stops the buttons from working on a Mac. Choose another "
            "name.",
            code="illegal-name",
        )
    if old is not None and Path(old).expanduser().resolve() == target.resolve():
        raise InputError(
            "from",
            "is also the file to be written. Give the new workbook another name.",
            code="output-is-input",
        )


def _write_workbook(
    path: Path, start: StartingPoint, has_macros: bool, stand_ins: Mapping[str, str]
) -> None:
    form = start.form
    book = new_workbook(path, "esg-xl")
    for name in (*start.tabs, fields.SYSTEM_TAB):
        book.add_worksheet(name)
    if has_macros:
        book.add_worksheet(fields.CONFIG_TAB)

    filled = {name.name: rows for name, rows in form.first_contents(start.contents).items()}
    plan = Plan(book, has_macros, start.history, filled | start.contents)
    for name, lay_out in start.tabs.items():
        tab = lay_out(plan)
        if name == fields.HELP_TAB and form is ACADEMY_FORM:
            assert tab is not None
            show_function_examples(tab)
    system_tab(plan, form.model)
    plan.finish()
    book.get_worksheet_by_name(fields.FIRST_TABS[form.model]).activate()
    if has_macros:
        config_tab(plan)
        add_macros(book, stand_ins)
    close_workbook(book)

"""The worksheet functions' VBA and wizard entries, made from their Python signatures."""

import inspect
import textwrap
import typing
from collections.abc import Iterator
from typing import NamedTuple

from esg_xl.excel.functions import FUNCTIONS
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy.fields import GENERATOR_TAB, PARAMETERS_TAB, SUBSETS_TAB
from esg_xl.excel.workbook.academy.form import FORM

WHY_HELP = "Why the ESG function in a cell shows an error."
# Long and Step are words of the language.
_VBA_NAMES = {"short": "short_rate", "long": "long_rate", "step": "time_step"}
_MONEY = ("values", "reserves", "benefits")
_INPUT_TABS = (GENERATOR_TAB, PARAMETERS_TAB, SUBSETS_TAB)

_WORKBOOK = [fields.FORMAT, fields.MODEL, fields.BUILT_WITH]
_HISTORY = [*_WORKBOOK, fields.HISTORY]
_INPUTS = [*_HISTORY, fields.LISTS, *(f for f in FORM.fields if f.tab in _INPUT_TABS)]
# The names that a function reads, by the VBA function that lists them.
NAME_LISTS = {"WorkbookNames": _WORKBOOK, "HistoryNames": _HISTORY, "InputNames": _INPUTS}
_READS_LESS = {"ESG_READ": "WorkbookNames", "ESG_MRP": "HistoryNames", "ESG_CURVE": "HistoryNames"}


class Argument(NamedTuple):
    name: str
    optional: bool
    hint: str


def arguments_of(function: str) -> list[Argument]:
    declared = inspect.signature(FUNCTIONS[function]).parameters.values()
    return [
        Argument(p.name, p.default is not p.empty, typing.get_args(p.annotation)[1])
        for p in declared
        if p.name != "caller"
    ]


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def functions_module() -> str:
    heading = [
        'Attribute VB_Name = "EsgFunctions"',
        "Option Explicit",
        "' Made from the signatures in esg_xl/excel/functions when this file is built.",
    ]
    wrappers = [line for name in FUNCTIONS for line in _wrapper(name)]
    why = [
        "\nPublic Function ESG_WHY(Optional cell As Variant) As String",
        "    Application.Volatile\n    ESG_WHY = EsgReason(cell)\nEnd Function",
    ]
    return "\n".join([*heading, *wrappers, *why, *_name_lists(), ""])


def _wrapper(name: str) -> Iterator[str]:
    arguments = {_VBA_NAMES.get(a.name, a.name): a for a in arguments_of(name)}
    declared = ", ".join(f"{'Optional ' * a.optional}{n} As Variant" for n, a in arguments.items())
    values = ", ".join(f"EsgPlain({n}{', True' * (n in _MONEY)})" for n in arguments)
    names = '""'
    yield f"\nPublic Function {name}({declared}) As Variant"
    if "caller" in inspect.signature(FUNCTIONS[name]).parameters:
        names = f"{_READS_LESS.get(name, 'InputNames')}()"
        yield "    Application.Volatile ' It reads more than its arguments."
    yield f'    {name} = EsgEvaluate("{name}", Array({values}), {names})'
    yield "End Function"


def _name_lists() -> Iterator[str]:
    for function, names in NAME_LISTS.items():
        yield f"\nPrivate Function {function}() As String\n    Dim listed As String"
        for line in textwrap.wrap(" ".join(f",{name.name}" for name in names), 200):
            yield f"    listed = listed & {quoted(line.replace(' ', ''))}"
        yield f"    {function} = listed\nEnd Function"


def wizard_entries() -> Iterator[str]:
    """A call of EsgDescribe for each function."""
    entries = {
        name: (function.__doc__ or "", [argument.hint for argument in arguments_of(name)])
        for name, function in FUNCTIONS.items()
    }
    entries["ESG_WHY"] = WHY_HELP, ["The cell; if left out, the latest reason of any"]
    for name, (description, hints) in entries.items():
        yield f'    EsgDescribe "{name}", {quoted(description)}, _'
        yield f"        Array({', '.join(map(quoted, hints))})"

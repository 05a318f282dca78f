"""Writing the worksheet functions' VBA wrappers and wizard entries from their Python signatures."""

import inspect
import textwrap
import typing
from typing import NamedTuple

from esg_xl.excel.functions import FUNCTIONS, reads_its_workbook
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy.fields import BLENDS, GENERATE_FIELDS
from esg_xl.excel.workbook.fields import Name

WHY_HELP = "Why the ESG function in a cell shows an error."
# Long and Step are words of the VBA language, so these arguments have other names there.
_VBA_NAMES = {"short": "short_rate", "long": "long_rate", "step": "time_step"}
# These arguments may come from cells that are formatted as currency.
_MONEY_ARGUMENTS = ("values", "reserves", "benefits")
_NAMES_PER_LINE_WIDTH = 200  # VBA allows a line 1,023 characters.

_WORKBOOK_NAMES = [fields.FORMAT, fields.MODEL, fields.BUILT_WITH]
_HISTORY_NAMES = [*_WORKBOOK_NAMES, fields.HISTORY]
NAME_LISTS: dict[str, list[Name]] = {
    "WorkbookNames": _WORKBOOK_NAMES,
    "HistoryNames": _HISTORY_NAMES,
    "InputNames": [*_HISTORY_NAMES, fields.LISTS_CHECKSUM, *GENERATE_FIELDS, BLENDS],
}
"""The defined names whose cells a wrapper may send, by the VBA function that lists them."""
# A function that reads its workbook is sent every input, unless it is here.
_SHORTER_LISTS = {
    "ESG_READ": "WorkbookNames",
    "ESG_MRP": "HistoryNames",
    "ESG_CURVE": "HistoryNames",
}

_HEADING = """\
Attribute VB_Name = "EsgFunctions"
Option Explicit
' Made from the signatures in esg_xl/excel/functions when this file is built."""
_WHY_FUNCTION = """\
Public Function ESG_WHY(Optional cell As Variant) As String
    Application.Volatile
    ESG_WHY = EsgReason(cell)
End Function"""


class FunctionArgument(NamedTuple):
    """An argument of a worksheet function, as the user sees it."""

    name: str
    is_optional: bool
    hint: str


def arguments_of(function: str) -> list[FunctionArgument]:
    """Return a worksheet function's arguments. Each hint is the text in its annotation."""
    arguments = []
    for parameter in inspect.signature(FUNCTIONS[function]).parameters.values():
        if parameter.name != "caller":
            _type, hint = typing.get_args(parameter.annotation)
            is_optional = parameter.default is not parameter.empty
            arguments.append(FunctionArgument(parameter.name, is_optional, hint))
    return arguments


def vba_string(text: str) -> str:
    """Return text as a VBA string literal."""
    return '"' + text.replace('"', '""') + '"'


def functions_module() -> str:
    """Return the VBA module that makes each worksheet function callable from a cell."""
    wrappers = [_wrapper(name) for name in FUNCTIONS]
    name_lists = [_name_list(function, names) for function, names in NAME_LISTS.items()]
    return "\n\n".join([_HEADING, *wrappers, _WHY_FUNCTION, *name_lists]) + "\n"


def _wrapper(name: str) -> str:
    """Return the VBA function that hands one worksheet function's arguments to the server."""
    declarations = []
    values = []
    for argument in arguments_of(name):
        variable = _VBA_NAMES.get(argument.name, argument.name)
        declaration = f"{variable} As Variant"
        declarations.append(f"Optional {declaration}" if argument.is_optional else declaration)
        if argument.name in _MONEY_ARGUMENTS:
            values.append(f"EsgPlain({variable}, True)")
        else:
            values.append(f"EsgPlain({variable})")

    lines = [f"Public Function {name}({', '.join(declarations)}) As Variant"]
    names_to_send = '""'
    if reads_its_workbook(name):
        names_to_send = f"{_SHORTER_LISTS.get(name, 'InputNames')}()"
        lines.append("    Application.Volatile ' It reads more than its arguments.")
    lines.append(f'    {name} = EsgEvaluate("{name}", Array({", ".join(values)}), {names_to_send})')
    lines.append("End Function")
    return "\n".join(lines)


def _name_list(function: str, names: list[Name]) -> str:
    """Return a VBA function that gives these names as one text, each after a comma."""
    lines = [f"Private Function {function}() As String", "    Dim listed As String"]
    # The spaces only show textwrap where a line may end.
    spaced = " ".join(f",{name.name}" for name in names)
    for line in textwrap.wrap(spaced, _NAMES_PER_LINE_WIDTH):
        lines.append(f"    listed = listed & {vba_string(line.replace(' ', ''))}")
    lines += [f"    {function} = listed", "End Function"]
    return "\n".join(lines)


def wizard_entries() -> list[str]:
    """Return VBA statements that describe each function to Excel's Insert Function dialog."""
    entries = []
    for name, function in FUNCTIONS.items():
        hints = [argument.hint for argument in arguments_of(name)]
        entries.append(_wizard_entry(name, function.__doc__ or "", hints))
    why_hint = "The cell that shows the error. If it is left out, you get the latest error's reason"
    return [*entries, _wizard_entry("ESG_WHY", WHY_HELP, [why_hint])]


def _wizard_entry(name: str, description: str, hints: list[str]) -> str:
    return (
        f'    EsgDescribe "{name}", {vba_string(description)}, _\n'
        f"        Array({', '.join(map(vba_string, hints))})"
    )

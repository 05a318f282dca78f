"""Works out our own formulas, so that a preview or Protected View shows their values.

It knows only the functions that the tabs use. A formula that needs another is given its value.
"""

import ast
import math
import re
import statistics
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import product
from types import CodeType
from typing import Any

from esg_xl.excel.workbook.fields import Formula
from esg_xl.files.tables.xlsx.cells import REFERENCE, Area

_TOKEN = re.compile(
    rf'("[^"]*")|((?:{REFERENCE.pattern})(?![\w(]))|([A-Za-z_][\w.]*\(?)|<>|[<>]?=|\^'
)
_OPERATORS = {"<>": "!=", "=": "==", "^": "**"}


def _numbers(arguments: Any) -> Iterator[float]:
    for argument in arguments:
        if isinstance(argument, list):
            yield from (value for value in argument if type(value) in (int, float))
        else:
            yield argument + 0  # Text is an error here, as in Excel.


_FUNCTIONS = {
    "ABS": abs,
    "AND": lambda *tests: all(tests),
    "AVERAGE": lambda *a: statistics.fmean(_numbers(a)),
    "COUNT": lambda cells: len([*_numbers([cells if isinstance(cells, list) else [cells]])]),
    "COUNTA": lambda cells: sum(cell is not None for cell in cells),
    "EXP": math.exp,
    "INT": math.floor,
    "ISNUMBER": lambda value: type(value) in (int, float),
    "LEN": lambda text: len("" if text is None else str(text)),
    "LN": math.log,
    "MAX": lambda *a: max(_numbers(a)),
    "MEDIAN": lambda *a: statistics.median(_numbers(a)),
    "MIN": lambda *a: min(_numbers(a)),
    "NORMSDIST": statistics.NormalDist().cdf,
    "OR": lambda *tests: any(tests),
    "ROUND": lambda number, places: math.floor(number * 10**places + 0.5) / 10**places,
    "SQRT": math.sqrt,
    "SUM": lambda *a: math.fsum(_numbers(a)),
    "SUMPRODUCT": lambda a, b: sum(x * y for x, y in zip(a, b, strict=True)),
    "SUMIFS": lambda values, years, year, months, month: sum(
        _numbers(
            [[v for v, y, m in zip(values, years, months, strict=True) if (y, m) == (year, month)]]
        )
    ),
}


class _LazyIf(ast.NodeTransformer):
    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        is_if = isinstance(node.func, ast.Name) and node.func.id == "IF"
        return ast.copy_location(ast.IfExp(*node.args), node) if is_if else node


@cache
def _compiled(expression: str) -> CodeType:
    """Once for a whole column, whose formulas differ only in their references."""
    return compile(_LazyIf().visit(ast.parse(expression, mode="eval")), "formula", "eval")


class Calculation:
    def __init__(self, cells: Mapping[Area, object], names: Mapping[str, Area]) -> None:
        self._cells = {(cell.sheet, cell.row, cell.column): held for cell, held in cells.items()}
        self._names = names

    def value(self, area: Area) -> Any:
        """A cell's value, or a block's as a list. Ask in order: each precedent is a recursion."""
        rows = range(area.row, area.row + area.rows)
        values = []
        for key in product([area.sheet], rows, range(area.column, area.column + area.columns)):
            content = self._cells.get(key)
            if type(content) is Formula:
                content = self._cells[key] = self._evaluate(content, area.sheet)
            values.append(content)
        return values if len(values) > 1 else values[0]

    def _evaluate(self, formula: str, sheet: str) -> object:
        areas: list[Area] = []

        def translate(token: re.Match[str]) -> str:
            text = token[0]
            area = self._names.get(text) or (Area.parse(text, sheet) if token[2] else None)
            if area is None:
                return _OPERATORS.get(text, text)
            areas.append(area)
            return f"at({len(areas) - 1})"

        def at(index: int) -> object:
            return self.value(areas[index])

        code = _compiled(_TOKEN.sub(translate, formula[1:]))
        try:
            return eval(code, {"__builtins__": {}, "at": at} | _FUNCTIONS)
        except (TypeError, ValueError, ArithmeticError, IndexError):
            return "#VALUE!"  # An input carried over from an older workbook is not a number.

"""Calculating our own formulas, so that a preview or Protected View shows their values.

XlsxWriter stores a formula with whatever value it is given. To find that value, each formula is
translated into a Python expression and evaluated. Only formulas that we wrote are treated so, and
never a user's text. Only the functions that the tabs use are known; a formula that needs another
must be given its value.
"""

import ast
import math
import re
import statistics
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import product
from types import CodeType

from esg_xl.excel.workbook.contents import Content, Formula
from esg_xl.files.tables.xlsx.cells import REFERENCE, Area

_Operand = Content | list[Content]
"""The value of one cell, or the values of a block."""

# The pieces of a formula that may need translating. Text in quotes comes first, so that it is kept.
_TOKEN = re.compile(
    r'"[^"]*"'
    rf"|(?P<reference>(?:{REFERENCE.pattern})(?![\w(]))"
    r"|[A-Za-z_][\w.]*\(?"  # A defined name, or a function with its bracket.
    r"|<>|[<>]?=|\^"
)
_PYTHON_OPERATORS = {"<>": "!=", "=": "==", "^": "**"}


def _numbers_among(cells: Iterable[Content]) -> list[float]:
    return [cell for cell in cells if isinstance(cell, int | float) and not isinstance(cell, bool)]


def _numbers(operands: Iterable[_Operand]) -> list[float]:
    """Return the numbers that SUM and its like take. They skip text only inside a block."""
    numbers = []
    for operand in operands:
        if isinstance(operand, list):
            numbers += _numbers_among(operand)
        elif isinstance(operand, int | float):
            numbers.append(operand)
        else:
            raise TypeError(f"{operand!r} is not a number")
    return numbers


def _count(operand: _Operand) -> int:
    cells = operand if isinstance(operand, list) else [operand]
    return len(_numbers_among(cells))


def _sum_for_month(
    values: list[Content], years: list[Content], year: int, months: list[Content], month: int
) -> float:
    """Do what SUMIFS does in the one form that the tabs use: look a value up by year and month."""
    rows = zip(values, years, months, strict=True)
    return sum(_numbers_among(value for value, *when in rows if when == [year, month]))


_FUNCTIONS = {
    "ABS": abs,
    "AND": lambda *tests: all(tests),
    "AVERAGE": lambda *operands: statistics.fmean(_numbers(operands)),
    "COUNT": _count,
    "COUNTA": lambda cells: sum(cell is not None for cell in cells),
    "MATCH": lambda wanted, cells, _exact: cells.index(wanted) + 1,
    "NA": lambda: "#N/A",
    "NOT": lambda test: not test,
    "ROWS": len,
    "FALSE": False,
    "EXP": math.exp,
    "INT": math.floor,
    "ISNUMBER": lambda value: type(value) in (int, float),
    "LEN": lambda text: 0 if text is None else len(str(text)),
    "LN": math.log,
    "MAX": lambda *operands: max(_numbers(operands), default=0),
    "MEDIAN": lambda *operands: statistics.median(_numbers(operands)),
    "MIN": lambda *operands: min(_numbers(operands)),
    "NORMSDIST": statistics.NormalDist().cdf,
    "OR": lambda *tests: any(tests),
    "ROUND": lambda number, places: math.floor(number * 10**places + 0.5) / 10**places,
    "SQRT": math.sqrt,
    "SUM": lambda *operands: math.fsum(_numbers(operands)),
    "SUMPRODUCT": lambda left, right: sum(x * y for x, y in zip(left, right, strict=True)),
    "SUMIFS": _sum_for_month,
}


class _LazyIf(ast.NodeTransformer):
    """Turns IF(test, a, b) into `a if test else b`, so that the unused branch cannot fail."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.func, ast.Name) and node.func.id == "IF":
            return ast.copy_location(ast.IfExp(*node.args), node)
        return node


@cache
def _compiled(expression: str) -> CodeType:
    """Compile an expression once for a whole column, whose formulas differ only in references."""
    tree = _LazyIf().visit(ast.parse(expression, mode="eval"))
    return compile(tree, "formula", "eval")


class Calculation:
    """The values of a workbook's cells, given each cell's content and the defined names."""

    def __init__(self, cells: Mapping[Area, Content], names: Mapping[str, Area]) -> None:
        self._cells = {
            (cell.sheet, cell.row, cell.column): content for cell, content in cells.items()
        }
        self._names = names

    def value(self, area: Area) -> _Operand:
        """Return a cell's value, or a block's values as a list.

        Ask for a column of formulas from the top down. Each precedent that has not been calculated
        yet takes a level of recursion.
        """
        rows = range(area.row, area.row + area.rows)
        columns = range(area.column, area.column + area.columns)
        values = []
        for key in product([area.sheet], rows, columns):
            content = self._cells.get(key)
            if type(content) is Formula:
                content = self._evaluate(content, area.sheet)
                self._cells[key] = content
            values.append(content)
        return values if len(values) > 1 else values[0]

    def _evaluate(self, formula: Formula, sheet: str) -> Content:
        """Return a formula's value. =A1+Years is evaluated as `operand(0)+operand(1)`."""
        operands: list[Area] = []

        def translate(token: re.Match[str]) -> str:
            text = token[0]
            area = self._names.get(text)
            if area is None and token["reference"]:
                area = Area.parse(text, sheet)
            if area is None:
                return _PYTHON_OPERATORS.get(text, text)
            operands.append(area)
            return f"operand({len(operands) - 1})"

        def operand(index: int) -> _Operand:
            return self.value(operands[index])

        code = _compiled(_TOKEN.sub(translate, formula.removeprefix("=")))
        try:
            value: Content = eval(code, {"__builtins__": {}, "operand": operand} | _FUNCTIONS)
        except (TypeError, ValueError, ArithmeticError, IndexError):
            return "#VALUE!"  # An input that was carried over from an older workbook is no number.
        return value

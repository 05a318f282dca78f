"""A workbook whose ESG_MRP and ESG_CURVE are named LAMBDAs, so they need no macros and no Python.

It has one tab, with the history. The functions find a month by its Year and Month cells, so the
order of the rows does not matter. They give an error value, and never a number, if a month that
they need is missing, is there twice, or has a cell that is not a rate.
"""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import JsonObject
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice
from esg_xl.core.result import Block, Result
from esg_xl.core.tables import BLUE
from esg_xl.core.values import HIGHEST_RATE, StrPath
from esg_xl.files.atomic import whole_file
from esg_xl.files.tables.xlsx.writing import NewSheet, NewWorkbook, close_workbook, new_workbook
from esg_xl.jobs.history import load_history
from esg_xl.models.academy.mean_reversion import FIRST_MONTH, mean_reversion
from esg_xl.treasury.curves import LABELS, LONG
from esg_xl.treasury.history import HISTORY_TAB, History

_LOWEST_RATE = -0.05
# Rows count from 0 here. There is room for every month to 2076.
_HEADING_ROW = 12
_LAST_ROW = 1_499
_FIRST_RATE_COLUMN = 2

# In these formulas, @name is a parameter of a LAMBDA or a variable of a LET, and @[name] declares
# a parameter that may be left out. A month's index is 12 * year + month - 1.
_FORMULAS = {
    # From a date, or a number like 202512. A few dates in 1955 are refused, because their serial
    # numbers are such as 20251, which is far more likely 202501 with a digit dropped.
    "EsgMonthIndex": """
        LAMBDA(@value,
            IF(NOT(ISNUMBER(@value)), #VALUE!,
            IF(@value>=190001,
                IF(AND(@value=INT(@value), MOD(@value,100)>=1, MOD(@value,100)<=12),
                    12*INT(@value/100)+MOD(@value,100)-1, #VALUE!),
            IF(OR(@value<18000, @value>109573), #VALUE!,
            IF(AND(@value>20200, @value<20310, DAY(@value)>1, DAY(@value)<28), #VALUE!,
                12*YEAR(@value)+MONTH(@value)-1)))))""",
    # The 20-year rates of the 600 months to `last`, or of as many as there have been, in order.
    # Excel ranks any text above any number, so text is never under the highest rate.
    "EsgLongRates": f"""
        LAMBDA(@last, LET(
            @first, MAX(@last-599, {FIRST_MONTH.ordinal}),
            @months, @last-@first+1,
            @all_indexes, 12*EsgHistoryYears+EsgHistoryMonths-1,
            @wanted, (@all_indexes>=@first)*(@all_indexes<=@last)*(EsgHistory20Year<>""),
            IF(OR(@months<1, SUM(@wanted)<>@months), NA(), LET(
                @indexes, FILTER(@all_indexes, @wanted),
                @rates, FILTER(EsgHistory20Year, @wanted),
                IF(AND(
                        SUM(1*(SORT(@indexes)=SEQUENCE(@months, 1, @first)))=@months,
                        SUM((@rates>={_LOWEST_RATE})*(@rates<={HIGHEST_RATE}))=@months,
                        MIN(EsgHistoryMonths)>=1, MAX(EsgHistoryMonths)<=12),
                    SORTBY(@rates, @indexes), NA())))))""",
    # Rounding to nine decimals first keeps a half exactly a half, so that it goes up.
    "EsgToQuarterPoint": "LAMBDA(@rate, INT(ROUND(400*@rate, 9)+0.5)/400)",
    "ESG_MRP": """
        LAMBDA(@val_date, @[formula], LET(
            @start, EsgMonthIndex(@val_date),
            @chosen, IF(ISOMITTED(@formula), "naic", LOWER(TRIM(@formula))),
            IF(OR(@chosen="naic", @chosen=""),
                LET(@december, 12*INT(@start/12)-1,
                    @rates, EsgLongRates(@december),
                    EsgToQuarterPoint(0.2*MEDIAN(@rates)
                        +0.3*AVERAGE(TAKE(@rates, -120))+0.5*AVERAGE(TAKE(@rates, -36)))),
            IF(@chosen="academy",
                LET(@rates, EsgLongRates(@start),
                    EsgToQuarterPoint(0.5*(MEDIAN(@rates)-0.0025)+0.5*AVERAGE(TAKE(@rates, -36)))),
                #VALUE!))))""",
    "ESG_CURVE": f"""
        LAMBDA(@val_date, LET(
            @index, EsgMonthIndex(@val_date),
            @wanted, (EsgHistoryYears=INT(@index/12))*(EsgHistoryMonths=MOD(@index,12)+1),
            IF(SUM(@wanted)<>1, NA(), LET(
                @rates, INDEX(EsgHistoryRates, XMATCH(1, @wanted), 0),
                IF(SUM((@rates<>"")*(@rates>={_LOWEST_RATE})*(@rates<={HIGHEST_RATE}))
                    ={len(LABELS)}, @rates, NA())))))""",
}
# A workbook's file spells the functions that are newer than Excel 2007 with these prefixes.
_STORED_FUNCTION_NAMES = {
    "LAMBDA": "_xlfn.LAMBDA",
    "LET": "_xlfn.LET",
    "ISOMITTED": "_xlfn.ISOMITTED",
    "SEQUENCE": "_xlfn.SEQUENCE",
    "SORTBY": "_xlfn.SORTBY",
    "TAKE": "_xlfn.TAKE",
    "XMATCH": "_xlfn.XMATCH",
    "SORT": "_xlfn._xlws.SORT",
    "FILTER": "_xlfn._xlws.FILTER",
}

_INSTRUCTIONS = (
    "Use these functions anywhere in this workbook. They need Microsoft 365, Excel 2024 or Excel "
    "for the web. They need no macros.",
    "To add a month, type its year, its month and its ten month-end rates in the first empty row "
    "under the history.",
    "#N/A means that a month that is needed is missing, is there twice, or has a cell that is not "
    "a rate. #VALUE! means that the date or the formula's name cannot be read.",
)


@dataclass(frozen=True)
class FunctionsWorkbook(Result):
    """A workbook of functions that has been written."""

    path: StrPath
    history: History

    def blocks(self) -> list[Block]:
        return [
            f"Built {self.path}, with the history to {self.history.latest()}. Open it in "
            "Microsoft 365, and type =ESG_MRP(DATE(2025,12,31)) in any cell."
        ]

    def to_json(self) -> JsonObject:
        return {"workbook": str(self.path), "notes": list(self.all_notices())}

    def all_notices(self) -> Sequence[Notice]:
        return self.history.notices


def build_functions_workbook(
    path: StrPath, old: StrPath | None = None, overwrite: bool = False
) -> FunctionsWorkbook:
    """Write the workbook. `old` is a workbook or rate file whose months are carried over."""
    target = Path(path).expanduser()
    if target.suffix.lower() != ".xlsx":
        problem = "must end in .xlsx, because a workbook of functions has no macros."
        raise InputError(str(path), problem, code="wrong-extension")
    if old is not None and Path(old).expanduser().resolve() == target.resolve():
        problem = "is the file that is to be written. Keep it, and give the new file another name."
        raise InputError("from", problem, code="output-is-input")
    history = load_history(old)
    with whole_file(target, overwrite) as unfinished:
        book = new_workbook(unfinished, "esg-xl functions")
        tab = book.add_worksheet(HISTORY_TAB)
        _define_names(book)
        _write_introduction(book, tab, history)
        _write_history(book, tab, history)
        close_workbook(book)
    return FunctionsWorkbook(path, history)


def _define_names(book: NewWorkbook) -> None:
    long_column = chr(ord("A") + _FIRST_RATE_COLUMN + LONG)
    for name, first, last in (
        ("EsgHistoryYears", "A", "A"),
        ("EsgHistoryMonths", "B", "B"),
        ("EsgHistoryRates", "C", "L"),
        ("EsgHistory20Year", long_column, long_column),
    ):
        cells = f"${first}${_HEADING_ROW + 2}:${last}${_LAST_ROW + 1}"
        book.define_name(name, f"='{HISTORY_TAB}'!{cells}")
    for name, formula in _FORMULAS.items():
        book.define_name(name, f"={_as_stored(formula)}")


def _as_stored(formula: str) -> str:
    """Return one of the formulas above as a workbook's file must spell it.

    >>> _as_stored("LAMBDA(@a, @[b], @a+1)")
    '_xlfn.LAMBDA(_xlpm.a,_xlop.b,_xlpm.a+1)'
    """
    formula = "".join(formula.split())
    formula = re.sub(r"@\[(\w+)\]", r"_xlop.\1", formula).replace("@", "_xlpm.")
    for function, stored_name in _STORED_FUNCTION_NAMES.items():
        formula = re.sub(rf"\b{function}\(", f"{stored_name}(", formula)
    return formula


def _write_introduction(book: NewWorkbook, tab: NewSheet, history: History) -> None:
    """Write the title, the instructions, and an example of each function with its value."""
    title = book.add_format({"bold": True, "font_size": 14, "font_color": BLUE})
    tab.write_string(0, 0, "ESG_MRP and ESG_CURVE, without macros", title)
    for row, sentence in enumerate(_INSTRUCTIONS, 1):
        tab.write_string(row, 0, sentence)

    month = history.latest()
    date = book.add_format({"num_format": "yyyy-mm-dd", "bg_color": "#FFF9E5", "border": 1})
    rate = book.add_format({"num_format": "0.00%", "bold": True})
    tab.write_string(5, 0, "Valuation date")
    month_end = dt.date((month + 1).year, (month + 1).month, 1) - dt.timedelta(days=1)
    tab.write_datetime(5, _FIRST_RATE_COLUMN, month_end, date)
    examples: dict[int, tuple[str, str, Sequence[float | str]]] = {
        6: ("MRP, NAIC formula", "=ESG_MRP(C6)", [_mrp(history, month, "naic")]),
        7: ("MRP, Academy 2008", '=ESG_MRP(C6,"academy")', [_mrp(history, month, "academy")]),
        8: ("Treasury curve", "=ESG_CURVE(C6)", list(history.curve(month))),
    }
    for row, (label, formula, values) in examples.items():
        tab.write_string(row, 0, label)
        last_column = _FIRST_RATE_COLUMN + len(values) - 1
        tab.write_dynamic_array_formula(
            row, _FIRST_RATE_COLUMN, row, last_column, formula, rate, values[0]
        )
        # A preview or Protected View calculates nothing, so every cell needs its value.
        tab.write_row(row, _FIRST_RATE_COLUMN + 1, values[1:], rate)
        tab.write_string(row, last_column + 1, f"  {formula}")


def _mrp(history: History, start: Month, formula: str) -> float | str:
    """Return the mean reversion point as the workbook's own function would show it."""
    try:
        return mean_reversion(history, start, formula).mrp
    except InputError:
        return "#N/A"


def _write_history(book: NewWorkbook, tab: NewSheet, history: History) -> None:
    """Write the history's table, with empty rows under it for the months to come."""
    tab.write_string(_HEADING_ROW - 1, 0, "Month-end Treasury par yields")
    heading = book.add_format(
        {"bold": True, "font_color": "white", "bg_color": BLUE, "align": "right"}
    )
    tab.write_row(_HEADING_ROW, 0, ["Year", "Month", *LABELS], heading)
    last_column = _FIRST_RATE_COLUMN + len(LABELS) - 1
    tab.set_column(0, 1, 10)
    tab.set_column(_FIRST_RATE_COLUMN, last_column, 11, book.add_format({"num_format": "0.00%"}))
    first_row = _HEADING_ROW + 1
    for row, (month, rates) in enumerate(sorted(history.rows.items()), first_row):
        tab.write_row(row, 0, [month.year, month.month, *rates])
    first_empty_cell = f"A{first_row + len(history.rows) + 1}"
    link = f"internal:'{HISTORY_TAB}'!{first_empty_cell}"
    tab.write_url(_HEADING_ROW - 2, 0, link, string="Go to the end of the history")

    for first, last, kind, low, high, advice in (
        (0, 0, "integer", FIRST_MONTH.year, 2199, "Type a year, like 2026."),
        (1, 1, "integer", 1, 12, "Type a month from 1 to 12."),
        (2, last_column, "decimal", _LOWEST_RATE, HIGHEST_RATE, "Type a rate, like 4.25%."),
    ):
        rule = {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}
        tab.data_validation(first_row, first, _LAST_ROW, last, {**rule, "error_message": advice})
    tab.hide_gridlines(2)

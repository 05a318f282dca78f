"""How the Financial Scenario Model workbook's fields become a run."""

from collections.abc import Mapping
from dataclasses import replace
from types import MappingProxyType

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import CellValue, is_blank, parse_whole
from esg_xl.excel.workbook.advice import ABOUT_HISTORY
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.conditions import UNUSED_INPUT
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.curves import read_history
from esg_xl.excel.workbook.fields import Field, Filling
from esg_xl.excel.workbook.form import CellInputs, Form
from esg_xl.excel.workbook.fsm import fields
from esg_xl.excel.workbook.fsm.fields import RUN
from esg_xl.excel.workbook.fsm.path import one_path
from esg_xl.jobs.fsm.options import FsmInputs
from esg_xl.jobs.models import generator_for
from esg_xl.models.fsm.generator import FsmGenerator
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.scenarios.series import FSM_SERIES
from esg_xl.scenarios.source import Model
from esg_xl.treasury.history import builtin_history

# Each list of yearly values, and the test of whether the run uses it.
_YEARLY_FIELDS = {
    fields.RATE_SHIFTS: fields.HAS_CUSTOM_SHIFTS,
    fields.INFLATION_RATES: fields.HAS_FIXED_INFLATION,
    fields.EQUITY_RETURNS: fields.HAS_FIXED_EQUITY,
}


class _FsmForm(Form):
    options = FsmInputs
    parameter_table = PARAMETERS
    run = RUN
    parameters = fields.PARAMETER_FIELDS
    generate_fields = fields.GENERATE_FIELDS
    other_fields = fields.OTHER_FIELDS
    conditions = fields.CONDITIONS
    charted = ("nominal_10y", "nominal_1y", "inflation_1y", "large_stocks")
    advice = MappingProxyType(
        {**ABOUT_HISTORY, "default-inflation": "Enter today's inflation as the parameter q0."}
    )
    row_labels = MappingProxyType(dict.fromkeys(_YEARLY_FIELDS, fields.YEAR_LABELS))

    def read_other_inputs(self, inputs: CellInputs) -> None:
        book = inputs.book
        # An error about the correlations as a whole names the first cell of their matrix.
        inputs.cells["correlations"] = book.area(self.parameters["Correl.real_rate.inflation"])
        if book.value(fields.FIT):
            inputs.read_curve(RUN.curve)
            if inputs.values["start"] is not None:
                inputs.values["history"] = read_history(book)
        series = [name for name, switch in fields.SERIES.items() if book.value(switch)]
        inputs.give("series", series, fields.SERIES[FSM_SERIES[0]])
        _read_fixed_paths(inputs)
        _warn_of_unused_paths(book)

    def source(self, book: Book, changes: Mapping[str, CellValue] | None = None) -> Model:
        source = super().source(book, changes)
        _path_shown(book, source)  # A bad one is refused now, and not after the files are written.
        unused_curve = _unused_curve_warning(book)
        if unused_curve is None:
            return source
        if _has_a_new_workbooks_curve(book):
            source.add_notices([unused_curve])  # Worth saying, but not worth recording.
        else:
            source.info = replace(source.info, warnings=(*source.info.warnings, unused_curve))
        return source

    def first_contents(self, carried: Mapping[str, Rows]) -> Filling:
        source = generator_for(FsmInputs())
        assert isinstance(source, FsmGenerator)
        filling = one_path(source, 1, str(fields.SAMPLING.default), curve_sum=0)
        del filling[fields.PROCESSES]
        filling[fields.PATH_OF] = [
            [("This is path 1 for the default inputs. Press Run or Refresh to see yours.")]
        ]
        return filling

    def shown_after_run(self, book: Book, source: Model) -> Filling:
        """Return the chosen path, for the names that this workbook's format has."""
        assert isinstance(source, FsmGenerator)
        sampling = str(book.cells(fields.SAMPLING)[0].value)
        filling = one_path(source, _path_shown(book, source), sampling, _fitted_curve_sum(book))
        if book.has(fields.PATH_NORMALS):
            del filling[fields.PROCESSES]  # They are formulas over the normals.
        return {name: rows for name, rows in filling.items() if book.has(name)}


FORM = _FsmForm()


def _path_shown(book: Book, source: Model) -> int:
    """Return the number of the path that the tabs show, which must be one of the run's."""
    place = book.place_of(fields.PATH)
    return parse_whole(book.value(fields.PATH), place, 1, len(source.info.numbers))


def _fitted_curve_sum(book: Book) -> float:
    if not book.value(fields.FIT):
        return 0
    return sum(rate for _, rate in book.cells(RUN.curve) if isinstance(rate, int | float))


def _is_filled(book: Book, field: Field) -> bool:
    return book.has(field) and not all(map(is_blank, book.raw_values(field)))


def _unused_curve_warning(book: Book) -> Notice | None:
    """Return a warning if a starting date or curve is filled in, and the run starts without it."""
    filled = [str(book.area(field)) for field in (RUN.start, RUN.curve) if _is_filled(book, field)]
    if book.value(fields.FIT) or not filled:
        return None
    return warning(
        UNUSED_INPUT,
        f"The starting date and curve in {' and '.join(filled)} are not used, because "
        f"'{fields.FIT.label}' is No. The run starts from r0 and l0. Set {book.area(fields.FIT)} "
        "to Yes, or clear those cells.",
    )


def _has_a_new_workbooks_curve(book: Book) -> bool:
    """Return whether the date and curve are the latest month's, as in a new workbook."""
    history = builtin_history()
    latest = history.latest()
    has_latest_date = book.raw_values(RUN.start) == [latest.yyyymm]
    return has_latest_date and book.raw_values(RUN.curve) == list(history.curve(latest))


def _read_fixed_paths(inputs: CellInputs) -> None:
    """Read the Scenarios tab, which may fix the path of rates, inflation or equity returns."""
    book = inputs.book
    if fields.HAS_CUSTOM_SHIFTS.is_met(book):
        _read_from_year_1(inputs, "rate_scenario", fields.RATE_SHIFTS)
    else:
        inputs.give("rate_scenario", book.value(fields.RATE_SCENARIO), fields.RATE_SCENARIO)
    if fields.HAS_FIXED_INFLATION.is_met(book):
        _read_from_year_1(inputs, "inflation_scenario", fields.INFLATION_RATES)
    if fields.HAS_FIXED_EQUITY.is_met(book):
        _read_equity_returns(inputs)


def _warn_of_unused_paths(book: Book) -> None:
    needs = {**_YEARLY_FIELDS, fields.LATE_EQUITY: fields.HAS_FIXED_EQUITY}
    for field, need in needs.items():
        if not need.is_met(book) and _is_filled(book, field):
            book.warn(
                UNUSED_INPUT,
                f"The values in {book.area(field)} are not used. To use them, change the choice "
                f"in {book.area(need.field)}.",
            )


def _read_from_year_1(inputs: CellInputs, option: str, field: Field) -> None:
    """Give an option a value for each year up to the last that is filled. The job refuses a gap."""
    by_year = _values_by_year(inputs, option, field)
    _refuse_no_years(inputs.book, field, by_year)
    inputs.give(option, [by_year.get(year) for year in range(1, max(by_year) + 1)], field)


def _read_equity_returns(inputs: CellInputs) -> None:
    book = inputs.book
    option = "equity_scenario"
    late_return = book.value(fields.LATE_EQUITY, required=False)
    by_year = _values_by_year(inputs, option, fields.EQUITY_RETURNS)
    returns = {str(year): value for year, value in by_year.items()}
    if late_return is None:
        _refuse_no_years(book, fields.EQUITY_RETURNS, by_year)
    else:
        returns[f"{fields.LATE_YEAR}+"] = late_return
        inputs.cells[f"{option} year {fields.LATE_YEAR}"] = book.area(fields.LATE_EQUITY)
    inputs.give(option, returns, fields.EQUITY_RETURNS)
    inputs.values["small_stocks_too"] = book.value(fields.EQUITY_SCENARIO) == "both"


def _values_by_year(inputs: CellInputs, option: str, field: Field) -> dict[int, CellValue]:
    """Return a list's filled cells by the year beside each, and record every year's cell."""
    book = inputs.book
    labels_by_row = {label.area.row: label for label in book.cells(fields.YEAR_LABELS)}
    by_year: dict[int, CellValue] = {}
    for cell, value in book.cells(field):
        label_cell, label = labels_by_row.get(cell.row, (cell, None))
        if is_blank(label) and is_blank(value):
            continue  # The user has inserted this row.
        year = parse_whole(label, f"{label_cell} (year)", 1, MOST_YEARS)
        inputs.cells[f"{option} year {year}"] = cell
        if not is_blank(value):
            by_year[year] = value
    return by_year


def _refuse_no_years(book: Book, field: Field, by_year: Mapping[int, CellValue]) -> None:
    if not by_year:
        raise InputError(
            book.place_of(field), "is empty. Enter a value for at least one year.", code="empty"
        )
